//! Finds a `swipl`, and asks it what it is.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use concolog_program::{Dialect, SearchPath, Version};
use tempfile::TempDir;

use crate::confine;
use crate::externals::Server;
use crate::process::{Guard, Heard, Process};

const DRIVER: &str = include_str!("describe.pl");
const TIME_TO_ANSWER: Duration = Duration::from_secs(20);
const OLDEST: Version = Version::new(9, 0, 0);

/// How to start it.
#[derive(Clone, Debug)]
struct Launch {
    executable: PathBuf,
    variables: Vec<(String, String)>,
}

/// An installed SWI-Prolog.
pub struct Swipl {
    pub dialect: Arc<Dialect>,
    launch: Launch,
    guard: Guard,
    pub(crate) server: Mutex<Server>,
}

impl std::fmt::Debug for Swipl {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.launch.fmt(f)
    }
}

impl Launch {
    fn command(&self) -> Command {
        let mut command = Command::new(&self.executable);
        command.envs(self.variables.iter().cloned());
        command
    }

    /// Also gives the way to start it with no script in between.
    fn describe(&self, guard: Guard) -> io::Result<(Dialect, Launch)> {
        let process = Process::start(self.command(), guard, DRIVER, None)?;
        let (mut dialect, mut direct) = (Dialect::default(), self.clone());
        let words = |text: &str| text.split(' ').map(str::to_owned).collect();
        while let Heard::Line(line) = process.listen(TIME_TO_ANSWER) {
            let (key, value) = line.split_once(' ').unwrap_or((&line, ""));
            let (name, rest) = value.split_once(' ').unwrap_or_default();
            match key {
                "version" => dialect.version = Version(value.parse().map_err(io::Error::other)?),
                "home" => dialect.home = Some(value.into()),
                "executable" => direct.executable = std::path::absolute(value)?,
                "variable" => direct.variables.push((name.to_owned(), rest.to_owned())),
                "builtins" => dialect.builtins = words(value),
                "functions" => dialect.functions = words(value),
                "path" => {
                    dialect
                        .search_paths
                        .push(SearchPath { alias: name.into(), directory: rest.into() });
                }
                _ => return Ok((dialect, direct)),
            }
        }
        Err(io::Error::other("it does not answer as SWI-Prolog does"))
    }
}

impl Swipl {
    /// The first program of that name on the path, or the one that a path names.
    pub fn locate(name: &Path) -> Option<PathBuf> {
        if name.parent() != Some(Path::new("")) {
            return std::path::absolute(name).ok().filter(|path| path.is_file());
        }
        let directories = std::env::var_os("PATH")?;
        let beside = std::env::split_paths(&directories).map(|directory| directory.join(name));
        let mut candidates = beside
            .flat_map(|path| [path.clone(), path.with_extension(std::env::consts::EXE_EXTENSION)]);
        std::path::absolute(candidates.find(|path| path.is_file())?).ok()
    }

    /// The `swipl` on the path, if there is one.
    pub fn on_path() -> Option<io::Result<Swipl>> {
        Swipl::locate(Path::new("swipl")).map(Swipl::at)
    }

    /// `executable` is an absolute path.
    pub fn at(executable: PathBuf) -> io::Result<Swipl> {
        let guard = if confine::is_available() { Guard::Confined } else { Guard::Unconfined };
        let failure =
            |cause: String| io::Error::other(format!("{}: {cause}", executable.display()));
        let launch = Launch { executable: executable.clone(), variables: Vec::new() };
        // A script has to start SWI-Prolog, which it cannot do confined. It is only asked where that is.
        let (dialect, launch) = launch
            .describe(guard)
            .or_else(|_| launch.describe(Guard::Unconfined))
            .map_err(|error| failure(error.to_string()))?;
        if dialect.version < OLDEST {
            let version = dialect.version;
            return Err(failure(format!("it is version {version}, and concolog needs {OLDEST}")));
        }
        Ok(Swipl { dialect: Arc::new(dialect), launch, guard, server: Mutex::default() })
    }

    /// Whether the operating system keeps its processes from having any effect.
    pub fn is_confined(&self) -> bool {
        self.guard == Guard::Confined
    }

    /// The same, as on a system that cannot confine it. Tests use this to try the weaker guard.
    pub fn unconfined(self) -> Swipl {
        Swipl { guard: Guard::Unconfined, ..self }
    }

    /// Whether a replay can have temporary files, and still be kept from writing anywhere else.
    pub fn can_use_files(&self) -> bool {
        self.is_confined() && confine::can_give_folder()
    }

    pub(crate) fn new_folder(&self) -> Option<TempDir> {
        let place =
            std::path::absolute(std::env::temp_dir()).ok().filter(|_| self.can_use_files())?;
        tempfile::Builder::new().prefix("concolog-").tempdir_in(place).ok()
    }

    pub(crate) fn start(&self, driver: &str, folder: Option<TempDir>) -> io::Result<Process> {
        Process::start(self.launch.command(), self.guard, driver, folder)
    }
}
