//! The work on one goal that does not depend on the others, and so can be done on any thread.

use std::ops::ControlFlow;
use std::sync::Arc;

use concolog_constraint::{Moment, Path, Site};
use concolog_engine::Goal;
use concolog_solve::{Gaps, Solver, Walk};
use concolog_term::Term;
use rustc_hash::FxHashMap;

use super::flip::{Flip, MAX_DEPTH, bounds};
use super::rare_values::{self, RareValues};
use crate::features::rejection;
use crate::precondition::{self, Admission};
use crate::route::{Route, held_targets};
use crate::{Found, Options, Strategy, Worker};
use crate::{Target, features_of};

/// What the search does with a goal, besides running it.
const WORK_PER_GOAL: u64 = 15;

/// A goal that is waiting to be run.
#[derive(Clone)]
pub(super) struct Candidate {
    pub values: Vec<Term>,
    /// The step that it was solved for.
    pub settled: Moment,
    /// The route that it must take up to there, unless precision was lost on the way.
    pub route: Option<Route>,
    pub origin: Origin,
}

/// What the search is to do with a goal besides flipping its steps.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Ordinary,
    /// It follows up a find, with this many rounds left.
    FollowUp(u32),
    /// It is a goal that succeeds, but for what its settled step looks at.
    NearMiss,
}

pub(crate) struct Job {
    pub(super) position: usize,
    pub target: Arc<Target>,
    pub(super) candidate: Candidate,
    pub(super) depth: u32,
    pub(super) minds_rare_values: bool,
}

pub(crate) struct Attempt {
    pub found: Found,
    pub(super) admission: Admission,
    pub(super) diverged: bool,
    pub(super) end: Route,
    pub(super) work: u64,
    pub(super) origin: Origin,
    /// The steps after the settled ones.
    pub(super) forks: Vec<Fork>,
    pub(super) rare_values: RareValues,
    /// Only a guided search needs it any longer.
    pub(super) path: Option<Arc<Path>>,
}

pub(super) struct Fork {
    pub name: u64,
    /// The name of the way out that this run took.
    pub exit: u64,
    /// An exhaustive search has solved it already, and keeps the flip only if it is to be parked.
    pub flip: Option<Flip>,
    pub solved: Option<Solved>,
}

/// The goals that leave a path at one step, each with the name of its way out.
pub(super) struct Solved {
    pub goals: Vec<(u64, Candidate)>,
    pub gaps: Gaps,
    /// What is out of bounds may be a text that is too long.
    pub has_long_text: bool,
    pub interrupted: bool,
}

