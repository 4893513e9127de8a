//! `check` and `diff`.

use std::path::Path;

use concolog_check::{Finding, Inspection};
use concolog_explore::{Options, Twin, Worker};
use concolog_program::Program;
use concolog_record::{Command, Record};
use concolog_report::{Format, plunit};

use super::Part;
use crate::baseline::Baseline;
use crate::destinations::{ALL_FORMATS, Destinations};
use crate::members::Member;
use crate::output::{Destination, layout_in_place};
use crate::{Failure, Outcome, Project};

/// The share of the time by which searching and shrinking must end. The replay takes the rest.
const WORK_ENDS: f64 = 0.8;

impl Project {
    pub fn check(&self) -> Result<Outcome, Failure> {
        let (clock, replayer) = (self.clock(), self.replayer()?);
        let destinations = Destinations::new(self, &ALL_FORMATS)?;
        let mut baseline = Baseline::open(&self.settings, &self.config)?;
        let parts = self.each(&clock, |member, clock| {
            let ((machine, program), settings) =
                (self.load_for_search(&member.files, clock)?, self.settings_for(member));
            let settings = crate::Settings { debugs_goal: true, ..settings };
            let Some(mut plan) = self.plan(member, &program, &settings)? else { return Ok(None) };
            let destination = destinations.of(member, &program)?;
            concolog_check::add_properties(&mut plan);
            plan.share(settings.shard, member.number);
            let (options, workers) = (
                settings.search_options(Options::default(), clock.after(WORK_ENDS)),
                self.workers(&member.files, || None),
            );
            let mut inspection = concolog_check::check(
                &plan,
                workers.with(Worker::new(&program, machine)),
                &options,
            );
            // What no goal shows is for the program that owns the clause to say.
            let is_own = |it: &Finding| {
                let file = it.place.file(&program);
                it.example.is_some() || file.root && member.owns(&file.path)
            };
            inspection.findings.retain(is_own);
            inspection.notes.retain(is_own);
            inspection.doubt(|finding| {
                let file = &finding.place.file(&program).path;
                let other = crate::siblings::defining(&program, file, finding.unknown.as_ref()?)?;
                let other = other.file_name()?.to_string_lossy();
                Some(format!("{other} may define it, and be loaded together with this file"))
            });
            replayer.confirm(&program, None, &mut inspection, &clock.for_replay());
            if let Some(baseline) = &mut baseline {
                baseline.sift(&mut inspection.findings, &program);
            }
            self.report(Command::Check, (member, &program), &inspection, destination).map(Some)
        })?;
        let mut outcome = self.conclude(Command::Check, parts, &destinations)?;
        baseline.map(|baseline| baseline.close(&self.events)).transpose()?;
        outcome.has_faults &= self.settings.write_baseline.is_none();
        Ok(outcome)
    }

    /// Compares the program with an older version, from which the entries are taken.
    pub fn diff(&self, old_file: &Path) -> Result<Outcome, Failure> {
        if self.is_directory() {
            return Err(Failure::Message("diff compares two files, and no directory".to_owned()));
        }
        let (clock, replayer, member) = (self.clock(), self.replayer()?, &self.members[0]);
        let (before, settings) = (Member::of(vec![old_file.to_owned()]), self.settings_for(member));
        let (old_machine, old) = self.load_for_search(&before.files, &clock)?;
        let (machine, new) = self.load_for_search(&member.files, &clock)?;
        let Some(old_plan) = self.plan(&before, &old, &settings)? else {
            return Ok(Outcome::default());
        };
        let destinations = Destinations::new(self, &ALL_FORMATS)?;
        // Neither version may be overwritten.
        let destination =
            destinations.of(member, &old).and_then(|_| destinations.of(member, &new))?;
        let (mut plan, modules) = concolog_check::plan_for_both(&old_plan, &new)?;
        plan.share(settings.shard, 0);
        let twin = |machine| Some(Twin { machine, modules: modules.clone() });
        let (mut worker, workers) = (
            Worker::new(&new, machine),
            self.workers(&member.files, || twin(self.load_again(&before.files))),
        );
        worker.twin = twin(old_machine);
        let options = settings.search_options(Options::default(), clock.after(WORK_ENDS));
        let mut inspection = concolog_check::diff(&plan, &old, workers.with(worker), &options);
        replayer.confirm(&new, Some(&old), &mut inspection, &clock.for_replay());
        let part = self.report(Command::Diff, (member, &new), &inspection, destination)?;
        self.conclude(Command::Diff, vec![part], &destinations)
    }

    fn report(
        &self,
        command: Command,
        (member, program): (&Member, &Program),
        inspection: &Inspection,
        destination: Option<Destination>,
    ) -> Result<Part, Failure> {
        let record = self.stamped(Record::of_inspection(command, program, inspection));
        let tests =
            |layout: &plunit::Layout| plunit::of_findings(program, &inspection.findings, layout);
        if let Some(destination) = &destination {
            self.write(
                &record,
                destination,
                (destination.format == Format::Plunit).then(|| destination.with_layout(tests)),
            )?;
        }
        Ok(Part {
            record,
            suite: self
                .settings
                .output
                .is_none()
                .then(|| (member.files[0].clone(), tests(&layout_in_place()))),
        })
    }
}
