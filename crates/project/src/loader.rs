//! Loads programs as the user's SWI-Prolog would.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{LoadOptions, Machine};
use concolog_program::{Program, SearchPath, Sources};
use concolog_swipl::Swipl;

use crate::config::Config;
use crate::disk::{self, Disk};
use crate::events::Events;
use crate::{Failure, Settings};

#[derive(Clone, Default)]
pub struct Loader {
    pub swipl: Option<Arc<Swipl>>,
    pub search_paths: Vec<SearchPath>,
    /// Files in memory, which are read in place of those on the disk.
    pub texts: Arc<Vec<(PathBuf, Vec<u8>)>>,
    /// No other file is read.
    pub is_closed: bool,
}

struct Files {
    texts: Arc<Vec<(PathBuf, Vec<u8>)>>,
    disk: Option<Disk>,
}

impl Sources for Files {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        match (self.texts.iter().find(|(known, _)| known == path), &self.disk) {
            (Some((_, content)), _) => Ok(content.clone()),
            (None, Some(disk)) => disk.read(path),
            (None, None) => Err(std::io::ErrorKind::NotFound.into()),
        }
    }

    fn follow(&self, path: &Path) -> PathBuf {
        self.disk.as_ref().map_or_else(|| path.to_owned(), |disk| disk.follow(path))
    }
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

fn find_swipl(named: Option<&Path>, events: &Events) -> Result<Option<Swipl>, Failure> {
    let Some(name) = named else {
        let found = Swipl::on_path().transpose();
        return Ok(found
            .inspect_err(|error| events.warn(format!("cannot use {error}")))
            .unwrap_or(None));
    };
    let missing =
        || Failure::Message(format!("--swipl {}: there is no such program", name.display()));
    let swipl = Swipl::at(Swipl::locate(name).ok_or_else(missing)?);
    swipl.map(Some).map_err(|error| Failure::Message(format!("cannot use {error}")))
}

impl Loader {
    pub fn new(settings: &Settings, config: &Config, events: &Events) -> Result<Loader, Failure> {
        let mut paths = Vec::new();
        // As in SWI-Prolog, a later flag is searched first.
        for text in settings.search_paths.iter().rev() {
            let found = search_paths(text, Path::new(""));
            paths.extend(found.map_err(|cause| Failure::Message(format!("-p {text}: {cause}")))?);
        }
        paths.extend(config.search_paths.iter().cloned());
        let swipl = find_swipl(settings.swipl.as_deref(), events)?.map(Arc::new);
        Ok(Loader { swipl, search_paths: paths, ..Loader::default() })
    }

    pub fn sources(&self, max_file_bytes: usize) -> Arc<dyn Sources> {
        Arc::new(Files {
            texts: Arc::clone(&self.texts),
            disk: (!self.is_closed).then_some(Disk { max_file_bytes }),
        })
    }

    /// What is wrong with the program is among its diagnostics. With no SWI-Prolog, the dialect is the newest.
    pub fn load(&self, files: &[PathBuf], options: &LoadOptions) -> (Machine, Program) {
        let on_disk = files.iter().chain(&options.suites).filter(|_| !self.is_closed);
        let options = LoadOptions {
            dialect: self.swipl.as_ref().map(|swipl| swipl.dialect.clone()).unwrap_or_default(),
            externals: self.swipl.clone().map(|swipl| swipl as _),
            search_paths: self.search_paths.clone(),
            root: on_disk.clone().next().and_then(|file| disk::root_of(file)),
            pack_libraries: disk::pack_libraries(on_disk),
            ..options.clone()
        };
        Machine::load(files, self.sources(options.limits.file_bytes), &options)
    }
}
