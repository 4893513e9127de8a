//! Explores small goals by flipping each step with the solver. Each new goal must take the predicted
//! branch, and no built-in may lose precision.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use concolog_constraint::{Input, Moment, Path, Step};
use concolog_engine::{End, Goal, Limits, Machine, Run, RunOptions, Symbolic};
use concolog_solve::{Bounds, Solution, Solver};
use concolog_syntax::parse;
use concolog_term::{Term, Type};

use crate::support::load;

const MAX_RUNS: usize = 150;
const BOUNDS: Bounds = Bounds { depth: 4, text_length: 4, max_alternatives: None };

/// Goals on the inputs `X` and `Y`. The search must find inputs on which each succeeds, and others on
/// which it does not.
const GOALS: &[&str] = &[
    "functor(X, point, 3)",
    "functor(X, N, A), N == point, A > 2",
    "functor(X, Y, 2), Y = pair",
    "functor(T, f, X), T = f(_, _)",
    "functor(X, _, 2, compound)",
    "compound_name_arity(X, g, 2)",
    "compound_name_arguments(X, g, [_, b])",
    "X =.. [op, A, B], A > B",
    "X =.. [_|Arguments], Arguments = [a, b]",
    "T =.. [f|X], T = f(a, b)",
    "arg(2, X, b)",
    "arg(X, f(a, b, c), c)",
    "arg(N, X, key), N == 2",
    "arg(Y, X, key), Y > 1",
    "copy_term(f(X, _), f(g(a), _))",
    "duplicate_term(X, Y), Y = g(_)",
    "f(X, A, A) =@= f(g(a), B, B)",
    "subsumes_term(f(A, A), X)",
    "unify_with_occurs_check(f(A, g(A)), X)",
    "unifiable(X, f(_), [_])",
    "numbervars(f(_, _), X, 9)",
    "var_number(X, 3)",
    "blob(X, reserved_symbol)",
    "length(X, 3)",
    "length(X, Y), Y > 1",
    "length(L, X), L = [_, _, _]",
    "between(10, 20, X)",
    "integer(Y), Y - X < 9, between(X, Y, N), N - X =:= 2, N =:= 50",
    "succ(X, 8)",
    "succ(N, X), N =:= 41",
    "plus(X, N, 10), N =:= 3",
    "divmod(X, 7, 3, 2)",
    "memberchk(X, [red, green]), X \\== red",
    "memberchk(k-V, X), V = 1",
    "msort([X, 5, Y], [Y, 5, X]), X \\== Y",
    "sort([X, Y], [_])",
    "keysort([X-a, Y-b], [_-b|_])",
    "sort(1, @>=, [X, Y], [Y, X]), X \\== Y",
    "setof(A, lists:member(A, [X, Y]), [_])",
    "bagof(V, lists:member(K-V, [X-1, Y-2]), [1, 2]), K = key",
    "findall(A, lists:member(A, X), [a, b])",
    "nb_setval(v, X), nb_getval(v, f(a))",
    "T = s(0), nb_setarg(1, T, X), T = s(7)",
    "phrase(([a], ([b] ; [c])), X)",
    "phrase(([X], [b]), [a, Y])",
    "string(X), open_string(X, S), get_char(S, a), peek_code(S, C), C > 200",
    "string(X), open_string(X, S), read_line_to_string(S, \"a\"), \\+ at_end_of_stream(S)",
    "string(X), '$with_input'(X, (get_char(y), read_line_to_codes(user_input, [0'e])))",
    "string(X), '$with_files'([f-X], (open(f, read, S), read_string(S, _, \"ok\")))",
    "is_list(X), '$with_answers'(X, (read(go(N)), N == 7, read(user_input, stop)))",
];

/// The same for `library(clpfd)`.
const CONSTRAINTS: &[&str] = &[
    "X #> 3*Y + 100",
    "X #= 3*N + 1, N > 40",
    "N #= X // Y, N =:= 7",
    "X*N #= 12, N =:= -4",
    "X in 11..19 \\/ 40, X > 19",
    "integer(X), integer(Y), 50 in X..Y",
    "N in 11..19, N = X",
    "all_different([X, 7, Y])",
    "X mod Y #= 5 #<==> B, B == 1",
    "X #> 70 #\\/ Y #= 9",
    "sum([X, Y, 5], #=, 60)",
    "zcompare(>, X, Y)",
    "element(X, [4, 8, 15], 15)",
    "lex_chain([[3, 4], [X, Y], [3, 5]])",
];

