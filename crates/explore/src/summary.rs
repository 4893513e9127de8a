//! How far a search got, and why it stopped.

use std::collections::BTreeSet;

use concolog_engine::Loss;

/// Why paths may be left. The later a reason comes here, the more it explains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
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
    Time,
}

impl StopReason {
    /// In their order.
    pub const ALL: [StopReason; 7] = [
        StopReason::Exhausted,
        StopReason::Alternatives,
        StopReason::Unknown,
        StopReason::Steps,
        StopReason::Depth,
        StopReason::Stalled,
        StopReason::Time,
    ];
    pub fn name(self) -> &'static str {
        match self {
            StopReason::Exhausted => "exhausted",
            StopReason::Alternatives => "alternatives",
            StopReason::Unknown => "unknown",
            StopReason::Steps => "steps",
            StopReason::Depth => "depth",
            StopReason::Stalled => "stalled",
            StopReason::Time => "time",
        }
    }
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
    /// Some inputs were not looked at: partial terms for `?`, what lies behind a blocked or random call,
    /// ill-typed ones on which precision was lost, long texts, or rare values that would take another path.
    pub partial: bool,
    /// Deeper goals would take further paths.
    pub pruned_by_depth: bool,
    /// Answers that were not asked for, or the same goals in another state, may get to other code.
    pub may_reach_more: bool,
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
        self.partial |= other.partial;
        self.pruned_by_depth |= other.pruned_by_depth;
        self.may_reach_more |= other.may_reach_more;
    }
}
