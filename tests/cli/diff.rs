//! `concolog diff`.

use serde_json::Value;

use crate::pairs::{Pair, pairs};
use crate::support::{Output, Sandbox};

fn diff(old: &str, new: &str, arguments: &[&str]) -> Output {
    let sandbox = Sandbox::with(old);
    sandbox.write("new.pl", new);
    sandbox.run(&[&["diff", "p.pl", "new.pl", "--timeout", "600"], arguments].concat())
}

/// The first difference, with which SWI-Prolog must not disagree.
fn difference(old: &str, new: &str, arguments: &[&str]) -> Value {
    let output = diff(old, new, &[arguments, &["--format", "json"]].concat());
    assert_eq!(output.status, 1, "{old}\n{new}\n{output:?}");
    let report: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(report["dropped"], Value::Array(Vec::new()), "{old}\n{new}");
    report["findings"][0].clone()
}

#[test]
fn each_fault_differs_from_its_fix() {
    for Pair { faulty, mended, .. } in pairs() {
        assert_eq!(difference(&faulty, &mended, &["--verify", "never"])["kind"], "difference");
    }
}

#[test]
fn each_kind_of_difference_is_found_and_named() {
    for (old, new, goal, message) in [
        ("p(X) :- X > 700000.", "p(X) :- X >= 700000.", "p(700000)", "succeeds"),
        (
            "p(X, Y) :- Y is X // 10.",
            "p(X, Y) :- Y is min(X // 10, 99999999).",
            "p(1000000000,_)",
            "gives another answer",
        ),
        ("p(a). p(b).", "p(b). p(a).", "p(_)", "gives its answers in another order"),
        ("p(a). p(b).", "p(a).", "p(_)", "has fewer answers"),
        ("p :- write(a).", "p :- write(b).", "p", "prints something else"),
        ("p :- throw(a).", "p :- throw(b).", "p", "raises another error"),
        ("%! p(-X, -Y).\np(X, X) :- !.\np(_, _).", "p(X, X).", "p(e,0)", "fails"),
        ("p :- fail.", "p :- p.", "p", "does not end"),
        ("%! p(-X).\np(a) :- !.\np(b).", "p(X) :- !, X = a.", "p(b)", "fails"),
        (":- module(a, [p/0]).\np.", ":- module(b, [p/0]).\np :- fail.", "p", "fails"),
    ] {
        let entry: &[&str] = if goal == "p(_)" { &["--entry", "p(-)"] } else { &[] };
        let found = difference(old, new, entry);
        assert_eq!(found["goal"], goal, "{old}");
        assert!(found["message"].as_str().unwrap().ends_with(message), "{found}");
    }
}

#[test]
fn a_difference_in_state_shows_in_a_later_call() {
    let old = ":- dynamic n/1.\n%! push(+X:integer).\npush(X) :- assertz(n(X)).\n%! top(-X).\ntop(X) :- n(X), !.";
    let found = difference(old, &old.replace("assertz", "asserta"), &[]);
    assert!(found["goal"].as_str().unwrap().matches("push(").count() == 2, "{found}");
}

#[test]
fn sameness_is_claimed_only_as_far_as_the_search_was_complete() {
    for (old, new, verdict) in [
        (
            "%! p(+X:integer, -Y).\np(X, Y) :- Y is X * X + X.",
            "p(A, B) :- q(A, C), B is C + A.\nq(A, C) :- C is A * A.",
            "no difference for every input",
        ),
        (
            "%! p(+X:integer).\np(X) :- X > 3.",
            "p(X) :- \\+ X < 4.",
            "no difference for every input",
        ),
        (
            "%! p(+L:list, -N:nonneg).\np([], 0).\np([_|T], N) :- p(T, M), N is M + 1.",
            "p(L, N) :- length(L, M), N = M.",
            "no difference up to depth 3",
        ),
        (
            "%! p(+X:integer).\np(X) :- X > 0, missing.",
            "p(X) :- X > 0, absent.",
            "no difference for every input",
        ),
        // They differ on NaN, on 3.5, on 1+1, and on a long atom.
        ("%! p(+X:float).\np(X) :- X > 3.", "p(X) :- \\+ X =< 3.", "not complete"),
        ("p(X) :- X > 3.", "p(X) :- \\+ X < 4.", "not complete"),
        ("p(X) :- X > 0.", "p(X) :- X > 0, number(X).", "not complete"),
        ("%! p(+A:atom).\np(_).", "p(A) :- atom_length(A, N), N < 99.", "not complete"),
        ("p :- assertz(a).", "p :- assertz(b).", "not complete"),
        ("p(X) :- X > 0, write(X).", "p(X) :- X > 0, print(X).", "not complete"),
        ("p(X) :- random_between(1, 9, X).", "p(X) :- random(9, 99, X).", "not complete"),
        (":- table p/1.\np(a). p(b).", ":- table p/1.\np(b). p(a).", "No differences"),
    ] {
        let output = diff(old, new, &["--depth", "3"]);
        assert!(output.status == 0 && output.stdout.contains(verdict), "{old}\n{output:?}");
    }
}

#[test]
fn a_slower_version_is_no_difference() {
    let fast = "%! p(+N:between(0,2)).\np(_).";
    let slow = "p(N) :- Last is N * 1000000, forall(between(0, Last, X), X >= 0).";
    let output = diff(fast, slow, &[]);
    assert!(output.status == 0 && output.stdout.contains("it may only be slow"), "{output:?}");
}

#[test]
fn an_entry_that_is_gone_is_a_difference_unless_it_may_have_been_renamed() {
    let gone = diff("p(a). q(a).", "p(a).", &[]);
    assert!(gone.status == 1 && gone.stdout.contains("existence_error"), "{gone:?}");
    assert_eq!(diff("p(a). q(a).", "p(a). r(a).", &[]).status, 0);
}

#[test]
fn a_random_goal_differs_only_if_it_never_ends_the_same_way() {
    let die = "roll(N) :- random_between(1, 6, N).";
    let broken = "roll(N) :- random_between(1, 6, M), N is M // 0.";
    assert_eq!(difference(die, broken, &[])["message"], "the new roll/1 raises an error");
    assert_eq!(diff(die, "roll(N) :- random_between(0, 5, M), N is M + 1.", &[]).status, 0);
    let coin = |side: u8| format!("toss :- random_between(1, 2, {side}).");
    assert_eq!(diff(&coin(1), &coin(2), &[]).status, 0);
}

#[test]
fn a_goal_keeps_its_strings_whatever_the_program_makes_of_double_quotes() {
    let version = |length: u8| {
        format!(
            ":- set_prolog_flag(double_quotes, chars).\n%! p(+S:string)\n\
             p(S) :- string(S), string_length(S, {length})."
        )
    };
    assert_eq!(difference(&version(0), &version(50), &[])["goal"], r#"p("")"#);
    let report = diff(&version(0), &version(50), &[]).stdout;
    assert!(report.contains("goal: atom_string('', S), p(S)."), "{report}");
}

#[test]
fn goals_in_threads_are_compared_unless_they_have_effects() {
    let version = |body: &str| format!("p(L) :- concurrent_maplist([X, Y]>>({body}), [1, 2], L).");
    difference(&version("Y is X + 1"), &version("Y is X + 2"), &[]);
    assert_eq!(diff(&version("print(X), Y = X"), &version("print(x), Y = X"), &[]).status, 0);
}

#[test]
fn versions_with_no_entry_in_common_are_wrong_usage() {
    let output = diff("p(a).", "q(a).", &[]);
    assert!(output.status == 2 && output.stderr.contains("p/1 in the new version"), "{output:?}");
}
