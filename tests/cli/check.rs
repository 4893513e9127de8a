//! `concolog check`.

use concolog_oracle::Oracle;
use serde_json::Value;

use crate::pairs::{Pair, pairs};
use crate::support::{Output, Sandbox, project_file};

const MEAN: &str = "\
%!  mean(+Numbers:list(integer), -Mean:integer) is semidet.
mean(Numbers, Mean) :-
    sum_list(Numbers, Sum),
    length(Numbers, Count),
    divide(Sum, Count, Mean).

divide(A, B, C) :- C is A // B.
";

fn check(sandbox: &Sandbox, arguments: &[&str]) -> Output {
    sandbox.run(&[&["check", "p.pl", "--timeout", "600"], arguments].concat())
}

/// Its exit status must say whether it has findings.
fn report(program: &str, arguments: &[&str]) -> Value {
    let output = check(&Sandbox::with(program), &[arguments, &["--format", "json"]].concat());
    let report: Value = serde_json::from_str(&output.stdout).expect(&output.stderr);
    assert_eq!(output.status, i32::from(!kinds(&report).is_empty()), "{program}");
    assert_eq!(report["dropped"], Value::Array(Vec::new()), "{program}");
    report
}

fn kinds(report: &Value) -> Vec<&str> {
    let findings = report["findings"].as_array().unwrap();
    findings.iter().map(|finding| finding["kind"].as_str().unwrap()).collect()
}

#[test]
fn each_fault_gives_one_finding_that_swi_prolog_confirms() {
    let has_oracle = Oracle::find().is_some();
    for Pair { kind, faulty, .. } in pairs() {
        let report = report(&faulty, &[]);
        assert_eq!(kinds(&report), [&kind], "{faulty}");
        assert_eq!(report["verified"], has_oracle && kind != "dead_clause", "{faulty}");
    }
}

#[test]
fn a_mended_program_gives_none() {
    for Pair { mended, .. } in pairs() {
        assert_eq!(
            kinds(&report(&mended, &["--verify", "never", "--max-branches", "30"])),
            [""; 0],
            "{mended}"
        );
    }
}

#[test]
fn a_sound_program_that_looks_suspect_gives_none() {
    let text = std::fs::read_to_string(project_file("tests/findings/sound.pl")).unwrap();
    for program in text.split("\n%sound").skip(1).map(|rest| format!("%{rest}")) {
        let report = report(&program, &["--verify", "never", "--max-branches", "40"]);
        assert_eq!(kinds(&report), [""; 0], "{program}");
    }
}

#[test]
fn the_text_shows_the_line_the_goal_and_the_calls() {
    let expected = "\
error[error]: division by zero
 --> p.pl:7:20
  |
7 | divide(A, B, C) :- C is A // B.
  |                    ^^^^^^^^^^^
  |
  = goal: mean([], Mean).
  = result: raises evaluation_error(zero_divisor)
  = expected: no error, since the input is well-typed and the program does not throw this one itself
  = calls: mean([], _)
           divide(0, 0, _) at p.pl:5
";
    let output = check(&Sandbox::with(MEAN), &["--verify", "never"]);
    assert!(output.stdout.starts_with(expected), "{}", output.stdout);
    assert_eq!(check(&Sandbox::with(MEAN), &["--format", "goals"]).stdout, "mean([],_).\n");
}

#[test]
fn a_fingerprint_survives_edits_elsewhere() {
    let fingerprint = |program: &str| {
        report(program, &["--verify", "never"])["findings"][0]["fingerprint"].clone()
    };
    let edited =
        format!("other(1).\n\n{}", MEAN.replace("Sum", "Total").replace(":- C", ":-\n  C"));
    assert_eq!(fingerprint(&edited), fingerprint(MEAN));
    assert_ne!(fingerprint(&MEAN.replace("//", "mod")), fingerprint(MEAN));
}

#[test]
fn a_comment_allows_one_kind_at_one_clause() {
    let clause = "divide(A, B, C) :- C is A // B.";
    for (commented, is_allowed) in [
        (format!("% concolog: allow(error)\n{clause}"), true),
        (format!("{clause} % concolog: allow(loop, error)"), true),
        (format!("% concolog: allow(loop)\n{clause}"), false),
        (format!("other. % concolog: allow(error)\n{clause}"), false),
    ] {
        let report = report(&MEAN.replace(clause, &commented), &["--verify", "never"]);
        assert_eq!(kinds(&report).is_empty(), is_allowed, "{commented}");
        assert_eq!(report["silenced"], u64::from(is_allowed));
    }
}

#[test]
fn a_property_holds_only_as_far_as_the_search_was_complete() {
    for (program, verdict) in [
        ("%! prop_a(+N:integer).\nprop_a(N) :- N + 1 > N.", "holds for every input"),
        (
            "%! prop_a(+L:list(atom)).\nprop_a(L) :- reverse(L, R), reverse(R, L).",
            "holds up to depth 3",
        ),
        ("%! prop_a(+N:integer).\nprop_a(N) :- term_hash(f(N), H), H >= 0.", "not complete"),
    ] {
        let output = check(&Sandbox::with(program), &["--depth", "3"]);
        assert!(output.status == 0 && output.stdout.contains(verdict), "{output:?}");
    }
}

