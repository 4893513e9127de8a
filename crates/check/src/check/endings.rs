//! Goals that do not end.

use concolog_engine::{Answer, Call, End, Goal, Repetition, Run, RunOptions};
use concolog_explore::goals;
use concolog_program::{Determinism, Program, Rule};
use concolog_term::Term;

use super::case::{Case, GUESSED_MODES, GUESSED_TYPES};
use crate::finding::cause_in;
use crate::pumping::Endless;
use crate::runner::{Runner, is_endless, passed_a_limit};
use crate::{Behaviour, Ending, Finding, Kind, Place, pumping, runaway};

/// Answers are called a cycle once this many have brought nothing new after their first quarter.
pub(super) const ANSWERS_OF_A_CYCLE: usize = 200;
/// The depth of a recursion from which its calls are taken to succeed.
const CUT_SHORT_AT: i64 = 12;
/// The first so many calls of a run are looked at for a generator.
const MAX_CALLS: usize = 200;
const SLOW: &str = "it may only be slow (--max-steps)";
const RECOVERS: &str = "the program may catch the stack overflow, or sets a limit of its own";

/// What a run of the search suggests.
pub(super) fn suspect(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    if is_endless(run) {
        looping(case, program, run)
    } else if repeats_answers(run, run.answers.len() / 2) {
        past_the_limit(case, program, "repeats", SLOW)
    } else if runaway::is_suspect(run, case.values) {
        let finding = running_away(case, program, run)?.unless(Some("it is not yet confirmed"));
        // One that has had an answer is the easier to confirm.
        Some(Finding { variety: run.answers.is_empty().to_string(), ..finding })
    } else {
        let cause = if run.answers.is_empty() { "limit" } else { "limit after an answer" };
        passed_a_limit(run).then(|| past_the_limit(case, program, cause, SLOW))?
    }
}

/// `run` must have kept the arguments of its calls. Of a goal that may only be slow, nothing is said.
pub(super) fn confirm(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let program = runner.program;
    if repeats_answers(run, run.answers.len() / 2) {
        return cycling(case, runner);
    }
    if !passed_a_limit(run) {
        return None;
    }
    if run.observation.limit_is_handled {
        let is_deep = runaway::is_deep(run) || run.observation.watched.repetition.is_some();
        return past_the_limit(case, program, "limit", RECOVERS).filter(|_| is_deep);
    }
    let finding = if is_endless(run) && runner.stays_stuck(&case.goal, run) {
        looping(case, program, run)?
    } else if runaway::is_suspect(run, case.values) && runaway::is_proved(runner, &case.goal, run) {
        running_away(case, program, run)?
    } else {
        in_an_endless_search(case, runner, run)?
    };
    let behaviour = Behaviour { ending: Ending::Never, ..Behaviour::of(run) };
    Some(finding.witnessed_by(behaviour.witness(&case.goal, run.answers.len() + 1)))
}

/// Some call under way has a search with no end. What that means for the goal depends on the call's own answers.
fn in_an_endless_search(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let (program, watched) = (runner.program, &run.observation.watched);
    let is_pure = runner.machine.is_pure(&case.subject.signature.predicate);
    let repeated = watched.repetition.as_ref().and_then(|Repetition { call, .. }| {
        let module = program.clause(call.predicate).predicate.module.clone();
        Some(Endless { goal: Goal { module, term: call.goal.clone()? }, recursion: call.clone() })
    });
    let is_variant = repeated.is_some();
    // A generator that has given an answer is no longer under way, but has left a choice point.
    let endless =
        repeated.or_else(|| pumping::endless_call(runner, &watched.calls)).or_else(|| {
            pumping::endless_call(runner, &watched.made[..watched.made.len().min(MAX_CALLS)])
                .filter(|_| is_pure)
        });
    let is_steady = run.changes.is_empty() && !run.unstable && run.wants.is_empty();
    let Some(Endless { goal, recursion }) = endless.filter(|_| is_steady) else {
        let is_open = run.attributed && !run.answers.is_empty() && !case.experience.generates;
        return (is_open && runaway::is_small(case.values) && runner.stays_stuck(&case.goal, run))
            .then(|| {
                in_recursion(Kind::Runaway, case, program, run, "does not end within the limits")
            })?
            .map(|finding| finding.unless(Some("a later answer may yet come")));
    };
    runner.stays_stuck(&case.goal, run).then_some(())?;
    let options = RunOptions { max_answers: ANSWERS_OF_A_CYCLE, ..runner.patient_options() };
    let alone = runner.machine.run(&goal, &options);
    let runs_dry = passed_a_limit(&alone) && alone.answers.is_empty();
    if runs_dry || repeats_answers(&alone, alone.answers.len() / 4) && is_variant {
        let (kind, why) = match is_variant {
            true => {
                (Kind::Loop, "an end, but this call repeats an ancestor and brings no new answer")
            }
            false => (Kind::Runaway, "an end, but each call leads to another of the same form"),
        };
        return Some(in_recursion(kind, case, program, run, "never ends")?.expecting(why));
    }
    // A generator with no end, whose answers are all turned down from some point on.
    let is_uncut = is_pure || has_uncut_repetition(run);
    let declared = case.subject.signature.entry.determinism;
    let has_its_answer = matches!(declared, Some(Determinism::Det | Determinism::Semidet))
        || !case.experience.generates
            && runaway::is_small(case.values)
            && !case.goal.term.args().iter().all(|it| it.as_var().is_some());
    let is_sure = is_uncut && !run.answers.is_empty() && has_its_answer
        || is_pure && has_no_later_answer(case, runner, run, &recursion);
    let kind = if is_variant { Kind::Loop } else { Kind::Runaway };
    let finding = at_call(kind, case, program, (run, &recursion), "never ends")
        .expecting(
            "an end, but this call has ever more answers, which the goals after it turn down",
        )
        .unless((!is_sure).then_some("a later answer may yet come"));
    let hint = Some("put the goal that bounds the search before the one that generates".to_owned());
    Some(Finding { hint, ..finding }).filter(|_| is_sure || !case.experience.generates)
}

