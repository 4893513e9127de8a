//! `cover` and `mutate`.

use std::path::{Path, PathBuf};

use concolog_engine::{LoadOptions, Machine, TestOptions};
use concolog_explore::Tally;
use concolog_program::{MutationKind, Program, mutants};
use concolog_record::{Command, Record};
use concolog_report::Format::{self, Goals, Html, Json, Junit, Lcov, Plunit, Sarif, Text};
use concolog_suite::{Judge, Measurement, Suite};

use crate::destinations::Destinations;
use crate::members::{Member, suites_in};
use crate::output::Destination;
use crate::{Clock, Failure, Outcome, Project, Settings};

/// The work for each entry in finding the choices that a suite misses, where no tests for them are wanted.
const WORK_FOR_CHOICES: u64 = 40_000;

/// Suites that have run on one machine.
struct Trial {
    machine: Machine,
    program: Program,
    measurement: Measurement,
}

/// All the suites of a project, once they have run.
struct Trials {
    clock: Clock,
    options: TestOptions,
    each: Vec<Trial>,
    /// All the programs as one, and what all the trials cover of it.
    program: Program,
    measurement: Measurement,
    destination: Option<Destination>,
}

impl Project {
    fn trial(&self, files: &[PathBuf], load: &LoadOptions) -> Result<Trial, Failure> {
        let (mut machine, program) = self.load(files, load)?;
        let options = TestOptions { limits: load.limits.clone(), ..TestOptions::default() };
        let measurement = Measurement::new(&program, &mut machine, &options);
        Ok(Trial { machine, program, measurement })
    }

    /// Runs one of a directory's suites. One that loads no program has it loaded first.
    fn trial_of_suite(&self, suite: &Path, load: &LoadOptions) -> Result<Trial, Failure> {
        let load = LoadOptions {
            suites: vec![suite.to_owned()],
            program_files: self.program_files(),
            ..load.clone()
        };
        let (_, alone) = self.loader.load(&[], &load);
        let subjects = if alone.clauses.is_empty() { self.subjects_of(suite) } else { Vec::new() };
        self.trial(&subjects, &load)
    }

    /// Loads the programs and their suites, and runs them.
    fn trials(&self, destinations: &Destinations) -> Result<Trials, Failure> {
        let clock =
            Clock::start(self.settings.timeout.or(self.config.timeout), &self.settings.cancelled);
        let (load, named) = (
            self.settings.run_options(clock.after(1.0)),
            suites_in(&self.settings.tests, &self.events),
        );
        let suites = if self.settings.tests.is_empty() { &self.suites } else { &named };
        // In a directory these run only the tests that stand in the programs' own files.
        let own = LoadOptions {
            suites: if self.is_directory() { Vec::new() } else { suites.clone() },
            ..load.clone()
        };
        let mut each = self.each(&clock, |member, _| self.trial(&member.files, &own).map(Some))?;
        let mut program = Program::union(each.iter().map(|trial| &trial.program));
        let mut destination = destinations.whole.clone();
        if self.is_directory() {
            each.retain(|trial| !trial.measurement.results.is_empty());
            for suite in suites {
                each.extend(self.tolerate(suite, self.trial_of_suite(suite, &load))?);
            }
        } else {
            program.operators = each[0].program.operators.clone();
            destination = destinations.of(&self.members[0], &program)?;
        }
        let measurement =
            Measurement::seen_from(&program, each.iter().map(|it| (&it.program, &it.measurement)));
        if measurement.results.is_empty() {
            self.events.warn("no plunit test was found; name the suite with --tests".to_owned());
        }
        let options = TestOptions { limits: load.limits, ..TestOptions::default() };
        Ok(Trials { clock, options, each, program, measurement, destination })
    }

