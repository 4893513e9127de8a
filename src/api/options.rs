use std::time::{Duration, Instant};

use concolog_engine::Interrupt;

/// The share of the time that the first search has. Choosing among its goals takes the rest.
const SEARCH_SHARE: f64 = 0.55;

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
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    criterion: Criterion,
    depth: Option<u32>,
    max_steps: Option<u64>,
    timeout: Duration,
    seed: u64,
}

impl Default for Options {
    fn default() -> Options {
        let timeout = Duration::from_secs(30);
        Options { criterion: Criterion::default(), depth: None, max_steps: None, timeout, seed: 0 }
    }
}

impl Options {
    /// What to cover. The default is [`Criterion::Branch`].
    pub fn criterion(self, criterion: Criterion) -> Options {
        Options { criterion, ..self }
    }

    /// The greatest depth of a generated argument, where a constant has depth 0. By default the search
    /// deepens while that helps.
    pub fn depth(self, depth: u32) -> Options {
        Options { depth: Some(depth), ..self }
    }

    /// The most calls in one run of a goal.
    pub fn max_steps(self, max_steps: u64) -> Options {
        Options { max_steps: Some(max_steps), ..self }
    }

    /// When to stop, and give the tests found so far. The default is 30 seconds.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout, ..self }
    }

    /// Varies the search. The default is 0.
    pub fn seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Starts the clock.
    pub(super) fn start(&self) -> concolog_suite::Options {
        let after = |share: f64| {
            let time = Duration::try_from_secs_f64(self.timeout.as_secs_f64() * share).ok();
            Interrupt {
                deadline: time.and_then(|time| Instant::now().checked_add(time)),
                ..Interrupt::default()
            }
        };
        let mut options = concolog_suite::Options::new(match self.criterion {
            Criterion::Clause => concolog_suite::Criterion::Clause,
            Criterion::Branch => concolog_suite::Criterion::Branch,
            Criterion::Choice => concolog_suite::Criterion::Choice,
        });
        let search = &mut options.search;
        (search.depth, search.seed) = (self.depth, self.seed);
        search.limits.steps = self.max_steps.unwrap_or(search.limits.steps);
        search.limits.interrupt = after(SEARCH_SHARE);
        options.flexible_steps = self.max_steps.is_none();
        options.final_interrupt = after(1.0);
        options
    }
}
