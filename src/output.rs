//! Where results go. A file is written whole or not at all.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use concolog_program::Program;
use concolog_report::{Layout, MARKER, Plunit, Report};

use crate::arguments::{Format, Output};
use crate::{Failure, colour};

/// The marker of a generated file stands within this many bytes of its start.
const MARKER_WITHIN: usize = 80;

pub fn is_generated(content: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&content[..content.len().min(MARKER_WITHIN)]);
    // LCOV has room only for a name, without spaces.
    start.contains(MARKER) || start.starts_with(&format!("TN:{}", MARKER.replace(' ', "_")))
}

/// Gives false if the reader has gone, as `head` does.
pub fn print(text: &str) -> Result<bool, Failure> {
    print_with(|output| output.write_all(text.as_bytes()))
}

fn print_with(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<bool, Failure> {
    let mut stdout = std::io::stdout().lock();
    delivered(write(&mut stdout).and_then(|()| stdout.flush()))
}

/// Prints a report for people, in colour if that is wanted.
pub fn show(text: &str) -> Result<bool, Failure> {
    delivered(colour::write(std::io::stdout(), text))
}

fn delivered(outcome: std::io::Result<()>) -> Result<bool, Failure> {
    match outcome {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure::Message(format!("cannot write to standard output: {error}"))),
    }
}

#[derive(Clone)]
pub struct Destination {
    pub format: Format,
    /// As the user gave it.
    pub path: Option<PathBuf>,
}

pub fn format_of(path: &Path) -> Option<Format> {
    Some(match path.extension()?.to_str()? {
        "plt" | "pl" | "pro" | "prolog" => Format::Plunit,
        "json" => Format::Json,
        "goals" => Format::Goals,
        "html" | "htm" => Format::Html,
        "info" | "lcov" => Format::Lcov,
        "xml" => Format::Junit,
        "sarif" => Format::Sarif,
        "txt" => Format::Text,
        _ => return None,
    })
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether each line is a call of the program, as in the `goals` format, which has no room for a marker.
fn holds_only_goals(content: &[u8], program: &Program) -> bool {
    let is_call = |line: &str| {
        let Ok(goal) = concolog_syntax::parse(line) else { return false };
        let names_a_predicate = |(name, _): (&str, _)| {
            program.clauses.iter().any(|clause| &*clause.predicate.name == name)
        };
        goal.subterms().take(4).filter_map(|term| term.as_callable()).any(names_a_predicate)
            && !matches!(goal.as_callable(), Some((":-" | "-->" | "=>", _)))
    };
    std::str::from_utf8(content).is_ok_and(|text| text.lines().all(is_call))
}

impl Destination {
    /// Checks all that can be checked before the work is done. The first of `formats` is the default.
    pub fn new(
        output: &Output,
        formats: &[Format],
        program: &Program,
    ) -> Result<Destination, Failure> {
        let path = output.path.clone().filter(|path| path != Path::new("-"));
        let format = output.format.or_else(|| format_of(path.as_deref()?)).unwrap_or(formats[0]);
        if !formats.contains(&format) {
            let name = |format: &Format| {
                format.to_possible_value().map(|value| value.get_name().to_owned())
            };
            let known: Vec<String> = formats.iter().filter_map(name).collect();
            return Err(Failure::Message(format!(
                "this command cannot write {}; its formats are {}",
                name(&format).unwrap_or_default(),
                known.join(", ")
            )));
        }
        if let Some(path) = &path {
            check_writable(path, format, output.force, program)?;
        }
        Ok(Destination { format, path })
    }

    /// Writes a suite that is to stand at this destination.
    pub fn with_layout<T>(&self, write: impl FnOnce(&Layout) -> T) -> T {
        let file_name = self.path.as_ref().and_then(|path| path.file_name()?.to_str());
        write(&Layout { file_name, path_of: &|path| self.path_to(path) })
    }

    /// The path by which a suite at this destination finds `file`.
    fn path_to(&self, file: &Path) -> String {
        let relative = |suite: &PathBuf| {
            let directory = directory_of(file).canonicalize().ok()?;
            pathdiff::diff_paths(
                directory.join(file.file_name()?),
                directory_of(suite).canonicalize().ok()?,
            )
        };
        let is_file = |suite: &&PathBuf| suite.is_file() || !suite.exists();
        let path = self
            .path
            .as_ref()
            .filter(is_file)
            .and_then(relative)
            .unwrap_or_else(|| file.to_owned());
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
        path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// The suite as a plunit file that belongs here.
    pub fn plunit(&self, report: &Report) -> Plunit {
        self.with_layout(|layout| concolog_report::plunit(report, layout))
    }

    pub fn write(&self, text: &str) -> Result<(), Failure> {
        if self.path.is_none() && self.format == Format::Text {
            return show(text).map(drop);
        }
        self.write_with(|output| output.write_all(text.as_bytes()))
    }

    pub fn write_with(
        &self,
        write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<(), Failure> {
        match &self.path {
            None => print_with(write).map(drop),
            Some(path) => replace(path, write).map_err(|error| Failure::writing(path, error)),
        }
    }
}

fn check_writable(
    path: &Path,
    format: Format,
    force: bool,
    program: &Program,
) -> Result<(), Failure> {
    let real = path.canonicalize().ok();
    match () {
        () if path.is_dir() => Err(Failure::writing(path, "it is a directory")),
        () if !directory_of(path).is_dir() => {
            Err(Failure::writing(path, "its directory does not exist"))
        }
        () if real.is_some()
            && program.files.iter().any(|file| file.path.canonicalize().ok() == real) =>
        {
            Err(Failure::writing(path, "it is a file of the program"))
        }
        () if force || !path.is_file() => Ok(()),
        () => {
            let content = std::fs::read(path).map_err(|error| Failure::writing(path, error))?;
            let is_ours = content.is_empty()
                || is_generated(&content)
                || (format == Format::Goals && holds_only_goals(&content, program));
            if is_ours {
                Ok(())
            } else {
                Err(Failure::writing(
                    path,
                    "it exists, and concolog did not generate it; use --force to overwrite it",
                ))
            }
        }
    }
}

fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> std::io::Result<()> {
    // A device or a pipe cannot be replaced.
    if path.exists() && !path.is_file() {
        return write(&mut std::fs::File::create(path)?);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    // A file from `File::create` gets the permissions that the user expects of a new one.
    let mut draft = tempfile::Builder::new()
        .prefix(".concolog")
        .make_in(directory_of(&path), |draft| std::fs::File::create_new(draft))?;
    write(&mut draft)?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
