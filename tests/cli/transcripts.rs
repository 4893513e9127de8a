//! The sessions that the README and the manual show are run, and must print what they show.
//!
//! A `prolog` block whose first line is `% NAME.pl` writes that file. In a `console` block, each line
//! that starts with `$ ` is run by the shell, and the lines up to the next are its output. A line of
//! three dots there stands for any lines.

use std::path::Path;
use std::process::Command;

use concolog_oracle::Oracle;

use crate::support::{Output, Sandbox, project_file};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        Some((line, rest)) if line.trim() == "..." => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        Some((line, rest)) => {
            actual.first().is_some_and(|first| first.trim_end() == *line)
                && matches(rest, &actual[1..])
        }
        None => actual.iter().all(|line| line.is_empty()),
    }
}

/// Gives the number of commands.
fn run_session(sandbox: &Sandbox, session: &str, page: &Path) -> usize {
    let binaries = Path::new(env!("CARGO_BIN_EXE_concolog")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let session = format!("\n{session}");
    for exchange in session.split("\n$ ").skip(1) {
        let mut lines = exchange.lines();
        let command = lines.next().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -v 4000000; ulimit -t 120; exec 2>&1; {command}")]);
        let actual = Output::of(shell.current_dir(sandbox.path("")).env("PATH", &path)).stdout;
        assert!(
            matches(&lines.collect::<Vec<_>>(), &actual.lines().collect::<Vec<_>>()),
            "{page:?}: `{command}` prints\n{actual}"
        );
    }
    session.matches("\n$ ").count()
}

#[test]
fn the_sessions_in_the_docs_print_what_they_show() {
    if Oracle::find().is_none() {
        return;
    }
    let manual =
        std::fs::read_dir(project_file("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in manual
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
        .chain([project_file("README.md").into()])
    {
        let (sandbox, text) = (Sandbox::new(), std::fs::read_to_string(&page).unwrap());
        for example in ["paper.pl", "nat.pl"].map(|name| format!("examples/{name}")) {
            sandbox.write(&example, &std::fs::read_to_string(project_file(&example)).unwrap());
        }
        for (language, block) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            let file_name = block
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("% "))
                .filter(|name| name.ends_with(".pl"));
            match (language, file_name) {
                ("prolog", Some(name)) => sandbox.write(name, block),
                ("console", _) => commands += run_session(&sandbox, block, &page),
                _ => {}
            }
        }
    }
    assert!(commands >= 2, "only {commands} commands were found");
}
