//! The record of a generated suite.

use concolog_engine::Observation;
use concolog_explore::Coverage;
use concolog_program::{BranchKind, Program};
use concolog_suite::{self as suite, Suite};
use serde::{Deserialize, Serialize};

use crate::notation::Notation;
use crate::{Command, Entry, Record, wording};

/// Writing each test a second time, for people, takes time in a large suite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Scripts,
    People,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Success,
    Failure,
    Error,
    Limit,
    Blocked,
}

/// Its terms are text that SWI-Prolog reads back with its default operators.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Test {
    pub name: String,
    pub goal: String,
    pub outcome: Outcome,
    pub answers: Vec<String>,
    pub error: Option<String>,
    pub output: String,
    #[serde(flatten)]
    pub trace: Trace,
    pub well_typed: bool,
    /// What a blocked goal called.
    #[serde(skip)]
    pub blocked_by: String,
    /// The goal and its result, as people read them.
    #[serde(skip)]
    pub row: (String, String),
}

/// The labels of the clauses that a run has met.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Trace {
    /// Those that match each call.
    #[serde(rename = "trace")]
    pub calls: Vec<Vec<u32>>,
    #[serde(rename = "trace_truncated", default, skip_serializing_if = "std::ops::Not::not")]
    pub truncated: bool,
    #[serde(skip)]
    pub entered: Vec<u32>,
}

impl Trace {
    pub(crate) fn of(observation: &Observation, program: &Program) -> Trace {
        let passed = observation.branches.iter().map(|&point| &program.branches[point as usize]);
        Trace {
            calls: observation
                .trace
                .iter()
                .map(|labels| labels.iter().map(|label| label.0).collect())
                .collect(),
            truncated: observation.trace_truncated,
            entered: passed
                .filter(|it| it.kind == BranchKind::Entered)
                .map(|it| it.clause.0)
                .collect(),
        }
    }
}

impl Test {
    fn of(
        test: &suite::Test,
        program: &Program,
        portable: &Notation,
        readable: Option<&Notation>,
    ) -> Test {
        let (outcome, answers, error) = match &test.outcome {
            suite::Outcome::Success(answers) => (Outcome::Success, &answers.instances[..], None),
            suite::Outcome::Failure => (Outcome::Failure, &[][..], None),
            suite::Outcome::Error(ball) => (Outcome::Error, &[][..], Some(portable.term(ball))),
            suite::Outcome::Limit(_) => (Outcome::Limit, &[][..], None),
            suite::Outcome::Blocked(_) => (Outcome::Blocked, &[][..], None),
        };
        Test {
            name: test.name.clone(),
            goal: portable.goal(test),
            outcome,
            answers: answers
                .iter()
                .map(|answer| portable.term(&portable.call_of(test, answer)))
                .collect(),
            error,
            output: test.output.clone(),
            trace: Trace::of(&test.observation, program),
            well_typed: test.well_typed,
            blocked_by: if let suite::Outcome::Blocked(name) = &test.outcome {
                name.clone()
            } else {
                String::new()
            },
            row: readable.map(|notation| wording::row(test, notation)).unwrap_or_default(),
        }
    }

    /// Whether plunit is to run it.
    pub fn runs(&self) -> bool {
        !matches!(self.outcome, Outcome::Limit | Outcome::Blocked)
    }
}

impl Record {
    pub fn of_suite(program: &Program, suite: &Suite, audience: Audience) -> Record {
        let mut record = Record::new(Command::Gen, program, &suite.coverage(program));
        let (portable, readable) = (Notation::portable(program), Notation::of(program));
        let readable = Some(&readable).filter(|_| audience == Audience::People);
        for entry in &suite.entries {
            let tests = entry
                .tests
                .iter()
                .map(|test| Test::of(test, program, &portable, readable))
                .collect();
            record.entries.push(Entry {
                tests,
                spilled: entry.spilled,
                ..Entry::new(program, &entry.signature, &entry.summary)
            });
            record.missing_files.extend(entry.summary.missing_files.iter().cloned());
            record.unsupported.extend(entry.summary.unsupported.iter().cloned());
        }
        record.entries.sort_by_key(|entry| entry.clause);
        let all = Observation {
            branches: Vec::from_iter(suite.passed.clone()),
            ..Observation::default()
        };
        record.explain(&suite.gaps, &Coverage::of(program, [&all]));
        record.add_mutants(program, &suite.mutants);
        record.dropped = suite.dropped.iter().map(|test| portable.goal(test)).collect();
        Record { verified: suite.verified && record.test_count() > 0, shard: suite.shard, ..record }
    }
}
