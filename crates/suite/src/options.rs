//! What a suite is to cover, and within which bounds.

use std::time::{Duration, Instant};

use concolog_engine::{Interrupt, Limits};
use concolog_explore::{Feature, Shard, Strategy, Until};
use concolog_program::MutationKind;
use rustc_hash::FxHashSet;

/// A goal that alone reaches some code, but passes the step limit, is tried again with this many times the steps.
pub const SECOND_CHANCE: u64 = 100;
/// Recording may go on past the last deadline for at least this long, as the search is lost without it.
const LEAST_OVERTIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Criterion {
    /// One test for each feasible path.
    Choice,
    #[default]
    Branch,
    Clause,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub criterion: Criterion,
    pub search: concolog_explore::Options,
    /// The kinds of mutant that a `branch` suite is to kill.
    pub mutation_kinds: Vec<MutationKind>,
    /// For each predicate.
    pub max_tests: Option<usize>,
    /// A goal that is worth it may have this many times the steps.
    pub second_chance: u64,
    /// What an existing suite covers. The new one then has tests only for the code that it misses.
    pub known: Option<FxHashSet<Feature>>,
    /// The part of the paths to explore, for `choice` to a given depth.
    pub paths: Shard,
}

impl Options {
    /// The defaults. `choice` follows the first answer, as the paper does. The others follow the few that a test can assert.
    pub fn new(criterion: Criterion) -> Options {
        let (exhaustive, usual) =
            (criterion == Criterion::Choice, concolog_explore::Options::default());
        let search = concolog_explore::Options {
            strategy: if exhaustive { Strategy::Exhaustive } else { Strategy::Guided },
            until: Until::Covered,
            max_alternatives: usual.max_alternatives.filter(|_| !exhaustive),
            max_branches: 500,
            max_answers: if exhaustive { 1 } else { 6 },
            impatient: true,
            limits: Limits {
                steps: if exhaustive { 10_000 } else { 100_000 },
                ..usual.limits.clone()
            },
            ..usual
        };
        Options {
            criterion,
            search,
            mutation_kinds: MutationKind::ALL.to_vec(),
            max_tests: None,
            second_chance: SECOND_CHANCE,
            known: None,
            paths: Shard::WHOLE,
        }
    }

    /// For recording tests, which must go on after the search has been interrupted.
    pub(crate) fn for_recording(&self) -> concolog_explore::Options {
        let overtime = |end: Instant| {
            (end.saturating_duration_since(Instant::now()) * 3 / 4).max(LEAST_OVERTIME)
        };
        let deadline = self.search.finish.deadline.map(|end| end + overtime(end));
        let limits = Limits {
            interrupt: Interrupt {
                deadline,
                flag: Default::default(),
                ..self.search.finish.clone()
            },
            ..self.search.limits.clone()
        };
        concolog_explore::Options { limits, ..self.search.clone() }
    }
}
