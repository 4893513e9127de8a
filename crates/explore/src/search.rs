//! The loop for one target: run a goal, flip the steps of its path, and run what that gives.
//!
//! The search is generational. A goal that was solved for a step flips only the steps after it, so
//! solved goals never repeat a path. Goals from elsewhere do, which is why forks are claimed.

mod attempt;
mod flip;
mod follow_up;
mod plain_values;
mod rare_values;

use std::collections::VecDeque;
use std::sync::Arc;

use concolog_constraint::{Moment, Path, Site};
use concolog_engine::{End, Run, Stop};
use concolog_inputs::Sampler;
use concolog_solve::Solution;
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::frontier::Frontier;
use crate::route::Route;
use crate::{Admission, Ending, Feature, Shard, StopReason, Summary, Target};
use crate::{Found, Options, Strategy, Worker};
pub(crate) use attempt::Job;
use attempt::{Attempt, Candidate, Origin};
use concolog_inputs::hash_of;
use flip::{Flip, bounds};
use follow_up::FollowUp;
pub use rare_values::has_non_finite;

/// The first bound of a search that was given no depth.
const FIRST_DEPTH: u32 = 2;
/// With more goals waiting than this, the latest go first, which keeps their number from growing.
const MAX_READY: usize = 20_000;
/// The shards explore together until there are this many goals for each to start from.
const GOALS_PER_SHARD: usize = 32;
/// What a turn costs besides solving.
const WORK_PER_TURN: u64 = 5;

pub(crate) struct Search {
    position: usize,
    pub target: Arc<Target>,
    pub summary: Summary,
    ready: VecDeque<Candidate>,
    frontier: Frontier<Flip>,
    /// The flips that the depth bound has pruned, until it grows.
    parked: Vec<Flip>,
    /// Flips that are due as soon as no goal is ready.
    resumed: VecDeque<Flip>,
    /// The paths of novel goals, which may make better tests with other numbers.
    special: Vec<Arc<Path>>,
    following: FollowUp,
    depth: u32,
    /// The forks that some run has undertaken to flip, and the exits that a goal has been found for.
    claimed: FxHashSet<u64>,
    ends: FxHashSet<Route>,
    /// The hashes of the goals that did not come from the solver.
    tried: FxHashSet<u64>,
    features: FxHashSet<(Feature, bool)>,
    /// Each branch that some well-typed run has seen come out this way.
    outcomes: FxHashSet<(Site, u32, bool)>,
    /// The inputs that found something new, to be varied.
    novel: Vec<Vec<Term>>,
    sampler: Sampler,
    turns: u64,
    pub work: u64,
    work_at_last_find: u64,
    /// The flips on which the solver has given up.
    undecided_flips: usize,
    /// The levels of depth since one covered something new.
    pub barren_levels: u32,
    shard: Shard,
    /// The runs so far, for as long as every shard makes the same ones.
    common_runs: Option<usize>,
}

impl Search {
    pub fn new(
        worker: &mut Worker,
        position: usize,
        target: Target,
        seeds: Vec<Vec<Term>>,
        options: &Options,
        shard: Shard,
    ) -> Search {
        let mut search = Search {
            position,
            summary: Summary {
                // That a predicate tests a type is a guess, and supports no claim about every input.
                partial: target.narrowed
                    || target.has_partial_types
                    || target.precondition.is_some(),
                ..Summary::default()
            },
            target: Arc::new(target),
            ready: VecDeque::new(),
            frontier: Frontier::new(options.tuning.flips_per_class),
            parked: Vec::new(),
            resumed: VecDeque::new(),
            special: Vec::new(),
            following: FollowUp::default(),
            depth: options.depth.unwrap_or(FIRST_DEPTH),
            claimed: FxHashSet::default(),
            ends: FxHashSet::default(),
            tried: FxHashSet::default(),
            features: FxHashSet::default(),
            outcomes: FxHashSet::default(),
            novel: Vec::new(),
            sampler: options.sampler(1 + position as u64, &worker.constants),
            turns: 0,
            work: 0,
            work_at_last_find: 0,
            undecided_flips: 0,
            barren_levels: 0,
            shard,
            common_runs: (shard != Shard::WHOLE).then_some(0),
        };
        seeds.into_iter().for_each(|values| search.offer(values));
        if search.ready.is_empty() {
            search.start(worker, options);
        }
        if options.strategy == Strategy::Guided && !search.target.has_open_inputs() {
            for &length in &options.tuning.sample_lengths {
                let values = search.sampler.values(&search.target.inputs, length);
                search.offer_within_bounds(values, options);
            }
        }
        search
    }

    fn start(&mut self, worker: &mut Worker, options: &Options) {
        // A declared type can need more depth than a search starts with.
        let depth = options.depth.unwrap_or(flip::MAX_DEPTH);
        match worker.solver.initial(&self.target.inputs, &bounds(depth, options)) {
            Solution::Sat(values) => self.offer(values),
            Solution::Unknown => self.summary.note(StopReason::Unknown),
            Solution::OutOfBounds => self.summary.pruned_by_depth = true,
            Solution::Unsat => {}
        }
    }

