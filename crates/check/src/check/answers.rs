//! Answers that break a declaration: too few, too many, or with an output left unbound.

use concolog_engine::{Answer, End, Run, RunOptions};
use concolog_explore::{Role, entered, goals};
use concolog_program::{Determinism, Mode, Program, Rule};
use concolog_term::{Term, Type, VarId};

use super::case::{Case, GUESSED_TYPES};
use super::types;
use crate::finding::cause_in;
use crate::runner::{Runner, has_plain_answers};
use crate::{Behaviour, Finding, Kind, Place, Replay, hints};

pub(super) fn judge(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let program = runner.program;
    if case.subject.role == Role::Typed && case.subject.target.is_sequence() {
        return duplicate(case, program, run);
    }
    let broken = [
        determinism(case, program, run),
        unbound_output(case, runner, run),
        types::of_output(case, program, run),
    ];
    let worst = broken.into_iter().flatten().min_by_key(|finding| finding.level);
    worst.or_else(|| duplicate(case, program, run)).or_else(|| idle_choice_point(case, runner, run))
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
    // The clause that takes this input fails on any.
    let is_doomed = entered(program, run).any(|clause| {
        let mut goals = clause.rule.body.conjuncts().into_iter();
        clause.predicate == *predicate && goals.any(|goal| hints::reassigned(goal).is_some())
    });
    let is_stateful = program.clauses.iter().any(|clause| {
        goals::mentions(&clause.rule.body, &["assert", "asserta", "assertz", "recorda", "recordz"])
    });
    let finding = Finding::new(Kind::Determinism, place, cause_in(predicate, "no answer"), message)
        .witnessed_by(Behaviour::of(run).witness(&case.goal, 1))
        .unless((!case.is_vouched_for() && !is_doomed).then_some(GUESSED_TYPES))
        .unless(case.doubt_about_modes())
        .unless(
            (is_stateful && !case.experience.has_succeeded)
                .then_some("an earlier call may have to set up the database"),
        );
    Some(Finding {
        is_in_the_text: is_doomed,
        variety: if is_doomed { "doomed" } else { "" }.to_owned(),
        ..finding
    })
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

/// An input that repeats an element can be expected to repeat an answer.
fn duplicate(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let (predicate, answers) = (&case.subject.signature.predicate, &run.answers);
    let is_plain = run.end == End::Exhausted && run.changes.is_empty() && has_plain_answers(run);
    let is_repeat = |n: &usize| answers[..*n].iter().any(|it| it.term == answers[*n].term);
    let repeat =
        (1..answers.len()).filter(|_| is_plain && case.subject.has_outputs()).find(is_repeat)?;
    let mut leaves = Vec::from_iter(
        case.values
            .iter()
            .flat_map(Term::subterms)
            .filter(|it| it.args().is_empty() && **it != Term::Nil),
    );
    leaves.sort();
    if !answers[repeat].term.is_ground() || leaves.windows(2).any(|pair| pair[0] == pair[1]) {
        return None;
    }
    let (cause, message) =
        (cause_in(predicate, "duplicate"), format!("{predicate} gives the same answer twice"));
    let finding =
        Finding::new(Kind::DuplicateAnswer, case.latest_clause(program, run)?, cause, message);
    Some(finding.unless(Some("nothing says that its answers are distinct")))
}

/// A choice point that SWI-Prolog's indexing may avoid is not told of.
fn idle_choice_point(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let (predicate, declared) =
        (&case.subject.signature.predicate, case.subject.signature.entry.determinism?);
    let is_idle =
        matches!(&run.answers[..], [only] if only.choice_left) && run.end == End::Exhausted;
    let is_det = matches!(declared, Determinism::Det | Determinism::Semidet);
    let place = (is_idle && is_det).then(|| Place::of_predicate(runner.program, predicate))??;
    let message = format!(
        "{predicate} may leave a choice point, although it is declared {}",
        declared.name()
    );
    let finding =
        Finding::new(Kind::ChoicePoint, place, cause_in(predicate, "choice point"), message);
    Some(finding.unless(Some("it yields no second answer")))
}

/// The clause whose singleton variable ends up in the output, as that of `labels([], Labels).` does.
fn forgetful_clause(
    case: &Case,
    runner: &mut Runner,
    run: &Run,
    argument: usize,
) -> Option<(Place, String)> {
    let (program, marker) = (runner.program, Term::atom("$forgotten"));
    let output = |run: &Run| {
        Vec::from_iter(
            run.answers.iter().map(|it| case.subject.arguments(&it.term)[argument].clone()),
        )
    };
    for clause in entered(program, run) {
        let Rule { head, body, .. } = &clause.rule;
        let assigned = |var: VarId| {
            let is_var = |it: &Term| it.as_var() == Some(var);
            head.args().last().is_some_and(is_var)
                || head.args().get(argument).is_some_and(is_var)
                || *body != Term::atom("true")
                    && head.vars().contains(&var)
                    && hints::singletons(clause).count() > 1
        };
        for (name, var) in hints::singletons(clause).filter(|(_, var)| assigned(*var)) {
            let head = head.map_vars(|it| if it == var { marker.clone() } else { Term::Var(it) });
            let options = RunOptions { observe: false, ..runner.run_options() };
            let rule = Rule { head, ..clause.rule.clone() };
            let marked =
                runner.with_rule(clause, &rule, |it| it.machine.run(&case.goal, &options))?;
            if output(&marked).iter().flat_map(Term::subterms).any(|it| *it == marker) {
                return Some((Place::of_head(clause), hints::of_singleton(clause, name)));
            }
        }
    }
    None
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
        let hole = match case.subject.signature.inferred {
            true => value.vars().into_iter().find(|var| is_unshared(*var)),
            false => hole(argument.declared.as_ref().unwrap_or(&Type::ANY), value),
        };
        argument.mode == Mode::Out && hole.is_some_and(is_unshared)
    })
}

