//! What a command has found, as plain data that needs no loaded program, and the one way to join such results.
//!
//! Internal to concolog: this API may change in any release.
//!
//! The names of the fields are those of the JSON report, which is a contract with users' scripts. A field
//! that serde skips is only for the formats that people read.

mod clauses;
mod findings;
pub mod helpers;
mod json;
mod measured;
mod merge;
pub mod notation;
mod tests;
pub mod wording;

use std::collections::BTreeSet;

use concolog_explore::{Shard, StopReason, Summary, Tally};
use concolog_program::{Label, Program, Signature, SourceFile};
use concolog_suite::Fate;
use concolog_syntax::Span;
use serde::{Deserialize, Serialize};

pub use clauses::{Branch, BranchKind, Clause, Mutant};
pub use findings::{Finding, Property};
pub use json::MARKER;
pub use measured::{Choices, SuiteTest, Verdict, reason};
pub use tests::{Audience, Outcome, Test, Trace};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    #[default]
    Gen,
    Check,
    Diff,
    Cover,
    Mutate,
}

#[derive(Clone, Default)]
pub struct Record {
    pub command: Command,
    /// What else two shards must agree on, such as the criterion.
    pub settings: String,
    pub shard: Shard,
    /// A record that was read from JSON has none.
    pub files: Vec<SourceFile>,
    /// A clause's label is its position here, from 1.
    pub clauses: Vec<Clause>,
    /// In the order of the source.
    pub entries: Vec<Entry>,
    pub findings: Vec<Finding>,
    /// The best first.
    pub notes: Vec<Finding>,
    /// The text is to show them all.
    pub all_notes: bool,
    pub has_several_programs: bool,
    /// The goal that the user gave to `check`, and what it does.
    pub typed_goal: Option<(String, String)>,
    /// The findings that a comment in the source allows.
    pub silenced: usize,
    pub properties: Vec<Property>,
    /// The tests of an existing suite.
    pub suite_tests: Vec<SuiteTest>,
    pub choices: Option<Choices>,
    /// The predicates and features that SWI-Prolog has, and that loading or some run lacked.
    pub unsupported: BTreeSet<String>,
    /// The data files that the program names, and that its project does not have.
    pub missing_files: BTreeSet<String>,
    /// SWI-Prolog has replayed the goals, and agreed with all but the dropped ones.
    pub verified: bool,
    pub dropped: Vec<String>,
    /// The time limit has cut the work short.
    pub timed_out: bool,
    /// The files of a directory that could not be worked on. Nothing else here is about them.
    pub left_out: BTreeSet<LeftOut>,
    /// The file, folder or revision that `diff` has compared the program with.
    pub old_version: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct LeftOut {
    pub file: String,
    pub reason: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    /// The position in [`Record::files`], and the bytes there.
    #[serde(skip)]
    pub source: (usize, Span),
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Loss {
    pub predicate: String,
    pub file: Option<String>,
    pub line: Option<usize>,
}

/// One predicate in one mode, and how far it was searched.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Entry {
    pub entry: String,
    /// With the types that steered the search.
    pub signature: String,
    pub inferred: bool,
    /// The label of the predicate's first clause.
    #[serde(default)]
    pub clause: u32,
    pub complete: bool,
    /// The depth up to which `check` or `diff` is complete, if deeper goals have further paths.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<u32>,
    pub stopped_by: StopReason,
    pub runs: usize,
    pub divergences: usize,
    pub precision_lost: Vec<Loss>,
    /// The JSON writer adds these itself, since they may not fit in memory.
    #[serde(skip_serializing)]
    pub tests: Vec<Test>,
    /// The number of tests that are not among those, for that reason.
    #[serde(skip)]
    pub spilled: usize,
    #[serde(skip)]
    pub predicate: String,
    #[serde(skip)]
    pub pruned_by_depth: bool,
    #[serde(skip)]
    pub is_property: bool,
    /// No goal showed a fault or a difference.
    #[serde(skip)]
    pub clean: bool,
}

impl Place {
    pub(crate) fn new(program: &Program, clause: Label, span: Span) -> Place {
        let id = program.clause(clause).file;
        let file = program.file(id);
        let (path, line) = (file.path.to_string_lossy().into_owned(), file.lines.line(span.start));
        Place { file: path, line, source: (id.0 as usize, span) }
    }
}

impl Entry {
    fn new(program: &Program, signature: &Signature, summary: &Summary) -> Entry {
        let losses = summary.losses.iter().map(|loss| {
            let (file, line) = loss.site.map(|site| program.place_of_site(site)).unzip();
            Loss {
                predicate: loss.predicate.to_string(),
                file: file.map(|it| it.to_string_lossy().into()),
                line,
            }
        });
        let first = program.clauses.iter().find(|clause| clause.predicate == signature.predicate);
        Entry {
            entry: signature.entry.to_string(),
            signature: signature.to_string(),
            inferred: signature.inferred,
            clause: first.map_or(0, |clause| clause.label.0),
            complete: summary.is_complete(),
            stopped_by: summary.stopped_by,
            runs: summary.runs,
            divergences: summary.divergences,
            precision_lost: losses.collect(),
            predicate: signature.predicate.to_string(),
            pruned_by_depth: summary.pruned_by_depth,
            ..Entry::default()
        }
    }

