//! Goals that do not end.

use concolog_engine::{Answer, Call, End, Run, RunOptions};
use concolog_program::{Determinism, Program};

use super::case::{Case, GUESSED_MODES, GUESSED_TYPES};
use crate::finding::cause_in;
use crate::runner::{Runner, is_endless, passed_a_limit};
use crate::{Behaviour, Ending, Finding, Kind, Place, runaway};

/// Answers are called a cycle once this many have brought nothing new after their first quarter.
const ANSWERS_OF_A_CYCLE: usize = 200;
const SLOW: &str = "it may only be slow (--max-steps)";
const RECOVERS: &str = "the program may catch the stack overflow, or sets a limit of its own";

/// What a run of the search suggests.
pub(super) fn suspect(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    if is_endless(run) {
        looping(case, program, run)
    } else if repeats_answers(run, run.answers.len() / 2) {
        past_the_limit(case, program, "repeats", SLOW)
    } else if runaway::is_suspect(run, case.values) {
        Some(running_away(case, program, run)?.unless(Some("it is not yet confirmed")))
    } else {
        passed_a_limit(run).then(|| past_the_limit(case, program, "limit", SLOW))?
    }
}

/// `run` must have kept the arguments of its calls.
pub(super) fn confirm(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let program = runner.program;
    if repeats_answers(run, run.answers.len() / 2) {
        return cycling(case, runner);
    }
    if !passed_a_limit(run) {
        return None;
    }
    if run.observation.limit_is_handled {
        return past_the_limit(case, program, "limit", RECOVERS);
    }
    let finding = if (is_endless(run) || generates_in_vain(case, run))
        && runner.stays_stuck(&case.goal, run)
    {
        looping(case, program, run)?
    } else if runaway::is_suspect(run, case.values) && runaway::is_proved(runner, &case.goal, run) {
        running_away(case, program, run)?
    } else {
        return past_the_limit(case, program, "limit", SLOW);
    };
    let behaviour = Behaviour { ending: Ending::Never, ..Behaviour::of(run) };
    Some(finding.witnessed_by(behaviour.witness(&case.goal, run.answers.len() + 1)))
}

fn has_uncut_repetition(run: &Run) -> bool {
    run.observation.watched.repetition.as_ref().is_some_and(|repetition| repetition.uncut)
}

/// Whether an endless generator goes on after the only answer that the goal is declared to have.
fn generates_in_vain(case: &Case, run: &Run) -> bool {
    let declared = case.subject.signature.entry.determinism;
    matches!(declared, Some(Determinism::Det | Determinism::Semidet)) && has_uncut_repetition(run)
}

/// Whether the goal has more answers than were asked for, and none from this one on is new.
fn repeats_answers(run: &Run, from: usize) -> bool {
    let (earlier, later) = run.answers.split_at(from);
    let is_old = |answer: &Answer| earlier.iter().any(|old| old.term == answer.term);
    run.end == End::Enough && later.iter().all(is_old)
}

/// The call that closes the cycle. Of several, it is the one that any goal would name.
fn recursive_call(run: &Run) -> Option<&Call> {
    let watched = &run.observation.watched;
    let repeated = watched.repetition.as_ref().map(|repetition| &repetition.call);
    let predicate = repeated.or(watched.calls.last())?.predicate;
    let is_of_cycle = |call: &Call| call.predicate == predicate;
    let cycle = watched.calls.iter().rposition(is_of_cycle).and_then(|end| {
        let start = watched.calls[..end].iter().rposition(is_of_cycle)?;
        watched.calls[start + 1..=end].iter().min_by_key(|call| call.predicate)
    });
    cycle.or(repeated).or(watched.calls.last())
}

fn in_recursion(
    kind: Kind,
    case: &Case,
    program: &Program,
    run: &Run,
    what: &str,
) -> Option<Finding> {
    let call = recursive_call(run)?;
    let clause = program.clause(call.predicate);
    let place =
        call.site.map_or_else(|| Place::of_head(clause), |site| Place::of_site(program, site));
    let when = if run.answers.is_empty() { "" } else { " on backtracking" };
    let message = format!("{} {what}{when}", clause.predicate);
    let finding = Finding::new(kind, place, cause_in(&clause.predicate, "recursion"), message);
    // Few predicates end in every mode, but most are meant to when their first argument is given.
    let is_unusual = case.doubt_about_modes().is_some()
        && case.subject.signature.inferred
        && !case.subject.is_input(0);
    let has_float = case.subject.has_guessed_float(case.values);
    Some(
        finding
            .unless(is_unusual.then_some(GUESSED_MODES))
            .unless(has_float.then_some(GUESSED_TYPES)),
    )
}

fn looping(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let finding = in_recursion(Kind::Loop, case, program, run, "never ends")?;
    Some(finding.expecting(
        "an end, but this call repeats an ancestor and nothing has changed between them",
    ))
}

fn running_away(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let finding = in_recursion(Kind::Runaway, case, program, run, "recurses without end")?;
    Some(finding.expecting("an end, but no call gets nearer to a base case than the one before"))
}

/// The goal gives a few answers over and over. `repeat/0` and its like, with no argument, mean to.
fn cycling(case: &Case, runner: &mut Runner) -> Option<Finding> {
    let options = RunOptions { max_answers: ANSWERS_OF_A_CYCLE, ..runner.patient_options() };
    let run = runner.machine.run(&case.goal, &options);
    let is_meant = runner.program.clause(recursive_call(&run)?.predicate).predicate.arity == 0;
    if is_meant || !has_uncut_repetition(&run) || !repeats_answers(&run, run.answers.len() / 4) {
        return None;
    }
    let finding =
        in_recursion(Kind::Loop, case, runner.program, &run, "repeats its answers without end")?;
    let behaviour = Behaviour { answers: Vec::new(), ending: Ending::Never, ..Behaviour::of(&run) };
    let finding = finding.witnessed_by(behaviour.witness(&case.goal, i32::MAX as usize));
    Some(finding.expecting("an end, but this call repeats an ancestor and brings no new answer"))
}

fn past_the_limit(case: &Case, program: &Program, cause: &str, doubt: &str) -> Option<Finding> {
    let predicate = &case.subject.signature.predicate;
    let place = Place::of_predicate(program, predicate)?;
    let message = format!("{predicate} does not end within the limits");
    let finding = Finding::new(Kind::Runaway, place, cause_in(predicate, cause), message);
    Some(finding.unless(Some(doubt)))
}
