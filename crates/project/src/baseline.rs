//! The findings that a project knows of, so that `check` fails only on new ones.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use concolog_check::Finding;
use concolog_program::Program;
use concolog_program::paths::identity;
use concolog_record::MARKER;
use concolog_record::wording::counted;
use concolog_report::Format;
use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::events::Events;
use crate::output::Destination;
use crate::{Failure, Output, Settings};

const FORMAT: u32 = 1;

/// The file and the fingerprint say which finding it is. The rest is for whoever reviews the file.
#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
struct Known {
    file: String,
    predicate: String,
    kind: String,
    fingerprint: String,
}

#[derive(Deserialize, Serialize)]
struct Document {
    format: u32,
    comment: String,
    findings: BTreeSet<Known>,
}

pub struct Baseline {
    path: PathBuf,
    known: BTreeSet<Known>,
    /// What this run has found, and the files that it has looked at.
    found: BTreeSet<Known>,
    checked: BTreeSet<String>,
    /// Where it is to be written again.
    destination: Option<Destination>,
}

fn read(path: &Path) -> Result<BTreeSet<Known>, Failure> {
    let text = std::fs::read_to_string(path)
        .map_err(|error| Failure::reading(path, format!("{error}; --write-baseline creates it")))?;
    let document: Document = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| Failure::reading(path, format!("it is not a baseline: {error}")))?;
    if document.format != FORMAT {
        return Err(Failure::reading(
            path,
            format!("this release of concolog reads only format {FORMAT}"),
        ));
    }
    Ok(document.findings)
}

impl Known {
    fn is_among(&self, others: &BTreeSet<Known>) -> bool {
        others.iter().any(|it| (&it.file, &it.fingerprint) == (&self.file, &self.fingerprint))
    }
}

impl Baseline {
    /// The one that the flags or the configuration name, if any.
    pub fn open(settings: &Settings, config: &Config) -> Result<Option<Baseline>, Failure> {
        let named = settings.write_baseline.clone().flatten().or_else(|| settings.baseline.clone());
        let (path, known, destination) =
            match (named.or_else(|| config.baseline()), settings.write_baseline.is_some()) {
                (None, false) => return Ok(None),
                (None, true) => {
                    return Err(Failure::Message(
                        "--write-baseline needs a file; name it there or with --baseline"
                            .to_owned(),
                    ));
                }
                (Some(path), false) => (path.clone(), read(&path)?, None),
                (Some(path), true) => {
                    let output = Output {
                        format: Some(Format::Json),
                        path: Some(path.clone()),
                        force: settings.output.as_ref().is_some_and(|output| output.force),
                    };
                    let destination =
                        Destination::new(&output, &[Format::Json], &Program::default())?;
                    (path.clone(), read(&path).unwrap_or_default(), Some(destination))
                }
            };
        Ok(Some(Baseline {
            path,
            known,
            destination,
            found: BTreeSet::new(),
            checked: BTreeSet::new(),
        }))
    }

    /// The same from any working directory, and on any system.
    fn name_of(&self, file: &Path) -> String {
        let relative = pathdiff::diff_paths(identity(file), identity(&self.path.join("..")));
        relative
            .as_deref()
            .unwrap_or(file)
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/")
    }

    fn record(&self, finding: &Finding, program: &Program) -> Known {
        Known {
            file: self.name_of(&finding.place.file(program).path),
            predicate: program.clause(finding.place.clause).predicate.to_string(),
            kind: finding.kind.name().to_owned(),
            fingerprint: finding.fingerprint(),
        }
    }

    /// Notes a program's findings. Unless they are being recorded, it takes out the known ones.
    pub fn sift(&mut self, findings: &mut Vec<Finding>, program: &Program) {
        let roots: Vec<String> = program
            .files
            .iter()
            .filter(|it| it.root || it.module.is_none())
            .map(|it| self.name_of(&it.path))
            .collect();
        self.checked.extend(roots);
        findings.retain(|finding| {
            let record = self.record(finding, program);
            let is_new = !record.is_among(&self.known);
            self.found.insert(record);
            is_new || self.destination.is_some()
        });
    }

    /// Writes the file if that was asked for, and says what it holds.
    pub fn close(self, events: &Events) -> Result<(), Failure> {
        let path = self.path.display();
        let Some(destination) = self.destination else {
            let known = self.found.iter().filter(|it| it.is_among(&self.known)).count();
            events.status(&format!("Not shown: {} in {path}", counted(known, "known finding")));
            return Ok(());
        };
        let directory = identity(&self.path.join(".."));
        let is_unchecked =
            |it: &Known| !self.checked.contains(&it.file) && directory.join(&it.file).exists();
        let findings: BTreeSet<Known> =
            self.known.into_iter().filter(is_unchecked).chain(self.found).collect();
        let count = counted(findings.len(), "known finding");
        let document = Document { format: FORMAT, comment: MARKER.to_owned(), findings };
        destination
            .write(&(serde_json::to_string_pretty(&document).unwrap_or_default() + "\n"), events)?;
        events.status(&format!("Wrote {path}: {count}"));
        Ok(())
    }
}
