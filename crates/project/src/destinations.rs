//! Where a project's results go: a suite for each program, or one document on all of them.

use std::path::{Path, PathBuf};

use concolog_program::Program;
use concolog_report::Format;
use concolog_suite::authorship::TITLE;

use crate::members::{Member, walker};
use crate::output::Destination;
use crate::{Failure, Output, Project};

/// Text comes first, as the default.
pub const ALL_FORMATS: [Format; 8] = {
    use Format::*;
    [Text, Plunit, Goals, Json, Html, Lcov, Junit, Sarif]
};

pub struct Destinations<'o> {
    project: &'o Project,
    output: Output,
    formats: &'o [Format],
    /// For a directory, unless each program gets a suite.
    pub whole: Option<Destination>,
}

impl<'o> Destinations<'o> {
    /// The first of `formats` is the default.
    pub fn new(project: &'o Project, formats: &'o [Format]) -> Result<Destinations<'o>, Failure> {
        let output = &project.settings.output.clone().unwrap_or_default();
        let destinations = Destinations { project, output: output.clone(), formats, whole: None };
        if !project.is_directory() || project.settings.output.is_none() {
            return Ok(destinations);
        }
        let path = output.path.as_deref().filter(|path| path.as_os_str() != "-");
        let is_directory =
            path.is_some_and(|it| it.is_dir() || (!it.exists() && Format::of_path(it).is_none()));
        let wants_suites = output.format.is_none_or(|format| format == Format::Plunit);
        if is_directory && wants_suites && formats.contains(&Format::Plunit) {
            return Ok(destinations);
        }
        let whole = Destination::new(output, formats, &project.outline)?;
        if whole.format == Format::Plunit {
            let message =
                "each file of a directory gets a suite of its own, so -o must name a directory";
            return Err(Failure::Message(message.to_owned()));
        }
        Ok(Destinations { whole: Some(whole), ..destinations })
    }

    /// The file that holds the results on one member, if there is one.
    pub fn path_for(&self, member: &Member) -> Option<PathBuf> {
        let path = self.output.path.clone().filter(|_| self.whole.is_none())?;
        let is_below = self.project.is_directory() || path.is_dir();
        Some(if is_below { path.join(self.project.suite_name(member)) } else { path })
    }

    /// Whether some member's suite is there already.
    pub fn has_suites(&self) -> bool {
        let paths = self.project.members.iter().filter_map(|member| self.path_for(member));
        let format = |path: &PathBuf| self.output.format.or(Format::of_path(path));
        paths.filter(|path| format(path) == Some(Format::Plunit)).any(|path| path.is_file())
    }

    /// The `.plt` files in the directory of suites.
    pub fn suite_files(&self) -> impl Iterator<Item = PathBuf> {
        let entries =
            walker(self.output.path.as_deref().unwrap_or(Path::new(""))).build().flatten();
        let files = entries.map(ignore::DirEntry::into_path);
        files.filter(|file| file.extension().is_some_and(|it| it == "plt"))
    }

    /// The place of a suite that is to be revised. That keeps a person's edits, so they are no bar.
    pub fn for_revision(
        &self,
        path: &Path,
        program: &Program,
        is_only_read: bool,
    ) -> Result<Destination, Failure> {
        let content = std::fs::read(path).map_err(|error| Failure::reading(path, error))?;
        let is_generated = String::from_utf8_lossy(&content).contains(TITLE);
        let force = self.output.force || is_only_read || is_generated;
        let output = Output { path: Some(path.to_owned()), force, ..self.output };
        Destination::new(&output, self.formats, program)
    }

    /// Where the results on one member go, unless they are only part of the whole.
    pub fn of(&self, member: &Member, program: &Program) -> Result<Option<Destination>, Failure> {
        if self.whole.is_some() || self.project.settings.output.is_none() {
            return Ok(None);
        }
        let path = self.path_for(member);
        if let Some(directory) =
            path.as_deref().filter(|_| self.project.is_directory()).and_then(|it| it.parent())
        {
            std::fs::create_dir_all(directory)
                .map_err(|error| Failure::writing(directory, error))?;
        }
        Destination::new(&Output { path, ..self.output }, self.formats, program).map(Some)
    }
}
