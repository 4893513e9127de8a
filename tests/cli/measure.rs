//! `cover` and `mutate`, on suites that people have written.

use concolog_oracle::Oracle;
use serde_json::{Value, json};

use crate::support::Sandbox;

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
        survives(1, "drop-clause") && survives(3, "comparison") && !survives(8, "operator"),
        "{mine}"
    );
    sandbox.generate(&["p.pl", "-o", "mine.plt", "--force"]);
    let generated = report(&sandbox, "mutate", &[], 0);
    assert_eq!(generated["mutants"]["total"], mine["mutants"]["total"]);
    assert!(
        generated["mutants"]["killed"].as_u64() > mine["mutants"]["killed"].as_u64(),
        "{generated}"
    );
}