    pub fn test_count(&self) -> usize {
        self.tests.len() + self.spilled
    }
}

impl Record {
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.entries.iter().flat_map(|entry| &entry.tests)
    }

    pub fn test_count(&self) -> usize {
        self.entries.iter().map(Entry::test_count).sum()
    }

    pub fn file(&self, place: &Place) -> &SourceFile {
        &self.files[place.source.0]
    }

    /// The head of the first clause of an entry's predicate.
    pub fn place_of(&self, entry: &Entry) -> Option<&Place> {
        self.clauses.get((entry.clause as usize).checked_sub(1)?).map(|clause| &clause.place)
    }

    /// The source at a place, on one line.
    pub fn excerpt(&self, place: &Place) -> String {
        self.file(place).excerpt(place.source.1)
    }

    pub fn entered(&self) -> Tally {
        self.clauses.iter().filter_map(|clause| Some(clause.runs? > 0)).collect()
    }

    pub fn completed(&self) -> Tally {
        self.clauses
            .iter()
            .filter(|clause| clause.runs.is_some())
            .map(|clause| clause.completed)
            .collect()
    }

    pub fn branches(&self) -> Tally {
        self.clauses
            .iter()
            .flat_map(|clause| &clause.branches)
            .map(|branch| branch.runs > 0)
            .collect()
    }

    /// Each clause that no run has entered, and each outcome that a goal in another clause never had, with its
    /// number among all branches.
    pub fn uncovered(&self) -> Vec<(usize, &Clause, &Branch)> {
        let all = self
            .clauses
            .iter()
            .flat_map(|clause| clause.branches.iter().map(move |branch| (clause, branch)));
        let mut missed: Vec<_> =
            all.enumerate().map(|(number, (clause, branch))| (number, clause, branch)).collect();
        missed.retain(|(_, clause, branch)| {
            branch.runs == 0
                && branch
                    .kind
                    .is_some_and(|kind| kind == BranchKind::Clause || clause.runs != Some(0))
        });
        missed.sort_by_key(|(_, _, branch)| (&branch.place.file, branch.place.line));
        missed
    }

    pub fn mutants(&self, fate: Fate) -> impl Iterator<Item = &Mutant> {
        self.clauses
            .iter()
            .flat_map(|clause| &clause.mutants)
            .filter(move |mutant| mutant.fate == fate)
    }

    /// Of the mutants that were tried, if any was to be.
    pub fn killed(&self) -> Option<Tally> {
        let [covered, survived, untried] =
            [Fate::Killed, Fate::Survived, Fate::Untried].map(|it| self.mutants(it).count());
        let total = covered + survived;
        (total + untried > 0 || self.command == Command::Mutate).then_some(Tally { covered, total })
    }
}
