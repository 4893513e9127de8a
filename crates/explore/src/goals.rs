//! Builds the Prolog goals that searches run and that SWI-Prolog replays.

use concolog_engine::Goal;
use concolog_term::{Term, VarId};

/// The conjunction, which is `true` if it is empty.
pub fn all(goals: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
    let conjunction =
        goals.into_iter().rev().reduce(|rest, goal| Term::compound(",", [goal, rest]));
    conjunction.unwrap_or_else(|| Term::atom("true"))
}

pub fn not(goal: Term) -> Term {
    match goal.as_callable() {
        Some(("\\+", [inner])) => Term::compound("once", [inner.clone()]),
        _ => Term::compound("\\+", [goal]),
    }
}

pub fn if_then_else(condition: Term, then: Term, otherwise: Term) -> Term {
    Term::compound(";", [Term::compound("->", [condition, then]), otherwise])
}

/// The goal as it is called from `user`.
pub fn qualified(goal: &Goal) -> Term {
    match &*goal.module {
        "user" => goal.term.clone(),
        _ => Term::compound(":", [Term::atom(&goal.module), goal.term.clone()]),
    }
}

/// The goal, as far as its first `count` answers.
pub fn limited(goal: &Goal, count: usize) -> Term {
    if count == 1 {
        return Term::compound("once", [qualified(goal)]);
    }
    Term::compound("limit", [Term::int(count as i64), qualified(goal)])
}

/// Whether a name occurs in the term, as an atom or as the name of a compound.
pub fn mentions(term: &Term, names: &[&str]) -> bool {
    term.subterms().filter_map(Term::as_callable).any(|(name, _)| names.contains(&name))
}

/// The value that an answer gives each variable of the goal. Its own variables are moved up by `offset`.
pub fn values_in(goal: &Term, answer: &Term, offset: u32) -> Vec<Term> {
    let mut values: Vec<Option<Term>> = vec![None; goal.var_limit() as usize];
    let mut pending = vec![(goal, answer)];
    while let Some((pattern, instance)) = pending.pop() {
        match pattern.as_var() {
            Some(var) => values[var.index()] = Some(instance.shift_vars(offset)),
            None if pattern.is_ground() => {}
            None => pending.extend(pattern.args().iter().zip(instance.args())),
        }
    }
    goal.vars()
        .into_iter()
        .map(|var| values[var.index()].take().unwrap_or(Term::Var(var)))
        .collect()
}

/// The variables that a test asserts: those of the last call that no earlier call has.
pub fn results_of(goal: &Term) -> Vec<VarId> {
    let mut calls = goal.conjuncts();
    let mut vars = calls.pop().map(Term::vars).unwrap_or_default();
    vars.retain(|var| calls.iter().all(|call| !call.vars().contains(var)));
    vars
}
