//! `cover` and `mutate`, on suites that people have written.

use concolog_oracle::Oracle;
use serde_json::{Value, json};

use crate::support::{Output, Sandbox};

const PROGRAM: &str = "\
sign(0, zero) :- !.
sign(N, Sign) :-
    (   N > 0
    ->  Sign = plus
    ;   Sign = minus
    ).
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.
";

const SUITE: &str = "\
:- begin_tests(mine).
test(positive, Sign == plus) :- sign(5, Sign).
test(size, [forall(member(L-N, [[]-0, [a, b]-2])), true(M =:= N)]) :- size(L, M).
test(later, blocked(someday)) :- sign(0, _).
test(wrong, [condition((current_prolog_flag(argv, Argv), memberchk('--all', Argv))), fail]) :- sign(1, _).
:- end_tests(mine).
";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(PROGRAM);
    sandbox.write("mine.plt", SUITE);
    sandbox
}

fn report(sandbox: &Sandbox, command: &str, flags: &[&str], status: i32) -> Value {
    let output = sandbox
        .run(&[&[command, "p.pl", "--tests", "mine.plt", "--format", "json"], flags].concat());
    assert_eq!(output.status, status, "{output:?}");
    serde_json::from_str(&output.stdout).unwrap()
}

#[test]
fn cover_counts_tests_and_says_what_they_miss() {
    let sandbox = sandbox();
    let found = report(&sandbox, "cover", &[], 0);
    assert_eq!(found["suite"], json!({"passed": 2, "failed": 0, "skipped": 2}));
    assert_eq!(found["coverage"]["clauses"], json!({"covered": 3, "total": 4}));
    let uncovered = json!([{"file": "p.pl", "line": 1, "kind": "clause", "branch": 0}, {"file": "p.pl", "line": 3, "kind": "failure", "branch": 4}]);
    assert_eq!(found["coverage"]["uncovered"], uncovered);
    assert_eq!(
        found["coverage"]["missed_choices"][0]["description"],
        "a call of sign/2 that matches the clauses at lines 1, 2"
    );
    assert_eq!(report(&sandbox, "cover", &["--argv", "--all"], 1)["suite"]["failed"], 1);
    report(&sandbox, "cover", &["--fail-under", "75"], 0);
    report(&sandbox, "cover", &["--fail-under", "76"], 1);
}

#[test]
fn extend_writes_tests_for_only_what_is_missed() {
    let sandbox = sandbox();
    sandbox.ok(&["cover", "p.pl", "--tests", "mine.plt", "--extend", "-o", "more.plt"]);
    let more = sandbox.read("more.plt");
    assert!(
        more.contains("sign(0, Sign)") && more.contains("minus") && !more.contains("plus"),
        "{more}"
    );
    let both = report(&sandbox, "cover", &["--tests", "more.plt"], 0);
    assert_eq!(both["coverage"]["uncovered"], json!([]));
    if let Some(oracle) = Oracle::find() {
        sandbox.assert_suites_pass(&oracle, &["more.plt", "mine.plt"]);
    }
}

#[test]
fn mutate_lists_the_survivors_by_line_and_a_generated_suite_leaves_fewer() {
    let sandbox = sandbox();
    let mine = report(&sandbox, "mutate", &[], 0);
    let survives = |line: u64, kind: &str| {
        mine["survivors"]
            .as_array()
            .unwrap()
            .iter()
            .any(|mutant| mutant["line"] == line && mutant["kind"] == kind)
    };
    assert!(
        !survives(1, "drop-clause") && survives(3, "comparison") && !survives(8, "operator"),
        "{mine}"
    );
    sandbox.generate(&["p.pl", "-o", "mine.plt", "--force"]);
    let generated = report(&sandbox, "mutate", &[], 0);
    assert!(mine["unentered_mutants"] != 0 && generated["unentered_mutants"] == 0);
    assert!(
        generated["mutants"]["killed"].as_u64() > mine["mutants"]["killed"].as_u64(),
        "{generated}"
    );
}

