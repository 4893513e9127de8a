//! What the page's script is given. `data.js` declares the same types.

use concolog_explore::{self as explore, Tally};
use concolog_record::wording::printable;
use concolog_record::{self as record, BranchKind, LeftOut, Place, Record, notation};
use concolog_suite::Fate;
use concolog_syntax::Span;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::digest::{self, Case, Remark, Status, Topic};
use crate::text::{obstacle, reason, summary};

/// The page has only this many calls of a trace, so that long runs do not make it large.
const MAX_TRACE: usize = 200;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ProgramData<'d> {
    name: String,
    old_version: Option<String>,
    command: &'static str,
    summary: String,
    figures: Vec<Figure>,
    files: Vec<File<'d>>,
    left_out: Vec<LeftOut>,
    /// The page refers to a clause by its position here, which is one less than its label.
    clauses: Vec<Clause<'d>>,
    /// The sets of matching clauses that the traces are made of.
    sets: Vec<Vec<u32>>,
    tests: Vec<Test<'d>>,
    remarks: Vec<RemarkData<'d>>,
}

#[derive(Serialize)]
struct Figure {
    label: &'static str,
    hit: usize,
    total: usize,
}

#[derive(Serialize)]
struct File<'d> {
    path: String,
    text: &'d str,
    branches: Tally,
    /// The killed ones, of those that were tried.
    mutants: Tally,
}

/// The line and column of the start, and those just past the end. Columns count code points from 1.
type Range = [usize; 4];

#[derive(Serialize)]
struct Clause<'d> {
    file: usize,
    range: Range,
    predicate: &'d str,
    /// Its position in its predicate, from 1.
    number: usize,
    head: String,
    /// The runs that entered it. A clause of a dynamic predicate is not counted.
    runs: Option<usize>,
    /// If none did, what kept them out, and why the search found no better.
    reasons: Vec<&'static str>,
    /// The branches that no run took, if some entered it.
    gaps: Vec<Gap>,
}

#[derive(Serialize)]
struct Gap {
    range: Range,
    message: String,
    reason: Option<&'static str>,
}

#[derive(Serialize)]
struct Test<'d> {
    group: &'d str,
    name: String,
    /// With its full stop.
    goal: Option<String>,
    /// The path and the line of the test, or else of its entry.
    place: Option<(String, usize)>,
    status: Status,
    result: String,
    /// Positions in `sets`.
    trace: Vec<usize>,
    /// The run made more calls than `trace` has.
    cut: bool,
    enters: Vec<u32>,
}

#[derive(Serialize)]
struct RemarkData<'d> {
    topic: Topic,
    kind: &'static str,
    clause: usize,
    range: Range,
    message: String,
    details: &'d [(&'static str, String)],
    /// Each call, with the file and the line where it is made.
    chain: Vec<(&'d str, Option<(usize, usize)>)>,
    fingerprint: Option<&'d str>,
}

/// Gives each distinct set of clauses a number.
#[derive(Default)]
struct Sets<'d> {
    numbers: FxHashMap<&'d [u32], usize>,
    members: Vec<Vec<u32>>,
}

impl<'d> Sets<'d> {
    fn number(&mut self, set: &'d [u32]) -> usize {
        *self.numbers.entry(set).or_insert_with(|| {
            self.members.push(set.iter().map(|label| label - 1).collect());
            self.members.len() - 1
        })
    }
}

fn range(record: &Record, place: &Place, span: Span) -> Range {
    let lines = &record.file(place).lines;
    let (start, end) = (lines.line_column(span.start), lines.line_column(span.end));
    [start.0, start.1, end.0, end.1]
}

