//! The `choice` criterion: a test for every path, recorded as soon as the path is found.

use std::sync::Arc;

use concolog_engine::{End, Observation};
use concolog_explore::{Campaign, Feature, Found, Plan, Pool, Purpose, Scheduler, Target, Worker};
use concolog_program::Label;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::candidates::{Candidate, Merit};
use crate::naming::name_tests;
use crate::select::Chosen;
use crate::{EntryTests, Options, Suite, Test};

/// A suite with more tests than this is handed over in parts, if anything takes them.
const TESTS_IN_MEMORY: usize = 20_000;
const TESTS_PER_PART: usize = 2000;

/// Takes the tests of a large suite in parts. The suite that is left then has none.
pub type Spill<'s> = &'s mut dyn FnMut(&mut Suite);

pub(super) fn generate<'r>(
    pool: &mut Pool<'_, 'r>,
    plan: &'r Plan<'r>,
    options: &Options,
    mut spill: Option<Spill>,
) -> Suite {
    let entries = plan.signatures().cloned().map(EntryTests::new).collect();
    let (mut suite, mut parts) = (Suite { entries, ..Suite::default() }, Parts::default());
    let (recording, mut first) = (Arc::new(options.for_recording()), 0);
    for (done, task) in plan.tasks.iter().enumerate() {
        let mut search = options.search.share(1.0 / (plan.tasks.len() - done) as f64);
        search.limits.interrupt = search.finish.clone();
        let mut campaign =
            Campaign::new(plan, task, &mut pool.worker, search, pool.resources.progress);
        let subjects: Vec<_> =
            (0..task.signatures.len()).flat_map(|entry| campaign.subjects_of(entry)).collect();
        let mut scheduler =
            Scheduler::new(campaign.options().clone(), campaign.survey.wanted, options.paths);
        let targets: Arc<[Target]> =
            subjects.iter().map(|subject| subject.target.clone()).collect();
        for target in targets.iter() {
            let seeds = plan.first_goal.iter().filter_map(|goal| target.values_in(goal)).collect();
            scheduler.add(&mut pool.worker, target.clone(), seeds);
        }
        let study = {
            let (targets, recording) = (Arc::clone(&targets), Arc::clone(&recording));
            move |worker: &mut Worker, found: &mut Found| {
                record(worker, &targets[found.target], found, &recording)
            }
        };
        let add = |suite: &mut Suite, mut chosen: Vec<Chosen>| {
            name_tests(&mut chosen, &subjects, plan.program);
            for made in chosen {
                suite.entries[first + subjects[made.candidate.target].entry].tests.push(made.test);
            }
        };
        let (mut chosen, mut branches) = (Vec::new(), FxHashSet::default());
        scheduler.run_on(
            pool,
            move |worker| worker.focus_on(plan, task, false),
            study,
            |worker, results| {
                for (found, made) in results {
                    // Where precision was lost, one path can stand for runs that do different things.
                    let news = found
                        .features
                        .iter()
                        .filter(|it| matches!(it, Feature::Branch(_)) && branches.insert(**it));
                    if news.count() > 0 || found.new_path {
                        chosen.extend(made);
                    }
                }
                chosen.truncate(options.max_tests.unwrap_or(usize::MAX));
                let room = if parts.count == 0 { TESTS_IN_MEMORY } else { TESTS_PER_PART };
                if let Some(spill) =
                    spill.as_mut().filter(|_| chosen.len() > room && options.max_tests.is_none())
                {
                    add(&mut suite, std::mem::take(&mut chosen));
                    parts.hand_over(&mut suite, worker, spill);
                }
            },
        );
        add(&mut suite, chosen);
        let (summaries, missed) = scheduler.end("every path", pool.resources.progress);
        let may_read_state = !missed.is_empty() && plan.may_read_state(task);
        for (subject, summary) in subjects.iter().zip(summaries) {
            let whole = &mut suite.entries[first + subject.entry].summary;
            whole.merge(&summary);
            whole.may_reach_more |= may_read_state;
        }
        first += task.signatures.len();
    }
    if let Some(spill) = spill.as_mut().filter(|_| parts.count > 0) {
        parts.hand_over(&mut suite, &mut pool.worker, spill);
    }
    suite
}

fn record(
    worker: &mut Worker,
    target: &Target,
    found: &mut Found,
    options: &concolog_explore::Options,
) -> Option<Chosen> {
    let test = match &found.run.end {
        End::Stopped(_) if found.run.answers.is_empty() => {
            Test::of_stopped(target, &found.values, &found.run)
        }
        _ => Test::record(
            worker,
            target,
            &found.values,
            (&options.run_options(target), concolog_explore::SEEDS),
        )
        .map(|(test, _)| test),
    };
    let merit = Merit::of(worker, (&found.values, &found.run), Purpose::Mode, found.well_typed);
    let candidate = Candidate::of(found, merit, 0);
    found.run.observation = Observation::default();
    test.map(|test| Chosen { candidate, test, kills: Vec::new() })
}

/// What is remembered of the parts that have been handed over.
#[derive(Default)]
struct Parts {
    count: usize,
    branches: FxHashSet<u32>,
    /// By the first clause of a predicate, the clauses that have matched all its calls.
    unfailing: FxHashMap<Label, Vec<Label>>,
}

impl Parts {
    /// Takes the tests out of `whole`, and leaves their number and what they cover.
    fn hand_over(&mut self, whole: &mut Suite, worker: &mut Worker, spill: &mut Spill) {
        self.count += 1;
        let take = |entry: &mut EntryTests| EntryTests {
            tests: std::mem::take(&mut entry.tests),
            ..EntryTests::new(entry.signature.clone())
        };
        let entries = whole.entries.iter_mut().map(take).collect();
        let mut part = Suite { entries, part: Some(self.count), ..Suite::default() };
        part.complete(worker);
        spill(&mut part);
        whole.verified = part.verified && (whole.verified || self.count == 1);
        whole.dropped.append(&mut part.dropped);
        for (entry, own) in whole.entries.iter_mut().zip(part.entries) {
            entry.spilled += own.tests.len();
            let observations =
                own.tests.into_iter().filter(Test::runs).map(|test| test.observation);
            let new = observations.filter(|observation| self.adds_coverage(observation));
            whole.witnesses.extend(new.map(|it| Observation { trace: Vec::new(), ..it }));
        }
    }

    fn adds_coverage(&mut self, observation: &Observation) -> bool {
        let mut adds =
            observation.branches.iter().filter(|&&branch| self.branches.insert(branch)).count() > 0;
        for call in &observation.calls {
            let before = self.unfailing.get(&call.predicate).map(Vec::len);
            let labels =
                self.unfailing.entry(call.predicate).or_insert_with(|| call.matched.clone());
            labels.retain(|label| call.matched.binary_search(label).is_ok());
            adds |= before != Some(labels.len());
        }
        adds
    }
}
