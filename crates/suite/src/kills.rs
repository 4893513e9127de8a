//! Adds the tests that tell the program from its mutants.

use concolog_engine::Interrupt;
use concolog_explore::{Explorer, Feature, Sampler};
use concolog_program::{BranchKind, Label, Mutant};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::pool::Candidate;
use crate::select::{Chosen, Workshop};
use crate::{MutationScore, Progress, Tally, Test};

/// For one mutant that the chosen tests miss: how many of the search's goals are tried on it, how many
/// variations of those, and how many goals from a search of the mutant itself.
const FROM_POOL: usize = 150;
const FROM_VARIATIONS: usize = 60;
const FROM_SEARCH: usize = 40;
/// The steps that the whole analysis may take, and that the hunt for one mutant may.
const TOTAL_STEPS: u64 = 12_000_000;
const STEPS_PER_HUNT: u64 = 150_000;
/// A hunt takes no more than the search did, but may always take this many.
const LEAST_STEPS_PER_HUNT: u64 = 15_000;
/// What starting a run costs, in steps.
const STEPS_PER_RUN: u64 = 100;

pub(crate) struct Hunt<'h> {
    mutants: &'h [Mutant],
    candidates: &'h [Candidate],
    /// The tests of the candidates that have been needed so far.
    recorded: FxHashMap<usize, Option<Chosen>>,
    /// For each clause: the first clause of its predicate, and the branch point at its entry.
    places: FxHashMap<Label, (Label, Feature)>,
    sampler: Sampler,
    interrupt: Interrupt,
    steps: u64,
    steps_per_hunt: u64,
    tried: usize,
    survivors: Vec<usize>,
}

