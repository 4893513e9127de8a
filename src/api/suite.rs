use concolog_program::{BranchKind, Program};
use concolog_report::{Layout, Report};
use concolog_term::Term;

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

    pub(super) fn of(program: &Program, suite: &concolog_suite::Suite) -> Suite {
        let report = Report::new(program, suite);
        let path_of =
            |path: &std::path::Path| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let tests = suite.entries.iter().flat_map(|entry| {
            entry
                .tests
                .iter()
                .map(|test| Test::of(&report, entry.signature.entry.to_string(), test))
        });
        Suite {
            tests: tests.collect(),
            coverage: Coverage::of(program, &report.coverage),
            complete: suite.summary().is_complete(),
            unsupported: report.unsupported(),
            plunit: concolog_report::plunit(
                &report,
                &Layout { file_name: None, path_of: &path_of },
            )
            .text,
        }
    }
}

impl Test {
    fn of(report: &Report, entry: String, test: &concolog_suite::Test) -> Test {
        use concolog_suite::Outcome as Inner;
        let text = |instance: &Term| report.call_text(&test.goal, instance);
        let outcome = match &test.outcome {
            Inner::Success(answers) => {
                Outcome::Success { answers: answers.instances.iter().map(text).collect() }
            }
            Inner::Failure => Outcome::Failure,
            Inner::Error(ball) => {
                Outcome::Error { ball: concolog_report::term_text(ball, &Default::default()) }
            }
            Inner::Limit(_) => Outcome::Limit,
            Inner::Blocked(predicate) => Outcome::Blocked { predicate: predicate.clone() },
        };
        let (name, goal, output) = (test.name.clone(), text(&test.goal.term), test.output.clone());
        Test { name, entry, goal, outcome, output, well_typed: test.well_typed }
    }
}

impl Coverage {
    fn of(program: &Program, coverage: &concolog_suite::Coverage) -> Coverage {
        let tally = |tally: concolog_suite::Tally| Tally { covered: tally.hit, total: tally.total };
        let clauses = coverage.uncovered.iter().filter(|it| it.kind == BranchKind::Entered);
        Coverage {
            clauses: tally(coverage.clauses),
            branches: tally(coverage.branches),
            uncovered_clauses: clauses.map(|it| Location::of(program, it.file, it.span)).collect(),
        }
    }
}
