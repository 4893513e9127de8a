//! `concolog.toml`: what a project would otherwise have to give as flags each time.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use concolog_program::paths::{identity, tidy};
use concolog_program::{EntrySpec, SearchPath};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use toml::Spanned;

use crate::events::Events;
use crate::{ConfigFile, Failure, disk, loader, seconds};

const FILE_NAME: &str = "concolog.toml";
const FORMAT: u32 = 1;

/// Read on its own, so that a newer format is refused for what it is and not for its keys.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<u32>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
    format: u32,
    ignore: Vec<Spanned<String>>,
    search_paths: Vec<Spanned<String>>,
    baseline: Option<PathBuf>,
    timeout: Option<Spanned<f64>>,
    seed: Option<u64>,
    depth: Option<u32>,
    max_steps: Option<NonZeroU64>,
    max_alternatives: Option<usize>,
    files: BTreeMap<Spanned<String>, FileSettings>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct FileSettings {
    entries: Vec<Spanned<String>>,
    modes: Vec<Spanned<String>>,
    exclude: Vec<Spanned<String>>,
    depth: Option<u32>,
    max_steps: Option<NonZeroU64>,
    max_alternatives: Option<usize>,
}

#[derive(Default)]
pub struct Config {
    /// Its paths start here.
    directory: PathBuf,
    settings: Keys,
    ignored: Option<Gitignore>,
    path: PathBuf,
    text: String,
    pub timeout: Option<Duration>,
    pub search_paths: Vec<SearchPath>,
}

/// A message, and the bytes of the file that it is about.
type Fault = (String, Range<usize>);

fn parse<'t, T: Deserialize<'t>>(text: &'t str) -> Result<T, Fault> {
    toml::from_str(text).map_err(|error| {
        (error.message().replace("unknown field", "unknown key"), error.span().unwrap_or(0..0))
    })
}

impl Config {
    /// Reads the file that was named, or else the nearest one at or above `start`.
    pub fn find(choice: &ConfigFile, start: &Path, events: &Events) -> Result<Config, Failure> {
        let nearest = || disk::upward(start).map(|it| it.join(FILE_NAME)).find(|it| it.is_file());
        let path = match choice {
            ConfigFile::Nearest => nearest(),
            ConfigFile::Named(path) => Some(path.clone()),
            ConfigFile::None => None,
            ConfigFile::SearchPathsOnly => {
                let Config { search_paths, .. } =
                    Config::find(&ConfigFile::Nearest, start, events).unwrap_or_default();
                return Ok(Config { search_paths, ..Config::default() });
            }
        };
        let Some(path) = path else { return Ok(Config::default()) };
        let text =
            std::fs::read_to_string(&path).map_err(|error| Failure::reading(&path, error))?;
        let config = Config::parse(tidy(&path.join("..")), &text)
            .map_err(|(message, span)| events.fail_at(message, &path, &text, span))?;
        Ok(Config { path, text, ..config })
    }

    fn parse(directory: PathBuf, text: &str) -> Result<Config, Fault> {
        let missing = (format!("the file must start with `format = {FORMAT}`"), 0..0);
        let format = parse::<Version>(text)?.format.ok_or(missing)?;
        if *format.get_ref() != FORMAT {
            return Err((
                format!("this release of concolog reads only format {FORMAT}"),
                format.span(),
            ));
        }
        let settings: Keys = parse(text)?;
        for (file, own) in &settings.files {
            if !directory.join(file.get_ref()).is_file() {
                return Err(("there is no such file".to_owned(), file.span()));
            }
            for entry in own.entries.iter().chain(&own.modes).chain(&own.exclude) {
                EntrySpec::parse(entry.get_ref())
                    .map_err(|error| (error.to_string(), entry.span()))?;
            }
            let is_moded = |it: &Spanned<String>| {
                matches!(EntrySpec::parse(it.get_ref()), Ok(EntrySpec::Moded(_)))
            };
            if let Some(entry) = own.modes.iter().find(|it| !is_moded(it)) {
                return Err((
                    "give a mode for each argument, as in `p(+, -)`".to_owned(),
                    entry.span(),
                ));
            }
        }
        let mut ignored = GitignoreBuilder::new(identity(&directory));
        for pattern in &settings.ignore {
            ignored
                .add_line(None, pattern.get_ref())
                .map_err(|error| (error.to_string(), pattern.span()))?;
        }
        let timeout = settings.timeout.as_ref().map(|timeout| {
            seconds(&timeout.get_ref().to_string()).map_err(|message| (message, timeout.span()))
        });
        let mut search_paths = Vec::new();
        for text in &settings.search_paths {
            let found = loader::search_paths(text.get_ref(), &directory);
            search_paths.extend(found.map_err(|cause| (cause, text.span()))?);
        }
        Ok(Config {
            search_paths,
            timeout: timeout.transpose()?,
            ignored: ignored.build().ok(),
            directory,
            settings,
            ..Config::default()
        })
    }

    pub fn ignores(&self, file: &Path) -> bool {
        let file = identity(file);
        let mut patterns = self.ignored.iter().filter(|patterns| file.starts_with(patterns.path()));
        patterns.any(|patterns| patterns.matched_path_or_any_parents(&file, false).is_ignore())
    }

    pub fn baseline(&self) -> Option<PathBuf> {
        self.settings.baseline.as_ref().map(|path| self.directory.join(path))
    }

    /// The flags, with what the file says about these files wherever no flag was given.
    pub fn complete(&self, flags: &crate::Settings, files: &[PathBuf]) -> crate::Settings {
        let (all, mut search) = (&self.settings, flags.clone());
        let is_among = |name: &str| {
            files.iter().any(|file| identity(file) == identity(&self.directory.join(name)))
        };
        for (_, own) in all.files.iter().filter(|(name, _)| is_among(name.get_ref())) {
            if flags.entries.is_empty() && flags.goal.is_none() {
                search.entries.extend(own.entries.iter().map(|entry| entry.get_ref().clone()));
                search.excluded.extend(own.exclude.iter().map(|entry| entry.get_ref().clone()));
            }
            search.entry_places.extend(own.entries.iter().chain(&own.modes).map(|entry| {
                let line = 1 + self.text[..entry.span().start].matches('\n').count();
                (entry.get_ref().clone(), format!("{}:{line}", self.path.display()))
            }));
            search.modes.extend(own.modes.iter().map(|entry| entry.get_ref().clone()));
            search.depth = search.depth.or(own.depth);
            search.max_steps = search.max_steps.or(own.max_steps.map(u64::from));
            search.max_alternatives = search.max_alternatives.or(own.max_alternatives);
        }
        search.seed = search.seed.or(all.seed);
        search.depth = search.depth.or(all.depth);
        search.max_steps = search.max_steps.or(all.max_steps.map(u64::from));
        search.max_alternatives = search.max_alternatives.or(all.max_alternatives);
        search
    }
}
