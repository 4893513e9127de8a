//! Appendix A, and the constructs that extend it.

use concolog_arith::ArithError;
use concolog_oracle::Oracle;
use concolog_paper::{Error, Label, Outcome, eval, sym_eval};
use concolog_term::Term;

use crate::properties::check_theorem_1;
use crate::{rules, run, show, term};

const PROGRAM: &str = "
    n(1). n(2). n(3).
    first(X) :- n(X), !.
    first(0).
    late(X) :- n(X), X > 1, !, X > 2.
    late(0).
    opaque(X) :- call((n(X), !)), X > 1.
    opaque(0).
    given(G, X) :- n(X), G, X > 1.
    branch(X) :- ( n(X), ! ; X = 9 ), X > 1.
    branch(0).
    then(X) :- n(X), ( X > 1 -> ! ; fail ), X > 2.
    then(0).
    condition(X) :- ( n(X), !, X > 1 -> true ; X = 0 ).
    sign(X, S) :- ( X < 0 -> S = minus ; X =:= 0 -> S = zero ; S = plus ).
    absent(X) :- \\+ n(X).
    fact(0, 1) :- !.
    fact(N, F) :- M is N - 1, fact(M, G), F is N * G.
    on(G, X) :- call(G, X).
";

/// Each goal with its first answer, or `failure` or `error`.
const ANSWERS: &[(&str, &str)] = &[
    ("first(X)", "first(1)"),
    ("late(X)", "failure"),
    ("opaque(X)", "opaque(0)"),
    ("given(!, X)", "given(!,2)"),
    ("given((true ; fail), X)", "given((true;fail),2)"),
    ("given(_, X)", "error"),
    ("given((fail, 1), X)", "error"),
    ("branch(X)", "failure"),
    ("then(X)", "failure"),
    ("condition(X)", "condition(0)"),
    ("sign(-2, S)", "sign(-2,minus)"),
    ("sign(0.0, S)", "sign(0.0,zero)"),
    ("sign(3, S)", "sign(3,plus)"),
    ("sign(a, S)", "error"),
    ("absent(4)", "absent(4)"),
    ("absent(_)", "failure"),
    ("fact(21, F)", "fact(21,51090942171709440000)"),
    ("on(first, X)", "on(first,1)"),
    ("on(sign(1), X)", "on(sign(1),plus)"),
    ("on(','(n(2)), n(X))", "on(','(n(2)),n(1))"),
    ("on(_, 1)", "error"),
    ("call((n(X), not(X = 1), X \\= 2))", "call((n(3),not(3=1),3\\=2))"),
    ("call((G = n(X), G))", "call((n(1)=n(1),n(1)))"),
    ("call((n(X) -> X > 1))", "failure"),
    ("call((false -> true))", "failure"),
    ("X is 7 - 2 - 1", "4 is 7-2-1"),
    ("1 + 1 == 2", "failure"),
    ("X == 1", "failure"),
    ("a @< f(a)", "a@<f(a)"),
    (
        "call((atom(a), atomic([]), \\+ atom([]), var(X), X = 1, integer(X), is_list([X]), fail))",
        "failure",
    ),
    ("callable(f(1))", "callable(f(1))"),
    ("compound(a)", "failure"),
];

#[test]
fn answers() {
    for (goal, expected) in ANSWERS {
        let derivation = run(PROGRAM, goal);
        let answer = match &derivation.outcome {
            Outcome::Success => show(derivation.concrete_instance()),
            Outcome::Failure => "failure".to_owned(),
            Outcome::Error(_) => "error".to_owned(),
            other => panic!("{goal}: {other:?}"),
        };
        assert_eq!(answer, *expected, "{goal}");
        check_theorem_1(&derivation, goal);
    }
}

#[test]
fn the_expected_answers_are_those_of_swi_prolog() {
    let Some(oracle) = Oracle::find() else { return };
    let goals: String = ANSWERS.iter().map(|(goal, _)| format!("goal({goal}).\n")).collect();
    let main =
        "main :- forall(goal(G), (catch((G -> R = G ; R = failure), _, R = error), print(R), nl)).";
    let output = oracle.main_output(&format!("{PROGRAM}{goals}{main}"));
    let expected: Vec<&str> = ANSWERS.iter().map(|(_, answer)| *answer).collect();
    assert_eq!(output.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn the_rules_in_order() {
    let cases = [
        ("p :- !, fail. p.", "p", "choice unfold cut backtrack cut_fail failure"),
        ("", "\\+ true", "not call cut backtrack cut_fail failure"),
        ("", "\\+ fail", "not call backtrack cut_fail backtrack success"),
        ("", "a \\= b", "not unify_fail backtrack success"),
        ("", "call(_)", "call_error"),
        ("", "X is 1 + 2", "is unify success"),
        ("", "X is Y + 2", "is_error"),
        ("", "1 > 2", "rel failure"),
        ("", "X > 0", "rel_error"),
        ("", "call(=(X), 1)", "call_n call unify success"),
        ("", "fail ; true", "call or backtrack success"),
        ("", "true -> true ; fail", "call if cut success"),
    ];
    for (program, goal, expected) in cases {
        assert_eq!(rules(&run(program, goal)), expected, "{goal}");
    }
}

#[test]
fn labels_speak_of_the_symbolic_goal() {
    let program = "p(X, G) :- X = s(N), M is N + 2 * 3, M > 3 + 2, X \\= a, G. q(_).";
    let derivation = run(program, "p(s(1), q(b))");
    let labels = derivation.steps.iter().filter_map(|step| match step.label.clone() {
        Label::Empty | Label::Choice { .. } => None,
        Label::Unify(left, right) => Some(Term::compound("u", [left, right])),
        Label::Disunify(left, right) => Some(Term::compound("d", [left, right])),
        Label::Is(var, value) => Some(Term::compound("value", [Term::Var(var), value])),
        Label::Relation(test, holds) => Some(Term::compound(holds.to_string(), [test])),
    });
    assert_eq!(
        show(&Term::list(labels)),
        "[u(_,s(A)),value(B,A+6),u(C,B),true(C>5),d(s(A),a),u(_,q(_))]"
    );
    assert_eq!(show(derivation.symbolic_instance()), "p(s(_),q(_))");
}

#[test]
fn errors_name_their_cause() {
    let cases = [
        ("X is _ + 1", Error::Instantiation),
        ("X is foo + 1", Error::NotEvaluable(term("foo"))),
        ("X is 1 // 0", Error::Arithmetic(ArithError::Evaluation("zero_divisor"))),
        ("call(1)", Error::NotCallable(term("1"))),
    ];
    for (goal, error) in cases {
        assert_eq!(run("", goal).outcome, Outcome::Error(error), "{goal}");
    }
}

#[test]
fn the_examples_of_eval_and_sym_eval() {
    assert_eq!(eval(&term("2 + 2")), Ok(term("4")));
    assert_eq!(eval(&term("3 > 1")), Ok(term("true")));
    assert_eq!(eval(&term("X > 0")), Err(Error::Instantiation));
    assert_eq!(sym_eval(&term("3 > 0")), term("true"));
    assert_eq!(sym_eval(&term("3 + 2 > X")), term("5 > X"));
    assert_eq!(sym_eval(&term("3 + 2 == X")), term("3 + 2 == X"));
}
