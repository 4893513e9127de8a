//! Where results go. A file is written whole or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_program::Program;
use concolog_record::MARKER;
use concolog_report::Format;
use concolog_report::plunit::Layout;
use concolog_suite::authorship::{self, Authorship};
use concolog_suite::outline::Outline;
use concolog_term::Term;

use crate::events::Events;
use crate::{Failure, Output};

/// The marker of a generated file stands within this many bytes of its start.
const MARKER_WITHIN: usize = 80;

pub fn is_generated(content: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&content[..content.len().min(MARKER_WITHIN)]);
    // LCOV has room only for a name, without spaces.
    start.contains(MARKER) || start.starts_with(&format!("TN:{}", MARKER.replace(' ', "_")))
}

fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// For a suite that loads the program by the paths that were given.
pub fn layout_in_place() -> Layout<'static> {
    Layout { file_name: None, path_of: &with_slashes }
}

/// For one that may stand anywhere.
pub fn layout_anywhere() -> Layout<'static> {
    Layout {
        file_name: None,
        path_of: &|path| with_slashes(&std::path::absolute(path).unwrap_or_default()),
    }
}

#[derive(Clone)]
pub struct Destination {
    pub format: Format,
    /// As the user gave it.
    pub path: Option<PathBuf>,
    /// The suite that stood there when the work began.
    found: Option<Arc<[u8]>>,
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
        let format =
            output.format.or_else(|| Format::of_path(path.as_deref()?)).unwrap_or(formats[0]);
        if !formats.contains(&format) {
            let known: Vec<&str> = formats.iter().map(|format| format.name()).collect();
            return Err(Failure::Message(format!(
                "this command cannot write {}; its formats are {}",
                format.name(),
                known.join(", ")
            )));
        }
        if let Some(path) = &path {
            check_writable(path, format, output.force, program)?;
        }
        let found = path.as_deref().filter(|_| format == Format::Plunit).and_then(content_of);
        Ok(Destination { format, path, found })
    }

    /// The text of the suite that is to be revised. It must be there.
    pub fn old_suite(&self) -> Result<String, Failure> {
        let path = self.path.as_deref().unwrap_or(Path::new("-"));
        let content = match &self.found {
            Some(content) => content.to_vec(),
            None => std::fs::read(path).map_err(|error| Failure::reading(path, error))?,
        };
        let refusal = |reason: &str| Failure::Message(format!("{}: {reason}", path.display()));
        let text = String::from_utf8(content).map_err(|_| refusal("the suite is not UTF-8"))?;
        match authorship::format_of(&text) {
            Some((format, _)) if format > authorship::FORMAT => {
                Err(refusal(&format!("format {format} needs a later release of concolog")))
            }
            _ => Ok(text),
        }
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
        with_slashes(path)
    }

    pub fn write(&self, text: &str, events: &Events) -> Result<(), Failure> {
        if self.path.is_none() && self.format == Format::Text {
            return events.show(text);
        }
        self.write_with(&mut |output| output.write_all(text.as_bytes()), events)
    }

    pub fn write_with(
        &self,
        write: &mut dyn FnMut(&mut dyn Write) -> std::io::Result<()>,
        events: &Events,
    ) -> Result<(), Failure> {
        match &self.path {
            None => events.output(write),
            Some(path) => {
                let is_as_found =
                    || self.format != Format::Plunit || content_of(path) == self.found;
                replace(path, write, is_as_found).map_err(|error| Failure::writing(path, error))
            }
        }
    }
}

fn content_of(path: &Path) -> Option<Arc<[u8]>> {
    path.is_file().then(|| std::fs::read(path).ok())?.map(Arc::from)
}

/// The first line at which a person has changed a generated suite.
fn edited_line(content: &[u8], program: &Program) -> Option<usize> {
    let text = String::from_utf8_lossy(content);
    if !text.trim_start_matches('\u{feff}').starts_with(authorship::TITLE) {
        return None;
    }
    let outline = Outline::of(&text, program);
    // A file of findings has no checksums, and is only ever written anew.
    if matches!(&outline.units[..], [only] if only.name == Term::atom("findings")) {
        return None;
    }
    let place = Authorship::of(&text, &outline).first_edit?;
    Some(text[..place].matches('\n').count() + 1)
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
            if let Some(line) = edited_line(&content, program) {
                let advice = "use `gen --update` to keep the edits, or --force to overwrite them";
                Err(Failure::writing(path, format!("it has been edited (line {line}); {advice}")))
            } else if is_ours {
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
    is_as_found: impl FnOnce() -> bool,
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
    if !is_as_found() {
        return Err(std::io::Error::other("it changed while concolog was working; run it again"));
    }
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suite_that_changes_during_the_work_is_not_overwritten() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("p.plt");
        std::fs::write(&path, "% As it was.\n").unwrap();
        let output = Output { path: Some(path.clone()), format: None, force: true };
        let destination = Destination::new(&output, &[Format::Plunit], &Program::default());
        std::fs::write(&path, "% Saved meanwhile.\n").unwrap();
        let outcome = destination.ok().unwrap().write("% New.\n", &Events::default());
        assert!(matches!(outcome, Err(Failure::Message(why)) if why.contains("changed while")));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "% Saved meanwhile.\n");
        assert_eq!(directory.path().read_dir().unwrap().count(), 1);
    }
}
