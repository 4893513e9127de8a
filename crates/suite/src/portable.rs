//! Runs whose results do not depend on the strength of propagation, or on the order of a table.

use concolog_engine::{Answer, End, Goal, Machine, Run, RunOptions};
use concolog_term::Term;

/// Labelling looks for the values of an unbounded variable between this and its negation.
pub const LABELLING_BOUND: i64 = 1000;
/// A tabled goal's answers are compared as a set if there are at most this many.
const MAX_SET: usize = 40;
/// A result counts as independent of the order of tables if it is the same in this many other orders.
const ORDERS: u64 = 16;

/// The extensions of Prolog that a test has to allow for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extensions {
    /// The test is about the goal's answers once their finite-domain variables are labelled.
    pub labelled: bool,
    /// Variables in the answers may have attributes, which the test strips.
    pub attributed: bool,
    /// The goal uses tables, and the test starts with none.
    pub tabled: bool,
}

/// How much of a run SWI-Prolog is sure to repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Certainty {
    Everything,
    /// The answers, but not their order.
    Set,
    /// That there is an answer.
    Success,
    /// Perhaps not even that.
    Doubtful,
}

impl Extensions {
    /// Runs the goal as its test does.
    pub(crate) fn run(self, machine: &mut Machine, goal: &Goal, options: &RunOptions) -> Run {
        if self.labelled {
            run_labelled(machine, goal, Term::atom("none"), options)
        } else {
            machine.run(goal, options)
        }
    }
}

fn run_labelled(machine: &mut Machine, goal: &Goal, window: Term, options: &RunOptions) -> Run {
    let term = Term::compound("$labelled", [goal.term.clone(), window]);
    let mut run = machine.run(&Goal { term, ..goal.clone() }, options);
    for answer in &mut run.answers {
        answer.term = answer.term.args()[0].clone();
    }
    run
}

/// Runs a goal, with labelling if it needs that. Gives `None` if its answer has constraints on unbounded
/// variables, and no solution of those is found.
pub(crate) fn first_run(
    machine: &mut Machine,
    goal: &Goal,
    options: &mut RunOptions,
) -> Option<(Run, Extensions, Certainty)> {
    let mut plain = machine.run(goal, options);
    if plain.tabled && plain.end == End::Enough && (2..MAX_SET).contains(&options.max_answers) {
        let all = RunOptions { max_answers: MAX_SET, ..options.clone() };
        let run = machine.run(goal, &all);
        if run.end == End::Exhausted {
            (plain, *options) = (run, all);
        }
    }
    let extensions =
        Extensions { labelled: false, attributed: plain.attributed, tabled: plain.tabled };
    if !plain.propagated || (plain.answers.is_empty() && plain.end != End::Exhausted) {
        return Some((plain, extensions, Certainty::Everything));
    }
    let labelling = Extensions { labelled: true, ..extensions };
    let run = labelling.run(machine, goal, options);
    if !run.answers.is_empty() || !matches!(run.end, End::Error(_)) {
        return Some((run, labelling, Certainty::Everything));
    }
    options.max_answers = 1;
    let window = Term::compound("..", [-LABELLING_BOUND, LABELLING_BOUND].map(Term::int));
    run_labelled(machine, goal, window, options).answers.first()?;
    Some((machine.run(goal, options), extensions, Certainty::Success))
}

/// The distinct answers, in the standard order.
pub(crate) fn answer_set(run: &Run) -> Vec<Term> {
    let mut terms: Vec<Term> = run.answers.iter().map(|answer| answer.term.clone()).collect();
    terms.sort();
    terms.dedup();
    terms
}

/// How much of a run stays the same when tables give their answers in other orders.
pub(crate) fn despite_order(run: &Run, mut run_with_seed: impl FnMut(u64) -> Run) -> Certainty {
    let is_quiet = |answer: &Answer| answer.output.is_empty() && answer.term.is_ground();
    let is_set = |run: &Run| {
        run.end == End::Exhausted && run.changes.is_empty() && run.answers.iter().all(is_quiet)
    };
    let shown = |run: &Run| -> Vec<(Term, String)> {
        run.answers.iter().map(|answer| (answer.term.clone(), answer.output.clone())).collect()
    };
    let mut certainty = Certainty::Everything;
    for other in (1..=ORDERS).map(&mut run_with_seed) {
        if (&other.end, &other.output, &other.changes) != (&run.end, &run.output, &run.changes) {
            return Certainty::Doubtful;
        }
        if shown(&other) != shown(run) {
            if !is_set(run) || !is_set(&other) || answer_set(&other) != answer_set(run) {
                return Certainty::Doubtful;
            }
            certainty = Certainty::Set;
        }
    }
    certainty
}
