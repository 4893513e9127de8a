//! What the paths on a command line stand for: one program, or each of those in a directory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use concolog_engine::{LoadOptions, Machine};
use concolog_explore::{Plan, Request};
use concolog_program::Program;
use concolog_program::paths::identity;

use crate::config::Config;
use crate::earlier::Earlier;
use crate::events::Events;
use crate::loader::Loader;
use crate::members::{self, Files, Member, tested_stem};
use crate::{Clock, ConfigFile, Failure, Settings, disk, subject};

/// The time that a search has by default, and for each program where there are many.
const DEFAULT_TIME: Duration = Duration::from_secs(30);
const DEFAULT_TIME_EACH: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Project {
    pub settings: Settings,
    /// As they were given.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) members: Vec<Member>,
    /// The files of plunit tests in its directories.
    pub(crate) suites: Vec<PathBuf>,
    /// The other files there that are for testing.
    pub(crate) scripts: Vec<PathBuf>,
    /// The version that `--since` names.
    pub(crate) since: Option<Earlier>,
    /// If there is a directory among the paths, the one that all programs are below.
    top: Option<PathBuf>,
    /// In a directory, what a quick load of all the programs shows.
    pub(crate) outline: Program,
    pub(crate) config: Config,
    pub(crate) loader: Loader,
    pub(crate) events: Events,
    /// With the reason for each.
    pub(crate) left_out: Mutex<BTreeMap<PathBuf, String>>,
    /// The time limit has cut the present command short.
    pub(crate) timed_out: Arc<AtomicBool>,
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
    pub fn open(paths: &[PathBuf], settings: Settings) -> Result<Project, Failure> {
        let mut project = Project::find(paths, settings)?;
        let since = project.settings.since.as_ref();
        project.since = since.map(|it| Earlier::in_git(&project, "--since", it)).transpose()?;
        Ok(project)
    }

    fn find(paths: &[PathBuf], settings: Settings) -> Result<Project, Failure> {
        let (events, start) = (
            Events::new(settings.listener.clone()),
            paths.first().map_or(Path::new("."), PathBuf::as_path),
        );
        let config = Config::find(&settings.config, start, &events)?;
        let (loader, members) =
            (Loader::new(&settings, &config, &events)?, vec![Member::of(paths.to_vec())]);
        let mut project =
            Project { settings, members, config, loader, events, ..Project::default() };
        project.paths = if paths.is_empty() { vec![start.to_owned()] } else { paths.to_vec() };
        let takes_directories =
            matches!(project.settings.config, ConfigFile::Nearest | ConfigFile::Named(_));
        if !takes_directories || !paths.iter().any(|path| path.is_dir()) {
            return Ok(project);
        }
        let files = Files::at(paths, &project.config, &project.events);
        (project.members, project.outline) = members::members(files.sources, &project.loader);
        (project.suites, project.scripts) = (files.suites, files.scripts);
        project.top = Some(top_of(paths));
        let Settings { goal, entries, .. } = &project.settings;
        if project.members.is_empty() {
            return Err(Failure::Message(format!(
                "there is no Prolog program in {}",
                start.display()
            )));
        } else if goal.is_some() {
            return Err(Failure::Entry("--goal is for one program, so name its file".to_owned()));
        } else if !entries.is_empty() {
            Plan::new(
                &project.outline,
                &Request { entries: subject::entries(entries)?, ..Request::default() },
            )?;
        }
        Ok(project)
    }

    /// One program in memory. Nothing is read from the disk, and no SWI-Prolog is asked.
    pub fn of_text(path: PathBuf, text: &str) -> Project {
        let mut loader = Loader::default();
        (loader.texts, loader.is_closed) = (Arc::new(vec![(path.clone(), text.into())]), true);
        Project { members: vec![Member::of(vec![path])], loader, ..Project::default() }
    }

    /// From now on the program's files count as they are at this moment.
    pub fn keep_in_memory(&mut self, program: &Program) {
        let sources = self.loader.sources(usize::MAX - 1);
        let texts = program
            .files
            .iter()
            .filter_map(|file| Some((file.path.clone(), sources.read(&file.path).ok()?)));
        self.loader.texts = Arc::new(texts.collect());
    }

    /// The same single program, with other settings. Those for finding files stay as they were.
    pub fn with(&self, settings: Settings) -> Project {
        let (members, events) =
            (vec![Member::of(self.files().to_vec())], Events::new(settings.listener.clone()));
        Project { settings, members, loader: self.loader.clone(), events, ..Project::default() }
    }

    /// Those of its first program.
    pub fn files(&self) -> &[PathBuf] {
        &self.members[0].files
    }

    /// With what `concolog.toml` says about the member.
    pub(crate) fn settings_for(&self, member: &Member) -> Settings {
        self.config.complete(&self.settings, &member.files)
    }

    pub(crate) fn is_directory(&self) -> bool {
        self.top.is_some()
    }

    /// The clock of a command that searches.
    pub(crate) fn clock(&self) -> Clock {
        let default = DEFAULT_TIME.max(DEFAULT_TIME_EACH * self.members.len() as u32);
        Clock::start(
            Some(self.settings.timeout.or(self.config.timeout).unwrap_or(default)),
            &self.settings.cancelled,
        )
        .telling(&self.timed_out)
    }

    /// Loads a program, and reports what is wrong with it.
    pub fn load(
        &self,
        files: &[PathBuf],
        options: &LoadOptions,
    ) -> Result<(Machine, Program), Failure> {
        let (machine, program) = self.loader.load(files, options);
        self.events.report(&program)?;
        Ok((machine, program))
    }

    /// In a directory, a failure on one file is reported, and the work goes on.
    pub(crate) fn tolerate<T>(
        &self,
        file: &Path,
        result: Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        match result {
            Err(failure) if self.is_directory() => {
                let (reason, cause) = match &failure {
                    Failure::Message(message) | Failure::Entry(message) => (&**message, None),
                    Failure::Reported(errors) => ("it does not load", errors.first()),
                };
                let cause = cause.map(|it| format!(": {}", it.on_one_line())).unwrap_or_default();
                let note = |mut files: MutexGuard<BTreeMap<_, _>>| {
                    files.insert(file.to_owned(), format!("{reason}{cause}"))
                };
                // A command may go through the members twice.
                if self.left_out.lock().ok().and_then(note).is_none() {
                    self.events.error(format!("{} is left out: {reason}", file.display()));
                }
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// The `identity` of each file of each member.
    pub(crate) fn program_files(&self) -> Vec<PathBuf> {
        self.members.iter().flat_map(|member| member.own.iter().cloned()).collect()
    }

    /// Where a member's suite goes, below the directory of suites.
    pub(crate) fn suite_name(&self, member: &Member) -> PathBuf {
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
    pub(crate) fn subjects_of(&self, suite: &Path) -> Vec<PathBuf> {
        let stem = tested_stem(suite).map(AsRef::as_ref).or(suite.file_stem());
        let all = || self.members.iter().flat_map(|member| &member.files);
        let named = all().filter(|file| file.file_stem() == stem);
        match named.min_by_key(|file| file.parent() != suite.parent()) {
            Some(file) => vec![file.clone()],
            None => all().cloned().collect(),
        }
    }
}
