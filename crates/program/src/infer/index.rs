//! The program by predicate, with its bodies flattened and its calls resolved.

use concolog_term::{Atom, Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::components;
use super::steps::{Call, PredicateId, Step, flatten};
use crate::template::split_module;
use crate::{Entry, PredicateKey, Program, SourceClause};

/// Modes are found from at most this many clauses of a predicate.
const MAX_SAMPLE: usize = 64;
/// And not from a clause with more steps or variables than this.
const MAX_CLAUSE_SIZE: usize = 400;

pub struct Index<'p> {
    pub predicates: Vec<Predicate<'p>>,
    names: Names,
    /// The names and arities of the facts that the program asserts or retracts.
    stored: FxHashSet<(Atom, usize)>,
}

pub struct Predicate<'p> {
    pub key: &'p PredicateKey,
    /// Never empty.
    pub clauses: Vec<Clause<'p>>,
    pub declarations: Vec<&'p Entry>,
    pub is_grammar: bool,
    /// By position: there are several clauses, and each has a ground term there.
    pub selectors: Vec<bool>,
    /// The clauses that are followed to find modes.
    sample: Vec<usize>,
}

pub struct Clause<'p> {
    pub source: &'p SourceClause,
    pub head: &'p [Term],
    pub steps: Vec<Step>,
    pub var_count: usize,
}

/// The predicates that have each name.
#[derive(Default)]
struct Names(FxHashMap<Atom, Vec<(PredicateKey, PredicateId)>>);

impl Names {
    fn all(&self, name: &str, arity: usize) -> impl Iterator<Item = (&Atom, PredicateId)> {
        let named = self.0.get(name).into_iter().flatten();
        named.filter(move |(key, _)| key.arity == arity).map(|(key, id)| (&key.module, *id))
    }

    fn within(&self, module: &Atom, name: &str, arity: usize) -> Option<PredicateId> {
        self.all(name, arity).find(|(home, _)| *home == module).map(|(_, id)| id)
    }

    /// A module's own predicate, or else one that it may have imported.
    fn visible(&self, module: &Atom, name: &str, arity: usize) -> Option<PredicateId> {
        self.within(module, name, arity).or_else(|| Some(self.all(name, arity).next()?.1))
    }
}

impl<'p> Index<'p> {
    pub fn new(program: &'p Program) -> Index<'p> {
        let mut names = Names::default();
        let mut groups: Vec<Vec<&SourceClause>> = Vec::new();
        for clause in &program.clauses {
            let key = &clause.predicate;
            let id = names.within(&key.module, &key.name, key.arity).unwrap_or_else(|| {
                let id = PredicateId(groups.len());
                names.0.entry(key.name.clone()).or_default().push((key.clone(), id));
                groups.push(Vec::new());
                id
            });
            groups[id.0].push(clause);
        }
        let predicates: Vec<Predicate> =
            groups.iter().map(|sources| Predicate::new(sources, &names)).collect();
        let stored = predicates.iter().flat_map(Predicate::calls).filter_map(stored_fact).collect();
        let mut index = Index { predicates, names, stored };
        for file in &program.files {
            let home = file.module.as_ref().map_or(Atom::new("user"), |(name, _)| name.clone());
            for entry in &file.declarations {
                let module = entry.module.as_ref().unwrap_or(&home);
                if let Some(id) = index.names.visible(module, &entry.name, entry.arity()) {
                    index.predicates[id.0].declarations.push(entry);
                }
            }
        }
        index
    }

    pub fn ids(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.predicates.len()).map(PredicateId)
    }

    pub fn get(&self, id: PredicateId) -> &Predicate<'p> {
        &self.predicates[id.0]
    }

    pub fn find(&self, key: &PredicateKey) -> Option<PredicateId> {
        self.names.visible(&key.module, &key.name, key.arity)
    }

    /// The predicates that a closure with this many arguments may stand for.
    pub fn extensions(&self, name: &str, given: usize) -> impl Iterator<Item = PredicateId> {
        let named = self.names.0.get(name).into_iter().flatten();
        named.filter(move |(key, _)| key.arity >= given).map(|(_, id)| *id)
    }

    pub fn is_stored(&self, call: &Call) -> bool {
        self.stored.contains(&(call.name.clone(), call.args.len()))
    }

    /// Whether several modules define this name and arity.
    pub fn is_ambiguous(&self, key: &PredicateKey) -> bool {
        self.names.all(&key.name, key.arity).nth(1).is_some()
    }

    /// The strongly connected components of the call graph, each after those that it calls.
    pub fn recursive_groups(&self) -> Vec<Vec<PredicateId>> {
        let callees =
            |predicate: &Predicate| predicate.calls().filter_map(|call| call.callee).collect();
        components(&self.predicates.iter().map(callees).collect::<Vec<_>>())
    }

    /// The predicate and all that it may call.
    pub fn reachable(&self, start: PredicateId) -> Vec<PredicateId> {
        let (mut found, mut seen) = (vec![start], FxHashSet::from_iter([start]));
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            let callees = self.get(id).calls().filter_map(|call| call.callee);
            found.extend(callees.filter(|callee| seen.insert(*callee)));
            next += 1;
        }
        found
    }

    /// The steps of a goal at the top level.
    pub fn steps_of(&self, goal: &Term) -> Vec<Step> {
        steps(goal, &mut goal.var_limit(), &Atom::new("user"), &self.names)
    }
}

