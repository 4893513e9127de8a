use concolog_program::MutationKind::{self, *};
use concolog_program::{Mutant, mutants};
use concolog_term::Term;

use crate::support::program;

fn all(text: &str) -> Vec<Mutant> {
    mutants(&program(text), &MutationKind::ALL)
}

#[test]
fn each_kind_makes_its_changes() {
    let cases: &[(MutationKind, &str, &[&str])] = &[
        (DropClause, "p(a). :- dynamic q/1. q(b).", &["drop this clause of p/1"]),
        (
            DropGoal,
            "p(N) :- N > 0, true, q(N, _).",
            &["drop the goal `N > 0`", "drop the goal `q(N, _)`"],
        ),
        (
            DropGoal,
            r"p :- ( a -> b ; \+ c ).",
            &["drop the goal `a`", "drop the goal `b`", r"drop the goal `\+c`"],
        ),
        (DropGoal, "g --> [a], { b }, [].", &["drop the goal `[a]`", "drop the goal `b`"]),
        (DropCut, "p(X) :- X > 0, !. p(X) :- X < 0, !.", &["drop the cut"]),
        (DropCut, "p(X) :- q(X), !.", &["drop the cut"]),
        (
            Constant,
            r#"p(1, 0.5, ab, "c", [])."#,
            &[
                "`1` becomes `2`",
                "`1` becomes `0`",
                "`0.5` becomes `0.25`",
                "`ab` becomes `xab`",
                r#"`"c"` becomes `"x"`"#,
            ],
        ),
        (
            Constant,
            "p(L, X) :- must_be(list, L), maplist(q(true), L), maplist(r, L), X is pi.",
            &["`true` becomes `false`"],
        ),
        (Constant, "include(_, _, _). p :- include(a, _, _).", &["`a` becomes `x`"]),
        (
            Operator,
            "p(X, Y-X) :- Y is max(X + 0, X mod 2).",
            &["`max` becomes `min` in `max(X+0, X mod 2)`", "`mod` becomes `//` in `X mod 2`"],
        ),
        (
            Comparison,
            "p(L) :- findall(X, (q(X), X > 0), L).",
            &["`>` becomes `>=` in `X > 0`", "`>` becomes `=<` in `X > 0`"],
        ),
        (Comparison, "p(X, Y) :- ( X = a -> Y = b ; true ).", &[r"`=` becomes `\=` in `X = a`"]),
        (Comparison, "p(L) :- maplist([X]>>(X == a), L).", &[r"`==` becomes `\==` in `X == a`"]),
        (Comparison, "p(X), X =:= 0 => true.", &[r"`=:=` becomes `=\=` in `X =:= 0`"]),
        (
            SwapArguments,
            "p(X, X, Y) :- dif(X, Y), q(_, _).",
            &["swap arguments 2 and 3 of `p(X, X, Y)`"],
        ),
        (SwapArguments, "g(X) --> h(X), [X].", &[]),
    ];
    for (kind, text, expected) in cases {
        let found = mutants(&program(text), &[*kind]);
        let found: Vec<&str> = found.iter().map(|mutant| mutant.description.as_str()).collect();
        assert_eq!(found, *expected, "{text}");
    }
}

#[test]
fn a_mutant_has_its_place_and_its_new_rule() {
    let cases = [
        (Operator, "p(X, Y) :- Y is X * X.", "X * X", "p(X, Y) :- Y is X + X."),
        (Constant, "p(X) :- q(X), r(7, 7).", "7", "p(X) :- q(X), r(8, 7)."),
        (Constant, r#"g --> "ab", h."#, r#""ab""#, r#"g --> "xab", h."#),
        (DropGoal, "g(X) --> h(X), i.", "h(X)", "g(X) --> [], i."),
        (SwapArguments, "p(X, Y) => q(X), r(Y).", "p(X, Y)", "p(Y, X) => q(X), r(Y)."),
    ];
    for (kind, text, changed, expected) in cases {
        let mutant = mutants(&program(text), &[kind]).remove(0);
        assert_eq!(&text[mutant.span.range()], changed);
        let (found, expected) =
            (mutant.replacement.unwrap(), program(expected).clauses.remove(0).rule);
        assert_eq!(found.guard, expected.guard);
        assert!(
            Term::cons(found.head, found.body)
                .is_variant(&Term::cons(expected.head, expected.body)),
            "{text}"
        );
    }
}

#[test]
fn long_lists_and_large_tables_are_sampled() {
    let numbers: Vec<String> = (0..5000).map(|number| number.to_string()).collect();
    let found = all(&format!("p(X) :- member(X, [{}]), X > 1.", numbers.join(",")));
    assert_eq!(found.len(), 40);
    assert_eq!(found.iter().filter(|mutant| mutant.kind == Comparison).count(), 2);

    let found = all(&numbers.iter().map(|number| format!("p({number}). ")).collect::<String>());
    assert_eq!(found.len(), 32 * 3);
    assert!(found.is_sorted_by_key(|mutant| mutant.clause));
    assert!(found.last().unwrap().clause.0 > 4800);
}

#[test]
fn kinds_are_found_by_name() {
    for kind in MutationKind::ALL {
        assert_eq!(MutationKind::from_name(kind.name()), Some(kind));
    }
}
