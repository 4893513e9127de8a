//! `cover` and `mutate` on tests that are not in plunit, and the mutants that are not listed.

use concolog_oracle::Oracle;
use serde_json::{Value, json};

use crate::support::Sandbox;

const PROGRAM: &str = "\
sign(N, Sign) :-
    (   N > 0
    ->  Sign = plus
    ;   N < -10
    ->  Sign = low(10)
    ;   Sign = other
    ).
double(N, D) :- D is 2 * N.
unused(1).
";

/// It knows the Test Anything Protocol, and builds `main/0` only in a script.
const TAP: &str = "\
:- module(tap, []).
user:term_expansion(end_of_file, [(main :- tap:run), end_of_file]) :-
    prolog_load_context(module, user), prolog_load_context(script, true).
run :- aggregate_all(count, user:case(_, _), N), format('1..~d~n', [N]),
    forall(user:case(Name, Goal), (user:Goal -> format('ok - ~w~n', [Name]) ; format('not ok - ~w~n', [Name]))).
";

fn report(sandbox: &Sandbox, arguments: &[&str], status: i32) -> Value {
    let output = sandbox.run(&[arguments, &["--format", "json"]].concat());
    assert_eq!(output.status, status, "{output:?}");
    serde_json::from_str(&output.stdout).unwrap()
}

fn survivors(report: &Value) -> Vec<u64> {
    let mut lines: Vec<u64> = report["survivors"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["line"].as_u64().unwrap())
        .collect();
    lines.dedup();
    lines
}

#[test]
fn a_suite_for_tap_is_found_and_each_of_its_tests_counts() {
    let sandbox = Sandbox::new();
    sandbox.write("own/p.pl", PROGRAM);
    sandbox.write("vendor/tap.pl", TAP);
    let head = ":- ensure_loaded('../p').\n:- use_module(library(tap)).\n";
    let cases = "case(positive, sign(1, plus)).\ncase('later # TODO soon', fail).\ncase(broken, sign(0, plus)).\n";
    sandbox.write("own/t/sign.pl", &format!("{head}{cases}"));
    sandbox.write("own/t/double.pl", &format!("{head}case(six, double(3, 6)).\n"));
    for more in [&[][..], &["--run", "main"], &["--tests", "own/t", "--run", "main, halt(0)"]] {
        let found =
            report(&sandbox, &[&["cover", "own", "-p", "library=vendor"], more].concat(), 1);
        assert_eq!(found["suite"], json!({"passed": 2, "failed": 1, "skipped": 1}));
        assert_eq!(found["coverage"]["clauses"], json!({"covered": 2, "total": 3}));
        let failed = &found["suite_tests"][3];
        assert_eq!((&failed["name"], &failed["line"]), (&json!("broken"), &json!(5)));
    }
    // What only the failing test enters is not tested.
    let found = report(&sandbox, &["mutate", "own", "-p", "library=vendor"], 1);
    assert_eq!(survivors(&found), [2, 3, 8]);
    assert!(found["mutants"]["killed"].as_u64().unwrap() > 3);
}

#[test]
fn a_goal_is_one_test_that_ends_as_it_would_in_a_script() {
    let sandbox = Sandbox::with(PROGRAM);
    for (body, status, outcome) in [
        ("double(2, 4)", 0, "passed"),
        ("double(2, 4), halt", 0, "passed"),
        ("S = 0, halt(S)", 0, "passed"),
        ("double(2, 5)", 1, "failed"),
        ("halt(3)", 1, "failed"),
        ("throw(oops)", 1, "failed"),
        ("writeln('1..2'), writeln('ok 1')", 1, "failed"),
        ("writeln('1..1'), writeln('ok 1 # SKIP no time')", 1, "skipped"),
        ("shell(ls)", 1, "skipped"),
    ] {
        sandbox.write("all.pl", &format!("go :- {body}.\n"));
        let found =
            report(&sandbox, &["cover", "p.pl", "--tests", "all.pl", "--run", "go"], status);
        assert_eq!(found["suite"][outcome], 1, "{body}: {found}");
    }
}

#[test]
fn a_runner_that_only_prints_its_failures_kills_mutants() {
    let sandbox = Sandbox::with(PROGRAM);
    sandbox.write(
        "run.pl",
        "run_tests :- forall(case(G), (G -> true ; format('FAILED: ~q~n', [G]))).\n",
    );
    sandbox.write("cases.pl", "case(double(3, 6)).\n");
    let flags =
        ["mutate", "p.pl", "--tests", "run.pl", "--tests", "cases.pl", "--run", "run_tests"];
    let found = report(&sandbox, &flags, 0);
    assert!(found["mutants"]["killed"].as_u64().unwrap() >= 3, "{found}");
}

#[test]
fn it_is_no_success_if_no_test_has_run() {
    let sandbox = Sandbox::with(PROGRAM);
    sandbox
        .write("b.plt", ":- begin_tests(b).\ntest(a, blocked(later)) :- true.\n:- end_tests(b).\n");
    for command in ["cover", "mutate"] {
        for (flags, message) in [
            (&[][..], "name the suite with --tests"),
            (&["--tests", "b.plt"], "all were skipped"),
            (&["--tests", "b.plt", "--run", "missing"], "no suite defines the goal missing"),
        ] {
            let output = sandbox.run(&[&[command, "p.pl"], flags].concat());
            assert!(output.status == 1 && output.stderr.contains(message), "{output:?}");
        }
    }
    let output = sandbox.run(&["cover", "p.pl", "--run", "a b"]);
    assert!(output.status == 2 && output.stderr.contains("--run"), "{output:?}");
}

