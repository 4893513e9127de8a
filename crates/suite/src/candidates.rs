//! Observes a campaign, and keeps the goals that may become tests.

use std::ops::ControlFlow;

use concolog_engine::{End, Goal, Run, RunOptions, Stop};
use concolog_explore::{Feature, Found, Observer, Options, Pass, Purpose, Subject, Target, Worker};
use concolog_inputs::{oddness, reading_cost};
use concolog_program::{Label, Program};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// A feature, with the target that it belongs to if it is about the goal.
pub(crate) type Requirement = (Option<usize>, Feature);

pub(crate) fn requirement(target: usize, feature: Feature) -> Requirement {
    (feature.is_of_goal().then_some(target), feature)
}

/// How welcome a goal is in a suite, the most welcome first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Merit {
    Succeeds,
    /// It is well-typed and has no answer, or the program throws on purpose.
    IsRefused,
    /// It succeeds on input that nobody would write.
    IsMadeUp,
    /// It fails on such input.
    IsMadeUpAndFails,
    /// A built-in raises an error on well-typed input that is made of the program's own words.
    Stumbles,
    /// Any other error, which another order of the same goals could change. It is never a test.
    IsAccident,
}

impl Merit {
    pub fn of(
        worker: &Worker,
        (values, run): (&[Term], &Run),
        purpose: Purpose,
        well_typed: bool,
    ) -> Merit {
        let is_meant = well_typed && purpose != Purpose::MadeUp;
        let (End::Error(ball), []) = (&run.end, &run.answers[..]) else {
            return match (run.answers.is_empty(), is_meant) {
                (false, true) => Merit::Succeeds,
                (true, true) => Merit::IsRefused,
                (false, false) => Merit::IsMadeUp,
                (true, false) => Merit::IsMadeUpAndFails,
            };
        };
        let site = run.observation.thrown_at.map(|site| &worker.program.sites[site as usize].goal);
        let is_thrown = site.and_then(Term::as_callable).is_some_and(|(name, _)| {
            ["throw", "must_be"].contains(&name) || name.ends_with("_error")
        });
        let formal = ball.args().first().and_then(Term::as_callable);
        let mut words = values.iter().flat_map(Term::subterms).filter(|it| it.as_atom().is_some());
        // The rest of an application may define it.
        let is_unknown = matches!(formal, Some(("existence_error", [kind, _])) if *kind == Term::atom("procedure"));
        match () {
            () if is_thrown => Merit::IsRefused,
            () if is_meant && matches!(formal, Some(("evaluation_error", _))) => Merit::IsRefused,
            () if is_meant && !is_unknown && words.all(|it| worker.constants.contains(it)) => {
                Merit::Stumbles
            }
            () => Merit::IsAccident,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Candidate {
    pub target: usize,
    pub values: Vec<Term>,
    pub features: Vec<Feature>,
    pub well_typed: bool,
    pub merit: Merit,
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
    /// The branch points that any goal has passed, whether or not it is a candidate.
    pub passed: FxHashSet<u32>,
    lowest_costs: FxHashMap<(Requirement, Merit), u64>,
    spares: FxHashMap<usize, usize>,
}

/// How hard the test of a run would be to read.
pub(crate) fn cost_of(target: &Target, values: &[Term], run: &Run, options: &Options) -> u64 {
    let answers = run.answers.iter().map(|answer| reading_cost(&answer.term)).sum::<u64>();
    let oddities = oddness(&target.inputs, values) + target.template.conjuncts().len() - 1;
    values.iter().map(reading_cost).sum::<u64>()
        + options.tuning.cost_of_oddness * oddities as u64
        + answers / 4
        + run.output.len() as u64 / 16
        + run.steps / 5000
}

pub(crate) fn callees_of(run: &Run) -> Vec<Label> {
    let mut calls = Vec::from_iter(run.observation.calls.iter().map(|call| call.predicate));
    calls.sort_unstable();
    calls.dedup();
    calls
}

impl Candidate {
    pub fn of(found: &Found, merit: Merit, cost: u64) -> Candidate {
        let Found { target, well_typed, .. } = *found;
        let (values, features) = (found.values.clone(), found.features.clone());
        Candidate {
            target,
            values,
            features,
            well_typed,
            merit,
            cost,
            calls: callees_of(&found.run),
        }
    }
}

/// Whether the calls before the last have failed, or have no bearing on it.
fn has_needless_calls(
    worker: &mut Worker,
    target: &Target,
    found: &Found,
    how: &RunOptions,
) -> bool {
    let Some(earlier) = target.earlier_calls(&found.values) else { return false };
    let (first, last) =
        (found.run.answers.first(), target.goal(&found.values).term.args()[1].clone());
    if !found.well_typed || first.is_none() && worker.machine.run(&earlier, how).answers.is_empty()
    {
        return true;
    }
    if last.vars().iter().any(|var| earlier.term.vars().contains(var)) {
        return false;
    }
    let alone = worker.machine.run(&Goal { term: last, ..earlier }, how);
    let is_same = match (first, alone.answers.first()) {
        (Some(after), Some(own)) => {
            after.term.args()[1].is_variant(&own.term)
                && (own.output.is_empty() || after.output.ends_with(&own.output))
        }
        (None, None) => alone.end == found.run.end,
        _ => false,
    };
    // What a call adds to or takes from the facts is a result too.
    let mut points = found.run.observation.branches.iter().rev().take(1);
    is_same && alone.changes.is_empty() && points.all(|it| alone.observation.branches.contains(it))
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
        (pass == Pass::First).then(|| subject.target.clone())
    }

    fn observe(
        &mut self,
        worker: &mut Worker,
        position: usize,
        subject: &Subject,
        found: &Found,
    ) -> ControlFlow<()> {
        let (target, run) = (&subject.target, &found.run);
        self.passed.extend(&run.observation.branches);
        let merit = Merit::of(worker, (&found.values, run), subject.purpose, found.well_typed);
        let how = RunOptions { max_answers: 1, ..self.options.run_options(target) };
        let mut parts = found.values.iter().flat_map(Term::subterms);
        if merit != Merit::IsAccident
            && !parts.any(|it| is_exotic(it, worker.program))
            && !has_needless_calls(worker, target, found, &how)
        {
            let cost = cost_of(target, &found.values, run, &self.options);
            self.admit(Candidate { target: position, ..Candidate::of(found, merit, cost) }, found);
        }
        ControlFlow::Continue(())
    }
}

impl Candidates {
    pub fn new(options: &Options) -> Candidates {
        let (all, stopped, passed, lowest_costs, spares) = Default::default();
        Candidates { options: options.clone(), all, stopped, passed, lowest_costs, spares }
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
                let spare = candidate.merit <= Merit::IsRefused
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
                .entry((requirement(candidate.target, feature), candidate.merit))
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
