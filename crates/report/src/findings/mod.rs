//! What `check` and `diff` report.

mod digest;
mod json;
mod plunit;
mod text;

use concolog_check::{Example, Extent, Finding, Inspection};
use concolog_program::Program;

use crate::notation::Notation;
use crate::text::path_text;

/// Which command has made an [`Inspection`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inquiry {
    Check,
    Diff,
}

pub struct Findings<'f> {
    /// In `diff`, the new version.
    pub program: &'f Program,
    pub inspection: &'f Inspection,
    pub inquiry: Inquiry,
    pub shard: concolog_explore::Shard,
}

impl Findings<'_> {
    /// The goal of each finding, one a line.
    pub fn goals(&self) -> String {
        let notation = Notation::portable(self.program);
        let examples = self.inspection.findings.iter().filter_map(|it| it.example.as_ref());
        examples.map(|it| notation.sentence(&notation.callable(&it.goal, &it.goal.term))).collect()
    }

    /// The predicates and features that SWI-Prolog has, and that loading or some run lacked.
    fn unsupported(&self) -> Vec<String> {
        let names = self.inspection.unsupported().chain(&self.program.unsupported).cloned();
        names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

/// The goal as any SWI-Prolog reads it back.
fn portable_goal(example: &Example, notation: &Notation) -> String {
    notation.term(&notation.callable(&example.goal, &example.goal.term))
}

fn location(finding: &Finding, program: &Program) -> String {
    format!("{}:{}", path_text(&finding.place.file(program).path), finding.place.line(program))
}

fn extent_text(extent: Extent) -> String {
    match extent {
        Extent::All => "for every input".to_owned(),
        Extent::Depth(depth) => format!("up to depth {depth}"),
    }
}