    /// Queues a goal that was not solved for any step.
    fn offer(&mut self, values: Vec<Term>) {
        if self.tried.insert(hash_of(&values)) {
            self.ready.push_back(Candidate {
                values,
                settled: Moment::default(),
                route: None,
                origin: Origin::Ordinary,
            });
        }
    }

    fn offer_within_bounds(&mut self, values: Vec<Term>, options: &Options) {
        let depth = options.depth.unwrap_or(flip::MAX_DEPTH);
        if self.target.allows(&values) && values.iter().all(|value| value.depth() <= depth) {
            self.offer(values);
        }
    }

    /// Whether rare values are to be run, or may yet be what keeps the search from being complete.
    fn minds_rare_values(&self) -> bool {
        self.target.runs_rare_values || !self.summary.partial
    }

    pub fn has_ready_goals(&self) -> bool {
        !self.ready.is_empty()
    }

    pub fn is_out_of_paths(&self) -> bool {
        self.ready.is_empty()
            && self.resumed.is_empty()
            && self.special.is_empty()
            && self.frontier.is_empty()
    }

    pub fn has_parked_flips(&self) -> bool {
        !self.parked.is_empty()
    }

    /// Whether there may be paths that the solver cannot lead to.
    pub fn needs_variations(&self) -> bool {
        let imprecise =
            !self.summary.is_precise() || self.summary.stopped_by == StopReason::Unknown;
        // A shard does not know which paths the others have, and would repeat them.
        imprecise
            && self.shard == Shard::WHOLE
            && !self.target.inputs.is_empty()
            && !self.target.has_open_inputs()
    }

    /// Whether a well-typed goal has had an answer.
    pub fn has_succeeded(&self) -> bool {
        [1, 2].iter().any(|&count| self.features.contains(&(Feature::Answers(count), true)))
    }

    pub fn idle_work(&self) -> u64 {
        self.work - self.work_at_last_find
    }

    pub fn deepen(&mut self) {
        self.depth += 1;
        self.barren_levels += 1;
        self.resumed.extend(self.parked.drain(..));
    }

    pub fn finish(&mut self, reason: StopReason) {
        self.summary.note(reason);
        if self.frontier.overflowed {
            self.summary.note(StopReason::Stalled);
        }
        self.summary.pruned_by_depth |= self.has_parked_flips();
    }

    pub fn ending<'e>(&'e self, phase: &'e str, missed: usize) -> Ending<'e> {
        Ending {
            phase,
            target: &self.target,
            summary: &self.summary,
            work: self.work,
            idle_work: self.idle_work(),
            untried_flips: self.frontier.count() + self.parked.len() + self.resumed.len(),
            undecided_flips: self.undecided_flips,
            missed,
        }
    }

    /// Runs a goal if one is ready, and otherwise works on getting one.
    pub fn advance(&mut self, worker: &mut Worker, options: &Options) -> Option<Found> {
        if let Some(job) = self.take_jobs(1).pop() {
            return self.absorb(job.perform(worker, options), options);
        }
        let start = worker.work();
        let charge =
            |it: &Worker| WORK_PER_TURN + it.work_since(start).min(options.tuning.dearest_turn);
        self.turns += 1;
        if let Some(flip) = self.resumed.pop_front() {
            self.resume(worker, flip, options);
        } else if let Some(path) = self.special.pop() {
            self.seek_plain_values(worker, &path, options);
        } else if self.take_follow_up_turn(worker, options) {
            self.following.work += charge(worker);
        } else if self.needs_variations()
            && (self.frontier.is_empty()
                || self.turns.is_multiple_of(options.tuning.turns_per_variation))
        {
            self.vary(options);
        } else {
            self.flip_best(worker, options);
        }
        self.work += charge(worker);
        None
    }

    fn vary(&mut self, options: &Options) {
        self.work += 10;
        let values = match self.novel.get(self.sampler.below(self.novel.len())) {
            Some(values) => self.sampler.vary(&self.target.inputs, values),
            None => self.sampler.values(&self.target.inputs, 3),
        };
        self.offer_within_bounds(values, options);
    }

    /// Whether its goals may be run while others are still under way.
    pub fn is_divisible(&self) -> bool {
        self.has_ready_goals() && self.common_runs.is_none()
    }

    pub fn take_jobs(&mut self, most: usize) -> Vec<Job> {
        let (waiting, count) = (self.ready.len(), self.ready.len().min(most));
        let minds_rare_values = self.minds_rare_values();
        let taken =
            self.ready.drain(if waiting > MAX_READY { waiting - count..waiting } else { 0..count });
        taken
            .map(|candidate| Job {
                position: self.position,
                target: Arc::clone(&self.target),
                candidate,
                depth: self.depth,
                minds_rare_values,
            })
            .collect()
    }

