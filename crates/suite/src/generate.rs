//! The whole of `gen`: observe a campaign for each predicate, choose, record.

mod exhaustive;

use std::sync::Arc;

use concolog_explore::{Campaign, Feature, Gap, Plan, Pool, Resources, Task, Worker, run_tasks};
use concolog_program::{BranchKind, Label, Mutant, PredicateKey, mutants};
use rustc_hash::{FxHashMap, FxHashSet};

pub use exhaustive::Spill;

use crate::calling::Callings;
use crate::candidates::Candidates;
use crate::kills::Killer;
use crate::naming::name_tests;
use crate::seen_calls::SeenCalls;
use crate::select::{Chosen, Selector};
use crate::{Criterion, EntryTests, Fate, Options, Suite, Undo};

/// What has come of one task.
#[derive(Default)]
struct Tested {
    entries: Vec<EntryTests>,
    /// What its tests cover, which the tasks that build on it need not.
    features: FxHashSet<Feature>,
    /// By the mutant's position.
    fates: FxHashMap<usize, Fate>,
    /// Some calls that its goals make of the predicates which may have to be tested directly.
    calls: SeenCalls,
    /// The branch points that its goals have passed.
    passed: FxHashSet<u32>,
}

/// What all tasks share.
struct Generator<'g> {
    options: &'g Options,
    recording: concolog_explore::Options,
    mutants: Vec<Mutant>,
    helpers: FxHashSet<PredicateKey>,
}

/// `spill` takes the tests of a suite that is too large for memory.
pub fn generate<'r>(
    plan: &'r Plan<'r>,
    (worker, resources): (Worker<'r>, Resources<'r>),
    options: &'r Options,
    spill: Option<Spill>,
) -> Suite {
    Pool::with(worker, resources, |pool| {
        let mut suite = match options.criterion {
            Criterion::Choice => {
                let suite = exhaustive::generate(pool, plan, options, spill);
                Suite { gaps: gaps(plan, suite.entries.iter()), ..suite }
            }
            _ => select(pool, plan, options),
        };
        suite.complete(&mut pool.worker);
        suite.scope = plan.scope();
        let passed = suite.tests().flat_map(|test| &test.observation.branches);
        suite.passed.extend(passed.copied().collect::<FxHashSet<_>>());
        suite
    })
}

fn gaps<'e>(plan: &Plan, entries: impl Iterator<Item = &'e EntryTests>) -> FxHashMap<Label, Gap> {
    let mut gaps = plan.gaps(entries.map(|it| (&it.signature.predicate, &it.summary)));
    let unaimed = gaps.iter_mut().filter(|(label, _)| !plan.aims_at(**label));
    unaimed.for_each(|(_, gap)| *gap = Gap::Imported);
    gaps
}

impl Suite {
    /// Adds what the tests need in order to run in plunit.
    fn complete(&mut self, worker: &mut Worker) {
        let (machine, mut undo) = (&mut worker.machine, Undo::default());
        let mut callings = Callings::new(machine);
        for test in self.entries.iter_mut().flat_map(|entry| &mut entry.tests) {
            test.calling = callings.of(machine, &test.goal);
        }
        undo.add(self.tests(), machine);
        (self.undo, self.taken_units) = (undo, machine.unit_names());
    }
}

/// First the entries, and then the predicates of which they leave a clause unused.
fn select<'r>(pool: &mut Pool<'_, 'r>, plan: &'r Plan<'r>, options: &'r Options) -> Suite {
    let program = plan.program;
    let kinds =
        if options.criterion == Criterion::Branch { &options.mutation_kinds[..] } else { &[] };
    let mut mutants = mutants(program, kinds);
    let scope = plan.scope();
    mutants.retain(|it| {
        plan.aims_at(it.clause) && scope.as_ref().is_none_or(|all| all.contains(&it.clause))
    });
    let helpers: FxHashSet<_> = plan.helpers(|_| true).into_iter().map(|it| it.predicate).collect();
    let share = if helpers.is_empty() { 1.0 } else { options.search.tuning.entries_share };
    let generator =
        Arc::new(Generator { options, recording: options.for_recording(), mutants, helpers });
    let mut round =
        |tasks: Vec<Task>, share: f64, criterion: Criterion, before: Vec<Arc<Tested>>| {
            let generator = Arc::clone(&generator);
            run_tasks(
                pool,
                (plan, tasks),
                options.search.share(share),
                move |campaign, earlier: &[&Tested]| {
                    let earlier = before.iter().map(Arc::as_ref).chain(earlier.iter().copied());
                    generator.test(campaign, criterion, &earlier.collect::<Vec<_>>())
                },
            )
        };
    let mut all = round(plan.tasks.clone(), share, options.criterion, Vec::new());
    let is_missed = |point: u32| {
        let mut met = all.iter().map(|tested| &tested.features).chain(&options.known);
        program.branches[point as usize].kind == BranchKind::Completed
            && !met.any(|it| it.contains(&Feature::Branch(point)))
    };
    let (helpers, entries) = (plan.helpers(is_missed), all.len());
    all.extend(round(helpers, 1.0, Criterion::Clause, all.clone()));

    let gaps = gaps(plan, all.iter().flat_map(|tested| &tested.entries));
    let passed = all.iter().flat_map(|tested| &tested.passed).copied().collect();
    let mut suite = Suite { gaps, passed, ..Suite::default() };
    suite.mutants.extend(generator.mutants.iter().map(|mutant| (mutant.clone(), Fate::Survived)));
    for (position, tested) in all.iter().enumerate() {
        suite.entries.extend(
            tested.entries.iter().filter(|it| position < entries || !it.tests.is_empty()).cloned(),
        );
        for (&mutant, &fate) in &tested.fates {
            suite.mutants[mutant].1 = fate.max(suite.mutants[mutant].1);
        }
    }
    suite
}

