//! Runs two versions of a program on one input, and joins their paths.
//!
//! The joint path has the steps of the first, then those of the second, and then a test that their
//! answers are equal. So a flip can change what one version does while the other stays on its path.

use concolog_constraint::{
    Branch, Fact, Guard, Moment, Operand, Path, Pattern, Site, Step, is_local,
};
use concolog_engine::{End, Goal, Machine, Run, RunOptions, Stop};
use concolog_inputs::hash_of;
use concolog_term::{Atom, Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

/// The moments of the twin's steps start here, and those of the comparisons at twice this.
const LATER: u64 = 1 << 48;

/// Another version of the program under test. Both machines must be watching their calls.
pub struct Twin {
    pub machine: Machine,
    /// Its name for each module that the two versions name differently.
    pub modules: FxHashMap<Atom, Atom>,
}

impl Twin {
    pub fn goal(&self, goal: &Goal) -> Goal {
        let module = self.modules.get(&goal.module).unwrap_or(&goal.module);
        Goal { module: module.clone(), term: goal.term.clone() }
    }

    /// Gives the run of `machine`, with the joint path and with whatever kept either run from being exact.
    pub(crate) fn run_after(
        &mut self,
        machine: &mut Machine,
        goal: &Goal,
        mut options: RunOptions,
    ) -> Run {
        if let Some(symbolic) = &mut options.symbolic {
            symbolic.settled = Moment::default();
        }
        let mut run = machine.run(goal, &options);
        let other = self.machine.run(&self.goal(goal), &options);
        let mut joint = Joint::new(&mut run.recording.path, &other.recording.path);
        other.recording.path.steps.iter().for_each(|step| joint.add_step(step));
        let answers = run.observation.watched.symbolic_answers.iter();
        for (number, pair) in answers.zip(&other.observation.watched.symbolic_answers).enumerate() {
            match pair {
                (Some(first), Some(second)) => joint.compare(number as u32, first, second),
                _ => run.recording.truncated = true,
            }
        }
        run.steps += other.steps;
        run.unstable |= other.unstable || !other.recording.losses.is_empty();
        run.recording.truncated |= other.recording.truncated;
        if matches!(other.end, End::Stopped(_)) && run.end != End::Stopped(Stop::Interrupted) {
            run.end = other.end;
        }
        run
    }
}

/// The first path, as the second is added to it.
struct Joint<'p> {
    path: &'p mut Path,
    other: &'p Path,
    /// Both runs number the inputs and their parts alike, so these variables need no new name.
    parts: usize,
    renamed: FxHashMap<VarId, VarId>,
    decided: FxHashSet<Guard>,
    /// The facts of the first path, by what determines their other variables.
    known: FxHashMap<Term, Vec<Term>>,
}

/// A fact as what is given and what follows from it. A spelling may be read in either direction.
fn readings(fact: &Fact) -> Vec<(Term, Vec<Term>)> {
    let given = |name: &str, term: &Term| Term::compound(name, [term.clone()]);
    let both_ways = |names: [&str; 2], left: Term, right: Term| {
        vec![(given(names[0], &left), vec![right.clone()]), (given(names[1], &right), vec![left])]
    };
    match fact {
        Fact::Shape(var, shape) => both_ways(["shape", "whole"], Term::Var(*var), shape.clone()),
        Fact::Value(var, operation, operands) => {
            let operands = operands.iter().map(|operand| match operand {
                Operand::Var(var) => Term::Var(*var),
                Operand::Number(number) => Term::Number(number.clone()),
            });
            let operation = Term::int(hash_of(operation) as i64);
            vec![(Term::cons(operation, Term::list(operands)), vec![Term::Var(*var)])]
        }
        Fact::Spelling { text, codes } => {
            both_ways(["codes", "text"], Term::Var(*text), codes.clone())
        }
        Fact::Chars { chars, codes } => {
            both_ways(["of_chars", "chars"], Term::Var(*chars), Term::Var(*codes))
        }
        Fact::Parts { compound, name, arguments } => {
            let parts = vec![Term::Var(*name), Term::Var(*arguments)];
            vec![(given("parts", &Term::Var(*compound)), parts)]
        }
        Fact::Assume(..) | Fact::Evaluated(_) => Vec::new(),
    }
}

