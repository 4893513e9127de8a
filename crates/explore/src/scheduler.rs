//! Shares the work among several searches, and decides when each has done enough.

use concolog_engine::Run;
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::search::{Job, Search};
use crate::{
    Feature, Options, Pool, Progress, Shard, StopReason, Strategy, Summary, Target, Until, Worker,
};

/// The most goals that the threads get at once. It must not depend on their number.
const BATCH: usize = 512;

/// A goal that has been run.
pub struct Found {
    /// The position of its target among those added.
    pub target: usize,
    pub values: Vec<Term>,
    /// Its recording has been taken out.
    pub run: Run,
    pub features: Vec<Feature>,
    pub well_typed: bool,
    /// No earlier goal of its target took the same path.
    pub new_path: bool,
}

pub struct Scheduler {
    options: Options,
    searches: Vec<Search>,
    active: Vec<usize>,
    /// The branch points that no run which ended has passed, and how many there were at first.
    wanted: FxHashSet<u32>,
    points: usize,
    shard: Shard,
    /// A search with little work is not to spend most of it in vain.
    pub(crate) most_patience: u64,
}

impl Scheduler {
    /// With a shard it explores one part of each target's paths. That search must be exhaustive, to a given depth.
    pub fn new(options: Options, wanted: FxHashSet<u32>, shard: Shard) -> Scheduler {
        Scheduler {
            options,
            searches: Vec::new(),
            active: Vec::new(),
            points: wanted.len(),
            wanted,
            shard,
            most_patience: u64::MAX,
        }
    }

    /// Adds a target, with the inputs of any goals to start from.
    pub fn add(&mut self, worker: &mut Worker, target: Target, seeds: Vec<Vec<Term>>) {
        let position = self.searches.len();
        self.active.push(position);
        self.searches.push(Search::new(worker, position, target, seeds, &self.options, self.shard));
    }

    pub(crate) fn stop(&mut self, position: usize, reason: StopReason) {
        self.searches[position].finish(reason);
        self.active.retain(|&other| other != position);
    }

    /// Stops what is still going on. Gives the summary of each search, and the points that are left.
    pub fn end(
        mut self,
        phase: &str,
        progress: &dyn Fn(Progress),
    ) -> (Vec<Summary>, FxHashSet<u32>) {
        self.active
            .clone()
            .into_iter()
            .for_each(|position| self.stop(position, StopReason::Budget));
        self.searches
            .iter()
            .for_each(|it| progress(Progress::Ended(&it.ending(phase, self.wanted.len()))));
        (self.searches.into_iter().map(|search| search.summary).collect(), self.wanted)
    }

    pub fn summary(&self, position: usize) -> &Summary {
        &self.searches[position].summary
    }

    /// Counts what an observer has done with a goal.
    pub(crate) fn charge(&mut self, position: usize, work: u64) {
        self.searches[position].work += work;
    }

    pub(crate) fn work(&self) -> u64 {
        self.searches.iter().map(|search| search.work).sum()
    }

    /// Runs one more goal, of the search that has had the least so far. Gives `None` when all have stopped.
    pub fn next_goal(&mut self, worker: &mut Worker) -> Option<Found> {
        self.next_goal_within(worker, u64::MAX)
    }

    /// Also gives `None` once all together have done this much work.
    pub(crate) fn next_goal_within(&mut self, worker: &mut Worker, budget: u64) -> Option<Found> {
        while self.work() < budget {
            let position =
                self.active.iter().copied().min_by_key(|&position| self.searches[position].work)?;
            match self.advance(worker, position) {
                Ok(Some(found)) => return Some(self.note_coverage(found)),
                Ok(None) => {}
                Err(reason) => self.stop(position, reason),
            }
        }
        None
    }

    /// Runs all the goals of an exhaustive search on the pool. `prepare` readies a worker, and `study` says
    /// what to make of a goal on the thread that has run it. `take` gets one batch while the next is under way.
    pub fn run_on<'r, T: Send + 'r>(
        &mut self,
        pool: &mut Pool<'_, 'r>,
        prepare: impl Fn(&mut Worker<'r>) + Copy + Send + Sync + 'r,
        study: impl Fn(&mut Worker<'r>, &mut Found) -> T + Clone + Send + Sync + 'r,
        mut take: impl FnMut(&mut Worker<'r>, Vec<(Found, T)>),
    ) {
        let mut pending = None;
        loop {
            let done = pending.take().map(|batch| pool.finish(batch)).unwrap_or_default();
            let divisible =
                self.active.iter().copied().filter(|&it| self.searches[it].is_divisible());
            let next = divisible.min_by_key(|&position| self.searches[position].work);
            pending = next.filter(|_| !self.options.limits.interrupt.is_due()).map(|position| {
                let (options, study) = (self.options.clone(), study.clone());
                pool.start(self.searches[position].take_jobs(BATCH), move |worker, job: &Job| {
                    prepare(worker);
                    let mut attempt = job.perform(worker, &options);
                    let studied = study(worker, &mut attempt.found);
                    (attempt, studied)
                })
            });
            let results = if done.is_empty() && pending.is_none() {
                let Some(mut found) = self.next_goal(&mut pool.worker) else { return };
                let studied = study(&mut pool.worker, &mut found);
                vec![(found, studied)]
            } else {
                let absorbed = done.into_iter().filter_map(|(attempt, studied)| {
                    let found =
                        self.searches[attempt.found.target].absorb(attempt, &self.options)?;
                    Some((self.note_coverage(found), studied))
                });
                absorbed.collect()
            };
            results.iter().for_each(|_| (pool.resources.progress)(Progress::Goal));
            take(&mut pool.worker, results);
        }
    }

    fn note_coverage(&mut self, found: Found) -> Found {
        for feature in &found.features {
            if let Feature::Branch(branch) = feature {
                self.wanted.remove(branch);
            }
        }
        found
    }

    /// How long a guided search goes on without finding anything.
    fn patience(&self, search: &Search) -> u64 {
        let tuning = &self.options.tuning;
        if !self.wanted.is_empty() || !search.has_succeeded() {
            return (tuning.patience(self.points) / self.searches.len() as u64)
                .max(tuning.least_patience)
                .min(self.most_patience);
        }
        let earned = tuning.covered_patience_per_point * self.points as u64
            + tuning.covered_patience_per_work * (search.work - search.idle_work());
        match self.options.until {
            Until::Covered => earned.min(tuning.least_patience),
            Until::Stalled => tuning.least_patience,
        }
    }

    fn advance(
        &mut self,
        worker: &mut Worker,
        position: usize,
    ) -> Result<Option<Found>, StopReason> {
        let patience = self.patience(&self.searches[position]);
        let search = &mut self.searches[position];
        if search.is_out_of_paths() && search.has_parked_flips() {
            if self.wanted.is_empty() || search.barren_levels >= self.options.tuning.barren_levels {
                return Err(StopReason::Depth);
            }
            search.deepen();
        }
        let has_stalled = search.idle_work() > patience.max(search.work / 2);
        match (search.is_out_of_paths(), self.options.strategy) {
            (true, _) if has_stalled || !search.needs_variations() => Err(StopReason::Exhausted),
            _ if self.options.limits.interrupt.is_due() && search.summary.runs > 0 => {
                Err(StopReason::Time)
            }
            _ if search.summary.stopped_by == StopReason::Time => Err(StopReason::Time),
            (false, Strategy::Guided) if has_stalled && !search.has_ready_goals() => {
                Err(StopReason::Stalled)
            }
            _ => Ok(search.advance(worker, &self.options)),
        }
    }
}
