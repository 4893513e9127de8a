//! Suites of format 1 have no checksums. There, a piece counts as generated only if it has exactly a
//! shape that the generator of that format could write.

use concolog_syntax::{ReadTerm, Span};
use concolog_term::{Term, VarId};

use super::TITLE;
use crate::RESET_STATE;
use crate::outline::{Outline, Unit, WrittenTest, comments_inside, directive, rule_head};

const COMMENTS: [&str; 6] = [
    "% It records what the program does today, so check that this is what it should do.",
    "% Inputs that are not of the expected types.",
    "% Puts back the state that the program has when it is loaded.",
    "% The same term, but for rounding in its floats.",
    "% The solutions of a goal and of the constraints that it leaves. They do not",
    "% depend on how much the solver has found out before labelling.",
];

/// The checksums, without a unit's name, of the helpers and directives whose text was always the same.
const FIXED_HELPERS: [u32; 6] = [
    0x0b_267c, // close_to/2
    0xaa_05e3, // labelled/1
    0xa0_cb62, // label_constrained/1
    0x23_4010, // bound_domain/1
    0x4f_7cbf, // the import of limit/2
    0x95_ada0, // the import of include/3 and maplist/2
];

/// How the name of a test that succeeds can begin.
const PURPOSES: [&str; 9] = [
    "when ",
    "uses ",
    "by way of ",
    "just below the limit of ",
    "at the limit of ",
    "just above the limit of ",
    "reaches ",
    "with several answers",
    "depends on ",
];

pub(super) fn is_header(text: &str, outline: &Outline) -> bool {
    let comments = || outline.comments.iter().map(|comment| text[comment.range()].trim_end());
    let title = comments().next().filter(|first| first.starts_with(TITLE)).unwrap_or_default();
    let is_comment = |comment: &str| {
        comment == COMMENTS[0]
            || comment.starts_with("% Run it with: swipl -g run_tests ")
            || comment.ends_with(", which SWI-Prolog does not come with.")
    };
    let is_directive = |read: &ReadTerm| match directive(read) {
        Some(("ensure_loaded" | "load_files", [Term::Atom(path), ..])) => {
            let name = path.rsplit('/').next().unwrap_or_default();
            [',', '.'].iter().any(|end| title.contains(&format!(" {name}{end}")))
        }
        _ => [
            ":- encoding(utf8).",
            ":- set_prolog_flag(double_quotes, string).",
            ":- use_module(library(plunit)).",
            ":- asserta(user:file_search_path(library, ",
            ":- prolog_load_context(directory, Here),",
        ]
        .iter()
        .any(|start| text[read.span.range()].starts_with(start)),
    };
    !title.is_empty()
        && comments().skip(1).all(is_comment)
        && outline.loose.iter().all(|it| is_directive(it) && comments_inside(it).next().is_none())
}

/// The tests, helpers and comments of the unit that count as generated.
pub(super) fn generated_in(text: &str, unit: &Unit) -> Vec<Span> {
    let name = unit.name.as_atom().map_or("", |name| name.as_str());
    let Some(predicate) = tested_by(name) else { return Vec::new() };
    let tests = unit.tests.iter().filter(|test| {
        has_layout(text, &test.0)
            && has_name(test)
            && calls_last(test, predicate)
            && has_shape(test)
    });
    let helpers = unit.helpers.iter().filter(|helper| {
        FIXED_HELPERS.contains(&super::checksum(super::words_of_term(text, helper)))
            || (has_layout(text, helper) && is_reset(helper))
    });
    let comments = unit.comments.iter().copied().filter(|comment| {
        let comment = text[comment.range()].trim_end();
        COMMENTS.contains(&comment) || is_modes(comment)
    });
    tests.map(|test| &test.0).chain(helpers).map(|read| read.span).chain(comments).collect()
}

/// `% Called as price(+atom,-integer).`, with no sentence after it.
fn is_modes(comment: &str) -> bool {
    let modes = comment.strip_prefix("% Called as ").and_then(|rest| rest.strip_suffix('.'));
    modes.is_some_and(|modes| {
        modes.split(" and ").all(|entry| !entry.split(" is ").next().unwrap_or("").contains(' '))
    })
}

/// The name and the arity in a unit's name such as `price/2, shard 1/2 on unexpected input`.
fn tested_by(unit: &str) -> Option<(&str, usize)> {
    let unit = unit.strip_suffix(" on unexpected input").unwrap_or(unit);
    let unit = [", part ", ", shard "]
        .iter()
        .fold(unit, |unit, suffix| unit.rsplit_once(suffix).map_or(unit, |(start, _)| start));
    let (name, arity) = unit.rsplit_once('/')?;
    Some((name, arity.parse().ok()?))
}

/// The neck ends a line, each goal has a line of its own with four spaces, and there is no comment.
fn has_layout(text: &str, read: &ReadTerm) -> bool {
    let mut lines = text[read.span.range()].lines().skip_while(|line| !line.ends_with(" :-"));
    let goals = read.term.args().get(1).map_or(0, |body| body.conjuncts().len());
    let is_goal = |line: &&str| line.strip_prefix("    ").is_some_and(|it| !it.starts_with(' '));
    lines.next().is_some()
        && lines.clone().count() == goals
        && lines.all(|line| is_goal(&line))
        && comments_inside(read).next().is_none()
}

