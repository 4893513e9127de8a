//! What the analysis offers for an input besides its type. Each case is about its program's first predicate.

use concolog_program::{Analysis, Signature, type_term};
use concolog_syntax::writeq;
use concolog_term::Term;

use crate::support::program;

fn check(cases: &[(&str, &str)], show: fn(&Analysis, &Signature) -> Vec<String>) {
    for (text, expected) in cases {
        let program = program(text);
        let analysis = Analysis::new(&program);
        let signature = analysis.signatures(&program.clauses[0].predicate).remove(0);
        assert_eq!(show(&analysis, &signature).join(" "), *expected, "{text}");
    }
}

#[test]
fn closures_fit_their_calls() {
    let cases = [
        ("p(G, L) :- maplist(G, L).", r"<(2) >(5) =(1) \==(1)"),
        ("p(G, A, N) :- atom(A), call(G, A, M), N is M + 1.", "atom_length"),
        ("p(G, L, S) :- predsort(G, L, S).", "compare"),
        ("p(G, A, B, C) :- call(G, O, A, B), q(O, C). q(<, 1). q(>, 2).", "compare"),
        ("p(G, L, S) :- foldl(G, L, 0, S).", "plus between divmod(7)"),
        ("p(G, L, S) :- foldl(G, L, 0, S). between(_, _, _).", "plus divmod(7)"),
        ("p(G, A, R) :- call(G, A, A, A, A, R), R > A.", "[1]>>divmod"),
        (r#"p(G) --> "(", G, ")"."#, "[97] [98] []"),
        (":- meta_predicate p(0). p(G) :- elsewhere(G).", "true fail"),
        (":- module(m, [p/1, a/0]). p(G) :- call(G). a :- p(a), p(b), p(c). b.", "true fail a m:b"),
    ];
    check(&cases, |_, found| found.preferred[0].closures().iter().map(writeq).collect());
}

#[test]
fn producers_make_the_first_argument() {
    let cases = [
        (
            "top(s([X|_]), X).\n%! put(+X, +S0, -S)\nput(X, s(L), s([X|L])). new(s([])). n(1).",
            "new(-)#0 put(+,+,-)#2",
        ),
        (":- module(m, [top/2]). top(s([X|_]), X). new(s([])).", ""),
        ("%! p(+Table0, -N)\np(T, N) :- arg(1, T, N).\n%! q(-NewTable)\nq(f(1)).", "q(-)#0"),
        ("%! p(+A:thing)\np(_).\n%! q(+N, -B:thing)\nq(_, _).", "q(+,-)#1"),
        (
            "p([], 0). p([_|T], s(N)) :- p(T, N). t(A, [A]) :- atom(A). m :- t(a, L), p(L, _).",
            "t(+,-)#1",
        ),
        (
            "p(A, n(N)) :- atom_length(A, N).\n%! show(+T, -A)\nshow(n(N), A) :- atom_concat(n, N, A).",
            "show(+,-)#1",
        ),
        ("p(N, M) :- M is N + 1. q(1, 2). m :- q(1, N), p(N, _).", ""),
    ];
    check(&cases, |analysis, found| {
        let producers = analysis.producers(found, 0);
        producers.iter().map(|(producer, at)| format!("{}#{at}", producer.entry)).collect()
    });
}

#[test]
fn own_types_give_a_precondition_and_a_grammar() {
    let cases = [
        (
            "%! p(+X:peano)\np(_). peano(z). peano(s(N)) :- peano(N).",
            "peano(v) grammar([t=(oneof([z]);compound(s(t)))])",
        ),
        (
            "%! p(+X:list(odd))\np(_). error:has_type(odd, N) :- N mod 2 =:= 1.",
            "is_list(v),forall(member(_0,v),is_of_type(odd,_0)) list(integer)",
        ),
        (
            "%! p(+X:box(atom))\np(_). error:has_type(box(T), b(X)) :- is_of_type(T, X).",
            "is_of_type(box(atom),v) compound(b(atom))",
        ),
        (
            "%! p(+X:box(string))\np(_). box(_, none). box(T, b(X)) :- call(T, X).",
            "box(string,v) oneof([none]);compound(b(string))",
        ),
        (
            "%! p(+X:(nonneg;colour))\np(_). is_colour(red).",
            "once((integer(v),v>=0;is_colour(v))) nonneg;oneof([red])",
        ),
        (
            "%! p(+X:colour-shade)\np(_). colour(red).",
            "v=_0-_1,colour(_0) pair(oneof([red]),integer) shade",
        ),
        ("%! p(+X:dict)\np(D) :- get_dict(a, D, 1).", "is_dict(v) dict([a:integer])"),
        ("%! p(+X:user)\np(_). user(X) :- retract(seen(X)).", "any user"),
    ];
    check(&cases, |analysis, found| {
        let test = analysis.precondition(found, 0, Term::atom("v"), &mut 0);
        let others = found.entry.arguments[0].not_understood().cloned();
        test.into_iter()
            .chain([type_term(&found.preferred[0])])
            .chain(others)
            .map(|it| writeq(&it))
            .collect()
    });
}

#[test]
fn known_values_come_from_examples_callers_and_facts() {
    let cases = [
        (
            "%?- p(shown).\np(X) :- q(X). q(fact). r :- p(passed). :- p(run).",
            "shown run passed fact",
        ),
        ("p(_). r :- data(X), p(X). data([1]). s(Y) :- p(Y). t :- s(far).", "[1] far"),
        ("p(X) :- q(X). q(_). other :- q(unrelated).", ""),
    ];
    check(&cases, |analysis, found| {
        analysis.known_values(&found.predicate, 0).iter().map(writeq).collect()
    });
}

#[test]
fn an_unrelated_predicate_changes_nothing() {
    let text = "p(G, T, K) :- call(G, 1), q(T, K). q(leaf, a). q(node(L, _), K) :- q(L, K).";
    let unrelated = "u(zebra, 7, f(x)). even(X) :- X mod 2 =:= 0. v(A-B) :- atom(A), u(A, B, _).";
    let view = |text: &str| {
        let program = program(text);
        let analysis = Analysis::new(&program);
        let key = &program.clauses.iter().find(|it| &*it.predicate.name == "p").unwrap().predicate;
        (analysis.signatures(key), analysis.known_values(key, 1), analysis.constants_of(key))
    };
    assert_eq!(view(text), view(&format!("{unrelated} {text}")));
    assert_eq!(view(text), view(&format!("{text} {unrelated}")));
}
