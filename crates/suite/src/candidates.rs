//! Observes a campaign, and keeps the goals that may become tests.

use std::ops::ControlFlow;

use concolog_engine::{End, RunOptions, Stop};
use concolog_explore::{Feature, Found, Observer, Options, Pass, Subject, Target, Worker};
use concolog_inputs::reading_cost;
use concolog_program::{Label, Program};
use concolog_term::Term;
use rustc_hash::FxHashMap;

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

pub(crate) struct Candidates {
    options: Options,
    pub all: Vec<Candidate>,
    /// For each target, the simplest well-typed goal that passes a limit, and the simplest that is blocked.
    pub stopped: Vec<(Candidate, Stop, Vec<u32>)>,
    lowest_costs: FxHashMap<(Requirement, bool), u64>,
    spares: FxHashMap<usize, usize>,
}

impl Candidate {
    pub fn of(target: usize, found: &Found) -> Candidate {
        let answers =
            found.run.answers.iter().map(|answer| reading_cost(&answer.term)).sum::<u64>();
        let mut calls: Vec<Label> =
            found.run.observation.calls.iter().map(|call| call.predicate).collect();
        calls.sort_unstable();
        calls.dedup();
        Candidate {
            target,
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

/// Whether it is text with a character that is hard to read, and whose class depends on the locale.
fn is_exotic(term: &Term, program: &Program) -> bool {
    let (Term::Atom(text) | Term::String(text)) = term else { return false };
    text.chars().any(|letter| {
        !letter.is_ascii() && !program.files.iter().any(|file| file.text.contains(letter))
    })
}

impl Observer for Candidates {
    fn target(&self, _: usize, subject: &Subject, pass: Pass) -> Option<Target> {
        (pass == Pass::First && !subject.binds_an_output()).then(|| subject.target.clone())
    }

    fn observe(
        &mut self,
        worker: &mut Worker,
        position: usize,
        subject: &Subject,
        found: &Found,
    ) -> ControlFlow<()> {
        // A sequence is about its last call, which it must get to.
        let is_in_vain = subject.target.earlier_calls(&found.values).is_some_and(|earlier| {
            let options =
                RunOptions { max_answers: 1, ..self.options.run_options(&subject.target) };
            !found.well_typed
                || (found.run.answers.is_empty()
                    && worker.machine.run(&earlier, &options).answers.is_empty())
        });
        if !is_in_vain
            && !found.values.iter().flat_map(Term::subterms).any(|it| is_exotic(it, worker.program))
        {
            self.admit(Candidate::of(position, found), found);
        }
        ControlFlow::Continue(())
    }
}

impl Candidates {
    pub fn new(options: &Options) -> Candidates {
        let (all, stopped, lowest_costs, spares) = Default::default();
        Candidates { options: options.clone(), all, stopped, lowest_costs, spares }
    }

    /// The first clause of each predicate that some goal calls.
    pub fn callees(&self) -> impl Iterator<Item = Label> {
        self.all.iter().flat_map(|candidate| &candidate.calls).copied()
    }

    fn admit(&mut self, candidate: Candidate, found: &Found) {
        match &found.run.end {
            _ if concolog_explore::lacks_input(&found.run, &found.values) => {}
            End::Stopped(stop) if found.run.answers.is_empty() => {
                self.admit_stopped(candidate, stop, &found.run.observation.branches)
            }
            _ => {
                let improves = self.note_costs(&candidate);
                let spares = self.spares.entry(candidate.target).or_default();
                let spare = candidate.well_typed
                    && *spares < self.options.tuning.spare_goals
                    && (found.new_path || *spares < self.options.tuning.spare_goals / 4);
                *spares += usize::from(spare && !improves);
                if improves || spare {
                    self.all.push(candidate);
                }
            }
        }
    }

    /// Keeps the goals of these targets.
    pub fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.all.retain(|candidate| is_kept(candidate.target));
        self.stopped.retain(|(candidate, ..)| is_kept(candidate.target));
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
