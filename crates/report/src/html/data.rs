//! What the page's script is given. `report.js` declares the same types.

use concolog_engine::Observation;
use concolog_program::{BranchKind, Label, Program, SourceFile};
use concolog_suite::Tally;
use concolog_syntax::Span;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::Digest;
use crate::digest::{Case, Remark, Status, Topic};
use crate::text::path_text;

/// The page has only this many calls of a trace, so that long runs do not make it large.
const MAX_TRACE: usize = 200;

#[derive(Serialize)]
pub(super) struct ProgramData<'d> {
    name: String,
    command: &'static str,
    summary: &'d str,
    figures: Vec<Figure>,
    files: Vec<File<'d>>,
    /// The page refers to a clause by its position here, which is one less than its label.
    clauses: Vec<Clause>,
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
}

/// The line and column of the start, and those just past the end. Columns count code points from 1.
type Range = [usize; 4];

#[derive(Serialize)]
struct Clause {
    file: u32,
    range: Range,
    predicate: String,
    /// Its position in its predicate, from 1.
    number: usize,
    head: String,
    /// The runs that entered it. A clause of a dynamic predicate is not counted.
    runs: Option<usize>,
    /// The branches that no run took, if some entered it.
    gaps: Vec<Gap>,
}

#[derive(Serialize)]
struct Gap {
    range: Range,
    message: String,
}

#[derive(Serialize)]
struct Test<'d> {
    group: &'d str,
    name: &'d str,
    goal: Option<&'d str>,
    place: Option<String>,
    status: Status,
    result: &'d str,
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
    clause: u32,
    range: Range,
    message: &'d str,
    details: &'d [(&'static str, String)],
}

/// Gives each distinct set of clauses a number.
#[derive(Default)]
struct Sets<'d> {
    numbers: FxHashMap<&'d [Label], usize>,
    members: Vec<Vec<u32>>,
}

impl<'d> Sets<'d> {
    fn number(&mut self, set: &'d [Label]) -> usize {
        *self.numbers.entry(set).or_insert_with(|| {
            self.members.push(set.iter().copied().map(position).collect());
            self.members.len() - 1
        })
    }
}

fn position(label: Label) -> u32 {
    label.0 - 1
}

fn range(file: &SourceFile, span: Span) -> Range {
    let (start, end) = (file.lines.line_column(span.start), file.lines.line_column(span.end));
    [start.0, start.1, end.0, end.1]
}

impl<'d> ProgramData<'d> {
    pub fn of(digest: &'d Digest) -> ProgramData<'d> {
        let mut sets = Sets::default();
        let tests = digest
            .cases
            .iter()
            .filter_map(|case| Some(test(case, case.observation?, digest.program, &mut sets)));
        // The source view shows the uncovered clauses by their colour.
        let remarks = digest.remarks.iter().filter(|remark| remark.topic != Topic::Uncovered);
        ProgramData {
            name: digest.name(),
            command: digest.command,
            summary: &digest.summary,
            figures: figures(digest),
            files: digest.program.files.iter().map(file).collect(),
            clauses: clauses(digest),
            tests: tests.collect(),
            sets: sets.members,
            remarks: remarks.map(|it| remark(digest, it)).collect(),
        }
    }
}

fn figures(digest: &Digest) -> Vec<Figure> {
    let tallies = [
        ("clauses entered", Some(digest.coverage.clauses)),
        ("branches taken", Some(digest.coverage.branches)),
        ("mutants killed", digest.mutants),
    ];
    let figure = |(label, tally): (_, Option<Tally>)| {
        tally.map(|Tally { hit, total }| Figure { label, hit, total })
    };
    tallies.into_iter().filter_map(figure).collect()
}

fn file(file: &SourceFile) -> File<'_> {
    File { path: path_text(&file.path), text: if file.suite { "" } else { &file.text } }
}

fn clauses(digest: &Digest) -> Vec<Clause> {
    let program = digest.program;
    let entered = digest.coverage.entered(program);
    let mut counts = FxHashMap::default();
    let clauses = program.clauses.iter().map(|clause| {
        let file = program.file(clause.file);
        Clause {
            file: clause.file.0,
            range: range(file, clause.source.span),
            predicate: clause.predicate.to_string(),
            number: *counts.entry(&clause.predicate).and_modify(|count| *count += 1).or_insert(1),
            head: file.excerpt(clause.head_span()),
            runs: (!clause.dynamic).then(|| entered.get(&clause.label).copied().unwrap_or(0)),
            gaps: Vec::new(),
        }
    });
    let mut clauses: Vec<Clause> = clauses.collect();
    let missed = digest.coverage.counted.iter().filter(|branch| branch.runs == 0);
    for branch in missed.filter(|branch| entered.contains_key(&branch.clause)) {
        let (file, span) = (digest.file_of(branch.clause), branch.span(program));
        let source = file.excerpt(span);
        let message = match branch.kind(program) {
            None => format!("{source} matched every call"),
            Some(BranchKind::Succeeds) => format!("{source} never succeeded"),
            Some(BranchKind::Fails) => format!("{source} never failed"),
            Some(BranchKind::Entered | BranchKind::Taken) => format!("{source} was never tried"),
        };
        let gap = Gap { range: range(file, span), message };
        clauses[position(branch.clause) as usize].gaps.push(gap);
    }
    clauses
}

fn test<'d>(
    case: &'d Case,
    observation: &'d Observation,
    program: &Program,
    sets: &mut Sets<'d>,
) -> Test<'d> {
    let passed = observation.branches.iter().map(|&point| &program.branches[point as usize]);
    let entered = passed.filter(|point| case.covers && point.kind == BranchKind::Entered);
    Test {
        group: &case.group,
        name: &case.name,
        goal: case.goal.as_deref(),
        place: case.place.map(|(path, line)| format!("{}:{line}", path_text(path))),
        status: case.status,
        result: &case.result,
        trace: observation.trace.iter().take(MAX_TRACE).map(|set| sets.number(set)).collect(),
        cut: observation.trace_truncated || observation.trace.len() > MAX_TRACE,
        enters: entered.map(|point| position(point.clause)).collect(),
    }
}

fn remark<'d>(digest: &Digest, remark: &'d Remark) -> RemarkData<'d> {
    RemarkData {
        topic: remark.topic,
        kind: remark.rule.id,
        clause: position(remark.clause),
        range: range(digest.file_of(remark.clause), remark.span),
        message: &remark.message,
        details: &remark.details,
    }
}
