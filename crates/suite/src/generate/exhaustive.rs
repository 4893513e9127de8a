//! The `choice` criterion: a test for every path, recorded as soon as the path is found.

use concolog_engine::{End, Machine};
use concolog_explore::{Bench, Crew, Feature, Found, Target};
use rustc_hash::FxHashSet;

use super::{Generator, bench};
use crate::coverage::Witnesses;
use crate::pool::Candidate;
use crate::select::Chosen;
use crate::{Suite, Test};

/// A suite with more tests than this is handed over in parts, if anything takes them.
const TESTS_IN_MEMORY: usize = 20_000;
const TESTS_PER_PART: usize = 2000;

/// What lets a search go beyond one thread, and beyond memory.
#[derive(Default)]
pub struct Facilities<'f> {
    /// The number of threads, and a way to load the program again for each.
    pub threads: Option<(usize, &'f (dyn Fn() -> Machine + Sync))>,
    /// Takes the tests of a large suite in parts. The suite that is left then has none.
    pub spill: Option<&'f mut dyn FnMut(&mut Suite)>,
}

impl Generator<'_> {
    pub(super) fn exhaust(mut self, Facilities { threads, mut spill }: Facilities) -> Suite {
        let (program, plan, options, recording) =
            (self.bench.program, self.plan, self.options, self.recording.clone());
        let hire = || threads.map(|(_, load)| bench(program, load(), plan));
        let study = |bench: &mut Bench, target: &Target, found: &mut Found| {
            let test = match &found.run.end {
                End::Stopped(_) if found.run.answers.is_empty() => {
                    Test::of_stopped(target, &found.values, &found.run)
                }
                _ => Test::record(bench, target, &found.values, &recording.run_options(target))
                    .map(|(test, _)| test),
            };
            let candidate = Candidate::of(found);
            found.run.observation = Default::default();
            test.map(|test| Chosen { candidate, test, kills: Vec::new() })
        };
        let mut spilled = Spilled::default();
        std::thread::scope(|scope| {
            let mut crew = Crew::new(
                scope,
                threads.map_or(1, |(count, _)| count),
                &hire,
                &options.search,
                &study,
            );
            let mut branches: FxHashSet<Feature> = FxHashSet::default();
            while let Some(results) = self.explorer.next_goals(&mut self.bench, &mut crew) {
                for (found, made) in results {
                    // Where precision was lost, one path can stand for runs that do different things.
                    let news = found.features.iter().filter(|feature| {
                        matches!(feature, Feature::Branch(_)) && branches.insert(**feature)
                    });
                    if news.count() > 0 || found.new_path {
                        self.chosen.extend(made);
                    }
                    self.runs += 1;
                }
                self.show_progress();
                let room = if spilled.parts == 0 { TESTS_IN_MEMORY } else { TESTS_PER_PART };
                if let Some(spill) = spill.as_mut().filter(|_| self.chosen.len() > room) {
                    spilled.hand_over(self.take_suite(&[], None), spill);
                }
            }
        });
        let mut suite = self.take_suite(&[], None);
        if let Some(spill) = spill.as_mut().filter(|_| spilled.parts > 0) {
            spilled.hand_over(suite, spill);
            suite = self.take_suite(&[], None);
            spilled.describe_in(&mut suite);
        }
        suite
    }
}

/// What is remembered of the parts that have been handed over.
#[derive(Default)]
struct Spilled {
    parts: usize,
    /// For each entry.
    tests: Vec<usize>,
    witnesses: Witnesses,
    dropped: Vec<Test>,
    unverified: bool,
}

impl Spilled {
    fn hand_over(&mut self, mut part: Suite, spill: &mut dyn FnMut(&mut Suite)) {
        self.parts += 1;
        part.part = Some(self.parts);
        spill(&mut part);
        self.unverified |= !part.verified;
        self.dropped.append(&mut part.dropped);
        self.tests.resize(part.entries.len(), 0);
        for (count, entry) in self.tests.iter_mut().zip(part.entries) {
            *count += entry.tests.len();
            entry
                .tests
                .into_iter()
                .filter(Test::runs)
                .for_each(|test| self.witnesses.add(test.observation));
        }
    }

    fn describe_in(self, suite: &mut Suite) {
        for (entry, count) in suite.entries.iter_mut().zip(self.tests) {
            entry.spilled = count;
        }
        (suite.witnesses, suite.dropped, suite.verified) =
            (self.witnesses.observations, self.dropped, !self.unverified);
    }
}
