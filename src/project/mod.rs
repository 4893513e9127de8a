//! What the paths on a command line stand for: one program, or each of those in a directory.

mod baseline;
mod config;
mod outlet;
mod survey;

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::time::Duration;

use concolog_engine::{LoadOptions, Machine};
use concolog_program::paths::identity;
use concolog_program::{FileId, Program};

use crate::arguments::Paths;
use crate::diagnostics::{Shown, say};
use crate::progress::Clock;
use crate::sources::Loader;
use crate::{Failure, Verdict, disk};
pub use baseline::Baseline;
pub use config::Config;
pub use outlet::Outlet;
pub use survey::suites_in;
use survey::{Survey, tested_stem};

/// The time that a search has by default, and for each program where there are many.
pub const DEFAULT_TIME: Duration = Duration::from_secs(30);
const DEFAULT_TIME_EACH: Duration = Duration::from_secs(10);

/// One program.
pub struct Member {
    pub files: Vec<PathBuf>,
    /// In a directory, the `identity` of each file that is its to test and no other member's.
    own: Vec<PathBuf>,
    /// In a directory, the number of clauses that it loads.
    size: usize,
}

pub struct Project {
    pub members: Vec<Member>,
    /// The files of plunit tests in its directories.
    pub suites: Vec<PathBuf>,
    /// If there is a directory among the paths, the one that all programs are below.
    top: Option<PathBuf>,
    /// In a directory, what a quick load of all the programs shows.
    pub outline: Program,
    pub config: Config,
    pub loader: Loader,
    shown: RefCell<Shown>,
    failures: Cell<usize>,
}

/// The directory that holds the sources of all the paths.
fn top_of(paths: &[PathBuf]) -> PathBuf {
    let tops: Vec<PathBuf> = paths
        .iter()
        .map(|path| match identity(path) {
            path if disk::is_pack(&path) => path.join("prolog"),
            path if path.is_dir() => path,
            path => identity(&path.join("..")),
        })
        .collect();
    let common = tops[0].ancestors().find(|above| tops.iter().all(|top| top.starts_with(above)));
    common.map(Path::to_owned).unwrap_or_default()
}

impl Project {
    pub fn open(Paths { files: paths, config, setup }: &Paths) -> Result<Project, Failure> {
        let config = Config::find(config.as_deref(), &paths[0])?;
        let loader = Loader::new(setup, &config)?;
        let (mut survey, top) =
            (Survey::default(), paths.iter().any(|it| it.is_dir()).then(|| top_of(paths)));
        let (members, outline) = if top.is_some() {
            for path in paths {
                if path.is_dir() {
                    survey.walk(path, &config)
                } else {
                    survey.sources.push(path.clone())
                }
            }
            survey::members(survey.sources, &loader)
        } else {
            (vec![Member { files: paths.clone(), own: Vec::new(), size: 0 }], Program::default())
        };
        if members.is_empty() {
            return Err(Failure::Message(format!(
                "there is no Prolog program in {}",
                paths[0].display()
            )));
        }
        let (shown, failures) = Default::default();
        Ok(Project {
            members,
            suites: survey.suites,
            top,
            outline,
            config,
            loader,
            shown,
            failures,
        })
    }

    pub fn is_directory(&self) -> bool {
        self.top.is_some()
    }

    /// The clock of a command that searches.
    pub fn clock(&self, timeout: Option<Duration>) -> Clock {
        let default = DEFAULT_TIME.max(DEFAULT_TIME_EACH * self.members.len() as u32);
        Clock::start(Some(timeout.or(self.config.timeout).unwrap_or(default)))
    }

    /// Loads a program, and prints what is wrong with it unless that has been printed before.
    pub fn load(
        &self,
        files: &[PathBuf],
        options: &LoadOptions,
    ) -> Result<(Machine, Program), Failure> {
        let (machine, program) = self.loader.load_quietly(files, options);
        self.shown.borrow_mut().report(&program)?;
        Ok((machine, program))
    }

    /// Works on each member, in its share of the time, and gives the results in their order.
    pub fn each<T>(
        &self,
        clock: &Clock,
        mut work: impl FnMut(&Member, &Clock) -> Result<Option<T>, Failure>,
    ) -> Result<Vec<T>, Failure> {
        let mut order: Vec<(usize, &Member)> = self.members.iter().enumerate().collect();
        // The small ones go first, so that the time which they leave goes to the large ones.
        order.sort_by_key(|(_, member)| member.size);
        let mut results = Vec::new();
        for (done, &(position, member)) in order.iter().enumerate() {
            if clock.is_interrupted() && self.is_directory() {
                self.tolerate::<()>(
                    &member.files[0],
                    Err(Failure::Message("interrupted".to_owned())),
                )?;
                continue;
            }
            let result = work(member, &clock.share(order.len() - done));
            results.extend(
                self.tolerate(&member.files[0], result)?.flatten().map(|it| (position, it)),
            );
        }
        results.sort_by_key(|(position, _)| *position);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    /// In a directory, a failure on one file is reported, and the work goes on.
    pub fn tolerate<T>(
        &self,
        file: &Path,
        result: Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        match result {
            Err(failure) if self.is_directory() => {
                let reason = match &failure {
                    Failure::Message(message) => message,
                    Failure::Reported => "it does not load",
                };
                say(&format!("error: {} is left out: {reason}", file.display()));
                self.failures.set(self.failures.get() + 1);
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// The verdict of the whole command, given that of the files that could be worked on.
    pub fn conclude(&self, all_well: bool) -> Verdict {
        match self.failures.get() {
            0 => Ok(all_well),
            1 => Err(Failure::Message("1 file was left out".to_owned())),
            count => Err(Failure::Message(format!("{count} files were left out"))),
        }
    }

    /// The `identity` of each file of each member.
    pub fn program_files(&self) -> Vec<PathBuf> {
        self.members.iter().flat_map(|member| member.own.iter().cloned()).collect()
    }

    /// Where a member's suite goes, below the directory of suites.
    pub fn suite_name(&self, member: &Member) -> PathBuf {
        let source = identity(&member.files[0]);
        let name = self.top.as_ref().and_then(|top| source.strip_prefix(top).ok());
        let name = name.or(source.file_name().map(Path::new)).unwrap_or(&source);
        let mut siblings = self.members.iter().map(|other| &other.files[0]);
        let is_namesake = |other: &PathBuf| {
            *other != member.files[0]
                && other.with_extension("") == member.files[0].with_extension("")
        };
        if siblings.any(is_namesake) {
            format!("{}.plt", name.display()).into()
        } else {
            name.with_extension("plt")
        }
    }

    /// The programs that a suite is about, if it loads none: the one that it is named after, or else all.
    pub fn subjects_of(&self, suite: &Path) -> Vec<PathBuf> {
        let stem = tested_stem(suite).map(AsRef::as_ref).or(suite.file_stem());
        let all = || self.members.iter().flat_map(|member| &member.files);
        let named = all().filter(|file| file.file_stem() == stem);
        match named.min_by_key(|file| file.parent() != suite.parent()) {
            Some(file) => vec![file.clone()],
            None => all().cloned().collect(),
        }
    }
}

impl Member {
    /// The files of its program that other members test.
    pub fn foreign_files(&self, program: &Program) -> Vec<FileId> {
        let foreign = (0..).zip(&program.files).filter(|(_, file)| !self.owns(&file.path));
        foreign.map(|(id, _)| FileId(id)).collect()
    }

    pub fn owns(&self, file: &Path) -> bool {
        self.own.is_empty() || self.own.contains(&identity(file))
    }
}
