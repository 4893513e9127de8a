//! Sorts the files below a directory into programs, their parts, and suites.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use concolog_engine::{Limits, LoadOptions};
use concolog_program::paths::{identity, tidy};
use concolog_program::{FileId, Program};

use crate::config::Config;
use crate::disk;
use crate::events::Events;
use crate::loader::Loader;
use crate::output::is_generated;

const TEST_DIRECTORIES: [&str; 3] = ["test", "tests", "t"];
/// Loading is only to show which files a file loads, so a directive gets little time.
const DIRECTIVE_STEPS: u64 = 100_000;

/// One program.
#[derive(Clone, Default)]
pub struct Member {
    pub files: Vec<PathBuf>,
    /// In a directory, the `identity` of each file that is its to test and no other member's.
    pub own: Vec<PathBuf>,
    /// In a directory, the number of clauses that it loads.
    pub size: usize,
    /// Its position among the members.
    pub number: usize,
    /// In a directory, the `identity` of each of the user's files that it loads.
    pub loaded: Vec<PathBuf>,
    /// The other threads have members of their own.
    pub has_one_thread: bool,
}

impl Member {
    pub fn of(files: Vec<PathBuf>) -> Member {
        Member { files, ..Member::default() }
    }

    /// The files of its program that other members test.
    pub fn foreign_files(&self, program: &Program) -> Vec<FileId> {
        let foreign = (0..).zip(&program.files).filter(|(_, file)| !self.owns(&file.path));
        foreign.map(|(id, _)| FileId(id)).collect()
    }

    pub fn owns(&self, file: &Path) -> bool {
        self.own.is_empty() || self.own.contains(&identity(file))
    }
}

#[derive(Default)]
pub struct Files {
    pub sources: Vec<PathBuf>,
    pub suites: Vec<PathBuf>,
    /// The files that are for testing, and have no plunit tests.
    pub scripts: Vec<PathBuf>,
}

/// The stem of the source file that a suite is named after, if its name is that of a suite.
pub fn tested_stem(suite: &Path) -> Option<&str> {
    let stem = suite.file_stem()?.to_str()?;
    let mut suffixes = ["_test", "_tests", ".test", "-test", "-tests"].into_iter();
    let bare = suffixes.find_map(|suffix| stem.strip_suffix(suffix)).or(stem.strip_prefix("test_"));
    bare.or((suite.extension()? == "plt" || matches!(stem, "test" | "tests")).then_some(stem))
}

/// What `--tests` names: each file, and the suites below each directory. Also gives the other files there.
pub fn suites_in(paths: &[PathBuf], events: &Events) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut suites, mut scripts) = (Vec::new(), Vec::new());
    for path in paths {
        let files = Files::at(std::slice::from_ref(path), &Config::default(), events);
        if path.is_dir() {
            suites.extend(files.suites);
            scripts.extend(files.scripts.into_iter().chain(files.sources));
        } else {
            suites.push(path.clone());
        }
    }
    (suites, scripts)
}

/// Whether it is a suite for `library(tap)`, which `main/0` runs.
pub fn is_tap(text: &str) -> bool {
    text.lines().any(|line| line.starts_with(":-") && line.contains("library(tap)"))
}

fn is_perl(text: &str) -> bool {
    let has_shebang =
        text.lines().next().is_some_and(|it| it.starts_with("#!") && it.contains("perl"));
    has_shebang || text.lines().any(|line| line.trim() == "use strict;")
}

/// Walks the files that are not ignored. In a repository, git's rules end at its root. Outside any,
/// they begin at `directory`.
pub fn walker(directory: &Path) -> ignore::WalkBuilder {
    let is_in_repository = disk::upward(directory).any(|above| above.join(".git").exists());
    let mut walker = ignore::WalkBuilder::new(directory);
    walker.require_git(is_in_repository).parents(is_in_repository);
    walker.git_global(false).sort_by_file_name(Ord::cmp);
    walker
}

