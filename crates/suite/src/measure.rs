//! How good an existing plunit suite is: what it covers, and which mutants it notices.

use concolog_engine::{Machine, Observation, Stop, TestOptions, TestResult, Verdict};
use concolog_explore::{Feature, code_features};
use concolog_program::{Label, Mutant, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kills::spread;
use crate::{Coverage, Progress, Suite, Tally};

/// One run of a suite.
pub struct Measurement {
    pub results: Vec<TestResult>,
    pub coverage: Coverage,
    features: FxHashSet<Feature>,
}

/// A set of clauses that a call can match, although no test has made it match just those.
pub struct MissedChoice {
    /// An index into the program's call sites. A call from outside the program has none.
    pub site: Option<u32>,
    /// The first clause of the predicate that is called.
    pub predicate: Label,
    pub matched: Vec<Label>,
}

/// The sets of matching clauses at each call site. Which of them are feasible cannot be decided, so the
/// total counts those that the suite has, and those that a search has found.
#[derive(Default)]
pub struct Choices {
    pub tally: Tally,
    pub missed: Vec<MissedChoice>,
}

#[derive(Default)]
pub struct MutationScore {
    /// Of the mutants that were tried.
    pub killed: Tally,
    /// In source order.
    pub survivors: Vec<Mutant>,
    /// Those that the time did not suffice for.
    pub untried: usize,
}

impl Measurement {
    /// `machine` must hold `program`, instrumented, and its suites.
    pub fn new(program: &Program, machine: &mut Machine, options: &TestOptions) -> Measurement {
        let results = machine.run_tests(&TestOptions { observe: true, ..options.clone() });
        let observations = || results.iter().map(|result| &result.observation);
        let features = observations()
            .flat_map(|seen| code_features(&seen.branches, &seen.calls, program))
            .collect();
        Measurement { coverage: Coverage::of(program, observations()), features, results }
    }

    /// What an extension of the suite need not cover again.
    pub fn features(&self) -> &FxHashSet<Feature> {
        &self.features
    }

    pub fn passed(&self) -> usize {
        self.results.iter().filter(|result| result.verdict == Verdict::Passed).count()
    }

    pub fn failed(&self) -> usize {
        self.results.iter().filter(|result| result.verdict.is_failure()).count()
    }

    /// Blocked tests, and those that the engine cannot run.
    pub fn skipped(&self) -> usize {
        self.results.len() - self.passed() - self.failed()
    }

    /// `extension` holds the tests that a search has found for what the suite misses.
    pub fn choices(&self, program: &Program, extension: Option<&Suite>) -> Choices {
        let is_choice = |feature: &&Feature| matches!(feature, Feature::Matches { .. });
        let hit = self.features.iter().filter(is_choice).count();
        let mut seen = self.features.clone();
        let mut missed = Vec::new();
        let tests = extension
            .into_iter()
            .flat_map(Suite::tests)
            .filter(|test| test.runs() && test.well_typed);
        for call in tests.flat_map(|test| &test.observation.calls) {
            let feature = Feature::of_call(call, program);
            if let (Feature::Matches { site, .. }, true) = (feature, seen.insert(feature)) {
                missed.push(MissedChoice {
                    site,
                    predicate: call.predicate,
                    matched: call.matched.clone(),
                });
            }
        }
        missed.sort_by_key(|choice| {
            (
                choice.site.map_or(choice.predicate, |site| program.sites[site as usize].clause),
                choice.site,
            )
        });
        Choices { tally: Tally { hit, total: hit + missed.len() }, missed }
    }

    /// Runs the tests that pass on each mutant, until one fails.
    pub fn mutate(
        &self,
        program: &Program,
        machine: &mut Machine,
        mutants: Vec<Mutant>,
        options: &TestOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> MutationScore {
        let passing = || self.results.iter().filter(|result| result.verdict == Verdict::Passed);
        let mut options = TestOptions {
            stop_at_first_failure: true,
            only: Some(passing().map(|result| result.number).collect()),
            ..options.clone()
        };
        // A mutant that takes this much longer has as good as stopped ending.
        options.limits.steps = passing()
            .map(|result| result.steps)
            .max()
            .unwrap_or(0)
            .saturating_mul(10)
            .saturating_add(10_000);
        let called = called_predicates(program, passing().map(|result| &result.observation));
        let mut verdicts: FxHashMap<usize, bool> = FxHashMap::default();
        for position in spread(mutants.len()).take_while(|_| !options.limits.interrupt.is_due()) {
            progress(Progress::Mutating { done: verdicts.len(), total: mutants.len() });
            let (mutant, clause) = (&mutants[position], program.clause(mutants[position].clause));
            if !called.contains(&clause.predicate) {
                verdicts.insert(position, false);
            } else if let Some(original) = machine.mutate(clause, mutant.replacement.as_ref()) {
                let results = machine.run_tests(&options);
                machine.restore(original);
                if results
                    .iter()
                    .all(|result| result.verdict != Verdict::Stopped(Stop::Interrupted))
                {
                    verdicts
                        .insert(position, results.iter().any(|result| result.verdict.is_failure()));
                }
            }
        }
        let killed = Tally {
            hit: verdicts.values().filter(|&&killed| killed).count(),
            total: verdicts.len(),
        };
        let untried = mutants.len() - verdicts.len();
        let survivors = mutants
            .into_iter()
            .enumerate()
            .filter(|(position, _)| verdicts.get(position) == Some(&false));
        MutationScore { killed, survivors: survivors.map(|(_, mutant)| mutant).collect(), untried }
    }
}

fn called_predicates<'p>(
    program: &'p Program,
    observations: impl Iterator<Item = &'p Observation>,
) -> FxHashSet<&'p concolog_program::PredicateKey> {
    observations
        .flat_map(|seen| &seen.calls)
        .map(|call| &program.clause(call.predicate).predicate)
        .collect()
}
