//! The program by predicate, with its bodies flattened and its calls resolved.

use concolog_term::{Atom, Term};
use rustc_hash::FxHashMap;

use super::steps::{Call, PredicateId, Step, flatten};
use crate::template::split_module;
use crate::{Entry, PredicateKey, Program, SourceClause};

pub struct Index<'p> {
    pub predicates: Vec<Predicate<'p>>,
    names: Names,
}

pub struct Predicate<'p> {
    pub key: &'p PredicateKey,
    /// Never empty.
    pub clauses: Vec<Clause<'p>>,
    pub declarations: Vec<&'p Entry>,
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
        let mut index = Index { predicates: Vec::new(), names: Names::default() };
        let owners: Vec<PredicateId> =
            program.clauses.iter().map(|clause| index.intern(&clause.predicate)).collect();
        for (source, owner) in program.clauses.iter().zip(owners) {
            index.predicates[owner.0].clauses.push(Clause::new(source, &index.names));
        }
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

    fn intern(&mut self, key: &'p PredicateKey) -> PredicateId {
        self.names.within(&key.module, &key.name, key.arity).unwrap_or_else(|| {
            let id = PredicateId(self.predicates.len());
            self.names.0.entry(key.name.clone()).or_default().push((key.clone(), id));
            self.predicates.push(Predicate { key, clauses: Vec::new(), declarations: Vec::new() });
            id
        })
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

    /// Whether several modules define this name and arity.
    pub fn is_ambiguous(&self, key: &PredicateKey) -> bool {
        self.names.all(&key.name, key.arity).nth(1).is_some()
    }

    /// The steps of a goal at the top level.
    pub fn steps_of(&self, goal: &Term) -> Vec<Step> {
        steps(goal, &mut goal.var_limit(), &Atom::new("user"), &self.names)
    }
}

impl Predicate<'_> {
    pub fn is_grammar(&self) -> bool {
        self.key.arity >= 2 && self.clauses.iter().any(|clause| clause.source.is_grammar_rule())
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
}

fn steps(body: &Term, next_var: &mut u32, home: &Atom, names: &Names) -> Vec<Step> {
    flatten(body, next_var, &|qualifier, name, arity| match qualifier {
        Some(module) => names.within(module, name, arity),
        None => names.visible(home, name, arity),
    })
}

pub fn calls(steps: &[Step]) -> impl Iterator<Item = &Call> {
    steps.iter().filter_map(|step| match step {
        Step::Call(call) => Some(call),
        _ => None,
    })
}
