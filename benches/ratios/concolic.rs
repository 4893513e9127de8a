//! What the shadows cost.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use concolog_constraint::{Input, Moment};
use concolog_engine::{Goal, LoadOptions, Machine, RunOptions, Symbolic};
use concolog_term::{Term, Type};

use crate::{Result, row};

const PROGRAM: &str = "
    reversed([], []).
    reversed([H|T], R) :- reversed(T, S), joined(S, [H], R).
    joined([], L, L).
    joined([H|T], L, [H|R]) :- joined(T, L, R).
    sorted([], []).
    sorted([H|T], S) :- split(T, H, A, B), sorted(A, C), sorted(B, D), joined(C, [H|D], S).
    split([], _, [], []).
    split([H|T], P, A, B) :- ( H =< P -> A = [H|C], split(T, P, C, B) ; B = [H|C], split(T, P, A, C) ).
    queens(Rows, Queens) :- placed(Rows, [], Queens).
    placed([], Queens, Queens).
    placed(Rows, Placed, Queens) :- select(Row, Rows, Rest), safe(Placed, Row, 1), placed(Rest, [Row|Placed], Queens).
    safe([], _, _).
    safe([Q|Qs], Row, D) :- Q - Row =\\= D, Row - Q =\\= D, E is D + 1, safe(Qs, Row, E).
    words(Text, Count) :- split_string(Text, \" \", \"\", Parts), maplist(string_upper, Parts, Upper), length(Upper, Count).
";
const ROUNDS: usize = 200;

pub fn overhead() -> Result {
    let path = PathBuf::from("concolic.pl");
    let sources = Arc::new(vec![(path.clone(), PROGRAM.to_owned())]);
    let (mut machine, _) = Machine::load(
        &[path],
        sources,
        &LoadOptions { instrument: true, ..LoadOptions::default() },
    );
    let numbers = |count: i64| Term::list((0..count).map(|n| Term::int(n * 7 % count)));
    for (name, value) in [
        ("reversed", numbers(100)),
        ("sorted", numbers(30)),
        ("queens", numbers(8)),
        ("words", Term::string("the quick brown fox")),
    ] {
        let inputs = vec![Input { ground: true, declared: Type::ANY, preferred: Type::ANY }];
        let symbolic = Symbolic {
            inputs,
            values: vec![value.clone()],
            settled: Moment::default(),
            max_steps: 500,
        };
        let mut microseconds = |first: Term, symbolic: Option<Symbolic>| {
            let (goal, options) = (
                Goal::user(Term::compound(name, [first, Term::var(1)])),
                RunOptions { symbolic, ..RunOptions::default() },
            );
            let times = (0..ROUNDS).map(|_| {
                let start = Instant::now();
                assert_eq!(machine.run(&goal, &options).answers.len(), 1);
                start.elapsed()
            });
            times.min().unwrap_or_default().as_secs_f64() * 1e6
        };
        let (plain, concolic) =
            (microseconds(value, None), microseconds(Term::var(0), Some(symbolic)));
        row(name, concolic / plain, &format!("{concolic:.0} µs and {plain:.0} µs"));
    }
    Ok(())
}
