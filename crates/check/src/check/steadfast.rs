//! Outputs that get another answer when they are bound at the call.

use concolog_engine::{End, Run};
use concolog_explore::entered;
use concolog_explore::goals;
use concolog_program::{Program, SourceClause};
use concolog_syntax::writeq;
use concolog_term::{Term, unifiable};

use super::case::Case;
use crate::finding::cause_in;
use crate::runner::{Runner, has_plain_answers};
use crate::{Behaviour, Example, Finding, Kind, Place};

/// `argument` is the bound output, and `input` is where its value stands among the case's.
pub(super) fn judge(
    case: &Case,
    runner: &mut Runner,
    argument: usize,
    input: usize,
) -> Option<Finding> {
    let (subject, given) = (case.subject, &case.values[input]);
    let free_goal = subject.goal_without(case.values, input);
    let (bound, free) = (runner.run(&case.goal), runner.run(&free_goal));
    let is_plain = |run: &Run| !run.unstable && run.changes.is_empty();
    if !is_plain(&bound) || !is_plain(&free) || !has_plain_answers(&free) {
        return None;
    }
    let produced = || free.answers.iter().map(|answer| &subject.arguments(&answer.term)[argument]);
    let (call, unbound) = (goals::qualified(&case.goal), goals::qualified(&free_goal));
    let yields = |test: &str| {
        let output = Term::compound(test, [Term::var(input as u32), given.clone()]);
        goals::all([unbound.clone(), output]).shift_vars(call.var_limit())
    };
    let (verb, relation, witness) = if bound.answers.is_empty() {
        let rejects = bound.end == End::Exhausted && produced().any(|value| value == given);
        rejects.then(|| ("rejects", "produces", [goals::not(call.clone()), yields("==")]))?
    } else {
        let is_like = |value: &Term| unifiable(value, given) || as_text(value) == as_text(given);
        let accepts = free.end == End::Exhausted && !produced().any(is_like);
        accepts.then(|| ("accepts", "never produces", [call.clone(), goals::not(yields("="))]))?
    };
    let (predicate, name) = (&subject.signature.predicate, subject.name_of(argument));
    let place = culprit(runner.program, &free, &bound).map(Place::of_head);
    let place = place.or_else(|| case.latest_clause(runner.program, &free))?;
    let message = format!("{predicate} {verb} a value of {name} that it {relation}");
    let cause = cause_in(predicate, &format!("bound output {}", argument + 1));
    let contrast = Example { goal: free_goal, ..case.example(Behaviour::of(&free)) };
    let finding = Finding::new(Kind::Steadfastness, place, cause, message)
        .expecting(format!(
            "the same as when {name} is unbound at the call and compared afterwards"
        ))
        .witnessed_by(goals::all(witness))
        .unless(case.doubt_about_modes().filter(|_| subject.target.narrowed))
        .unless(
            subject
                .signature
                .inferred
                .then_some("nothing says that a caller may bind this argument"),
        );
    let hint = (verb == "accepts" && culprit(runner.program, &free, &bound).is_some())
        .then(|| format!("bind {name} after the cut, and not in the head"));
    Some(Finding { hint, contrast: Some(("unbound", contrast)), ..finding })
}

/// The clause with a cut that the bound output slips past.
fn culprit<'p>(program: &'p Program, free: &Run, bound: &Run) -> Option<&'p SourceClause> {
    let passed: Vec<_> = entered(program, bound).map(|clause| clause.label).collect();
    entered(program, free).find(|clause| {
        !passed.contains(&clause.label) && goals::mentions(&clause.rule.body, &["!"])
    })
}

/// The term with all its texts as strings. The built-ins produce one kind of text, but accept any.
pub(super) fn as_text(term: &Term) -> Term {
    let letter = |item: &Term| match item {
        Term::Atom(name) if name.chars().count() == 1 => name.chars().next(),
        _ => char::from_u32(u32::try_from(item.as_int()?).ok()?),
    };
    term.rewrite(|part| match part {
        Term::Atom(text) | Term::String(text) => Some(Term::string(text)),
        Term::Number(_) => Some(Term::string(writeq(part))),
        _ => part.as_list()?.into_iter().map(letter).collect::<Option<String>>().map(Term::string),
    })
}
