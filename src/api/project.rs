use std::fmt;
use std::path::{Path, PathBuf};

use concolog_project::{Failure, Outcome};

use super::{Error, Options, Report, on_large_stack};

/// A program, or all the programs of a directory or a pack. Each method is the command of the same name.
///
/// The nearest `concolog.toml` counts, as it does for the commands. No file is written.
///
/// ```
/// use concolog::{Options, Project};
///
/// let directory = tempfile::tempdir()?;
/// std::fs::write(directory.path().join("share.pl"), "share(Cents, People, Each) :- Each is Cents // People.")?;
///
/// let project = Project::open([directory.path()], &Options::default())?;
/// let report = project.check()?;
/// assert_eq!(report.findings()[0].goal.as_deref(), Some("share(0,0,_)"));
/// assert!(project.generate()?.suites()[0].1.contains("begin_tests('share/3')"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Project(concolog_project::Project);

impl Project {
    /// The files make one program. If there is a directory among the paths, each source file is a program.
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &Options,
    ) -> Result<Project, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Ok(Project(on_large_stack(|| concolog_project::Project::open(&paths, options.0.clone()))?))
    }

    fn run(
        &self,
        command: impl FnOnce(&concolog_project::Project) -> Result<Outcome, Failure> + Send,
    ) -> Result<Report, Error> {
        Ok(Report(on_large_stack(|| command(&self.0))?))
    }

    /// Generates tests.
    pub fn generate(&self) -> Result<Report, Error> {
        self.run(|project| project.generate())
    }

    /// Searches for faults.
    pub fn check(&self) -> Result<Report, Error> {
        self.run(|project| project.check())
    }

    /// Searches for goals on which the project behaves otherwise than an older file or directory.
    pub fn diff(&self, old: impl AsRef<Path>) -> Result<Report, Error> {
        let old = old.as_ref();
        self.run(|project| project.diff(old))
    }

    /// The same for a git revision of the project.
    pub fn diff_against(&self, revision: &str) -> Result<Report, Error> {
        self.run(|project| project.diff_against(revision))
    }

    /// Runs the existing suites, and measures what they cover.
    pub fn cover(&self) -> Result<Report, Error> {
        self.run(|project| project.cover())
    }

    /// Finds the changes to the program that the existing suites do not notice.
    pub fn mutate(&self) -> Result<Report, Error> {
        self.run(|project| project.mutate())
    }
}

impl fmt::Debug for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Project").finish_non_exhaustive()
    }
}