impl Files {
    /// A file that is named is a source.
    pub fn at(paths: &[PathBuf], config: &Config, events: &Events) -> Files {
        let mut files = Files::default();
        for path in paths {
            if path.is_dir() {
                files.walk(path, config, events)
            } else {
                files.sources.push(path.clone())
            }
        }
        files
    }

    /// Hidden files, and those that git or the configuration ignores, are passed over.
    fn walk(&mut self, directory: &Path, config: &Config, events: &Events) {
        for entry in walker(directory).build() {
            match entry {
                Ok(entry) if entry.path().is_file() && !config.ignores(entry.path()) => {
                    self.sort(tidy(entry.path()), &tidy(directory));
                }
                Ok(_) => {}
                Err(error) => events.warn(error.to_string()),
            }
        }
    }

    fn sort(&mut self, file: PathBuf, top: &Path) {
        if !disk::is_prolog(&file) || file.ends_with("pack.pl") {
            return;
        }
        // One that cannot be read is reported when it is loaded.
        let content = std::fs::read(&file).unwrap_or_default();
        let text = String::from_utf8_lossy(&content);
        let mut directories = file.strip_prefix(top).unwrap_or(&file).iter();
        let has_tests = text.contains("begin_tests");
        let is_for_testing = file.extension().is_some_and(|it| it == "plt")
            || directories.any(|name| TEST_DIRECTORIES.iter().any(|known| name == *known))
            || ((has_tests || is_tap(&text)) && tested_stem(&file).is_some())
            || is_generated(&content);
        let pack = disk::upward(&file).find(|above| disk::is_pack(above));
        let is_beside_library = pack.is_some_and(|pack| {
            identity(&pack).starts_with(identity(top)) && !file.starts_with(pack.join("prolog"))
        });
        if !has_tests && is_perl(&text) {
            return;
        }
        if has_tests && (is_for_testing || is_beside_library) {
            self.suites.push(file);
        } else if is_for_testing || (is_beside_library && tested_stem(&file).is_some()) {
            self.scripts.push(file);
        } else if !is_beside_library {
            self.sources.push(file);
        }
    }
}

/// Each source that is a module or that no other loads, with the parts that it is the first to load.
/// Also gives all of them as one program.
pub fn members(mut sources: Vec<PathBuf>, loader: &Loader) -> (Vec<Member>, Program) {
    let mut seen = BTreeSet::new();
    sources.retain(|source| seen.insert(identity(source)));
    let limits = Limits { steps: DIRECTIVE_STEPS, ..Limits::default() };
    let options = LoadOptions { limits, ..LoadOptions::default() };
    let mut whole = Program::default();
    let (mut parts, mut sizes): (Vec<Vec<PathBuf>>, Vec<usize>) = Default::default();
    let mut loaded: Vec<Vec<PathBuf>> = Vec::new();
    for source in &sources {
        let (_, program) = loader.load(std::slice::from_ref(source), &options);
        let plain = program.files.iter().filter(|file| !file.root && file.module.is_none());
        parts.push(plain.map(|file| identity(&file.path)).collect());
        loaded.push(program.files.iter().map(|file| identity(&file.path)).collect());
        sizes.push(program.clauses.len());
        whole.absorb(&program);
    }
    let identities: Vec<PathBuf> = sources.iter().map(|source| identity(source)).collect();
    let loads = |outer: usize, inner: usize| parts[outer].contains(&identities[inner]);
    // Of files that load each other, the first stands for all.
    let is_part = |n: usize| (0..sources.len()).any(|m| loads(m, n) && (m < n || !loads(n, m)));
    let mut taken = BTreeSet::new();
    let member = |(number, n): (usize, usize)| {
        let own = [&identities[n]].into_iter().chain(&parts[n]).filter(|it| taken.insert(*it));
        Member {
            files: vec![sources[n].clone()],
            own: own.cloned().collect(),
            size: sizes[n],
            number,
            loaded: loaded[n].clone(),
            has_one_thread: false,
        }
    };
    ((0..sources.len()).filter(|&n| !is_part(n)).enumerate().map(member).collect(), whole)
}
