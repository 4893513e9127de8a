//! Shares the work among several searches, and decides when each has done enough.

use concolog_constraint::Moment;
use concolog_engine::{Interrupt, Limits, Machine, Run, RunOptions, Symbolic};
use concolog_program::{Analysis, Label, Program};
use concolog_solve::Solver;
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::search::Search;
use crate::{Crew, Feature, Shard, StopReason, Summary, Target, Twin};

/// How long a guided search goes on without finding anything, in units of work, once all is covered
/// and one of its goals has succeeded.
const PATIENCE_WHEN_COVERED: u64 = 120_000;
/// Where coverage is all that is wanted, a small program that showed all it had at once gets less: this
/// much for each branch point, and this many times the work up to the last find.
const PATIENCE_PER_BRANCH: u64 = 600;
const PATIENCE_PER_WORK: u64 = 4;
/// The patience until all is covered. The searches share it.
const PATIENCE: u64 = 1_000_000;
/// An exhaustive search with no given depth gives up after this many levels that cover nothing new.
const BARREN_LEVELS: u32 = 3;
/// The most goals that the threads get at once. It must not depend on their number.
const BATCH: usize = 512;

/// What a search works with.
pub struct Bench<'p> {
    pub program: &'p Program,
    pub machine: Machine,
    /// Another version, whose paths are explored together with the program's.
    pub twin: Option<Twin>,
    pub solver: Solver,
    /// The program's own constants, for inputs that the solver cannot give.
    pub constants: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Every feasible path within the bounds, shortest prefix first.
    Exhaustive,
    /// First the flips that may cover something new, until that stops happening.
    Guided,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    /// Without it, the search deepens while that helps.
    pub depth: Option<u32>,
    pub max_alternatives: Option<usize>,
    /// The bound on the steps of a path.
    pub max_branches: usize,
    pub max_answers: usize,
    /// Looks for a further answer only about as long as the earlier ones took.
    pub impatient: bool,
    /// Stops soon once all is covered. A search for faults cannot tell from that whether it is done.
    pub content_with_coverage: bool,
    /// The limits on each run. Their interrupt ends the search too.
    pub limits: Limits,
    pub seed: u64,
}

impl Options {
    /// For a run that goes as far as those of the search.
    pub fn run_options(&self, target: &Target) -> RunOptions {
        // A further answer to a goal with no variable could only repeat the first.
        let closed = target.inputs.len() == target.names.len() && !target.has_open_inputs();
        RunOptions {
            limits: self.limits.clone(),
            max_answers: if closed && self.impatient { 1 } else { self.max_answers },
            impatient: self.impatient,
            ..RunOptions::default()
        }
    }

    /// The same for the target's symbolic goal, with shadows on these inputs.
    pub fn symbolic_run_options(
        &self,
        target: &Target,
        values: &[Term],
        settled: Moment,
    ) -> RunOptions {
        let symbolic = Symbolic {
            inputs: target.inputs.clone(),
            values: values.to_vec(),
            settled,
            max_steps: self.max_branches,
        };
        RunOptions { symbolic: Some(symbolic), ..self.run_options(target) }
    }
}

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

pub struct Explorer {
    options: Options,
    searches: Vec<Search>,
    active: Vec<usize>,
    covered: FxHashSet<u32>,
    shard: Shard,
    state_readers: Option<FxHashSet<Label>>,
}

impl Explorer {
    pub fn new(options: Options) -> Explorer {
        Explorer {
            options,
            searches: Vec::new(),
            active: Vec::new(),
            covered: FxHashSet::default(),
            shard: Shard::WHOLE,
            state_readers: None,
        }
    }

    /// An explorer of one part of each target's paths. The search must be exhaustive, to a given depth.
    pub fn of_shard(options: Options, shard: Shard) -> Explorer {
        Explorer { shard, ..Explorer::new(options) }
    }

    /// Adds a target, with the inputs of any goals to start from. Gives its position.
    pub fn add(&mut self, bench: &mut Bench, target: Target, seeds: Vec<Vec<Term>>) -> usize {
        let position = self.searches.len();
        self.active.push(position);
        self.searches.push(Search::new(bench, position, target, seeds, &self.options, self.shard));
        position
    }

