//! One module for each command.

mod check;
mod cover;
mod diff;
mod generate;
mod mutate;
mod regenerate;
mod trace_error;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use concolog_program::Program;
use concolog_record::{Command, LeftOut, Record};
use concolog_report::plunit::Layout;
use concolog_report::{Detail, Format};

use crate::destinations::Destinations;
use crate::events::Events;
use crate::members::Member;
use crate::output::{Destination, layout_in_place};
use crate::{Failure, Outcome, Project, Settings};

/// What has come of one member.
#[derive(Default)]
struct Part {
    record: Record,
    /// The file that it has been written to. That is told only at the end, in the order of the members.
    written: Option<Destination>,
    /// Its tests, if there was nowhere to write them.
    suite: Option<(PathBuf, String)>,
}

impl Project {
    /// Joins the members' results, and writes the document on all of them if one is wanted.
    fn conclude(
        &self,
        command: Command,
        parts: Vec<Part>,
        destinations: &Destinations,
    ) -> Result<Outcome, Failure> {
        // Where `--since` leaves nothing to do, a script still gets its report.
        let mut whole = destinations.whole.clone();
        if parts.is_empty() && !self.is_directory() && !self.settings.extend {
            whole = destinations.of(&self.members[0], &Program::default())?;
            whole.take_if(|it| it.format == Format::Plunit);
        }
        parts.iter().for_each(|part| self.announce_part(part));
        let (records, suites): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|part| (part.record, part.suite)).unzip();
        let record = Record { command, ..Record::merge(records) };
        let record = Record { left_out: self.left_out(), ..self.stamped(record) };
        if let Some(whole) = &whole {
            self.write(&record, whole, None)?;
            self.announce(&record, whole);
        }
        Ok(Outcome {
            suites: suites.into_iter().flatten().collect(),
            ..self.outcome(record, false)
        })
    }

    /// Writes one member's record, or its tests, if it has a place of its own.
    fn deliver(
        &self,
        member: &Member,
        record: Record,
        destination: Option<&Destination>,
        tests: impl Fn(&Layout) -> String,
    ) -> Result<Part, Failure> {
        if let Some(destination) = destination {
            let is_suite = destination.format == Format::Plunit;
            self.write(&record, destination, is_suite.then(|| destination.with_layout(&tests)))?;
        }
        let has_no_place = self.settings.output.is_none();
        let suite = has_no_place.then(|| (member.files[0].clone(), tests(&layout_in_place())));
        Ok(Part { record, suite, written: destination.cloned() })
    }

    /// With what `merge` goes by.
    fn stamped(&self, record: Record) -> Record {
        let (shard, all_notes) = (self.settings.shard, self.settings.all_notes);
        let timed_out = self.has_timed_out();
        Record { shard, all_notes, timed_out, settings: self.settings.shared_flags(), ..record }
    }

    fn has_timed_out(&self) -> bool {
        self.timed_out.load(Ordering::Relaxed)
    }

    /// So far.
    fn left_out(&self) -> BTreeSet<LeftOut> {
        let files = self.left_out.lock().map(|files| files.clone()).unwrap_or_default();
        let named =
            |(file, reason): (PathBuf, _)| LeftOut { file: file.display().to_string(), reason };
        files.into_iter().map(named).collect()
    }

    fn outcome(&self, record: Record, has_faults: bool) -> Outcome {
        self.timed_out.store(false, Ordering::Relaxed);
        let record = Record { left_out: self.left_out(), ..record };
        let left_out =
            self.left_out.lock().map(|mut files| std::mem::take(&mut *files)).unwrap_or_default();
        Outcome {
            has_faults: has_faults || !record.findings.is_empty(),
            record,
            left_out: left_out.into_keys().collect(),
            suites: Vec::new(),
        }
    }

    /// Writes the record, or the text that was made for it.
    fn write(
        &self,
        record: &Record,
        destination: &Destination,
        plunit: Option<String>,
    ) -> Result<(), Failure> {
        let (mut record, left_out) = (Cow::Borrowed(record), self.left_out());
        // A suite is about one member alone.
        if plunit.is_none() && !left_out.is_empty() {
            record.to_mut().left_out = left_out;
        }
        let record = &*record;
        let is_of_findings = record.command != Command::Gen && destination.path.is_some();
        let detail = if is_of_findings { Detail::InFile } else { self.settings.detail };
        let text =
            plunit.unwrap_or_else(|| concolog_report::render(record, destination.format, detail));
        destination.write(&text, &self.events)
    }

    fn announce_part(&self, part: &Part) {
        part.written.iter().for_each(|destination| self.announce(&part.record, destination));
    }

    /// Says what is in a file that has been written.
    fn announce(&self, record: &Record, destination: &Destination) {
        let Some(path) = destination.path.as_ref().map(|path| path.display()) else { return };
        let is_one_of_many =
            self.settings.extend || (self.is_directory() && destination.format == Format::Plunit);
        self.events.status(&match record.command {
            Command::Gen if is_one_of_many => format!(
                "Wrote {path}: {}",
                concolog_record::wording::counted(record.test_count(), "test")
            ),
            _ => format!("{}Wrote {path}", concolog_report::text::summary(record)),
        });
    }
}

/// Joins the JSON reports of the shards of one command.
pub fn merge(reports: &[PathBuf], settings: &Settings) -> Result<Outcome, Failure> {
    let output = settings.output.clone().unwrap_or_default();
    let destination = Destination::new(&output, &[Format::Json], &Program::default())?;
    let read = |path: &PathBuf| {
        let (name, text) = (
            path.display(),
            std::fs::read_to_string(path).map_err(|error| Failure::reading(path, error))?,
        );
        Ok((
            name.to_string(),
            Record::from_json(&text)
                .map_err(|fault| Failure::Message(format!("{name} {fault}")))?,
        ))
    };
    let record = Record::merge_shards(reports.iter().map(read).collect::<Result<_, Failure>>()?)
        .map_err(Failure::Message)?;
    let text = concolog_report::render(&record, Format::Json, Detail::Tests);
    destination.write(&text, &Events::new(settings.listener.clone()))?;
    Ok(Outcome { has_faults: !record.findings.is_empty(), record, ..Outcome::default() })
}
