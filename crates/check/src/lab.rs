//! Runs without shadows, on which every verdict rests.

use concolog_engine::{End, Goal, Interrupt, Limits, Machine, Run, RunOptions, Stop, Watch};
use concolog_program::{BranchKind, Program, SourceClause};
use concolog_suite::{reading_cost, simpler_terms};
use concolog_term::{Number, Term};

use crate::Options;

/// A goal that is to be called endless must first outlast this many times the step limit.
const PATIENCE: u64 = 15;
/// The most simpler inputs that are tried for one finding.
const MAX_SHRINKS: usize = 80;

pub(crate) struct Lab<'l> {
    pub program: &'l Program,
    pub machine: &'l mut Machine,
    pub options: &'l Options,
}

/// Whether the run was stopped for going on too long.
pub(crate) fn passed_a_limit(run: &Run) -> bool {
    matches!(run.end, End::Stopped(Stop::Steps | Stop::Memory | Stop::Output))
}

/// Whether the run ended in an error that nobody threw: that of a built-in, or of `=>` rules that do not match.
pub(crate) fn has_unthrown_error(run: &Run) -> bool {
    let End::Error(ball) = &run.end else { return false };
    let kind = ball.args().first().and_then(|formal| formal.args().first());
    run.observation.watched.raised_by_builtin || kind == Some(&Term::atom("matching_rule"))
}

/// Whether the run was stopped because it is proved to loop, and nothing would catch a stack overflow.
pub(crate) fn is_endless(run: &Run) -> bool {
    !run.observation.limit_is_handled
        && run.observation.watched.repetition.as_ref().is_some_and(|repetition| repetition.endless)
}

/// Whether the terms of the answers tell all about them: no cycle or constraint is left out.
pub(crate) fn has_plain_answers(run: &Run) -> bool {
    run.answers.iter().all(|it| it.cycles.is_empty() && !it.constrained)
}

/// The clauses in the order in which the run first entered them.
pub(crate) fn entered<'p>(
    program: &'p Program,
    run: &Run,
) -> impl DoubleEndedIterator<Item = &'p SourceClause> {
    let points = run.observation.branches.iter().map(|&branch| &program.branches[branch as usize]);
    points
        .filter(|point| point.kind == BranchKind::Entered)
        .map(|point| program.clause(point.clause))
}

impl Lab<'_> {
    /// As far as a run of the search goes. No interrupt ends it, or what was found could be lost.
    pub fn run_options(&self) -> RunOptions {
        let search = &self.options.search;
        let limits = Limits { interrupt: Interrupt::default(), ..search.limits.clone() };
        RunOptions {
            limits,
            max_answers: search.max_answers,
            observe: true,
            ..RunOptions::default()
        }
    }

    /// Goes much further than a run of the search.
    pub fn patient_options(&self) -> RunOptions {
        let mut options = self.run_options();
        options.limits.steps = options.limits.steps.saturating_mul(PATIENCE);
        options.limits.interrupt = self.options.final_interrupt.clone();
        options
    }

    pub fn run(&mut self, goal: &Goal) -> Run {
        self.machine.run(goal, &self.run_options())
    }

    /// Keeps the arguments in the chain of calls.
    pub fn run_closely(&mut self, goal: &Goal) -> Run {
        self.machine.set_watch(Watch::Arguments);
        let run = self.run(goal);
        self.machine.set_watch(Watch::Calls);
        run
    }

    /// Whether far more steps than `run` had give the goal neither an end nor another answer.
    pub fn stays_stuck(&mut self, goal: &Goal, run: &Run) -> bool {
        // A watched run would stop at the same proof, and so could not confirm it.
        let options = RunOptions { observe: !is_endless(run), ..self.patient_options() };
        let longer = self.machine.run(goal, &options);
        (passed_a_limit(&longer) || longer.end == End::Stopped(Stop::Interrupted))
            && longer.answers.len() == run.answers.len()
    }
}

/// How hard inputs are to read. Of two that are equally long, the one with plainer constants is easier.
pub(crate) fn cost(values: &[Term]) -> (u64, u64) {
    let weights = values.iter().flat_map(Term::subterms).map(|part| match part {
        Term::Atom(name) => u64::from(!name.chars().all(|letter| letter.is_ascii_lowercase())),
        _ => part.as_int().map_or(0, i64::unsigned_abs),
    });
    (values.iter().map(reading_cost).sum(), weights.fold(0, u64::saturating_add))
}

/// `position` counts the subterms in prefix order.
pub(crate) fn with_subterm(term: &Term, position: usize, part: Term) -> Term {
    let mut next = 0..;
    term.rewrite(|_| (next.next() == Some(position)).then(|| part.clone()))
}

/// The term with one integer nearer to zero, or with a letter for one atom.
fn plainer_constants(term: &Term) -> impl Iterator<Item = Term> {
    term.subterms().enumerate().flat_map(move |(position, part)| {
        let plainer = match part {
            &Term::Number(Number::Int(value)) => {
                [0, value.signum(), value / 2, value - value.signum()].map(Term::int).to_vec()
            }
            Term::Atom(_) => ["a", "b", "z"].map(Term::atom).to_vec(),
            _ => Vec::new(),
        };
        plainer.into_iter().map(move |constant| with_subterm(term, position, constant))
    })
}

/// Simplifies inputs for as long as `judge` finds the same in them. Gives what it found last.
pub(crate) fn shrink<T>(
    values: &[Term],
    mut best: T,
    interrupt: &Interrupt,
    mut judge: impl FnMut(&[Term], &T) -> Option<T>,
) -> T {
    let mut whole = Term::compound("values", values);
    let mut tried = Vec::new();
    loop {
        let simpler = simpler_terms(&whole).chain(plainer_constants(&whole));
        let mut simpler = simpler.filter(|simpler| cost(simpler.args()) < cost(whole.args()));
        let improved = simpler.find_map(|simpler| {
            if tried.contains(&simpler) {
                return None;
            }
            if tried.len() >= MAX_SHRINKS || interrupt.is_due() {
                return Some(None);
            }
            tried.push(simpler.clone());
            judge(simpler.args(), &best).map(|found| Some((simpler, found)))
        });
        drop(simpler);
        match improved.flatten() {
            Some(better) => (whole, best) = better,
            None => return best,
        }
    }
}
