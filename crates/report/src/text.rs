//! The report for people.

use std::fmt::Write;
use std::path::Path;

use concolog_explore::{StopReason, Summary};
use concolog_program::{BranchKind, Program};
use concolog_suite::{Coverage, EntryTests, Gap, Outcome, Tally, Test, Uncovered};
use concolog_syntax::{WriteOptions, write_term};
use concolog_term::Term;

use crate::notation::{Notation, answer_text, name_all, quote_codes};
use crate::{MARKER, Report};

/// Goals up to this wide have their results lined up.
const MAX_GOAL_WIDTH: usize = 44;
const MAX_RESULT_WIDTH: usize = 200;
const MAX_UNCOVERED_LINES: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// For when the tests themselves have gone to a file.
    Summary,
    Tests,
    Traces,
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn heading(report: &Report) -> String {
    format!(
        "{}, {MARKER}\n\n",
        counted(report.suite.entries.iter().map(EntryTests::count).sum(), "test")
    )
}

/// Only the lines of the tests.
pub fn text_of_tests(report: &Report, detail: Detail) -> String {
    let mut page = String::new();
    report
        .suite
        .entries
        .iter()
        .for_each(|entry| write_tests(&mut page, entry, report.program, detail));
    page
}

pub fn text(report: &Report, detail: Detail) -> String {
    let mut page = if detail > Detail::Summary { heading(report) } else { String::new() };
    for entry in &report.suite.entries {
        write_entry(&mut page, entry, report.program, detail);
    }
    let gap = match Gap::after(&report.suite.summary()) {
        Gap::Unreachable => "unreachable from these entries",
        Gap::TooDeep => "needs a greater depth, or is unreachable",
        Gap::OutOfTime => "out of time",
        Gap::PrecisionLost => "precision lost",
        Gap::Unsupported => "may need what is unsupported",
        Gap::NotFound => "no input found",
    };
    write_coverage(&mut page, report.program, &report.coverage, Some(gap));
    if let Some(Tally { hit, total }) = report.suite.mutants.as_ref().map(|score| score.killed) {
        let _ = writeln!(page, "Mutants: {hit} of {total} killed");
    }
    write_unsupported(&mut page, &report.unsupported());
    if report.suite.verified {
        page.push_str("Verified in SWI-Prolog\n");
    }
    page
}

fn write_entry(page: &mut String, entry: &EntryTests, program: &Program, detail: Detail) {
    let origin = if entry.signature.inferred { " (inferred; correct it with --entry)" } else { "" };
    let _ = writeln!(
        page,
        "{}{origin}: {}, {}",
        entry.signature,
        counted(entry.count(), "test"),
        verdict(&entry.summary)
    );
    for loss in &entry.summary.losses {
        let place = loss
            .site
            .map(|site| program.place_of_site(site))
            .map(|(file, line)| format!(" at {}:{line}", path_text(file)));
        let _ =
            writeln!(page, "  precision lost in {}{}", loss.predicate, place.unwrap_or_default());
    }
    if detail > Detail::Summary {
        write_tests(page, entry, program, detail);
        page.push('\n');
    }
}

fn write_tests(page: &mut String, entry: &EntryTests, program: &Program, detail: Detail) {
    let notation = Notation::of(program);
    let rows: Vec<(String, String)> = entry.tests.iter().map(|test| row(test, &notation)).collect();
    let width = rows
        .iter()
        .map(|(goal, _)| goal.chars().count())
        .filter(|&width| width <= MAX_GOAL_WIDTH)
        .max()
        .unwrap_or(0);
    for (test, (goal, result)) in entry.tests.iter().zip(rows) {
        let _ = writeln!(page, "  {goal:width$}  {}", shortened(&result, MAX_RESULT_WIDTH));
        if detail == Detail::Traces {
            let set = |labels: &Vec<concolog_program::Label>| {
                format!(
                    "{{{}}}",
                    labels
                        .iter()
                        .map(|label| format!("l{}", label.0))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            };
            let shown = if test.runs() { usize::MAX } else { 20 };
            let mut sets: Vec<String> =
                test.observation.trace.iter().take(shown).map(set).collect();
            sets.extend(
                (test.observation.trace_truncated || sets.len() < test.observation.trace.len())
                    .then(|| "...".to_owned()),
            );
            let _ = writeln!(page, "      trace ({})", sets.join(", "));
        }
    }
}

pub(crate) fn verdict(summary: &Summary) -> &'static str {
    match summary.stopped_by {
        StopReason::Exhausted if summary.is_complete() && summary.pruned_by_depth => {
            "every path within the depth explored"
        }
        StopReason::Exhausted if summary.is_complete() => "every path explored",
        StopReason::Exhausted => "some paths may be left",
        StopReason::Alternatives => "some sets of clauses not tried (--max-alternatives)",
        StopReason::Unknown => "the solver left some paths open",
        StopReason::Steps => "some runs cut short (--max-steps, --max-branches)",
        StopReason::Depth => "deeper goals not tried (--depth)",
        StopReason::Stalled => "stopped when it found nothing new",
        StopReason::Time => "out of time (--timeout)",
    }
}

