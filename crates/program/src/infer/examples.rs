//! The calls that a program's comments and directives show, and the values in its ground terms.

use concolog_term::{Bindings, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{Index, calls};
use super::steps::{Call, PredicateId, Step};
use super::types::Functor;
use crate::Program;

/// This many ground terms with each functor are kept.
const MAX_COMPOUNDS: usize = 12;
/// Valid values of the compounds that SWI-Prolog's own libraries define.
const STANDARD: [(&str, [i64; 3]); 6] = [
    ("date", [2024, 2, 28]),
    ("date", [1999, 12, 15]),
    ("date", [2001, 7, 4]),
    ("time", [9, 30, 15]),
    ("time", [23, 59, 45]),
    ("time", [12, 5, 0]),
];

pub struct Examples {
    /// Each goal in a comment that calls the program, with its steps.
    shown: Vec<(Term, Vec<Step>)>,
    directives: Vec<Vec<Step>>,
    compounds: FxHashMap<Functor, Vec<Term>>,
}

impl Examples {
    pub fn new(program: &Program, index: &Index, directives: &[Term]) -> Examples {
        let is_own = |steps: &Vec<Step>| calls(steps).any(|call| call.callee.is_some());
        let goals = program.files.iter().flat_map(|file| &file.examples);
        let shown = goals.map(|goal| (goal.clone(), index.steps_of(&with_values(goal))));
        let run = directives.iter().map(|goal| match goal.as_callable() {
            Some(("initialization", [goal, ..])) => goal,
            _ => goal,
        });
        let mut examples = Examples {
            shown: shown.filter(|(_, steps)| is_own(steps)).collect(),
            directives: run.map(|goal| index.steps_of(&with_values(goal))).filter(is_own).collect(),
            compounds: FxHashMap::default(),
        };
        examples.compounds = examples.ground_compounds(index);
        examples
    }

    /// The steps of each example and directive.
    pub fn bodies(&self) -> impl Iterator<Item = &[Step]> {
        self.shown.iter().map(|(_, steps)| steps).chain(&self.directives).map(Vec::as_slice)
    }

    pub fn calls(&self) -> impl Iterator<Item = (PredicateId, &Call)> {
        self.bodies().flatten().filter_map(|step| match step {
            Step::Call(call) => Some((call.callee?, call)),
            _ => None,
        })
    }

    pub fn goals(&self) -> Vec<Term> {
        let own = self.shown.iter().flat_map(|(_, steps)| calls(steps));
        let own = own.filter(|call| call.callee.is_some());
        let whole = self.shown.iter().map(|(goal, _)| goal).filter(|it| it.conjuncts().len() > 1);
        let goals = own.map(|call| Term::callable(&call.name, &*call.args)).chain(whole.cloned());
        let mut seen = FxHashSet::default();
        goals.map(|goal| goal.normalize_vars()).filter(|goal| seen.insert(goal.clone())).collect()
    }

    /// The values that this field has in the ground terms with this functor.
    pub fn field_values(&self, functor: &Functor, position: usize) -> Vec<Term> {
        let compounds = self.compounds.get(functor).into_iter().flatten();
        compounds.map(|compound| compound.args()[position].clone()).collect()
    }

    fn ground_compounds(&self, index: &Index) -> FxHashMap<Functor, Vec<Term>> {
        let standard = STANDARD.map(|(name, fields)| Term::compound(name, fields.map(Term::int)));
        let mut found: FxHashMap<Functor, Vec<Term>> = FxHashMap::default();
        let mut add = |term: &Term| {
            for part in term.subterms().filter(|part| part.is_ground()) {
                if let Some((name, args @ [_, ..])) = part.as_callable()
                    && name.starts_with(char::is_alphabetic)
                {
                    let known = found.entry((name.into(), args.len())).or_default();
                    if known.len() < MAX_COMPOUNDS && !known.contains(part) {
                        known.push(part.clone());
                    }
                }
            }
        };
        self.calls().flat_map(|(_, call)| &call.args).for_each(&mut add);
        standard.iter().for_each(&mut add);
        // A lone ground term in a rule is a special case, such as an empty heap. Tables have data.
        let tables = index.predicates.iter().filter(|it| it.is_table() && it.clauses.len() > 1);
        tables.flat_map(|table| &table.clauses).flat_map(|fact| fact.head).for_each(add);
        found
    }
}

/// The goal with the values that its own unifications give, as in `L = [a], p(L)`.
fn with_values(goal: &Term) -> Term {
    let mut bindings = Bindings::default();
    for conjunct in goal.conjuncts() {
        match conjunct.as_callable() {
            Some(("=", [left, right])) if left.is_ground() || right.is_ground() => {
                _ = bindings.unify(left, right)
            }
            // A unification after a call tests its result.
            _ => break,
        }
    }
    goal.map_vars(|var| bindings.get(var).cloned().unwrap_or(Term::Var(var)))
}
