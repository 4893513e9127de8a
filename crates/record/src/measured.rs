//! The record of a run of existing suites.

use concolog_engine::{self as engine, Stop, TestResult};
use concolog_explore::Tally;
use concolog_program::{Label, Program};
use concolog_suite::{self as suite, Measurement, MissedChoice};
use serde::Serialize;

use crate::notation::term_text;
use crate::tests::Trace;
use crate::wording::shortened;
use crate::{Command, Place, Record};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Debug, Serialize)]
pub struct SuiteTest {
    pub unit: String,
    pub name: String,
    pub file: String,
    pub line: usize,
    pub outcome: Verdict,
    pub reason: Option<String>,
    /// Its own options say that it is not to run.
    #[serde(skip)]
    pub is_blocked: bool,
    #[serde(skip)]
    pub trace: Trace,
}

/// The sets of matching clauses that calls are known to have.
#[derive(Clone, Debug)]
pub struct Choices {
    pub tally: Tally,
    pub missed: Vec<Missed>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Missed {
    #[serde(flatten)]
    pub place: Place,
    pub description: String,
}

/// Why a test did not pass.
pub fn reason(verdict: &engine::Verdict) -> Option<String> {
    match verdict {
        engine::Verdict::Passed => None,
        engine::Verdict::Failed(reason) | engine::Verdict::Skipped(reason) => Some(reason.clone()),
        engine::Verdict::Rejected(reason) => Some(format!("it cannot be run: {reason}")),
        engine::Verdict::Stopped(stop) => Some(stop.to_string()),
    }
}

impl SuiteTest {
    fn of(result: &TestResult, program: &Program) -> SuiteTest {
        SuiteTest {
            unit: result.unit.to_string(),
            name: result
                .name
                .as_atom()
                .map_or_else(|| term_text(&result.name, &program.operators), ToString::to_string),
            file: result.path.to_string_lossy().into_owned(),
            line: result.line,
            outcome: match &result.verdict {
                engine::Verdict::Passed => Verdict::Passed,
                verdict if verdict.is_failure() => Verdict::Failed,
                _ => Verdict::Skipped,
            },
            reason: reason(&result.verdict),
            is_blocked: matches!(result.verdict, engine::Verdict::Skipped(_)),
            trace: Trace::of(&result.observation, program),
        }
    }
}

impl Missed {
    fn of(choice: &MissedChoice, program: &Program) -> Missed {
        let head = |label: Label| Place::new(program, label, program.clause(label).head_span());
        let lines: Vec<String> =
            choice.matched.iter().map(|&label| head(label).line.to_string()).collect();
        let clauses = match &lines[..] {
            [] => "no clause".to_owned(),
            [only] => format!("only the clause at line {only}"),
            several => format!("the clauses at lines {}", shortened(&several.join(", "), 60)),
        };
        let site = choice.site.map(|site| &program.sites[site as usize]);
        let place = site
            .map(|it| Place::new(program, it.clause, program.clause(it.clause).span_of(&it.goal)));
        let description = format!(
            "a call of {} that matches {clauses}",
            program.clause(choice.predicate).predicate
        );
        Missed { place: place.unwrap_or_else(|| head(choice.predicate)), description }
    }
}

impl Record {
    pub fn of_measurement(
        command: Command,
        program: &Program,
        measurement: &Measurement,
        choices: Option<&suite::Choices>,
    ) -> Record {
        let mut record = Record::new(command, program, &measurement.coverage);
        for result in &measurement.results {
            record.suite_tests.push(SuiteTest::of(result, program));
            if let engine::Verdict::Stopped(Stop::Unsupported(name)) = &result.verdict {
                record.unsupported.insert(name.clone());
            }
        }
        let missed = |it: &suite::Choices| {
            it.missed.iter().map(|choice| Missed::of(choice, program)).collect()
        };
        Record {
            choices: choices.map(|it| Choices { tally: it.tally, missed: missed(it) }),
            ..record
        }
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        self.suite_tests.iter().filter(|test| test.outcome == verdict).count()
    }
}
