//! The libraries of Scryer Prolog. SWI-Prolog lacks them, so these cannot be among the shared cases.

use concolog_engine::{End, Goal};
use concolog_syntax::{parse, writeq};

use crate::support::{load, run_all};

const PROGRAM: &str = r#"
:- use_module(library(between)).
:- use_module(library(clpz)).
:- use_module(library(dcgs)).
:- use_module(library(dif)).
:- use_module(library(format)).
:- use_module(library(lists)).
:- use_module(library(reif)).
:- use_module(library(si)).
sign(N, Sign) :- if_(#N #< 0, Sign = minus, Sign = plus).
quoted(Text) :- phrase((..., "<", seq(Text), ">", ...), "a<bc>d").
sum(Text) :- phrase(format_("~w+~w", [1, 2]), Text).
"#;

/// A goal, and the values of its first variable.
const CASES: &[(&str, &str)] = &[
    ("if_(a = a, X = yes, X = no)", "yes"),
    ("if_(a = Y, X = Y, (\\+ Y = a, X = other))", "a other"),
    ("if_((a = a, dif(b, b) ; 1 = 2), X = yes, X = no)", "no"),
    ("memberd_t(b, [a, b, b], X)", "true"),
    ("memberd_t(X, [a, b, a], true)", "a b"),
    ("tfilter(=(a), [a, b, a], X)", "[a,a]"),
    ("X = A-B, tpartition(dif(a), [a, b], A, B)", "[b]-[a]"),
    ("tmember(=(X), [1, 2, 1])", "1 2"),
    ("tmember_t(=(3), [1, 2], X)", "false"),
    ("X = T-Y, cond_t(a = a, Y = 1, T)", "true-1"),
    ("catch(if_(=(maybe), true, true), error(X, _), true)", "type_error(boolean,maybe)"),
    ("sign(-3, X)", "minus"),
    ("sign(_, X)", "plus minus"),
    ("quoted(X)", "[b,c]"),
    ("sum(X)", "['1',+,'2']"),
    ("numlist(3, X)", "[1,2,3]"),
    ("limit(3, gen_int(X))", "0 1 -1"),
    ("catch(list_si([a|_]), error(X, _), true)", "instantiation_error"),
    ("member(X, [[a], [ab], b]), chars_si(X)", "[a]"),
];

#[test]
fn each_goal_has_its_answers() {
    let (mut machine, program) = load(PROGRAM, false);
    assert_eq!(program.foreign_libraries.len(), 6);
    for (goal, expected) in CASES {
        let run = run_all(&mut machine, &Goal::user(parse(&format!("X = X, {goal}")).unwrap()));
        let values = run.answers.iter().map(|answer| writeq(&answer.term.args()[0].args()[0]));
        assert_eq!(values.collect::<Vec<_>>().join(" "), *expected, "{goal}");
        assert_eq!(run.end, End::Exhausted, "{goal}");
    }
}
