//! What a command has learnt about one program, in the one shape that HTML, LCOV, JUnit XML and SARIF
//! are written from. Each of those takes a slice, so that one file can report on a whole project.

use std::path::Path;

use concolog_engine::{Observation, TestResult, Verdict};
use concolog_program::{Label, Program, SourceFile};
use concolog_suite::{Coverage, MutationScore, Outcome, Tally, Test};
use concolog_syntax::Span;
use serde::Serialize;

use crate::measured::reason;
use crate::notation::Notation;
use crate::text::{path_text, row};
use crate::{Detail, Measured, Report};

pub struct Digest<'d> {
    pub(crate) program: &'d Program,
    /// The command that made it.
    pub(crate) command: &'static str,
    /// How far the work got, as the text format says it.
    pub(crate) summary: String,
    pub(crate) coverage: &'d Coverage,
    pub(crate) mutants: Option<Tally>,
    pub(crate) cases: Vec<Case<'d>>,
    pub(crate) remarks: Vec<Remark>,
}

/// A test, generated or not.
pub(crate) struct Case<'d> {
    /// Its entry, or its plunit unit.
    pub group: String,
    pub name: String,
    /// A test of an existing suite has a place instead.
    pub goal: Option<String>,
    pub place: Option<(&'d Path, usize)>,
    pub status: Status,
    pub result: String,
    pub observation: Option<&'d Observation>,
    /// The coverage includes its run.
    pub covers: bool,
}

/// The first three are what a generated goal does. The test that records this passes.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Succeeds,
    Fails,
    Raises,
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Topic {
    Finding,
    /// What may be a fault, but is not sure to be.
    Note,
    Mutant,
    /// A clause that an existing suite never enters.
    Uncovered,
}

/// What the remarks of one sort have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rule {
    pub id: &'static str,
    pub description: &'static str,
}

const SURVIVING_MUTANT: Rule =
    Rule { id: "surviving_mutant", description: "A change to the program that no test notices" };
const UNCOVERED_CLAUSE: Rule =
    Rule { id: "uncovered_clause", description: "A clause that no test enters" };

/// Something to say about a place in the source.
pub(crate) struct Remark {
    pub topic: Topic,
    pub rule: Rule,
    pub clause: Label,
    pub span: Span,
    pub message: String,
    /// Each under a label, such as "goal".
    pub details: Vec<(&'static str, String)>,
    /// Stays the same when the rest of the file changes.
    pub fingerprint: Option<String>,
}

impl Remark {
    fn new(topic: Topic, rule: Rule, clause: Label, span: Span, message: String) -> Remark {
        Remark { topic, rule, clause, span, message, details: Vec::new(), fingerprint: None }
    }

    /// The message, and then a line for each detail.
    pub fn text(&self) -> String {
        let details = self.details.iter().map(|(label, text)| format!("\n{label}: {text}"));
        std::iter::once(self.message.clone()).chain(details).collect()
    }
}

impl Digest<'_> {
    /// The files that the user named, or the first of many.
    pub(crate) fn name(&self) -> String {
        let roots = self.program.files.iter().filter(|file| file.root && !file.suite);
        let names: Vec<String> = roots.map(|file| path_text(&file.path)).collect();
        match &names[..] {
            [first, _, _, _, ..] => format!("{first} and {} more files", names.len() - 1),
            few => few.join(", "),
        }
    }

    pub(crate) fn file_of(&self, clause: Label) -> &SourceFile {
        self.program.file(self.program.clause(clause).file)
    }
}

fn survivors(score: Option<&MutationScore>) -> impl Iterator<Item = Remark> {
    score.into_iter().flat_map(|score| &score.survivors).map(|mutant| {
        let message = mutant.description.clone();
        Remark::new(Topic::Mutant, SURVIVING_MUTANT, mutant.clause, mutant.span, message)
    })
}

impl Report<'_> {
    pub fn digest(&self) -> Digest<'_> {
        let notation = Notation::of(self.program);
        let mut cases = Vec::new();
        for entry in &self.suite.entries {
            let group = entry.signature.entry.to_string();
            cases.extend(entry.tests.iter().map(|test| generated_case(&group, test, &notation)));
        }
        let score = self.suite.mutants.as_ref();
        Digest {
            program: self.program,
            command: "gen",
            summary: crate::text(self, Detail::Summary),
            coverage: &self.coverage,
            mutants: score.map(|score| score.killed),
            cases,
            remarks: survivors(score).collect(),
        }
    }
}

fn generated_case<'d>(group: &str, test: &'d Test, notation: &Notation) -> Case<'d> {
    let (goal, result) = row(test, notation);
    Case {
        group: group.to_owned(),
        name: test.name.clone(),
        goal: Some(goal),
        place: None,
        status: match test.outcome {
            Outcome::Success(_) => Status::Succeeds,
            Outcome::Failure => Status::Fails,
            Outcome::Error(_) => Status::Raises,
            Outcome::Limit(_) | Outcome::Blocked(_) => Status::Skipped,
        },
        result,
        observation: Some(&test.observation),
        covers: test.runs(),
    }
}

impl<'m> Measured<'m> {
    pub fn digest(&self) -> Digest<'m> {
        let text = self.text();
        let uncovered = self.mutation.is_none().then(|| self.uncovered_clauses());
        Digest {
            program: self.program,
            command: if self.mutation.is_some() { "mutate" } else { "cover" },
            summary: text.split_once("\n\n").map_or("", |(_, body)| body).to_owned(),
            coverage: &self.measurement.coverage,
            mutants: self.mutation.map(|score| score.killed),
            cases: self.measurement.results.iter().map(|result| self.case(result)).collect(),
            remarks: survivors(self.mutation).chain(uncovered.into_iter().flatten()).collect(),
        }
    }

    fn case(&self, result: &'m TestResult) -> Case<'m> {
        Case {
            group: result.unit.to_string(),
            name: self.name(result),
            goal: None,
            place: Some((&result.path, result.line)),
            status: match &result.verdict {
                Verdict::Passed => Status::Passed,
                verdict if verdict.is_failure() => Status::Failed,
                _ => Status::Skipped,
            },
            result: reason(&result.verdict).unwrap_or_else(|| "passed".to_owned()),
            observation: Some(&result.observation),
            covers: true,
        }
    }

    fn uncovered_clauses(&self) -> Vec<Remark> {
        let entered = self.measurement.coverage.entered(self.program);
        let clauses = self.program.clauses.iter();
        let missed =
            clauses.filter(|clause| !clause.dynamic && !entered.contains_key(&clause.label));
        let remarks = missed.map(|clause| {
            let message = format!("no test enters this clause of {}", clause.predicate);
            Remark::new(
                Topic::Uncovered,
                UNCOVERED_CLAUSE,
                clause.label,
                clause.head_span(),
                message,
            )
        });
        remarks.collect()
    }
}
