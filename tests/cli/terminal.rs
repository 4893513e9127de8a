//! Help, completions, the manual page and colour.

use crate::support::{Output, Sandbox};

#[test]
fn every_command_has_examples_completions_and_a_section_in_the_manual() {
    let sandbox = Sandbox::new();
    let (help, page) = (sandbox.ok(&["--help"]), sandbox.ok(&["man"]));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.len() >= 10, "{help}");
    for command in commands {
        assert!(
            sandbox.ok(&[command, "--help"]).contains(&format!("Examples:\n  concolog {command} ")),
            "{command}"
        );
        assert!(
            page.contains(&format!(".SH \"CONCOLOG {}\"", command.to_uppercase())),
            "{command}"
        );
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(sandbox.ok(&["completions", shell]).contains("fail-under"), "{shell}");
    }
}

#[test]
fn colour_comes_only_when_it_is_wanted_and_changes_no_text() {
    let sandbox = Sandbox::with("%! p(+X:integer, -Y) is det.\np(X, Y) :- Y is 1 / X.\n:- fail.\n");
    let run = |flags: &[&str], variables: &[(&str, &str)]| {
        let mut command =
            sandbox.command(&[&["check", "p.pl", "--verify", "never"], flags].concat());
        Output::of(
            command
                .env_remove("NO_COLOR")
                .env_remove("CLICOLOR_FORCE")
                .envs(variables.iter().copied()),
        )
    };
    let plain = run(&[], &[]);
    for (flags, variables, is_coloured) in [
        (&[][..], &[][..], false),
        (&["--color", "always"], &[("NO_COLOR", "1")], true),
        (&[], &[("CLICOLOR_FORCE", "1")], true),
        (&[], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")], false),
        (&["--color", "never"], &[("CLICOLOR_FORCE", "1")], false),
    ] {
        let output = run(flags, variables);
        for (text, plain) in [(&output.stdout, &plain.stdout), (&output.stderr, &plain.stderr)] {
            assert_eq!(text.contains('\x1b'), is_coloured, "{flags:?} {variables:?}: {text}");
            assert_eq!(&anstream::adapter::strip_str(text).to_string(), plain);
        }
    }
    assert!(!run(&["--color", "always", "--format", "json"], &[]).stdout.contains('\x1b'));
}
