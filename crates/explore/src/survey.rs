//! Searches within a budget, and knows how much they have left out.

use std::ops::ControlFlow;

use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::{
    Found, Options, Progress, Scheduler, Shard, StopReason, Strategy, Summary, Target, Until,
    Worker,
};

/// The inputs whose every path has been run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    Depth(u32),
    All,
}

impl Extent {
    pub(crate) fn of(summary: &Summary, depth: Option<u32>) -> Option<Extent> {
        match depth {
            _ if !summary.is_complete() || summary.has_more_answers => None,
            _ if !summary.pruned_by_depth => Some(Extent::All),
            depth => depth.map(Extent::Depth),
        }
    }
}

/// A target, and the inputs to start from.
pub(crate) type Start = (Target, Vec<Vec<Term>>);

/// Is shown each goal that has been run, and may end the search of its target.
type Visitor<'v, 'p> = &'v mut dyn FnMut(&mut Worker<'p>, &Found) -> ControlFlow<()>;

/// A series of searches on one worker.
pub struct Survey<'s, 'p> {
    pub worker: &'s mut Worker<'p>,
    pub options: Options,
    pub progress: &'s (dyn Fn(Progress) + Sync),
    /// The branch points that are still to be covered.
    pub wanted: FxHashSet<u32>,
    /// The work that has been done.
    pub work: u64,
    /// What the searches are for, in the log.
    pub phase: &'static str,
}

impl<'s, 'p> Survey<'s, 'p> {
    pub fn new(
        worker: &'s mut Worker<'p>,
        options: Options,
        progress: &'s (dyn Fn(Progress) + Sync),
    ) -> Self {
        Survey { worker, options, progress, wanted: FxHashSet::default(), work: 0, phase: "" }
    }

    /// The work for a guided phase.
    pub(crate) fn budget(&self) -> u64 {
        let [least, per_point, most] = self.options.tuning.brisk_work;
        match self.options.until {
            Until::Covered => (least + per_point * self.wanted.len() as u64).min(most),
            Until::Stalled => self.full_budget(),
        }
        .min(self.options.max_work)
    }

    /// The same where nothing is left to try but to go on.
    pub(crate) fn full_budget(&self) -> u64 {
        let tuning = &self.options.tuning;
        (tuning.patience(self.wanted.len()) * tuning.budget_per_patience).min(self.options.max_work)
    }

    pub(crate) fn work_left(&self) -> u64 {
        self.options.tuning.task_work.saturating_sub(self.work)
    }

    /// Explores until each search stops, or all together have used up the budget.
    pub fn search(
        &mut self,
        starts: Vec<Start>,
        budget: u64,
        visit: Visitor<'_, 'p>,
    ) -> Vec<Summary> {
        // Even the last has its first goal run.
        let budget = budget.min(self.work_left().max(1));
        self.search_with(self.options.clone(), starts, budget, visit)
    }

    fn search_with(
        &mut self,
        mut options: Options,
        starts: Vec<Start>,
        budget: u64,
        visit: Visitor<'_, 'p>,
    ) -> Vec<Summary> {
        // Once it cannot be complete, an exhaustive search of guessed types has nothing to show.
        let is_only_for_proof = options.strategy == Strategy::Exhaustive
            && starts.iter().all(|(target, _)| !target.runs_rare_values);
        // A later search of the same target then samples other values.
        options.seed = options.seed.wrapping_add(self.work);
        let mut scheduler = Scheduler::new(options, std::mem::take(&mut self.wanted), Shard::WHOLE);
        if self.options.until == Until::Covered {
            scheduler.most_patience = (budget / 3).max(self.options.tuning.least_patience / 2);
        }
        starts.into_iter().for_each(|(target, seeds)| scheduler.add(self.worker, target, seeds));
        while let Some(found) = scheduler.next_goal_within(self.worker, budget) {
            (self.progress)(Progress::Goal);
            let is_in_vain =
                is_only_for_proof && !found.well_typed && scheduler.summary(found.target).partial;
            let start = self.worker.work();
            if visit(self.worker, &found).is_break() || is_in_vain {
                scheduler.stop(found.target, StopReason::Stalled);
            }
            scheduler.charge(found.target, self.worker.work_since(start));
        }
        self.work += scheduler.work();
        let (summaries, wanted) = scheduler.end(self.phase, self.progress);
        self.wanted = wanted;
        summaries
    }

    /// Runs every path, one depth after another, for as long as that works within the budget.
    /// A depth that the user gave is the only one, and has no budget.
    pub fn all_paths(
        &mut self,
        target: &Target,
        budget: u64,
        visit: Visitor<'_, 'p>,
    ) -> Option<Extent> {
        let (given, mut extent) = (self.options.depth, None);
        let end = if given.is_some() { u64::MAX } else { self.work + budget };
        for depth in given.map_or(1..=self.options.tuning.all_paths_depth, |depth| depth..=depth) {
            let options = Options {
                strategy: Strategy::Exhaustive,
                depth: Some(depth),
                ..self.options.clone()
            };
            let (starts, budget) =
                (vec![(target.clone(), Vec::new())], end.saturating_sub(self.work));
            let summary = self.search_with(options, starts, budget, visit).remove(0);
            match Extent::of(&summary, Some(depth)) {
                Some(Extent::All) => return Some(Extent::All),
                None => break,
                // With no goal at this depth there is nothing to say of it.
                reached => extent = reached.filter(|_| summary.runs > 0),
            }
        }
        extent
    }
}
