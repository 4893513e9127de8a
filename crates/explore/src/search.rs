//! The loop for one target: run a goal, flip the steps of its path, and run what that gives.
//!
//! The search is generational. A goal that was solved for a step flips only the steps after it, so
//! solved goals never repeat a path. Goals from elsewhere do, which is why forks are claimed.

mod flip;

use std::collections::VecDeque;
use std::rc::Rc;

use concolog_constraint::{Moment, Path, Site};
use concolog_engine::{End, Run, RunOptions, Stop, Symbolic};
use concolog_solve::Solution;
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explorer::{Bench, Found, Options, Strategy};
use crate::frontier::Frontier;
use crate::route::{Route, hash_of, held_targets};
use crate::{Feature, Sampler, StopReason, Summary, Target, features_of};
use flip::{Flip, bounds};

/// The first bound of a search that was given no depth.
const FIRST_DEPTH: u32 = 2;
/// The lengths of the lists in the sampled goals that a guided search starts with.
const SAMPLE_LENGTHS: [usize; 8] = [3, 1, 0, 4, 2, 3, 5, 3];
/// One turn in this many varies a goal instead of flipping a step, where the solver cannot do all.
const TURNS_PER_VARIATION: u64 = 3;

/// A goal that is waiting to be run.
struct Candidate {
    values: Vec<Term>,
    /// The step that it was solved for.
    settled: Moment,
    /// The route that it must take up to there, unless precision was lost on the way.
    route: Option<Route>,
}

pub(crate) struct Search {
    position: usize,
    pub target: Target,
    pub summary: Summary,
    ready: VecDeque<Candidate>,
    frontier: Frontier<Flip>,
    /// The flips that the depth bound has pruned, until it grows.
    parked: Vec<Flip>,
    /// Flips that are due as soon as no goal is ready.
    resumed: VecDeque<Flip>,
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
    fruitful: Vec<Vec<Term>>,
    sampler: Sampler,
    turns: u64,
    pub work: u64,
    work_at_last_find: u64,
    /// The levels of depth since one covered something new.
    pub barren_levels: u32,
}

impl Search {
    pub fn new(
        bench: &mut Bench,
        position: usize,
        target: Target,
        seeds: Vec<Vec<Term>>,
        options: &Options,
    ) -> Search {
        let mut search = Search {
            position,
            summary: Summary { partial: target.narrowed, ..Summary::default() },
            target,
            ready: VecDeque::new(),
            frontier: Frontier::new(),
            parked: Vec::new(),
            resumed: VecDeque::new(),
            depth: options.depth.unwrap_or(FIRST_DEPTH),
            claimed: FxHashSet::default(),
            ends: FxHashSet::default(),
            tried: FxHashSet::default(),
            features: FxHashSet::default(),
            outcomes: FxHashSet::default(),
            fruitful: Vec::new(),
            sampler: Sampler::new(hash_of((options.seed, position)), &bench.constants),
            turns: 0,
            work: 0,
            work_at_last_find: 0,
            barren_levels: 0,
        };
        seeds.into_iter().for_each(|values| search.offer(values));
        if search.ready.is_empty() {
            search.start(bench, options);
        }
        if options.strategy == Strategy::Guided && !search.target.has_open_inputs() {
            for length in SAMPLE_LENGTHS {
                let values = search.sampler.values(&search.target, length);
                search.offer_within_bounds(values, options);
            }
        }
        search
    }

    fn start(&mut self, bench: &mut Bench, options: &Options) {
        // A declared type can need more depth than a search starts with.
        let depth = options.depth.unwrap_or(flip::MAX_DEPTH);
        match bench.solver.initial(&self.target.inputs, &bounds(depth, options)) {
            Solution::Sat(values) => self.offer(values),
            Solution::Unknown => self.summary.note(StopReason::Unknown),
            Solution::OutOfBounds => self.summary.pruned_by_depth = true,
            Solution::Unsat => {}
        }
    }

    /// Queues a goal that was not solved for any step.
    fn offer(&mut self, values: Vec<Term>) {
        if self.tried.insert(hash_of(&values)) {
            self.ready.push_back(Candidate { values, settled: Moment::default(), route: None });
        }
    }

    fn offer_within_bounds(&mut self, values: Vec<Term>, options: &Options) {
        let depth = options.depth.unwrap_or(flip::MAX_DEPTH);
        if self.target.allows(&values) && values.iter().all(|value| value.depth() <= depth) {
            self.offer(values);
        }
    }

    pub fn has_ready_goals(&self) -> bool {
        !self.ready.is_empty()
    }

    pub fn is_out_of_paths(&self) -> bool {
        self.ready.is_empty() && self.resumed.is_empty() && self.frontier.is_empty()
    }

    pub fn has_parked_flips(&self) -> bool {
        !self.parked.is_empty()
    }

    /// Whether there may be paths that the solver cannot lead to.
    pub fn needs_variations(&self) -> bool {
        let imprecise =
            !self.summary.is_precise() || self.summary.stopped_by == StopReason::Unknown;
        imprecise && !self.target.inputs.is_empty() && !self.target.has_open_inputs()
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
        (self.ready, self.resumed, self.parked, self.frontier) =
            (VecDeque::new(), VecDeque::new(), Vec::new(), Frontier::new());
    }