#[test]
fn each_claim_is_true_of_the_declared_types() {
    let text = std::fs::read_to_string(project_file("tests/findings/claims.pl")).unwrap();
    for case in text.split("%case ").skip(1) {
        let (mark, program) = case.split_once('\n').unwrap();
        // Without a replay, nothing hides a false finding.
        let verify = if mark == "refuted" { "auto" } else { "never" };
        let flags = ["--verify", verify, "--max-steps", "2000"];
        let output = check(&Sandbox::with(program), &flags);
        let says = |text: &str| output.stdout.contains(text);
        let claims = ["for every input\n", "up to depth", "every path"].into_iter().any(says);
        let is_right = match mark {
            "holds" => output.status == 0 && says("holds for every input"),
            "bounded" => output.status == 0 && says("holds up to depth"),
            "refuted" => output.status == 1 && !claims,
            "open" => output.status == 0 && !claims,
            "quiet" => output.status == 0 && !says("dead_clause"),
            "dead" => says("error[dead_clause]") && says("\n1 finding"),
            _ => false,
        };
        assert!(is_right, "{case}{}{}", output.stdout, output.stderr);
    }
}

#[test]
fn a_clause_that_other_callers_of_a_module_reach_is_not_dead() {
    let sandbox = Sandbox::with(
        ":- use_module(signs).\n%! prop_a(+N:between(1,9)).\nprop_a(N) :- describe(N, positive).\n",
    );
    sandbox.write(
        "signs.pl",
        ":- module(signs, [describe/2]).\ndescribe(N, Sign) :- sign_of(N, Found), Sign = Found.\n\
         sign_of(N, positive) :- N > 0, !.\nsign_of(_, other).\n",
    );
    let output = check(&sandbox, &[]);
    assert!(output.status == 0 && !output.stdout.contains("dead_clause"), "{output:?}");
    assert!(output.stdout.contains("holds for every input"), "{output:?}");
}

#[test]
fn a_type_that_is_not_understood_gets_one_warning() {
    let sandbox = Sandbox::with(
        "a(1).\n%! p(+A:atom,\n%!   +T:list(tree)).\np(_, _).\n%! q(+T:tree).\nq(_).\n\
         :- mode(r(+shape)).\nr(_).\n",
    );
    let warnings = |flags: &[&str]| {
        let output = check(&sandbox, flags);
        assert_eq!(output.status, 0, "{output:?}");
        output.stderr.replace(" is not understood, so it counts as undeclared", "")
    };
    assert_eq!(
        warnings(&[]),
        "warning: p.pl:3: the type `tree`\nwarning: p.pl:7: the type `shape`\n"
    );
    assert_eq!(warnings(&["--entry", "a(+size)"]), "warning: --entry: the type `size`\n");
    sandbox.write("concolog.toml", "format = 1\n[files.\"p.pl\"]\nentries = [\"a(+size)\"]\n");
    assert!(warnings(&[]).ends_with("concolog.toml:3: the type `size`\n"));
}

#[test]
fn findings_are_tests_that_fail_until_the_fault_is_mended() {
    let Some(oracle) = Oracle::find() else { return };
    let mut kinds = vec!["dead_clause".to_owned()];
    for pair in pairs() {
        if kinds.contains(&pair.kind) {
            continue;
        }
        let sandbox = Sandbox::with(&pair.faulty);
        assert_eq!(check(&sandbox, &["--verify", "never", "-o", "p.plt"]).status, 1);
        let before = oracle.run(&sandbox.path(""), &["-g", "run_tests", "-t", "halt", "p.plt"]);
        assert!(!before.success && before.stderr.contains("1 test failed"), "{before:?}");
        sandbox.write("p.pl", &pair.mended);
        sandbox.assert_suites_pass(&oracle, &["p.plt"]);
        kinds.push(pair.kind);
    }
    assert_eq!(kinds.len(), 9);
}

#[test]
fn nothing_is_replayed_after_a_blocked_directive() {
    let sandbox = Sandbox::with(&format!("{MEAN}:- open('made.txt', write, S), close(S).\n"));
    let output = check(&sandbox, &[]);
    assert!(output.status == 1 && !output.stdout.contains("confirmed"), "{output:?}");
    assert!(!sandbox.path("made.txt").exists());
}

#[test]
fn an_atom_of_ours_that_is_no_function_is_no_finding() {
    let program = "\
%! pick(+Spec, -N) is semidet.
pick(index(last), 9) :- !.
pick(name(_), 0) :- !.
pick(index(I), N) :- N is I + 1.
";
    let output = check(&Sandbox::with(program), &[]);
    assert!(!output.stdout.contains("error[error]"), "{output:?}");
}
