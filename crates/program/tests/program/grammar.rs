use concolog_oracle::Oracle;
use concolog_program::dcg::{translate_body, translate_rule};
use concolog_syntax::{parse, writeq};
use concolog_term::Term;

/// Rules, each with the clause that SWI-Prolog lists for it.
const RULES: &[(&str, &str)] = &[
    ("a --> []", "a(S0,S) :- S0=S"),
    ("a --> [x,y]", "a([x,y|S],S)"),
    ("a --> \"ab\", b", "a([97,98|S1],S) :- b(S1,S)"),
    ("a --> [x], [y], b", "a([x|S1],S) :- S1=[y|S2], b(S2,S)"),
    ("a --> b, [x]", "a(S0,S) :- b(S0,S1), S1=[x|S]"),
    ("a(X) --> [X], !, {g}", "a(X,[X|S1],S) :- !, S2=S1, g, S=S2"),
    ("a --> [x] ; b", "a(S0,S) :- S0=[x|S] ; b(S0,S)"),
    ("a --> (b -> c | d)", "a(S0,S) :- b(S0,S1) -> c(S1,S) ; d(S0,S)"),
    ("a --> b *-> c ; d", "a(S0,S) :- b(S0,S1) *-> c(S1,S) ; d(S0,S)"),
    (r"a --> \+ b", r"a(S0,S) :- \+ b(S0,_), S=S0"),
    ("a(X) --> X", "a(X,S0,S) :- phrase(X,S0,S)"),
    ("a(G) --> call(G, 1)", "a(G,S0,S) :- call(G,1,S0,S)"),
    ("a(X) --> m:(b, {g}, X)", "a(X,S0,S) :- m:b(S0,S1), m:g, S2=S1, phrase(m:X,S2,S)"),
    ("a(T) --> [x|T]", "a(T,S0,S) :- '$append'([x|T],S,S0)"),
    ("a, [x] --> [y]", "a([y|S],[x|S])"),
    ("a, [x] --> []", "a(S0,[x|S]) :- S0=S"),
    ("a, [x] --> [y], b", "a([y|S1],S) :- b(S1,S2), S=[x|S2]"),
];

#[test]
fn rules() {
    for (rule, expected) in RULES.iter().chain(&[("m:a --> b", "m:a(S0,S) :- b(S0,S)")]) {
        let clause = translate_rule(&parse(rule).unwrap()).unwrap();
        assert!(clause.is_variant(&parse(expected).unwrap()), "{rule} gave {}", writeq(&clause));
    }
}

#[test]
fn swi_prolog_compiles_the_same_clauses() {
    let Some(oracle) = Oracle::find() else { return };
    let rename = |text: &str, index: usize| format!("a{index}{}", &text[1..]);
    let mut program = String::from(
        "main :- forall(head(H), (clause(H, B), (B == true -> C = H ; C = (H :- B)),
             write_canonical(C), nl)).\n:- discontiguous head/1.\n",
    );
    for (index, (rule, _)) in RULES.iter().enumerate() {
        let arguments = if rule.starts_with("a(") { "_,_,_" } else { "_,_" };
        program += &format!("{}.\nhead(a{index}({arguments})).\n", rename(rule, index));
    }
    let output = oracle.main_output(&program);
    assert_eq!(output.lines().count(), RULES.len());
    for (index, (line, (_, expected))) in output.lines().zip(RULES).enumerate() {
        let expected = parse(&rename(expected, index)).unwrap();
        assert!(parse(line).unwrap().is_variant(&expected), "{line}");
    }
}

#[test]
fn errors() {
    for (rule, expected) in [
        ("X --> a", "instantiation_error"),
        ("1 --> a", "type_error(callable,1)"),
        ("a --> b, m:1", "type_error(callable,1)"),
        ("a --> [x|y]", "type_error(list_or_partial_list,[x|y])"),
        ("[a] --> b", "permission_error(define,dcg_nonterminal,[a])"),
        ("! --> b", "permission_error(define,dcg_nonterminal,!)"),
    ] {
        let error = translate_rule(&parse(rule).unwrap()).unwrap_err();
        assert_eq!(writeq(&error.formal()), expected);
    }
}

#[test]
fn a_long_body_takes_its_variables_from_the_counter() {
    let body = parse(&vec!["a"; 100_000].join(",")).unwrap();
    let mut next_var = 2;
    let goal = translate_body(&body, Term::var(0), Term::var(1), &mut next_var).unwrap();
    assert_eq!((next_var, goal.var_limit()), (100_001, 100_001));
}
