//! Loads a project's existing suites, and runs them.

use std::path::{Path, PathBuf};

use concolog_engine::{Interrupt, LoadOptions, Machine, Runner, TestOptions, Verdict};
use concolog_program::Program;
use concolog_suite::Measurement;
use concolog_term::Term;

use crate::destinations::Destinations;
use crate::loader::Loader;
use crate::members::{Member, is_tap, suites_in};
use crate::output::Destination;
use crate::{Clock, Failure, Project, Settings};

/// Suites that have run on one machine.
pub(crate) struct Trial {
    files: Vec<PathBuf>,
    load: LoadOptions,
    pub options: TestOptions,
    pub program: Program,
    pub measurement: Measurement,
}

/// All the suites of a project, once they have run.
pub(crate) struct Trials {
    pub clock: Clock,
    pub each: Vec<Trial>,
    /// That of each trial.
    pub machines: Vec<Machine>,
    /// All the programs as one, and what all the trials cover of it.
    pub program: Program,
    pub measurement: Measurement,
    pub destination: Option<Destination>,
}

impl Trial {
    pub fn load_again(&self, loader: &Loader) -> Machine {
        let mut load = self.load.clone();
        load.limits.interrupt = Interrupt::default();
        loader.load(&self.files, &load).0
    }

    fn has_tests(&self) -> bool {
        !self.measurement.results.is_empty()
    }
}

/// A runner says only the name of a test, so it is taken to stand where its file first has that.
fn place_tests(measurement: &mut Measurement, program: &Program) {
    let squeezed = |text: &str| text.replace([' ', '\''], "");
    let mut earliest = 0;
    for result in measurement.results.iter_mut().filter(|it| it.number > 0) {
        let file = program.files.iter().find(|file| file.path == result.path);
        let name = squeezed(result.name.as_atom().map_or("", |it| it.as_str()));
        let lines = || file.iter().flat_map(|file| file.text.lines().map(squeezed)).enumerate();
        let has_name = |(_, line): &(usize, String)| {
            line.contains(&name) || (line.len() > 2 && name.starts_with(line))
        };
        let found = lines().skip(earliest).find(has_name).or_else(|| lines().find(has_name));
        earliest = found.map_or(earliest, |(number, _)| number + 1);
        result.line = earliest.max(1);
    }
}

impl Project {
    /// The limit on steps that was given is that of the existing tests.
    pub(crate) fn settings_for_search(&self, member: &Member) -> Settings {
        self.config.complete(&Settings { max_steps: None, ..self.settings.clone() }, &member.files)
    }

    /// Runs `goal` if there is one, and otherwise the plunit tests. A goal that is not defined gives no test.
    fn trial(
        &self,
        files: &[PathBuf],
        load: &LoadOptions,
        goal: Option<&str>,
    ) -> Result<(Trial, Machine), Failure> {
        let (mut machine, program) = self.load(files, load)?;
        let mut options = TestOptions { limits: load.limits.clone(), ..TestOptions::default() };
        if let Some(text) = goal {
            let goal = self.read_argument("--run", text, &program.operators, &program.flags)?.term;
            let is_plunit =
                *goal.conjuncts()[0] == Term::atom("run_tests") && !machine.unit_names().is_empty();
            let path = load.suites.last().or(files.first()).cloned().unwrap_or_default();
            if !is_plunit {
                options.only = Some(Vec::new());
                options.runner = machine.can_begin(&goal).then_some(Runner { goal, path });
            }
        }
        let mut measurement = Measurement::new(&program, &mut machine, &options);
        if options.runner.is_some() {
            place_tests(&mut measurement, &program);
        }
        let (files, load) = (files.to_vec(), load.clone());
        Ok((Trial { files, load, options, program, measurement }, machine))
    }

    /// Runs a suite on a machine of its own, after any helpers. If they load no program, that is loaded first.
    fn trial_of_suite(
        &self,
        (suite, helpers): (&Path, &[PathBuf]),
        load: &LoadOptions,
        goal: Option<&str>,
    ) -> Result<(Trial, Machine), Failure> {
        let load = LoadOptions {
            suites: [helpers, &[suite.to_owned()]].concat(),
            program_files: self.program_files(),
            ..load.clone()
        };
        let subjects = match self.is_directory() {
            true if !self.loader.load(&[], &load).1.clauses.is_empty() => Vec::new(),
            true => self.subjects_of(suite),
            false => self.files().to_vec(),
        };
        self.trial(&subjects, &load, goal)
    }

