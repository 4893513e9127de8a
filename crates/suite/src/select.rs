//! Picks few and simple tests that keep the coverage, and the kills.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use concolog_engine::{Interrupt, Run, RunOptions, Stop};
use concolog_explore::{Bench, Explorer, Feature, features_of};
use concolog_program::BranchKind;
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::pool::{Candidate, Pool, Requirement, requirement};
use crate::{Criterion, Options, SECOND_CHANCE, Test};

/// Each target gets this many ill-typed tests, besides those that alone cover a branch.
const ILL_TYPED_PER_TARGET: usize = 2;
/// A test is worth as much as this many more characters in another.
const COST_OF_A_TEST: u64 = 24;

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
pub(crate) struct Workshop<'w, 'p> {
    pub bench: &'w mut Bench<'p>,
    pub explorer: &'w Explorer,
    pub options: &'w concolog_explore::Options,
    pub criterion: Criterion,
    /// The features of a suite that is being extended.
    pub known: Option<&'w FxHashSet<Feature>>,
    /// Ends the shrinking, which only makes tests easier to read.
    pub polishing: Interrupt,
}

impl Workshop<'_, '_> {
    pub fn run_options(&self, target: usize) -> RunOptions {
        self.options.run_options(self.explorer.target(target))
    }

    pub fn choose(&mut self, candidate: &Candidate) -> Option<Chosen> {
        self.choose_with(candidate, &self.run_options(candidate.target))
    }

    pub fn choose_with(&mut self, candidate: &Candidate, options: &RunOptions) -> Option<Chosen> {
        if options.limits.interrupt.is_due() {
            return None;
        }
        let (test, run) = Test::record(
            self.bench,
            self.explorer.target(candidate.target),
            &candidate.values,
            options,
        )?;
        Some(self.chosen(candidate, test, &run))
    }

    /// For each predicate that has no test, one that leaves open whether its goal succeeds.
    pub fn open_tests(&mut self, candidates: &[Candidate], chosen: &[Chosen]) -> Vec<Chosen> {
        let explorer = self.explorer;
        let predicate = |candidate: &Candidate| &explorer.target(candidate.target).predicate;
        let tested = chosen.iter().filter(|made| made.test.runs());
        let mut tested: FxHashSet<_> = tested.map(|made| predicate(&made.candidate)).collect();
        let mut simplest: Vec<&Candidate> = candidates.iter().filter(|it| it.well_typed).collect();
        simplest.sort_by_key(|candidate| (candidate.target, candidate.cost));
        simplest.retain(|candidate| tested.insert(predicate(candidate)));
        let record = |candidate: &Candidate| {
            let (target, options) =
                (explorer.target(candidate.target), self.run_options(candidate.target));
            let (test, run) =
                Test::record_even_if_open(self.bench, target, &candidate.values, &options)?;
            test.is_open.then(|| self.chosen(candidate, test, &run))
        };
        simplest.into_iter().filter_map(record).collect()
    }

    fn chosen(&self, candidate: &Candidate, test: Test, run: &Run) -> Chosen {
        let mut features = features_of(run, &candidate.values, self.bench.program);
        features.extend(candidate.features.iter().filter(|feature| feature.needs_path()));
        Chosen { candidate: Candidate { features, ..candidate.clone() }, test, kills: Vec::new() }
    }

    /// A candidate for inputs that the search did not run. Its features come with [`Workshop::choose`].
    pub fn variant_of(&self, candidate: &Candidate, values: Vec<Term>) -> Option<Candidate> {
        let target = self.explorer.target(candidate.target);
        let fits = target.allows(&values)
            && values
                .iter()
                .all(|value| self.options.depth.is_none_or(|depth| value.depth() <= depth));
        let cost = values.iter().map(crate::pool::reading_cost).sum();
        fits.then(|| Candidate {
            well_typed: target.is_well_typed(&values),
            values,
            features: Vec::new(),
            cost,
            ..candidate.clone()
        })
    }

    /// The features that the criterion asks of a suite. Of an ill-typed goal it asks only for code.
    pub fn requirements(&self, candidate: &Candidate) -> Vec<Requirement> {
        let counts = |feature: &&Feature| match (feature, self.criterion) {
            (Feature::Branch(id), Criterion::Clause) => {
                self.bench.program.branches[*id as usize].kind == BranchKind::Entered
            }
            (_, Criterion::Clause) => false,
            (Feature::Length { .. } | Feature::Handles { .. }, _)
                if self.explorer.target(candidate.target).is_sequence() =>
            {
                false
            }
            (feature, _) => candidate.well_typed || matches!(feature, Feature::Branch(_)),
        };
        let is_missed = |feature: &&Feature| {
            self.known.is_none_or(|known| {
                matches!(feature, Feature::Branch(_) | Feature::Matches { .. })
                    && !known.contains(feature)
            })
        };
        candidate
            .features
            .iter()
            .filter(counts)
            .filter(is_missed)
            .map(|&feature| requirement(candidate.target, feature))
            .collect()
    }

    /// Tests that have every feature that some candidate has.
    pub fn cover(&mut self, candidates: &[Candidate]) -> Vec<Chosen> {
        self.meet(candidates, FxHashSet::default())
    }

