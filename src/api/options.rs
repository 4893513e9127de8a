use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use concolog_project::{Settings, Verify};

use super::Event;
use super::events::Callback;

/// What a suite is to cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion {
    /// Each clause.
    Clause,
    /// Each clause, each outcome of each test, and each set of matching clauses at each call, with few tests.
    #[default]
    Branch,
    /// Each feasible path, with a test of its own. It wants a bound on [depth](Options::depth).
    Choice,
}

/// The bounds of a search. The same options give the same suite, unless the time limit cuts the search.
///
/// ```
/// use concolog::{Criterion, Options, Program};
///
/// let program = Program::from_text("nat.pl", "nat(0). nat(s(N)) :- nat(N).")?;
/// let options = Options::default().criterion(Criterion::Choice).depth(1);
/// let suite = program.explore("nat(+)", &options)?;
/// assert!(suite.complete);
/// assert_eq!(suite.tests.len(), 4);
/// # Ok::<(), concolog::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options(pub(super) Settings);

/// For the `concolog` command, which has more flags than this library has options.
#[doc(hidden)]
impl From<Settings> for Options {
    fn from(settings: Settings) -> Options {
        Options(settings)
    }
}

impl Options {
    /// What to cover. The default is [`Criterion::Branch`].
    pub fn criterion(self, criterion: Criterion) -> Options {
        let criterion = match criterion {
            Criterion::Clause => concolog_suite::Criterion::Clause,
            Criterion::Branch => concolog_suite::Criterion::Branch,
            Criterion::Choice => concolog_suite::Criterion::Choice,
        };
        Options(Settings { criterion, ..self.0 })
    }

    /// The greatest depth of a generated argument, where a constant has depth 0. By default the search
    /// deepens while that helps.
    pub fn depth(self, depth: u32) -> Options {
        Options(Settings { depth: Some(depth), ..self.0 })
    }

    /// The most calls in one run of a goal.
    pub fn max_steps(self, max_steps: u64) -> Options {
        Options(Settings { max_steps: Some(max_steps), ..self.0 })
    }

    /// When to stop, and give the tests found so far. The default is 30 seconds, or 10 for each program of a directory.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options(Settings { timeout: Some(timeout), ..self.0 })
    }

    /// Varies the search. The default is 0.
    pub fn seed(self, seed: u64) -> Options {
        Options(Settings { seed: Some(seed), ..self.0 })
    }

    /// Adds something for a [`Project`](super::Project) to test, as `--entry` does. By default that is inferred.
    pub fn entry(mut self, entry: &str) -> Options {
        self.0.entries.push(entry.to_owned());
        self
    }

    /// Adds an existing suite, or a directory of them, as `--tests` does.
    pub fn tests(mut self, suite: impl Into<PathBuf>) -> Options {
        self.0.tests.push(suite.into());
        self
    }

    /// The goal that runs the existing tests, as `--run` gives it.
    pub fn run(self, goal: &str) -> Options {
        Options(Settings { run: Some(goal.to_owned()), ..self.0 })
    }

    /// A project then works only on what has changed since this git revision, as with `--since`.
    pub fn since(self, revision: &str) -> Options {
        Options(Settings { since: Some(revision.to_owned()), ..self.0 })
    }

    /// Has a project look for `alias(name)` in this directory, as `-p` does.
    pub fn search_path(mut self, alias: &str, directory: impl AsRef<Path>) -> Options {
        self.0.search_paths.push(format!("{alias}={}", directory.as_ref().display()));
        self
    }

    /// The SWI-Prolog that a project is for. The default is the one on the path, if there is one.
    pub fn swipl(self, executable: impl Into<PathBuf>) -> Options {
        Options(Settings { swipl: Some(executable.into()), ..self.0 })
    }

    /// A project's suites then have at most this many tests for each predicate, the most telling first.
    pub fn max_tests(self, count: usize) -> Options {
        Options(Settings { max_tests: Some(count.max(1)), ..self.0 })
    }

    /// A project then does not replay its tests and findings in SWI-Prolog.
    pub fn without_replay(self) -> Options {
        Options(Settings { verify: Verify::Never, ..self.0 })
    }

    /// The threads to use. The results do not depend on it. The default is one for each core.
    pub fn jobs(self, jobs: usize) -> Options {
        Options(Settings { jobs: Some(jobs), ..self.0 })
    }

    /// Is told of progress and of warnings, from any thread.
    pub fn on_event(self, callback: impl Fn(Event) + Send + Sync + 'static) -> Options {
        Options(Settings {
            listener: Some(Arc::new(Callback(AssertUnwindSafe(callback)))),
            ..self.0
        })
    }

    /// Once this flag is set, the work ends soon and gives what it has, as at the time limit.
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Options {
        Options(Settings { cancelled: flag, ..self.0 })
    }
}