    /// Gives the searches that are added from now on another time to stop at.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.options.limits.interrupt = interrupt;
    }

    /// Ends a search that has served its purpose.
    pub fn stop(&mut self, position: usize) {
        self.searches[position].finish(StopReason::Stalled);
        self.active.retain(|&other| other != position);
    }

    pub fn target(&self, position: usize) -> &Target {
        &self.searches[position].target
    }

    pub fn summary(&self, position: usize) -> &Summary {
        &self.searches[position].summary
    }

    /// Roughly the microseconds that all the searches have needed, but the same in every run.
    pub fn work(&self) -> u64 {
        self.searches.iter().map(|search| search.work).sum()
    }

    /// The number of branch points that runs which ended have passed.
    pub fn covered(&self) -> usize {
        self.covered.len()
    }

    /// Whether a run that ended has passed this branch point.
    pub fn has_covered(&self, branch: u32) -> bool {
        self.covered.contains(&branch)
    }

    /// Runs one more goal, of the search that has had the least so far. Gives `None` when all have stopped.
    pub fn next_goal(&mut self, bench: &mut Bench) -> Option<Found> {
        loop {
            let position =
                self.active.iter().copied().min_by_key(|&position| self.searches[position].work)?;
            let all_covered = self.covered.len() >= bench.program.branches.len();
            match self.advance(bench, position, all_covered) {
                Ok(Some(found)) => return Some(self.note_coverage(found)),
                Ok(None) => {}
                Err(reason) => {
                    self.searches[position].finish(reason);
                    self.note_state(position, bench.program);
                    self.active.retain(|&other| other != position);
                }
            }
        }
    }

    /// Runs a batch of goals of an exhaustive search, and gives each with what the crew has made of it.
    /// The crew goes on with the next batch meanwhile. Gives `None` when all the searches have stopped.
    pub fn next_goals<'env, T: Send + 'env>(
        &mut self,
        bench: &mut Bench,
        crew: &mut Crew<'_, 'env, T>,
    ) -> Option<Vec<(Found, T)>> {
        let done = crew.finish(bench);
        let divisible =
            self.active.iter().copied().filter(|&position| self.searches[position].is_divisible());
        let next = divisible
            .min_by_key(|&position| self.searches[position].work)
            .filter(|_| !self.options.limits.interrupt.is_due());
        crew.start(
            next.map(|position| self.searches[position].take_jobs(BATCH)).unwrap_or_default(),
        );
        if done.is_empty() && crew.is_idle() {
            let mut found = self.next_goal(bench)?;
            let studied = (crew.study)(bench, self.target(found.target), &mut found);
            return Some(vec![(found, studied)]);
        }
        let absorbed = done.into_iter().filter_map(|(attempt, studied)| {
            let found = self.searches[attempt.found.target].absorb(attempt, &self.options)?;
            Some((self.note_coverage(found), studied))
        });
        Some(absorbed.collect())
    }

    /// Every run starts from the loaded state, so a complete search says nothing of any other.
    fn note_state(&mut self, position: usize, program: &Program) {
        let summary = &mut self.searches[position].summary;
        if summary.is_complete() && self.covered.len() < program.branches.len() {
            let readers =
                self.state_readers.get_or_insert_with(|| Analysis::state_readers(program));
            let mut clauses = self.covered.iter().map(|&it| program.branches[it as usize].clause);
            summary.may_reach_more |= clauses.any(|clause| readers.contains(&clause));
        }
    }

    fn note_coverage(&mut self, found: Found) -> Found {
        self.covered.extend(found.features.iter().filter_map(|feature| match feature {
            Feature::Branch(branch) => Some(*branch),
            _ => None,
        }));
        found
    }

    fn patience(&self, search: &Search, all_covered: bool, program: &Program) -> u64 {
        if !all_covered || !search.has_succeeded() {
            return (PATIENCE / self.searches.len() as u64).max(PATIENCE_WHEN_COVERED);
        }
        let needed = search.work - search.idle_work();
        let earned =
            PATIENCE_PER_BRANCH * program.branches.len() as u64 + PATIENCE_PER_WORK * needed;
        if self.options.content_with_coverage {
            earned.min(PATIENCE_WHEN_COVERED)
        } else {
            PATIENCE_WHEN_COVERED
        }
    }

    fn advance(
        &mut self,
        bench: &mut Bench,
        position: usize,
        all_covered: bool,
    ) -> Result<Option<Found>, StopReason> {
        let patience = self.patience(&self.searches[position], all_covered, bench.program);
        let search = &mut self.searches[position];
        if search.is_out_of_paths() && search.has_parked_flips() {
            if all_covered || search.barren_levels >= BARREN_LEVELS {
                return Err(StopReason::Depth);
            }
            search.deepen();
        }
        let has_stalled = search.idle_work() > patience.max(search.work / 2);
        match (search.is_out_of_paths(), self.options.strategy) {
            (true, _) if has_stalled || !search.needs_variations() => Err(StopReason::Exhausted),
            _ if self.options.limits.interrupt.is_due() => Err(StopReason::Time),
            (false, Strategy::Guided) if has_stalled && !search.has_ready_goals() => {
                Err(StopReason::Stalled)
            }
            _ => Ok(search.advance(bench, &self.options)),
        }
    }
}
