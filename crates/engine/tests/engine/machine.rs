//! What a run says of itself where a program uses limits, engines and modules of its own.

use std::path::PathBuf;
use std::sync::Arc;

use concolog_constraint::{Input, Moment};
use concolog_engine::{End, Goal, Limits, LoadOptions, Machine, Run, RunOptions, Stop, Symbolic};
use concolog_oracle::dialect;
use concolog_program::{Dialect, Version};
use concolog_syntax::{parse, writeq};
use concolog_term::Type;

use crate::support::{WithLibraries, load, load_as, run_all};

fn goal(text: &str) -> Goal {
    Goal::user(parse(text).unwrap())
}

fn answers(run: &Run) -> Vec<String> {
    run.answers.iter().map(|answer| writeq(&answer.term)).collect()
}

#[test]
fn a_limit_under_a_catch_is_told_apart() {
    let (mut machine, _) = load("deep(N) :- M is N + 1, deep(M), deep(M).", true);
    let limits = Limits { steps: 10_000, ..Limits::default() };
    let options = RunOptions { limits, observe: true, ..RunOptions::default() };
    for (text, is_handled) in [
        ("deep(0)", false),
        ("catch(deep(0), _, true)", true),
        ("catch(deep(0), error(resource_error(_), _), true)", true),
        ("catch(deep(0), error(type_error(_, _), _), true)", false),
        ("catch(member(_, [1, 2]), _, true), deep(0)", false),
        ("catch(setup_call_cleanup(true, true, deep(0)), _, true)", true),
        ("call_with_inference_limit(deep(0), 1000000, _)", true),
    ] {
        let run = machine.run(&goal(text), &options);
        assert_eq!(run.end, End::Stopped(Stop::Steps), "{text}");
        assert_eq!(run.observation.limit_is_handled, is_handled, "{text}");
    }
}

#[test]
fn only_what_swi_prolog_would_not_repeat_is_unstable() {
    let (mut machine, _) = load("nat(0). nat(s(N)) :- nat(N). big(N) :- N > 9.", false);
    for (text, is_unstable) in [
        ("call_with_depth_limit(nat(s(0)), 5, _)", false),
        ("call_with_depth_limit(big(10), 5, _)", true),
        ("call_with_inference_limit(nat(s(0)), 100000, _)", false),
        ("call_with_inference_limit(nat(s(0)), 20, _)", true),
        ("call_with_inference_limit(last([a], _), 100000, _)", true),
        ("\\+ \\+ (engine_create(X, nat(X), E), engine_next(E, 0))", false),
        ("engine_create(X, nat(X), _)", true),
    ] {
        assert_eq!(run_all(&mut machine, &goal(text)).unstable, is_unstable, "{text}");
    }
}

#[test]
fn a_flag_or_a_temporary_module_does_not_outlast_its_run() {
    let (mut machine, _) = load("", false);
    let run = run_all(&mut machine, &goal("set_prolog_flag(occurs_check, true), X = f(X)"));
    assert!(run.has_failed() && !run.changes.is_empty());
    assert_eq!(run_all(&mut machine, &goal("X = f(X)")).answers.len(), 1);
    let run = run_all(&mut machine, &goal("in_temporary_module(_, assertz(p), call(p))"));
    assert_eq!((run.answers.len(), run.changes), (1, Vec::new()));
}

#[test]
fn an_engine_sees_the_symbolic_input() {
    let text = "first(List, X) :- engine_create(Y, pick(List, Y), E), engine_next(E, X).
                pick([Y|_], Y) :- Y > 0.";
    let (mut machine, _) = load(text, true);
    let symbolic = Symbolic {
        inputs: vec![Input { ground: true, declared: Type::ANY, preferred: Type::ANY }],
        values: vec![parse("[3, 4]").unwrap()],
        settled: Moment(0),
        max_steps: 100,
    };
    let options = RunOptions { symbolic: Some(symbolic), ..RunOptions::default() };
    let run = machine.run(&goal("first(List, X)"), &options);
    assert_eq!(answers(&run), ["first([3,4],3)"]);
    assert!(run.recording.losses.is_empty() && run.recording.path.steps.len() >= 2);
}

#[test]
fn a_module_may_have_the_name_of_a_library_that_only_the_engine_needs() {
    let files = [
        ("main.pl", "early(X) :- lists:last(X, _). :- current_op(_, _, mod). :- use_module(own)."),
        ("own.pl", ":- module(lists, []). last(own, _)."),
    ];
    let sources = files.map(|(path, text)| (PathBuf::from(path), text.to_owned())).to_vec();
    let options = LoadOptions { dialect: dialect(), ..LoadOptions::default() };
    let (mut machine, program) =
        Machine::load(&["main.pl".into()], Arc::new(WithLibraries(sources)), &options);
    assert!(program.diagnostics.is_empty(), "{:?}", program.diagnostics);
    assert_eq!(answers(&run_all(&mut machine, &goal("early(X)"))), ["early(own)"]);
    assert_eq!(run_all(&mut machine, &goal("current_op(P, yfx, mod)")).answers.len(), 1);
}

#[test]
fn each_version_has_its_own_functions_and_its_own_abort() {
    let (old, new) = (Version::new(9, 0, 4), Version::new(10, 0, 0));
    let run = |version, text| {
        let dialect = Arc::new(Dialect { version, ..Dialect::default() });
        run_all(&mut load_as(dialect, "", false).0, &goal(text))
    };
    assert!(matches!(run(old, "_ is maxr(1, 2)").end, End::Stopped(Stop::Unsupported(_))));
    assert_eq!(answers(&run(new, "X is maxr(1, 2)")), ["2 is maxr(1,2)"]);
    for (version, text) in [
        (old, "catch(throw('$aborted'), _, write(seen))"),
        (new, "catch(throw(unwind(abort)), _, write(seen))"),
    ] {
        let run = run(version, text);
        assert!(matches!(run.end, End::Error(_)) && run.output == "seen", "{text}");
    }
}

#[test]
fn installed_libraries_that_need_the_machine_work() {
    if !dialect().is_installed() {
        return;
    }
    let text = "double(X, Y) :- Y is 2 * X.
        :- arithmetic_function(double/1).
        odd(N, Odd) :- Odd is double(N) + 1.
        lazily([A, B]) :- lazy_findall(X, between(1, inf, X), List), List = [A, B|_].
        stored(V) :- ht_new(T), ht_put(T, k, 1), ht_put(T, k, 2), ht_get(T, k, V).";
    let (mut machine, _) = load(text, false);
    for (text, answer) in
        [("odd(3, X)", "odd(3,7)"), ("lazily(X)", "lazily([1,2])"), ("stored(X)", "stored(2)")]
    {
        assert_eq!(answers(&run_all(&mut machine, &goal(text))), [answer]);
    }
}
