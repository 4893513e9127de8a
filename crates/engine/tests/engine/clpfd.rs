//! Seeded random constraint problems must have the same labelled solutions as in SWI-Prolog, and in
//! the same order unless domains decide which variable comes next.

use concolog_engine::Goal;
use concolog_oracle::Oracle;
use concolog_syntax::parse;
use fastrand::Rng;

use crate::support::{load, run_all, seeds};

const DRIVER: &str = "
:- use_module(library(clpfd)).
main :- forall(problem(Seed, _, _, _), report(Seed)).
report(Seed) :-
    problem(Seed, Vars, Options, Goal),
    catch(findall(Vars, (Goal, labeling(Options, Vars)), Found), error(Formal, _), Found = [Formal]),
    ( member(Option, Options), memberchk(Option, [ff, ffc, min, max]) -> msort(Found, List) ; List = Found ),
    print(List),
    nl.
";

/// In a template, a capital letter stands for one of the choices that it has here.
const GRAMMAR: &[(char, &[&str])] = &[
    ('V', &["w", "x", "y", "z"]),
    ('N', &["0", "1", "2", "3", "4", "7", "(-1)", "(-2)", "(-3)"]),
    ('P', &["0", "1", "2", "3"]),
    ('T', &["V", "V", "V", "N"]),
    ('D', &["-3..4", "0..4", "1..4", "-2..2", "0..1", "-4.. -1\\/1..3", "0\\/2\\/4..6"]),
    ('R', &["#=", "#=", "#\\=", "#<", "#>", "#=<", "#>="]),
    ('O', &["+", "+", "-", "-", "*", "*", "//", "mod", "rem", "/\\", "\\/", "xor"]),
    ('E', &["T", "T", "T", "T", "N*V", "(T O T)", "(T O T)", "(E O E)", "U"]),
    // SWI-Prolog 9.0.4 loses solutions of `div` by a negative number.
    (
        'U',
        &[
            "(E div abs(T))",
            "(P << abs(V))",
            "abs(E)",
            "-(E)",
            "min(E, T)",
            "max(T, E)",
            "T^P",
            "T^abs(V)",
            "(T << P)",
            "(T >> P)",
        ],
    ),
    ('C', &["#<==>", "#==>", "#<==", "#\\/", "#\\/", "#/\\", "#\\"]),
    ('F', &["E R E", "T R T", "T R T", "V in D", "(F) C (F)", "#\\ (F)"]),
    ('G', &["E R E", "E R E", "E R E", "(F) C (F)", "x in 0..1, (F) #<==> x", "V = V", "L", "L"]),
    (
        'L',
        &[
            "all_different([T, T, T])",
            "all_distinct([w, x, T, z])",
            "sum([T, T, T], R, E)",
            "scalar_product([N, N, N], [T, T, T], R, T)",
            "element(V, [T, T, N], T)",
            "tuples_in([[x, y]], [[P, P], [P, P], [P, N], [N, P]])",
            "global_cardinality([x, y, z], [0-_, 1-w, 2-_])",
            "chain([T, T, T], #=<)",
            "lex_chain([[T, T], [T, T]])",
            "zcompare(<, T, T)",
            "abs(T-T) #\\= N",
            "circuit([w, x, y, z])",
            "serialized([x, y, z], [P, P, P])",
            "disjoint2([r(w, P, x, P), r(y, P, z, P)])",
            "[x, y] ins 0..4, cumulative([task(x, 2, _, P, _), task(y, 3, _, P, _)], [limit(3)])",
            "automaton([x, y, z], [source(a), sink(b)], [arc(a, P, a), arc(a, P, b), arc(b, P, b)])",
        ],
    ),
    ('S', &["leftmost", "leftmost", "leftmost", "leftmost", "ff", "ffc", "min", "max"]),
    ('B', &["step", "step", "enum", "bisect"]),
    ('A', &["up", "up", "down"]),
    ('M', &["", "", "", "", "", ", min(V+V)", ", max(V*V), min(V)"]),
    (
        'Q',
        &[
            "w in D, x in D, y in D, z in D, G",
            "w in D, x in D, y in D, z in D, G, G",
            "w in D, x in D, G, y in D, G, z in D, G",
        ],
    ),
];

fn expand(template: &str, random: &mut Rng) -> String {
    let part = |letter: char| match GRAMMAR.iter().find(|(name, _)| *name == letter) {
        Some((_, choices)) => expand(choices[random.usize(..choices.len())], random),
        None => letter.to_string(),
    };
    template.chars().map(part).collect()
}

/// The templates write variables in lower case, as capitals are taken.
fn problem(seed: u64) -> String {
    let text = expand(
        &format!("problem({seed}, [w, x, y, z], [S, B, AM], (Q)).\n"),
        &mut Rng::with_seed(seed),
    );
    let words = text.split_inclusive(|letter: char| !letter.is_alphabetic());
    let is_variable = |word: &str| {
        matches!(word.trim_end_matches(|end: char| !end.is_alphabetic()), "w" | "x" | "y" | "z")
    };
    words
        .map(|word| if is_variable(word) { word.to_uppercase() } else { word.to_owned() })
        .collect()
}

#[test]
fn random_problems_have_the_solutions_that_swi_prolog_finds() {
    let Some(oracle) = Oracle::find() else { return };
    let problems: Vec<String> = seeds().map(problem).collect();
    let text = DRIVER.to_owned() + &problems.concat();
    let (mut machine, theirs) = (load(&text, false).0, oracle.main_output(&text));
    assert_eq!(theirs.lines().count(), problems.len());
    let solvable = theirs.lines().filter(|line| line.starts_with("[[")).count();
    assert!(solvable * 2 > problems.len(), "only {solvable} problems have a solution");
    let mut wrong = Vec::new();
    for ((seed, problem), theirs) in seeds().zip(&problems).zip(theirs.lines()) {
        let run = run_all(&mut machine, &Goal::user(parse(&format!("report({seed})")).unwrap()));
        let ours = run.answers.first().map_or("", |answer| answer.output.trim_end());
        if ours != theirs {
            wrong
                .push(format!("{problem}  ours: {ours:.200} {:?}\n  SWI:  {theirs:.200}", run.end));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
