//! Runs without shadows, on which every verdict rests.

use concolog_engine::{Call, End, Goal, Interrupt, Limits, Machine, Run, RunOptions, Stop, Watch};
use concolog_explore::{Options, SEEDS, Worker};
use concolog_program::{Program, Rule, SourceClause};
use concolog_term::Term;

use crate::Behaviour;

pub(crate) struct Runner<'l> {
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

impl<'l> Runner<'l> {
    pub fn new(worker: &'l mut Worker, options: &'l Options) -> Runner<'l> {
        Runner { program: worker.program, machine: &mut worker.machine, options }
    }

    /// As far as a run of the search goes. No interrupt ends it, or what was found could be lost.
    pub fn run_options(&self) -> RunOptions {
        let search = self.options;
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
        options.limits.steps =
            options.limits.steps.saturating_mul(self.options.tuning.endless_steps);
        options.limits.interrupt = self.options.finish.clone();
        options
    }

    pub fn run(&mut self, goal: &Goal) -> Run {
        self.machine.run(goal, &self.run_options())
    }

    /// Keeps the arguments in the chain of calls.
    pub fn run_closely(&mut self, goal: &Goal) -> Run {
        self.closely(goal, &self.run_options())
    }

    fn closely(&mut self, goal: &Goal, options: &RunOptions) -> Run {
        self.machine.set_watch(Watch::Arguments);
        let run = self.machine.run(goal, options);
        self.machine.set_watch(Watch::Calls);
        run
    }

    /// The calls that the goal makes within these steps, itself first.
    pub fn calls_of(&mut self, goal: &Goal, steps: u64) -> Vec<Call> {
        let mut options = self.run_options();
        options.limits.steps = options.limits.steps.min(steps);
        self.closely(goal, &options).observation.watched.made
    }

    /// Does the work with the clause changed.
    pub fn with_rule<T>(
        &mut self,
        clause: &SourceClause,
        rule: &Rule,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let original = self.machine.mutate(clause, Some(rule))?;
        let result = work(self);
        self.machine.restore(original);
        Some(result)
    }

    /// Whether the goal raises the same error at the same place, however chance falls.
    pub fn always_raises(&mut self, goal: &Goal, run: &Run) -> bool {
        let ending = Behaviour::of(run).ending;
        (1..=SEEDS).all(|seed| {
            let other = self.machine.run(goal, &RunOptions { seed, ..self.run_options() });
            other.answers.is_empty()
                && other.observation.thrown_at == run.observation.thrown_at
                && Behaviour::of(&other).ending.is_same(&ending)
        })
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