impl<'h> Hunt<'h> {
    pub fn new(
        shop: &Workshop,
        mutants: &'h [Mutant],
        candidates: &'h [Candidate],
        interrupt: Interrupt,
    ) -> Hunt<'h> {
        let program = shop.bench.program;
        let mut firsts = FxHashMap::default();
        let entries =
            (0..).zip(&program.branches).filter(|(_, point)| point.kind == BranchKind::Entered);
        let places = entries.map(|(id, point)| {
            (
                point.clause,
                (
                    *firsts.entry(&program.clause(point.clause).predicate).or_insert(point.clause),
                    Feature::Branch(id),
                ),
            )
        });
        let sampler = Sampler::new(shop.options.seed, &shop.bench.constants);
        Hunt {
            mutants,
            candidates,
            recorded: FxHashMap::default(),
            places: places.collect(),
            sampler,
            interrupt,
            steps: 0,
            steps_per_hunt: shop.explorer.work().clamp(LEAST_STEPS_PER_HUNT, STEPS_PER_HUNT),
            tried: 0,
            survivors: Vec::new(),
        }
    }

    fn is_over(&self) -> bool {
        self.steps > TOTAL_STEPS || self.interrupt.is_due()
    }

    /// Adds tests until each mutant that can be killed is, and notes in each test what it kills.
    pub fn run(
        &mut self,
        shop: &mut Workshop,
        chosen: &mut Vec<Chosen>,
        progress: &mut dyn FnMut(Progress),
    ) {
        let mut survivors = Vec::new();
        let mut tally = Tally::default();
        for mutant in spread(self.mutants.len()) {
            if self.is_over() {
                break;
            }
            progress(Progress::Mutating { done: tally.hit, total: self.mutants.len() });
            tally.count(self.note_kills(shop, mutant, chosen));
            survivors.extend(
                chosen.iter().all(|made| made.kills.last() != Some(&mutant)).then_some(mutant),
            );
        }
        let mut added: Vec<Chosen> = Vec::new();
        let mut killed_late = Vec::new();
        let killed_at_once = tally.hit;
        for (hunted, mutant) in survivors.iter().copied().enumerate() {
            progress(Progress::Mutating {
                done: killed_at_once + hunted,
                total: self.mutants.len(),
            });
            if self.is_over() {
                break;
            }
            let earlier = added.len();
            if !self.note_kills(shop, mutant, &mut added) {
                let Some(killer) = self.find_killer(shop, mutant) else { continue };
                let mut killer =
                    shop.shrink(killer, |shop, made| self.kills(shop, mutant, &made.test));
                killer.kills = vec![mutant];
                added.push(killer);
            }
            killed_late.push((mutant, added.len().max(earlier)));
        }
        let killed: FxHashSet<usize> = killed_late.iter().map(|&(mutant, _)| mutant).collect();
        survivors.retain(|mutant| !killed.contains(mutant));
        survivors.sort_unstable();
        // A later test may make an earlier one needless.
        for (mutant, tried) in killed_late {
            if !self.is_over() {
                self.note_kills(shop, mutant, &mut added[tried..]);
            }
        }
        chosen.append(&mut added);
        (self.tried, self.survivors) = (tally.total, survivors);
    }

    /// `chosen` is the finished suite. A test that came after a mutant's hunt may yet kill it.
    pub fn score(mut self, shop: &mut Workshop, chosen: &[Chosen]) -> MutationScore {
        let mut tests: Vec<Chosen> =
            chosen.iter().filter(|made| made.test.runs()).cloned().collect();
        let mut survivors = std::mem::take(&mut self.survivors);
        survivors.retain(|&mutant| self.is_over() || !self.note_kills(shop, mutant, &mut tests));
        MutationScore {
            killed: Tally { hit: self.tried - survivors.len(), total: self.tried },
            survivors: survivors.into_iter().map(|mutant| self.mutants[mutant].clone()).collect(),
            untried: self.mutants.len() - self.tried,
        }
    }

    fn with_mutant<T>(
        &mut self,
        shop: &mut Workshop,
        mutant: usize,
        work: impl FnOnce(&mut Self, &mut Workshop) -> T,
    ) -> Option<T> {
        let Mutant { clause, replacement, .. } = &self.mutants[mutant];
        let original =
            shop.bench.machine.mutate(shop.bench.program.clause(*clause), replacement.as_ref())?;
        self.steps += STEPS_PER_RUN;
        let result = work(self, shop);
        shop.bench.machine.restore(original);
        Some(result)
    }

    fn fails(&mut self, shop: &mut Workshop, test: &Test) -> bool {
        let (passes, steps) = test.passes(&mut shop.bench.machine, &shop.options.limits);
        self.steps += steps + STEPS_PER_RUN;
        !passes
    }

    fn kills(&mut self, shop: &mut Workshop, mutant: usize, test: &Test) -> bool {
        self.with_mutant(shop, mutant, |hunt, shop| hunt.fails(shop, test)).unwrap_or(false)
    }

    fn note_kills(&mut self, shop: &mut Workshop, mutant: usize, tests: &mut [Chosen]) -> bool {
        let Some(&(predicate, entered)) = self.places.get(&self.mutants[mutant].clause) else {
            return false;
        };
        let mut relevant: Vec<&mut Chosen> =
            tests.iter_mut().filter(|made| made.candidate.calls.contains(&predicate)).collect();
        // Of the tests of a large table, only those that use the changed fact matter.
        relevant.sort_by_key(|made| !made.candidate.features.contains(&entered));
        let killed = self.with_mutant(shop, mutant, |hunt, shop| {
            let mut killed = false;
            for made in relevant.into_iter().take(FROM_SEARCH) {
                if !(killed && made.test.steps > STEPS_PER_HUNT / 10)
                    && hunt.fails(shop, &made.test)
                {
                    made.kills.push(mutant);
                    killed = true;
                }
            }
            killed
        });
        killed.unwrap_or(false)
    }

    fn find_killer(&mut self, shop: &mut Workshop, mutant: usize) -> Option<Chosen> {
        let &(predicate, entered) = self.places.get(&self.mutants[mutant].clause)?;
        let candidates = self.candidates;
        let mut relevant: Vec<usize> = (0..candidates.len())
            .filter(|&n| candidates[n].well_typed && candidates[n].calls.contains(&predicate))
            .collect();
        relevant.sort_by_key(|&n| (!candidates[n].features.contains(&entered), candidates[n].cost));
        let start = self.steps;
        // The cheapest goals tell the least, so the others get their turn too.
        let stride = relevant.len().div_ceil(FROM_POOL).max(1);
        for &n in relevant.iter().step_by(stride) {
            let made =
                self.recorded.remove(&n).unwrap_or_else(|| self.record(shop, &candidates[n]));
            let killer = made.as_ref().filter(|made| self.kills(shop, mutant, &made.test)).cloned();
            self.recorded.insert(n, made);
            if killer.is_some() || self.steps - start > self.steps_per_hunt {
                return killer;
            }
        }
        let near: Vec<&Candidate> =
            relevant.iter().map(|&n| &candidates[n]).take(FROM_POOL).collect();
        let mut untried = self.search_mutant(shop, mutant, near.first()?);
        for n in spread(near.len()).cycle().take(FROM_VARIATIONS) {
            let target = shop.explorer.target(near[n].target);
            if !target.has_open_inputs() && !target.inputs.is_empty() {
                untried
                    .extend(shop.variant_of(near[n], self.sampler.vary(target, &near[n].values)));
            }
        }
        for candidate in untried.iter().filter(|candidate| candidate.well_typed) {
            let killer =
                self.record(shop, candidate).filter(|made| self.kills(shop, mutant, &made.test));
            if killer.is_some() || self.steps - start > 2 * self.steps_per_hunt {
                return killer;
            }
        }
        None
    }

    fn record(&mut self, shop: &mut Workshop, candidate: &Candidate) -> Option<Chosen> {
        let made = shop.choose(candidate)?;
        self.steps += 2 * made.test.steps + STEPS_PER_RUN;
        made.test.runs().then_some(made)
    }

    /// The mutant has paths of its own, and the solver finds the inputs at their edges.
    fn search_mutant(
        &mut self,
        shop: &mut Workshop,
        mutant: usize,
        start: &Candidate,
    ) -> Vec<Candidate> {
        let mut options = shop.options.clone();
        options.limits.steps = options.limits.steps.min(STEPS_PER_HUNT / 20);
        options.limits.interrupt = self.interrupt.clone();
        let found = self.with_mutant(shop, mutant, |hunt, shop| {
            let mut explorer = Explorer::new(options);
            explorer.add(
                shop.bench,
                shop.explorer.target(start.target).clone(),
                vec![start.values.clone()],
            );
            let mut values = Vec::new();
            while values.len() < FROM_SEARCH && explorer.work() < hunt.steps_per_hunt / 10 {
                let Some(found) = explorer.next_goal(shop.bench) else { break };
                values.push(found.values);
            }
            hunt.steps += 3 * explorer.work();
            values
        });
        found.into_iter().flatten().filter_map(|values| shop.variant_of(start, values)).collect()
    }
}

/// The numbers below `count` in an order whose every start is spread evenly, in case time runs out.
pub(crate) fn spread(count: usize) -> impl Iterator<Item = usize> + Clone {
    let bits = count.next_power_of_two().trailing_zeros();
    (0..1_usize << bits)
        .map(move |n| n.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0))
        .filter(move |&n| n < count)
}
