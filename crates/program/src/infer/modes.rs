//! Ranks the modes of a predicate: first by whether they work, and then by convention.

use super::flow::{Flow, Outcome};
use super::index::{Index, Predicate};
use super::library::Library;
use super::state::Level;
use super::steps::PredicateId;
use crate::Mode;

/// Arguments before the last so many are always inputs.
const MAX_OUTPUTS: usize = 12;
const MAX_FALLBACKS: usize = 4;

/// How the names of predicates that only check their arguments begin.
const TEST_PREFIXES: [&str; 6] = ["is_", "has_", "can_", "are_", "valid_", "prop_"];

/// What makes a mode awkward. Any argument that can be an output without a guess should be one.
const INPUT_COST: u32 = 2;
const GUESS_COST: u32 = 3;
const REPEAT_COST: u32 = 7;
/// For outputs at both ends, when convention puts an input first.
const NO_SUBJECT_COST: u32 = 8;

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

/// The modes with one of these inputs for their only output, or with none, that have no more faults.
pub fn other_directions(
    index: &Index,
    library: &Library,
    id: PredicateId,
    modes: &[Mode],
) -> Vec<Vec<Mode>> {
    let mut calls = index.reachable(id).into_iter().flat_map(|id| index.get(id).calls());
    if !calls.any(|call| matches!(&*call.name, "var" | "nonvar" | "ground")) {
        return Vec::new();
    }
    let mut judge = Judge { flow: Flow::new(index, library), id, predicate: index.get(id) };
    let (all_given, faults) = (vec![Mode::In; modes.len()], judge.cost(modes).faults);
    let inputs = (0..modes.len()).filter(|&at| modes[at] == Mode::In).take(MAX_OUTPUTS);
    let mut others = Vec::from_iter(inputs.map(|at| flipped(&all_given, at)));
    others.push(all_given.clone());
    others.retain(|other| other != modes && judge.cost(other).faults <= faults);
    others.sort_by_cached_key(|other| (judge.cost(other).faults, *other == all_given));
    others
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
    fn outcome(&mut self, modes: &[Mode]) -> Outcome {
        let level = |mode: &Mode| if *mode == Mode::In { Level::Ground } else { Level::Free };
        let mut pattern: Vec<Level> = modes.iter().map(level).collect();
        pattern.resize(self.predicate.key.arity, Level::Ground);
        self.flow.call(self.id, &pattern)
    }

    /// How many of the outputs are not bound on success.
    fn unbound_outputs(&mut self, modes: &[Mode], outcome: &Outcome) -> usize {
        let Some(exit) = &outcome.exit else {
            return 1 + modes.iter().filter(|mode| **mode == Mode::Out).count();
        };
        // The one argument of a puzzle is a structure that may keep a few holes.
        let enough = if exit.len() == 1 { Level::Partial } else { Level::Ground };
        // If some clause computes the result, one that forgets it is at fault, and not the mode.
        let computes_last = modes.last() == Some(&Mode::Out)
            && self.outcome(&flipped(modes, modes.len() - 1)).signs.repeats > outcome.signs.repeats;
        let checked = &exit[..modes.len() - usize::from(computes_last)];
        checked.iter().filter(|level| **level < enough).count()
    }

    fn cost(&mut self, modes: &[Mode]) -> Cost {
        let outcome = self.outcome(modes);
        let unbound = self.unbound_outputs(modes, &outcome);
        let inputs = modes.iter().filter(|mode| **mode == Mode::In).count() as u32;
        let has_no_subject =
            !self.predicate.is_grammar && matches!(modes, [Mode::Out, .., Mode::Out]);
        // Fewer inputs cannot mend a fault, though they can hide it behind `nonvar/1`.
        let floor = self.outcome(&vec![Mode::In; modes.len()]).signs;
        let signs = outcome.signs;
        Cost {
            faults: signs.faults.max(floor.faults) + unbound as u32,
            breaks_convention: match self.is_test() {
                true => modes.contains(&Mode::Out),
                false => modes.last() == Some(&Mode::In) && !self.is_command(),
            },
            awkwardness: INPUT_COST * inputs
                + GUESS_COST * signs.guesses.max(floor.guesses)
                + REPEAT_COST * signs.repeats
                + NO_SUBJECT_COST * u32::from(has_no_subject),
        }
    }

    /// Whether it is called to add to the database, as `go(Room)` is, and so need give no result.
    fn is_command(&self) -> bool {
        self.predicate.calls().any(|call| matches!(&*call.name, "assert" | "asserta" | "assertz"))
    }

    /// Whether people would call it with every argument given.
    fn is_test(&self) -> bool {
        let Predicate { key, clauses, .. } = self.predicate;
        let is_set = key.arity == 1 && clauses.len() > 1 && self.predicate.is_table();
        is_set || is_named_as_test(&key.name)
    }
}

pub fn is_named_as_test(name: &str) -> bool {
    TEST_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) || name.contains("_is_")
}
