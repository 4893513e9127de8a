//! The alternatives to a step: all of them or, where they are too many, one for each branch.

use std::ops::ControlFlow;

use concolog_constraint::Branch;

use crate::outcomes::Outcomes;
use crate::{Alternative, Gaps, Walk};

pub(crate) fn list<'a>(
    walk: &mut Walk<'a>,
    branches: &'a [Branch],
    limit: Option<usize>,
    visit: &mut dyn FnMut(Alternative) -> ControlFlow<()>,
) -> Gaps {
    let recorded: Vec<usize> = (0..branches.len()).filter(|&index| branches[index].held).collect();
    let mut outcomes = Outcomes::new(walk, branches);
    outcomes.skip_only([recorded.clone()]);
    outcomes.restart(None);
    let mut all = std::iter::from_fn(|| outcomes.next(&|_| true));
    let Some(limit) = limit else {
        let _ = all.try_for_each(visit);
        return outcomes.gaps();
    };
    let mut found: Vec<Alternative> = all.take(limit.saturating_add(1)).collect();
    let mut singletons_only = false;
    if found.len() > limit {
        outcomes.skip_only([recorded.clone()]);
        found = one_for_each_branch(&mut outcomes, branches.len(), &recorded);
        outcomes.skip_only(found.iter().map(|found| found.held.clone()).chain([recorded]));
        outcomes.restart(None);
        singletons_only = outcomes.next(&|_| true).is_some();
    }
    let _ = found.into_iter().try_for_each(visit);
    Gaps { singletons_only, ..outcomes.gaps() }
}

/// The outcomes with at most one branch, and one for each branch that cannot hold alone.
fn one_for_each_branch(
    outcomes: &mut Outcomes,
    count: usize,
    recorded: &[usize],
) -> Vec<Alternative> {
    let mut reached = vec![false; count];
    let mut found = Vec::new();
    outcomes.restart(None);
    while let Some(alternative) = outcomes.next(&|held| held.len() < 2 || adds_to(&reached, held)) {
        if alternative.held.len() < 2 || adds_to(&reached, &alternative.held) {
            mark(&mut reached, &alternative.held);
            found.push(alternative);
        }
    }
    for index in 0..count {
        if !reached[index] && recorded != [index] {
            outcomes.restart(Some(index));
            if let Some(alternative) = outcomes.next(&|_| true) {
                mark(&mut reached, &alternative.held);
                found.push(alternative);
            }
        }
    }
    // A larger set is kept only for a branch that did not turn out to hold alone.
    let (mut kept, larger): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|found| found.held.len() < 2);
    reached.fill(false);
    kept.iter().for_each(|single| mark(&mut reached, &single.held));
    if recorded.len() == 1 {
        mark(&mut reached, recorded);
    }
    for alternative in larger {
        if adds_to(&reached, &alternative.held) {
            mark(&mut reached, &alternative.held);
            kept.push(alternative);
        }
    }
    kept
}

fn adds_to(reached: &[bool], held: &[usize]) -> bool {
    held.iter().any(|&index| !reached[index])
}

fn mark(reached: &mut [bool], held: &[usize]) {
    held.iter().for_each(|&index| reached[index] = true);
}