impl Generator<'_> {
    fn test(&self, mut campaign: Campaign, criterion: Criterion, earlier: &[&Tested]) -> Tested {
        let (plan, task) = (campaign.plan, campaign.task);
        let is_helper = self.helpers.contains(&task.predicate);
        if is_helper && self.options.search.finish.is_due() {
            return Tested::default();
        }
        let met: FxHashSet<Feature> = earlier.iter().flat_map(|it| &it.features).copied().collect();
        let is_met = |feature: &Feature| {
            met.contains(feature) || self.options.known.iter().any(|it| it.contains(feature))
        };
        let is_wanted = |&point: &u32| {
            !is_met(&Feature::Branch(point))
                && (!is_helper
                    || plan.program.branches[point as usize].kind == BranchKind::Completed)
        };
        if is_helper && !plan.points_of(task).iter().any(is_wanted) {
            return Tested::default();
        }
        campaign.survey.wanted.retain(is_wanted);
        if is_helper {
            let most = campaign.options().tuning.seen_calls;
            let calls = earlier.iter().flat_map(|it| it.calls.of(&task.predicate));
            campaign.learn_from(calls.take(most).cloned().collect());
        }
        let is_for_gaps = is_helper || self.options.known.is_some();
        let mut candidates = Candidates::new(campaign.options());
        campaign.run(&mut candidates);
        candidates.retain(|position| {
            !campaign.abandoned.contains(&campaign.searched[position].subject.entry)
        });

        let reach: FxHashSet<Label> = plan.clauses_of(task).map(|clause| clause.label).collect();
        let own = plan.own_clauses(task).filter(|&label| plan.aims_at(label));
        let own = own.map(|label| &plan.program.clause(label).rule);
        let targets: Vec<_> =
            campaign.searched.iter().map(|it| it.subject.target.clone()).collect();
        let search = campaign.options().clone();
        let options = concolog_explore::Options { limits: self.recording.limits.clone(), ..search };
        let mut selector = Selector {
            survey: &mut campaign.survey,
            plan,
            targets: &targets,
            purposes: campaign.searched.iter().map(|it| it.subject.purpose).collect(),
            reach: &reach,
            size: own.map(|rule| rule.head.subterms().chain(rule.body.subterms()).count()).sum(),
            max_tests: self.options.max_tests,
            options,
            criterion,
            known: self.options.known.as_ref(),
            met: &met,
        };
        let called: FxHashSet<_> =
            candidates.callees().map(|label| &plan.program.clause(label).predicate).collect();
        let fates = earlier.iter().flat_map(|it| &it.fates);
        let killed: FxHashSet<usize> =
            fates.filter(|(_, fate)| **fate == Fate::Killed).map(|(mutant, _)| *mutant).collect();
        let is_open = |&(position, mutant): &(usize, &Mutant)| {
            (reach.contains(&mutant.clause)
                || called.contains(&plan.program.clause(mutant.clause).predicate))
                && !killed.contains(&position)
        };
        let open = self.mutants.iter().enumerate().filter(is_open).map(|(position, _)| position);
        let own = plan.own_clauses(task).filter(|_| !is_for_gaps).collect();
        let mut killer =
            Killer::new(&selector, &self.mutants, open.collect(), own, &candidates.all);
        let mut chosen =
            selector.select(&candidates, &mut killer, self.options.second_chance, is_for_gaps);
        let fates = killer.fates(&mut selector, &chosen);
        let lacking = selector.survey.wanted.iter().map(|&it| &plan.program.branches[it as usize]);
        let lacking = lacking.filter(|point| point.kind == BranchKind::Completed);
        let mut lacking: FxHashSet<_> =
            lacking.map(|point| &plan.program.clause(point.clause).predicate).collect();
        lacking.retain(|key| self.helpers.contains(key));
        let calls = SeenCalls::collect(&mut selector, &candidates.all, &lacking);

        let subjects = Vec::from_iter(campaign.searched.iter().map(|it| it.subject.clone()));
        name_tests(&mut chosen, &subjects, plan.program);
        let features =
            chosen.iter().filter(|it| it.test.runs()).flat_map(|made| &made.candidate.features);
        let features = features.copied().filter(|feature| !feature.is_of_goal()).collect();
        let passed = candidates.passed;
        Tested { entries: entries_of(&campaign, chosen), features, fates, calls, passed }
    }
}

fn entries_of(campaign: &Campaign, chosen: Vec<Chosen>) -> Vec<EntryTests> {
    let entry = |(entry, signature): (usize, &concolog_program::Signature)| {
        let mut tests = EntryTests::new(signature.clone());
        campaign.of_entry(entry).for_each(|(_, searched)| tests.summary.merge(&searched.summary));
        let own = chosen
            .iter()
            .filter(|made| campaign.searched[made.candidate.target].subject.entry == entry);
        EntryTests { tests: own.map(|made| made.test.clone()).collect(), ..tests }
    };
    campaign.entries().map(entry).collect()
}
