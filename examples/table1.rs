//! Prints the paper's Table 1 for the programs in this folder, with tests and time.
//!
//!     cargo run --release --example table1

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use concolog::{Criterion, Options, Program};

const BENCHMARKS: &str = include_str!("benchmarks.tsv");

fn row(name: &str, entry: &str, depth: &str, paper: &str) -> Result<String, Box<dyn Error>> {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name).with_extension("pl");
    let (text, start) = (std::fs::read_to_string(&path)?, Instant::now());
    let options = Options::default().criterion(Criterion::Choice).depth(depth.parse()?);
    let suite = Program::from_text(path, &text)?.explore(entry, &options)?;
    let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
    let (tests, coverage) =
        (suite.tests.len(), 100 * suite.coverage.clauses.covered / suite.coverage.clauses.total);
    Ok(format!(
        "{name:<12} {entry:<24} {depth:>5} {tests:>6} {coverage:>7}% {paper:>6} {milliseconds:>7.0}"
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{:<12} {:<24} depth  tests  clauses  paper      ms", "benchmark", "entry");
    for line in BENCHMARKS.lines().skip(1) {
        let [name, entry, depth, paper] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("benchmarks.tsv needs four columns: {line}").into());
        };
        println!("{}", row(name, entry, depth, paper)?);
    }
    Ok(())
}