impl<'d> ProgramData<'d> {
    pub fn of(record: &'d Record) -> ProgramData<'d> {
        let mut sets = Sets::default();
        let tests =
            digest::cases(record).into_iter().filter_map(|case| test(case, record, &mut sets));
        // The source view shows the uncovered clauses by their colour.
        let remarks =
            digest::remarks(record).into_iter().filter(|remark| remark.topic != Topic::Uncovered);
        let left_out =
            |it: &LeftOut| LeftOut { file: printable(&it.file), reason: printable(&it.reason) };
        ProgramData {
            name: digest::name(record),
            command: record.command.name(),
            summary: summary(record),
            figures: figures(record),
            old_version: record.old_version.as_deref().map(printable),
            files: files(record),
            left_out: record.left_out.iter().map(left_out).collect(),
            clauses: clauses(record),
            tests: tests.collect(),
            sets: sets.members,
            remarks: remarks.map(|it| remark(record, it)).collect(),
        }
    }
}

fn figures(record: &Record) -> Vec<Figure> {
    let tallies = [
        ("clauses entered", Some(record.entered())),
        ("clauses completed", Some(record.completed())),
        ("branches taken", Some(record.branches())),
        ("mutants killed", record.killed()),
    ];
    let figure = |(label, tally): (_, Option<Tally>)| {
        tally.map(|it| Figure { label, hit: it.covered, total: it.total })
    };
    tallies.into_iter().filter_map(figure).collect()
}

fn files(record: &Record) -> Vec<File<'_>> {
    let mut hits = vec![(Vec::new(), Vec::new()); record.files.len()];
    for clause in &record.clauses {
        let (taken, killed) = &mut hits[clause.place.source.0];
        taken.extend(clause.branches.iter().map(|branch| branch.runs > 0));
        let tried =
            clause.mutants.iter().filter(|it| matches!(it.fate, Fate::Killed | Fate::Survived));
        killed.extend(tried.map(|mutant| mutant.fate == Fate::Killed));
    }
    let files = record.files.iter().zip(hits).map(|(file, (taken, killed))| File {
        path: printable(&file.path.to_string_lossy()),
        text: if file.suite { "" } else { &file.text },
        branches: taken.into_iter().collect(),
        mutants: killed.into_iter().collect(),
    });
    files.collect()
}

/// What the runs that enter a clause miss of it.
fn gaps(record: &Record, clause: &record::Clause) -> Vec<Gap> {
    let gap = |place: &Place, what: &str, why: Option<explore::Gap>| Gap {
        range: range(record, place, place.source.1),
        message: format!("{} {what}", record.excerpt(place)),
        reason: why.map(reason),
    };
    let missed = clause.branches.iter().filter(|branch| branch.runs == 0).map(|branch| {
        let (what, why) = match branch.kind {
            None => ("matched every call", None),
            Some(BranchKind::Success) => ("never succeeded", branch.gap),
            Some(BranchKind::Failure) => ("never failed", branch.gap),
            Some(BranchKind::Clause | BranchKind::Alternative) => ("was never tried", branch.gap),
        };
        gap(&branch.place, what, why)
    });
    let unfinished =
        (!clause.completed).then(|| gap(&clause.place, "was never completed", clause.gap));
    missed.chain(unfinished).collect()
}

fn reasons(clause: &record::Clause) -> Vec<&'static str> {
    let entry = clause.branches.iter().find(|branch| branch.kind == Some(BranchKind::Clause));
    match entry.and_then(|it| it.gap) {
        Some(gap @ explore::Gap::NotKept) => vec![reason(gap)],
        gap => std::iter::once(obstacle(clause)).chain(gap.map(reason)).collect(),
    }
}

fn clauses(record: &Record) -> Vec<Clause<'_>> {
    let mut counts = FxHashMap::default();
    let clauses = record.clauses.iter().map(|clause| {
        let file = clause.place.source.0;
        Clause {
            file,
            range: range(record, &clause.place, clause.whole),
            predicate: &clause.predicate,
            number: *counts
                .entry((file, &clause.predicate))
                .and_modify(|count| *count += 1)
                .or_insert(1),
            head: record.excerpt(&clause.place),
            runs: clause.runs,
            reasons: if clause.runs == Some(0) { reasons(clause) } else { Vec::new() },
            gaps: if clause.runs > Some(0) { gaps(record, clause) } else { Vec::new() },
        }
    });
    clauses.collect()
}

fn test<'d>(case: Case<'d>, record: &Record, sets: &mut Sets<'d>) -> Option<Test<'d>> {
    let (trace, Case { group, name, goal, status, result, .. }) = (case.trace?, &case);
    let covers = *status != Status::Skipped || !record.suite_tests.is_empty();
    Some(Test {
        group,
        name: name.clone(),
        goal: goal.map(|goal| notation::ended(goal.to_owned()).trim_end().to_owned()),
        place: case.place.map(|(path, line)| (printable(path), line)),
        status: *status,
        result: result.clone(),
        trace: trace.calls.iter().take(MAX_TRACE).map(|set| sets.number(set)).collect(),
        cut: trace.truncated || trace.calls.len() > MAX_TRACE,
        enters: trace.entered.iter().filter(|_| covers).map(|label| label - 1).collect(),
    })
}

fn remark<'d>(
    record: &Record,
    Remark { topic, rule, label, place, message, details, chain, fingerprint, .. }: Remark<'d>,
) -> RemarkData<'d> {
    RemarkData {
        topic,
        kind: rule.id,
        clause: label - 1,
        range: range(record, place, place.source.1),
        message,
        details,
        chain: chain
            .iter()
            .map(|(call, at)| (&**call, at.as_ref().map(|it| (it.source.0, it.line))))
            .collect(),
        fingerprint,
    }
}
