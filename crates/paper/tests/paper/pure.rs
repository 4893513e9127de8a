//! Sections 2 and 3.

use concolog_paper::{Label, Outcome, Rule, Sequence, derive, execute, render_trace};
use concolog_term::Term;

use crate::{RUNNING_EXAMPLE, STEPS, load, rules, run, show, term};

/// Each goal of the sequence as `atoms-instance`.
fn goals(sequence: &Sequence) -> String {
    let goals = std::iter::once(sequence.first()).chain(sequence.waiting()).map(|goal| {
        let atoms = Term::list(goal.literals.iter().map(|literal| literal.term.clone()));
        show(&Term::compound("-", [atoms, goal.instance.clone()]))
    });
    goals.collect::<Vec<_>>().join(" | ")
}

#[test]
fn example_1_is_a_concrete_run() {
    let execution = execute(&load(RUNNING_EXAMPLE).0, &term("p(f(X))"), STEPS);
    let steps: Vec<_> = execution.steps.iter().map(|(rule, state)| (*rule, goals(state))).collect();
    let expected = [
        (Rule::Choice, "[p(f(A))]-p(f(A))"),
        (Rule::Unfold, "[r(A)]-p(f(A))"),
        (Rule::Choice, "[r(A)]-p(f(A)) | [r(A)]-p(f(A))"),
        (Rule::Unfold, "[]-p(f(a)) | [r(A)]-p(f(A))"),
        (Rule::Success, "[]-p(f(a)) | [r(A)]-p(f(A))"),
    ];
    assert_eq!(steps, expected.map(|(rule, state)| (rule, state.to_owned())));
    assert_eq!(execution.outcome, Outcome::Success);
    assert_eq!(execution.substitution.apply(&term("X")), term("a"));
}

#[test]
fn example_2_is_a_concolic_run() {
    let derivation = run(RUNNING_EXAMPLE, "p(f(X))");
    let choice =
        |l: &[u32], all: &[u32]| Label::Choice { concrete: l.into(), symbolic: all.into() };
    let expected = [
        (choice(&[3], &[1, 2, 3]), "[p(A)]-p(A)"),
        (Label::Empty, "[r(A)]-p(f(A))"),
        (choice(&[6, 7], &[6, 7]), "[r(A)]-p(f(A)) | [r(A)]-p(f(A))"),
        (Label::Empty, "[]-p(f(a)) | [r(A)]-p(f(A))"),
        (Label::Empty, "[]-p(f(a)) | [r(A)]-p(f(A))"),
    ];
    let steps =
        derivation.steps.iter().map(|step| (step.label.clone(), goals(&step.state.symbolic)));
    assert_eq!(steps.collect::<Vec<_>>(), expected.map(|(label, state)| (label, state.to_owned())));
    assert_eq!(rules(&derivation), "choice unfold choice unfold success");
    assert_eq!(render_trace(&derivation.trace()), "({l3}, {l6, l7})");
}

#[test]
fn a_failure_has_its_substitutions_too() {
    let derivation = run("p(s(X), b) :- q(X). q(a).", "p(s(c), Y)");
    assert_eq!(rules(&derivation), "choice unfold choice_fail failure");
    assert_eq!(derivation.outcome, Outcome::Failure);
    assert_eq!(derivation.concrete_substitution().apply(&term("Y")), term("b"));
    assert_eq!(show(derivation.symbolic_instance()), "p(s(_),b)");
}

#[test]
fn true_is_the_empty_conjunction() {
    let derivation = run("p :- true, q, true, q. q.", "p");
    assert_eq!(rules(&derivation), "choice unfold choice unfold choice unfold success");
}

#[test]
fn a_trace_that_ends_in_the_empty_set_can_succeed() {
    let mut program = load("p :- q. p.").0;
    program.declare("q", 0);
    let derivation = derive(&program, &term("p"), STEPS);
    assert_eq!(rules(&derivation), "choice unfold choice_fail backtrack unfold success");
    assert_eq!(render_trace(&derivation.trace()), "({l1, l2}, {})");
}

#[test]
fn every_run_ends_with_a_reason() {
    let cases = [
        ("p :- p.", "p", Outcome::StepLimit),
        ("p :- p, p. p.", "p", Outcome::StepLimit),
        ("p(X) :- p(s(X)).", "p(0)", Outcome::StepLimit),
        ("p(X) :- p(f(X, X)).", "p(a)", Outcome::SizeLimit),
        ("p(X) :- p(f(X, X)).", "p(_)", Outcome::SizeLimit),
        ("p(X, s(X)).", "p(Y, Y)", Outcome::OccursCheck),
        ("p(_, _). p(X, s(X)).", "p(Y, Y)", Outcome::OccursCheck),
        ("p(X, s(X), a).", "p(Y, Y, b)", Outcome::Failure),
        ("p(X) :- X = s(X).", "p(_)", Outcome::OccursCheck),
        ("p :- q(a).", "p", Outcome::NoRule("q".into(), 1)),
        ("p :- atom_length(a, _).", "p", Outcome::NoRule("atom_length".into(), 2)),
    ];
    for (program, goal, outcome) in cases {
        assert_eq!(run(program, goal).outcome, outcome, "{program}");
    }
}

#[test]
fn one_unification_with_an_exponential_result_is_cut_short() {
    let left: Vec<String> = (0..80).map(|n| format!("X{n}")).collect();
    let right: Vec<String> = (1..=80).map(|n| format!("f(X{n}, X{n})")).collect();
    let goal = format!("same([{}], [{}])", left.join(","), right.join(","));
    assert_eq!(run("same(X, X).", &goal).outcome, Outcome::SizeLimit);
}

#[test]
fn a_deep_term_does_not_use_the_stack() {
    let deep = (0..100_000).fold(Term::var(0), |inner, _| Term::compound("s", [inner]));
    let derivation = derive(&load("p(s(_)).").0, &Term::compound("p", [deep]), STEPS);
    assert_eq!(derivation.outcome, Outcome::Success);
}
