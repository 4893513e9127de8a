//! How much a value asks of a reader, and how much it tells.

use std::collections::BTreeSet;

use concolog_term::{Number, Term};

/// Counts the characters that a reader has to take in, roughly, and more for those that look odd.
pub fn reading_cost(term: &Term) -> u64 {
    let costs = term.subterms().take(10_000).map(|term| match term {
        Term::Number(Number::Int(value)) => {
            1 + u64::from(value.unsigned_abs().checked_ilog10().unwrap_or(0))
                + u64::from(*value < 0)
        }
        Term::Number(_) => 5,
        Term::String(text) | Term::Atom(text) => {
            1 + text
                .chars()
                .map(|c| if c.is_ascii_graphic() || c == ' ' { 1 } else { 12 })
                .sum::<u64>()
                / 2
        }
        _ => 1,
    });
    costs.sum()
}

/// How hard inputs are to read. Of two that are equally long, the one with plainer constants is easier.
pub fn cost(values: &[Term]) -> (u64, u64) {
    let weights = values.iter().flat_map(Term::subterms).map(|part| match part {
        Term::Atom(name) => u64::from(!name.chars().all(|letter| letter.is_ascii_lowercase())),
        _ => part.as_int().map_or(0, i64::unsigned_abs),
    });
    (values.iter().map(reading_cost).sum(), weights.fold(0, u64::saturating_add))
}

/// Whether it is a value with which many wrong programs give the right result.
pub fn is_special(value: &Term) -> bool {
    matches!(value, Term::Number(Number::Int(-1..=1)))
        || matches!(value, Term::String(text) if text.is_empty())
}

/// Whether no input or part of one is empty, and their numbers all differ and are not special.
pub fn is_plain(values: &[Term]) -> bool {
    let mut numbers = BTreeSet::new();
    let mut parts = values.iter().flat_map(Term::subterms);
    !values.contains(&Term::Nil)
        && parts.all(|part| {
            let holds_empty =
                part.as_cons().map_or(part.args(), |_| &part.args()[..1]).contains(&Term::Nil);
            !is_special(part)
                && !holds_empty
                && part.as_int().is_none_or(|number| numbers.insert(number))
        })
}