impl<'p> Joint<'p> {
    fn new(path: &'p mut Path, other: &'p Path) -> Joint<'p> {
        let branches = path.steps.iter().flat_map(|step| &step.branches);
        let facts = path.steps.iter().flat_map(|step| &step.facts);
        Joint {
            parts: path.values[..path.inputs.len()].iter().flat_map(Term::subterms).count(),
            decided: branches.map(|branch| branch.guard.clone()).collect(),
            known: facts.flat_map(readings).collect(),
            renamed: FxHashMap::default(),
            path,
            other,
        }
    }

    fn name_of(&self, var: VarId) -> Option<VarId> {
        let is_common = var.index() < self.parts || is_local(var);
        if is_common { Some(var) } else { self.renamed.get(&var).copied() }
    }

    fn var(&mut self, var: VarId) -> VarId {
        self.name_of(var).unwrap_or_else(|| {
            let fresh = VarId(self.path.values.len() as u32);
            self.path.values.push(self.other.values[var.index()].clone());
            self.renamed.insert(var, fresh);
            fresh
        })
    }

    fn term(&mut self, term: &Term) -> Term {
        term.map_vars(|var| Term::Var(self.var(var)))
    }

    fn operand(&mut self, operand: &Operand) -> Operand {
        match operand {
            Operand::Var(var) => Operand::Var(self.var(*var)),
            Operand::Number(_) => operand.clone(),
        }
    }

    fn guard(&mut self, guard: &Guard) -> Guard {
        match guard {
            Guard::Matches(Pattern { equations }) => {
                let equations =
                    equations.iter().map(|(var, term)| (self.var(*var), self.term(term)));
                Guard::Matches(Pattern { equations: equations.collect() })
            }
            Guard::HasKind(var, kinds) => Guard::HasKind(self.var(*var), *kinds),
            Guard::Compare(left, relation, right) => {
                Guard::Compare(self.operand(left), *relation, self.operand(right))
            }
            Guard::Within(var, ranges) => Guard::Within(self.var(*var), ranges.clone()),
            Guard::Precedes(left, right) => Guard::Precedes(self.term(left), self.term(right)),
        }
    }

    fn fact(&mut self, fact: &Fact) -> Fact {
        match fact {
            Fact::Shape(var, shape) => Fact::Shape(self.var(*var), self.term(shape)),
            Fact::Value(var, operation, operands) => {
                let operands = operands.iter().map(|operand| self.operand(operand)).collect();
                Fact::Value(self.var(*var), *operation, operands)
            }
            Fact::Spelling { text, codes } => {
                Fact::Spelling { text: self.var(*text), codes: self.term(codes) }
            }
            Fact::Chars { chars, codes } => {
                Fact::Chars { chars: self.var(*chars), codes: self.var(*codes) }
            }
            Fact::Parts { compound, name, arguments } => Fact::Parts {
                compound: self.var(*compound),
                name: self.var(*name),
                arguments: self.var(*arguments),
            },
            Fact::Assume(guard, holds) => Fact::Assume(self.guard(guard), *holds),
            Fact::Evaluated(var) => Fact::Evaluated(self.var(*var)),
        }
    }

    /// Whether the first path has the fact already. Its new variables then take their names from there,
    /// so that what both versions compute alike is equal without any solving.
    fn adopt(&mut self, fact: &Fact) -> bool {
        readings(fact).into_iter().any(|(given, own)| {
            let is_named = given.var_occurrences().all(|var| self.name_of(var).is_some());
            let names = is_named.then(|| self.term(&given)).and_then(|given| {
                let known = Term::list(self.known.get(&given)?.clone());
                self.names_that_equate(&Term::list(own), &known)
            });
            names.map(|names| self.renamed.extend(names)).is_some()
        })
    }

    fn names_that_equate(&self, own: &Term, known: &Term) -> Option<Vec<(VarId, VarId)>> {
        let mut names = Vec::new();
        for pair in own.subterms().zip(known.subterms()) {
            match pair {
                (&Term::Var(own), &Term::Var(known)) => match self.name_of(own) {
                    Some(name) if name == known => {}
                    // An atom and a string can have one spelling.
                    None if self.other.values[own.index()] == self.path.values[known.index()] => {
                        names.push((own, known))
                    }
                    _ => return None,
                },
                (own, known) if own.compare_root(known).is_eq() => {}
                _ => return None,
            }
        }
        Some(names)
    }

    fn add_step(&mut self, step: &Step) {
        let mut branches = Vec::new();
        for branch in &step.branches {
            let guard = self.guard(&branch.guard);
            if self.decided.insert(guard.clone()) {
                branches.push(Branch { guard, ..*branch });
            }
        }
        let mut facts = Vec::new();
        for fact in &step.facts {
            if !self.adopt(fact) {
                facts.push(self.fact(fact));
            }
        }
        if !(branches.is_empty() && facts.is_empty()) {
            let site = Site { goal: None, detail: hash_of(step.site) as u32 };
            self.path.steps.push(Step {
                moment: Moment(LATER + step.moment.0),
                site,
                branches,
                facts,
            });
        }
    }

    /// Adds a step for each place where two answers are equal in this run, but need not be.
    fn compare(&mut self, number: u32, first: &Term, second: &Term) {
        let second = self.term(second);
        let mut pending = vec![(first, &second)];
        while let Some((left, right)) = pending.pop() {
            let shared = |term: &Term| term.as_var().filter(|&var| !is_local(var));
            match shared(left).map(|var| (var, right)).or(shared(right).map(|var| (var, left))) {
                Some((var, term)) if left != right && !term.var_occurrences().any(is_local) => {
                    self.add_equality(number, var, term)
                }
                None if left.compare_root(right).is_eq() => {
                    pending.extend(left.args().iter().zip(right.args()))
                }
                _ => {}
            }
        }
    }

    fn add_equality(&mut self, number: u32, var: VarId, term: &Term) {
        let values = &self.path.values;
        let held = values[var.index()] == term.map_vars(|part| values[part.index()].clone());
        let guard = Guard::Matches(Pattern { equations: vec![(var, term.clone())] });
        if self.decided.insert(guard.clone()) {
            let latest = self.path.steps.last().map_or(0, |step| step.moment.0);
            self.path.steps.push(Step {
                moment: Moment(latest.max(2 * LATER) + 1),
                site: Site { goal: None, detail: number },
                branches: vec![Branch { guard, held, target: 0 }],
                facts: Vec::new(),
            });
        }
    }
}
