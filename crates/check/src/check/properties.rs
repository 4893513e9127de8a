//! Properties that do not hold, and how sure it is that their author meant the input.

use concolog_engine::{End, Run};
use concolog_program::Program;
use concolog_term::{Kinds, Term, Type};

use super::case::{Case, GUESSED_TYPES};
use crate::finding::cause_in;
use crate::runner::{Runner, has_unthrown_error};
use crate::{Behaviour, Finding, Kind, Place};
use concolog_explore::goals::mentions;

/// An atom that no program knows.
const STRANGER: &str = "no such value";

pub(super) fn judge(case: &Case, runner: &mut Runner, run: &Run) -> Option<Finding> {
    let (program, predicate) = (runner.program, &case.subject.signature.predicate);
    let throws = matches!(run.end, End::Error(_)) && !has_unthrown_error(run);
    let is_broken = run.has_failed() || (throws && run.answers.is_empty() && case.is_as_guessed());
    let place = is_broken.then(|| Place::of_predicate(program, predicate))??;
    let site = run.observation.thrown_at.map(|site| &program.sites[site as usize]);
    let is_rejected = throws
        && site.is_some_and(|site| {
            program.clause(site.clause).predicate == *predicate
                && mentions(&site.goal, &["must_be"])
        });
    let is_meant = case.is_fully_declared() || (!throws && is_meant(case, runner, run));
    let message = format!("the property {predicate} does not hold");
    let finding = Finding::new(Kind::Property, place, cause_in(predicate, "property"), message)
        .expecting("success, since a property must hold for every input of its types")
        .witnessed_by(Behaviour::of(run).witness(&case.goal, 1))
        .unless((!is_meant).then_some(GUESSED_TYPES))
        .unless(is_rejected.then_some("the property itself rejects the input"));
    Some(finding)
}

/// Whether an input that no declaration covers is one that the property is about.
fn is_meant(case: &Case, runner: &mut Runner, run: &Run) -> bool {
    if case.is_as_guessed() || case.subject.has_unknown_types() {
        return case.is_as_guessed();
    }
    let inputs = &case.subject.target.inputs;
    let mut outside =
        inputs.iter().zip(case.values).filter(|(it, value)| !it.preferred.admits(value));
    let is_other_number = |guess: &Type, value: &Term| {
        *guess == Type::Kinds(Kinds::INTEGER) && Kinds::of(value).intersects(Kinds::NUMBER)
    };
    if outside.all(|(it, value)| is_other_number(&it.preferred, value)) {
        !matches_on_integers(runner.program, run)
    } else {
        takes_any_term(case, runner)
    }
}

/// A base case such as `fact(0, 1)` shows that integers are meant, which arithmetic alone does not.
fn matches_on_integers(program: &Program, run: &Run) -> bool {
    let called = run.observation.calls.iter().map(|call| &program.clause(call.predicate).predicate);
    let called: Vec<_> = called.collect();
    let mut clauses = program.clauses.iter().filter(|clause| called.contains(&&clause.predicate));
    clauses.any(|clause| clause.rule.head.subterms().any(|part| part.as_int().is_some()))
}

/// A property that holds for nonsense picks its own inputs, as `( tree(T) -> ... ; true )` does.
fn takes_any_term(case: &Case, runner: &mut Runner) -> bool {
    let inputs = case.subject.target.inputs.iter().zip(case.values);
    let nonsense = inputs.map(|(input, value)| match input.declared == Type::ANY {
        true => Term::atom(STRANGER),
        false => value.clone(),
    });
    !runner.run(&case.subject.target.goal(&nonsense.collect::<Vec<_>>())).answers.is_empty()
}