pub(crate) fn row(test: &Test, notation: &Notation) -> (String, String) {
    let goal = &test.goal.term;
    let names = name_all(goal, &test.variable_names, true);
    let mut options = WriteOptions { variable_names: names.clone(), ..WriteOptions::listing() };
    let call = quote_codes(&notation.call_of(test, goal), test, &mut options.variable_names);
    let mut result = match &test.outcome {
        _ if test.is_open => "succeeds or fails".to_owned(),
        Outcome::Success(answers) if answers.asserted => {
            let texts =
                answers.instances.iter().zip(&answers.residuals).map(|(answer, residuals)| {
                    answer_text(goal, &names, answer, (&[], residuals), &notation.operators)
                });
            let more =
                (!answers.exhaustive && answers.instances.len() > 1).then(|| "...".to_owned());
            texts.chain(more).collect::<Vec<_>>().join(" ; ")
        }
        Outcome::Success(_) => "succeeds".to_owned(),
        Outcome::Failure => "false".to_owned(),
        Outcome::Error(ball) => match ball.as_callable() {
            Some(("error", [formal, _])) => format!("raises {}", notation.term(formal)),
            _ => format!("throws {}", notation.term(ball)),
        },
        Outcome::Limit(stop) => format!("stopped: {stop}"),
        Outcome::Blocked(predicate) => format!("not run: it calls {predicate}"),
    };
    if !test.output.is_empty() {
        let _ = write!(result, ", prints {}", notation.term(&Term::string(test.output.as_str())));
    }
    (write_term(&call, &notation.operators, &options), result)
}

/// Writes the characters that `is_unfit` picks as they would stand in a quoted atom.
pub(crate) fn escaped(text: &str, is_unfit: impl Fn(char) -> bool) -> String {
    let mut result = String::new();
    for character in text.chars() {
        match character {
            fit if !is_unfit(fit) => result.push(fit),
            '\n' => result.push_str("\\n"),
            unfit => _ = write!(result, "\\x{:X}\\", u32::from(unfit)),
        }
    }
    result
}

/// Text that keeps to its line, and does nothing to a terminal.
pub(crate) fn printable(text: &str) -> String {
    escaped(text, char::is_control)
}

pub(crate) fn path_text(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

pub(crate) fn shortened(text: &str, width: usize) -> String {
    text.char_indices()
        .nth(width)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

pub(crate) fn write_coverage(
    page: &mut String,
    program: &Program,
    coverage: &Coverage,
    reason: Option<&str>,
) {
    let (clauses, branches) = (coverage.clauses, coverage.branches);
    let _ = writeln!(
        page,
        "Coverage: {} of {} clauses, {} of {} branches",
        clauses.hit, clauses.total, branches.hit, branches.total
    );
    if !coverage.uncovered.is_empty() {
        let _ = writeln!(
            page,
            "Not covered{}:",
            reason.map(|reason| format!(" ({reason})")).unwrap_or_default()
        );
    }
    // Expansion can make many clauses from one term.
    let is_same = |left: &Uncovered, right: &Uncovered| {
        (left.file, left.span, left.kind) == (right.file, right.span, right.kind)
    };
    let groups: Vec<&[Uncovered]> = coverage.uncovered.chunk_by(is_same).collect();
    for group in groups.iter().take(MAX_UNCOVERED_LINES) {
        let uncovered = &group[0];
        let file = program.file(uncovered.file);
        let source = file.excerpt(uncovered.span);
        let what = match uncovered.kind {
            BranchKind::Entered if group.len() > 1 => {
                format!("{} clauses from {source}", group.len())
            }
            BranchKind::Entered => format!("the clause {source}"),
            BranchKind::Succeeds => format!("{source} never succeeds"),
            BranchKind::Fails => format!("{source} never fails"),
            BranchKind::Taken => format!("the alternative {source}"),
        };
        let _ = writeln!(
            page,
            "  {}:{}: {what}",
            path_text(&file.path),
            file.lines.line(uncovered.span.start)
        );
    }
    if groups.len() > MAX_UNCOVERED_LINES {
        let _ = writeln!(
            page,
            "  and {} more, which --format json lists",
            groups.len() - MAX_UNCOVERED_LINES
        );
    }
}

pub(crate) fn write_unsupported(page: &mut String, names: &[String]) {
    if !names.is_empty() {
        let _ = writeln!(page, "Unsupported: {}", names.join(", "));
    }
}
