//! The plunit runner, and the suites of the embedded libraries.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{Goal, Limits, LoadOptions, Machine, Stop, TestOptions, TestResult, Verdict};
use concolog_oracle::Oracle;
use concolog_program::Program;
use concolog_syntax::{parse, writeq};

use crate::support::{limits, load, run_all};

fn load_with_suite(program: &str, suite: &str) -> (Machine, Program) {
    let sources =
        vec![("main.pl".into(), program.to_owned()), ("main.plt".into(), suite.to_owned())];
    let options = LoadOptions {
        instrument: true,
        limits: limits(),
        suites: vec!["main.plt".into()],
        ..LoadOptions::default()
    };
    let (machine, program) = Machine::load(&["main.pl".into()], Arc::new(sources), &options);
    assert!(program.diagnostics.is_empty(), "{:#?}", program.diagnostics);
    (machine, program)
}

fn options() -> TestOptions {
    TestOptions { limits: Limits { steps: 100_000, ..limits() }, ..TestOptions::default() }
}

fn library_suites() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/library");
    let entries =
        [root.join("dcg"), root].into_iter().flat_map(|directory| directory.read_dir().unwrap());
    let mut suites: Vec<PathBuf> =
        entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect();
    suites.sort();
    suites
}

#[test]
fn the_engine_passes_the_library_suites() {
    let mut wrong = Vec::new();
    for suite in library_suites() {
        let (mut machine, _) = load_with_suite("", &std::fs::read_to_string(&suite).unwrap());
        let results =
            machine.run_tests(&TestOptions { limits: limits(), ..TestOptions::default() });
        assert!(!results.is_empty(), "{suite:?} has no test");
        let failures = results.into_iter().filter(|result| result.verdict != Verdict::Passed);
        wrong.extend(failures.map(|result| {
            format!("{}:{}: {:?}", result.unit, writeq(&result.name), result.verdict)
        }));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn swi_prolog_passes_the_library_suites() {
    let Some(oracle) = Oracle::find() else { return };
    // Each suite has a module of its own, as some libraries export the same names.
    let goal = format!(
        "forall((member(F, {:?}), gensym(suite, M)), consult(M:F)), run_tests",
        library_suites()
    );
    let output = oracle.run(Path::new("."), &["-g", &goal, "-t", "halt"]);
    assert!(output.success && output.stderr.contains("tests passed"), "{}", output.stderr);
}

/// The name of each test begins with its verdict.
const VERDICTS: &str = "
:- dynamic seen/1.
:- begin_tests(options).
test(passed_plain) :- true.
test(passed_choice, nondet) :- member(_, [a, b]).
test(passed_true, true(X > 1)) :- X = 2.
test(passed_bare, X =:= 2.0) :- X = 2.
helper(a).
test(passed_helper, [X == a]) :- helper(X).
test(passed_all, all(X == [b, a])) :- member(X, [b, a]).
test(passed_set, set(X == [a, b])) :- member(X, [b, a, b]).
test(passed_fail, fail) :- fail.
test(passed_throws, throws(up(_))) :- throw(up(1)).
test(passed_error, error(type_error(_, _))) :- _ is a + 1.
test(passed_error_2, error(oops, here)) :- throw(error(oops, here)).
test(passed_forall, [forall(member(X-Y, [1-2, 2-4])), Z == Y]) :- Z is 2 * X.
test(passed_setup, [setup(X = 1), cleanup(assertz(user:seen(X)))]) :- X == 1.
test(passed_after_cleanup) :- seen(1).
test(passed_condition, condition(true)) :- true.
test(passed_sto, sto(rational_trees)) :- X = f(X).
test(failed_plain) :- fail.
test(failed_raises) :- throw(up).
test(failed_first_answer, X == b) :- member(X, [a, b]).
test(failed_all, all(X == [a, b])) :- member(X, [b, a]).
test(failed_fail, fail) :- true.
test(failed_no_error, throws(_)) :- true.
test(failed_general_error, throws(up(1))) :- throw(up(_)).
test(failed_forall, forall(member(X, [1, 2, 1]))) :- X < 2.
test(failed_assertion) :- catch(assertion(fail), _, true).
test(skipped_blocked, blocked(later)) :- fail.
test(skipped_condition, condition(fail)) :- fail.
test(skipped_fixme, fixme(later)) :- fail.
:- end_tests(options).
:- begin_tests(prepared, [setup(assertz(user:seen(2))), cleanup(retract(user:seen(2)))]).
test(passed_unit_setup) :- seen(2).
:- end_tests(prepared).
:- begin_tests(later).
test(passed_unit_cleanup, fail) :- seen(2).
:- end_tests(later).
:- begin_tests(off, [blocked(later)]).
test(skipped_unit) :- fail.
:- end_tests(off).
";

#[test]
fn each_option_gives_its_verdict_and_the_state_is_put_back() {
    let (mut machine, _) = load_with_suite("", VERDICTS);
    let results = machine.run_tests(&options());
    assert_eq!(results.len(), VERDICTS.matches("\ntest(").count());
    for TestResult { name, verdict, .. } in results {
        let expected = writeq(&name).split('_').next().unwrap().to_owned();
        assert!(
            format!("{verdict:?}").to_lowercase().starts_with(&expected),
            "{name:?}: {verdict:?}"
        );
    }
    assert!(run_all(&mut machine, &Goal::user(parse("seen(_)").unwrap())).answers.is_empty());
}

#[test]
fn plunit_fails_the_same_tests() {
    let Some(oracle) = Oracle::find() else { return };
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("main.plt"), VERDICTS).unwrap();
    let report =
        oracle.run(directory.path(), &["-g", "run_tests", "-t", "halt", "main.plt"]).stderr;
    for name in VERDICTS.split("\ntest(").skip(1).filter_map(|test| test.split([',', ')']).next()) {
        // From 9.2 on, the unit stands before the name.
        let forms =
            ["", "options:"].map(|unit| [':', ' '].map(|end| format!("test {unit}{name}{end}")));
        let reported = forms.as_flattened().iter().any(|form| report.contains(form));
        assert!(
            name.starts_with("skipped") || reported == name.starts_with("failed"),
            "{name}:\n{report}"
        );
    }
}

const SIGN: &str = "sign(N, plus) :- N > 0, !.\nsign(_, minus).\nloop :- loop.";

const SIGN_SUITE: &str = ":- ensure_loaded(main).
:- begin_tests(sign).
test(file) :- open('/etc/hostname', read, _).
test(loop) :- with_output_to(string(_), loop).
test(minus, S == plus) :- sign(0, S).
:- end_tests(sign).";

#[test]
fn results_have_places_reasons_and_coverage() {
    let (mut machine, program) = load_with_suite(SIGN, SIGN_SUITE);
    assert_eq!(program.clauses.len(), 3);
    let results = machine.run_tests(&TestOptions { observe: true, ..options() });
    let verdicts: Vec<Verdict> = results.iter().map(|result| result.verdict.clone()).collect();
    let wrong = Verdict::Failed("wrong answer: minus==plus does not hold".into());
    assert_eq!(
        verdicts,
        [Verdict::Stopped(Stop::Blocked("open/3".into())), Verdict::Stopped(Stop::Steps), wrong]
    );
    assert_eq!((results[2].path.to_str(), results[2].line), (Some("main.plt"), 5));
    assert_eq!(results[2].observation.trace.len(), 1);
}

#[test]
fn a_run_can_be_cut_short() {
    let (mut machine, _) = load_with_suite(SIGN, SIGN_SUITE);
    let mut numbers = |options| {
        machine.run_tests(&options).iter().map(|result| result.number).collect::<Vec<_>>()
    };
    assert_eq!(numbers(TestOptions { stop_at_first_failure: true, ..options() }), [0, 1]);
    assert_eq!(numbers(TestOptions { only: Some(vec![2]), ..options() }), [2]);
}

#[test]
fn a_unit_in_the_program_is_not_labelled() {
    let (mut machine, program) =
        load("p.\n:- begin_tests(p).\nq.\ntest(p) :- p, q.\n:- end_tests(p).\nr.", true);
    let names: Vec<String> =
        program.clauses.iter().map(|clause| clause.predicate.to_string()).collect();
    assert_eq!(names, ["p/0", "r/0"]);
    assert_eq!(machine.run_tests(&options())[0].verdict, Verdict::Passed);
}
