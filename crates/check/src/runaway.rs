//! Tells a recursion that moves away from its base case from one that is only long.
//!
//! A call from deep in the recursion is run again with all its ground arguments symbolic, so the path
//! shows every test that could end it. None of those may be getting nearer to its other outcome.

use concolog_constraint::{Fact, Guard, Input, Moment, Operand, Operation, Path, Site, is_local};
use concolog_engine::{Goal, Run, RunOptions, Symbolic};
use concolog_explore::entered;
use concolog_inputs::cost;
use concolog_program::Program;
use concolog_term::{Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::runner::{Runner, passed_a_limit};
use concolog_explore::goals::mentions;

/// A recursion is suspect from this depth on.
const MIN_DEPTH: usize = 300;
/// The most that a small input costs to read, and the greatest sum of its integers.
const SMALL: (u64, u64) = (40, 1000);
/// The steps of the path that are looked at.
const MAX_STEPS: usize = 600;
/// Results of other operations, such as `mod`, can seem to move away and then come round.
const STEADY_OPERATIONS: [&str; 10] =
    ["+", "-", "*", "/", "//", "succ", "plus", "abs", "min", "max"];
/// What these give for a term that has grown since the call does not show on the path.
const MEASURES: [&str; 12] = [
    "length",
    "proper_length",
    "string_length",
    "atom_length",
    "term_size",
    "sub_atom",
    "sub_string",
    "nth0",
    "nth1",
    "string_code",
    "functor",
    "aggregate_all",
];

/// Whether a test held, and how far it was from its other outcome.
type Visit = (bool, Option<f64>);

pub(crate) fn is_small(values: &[Term]) -> bool {
    let (length, magnitude) = cost(values);
    length <= SMALL.0 && magnitude <= SMALL.1
}

pub(crate) fn is_deep(run: &Run) -> bool {
    run.observation.watched.depth >= MIN_DEPTH
}

pub(crate) fn is_suspect(run: &Run, values: &[Term]) -> bool {
    passed_a_limit(run)
        && !run.observation.limit_is_handled
        && is_deep(run)
        && is_small(values)
        && run.changes.is_empty()
        && !run.unstable
}

/// `run` must have kept the arguments of its calls.
pub(crate) fn is_proved(runner: &mut Runner, goal: &Goal, run: &Run) -> bool {
    let calls = run.observation.watched.calls.iter();
    let deepest = calls.rev().find_map(|call| Some((call.predicate, call.goal.as_ref()?)));
    let Some((predicate, call)) = deepest else { return false };
    let (term, symbolic) = generalise(call);
    let module = runner.program.clause(predicate).predicate.module.clone();
    let options = RunOptions { symbolic: Some(symbolic), ..runner.run_options() };
    let deep = runner.machine.run(&Goal { module, term }, &options);
    passed_a_limit(&deep)
        && deep.answers.is_empty()
        && deep.observation.watched.depth >= MIN_DEPTH / 2
        && deep.recording.losses.is_empty()
        && !has_hidden_test(runner.program, &deep)
        && recedes(&deep.recording.path)
        && runner.stays_stuck(goal, run)
}

/// Whether the recursion has a test that the path does not show, such as one on the length of a list
/// that it builds.
fn has_hidden_test(program: &Program, run: &Run) -> bool {
    let sites = run.recording.path.steps.iter().filter_map(|step| step.site.goal);
    let shown: FxHashSet<_> = sites.map(|site| &program.sites[site as usize].goal).collect();
    let mut passed = run.observation.branches.iter().map(|&it| &program.branches[it as usize]);
    entered(program, run).any(|clause| mentions(&clause.rule.body, &MEASURES))
        || passed.any(|point| {
            let is_comparison = matches!(
                point.goal.as_callable(),
                Some(("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", _))
            );
            is_comparison && !point.goal.is_ground() && !shown.contains(&point.goal)
        })
}

/// The call with an input in place of each of its largest ground parts.
fn generalise(call: &Term) -> (Term, Symbolic) {
    let mut values = Vec::new();
    let first_own = call.subterms().count() as u32;
    let mut is_root = true;
    let term = call.shift_vars(first_own).rewrite(|part| {
        (!std::mem::take(&mut is_root) && part.is_ground()).then(|| {
            values.push(part.clone());
            Term::var(values.len() as u32 - 1)
        })
    });
    let input = Input { ground: true, declared: Type::ANY, preferred: Type::ANY };
    let inputs = vec![input; values.len()];
    (term, Symbolic { inputs, values, settled: Moment::default(), max_steps: MAX_STEPS })
}

/// How far the two numbers of a test are apart, if it is a test on numbers.
fn distance(guard: &Guard, path: &Path) -> Option<f64> {
    let number = |term: &Term| match term.as_var().filter(|&var| !is_local(var)) {
        Some(var) => path.values.get(var.index()).cloned(),
        None => Some(term.clone()),
    };
    let between = |left: &Term, right: &Term| match (number(left)?, number(right)?) {
        (Term::Number(left), Term::Number(right)) => {
            Some((left.to_float() - right.to_float()).abs())
        }
        _ => None,
    };
    let term = |operand: &Operand| match operand {
        Operand::Var(var) => Term::Var(*var),
        Operand::Number(number) => Term::Number(number.clone()),
    };
    match guard {
        Guard::Compare(left, _, right) => between(&term(left), &term(right)),
        Guard::Precedes(left, right) => between(left, right),
        // All the equations of a pattern have to hold, so the one that is furthest off decides.
        Guard::Matches(pattern) => {
            let equations = pattern.equations.iter();
            equations.filter_map(|(var, term)| between(&Term::Var(*var), term)).reduce(f64::max)
        }
        Guard::HasKind(..) | Guard::Within(..) => None,
    }
}

/// Whether, in the later half of the path, each test keeps its outcome and gets no nearer to the other.
fn recedes(path: &Path) -> bool {
    let is_steady = |fact: &Fact| match fact {
        Fact::Value(_, Operation::Evaluate(function), _) => {
            STEADY_OPERATIONS.contains(&function.name())
        }
        // An input that is still being taken apart will run out.
        Fact::Shape(_, shape) => shape.args().is_empty(),
        _ => true,
    };
    let settled =
        if path.steps.len() < MAX_STEPS / 4 { path.steps.len() } else { path.steps.len() / 2 };
    let mut tests: FxHashMap<(Site, u32), Vec<Visit>> = FxHashMap::default();
    for (position, step) in path.steps.iter().enumerate() {
        if position >= settled && !step.facts.iter().all(is_steady) {
            return false;
        }
        for branch in step.branches.iter().filter(|_| position >= settled) {
            let seen = (branch.held, distance(&branch.guard, path));
            tests.entry((step.site, branch.target)).or_default().push(seen);
        }
    }
    tests.values().all(|seen| {
        let distances: Vec<f64> = seen.iter().filter_map(|(_, distance)| *distance).collect();
        let gains: Vec<f64> = distances.windows(2).map(|pair| pair[1] - pair[0]).collect();
        // A distance whose growth slows down may turn round. One past the range of floats has no gain.
        seen.iter().all(|(held, _)| *held == seen[0].0)
            && !gains.iter().any(|&gain| gain < 0.0)
            && !gains.windows(2).any(|pair| pair[1] < pair[0] * 0.999_999)
    })
}
