//! Searches for the inputs of goals on text, and checks what a run reports about its streams.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use concolog_constraint::{Input, Moment, Site, Step};
use concolog_engine::{End, Goal, Limits, Machine, Run, RunOptions, Stop, Symbolic};
use concolog_solve::{Bounds, Solver};
use concolog_syntax::{parse, writeq};
use concolog_term::{Term, Type};

use crate::support::{limits, load, run_all};

const BOUNDS: Bounds = Bounds { depth: 4, text_length: 5, max_alternatives: None };

/// Each goal succeeds only for the value of its first variable that is given with it.
const NEEDLES: &[(&str, &str)] = &[
    ("atom(X), atom_codes(X, `ok`)", "ok"),
    ("atom(X), atom_codes(X, \"ok\")", "ok"),
    ("atom(X), atom_chars(X, [A, B]), A == o, char_code(B, 107)", "ok"),
    ("string(X), string_codes(X, [A|T]), A =:= 111, T = [107]", "\"ok\""),
    ("string(X), string_chars(X, L), reverse(L, [k, o])", "\"ok\""),
    ("is_list(X), atom_chars(A, X), A == ok, X = [o|_]", "[o,k]"),
    ("integer(X), char_code(C, X), C == k", "107"),
    ("atom(X), atom_string(X, S), S == \"hello\"", "hello"),
    ("atom(X), text_to_string(X, \"ok\")", "ok"),
    ("atom(X), atom_length(X, 2), atom_concat(k, k, X)", "kk"),
    ("string(X), string_lower(X, \"yes\"), string_upper(X, X)", "\"YES\""),
    ("atom(X), upcase_atom(X, U), U == 'OK', downcase_atom(X, X)", "ok"),
    ("atom(X), atom_concat(X, '.pl', F), F == 'ab.pl'", "ab"),
    ("atom(X), atom_concat(un, R, X), R == do", "undo"),
    ("atom(X), atom_concat(S, ed, X), S == r", "red"),
    ("string(X), string_concat(A, B, X), A == \"o\", B == \"k\"", "\"ok\""),
    ("atom(X), atomic_list_concat([a, X], -, 'a-bc')", "bc"),
    ("atom(X), atomic_list_concat([a, b], -, X)", "'a-b'"),
    ("atom(X), atomic_list_concat(L, -, X), L == [a, b]", "'a-b'"),
    ("string(X), split_string(X, \",\", \"\", [\"a\", \"b\"])", "\"a,b\""),
    ("string(X), string_length(X, 2), split_string(X, \"\", \"_\", [\"\"])", "\"__\""),
    (
        "atom(X), atom_length(X, 3), normalize_space(atom('a b'), X), sub_atom(X, 1, 1, _, ' ')",
        "'a b'",
    ),
    ("atom(X), sub_atom(X, 1, _, 0, bc), sub_atom(X, 0, 1, _, a)", "abc"),
    ("atom(X), sub_atom(X, B, _, A, ok), B + A =:= 0", "ok"),
    ("sub_atom(abcdefgh, X, 2, _, S), S == fg", "5"),
    ("string_code(X, \"abcdefgh\", 0'g)", "7"),
    ("atom(X), sub_atom_icasechk(X, 0, q), upcase_atom(X, X), atom_length(X, 1)", "'Q'"),
    ("atom(X), char_type(X, digit(W)), W * W =:= 49", "'7'"),
    ("integer(X), code_type(X, upper(L)), L =:= 0'q", "81"),
    ("integer(X), code_type(X, alpha), X > 0'y, X < 128", "122"),
    ("integer(X), code_type(X, xdigit(11)), code_type(X, lower)", "98"),
    ("atom(X), char_type(X, paren(']'))", "'['"),
    ("integer(X), number_codes(X, `-42`)", "-42"),
    ("integer(X), number_codes(X, [A, B]), A =:= 0'9, B =:= A - 2", "97"),
    ("integer(X), atom_length(X, 2), X > 98", "99"),
    (
        "atom(X), atom_length(X, 2), atom_chars(X, [_, C]), char_type(C, digit), atom_number(X, 42)",
        "'42'",
    ),
    ("atom(X), format(atom(A), \"<~w>\", [X]), A == '<ok>'", "ok"),
    ("integer(X), format(string(S), \"n~d\", [X]), S == \"n12\"", "12"),
    ("atom(X), with_output_to(string(S), (write(X), nl)), S == \"ok\\n\"", "ok"),
    ("write(f(X)), format(\"~w~t~9|~q\", [X, X]), X == ok", "ok"),
    ("assertz(kept(X)), retract(kept(Y)), atom_concat(o, k, Y)", "ok"),
    ("assertz(kept(ok)), clause(kept(X), true)", "ok"),
    ("assertz(kept(ok)), retractall(kept(X)), \\+ kept(_)", "ok"),
    ("atom(X), open_string(X, S), get_char(S, o), read_string(S, _, \"k\")", "ok"),
];