fn has_name(test: &WrittenTest) -> bool {
    let Some(name) = test.name().as_atom() else { return false };
    let bare = name.rsplit_once(", case ").map_or(name.as_str(), |(bare, _)| bare);
    let has_verb = |verb: &str| {
        bare.strip_prefix(verb).is_some_and(|rest| {
            let mut starts = PURPOSES.iter().chain(&["in ", "after "]);
            rest.is_empty()
                || starts.any(|it| rest.strip_prefix(' ').is_some_and(|r| r.starts_with(it)))
        })
    };
    PURPOSES.iter().any(|purpose| bare.starts_with(purpose))
        || ["succeeds", "fails", "does not end in time"].into_iter().any(has_verb)
        || ["raises ", "calls "].iter().any(|verb| bare.starts_with(verb))
}

/// It makes one call, or up to three if its name says so, and the last is that of its unit.
fn calls_last(test: &WrittenTest, (name, arity): (&str, usize)) -> bool {
    let calls = test.calls();
    let is_sequence = test.name().as_atom().is_some_and(|name| name.contains(" after "));
    let last = calls.last().and_then(|call| crate::review::callee(call));
    calls.len() <= if is_sequence { 3 } else { 1 }
        && !calls.iter().any(|call| is_operation(call))
        && last.is_some_and(|(_, own, count)| {
            count == arity && (name == own || name.ends_with(&format!(":{own}")))
        })
}

/// A comparison or a control construct, which a person may have put before the call.
fn is_operation(call: &Term) -> bool {
    let name = call.as_callable().map_or("", |(name, _)| name);
    ["=", "==", "\\=", "\\==", "is", "<", ">", "=<", ">=", "=:=", "=\\=", ";", "->"].contains(&name)
}

fn has_shape(test: &WrittenTest) -> bool {
    let is = |goal: &Term, names: &[&str]| {
        goal.conjuncts().into_iter().eq(&names.iter().map(|it| Term::atom(*it)).collect::<Vec<_>>())
    };
    let options = test.options();
    let options: Vec<_> = options.iter().map(|it| it.as_callable().unwrap_or_default()).collect();
    let expectation = match &options[..] {
        [("setup", [setup]), ("cleanup", [cleanup]), rest @ ..]
            if is(cleanup, &[RESET_STATE])
                && (is(setup, &[RESET_STATE])
                    || is(setup, &[RESET_STATE, "abolish_all_tables"])) =>
        {
            rest
        }
        [("setup", [setup]), rest @ ..] if is(setup, &["abolish_all_tables"]) => rest,
        all => all,
    };
    let says = |verb: &str| test.name().as_atom().is_some_and(|name| name.starts_with(verb));
    let checks = match expectation {
        [] | [("nondet", [])] | [("fail", [])] | [("error" | "throws", [_])] => Vec::new(),
        [("blocked", [Term::Atom(reason)])] => {
            return reason.starts_with("it ") && (says("calls ") || says("does not end"));
        }
        [("true", [checks])] | [("nondet", []), ("true", [checks])] => checks.conjuncts(),
        [("all" | "set", [check])] => vec![check],
        _ => return false,
    };
    are_checks(test, &checks)
}

/// Whether each compares variables of the body with a value, and together they leave none out.
fn are_checks(test: &WrittenTest, checks: &[&Term]) -> bool {
    let in_body = test.body().vars();
    let mut checked: Vec<VarId> = Vec::new();
    for check in checks {
        let Some((relation, [actual, expected])) = check.as_callable() else { return false };
        let has_float = expected.subterms().any(crate::test::is_float);
        let fits = match relation {
            "close_to" => has_float,
            "==" => !has_float && expected.is_ground(),
            "=@=" => !has_float && !expected.is_ground(),
            _ => false,
        };
        let is_tuple = actual.subterms().all(|part| {
            part.as_var().is_some() || matches!(part.as_callable(), Some(("-", [_, _])))
        });
        if !fits
            || !is_tuple
            || actual.vars().iter().any(|var| !in_body.contains(var) || checked.contains(var))
            || expected.vars().iter().any(|var| in_body.contains(var))
        {
            return false;
        }
        checked.extend(actual.vars());
    }
    let outputs = Term::list(test.calls().into_iter().cloned().collect::<Vec<_>>()).vars();
    let seen = outputs.iter().filter(|var| checked.contains(var)).count();
    seen == 0 || seen == outputs.len()
}

fn is_reset(helper: &ReadTerm) -> bool {
    let is_step = |goal: &&Term| match goal.as_callable() {
        Some(("retractall" | "assertz" | "abolish", [place])) => {
            matches!(place.as_callable(), Some((":", [Term::Atom(_), _])))
        }
        Some(("nb_setval", [Term::Atom(_), _]) | ("nb_delete", [Term::Atom(_)])) => true,
        _ => false,
    };
    rule_head(helper) == Some((RESET_STATE, &[]))
        && helper.term.args()[1].conjuncts().iter().all(is_step)
}