fn inputs() -> Vec<Input> {
    vec![Input { ground: true, declared: Type::ANY, preferred: Type::ANY }; 2]
}

fn run(machine: &mut Machine, values: Vec<Term>) -> Run {
    let symbolic = Symbolic { inputs: inputs(), values, settled: Moment(0), max_steps: 40 };
    let limits = Limits { steps: 5000, ..Limits::default() };
    let options = RunOptions { limits, symbolic: Some(symbolic), ..Default::default() };
    machine.run(&Goal::user(parse("goal(X, Y)").unwrap()), &options)
}

/// Each step that has branches: when it came, and which of them held.
type Outcomes = Vec<(Moment, Vec<usize>)>;

fn outcomes(steps: &[Step]) -> Outcomes {
    let held = |step: &Step| (0..step.branches.len()).filter(|&n| step.branches[n].held).collect();
    steps
        .iter()
        .filter(|step| !step.branches.is_empty())
        .map(|step| (step.moment, held(step)))
        .collect()
}

/// Inputs that leave the path after its first `settled` outcomes, with the outcomes that they should give.
fn flips(solver: &mut Solver, path: &Path, settled: usize) -> Vec<(Vec<Term>, Outcomes)> {
    let mut found = Vec::new();
    let mut walk = solver.walk(path, &BOUNDS);
    let steps = path.steps.iter().enumerate().filter(|(_, step)| !step.branches.is_empty());
    for (position, step) in steps.skip(settled) {
        walk.advance_to(position);
        walk.alternatives(&mut |alternative| {
            let mut predicted = outcomes(&path.steps[..position]);
            predicted.push((step.moment, alternative.held));
            found.push((alternative.inputs, predicted));
            ControlFlow::Continue(())
        });
    }
    found
}

fn explore(header: &str, goal: &str) -> Result<(), String> {
    let (mut machine, _) = load(&format!("{header} goal(X, Y) :- {goal}."), true);
    let mut solver = Solver::new([]);
    let Solution::Sat(first) = solver.initial(&inputs(), &BOUNDS) else { panic!("no first goal") };
    let mut pending = VecDeque::from([(first, Outcomes::new())]);
    let (mut succeeded, mut failed) = (false, false);
    for _ in 0..MAX_RUNS {
        let Some((values, predicted)) = pending.pop_front() else { break };
        let run = run(&mut machine, values.clone());
        let (path, losses) = (&run.recording.path, &run.recording.losses);
        if !outcomes(&path.steps).starts_with(&predicted) {
            return Err(format!("{values:?} left the predicted path"));
        }
        if !losses.is_empty() || run.unstable || matches!(run.end, End::Stopped(_)) {
            return Err(format!("{values:?} lost {losses:?}, and ended in {:?}", run.end));
        }
        succeeded |= !run.answers.is_empty();
        failed |= run.answers.is_empty();
        pending.extend(flips(&mut solver, path, predicted.len()));
    }
    if succeeded && failed {
        Ok(())
    } else {
        Err(format!("succeeded: {succeeded}, failed: {failed}"))
    }
}