/// The first variable of each goal may be of any kind.
const OPEN_GOALS: &[&str] = &[
    "atom_length(X, _)",
    "atom_codes(X, [_|_])",
    "X = L, atom_chars(A, L), A \\== ab",
    "atom_chars(ab, X)",
    "X = L, number_codes(N, L), N > 5",
    "X = L, name(N, L), atom(N)",
    "string_chars(X, L), msort(L, [a, b])",
    "char_code(X, C), C > 100",
    "char_code(a, X)",
    "atom_string(X, \"12\")",
    "atom_string(ab, X)",
    "atom_number(X, N), N < -5",
    "number_string(X, S), sub_string(S, _, 1, 0, \"7\")",
    "upcase_atom(X, X)",
    "atom_concat(X, X, abab)",
    "atom_concat(X, _, abc)",
    "atomic_list_concat(X, '-', 'a-1')",
    "X = Separator, atomic_list_concat([_, _], Separator, abc)",
    "split_string(X, \", \", \" \", [_, _])",
    "split_string(\"a b\", X, X, [_, _])",
    "sub_atom(X, _, _, _, S), S == b",
    "sub_atom(X, 1, _, 1, _)",
    "X = Part, sub_atom(abc, _, _, _, Part)",
    "get_string_code(X, abc, _)",
    "char_type(X, alnum), char_type(X, upper(_))",
    "code_type(X, punct), code_type(X, to_lower(_))",
    "X = Upper, char_type(_, lower(Upper))",
    "X = Text, normalize_space(codes([_, _, _]), Text)",
    "format(atom(ab), \"~a~s\", [X, X])",
    "X = N, format(chars([_, _]), \"~c~d\", [N, N])",
    "open_string(X, S), read_line_to_codes(S, [_])",
];

/// The place of a step, and which of its branches held.
type Outcome = (Site, Vec<usize>);

fn outcome(step: &Step) -> Outcome {
    (step.site, (0..step.branches.len()).filter(|&index| step.branches[index].held).collect())
}

fn run_on(machine: &mut Machine, goal: &Goal, input: Term) -> Run {
    let inputs = vec![Input { ground: true, declared: Type::ANY, preferred: Type::ANY }];
    let symbolic = Symbolic { inputs, values: vec![input], settled: Moment(0), max_steps: 200 };
    machine.run(
        goal,
        &RunOptions { limits: limits(), symbolic: Some(symbolic), ..RunOptions::default() },
    )
}

