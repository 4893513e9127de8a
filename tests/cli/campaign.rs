//! What follows from each predicate having a campaign of its own.

use serde_json::Value;

use crate::support::Sandbox;

const EXPORTS: &str = "grade/2, best/2, half/2, note/1, noted/1";
const SCHOOL: &str = "\
:- dynamic seen/1.
grade(Points, Grade) :- band(Points, Grade), !.
best([P|Ps], Grade) :- foldl([A, B, C]>>(C is max(A, B)), Ps, P, Most), band(Most, Grade).
band(P, a) :- P >= 90.
band(P, b) :- P >= 70, P < 90.
band(P, c) :- P < 70.
%! half(+N:integer, -Half) is det.
half(N, Half) :- Half is 100 // N.
note(X) :- atom(X), assertz(seen(X)).
noted(X) :- seen(X).
";

fn school(export: &str, clauses: &str) -> Sandbox {
    Sandbox::with(&format!(":- module(school, [{export}{EXPORTS}]).\n{clauses}{SCHOOL}"))
}

#[test]
fn adding_a_predicate_changes_no_other_tests() {
    let suite = |sandbox: Sandbox| sandbox.generate(&["p.pl", "--format", "plunit"]);
    let before = suite(school("", ""));
    let units = &before
        [before.find("% Called as grade").unwrap()..before.find("% generated tests").unwrap()];
    for clauses in
        ["extra(foo, 7).\nextra(a, X) :- X > 55.\n", "extra(P, Q) :- R is P + Q, band(R, b).\n"]
    {
        let after = suite(school("extra/2, ", clauses));
        assert!(after.contains("'extra/2'") && after.contains(units), "{before}\n{after}");
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let sandbox = school("", "");
    for command in ["gen", "check"] {
        let report = |jobs| {
            sandbox
                .run(&[command, "p.pl", "--format", "json", "--timeout", "600", "--jobs", jobs])
                .stdout
        };
        assert_eq!(report("1"), report("3"));
    }
}

#[test]
fn merged_shards_are_the_whole_run() {
    let sandbox = school("", "");
    sandbox.write(
        "q.pl",
        "twice(X, Y) :- Y is 2 * X.\n%! sign(+N:integer, --S).\nsign(_, a) :- !.\nsign(_, b).\n",
    );
    for (command, path) in [("gen", "p.pl"), ("check", "."), ("gen", ".")] {
        let run = |flags: &[&str]| {
            sandbox.run(&[&[command, path, "--timeout", "600", "--format", "json"], flags].concat())
        };
        let whole = run(&[]);
        for shard in ["1", "2", "3"] {
            run(&["--shard", &format!("{shard}/3"), "-o", &format!("{shard}.json")]);
        }
        let merged = sandbox.run(&["merge", "2.json", "3.json", "1.json"]);
        assert_eq!(
            (merged.status, &merged.stdout),
            (whole.status, &whole.stdout),
            "{}",
            merged.stderr
        );
        let (whole, part): (Value, Value) = (
            serde_json::from_str(&whole.stdout).unwrap(),
            serde_json::from_str(&sandbox.read("1.json")).unwrap(),
        );
        assert!(
            part["entries"].as_array().unwrap().len() < whole["entries"].as_array().unwrap().len()
        );
        assert!(
            whole["mutants"]["killed"].as_u64() > Some(20)
                || whole["findings"].as_array().unwrap().len() == 2,
            "{whole}"
        );
    }
}

#[test]
fn shards_of_different_commands_or_criteria_are_refused() {
    let sandbox = Sandbox::with("a(1).\nb(2).\n");
    sandbox.generate(&["p.pl", "--shard", "1/2", "-o", "1.json"]);
    for (other, named) in [
        (&["check"][..], "`check`"),
        (&["gen", "--criterion", "clause"], "`gen --criterion clause`"),
    ] {
        sandbox.ok(&[other, &["p.pl", "--shard", "2/2", "-o", "2.json"]].concat());
        let merged = sandbox.run(&["merge", "1.json", "2.json"]);
        assert!(merged.status == 2 && merged.stderr.contains(named), "{merged:?}");
    }
}

#[test]
fn a_spent_budget_is_named_and_the_log_says_what_was_left() {
    let sandbox = Sandbox::with("p([]).\np([X|Xs]) :- X > 0, p(Xs).\n");
    let mut command = sandbox.command(&["check", "p.pl", "--log", "--format", "json"]);
    let output = crate::support::Output::of(command.env(
        "CONCOLOG_TUNING",
        "least_patience = 300\npatience_per_point = 0\nbudget_per_patience = 1",
    ));
    assert!(output.stdout.contains(r#""stopped_by":"budget""#), "{output:?}");
    assert!(
        output.stderr.contains("log: modes: p(_): stopped when its share of the work was spent"),
        "{output:?}"
    );
}

#[test]
fn the_report_says_when_the_clock_has_cut_in() {
    let sandbox = Sandbox::with("p(N) :- between(1, inf, M), M < 0, N = M.\n");
    let flags = ["gen", "p.pl", "--max-steps", "1000000000000", "--timeout", "1"];
    assert!(sandbox.ok(&flags).contains("The time limit cut the work short"));
    sandbox.write("p.pl", "p(a).\n");
    assert!(sandbox.report(&["p.pl"]).get("timed_out").is_none());
}

#[test]
fn work_on_a_directory_gives_the_same_bytes_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    for n in 0..4 {
        let body = format!("sumlist(L, S), atom_length(A, N), N + S > {n}, last(L, {n})");
        sandbox.write(
            &format!("m{n}.pl"),
            &format!("p(L, A) :- {body}.\nq(L, M) :- max_member(M, L).\n"),
        );
    }
    let with = |jobs| sandbox.generate(&[".", "--format", "json", "--jobs", jobs]);
    assert_eq!(with("1"), with("3"));
}
