//! Inputs that only solving finds.

use crate::support::{Sandbox, tests_of};

const EXPRESSIONS: &str = "
    p(Text) :- string_codes(Text, Codes), phrase(expression(Tree), Codes), Tree = (_ + _) * _.
    expression(T) --> term(A), ( \"+\" -> expression(B), { T = A + B } ; { T = A } ).
    term(T) --> factor(A), ( \"*\" -> term(B), { T = A * B } ; { T = A } ).
    factor(T) --> \"(\", !, expression(T), \")\".
    factor(N) --> [C], { code_type(C, digit(N)) }.";

/// A program whose `p` seldom succeeds, its entry, and the goal to be found if there is only one.
const NEEDLES: &[(&str, &str, &str)] = &[
    ("p(X) :- X * 3 + 7 =:= 1000003.", "p(+integer)", "p(333332)"),
    ("p(X) :- X > 0, X mod 400 =:= 0.", "p(+)", ""),
    ("p(X, Y, Z) :- X > Y, Y > Z, X + Z =:= 2 * Y + 5.", "p(+,+,+)", ""),
    ("p(A) :- atom_codes(A, \"ok\").", "p(+atom)", "p(ok)"),
    ("p(S) :- string_lower(S, \"yes\"), S \\== \"yes\", string(S).", "p(+)", ""),
    (EXPRESSIONS, "p(+)", ""),
    ("p(T) :- functor(T, Name, 3), Name == node, arg(2, T, 41).", "p(+)", ""),
    ("p(T) :- T =.. [pair, A, B], A @> B, integer(B), B > 1000.", "p(+)", ""),
    ("p(L) :- length(L, 4), msort(L, [A, A, B, _]), B =:= A + 100.", "p(+list(integer))", ""),
    (
        "p(X) :- catch((_ is 1 // (X - 77777), fail), error(evaluation_error(_), _), true).",
        "p(+integer)",
        "p(77777)",
    ),
    (
        "p(X) :- findall(Y, (member(Y, [1, 2, 3]), Y * 1000 < X), [_, _]), \\+ X < 2999.",
        "p(+integer)",
        "",
    ),
    (
        ":- dynamic seen/1.\np(X) :- Y is X + 1, assertz(seen(Y)), seen(123456).",
        "p(+integer)",
        "p(123455)",
    ),
];

#[test]
fn the_search_finds_a_goal_that_succeeds() {
    for (program, entry, expected) in NEEDLES {
        let report =
            Sandbox::with(program).report(&["p.pl", "--entry", entry, "--mutants", "none"]);
        let found = tests_of(&report).iter().any(|test| {
            test["outcome"] == "success" && (expected.is_empty() || test["goal"] == *expected)
        });
        assert!(found, "{program}\n{report}");
        assert_eq!(report["entries"][0]["divergences"], 0, "{program}");
    }
}

#[test]
fn lost_precision_is_reported_and_made_up_for_by_varying_the_input() {
    let report = Sandbox::with("p(T) :-\n    term_to_atom(T, 'secret(42)').\nq(secret(42)).\n")
        .report(&["p.pl", "--entry", "p(+)"]);
    assert!(tests_of(&report).iter().any(|test| test["outcome"] == "success"), "{report}");
    let report = Sandbox::with("p(X, A) :-\n    format(atom(A), '~2f', [X]).\n").report(&[
        "p.pl",
        "--entry",
        "p(+integer,-)",
    ]);
    let entry = &report["entries"][0];
    assert!(entry["complete"] == false && entry["precision_lost"][0]["line"] == 2, "{report}");
}

#[test]
fn code_that_some_call_reaches_is_not_called_unreachable() {
    for (program, entry) in [
        ("p(X) :- X >= 0, !.\np(X) :- X < 0, !.\np(_).", "p(+float)"),
        ("p(X) :- \\+ catch(_ is X, _, fail), !.\np(_).", "p(+atom)"),
        (":- dynamic on/0.\np(_) :- \\+ on, !.\np(_).", "p(+integer)"),
        ("p(X) :- between(1, 50, X).\np(none).", "p(-)"),
    ] {
        let text = Sandbox::with(program).generate(&["p.pl", "--entry", entry]);
        assert!(!text.contains("unreachable"), "{program}\n{text}");
    }
}

#[test]
fn what_the_engine_lacks_is_named_and_is_no_test() {
    let report = Sandbox::with("p(a).\np(b) :- prolog_current_frame(_).\n")
        .report(&["p.pl", "--entry", "p(+)"]);
    assert_eq!(report["unsupported"][0], "prolog_current_frame/1");
    assert!(tests_of(&report).iter().all(|test| test["goal"] != "p(b)"), "{report}");
    assert_eq!(report["entries"][0]["complete"], false);
}