impl<'p> Predicate<'p> {
    fn new(sources: &[&'p SourceClause], names: &Names) -> Predicate<'p> {
        let key = &sources[0].predicate;
        let clauses: Vec<Clause> =
            sources.iter().map(|source| Clause::new(source, names)).collect();
        let selects = |position: usize| {
            let is_fixed = |clause: &Clause| clause.head.get(position).is_some_and(Term::is_ground);
            clauses.len() > 1 && clauses.iter().all(is_fixed)
        };
        let is_small =
            |&at: &usize| clauses[at].steps.len().max(clauses[at].var_count) <= MAX_CLAUSE_SIZE;
        let (facts, rules): (Vec<usize>, Vec<usize>) =
            (0..clauses.len()).filter(is_small).partition(|&at| clauses[at].var_count == 0);
        Predicate {
            key,
            declarations: Vec::new(),
            is_grammar: key.arity >= 2 && sources.iter().any(|source| source.is_grammar_rule()),
            selectors: (0..key.arity).map(selects).collect(),
            sample: rules.into_iter().chain(facts).take(MAX_SAMPLE).collect(),
            clauses,
        }
    }

    /// The arity without the two lists of a grammar rule.
    pub fn written_arity(&self) -> usize {
        self.key.arity - if self.is_grammar { 2 } else { 0 }
    }

    pub fn sample(&self) -> impl Iterator<Item = &Clause<'p>> {
        self.sample.iter().map(|&at| &self.clauses[at])
    }

    /// Whether it has, or may get, clauses beyond its sample.
    pub fn is_open_ended(&self) -> bool {
        self.sample.len() < self.clauses.len() || self.clauses[0].source.dynamic
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.clauses.iter().flat_map(|clause| calls(&clause.steps))
    }

    pub fn is_table(&self) -> bool {
        self.clauses.iter().all(|clause| clause.steps.is_empty())
    }
}

impl<'p> Clause<'p> {
    fn new(source: &'p SourceClause, names: &Names) -> Clause<'p> {
        let rule = &source.rule;
        let body = match &rule.guard {
            Some(guard) => Term::compound("->", [guard.clone(), rule.body.clone()]),
            None => rule.body.clone(),
        };
        let mut next_var = rule.head.var_limit().max(body.var_limit());
        let steps = match body.as_callable() {
            Some(("true", [])) => Vec::new(),
            _ => steps(&body, &mut next_var, &source.predicate.module, names),
        };
        let mut head = &rule.head;
        while let (Some(_), inner) = split_module(head) {
            head = inner;
        }
        Clause { source, head: head.args(), steps, var_count: next_var as usize }
    }

    /// The variables of the head that only some of the body's alternatives look at.
    pub fn optional_variables(&self) -> Vec<VarId> {
        let is_branched = self.steps.iter().any(|step| matches!(step, Step::Fork));
        if !is_branched || self.steps.len() > MAX_CLAUSE_SIZE {
            return Vec::new();
        }
        let mut unseen = FxHashSet::from_iter(self.head.iter().flat_map(Term::var_occurrences));
        let mut saved = Vec::new();
        let mut mentioned = FxHashSet::default();
        for step in &self.steps {
            match step {
                Step::Fork => saved.push(unseen.clone()),
                Step::Or => saved
                    .last_mut()
                    .into_iter()
                    .for_each(|at_fork| std::mem::swap(at_fork, &mut unseen)),
                Step::Join => unseen.extend(saved.pop().into_iter().flatten()),
                Step::Call(call) if call.never_succeeds() => unseen.clear(),
                Step::Call(call) => {
                    for var in call.args.iter().flat_map(Term::var_occurrences) {
                        mentioned.insert(var);
                        unseen.remove(&var);
                    }
                }
                Step::Traverse(_) | Step::Try | Step::Undo => {}
            }
        }
        unseen.intersection(&mentioned).copied().collect()
    }

    /// Whether it reads input or changes the database, which can end a loop as well as an argument can.
    pub fn has_effects(&self) -> bool {
        let prefixes = ["read", "get_", "retract", "assert", "nb_", "random"];
        calls(&self.steps).any(|call| prefixes.iter().any(|prefix| call.name.starts_with(prefix)))
    }
}

fn steps(body: &Term, next_var: &mut u32, home: &Atom, names: &Names) -> Vec<Step> {
    flatten(body, next_var, &|qualifier, name, arity| match qualifier {
        Some(module) => names.within(module, name, arity),
        None => names.visible(home, name, arity),
    })
}

fn stored_fact(call: &Call) -> Option<(Atom, usize)> {
    let (name, args) = call.args.first()?.as_callable()?;
    let changes =
        matches!(&*call.name, "assert" | "asserta" | "assertz" | "retract" | "retractall");
    changes.then(|| (name.into(), args.len()))
}

pub fn calls(steps: &[Step]) -> impl Iterator<Item = &Call> {
    steps.iter().filter_map(|step| match step {
        Step::Call(call) => Some(call),
        _ => None,
    })
}