/// Flips steps, breadth first, until `visit` has a result. Each run that loses no precision must go as
/// the solver predicted.
fn search<Found>(
    machine: &mut Machine,
    goal: &Goal,
    max_runs: usize,
    mut visit: impl FnMut(&Term, &Run) -> Option<Found>,
) -> Option<Found> {
    let mut solver = Solver::new([]);
    let mut queue = VecDeque::from([(Term::Nil, Vec::<Outcome>::new())]);
    for _ in 0..max_runs {
        let (input, predicted) = queue.pop_front()?;
        let run = run_on(machine, goal, input.clone());
        if let Some(found) = visit(&input, &run) {
            return Some(found);
        }
        if !run.recording.losses.is_empty() {
            continue;
        }
        let path = &run.recording.path;
        let outcomes: Vec<Outcome> = path.steps.iter().map(outcome).collect();
        assert!(
            outcomes.starts_with(&predicted),
            "{} left its path in {}",
            writeq(&input),
            writeq(&goal.term)
        );
        let mut walk = solver.walk(path, &BOUNDS);
        for step in predicted.len()..outcomes.len() {
            walk.advance_to(step);
            walk.alternatives(&mut |mut alternative| {
                let flipped = [(outcomes[step].0, alternative.held)];
                queue.push_back((
                    alternative.inputs.remove(0),
                    [&outcomes[..step], &flipped].concat(),
                ));
                ControlFlow::Continue(())
            });
        }
    }
    None
}

fn goal(text: &str) -> Goal {
    Goal::user(parse(text).unwrap())
}

#[test]
fn the_search_finds_each_needle() {
    let (mut machine, _) = load("", true);
    for &(text, needle) in NEEDLES {
        let found = search(&mut machine, &goal(text), 400, |input, run| {
            assert_eq!(run.recording.losses, [], "{text}");
            run.answers.first().map(|_| writeq(input))
        });
        assert_eq!(found.as_deref(), Some(needle), "{text}");
    }
}

#[test]
fn inputs_of_every_kind_take_the_predicted_path() {
    let (mut machine, _) = load("", true);
    for text in OPEN_GOALS {
        let mut precise = 0;
        search(&mut machine, &goal(text), 40, |_, run| {
            precise += usize::from(run.recording.losses.is_empty());
            None::<()>
        });
        assert!(precise >= 4, "{text} had only {precise} precise runs");
    }
}

#[test]
fn what_is_not_followed_loses_precision() {
    let (mut machine, _) = load("", true);
    for (text, input) in [
        ("atom_length(X, _)", "1.5"),
        ("atom_number(X, _)", "'1.5'"),
        ("X = Text, term_to_atom(_, Text)", "'f(a)'"),
        ("X = Term, format(atom(_), \"~w\", [Term])", "f(a)"),
        ("X = Word, format(atom(_), \"~w~9|\", [Word])", "a"),
        ("format(X, [])", "a"),
    ] {
        let run = run_on(&mut machine, &goal(text), parse(input).unwrap());
        assert!(!run.recording.losses.is_empty(), "{text}");
    }
}

#[test]
fn a_run_reports_what_a_test_could_not_repeat() {
    let (mut machine, _) = load("", false);
    for (text, unstable, complained) in [
        ("write(a), print_message(silent, a), line_position(current_output, 1)", false, false),
        ("write_canonical(f(X, X)), \\+ \\+ open_string(a, _)", false, false),
        ("write(f(_))", true, false),
        ("open_string(a, _)", true, false),
        ("\\+ \\+ (current_output(S), write(S))", true, false),
        ("print_message(warning, a)", false, true),
        ("format(user_error, \"~w\", [_])", false, true),
    ] {
        let run = run_all(&mut machine, &goal(text));
        assert_eq!(
            (run.answers.len(), run.unstable, run.complained),
            (1, unstable, complained),
            "{text}"
        );
    }
}

#[test]
fn limits_and_the_terminal_stop_a_run() {
    let (mut machine, _) = load("", false);
    let limits = Limits { output_bytes: 1000, memory_bytes: 1 << 24, ..limits() };
    for (text, stop) in [
        ("read(_)", Stop::Blocked("read/1".into())),
        ("repeat, write(a), fail", Stop::Output),
        ("tab(1000000000000)", Stop::Output),
        ("X = f(X, X), write_term(X, [max_depth(100)])", Stop::Memory),
        ("format(atom(_), \"~2000000000|\", [])", Stop::Memory),
    ] {
        let run = machine
            .run(&goal(text), &RunOptions { limits: limits.clone(), ..RunOptions::default() });
        assert_eq!(run.end, End::Stopped(stop), "{text}");
    }
}
