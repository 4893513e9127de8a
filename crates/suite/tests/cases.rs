//! Runs the cases in `cases/`. Each starts at `%case`, and its other marks say what its suite must be like.
//!
//! | Mark | The suite |
//! |---|---|
//! | `%complete` | completes every clause |
//! | `%has TEXT`, `%lacks TEXT` | has a test, or none, with this in its goal or its name |
//! | `%at_most N` | has no more tests |
//! | `%kills_all` | kills every mutant |

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{LoadOptions, Machine};
use concolog_explore::{Plan, Request, Resources, STACK_BYTES, Worker};
use concolog_suite::{Criterion, Fate, Options, generate};
use concolog_syntax::writeq;

/// Gives what is wrong with the case's suite.
fn faults(case: &str) -> Option<String> {
    let path = PathBuf::from("case.pl");
    let sources = Arc::new(vec![(path.clone(), format!("%{case}"))]);
    let (machine, program) = Machine::load(
        &[path],
        sources,
        &LoadOptions { instrument: true, ..LoadOptions::default() },
    );
    let (plan, options) =
        (Plan::new(&program, &Request::default()).expect(case), Options::new(Criterion::Branch));
    let resources = Resources { threads: 1, load: &|| unreachable!(), progress: &|_| {} };
    let suite = generate(&plan, (Worker::new(&program, machine), resources), &options, None);
    let tests: Vec<String> =
        suite.tests().map(|it| format!("{}  % {}", writeq(&it.goal.term), it.name)).collect();
    let completed = suite.coverage(&program).completed;
    let marks: Vec<_> = case
        .lines()
        .filter_map(|line| line.strip_prefix('%'))
        .map(|it| it.split_once(' ').unwrap_or((it, "")))
        .collect();
    assert!(
        marks.iter().any(|(mark, _)| ["complete", "has", "lacks"].contains(mark)),
        "nothing is asked of {case}"
    );
    let holds = |(mark, text): &&(&str, &str)| match *mark {
        "complete" => program.clauses.iter().all(|it| it.dynamic || completed.contains(&it.label)),
        "has" => tests.iter().any(|test| test.contains(text)),
        "lacks" => !tests.iter().any(|test| test.contains(text)),
        "at_most" => tests.len() <= text.parse().unwrap(),
        "kills_all" => suite.mutants.iter().all(|(_, fate)| *fate == Fate::Killed),
        _ => true,
    };
    let broken: Vec<_> = marks.iter().filter(|mark| !holds(mark)).collect();
    (!broken.is_empty())
        .then(|| format!("{}: {broken:?}\n  {}", case.lines().next().unwrap(), tests.join("\n  ")))
}

#[test]
fn each_case_gets_the_suite_that_its_marks_ask_for() {
    let files =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let text: String =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let work = move || text.split("%case ").skip(1).map(faults).collect::<Vec<_>>();
    let results =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap().join().unwrap();
    assert!(results.len() >= 5);
    let faults: Vec<String> = results.into_iter().flatten().collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
