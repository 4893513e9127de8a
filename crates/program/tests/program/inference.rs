use concolog_program::{Analysis, EntrySpec, Signature, type_term};
use concolog_syntax::writeq;

use crate::support::{key, program};

/// The signatures of a program's first predicate.
fn signatures(text: &str) -> Vec<Signature> {
    let program = program(text);
    Analysis::new(&program).signatures(&program.clauses[0].predicate)
}

fn joined<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(" ")
}

/// Each case is a line with the signature of the first predicate, and then a program.
#[test]
fn signatures_suit_their_programs() {
    let cases = include_str!("signatures.txt").split("\n\n").filter(|case| !case.starts_with('#'));
    for (expected, text) in cases.map(|case| case.split_once('\n').unwrap()) {
        let found = signatures(text);
        let show = |signature: &Signature| match signature.preferred.last() {
            Some(parsed) if signature.entry.grammar => {
                format!("{signature} {}", writeq(&type_term(parsed)))
            }
            _ => format!("{signature:#}"),
        };
        assert_eq!(joined(&found, show), expected, "{text}");
        assert!(found.iter().all(|signature| EntrySpec::parse(&signature.to_string()).is_ok()));
    }
}

#[test]
fn a_recursive_type_is_shown_by_its_outline() {
    let shown = signatures(
        "p([], _, 0). p([X|Xs], t(_, T), N) :- q(X), p(Xs, T, N). q(z). q(s(X)) :- q(X).",
    );
    assert!(shown[0].to_string().starts_with("p(+list,"), "{}", shown[0]);
    assert!(!shown[0].to_string().contains("grammar"), "{}", shown[0]);
}

#[test]
fn default_entries_are_the_public_predicates() {
    let cases = [
        (":- module(m, [b/0, g//0]). a :- b. b. g --> [].", "b/0 g/2"),
        ("top :- helper. helper. other :- other.", "top/0 other/0"),
        ("first :- true, true. second :- first.", "second/0"),
        ("fact(1). rule(X) :- fact(X).", "rule/1"),
        ("top :- documented(1).\n%! documented(+N)\ndocumented(_).", "top/0 documented/1"),
        ("top. leaf. even :- odd, leaf. odd :- even.", "top/0 even/0"),
        (
            "top(L) :- maplist(a(1), L), foldl([X,Y,Z]>>b(X,Y,Z), L, 0, _). a(_,_). b(_,_,_).",
            "top/1",
        ),
        (r"top(L) :- findall(X, \+ a(X), L), phrase((g, g), L). a(_). g --> [].", "top/1"),
        (
            "top(L) --> sequence(a, g, L), optional(h, []). a(_) --> []. g --> []. h --> [].",
            "top/3",
        ),
        ("top :- twice(step). twice(G) :- call(G, 1), call(G, 2). step(_).", "top/0"),
        (":- dynamic seen/1. top. seen(1). portray(X) :- show(X). show(_).", "top/0 show/1"),
    ];
    for (text, expected) in cases {
        let entries = Analysis::new(&program(text)).default_entries();
        assert_eq!(joined(entries, |key| key.to_string()), expected, "{text}");
    }
}

#[test]
fn arguments_have_distinct_names() {
    let cases = [
        ("%! p(+Items, -Total)\np(_, 0).", "Items Total"),
        ("p([], Acc, Acc). p([_|T], Seen, _All) :- p(T, Seen, _).", "List Seen All"),
        ("p(a, b, X) :- X is 1. p(c, d, 2).", "X2 X3 X"),
        ("p([], [], []). p([_|A], [_|B], [x|C]) :- p(A, B, C).", "List List2 Result"),
    ];
    for (text, expected) in cases {
        let arguments = signatures(text).remove(0).entry.arguments;
        assert_eq!(joined(arguments, |each| each.name.unwrap().to_string()), expected, "{text}");
    }
}

#[test]
fn fallbacks_are_the_other_modes_that_work() {
    let program = program("likes(ann, tea). likes(bob, jam). double(X, Y) :- Y is 2 * X.");
    let analysis = Analysis::new(&program);
    let modes =
        |name| joined(analysis.fallback_signatures(&key(name, 2)), |each| each.entry.to_string());
    assert_eq!(modes("likes"), "likes(-,-) likes(+,+)");
    assert_eq!(modes("double"), "double(+,+)");
}

#[test]
fn given_modes_get_preferred_types_but_no_declared_ones() {
    let program = program("p(L, S, N) :- sum_list(L, S), N > S.");
    let Ok(EntrySpec::Moded(entry)) = EntrySpec::parse("p(?,-,+float)") else { panic!() };
    let signature = Analysis::new(&program).with_modes(&key("p", 3), entry);
    assert_eq!(writeq(&type_term(&signature.preferred[0])), "list(integer)");
    assert_eq!(signature.entry.to_string(), "p(?,-,+float)");
    assert!(!signature.inferred);
}

#[test]
fn constants_are_data_and_not_goals_or_messages() {
    let text =
        r#"p(f(a), X) :- X > 2 + pi, write(hello), findall(Y, q(Y, "s"), [a, b]). q(1.5, _)."#;
    assert_eq!(
        joined(Analysis::new(&program(text)).constants(), writeq),
        r#"f(a) a 2 "s" [a,b] b 1.5"#
    );
}

#[test]
fn examples_are_split_into_the_programs_calls() {
    let program = program("%?- N = 1, p(N, X), \\+ q(X).\n%?- write(a), nl.\np(_, _). q(_).");
    assert_eq!(
        joined(&Analysis::new(&program).example_goals(), writeq),
        r"p(1,_0) q(_0) _0=1,p(_0,_1),\+q(_1)"
    );
}

#[test]
fn large_and_deep_programs_are_analysed() {
    let repeat = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let cases = [
        (repeat(5000, |n| format!("p(k{n}, {n}). ")), "p(+atom,-)"),
        (
            repeat(5000, |n| format!("p{n}(X, Y) :- p{}(X, Y). ", n + 1))
                + "p5000(X, Y) :- Y is X.",
            "p0(+integer,-)",
        ),
        (repeat(200, |n| format!("p{n}(f(X, Y)) :- p{0}(X), p{0}(Y). ", n + 1)), "p0("),
        (format!("p(X) :- {} X > 0.", "X > 1, ".repeat(20_000)), "p("),
        (format!("p(X, {}X{}).", "s(".repeat(50_000), ")".repeat(50_000)), "p(+,-)"),
    ];
    for (text, expected) in cases {
        let found = signatures(&text)[0].to_string();
        assert!(found.starts_with(expected), "{found}");
    }
}
