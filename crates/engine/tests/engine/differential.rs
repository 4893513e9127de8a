//! Runs random programs with control constructs, arithmetic, exceptions and side effects in the engine
//! and in SWI-Prolog, and compares all their answers and errors.
//!
//! `CONCOLOG_SEEDS=1000..3000` tries other programs.

use std::sync::Arc;

use concolog_engine::{End, Goal, Limits, RunOptions};
use concolog_oracle::{Newest, Oracle, dialect};
use concolog_program::Dialect;
use concolog_syntax::{parse, writeq};
use concolog_term::Term;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{load_as, seeds};

const PREDICATES: usize = 4;
const QUERIES: [&str; 4] = ["(_, _)", "(1, _)", "(_, a)", "(X, X)"];

/// Gives the answers of a goal, what it raised, and the state that it left.
const DRIVER: &str = "
:- dynamic(fact/1).
outcome(Goal, Outcome) :-
    forall(retract((fact(_) :- _)), true), assertz(fact(1)), assertz(fact(2)), nb_setval(v, 0),
    b_setval(w, 0),
    findall(Result, result(Goal, Result), Results),
    findall(X, clause(fact(X), _), Facts),
    nb_getval(v, Value),
    Found = outcome(Results, Facts, Value),
    ( cyclic_term(Found) -> Outcome = cyclic ; Outcome = Found ).
result(Goal, Result) :-
    catch((Goal, Result = Goal), Ball, raised(Ball, Result)).
raised(error(Formal, _), error(Formal)) :- !.
raised(Ball, ball(Ball)).
";

/// In a template, `G` stands for a goal, `P` for one of the program's predicates, `T` for a term, `V` for
/// a variable, `E` for an expression and `N` for a small integer.
const CONSTRUCTS: &[&str] = &[
    "(G, G)",
    "(G, G)",
    "(G, G, G)",
    "(G ; G)",
    "(G ; G)",
    "(G ; G ; G)",
    "(G -> G ; G)",
    "(G -> G ; G)",
    "(G -> G)",
    "(G *-> G ; G)",
    "(G *-> G)",
    "(\\+ G)",
    "call(G)",
    "call(',', G, G)",
    "once(G)",
    "ignore(G)",
    "forall(G, G)",
    "findall(T, G, V)",
    "bagof(T, P(T, T), V)",
    "setof(V, V^(P(V, T)), V)",
    "catch(G, ball(T), G)",
    "catch(G, error(V, _), G)",
    "catch(G, _, G)",
    "setup_call_cleanup(true, once(G), assertz(fact(cleaned)))",
    "setup_call_cleanup(true, (V = N ; V = N), assertz(fact(cleaned)))",
];

const SIMPLE_GOALS: &[&str] = &[
    "P(T, T)",
    "P(V, V)",
    "P(V, V)",
    "call(P(T), V)",
    "call(P, V, T)",
    "!",
    "!",
    "true",
    "fail",
    "V = T",
    "V = N",
    "V = N",
    "T \\= T",
    "V == T",
    "V \\== T",
    "V @< T",
    "var(V)",
    "integer(V)",
    "between(1, 3, V)",
    "between(0, 1, V)",
    "V is E",
    "E < E",
    "E =:= E",
    "throw(ball(T))",
    "fact(V)",
    "assertz(fact(T))",
    "asserta(fact(N))",
    "assertz((fact(N) :- !))",
    "retract(fact(V))",
    "nb_setval(v, T)",
    "b_setval(w, T)",
    "b_getval(w, V)",
    "nb_getval(v, V)",
    "copy_term(T, V)",
];

const TERMS: &[&str] = &["V", "V", "V", "V", "N", "N", "a", "_", "f(T)", "[T|V]", "1.5"];
const EXPRESSIONS: &[&str] =
    &["V", "V", "N", "N", "N", "N", "(E + E)", "(E - N)", "(E * E)", "(N // E)", "(E mod N)"];

struct Generator {
    random: TestRng,
    seed: u64,
    /// A predicate calls only those after it, so that every goal ends.
    caller: usize,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn pick(&mut self, templates: &[&str], depth: u32) -> String {
        let template = templates[self.below(templates.len())];
        self.fill(template, depth.saturating_sub(1))
    }

