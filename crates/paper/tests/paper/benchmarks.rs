//! The programs in `examples/`, and the paper's Table 1.

use std::collections::BTreeSet;
use std::path::PathBuf;

use concolog_oracle::Oracle;
use concolog_paper::{Bounds, Mark, concolic_testing, derive};
use concolog_term::Term;

use crate::{load, term};

fn directory() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../examples")
}

/// The name, entry and depth of each benchmark.
fn benchmarks() -> Vec<(String, String, u32)> {
    let table = std::fs::read_to_string(directory().join("benchmarks.tsv")).unwrap();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        (cells[0].to_owned(), cells[1].to_owned(), cells[2].parse().unwrap())
    };
    table.lines().skip(1).map(row).collect()
}

#[test]
fn each_loads_in_swi_prolog_without_a_warning() {
    let Some(oracle) = Oracle::find() else { return };
    let names: Vec<String> = benchmarks().into_iter().map(|(name, ..)| name).collect();
    assert_eq!(names.len(), 20);
    let load = format!("forall(member(F, [{}]), load_files(F:F, []))", names.join(","));
    let output = oracle.run(&directory(), &["-q", "-g", &load, "-t", "halt"]);
    assert!(output.success && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn the_loop_covers_all_but_three_clauses() {
    let mut missed = Vec::new();
    for (name, entry, depth) in benchmarks() {
        let text = std::fs::read_to_string(directory().join(format!("{name}.pl"))).unwrap();
        let (program, modes) = (load(&text).0, term(&entry));
        let (predicate, modes) = modes.as_callable().unwrap();
        let inputs: Vec<usize> =
            (0..modes.len()).filter(|&n| modes[n] == Term::atom("+")).collect();
        let first = Term::compound(predicate, vec![term("c1"); modes.len()]);
        let bounds = Bounds { depth, steps: 50, alternatives: 16, work: 10_000, tests: 150 };
        let mut unused: BTreeSet<u32> =
            program.clauses().iter().map(|clause| clause.label).collect();
        for test in concolic_testing(&program, &first, &inputs, bounds) {
            for step in derive(&program, &test.goal, bounds.steps).steps {
                if let Mark::Clause(clause, _) = &step.state.concrete.first().mark {
                    unused.remove(&clause.label);
                }
            }
        }
        missed.extend(unused.into_iter().map(|label| format!("{name} l{label}")));
    }
    // The two clauses for `alt/2` only match together, which the fall-back to singletons never tries.
    assert_eq!(missed, ["paper l4", "regexp l4", "regexp l5"]);
}
