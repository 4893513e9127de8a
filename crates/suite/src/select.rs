//! Turns the candidates of one predicate into its tests.

use concolog_engine::{End, Run, RunOptions, Stop};
use concolog_explore::{
    Admission, Feature, Options, Plan, Purpose, SEEDS, Survey, Target, Work, features_of,
};
use concolog_program::{BranchKind, Label};
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::candidates::{Candidate, Candidates, Merit, callees_of, cost_of};
use crate::kills::Killer;
use crate::{Criterion, Test};

/// A candidate that has become a test.
#[derive(Clone)]
pub(crate) struct Chosen {
    /// Its features are now those of the part of the run that the test asserts.
    pub candidate: Candidate,
    pub test: Test,
    /// The mutants that it is known to kill, by their position.
    pub kills: Vec<usize>,
}

/// What is needed to turn candidates into tests.
pub(crate) struct Selector<'s, 'c, 'p> {
    pub survey: &'s mut Survey<'c, 'p>,
    pub plan: &'s Plan<'p>,
    pub targets: &'s [Target],
    pub purposes: Vec<Purpose>,
    /// The clauses that the task's predicate may run.
    pub reach: &'s FxHashSet<Label>,
    /// The number of terms in those that no other task is nearer to.
    pub size: usize,
    /// For recording. Their `finish` ends the shrinking and the work on mutants.
    pub options: Options,
    pub criterion: Criterion,
    pub max_tests: Option<usize>,
    /// The features of a suite that is being extended.
    pub known: Option<&'s FxHashSet<Feature>>,
    /// Those of the tests of other predicates that this one's build on.
    pub met: &'s FxHashSet<Feature>,
}

