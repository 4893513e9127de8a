use concolog_record::{self as record, Record};

use super::Location;

/// The tests that a search has chosen. They record what the program does, which may not be what it should do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suite {
    /// By entry, and the simplest first.
    pub tests: Vec<Test>,
    /// What the tests cover.
    pub coverage: Coverage,
    /// Every feasible path within the bound on depth was run.
    pub complete: bool,
    /// The predicates and features that the program needs, that SWI-Prolog has, and that concolog lacks.
    pub unsupported: Vec<String>,
    plunit: String,
}

/// A goal, and what it does. All terms are text that SWI-Prolog reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Test {
    /// Says what the test is for. Its wording may change.
    pub name: String,
    /// The entry that it belongs to, such as `nat(+)`.
    pub entry: String,
    /// Without a full stop.
    pub goal: String,
    /// How it ends.
    pub outcome: Outcome,
    /// What it prints.
    pub output: String,
    /// Its inputs are of the declared or inferred types.
    pub well_typed: bool,
}

/// How a goal ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It succeeds.
    Success {
        /// Its first answers, as instances of the goal.
        answers: Vec<String>,
    },
    /// It fails.
    Failure,
    /// It throws a term.
    Error {
        /// With variables for the parts that depend on the Prolog system.
        ball: String,
    },
    /// It had not ended when it reached a limit on steps, memory or output.
    Limit,
    /// It was stopped before it could touch the real machine.
    Blocked {
        /// What it called, such as `shell/1`.
        predicate: String,
    },
}

/// How much of the program some tests cover. The clauses of dynamic predicates do not count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The clauses that were entered.
    pub clauses: Tally,
    /// Those whose bodies succeeded. One that can only fail or throw needs only to be entered.
    pub completed_clauses: Tally,
    /// Each clause's head matching and not matching, each outcome of a test, each side of a disjunction.
    pub branches: Tally,
    /// The heads of the clauses that were not entered.
    pub uncovered_clauses: Vec<Location>,
}

/// So many of so many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// How many some test has reached.
    pub covered: usize,
    /// How many there are.
    pub total: usize,
}

impl Suite {
    /// The tests as a plunit file. It loads the program by the paths that it was given, which
    /// SWI-Prolog takes from the directory of the suite. Unlike `concolog gen`, the library does not
    /// replay the tests in SWI-Prolog.
    ///
    /// ```
    /// use concolog::{Options, Program};
    ///
    /// let program = Program::from_text("nat.pl", "nat(0). nat(s(N)) :- nat(N).")?;
    /// let suite = program.explore_all(&Options::default())?;
    /// assert!(suite.plunit().contains(":- ensure_loaded('nat.pl')."));
    /// # Ok::<(), concolog::Error>(())
    /// ```
    pub fn plunit(&self) -> &str {
        &self.plunit
    }

    pub(super) fn of(
        concolog_project::Outcome { record, suites, .. }: concolog_project::Outcome,
    ) -> Suite {
        Suite {
            tests: Test::all(&record),
            coverage: Coverage::of(&record),
            complete: record.entries.iter().all(|entry| entry.complete),
            unsupported: record.unsupported.into_iter().collect(),
            plunit: suites.into_iter().map(|(_, text)| text).collect(),
        }
    }
}

impl Test {
    pub(super) fn all(record: &Record) -> Vec<Test> {
        let tests = record
            .entries
            .iter()
            .flat_map(|entry| entry.tests.iter().map(|test| (entry.entry.clone(), test.clone())));
        let test = |(entry, test): (String, record::Test)| {
            let outcome = match test.outcome {
                record::Outcome::Success => Outcome::Success { answers: test.answers },
                record::Outcome::Failure => Outcome::Failure,
                record::Outcome::Error => Outcome::Error { ball: test.error.unwrap_or_default() },
                record::Outcome::Limit => Outcome::Limit,
                record::Outcome::Blocked => Outcome::Blocked { predicate: test.blocked_by },
            };
            Test {
                name: test.name,
                entry,
                goal: test.goal,
                outcome,
                output: test.output,
                well_typed: test.well_typed,
            }
        };
        tests.map(test).collect()
    }
}

impl Tally {
    pub(super) fn of(concolog_explore::Tally { covered, total }: concolog_explore::Tally) -> Tally {
        Tally { covered, total }
    }
}

impl Coverage {
    pub(super) fn of(record: &Record) -> Coverage {
        let uncovered = record.clauses.iter().filter(|clause| clause.runs == Some(0));
        Coverage {
            clauses: Tally::of(record.entered()),
            completed_clauses: Tally::of(record.completed()),
            branches: Tally::of(record.branches()),
            uncovered_clauses: uncovered.map(|clause| Location::of(&clause.place)).collect(),
        }
    }
}
