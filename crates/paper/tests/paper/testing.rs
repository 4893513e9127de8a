//! Section 4.1.

use concolog_paper::{
    Alternative, Bounds, Search, alt, alt_k, alt_trace, concolic_testing, render_trace,
};
use concolog_term::VarId;

use crate::{RUNNING_EXAMPLE, STEPS, load, run, show, term};

const BOUNDS: Bounds =
    Bounds { depth: 2, steps: STEPS, alternatives: 64, work: 100_000, tests: 1000 };
const NAT: &str = "nat(0). nat(s(X)) :- nat(X).";

/// Each test as its goal and its trace, sorted.
fn tests(program: &str, goal: &str, inputs: &[usize], bounds: Bounds) -> Vec<String> {
    let tests = concolic_testing(&load(program).0, &term(goal), inputs, bounds);
    let mut lines: Vec<String> = tests
        .iter()
        .map(|test| format!("{} {}", show(&test.goal), render_trace(&test.trace)))
        .collect();
    lines.sort();
    lines
}

#[test]
fn two_facts_need_four_goals() {
    assert_eq!(
        tests("p(a). p(b).", "p(a)", &[], BOUNDS),
        ["p(_) ({l1, l2})", "p(a) ({l1})", "p(b) ({l2})", "p(c1) ({})"]
    );
}

#[test]
fn the_alternative_traces_of_example_2() {
    let steps = run(RUNNING_EXAMPLE, "p(f(X))").steps;
    let after = |count| alt_trace(&steps[..count]).map(|t| render_trace(&t)).collect::<Vec<_>>();
    assert_eq!(
        after(1),
        ["({})", "({l1})", "({l2})", "({l1, l2})", "({l1, l3})", "({l2, l3})", "({l1, l2, l3})"]
    );
    assert!(after(2).is_empty());
    assert_eq!(after(3), ["({l3}, {})", "({l3}, {l6})", "({l3}, {l7})"]);
}

#[test]
fn only_some_alternatives_of_example_2_are_feasible() {
    let (program, atom) = (load(RUNNING_EXAMPLE).0, term("p(N)"));
    let cases: [(&[u32], Option<&str>); 7] = [
        (&[], Some("p(c1)")),
        (&[1], None),
        (&[2], Some("p(s(c1))")),
        (&[1, 2], Some("p(s(a))")),
        (&[1, 3], None),
        (&[2, 3], None),
        (&[1, 2, 3], Some("p(_)")),
    ];
    for (matching, expected) in cases {
        let alternative =
            Alternative { atom: &atom, matching, candidates: &[1, 2, 3], ground: &[] };
        let found = match alt(&program, alternative, BOUNDS.work) {
            Search::Found(unifier) => Some(show(&unifier.substitution.apply(&atom))),
            _ => None,
        };
        assert_eq!(found.as_deref(), expected, "{matching:?}");
    }
}

#[test]
fn nat_at_depth_1_has_four_tests() {
    assert_eq!(
        tests(NAT, "nat(0)", &[0], Bounds { depth: 1, ..BOUNDS }),
        ["nat(0) ({l1})", "nat(c1) ({})", "nat(s(0)) ({l2}, {l1})", "nat(s(c1)) ({l2}, {})"]
    );
}

#[test]
fn the_depth_bound_is_on_the_whole_goal() {
    let (program, atom, goal) = (load(NAT).0, term("nat(X)"), term("nat(s(X))"));
    let alternative =
        Alternative { atom: &atom, matching: &[2], candidates: &[1, 2], ground: &[VarId(0)] };
    // The new binding, `X/s(c1)`, has depth 1 however deep the goal is.
    assert!(matches!(alt_k(&program, alternative, &atom, 1, BOUNDS.work), Search::Found(_)));
    assert_eq!(alt_k(&program, alternative, &goal, 1, BOUNDS.work), Search::NoneFound);
}

#[test]
fn an_input_that_the_selected_atom_lacks_is_made_ground() {
    assert_eq!(
        tests("main(X, Y) :- q(X). q(a).", "main(a, a)", &[0, 1], BOUNDS),
        ["main(a,a) ({l1}, {l2})", "main(c1,c2) ({l1}, {})"]
    );
}

#[test]
fn the_loop_misses_a_path_that_needs_an_earlier_match() {
    let program = "p(_, Y) :- q(Y). p(a, _). q(b).";
    assert_eq!(render_trace(&run(program, "p(a, b)").trace()), "({l1, l2}, {l3})");
    assert_eq!(
        tests(program, "p(c, c)", &[0, 1], BOUNDS),
        ["p(a,c1) ({l1, l2}, {})", "p(c,c) ({l1}, {})", "p(c1,b) ({l1}, {l3})"]
    );
}

#[test]
fn too_many_alternatives_fall_back_to_singletons() {
    assert_eq!(
        tests("p(a). p(b).", "p(a)", &[], Bounds { alternatives: 2, ..BOUNDS }),
        ["p(a) ({l1})", "p(b) ({l2})", "p(c1) ({})"]
    );
    let table: String = (0..100).map(|n| format!("p({n}). ")).collect();
    assert_eq!(tests(&table, "p(0)", &[0], BOUNDS).len(), 101);
}