/// Each test's name begins with how it ends in the plunit of 9.2 and later.
const NEWER_OPTIONS: &str = "\
:- dynamic ready/0.
:- begin_tests(options).
test(passed_both, [X == 1, Y == a]) :- X = 1, Y = a.
test(failed_second, [X == 1, Y == b]) :- X = 1, Y = a.
test(passed_list, true([X == 1, X > 0])) :- X = 1.
test(passed_in_time, timeout(5)) :- sign(1, _).
test(passed_checked, [occurs_check(true), fail]) :- same(X, f(X)).
test(passed_raises, [occurs_check(error), error(occurs_check(_, _))]) :- same(X, f(X)).
test(passed_unchecked) :- same(X, f(X)), assertz(user:ready).
test(skipped_as_asked_too_early, condition(ready)) :- true.
test(skipped_for_two_ends, [fail, true]) :- true.
test(skipped_for_no_such_option, colour(red)) :- true.
test('skipped, as it is unreadable') :- sign(1, _) sign.
test(passed_last, nondet) :- size([], _).
same(X, X).
:- end_tests(options).
:- begin_tests(checked, [occurs_check(true), timeout(5)]).
test(passed_inherited, fail) :- same(X, f(X)).
test(passed_overruled, occurs_check(false)) :- same(X, f(X)).
same(X, X).
:- end_tests(checked).
";

const DICTS: &str = "\
:- begin_tests(dicts).
test(field, Sign == plus) :- Point = _{x: 3}, sign(Point.x, Sign).
test(put, New == p{x: 1, y: 2}) :- New = p{x: 1}.put(y, 2).
test(in_an_option, X == p{x: 1}.x) :- X = 1.
test(missing, error(existence_error(key, y, _))) :- Point = _{x: 3}, sign(Point.y, _).
test(wrong, X == 2) :- get_dict(x, _{x: 1}, X).
:- end_tests(dicts).
";

/// The number that plunit's report gives before `tests passed`, or the like.
fn counted_by_plunit(report: &str, outcome: &str) -> u64 {
    let line = report.lines().rev().find(|line| line.contains(" test") && line.ends_with(outcome));
    let mut words = line.into_iter().flat_map(str::split_whitespace);
    words.find_map(|word| word.parse().ok()).unwrap_or(0)
}

#[test]
fn cover_agrees_with_plunit_on_dicts_and_on_the_options_of_its_version() {
    let Some(oracle) = Oracle::find() else { return };
    // The older plunit takes a list in `true/1` for files to load.
    for suite in [DICTS, &NEWER_OPTIONS.replace("true([X == 1, X > 0])", "X == 1")] {
        let sandbox = Sandbox::with(PROGRAM);
        sandbox.write("mine.plt", &format!(":- ensure_loaded(p).\n{suite}"));
        let found = &report(&sandbox, "cover", &[], 1)["suite"];
        let flags = ["-g", "run_tests", "-t", "halt", "mine.plt"];
        let theirs = oracle.run(&sandbox.path(""), &flags).stderr;
        for outcome in ["passed", "failed"] {
            assert_eq!(found[outcome], counted_by_plunit(&theirs, outcome), "{found}\n{theirs}");
        }
    }
}

#[test]
fn a_test_that_cannot_be_read_or_run_is_counted_and_named() {
    let sandbox = Sandbox::with(PROGRAM);
    sandbox.write("mine.plt", NEWER_OPTIONS);
    // With no swipl on the path, the dialect is the newest.
    let run = |format: &str| {
        let mut command = sandbox.command(&["cover", "p.pl", "--tests", "mine.plt"]);
        Output::of(command.args(["--format", format]).env("PATH", ""))
    };
    let found: Value = serde_json::from_str(&run("json").stdout).unwrap();
    let tests = found["suite_tests"].as_array().unwrap();
    assert_eq!(tests.len(), NEWER_OPTIONS.matches("\ntest(").count());
    for test in tests {
        let (name, outcome) = (test["name"].as_str().unwrap(), test["outcome"].as_str().unwrap());
        assert!(name.starts_with(outcome), "{test}");
    }
    let output = run("text");
    let named = "mine.plt:13: skipped, as it is unreadable: it cannot be run: syntax error";
    assert!(output.status == 1 && output.stdout.contains(named), "{output:?}");
}

#[test]
fn an_extension_of_a_generated_suite_has_units_of_other_names() {
    let program = "%! size(+List, -N).\nsize([], 0).\n";
    let sandbox = Sandbox::with(program);
    sandbox.generate(&["p.pl", "-o", "mine.plt"]);
    sandbox.write("p.pl", &format!("{program}size([a, b, c], 3).\n"));
    sandbox.run(&["cover", "p.pl", "--tests", "mine.plt", "--extend", "-o", "more.plt"]);
    assert!(sandbox.read("more.plt").contains("'size/2 (2)'"), "{}", sandbox.read("more.plt"));
}
