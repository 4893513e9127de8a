//! The report for people.

mod coverage;
mod findings;
mod suites;

use std::fmt::Write;

use concolog_record::wording::{counted, printable};
use concolog_record::{Command, Entry, MARKER, Record};
use rustc_hash::FxHashMap;

pub use coverage::coverage;
pub(crate) use coverage::{obstacle, reason};
pub(crate) use findings::verdict;
pub use suites::{stop_reason, tests};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    Tests,
    Traces,
    /// Findings then start with the line that lets a later run overwrite them.
    InFile,
}

pub fn heading(record: &Record) -> String {
    format!("{}, {MARKER}\n\n", counted(record.test_count(), "test"))
}

pub(crate) fn text(record: &Record, detail: Detail) -> String {
    match record.command {
        Command::Gen => {
            let entries = entries(record)
                .map(|(file, it)| file + &suites::entry(it) + &tests(it, detail) + "\n");
            heading(record) + &entries.collect::<String>() + &totals(record)
        }
        Command::Check | Command::Diff => {
            let heading = (detail == Detail::InFile).then(|| format!("Findings {MARKER}\n\n"));
            heading.unwrap_or_default() + &findings::findings(record) + &summary(record)
        }
        Command::Cover | Command::Mutate => format!("A report {MARKER}\n\n{}", summary(record)),
    }
}

/// How far the work got, for when its results have gone to a file.
pub fn summary(record: &Record) -> String {
    match record.command {
        Command::Gen => {
            entries(record).map(|(file, it)| file + &suites::entry(it)).collect::<String>()
                + &totals(record)
        }
        Command::Check | Command::Diff => findings::summary(record),
        Command::Cover | Command::Mutate => suites::results(record) + &totals(record),
    }
}

/// Each entry, after its file if another file has a predicate of that name.
fn entries(record: &Record) -> impl Iterator<Item = (String, &Entry)> {
    let file = |entry| record.place_of(entry).map(|place| &place.file);
    // No file stands for several.
    let mut homes: FxHashMap<&str, Option<&String>> = FxHashMap::default();
    for entry in &record.entries {
        homes.entry(&entry.predicate).or_insert(file(entry)).take_if(|it| Some(*it) != file(entry));
    }
    record.entries.iter().map(move |entry| {
        let file = file(entry).filter(|_| homes[&*entry.predicate].is_none());
        (file.map(|file| printable(file) + ": ").unwrap_or_default(), entry)
    })
}

fn totals(record: &Record) -> String {
    let mut page = coverage(record) + &coverage::choices(record) + &coverage::mutants(record);
    write_unsupported(&mut page, record);
    page + if record.verified { "Verified in SWI-Prolog\n" } else { "" }
}

fn write_unsupported(page: &mut String, record: &Record) {
    for it in &record.left_out {
        let _ = writeln!(page, "{}", printable(&format!("Left out: {} ({})", it.file, it.reason)));
    }
    for name in &record.missing_files {
        let _ = writeln!(page, "The data file {name:?} is not in the project");
    }
    if record.timed_out {
        *page += "The time limit cut the work short, so another run may differ (--timeout)\n";
    }
    if !record.unsupported.is_empty() {
        let _ = writeln!(
            page,
            "Unsupported: {}",
            Vec::from_iter(record.unsupported.clone()).join(", ")
        );
    }
}
