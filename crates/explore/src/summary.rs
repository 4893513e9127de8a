//! How far a search got, and why it stopped.

use std::collections::BTreeSet;

use concolog_engine::Loss;
use serde::{Deserialize, Serialize};

use crate::Target;

/// Why paths may be left. The later a reason comes here, the more it explains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StopReason {
    /// Nothing was left to try within the bounds.
    #[default]
    Exhausted,
    /// A step had too many alternatives, and only single clauses were tried there.
    Alternatives,
    /// The solver could neither find a goal nor rule one out.
    Unknown,
    /// A run passed the limit on its steps, or on the branches of its path.
    Steps,
    /// No depth was given, and deeper goals had stopped covering anything new.
    Depth,
    /// New goals had stopped covering anything new.
    Stalled,
    /// It was still finding things when its work was spent.
    Budget,
    Time,
}

/// How one search ended, for the log.
pub struct Ending<'e> {
    pub phase: &'e str,
    pub target: &'e Target,
    pub summary: &'e Summary,
    pub work: u64,
    /// The part of that since it last found something.
    pub idle_work: u64,
    /// The flips that it had not tried, and those on which the solver gave up.
    pub untried_flips: usize,
    pub undecided_flips: usize,
    /// The branch points that it was to cover and did not.
    pub missed: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub stopped_by: StopReason,
    pub runs: usize,
    /// The distinct paths of runs that ended.
    pub paths: usize,
    /// Goals that left the path that they were solved for, although no precision was lost.
    pub divergences: usize,
    pub losses: BTreeSet<Loss>,
    pub unsupported: BTreeSet<String>,
    /// The data files that the program names, and that its project does not have.
    pub missing_files: BTreeSet<String>,
    /// Some inputs were not looked at: partial terms for `?`, what lies behind a blocked or random call,
    /// ill-typed ones on which precision was lost, long texts, or rare values that would take another path.
    pub partial: bool,
    /// Deeper goals would take further paths.
    pub pruned_by_depth: bool,
    /// Answers that were not asked for, or the same goals in another state, may get to other code.
    pub may_reach_more: bool,
    /// Some goal had as many answers as were asked for.
    pub has_more_answers: bool,
    /// The test of some input's type did not end.
    pub has_endless_test: bool,
}

impl Summary {
    /// Whether every feasible path within the depth bound was run.
    pub fn is_complete(&self) -> bool {
        self.stopped_by == StopReason::Exhausted
            && self.is_precise()
            && self.unsupported.is_empty()
            && !self.partial
    }

    pub fn is_precise(&self) -> bool {
        self.losses.is_empty() && self.divergences == 0
    }

    pub(crate) fn note(&mut self, reason: StopReason) {
        self.stopped_by = self.stopped_by.max(reason);
    }

    pub fn merge(&mut self, other: &Summary) {
        self.note(other.stopped_by);
        self.runs += other.runs;
        self.paths += other.paths;
        self.divergences += other.divergences;
        self.losses.extend(other.losses.iter().cloned());
        self.unsupported.extend(other.unsupported.iter().cloned());
        self.missing_files.extend(other.missing_files.iter().cloned());
        self.partial |= other.partial;
        self.pruned_by_depth |= other.pruned_by_depth;
        self.may_reach_more |= other.may_reach_more;
        self.has_more_answers |= other.has_more_answers;
        self.has_endless_test |= other.has_endless_test;
    }
}
