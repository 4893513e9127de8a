//! Loads programs from the real disk, as the user's SWI-Prolog would.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{LoadOptions, Machine};
use concolog_program::{Program, SearchPath};
use concolog_swipl::Swipl;

use crate::Failure;
use crate::arguments::{Setup, Verify};
use crate::diagnostics::{Shown, warn};
use crate::disk::{self, Disk};
use crate::project::Config;

pub struct Loader {
    swipl: Option<Arc<Swipl>>,
    search_paths: Vec<SearchPath>,
}

/// The paths in `ALIAS=DIR`, or `ALIAS=DIR:DIR`. A relative one starts at `base`.
pub fn search_paths(text: &str, base: &Path) -> Result<Vec<SearchPath>, String> {
    let parts = text.split_once('=').filter(|(alias, rest)| !alias.is_empty() && !rest.is_empty());
    let (alias, directories) =
        parts.ok_or("it must be ALIAS=DIR, such as library=vendor/prolog")?;
    let path = |directory: PathBuf| match base.join(&directory) {
        found if found.is_dir() => Ok(SearchPath { alias: alias.to_owned(), directory: found }),
        _ => Err(format!("there is no directory {}", directory.display())),
    };
    std::env::split_paths(directories).map(path).collect()
}

fn find_swipl(named: Option<&Path>) -> Result<Option<Swipl>, Failure> {
    let Some(name) = named else {
        let found = Swipl::on_path().transpose();
        return Ok(found.inspect_err(|error| warn(&format!("cannot use {error}"))).unwrap_or(None));
    };
    let missing =
        || Failure::Message(format!("--swipl {}: there is no such program", name.display()));
    let swipl = Swipl::at(Swipl::locate(name).ok_or_else(missing)?);
    swipl.map(Some).map_err(|error| Failure::Message(format!("cannot use {error}")))
}

impl Loader {
    pub fn new(setup: &Setup, config: &Config) -> Result<Loader, Failure> {
        let mut paths = Vec::new();
        // As in SWI-Prolog, a later flag is searched first.
        for text in setup.search_paths.iter().rev() {
            let found = search_paths(text, Path::new(""));
            paths.extend(found.map_err(|cause| Failure::Message(format!("-p {text}: {cause}")))?);
        }
        paths.extend(config.search_paths.iter().cloned());
        Ok(Loader { swipl: find_swipl(setup.swipl.as_deref())?.map(Arc::new), search_paths: paths })
    }

    /// For a command that takes nothing else from `concolog.toml`.
    pub fn near(setup: &Setup, file: Option<&PathBuf>) -> Result<Loader, Failure> {
        let config = Config::find(None, file.map_or(Path::new("."), PathBuf::as_path));
        // What is wrong with it has been said, and these commands can do without it.
        Loader::new(setup, &config.unwrap_or_default())
    }

    /// The SWI-Prolog to replay in, if there is to be a replay.
    pub fn replayer(&self, choice: Verify) -> Result<Option<Arc<Swipl>>, Failure> {
        match (&self.swipl, choice) {
            (None, Verify::Always) => Err(Failure::Message(
                "--verify always needs swipl, which is not on the path".to_owned(),
            )),
            (found, _) => Ok(found.clone().filter(|_| choice != Verify::Never)),
        }
    }

    /// What is wrong with the program is among its diagnostics.
    pub fn load_quietly(&self, files: &[PathBuf], options: &LoadOptions) -> (Machine, Program) {
        let options = LoadOptions {
            search_paths: self.search_paths.clone(),
            pack_libraries: disk::pack_libraries(files.iter().chain(&options.suites)),
            ..disk::as_swipl(self.swipl.as_ref(), options.clone())
        };
        Machine::load(files, Arc::new(Disk { max_file_bytes: options.limits.file_bytes }), &options)
    }

    /// Loads a program, and prints what is wrong with it.
    pub fn load(
        &self,
        files: &[PathBuf],
        options: &LoadOptions,
    ) -> Result<(Machine, Program), Failure> {
        let (machine, program) = self.load_quietly(files, options);
        Shown::default().report(&program)?;
        Ok((machine, program))
    }
}