/// In pure code, a call that succeeds at once stands for all its answers. If the goal has no further answer
/// even with the deep calls of the recursion cut short in that way, it has none at all.
fn has_no_later_answer(case: &Case, runner: &mut Runner, run: &Run, recursion: &Call) -> bool {
    let Some(site) = recursion.site else { return false };
    let site = &runner.program.sites[site as usize];
    let clause = runner.program.clause(site.clause);
    let free = Term::list([clause.rule.head.clone(), clause.rule.body.clone()]).var_limit();
    let (key, depth, deeper) = (Term::atom("$depth"), Term::var(free), Term::var(free + 1));
    let counted = goals::all([
        Term::compound("succ", [depth.clone(), deeper.clone()]),
        Term::compound("b_setval", [key.clone(), deeper]),
        site.goal.clone(),
    ]);
    let is_deep = Term::compound(">=", [depth.clone(), Term::int(CUT_SHORT_AT)]);
    let bounded = goals::all([
        Term::compound("b_getval", [key.clone(), depth]),
        goals::if_then_else(is_deep, Term::atom("true"), counted),
    ]);
    let body = clause.rule.body.rewrite(|part| (*part == site.goal).then(|| bounded.clone()));
    let term =
        goals::all([Term::compound("b_setval", [key, Term::int(0)]), case.goal.term.clone()]);
    let (goal, options) = (
        Goal { term, ..case.goal.clone() },
        RunOptions { observe: false, ..runner.patient_options() },
    );
    let short = runner.with_rule(clause, &Rule { body, ..clause.rule.clone() }, |it| {
        it.machine.run(&goal, &options)
    });
    short.is_some_and(|it| it.end == End::Exhausted && it.answers.len() <= run.answers.len())
}

fn has_uncut_repetition(run: &Run) -> bool {
    run.observation.watched.repetition.as_ref().is_some_and(|repetition| repetition.uncut)
}

/// Whether the goal has more answers than were asked for, and none from this one on is new.
pub(super) fn repeats_answers(run: &Run, from: usize) -> bool {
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
    Some(at_call(kind, case, program, (run, recursive_call(run)?), what))
}

fn at_call(
    kind: Kind,
    case: &Case,
    program: &Program,
    (run, call): (&Run, &Call),
    what: &str,
) -> Finding {
    let clause = program.clause(call.predicate);
    let place =
        call.site.map_or_else(|| Place::of_head(clause), |site| Place::of_site(program, site));
    let when = if run.answers.is_empty() { "" } else { " on backtracking" };
    let message = format!("{} {what}{when}", clause.predicate);
    let finding = Finding::new(kind, place, cause_in(&clause.predicate, "recursion"), message);
    // Few predicates end in every mode, but most are meant to when their first argument is given.
    let is_unusual = case.doubt_about_modes().is_some()
        && !case.subject.signature.entry.grammar
        && match case.subject.signature.inferred {
            true => !case.subject.is_input(0),
            false => case.subject.target.names.len() > case.values.len() + 1,
        };
    let has_float = case.subject.has_guessed_float(case.values);
    finding.unless(is_unusual.then_some(GUESSED_MODES)).unless(has_float.then_some(GUESSED_TYPES))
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
