//! Answers that break a declaration: too few, too many, or with an output left unbound.

use concolog_engine::{Answer, End, Run};
use concolog_explore::goals;
use concolog_program::{Determinism, Mode, Program};
use concolog_term::{Term, Type, VarId};

use super::case::{Case, GUESSED_TYPES};
use crate::finding::cause_in;
use crate::runner::has_plain_answers;
use crate::{Behaviour, Finding, Kind, Place, Replay};

pub(super) fn judge(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let broken = [determinism(case, program, run), unbound_output(case, program, run)];
    let worst = broken.into_iter().flatten().min_by_key(|finding| finding.level);
    worst.or_else(|| idle_choice_point(case, program, run))
}

fn determinism(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let declared = case.subject.signature.entry.determinism?;
    let (least, most, promise) = match declared {
        Determinism::Det => (1, 1, "exactly one answer"),
        Determinism::Semidet => (0, 1, "at most one answer"),
        Determinism::Multi => (1, usize::MAX, "at least one answer"),
        Determinism::Failure => (0, 0, "no answer"),
        Determinism::Nondet => return None,
    };
    let finding = match run.answers.len() {
        0 if least > 0 && run.has_failed() => no_answer(case, program, run)?,
        count if count > most => extra_answer(case, program, run, most + 1)?,
        _ => return None,
    };
    Some(finding.expecting(format!("{promise}, since it is declared {}", declared.name())))
}

fn no_answer(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let (subject, predicate) = (case.subject, &case.subject.signature.predicate);
    // A call that is given what it could have computed is a test, and may fail. So is a parse.
    let mut arguments = subject.signature.entry.arguments.iter().enumerate();
    if subject.signature.entry.grammar
        || arguments.any(|(position, it)| it.mode == Mode::Any && subject.is_input(position))
    {
        return None;
    }
    let place = Place::of_predicate(program, predicate)?;
    let message = format!("{predicate} has no answer");
    let is_stateful = program.clauses.iter().any(|clause| {
        goals::mentions(&clause.rule.body, &["assert", "asserta", "assertz", "recorda", "recordz"])
    });
    let finding = Finding::new(Kind::Determinism, place, cause_in(predicate, "no answer"), message)
        .witnessed_by(Behaviour::of(run).witness(&case.goal, 1))
        .unless((!case.is_vouched_for()).then_some(GUESSED_TYPES))
        .unless(case.doubt_about_modes())
        .unless(
            (is_stateful && !case.experience.has_succeeded)
                .then_some("an earlier call may have to set up the database"),
        );
    Some(finding)
}

fn extra_answer(case: &Case, program: &Program, run: &Run, count: usize) -> Option<Finding> {
    let predicate = &case.subject.signature.predicate;
    let message = format!("{predicate} has {} answer", if count == 1 { "an" } else { "a second" });
    let found = Term::var(case.goal.term.var_limit());
    let collect = [Term::atom("answer"), goals::limited(&case.goal, count), found.clone()];
    let length = Term::compound("length", [found, Term::int(count as i64)]);
    let witness = goals::all([Term::compound("findall", collect), length]);
    let place = case.latest_clause(program, run)?;
    let finding =
        Finding::new(Kind::Determinism, place, cause_in(predicate, "extra answer"), message);
    Some(
        finding
            .witnessed_by(Behaviour::of(run).contained(witness))
            .unless(case.doubt_about_modes()),
    )
}

fn idle_choice_point(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let predicate = &case.subject.signature.predicate;
    let is_idle =
        matches!(&run.answers[..], [only] if only.choice_left) && run.end == End::Exhausted;
    let is_det = case.subject.signature.entry.determinism == Some(Determinism::Det);
    let place = (is_idle && is_det).then(|| Place::of_predicate(program, predicate))??;
    let message = format!("{predicate} may leave a choice point");
    let finding =
        Finding::new(Kind::Determinism, place, cause_in(predicate, "choice point"), message);
    Some(finding.unless(Some("it yields no second answer")))
}

/// A variable that stands for the whole value, or for a part of which its type says something.
fn hole(declared: &Type, value: &Term) -> Option<VarId> {
    let mut pending = vec![(declared, value)];
    while let Some((expected, part)) = pending.pop() {
        match (expected, part) {
            (_, Term::Var(var)) if *expected != Type::ANY || std::ptr::eq(part, value) => {
                return Some(*var);
            }
            (Type::List(element), _) => {
                let (head, tail) = part.as_cons().unzip();
                pending.extend(tail.map(|tail| (expected, tail)));
                pending.extend(head.map(|head| (&**element, head)));
            }
            (Type::Compound(_, fields), _) => pending.extend(fields.iter().zip(part.args())),
            _ => {}
        }
    }
    None
}

/// The first `-` argument with a hole. One that two arguments share is a difference list or its like.
fn open_output(case: &Case, answer: &Answer) -> Option<usize> {
    let values = case.subject.arguments(&answer.term);
    let mut arguments = case.subject.signature.entry.arguments.iter().zip(values);
    let is_unshared =
        |var: VarId| values.iter().filter(|value| value.vars().contains(&var)).count() == 1;
    arguments.position(|(argument, value)| {
        argument.mode == Mode::Out
            && hole(argument.declared.as_ref().unwrap_or(&Type::ANY), value)
                .is_some_and(is_unshared)
    })
}

fn unbound_output(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let (subject, predicate) = (case.subject, &case.subject.signature.predicate);
    let mut answers = run
        .answers
        .iter()
        .enumerate()
        .filter(|_| !subject.signature.inferred && has_plain_answers(run));
    let (before, argument) =
        answers.find_map(|(n, answer)| Some((n, open_output(case, answer)?)))?;
    let name = subject.name_of(argument);
    let is_whole = subject.arguments(&run.answers[before].term)[argument].as_var().is_some();
    let message =
        format!("{predicate} leaves {}{name} unbound", if is_whole { "" } else { "part of " });
    let cause = cause_in(predicate, &format!("output {}", argument + 1));
    let output = subject.arguments(&case.goal.term)[argument].clone();
    let (call, is_bound) =
        (goals::limited(&case.goal, before + 1), Term::compound("ground", [output]));
    let behaviour = Behaviour::of(run);
    let witness = behaviour.contained(goals::all([call.clone(), goals::not(is_bound.clone())]));
    let test = behaviour.contained(Term::compound("forall", [call, is_bound]));
    let finding =
        Finding::new(Kind::UnboundOutput, case.latest_clause(program, run)?, cause, message)
            .expecting(format!("a value for {name}, since it is declared an output"))
            .unless(case.doubt_about_modes());
    Some(Finding { replay: Some(Replay { test, ..Replay::of(witness) }), ..finding })
}
