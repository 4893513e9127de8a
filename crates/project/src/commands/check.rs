//! `check`.

use std::sync::Mutex;

use concolog_check::{Finding, Inspection};
use concolog_explore::{Options, Worker};
use concolog_program::Program;
use concolog_record::{Command, Record};
use concolog_report::plunit;

use super::Part;
use crate::baseline::Baseline;
use crate::destinations::{ALL_FORMATS, Destinations};
use crate::members::Member;
use crate::output::Destination;
use crate::{Failure, Outcome, Project};

/// The share of the time by which searching and shrinking must end. The replay takes the rest.
pub(super) const WORK_ENDS: f64 = 0.8;

impl Project {
    pub fn check(&self) -> Result<Outcome, Failure> {
        if self.since.is_some() && self.settings.write_baseline.is_some() {
            let message = "--write-baseline needs every finding, so it cannot go with --since";
            return Err(Failure::Message(message.to_owned()));
        }
        let (clock, replayer) = (self.clock(), self.replayer()?);
        let destinations = Destinations::new(self, &ALL_FORMATS)?;
        let baseline = Baseline::open(&self.settings, &self.config)?.map(Mutex::new);
        let parts = self.each_at_once(self.since.as_ref(), &clock, |member, clock| {
            let ((machine, program), settings) =
                (self.load_for_search(&member.files, clock)?, self.settings_for(member));
            let settings = crate::Settings { is_for_check: true, ..settings };
            let Some(mut plan) = self.plan(member, &program, &settings)? else { return Ok(None) };
            let destination = destinations.of(member, &program)?;
            plan.share(settings.shard, member.number);
            let (options, workers) = (
                settings.search_options(Options::default(), clock.after(WORK_ENDS)),
                self.workers(member, || None),
            );
            let mut inspection = concolog_check::check(
                &plan,
                workers.with(Worker::new(&program, machine)),
                &options,
            );
            // What no goal shows is for the program that owns the clause to say.
            let is_own = |it: &Finding| {
                let file = it.place.file(&program);
                let is_affected =
                    self.since.is_none() || plan.owns(&program.clause(it.place.clause).predicate);
                it.example.is_some() || (file.root && member.owns(&file.path) && is_affected)
            };
            inspection.coverage = inspection.coverage.within(plan.scope().as_ref());
            inspection.findings.retain(is_own);
            inspection.notes.retain(is_own);
            inspection.doubt(|finding| {
                let file = &finding.place.file(&program).path;
                let other = crate::siblings::defining(&program, file, finding.unknown.as_ref()?)?;
                let other = other.file_name()?.to_string_lossy();
                Some(format!("{other} may define it, and be loaded together with this file"))
            });
            replayer.confirm(&program, None, &mut inspection, &clock.for_replay());
            if let Some(Ok(mut baseline)) = baseline.as_ref().map(Mutex::lock) {
                baseline.sift(&mut inspection.findings, &program);
            }
            self.report(None, (member, &program), &inspection, destination).map(Some)
        })?;
        let mut outcome =
            self.conclude(Command::Check, self.note_if_unaffected(parts), &destinations)?;
        baseline
            .and_then(|it| it.into_inner().ok())
            .map(|it| it.close(&self.events))
            .transpose()?;
        outcome.has_faults &= self.settings.write_baseline.is_none();
        Ok(outcome)
    }

    /// `diff` has an old version, and `check` has none.
    pub(super) fn report(
        &self,
        old_version: Option<String>,
        (member, program): (&Member, &Program),
        inspection: &Inspection,
        destination: Option<Destination>,
    ) -> Result<Part, Failure> {
        let command = if old_version.is_some() { Command::Diff } else { Command::Check };
        let record = Record::of_inspection(command, program, inspection);
        let record = self.stamped(Record { old_version, ..record });
        let tests =
            |layout: &plunit::Layout| plunit::of_findings(program, &inspection.findings, layout);
        self.deliver(member, record, destination.as_ref(), tests)
    }
}
