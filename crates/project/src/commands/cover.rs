//! `cover`.

use concolog_explore::Tally;
use concolog_program::Program;
use concolog_record::{Command, Record};
use concolog_report::Format::{self, Goals, Html, Json, Junit, Lcov, Plunit, Sarif, Text};
use concolog_suite::{Measurement, Suite};

use crate::destinations::Destinations;
use crate::members::Member;
use crate::trials::Trials;
use crate::{Clock, Failure, Outcome, Project, Settings};

/// The work for each entry in finding the choices that a suite misses, where no tests for them are wanted.
const WORK_FOR_CHOICES: u64 = 40_000;

impl Project {
    pub fn cover(&self) -> Result<Outcome, Failure> {
        let formats: &[Format] = if self.settings.extend {
            &[Plunit, Text, Goals, Json]
        } else {
            &[Text, Json, Html, Lcov, Junit, Sarif]
        };
        let destinations = Destinations::new(self, formats)?;
        let trials = self.trials(&destinations)?;
        let (Trials { program, measurement, .. }, mut parts) = (&trials, Vec::new());
        // The tests may take as long as they do, but a search has its usual time.
        let has_limit = self.settings.timeout.or(self.config.timeout).is_some();
        let clock = if has_limit { &trials.clock } else { &self.clock() };
        let extensions = self.each_in_turn(None, clock, |member, clock| {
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
        let is_idle = !self.settings.extend && !self.has_run_tests(measurement);
        let outcome = self.outcome(record, !measurement.is_clean() || missed.is_some() || is_idle);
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
        let settings = self.settings_for_search(member);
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
            self.replayer()?.verify(&program, &mut suite, &clock.for_replay());
        }
        Ok(Some((program, suite)))
    }
}
