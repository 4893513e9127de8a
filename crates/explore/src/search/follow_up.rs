//! Follows up the goals that have found something new but fail, until one like them succeeds.
//!
//! A failing goal shows little of the code that it has reached. There are two ways on. What stops the
//! goal is usually among its last steps, so these are flipped at once, and again in the goal that this
//! gives. And its input can be joined with one that succeeds, which the solver cannot do: it changes an
//! input only where a step looks, and moves nothing along.

use concolog_term::Term;

use super::Search;
use super::attempt::Origin;
use super::flip::{Flip, MAX_DEPTH, bounds};
use crate::Feature;
use crate::{Found, Options, Worker};

#[derive(Default)]
pub(super) struct FollowUp {
    /// The flips to try next, with the rounds that are left.
    next_flips: Vec<(Vec<Flip>, u32)>,
    /// The inputs of failing goals, with the features that they would have had in one that succeeds.
    unfinished: Vec<(Vec<Term>, Vec<Feature>)>,
    /// The inputs of goals that found something and succeed.
    finished: Vec<Vec<Term>>,
    pub work: u64,
}

impl Search {
    /// Takes in a well-typed goal of a guided search, which has cost this much work.
    pub(super) fn follow_up(
        &mut self,
        found: &Found,
        flips: &[Flip],
        (origin, work): (Origin, u64),
        novel: bool,
        options: &Options,
    ) {
        let mut rounds = 0;
        if let Origin::FollowUp(left) = origin {
            self.following.work += work;
            rounds = left;
        }
        if novel && !found.run.answers.is_empty() {
            self.following.finished.push(found.values.clone());
        }
        if !found.run.has_failed() {
            return;
        }
        if novel {
            let mut wanted: Vec<Feature> =
                found.features.iter().filter_map(|feature| feature.in_success()).collect();
            wanted.retain(|&feature| !self.features.contains(&(feature, true)));
            if !wanted.is_empty() {
                self.following.unfinished.push((found.values.clone(), wanted));
                rounds = options.tuning.follow_up_rounds;
            }
        }
        if rounds > 0 && !flips.is_empty() {
            let next = flips.iter().rev().take(options.tuning.follow_up_steps).cloned().collect();
            self.following.next_flips.push((next, rounds));
        }
    }

    /// Takes a turn, if it is due and there is something to follow up.
    pub(super) fn take_follow_up_turn(&mut self, worker: &mut Worker, options: &Options) -> bool {
        if self.following.work * options.tuning.follow_up_share > self.work {
            return false;
        }
        match self.following.next_flips.pop() {
            Some((flips, rounds)) => {
                self.flip_last_steps(worker, &flips, rounds, options);
                true
            }
            None => self.join(options),
        }
    }

    fn flip_last_steps(
        &mut self,
        worker: &mut Worker,
        flips: &[Flip],
        rounds: u32,
        options: &Options,
    ) {
        let bounds = bounds(options.depth.unwrap_or(MAX_DEPTH), options);
        for flip in flips {
            self.take_flip(&mut worker.solver.walk(&flip.path, &bounds), flip, options);
            let mut ready = self.ready.iter_mut();
            if let Some(next) = ready.find(|next| self.target.is_well_typed(&next.values)) {
                next.origin = Origin::FollowUp(rounds - 1);
                return;
            }
        }
    }

    fn join(&mut self, options: &Options) -> bool {
        let FollowUp { unfinished, finished, .. } = &mut self.following;
        if finished.is_empty() || unfinished.is_empty() {
            return false;
        }
        let position = self.sampler.below(unfinished.len());
        let (start, wanted) = &mut unfinished[position];
        wanted.retain(|&feature| !self.features.contains(&(feature, true)));
        let whole = &finished[self.sampler.below(finished.len())];
        let Some(values) =
            self.sampler.splice(&self.target.inputs, whole, start).filter(|_| !wanted.is_empty())
        else {
            unfinished.swap_remove(position);
            return false;
        };
        if self.target.is_well_typed(&values) {
            self.offer_within_bounds(values, options);
            self.ready.iter_mut().for_each(|next| next.origin = Origin::FollowUp(0));
        }
        true
    }
}
