//! `gen --check` and `gen --update`.

use std::path::{Path, PathBuf};

use concolog_engine::{Interrupt, LoadOptions, Machine, Stop, TestOptions, TestResult, Verdict};
use concolog_explore::Plan;
use concolog_program::paths::identity;
use concolog_record::Record;
use concolog_report::Format;
use concolog_report::plunit::{Revision, failure_line};
use concolog_suite::{Measurement, Options, Review, SECOND_CHANCE, Suite};

use crate::destinations::Destinations;
use crate::members::Member;
use crate::output::is_generated;
use crate::{Clock, Failure, Outcome, Project, Regeneration};

/// The generated suites in the directory of suites that load a file which does not exist.
fn orphans(destinations: &Destinations) -> Vec<PathBuf> {
    let is_orphan = |suite: &PathBuf| {
        let content = std::fs::read(suite).unwrap_or_default();
        let loaded = concolog_suite::outline::loaded_files(&String::from_utf8_lossy(&content));
        is_generated(&content)
            && loaded.iter().any(|file| !suite.with_file_name(file.as_str()).exists())
    };
    destinations.suite_files().filter(is_orphan).collect()
}

impl Project {
    pub(super) fn regenerate(&self, regeneration: Regeneration) -> Result<Outcome, Failure> {
        let (clock, _) = (self.clock(), self.replayer()?);
        let destinations = Destinations::new(self, &[Format::Plunit])?;
        let verdicts = self.each_in_turn(self.since.as_ref(), &clock, |member, clock| {
            let (machine, program) = self.load_for_search(&member.files, clock)?;
            let Some(plan) = self.plan(member, &program, &self.settings_for(member))? else {
                return Ok(None);
            };
            let path = destinations.path_for(member).unwrap_or_default();
            match regeneration {
                _ if path.exists() => {
                    self.revise(member, (plan, machine), (&destinations, &path), clock)
                }
                Regeneration::Update => self
                    .generate_one(member, (plan, machine), &destinations, clock)
                    .map(|part| self.announce_part(&part))
                    .map(|()| true),
                Regeneration::Check => self
                    .events
                    .show(&format!("{}: this suite is missing\n", path.display()))
                    .map(|()| false),
            }
            .map(Some)
        })?;
        let orphans = if self.is_directory() { orphans(&destinations) } else { Vec::new() };
        for orphan in &orphans {
            self.events.show(&format!(
                "{}: the file that it tests is gone, so delete it\n",
                orphan.display()
            ))?;
        }
        let is_current = self.note_if_unaffected(verdicts).iter().all(|&verdict| verdict);
        if regeneration == Regeneration::Check && !is_current {
            self.events.status("If the changes are intended, record them with --update");
        }
        Ok(self.outcome(Record::default(), !is_current || !orphans.is_empty()))
    }

    /// How the tests of the suite at `path` end.
    fn run_suite(
        &self,
        member: &Member,
        path: &Path,
        options: &Options,
        interrupt: Interrupt,
    ) -> Result<Vec<TestResult>, Failure> {
        let load = LoadOptions {
            suites: vec![path.to_owned()],
            ..self.settings.load_options(interrupt.clone())
        };
        let (mut machine, program) = self.load(&member.files, &load)?;
        let mut limits = options.search.limits.clone();
        // A generated test may have been given this many steps, and plunit takes some of its own.
        (limits.steps, limits.interrupt) =
            (limits.steps.saturating_mul(SECOND_CHANCE + 1), interrupt);
        let run = Measurement::new(
            &program,
            &mut machine,
            &TestOptions { limits, ..TestOptions::default() },
        );
        let mut results = run.results;
        if results.iter().any(|it| it.verdict == Verdict::Stopped(Stop::Interrupted)) {
            let path = path.display();
            return Err(Failure::Message(format!("the time ran out in {path} (--timeout)")));
        }
        results.retain(|result| identity(&result.path) == identity(path));
        Ok(results)
    }

    fn warn_if_unchecked(&self, TestResult { path, line, verdict, .. }: &TestResult) {
        if let Verdict::Stopped(stop @ Stop::Unsupported(_)) = verdict {
            self.events
                .warn(format!("{}:{line}: this test is not checked: {stop}", path.display()));
        }
    }

    /// Gives whether the suite matches the program, after any update.
    fn revise(
        &self,
        member: &Member,
        (plan, machine): (Plan, Machine),
        (destinations, path): (&Destinations, &Path),
        clock: &Clock,
    ) -> Result<bool, Failure> {
        let (program, settings, replayer) =
            (plan.program, self.settings_for(member), self.replayer()?);
        let (mut options, foreign) =
            (self.suite_options(&settings, clock), member.foreign_files(program));
        let is_only_read = settings.regeneration == Some(Regeneration::Check);
        let destination = destinations.for_revision(path, program, is_only_read)?;
        let text = destination.old_suite()?;
        let results = self.run_suite(member, path, &options, clock.after(1.0))?;
        results.iter().for_each(|result| self.warn_if_unchecked(result));
        options.search.limits.interrupt = clock.after(1.0);
        let (mut review, machine) = Review::new(program, machine, text, &results, &options);
        if is_only_read {
            let coverage = review.anticipate(program, &results).coverage.without(program, &foreign);
            self.events.show(
                &Revision { program, review: &review, further: &Suite::default() }
                    .text(path, &coverage),
            )?;
            return Ok(review.holds());
        }
        let replay = |suite: &mut Suite| replayer.verify(program, suite, &clock.for_replay());
        let mut rerecorded = review.rerecorded(&plan.tasks[0].signatures[0]);
        replay(&mut rerecorded);
        review.forget(&rerecorded.dropped);
        let measurement = review.anticipate(program, &results);
        let (mut further, known) = (Suite::default(), Some(review.settled(program, &measurement)));
        if measurement.coverage.clone().without(program, &foreign).has_gaps() {
            let options = Options {
                known,
                mutation_kinds: Vec::new(),
                ..self.suite_options(&settings, clock)
            };
            further = self.search(member, (&plan, machine), &options, None);
            self.rehearse(member, program, &mut further, &options.search.limits, clock);
            replay(&mut further);
        }
        let coverage = review.admit(program, &measurement, &foreign, &mut further);
        let revision = Revision { program, review: &review, further: &further };
        self.events.show(&revision.text(path, &coverage))?;
        let text = destination.with_layout(|layout| revision.plunit(layout));
        let mut results = results;
        if text != review.text {
            destination.write(&text, &self.events)?;
            self.events.status(&format!("Updated {}", path.display()));
            // A person's set-up or helper can make a test end otherwise than it was recorded.
            let interrupt = Interrupt { deadline: None, ..clock.after(1.0) };
            results = self.run_suite(member, path, &options, interrupt)?;
        }
        results.retain(|result| result.verdict.is_fault());
        if !results.is_empty() {
            let lines: String = results
                .iter()
                .map(|it| format!("\n  {}", failure_line(it, path).trim_end()))
                .collect();
            self.events
                .error(format!("these tests are kept as they are; mend or delete them{lines}"));
        }
        Ok(results.is_empty())
    }
}
