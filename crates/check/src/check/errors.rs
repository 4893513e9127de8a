//! Errors that the program did not mean to raise, and assertions that fail.

use concolog_engine::{Run, describe_error};
use concolog_explore::entered;
use concolog_program::{CallSite, Program};
use concolog_term::{Atom, Kinds, Term, Type};

use super::case::{Case, GUESSED_TYPES};
use crate::runner::has_unthrown_error;
use crate::{Behaviour, Finding, Kind, Place, hints};
use concolog_explore::Role;
use concolog_explore::goals::mentions;

pub(super) fn judge(case: &Case, program: &Program, run: &Run, ball: &Term) -> Option<Finding> {
    let Some(("error", [formal, _])) = ball.as_callable() else { return None };
    let (name, details) = formal.as_callable()?;
    let finding = if name == "assertion_error" {
        failed_assertion(case, program, run, ball)?
    } else if has_unthrown_error(run) {
        let number = run.observation.thrown_at;
        let site = number.map(|site| &program.sites[site as usize]);
        let place = number.map(|site| Place::of_site(program, site));
        let place =
            place.or_else(|| Place::of_predicate(program, &case.subject.signature.predicate))?;
        let evaluated = site.and_then(|it| hints::predicate_in_arithmetic(program, &it.goal));
        let message = evaluated.map_or_else(
            || describe_error(ball),
            |it| format!("{it} is not an arithmetic function"),
        );
        let is_unknown = name == "existence_error" && details.first()? == &Term::atom("procedure");
        if is_unknown && !site.is_some_and(|site| names(&site.goal, details)) {
            // The goal came from the input.
            return None;
        }
        let cause = if is_unknown { message.clone() } else { place.identity(program) };
        let is_in_the_text =
            is_unknown || site.is_some_and(|it| is_miswritten(program, it, name, details));
        let doubt = doubt(case, program, site, name, details);
        // That a predicate stumbles on a kind of term which it never takes is no news.
        if doubt == Some(GUESSED_TYPES)
            && (!case.is_of_accepted_kinds() || is_foreign_culprit(case, name, details))
        {
            return None;
        }
        let hint = site.and_then(|site| hints::of_error(program, site, formal));
        let variety = if is_in_the_text { "" } else { name }.to_owned();
        let unknown = details.last().filter(|_| is_unknown).and_then(name_in).cloned();
        Finding { is_in_the_text, hint, variety, unknown, ..Finding::new(Kind::Error, place, cause, message) }
            .expecting("no error, since the input is well-typed and the program does not throw this one itself")
            .unless(doubt)
    } else {
        return None;
    };
    Some(finding.witnessed_by(Behaviour::of(run).witness(&case.goal, run.answers.len() + 1)))
}

/// That of `module:name/2`.
fn name_in(indicator: &Term) -> Option<&Atom> {
    indicator.subterms().find_map(|part| match part.as_callable() {
        Some(("/", [Term::Atom(name), _])) => Some(name),
        _ => None,
    })
}

/// Whether the goal spells out the predicate or function that the error is about.
fn names(goal: &Term, details: &[Term]) -> bool {
    details.last().and_then(name_in).is_some_and(|name| mentions(goal, &[name]))
}

/// Why the error may only show that the goal is not one that the author had in mind.
fn doubt(
    case: &Case,
    program: &Program,
    site: Option<&CallSite>,
    name: &str,
    details: &[Term],
) -> Option<&'static str> {
    let divides = site.is_some_and(|site| mentions(&site.goal, &["/"]));
    let is_fully_loaded = program.missing.is_empty()
        && program.blocked_directives.is_empty()
        && program.unsupported.is_empty();
    let lacks_library = !program.missing.is_empty() || !program.foreign_libraries.is_empty();
    let is_float = |part: &Term| Kinds::of(part) == Kinds::FLOAT;
    let is_declared_property = case.subject.role == Role::Property && case.is_fully_declared();
    let is_about_floats =
        is_declared_property && case.values.iter().flat_map(Term::subterms).any(is_float);
    let mut inputs = case.subject.target.inputs.iter();
    let has_untyped_part = inputs.any(|input| input.declared.has_part(&|part| *part == Type::ANY));
    let culprit = culprit(case, details);
    match (name, detail(details)) {
        ("type_error", "evaluable") if lacks_library => {
            Some("a library that was not found may define it")
        }
        _ if site.is_some_and(|site| is_miswritten(program, site, name, details)) => None,
        ("evaluation_error", _) if is_about_floats => None,
        ("existence_error", "procedure") => {
            (!is_fully_loaded).then_some("a directive that was not run may define it")
        }
        ("existence_error", "variable" | "stream") => Some("an earlier call may have to set it up"),
        ("evaluation_error", "zero_divisor") => case.doubt_about_structures(),
        ("evaluation_error", "undefined") if divides => case.doubt_about_structures(),
        ("evaluation_error", "float_overflow" | "float_underflow") | ("resource_error", _) => {
            Some("the numbers are very large")
        }
        ("instantiation_error", _) => case.doubt_about_modes(),
        _ if is_declared_property && !has_untyped_part => None,
        ("type_error", _)
            if !case.subject.is_property() && culprit.is_some_and(|it| case.has_untyped(it)) =>
        {
            Some(GUESSED_TYPES)
        }
        ("type_error", _) if case.is_like_a_success(culprit) || case.never_works(culprit) => {
            case.doubt_about_modes()
        }
        _ => case.doubt_about_types().or(case.doubt_about_modes()),
    }
}

