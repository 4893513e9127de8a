//! The JSON report. Its names are a contract with users' scripts: add to them, but change none.

use concolog_explore::{Shard, Summary};
use concolog_program::{BranchKind, Program, Signature};
use concolog_suite::{Coverage, EntryTests, MutationScore, Outcome, Tally, Test};
use serde::Serialize;
use serde_json::{Value, json};

use crate::notation::Notation;
use crate::{MARKER, Report};

pub(crate) const FORMAT: u32 = 1;

#[derive(Serialize)]
struct TestRecord<'t> {
    name: &'t str,
    goal: String,
    outcome: &'static str,
    answers: Vec<String>,
    error: Option<String>,
    output: &'t str,
    trace: Vec<Vec<u32>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    trace_truncated: bool,
    well_typed: bool,
}

#[derive(Serialize)]
pub(crate) struct EntryRecord<'t> {
    entry: String,
    /// With the types that steered the search.
    signature: String,
    inferred: bool,
    pub complete: bool,
    /// The depth up to which `check` or `diff` is complete, if deeper goals have further paths.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<u32>,
    stopped_by: &'static str,
    runs: usize,
    divergences: usize,
    precision_lost: Vec<Value>,
    tests: Vec<TestRecord<'t>>,
}

/// The fields that every command's report has, and then those of one command.
#[derive(Serialize)]
pub(crate) struct Document<'t, Extra> {
    format: u32,
    comment: &'static str,
    pub entries: Vec<EntryRecord<'t>>,
    pub coverage: Value,
    pub findings: Vec<Value>,
    unsupported: Vec<String>,
    pub verified: bool,
    pub dropped: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shard: Option<String>,
    #[serde(flatten)]
    extra: Extra,
}

impl<Extra: Serialize> Document<'_, Extra> {
    pub fn new(
        program: &Program,
        coverage: &Coverage,
        unsupported: Vec<String>,
        extra: Extra,
    ) -> Self {
        let coverage = coverage_record(program, coverage);
        Document {
            format: FORMAT,
            comment: MARKER,
            entries: Vec::new(),
            coverage,
            findings: Vec::new(),
            unsupported,
            verified: false,
            dropped: Vec::new(),
            shard: None,
            extra,
        }
    }

    /// Adds what `merge` needs, if this is the report of one shard among several.
    pub fn set_shard(&mut self, shard: Shard, coverage: &Coverage) {
        if shard != Shard::WHOLE {
            self.shard = Some(shard.to_string());
            self.coverage["missed"] =
                json!({"clauses": coverage.missed_clauses, "branches": coverage.missed_branches});
        }
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }
}

pub fn json(report: &Report) -> String {
    let notation = Notation::portable(report.program);
    let score = report.suite.mutants.as_ref();
    let extra = score.map_or(json!({}), |score| mutation_record(report.program, score));
    let mut document = Document {
        entries: report
            .suite
            .entries
            .iter()
            .map(|entry| entry_record(entry, report.program, &notation))
            .collect(),
        verified: report.suite.verified,
        dropped: report.suite.dropped.iter().map(|test| notation.goal(test)).collect(),
        ..Document::new(report.program, &report.coverage, report.unsupported(), extra)
    };
    document.set_shard(report.suite.shard, &report.coverage);
    document.text()
}

/// For each entry, what stands between the brackets of its `tests`.
pub fn json_tests(report: &Report) -> Vec<String> {
    let notation = Notation::portable(report.program);
    let text =
        |test: &Test| serde_json::to_string(&test_record(test, &notation)).unwrap_or_default();
    report
        .suite
        .entries
        .iter()
        .map(|entry| entry.tests.iter().map(text).collect::<Vec<_>>().join(","))
        .collect()
}

pub(crate) fn mutation_record(program: &Program, score: &MutationScore) -> Value {
    let survivors = score.survivors.iter().map(|mutant| {
        let file = program.file(program.clause(mutant.clause).file);
        json!({
            "file": file.path.to_string_lossy(),
            "line": file.lines.line(mutant.span.start),
            "kind": mutant.kind.name(),
            "description": mutant.description,
        })
    });
    json!({
        "mutants": {"killed": score.killed.hit, "total": score.killed.total},
        "survivors": survivors.collect::<Value>(),
        "untried_mutants": score.untried,
    })
}

fn coverage_record(program: &Program, coverage: &Coverage) -> Value {
    let tally = |tally: Tally| json!({"covered": tally.hit, "total": tally.total});
    let uncovered = coverage.uncovered.iter().map(|uncovered| {
        let file = program.file(uncovered.file);
        let kind = match uncovered.kind {
            BranchKind::Entered => "clause",
            BranchKind::Succeeds => "success",
            BranchKind::Fails => "failure",
            BranchKind::Taken => "alternative",
        };
        json!({"file": file.path.to_string_lossy(), "line": file.lines.line(uncovered.span.start), "kind": kind, "branch": uncovered.branch})
    });
    json!({"clauses": tally(coverage.clauses), "branches": tally(coverage.branches), "uncovered": uncovered.collect::<Vec<_>>()})
}

impl EntryRecord<'_> {
    /// With no tests.
    pub fn new(signature: &Signature, summary: &Summary, program: &Program) -> Self {
        let losses = summary.losses.iter().map(|loss| {
        let place = loss.site.map(|site| program.place_of_site(site));
        json!({"predicate": loss.predicate, "file": place.map(|(file, _)| file.to_string_lossy()), "line": place.map(|(_, line)| line)})
    });
        EntryRecord {
            entry: signature.entry.to_string(),
            signature: signature.to_string(),
            inferred: signature.inferred,
            complete: summary.is_complete(),
            depth: None,
            stopped_by: summary.stopped_by.name(),
            runs: summary.runs,
            divergences: summary.divergences,
            precision_lost: losses.collect(),
            tests: Vec::new(),
        }
    }
}

fn entry_record<'t>(
    entry: &'t EntryTests,
    program: &Program,
    notation: &Notation,
) -> EntryRecord<'t> {
    let tests = entry.tests.iter().map(|test| test_record(test, notation)).collect();
    EntryRecord { tests, ..EntryRecord::new(&entry.signature, &entry.summary, program) }
}

fn test_record<'t>(test: &'t Test, notation: &Notation) -> TestRecord<'t> {
    let (outcome, answers, error) = match &test.outcome {
        Outcome::Success(answers) => ("success", &answers.instances[..], None),
        Outcome::Failure => ("failure", &[][..], None),
        Outcome::Error(ball) => ("error", &[][..], Some(notation.term(ball))),
        Outcome::Limit(_) => ("limit", &[][..], None),
        Outcome::Blocked(_) => ("blocked", &[][..], None),
    };
    TestRecord {
        name: &test.name,
        goal: notation.goal(test),
        outcome,
        answers: answers
            .iter()
            .map(|answer| notation.term(&notation.call_of(test, answer)))
            .collect(),
        error,
        output: &test.output,
        trace: test
            .observation
            .trace
            .iter()
            .map(|labels| labels.iter().map(|label| label.0).collect())
            .collect(),
        trace_truncated: test.observation.trace_truncated,
        well_typed: test.well_typed,
    }
}
