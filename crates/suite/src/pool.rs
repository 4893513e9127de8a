//! The goals that a search has found and that may become tests.

use concolog_engine::{End, Stop};
use concolog_explore::{Feature, Found};
use concolog_program::Label;
use concolog_term::{Number, Term};
use rustc_hash::FxHashMap;

/// Beyond this many, a goal is kept only if it is the best for some feature.
const SPARE_GOALS_PER_TARGET: usize = 600;

/// A feature, with the target that it belongs to if it is about the goal.
pub(crate) type Requirement = (Option<usize>, Feature);

pub(crate) fn requirement(target: usize, feature: Feature) -> Requirement {
    (feature.is_of_goal().then_some(target), feature)
}

#[derive(Clone)]
pub(crate) struct Candidate {
    pub target: usize,
    pub values: Vec<Term>,
    pub features: Vec<Feature>,
    pub well_typed: bool,
    /// How hard its test would be to read.
    pub cost: u64,
    /// The first clause of each predicate that it calls.
    pub calls: Vec<Label>,
}

#[derive(Default)]
pub(crate) struct Pool {
    pub candidates: Vec<Candidate>,
    /// For each target, the simplest well-typed goal that passes a limit, and the simplest that is blocked.
    pub stopped: Vec<(Candidate, Stop, Vec<u32>)>,
    lowest_costs: FxHashMap<(Requirement, bool), u64>,
    spares: FxHashMap<usize, usize>,
}

/// Counts the characters that a reader has to take in, roughly, and more for those that look odd.
pub fn reading_cost(term: &Term) -> u64 {
    let costs = term.subterms().take(10_000).map(|term| match term {
        Term::Number(Number::Int(value)) => {
            1 + u64::from(value.unsigned_abs().checked_ilog10().unwrap_or(0))
                + u64::from(*value < 0)
        }
        Term::Number(_) => 5,
        Term::String(text) | Term::Atom(text) => {
            1 + text
                .chars()
                .map(|c| if c.is_ascii_graphic() || c == ' ' { 1 } else { 12 })
                .sum::<u64>()
                / 2
        }
        _ => 1,
    });
    costs.sum()
}

impl Candidate {
    pub fn of(found: &Found) -> Candidate {
        let answers =
            found.run.answers.iter().map(|answer| reading_cost(&answer.term)).sum::<u64>();
        let mut calls: Vec<Label> =
            found.run.observation.calls.iter().map(|call| call.predicate).collect();
        calls.sort_unstable();
        calls.dedup();
        Candidate {
            target: found.target,
            values: found.values.clone(),
            features: found.features.clone(),
            well_typed: found.well_typed,
            cost: found.values.iter().map(reading_cost).sum::<u64>()
                + answers / 4
                + found.run.output.len() as u64 / 16
                + found.run.steps / 5000,
            calls,
        }
    }
}

impl Pool {
    pub fn admit(&mut self, found: &Found) {
        let candidate = Candidate::of(found);
        match &found.run.end {
            End::Stopped(stop) if found.run.answers.is_empty() => {
                self.admit_stopped(candidate, stop, &found.run.observation.branches)
            }
            _ if found.run.complained && found.run.answers.len() <= 1 => {}
            _ => {
                let improves = self.note_costs(&candidate);
                let spares = self.spares.entry(candidate.target).or_default();
                let spare = candidate.well_typed
                    && *spares < SPARE_GOALS_PER_TARGET
                    && (found.new_path || *spares < SPARE_GOALS_PER_TARGET / 4);
                *spares += usize::from(spare && !improves);
                if improves || spare {
                    self.candidates.push(candidate);
                }
            }
        }
    }

    /// Takes out the candidates of the targets from this position on.
    pub fn take_targets_from(&mut self, first: usize) -> Vec<Candidate> {
        self.stopped.retain(|(candidate, ..)| candidate.target < first);
        self.candidates.extract_if(.., |candidate| candidate.target >= first).collect()
    }

    /// Gives whether the candidate is the cheapest so far for any of its features.
    fn note_costs(&mut self, candidate: &Candidate) -> bool {
        let mut improves = false;
        for &feature in &candidate.features {
            let lowest = self
                .lowest_costs
                .entry((requirement(candidate.target, feature), candidate.well_typed))
                .or_insert(u64::MAX);
            improves |= candidate.cost < *lowest;
            *lowest = candidate.cost.min(*lowest);
        }
        improves
    }

    fn admit_stopped(&mut self, candidate: Candidate, stop: &Stop, branches: &[u32]) {
        if matches!(stop, Stop::Unsupported(_)) || !candidate.well_typed {
            return;
        }
        let is_rival = |(other, kind, _): &&mut (Candidate, Stop, Vec<u32>)| {
            other.target == candidate.target
                && matches!(kind, Stop::Blocked(_)) == matches!(stop, Stop::Blocked(_))
        };
        match self.stopped.iter_mut().find(is_rival) {
            Some(rival) if candidate.cost < rival.0.cost => {
                *rival = (candidate, stop.clone(), branches.to_vec())
            }
            Some(_) => {}
            None => self.stopped.push((candidate, stop.clone(), branches.to_vec())),
        }
    }
}
