//! Runs the files in `tests/cases`, in the engine and in SWI-Prolog. Each holds a program, and facts
//! `case(Goal, Expected)`, where `Expected` is one of:
//!
//! - `true` or `false`;
//! - `all(Template, List)`: the instances of `Template`, up to the names of variables;
//! - `error(Formal)` or `throws(Ball)`: it raises an instance of that;
//! - `prints(String)`: it succeeds, and has printed that.

use std::path::{Path, PathBuf};

use concolog_engine::{End, Goal, Machine, RunOptions};
use concolog_oracle::Oracle;
use concolog_syntax::{parse, writeq};
use concolog_term::{Term, subsumes};

use crate::support::{limits, load, run_all};

const DRIVER: &str = r#"
holds(Goal, true) :- Goal, !.
holds(Goal, false) :- \+ Goal.
holds(Goal, all(Template, List)) :- findall(Template, Goal, Found), maplist(=@=, Found, List).
holds(Goal, error(Formal)) :- holds(Goal, throws(error(Formal, _))).
holds(Goal, throws(Ball)) :- catch((Goal, fail), Raised, true), !, subsumes_term(Ball, Raised).
holds(Goal, prints(Text)) :- with_output_to(string(Text), Goal).
check_cases :-
    forall(( case(Goal, Expected), \+ catch(holds(Goal, Expected), _, fail) ),
           format(user_error, "wrong: ~q~n", [case(Goal, Expected)])).
"#;

fn files() -> Vec<PathBuf> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut files: Vec<PathBuf> =
        directory.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// Describes what happened, if that is not what was expected.
fn mismatch(machine: &mut Machine, goal: &Term, expected: &Term, observe: bool) -> Option<String> {
    let (kind, details) = expected.as_callable().unwrap();
    let template = details.first().filter(|_| kind == "all").unwrap_or(&Term::Nil);
    let goal = Term::compound(
        ",",
        [
            Term::compound("=", [template.clone(), template.clone()]),
            Term::compound("call", [goal.clone()]),
        ],
    );
    let max_answers = if matches!(kind, "true" | "prints") { 1 } else { usize::MAX };
    let run = machine.run(
        &Goal::user(goal),
        &RunOptions { limits: limits(), max_answers, observe, ..RunOptions::default() },
    );
    let found: Vec<&Term> =
        run.answers.iter().map(|answer| &answer.term.args()[0].args()[0]).collect();
    let holds = match (kind, details, &run.end) {
        ("error", [formal], End::Error(ball)) => {
            ball.args().first().is_some_and(|found| subsumes(formal, found))
        }
        ("throws", [expected], End::Error(ball)) => subsumes(expected, ball),
        (_, _, End::Error(_) | End::Stopped(_)) => false,
        ("true", [], _) => !found.is_empty(),
        ("false", [], _) => found.is_empty(),
        ("prints", [Term::String(text)], _) => {
            run.answers.first().is_some_and(|answer| answer.output == text.as_str())
        }
        ("all", [_, list], _) => {
            let list = list.as_list().unwrap();
            list.len() == found.len()
                && list.iter().zip(&found).all(|(expected, found)| expected.is_variant(found))
        }
        _ => false,
    };
    let printed: Vec<&String> = run.answers.iter().map(|answer| &answer.output).collect();
    (!holds).then(|| format!("answers {found:?}, output {printed:?}, then {:?}", run.end))
}

#[test]
fn the_engine_passes_every_case() {
    let mut wrong = Vec::new();
    for (file, instrument) in files().iter().flat_map(|file| [(file, false), (file, true)]) {
        let (mut machine, _) = load(&std::fs::read_to_string(file).unwrap(), instrument);
        let cases = run_all(&mut machine, &Goal::user(parse("case(_, _)").unwrap())).answers;
        assert!(!cases.is_empty(), "{file:?} has no case");
        for case in cases {
            let found =
                mismatch(&mut machine, &case.term.args()[0], &case.term.args()[1], instrument);
            wrong.extend(found.map(|found| format!("{}\n    {found}", writeq(&case.term))));
        }
    }
    wrong.dedup();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn swi_prolog_passes_every_case() {
    let Some(oracle) = Oracle::find() else { return };
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("driver.pl"), DRIVER).unwrap();
    for file in files() {
        let load = format!(
            "style_check(-singleton), style_check(-discontiguous), style_check(-no_effect), consult({:?})",
            file.display().to_string()
        );
        let output = oracle.run(
            directory.path(),
            &["-q", "-g", &load, "-g", "check_cases", "-t", "halt", "driver.pl"],
        );
        assert!(
            output.success && !output.stderr.contains("wrong: "),
            "{file:?}:\n{}",
            output.stderr
        );
    }
}