    /// Tests for the clauses that some candidate enters, and none of `chosen` does.
    pub fn cover_remaining_clauses(
        &mut self,
        candidates: &[Candidate],
        chosen: &[Chosen],
    ) -> Vec<Chosen> {
        let criterion = std::mem::replace(&mut self.criterion, Criterion::Clause);
        let met = chosen.iter().flat_map(|made| self.requirements(&made.candidate)).collect();
        let further = self.meet(candidates, met);
        self.criterion = criterion;
        further
    }

    /// Tests for the requirements that are not met yet: well-typed ones where possible.
    fn meet(&mut self, candidates: &[Candidate], mut met: FxHashSet<Requirement>) -> Vec<Chosen> {
        let mut chosen = Vec::new();
        for well_typed in [true, false] {
            let group: Vec<&Candidate> =
                candidates.iter().filter(|candidate| candidate.well_typed == well_typed).collect();
            let offers = group
                .iter()
                .map(|candidate| (self.requirements(candidate), candidate.cost))
                .collect();
            greedy_cover(offers, &mut met, |position| {
                let made = self.choose(group[position])?;
                let actual = self.requirements(&made.candidate);
                chosen.push(made);
                Some(actual)
            });
        }
        chosen
    }

    /// The simplest ill-typed goals of each target that end in ways that its chosen ones do not.
    pub fn ill_typed_examples(
        &mut self,
        candidates: &[Candidate],
        chosen: &[Chosen],
    ) -> Vec<Chosen> {
        let ending = |candidate: &Candidate| {
            let kinds = candidate.features.iter().filter_map(|feature| match feature {
                Feature::Raises { kind, .. } => Some(*kind),
                Feature::Answers(0) => Some(0),
                _ => None,
            });
            kinds.map(|kind| (candidate.target, kind)).next()
        };
        let mut taken: Vec<(usize, u64)> = chosen
            .iter()
            .filter(|made| !made.candidate.well_typed)
            .filter_map(|made| ending(&made.candidate))
            .collect();
        let mut ill_typed: Vec<&Candidate> =
            candidates.iter().filter(|candidate| !candidate.well_typed).collect();
        ill_typed.sort_by_key(|candidate| candidate.cost);
        let mut examples = Vec::new();
        for candidate in ill_typed {
            let room = taken.iter().filter(|(target, _)| *target == candidate.target).count()
                < ILL_TYPED_PER_TARGET;
            if let Some(ending) = ending(candidate).filter(|ending| room && !taken.contains(ending))
                && let Some(made) = self.choose(candidate)
            {
                taken.push(ending);
                examples.push(made);
            }
        }
        examples
    }

    /// Tests for the goals that were stopped: blocked ones, unless more steps let a goal end.
    pub fn stopped_tests(&mut self, pool: &Pool, options: &Options) -> Vec<Chosen> {
        let mut tests = Vec::new();
        for (candidate, stop, branches) in &pool.stopped {
            let mut run_options = self.run_options(candidate.target);
            let is_alone = branches.iter().any(|&branch| !self.explorer.has_covered(branch));
            if options.flexible_steps && *stop == Stop::Steps && is_alone {
                run_options.limits.steps = run_options.limits.steps.saturating_mul(SECOND_CHANCE);
                run_options.limits.interrupt = options.final_interrupt.clone();
            }
            tests.extend(
                self.choose_with(candidate, &run_options).or_else(|| self.choose(candidate)),
            );
        }
        tests
    }

    /// Drops each test whose features and kills the others have too, the least readable first.
    pub fn minimise(&self, chosen: &mut Vec<Chosen>) {
        let duties = |made: &Chosen| {
            let features = self.requirements(&made.candidate).into_iter().map(Ok);
            features
                .chain(made.kills.iter().copied().map(Err))
                .collect::<Vec<Result<Requirement, usize>>>()
        };
        let mut counts: FxHashMap<Result<Requirement, usize>, usize> = FxHashMap::default();
        for duty in chosen.iter().flat_map(duties) {
            *counts.entry(duty).or_default() += 1;
        }
        chosen.sort_by_key(|made| (made.candidate.well_typed, Reverse(made.candidate.cost)));
        chosen.retain(|made| {
            let own = duties(made);
            let needed = own.iter().any(|duty| counts[duty] == 1);
            for duty in own.into_iter().filter(|_| !needed) {
                *counts.entry(duty).or_default() -= 1;
            }
            needed
        });
    }
}

/// Takes the offer that meets the most unmet needs for its cost, until none meets any. `take` gives
/// what an offer turns out to meet, which may be less.
fn greedy_cover<N: Copy + Eq + Hash>(
    offers: Vec<(Vec<N>, u64)>,
    met: &mut FxHashSet<N>,
    mut take: impl FnMut(usize) -> Option<Vec<N>>,
) {
    let worth = |(needs, cost): &(Vec<N>, u64), met: &FxHashSet<N>| {
        (needs.iter().filter(|need| !met.contains(need)).count() as u64 * 1_000_000)
            .div_ceil(COST_OF_A_TEST + cost)
    };
    let mut queue: BinaryHeap<(u64, Reverse<usize>)> =
        offers.iter().enumerate().map(|(n, offer)| (worth(offer, met), Reverse(n))).collect();
    // An offer's worth only falls, so one that is still the best when it is looked at again is the best.
    while let Some((promised, Reverse(position))) = queue.pop() {
        match worth(&offers[position], met) {
            0 => {}
            now if now < promised => queue.push((now, Reverse(position))),
            _ => met.extend(take(position).into_iter().flatten()),
        }
    }
}
