//! The bounds of a search.

use std::sync::Arc;

use concolog_constraint::Moment;
use concolog_engine::{Interrupt, Limits, RunOptions, Symbolic};
use concolog_inputs::Sampler;
use concolog_term::Term;

use crate::{Target, Tuning};

/// A goal that uses random numbers is taken to end in one way only if it does so with this many seeds.
pub const SEEDS: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Every feasible path within the bounds, shortest prefix first.
    Exhaustive,
    /// First the flips that may cover something new, until that stops happening.
    Guided,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// It stops soon once all is covered.
    Covered,
    /// A search for faults cannot tell from coverage whether it is done.
    Stalled,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    pub until: Until,
    /// Without it, the search deepens while that helps.
    pub depth: Option<u32>,
    pub max_alternatives: Option<usize>,
    /// The bound on the steps of a path.
    pub max_branches: usize,
    pub max_answers: usize,
    /// Looks for a further answer only about as long as the earlier ones took.
    pub impatient: bool,
    /// The limits on each run. Their interrupt ends the search too.
    pub limits: Limits,
    /// Ends the work on what the search has found. A campaign's searches end well before it.
    pub finish: Interrupt,
    /// The most work for one phase, if it is to have less than the tuning gives it.
    pub max_work: u64,
    pub seed: u64,
    pub tuning: Arc<Tuning>,
}

/// Those of a search for faults.
impl Default for Options {
    fn default() -> Options {
        Options {
            strategy: Strategy::Guided,
            until: Until::Stalled,
            depth: None,
            max_alternatives: Some(64),
            max_branches: 200,
            max_answers: 20,
            impatient: false,
            limits: Limits {
                steps: 20_000,
                memory_bytes: 256 << 20,
                output_bytes: 1 << 20,
                ..Limits::default()
            },
            finish: Interrupt::default(),
            max_work: u64::MAX,
            seed: 0,
            tuning: Arc::default(),
        }
    }
}

impl Options {
    /// For a run that goes as far as those of the search.
    pub fn run_options(&self, target: &Target) -> RunOptions {
        // A further answer to a goal with no variable could only repeat the first.
        let closed = target.inputs.len() == target.names.len() && !target.has_open_inputs();
        RunOptions {
            limits: self.limits.clone(),
            max_answers: if closed && self.impatient { 1 } else { self.max_answers },
            impatient: self.impatient,
            ..RunOptions::default()
        }
    }

    /// The same for the target's symbolic goal, with shadows on these inputs.
    pub fn symbolic_run_options(
        &self,
        target: &Target,
        values: &[Term],
        settled: Moment,
    ) -> RunOptions {
        let (inputs, values) = (target.inputs.clone(), values.to_vec());
        let symbolic = Symbolic { inputs, values, settled, max_steps: self.max_branches };
        let widest_step =
            if self.strategy == Strategy::Guided { self.tuning.widest_step } else { usize::MAX };
        RunOptions { symbolic: Some(symbolic), widest_step, ..self.run_options(target) }
    }

    /// Each `stream` gives other values.
    pub fn sampler(&self, stream: u64, constants: &[Term]) -> Sampler {
        let sampler =
            Sampler::new(self.seed ^ stream.wrapping_mul(0x9e37_79b9_7f4a_7c15), constants);
        if self.tuning.sample_words { sampler } else { sampler.without_words() }
    }

    pub fn is_within_depth(&self, values: &[Term]) -> bool {
        self.depth.is_none_or(|depth| values.iter().all(|value| value.depth() <= depth))
    }
}
