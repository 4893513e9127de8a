//! Natural values for the variables that the path leaves free.
//!
//! Each variable takes the first candidate that keeps every negative at bay. One always does, as a
//! variable is left free only if it can be fresh or nothing depends on it.

use concolog_term::{Kinds, Term, Type};
use rustc_hash::FxHashSet;

use super::samples::{Names, code, letter, spelled_words};
use super::wishes::{Wish, wishes};
use crate::store::{Cell, Limit, Node, Role, Store, Variable};

/// How many values of the preferred type are tried, and of each further member if it is a union.
const SAMPLES: usize = 32;
const FURTHER_SAMPLES: usize = 4;

pub(super) fn fill(store: &mut Store, names: &Names) -> bool {
    let mut wishes = wishes(store);
    let mut used: FxHashSet<Term> = FxHashSet::default();
    if wishes.iter().any(|wish| !wish.preferred.is_any()) {
        used.extend(wishes.iter().filter_map(|wish| match store.cell(wish.node) {
            Cell::Constant(constant) => Some(constant.clone()),
            Cell::Var(_) => wish.parent.filter(|parent| parent.depth() == 0).cloned(),
            _ => None,
        }));
    }
    // Those that can be fresh go last, since the negatives count on them.
    wishes.retain(|wish| store.variable(wish.node).is_some_and(|var| var.role == Role::Ground));
    wishes.sort_by_key(|wish| store.can_be_fresh(wish.node));
    wishes.iter().all(|wish| {
        let Some(&variable) = store.variable(wish.node) else { return true };
        let tries = store.constraint_count() + 2;
        let fallbacks = (0..tries).map(|n| names.of_kinds(variable.kinds, n));
        let chosen = candidates(wish, &variable, names, &used)
            .chain(fallbacks)
            .find(|value| settle(store, wish.node, value));
        chosen.map(|value| used.insert(value)).is_some()
    })
}

fn candidates<'c>(
    wish: &'c Wish,
    variable: &Variable,
    names: &'c Names,
    used: &'c FxHashSet<Term>,
) -> Box<dyn Iterator<Item = Term> + 'c> {
    let preferred = wish.preferred;
    let parent = wish.parent.filter(|parent| parent.is_ground()).cloned();
    if matches!(variable.limit, Limit::Tag) {
        let liked = [preferred.kinds(), parent.as_ref().map_or(Kinds::ANY, Kinds::of)];
        let mut tags = [Term::atom(""), Term::string("")];
        tags.sort_by_key(|tag| liked.map(|liked| !liked.intersects(Kinds::of(tag))));
        return Box::new(tags.into_iter());
    }
    if variable.is_word && !wish.is_tail {
        let single = (*preferred.root() == Type::Char).then(|| Term::list([code(letter(0))]));
        return Box::new(parent.into_iter().chain(single).chain(spelled_words()));
    }
    let empty = wish.is_tail.then_some(Term::Nil);
    let kept = parent.filter(|parent| preferred.admits(parent));
    let kinds = variable.kinds;
    let mut members = preferred.smallest_members();
    members.retain(|member| !preferred.is_any() && member.kinds().intersects(kinds));
    let samples = members.into_iter().enumerate().flat_map(move |(rank, member)| {
        let count = if rank == 0 { SAMPLES } else { FURTHER_SAMPLES };
        let plain = (0..count).map(move |n| match member.root() {
            Type::Kinds(liked) => names.of_kinds(*liked & kinds, n),
            _ => names.of_type(member, n),
        });
        let liked = member.liked().iter().cloned();
        let is_new = |sample: &Term| *sample == Term::Nil || !used.contains(sample);
        let samples = liked.chain(plain);
        samples.clone().filter(is_new).chain(samples)
    });
    let one_more = wish.is_tail.then(|| Term::list([names.of_kinds(Kinds::ANY, 0)]));
    Box::new(empty.into_iter().chain(kept).chain(samples).chain(one_more))
}

/// Gives the node this value, unless that breaks a bound or leaves a negative without a remedy.
fn settle(store: &mut Store, node: Node, value: &Term) -> bool {
    if store.variable(node).is_some_and(|variable| value.depth() > variable.room) {
        return false;
    }
    let (mark, threats) = (store.mark(), store.threats);
    let fits = store.unify_term(node, value)
        && store.propagate()
        && !store.too_deep
        && store.threats == threats;
    if !fits {
        store.backtrack(mark);
    }
    fits
}
