//! The goal for a whole path: that it is right, and that it reads well.

use concolog_constraint::{Guard, Path, Pattern};
use concolog_solve::{Solution, Solver};
use concolog_syntax::writeq;
use concolog_term::{Atom, Term, VarId};

use crate::notation::{bounds, inputs, items, steps};

/// Each case is the inputs, the values in the parent run, the path and the answer.
fn check(cases: &[(&str, &str, &str, &str)]) {
    let mut solver = Solver::new([Atom::new("baz")]);
    let mut wrong = Vec::new();
    for &(modes, values, conditions, expected) in cases {
        let path = Path { inputs: inputs(modes), values: items(values), steps: steps(conditions) };
        let mut walk = solver.walk(&path, &bounds(4));
        walk.advance_to(path.steps.len());
        let found = match walk.solve(&[]) {
            Solution::Sat(goal) => goal.iter().map(writeq).collect::<Vec<_>>().join(" "),
            failure => format!("{failure:?}"),
        };
        if found != expected {
            wrong.push(format!("{modes}: {conditions}: {found}, not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_preferred_grammar_gives_free_parts_their_smallest_values() {
    let sums = "like(rec(plus(t,t), neg(t), integer))";
    check(&[
        (sums, "", "", "1"),
        (sums, "", "v0 = plus(l0,neg(l1))", "plus(1,neg(2))"),
        (sums, "", r"compound(v0), \+ v0 = neg(l0)", "plus(1,1)"),
        (sums, "", "v0 = times(l0)", "times(foo)"),
        ("like(rec(node(t,t), oneof(leaf)))", "", "v0 = node(l0,l1)", "node(leaf,leaf)"),
        ("like(list(own(atom, tea, jam)))", "", "v0 = [l0,l1,l2]", "[tea,jam,foo]"),
        ("like(own(integer, 2024))", "", "integer(v0), v0 > 3", "2024"),
        ("like(dict(size, integer))", "", "", "dict{size:1}"),
    ]);
}

#[test]
fn a_declared_grammar_restricts() {
    let trees = "+rec(node(t,integer,t), oneof(leaf))";
    check(&[
        (trees, "", "", "leaf"),
        (trees, "", r"\+ v0 = leaf, \+ v0 = node(leaf,l0,l1)", "node(node(leaf,1,leaf),2,leaf)"),
        (trees, "", "v0 = node(l0,l1,other)", "Unsat"),
        (trees, "", r"\+ v0 = leaf, \+ v0 = node(l0,l1,l2)", "Unsat"),
        ("+rec(s(t), oneof(z))", "", "v0 = s(s(s(s(s(l0)))))", "OutOfBounds"),
        ("+assoc(atom, integer)", "", r"\+ v0 = t", "t(foo,1,-,t,t)"),
        ("+assoc(atom, integer)", "", "v0 = t(1,l0,l1,l2,l3)", "Unsat"),
        ("+dict(size, integer)", "", "", "foo{}"),
        ("+dict(size, integer)", "", "v0 = d{size:l0}", "d{size:1}"),
        ("+dict(size, integer)", "", "v0 = d{size:big}", "Unsat"),
    ]);
}

/// The free subtrees must not be tried in every mix before the one that cannot be had is given up.
#[test]
fn a_contradiction_is_found_among_many_free_subtrees() {
    let kinds = "rec(f(t), g(t), h(t), oneof(a,b))";
    let wide = format!("+w({})", [kinds; 16].join(","));
    let path = r"v0 = w(l0,l1,l2,l3,l4,l5,l6,l7,v1,l8,l9,l10,l11,l12,l13,l14), \+ v1 = a, \+ v1 = b, \+ v1 = f(l0), \+ v1 = g(l0), \+ v1 = h(l0)";
    check(&[(&wide, "", path, "Unsat")]);
}

#[test]
fn free_parts_are_natural() {
    check(&[
        ("+any, +any", "", "", "foo foo"),
        ("+any", "", r"\+ v0 = foo, \+ v0 = bar", "qux"),
        ("+integer, +string, +float, +fraction", "", "", r#"1 "foo" 1.5 3r2"#),
        ("+char, +code, +between(5,9), +oneof(red,blue)", "", "", "a 98 7 red"),
        ("+(atom-integer), +compound", "", "", "foo-1 foo(foo)"),
        ("like(list(integer))", "", "v0 = [l0,l1|l2]", "[1,2]"),
        ("like(list(integer))", "[1]", "v0 = [l0,l1|l2]", "[1,2]"),
        ("like(list(oneof(red,blue)))", "", r"v0 = [l0|l1], \+ v0 = [red|l0]", "[blue]"),
        ("like(list(integer))", "", r"\+ v0 = []", "[1]"),
        ("like(list(integer))", "", r"\+ v0 = [], \+ v0 = [l0|l1]", "foo"),
        ("like(integer), like(integer)", "7, a", "", "7 1"),
        ("+any, +any", "f(x), y", r"\+ v1 = y", "f(x) foo"),
        ("+any", "", r"v0 = [a|l0], \+ v0 = [a]", "[a,foo]"),
        ("like(between(10,20))", "", "integer(v0), v0 > 3", "10"),
    ]);
}

#[test]
fn types_restrict() {
    check(&[
        ("+list(integer)", "", "v0 = [a|l0]", "Unsat"),
        ("+list(any)", "", r"\+ v0 = [], \+ v0 = [l0|l1]", "Unsat"),
        ("+list(between(0,1))", "", r"v0 = [l0,l1], \+ v0 = [l0,l0], \+ v0 = [0|l0]", "[1,0]"),
        ("+oneof(a,b), +oneof(a,b)", "", r"\+ v0 = v1, \+ v1 = b", "b a"),
        ("+oneof(a,b)", "", r"\+ v0 = a, \+ v0 = b", "Unsat"),
        ("+between(1,1), ?", "", r"v1 = b, \+ [v0 = 1, v1 = c]", "1 b"),
        ("+char", "", "v0 = ab", "Unsat"),
        ("+list(any)", "", "v0 = [l0,l1,l2,l3,l4|l5]", "OutOfBounds"),
    ]);
}

#[test]
fn arithmetic_meets_patterns() {
    check(&[
        ("+integer", "5", "v1 is v0 * 3, v2 is v1 + 7, v2 =:= 1000003", "333332"),
        ("+integer", "5, 4", r"\+ v0 = 0, v1 is v0 - 1, v1 = 0", "1"),
        ("+integer", "5", r"v0 > 0, v0 < 3, \+ v0 = 1", "2"),
        ("+integer", "5", r"v0 > 0, v0 < 2, \+ v0 = 1", "Unsat"),
        ("+integer, +integer", "5, 8", "v0 > 0, v1 > 9", "5 10"),
        ("+any", "", "number(v0), v0 = a", "Unsat"),
        ("+integer", "5", r"\+ v0 < 1.5NaN, v0 > 6", "7"),
    ]);
}

#[test]
fn text_is_a_list_of_codes() {
    check(&[
        ("+atom", "", "spelling(v0, v1), v1 = [111,107]", "ok"),
        ("+string", "", "spelling(v0, v1)", r#""foo""#),
        ("+atom", "", "spelling(v0, v1), chars(v2, v1), v2 = [l0,x,l1]", "axb"),
        ("+atom", "", r"spelling(v0, v1), shape(v1, [v2]), \+ within(v2, 97, 122)", "'A'"),
        ("+atom", "", r"spelling(v0, v1), v1 = [111,107], \+ v0 = ok", "Unsat"),
        ("+text", "", r"spelling(v0, v1), v1 = [111,107], \+ v0 = ok", r#""ok""#),
        ("+atom, +atom", "", r"spelling(v0, v2), spelling(v1, v3), v2 = v3, \+ v0 = v1", "Unsat"),
        ("+list(code)", "", r"chars(v1, v0), chars(v2, v0), \+ v1 = v2", "Unsat"),
        ("+code", "", "spelling(v1, [104,v0]), atom(v1), v1 = hi", "105"),
        ("+atom", "", "spelling(v0, v1), v1 = [l0,l1,l2,l3,l4]", "OutOfBounds"),
        ("+atom", "", "v0 = a_long_name", "a_long_name"),
    ]);
}

#[test]
fn compounds_come_apart() {
    check(&[
        ("+compound", "", "parts(v0, v1, v2), v1 = g, v2 = [a,l0]", "g(a,foo)"),
        ("+compound", "", r"parts(v0, v1, v2), v1 = g, \+ v0 = g(l0)", "g(foo,foo)"),
        ("+compound", "", "parts(v0, v1, v2), v2 = [f(f(f(f(a))))]", "OutOfBounds"),
        ("+compound", "", "parts(v0, v1, v2), v2 = [l0|v0]", "[[]]"),
        ("+compound", "", r"parts(v0, v1, v2), v0 = g(a), \+ v1 = g", "Unsat"),
    ]);
}

#[test]
fn the_standard_order_is_solved() {
    check(&[
        ("+integer, +integer", "", "v0 @< v1, v1 @< 1, -2 @< v0", "-1 0"),
        ("+atom, +atom, +atom", "", "v0 @< v1, v1 @< v2", "a b c"),
        ("+atom", "", "abc @< v0, v0 @< abd", "abca"),
        ("+any, +any, +any", "", "v0 @< v1, v1 @< v2, v2 @< v0", "Unsat"),
        ("+any, +any", "", r"\+ v0 @< v1, \+ v1 @< v0, \+ v0 = v1", "Unsat"),
        ("+any", "", "f(a) @< v0, v0 @< f(c)", "f(b)"),
        ("+any", "", r"f(a) @< v0, v0 @< [a], \+ v0 = [l0|l1], \+ v0 = f(l0)", "fa(foo)"),
        ("+number", "", "v0 =:= 1, v0 @< 1", "1.0"),
        ("+atom, +integer", "", "v0 @< v1", "Unsat"),
        ("+any, +any", "", "d @< v0, v0 @< v1", "e f"),
    ]);
}

#[test]
fn a_long_list_takes_no_stack() {
    let list = Term::list((0..50_000).map(Term::int));
    let guard = Guard::Matches(Pattern { equations: vec![(VarId(0), list.clone())] });
    let path = Path { inputs: inputs("+list(integer)"), ..Path::default() };
    let found = Solver::new([]).walk(&path, &bounds(50_000)).solve(&[(guard, true)]);
    assert!(found == Solution::Sat(vec![list]));
}
