//! `diff`.

use std::path::Path;

use concolog_engine::{Interrupt, Machine};
use concolog_explore::{Options, Plan, Twin, Worker};
use concolog_program::paths::identity;
use concolog_program::{PredicateKey, Program};
use concolog_record::{Command, Record};

use super::Part;
use super::check::WORK_ENDS;
use crate::destinations::{ALL_FORMATS, Destinations};
use crate::earlier::Earlier;
use crate::members::Member;
use crate::{Clock, Failure, Outcome, Project};

impl Project {
    /// Compares the project with an older file or directory, from which the entries are taken.
    pub fn diff(&self, old: &Path) -> Result<Outcome, Failure> {
        let new = &self.paths[0];
        std::fs::metadata(old).map_err(|error| Failure::reading(old, error))?;
        if old.is_dir() != self.is_directory() {
            let (old, new) = (old.display(), new.display());
            return Err(Failure::Message(format!(
                "diff compares two files or two directories, and of {old} and {new} only one is a directory"
            )));
        } else if self.is_directory() {
            return self.diff_with(&Earlier::new(self, identity(new), old.to_owned()));
        }
        let (clock, destinations) = (self.clock(), Destinations::new(self, &ALL_FORMATS)?);
        let before = Member::of(vec![old.to_owned()]);
        let loaded = self.load_for_search(&before.files, &clock)?;
        let part =
            self.compare(&self.members[0], (&before, loaded, None), &destinations, &clock)?;
        self.conclude(Command::Diff, Vec::from_iter(part), &destinations)
    }

    pub fn diff_against(&self, revision: &str) -> Result<Outcome, Failure> {
        self.diff_with(&Earlier::in_git(self, "--against", revision)?)
    }

    fn diff_with(&self, earlier: &Earlier) -> Result<Outcome, Failure> {
        let (clock, destinations) = (self.clock(), Destinations::new(self, &ALL_FORMATS)?);
        for file in earlier.removed(&self.members) {
            self.events.warn(format!("{} is gone, so it is not compared", earlier.name_of(file)));
        }
        let mut parts = self.each_at_once(Some(earlier), &clock, |member, clock| {
            let Some(files) = earlier.files_of(member) else {
                let file = member.files[0].display();
                self.events.status(&format!("{file} is new, so it is not compared"));
                return Ok(None);
            };
            let (machine, old) = earlier.loader.load(&files, &self.options_for_loading(clock));
            if let Some(error) = old.diagnostics.iter().find(|it| it.is_fatal()) {
                let place = error.place.map_or_else(
                    || earlier.name_of(&files[0]),
                    |(id, span)| {
                        let file = old.file(id);
                        format!("{}:{}", earlier.name_of(&file.path), file.lines.line(span.start))
                    },
                );
                return Err(Failure::Message(format!("{place}: {}", error.message)));
            }
            let own = member.own.iter().filter_map(|file| earlier.file_for(file));
            let before = Member { own: own.map(|it| identity(&it)).collect(), ..Member::of(files) };
            self.compare(member, (&before, (machine, old), Some(earlier)), &destinations, clock)
        })?;
        if parts.is_empty() {
            self.events.status("No entry of the old version can reach code that has changed");
            let record = Record { old_version: Some(earlier.name()), ..Record::default() };
            parts.push(Part { record, ..Part::default() });
        }
        self.conclude(Command::Diff, parts, &destinations)
    }

    fn compare(
        &self,
        member: &Member,
        (before, (old_machine, old), earlier): (&Member, (Machine, Program), Option<&Earlier>),
        destinations: &Destinations,
        clock: &Clock,
    ) -> Result<Option<Part>, Failure> {
        let ((machine, new), settings) =
            (self.load_for_search(&member.files, clock)?, self.settings_for(member));
        let Some(mut old_plan) = self.plan(before, &old, &settings)? else { return Ok(None) };
        self.pass_over_renamed(member, &mut old_plan, &new);
        if old_plan.tasks.is_empty() {
            return Ok(None);
        }
        let (mut plan, modules) = concolog_check::plan_for_both(&old_plan, &new)?;
        if let Some(earlier) = earlier {
            plan.leave_to_others(&member.foreign_files(&new));
            earlier.narrow(&mut plan, &old);
            if plan.tasks.is_empty() {
                return Ok(None);
            }
        }
        // Neither version may be overwritten.
        let destination =
            destinations.of(member, &old).and_then(|_| destinations.of(member, &new))?;
        plan.share(settings.shard, member.number);
        let twin = |machine| Some(Twin { machine, modules: modules.clone() });
        let (loader, load) = (
            earlier.map_or(&self.loader, |it| &it.loader),
            self.settings.load_options(Interrupt::default()),
        );
        let workers = self.workers(member, || twin(loader.load(&before.files, &load).0));
        let mut worker = Worker::new(&new, machine);
        worker.twin = twin(old_machine);
        let options = settings.search_options(Options::default(), clock.after(WORK_ENDS));
        let mut inspection = concolog_check::diff(&plan, &old, workers.with(worker), &options);
        inspection.coverage = inspection.coverage.within(plan.scope().as_ref());
        self.replayer()?.confirm(&new, Some(&old), &mut inspection, &clock.for_replay());
        let old_version =
            earlier.map_or_else(|| before.files[0].display().to_string(), Earlier::name);
        self.report(Some(old_version), (member, &new), &inspection, destination).map(Some)
    }

    /// A module that another of the project loads may export its helpers under new names. Their callers are compared.
    fn pass_over_renamed(&self, member: &Member, plan: &mut Plan, new: &Program) {
        let file = identity(&member.files[0]);
        let loads_it =
            |other: &Member| other.number != member.number && other.loaded.contains(&file);
        if !plan.by_default || !self.members.iter().any(loads_it) {
            return;
        }
        let has = |program: &Program, key: &PredicateKey| {
            let mut keys = program.clauses.iter().map(|clause| &clause.predicate);
            keys.any(|it| (&it.name, it.arity) == (&key.name, key.arity))
        };
        let exports = new.files.iter().filter(|it| it.root).flat_map(|it| &it.module);
        let added =
            Vec::from_iter(exports.flat_map(|it| &it.1).filter(|it| !has(plan.program, it)));
        plan.tasks.retain(|task| {
            let key = &task.predicate;
            let successor = added.iter().find(|it| it.arity == key.arity && !has(new, key));
            if let Some(successor) = successor {
                let file = member.files[0].display();
                self.events.warn(format!(
                    "{file} no longer has {key}, which may be {successor} now, so only its callers are compared"
                ));
            }
            successor.is_none()
        });
    }
}
