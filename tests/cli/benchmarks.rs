//! The paper's benchmarks, and a large table.

use std::collections::HashSet;

use concolog_oracle::Oracle;

use crate::support::{Sandbox, project_file, tests_of};

#[test]
fn each_benchmark_is_covered_by_distinct_traces_and_passes_in_swi_prolog() {
    let (sandbox, oracle) = (Sandbox::new(), Oracle::find());
    for row in include_str!("../../examples/benchmarks.tsv").lines().skip(1) {
        let [name, entry, depth, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let file = project_file(&format!("examples/{name}.pl"));
        let flags = [&file, "--entry", entry, "--depth", depth, "--criterion", "choice"];
        let report = sandbox.report(&flags);
        let clauses = &report["coverage"]["clauses"];
        assert_eq!(
            clauses["covered"],
            clauses["total"].as_u64().unwrap() - u64::from(name == "paper"),
            "{name}"
        );
        assert_eq!(report["entries"][0]["divergences"], 0, "{name}");
        let tests = tests_of(&report);
        let ended: Vec<String> = tests
            .iter()
            .filter(|test| test["outcome"] != "limit")
            .map(|test| test["trace"].to_string())
            .collect();
        assert_eq!(
            ended.iter().collect::<HashSet<_>>().len(),
            ended.len(),
            "{name} repeats a trace"
        );
        assert_eq!(report["entries"][0]["complete"], ended.len() == tests.len(), "{name}");
        if let Some(oracle) = &oracle {
            sandbox.generate(&[&flags[..], &["-o", "suite.plt"]].concat());
            sandbox.assert_suites_pass(oracle, &["suite.plt"]);
        }
    }
}

#[test]
fn a_table_of_facts_gives_one_test_for_each_and_one_more() {
    let facts: String = (0..5000).map(|n| format!("city(c{n}, {}).\n", n % 7)).collect();
    let goals = Sandbox::with(&facts).generate(&[
        "p.pl",
        "--entry",
        "city(+,-)",
        "--criterion",
        "choice",
        "--format",
        "goals",
    ]);
    assert_eq!(goals.lines().collect::<HashSet<_>>().len(), 5001);
}
