//! Proves that a call to pure code has a derivation with no end, after Payet and Mesnard's work on non-termination.
//!
//! Two calls of a recursion are generalised to a pattern with holes where they differ, such as `p(X, s(#))`. The
//! pattern is run with a constant in each hole that no clause knows. If that leads to a call which is at least as
//! general as the pattern with something in its holes, then so does each such call, and so on for ever.

use concolog_engine::{Call, Goal};
use concolog_term::{Term, subsumes};

use crate::runner::Runner;

/// The first so many calls of a chain are paired, each with this many later ones of its predicate.
const MAX_CALLS: usize = 16;
const MAX_PARTNERS: usize = 3;
const MAX_PATTERNS: usize = 64;
const MAX_NODES: usize = 200;
const STEPS: u64 = 1500;

/// A term that stands for a hole, or for a variable that must not be bound. No program has it.
fn stranger(name: &str, number: usize) -> Term {
    Term::atom(format!("$stranger {name} {number}"))
}

fn frozen(term: &Term, name: &str) -> Term {
    term.map_vars(|var| stranger(name, var.index()))
}

/// `early` with a hole for each part in which `late` differs. Where `early` has a variable, it keeps it.
fn pattern(early: &Term, late: &Term, holes: &mut Vec<(Term, Term)>) -> Term {
    match (early.as_callable(), late.as_callable()) {
        _ if early.as_var().is_some() && late.as_var().is_some() || early == late => early.clone(),
        (Some((name, own @ [_, ..])), Some((other, parts)))
            if (name, own.len()) == (other, parts.len()) =>
        {
            let parts = own.iter().zip(parts).map(|(early, late)| pattern(early, late, holes));
            Term::compound(name, Vec::from_iter(parts))
        }
        _ => {
            let pair = (early.clone(), late.clone());
            let number = holes.iter().position(|it| *it == pair).unwrap_or(holes.len());
            holes.extend((number == holes.len()).then_some(pair));
            stranger("hole", number)
        }
    }
}

/// Whether the call is at least as general as the pattern with ground terms in its holes.
fn covers(call: &Term, pattern: &Term, holes: usize) -> bool {
    let holes = Vec::from_iter((0..holes).map(|number| stranger("hole", number)));
    let (mut fillings, mut pending) = (vec![None; holes.len()], vec![(pattern, call)]);
    while let Some((own, other)) = pending.pop() {
        match holes.iter().position(|hole| hole == own) {
            Some(hole) if other.as_var().is_none() => _ = fillings[hole].get_or_insert(other),
            None if own.compare_root(other).is_eq() => {
                pending.extend(own.args().iter().zip(other.args()))
            }
            _ => {}
        }
    }
    let instance = pattern.rewrite(|part| {
        fillings[holes.iter().position(|hole| hole == part)?].map(|it| frozen(it, "part"))
    });
    subsumes(call, &frozen(&instance, "variable"))
}

/// A call whose search never ends, and the recursive call that shows it.
pub(crate) struct Endless {
    pub goal: Goal,
    pub recursion: Call,
}

/// The first of the calls that is proved to have such a derivation.
pub(crate) fn endless_call(runner: &mut Runner, calls: &[Call]) -> Option<Endless> {
    let mut tried: Vec<Term> = Vec::new();
    for (position, call) in calls.iter().enumerate() {
        let key = &runner.program.clause(call.predicate).predicate;
        let is_new = |goal: &&Term| !goal.is_ground() || position < MAX_CALLS;
        let Some(early) = small_goal(call).filter(is_new) else { continue };
        if tried.len() >= MAX_PATTERNS || !runner.machine.is_pure(key) {
            continue;
        }
        let partners = calls[position + 1..].iter().filter(|it| it.predicate == call.predicate);
        let partners = partners.take(if position < MAX_CALLS { MAX_PARTNERS } else { 0 });
        for late in std::iter::once(early).chain(partners.filter_map(small_goal)) {
            let mut holes = Vec::new();
            let general = pattern(early, late, &mut holes);
            if tried.iter().any(|it| it.is_variant(&general))
                || !covers(early, &general, holes.len())
            {
                continue;
            }
            let goal = Goal { module: key.module.clone(), term: general.clone() };
            let shows_it = |later: &Call| {
                later.predicate == call.predicate
                    && small_goal(later).is_some_and(|it| covers(it, &general, holes.len()))
            };
            if let Some(recursion) =
                runner.calls_of(&goal, STEPS).into_iter().skip(1).find(shows_it)
            {
                return Some(Endless { goal: Goal { term: early.clone(), ..goal }, recursion });
            }
            tried.push(general);
        }
    }
    None
}

fn small_goal(call: &Call) -> Option<&Term> {
    call.goal.as_ref().filter(|it| it.subterms().nth(MAX_NODES).is_none())
}