    fn fill(&mut self, template: &str, depth: u32) -> String {
        let part = |letter| match letter {
            'G' if depth > 0 && self.below(3) > 0 => self.pick(CONSTRUCTS, depth),
            'G' => self.pick(SIMPLE_GOALS, 0),
            'T' => self.pick(TERMS, 0),
            'E' => self.pick(EXPRESSIONS, 0),
            'V' => ["A", "B", "C", "D"][self.below(4)].to_owned(),
            'N' => self.below(4).to_string(),
            'P' if self.caller + 1 == PREDICATES => "=".to_owned(),
            'P' => {
                let callee = self.caller + 1 + self.below(PREDICATES - self.caller - 1);
                format!("p{}_{callee}", self.seed)
            }
            other => other.to_string(),
        };
        template.chars().map(part).collect()
    }
}

fn program(seed: u64) -> String {
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let mut generator = Generator { random, seed, caller: 0 };
    let mut text = String::new();
    for caller in 0..PREDICATES {
        generator.caller = caller;
        for _ in 0..=generator.below(3) {
            let clauses = ["(T, T).", "(A, B) :- G.", "(A, B) :- G, G.", "(T, T) :- G, G."];
            text += &format!("p{seed}_{caller}{}\n", generator.pick(&clauses, 4));
        }
    }
    text
}

/// The outcome of each query, unless it is long or depends on the order of variables.
fn our_outcomes(
    dialect: &Arc<Dialect>,
    text: &str,
    queries: &[(u64, String)],
    instrument: bool,
) -> Vec<Option<Term>> {
    let (mut machine, _) = load_as(dialect.clone(), text, instrument);
    let limits = Limits { steps: 20_000, ..Limits::default() };
    let options = RunOptions { limits, observe: instrument, ..RunOptions::default() };
    let outcome = |(_, query): &(u64, String)| {
        let goal = Goal::user(parse(&format!("outcome({query}, _)")).unwrap());
        let run = machine.run(&goal, &options);
        let comparable = !run.unstable && !matches!(run.end, End::Stopped(_));
        comparable.then(|| run.answers[0].term.args()[1].clone())
    };
    queries.iter().map(outcome).collect()
}

#[test]
fn random_programs_run_as_in_swi_prolog() {
    let Some(oracle) = Oracle::find() else { return };
    compare(&dialect(), |program| oracle.main_output(program));
}

#[test]
fn random_programs_run_as_in_the_newest_swi_prolog() {
    let Some(newest) = Newest::find() else { return };
    compare(&Arc::default(), |program| newest.main_output(program));
}

fn compare(dialect: &Arc<Dialect>, main_output: impl FnOnce(&str) -> String) {
    let text = DRIVER.to_owned() + &seeds().map(program).collect::<String>();
    let queries: Vec<(u64, String)> = seeds()
        .flat_map(|seed| (0..PREDICATES).map(move |predicate| (seed, predicate)))
        .flat_map(|(seed, predicate)| {
            QUERIES.map(|args| (seed, format!("p{seed}_{predicate}{args}")))
        })
        .collect();
    let [plain, instrumented] =
        [false, true].map(|mode| our_outcomes(dialect, &text, &queries, mode));
    let compared: Vec<usize> = (0..queries.len()).filter(|&n| plain[n].is_some()).collect();
    assert!(compared.len() * 10 > queries.len() * 8, "too few queries can be compared");

    let facts: String = compared.iter().map(|&n| format!("query({}).\n", queries[n].1)).collect();
    let output = main_output(&format!(
        ":- style_check(-singleton), style_check(-no_effect).\n{text}{facts}
        main :- forall((query(Goal), outcome(Goal, Outcome)), (write_canonical(Outcome), nl))."
    ));
    assert_eq!(output.lines().count(), compared.len());
    let mut wrong = Vec::new();
    for (&n, line) in compared.iter().zip(output.lines()) {
        let (expected, (seed, query)) = (parse(line).unwrap(), &queries[n]);
        let mut ours = [&plain[n], &instrumented[n]].into_iter().flatten();
        if let Some(found) = ours.find(|found| !found.is_variant(&expected)) {
            wrong.push(format!(
                "{}{query}\n  SWI: {line}\n  ours: {}",
                program(*seed),
                writeq(found)
            ));
        }
    }
    let shortest = wrong.iter().min_by_key(|report| report.len());
    assert!(shortest.is_none(), "{} differ, such as:\n{}", wrong.len(), shortest.unwrap());
}
