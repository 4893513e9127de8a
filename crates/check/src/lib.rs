//! Turning runs into findings.
//!
//! Internal to concolog: this API may change in any release.
//!
//! [`check`] searches one program for faults, and [`diff`] searches two versions for differences.
//! Each gives an [`Inspection`], whose [`Finding`]s feed every output format.
//!
//! The search only proposes goals. Whatever is reported comes from a run without shadows, and what
//! that run does not make sure is a note.

mod behaviour;
mod check;
mod diff;
mod finding;
mod goals;
mod lab;
mod runaway;
mod silence;
mod subject;
mod survey;
mod union;

use concolog_engine::{Interrupt, Limits};
use concolog_explore::{Strategy, Summary};
use concolog_program::Signature;
use concolog_suite::Coverage;

pub use behaviour::{Behaviour, Ending};
pub use check::check;
pub use diff::{Version, diff};
pub use finding::{Caller, Example, Finding, Kind, Level, Place, Replay};
pub use survey::Extent;

#[derive(Clone, Debug)]
pub struct Options {
    /// Its interrupt ends the search.
    pub search: concolog_explore::Options,
    /// Ends the work of confirming and shrinking what the search has found.
    pub final_interrupt: Interrupt,
}

impl Default for Options {
    fn default() -> Options {
        let limits = Limits {
            steps: 20_000,
            memory_bytes: 256 << 20,
            output_bytes: 1 << 20,
            ..Limits::default()
        };
        let search = concolog_explore::Options {
            strategy: Strategy::Guided,
            depth: None,
            max_alternatives: Some(64),
            max_branches: 200,
            max_answers: 20,
            impatient: false,
            content_with_coverage: false,
            limits,
            seed: 0,
        };
        Options { search, final_interrupt: Interrupt::default() }
    }
}

/// What `check` or `diff` has found. The places are in the checked program, or in the new version.
pub struct Inspection {
    pub entries: Vec<Examined>,
    /// One for each cause, in source order.
    pub findings: Vec<Finding>,
    /// What may be a fault, but is not sure to be.
    pub notes: Vec<Finding>,
    /// The findings that a comment in the source allows.
    pub silenced: usize,
    /// What the goals of the search have covered.
    pub coverage: Coverage,
    /// SWI-Prolog has replayed the findings and agreed with them.
    pub verified: bool,
    /// The findings that SWI-Prolog disagreed with. Each is a fault of ours.
    pub dropped: Vec<Finding>,
}

/// How far one entry was searched.
pub struct Examined {
    pub signature: Signature,
    pub summary: Summary,
    pub is_property: bool,
    /// The well-typed inputs whose every path was run.
    pub extent: Option<Extent>,
    /// No goal showed a fault or a difference, nor a sign of one that the extent would hide.
    pub clean: bool,
}

impl Inspection {
    /// The predicates and features that SWI-Prolog has, and that some run lacked.
    pub fn unsupported(&self) -> impl Iterator<Item = &String> {
        self.entries.iter().flat_map(|entry| &entry.summary.unsupported)
    }
}