/// With no declaration it takes a second sign: a singleton variable that is the cause.
fn unbound_output(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let (program, subject, predicate) =
        (runner.program, case.subject, &case.subject.signature.predicate);
    let is_guess = subject.signature.inferred;
    if is_guess && (run.end != End::Exhausted || case.experience.generates) {
        return None;
    }
    let mut answers = run.answers.iter().enumerate().filter(|_| has_plain_answers(run));
    let (before, argument) =
        answers.find_map(|(n, answer)| Some((n, open_output(case, answer)?)))?;
    let (culprit, hint) = forgetful_clause(case, runner, run, argument).unzip();
    // In `all_less([], Limit).` the argument may as well be an input, unless other clauses build it.
    let mut own = program.clauses.iter().filter(|clause| clause.predicate == *predicate);
    let is_built = own.any(|clause| builds(&clause.rule, argument));
    if is_guess && !(culprit.is_some() && is_built) {
        return None;
    }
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
    let finding = Finding::new(
        Kind::UnboundOutput,
        culprit.or_else(|| case.latest_clause(program, run))?,
        cause,
        message,
    )
    .expecting(format!(
        "a value for {name}, since it is {}",
        if is_guess { "the result" } else { "declared an output" }
    ))
    .unless(case.doubt_about_modes().filter(|_| !is_guess));
    Some(Finding { hint, replay: Some(Replay { test, ..Replay::of(witness) }), ..finding })
}

/// Whether the clause gives the argument a form in its head, or computes something in its body.
fn builds(rule: &Rule, argument: usize) -> bool {
    let Some(result) = rule.head.args().get(argument) else { return false };
    let assigns = |goal: &&Term| {
        matches!(goal.as_callable(), Some(("is" | "=", [left, _]))
            if left == result || rule.body.var_occurrences().filter(|it| left.as_var() == Some(*it)).count() == 1 && !rule.head.args().contains(left))
    };
    result.as_var().is_none() || rule.body.conjuncts().iter().any(assigns)
}
