//! Threads, shards, and suites that do not fit in memory.

use std::collections::HashSet;

use serde_json::Value;

use crate::support::{Sandbox, goals_of, project_file, tests_of};

/// Each list of bits is a path, and so is each start of one that goes on with something else.
const BITS: &str = "bits([]).\nbits([0|Bits]) :- bits(Bits).\nbits([1|Bits]) :- bits(Bits).\n";

fn bits(depth: &str) -> [&str; 7] {
    ["p.pl", "--entry", "bits(+)", "--criterion", "choice", "--depth", depth]
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let sandbox = Sandbox::with(BITS);
    let suite = |jobs: &str| {
        sandbox.generate(&[&bits("9")[..], &["--format", "plunit", "--jobs", jobs]].concat())
    };
    let alone = suite("1");
    assert_eq!(alone.matches("\ntest(").count(), 2046);
    assert!(alone == suite("3"));
}

#[test]
fn a_large_suite_is_written_in_parts_that_add_up() {
    let report = Sandbox::with(BITS).report(&bits("13"));
    assert_eq!(goals_of(&report).into_iter().collect::<HashSet<_>>().len(), 32_766);
    assert!(
        report["entries"][0]["complete"] == true && report["coverage"]["branches"]["covered"] == 6
    );
}

#[test]
fn shards_leave_no_gap_and_do_not_overlap() {
    let (sandbox, advisor) = (Sandbox::with(BITS), project_file("examples/advisor.pl"));
    for flags in [&bits("8")[..], &bits("1"), &[&advisor, "--criterion", "choice", "--depth", "1"]]
    {
        let whole = sandbox.report(flags);
        for shard in ["1", "2", "3"] {
            sandbox.generate(
                &[flags, &["--shard", &format!("{shard}/3"), "-o", &format!("{shard}.json")]]
                    .concat(),
            );
        }
        let merged: Value =
            serde_json::from_str(&sandbox.ok(&["merge", "3.json", "1.json", "2.json"])).unwrap();
        let traces = |report: &Value| {
            let mut traces: Vec<String> =
                tests_of(report).iter().map(|test| test["trace"].to_string()).collect();
            traces.sort();
            traces
        };
        assert_eq!(traces(&merged), traces(&whole));
        for field in ["clauses", "branches", "uncovered"] {
            assert_eq!(merged["coverage"][field], whole["coverage"][field]);
        }
        assert_eq!(
            [&merged["entries"][0]["runs"], &merged["entries"][0]["complete"]],
            [&whole["entries"][0]["runs"], &true.into()]
        );
    }
    let gap = sandbox.run(&["merge", "1.json", "3.json"]);
    assert!(gap.status == 2 && gap.stderr.contains("1/3, 3/3"), "{gap:?}");
}

#[test]
fn other_criteria_share_out_the_entries() {
    let sandbox = Sandbox::with("a(1).\nb(2).\nc(3).\n");
    let entries = |shard: &str| {
        sandbox.report(&["p.pl", "--shard", shard])["entries"].as_array().unwrap().len()
    };
    assert_eq!([entries("1/2"), entries("2/2"), entries("4/4")], [2, 1, 0]);
}
