//! Which mutants the existing suites notice.

use concolog_engine::{Machine, Stop, TestOptions, Verdict};
use concolog_program::{Mutant, PredicateKey, Program, Renumbering};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kills::spread;
use crate::{Measurement, Progress, Tally};

#[derive(Default)]
pub struct MutationScore {
    /// Of the mutants that were tried.
    pub killed: Tally,
    /// In source order.
    pub survivors: Vec<Mutant>,
    /// Those that the time did not suffice for.
    pub untried: usize,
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

    /// Runs the tests until one fails. Gives `None` if the mutant does not compile, or time runs out.
    fn kills(&mut self, mutant: &Mutant, numbers: &Renumbering) -> Option<bool> {
        let clause = numbers.label(mutant.clause).map(|label| self.program.clause(label));
        let Some(clause) = clause.filter(|clause| self.called.contains(&clause.predicate)) else {
            return Some(false);
        };
        let original = self.machine.mutate(clause, mutant.replacement.as_ref())?;
        let results = self.machine.run_tests(&self.options);
        self.machine.restore(original);
        let is_cut = results.iter().any(|it| it.verdict == Verdict::Stopped(Stop::Interrupted));
        (!is_cut).then(|| results.iter().any(|result| result.verdict.is_failure()))
    }
}

impl MutationScore {
    /// Tries the mutants of `program` on each judge that shares their clause.
    pub fn of(
        program: &Program,
        mutants: Vec<Mutant>,
        judges: &mut [Judge],
        progress: &mut dyn FnMut(Progress),
    ) -> MutationScore {
        let numbers: Vec<Renumbering> =
            judges.iter().map(|judge| Renumbering::between(program, judge.program)).collect();
        let mut verdicts: FxHashMap<usize, bool> = FxHashMap::default();
        for position in spread(mutants.len()) {
            if judges.iter().any(|judge| judge.options.limits.interrupt.is_due()) {
                break;
            }
            progress(Progress::Mutating { done: verdicts.len(), total: mutants.len() });
            let trials = judges.iter_mut().zip(&numbers);
            let mut each = trials.map(|(judge, numbers)| judge.kills(&mutants[position], numbers));
            if let Some(killed) = each.find(|kills| *kills != Some(false)).unwrap_or(Some(false)) {
                verdicts.insert(position, killed);
            }
        }
        let hit = verdicts.values().filter(|&&killed| killed).count();
        let untried = mutants.len() - verdicts.len();
        let survivors = (0..).zip(mutants).filter(|(n, _)| verdicts.get(n) == Some(&false));
        MutationScore {
            killed: Tally { hit, total: verdicts.len() },
            survivors: survivors.map(|(_, mutant)| mutant).collect(),
            untried,
        }
    }
}