impl Selector<'_, '_, '_> {
    /// The tests, in the order in which they are to be read. Those that only fill gaps need not show more.
    pub fn select(
        &mut self,
        candidates: &Candidates,
        killer: &mut Killer,
        second_chance: u64,
        is_for_gaps: bool,
    ) -> Vec<Chosen> {
        let mut pool = self.pool(&candidates.all);
        self.shrink_all(&mut pool);
        let stopped = self.stopped_tests(candidates, second_chance);
        let (slow, blocked): (Vec<Chosen>, Vec<Chosen>) =
            stopped.into_iter().partition(|made| made.test.runs());
        pool.extend(slow);
        killer.run(self, &mut pool);
        let mut chosen = self.settle(pool);
        if !is_for_gaps && chosen.is_empty() {
            chosen.extend(self.open_test(&candidates.all));
        }
        // A blocked test says what is left untested, if anything is.
        let is_told = |made: &Chosen| chosen.is_empty() || self.leads_to_a_gap(made);
        let blocked = blocked.into_iter().find(|made| !is_for_gaps && is_told(made));
        chosen.extend(blocked);
        chosen.truncate(self.max_tests.unwrap_or(usize::MAX));
        chosen.sort_by(|left, right| {
            let key = |it: &Chosen| {
                (!it.test.well_typed, !it.test.runs(), it.candidate.merit, it.candidate.cost)
            };
            (key(left), &left.candidate.values).cmp(&(key(right), &right.candidate.values))
        });
        chosen
    }

    /// The most telling tests. Those that use chance are tried with all the seeds only now, and others take the place of any that fail.
    fn settle(&mut self, mut pool: Vec<Chosen>) -> Vec<Chosen> {
        loop {
            let chosen = self.most_telling(pool.clone());
            if !chosen.iter().any(|made| made.test.is_provisional) {
                return chosen;
            }
            let is_chosen = |made: &Chosen| chosen.iter().any(|it| it.test.goal == made.test.goal);
            pool.retain_mut(|made| {
                if !made.test.is_provisional || !is_chosen(made) {
                    return true;
                }
                let (Candidate { target, values, .. }, test) = (&made.candidate, &mut made.test);
                let mut options = self.run_options(*target);
                options.limits.steps = options.limits.steps.max(test.steps.saturating_mul(2));
                Test::record(self.survey.worker, &self.targets[*target], values, (&options, SEEDS))
                    .map(|(sure, _)| *test = sure)
                    .is_some()
            });
        }
    }

    /// Whether it enters a clause that no goal has completed.
    fn leads_to_a_gap(&self, made: &Chosen) -> bool {
        let point = |id: &u32| &self.plan.program.branches[*id as usize];
        let mut missed =
            self.survey.wanted.iter().map(point).filter(|it| it.kind == BranchKind::Completed);
        let passed = made.test.observation.branches.iter().map(point);
        missed.any(|gap| passed.clone().any(|it| it.clause == gap.clause))
    }

    /// Whether it has done this much work since then, or is out of time.
    pub fn has_spent(&self, start: Work, work: u64) -> bool {
        self.survey.worker.work_since(start) >= work || self.options.finish.is_due()
    }

    pub fn run_options(&self, target: usize) -> RunOptions {
        self.options.run_options(&self.targets[target])
    }

    pub fn choose(&mut self, candidate: &Candidate) -> Option<Chosen> {
        self.choose_with(candidate, &self.run_options(candidate.target))
    }

    pub fn choose_with(&mut self, candidate: &Candidate, options: &RunOptions) -> Option<Chosen> {
        let (target, machine) = (&self.targets[candidate.target], &mut self.survey.worker.machine);
        if options.limits.interrupt.is_due()
            || target.admission(&candidate.values, machine, &self.options) != Admission::Passes
        {
            return None;
        }
        let (test, run) = Test::record(
            self.survey.worker,
            &self.targets[candidate.target],
            &candidate.values,
            (options, self.options.tuning.first_seeds),
        )?;
        Some(self.chosen(candidate, test, &run))
    }

    /// The simplest test, even if it has to leave open whether its goal succeeds.
    fn open_test(&mut self, candidates: &[Candidate]) -> Option<Chosen> {
        let simplest = candidates
            .iter()
            .filter(|it| it.well_typed)
            .min_by_key(|it| (it.merit, it.target, it.cost))?;
        let (target, options) = (&self.targets[simplest.target], self.run_options(simplest.target));
        let (test, run) = Test::record_even_if_open(
            self.survey.worker,
            target,
            &simplest.values,
            (&options, SEEDS),
        )?;
        Some(self.chosen(simplest, test, &run))
    }

    fn chosen(&self, candidate: &Candidate, test: Test, run: &Run) -> Chosen {
        let mut features = features_of(run, &candidate.values, self.survey.worker.program);
        features.extend(candidate.features.iter().filter(|feature| feature.needs_path()));
        let (worker, purpose) = (&self.survey.worker, self.purposes[candidate.target]);
        let candidate = Candidate {
            features,
            merit: Merit::of(worker, (&candidate.values, run), purpose, candidate.well_typed),
            cost: cost_of(&self.targets[candidate.target], &candidate.values, run, &self.options),
            calls: callees_of(run),
            ..candidate.clone()
        };
        Chosen { candidate, test, kills: Vec::new() }
    }

    /// A candidate for inputs that the search did not run. Its features and its cost come with [`Selector::choose`].
    pub fn variant_of(&self, candidate: &Candidate, values: Vec<Term>) -> Option<Candidate> {
        let target = &self.targets[candidate.target];
        let fits = target.allows(&values) && self.options.is_within_depth(&values);
        fits.then(|| Candidate {
            well_typed: target.is_well_typed(&values),
            values,
            features: Vec::new(),
            ..candidate.clone()
        })
    }

    /// Tests for the goals that were stopped: blocked ones, unless more steps let a goal end.
    fn stopped_tests(&mut self, candidates: &Candidates, second_chance: u64) -> Vec<Chosen> {
        let (mut tests, mut has_chance) = (Vec::new(), second_chance > 1);
        for (candidate, stop, branches) in &candidates.stopped {
            let mut options = self.run_options(candidate.target);
            let is_alone = branches.iter().any(|branch| self.survey.wanted.contains(branch));
            if has_chance && *stop == Stop::Steps && is_alone {
                let mut patient = options.clone();
                patient.limits.steps = patient.limits.steps.saturating_mul(second_chance);
                patient.limits.interrupt = self.options.finish.clone();
                // A plain run is the quickest way to tell. If one goal is in vain, the others are too.
                let goal = self.targets[candidate.target].goal(&candidate.values);
                let once = RunOptions { max_answers: 1, ..patient.clone() };
                let run = self.survey.worker.machine.run(&goal, &once);
                // One that uses chance would have to be run with all the seeds.
                has_chance = !matches!(run.end, End::Stopped(_)) && !run.unstable;
                options = if has_chance { patient } else { options };
            }
            tests.extend(self.choose_with(candidate, &options).or_else(|| self.choose(candidate)));
        }
        tests
    }
}
