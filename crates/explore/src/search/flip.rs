//! Solves for the goals that leave a path at one of its steps.

use std::sync::Arc;

use concolog_constraint::{Guard, Operand, Path, Relation, Step};
use concolog_solve::{Bounds, Gaps, Solution, Walk};
use concolog_term::{Number, Term};

use super::attempt::{Origin, Solved, solve};
use super::{Search, has_non_finite};
use crate::features::inequality;
use crate::route::{Route, held_targets};
use crate::{Feature, StopReason};
use crate::{Options, Worker};
use concolog_inputs::hash_of;

/// A search that was given no depth goes no deeper than this.
pub(super) const MAX_DEPTH: u32 = 100;
/// A text may have this many characters for each level of depth that a term may have.
const CHARACTERS_PER_LEVEL: usize = 4;

#[derive(Clone)]
pub(super) struct Flip {
    pub path: Arc<Path>,
    pub step: usize,
    /// The route up to the step.
    pub route: Route,
    /// How often the path had been at the step's site before.
    pub visit: u32,
    pub well_typed: bool,
    /// Its run lost no precision.
    pub precise: bool,
    /// Its run had an answer.
    pub succeeds: bool,
    /// The depth bound of a guided flip, which grows for each flip on its own.
    pub depth: u32,
}

impl Flip {
    pub fn step(&self) -> &Step {
        &self.path.steps[self.step]
    }
}

pub(super) fn bounds(depth: u32, options: &Options) -> Bounds {
    Bounds {
        depth,
        text_length: (depth as usize).saturating_add(1).saturating_mul(CHARACTERS_PER_LEVEL),
        max_alternatives: options.max_alternatives,
    }
}

fn size(values: &[Term]) -> u64 {
    let sizes = values.iter().flat_map(Term::subterms).map(|term| match term {
        Term::String(text) => 1 + text.len() as u64,
        _ => 1,
    });
    sizes.sum()
}

impl Search {
    /// Tries a parked flip again, now that the depth bound has grown.
    pub(super) fn resume(&mut self, worker: &mut Worker, flip: Flip, options: &Options) {
        let mut walk = worker.solver.walk(&flip.path, &bounds(self.depth, options));
        walk.include_non_finite(self.minds_rare_values());
        let solved = solve(&mut walk, &flip, options);
        self.accept_or_park(solved, Some(flip), options);
    }

    pub(super) fn accept_or_park(&mut self, solved: Solved, flip: Option<Flip>, options: &Options) {
        match (self.accept(solved, options).out_of_bounds, options.depth) {
            (true, None) => self.parked.extend(flip),
            (pruned, _) => self.summary.pruned_by_depth |= pruned,
        }
    }

    pub(super) fn enqueue(
        &mut self,
        flips: Vec<Flip>,
        values: &[Term],
        novel: bool,
        options: &Options,
    ) {
        let depth =
            options.depth.unwrap_or_else(|| values.iter().map(Term::depth).max().unwrap_or(0) + 3);
        // Small goals first, but in a varied order, and what found something new before all.
        let cost = if novel { 0 } else { size(values) + self.sampler.below(8) as u64 };
        for flip in flips {
            let visit = if flip.visit < options.tuning.exact_visits {
                flip.visit
            } else {
                options.tuning.exact_visits + flip.visit.ilog2()
            };
            let class =
                hash_of((flip.step().site, held_targets(flip.step()), visit, flip.well_typed));
            let rank = u64::from(visit)
                + if flip.well_typed { 0 } else { options.tuning.rank_of_ill_typed };
            self.frontier.push(class, rank, cost, Flip { depth, ..flip });
        }
    }

