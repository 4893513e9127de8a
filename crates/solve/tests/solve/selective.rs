//! Selective unification, on the paper's examples and on those that defeat its algorithm.

use concolog_solve::{Solution, selective_unify};
use concolog_syntax::parse;
use concolog_term::{Term, VarId};

fn solve(atom: &str, positive: &str, negative: &str, ground: &[u32], depth: u32) -> Solution {
    let heads = |text: &str| -> Vec<Term> {
        text.split_whitespace().map(|head| parse(head).unwrap()).collect()
    };
    let ground: Vec<VarId> = ground.iter().copied().map(VarId).collect();
    let atom = parse(atom).unwrap().normalize_vars();
    selective_unify(&atom, &heads(positive), &heads(negative), &ground, depth)
}

#[test]
fn finds_an_instance() {
    let cases: &[(&str, &str, &str, &[u32], &str)] = &[
        ("p(X)", "p(s(Y))", "p(s(0))", &[0], "p(s(foo))"),
        ("p(X,Y)", "p(Z,Z) p(a,b)", "p(c,c)", &[], "p(a,_)"),
        ("p(X,Y)", "p(a,_) p(b,_) p(_,c) p(_,d)", "p(a,b)", &[], "p(V,V)"),
        ("p(X,X)", "p(a,_) p(_,b)", "", &[], "p(V,V)"),
        ("p(X,Y)", "", "p(Z,Z)", &[0, 1], "p(foo,bar)"),
        ("p(X)", "", "p(foo) p(bar)", &[0], "p(baz)"),
        ("p(X)", "p(f(a)) p(f(b))", "p(g(_))", &[], "p(f(_))"),
        // Only a functor that no head has can stand for two different ground terms at once.
        (
            "p(X,Y,Z)",
            "p(A,_,A) p(_,A,A)",
            "p(A,A,_) p(_,_,a)",
            &[0, 1],
            "p(foo(foo),foo(bar),foo(_))",
        ),
    ];
    for (atom, positive, negative, ground, expected) in cases {
        let expected = Solution::Sat(vec![parse(expected).unwrap().normalize_vars()]);
        assert_eq!(solve(atom, positive, negative, ground, 2), expected, "{positive} / {negative}");
    }
}

#[test]
fn says_why_there_is_none() {
    assert_eq!(solve("p(X)", "p(a) p(b)", "p(f(Z))", &[], 2), Solution::Unsat);
    assert_eq!(solve("p(X)", "p(a) p(b)", "", &[0], 2), Solution::Unsat);
    assert_eq!(solve("p(X)", "p(s(s(s(0))))", "p(s(_))", &[], 1), Solution::Unsat);
    assert_eq!(solve("p(X,X)", "p(Y,f(Y))", "", &[0], 2), Solution::Unsat);
    assert_eq!(solve("p(s(X))", "p(s(s(s(0))))", "", &[0], 2), Solution::OutOfBounds);
    assert_eq!(solve("p(X)", "p(s(s(0)))", "p(s(s(1)))", &[], 1), Solution::OutOfBounds);
}
