//! Runs plunit suites. What a single test does is written in `library/plunit.pl`.

mod options;
mod runner;
mod units;
mod verdict;

use std::path::PathBuf;

use concolog_term::{Atom, Term};

pub use runner::Runner;
pub(crate) use runner::Sections;
pub(crate) use units::{NATIVES, TEST_BODY, Units};
pub use verdict::Verdict;

use crate::machine::{Limits, Machine, Stop};
use crate::observe::Observation;
use crate::run::End;
use crate::store::Cell;
use units::{Test, Unit};

#[derive(Clone, Debug, Default)]
pub struct TestOptions {
    /// The limits on each test.
    pub limits: Limits,
    /// Gives an [`Observation`] for each test. The program must have been loaded with `instrument`.
    pub observe: bool,
    /// Ends after the first test for which [`Verdict::is_failure`] holds.
    pub stop_at_first_failure: bool,
    /// Runs only the tests with these numbers.
    pub only: Option<Vec<usize>>,
    /// Is run in place of the units, and always to its end.
    pub runner: Option<Runner>,
}

#[derive(Clone, Debug)]
pub struct TestResult {
    /// Tests count from 0, in the order of loading.
    pub number: usize,
    pub unit: Atom,
    pub name: Term,
    pub path: PathBuf,
    pub line: usize,
    /// A test with the `forall` option has one verdict, which is that of its first failing instance.
    pub verdict: Verdict,
    /// For the first test of a unit, this includes the unit's set-up.
    pub observation: Observation,
    pub steps: u64,
    /// For a runner that reports no single tests, the lines of its output that may tell of a failure.
    pub complaints: Vec<String>,
}

/// A test, with its plan if it is to run, and otherwise its verdict.
type Item<'u> = (&'u Test, Result<&'u Term, Verdict>);

impl Machine {
    /// The names of the units that have been loaded.
    pub fn unit_names(&self) -> Vec<Atom> {
        self.loaded.units.all().iter().map(|unit| unit.name.clone()).collect()
    }

    /// The numbers of the tests in all other units than these.
    pub fn tests_outside(&self, units: &[Atom]) -> Vec<usize> {
        let all = self.loaded.units.all();
        let others = all.iter().filter(|unit| !units.contains(&unit.name));
        others.flat_map(|unit| &unit.tests).map(|test| test.number).collect()
    }

    /// Whether some module has a hook that may rewrite the body of a test.
    pub fn has_goal_expansion(&self) -> bool {
        self.database.ids().map(|id| self.database.get(id)).any(|predicate| {
            self.store.symbols.name(predicate.functor.name()).as_str() == "goal_expansion"
                && predicate.clauses().is_some_and(|clauses| clauses.len() > 0)
        })
    }

    /// Runs the tests of every unit. As in plunit, each test sees what the earlier ones have changed.
    /// The loaded state is put back at the end.
    pub fn run_tests(&mut self, options: &TestOptions) -> Vec<TestResult> {
        let mut results = Vec::new();
        self.start_here();
        self.state.runs_tests = true;
        if let Some(runner) = &options.runner {
            return self.run_runner(runner, options);
        }
        let units = self.loaded.units.all();
        let agenda: Vec<_> = units.iter().map(|unit| self.agenda(unit, options)).collect();
        for (unit, tests) in units.iter().zip(agenda) {
            if !self.run_unit(unit, tests, options, &mut results) {
                break;
            }
        }
        self.observer = None;
        self.return_to_checkpoint();
        results
    }

    /// The wanted tests of a unit, each with its plan or with the verdict that it has without running.
    fn agenda<'u>(&mut self, unit: &'u Unit, options: &TestOptions) -> Vec<Item<'u>> {
        let is_wanted =
            |test: &&Test| options.only.as_ref().is_none_or(|only| only.contains(&test.number));
        let tests: Vec<&Test> = unit.tests.iter().filter(is_wanted).collect();
        let admission = match &unit.options {
            Ok(own) if !tests.is_empty() => self.admit(unit, &own.early, options),
            Ok(_) => Ok(()),
            Err(reason) => Err(Verdict::Rejected(reason.clone())),
        };
        let mut plan_of = |test: &'u Test| {
            let plan = test.plan.as_ref().map_err(Verdict::clone)?;
            admission.clone()?;
            self.admit(unit, &plan.early, options).map(|()| &plan.run)
        };
        tests.into_iter().map(|test| (test, plan_of(test))).collect()
    }

    fn admit(&mut self, unit: &Unit, early: &[Term], options: &TestOptions) -> Result<(), Verdict> {
        if early.is_empty() {
            return Ok(());
        }
        match self.judge(unit, "$open_unit", &Term::list(early.to_vec()), options) {
            Verdict::Passed => Ok(()),
            refusal => Err(refusal),
        }
    }

    /// Gives `false` if no further unit is to run.
    fn run_unit(
        &mut self,
        unit: &Unit,
        tests: Vec<Item>,
        options: &TestOptions,
        results: &mut Vec<TestResult>,
    ) -> bool {
        let own = Term::list(unit.options.as_ref().map(|it| it.others.clone()).unwrap_or_default());
        let has_work = tests.iter().any(|(_, plan)| plan.is_ok());
        let opening = has_work.then(|| self.judge(unit, "$open_unit", &own, options));
        for (test, plan) in tests {
            let verdict = match (plan, &opening) {
                (Err(verdict), _) => verdict,
                (Ok(_), Some(refusal)) if *refusal != Verdict::Passed => refusal.clone(),
                (Ok(plan), _) => self.judge(unit, "$run_test", plan, options),
            };
            let is_last = verdict == Verdict::Stopped(Stop::Interrupted)
                || options.stop_at_first_failure && verdict.is_failure();
            results.push(TestResult {
                number: test.number,
                unit: unit.name.clone(),
                name: test.name.clone(),
                path: test.path.clone(),
                line: test.line,
                verdict,
                observation: self
                    .observer
                    .take()
                    .map(|observer| observer.observation)
                    .unwrap_or_default(),
                steps: self.budget.steps(),
                complaints: Vec::new(),
            });
            if is_last {
                return false;
            }
        }
        if opening == Some(Verdict::Passed) {
            self.judge(unit, "$close_unit", &own, options);
            self.observer = None;
        }
        true
    }

    /// Calls `step(Module, Plan, Outcome)` of the plunit library, under the limits of one test.
    fn judge(&mut self, unit: &Unit, step: &str, plan: &Term, options: &TestOptions) -> Verdict {
        self.set_limits(options.limits.clone());
        if options.observe {
            self.observer.get_or_insert_default();
        }
        let attempt = self.store.begin();
        let args = [Cell::atom(unit.module), self.store.import(plan), self.store.new_var()];
        let goal = self.store.new_compound(step, &args);
        let verdict =
            match self.solve_apart(unit.module, goal).map_err(|signal| self.end_of(signal)) {
                Ok(_) => Verdict::of(self.store.export(args[2]).as_ref()),
                Err(End::Stopped(stop)) => Verdict::Stopped(stop),
                Err(End::Error(ball)) => Verdict::raised(&ball),
                Err(End::Exhausted | End::Enough) => Verdict::of(None),
            };
        self.store.abandon(attempt);
        self.state.streams.take_output();
        verdict
    }
}