    /// Takes one turn of a guided search.
    pub(super) fn flip_best(&mut self, worker: &mut Worker, options: &Options) {
        let Some((turn, flip)) = self.frontier.pop() else { return };
        let path = Arc::clone(&flip.path);
        let mut walk = worker.solver.walk(&path, &bounds(flip.depth, options));
        let gaps = self.take_flip(&mut walk, &flip, options);
        if flip.succeeds && flip.well_typed {
            let whole = size(&path.values[..path.inputs.len()]);
            let as_large = self.ready.iter_mut().filter(|next| size(&next.values) >= whole);
            as_large.for_each(|next| next.origin = Origin::NearMiss);
        }
        let step = flip.step();
        let unseen = step
            .branches
            .iter()
            .any(|branch| !self.outcomes.contains(&(step.site, branch.target, !branch.held)));
        let gave_well_typed =
            self.ready.iter().any(|candidate| self.target.is_well_typed(&candidate.values));
        let gave_only_ill_typed = !self.ready.is_empty() && !gave_well_typed;
        let [for_unseen, for_path, for_nothing] = options.tuning.charges;
        let charge = match () {
            () if unseen && flip.well_typed && !gave_only_ill_typed => for_unseen,
            () if gave_well_typed => for_path,
            () => for_nothing,
        };
        self.frontier.charge(&turn, charge);
        if flip.well_typed && flip.visit < 2 {
            self.aim_at_boundary(&mut walk, step, worker.program);
        }
        match (gaps.out_of_bounds, options.depth) {
            (true, None) if flip.depth < MAX_DEPTH => {
                let depth = MAX_DEPTH.min(2 * flip.depth);
                self.frontier.put_back(&turn, u64::from(flip.depth), Flip { depth, ..flip });
            }
            (true, None) => self.summary.note(StopReason::Depth),
            (pruned, _) => self.summary.pruned_by_depth |= pruned,
        }
    }

    /// Solves a guided flip on a new walk, which has to go through all the steps before it.
    pub(super) fn take_flip(&mut self, walk: &mut Walk, flip: &Flip, options: &Options) -> Gaps {
        walk.hurry();
        walk.include_non_finite(self.minds_rare_values());
        let solved = solve(walk, flip, options);
        walk.include_non_finite(false);
        self.accept(solved, options)
    }

    /// Queues a goal for each way out of the step that has none yet.
    fn accept(&mut self, solved: Solved, options: &Options) -> Gaps {
        let Solved { mut goals, gaps, has_long_text, interrupted } = solved;
        if !self.target.runs_rare_values {
            let rare = goals.extract_if(.., |(_, candidate)| has_non_finite(&candidate.values));
            self.summary.partial |= rare.count() > 0;
        }
        // A text has no depth, so the bound on depth is no excuse for leaving one out.
        self.summary.partial |= has_long_text && options.depth.is_some();
        self.ready.extend(
            goals
                .into_iter()
                .filter(|(exit, _)| self.claimed.insert(*exit))
                .map(|(_, candidate)| candidate),
        );
        if interrupted {
            self.summary.note(StopReason::Time);
        }
        if gaps.unknown {
            self.undecided_flips += 1;
            self.summary.note(StopReason::Unknown);
        }
        if gaps.singletons_only {
            self.summary.note(StopReason::Alternatives);
        }
        gaps
    }

    /// Queues the last value on each side of an inequality. They take no new path, but make better tests.
    fn aim_at_boundary(
        &mut self,
        walk: &mut Walk,
        step: &Step,
        program: &concolog_program::Program,
    ) {
        let Some(((left, right, differences), site)) =
            inequality(step, program).zip(step.site.goal)
        else {
            return;
        };
        for difference in differences {
            if self.features.contains(&(Feature::Boundary { site, difference }, true)) {
                continue;
            }
            let shifted =
                |value: &i64, by: i8| Operand::Number(Number::Int(value.saturating_add(by.into())));
            let (left, right) = match (left, right) {
                (_, Operand::Number(Number::Int(bound))) => {
                    (left.clone(), shifted(bound, difference))
                }
                (Operand::Number(Number::Int(bound)), _) => {
                    (shifted(bound, -difference), right.clone())
                }
                _ if difference == 0 => (left.clone(), right.clone()),
                _ => continue,
            };
            if let Solution::Sat(values) =
                walk.solve(&[(Guard::Compare(left, Relation::Equal, right), true)])
            {
                self.offer(values);
            }
        }
    }
}
