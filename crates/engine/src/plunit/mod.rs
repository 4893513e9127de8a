//! Runs plunit suites. What a single test does is written in `library/plunit.pl`.

mod units;
mod verdict;

use std::path::PathBuf;

use concolog_term::{Atom, Term};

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
}

impl Machine {
    /// Runs the tests of every unit. As in plunit, each test sees what the earlier ones have changed.
    /// The loaded state is put back at the end.
    pub fn run_tests(&mut self, options: &TestOptions) -> Vec<TestResult> {
        let mut results = Vec::new();
        for unit in self.loaded.units.all().iter() {
            if !self.run_unit(unit, options, &mut results) {
                break;
            }
        }
        self.observer = None;
        self.return_to_checkpoint();
        results
    }

    /// Gives `false` if no further unit is to run.
    fn run_unit(
        &mut self,
        unit: &Unit,
        options: &TestOptions,
        results: &mut Vec<TestResult>,
    ) -> bool {
        let is_wanted =
            |test: &&Test| options.only.as_ref().is_none_or(|only| only.contains(&test.number));
        let tests: Vec<&Test> = unit.tests.iter().filter(is_wanted).collect();
        if tests.is_empty() {
            return true;
        }
        let opening = self.judge(unit, "$open_unit", &unit.options, options);
        for test in tests {
            let verdict = match &opening {
                Verdict::Passed => self.judge(unit, "$run_test", &test.plan, options),
                refusal => refusal.clone(),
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
            });
            if is_last {
                return false;
            }
        }
        if opening == Verdict::Passed {
            self.judge(unit, "$close_unit", &unit.options, options);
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
