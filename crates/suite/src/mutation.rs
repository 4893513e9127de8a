//! Which mutants the existing suites notice.

use concolog_engine::{Machine, Stop, TestOptions, Verdict};
use concolog_explore::Progress;
use concolog_program::{Mutant, PredicateKey, Program, Renumbering};
use rustc_hash::FxHashSet;

use crate::Measurement;
use crate::kills::spread;

/// What some tests make of a mutant. Of what several sets of tests do, the last holds for all.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Survived,
    /// The time or the work did not suffice.
    Untried,
    Killed,
}

/// The tests that pass on one machine, ready to run on mutants.
pub struct Judge<'j> {
    program: &'j Program,
    machine: &'j mut Machine,
    options: TestOptions,
    called: FxHashSet<&'j PredicateKey>,
}

impl<'j> Judge<'j> {
    pub fn new(
        program: &'j Program,
        machine: &'j mut Machine,
        measurement: &Measurement,
        options: &TestOptions,
    ) -> Judge<'j> {
        let passing = || measurement.results.iter().filter(|it| it.verdict == Verdict::Passed);
        let mut options = TestOptions {
            stop_at_first_failure: true,
            only: Some(passing().map(|result| result.number).collect()),
            ..options.clone()
        };
        // A mutant that takes this much longer has as good as stopped ending.
        let longest = passing().map(|result| result.steps).max().unwrap_or(0);
        options.limits.steps = longest.saturating_mul(10).saturating_add(10_000);
        let calls = passing().flat_map(|result| &result.observation.calls);
        let called = calls.map(|call| &program.clause(call.predicate).predicate).collect();
        Judge { program, machine, options, called }
    }

    /// Runs the tests until one fails.
    fn fate(&mut self, mutant: &Mutant, numbers: &Renumbering) -> Fate {
        let clause = numbers.label(mutant.clause).map(|label| self.program.clause(label));
        let Some(clause) = clause.filter(|clause| self.called.contains(&clause.predicate)) else {
            return Fate::Survived;
        };
        let Some(original) = self.machine.mutate(clause, mutant.replacement.as_ref()) else {
            return Fate::Untried;
        };
        let results = self.machine.run_tests(&self.options);
        self.machine.restore(original);
        let is_cut = results.iter().any(|it| it.verdict == Verdict::Stopped(Stop::Interrupted));
        match results.iter().any(|result| result.verdict.is_failure()) {
            _ if is_cut => Fate::Untried,
            true => Fate::Killed,
            false => Fate::Survived,
        }
    }

    /// Tries the mutants of `program` on each judge that shares their clause.
    pub fn try_all(
        judges: &mut [Judge],
        program: &Program,
        mutants: Vec<Mutant>,
        progress: &dyn Fn(Progress),
    ) -> Vec<(Mutant, Fate)> {
        let numbers: Vec<Renumbering> =
            judges.iter().map(|judge| Renumbering::between(program, judge.program)).collect();
        let mut fates: Vec<_> = mutants.into_iter().map(|mutant| (mutant, Fate::Untried)).collect();
        for position in spread(fates.len()) {
            if judges.iter().any(|judge| judge.options.limits.interrupt.is_due()) {
                break;
            }
            progress(Progress::Mutant);
            let (mutant, fate) = &mut fates[position];
            let mut each =
                judges.iter_mut().zip(&numbers).map(|(judge, numbers)| judge.fate(mutant, numbers));
            *fate = each.find(|fate| *fate != Fate::Survived).unwrap_or(Fate::Survived);
        }
        fates
    }
}
