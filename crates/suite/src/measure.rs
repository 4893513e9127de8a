//! What an existing plunit suite covers.

use concolog_engine::{CallOutcome, Machine, Observation, TestOptions, TestResult};
use concolog_explore::{Coverage, Feature, Tally, code_features};
use concolog_program::paths::identity;
use concolog_program::{Label, Program, Renumbering};
use rustc_hash::FxHashSet;

use crate::Suite;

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

    /// Whether no test has failed, and plunit would accept them all.
    pub fn is_clean(&self) -> bool {
        !self.results.iter().any(|result| result.verdict.is_fault())
    }

    /// The same runs as they concern another program that shares files with theirs. A test that is in
    /// more than one counts once.
    pub fn seen_from<'p>(
        program: &Program,
        parts: impl Iterator<Item = (&'p Program, &'p Measurement)>,
    ) -> Measurement {
        let place = |result: &TestResult| (identity(&result.path), result.line);
        let (mut results, mut seen) = (Vec::new(), FxHashSet::default());
        for (part, measurement) in parts {
            let numbers = Renumbering::between(part, program);
            let new = measurement.results.iter().filter(|result| !seen.contains(&place(result)));
            results.extend(new.map(|it| TestResult {
                observation: renumbered(&it.observation, &numbers),
                ..it.clone()
            }));
            seen.extend(measurement.results.iter().map(place));
        }
        Measurement::of(program, results)
    }

    /// Each extension holds the tests that a search of one program has found for what the suite misses.
    pub fn choices(&self, program: &Program, extensions: &[(Program, Suite)]) -> Choices {
        let is_choice = |feature: &&Feature| matches!(feature, Feature::Matches { .. });
        let hit = self.features.iter().filter(is_choice).count();
        let mut seen = self.features.clone();
        let mut missed = Vec::new();
        let observations = extensions.iter().flat_map(|(part, suite)| {
            let numbers = Renumbering::between(part, program);
            let tests = suite.tests().filter(|test| test.runs() && test.well_typed);
            tests.map(move |test| renumbered(&test.observation, &numbers))
        });
        for call in &observations.flat_map(|it| it.calls).collect::<Vec<_>>() {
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
        Choices { tally: Tally { covered: hit, total: hit + missed.len() }, missed }
    }
}

/// Leaves out what the other program does not have.
fn renumbered(observation: &Observation, numbers: &Renumbering) -> Observation {
    let labels = |old: &Vec<Label>| {
        let mut labels: Vec<Label> = old.iter().filter_map(|&label| numbers.label(label)).collect();
        labels.sort_unstable();
        labels
    };
    let call = |call: &CallOutcome| {
        let site = call.site.and_then(|site| numbers.site(site));
        Some(CallOutcome {
            site,
            predicate: numbers.label(call.predicate)?,
            matched: labels(&call.matched),
        })
    };
    Observation {
        trace: observation.trace.iter().map(labels).collect(),
        trace_truncated: observation.trace_truncated,
        branches: observation.branches.iter().filter_map(|&id| numbers.branch(id)).collect(),
        calls: observation.calls.iter().filter_map(call).collect(),
        ..Observation::default()
    }
}