impl Job {
    pub fn perform(&self, worker: &mut Worker, options: &Options) -> Attempt {
        let Candidate { values, settled, route, origin } = self.candidate.clone();
        let start = worker.work();
        let admission = self.target.admission(&values, &mut worker.machine, options);
        let mut run_from = |goal: &Goal, settled: Moment| {
            let mut how = options.symbolic_run_options(&self.target, &values, settled);
            if admission == Admission::Undecided {
                how.limits.steps = how.limits.steps.min(precondition::MAX_STEPS);
            }
            match &mut worker.twin {
                Some(twin) => twin.run_after(&mut worker.machine, goal, how),
                None => worker.machine.run(goal, &how),
            }
        };
        let (goal, guarded) = (self.target.symbolic_goal(), self.target.guarded_goal());
        let mut run = run_from(guarded.as_ref().unwrap_or(&goal), settled);
        // The path to flip has the precondition's steps, but what is observed is the call alone.
        let mut whole = None;
        if guarded.is_some() && admission == Admission::Passes {
            whole = Some(std::mem::replace(&mut run, run_from(&goal, Moment::default())));
        }
        let mut features = features_of(&run, &values, worker.program);
        if let Some(whole) = whole {
            run.recording = whole.recording;
        }
        let (well_typed, precise) =
            (self.target.is_well_typed(&values), run.recording.losses.is_empty());
        if matches!(origin, Origin::NearMiss) && well_typed && run.has_failed() {
            let mut steps = run.recording.path.steps.iter();
            features.extend(steps.find(|step| step.moment == settled).and_then(rejection));
        }
        let path = Arc::new(std::mem::take(&mut run.recording.path));
        let mut forks = self.forks(&path, well_typed, precise, !run.answers.is_empty());
        if options.strategy == Strategy::Exhaustive && !forks.is_empty() {
            let mut walk = worker.solver.walk(&path, &bounds(self.depth, options));
            walk.include_non_finite(self.minds_rare_values);
            for fork in &mut forks {
                fork.solved = fork.flip.as_ref().map(|flip| solve(&mut walk, flip, options));
                fork.flip.take_if(|_| {
                    options.depth.is_some()
                        || fork.solved.as_ref().is_some_and(|solved| !solved.gaps.out_of_bounds)
                });
            }
        }
        let mut rare_values = RareValues::default();
        if self.minds_rare_values {
            let (solver, depth) = (&mut worker.solver, options.depth.unwrap_or(MAX_DEPTH));
            rare_values = rare_values::examine(&path, settled, &self.target, || {
                let mut walk = Solver::walk(solver, &path, &bounds(depth, options));
                walk.include_non_finite(true);
                walk
            });
        }
        Attempt {
            admission,
            diverged: precise && route.is_some_and(|route| Route::until(&path, settled) != route),
            end: Route::until(&path, Moment(u64::MAX)),
            work: WORK_PER_GOAL + worker.work_since(start),
            found: Found {
                target: self.position,
                values,
                run,
                features,
                well_typed,
                new_path: false,
            },
            origin,
            forks,
            rare_values,
            path: (options.strategy == Strategy::Guided).then_some(path),
        }
    }

    fn forks(
        &self,
        path: &Arc<Path>,
        well_typed: bool,
        precise: bool,
        succeeds: bool,
    ) -> Vec<Fork> {
        let mut forks = Vec::new();
        let mut visits: FxHashMap<Site, u32> = FxHashMap::default();
        let mut route = Route::default();
        for (position, step) in path.steps.iter().enumerate() {
            let held = held_targets(step);
            let visit = *visits.entry(step.site).and_modify(|count| *count += 1).or_default();
            if step.moment > self.candidate.settled && !step.branches.is_empty() {
                let flip = Flip {
                    path: Arc::clone(path),
                    step: position,
                    route,
                    visit,
                    well_typed,
                    precise,
                    succeeds,
                    depth: self.depth,
                };
                forks.push(Fork {
                    name: route.fork(step),
                    exit: route.exit(step, &held),
                    flip: Some(flip),
                    solved: None,
                });
            }
            route = route.through(step, &held);
        }
        forks
    }
}

/// Finds a goal for each other way out of the step.
pub(super) fn solve(walk: &mut Walk, flip: &Flip, options: &Options) -> Solved {
    let (step, mut goals) = (flip.step(), Vec::new());
    let mut interrupted = options.limits.interrupt.is_due();
    if interrupted {
        return Solved { goals, gaps: Gaps::default(), has_long_text: false, interrupted };
    }
    walk.advance_to(flip.step);
    let gaps = walk.alternatives(&mut |alternative| {
        let held: Vec<u32> =
            alternative.held.iter().map(|&branch| step.branches[branch].target).collect();
        let route = flip.precise.then(|| flip.route.through(step, &held));
        goals.push((
            flip.route.exit(step, &held),
            Candidate {
                values: alternative.inputs,
                settled: step.moment,
                route,
                origin: Origin::Ordinary,
            },
        ));
        interrupted = options.limits.interrupt.is_due();
        if interrupted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    Solved {
        goals,
        gaps,
        has_long_text: gaps.out_of_bounds && walk.has_met_long_text(),
        interrupted,
    }
}
