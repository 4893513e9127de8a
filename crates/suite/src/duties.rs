//! What a test is wanted for, and the few tests that do the most of that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use concolog_explore::{Feature, Purpose};
use concolog_program::BranchKind;
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Criterion;
use crate::candidates::{Candidate, Merit, Requirement, requirement};
use crate::select::{Chosen, Selector};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Duty {
    Has(Requirement),
    /// By the mutant's position.
    Kills(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// To complete or enter a clause, or to succeed in a mode. No allowance limits these.
    Clause,
    /// To take a branch, to stand at a boundary, or to kill a mutant.
    Fault,
    /// To show another shape of input, or an outcome that only a built-in tells from another.
    Decision,
    /// To show the same code on other values.
    Value,
}

/// Each round takes the goals of one merit, for the duties up to one rank.
const ROUNDS: [(Merit, Rank); 5] = [
    (Merit::Succeeds, Rank::Fault),
    (Merit::IsRefused, Rank::Fault),
    (Merit::IsMadeUp, Rank::Clause),
    (Merit::IsMadeUpAndFails, Rank::Clause),
    (Merit::Stumbles, Rank::Clause),
];

/// Duties with their weights, and a cost.
type Offer = (Vec<(Duty, u64)>, u64);

impl Selector<'_, '_, '_> {
    /// `None` if nothing is gained by a test that has this feature.
    fn rank(&self, candidate: &Candidate, feature: Feature) -> Option<Rank> {
        let (program, target) = (self.plan.program, &self.targets[candidate.target]);
        let is_known = self.known.is_some_and(|known| {
            known.contains(&feature)
                || !matches!(feature, Feature::Branch(_) | Feature::Matches { .. })
        });
        let rank = match feature {
            _ if is_known || self.met.contains(&feature) => return None,
            Feature::Branch(id) => {
                let point = &program.branches[id as usize];
                match point.kind {
                    _ if target.is_sequence() && !self.reach.contains(&point.clause) => {
                        return None;
                    }
                    BranchKind::Completed if !self.plan.aims_at(point.clause) => Rank::Fault,
                    _ if !self.plan.aims_at(point.clause) => Rank::Value,
                    BranchKind::Completed => Rank::Clause,
                    BranchKind::Entered if candidate.merit != Merit::IsMadeUpAndFails => {
                        Rank::Clause
                    }
                    _ => Rank::Fault,
                }
            }
            _ if self.criterion == Criterion::Clause => return None,
            Feature::Answers(1..) if self.stands_for_a_mode(candidate) => Rank::Clause,
            Feature::Matches { .. } if self.known.is_some() => Rank::Fault,
            Feature::Boundary { site, .. }
                if self.plan.aims_at(program.sites[site as usize].clause) =>
            {
                Rank::Fault
            }
            Feature::Answers(1..) if target.is_sequence() => Rank::Value,
            // Of the goals with no answer, only a near miss tells anything.
            Feature::Answers(0) | Feature::Length { .. } | Feature::Kind { .. }
                if candidate.merit > Merit::Succeeds =>
            {
                return None;
            }
            _ if feature.is_of_goal() && self.purposes[candidate.target] != Purpose::Mode => {
                return None;
            }
            Feature::Raises { .. } if candidate.merit == Merit::IsRefused => Rank::Fault,
            Feature::Decides { plain: false, .. }
            | Feature::Length { .. }
            | Feature::Kind { .. }
            | Feature::Meets { .. }
            | Feature::Rejects { .. }
            | Feature::Gives(_)
            | Feature::Computes(_) => Rank::Decision,
            _ => Rank::Value,
        };
        (rank == Rank::Clause || self.criterion != Criterion::Clause).then_some(rank)
    }

    /// Of the many ways to fill in `?`, those with one result are directions. Empty input shows none of them.
    fn stands_for_a_mode(&self, candidate: &Candidate) -> bool {
        let target = &self.targets[candidate.target];
        let has_one_result = target.names.len() == target.inputs.len() + 1;
        self.purposes[candidate.target] == Purpose::Mode
            && (!target.narrowed || has_one_result && !candidate.values.contains(&Term::Nil))
    }

    fn ranked(&self, candidate: &Candidate) -> impl Iterator<Item = (Requirement, Rank)> {
        candidate.features.iter().filter_map(move |&feature| {
            let rank = self.rank(candidate, feature)?;
            // One success does for a mode, however many answers it has.
            let is_mode = rank == Rank::Clause && matches!(feature, Feature::Answers(_));
            Some((
                requirement(candidate.target, if is_mode { Feature::Answers(1) } else { feature }),
                rank,
            ))
        })
    }

    /// What a simpler goal would have to keep, if no other test had it.
    pub fn requirements(&self, candidate: &Candidate) -> Vec<Requirement> {
        let counts = |rank: Rank| rank < Rank::Decision || candidate.merit <= Merit::IsRefused;
        self.ranked(candidate).filter(|(_, rank)| counts(*rank)).map(|(need, _)| need).collect()
    }

    /// Duties below the rank count for little, and only for a goal that has another.
    fn offer(&self, candidate: &Candidate, kills: &[usize], lowest: Rank) -> Offer {
        let features = self.ranked(candidate).map(|(need, rank)| (Duty::Has(need), rank));
        let duties = features.chain(kills.iter().map(|&mutant| (Duty::Kills(mutant), Rank::Fault)));
        let weight = |rank: Rank| if rank > lowest { 0 } else { [16, 8, 2, 1][rank as usize] };
        let duties = duties.map(|(duty, rank)| (duty, weight(rank))).collect();
        (duties, self.options.tuning.cost_of_a_test + candidate.cost)
    }

    /// The number of tests that a rule of the tuning gives to those which complete these clauses.
    fn allowance(&self, chosen: &[Chosen], (least, per_clause): (usize, f64)) -> usize {
        let is_completion = |(need, rank): &(Requirement, Rank)| {
            matches!((need.1, rank), (Feature::Branch(id), Rank::Clause)
                if self.plan.program.branches[id as usize].kind == BranchKind::Completed)
        };
        let needs =
            chosen.iter().flat_map(|made| self.ranked(&made.candidate)).filter(is_completion);
        let clauses: FxHashSet<Requirement> = needs.map(|(need, _)| need).collect();
        least.max((per_clause * clauses.len() as f64) as usize)
    }

    /// Tests for every clause and branch that some candidate has, and some more to try the mutants on.
    pub fn pool(&mut self, candidates: &[Candidate]) -> Vec<Chosen> {
        let (mut met, mut pool) = (FxHashSet::default(), Vec::new());
        // A type test is a check that the program makes on purpose, and a mutant that drops it will tell.
        let further = [
            (Merit::Succeeds, Rank::Value),
            (Merit::IsRefused, Rank::Value),
            (Merit::IsMadeUpAndFails, Rank::Fault),
        ];
        for (round, (merit, rank)) in ROUNDS.into_iter().chain(further).enumerate() {
            let group = Vec::from_iter(candidates.iter().filter(|it| it.merit == merit));
            let offers = group.iter().map(|it| self.offer(it, &[], rank)).collect();
            let room = match round < ROUNDS.len() {
                true => usize::MAX,
                false => {
                    self.allowance(&pool, self.options.tuning.tests_for_faults)
                        / (round + 1 - ROUNDS.len())
                }
            };
            greedy_cover(offers, &mut met, room, |position| {
                let made = self
                    .choose(group[position])
                    .filter(|it| it.candidate.merit < Merit::IsAccident)?;
                let (duties, _) = self.offer(&made.candidate, &[], rank);
                pool.push(made);
                Some(duties)
            });
        }
        pool
    }

    /// The tests that earn their place, the most telling first.
    pub fn most_telling(&self, pool: Vec<Chosen>) -> Vec<Chosen> {
        let (mut met, mut order) = (FxHashSet::default(), Vec::new());
        let take = |order: &mut Vec<usize>, met: &mut FxHashSet<Duty>, (merit, rank), room| {
            let group =
                (0..pool.len()).filter(|n| pool[*n].candidate.merit == merit && !order.contains(n));
            let group = Vec::from_iter(group);
            let offer = |n: usize| self.offer(&pool[n].candidate, &pool[n].kills, rank);
            greedy_cover(group.iter().map(|&n| offer(n)).collect(), met, room, |position| {
                order.push(group[position]);
                Some(offer(group[position]).0)
            });
        };
        for round in ROUNDS.into_iter().chain([(Merit::IsMadeUpAndFails, Rank::Fault)]) {
            take(&mut order, &mut met, round, usize::MAX);
        }
        let tuning = &self.options.tuning;
        self.drop_covered(&pool, &mut order, Rank::Fault, 0);
        self.drop_covered(
            &pool,
            &mut order,
            Rank::Clause,
            self.allowance(&pool, tuning.tests_for_faults),
        );

        let duties = |&n: &usize| self.offer(&pool[n].candidate, &pool[n].kills, Rank::Value).0;
        let mut met = order.iter().flat_map(duties).map(|(duty, _)| duty).collect();
        let for_values = self.allowance(&pool, tuning.tests_for_values);
        let for_decisions =
            for_values.max((self.size / tuning.code_per_test.0).min(tuning.code_per_test.1));
        let refused = order.iter().filter(|&&n| pool[n].candidate.merit > Merit::Succeeds).count();
        let near_misses = (for_decisions / tuning.tests_per_near_miss).saturating_sub(refused);
        for (round, most) in [
            ((Merit::IsRefused, Rank::Decision), for_decisions.min(order.len() + near_misses)),
            ((Merit::Succeeds, Rank::Decision), for_decisions),
            ((Merit::Succeeds, Rank::Value), for_values),
        ] {
            let room = most.saturating_sub(order.len());
            take(&mut order, &mut met, round, room);
        }
        order.into_iter().map(|n| pool[n].clone()).collect()
    }

    /// Drops each test whose duties up to the rank the others have too, the last first, down to `least` tests.
    fn drop_covered(&self, pool: &[Chosen], order: &mut Vec<usize>, rank: Rank, least: usize) {
        let duties = |n: usize| {
            let (duties, _) = self.offer(&pool[n].candidate, &pool[n].kills, rank);
            FxHashSet::from_iter(
                duties.into_iter().filter(|(_, weight)| *weight > 0).map(|it| it.0),
            )
        };
        let mut holders: FxHashMap<Duty, Vec<usize>> = FxHashMap::default();
        for &n in order.iter() {
            duties(n).into_iter().for_each(|duty| holders.entry(duty).or_default().push(n));
        }
        let mut kept: FxHashSet<usize> = order.iter().copied().collect();
        for &n in order.iter().rev() {
            // A goal that fails does not stand in for one that succeeds.
            let stands_in = |other: &usize| {
                *other != n
                    && kept.contains(other)
                    && pool[*other].candidate.merit <= pool[n].candidate.merit
            };
            if kept.len() > least
                && duties(n).iter().all(|duty| holders[duty].iter().any(stands_in))
            {
                kept.remove(&n);
            }
        }
        order.retain(|n| kept.contains(n));
    }
}

