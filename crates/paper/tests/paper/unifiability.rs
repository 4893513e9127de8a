//! Section 4.2 and Appendix C.

use concolog_oracle::RandomProgram;
use concolog_paper::{Problem, Search, maximal_unifiers, pos_neg, render_unifier};
use concolog_syntax::Operators;
use concolog_term::{Bindings, Term, subsumes};

use crate::{load, read, term};

const WORK: usize = 10_000_000;
const DEPTH: u32 = 3;

fn terms(texts: &[&str]) -> Vec<Term> {
    texts.iter().map(|text| term(text)).collect()
}

fn maximal(atom: &str, heads: &[&str]) -> Vec<String> {
    let atom = read(atom);
    let found = maximal_unifiers(&atom.term, &terms(heads), WORK);
    assert!(found.complete);
    let text = |unifier| render_unifier(unifier, &atom.names, &Operators::default());
    let mut results: Vec<String> = found.unifiers.iter().map(text).collect();
    results.sort();
    results
}

fn problem(atom: &str, positive: &[&str], negative: &[&str], ground: &[&str]) -> Problem {
    let atom = read(atom);
    let named = atom.names.iter().filter(|(name, _)| ground.contains(&name.as_str()));
    let ground = named.map(|(_, var)| *var).collect();
    Problem { atom: atom.term, positive: terms(positive), negative: terms(negative), ground }
}

fn unifies(atom: &Term, head: &Term) -> bool {
    Bindings::default().unify_with_occurs_check(atom, &head.shift_vars(atom.var_limit()))
}

fn separates(problem: &Problem, instance: &Term) -> bool {
    subsumes(&problem.atom, instance)
        && problem.positive.iter().all(|head| unifies(instance, head))
        && !problem.negative.iter().any(|head| unifies(instance, head))
}

/// The instance of the atom that PosNeg finds, once it is checked to be a solution.
fn solve(problem: &Problem) -> Option<Term> {
    let Search::Found(found) = pos_neg(problem, DEPTH, WORK) else { return None };
    let instance = found.substitution.apply(&problem.atom);
    let is_ground = |var| found.substitution.apply(&Term::Var(var)).is_ground();
    assert!(separates(problem, &instance), "{problem:?}: {instance:?}");
    assert!(problem.ground.iter().copied().all(is_ground), "{problem:?}: {instance:?}");
    assert!(instance.depth() <= DEPTH + 1);
    Some(instance)
}

#[test]
fn maximal_unifying_substitutions() {
    let cases: [(&str, &[&str], &[&str]); 11] = [
        // Examples 3, 4 and 5.
        ("p(X,Y)", &["p(a,b)", "p(Z,Z)"], &["{X/U, Y/b}", "{X/a, Y/U}"]),
        ("p(X)", &["p(s(Y))"], &["{X/s(_1)}"]),
        ("p(X)", &["p(a)", "p(b)"], &["{X/U}"]),
        // Appendix C. The first result of its first example is not maximal.
        (
            "p(X,Y)",
            &["p(s(a),s(c))", "p(s(b),s(c))", "p(Z,Z)"],
            &["{X/s(U), Y/s(U_1)}", "{X/s(U), Y/s(c)}"],
        ),
        ("p(X,Y)", &["p(a,a)", "p(b,b)"], &["{X/U, Y/U_1}", "{X/U, Y/U}"]),
        ("p(X,Y)", &["p(a,b)", "p(b,a)"], &["{X/U, Y/U_1}"]),
        // The result is an instance of the atom.
        ("p(X,X)", &["p(a,Z)", "p(W,b)"], &["{X/U}"]),
        ("p(a,X)", &["p(Z,Z)", "p(_,b)"], &["{X/U}"]),
        ("p(X,Y)", &["p(Z,Z)"], &["{Y/X}"]),
        ("p(X,Y)", &[], &["{}"]),
        ("p(a,X)", &["p(b,_)"], &[]),
    ];
    for (atom, heads, expected) in cases {
        assert_eq!(maximal(atom, heads), expected, "{atom} {heads:?}");
    }
}

#[test]
fn the_disagreement_pairs_of_the_paper() {
    // `X, g(a)` is simple and is bound. `b, h(Y)` is not, and becomes a U.
    assert_eq!(maximal("p(T)", &["p(f(X,g(b)))", "p(f(g(a),g(h(Y))))"]), ["{T/f(g(a), g(U))}"]);
}