    pub fn cover(&self) -> Result<Outcome, Failure> {
        let formats: &[Format] = if self.settings.extend {
            &[Plunit, Text, Goals, Json]
        } else {
            &[Text, Json, Html, Lcov, Junit, Sarif]
        };
        let destinations = Destinations::new(self, formats)?;
        let trials = self.trials(&destinations)?;
        let (Trials { program, measurement, .. }, mut parts) = (&trials, Vec::new());
        let extensions = self.each(&trials.clock, |member, clock| {
            let Some((program, suite)) = self.extension(member, &trials, clock)? else {
                return Ok(None);
            };
            if self.settings.extend {
                let is_wanted = !self.is_directory() || suite.tests().next().is_some();
                let destination =
                    is_wanted.then(|| destinations.of(member, &program)).transpose()?.flatten();
                parts.push(self.write_suite(
                    (member, &program),
                    &suite,
                    destination.as_ref(),
                    &destinations,
                )?);
            }
            Ok(Some((program, suite)))
        })?;
        let record = Record::of_measurement(
            Command::Cover,
            program,
            measurement,
            Some(&measurement.choices(program, &extensions)),
        );
        let mut further = Outcome::default();
        if self.settings.extend {
            self.events.status(&concolog_report::text::summary(&record));
            further = self.conclude(Command::Gen, parts, &destinations)?;
            self.events.status(&format!(
                "Further tests for what the suite misses: {}",
                further.record.test_count()
            ));
        } else if let Some(destination) = &trials.destination {
            self.write(&record, destination, None)?;
        }
        let Tally { covered, total } = record.entered();
        let missed = self
            .settings
            .fail_under
            .filter(|&percent| (covered as f64) * 100.0 < percent * total as f64);
        if let Some(percent) = missed {
            self.events.error(format!(
                "{covered} of {total} clauses are covered, which is under {percent}% (--fail-under)"
            ));
        }
        let outcome = self.outcome(record, !measurement.is_clean() || missed.is_some());
        Ok(Outcome {
            left_out: [outcome.left_out, further.left_out].concat(),
            suites: further.suites,
            ..outcome
        })
    }

    /// Tests for what the suites miss of one member. Only with `--extend` are they made fit to be written.
    fn extension(
        &self,
        member: &Member,
        trials: &Trials,
        clock: &Clock,
    ) -> Result<Option<(Program, Suite)>, Failure> {
        let (machine, program) =
            self.load(&member.files, &self.settings.run_options(clock.after(1.0)))?;
        // The limit on steps is that of the existing tests.
        let settings = self
            .config
            .complete(&Settings { max_steps: None, ..self.settings.clone() }, &member.files);
        let plan = match self.plan(member, &program, &settings) {
            Err(_) if !settings.extend && self.settings.entries.is_empty() => None,
            plan => plan?,
        };
        let Some(plan) = plan else { return Ok(None) };
        let mut options =
            self.suite_options(&Settings { mutants: Some(Vec::new()), ..settings }, clock);
        let whole = std::iter::once((&trials.program, &trials.measurement));
        options.known = Some(Measurement::seen_from(&program, whole).features().clone());
        if !self.settings.extend {
            (options.search.max_work, options.second_chance) = (WORK_FOR_CHOICES, 1);
        }
        let mut suite = self.search(member, (&plan, machine), &options, None);
        drop(plan);
        if self.settings.extend {
            suite
                .taken_units
                .extend(trials.measurement.results.iter().map(|result| result.unit.clone()));
            self.rehearse(member, &program, &mut suite, &options.search.limits, clock);
            self.replayer()?.verify(&program, &mut suite, &clock.after(1.0));
        }
        Ok(Some((program, suite)))
    }

    pub fn mutate(&self) -> Result<Outcome, Failure> {
        let destinations = Destinations::new(self, &[Text, Json, Html, Sarif])?;
        let Trials { options, mut each, program, measurement, destination, .. } =
            self.trials(&destinations)?;
        let judges = each
            .iter_mut()
            .map(|it| Judge::new(&it.program, &mut it.machine, &it.measurement, &options));
        let mutants =
            mutants(&program, self.settings.mutants.as_deref().unwrap_or(&MutationKind::ALL));
        let fates = Judge::try_all(&mut judges.collect::<Vec<_>>(), &program, mutants, &|it| {
            self.events.progress(it)
        });
        let mut record = Record::of_measurement(Command::Mutate, &program, &measurement, None);
        record.add_mutants(&program, &fates);
        if let Some(destination) = &destination {
            self.write(&record, destination, None)?;
        }
        Ok(self.outcome(record, !measurement.is_clean()))
    }
}
