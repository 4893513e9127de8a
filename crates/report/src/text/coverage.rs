//! What is covered and killed, and what is not.

use std::collections::BTreeMap;
use std::fmt::Write;

use concolog_explore::{Approach, Gap, Tally};
use concolog_record::wording::{counted, printable};
use concolog_record::{BranchKind, Choices, Clause, Command, Place, Record};
use concolog_suite::Fate;

const MAX_UNCOVERED_LINES: usize = 25;
const MAX_MISSED_CHOICES: usize = 10;

/// A line for each, as far as there is room.
fn list(page: &mut String, items: &[(&Place, String)], most: usize) {
    for (place, what) in items.iter().take(most) {
        let _ = writeln!(page, "  {}:{}: {what}", printable(&place.file), place.line);
    }
    if items.len() > most {
        let _ = writeln!(page, "  and {} more, which --format json lists", items.len() - most);
    }
}

/// Why the search has left something uncovered.
pub(crate) fn reason(gap: Gap) -> &'static str {
    match gap {
        Gap::NoEntry => "no entry that was searched calls it by name",
        Gap::Unreachable => "unreachable from these entries",
        Gap::TooDeep => "needs a greater depth, or is unreachable",
        Gap::Imported => "in a module that is only imported",
        Gap::NotFound => "no input found",
        Gap::PrecisionLost => "no input found, by a search that lost precision",
        Gap::Unsupported => "no input found, by a search that met something unsupported",
        Gap::OutOfTime => "no input found in time",
        Gap::NotKept => "a goal gets there, but was not kept as a test that runs",
    }
}

/// What the runs show of a clause that none of them enters.
pub(crate) fn obstacle(clause: &Clause) -> &'static str {
    match clause.approach {
        Approach::NotCalled => "its predicate is never called",
        Approach::NotMatched => "no call matches its head",
        Approach::Matched => "calls match its head, but none gets to its body",
    }
}

pub fn coverage(record: &Record) -> String {
    let (entered, completed, branches) =
        (record.entered(), record.completed().covered, record.branches());
    let mut page = format!(
        "Coverage: {} of {} clauses entered, {completed} completed, {} of {} branches\n",
        entered.covered, entered.total, branches.covered, branches.total
    );
    let mut by_reason: BTreeMap<Option<Gap>, Vec<(&Place, String)>> = BTreeMap::new();
    // Expansion can make many clauses from one term.
    for group in record
        .uncovered()
        .chunk_by(|(.., one), (.., other)| (&one.place, one.kind) == (&other.place, other.kind))
    {
        let (_, clause, branch) = group[0];
        let source = record.excerpt(&branch.place);
        let what = match branch.kind {
            Some(BranchKind::Success) => format!("{source} never succeeds"),
            Some(BranchKind::Failure) => format!("{source} never fails"),
            Some(BranchKind::Alternative) => format!("the alternative {source}"),
            _ if group.len() > 1 => format!("{} clauses from {source}", group.len()),
            // The goal that gets there has met no obstacle.
            _ if branch.gap == Some(Gap::NotKept) => format!("the clause {source}"),
            _ => format!("the clause {source}: {}", obstacle(clause)),
        };
        by_reason.entry(branch.gap).or_default().push((&branch.place, what));
    }
    for clause in record.clauses.iter().filter(|it| it.runs > Some(0) && !it.completed) {
        let what =
            format!("the clause {} is entered, but not completed", record.excerpt(&clause.place));
        by_reason.entry(clause.gap).or_default().push((&clause.place, what));
    }
    let most = MAX_UNCOVERED_LINES / by_reason.len().max(1);
    for (gap, mut items) in by_reason {
        let _ = writeln!(
            page,
            "Not covered{}:",
            gap.map(|gap| format!(" ({})", reason(gap))).unwrap_or_default()
        );
        items.sort_by_key(|(place, _)| (place.source.0, place.source.1.start));
        list(&mut page, &items, most);
    }
    page
}

pub(super) fn choices(record: &Record) -> String {
    let Some(Choices { tally, missed }) = &record.choices else { return String::new() };
    let mut page =
        format!("Choices: {} of {} known sets of matching clauses\n", tally.covered, tally.total);
    list(
        &mut page,
        &Vec::from_iter(missed.iter().map(|it| (&it.place, it.description.clone()))),
        MAX_MISSED_CHOICES,
    );
    page
}

pub(super) fn mutants(record: &Record) -> String {
    let Some(Tally { covered, total }) = record.killed() else { return String::new() };
    let is_listed = record.command == Command::Mutate && covered < total;
    let mut page = format!(
        "Mutants: {covered} of {total} killed{}\n",
        if is_listed { ". These survive:" } else { "" }
    );
    let survivors = record.mutants(Fate::Survived).filter(|_| is_listed);
    list(
        &mut page,
        &Vec::from_iter(survivors.map(|it| (&it.place, it.description.clone()))),
        usize::MAX,
    );
    for (fate, what) in [
        (Fate::Unentered, "left out, in code that no passing test enters"),
        (
            Fate::Equivalent,
            "proved to do the same as the program, in the modes and types of its entries",
        ),
        (Fate::Allowed, "allowed by a comment"),
        (
            Fate::Untried,
            if record.timed_out {
                "not tried (--timeout)"
            } else {
                "not tried, for the work that takes"
            },
        ),
    ] {
        if let count @ 1.. = record.mutants(fate).count() {
            let _ = writeln!(page, "{} {what}", counted(count, "mutant"));
        }
    }
    page
}
