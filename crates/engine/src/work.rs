//! Counts what runs cost, so that a budget does not depend on the clock.
//!
//! The figures are nanoseconds, fitted to the runs of searches in real programs.

use concolog_constraint::Fact;

use crate::{Goal, Machine, Run, RunOptions};

const RUN: u64 = 3000;
const PLAIN_STEP: u64 = 80;
const OBSERVED_STEP: u64 = 150;
const SYMBOLIC_STEP: u64 = 250;
/// For each node of the goal, and of the terms that are made from the heap.
const NODE: u64 = 60;
const HEAD: u64 = 40;
const SHADOW: u64 = 250;
const CONDITION: u64 = 500;
const LETTER: u64 = 130;
const CHANGE: u64 = 4000;
/// For each clause of a predicate that a mutant takes the place of.
pub(crate) const COPIED_CLAUSE: u64 = 400;
pub(crate) const MUTATION: u64 = 10_000;

impl Machine {
    /// About the nanoseconds that its runs have taken, but the same on every machine.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn count_work(&mut self, goal: &Goal, options: &RunOptions, run: &Run) {
        let step = match options.symbolic {
            Some(_) => SYMBOLIC_STEP,
            None if options.observe || options.cautious => OBSERVED_STEP,
            None => PLAIN_STEP,
        };
        let path = &run.recording.path;
        let conditions: usize =
            path.steps.iter().map(|it| it.branches.len() + it.facts.len()).sum();
        let letters = path.steps.iter().flat_map(|it| &it.facts).map(|fact| match fact {
            Fact::Spelling { codes, .. } => u64::from(codes.depth()),
            _ => 0,
        });
        self.work += RUN
            + step.saturating_mul(run.steps.min(options.limits.steps))
            + NODE * (self.store.exported.take() + goal.term.subterms().count() as u64)
            + HEAD * std::mem::take(&mut self.tried_heads)
            + SHADOW * path.values.len() as u64
            + CONDITION * conditions as u64
            + LETTER * letters.sum::<u64>()
            + CHANGE * run.changes.len() as u64;
    }
}
