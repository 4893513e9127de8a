//! The program under test never touches the real machine.

use crate::support::{Output, Sandbox, tests_of};

const EFFECTS: [&str; 4] = [
    "shell('touch DIR/made')",
    "open('DIR/made', write, S), close(S)",
    "delete_file('DIR/kept')",
    "halt",
];

#[test]
fn side_effects_change_nothing_in_a_clause_or_a_directive_with_or_without_swi_prolog() {
    for (effect, in_directive, has_path) in EFFECTS.iter().flat_map(|effect| {
        [(effect, false, true), (effect, true, true), (effect, true, false), (effect, false, false)]
    }) {
        let (sandbox, halts) = (Sandbox::new(), *effect == "halt");
        let effect = effect.replace("DIR", &sandbox.path("").to_string_lossy());
        let program = if in_directive {
            format!(":- {effect}.\np(safe).\n")
        } else {
            format!("p(safe).\np(risky) :- {effect}.\n")
        };
        sandbox.write("p.pl", &program);
        sandbox.write("kept", "precious");
        let run = |arguments: &[&str]| {
            let mut command = sandbox.command(arguments);
            Output::of(if has_path { &mut command } else { command.env("PATH", "") })
        };
        let output = run(&["gen", "p.pl", "--entry", "p(+)", "--format", "json"]);
        let report = serde_json::from_str(&output.stdout).unwrap();
        if in_directive {
            let warning = if halts { "so it is skipped" } else { "SWI-Prolog will run it" };
            assert!(output.stderr.contains(warning), "{output:?}");
        } else {
            assert!(
                tests_of(&report)
                    .iter()
                    .any(|test| test["goal"] == "p(risky)" && test["outcome"] == "blocked"),
                "{report}"
            );
        }
        assert!(
            output.status == 0
                && (report["verified"] == false || (has_path && (halts || !in_directive))),
            "{output:?}"
        );
        assert_eq!(run(&["run", "p.pl", "--goal", "p(risky)"]).status, 1);
        assert!(!sandbox.path("made").exists() && sandbox.read("kept") == "precious", "{program}");
    }
}
