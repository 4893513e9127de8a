//! Findings as tests that fail until the faults are mended.

use std::fmt::Write;

use concolog_check::Finding;
use concolog_program::Program;
use concolog_syntax::{WriteOptions, quote_atom, write_term};
use concolog_term::Term;

use super::{Layout, header, one_line};
use concolog_record::helpers::spelled_out;
use concolog_record::notation::{Notation, ended, name_all};

const PURPOSE: &str = "Each test shows a finding, and fails until that is mended.";

fn body(goal: &Term, finding: &Finding, notation: &Notation) -> String {
    let names = finding.example.as_ref().map_or(&[][..], |example| &example.variable_names);
    let variable_names = name_all(goal, names, false);
    ended(write_term(
        goal,
        &notation.operators,
        &WriteOptions { variable_names, ..WriteOptions::listing() },
    ))
}

pub fn of_findings(program: &Program, findings: &[Finding], layout: &Layout) -> String {
    let notation = Notation::of(program);
    let mut text = header(program, layout, PURPOSE) + "\n:- begin_tests(findings).\n";
    for finding in findings {
        let (kind, path) = (finding.kind.name(), finding.place.file(program).path.display());
        let place = format!("{path}:{}", finding.place.line(program));
        let _ = writeln!(text, "\n% {}", one_line(&format!("{place}: {}", finding.message)));
        let name = quote_atom(&format!("{kind} {}", finding.fingerprint()));
        let _ = match &finding.replay {
            Some(replay) => {
                write!(
                    text,
                    "test({name}, nondet) :-\n    {}",
                    body(&spelled_out(&replay.test, program), finding, &notation)
                )
            }
            None => writeln!(text, "test({name}, blocked('no goal shows it')) :-\n    fail."),
        };
    }
    text + "\n:- end_tests(findings).\n"
}

/// A file that loads `program`, and calls `confirm(N, Goal)` in `module` for the nth of the goals.
pub fn replay_script(program: &Program, layout: &Layout, module: &str, goals: &[&Term]) -> String {
    let notation = Notation::of(program);
    let calls = (0..).zip(goals).map(|(number, &goal)| {
        let call = Term::compound("confirm", [Term::int(number), spelled_out(goal, program)]);
        notation.sentence(&Term::compound(":-", [Term::compound(":", [Term::atom(module), call])]))
    });
    // A unit is read with the default flags, whatever the program has made of `double_quotes`.
    let start = header(program, layout, PURPOSE) + ":- begin_tests(replay).\n";
    calls.fold(start, |text, call| text + &call) + ":- end_tests(replay).\n"
}
