use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{Goal, Limits, LoadOptions, Machine, Run, RunOptions};
use concolog_oracle::{dialect, swipl};
use concolog_program::{Dialect, Program, Severity, Sources};

/// Files in memory, and the installed libraries.
pub struct WithLibraries(pub Vec<(PathBuf, String)>);

impl Sources for WithLibraries {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        if path.is_absolute() { std::fs::read(path) } else { self.0.read(path) }
    }
}

pub fn limits() -> Limits {
    Limits { steps: 50_000_000, ..Limits::default() }
}

/// Loads `text`, which must give no error.
pub fn load(text: &str, instrument: bool) -> (Machine, Program) {
    load_as(dialect(), text, instrument)
}

pub fn load_as(dialect: Arc<Dialect>, text: &str, instrument: bool) -> (Machine, Program) {
    let path = PathBuf::from("test.pl");
    let sources = Arc::new(WithLibraries(vec![(path.clone(), text.to_owned())]));
    let options = LoadOptions {
        dialect,
        externals: swipl().map(|swipl| swipl as _),
        instrument,
        limits: limits(),
        ..LoadOptions::default()
    };
    let (machine, program) = Machine::load(&[path], sources, &options);
    let errors: Vec<_> =
        program.diagnostics.iter().filter(|found| found.severity != Severity::Warning).collect();
    assert!(errors.is_empty(), "{errors:#?}");
    (machine, program)
}

pub fn run_all(machine: &mut Machine, goal: &Goal) -> Run {
    machine.run(
        goal,
        &RunOptions { limits: limits(), max_answers: usize::MAX, ..RunOptions::default() },
    )
}

/// The seeds of a random test. `CONCOLOG_SEEDS=START..END` gives others.
pub fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("CONCOLOG_SEEDS") else { return 0..200 };
    let (start, end) = range.split_once("..").expect("CONCOLOG_SEEDS is START..END");
    start.parse().unwrap()..end.parse().unwrap()
}
