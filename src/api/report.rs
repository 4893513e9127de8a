use std::fmt;
use std::path::PathBuf;

use concolog_report::Detail;

use super::{Coverage, Location, Tally, Test};

/// What a command has found.
pub struct Report(pub(super) concolog_project::Outcome);

/// A fault, or a difference between two versions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// As in the JSON report, such as `error` or `loop`.
    pub kind: String,
    /// For people. Its wording may change.
    pub message: String,
    /// The head or the goal that is at fault.
    pub location: Location,
    /// A goal that shows it, without a full stop. A dead clause has none.
    pub goal: Option<String>,
    /// Stays the same when the rest of the file changes.
    pub fingerprint: String,
}

/// The formats of the commands that hold a whole report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people.
    Text,
    /// All that there is to know, for scripts.
    Json,
    /// One page.
    Html,
    /// Coverage.
    Lcov,
    /// JUnit XML.
    Junit,
    /// SARIF 2.1.0.
    Sarif,
}

impl Report {
    /// Whether something was found or a test failed, which is exit status 1 of the command.
    pub fn has_faults(&self) -> bool {
        self.0.has_faults
    }

    /// The files of a directory that could not be worked on.
    pub fn left_out(&self) -> &[PathBuf] {
        &self.0.left_out
    }

    /// The generated tests.
    pub fn tests(&self) -> Vec<Test> {
        Test::all(&self.0.record)
    }

    /// For each program, its first file and its tests or findings as a plunit file. That loads the program by
    /// the paths that were given.
    pub fn suites(&self) -> &[(PathBuf, String)] {
        &self.0.suites
    }

    /// Those that are sure.
    pub fn findings(&self) -> Vec<Finding> {
        let findings = self.0.record.findings.iter().map(|it| Finding {
            kind: it.kind.name().to_owned(),
            message: it.message.clone(),
            location: Location::of(&it.place),
            goal: it.goal.clone(),
            fingerprint: it.fingerprint.clone(),
        });
        findings.collect()
    }

    /// What the tests cover, or the goals of the search.
    pub fn coverage(&self) -> Coverage {
        Coverage::of(&self.0.record)
    }

    /// How many of the mutants that were tried the tests kill.
    pub fn mutants(&self) -> Option<Tally> {
        self.0.record.killed().map(Tally::of)
    }

    /// As the command would write it.
    pub fn render(&self, format: Format) -> String {
        let format = match format {
            Format::Text => concolog_report::Format::Text,
            Format::Json => concolog_report::Format::Json,
            Format::Html => concolog_report::Format::Html,
            Format::Lcov => concolog_report::Format::Lcov,
            Format::Junit => concolog_report::Format::Junit,
            Format::Sarif => concolog_report::Format::Sarif,
        };
        concolog_report::render(&self.0.record, format, Detail::Tests)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report").field("has_faults", &self.has_faults()).finish_non_exhaustive()
    }
}