    /// Runs a goal if one is ready, and otherwise works on getting one.
    pub fn advance(&mut self, bench: &mut Bench, options: &Options) -> Option<Found> {
        if let Some(candidate) = self.ready.pop_front() {
            return self.run(bench, candidate, options);
        }
        self.turns += 1;
        if let Some(flip) = self.resumed.pop_front() {
            self.flip_all(bench, vec![flip], options);
        } else if self.needs_variations()
            && (self.frontier.is_empty() || self.turns.is_multiple_of(TURNS_PER_VARIATION))
        {
            self.vary(options);
        } else {
            self.flip_best(bench, options);
        }
        None
    }

    fn vary(&mut self, options: &Options) {
        self.work += 20;
        let values = match self.fruitful.get(self.sampler.below(self.fruitful.len())) {
            Some(values) => self.sampler.vary(&self.target, values),
            None => self.sampler.values(&self.target, 3),
        };
        self.offer_within_bounds(values, options);
    }

    fn run(
        &mut self,
        bench: &mut Bench,
        Candidate { values, settled, route }: Candidate,
        options: &Options,
    ) -> Option<Found> {
        let symbolic = Symbolic {
            inputs: self.target.inputs.clone(),
            values: values.clone(),
            settled,
            max_steps: options.max_branches,
        };
        let goal = self.target.symbolic_goal();
        let how = RunOptions { symbolic: Some(symbolic), ..options.run_options(&self.target) };
        let mut run = match &mut bench.twin {
            Some(twin) => twin.run_after(&mut bench.machine, &goal, how),
            None => bench.machine.run(&goal, &how),
        };
        if run.end == End::Stopped(Stop::Interrupted) {
            self.summary.note(StopReason::Time);
            return None;
        }
        let (well_typed, precise) =
            (self.target.is_well_typed(&values), run.recording.losses.is_empty());
        let features = features_of(&run, &values, bench.program);
        let fruitful = self.note_features(&features, well_typed);
        self.note_gaps(&mut run, well_typed, options);
        let path = Rc::new(std::mem::take(&mut run.recording.path));
        self.work += 30
            + run.steps
            + path.steps.iter().map(|step| 2 * step.branches.len() as u64).sum::<u64>();
        if precise && route.is_some_and(|route| Route::until(&path, settled) != route) {
            self.summary.divergences += 1;
        }
        let new_path = self.ends.insert(Route::until(&path, Moment(u64::MAX)));
        self.summary.runs += 1;
        self.summary.paths += usize::from(new_path && !matches!(run.end, End::Stopped(_)));
        let flips = self.claim_flips(&path, settled, well_typed, precise);
        match options.strategy {
            Strategy::Exhaustive => self.flip_all(bench, flips, options),
            Strategy::Guided => self.enqueue(flips, &values, fruitful, options),
        }
        if fruitful {
            self.work_at_last_find = self.work;
            self.fruitful.push(values.clone());
        }
        Some(Found { target: self.position, values, run, features, well_typed, new_path })
    }

    /// Gives whether any is new. One that only an ill-typed goal had is new again in a well-typed one.
    fn note_features(&mut self, features: &[Feature], well_typed: bool) -> bool {
        let mut fruitful = false;
        for &feature in features {
            if !self.features.contains(&(feature, true))
                && self.features.insert((feature, well_typed))
            {
                fruitful = true;
                self.barren_levels =
                    if matches!(feature, Feature::Branch(_)) { 0 } else { self.barren_levels };
            }
        }
        fruitful
    }

    /// Notes what this run keeps the search from being sure of.
    fn note_gaps(&mut self, run: &mut Run, well_typed: bool, options: &Options) {
        // A loss on input that nobody meant is not worth a line in the report.
        if well_typed {
            self.summary.losses.extend(run.recording.losses.drain(..));
        }
        self.summary.partial |= run.unstable || !run.recording.losses.is_empty();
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

    /// The steps after `settled` that no other run has undertaken to flip.
    fn claim_flips(
        &mut self,
        path: &Rc<Path>,
        settled: Moment,
        well_typed: bool,
        precise: bool,
    ) -> Vec<Flip> {
        let mut flips = Vec::new();
        let mut visits: FxHashMap<Site, u32> = FxHashMap::default();
        let mut route = Route::default();
        for (position, step) in path.steps.iter().enumerate() {
            let held = held_targets(step);
            let visit = *visits.entry(step.site).and_modify(|count| *count += 1).or_default();
            if well_typed {
                self.outcomes.extend(
                    step.branches.iter().map(|branch| (step.site, branch.target, branch.held)),
                );
            }
            if step.moment > settled && !step.branches.is_empty() {
                self.claimed.insert(route.exit(step, &held));
                if self.claimed.insert(route.fork(step)) {
                    flips.push(Flip {
                        path: Rc::clone(path),
                        step: position,
                        route,
                        visit,
                        well_typed,
                        precise,
                        depth: self.depth,
                    });
                }
            }
            route = route.through(step, &held);
        }
        flips
    }
}
