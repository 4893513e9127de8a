//! Runs the cases in `cases.pl`. Each starts at `%case`, and has a line `%finds KIND GOAL` for each finding.
//!
//! `%hint TEXT` is part of the first finding's hint. `%notes KIND` is the kind of each note, where there is no finding.

use std::path::PathBuf;
use std::sync::Arc;

use concolog_check::{add_properties, check};
use concolog_engine::{LoadOptions, Machine};
use concolog_explore::{Options, Plan, Request, Resources, STACK_BYTES, Worker};
use concolog_syntax::{Operators, WriteOptions, name_variables, write_term};

fn findings(case: &str) -> Vec<String> {
    let path = PathBuf::from("case.pl");
    let sources = Arc::new(vec![(path.clone(), format!("%{case}"))]);
    let (machine, program) = Machine::load(
        &[path],
        sources,
        &LoadOptions { instrument: true, ..LoadOptions::default() },
    );
    let mut plan = Plan::new(&program, &Request::default()).expect(case);
    add_properties(&mut plan);
    let resources = Resources { threads: 1, load: &|| unreachable!(), progress: &|_| {} };
    let inspection = check(&plan, (Worker::new(&program, machine), resources), &Options::default());
    let text = |goal| {
        write_term(
            goal,
            &Operators::default(),
            &WriteOptions { variable_names: name_variables(goal), ..WriteOptions::writeq() },
        )
    };
    let goal = |finding: &'_ concolog_check::Finding| {
        finding.example.as_ref().map(|it| it.goal.term.clone())
    };
    let goals: Vec<_> = inspection.findings.iter().map(goal).collect();
    let lines = inspection.findings.iter().zip(&goals);
    let mut found = Vec::from_iter(lines.map(|(it, goal)| {
        format!("%finds {} {}", it.kind.name(), goal.as_ref().map_or("-".to_owned(), text))
    }));
    if let Some(hint) = case.lines().find_map(|it| it.strip_prefix("%hint ")) {
        let actual = inspection.findings.first().and_then(|it| it.hint.clone()).unwrap_or_default();
        found.push(format!("%hint {}", if actual.contains(hint) { hint } else { &actual }));
    }
    let notes = inspection.notes.iter().filter(|_| inspection.findings.is_empty());
    found.extend(notes.map(|it| format!("%notes {}", it.kind.name())));
    found
}

#[test]
fn each_case_has_just_the_findings_that_it_lists() {
    let work = || {
        let cases = include_str!("cases.pl").split("%case ").skip(1);
        let wrong = cases.filter_map(|case| {
            let (found, expected) = (
                findings(case),
                Vec::from_iter(case.lines().filter(|line| {
                    ["%finds ", "%hint ", "%notes "].iter().any(|it| line.starts_with(it))
                })),
            );
            (found != expected).then(|| format!("{}: {found:?}", case.lines().next().unwrap()))
        });
        wrong.collect::<Vec<_>>()
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap().join().unwrap(),
        [""; 0]
    );
}