    /// Takes in what a goal has shown. Gives the goal, unless it was interrupted, fails the precondition or is another shard's.
    pub fn absorb(&mut self, attempt: Attempt, options: &Options) -> Option<Found> {
        let Attempt { mut found, admission, diverged, end, work, origin, forks, rare_values, path } =
            attempt;
        if found.run.end == End::Stopped(Stop::Interrupted) {
            self.summary.note(StopReason::Time);
            return None;
        }
        self.work += work;
        self.summary.partial |= rare_values.exist;
        self.summary.pruned_by_depth |= rare_values.out_of_bounds;
        // Such a goal may be on a path that has been run, and each path is to be one test.
        if options.strategy == Strategy::Guided || self.target.runs_rare_values {
            let is_wanted = |it: &Vec<Term>| self.target.runs_rare_values || !has_non_finite(it);
            let goals: Vec<Vec<Term>> = rare_values.goals.into_iter().filter(is_wanted).collect();
            if self.claimed.insert(hash_of((end, "rare_values"))) {
                goals.into_iter().for_each(|values| self.offer(values));
            }
        }
        let novel = self.note_features(&found.features, found.well_typed);
        self.note_gaps(&mut found.run, found.well_typed, options);
        for step in path.iter().filter(|_| found.well_typed).flat_map(|path| &path.steps) {
            self.outcomes
                .extend(step.branches.iter().map(|branch| (step.site, branch.target, branch.held)));
        }
        let mut flips = Vec::new();
        for fork in forks {
            self.claimed.insert(fork.exit);
            match (self.claimed.insert(fork.name), fork.solved) {
                (true, Some(solved)) => self.accept_or_park(solved, fork.flip, options),
                (true, None) => flips.extend(fork.flip),
                (false, _) => {}
            }
        }
        let path = path.filter(|_| found.well_typed && !self.target.has_open_inputs());
        if path.is_some() {
            self.follow_up(&found, &flips, (origin, work), novel, options);
        }
        self.enqueue(flips, &found.values, novel, options);
        if novel {
            self.work_at_last_find = self.work;
            self.novel.push(found.values.clone());
            self.special.extend(path);
        }
        found.new_path = self.ends.insert(end);
        self.summary.has_endless_test |= admission == Admission::Undecided;
        if admission != Admission::Passes {
            return None;
        }
        self.owns_latest_run().then(|| {
            self.summary.runs += 1;
            self.summary.divergences += usize::from(diverged);
            self.summary.paths +=
                usize::from(found.new_path && !matches!(found.run.end, End::Stopped(_)));
            found
        })
    }

    /// Every shard makes the first runs, and they share out the results. Then they share out the goals
    /// that are waiting, and each goes on alone.
    fn owns_latest_run(&mut self) -> bool {
        let Some(earlier) = self.common_runs else { return true };
        self.common_runs =
            (self.ready.len() < GOALS_PER_SHARD * self.shard.count).then_some(earlier + 1);
        if self.common_runs.is_none() {
            self.ready = self.shard.share(std::mem::take(&mut self.ready));
        }
        self.shard.owns(earlier)
    }

    /// Gives whether any is new. One that only an ill-typed goal had is new again in a well-typed one.
    fn note_features(&mut self, features: &[Feature], well_typed: bool) -> bool {
        let mut novel = false;
        for &feature in features {
            if !self.features.contains(&(feature, true))
                && self.features.insert((feature, well_typed))
            {
                novel = true;
                self.barren_levels =
                    if matches!(feature, Feature::Branch(_)) { 0 } else { self.barren_levels };
            }
        }
        novel
    }

    /// Notes what this run keeps the search from being sure of.
    fn note_gaps(&mut self, run: &mut Run, well_typed: bool, options: &Options) {
        // A loss on input that nobody meant is not worth a line in the report.
        if well_typed {
            self.summary.losses.extend(run.recording.losses.drain(..));
        }
        self.summary.partial |= run.unstable || !run.recording.losses.is_empty();
        self.summary.has_more_answers |= run.answers.len() >= options.max_answers;
        let has_choice_left = run.answers.last().is_some_and(|answer| answer.choice_left);
        self.summary.may_reach_more |=
            has_choice_left && matches!(run.end, End::Enough | End::Stopped(_));
        match &run.end {
            End::Stopped(Stop::Unsupported(name)) => {
                _ = self.summary.unsupported.insert(name.clone())
            }
            End::Stopped(Stop::Blocked(_)) => self.summary.partial = true,
            End::Stopped(_) if run.answers.is_empty() || !options.impatient => {
                self.summary.note(StopReason::Steps)
            }
            _ => {}
        }
        if run.recording.truncated {
            self.summary.note(StopReason::Steps);
        }
    }
}
