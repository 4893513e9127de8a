//! The SWI-Prolog that a program is meant for.

use std::fmt;
use std::path::PathBuf;

use concolog_term::Term;
use rustc_hash::FxHashSet;

/// A version as the `version` flag gives it: 9.2.9 is 90209.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u32);

impl Version {
    pub const fn new(major: u32, minor: u32, patch: u32) -> Version {
        Version(major * 10_000 + minor * 100 + patch)
    }

    pub fn parts(self) -> [u32; 3] {
        [self.0 / 10_000, self.0 / 100 % 100, self.0 % 100]
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = self.parts();
        write!(f, "{major}.{minor}.{patch}")
    }
}

/// A directory in which `alias(name)` is looked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchPath {
    pub alias: String,
    pub directory: PathBuf,
}

/// What an installed SWI-Prolog says of itself. With none installed, all but the version is empty.
#[derive(Clone, Debug)]
pub struct Dialect {
    pub version: Version,
    /// Its own libraries lie below this directory. Packs do not.
    pub home: Option<PathBuf>,
    /// In the order in which it searches them.
    pub search_paths: Vec<SearchPath>,
    /// Its built-in predicates, as `name/arity`.
    pub builtins: FxHashSet<String>,
    /// Its arithmetic functions, as `name/arity`.
    pub functions: FxHashSet<String>,
}

/// The newest stable release, for a user who has no `swipl`.
impl Default for Dialect {
    fn default() -> Dialect {
        let (search_paths, builtins, functions) = Default::default();
        Dialect { version: Version::new(10, 0, 0), home: None, search_paths, builtins, functions }
    }
}

impl Dialect {
    /// Whether it is that version or a later one.
    pub fn since(&self, major: u32, minor: u32, patch: u32) -> bool {
        self.version >= Version::new(major, minor, patch)
    }

    pub fn is_installed(&self) -> bool {
        self.home.is_some()
    }

    pub fn directories(&self, alias: &str) -> impl Iterator<Item = &PathBuf> {
        self.search_paths.iter().filter(move |path| path.alias == alias).map(|path| &path.directory)
    }

    /// Names something that other versions or builds of SWI-Prolog have.
    pub fn too_old_for(&self, name: &str) -> String {
        format!("{name} (not in this SWI-Prolog {})", self.version)
    }
}

/// How a call to a built-in of the user's SWI-Prolog ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The goal as its only answer has bound it.
    Answer(Term),
    Failure,
    Error(Term),
}

/// Runs the pure built-ins that the engine lacks. The same goal always gets the same reply.
pub trait Externals: fmt::Debug + Send + Sync {
    /// Gives `None` if the goal cannot be asked, or does not behave as a function of its arguments.
    fn call(&self, goal: &Term) -> Option<Reply>;
}
