//! Which mutants the existing suites notice.

use std::sync::atomic::{AtomicUsize, Ordering};

use concolog_engine::{Machine, Stop, TestOptions, TestResult, Verdict};
use concolog_explore::{Progress, on_threads};
use concolog_program::{Mutant, PredicateKey, Program, Renumbering};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Measurement;
use crate::kills::spread;

/// What some tests make of a mutant. Of what several sets of tests do, the last holds for all.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    /// It is in code that no passing test enters.
    Unentered,
    /// A comment in the source says so.
    Allowed,
    /// It is proved to change nothing.
    Equivalent,
    Survived,
    /// The time or the work did not suffice.
    Untried,
    Killed,
}

/// The tests that pass on one machine, ready to run on mutants.
pub struct Judge<'j> {
    program: &'j Program,
    /// From the labels of the program that the mutants are of.
    numbers: Renumbering,
    options: TestOptions,
    passing: FxHashMap<usize, &'j TestResult>,
    called: FxHashSet<&'j PredicateKey>,
    /// Gives a further thread a machine of its own.
    load: Box<dyn Fn() -> Machine + Sync + 'j>,
}

impl<'j> Judge<'j> {
    /// The measurement is of `program`, and the mutants will be of `whole`.
    pub fn new(
        (whole, program): (&Program, &'j Program),
        measurement: &'j Measurement,
        options: &TestOptions,
        load: impl Fn() -> Machine + Sync + 'j,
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
        Judge {
            program,
            numbers: Renumbering::between(whole, program),
            options,
            passing: passing().map(|result| (result.number, result)).collect(),
            called: calls.map(|call| &program.clause(call.predicate).predicate).collect(),
            load: Box::new(load),
        }
    }

    /// Runs the tests until one fails.
    fn fate(&self, machine: &mut Option<Machine>, mutant: &Mutant) -> Fate {
        let clause = self.numbers.label(mutant.clause).map(|label| self.program.clause(label));
        let Some(clause) = clause.filter(|clause| self.called.contains(&clause.predicate)) else {
            return Fate::Survived;
        };
        let machine = machine.get_or_insert_with(&self.load);
        let Some(original) = machine.mutate(clause, mutant.replacement.as_ref()) else {
            return Fate::Untried;
        };
        let results = machine.run_tests(&self.options);
        machine.restore(original);
        if results.iter().any(|it| it.verdict == Verdict::Stopped(Stop::Interrupted)) {
            return Fate::Untried;
        }
        // A runner has all its tests run, and may not get to the later ones.
        let again = Vec::from_iter(
            results.iter().filter_map(|now| Some((now, self.passing.get(&now.number)?))),
        );
        let is_worse = |(now, before): &(&TestResult, &&TestResult)| {
            now.verdict.is_failure() || now.complaints != before.complaints
        };
        let has_broken_off =
            again.len() < self.passing.len() && results.iter().any(|it| it.verdict.is_failure());
        if has_broken_off || again.iter().any(is_worse) { Fate::Killed } else { Fate::Survived }
    }

    /// Tries each mutant on the judges that share its clause. Each judge comes with its machine.
    pub fn try_all(
        (judges, machines): (&[Judge], Vec<Machine>),
        mutants: &[&Mutant],
        threads: usize,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Vec<Fate> {
        let (order, next) = (Vec::from_iter(spread(mutants.len())), AtomicUsize::new(0));
        let work = |mut machines: Vec<Option<Machine>>| {
            let mut fates = Vec::new();
            while let Some(&position) = order.get(next.fetch_add(1, Ordering::Relaxed))
                && !judges.iter().any(|judge| judge.options.limits.interrupt.is_due())
            {
                progress(Progress::Mutant);
                let each = judges.iter().zip(&mut machines);
                let mut each = each.map(|(judge, machine)| judge.fate(machine, mutants[position]));
                let fate = each.find(|fate| *fate != Fate::Survived).unwrap_or(Fate::Survived);
                fates.push((position, fate));
            }
            fates
        };
        let mut fates = vec![Fate::Untried; mutants.len()];
        let own = || work(machines.into_iter().map(Some).collect());
        let afresh = || work(judges.iter().map(|_| None).collect());
        for (position, fate) in on_threads(threads.min(mutants.len()), own, afresh) {
            fates[position] = fate;
        }
        fates
    }
}
