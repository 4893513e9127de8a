//! Section 4.1: `alt`, `alt_trace` and the testing loop.

use std::collections::{BTreeSet, VecDeque};

use concolog_term::{Term, VarId};

use crate::semantics::trace;
use crate::unifiability::solve;
use crate::{Derivation, Label, Outcome, Problem, Program, Search, Step, Trace, derive};

/// The arguments of the paper's `alt(A, L, L', G)`.
#[derive(Clone, Copy, Debug)]
pub struct Alternative<'a> {
    pub atom: &'a Term,
    /// L: the labels of the clauses that must match.
    pub matching: &'a [u32],
    /// L': the rest of these must not match.
    pub candidates: &'a [u32],
    pub ground: &'a [VarId],
}

/// Definition 2, by PosNeg.
pub fn alt(program: &Program, alternative: Alternative<'_>, work: usize) -> Search {
    alt_k(program, alternative, alternative.atom, u32::MAX, work)
}

/// Like [`alt`], but leaves no argument of `goal` deeper than `depth`. That goal is the initial
/// symbolic one, as it stands when the atom is selected.
pub fn alt_k(
    program: &Program,
    alternative: Alternative<'_>,
    goal: &Term,
    depth: u32,
    work: usize,
) -> Search {
    let Alternative { atom, matching, candidates, ground } = alternative;
    let mut problem =
        Problem { atom: atom.clone(), positive: vec![], negative: vec![], ground: ground.to_vec() };
    for clause in program.clauses() {
        if matching.contains(&clause.label) {
            problem.positive.push(clause.head.clone());
        } else if candidates.contains(&clause.label) {
            problem.negative.push(clause.head.clone());
        }
    }
    let terms = program.clauses().iter().flat_map(|clause| [&clause.head, &clause.body]);
    let atoms = terms.flat_map(Term::subterms).filter(|term| term.as_atom().is_some()).collect();
    solve(&problem, goal, depth, &atoms, work)
}

/// Definition 4: the traces that differ from that of `steps` in the last step. There is none unless
/// that step is a choice, and there may be too many to list.
pub fn alt_trace(steps: &[Step]) -> impl Iterator<Item = Trace> {
    let choice = steps.split_last().and_then(|(last, before)| match &last.label {
        Label::Choice { concrete, symbolic } => Some((trace(before), concrete, symbolic)),
        _ => None,
    });
    choice.into_iter().flat_map(|(prefix, concrete, symbolic)| {
        other_subsets(concrete, symbolic).map(move |last| [prefix.clone(), vec![last]].concat())
    })
}

/// `P(L') \ {L}`, the smallest sets first.
pub(crate) fn other_subsets(taken: &[u32], all: &[u32]) -> impl Iterator<Item = Vec<u32>> {
    let next = |positions: &Vec<usize>| {
        let size = positions.len();
        match (0..size).rfind(|&index| positions[index] + size - index < all.len()) {
            Some(index) => {
                let moved = (positions[index] + 1..).take(size - index);
                Some(positions[..index].iter().copied().chain(moved).collect())
            }
            None => (size < all.len()).then(|| (0..=size).collect()),
        }
    };
    std::iter::successors(Some(Vec::new()), next)
        .map(|positions| positions.iter().map(|&position| all[position]).collect())
        .filter(move |subset: &Vec<u32>| subset != taken)
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The depth of each argument of a generated goal.
    pub depth: u32,
    /// The steps of one run.
    pub steps: usize,
    /// A choice with more alternatives than this keeps only the empty set and the singletons.
    pub alternatives: usize,
    /// The work of one call of `alt_k`.
    pub work: usize,
    /// The test cases in all.
    pub tests: usize,
}

#[derive(Clone, Debug)]
pub struct TestCase {
    pub goal: Term,
    pub trace: Trace,
    pub outcome: Outcome,
}

/// Definition 5, from the first goal `goal`. `inputs` are the positions, from 0, of the arguments
/// that must be ground. As in the paper, a new goal may leave the path that it was made for, so
/// traces can be missed or repeated.
pub fn concolic_testing(
    program: &Program,
    goal: &Term,
    inputs: &[usize],
    bounds: Bounds,
) -> Vec<TestCase> {
    let mut pending = VecDeque::from([goal.normalize_vars()]);
    // A goal that leaves its path would otherwise be made again for ever.
    let mut known: BTreeSet<Term> = pending.iter().cloned().collect();
    let mut traces = BTreeSet::new();
    let mut tests = Vec::new();
    while tests.len() < bounds.tests
        && let Some(goal) = pending.pop_front()
    {
        let derivation = derive(program, &goal, bounds.steps);
        traces.insert(derivation.trace());
        let new = alternative_goals(program, &derivation, &traces, inputs, bounds);
        pending.extend(new.into_iter().filter(|goal| known.insert(goal.clone())));
        tests.push(TestCase { goal, trace: derivation.trace(), outcome: derivation.outcome });
    }
    tests
}

/// Step 2d.
fn alternative_goals(
    program: &Program,
    derivation: &Derivation,
    traces: &BTreeSet<Trace>,
    inputs: &[usize],
    bounds: Bounds,
) -> Vec<Term> {
    let mut goals = Vec::new();
    for (index, (state, step)) in derivation.transitions().enumerate() {
        let symbolic = state.symbolic.first();
        let (Label::Choice { symbolic: candidates, .. }, Some(atom)) =
            (&step.label, symbolic.selected())
        else {
            continue;
        };
        let goal = &symbolic.instance;
        let ground: Vec<VarId> = inputs
            .iter()
            .filter_map(|&input| goal.args().get(input))
            .flat_map(Term::vars)
            .collect();
        for partial in bounded_alt_trace(&derivation.steps[..=index], bounds.alternatives) {
            if traces.range(partial.clone()..).next().is_some_and(|next| next.starts_with(&partial))
            {
                continue;
            }
            let matching = &partial[partial.len() - 1];
            let alternative = Alternative { atom, matching, candidates, ground: &ground };
            if let Search::Found(found) =
                alt_k(program, alternative, goal, bounds.depth, bounds.work)
            {
                goals.push(found.substitution.apply(goal).normalize_vars());
            }
        }
    }
    goals
}

/// The bound of Section 4.3.
fn bounded_alt_trace(steps: &[Step], limit: usize) -> impl Iterator<Item = Trace> {
    let too_many = alt_trace(steps).nth(limit).is_some();
    alt_trace(steps).take_while(move |trace| !too_many || trace[trace.len() - 1].len() <= 1)
}