fn with_tests(program: &str, goals: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with(program);
    let tests = String::from_iter(goals.iter().map(|goal| format!("test(t) :- {goal}.\n")));
    sandbox.write("p.plt", &format!(":- begin_tests(p).\n{tests}:- end_tests(p).\n"));
    sandbox
}

const MUTATE: [&str; 4] = ["mutate", "p.pl", "--tests", "p.plt"];

#[test]
fn mutants_in_code_that_no_test_enters_are_only_counted() {
    let sandbox = with_tests(PROGRAM, &["sign(5, _)", "sign(0, _)", "double(0, _)"]);
    let found = report(&sandbox, &MUTATE, 0);
    let lines = survivors(&found);
    assert!(lines.contains(&4) && lines.contains(&8), "{found}");
    assert!(!lines.contains(&5) && !lines.contains(&9), "{found}");
    assert!(found["unentered_mutants"].as_u64().unwrap() >= 3);
    assert_eq!(
        survivors(&report(&sandbox, &[&MUTATE[..], &["--entry", "double/2"]].concat(), 0)),
        [8]
    );
    let with_jobs = |jobs| sandbox.ok(&[&MUTATE[..], &["--jobs", jobs]].concat());
    assert_eq!(with_jobs("1"), with_jobs("3"));
}

#[test]
fn a_comment_allows_all_survivors_or_those_of_one_kind() {
    let kinds = |comment: &str| {
        let sandbox =
            with_tests(&format!("{comment}\ndouble(N, D) :- D is 2 * N.\n"), &["double(0, _)"]);
        let found = report(&sandbox, &MUTATE, 0);
        let all = found["survivors"].as_array().unwrap().iter();
        (
            String::from_iter(all.map(|it| it["kind"].as_str().unwrap())),
            found["allowed_mutants"] != 0,
        )
    };
    assert!(matches!(kinds(""), (all, false) if all.contains("constant")));
    let (rest, _) = kinds("% concolog: allow(constant)");
    assert!(rest.contains("operator") && !rest.contains("constant"), "{rest}");
    assert_eq!(kinds("% concolog: allow(mutants)"), (String::new(), true));
}

#[test]
fn a_mutant_is_called_the_same_only_for_the_types_that_make_it_so() {
    let rule = "larger(X, Y, Z) :- ( X >= Y -> Z = X ; Z = Y ).\n";
    let with = |declaration: &str| {
        let sandbox =
            with_tests(&format!("{declaration}\n{rule}"), &["larger(2, 1, 2)", "larger(1, 2, 2)"]);
        let found = report(&sandbox, &[&MUTATE[..], &["--mutants", "comparison"]].concat(), 0);
        (found["equivalent_mutants"].as_u64().unwrap(), survivors(&found).len())
    };
    assert_eq!(with("%! larger(+X:integer, +Y:integer, -Z) is det."), (1, 0));
    // With 1 and 1.0, `>` gives the other.
    assert_eq!(with("%! larger(+X:number, +Y:number, -Z) is det."), (0, 1));
    assert_eq!(with(""), (0, 1));
}

#[test]
fn verdicts_are_those_of_swi_prolog_where_tests_look_at_threads_choices_and_paths() {
    let program = "\
cut([], 0, []) :- !.
cut([], N, []) :- N > 0.
cut([X|Xs], N, [X|Ys]) :- N > 0, M is N - 1, cut(Xs, M, Ys).
count(N, List) :- ( N =:= 0 -> List = [] ; M is N - 1, freeze(List, (List = [N|Rest], count(M, Rest))) ).
double(Queue) :- thread_get_message(N), D is 2 * N, thread_send_message(Queue, D), thread_exit(done).
";
    let sandbox = with_tests(
        program,
        &[
            "call_cleanup(cut(_, 9, [a]), Det = true), Det == true",
            "count(3, L), call_cleanup(length(L, 3), Det = true), Det == true",
            "count(3, L), call_cleanup(length(L, N), Det = true), Det-N == true-3",
            "message_queue_create(Q), thread_create(double(Q), T), thread_send_message(T, 4), thread_get_message(Q, 8), thread_join(T, exited(done))",
            "thread_create(fail, T), thread_join(T, false)",
            "absolute_file_name(b/c, A, [relative_to('/none/a.html')]), A == '/none/b/c'",
            "absolute_file_name(c, A, [relative_to(absent)]), absolute_file_name(c, A)",
        ],
    );
    let found = report(&sandbox, &["cover", "p.pl", "--tests", "p.plt"], 0);
    assert_eq!(found["suite"], json!({"passed": 7, "failed": 0, "skipped": 0}), "{found}");
    if let Some(oracle) = Oracle::find() {
        sandbox.assert_suites_pass(&oracle, &["p.pl", "p.plt"]);
    }
    let limited = with_tests("p.\n", &["thread_create(p, _, [stack_limit(1000)])"]);
    assert_eq!(report(&limited, &["cover", "p.pl", "--tests", "p.plt"], 1)["suite"]["skipped"], 1);
    let blocked = sandbox.run(&["run", "--goal", "thread_create(true, _)"]);
    assert!(blocked.stderr.contains("thread_create/2, which would touch"), "{blocked:?}");
}
