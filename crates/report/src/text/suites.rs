//! Generated tests, and the results of existing ones.

use std::fmt::Write;

use concolog_explore::StopReason;
use concolog_record::wording::{counted, printable, shortened};
use concolog_record::{Entry, Record, Verdict};

use super::Detail;

/// Goals up to this wide have their results lined up.
const MAX_GOAL_WIDTH: usize = 44;
const MAX_RESULT_WIDTH: usize = 200;

pub(super) fn entry(entry: &Entry) -> String {
    let origin = if entry.inferred { " (inferred; correct it with --entry)" } else { "" };
    let mut page = format!(
        "{}{origin}: {}, {}\n",
        entry.signature,
        counted(entry.test_count(), "test"),
        ending(entry)
    );
    for loss in &entry.precision_lost {
        let place = loss
            .file
            .as_ref()
            .zip(loss.line)
            .map(|(file, line)| format!(" at {}:{line}", printable(file)));
        let _ =
            writeln!(page, "  precision lost in {}{}", loss.predicate, place.unwrap_or_default());
    }
    page
}

/// A line for each test.
pub fn tests(entry: &Entry, detail: Detail) -> String {
    let widths = entry.tests.iter().map(|test| test.row.0.chars().count());
    let (width, mut page) =
        (widths.filter(|&width| width <= MAX_GOAL_WIDTH).max().unwrap_or(0), String::new());
    for test in &entry.tests {
        let _ =
            writeln!(page, "  {:width$}  {}", test.row.0, shortened(&test.row.1, MAX_RESULT_WIDTH));
        if detail == Detail::Traces {
            let set = |labels: &Vec<u32>| {
                format!(
                    "{{{}}}",
                    Vec::from_iter(labels.iter().map(|it| format!("l{it}"))).join(", ")
                )
            };
            let shown = if test.runs() { usize::MAX } else { 20 };
            let mut sets: Vec<String> = test.trace.calls.iter().take(shown).map(set).collect();
            sets.extend(
                (test.trace.truncated || sets.len() < test.trace.calls.len())
                    .then(|| "...".to_owned()),
            );
            let _ = writeln!(page, "      trace ({})", sets.join(", "));
        }
    }
    page
}

pub(super) fn ending(entry: &Entry) -> &'static str {
    match entry.stopped_by {
        StopReason::Exhausted if entry.complete && entry.pruned_by_depth => {
            "every path within the depth explored"
        }
        StopReason::Exhausted if entry.complete => "every path explored",
        StopReason::Exhausted => "some paths may be left",
        reason => stop_reason(reason),
    }
}

pub fn stop_reason(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Exhausted => "nothing was left to try",
        StopReason::Alternatives => "some sets of clauses not tried (--max-alternatives)",
        StopReason::Unknown => "the solver left some paths open",
        StopReason::Steps => "some runs cut short (--max-steps, --max-branches)",
        StopReason::Depth => "deeper goals not tried (--depth)",
        StopReason::Stalled => "stopped when it found nothing new",
        StopReason::Budget => "stopped when its share of the work was spent",
        StopReason::Time => "out of time (--timeout)",
    }
}

pub(super) fn results(record: &Record) -> String {
    let [passed, failed, skipped] =
        [Verdict::Passed, Verdict::Failed, Verdict::Skipped].map(|it| record.count(it));
    let mut page = format!("Tests: {passed} passed, {failed} failed, {skipped} skipped\n");
    for test in record.suite_tests.iter().filter(|test| !test.is_blocked) {
        if let Some(reason) = &test.reason {
            let _ = writeln!(
                page,
                "  {}",
                printable(&format!("{}:{}: {}: {reason}", test.file, test.line, test.name))
            );
        }
    }
    page
}
