//! Adds the tests that tell the program from its mutants.

use std::ops::ControlFlow;

use concolog_explore::{Feature, Progress, Survey};
use concolog_inputs::Sampler;
use concolog_program::{BranchKind, Label, Mutant};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::candidates::{Candidate, Merit};
use crate::select::{Chosen, Selector};
use crate::{Fate, Test};

/// A mutant's own search leaves out goals that take more steps.
const SEARCH_STEPS: u64 = 7500;

pub(crate) struct Killer<'k> {
    mutants: &'k [Mutant],
    /// The positions of those that the task is to try, and what is known of them so far.
    open: Vec<usize>,
    fates: FxHashMap<usize, Fate>,
    /// Only the mutants of these clauses are worth further tests.
    own: FxHashSet<Label>,
    candidates: &'k [Candidate],
    /// The tests of the candidates that have been needed so far.
    recorded: FxHashMap<usize, Option<Chosen>>,
    /// For each clause: the first clause of its predicate, and the branch point at its entry.
    places: FxHashMap<Label, (Label, Feature)>,
    sampler: Sampler,
    work_per_mutant: u64,
    /// Work is short, so one test that kills a mutant will do.
    is_sparing: bool,
}

impl<'k> Killer<'k> {
    pub fn new(
        selector: &Selector,
        mutants: &'k [Mutant],
        open: Vec<usize>,
        own: FxHashSet<Label>,
        candidates: &'k [Candidate],
    ) -> Killer<'k> {
        let (survey, mut firsts) = (&selector.survey, FxHashMap::default());
        let program = survey.worker.program;
        let entries = (0..)
            .zip(&program.branches)
            .filter(|(_, it)| it.kind == BranchKind::Entered && !open.is_empty());
        let places = entries.map(|(id, point)| {
            let first =
                firsts.entry(&program.clause(point.clause).predicate).or_insert(point.clause);
            (point.clause, (*first, Feature::Branch(id)))
        });
        let [least, most] = survey.options.tuning.mutant_work;
        Killer {
            mutants,
            fates: open.iter().map(|&mutant| (mutant, Fate::Untried)).collect(),
            places: places.collect(),
            open,
            own,
            candidates,
            recorded: FxHashMap::default(),
            sampler: survey.options.sampler(0, &survey.worker.constants),
            work_per_mutant: survey.work.clamp(least, most),
            is_sparing: false,
        }
    }

    /// Adds tests until each mutant that can be killed is, and notes in each test what it kills.
    pub fn run(&mut self, selector: &mut Selector, chosen: &mut Vec<Chosen>) {
        let [for_trying, for_finding] = selector.options.tuning.all_mutants_work;
        let (mut survivors, start) = (Vec::new(), selector.survey.worker.work());
        let order = Vec::from_iter(spread(self.open.len()).map(|position| self.open[position]));
        for (done, &mutant) in order.iter().enumerate() {
            if selector.has_spent(start, for_trying) {
                break;
            }
            let due = for_trying / 2 * (done + 1) as u64 / order.len() as u64;
            self.is_sparing = selector.has_spent(start, due);
            (selector.survey.progress)(Progress::Mutant);
            if !self.note_kills(selector, mutant, chosen)
                && self.own.contains(&self.mutants[mutant].clause)
            {
                survivors.push(mutant);
            }
        }
        let (mut added, mut killed_late): (Vec<Chosen>, Vec<_>) = Default::default();
        let (start, usual, count) =
            (selector.survey.worker.work(), self.work_per_mutant, survivors.len());
        for (done, mutant) in survivors.into_iter().enumerate() {
            if selector.has_spent(start, for_finding) {
                break;
            }
            let left = for_finding - selector.survey.worker.work_since(start);
            self.work_per_mutant = usual.min(left / (count - done) as u64);
            if !self.note_kills(selector, mutant, &mut added) {
                let Some(killer) = self.find_killer(selector, mutant) else { continue };
                let work = selector.options.tuning.shrinking_work[1];
                let killer = selector.shrink(killer, work, |selector, made| {
                    self.kills(selector, mutant, &made.test)
                });
                added.push(Chosen { kills: vec![mutant], ..killer });
                self.fates.insert(mutant, Fate::Killed);
            }
            killed_late.push((mutant, added.len()));
        }
        // A later test may make an earlier one needless.
        for (mutant, tried) in killed_late {
            if !selector.has_spent(start, for_finding + for_finding / 2) {
                self.note_kills(selector, mutant, &mut added[tried..]);
            }
        }
        chosen.append(&mut added);
    }

    /// `chosen` is the finished suite. It may have lost the test that killed a mutant, or gained one.
    pub fn fates(mut self, selector: &mut Selector, chosen: &[Chosen]) -> FxHashMap<usize, Fate> {
        let killed: FxHashSet<_> = chosen.iter().flat_map(|made| &made.kills).collect();
        let lost = self
            .fates
            .iter_mut()
            .filter(|(it, fate)| **fate == Fate::Killed && !killed.contains(it));
        lost.for_each(|(_, fate)| *fate = Fate::Survived);
        let (start, work) =
            (selector.survey.worker.work(), selector.options.tuning.all_mutants_work[0]);
        self.is_sparing = true;
        let mut tests: Vec<Chosen> =
            chosen.iter().filter(|made| made.test.runs()).cloned().collect();
        for mutant in std::mem::take(&mut self.open) {
            if self.fates[&mutant] == Fate::Survived && !selector.has_spent(start, work) {
                self.note_kills(selector, mutant, &mut tests);
            }
        }
        self.fates
    }

    fn with_mutant<T>(
        &mut self,
        selector: &mut Selector,
        mutant: usize,
        work: impl FnOnce(&mut Self, &mut Selector) -> T,
    ) -> Option<T> {
        let (Mutant { clause, replacement, .. }, worker) =
            (&self.mutants[mutant], &mut selector.survey.worker);
        let original =
            worker.machine.mutate(worker.program.clause(*clause), replacement.as_ref())?;
        let result = work(self, selector);
        selector.survey.worker.machine.restore(original);
        Some(result)
    }

    fn fails(&mut self, selector: &mut Selector, test: &Test) -> bool {
        !test.passes(&mut selector.survey.worker.machine, &selector.options.limits, 0)
    }

    fn kills(&mut self, selector: &mut Selector, mutant: usize, test: &Test) -> bool {
        self.with_mutant(selector, mutant, |killer, selector| killer.fails(selector, test))
            == Some(true)
    }

    fn note_kills(&mut self, selector: &mut Selector, mutant: usize, tests: &mut [Chosen]) -> bool {
        let Some(&(predicate, entered)) = self.places.get(&self.mutants[mutant].clause) else {
            return false;
        };
        let mut relevant: Vec<&mut Chosen> =
            tests.iter_mut().filter(|made| made.candidate.calls.contains(&predicate)).collect();
        // Of the tests of a large table, only those that use the changed fact matter.
        relevant.sort_by_key(|made| !made.candidate.features.contains(&entered));
        relevant.truncate(selector.options.tuning.mutant_search_goals);
        let mut killed = false;
        if !relevant.is_empty() {
            self.with_mutant(selector, mutant, |killer, selector| {
                for made in relevant {
                    if !(killed && killer.is_sparing) && killer.fails(selector, &made.test) {
                        made.kills.push(mutant);
                        killed = true;
                    }
                }
            });
        }
        if self.fates[&mutant] != Fate::Killed {
            self.fates.insert(mutant, if killed { Fate::Killed } else { Fate::Survived });
        }
        killed
    }

    fn find_killer(&mut self, selector: &mut Selector, mutant: usize) -> Option<Chosen> {
        let &(predicate, entered) = self.places.get(&self.mutants[mutant].clause)?;
        let (candidates, tuning, start) =
            (self.candidates, selector.options.tuning.clone(), selector.survey.worker.work());
        let mut relevant: Vec<usize> = (0..candidates.len())
            .filter(|&n| {
                candidates[n].merit <= Merit::IsRefused && candidates[n].calls.contains(&predicate)
            })
            .collect();
        relevant.sort_by_key(|&n| {
            (!candidates[n].features.contains(&entered), candidates[n].merit, candidates[n].cost)
        });
        // The cheapest goals tell the least, so the others get their turn too.
        for &n in relevant.iter().step_by(relevant.len().div_ceil(tuning.mutant_goals).max(1)) {
            let made =
                self.recorded.remove(&n).unwrap_or_else(|| self.record(selector, &candidates[n]));
            let killer =
                made.as_ref().filter(|made| self.kills(selector, mutant, &made.test)).cloned();
            self.recorded.insert(n, made);
            if killer.is_some() {
                return killer;
            } else if selector.has_spent(start, self.work_per_mutant) {
                break;
            }
        }
        let near: Vec<&Candidate> =
            relevant.iter().map(|&n| &candidates[n]).take(tuning.mutant_goals).collect();
        let mut untried = self.search_mutant(selector, mutant, near.first()?);
        for n in spread(near.len()).cycle().take(tuning.mutant_variations) {
            let target = &selector.targets[near[n].target];
            if !target.has_open_inputs() && !target.inputs.is_empty() {
                untried.extend(
                    selector
                        .variant_of(near[n], self.sampler.vary(&target.inputs, &near[n].values)),
                );
            }
        }
        for candidate in untried.iter().filter(|candidate| candidate.well_typed) {
            let killer = self
                .record(selector, candidate)
                .filter(|made| self.kills(selector, mutant, &made.test));
            if killer.is_some() || selector.has_spent(start, 2 * self.work_per_mutant) {
                return killer;
            }
        }
        None
    }

    fn record(&mut self, selector: &mut Selector, candidate: &Candidate) -> Option<Chosen> {
        let made = selector.choose(candidate)?;
        (made.test.runs() && made.candidate.merit <= Merit::IsRefused).then_some(made)
    }

    /// The mutant has paths of its own, and the solver finds the inputs at their edges.
    fn search_mutant(
        &mut self,
        selector: &mut Selector,
        mutant: usize,
        start: &Candidate,
    ) -> Vec<Candidate> {
        let (mut options, mut values) = (selector.options.clone(), Vec::new());
        options.limits.steps = options.limits.steps.min(SEARCH_STEPS);
        options.limits.interrupt = options.finish.clone();
        let (most, target) =
            (options.tuning.mutant_search_goals, selector.targets[start.target].clone());
        self.with_mutant(selector, mutant, |killer, selector| {
            let mut survey = Survey::new(selector.survey.worker, options, &|_| {});
            // No goal covers this, so the search does not end for having covered all.
            survey.wanted.insert(u32::MAX);
            survey.search(
                vec![(target, vec![start.values.clone()])],
                killer.work_per_mutant / 3,
                &mut |_, found| {
                    values.push(found.values.clone());
                    if values.len() < most {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                },
            );
        });
        values.into_iter().filter_map(|values| selector.variant_of(start, values)).collect()
    }
}

/// The numbers below `count` in an order whose every start is spread evenly, in case time runs out.
pub(crate) fn spread(count: usize) -> impl Iterator<Item = usize> + Clone {
    let bits = count.next_power_of_two().trailing_zeros();
    let reversed = (0..1_usize << bits)
        .map(move |n| n.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0));
    reversed.filter(move |&n| n < count)
}
