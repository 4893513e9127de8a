//! Programs that would knock a tool over.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Output, Sandbox, tests_of};

/// Runs under a cap on memory and on processor time, so that a fault ends the test instead of the machine.
fn capped(sandbox: &Sandbox, line: &str) -> Output {
    let mut shell = std::process::Command::new("sh");
    let script = format!("ulimit -v 4000000; ulimit -t 120; {line}");
    Output::of(
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_concolog")])
            .current_dir(sandbox.path(""))
            .stdin(Stdio::null()),
    )
}

#[test]
fn a_hostile_program_still_gives_a_valid_report() {
    for (program, outcome) in [
        ("p(_) :- repeat, fail.", "limit"),
        ("p(X) :- p(f(X)), true(X).", "limit"),
        ("p(_) :- X is 10**(10**10), X > 0.", "limit"),
        ("p(_) :- length(L, 1000000000), L = [_|_].", "limit"),
        ("p(_) :- X = f(X), Y = f(f(Y)), X = Y, copy_term(X, _), ground(X).", "success"),
        ("p(X) :- write('much too much'), p(X).", "limit"),
        ("p(_) :- grow(a).\ngrow(A) :- atom_concat(A, A, B), grow(B).", "limit"),
        (
            "p(_) :- grow(a).\ngrow(T) :- assertz(seen(T)), findall(T-T, true, [U]), grow(U).",
            "limit",
        ),
        ("p(_) :- reverse(L, L), fail.", "limit"),
        (
            "p(_) :- numlist(1, 9999, A), numlist(1, 9999, B), q(A, B).\nq(A, B) :- A = B, q(A, B).",
            "limit",
        ),
        (":- numlist(1, 999999, L), assertz(big(L)).\np(X) :- big(_), p(X).", "limit"),
        ("p(_) :- N is 7^99999, repeat, upcase_atom(N, _), fail.", "limit"),
        ("p(_) :- findall(q/1, between(1, 9999, _), L), repeat, dynamic(L), fail.", "limit"),
        ("p(_) :- n(N), N < 0.\nn(0).\nn(N) :- n(M), N is M + 1.", "limit"),
        ("loop :- loop.\n:- loop.\np(_).", "success"),
        ("p(X) :- Y is X * X * X + 33, Z is X * X, Y * Y * Y + Z * Z * Z =:= 42 + X.", "failure"),
    ] {
        let output = capped(
            &Sandbox::with(program),
            "$0 gen p.pl --entry 'p(+integer)' --timeout 20 --criterion clause --verify never --format json",
        );
        let report: Value = serde_json::from_str(&output.stdout)
            .unwrap_or_else(|_| panic!("{program}: {output:?}"));
        assert!(
            output.status == 0 && tests_of(&report).iter().any(|test| test["outcome"] == outcome),
            "{program}: {output:?}"
        );
    }
}

#[test]
fn huge_terms_are_read_unified_copied_compared_and_printed() {
    let (list, nest) = (
        format!("[{}0]", "1,".repeat(999_999)),
        format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000)),
    );
    for term in [list, nest] {
        let sandbox = Sandbox::with(&format!("big({term}).\n"));
        let output = capped(
            &sandbox,
            "$0 run p.pl --quiet --goal 'big(X), big(Y), X = Y, duplicate_term(X, Z), Z == X, Z @>= Y, print(Z)'",
        );
        assert!(output.status == 0 && output.stdout == term, "{}", output.stderr);
    }
}

#[test]
fn each_limit_is_named_with_its_flag() {
    let sandbox = Sandbox::with("deep(N) :- M is N + 1, deep(M), deep(N).\n");
    for (flags, flag) in [
        ("--goal 'repeat, fail' --max-steps 1000", "--max-steps"),
        ("--goal 'deep(0)' --max-memory 20", "--max-memory"),
        ("--goal 'X is 7^7^7^7'", "--max-memory"),
        ("--goal 'repeat, tab(100), fail' --max-output 1", "--max-output"),
        ("--goal 'repeat, fail' --timeout 0.2", "--timeout"),
    ] {
        let output = capped(&sandbox, &format!("$0 run p.pl {flags}"));
        assert!(output.status == 1 && output.stderr.contains(flag), "{flags}: {}", output.stderr);
    }
    let endless = capped(&sandbox, "$0 gen /dev/zero");
    assert!(endless.status == 2 && endless.stderr.contains("--max-file-size"), "{endless:?}");
}

#[test]
fn a_failed_write_is_an_error_and_leaves_the_old_file_whole() {
    let sandbox = Sandbox::with(&(0..300).map(|n| format!("fact({n}).\n")).collect::<String>());
    sandbox.generate(&["p.pl", "--entry", "fact(-)", "-o", "p.plt"]);
    let old = sandbox.read("p.plt");
    let generate = "$0 gen p.pl --entry 'fact(+)' --criterion choice --verify never";
    let no_room = capped(&sandbox, &format!("trap '' XFSZ; ulimit -f 4; {generate} -o p.plt"));
    assert!(no_room.status == 2 && no_room.stderr.contains("cannot write p.plt"), "{no_room:?}");
    assert!(sandbox.read("p.plt") == old && sandbox.path("").read_dir().unwrap().count() == 2);
    if std::path::Path::new("/dev/full").exists() {
        let full = capped(&sandbox, &format!("{generate} > /dev/full"));
        assert!(
            full.status == 2 && full.stderr.contains("cannot write to standard output"),
            "{full:?}"
        );
    }
    let closed = capped(&sandbox, "$0 run p.pl --goal repeat --all | head -n 1");
    assert_eq!((closed.stdout.as_str(), closed.stderr.as_str()), ("true.\n", ""));
}

#[test]
fn a_version_that_comes_through_a_pipe_is_compared() {
    let sandbox = Sandbox::with("p(1).");
    let mut shell = Command::new("sh");
    let line = "echo 'p(2).' | \"$0\" diff /dev/stdin p.pl";
    shell.args(["-c", line, env!("CARGO_BIN_EXE_concolog")]).current_dir(sandbox.path(""));
    let output = Output::of(&mut shell);
    assert!(output.status == 1 && !output.stderr.contains("disagrees"), "{output:?}");
}

#[test]
fn ctrl_c_writes_what_there_is() {
    let sandbox = Sandbox::with(
        "bits([]).\nbits([0|B]) :- bits(B).\nbits([1|B]) :- bits(B).\n:- no_such_directive.\n",
    );
    let flags = [
        "gen",
        "p.pl",
        "--entry",
        "bits(+)",
        "--criterion",
        "choice",
        "--depth",
        "60",
        "--timeout",
        "600",
        "-o",
        "p.json",
    ];
    let mut child = sandbox.command(&flags).stderr(Stdio::piped()).spawn().unwrap();
    // The warning about the directive shows that the command is under way.
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    assert_eq!(capped(&sandbox, &format!("kill -INT {}", child.id())).status, 0);
    assert!(child.wait_with_output().unwrap().status.success());
    let report: Value = serde_json::from_str(&sandbox.read("p.json")).unwrap();
    assert_eq!(report["entries"][0]["stopped_by"], "time");
}
