//! The reports of `cover` and `mutate`.

use std::collections::BTreeSet;
use std::fmt::Write;

use concolog_engine::{Stop, TestResult, Verdict};
use concolog_program::{Label, Program};
use concolog_suite::{Choices, Measurement, MissedChoice, MutationScore};
use concolog_syntax::Span;
use serde_json::json;

use crate::json::{Document, mutation_record};
use crate::text::{counted, path_text, printable, write_coverage, write_unsupported};
use crate::{MARKER, term_text};

const MAX_MISSED_CHOICES: usize = 10;

/// What is known of an existing suite.
pub struct Measured<'m> {
    pub program: &'m Program,
    pub measurement: &'m Measurement,
    pub choices: Option<&'m Choices>,
    pub mutation: Option<&'m MutationScore>,
}

/// Why a test did not pass.
pub(crate) fn reason(verdict: &Verdict) -> Option<String> {
    match verdict {
        Verdict::Passed => None,
        Verdict::Failed(reason) | Verdict::Skipped(reason) => Some(reason.clone()),
        Verdict::Rejected(reason) => Some(format!("it cannot be run: {reason}")),
        Verdict::Stopped(stop) => Some(stop.to_string()),
    }
}

impl Measured<'_> {
    fn unsupported(&self) -> Vec<String> {
        let stops = self.measurement.results.iter().filter_map(|result| match &result.verdict {
            Verdict::Stopped(Stop::Unsupported(name)) => Some(name),
            _ => None,
        });
        stops
            .chain(&self.program.unsupported)
            .cloned()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn place(&self, clause: Label, span: Span) -> (String, usize) {
        let file = self.program.file(self.program.clause(clause).file);
        (file.path.to_string_lossy().into_owned(), file.lines.line(span.start))
    }

    pub(crate) fn name(&self, result: &TestResult) -> String {
        result
            .name
            .as_atom()
            .map_or_else(|| term_text(&result.name, &self.program.operators), ToString::to_string)
    }

    /// Where the call is, and what it should match.
    fn describe(&self, choice: &MissedChoice) -> ((String, usize), String) {
        let first = self.program.clause(choice.predicate);
        let line = |label: &Label| {
            self.place(*label, self.program.clause(*label).head_span()).1.to_string()
        };
        let clauses = match &choice.matched[..] {
            [] => "no clause".to_owned(),
            [only] => format!("only the clause at line {}", line(only)),
            several => format!(
                "the clauses at lines {}",
                crate::text::shortened(
                    &several.iter().map(line).collect::<Vec<_>>().join(", "),
                    60
                )
            ),
        };
        let site = choice.site.map(|site| &self.program.sites[site as usize]);
        let place = site.map(|site| {
            self.place(site.clause, self.program.clause(site.clause).span_of(&site.goal))
        });
        (
            place.unwrap_or_else(|| self.place(first.label, first.head_span())),
            format!("a call of {} that matches {clauses}", first.predicate),
        )
    }

    pub fn text(&self) -> String {
        let measurement = self.measurement;
        let (passed, failed, skipped) =
            (measurement.passed(), measurement.failed(), measurement.skipped());
        let mut page = format!(
            "A report {MARKER}\n\nTests: {passed} passed, {failed} failed, {skipped} skipped\n"
        );
        for result in measurement
            .results
            .iter()
            .filter(|result| !matches!(result.verdict, Verdict::Skipped(_)))
        {
            if let Some(reason) = reason(&result.verdict) {
                let _ = writeln!(
                    page,
                    "  {}:{}: {}: {}",
                    path_text(&result.path),
                    result.line,
                    printable(&self.name(result)),
                    printable(&reason)
                );
            }
        }
        write_coverage(&mut page, self.program, &measurement.coverage, None);
        if let Some(Choices { tally, missed }) = self.choices {
            let _ = writeln!(
                page,
                "Choices: {} of {} known sets of matching clauses",
                tally.hit, tally.total
            );
            for ((file, line), what) in
                missed.iter().take(MAX_MISSED_CHOICES).map(|choice| self.describe(choice))
            {
                let _ = writeln!(page, "  {}:{line}: {what}", printable(&file));
            }
            if missed.len() > MAX_MISSED_CHOICES {
                let _ = writeln!(
                    page,
                    "  and {} more, which --format json lists",
                    missed.len() - MAX_MISSED_CHOICES
                );
            }
        }
        if let Some(score) = self.mutation {
            self.write_mutation(&mut page, score);
        }
        write_unsupported(&mut page, &self.unsupported());
        page
    }

    fn write_mutation(&self, page: &mut String, score: &MutationScore) {
        let _ = writeln!(
            page,
            "Mutants: {} of {} killed{}",
            score.killed.hit,
            score.killed.total,
            if score.survivors.is_empty() { "" } else { ". These survive:" }
        );
        for mutant in &score.survivors {
            let (file, line) = self.place(mutant.clause, mutant.span);
            let _ = writeln!(page, "  {}:{line}: {}", printable(&file), mutant.description);
        }
        if score.untried > 0 {
            let _ = writeln!(page, "{} not tried (--timeout)", counted(score.untried, "mutant"));
        }
    }

    pub fn json(&self) -> String {
        let measurement = self.measurement;
        let tests = measurement.results.iter().map(|result| {
            let outcome = match &result.verdict {
                Verdict::Passed => "passed",
                verdict if verdict.is_failure() => "failed",
                _ => "skipped",
            };
            json!({"unit": result.unit.as_str(), "name": self.name(result), "file": result.path.to_string_lossy(), "line": result.line, "outcome": outcome, "reason": reason(&result.verdict)})
        });
        let mut extra =
            self.mutation.map_or(json!({}), |score| mutation_record(self.program, score));
        extra["suite"] = json!({"passed": measurement.passed(), "failed": measurement.failed(), "skipped": measurement.skipped()});
        extra["suite_tests"] = tests.collect();
        let mut document =
            Document::new(self.program, &measurement.coverage, self.unsupported(), extra);
        if let Some(Choices { tally, missed }) = self.choices {
            let missed = missed.iter().map(|choice| self.describe(choice)).map(
                |((file, line), what)| json!({"file": file, "line": line, "description": what}),
            );
            document.coverage["choices"] = json!({"covered": tally.hit, "total": tally.total});
            document.coverage["missed_choices"] = missed.collect();
        }
        document.text()
    }
}
