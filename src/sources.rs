//! The real disk and the installed SWI-Prolog, as the layers below see them.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{LoadOptions, Machine};
use concolog_program::{Program, Sources};

use crate::{Failure, diagnostics};

/// Where SWI-Prolog's home lies, from the directory of its real executable.
const HOMES: [&str; 4] = ["../..", "../lib/swipl", "../lib/swi-prolog", ".."];

struct Disk {
    max_file_bytes: usize,
}

impl Sources for Disk {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        let mut content = Vec::new();
        std::fs::File::open(path)?
            .take(self.max_file_bytes as u64 + 1)
            .read_to_end(&mut content)?;
        if content.len() > self.max_file_bytes {
            return Err(std::io::Error::other(format!(
                "it has more than {} MB (--max-file-size)",
                self.max_file_bytes >> 20
            )));
        }
        Ok(content)
    }

    fn library_directories(&self) -> Vec<PathBuf> {
        let executables = swipl_candidates().filter_map(|swipl| swipl.canonicalize().ok());
        let beside = executables.flat_map(|swipl| HOMES.map(|home| swipl.with_file_name(home)));
        let mut homes =
            std::env::var_os("SWI_HOME_DIR").map(PathBuf::from).into_iter().chain(beside);
        let library = homes.find_map(|home| {
            home.join("library")
                .canonicalize()
                .ok()
                .filter(|library| library.join("INDEX.pl").is_file())
        });
        library.map_or_else(Vec::new, |library| vec![library.clone(), library.join("clp")])
    }
}

fn swipl_candidates() -> impl Iterator<Item = PathBuf> {
    let directories: Vec<PathBuf> =
        std::env::var_os("PATH").iter().flat_map(std::env::split_paths).collect();
    let name = format!("swipl{}", std::env::consts::EXE_SUFFIX);
    directories
        .into_iter()
        .map(move |directory| directory.join(&name))
        .filter(|path| path.is_file())
}

pub fn find_swipl() -> Option<PathBuf> {
    swipl_candidates().next().and_then(|path| std::path::absolute(path).ok())
}

pub fn load_quietly(files: &[PathBuf], options: &LoadOptions) -> (Machine, Program) {
    Machine::load(files, Arc::new(Disk { max_file_bytes: options.limits.file_bytes }), options)
}

/// Loads a program, and prints what is wrong with it.
pub fn load(files: &[PathBuf], options: &LoadOptions) -> Result<(Machine, Program), Failure> {
    let (machine, program) = load_quietly(files, options);
    diagnostics::report(&program)?;
    Ok((machine, program))
}
