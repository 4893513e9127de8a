//! What an existing plunit suite covers.

use concolog_engine::{Machine, TestOptions, TestResult, Verdict};
use concolog_explore::{Feature, code_features};
use concolog_program::{Label, Program};
use rustc_hash::FxHashSet;

use crate::{Coverage, Suite, Tally};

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

impl Measurement {
    /// `machine` must hold `program`, instrumented, and its suites.
    pub fn new(program: &Program, machine: &mut Machine, options: &TestOptions) -> Measurement {
        Measurement::of(
            program,
            machine.run_tests(&TestOptions { observe: true, ..options.clone() }),
        )
    }

    pub(crate) fn of(program: &Program, results: Vec<TestResult>) -> Measurement {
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

    /// Whether no test has failed, and plunit would accept them all.
    pub fn is_clean(&self) -> bool {
        !self.results.iter().any(|result| result.verdict.is_fault())
    }

    /// Blocked tests, and those that cannot be read or run.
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
}
