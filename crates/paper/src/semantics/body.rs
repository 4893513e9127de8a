//! The control structure of a body.

use concolog_term::Term;

use super::{Literal, Scope};

/// Whether the arguments of the term are goals that share its cuts.
pub(super) fn is_connective(term: &Term) -> bool {
    matches!(term.as_callable(), Some(("," | ";" | "->", [_, _])))
}

/// Replaces what stands at each of the paper's "predicate positions".
pub(crate) fn map_goals(body: &Term, mut replace: impl FnMut(&Term) -> Term) -> Term {
    body.rewrite(|term| (!is_connective(term)).then(|| replace(term)))
}

/// What stands at the predicate positions, left to right.
pub(super) fn goals(body: &Term) -> Vec<&Term> {
    leaves(body, is_connective)
}

/// The members of a conjunction. `true` is the empty one.
pub(crate) fn conjuncts(body: &Term) -> Vec<&Term> {
    let mut members = leaves(body, |term| matches!(term.as_callable(), Some((",", [_, _]))));
    members.retain(|member| !is_atom(member, "true"));
    members
}

fn leaves(body: &Term, is_branch: impl Fn(&Term) -> bool) -> Vec<&Term> {
    let mut found = Vec::new();
    let mut pending = vec![body];
    while let Some(term) = pending.pop() {
        if is_branch(term) { pending.extend(term.args().iter().rev()) } else { found.push(term) }
    }
    found
}

pub(super) fn has_cut(body: &Term) -> bool {
    goals(body).iter().any(|goal| is_atom(goal, "!"))
}

fn is_atom(term: &Term, name: &str) -> bool {
    term.as_atom().is_some_and(|atom| atom.as_str() == name)
}

pub(super) fn call(goal: &Term) -> Term {
    Term::compound("call", [goal.clone()])
}

/// The paper's `A[V/call(V), !/!^m]`, as a flat conjunction.
pub(super) fn literals(body: &Term, scope: Option<Scope>) -> Vec<Literal> {
    let body =
        map_goals(body, |goal| if goal.as_var().is_some() { call(goal) } else { goal.clone() });
    conjuncts(&body).into_iter().map(|term| Literal { term: term.clone(), scope }).collect()
}
