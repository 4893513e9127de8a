//! Ranks the modes of a predicate: first by whether they work, and then by convention.

use super::flow::{Flow, Level};
use super::index::{Index, Predicate};
use super::library::Library;
use super::steps::PredicateId;
use crate::Mode;

/// Arguments before the last so many are always inputs.
const MAX_OUTPUTS: usize = 12;
const MAX_FALLBACKS: usize = 4;

/// How the names of predicates that only check their arguments begin.
const TEST_PREFIXES: [&str; 6] = ["is_", "has_", "can_", "are_", "valid_", "prop_"];

/// Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    faults: u32,
    breaks_convention: bool,
    awkwardness: u32,
}

/// The best mode, and then the others that work as well. A grammar rule's lists have none.
pub fn plausible_modes(index: &Index, library: &Library, id: PredicateId) -> Vec<Vec<Mode>> {
    let predicate = index.get(id);
    let mut judge = Judge { flow: Flow::new(index, library), id, predicate };
    let count = predicate.written_arity();
    let positions = (0..count).rev().take(MAX_OUTPUTS);
    let mut best = vec![Mode::In; count];
    for position in positions.clone() {
        let other = flipped(&best, position);
        if judge.cost(&other) < judge.cost(&best) {
            best = other;
        }
    }
    let mut others: Vec<Vec<Mode>> = positions.map(|position| flipped(&best, position)).collect();
    others.extend([vec![Mode::In; count], vec![Mode::Out; count]]);
    let faults = judge.cost(&best).faults;
    others.retain(|other| *other != best && judge.cost(other).faults <= faults);
    others.sort_by_cached_key(|other| {
        (judge.cost(other), other.iter().map(|mode| *mode == Mode::Out).collect::<Vec<_>>())
    });
    others.dedup();
    std::iter::once(best).chain(others.into_iter().take(MAX_FALLBACKS)).collect()
}

fn flipped(modes: &[Mode], position: usize) -> Vec<Mode> {
    let mut modes = modes.to_vec();
    modes[position] = if modes[position] == Mode::In { Mode::Out } else { Mode::In };
    modes
}

struct Judge<'a> {
    flow: Flow<'a>,
    id: PredicateId,
    predicate: &'a Predicate<'a>,
}

impl Judge<'_> {
    fn cost(&mut self, modes: &[Mode]) -> Cost {
        let level = |mode: &Mode| if *mode == Mode::In { Level::Ground } else { Level::Free };
        let mut pattern: Vec<Level> = modes.iter().map(level).collect();
        if self.predicate.is_grammar {
            pattern.extend([Level::Ground; 2]);
        }
        let outcome = self.flow.call(self.id, &pattern);
        // The one argument of a puzzle is a structure that may keep a few holes.
        let enough = if pattern.len() == 1 { Level::Partial } else { Level::Ground };
        let unbound = match &outcome.exit {
            Some(exit) => exit.iter().filter(|level| **level < enough).count(),
            None => 1 + modes.iter().filter(|mode| **mode == Mode::Out).count(),
        };
        let inputs = modes.iter().filter(|mode| **mode == Mode::In).count() as u32;
        let has_no_subject =
            !self.predicate.is_grammar && matches!(modes, [Mode::Out, .., Mode::Out]);
        let signs = outcome.signs;
        Cost {
            faults: signs.faults + unbound as u32,
            breaks_convention: match self.is_test() {
                true => modes.contains(&Mode::Out),
                false => modes.last() == Some(&Mode::In),
            },
            awkwardness: 2 * inputs
                + 3 * signs.guesses
                + 7 * signs.repeats
                + 8 * u32::from(has_no_subject),
        }
    }

    /// Whether people would call it with every argument given.
    fn is_test(&self) -> bool {
        let Predicate { key, clauses, .. } = self.predicate;
        let is_set = key.arity == 1 && clauses.len() > 1 && self.predicate.is_table();
        let is_named_so = TEST_PREFIXES.iter().any(|prefix| key.name.starts_with(prefix));
        is_set || is_named_so
    }
}
