//! Turning runs into a suite of tests.
//!
//! Internal to concolog: this API may change in any release.
//!
//! [`generate`] explores the entries, picks the goals worth keeping, and records what each does. The
//! [`Suite`] that it gives feeds every output format.

pub mod authorship;
mod calling;
mod coverage;
mod entries;
mod examples;
mod generate;
mod kills;
mod measure;
mod mutation;
mod naming;
pub mod outline;
mod pool;
mod portable;
mod review;
mod select;
mod shrink;
mod test;
mod union;

use concolog_engine::{Change, Observation};
use concolog_explore::{Shard, Summary};
use concolog_program::Signature;
use concolog_term::{Atom, Term};

pub use calling::Calling;
pub use coverage::{Branch, Coverage, Gap, Tally, Uncovered};
pub use entries::{EntryError, Plan, Request};
pub use generate::{
    Criterion, Facilities, Options, Progress, SECOND_CHANCE, generate, generate_with,
};
pub use measure::{Choices, Measurement, MissedChoice};
pub use mutation::{Judge, MutationScore};
pub use pool::reading_cost;
pub use portable::{Extensions, LABELLING_BOUND};
pub use review::{RESET_STATE, Review, Reviewed, Standing};
pub use shrink::simpler_terms;
pub use test::{Answers, Leftover, Outcome, SEEDS, Test};
pub use union::renumber_summary;

#[derive(Default)]
pub struct Suite {
    pub entries: Vec<EntryTests>,
    /// For each part of the state that some test changes, the goals that put it back.
    pub undo: Vec<(Change, Vec<Term>)>,
    /// The mutants that the tests tell from the program, if any were tried.
    pub mutants: Option<MutationScore>,
    /// SWI-Prolog has run the tests and agreed with them.
    pub verified: bool,
    /// The tests that SWI-Prolog disagreed with. Each is a fault of ours.
    pub dropped: Vec<Test>,
    /// Runs that cover as much as the tests that were handed over in parts.
    pub witnesses: Vec<Observation>,
    /// Its number from 1, if it is itself such a part.
    pub part: Option<usize>,
    pub shard: Shard,
    /// The names of the units that are loaded with it, which none of its own may have.
    pub taken_units: Vec<Atom>,
}

pub struct EntryTests {
    pub signature: Signature,
    pub summary: Summary,
    /// The well-typed ones first.
    pub tests: Vec<Test>,
    /// The number of tests that were handed over in parts, and so are not among those.
    pub spilled: usize,
}

impl EntryTests {
    pub fn count(&self) -> usize {
        self.tests.len() + self.spilled
    }
}

impl Suite {
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.entries.iter().flat_map(|entry| &entry.tests)
    }

    /// All the entries' searches taken together.
    pub fn summary(&self) -> Summary {
        let mut total = Summary::default();
        self.entries.iter().for_each(|entry| total.merge(&entry.summary));
        total
    }

    /// Moves the tests at these positions in [`Suite::tests`] to `dropped`.
    pub fn drop_tests(&mut self, positions: &[usize]) {
        let mut next = 0..;
        for entry in &mut self.entries {
            self.dropped.extend(entry.tests.extract_if(.., |_| {
                next.next().is_some_and(|position| positions.contains(&position))
            }));
        }
    }
}
