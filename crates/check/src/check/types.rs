//! Outputs, and calls inside the program, that break a declared type or mode.

use concolog_engine::{Call, Run};
use concolog_explore::{Plan, Searched};
use concolog_program::{BranchKind, Determinism, Mode, Program, Signature};
use concolog_syntax::writeq;
use concolog_term::Term;
use rustc_hash::FxHashMap;

use super::Traced;
use super::case::{Case, Experience};
use crate::finding::cause_in;
use crate::runner::Runner;
use crate::{Behaviour, Finding, Kind, Place};

/// The goals of one search whose calls are looked at.
const MAX_GOALS: usize = 40;

pub(super) fn of_output(case: &Case, program: &Program, run: &Run) -> Option<Finding> {
    let (subject, predicate) = (case.subject, &case.subject.signature.predicate);
    // Of input that nothing vouches for, any output may come.
    case.is_vouched_for().then_some(())?;
    let (count, position) = (1..).zip(&run.answers).find_map(|(count, answer)| {
        let values = subject.arguments(&answer.term);
        let mut arguments = subject.signature.entry.arguments.iter().zip(values).enumerate();
        let (position, _) = arguments.find(|(position, (argument, value))| {
            let is_from_input = case.values.iter().flat_map(Term::subterms).any(|it| it == *value);
            !subject.is_input(*position)
                && value.is_ground()
                && argument.declared.as_ref().is_some_and(|it| !it.admits(value))
                && (case.is_fully_declared()
                    || !is_from_input && !case.subject.has_guessed_float(case.values))
        })?;
        answer.cycles.is_empty().then_some((count, position))
    })?;
    let (name, written) =
        (subject.name_of(position), subject.signature.entry.arguments[position].written.as_ref()?);
    let message = format!("{predicate} gives a value of {name} that is not of its type");
    let cause = cause_in(predicate, &format!("type of output {}", position + 1));
    let finding = Finding::new(Kind::Type, case.latest_clause(program, run)?, cause, message)
        .expecting(format!("a value of the declared type `{}`", writeq(written)))
        .witnessed_by(Behaviour::of(run).witness(&case.goal, count));
    Some(finding.unless((!case.is_fully_declared()).then(|| case.doubt_about_types()).flatten()))
}

/// The first argument of the call that the declaration does not allow.
fn misfit(declared: &Signature, call: &Term) -> Option<usize> {
    declared.entry.arguments.iter().zip(call.args()).position(|(argument, value)| {
        let is_ill_typed =
            value.is_ground() && argument.declared.as_ref().is_some_and(|it| !it.admits(value));
        argument.mode == Mode::In
            && (is_ill_typed || value.as_var().is_some() && argument.declared.is_some())
    })
}

fn of_call(case: &Case, program: &Program, call: &Call, declared: &[Signature]) -> Option<Finding> {
    let (goal, number, first) = (call.goal.as_ref()?, call.site?, declared.first()?);
    let site = &program.sites[number as usize];
    let callee = &first.predicate;
    let is_its_site = site
        .goal
        .as_callable()
        .is_some_and(|(name, args)| (name, args.len()) == (&*callee.name, callee.arity));
    // A predicate that may fail is often asked whether a term is one of its own.
    let is_asked = first.entry.determinism != Some(Determinism::Det)
        && program.branches.iter().any(|it| {
            it.kind == BranchKind::Fails
                && it.clause == site.clause
                && it.goal.subterms().any(|part| *part == site.goal)
        });
    if !is_its_site
        || is_asked
        || declared.iter().any(|it| it.inferred || misfit(it, goal).is_none())
    {
        return None;
    }
    let position = misfit(first, goal)?;
    let (argument, value) = (&first.entry.arguments[position], &goal.args()[position]);
    let is_from_input =
        case.values.iter().flat_map(Term::subterms).any(|it| value.subterms().any(|own| own == it));
    if is_from_input && !(case.is_fully_declared() && case.is_vouched_for()) {
        return None;
    }
    let (place, name) = (Place::of_site(program, number), argument.name.as_ref()?);
    let what = if value.is_ground() {
        format!("{} for {name}", writeq(value))
    } else {
        format!("{name} unbound")
    };
    let finding = Finding::new(
        Kind::Type,
        place,
        place.identity(program),
        format!("{callee} is called with {what}"),
    );
    let finding =
        finding.expecting(format!("a call that its declaration `{}` allows", first.entry));
    Some(
        Finding { variety: "type".to_owned(), ..finding }
            .unless(
                (!value.is_ground()).then_some("the declaration may leave out a mode that works"),
            )
            .unless(case.doubt_about_modes().filter(|_| !value.is_ground()))
            .unless(
                (!case.is_fully_declared() && !site.goal.args()[position].is_ground())
                    .then_some(super::case::GUESSED_TYPES),
            ),
    )
}

pub(super) fn of_calls(
    runner: &mut Runner,
    plan: &Plan,
    searched: &Searched,
    experience: &Experience,
) -> Vec<Traced> {
    let (program, mut declarations, mut found) =
        (plan.program, FxHashMap::default(), Vec::<Traced>::new());
    if program.files.iter().all(|file| file.declarations.is_empty())
        || searched.subject.takes_closure()
    {
        return found;
    }
    let (mut inputs, finish) = (Vec::from_iter(&searched.inputs), &runner.options.finish);
    inputs.sort_by_cached_key(|values| concolog_inputs::cost(values));
    for values in inputs.into_iter().take(MAX_GOALS).take_while(|_| !finish.is_due()) {
        let case = Case::new(&searched.subject, experience, values);
        let run = runner.run_closely(&case.goal);
        for call in run
            .observation
            .watched
            .made
            .iter()
            .skip(1)
            .filter(|_| !run.unstable && !crate::runner::passed_a_limit(&run))
        {
            let key = &program.clause(call.predicate).predicate;
            let declared = declarations.entry(key).or_insert_with(|| plan.analysis.signatures(key));
            let Some(finding) = of_call(&case, program, call, declared) else { continue };
            if found.iter().all(|it| it.finding.cause != finding.cause) {
                let behaviour = Behaviour::of(&run);
                let finding = finding.witnessed_by(behaviour.witness(&case.goal, 1));
                found.push(Traced::new(
                    Finding { example: Some(case.example(behaviour)), ..finding },
                    program,
                    &run,
                ));
            }
        }
    }
    found
}
