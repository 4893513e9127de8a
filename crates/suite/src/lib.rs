//! Turning runs into a suite of tests.
//!
//! Internal to concolog: this API may change in any release.
//!
//! [`generate`] observes a campaign for each predicate, picks the goals worth keeping, and records what
//! each does.

pub mod authorship;
mod calling;
mod candidates;
mod duties;
mod entered;
mod generate;
mod kills;
mod measure;
mod mutation;
mod naming;
mod options;
pub mod outline;
mod portable;
mod review;
mod seen_calls;
mod select;
mod shrink;
mod test;

use concolog_engine::{Change, Machine, Observation};
use concolog_explore::{Coverage, Gap, Shard, Summary};
use concolog_program::{Label, Mutant, Program, Signature};
use concolog_term::{Atom, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub use calling::Calling;
pub use entered::Entered;
pub use generate::{Spill, generate};
pub use measure::{Choices, Measurement, MissedChoice};
pub use mutation::{Fate, Judge};
pub use options::{Criterion, Options, SECOND_CHANCE};
pub use portable::{Extensions, LABELLING_BOUND};
pub use review::{RESET_STATE, Review, Reviewed, Standing};
pub use test::{Answers, Leftover, Outcome, Test};

#[derive(Default)]
pub struct Suite {
    pub entries: Vec<EntryTests>,
    pub undo: Undo,
    /// What the tests make of each mutant, if any was to be tried.
    pub mutants: Vec<(Mutant, Fate)>,
    /// For each clause that some entry may call, why its search may have left it uncovered.
    pub gaps: FxHashMap<Label, Gap>,
    /// The branch points that the goals of the search have passed, whether or not they became tests.
    pub passed: FxHashSet<u32>,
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
    /// The clauses that it is about, unless that is all.
    pub scope: Option<FxHashSet<Label>>,
}

#[derive(Clone)]
pub struct EntryTests {
    pub signature: Signature,
    pub summary: Summary,
    /// The well-typed ones first.
    pub tests: Vec<Test>,
    /// The number of tests that were handed over in parts, and so are not among those.
    pub spilled: usize,
}

/// For each part of the state that some test changes, the goals that put it back.
#[derive(Clone, Default)]
pub struct Undo(pub Vec<(Change, Vec<Term>)>);

impl Undo {
    pub(crate) fn add<'t>(&mut self, tests: impl Iterator<Item = &'t Test>, machine: &mut Machine) {
        for change in tests.flat_map(|test| &test.changes) {
            if !self.0.iter().any(|(known, _)| known.has_same_place(change)) {
                self.0.push((change.clone(), machine.undo_goals(change)));
            }
        }
    }

    /// The goals for each place that these tests change, in the order in which they first do.
    pub fn after<'t>(&self, tests: impl Iterator<Item = &'t Test>) -> Vec<&[Term]> {
        let mut needed = Vec::new();
        for change in tests.flat_map(|test| &test.changes) {
            let position = self.0.iter().position(|(known, _)| known.has_same_place(change));
            needed.extend(position.filter(|position| !needed.contains(position)));
        }
        needed.into_iter().map(|position| &self.0[position].1[..]).collect()
    }
}

impl EntryTests {
    pub(crate) fn new(signature: Signature) -> EntryTests {
        EntryTests { signature, summary: Summary::default(), tests: Vec::new(), spilled: 0 }
    }
}

impl Suite {
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.entries.iter().flat_map(|entry| &entry.tests)
    }

    /// What the tests that run cover.
    pub fn coverage(&self, program: &Program) -> Coverage {
        let observations = self.tests().filter(|test| test.runs()).map(|test| &test.observation);
        Coverage::of(program, observations.chain(&self.witnesses)).within(self.scope.as_ref())
    }

    /// Moves the tests at these positions in [`Suite::tests`] to `dropped`.
    pub fn drop_tests(&mut self, positions: &[usize]) {
        let mut next = 0..;
        for entry in &mut self.entries {
            let is_wrong =
                |_: &mut Test| next.next().is_some_and(|position| positions.contains(&position));
            self.dropped.extend(entry.tests.extract_if(.., is_wrong));
        }
    }
}
