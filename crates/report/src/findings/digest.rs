//! Findings for HTML, JUnit XML and SARIF.

use concolog_check::{Examined, Finding, Kind, Level};

use super::{Findings, Inquiry};
use crate::Digest;
use crate::digest::{Case, Remark, Rule, Status, Topic};
use crate::notation::Notation;

impl<'f> Findings<'f> {
    /// As tests, a clean entry passes, a finding fails, and a note is skipped.
    pub fn digest(&self) -> Digest<'f> {
        let (inspection, notation) = (self.inspection, Notation::of(self.program));
        let found = || inspection.findings.iter().chain(&inspection.notes);
        let remarks: Vec<Remark> = found().map(|it| self.remark(it, &notation)).collect();
        let clean = inspection.entries.iter().filter(|entry| entry.clean);
        let faults = found().zip(&remarks).map(|(it, remark)| self.finding_case(it, remark));
        Digest {
            program: self.program,
            command: if self.inquiry == Inquiry::Diff { "diff" } else { "check" },
            summary: self.summary(),
            coverage: &inspection.coverage,
            mutants: None,
            cases: clean.map(|entry| self.entry_case(entry)).chain(faults).collect(),
            remarks,
        }
    }

    fn remark(&self, finding: &Finding, notation: &Notation) -> Remark {
        let is_note = finding.level == Level::Note;
        let mut details = self.remarks(finding, notation);
        if is_note {
            details.retain(|(_, text)| *text != finding.explanation);
            details.push(("not a finding", finding.explanation.clone()));
        }
        Remark {
            topic: if is_note { Topic::Note } else { Topic::Finding },
            rule: Rule { id: finding.kind.name(), description: description(finding.kind) },
            clause: finding.place.clause,
            span: finding.place.span,
            message: finding.message.clone(),
            details,
            fingerprint: Some(finding.fingerprint()),
        }
    }

    fn entry_case(&self, entry: &Examined) -> Case<'f> {
        Case {
            group: entry.signature.predicate.to_string(),
            name: entry.signature.entry.to_string(),
            goal: None,
            place: None,
            status: Status::Passed,
            result: self.verdict(entry),
            observation: None,
            covers: false,
        }
    }

    fn finding_case(&self, finding: &Finding, remark: &Remark) -> Case<'f> {
        let (program, place) = (self.program, finding.place);
        Case {
            group: program.clause(place.clause).predicate.to_string(),
            name: format!("{} {}", finding.kind.name(), finding.fingerprint()),
            goal: None,
            place: Some((&place.file(program).path, place.line(program))),
            status: if finding.level == Level::Note { Status::Skipped } else { Status::Failed },
            result: remark.text(),
            observation: None,
            covers: false,
        }
    }
}

fn description(kind: Kind) -> &'static str {
    match kind {
        Kind::Error => "A call raises an error that the program did not throw on purpose",
        Kind::Loop => "A call never ends",
        Kind::Runaway => "A call recurses away from its base case",
        Kind::Determinism => "A call breaks its declared determinism",
        Kind::Steadfastness => "A call behaves differently when its output is bound",
        Kind::UnboundOutput => "A call succeeds and leaves an output unbound",
        Kind::Property => "A property or an assertion fails",
        Kind::Floundering => "A negation runs before its variable is bound",
        Kind::DeadClause => "No call reaches a clause",
        Kind::Difference => "The new version behaves differently from the old",
    }
}
