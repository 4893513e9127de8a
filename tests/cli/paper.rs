//! The paper's examples, through the commands.

use serde_json::{Value, json};

use crate::support::{Sandbox, goals_of, project_file, tests_of};

fn traces(report: &Value) -> Vec<String> {
    let mut traces: Vec<String> =
        tests_of(report).iter().map(|test| test["trace"].to_string()).collect();
    traces.sort();
    traces
}

#[test]
fn two_facts_need_four_goals_for_choice_coverage() {
    let report = Sandbox::with("p(a).\np(b).\n").report(&[
        "p.pl",
        "--entry",
        "p(?)",
        "--criterion",
        "choice",
    ]);
    assert_eq!(traces(&report), ["[[1,2]]", "[[1]]", "[[2]]", "[[]]"]);
    assert_eq!(report["entries"][0]["complete"], true);
}

#[test]
fn nat_at_depth_one_gives_the_report_of_the_interface() {
    let nat = project_file("examples/nat.pl");
    let report = Sandbox::new().report(&[
        &nat,
        "--entry",
        "nat(+)",
        "--depth",
        "1",
        "--criterion",
        "choice",
    ]);
    assert_eq!(traces(&report), ["[[1]]", "[[2],[1]]", "[[2],[]]", "[[]]"]);
    let entry = &report["entries"][0];
    for (name, value) in [
        ("entry", json!("nat(+)")),
        ("complete", json!(true)),
        ("stopped_by", json!("exhausted")),
        ("runs", json!(4)),
        ("divergences", json!(0)),
    ] {
        assert_eq!(entry[name], value, "{name}");
    }
    let test = tests_of(&report).into_iter().find(|test| test["goal"] == "nat(s(0))").unwrap();
    assert_eq!(
        json!([test["outcome"], test["answers"], test["error"], test["output"]]),
        json!(["success", ["nat(s(0))"], null, ""])
    );
    assert_eq!(report["coverage"]["clauses"], json!({"covered": 2, "total": 2}));
    assert_eq!(report["coverage"]["branches"], json!({"covered": 4, "total": 4}));
    assert_eq!(
        json!([
            report["format"],
            report["findings"],
            report["unsupported"],
            report["verified"],
            report["dropped"]
        ]),
        json!([1, [], [], false, []])
    );
}

#[test]
fn the_first_goal_is_the_first_test() {
    let paper = project_file("examples/paper.pl");
    let report = Sandbox::new().report(&[
        &paper,
        "--goal",
        "p(f(X))",
        "--depth",
        "2",
        "--criterion",
        "choice",
    ]);
    assert_eq!(goals_of(&report)[0], "p(f(_))");
    assert_eq!(tests_of(&report)[0]["trace"], json!([[3], [6, 7]]));
    assert_eq!(tests_of(&report).len(), 9);
}

#[test]
fn one_clause_of_the_running_example_needs_all_answers() {
    let paper = project_file("examples/paper.pl");
    for (more, covered) in [(&[][..], 6), (&["--all"], 7)] {
        let report = Sandbox::new()
            .report(&[&[&paper, "--depth", "2", "--criterion", "choice"], more].concat());
        assert_eq!(report["coverage"]["clauses"]["covered"], covered);
    }
}

#[test]
fn too_many_alternatives_fall_back_to_single_clauses() {
    let sandbox = Sandbox::with("p(a,_,_).\np(_,b,_).\np(_,_,c).\n");
    let flags = ["p.pl", "--entry", "p(+,+,+)", "--criterion", "choice"];
    assert_eq!(tests_of(&sandbox.report(&flags)).len(), 8);
    let bounded = sandbox.report(&[&flags[..], &["--max-alternatives", "3"]].concat());
    // The first goal, which is not solved for, happens to match all three.
    assert_eq!(traces(&bounded), ["[[1,2,3]]", "[[1]]", "[[2]]", "[[3]]", "[[]]"]);
    assert_eq!(bounded["entries"][0]["complete"], false);
}

#[test]
fn the_flags_of_the_authors_tool_work() {
    let paper = project_file("examples/paper.pl");
    let text = Sandbox::new().ok(&[
        "-cg", "p(s(a))", "-ground", "[1]", "-depth", "2", "-timeout", "600", "-file", &paper,
        "-trace",
    ]);
    assert!(text.starts_with("7 tests") && text.contains("trace ({l3}, {l7})"), "{text}");
}

#[test]
fn trace_shows_each_rule_and_the_trace() {
    let (sandbox, paper) = (Sandbox::new(), project_file("examples/paper.pl"));
    let text = sandbox.ok(&["trace", &paper, "p(f(X))"]);
    for expected in
        ["c({l3}, {l1, l2, l3})", "c({l6, l7}, {l6, l7})", "unfold", "{X/a}", "({l3}, {l6, l7})"]
    {
        assert!(text.contains(expected), "{expected} is not in\n{text}");
    }
    let failure = sandbox.run(&["trace", &paper, "p(s(c))"]);
    assert!(failure.status == 1 && failure.stdout.contains("choice_fail"), "{failure:?}");
}

#[test]
fn run_prints_answers_as_the_top_level_does() {
    let (sandbox, paper) = (Sandbox::new(), project_file("examples/paper.pl"));
    for (flags, status, expected) in [
        (&["p(f(X))"][..], 0, "X = a.\n"),
        (&["p(f(X))", "--all"], 0, "X = a.\nX = c.\n"),
        (&["p(f(a))"], 0, "true.\n"),
        (&["p(c)"], 1, "false.\n"),
        (&["p(X), write(X)", "--quiet"], 0, "s(a)"),
        (&["X = f(Y, Z, _), Y = Z"], 0, "X = f(Y, Y, _), Z = Y.\n"),
        (&["dif(X, a), freeze(Y, p(X))"], 0, "dif(X, a), freeze(Y, p(X)).\n"),
        (&["repeat, fail", "--max-steps", "1000"], 1, ""),
    ] {
        let output = sandbox.run(&[&["run", &paper, "--goal"], flags].concat());
        assert_eq!((output.status, output.stdout.as_str()), (status, expected), "{flags:?}");
    }
}

#[test]
fn unify_solves_what_posneg_cannot() {
    let sandbox = Sandbox::new();
    let problem = [
        "unify", "p(X,Y)", "--pos", "p(a,_)", "--pos", "p(b,_)", "--pos", "p(_,c)", "--pos",
        "p(_,d)", "--neg", "p(a,b)",
    ];
    assert!(sandbox.ok(&problem).starts_with("p(A,A)."));
    let paper = sandbox.run(&[&problem[..], &["--posneg"]].concat());
    assert!(paper.status == 1 && paper.stdout.starts_with("none found"), "{paper:?}");
    let impossible =
        sandbox.run(&["unify", "p(X)", "--pos", "p(a)", "--pos", "p(b)", "--neg", "p(f(Z))"]);
    assert_eq!((impossible.status, impossible.stdout.as_str()), (1, "unsatisfiable\n"));
    assert!(
        sandbox
            .ok(&["unify", "p(X)", "--pos", "p(s(Y))", "--neg", "p(s(0))", "--ground", "X"])
            .starts_with("p(s(")
    );
    let maximal =
        sandbox.ok(&["unify", "p(X,Y)", "--pos", "p(a,b)", "--pos", "p(Z,Z)", "--maximal"]);
    assert!(maximal.contains("{X/a, Y/U}") && maximal.contains("{X/U, Y/b}"), "{maximal}");
}