#[test]
fn a_problem_can_have_two_most_general_solutions() {
    let problem = problem("p(X,Y)", &["p(Z,Z)", "p(a,b)"], &["p(c,c)"], &[]);
    let solutions = terms(&["p(a,U)", "p(U,b)"]);
    assert!(solutions.iter().all(|solution| separates(&problem, solution)));
    assert!(solutions.contains(&solve(&problem).unwrap().normalize_vars()));
}

#[test]
fn example_4_has_many_solutions() {
    let problem = problem("p(X)", &["p(s(Y))"], &["p(s(0))"], &["X"]);
    assert!(separates(&problem, &term("p(s(s(0)))")));
    assert_eq!(solve(&problem), Some(term("p(s(c1))")));
    assert_eq!(pos_neg(&problem, 0, WORK), Search::NoneFound);
}

#[test]
fn example_5_fails() {
    let problem = problem("p(X)", &["p(a)", "p(b)"], &["p(f(Z))"], &[]);
    assert_eq!(pos_neg(&problem, DEPTH, WORK), Search::NoneFound);
}

#[test]
fn pos_neg_backtracks_over_theta() {
    for (ground, expected) in [("X", "p(a,_)"), ("Y", "p(_,b)")] {
        let problem = problem("p(X,Y)", &["p(Z,Z)", "p(a,b)"], &[], &[ground]);
        assert!(solve(&problem).unwrap().is_variant(&term(expected)));
    }
}

#[test]
fn eta_binds_only_what_it_must_and_to_new_constants() {
    let problem = problem("p(X,Y,Z)", &[], &["p(c1,_,_)", "p(_,V,V)"], &[]);
    assert_eq!(solve(&problem), Some(term("p(c2,c3,c4)")));
    let problem = Problem { negative: terms(&["p(_,a,_)"]), ..problem };
    assert!(solve(&problem).unwrap().is_variant(&term("p(_,c1,_)")));
}

#[test]
fn pos_neg_misses_a_solution_that_binds_u_variables() {
    let problem = problem("p(X,Y)", &["p(a,_)", "p(b,_)", "p(_,c)", "p(_,d)"], &["p(a,b)"], &[]);
    assert!(separates(&problem, &term("p(V,V)")));
    assert_eq!(pos_neg(&problem, DEPTH, WORK), Search::NoneFound);
}

#[test]
fn the_work_is_limited() {
    let heads: Vec<Term> = (0..30).map(|n| term(&format!("p(k({n},_,_),_,_,_)"))).collect();
    let heads = [heads, terms(&["p(_,a,a,a)", "p(k(0,a,a),b,b,b)", "p(k(0,b,b),c,c,c)"])].concat();
    let atom = term("p(_,_,_,_)");
    assert!(!maximal_unifiers(&atom, &heads, 100_000).complete);
    let problem = Problem { negative: vec![atom.clone()], atom, positive: heads, ground: vec![] };
    assert_eq!(pos_neg(&problem, DEPTH, 100_000), Search::OutOfWork);
}

#[test]
fn the_soundness_theorems_hold_on_random_problems() {
    let mut solved = 0;
    for seed in 0..300 {
        let random = RandomProgram::new(seed);
        let program = load(&random.text).0;
        for atom in random.goals.iter().map(|goal| term(goal)) {
            let heads = program.clauses().iter().map(|clause| clause.head.clone());
            let heads: Vec<Term> = heads.filter(|head| unifies(&atom, head)).collect();
            let unifiers = maximal_unifiers(&atom, &heads, WORK).unifiers;
            assert!(!unifiers.is_empty(), "{atom:?} {heads:?}");
            for unifier in unifiers {
                let frozen = unifier.substitution.apply(&atom).map_vars(|var| {
                    let is_u = unifier.u_variables.contains(&var);
                    if is_u { Term::Var(var) } else { Term::int(var.0.into()) }
                });
                assert!(heads.iter().all(|head| unifies(&frozen, head)), "{atom:?} {heads:?}");
            }
            let (positive, negative) = heads.split_at(heads.len() / 2);
            let ground = atom.vars().into_iter().take(seed as usize % 3).collect();
            let problem =
                Problem { atom, positive: positive.into(), negative: negative.into(), ground };
            solved += usize::from(!heads.is_empty() && solve(&problem).is_some());
        }
    }
    assert!(solved > 100, "{solved}");
}
