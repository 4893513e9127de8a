//! The text of `concolog trace`. Set `UPDATE_TRANSCRIPTS` to write the expected files anew.

use concolog_paper::{Names, derive, render};
use concolog_syntax::Operators;

use crate::{RUNNING_EXAMPLE, load, read};

fn text(program: &str, goal: &str, steps: usize) -> String {
    let ((program, names), goal) = (load(program), read(goal));
    let derivation = derive(&program, &goal.term, steps);
    let text =
        render(&program, &derivation, &Names { goal: goal.names, ..names }, &Operators::default());
    assert!(text.lines().all(|line| line.len() <= 100 && !line.ends_with(' ')), "{text}");
    text
}

#[test]
fn transcripts() {
    let size = "size(N, small) :- N < 10, !. size(N, S) :- M is N // 10, \\+ M = 1, size(M, S).";
    let table: String = (1..=500).map(|n| format!("code({n}, k{n}). ")).collect();
    let cases = [
        ("running_example", RUNNING_EXAMPLE, "p(f(X))"),
        (
            "failure",
            "even(0). even(s(s(N))) :- even(N). p(N, _) :- even(N). p(0, a).",
            "p(s(s(a)), R)",
        ),
        ("built_ins", size, "size(25, Size)"),
        ("table", &format!("{table} p(N) :- code(N, K), write(K)."), "p(77)"),
    ];
    for (name, program, goal) in cases {
        let actual = text(program, goal, 100);
        let file = format!("{}/tests/paper/transcripts/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_TRANSCRIPTS").is_some() {
            std::fs::write(&file, &actual).unwrap();
        }
        assert_eq!(actual, std::fs::read_to_string(&file).unwrap(), "{name}");
    }
}

#[test]
fn the_result_says_why_a_run_ended() {
    let cases = [
        ("p :- p.", "p", "Result: stopped at the limit of 90 steps"),
        ("p(X) :- p(f(X, X)).", "p(a)", "Result: stopped, as the goals have grown too large"),
        ("p(X, s(X)).", "p(Y, Y)", "Result: stopped where a variable would be bound"),
        ("", "X is 1 / 0", "Result: error: evaluation_error(zero_divisor)"),
        ("", "G", "Result: error: an unbound variable"),
    ];
    for (program, goal, expected) in cases {
        let text = text(program, goal, 90);
        assert!(text.contains(expected) && text.len() < 200_000, "{text}");
    }
}