    /// The trials of the files in which the goal of `--run` is defined. Files that were named and lack it are loaded too.
    fn trials_of_goal(
        &self,
        goal: &str,
        files: &[PathBuf],
        load: &LoadOptions,
    ) -> Result<Vec<(Trial, Machine)>, Failure> {
        let run = |files: &[PathBuf], helpers: &[PathBuf]| {
            let each = files.iter().map(|file| {
                self.tolerate(file, self.trial_of_suite((file, helpers), load, Some(goal)))
            });
            each.filter_map(Result::transpose).collect::<Result<Vec<_>, _>>()
        };
        let (runners, others): (Vec<_>, Vec<_>) =
            run(files, &[])?.into_iter().partition(|(trial, _)| trial.has_tests());
        let file = |(trial, _): &(Trial, Machine)| trial.load.suites[0].clone();
        let helpers =
            Vec::from_iter(others.iter().map(file).filter(|it| self.settings.tests.contains(it)));
        if helpers.is_empty() {
            return Ok(runners);
        }
        run(&Vec::from_iter(runners.iter().map(file)), &helpers)
    }

    /// Loads the programs and their suites, and runs them.
    pub(crate) fn trials(&self, destinations: &Destinations) -> Result<Trials, Failure> {
        let clock =
            Clock::start(self.settings.timeout.or(self.config.timeout), &self.settings.cancelled)
                .telling(&self.timed_out);
        let load = self.settings.run_options(clock.after(1.0));
        let (mut suites, scripts) = match &self.settings.tests[..] {
            [] => (self.suites.clone(), self.scripts.clone()),
            named => suites_in(named, &self.events),
        };
        let (mut further, mut goal) = (Vec::new(), self.settings.run.as_deref());
        if let Some(text) = goal {
            further =
                self.trials_of_goal(text, &[std::mem::take(&mut suites), scripts].concat(), &load)?;
            // The program may have a predicate of that name for another purpose.
            goal = goal.filter(|_| further.is_empty());
        } else {
            let is_for_tap = |file: &PathBuf| {
                std::fs::read(file).is_ok_and(|it| is_tap(&String::from_utf8_lossy(&it)))
            };
            let mut taps = Vec::from_iter(suites.extract_if(.., |file| is_for_tap(file)));
            taps.extend(scripts.into_iter().filter(is_for_tap));
            for file in &taps {
                let trial = self.trial_of_suite((file, &[]), &load, Some("main"));
                further.extend(self.tolerate(file, trial)?);
            }
        }
        // In a directory these run only the tests that stand in the programs' own files.
        let own = LoadOptions {
            suites: if self.is_directory() { Vec::new() } else { std::mem::take(&mut suites) },
            ..load.clone()
        };
        let mut each = self.each_in_turn(None, &clock, |member, _| {
            self.trial(&member.files, &own, goal).map(Some)
        })?;
        let mut program = Program::union(each.iter().map(|(trial, _)| &trial.program));
        let mut destination = destinations.whole.clone();
        if !self.is_directory() {
            program.operators = each[0].0.program.operators.clone();
            destination = destinations.of(&self.members[0], &program)?;
        }
        for suite in &suites {
            each.extend(self.tolerate(suite, self.trial_of_suite((suite, &[]), &load, None))?);
        }
        let (each, machines): (Vec<Trial>, _) =
            each.into_iter().chain(further).filter(|(trial, _)| trial.has_tests()).unzip();
        let measurement =
            Measurement::seen_from(&program, each.iter().map(|it| (&it.program, &it.measurement)));
        Ok(Trials { clock, each, machines, program, measurement, destination })
    }

    /// Reports it if none has.
    pub(crate) fn has_run_tests(&self, measurement: &Measurement) -> bool {
        let has_run = |it: &Verdict| *it == Verdict::Passed || it.is_failure();
        if measurement.results.iter().any(|it| has_run(&it.verdict)) {
            return true;
        }
        self.events.error(match &self.settings.run {
            _ if !measurement.results.is_empty() => "no test ran: all were skipped".to_owned(),
            Some(goal) => format!("no test ran: no suite defines the goal {goal} (--run, --tests)"),
            None => "no test ran: name the suite with --tests, and if it is not in plunit, its goal with --run"
                .to_owned(),
        });
        false
    }
}
