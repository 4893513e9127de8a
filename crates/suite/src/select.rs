//! Picks few and simple tests that keep the coverage, and the kills.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use concolog_engine::{Run, RunOptions, Stop};
use concolog_explore::{Admission, Feature, Options, Survey, Target, features_of};
use concolog_inputs::reading_cost;
use concolog_program::BranchKind;
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::candidates::{Candidate, Candidates, Requirement, requirement};
use crate::kills::Killer;
use crate::{Criterion, Test};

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
pub(crate) struct Selector<'s, 'c, 'p> {
    pub survey: &'s mut Survey<'c, 'p>,
    pub targets: &'s [Target],
    /// For recording. Their `finish` ends the shrinking and the work on mutants.
    pub options: Options,
    pub criterion: Criterion,
    /// The features of a suite that is being extended.
    pub known: Option<&'s FxHashSet<Feature>>,
    /// Those of the tests of other predicates that this one's build on.
    pub met: &'s FxHashSet<Feature>,
}

impl Selector<'_, '_, '_> {
    /// The tests, in the order in which they are to be read. Those that only fill gaps need not show more.
    pub fn select(
        &mut self,
        candidates: &Candidates,
        killer: &mut Killer,
        second_chance: u64,
        is_for_gaps: bool,
    ) -> Vec<Chosen> {
        let mut chosen = self.cover(&candidates.all);
        self.minimise(&mut chosen);
        self.shrink_all(&mut chosen);
        let stopped = self.stopped_tests(candidates, second_chance);
        let (slow, blocked): (Vec<Chosen>, Vec<Chosen>) =
            stopped.into_iter().partition(|made| made.test.runs());
        chosen.extend(slow);
        killer.run(self, &mut chosen);
        self.minimise(&mut chosen);
        if !is_for_gaps && !chosen.iter().any(|made| made.test.runs()) {
            chosen.extend(self.open_test(&candidates.all));
        }
        if !is_for_gaps && self.criterion == Criterion::Branch {
            chosen.extend(self.ill_typed_examples(&candidates.all, &chosen));
        }
        chosen.sort_by(|left, right| {
            (left.candidate.cost, &left.candidate.values)
                .cmp(&(right.candidate.cost, &right.candidate.values))
        });
        chosen.extend(blocked.into_iter().filter(|_| !is_for_gaps));
        chosen.sort_by_key(|made| !made.test.well_typed);
        chosen
    }

    pub fn run_options(&self, target: usize) -> RunOptions {
        self.options.run_options(&self.targets[target])
    }

    pub fn choose(&mut self, candidate: &Candidate) -> Option<Chosen> {
        self.choose_with(candidate, &self.run_options(candidate.target))
    }

    pub fn choose_with(&mut self, candidate: &Candidate, options: &RunOptions) -> Option<Chosen> {
        let (target, machine) = (&self.targets[candidate.target], &mut self.survey.worker.machine);
        if options.limits.interrupt.is_due()
            || target.admission(&candidate.values, machine, &self.options) != Admission::Passes
        {
            return None;
        }
        let (test, run) = Test::record(
            self.survey.worker,
            &self.targets[candidate.target],
            &candidate.values,
            options,
        )?;
        Some(self.chosen(candidate, test, &run))
    }

    /// The simplest test, even if it has to leave open whether its goal succeeds.
    fn open_test(&mut self, candidates: &[Candidate]) -> Option<Chosen> {
        let simplest =
            candidates.iter().filter(|it| it.well_typed).min_by_key(|it| (it.target, it.cost))?;
        let (target, options) = (&self.targets[simplest.target], self.run_options(simplest.target));
        let (test, run) =
            Test::record_even_if_open(self.survey.worker, target, &simplest.values, &options)?;
        Some(self.chosen(simplest, test, &run))
    }

    fn chosen(&self, candidate: &Candidate, test: Test, run: &Run) -> Chosen {
        let mut features = features_of(run, &candidate.values, self.survey.worker.program);
        features.extend(candidate.features.iter().filter(|feature| feature.needs_path()));
        Chosen { candidate: Candidate { features, ..candidate.clone() }, test, kills: Vec::new() }
    }

    /// A candidate for inputs that the search did not run. Its features come with [`Selector::choose`].
    pub fn variant_of(&self, candidate: &Candidate, values: Vec<Term>) -> Option<Candidate> {
        let target = &self.targets[candidate.target];
        let fits = target.allows(&values) && self.options.is_within_depth(&values);
        let cost = values.iter().map(reading_cost).sum();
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
                matches!(
                    self.survey.worker.program.branches[*id as usize].kind,
                    BranchKind::Entered | BranchKind::Completed
                )
            }
            (_, Criterion::Clause) => false,
            (Feature::Length { .. } | Feature::Handles { .. }, _)
                if self.targets[candidate.target].is_sequence()
                    || self.targets[candidate.target].is_supplied() =>
            {
                false
            }
            (feature, _) => candidate.well_typed || matches!(feature, Feature::Branch(_)),
        };
        let is_missed = |feature: &&Feature| {
            !self.met.contains(feature)
                && self.known.is_none_or(|known| {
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

    /// Tests that meet every requirement that some candidate does: well-typed ones where possible.
    fn cover(&mut self, candidates: &[Candidate]) -> Vec<Chosen> {
        let mut met = FxHashSet::default();
        let mut chosen = Vec::new();
        for well_typed in [true, false] {
            let group: Vec<&Candidate> =
                candidates.iter().filter(|candidate| candidate.well_typed == well_typed).collect();
            let offers = group
                .iter()
                .map(|candidate| {
                    (
                        self.requirements(candidate),
                        self.options.tuning.cost_of_a_test + candidate.cost,
                    )
                })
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
    fn ill_typed_examples(&mut self, candidates: &[Candidate], chosen: &[Chosen]) -> Vec<Chosen> {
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
                < self.options.tuning.ill_typed_tests;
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
    fn stopped_tests(&mut self, candidates: &Candidates, second_chance: u64) -> Vec<Chosen> {
        let mut tests = Vec::new();
        for (candidate, stop, branches) in &candidates.stopped {
            let mut run_options = self.run_options(candidate.target);
            let is_alone = branches.iter().any(|branch| self.survey.wanted.contains(branch));
            if second_chance > 1 && *stop == Stop::Steps && is_alone {
                run_options.limits.steps = run_options.limits.steps.saturating_mul(second_chance);
                run_options.limits.interrupt = self.options.finish.clone();
            }
            tests.extend(
                self.choose_with(candidate, &run_options).or_else(|| self.choose(candidate)),
            );
        }
        tests
    }

    /// Drops each test whose features and kills the others have too, the least readable first.
    fn minimise(&self, chosen: &mut Vec<Chosen>) {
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
        (needs.iter().filter(|need| !met.contains(need)).count() as u64 * 1_000_000).div_ceil(*cost)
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
