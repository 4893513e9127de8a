//! Findings, in the manner of a compiler.

use std::collections::BTreeMap;
use std::fmt::Write;

use annotate_snippets::{Level, Renderer};
use concolog_record::wording::{MAX_WIDTH, counted, printable, shortened};
use concolog_record::{Command, Entry, Finding, Record};

use super::{entries, suites, write_unsupported};
use crate::{line_around, marked_line};

/// The most notes of one file that are shown unasked.
const MAX_NOTES: usize = 5;

fn shown_notes(record: &Record) -> impl Iterator<Item = &Finding> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let is_whole = record.all_notes || record.command == Command::Diff;
    record.notes.iter().filter(move |note| {
        let program = if record.has_several_programs { &note.place.file } else { "" };
        let count = counts.entry(program).or_default();
        *count += 1;
        is_whole || *count <= MAX_NOTES
    })
}

pub(super) fn findings(record: &Record) -> String {
    let mut page = String::new();
    if let Some((goal, result)) = &record.typed_goal {
        let _ = writeln!(page, "?- {goal}\n{result}\n");
    }
    for finding in &record.findings {
        let (file, place) = (record.file(&finding.place), &finding.place);
        let (line, marked) = line_around(&file.text, place.source.1.range());
        let snippet =
            marked_line(&file.text[line], place.line, marked).path(printable(&place.file));
        let report = Level::ERROR
            .primary_title(shortened(&finding.message, MAX_WIDTH))
            .id(finding.kind.name())
            .element(snippet)
            .elements(
                finding
                    .details
                    .iter()
                    .map(|(label, text)| Level::NOTE.with_name(*label).message(text)),
            );
        let _ = writeln!(page, "{}\n", Renderer::plain().render(&[report]));
    }
    for note in shown_notes(record) {
        let (kind, file) = (note.kind.name(), printable(&note.place.file));
        let _ = writeln!(page, "note[{kind}]: {file}:{}: {}", note.place.line, note.message);
        for (label, text) in
            note.details.iter().filter(|(label, _)| ["goal", "help"].contains(label))
        {
            let _ = writeln!(page, "  {label}: {}", shortened(text, MAX_WIDTH));
        }
        let _ = writeln!(page, "  not a finding: {}\n", note.explanation);
    }
    page
}

/// How far each entry was searched, and how much was found.
pub(super) fn summary(record: &Record) -> String {
    let mut page = String::new();
    for (file, entry) in entries(record) {
        let origin = if entry.inferred { " (inferred)" } else { "" };
        let _ =
            writeln!(page, "{file}{}{origin}: {}", entry.signature, verdict(entry, record.command));
    }
    write_unsupported(&mut page, record);
    let noun = if record.command == Command::Diff { "difference" } else { "finding" };
    page += &match record.findings.len() {
        0 if record.left_out.is_empty() => format!("No {noun}s"),
        0 => format!("No {noun}s in the other files"),
        count => {
            counted(count, noun) + if record.verified { ", confirmed in SWI-Prolog" } else { "" }
        }
    };
    if !record.notes.is_empty() {
        let _ = write!(page, "; {}", counted(record.notes.len(), "note"));
        let shown = shown_notes(record).count();
        if shown < record.notes.len() {
            let _ = write!(page, ", of which {shown} are shown (--all-notes)");
        }
    }
    if record.silenced > 0 {
        let _ = write!(page, "; {} allowed by a comment", record.silenced);
    }
    page + "\n"
}

pub(crate) fn verdict(entry: &Entry, command: Command) -> String {
    let goals = counted(entry.runs, "goal");
    let extent =
        entry.depth.map_or("for every input".to_owned(), |depth| format!("up to depth {depth}"));
    match (entry.complete, command) {
        (_, Command::Diff) if !entry.clean => "differs".to_owned(),
        (true, Command::Diff) => format!("no difference {extent}"),
        (false, Command::Diff) => format!("the same on {goals}, but the search is not complete"),
        _ if entry.is_property && !entry.clean => format!("{goals}, of which some did not succeed"),
        (true, _) if entry.is_property => format!("holds {extent}"),
        (false, _) if entry.is_property => {
            format!("held on {goals}, but the search is not complete")
        }
        (true, _) => format!("{goals}, complete {extent}"),
        (false, _) => format!("{goals}, {}", suites::ending(entry)),
    }
}
