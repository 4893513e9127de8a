//! Loads programs from the real disk.

use std::path::PathBuf;
use std::sync::Arc;

use concolog_engine::{LoadOptions, Machine};
use concolog_program::Program;

use crate::Failure;
use crate::diagnostics::Shown;
use crate::disk::{self, Disk, swipl_candidates};

pub fn find_swipl() -> Option<PathBuf> {
    swipl_candidates().next().and_then(|path| std::path::absolute(path).ok())
}

/// What is wrong with the program is among its diagnostics.
pub fn load_quietly(files: &[PathBuf], options: &LoadOptions) -> (Machine, Program) {
    let pack_libraries = disk::pack_libraries(files.iter().chain(&options.suites));
    let disk = Arc::new(Disk { max_file_bytes: options.limits.file_bytes });
    Machine::load(
        files,
        disk,
        &LoadOptions { dialect: concolog_swipl::dialect(), pack_libraries, ..options.clone() },
    )
}

/// Loads a program, and prints what is wrong with it.
pub fn load(files: &[PathBuf], options: &LoadOptions) -> Result<(Machine, Program), Failure> {
    let (machine, program) = load_quietly(files, options);
    Shown::default().report(&program)?;
    Ok((machine, program))
}