fn check(header: &str, goals: &[&str]) {
    let fault = |goal: &&str| Some(format!("{goal}: {}", explore(header, goal).err()?));
    let wrong: Vec<String> = goals.iter().filter_map(fault).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_search_gets_through_each_built_in() {
    check("", GOALS);
}

#[test]
fn the_search_gets_through_each_constraint_on_inputs() {
    check(":- use_module(library(clpfd)).", CONSTRAINTS);
}

#[test]
fn an_equation_that_comes_before_its_values_still_lets_the_search_flip_its_result() {
    let text = ":- use_module(library(clpfd)).
        goal(X, Y) :- Total #= X + max(3*A, 7), A #= Y - B, B = 5, Total =:= 1000.";
    let (mut machine, _) = load(text, true);
    let first = run(&mut machine, vec![Term::int(1), Term::int(2)]);
    assert!(first.answers.is_empty());
    assert_eq!(first.recording.losses[0].predicate, "#=/2");
    let flipped = flips(&mut Solver::new([]), &first.recording.path, 0);
    assert!(flipped.into_iter().any(|(values, _)| !run(&mut machine, values).answers.is_empty()));
}

#[test]
fn the_search_gives_a_dict_the_keys_that_are_asked_for() {
    let text = "goal(X, _) :- is_dict(X), X.size > 70, get_dict(kind, X, box), _{mass:3} :< X.";
    let (mut machine, _) = load(text, true);
    let mut solver = Solver::new([]);
    let mut pending = VecDeque::from([(vec![Term::int(0); 2], 0)]);
    let found = (0..2000).find_map(|_| {
        let (values, settled) = pending.pop_front()?;
        let run = run(&mut machine, values.clone());
        let flipped = flips(&mut solver, &run.recording.path, settled).into_iter();
        pending.extend(flipped.map(|(values, predicted)| (values, predicted.len())));
        (!run.answers.is_empty() && !run.unstable).then_some(values)
    });
    let dict = found.expect("no input was found").swap_remove(0);
    let goal = Goal::user(Term::compound("goal", [dict, Term::Nil]));
    assert_eq!(machine.run(&goal, &RunOptions::default()).answers.len(), 1);
}

#[test]
fn changing_the_input_in_place_ends_the_path() {
    let (mut machine, _) = load("goal(X, Y) :- setarg(1, X, new), X = f(Y).", true);
    let run = run(&mut machine, vec![parse("f(old)").unwrap(), Term::atom("new")]);
    assert_eq!(run.answers[0].term, parse("goal(f(new), new)").unwrap());
    assert!(run.recording.truncated);
    assert_eq!(run.recording.losses[0].predicate, "setarg/3");
}

#[test]
fn what_swi_prolog_would_not_repeat_is_unstable() {
    let (mut machine, _) = load("", false);
    for (goal, unstable) in [
        ("sort([_, _], _)", true),
        ("sort([f(_, a), g(_, a), _], _)", false),
        ("_ is random(10)", true),
        ("get_time(_)", true),
        ("term_hash(a, _)", true),
        ("get_dict(_, t{a:1, b:2}, _)", true),
        ("get_dict(_, t{a:1, b:2}, 2)", false),
        ("t{a:1, b:2} =.. _", true),
        ("t{a:1, b:2} @< t{a:2, b:1}", true),
        ("t{a:1, b:2} @< t{a:1, b:3}", false),
        ("dict_pairs(t{a:1, b:2}, _, _), print(t{a:1, b:2})", false),
        ("write_canonical(t{a:f(X, X), b:f(Y, Y)})", true),
        ("_ = T{}, T = 1", true),
        ("_ =.. ['.', a, b]", true),
    ] {
        let run = machine.run(&Goal::user(parse(goal).unwrap()), &RunOptions::default());
        assert_eq!((run.answers.len(), run.unstable), (1, unstable), "{goal}");
    }
}

#[test]
fn a_loop_ends_a_symbolic_run_early_only_if_its_path_repeats_too() {
    let program = "same(N) :- N >= 0, same(N). grown(N) :- N >= 0, M is N * 2, grown(M).";
    let (mut machine, _) = load(program, true);
    let mut steps_of = |name: &str| {
        let input = Input { ground: true, declared: Type::ANY, preferred: Type::ANY };
        let (inputs, values) = (vec![input], vec![Term::int(0)]);
        let symbolic = Symbolic { inputs, values, settled: Moment::default(), max_steps: 5000 };
        let limits = Limits { steps: 2000, ..Limits::default() };
        let options = RunOptions { symbolic: Some(symbolic), limits, ..RunOptions::default() };
        machine.run(&Goal::user(Term::compound(name, [Term::var(0)])), &options).steps
    };
    assert!(steps_of("same") < 1000);
    assert!(steps_of("grown") >= 2000);
}