/// What an error is about. For `foo/0`, which is no function, that is the `foo` of the input.
fn culprit<'c>(case: &'c Case, details: &'c [Term]) -> Option<&'c Term> {
    let last = details.last()?;
    let Some(("/", [Term::Atom(name), arity])) = last.as_callable() else { return Some(last) };
    let is_named = |part: &&Term| {
        let functor = part.as_callable().map(|(own, args)| (own, Some(args.len() as i64)));
        detail(details) == "evaluable" && functor == Some((name, arity.as_int()))
    };
    case.values.iter().flat_map(Term::subterms).find(is_named).or(Some(last))
}

/// Whether a type error is about something else than a number that we have put where no type is declared.
fn is_foreign_culprit(case: &Case, name: &str, details: &[Term]) -> bool {
    let is_ours = |culprit: &Term| !matches!(culprit, Term::Number(_)) && case.has_untyped(culprit);
    name == "type_error"
        && case.subject.role != Role::Property
        && culprit(case, details).is_some_and(is_ours)
}

fn detail(details: &[Term]) -> &str {
    details.first().and_then(Term::as_callable).map_or("", |(detail, _)| detail)
}

/// Whether the goal raises this error whatever the input is.
fn is_miswritten(program: &Program, site: &CallSite, name: &str, details: &[Term]) -> bool {
    match (name, detail(details)) {
        _ if hints::predicate_in_arithmetic(program, &site.goal).is_some() => true,
        ("instantiation_error", _) => {
            has_new_operand(program, site) || hints::reassigned(&site.goal).is_some()
        }
        ("type_error", "list") => details.last().is_some_and(|it| site.goal.args().contains(it)),
        ("type_error", "evaluable") | ("permission_error", _) => names(&site.goal, details),
        ("format", "too few arguments" | "too many arguments") => has_literal_format(site),
        _ => false,
    }
}

pub(super) fn is_arithmetic(goal: &Term) -> bool {
    !hints::operands(goal).is_empty()
}

fn has_literal_format(site: &CallSite) -> bool {
    matches!(site.goal.as_callable(), Some(("format", [text] | [.., text, _])) if text.is_ground())
}

/// Whether the goal evaluates a variable that nothing before it names, and so no mode can bind.
fn has_new_operand(program: &Program, site: &CallSite) -> bool {
    let operands = hints::operands(&site.goal);
    let rule = &program.clause(site.clause).rule;
    let parts = [&rule.head].into_iter().chain(&rule.guard).chain([&rule.body]);
    let before = parts.flat_map(Term::subterms).take_while(|part| **part != site.goal);
    let named: Vec<_> = before.filter_map(Term::as_var).collect();
    operands.iter().flat_map(Term::var_occurrences).any(|var| !named.contains(&var))
}

fn is_assertion(goal: &Term) -> bool {
    matches!(goal.as_callable(), Some(("assertion", [_])))
}

fn failed_assertion(case: &Case, program: &Program, run: &Run, ball: &Term) -> Option<Finding> {
    let (place, is_precondition) = match assertion_site(program, run, ball) {
        Some(number) => {
            let site = &program.sites[number as usize];
            let clause = program.clause(site.clause);
            let mut opening =
                clause.rule.body.conjuncts().into_iter().take_while(|it| is_assertion(it));
            let is_of_entry = clause.predicate == case.subject.signature.predicate;
            (Place::of_site(program, number), is_of_entry && opening.any(|goal| *goal == site.goal))
        }
        None => (case.latest_clause(program, run)?, true),
    };
    let raised = ball.args()[0].args().first() != Some(&Term::atom("fail"));
    let asserted = ball.args()[0].args().last().into_iter().flat_map(Term::subterms);
    let tests_our_input =
        asserted.map(Term::args).any(|it| matches!(it, [only] if case.has_untyped(only)));
    let doubt = (is_precondition || raised).then(|| case.doubt_about_types()).flatten();
    let doubt = doubt.or((tests_our_input && !case.subject.is_property()).then_some(GUESSED_TYPES));
    let finding =
        Finding::new(Kind::Property, place, place.identity(program), describe_error(ball));
    Some(finding.expecting("an assertion must hold for every well-typed input").unless(doubt))
}

/// The latest site is inside the asserted goal if that calls the user's code. The assertion is then
/// looked for among those of the predicate that was under way.
fn assertion_site(program: &Program, run: &Run, ball: &Term) -> Option<u32> {
    let is_asserting = |&site: &u32| is_assertion(&program.sites[site as usize].goal);
    let name = |goal: &Term| {
        let goal = if let Some((":", [_, plain])) = goal.as_callable() { plain } else { goal };
        goal.as_callable().map(|(name, args)| (name.to_owned(), args.len()))
    };
    run.observation.thrown_at.filter(is_asserting).or_else(|| {
        let current = &program.clause(run.observation.watched.calls.last()?.predicate).predicate;
        let asserted = name(ball.args()[0].args().last()?);
        let entered: Vec<_> = entered(program, run).map(|clause| clause.label).collect();
        (0..program.sites.len() as u32).filter(is_asserting).find(|&site| {
            let site = &program.sites[site as usize];
            entered.contains(&site.clause)
                && program.clause(site.clause).predicate == *current
                && name(&site.goal.args()[0]) == asserted
        })
    })
}
