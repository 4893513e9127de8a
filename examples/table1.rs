//! Prints the paper's Table 1 for the programs in this folder, with tests, traces and time.
//!
//!     cargo run --release --example table1

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use concolog_engine::{LoadOptions, Machine};
use concolog_program::EntrySpec;
use concolog_report::Report;
use concolog_suite::{Criterion, Options, Plan, Request, generate};

const BENCHMARKS: &str = include_str!("benchmarks.tsv");

fn row(name: &str, entry: &str, depth: &str, paper: &str) -> Result<String, Box<dyn Error>> {
    let path: PathBuf =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name).with_extension("pl");
    let sources = Arc::new(vec![(path.clone(), std::fs::read_to_string(&path)?)]);
    let start = Instant::now();
    let (machine, program) = Machine::load(
        &[path],
        sources,
        &LoadOptions { instrument: true, ..LoadOptions::default() },
    );
    let plan = Plan::new(
        &program,
        &Request { entries: vec![EntrySpec::parse(entry)?], ..Request::default() },
    )?;
    let mut options = Options::new(Criterion::Choice);
    options.search.depth = Some(depth.parse()?);
    let suite = generate(&program, machine, &plan, &options, &mut |_| {});
    let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
    let clauses = Report::new(&program, &suite).coverage.clauses;
    let (tests, traces, coverage) =
        (suite.tests().count(), suite.summary().paths, 100 * clauses.hit / clauses.total);
    Ok(format!(
        "{name:<12} {entry:<24} {depth:>5} {tests:>6} {traces:>6} {coverage:>7}% {paper:>6} {milliseconds:>7.0}"
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{:<12} {:<24} depth  tests traces  clauses  paper      ms", "benchmark", "entry");
    for line in BENCHMARKS.lines().skip(1) {
        let [name, entry, depth, paper] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("benchmarks.tsv needs four columns: {line}").into());
        };
        println!("{}", row(name, entry, depth, paper)?);
    }
    Ok(())
}
