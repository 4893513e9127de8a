//! Findings in the JSON report.

use concolog_check::{Ending, Examined, Example, Extent, Finding};
use serde_json::{Value, json};

use super::{Findings, portable_goal, text};
use crate::json::{Document, EntryRecord};
use crate::notation::Notation;

impl Findings<'_> {
    pub fn json(&self) -> String {
        let (inspection, notation) = (self.inspection, Notation::portable(self.program));
        let records = |findings: &[Finding]| -> Vec<Value> {
            findings.iter().map(|finding| self.record(finding, &notation)).collect()
        };
        let properties = inspection.entries.iter().filter(|entry| entry.is_property).map(|entry| {
            json!({"entry": entry.signature.entry.to_string(), "holds": entry.clean && entry.extent.is_some()})
        });
        let extra = json!({
            "notes": records(&inspection.notes),
            "silenced": inspection.silenced,
            "properties": properties.collect::<Vec<_>>(),
        });
        let dropped = inspection.dropped.iter().filter_map(|finding| finding.example.as_ref());
        let mut document =
            Document::new(self.program, &inspection.coverage, self.unsupported(), extra);
        document.entries =
            inspection.entries.iter().map(|entry| self.entry_record(entry)).collect();
        document.findings = records(&inspection.findings);
        document.verified = inspection.verified;
        document.set_shard(self.shard, &inspection.coverage);
        document.dropped = dropped.map(|example| portable_goal(example, &notation)).collect();
        document.text()
    }

    fn entry_record(&self, entry: &Examined) -> EntryRecord<'static> {
        let mut record = EntryRecord::new(&entry.signature, &entry.summary, self.program);
        record.complete = entry.extent.is_some();
        if let Some(Extent::Depth(depth)) = entry.extent {
            record.depth = Some(depth);
        }
        record
    }

    fn record(&self, finding: &Finding, notation: &Notation) -> Value {
        let (program, place) = (self.program, finding.place);
        let (line, column) = place.file(program).lines.line_column(place.span.start);
        let calls = finding.calls.iter().map(|call| {
            json!({
                "predicate": call.predicate.to_string(),
                "goal": call.goal.as_ref().map(|goal| notation.term(goal)),
                "file": call.place.map(|place| place.file(program).path.to_string_lossy()),
                "line": call.place.map(|place| place.line(program)),
            })
        });
        let contrast = finding.contrast.as_ref().map(|(label, example)| {
            json!({"label": label, "goal": portable_goal(example, notation), "result": outcome(example, notation)})
        });
        json!({
            "kind": finding.kind.name(),
            "goal": finding.example.as_ref().map(|example| portable_goal(example, notation)),
            "file": place.file(program).path.to_string_lossy(),
            "line": line,
            "column": column,
            "predicate": program.clause(place.clause).predicate.to_string(),
            "message": finding.message,
            "explanation": finding.explanation,
            "result": finding.example.as_ref().map(|example| outcome(example, notation)),
            "contrast": contrast,
            "calls": calls.collect::<Vec<_>>(),
            "witness": finding.replay.as_ref().map(|replay| notation.term(&replay.witness)),
            "fingerprint": finding.fingerprint(),
        })
    }
}

fn outcome(example: &Example, notation: &Notation) -> Value {
    let behaviour = &example.behaviour;
    let (then, error) = match &behaviour.ending {
        Ending::Fails => ("failure", None),
        Ending::Raises { ball, .. } => ("error", Some(notation.term(ball))),
        Ending::Never => ("never", None),
        Ending::More => ("more", None),
        Ending::Unknown => ("limit", None),
    };
    let answers =
        behaviour.answers.iter().map(|answer| notation.callable(&example.goal, &answer.term));
    json!({
        "answers": answers.map(|answer| notation.term(&answer)).collect::<Vec<_>>(),
        "then": then,
        "error": error,
        "output": behaviour.output_until(usize::MAX),
        "text": text::result(example, notation),
    })
}