/// Takes the offer that does the most for its cost, until none does anything or there is no more room.
/// `take` gives what an offer turns out to do, which may be less.
fn greedy_cover(
    offers: Vec<Offer>,
    met: &mut FxHashSet<Duty>,
    mut room: usize,
    mut take: impl FnMut(usize) -> Option<Vec<(Duty, u64)>>,
) {
    let worth = |(duties, cost): &Offer, met: &FxHashSet<Duty>| {
        let open = || duties.iter().filter(|(duty, _)| !met.contains(duty));
        let (weight, count) =
            (open().map(|(_, weight)| weight).sum::<u64>(), open().count() as u64);
        ((weight + count.min(weight)) * 1_000_000).div_ceil(*cost)
    };
    let mut queue: BinaryHeap<(u64, Reverse<usize>)> =
        offers.iter().enumerate().map(|(n, offer)| (worth(offer, met), Reverse(n))).collect();
    // An offer's worth only falls, so one that is still the best when it is looked at again is the best.
    while let Some((promised, Reverse(position))) = queue.pop().filter(|_| room > 0) {
        match worth(&offers[position], met) {
            0 => {}
            now if now < promised => queue.push((now, Reverse(position))),
            _ => {
                let Some(duties) = take(position) else { continue };
                met.extend(duties.into_iter().map(|(duty, _)| duty));
                room -= 1;
            }
        }
    }
}
