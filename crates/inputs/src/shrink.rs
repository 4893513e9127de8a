//! Simpler inputs that do the same job.

use concolog_constraint::Input;
use concolog_term::{Assoc, Number, Term};

use crate::{allows, cost, first_ill_typed, oddness};

/// A test this easy to read gains nothing from being smaller, and would tell less.
const SMALL_ENOUGH: u64 = 10;
/// About so many of a tree's parts are tried in its place.
const MAX_INNER_TREES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// For a test. `[3, 5]` stays, since `[0, 0]` would let wrong programs pass.
    Readable,
    /// For a finding, where all that is left should matter.
    Smallest,
}

/// What a caller makes of simpler values.
pub enum Verdict {
    Accept,
    Reject,
    /// No more are to be tried.
    Stop,
}

/// Offers ever simpler values, each time from the last that were accepted. They keep the declared types, and
/// well-typed values stay so.
pub fn shrink(
    inputs: &[Input],
    values: &[Term],
    aim: Aim,
    mut judge: impl FnMut(&[Term]) -> Verdict,
) {
    let is_well_typed = |values: &[Term]| first_ill_typed(inputs, values).is_none();
    let (mut best, mut tried) = (Term::compound("values", values), Vec::new());
    loop {
        let old = best.args();
        let (old_cost, odd) = (cost(old), oddness(inputs, old));
        if aim == Aim::Readable && (old_cost.0 <= SMALL_ENOUGH || !best.is_ground()) {
            return;
        }
        let is_better = |new: &[Term]| {
            let is_simpler = match aim {
                Aim::Readable => cost(new).0 < old_cost.0 && oddness(inputs, new) <= odd,
                Aim::Smallest => cost(new) < old_cost,
            };
            is_simpler
                && new.iter().all(Term::can_be_source)
                && allows(inputs, new)
                && is_well_typed(new) >= is_well_typed(old)
        };
        let mut accepted = None;
        let singly = with_one_replaced(&best, shorter).chain(with_one_replaced(&best, plainer));
        for simpler in singly.chain(with_equals_replaced(&best)) {
            if !is_better(simpler.args()) || tried.contains(&simpler) {
                continue;
            }
            tried.push(simpler.clone());
            match judge(simpler.args()) {
                Verdict::Reject => continue,
                Verdict::Accept => accepted = Some(simpler),
                Verdict::Stop => {}
            }
            break;
        }
        let Some(simpler) = accepted else { return };
        best = simpler;
    }
}

/// The term with one of its parts replaced, outer parts first.
pub(crate) fn with_one_replaced(
    term: &Term,
    replacements: fn(&Term) -> Vec<Term>,
) -> impl Iterator<Item = Term> {
    term.subterms().enumerate().skip(1).flat_map(move |(position, part)| {
        replacements(part).into_iter().map(move |replacement| {
            let mut next = 0..;
            term.rewrite(|_| (next.next() == Some(position)).then(|| replacement.clone()))
        })
    })
}

/// Parts that are equal may have to stay so, as in `max(40, 39, 39)`.
fn with_equals_replaced(term: &Term) -> impl Iterator<Item = Term> {
    let repeated = term.subterms().filter(|part| {
        part.args().is_empty() && term.subterms().filter(|it| it == part).nth(1).is_some()
    });
    repeated.take(MAX_INNER_TREES).flat_map(move |part| {
        let replace = move |new: Term| term.rewrite(|it| (it == part).then(|| new.clone()));
        plainer(part).into_iter().map(replace)
    })
}

fn shorter(term: &Term) -> Vec<Term> {
    match term {
        &Term::Number(Number::Int(value)) => {
            [value % 10, value % 100, value / 10, value.saturating_abs()].map(Term::int).to_vec()
        }
        Term::String(text) => shorter_texts(text).map(Term::string).collect(),
        _ => match (term.as_cons(), term.as_dict(), Assoc::pairs(term)) {
            (Some((_, tail)), ..) => vec![Term::Nil, tail.clone()],
            (_, Some(dict), _) => {
                let pairs = Vec::from_iter(dict.pairs().map(|(key, it)| (key.clone(), it.clone())));
                each_left_out(&pairs)
                    .filter_map(|rest| Term::dict(dict.tag.clone(), rest).ok())
                    .collect()
            }
            (.., Some(pairs)) => each_left_out(&pairs).map(Assoc::tree).collect(),
            _ => inner_trees(term),
        },
    }
}

fn each_left_out<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat())
}

/// The nearest subterms first. Those of another type are turned down without a run.
fn inner_trees(tree: &Term) -> Vec<Term> {
    let (mut found, mut next) = (tree.args().to_vec(), 0);
    while let Some(part) = found.get(next).filter(|_| found.len() < MAX_INNER_TREES).cloned() {
        found.extend_from_slice(part.args());
        next += 1;
    }
    found
}

fn shorter_texts(text: &str) -> impl Iterator<Item = String> {
    let characters: Vec<char> = text.chars().collect();
    let length = characters.len();
    let cuts = [0..length / 2, length / 2..length]
        .into_iter()
        .chain((0..length).map(|position| position..position + 1));
    cuts.map(move |cut| characters[..cut.start].iter().chain(&characters[cut.end..]).collect())
}

/// An integer nearer to zero, or a letter for an atom.
fn plainer(term: &Term) -> Vec<Term> {
    match term {
        &Term::Number(Number::Int(value)) => {
            [0, value.signum(), value / 2, value - value.signum()].map(Term::int).to_vec()
        }
        Term::Atom(_) => ["a", "b", "z"].map(Term::atom).to_vec(),
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use concolog_syntax::{parse, writeq};

    use concolog_term::Type;

    use super::*;

    /// Shrinks while the list has a number above 40.
    fn shrunk(list: &str, aim: Aim) -> String {
        let input =
            Input { ground: true, declared: Type::List(Type::ANY.into()), preferred: Type::ANY };
        let mut best = parse(list).unwrap();
        shrink(&[input], &[best.clone()], aim, |values| {
            if !values[0].subterms().any(|part| part.as_int() > Some(40)) {
                return Verdict::Reject;
            }
            best = values[0].clone();
            Verdict::Accept
        });
        writeq(&best)
    }

    #[test]
    fn a_finding_gets_the_smallest_input_and_a_test_one_that_is_small_enough() {
        assert_eq!(shrunk("[7,apple,345,12,9,8]", Aim::Smallest), "[41]");
        assert_eq!(shrunk("[7,apple,345,12,9,8]", Aim::Readable), "[45]");
        assert_eq!(shrunk("[3,45]", Aim::Readable), "[3,45]");
    }
}
