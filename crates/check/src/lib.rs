//! Turning runs into findings.
//!
//! Internal to concolog: this API may change in any release.
//!
//! [`check`] searches one program for faults, and [`diff`] searches two versions for differences.
//! Each observes a campaign for each predicate, and gives an [`Inspection`].
//!
//! The search only proposes goals. Whatever is reported comes from a run without shadows, and what
//! that run does not make sure is a note.

mod behaviour;
mod check;
mod diff;
mod examined;
mod finding;
mod hints;
mod pumping;
mod runaway;
mod runner;

use concolog_explore::{Coverage, Gap, Options, Subject};
use concolog_inputs::{Aim, Verdict};
use concolog_program::Label;
use concolog_term::Term;
use rustc_hash::FxHashMap;

pub use behaviour::{Behaviour, Ending};
pub use check::{add_properties, check};
pub use diff::{diff, equivalent_mutants, plan_for_both};
pub use examined::Examined;
pub use finding::{Caller, Example, Finding, Kind, Level, Place, Replay};

/// What `check` or `diff` has found. The places are in the checked program, or in the new version.
pub struct Inspection {
    pub entries: Vec<Examined>,
    /// One for each cause, in source order.
    pub findings: Vec<Finding>,
    /// What may be a fault, but is not sure to be.
    pub notes: Vec<Finding>,
    /// What the goal does that the user gave.
    pub typed_goal: Option<Example>,
    /// The findings that a comment in the source allows.
    pub silenced: usize,
    /// What the goals of the search have covered.
    pub coverage: Coverage,
    /// For each clause that some entry may call, why they may have left it uncovered.
    pub gaps: FxHashMap<Label, Gap>,
    /// SWI-Prolog has replayed the findings and agreed with them.
    pub verified: bool,
    /// The findings that SWI-Prolog disagreed with. Each is a fault of ours.
    pub dropped: Vec<Finding>,
}

/// Simplifies inputs for as long as `judge` finds the same in them. Gives what it found last.
fn shrink<T>(
    subject: &Subject,
    values: &[Term],
    mut best: T,
    options: &Options,
    mut judge: impl FnMut(&[Term], &T) -> Option<T>,
) -> T {
    let mut attempts = 0..options.tuning.shrink_attempts;
    concolog_inputs::shrink(&subject.target.inputs, values, Aim::Smallest, |simpler| {
        if attempts.next().is_none() || options.finish.is_due() {
            return Verdict::Stop;
        }
        judge(simpler, &best)
            .map(|found| best = found)
            .map_or(Verdict::Reject, |()| Verdict::Accept)
    });
    best
}
