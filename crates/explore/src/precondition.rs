//! The test of an input's type by the program's own code, which is run before the call.

use concolog_engine::{End, Goal, Machine, Run, RunOptions, Stop};
use concolog_term::Term;

use crate::{Options, Target, goals};

/// A test that takes more steps on one input is taken not to end.
pub(crate) const MAX_STEPS: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    Passes,
    Fails,
    /// It does not end, or needs what the engine may not do.
    Undecided,
}

impl Target {
    /// Whether the values pass the precondition, if there is one.
    pub fn admission(
        &self,
        values: &[Term],
        machine: &mut Machine,
        options: &Options,
    ) -> Admission {
        let Some(test) = &self.precondition else { return Admission::Passes };
        let term = test.map_vars(|var| values.get(var.index()).cloned().unwrap_or(Term::Var(var)));
        let mut how = RunOptions { max_answers: 1, ..options.run_options(self) };
        how.limits.steps = how.limits.steps.min(MAX_STEPS);
        let Run { answers, end, .. } = machine.run(&Goal { term, ..self.symbolic_goal() }, &how);
        match end {
            _ if !answers.is_empty() => Admission::Passes,
            End::Stopped(stop) if stop != Stop::Interrupted => Admission::Undecided,
            _ => Admission::Fails,
        }
    }

    /// The symbolic goal after its precondition, so that a path has the steps of both.
    pub(crate) fn guarded_goal(&self) -> Option<Goal> {
        let test = self.precondition_from(0, self.template.var_limit())?;
        let term = goals::if_then_else(test, self.template.clone(), Term::atom("fail"));
        Some(Goal { term, ..self.symbolic_goal() })
    }

    /// The precondition for a template whose inputs start at `first`, with its own variables above `free`.
    pub(crate) fn precondition_from(&self, first: usize, free: u32) -> Option<Term> {
        let offset = |is_input| if is_input { first as u32 } else { free };
        let test = self.precondition.as_ref()?;
        Some(test.map_vars(|var| Term::var(var.0 + offset(var.index() < self.inputs.len()))))
    }
}
