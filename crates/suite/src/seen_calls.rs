//! The arguments that a program passes to its own helpers, which are better first goals than any sample.

use concolog_engine::{RunOptions, Watch};
use concolog_program::PredicateKey;
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::candidates::Candidate;
use crate::select::Selector;

/// The goals that are run again for one helper, and the calls that are kept of one run.
const GOALS: usize = 4;
const CALLS_PER_GOAL: usize = 3;
const STEPS: u64 = 10_000;

#[derive(Default)]
pub(crate) struct SeenCalls(FxHashMap<PredicateKey, Vec<Term>>);

impl SeenCalls {
    pub fn collect(
        selector: &mut Selector,
        candidates: &[Candidate],
        helpers: &FxHashSet<&PredicateKey>,
    ) -> SeenCalls {
        let (program, mut seen) = (selector.plan.program, SeenCalls::default());
        let mut goals = Vec::from_iter(candidates);
        goals.sort_by_key(|it| (it.merit, std::cmp::Reverse(it.calls.len()), it.cost));
        let mut counts: FxHashMap<&PredicateKey, usize> = FxHashMap::default();
        selector.survey.worker.machine.set_watch(Watch::Arguments);
        for candidate in goals {
            let keys = candidate.calls.iter().map(|&label| &program.clause(label).predicate);
            let keys = keys.filter(|key| helpers.contains(key) && counts.get(key) < Some(&GOALS));
            let keys = Vec::from_iter(keys);
            if keys.is_empty() {
                continue;
            }
            let mut how = RunOptions { observe: true, ..selector.run_options(candidate.target) };
            how.limits.steps = how.limits.steps.min(STEPS);
            let goal = selector.targets[candidate.target].goal(&candidate.values);
            let made = selector.survey.worker.machine.run(&goal, &how).observation.watched.made;
            for key in keys {
                *counts.entry(key).or_default() += 1;
                let own = made.iter().filter(|it| program.clause(it.predicate).predicate == *key);
                let known = seen.0.entry(key.clone()).or_default();
                let new = own.filter_map(|it| it.goal.clone()).filter(|it| !known.contains(it));
                known.extend(Vec::from_iter(new.take(CALLS_PER_GOAL)));
            }
        }
        selector.survey.worker.machine.set_watch(Watch::Off);
        seen
    }

    pub fn of(&self, helper: &PredicateKey) -> &[Term] {
        self.0.get(helper).map_or(&[], Vec::as_slice)
    }
}
