//! `concolog cover` and `concolog mutate`.

use std::path::{Path, PathBuf};

use concolog_engine::{LoadOptions, Machine, TestOptions};
use concolog_program::{Program, mutants};
use concolog_report::{Detail, Measured, Report};
use concolog_suite::{Criterion, Judge, Measurement, MutationScore, Options, Suite, Tally};

use super::generate::{self, REHEARSAL_ENDS, Rehearsal, describe};
use super::search::{self, Subject};
use crate::arguments::{Cover, Existing, Format, Mutate, Search};
use crate::diagnostics::{say, warn};
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::project::{Member, Outlet, Project, suites_in};
use crate::{Failure, Verdict, verify};

/// The work that goes into finding the choices that a suite misses, where no tests for them are wanted.
const WORK_FOR_CHOICES: u64 = 100_000;

/// Suites that have run on one machine.
struct Trial {
    machine: Machine,
    program: Program,
    measurement: Measurement,
}

struct Session {
    clock: Clock,
    options: TestOptions,
    trials: Vec<Trial>,
    /// All the programs as one, and what all the trials cover of it.
    program: Program,
    measurement: Measurement,
    destination: Option<Destination>,
}

impl Trial {
    fn run(project: &Project, files: &[PathBuf], load: &LoadOptions) -> Result<Trial, Failure> {
        let (mut machine, program) = project.load(files, load)?;
        let options = TestOptions { limits: load.limits.clone(), ..TestOptions::default() };
        let measurement = Measurement::new(&program, &mut machine, &options);
        Ok(Trial { machine, program, measurement })
    }

    /// Runs one of a directory's suites. One that loads no program has it loaded first.
    fn of_suite(project: &Project, suite: &Path, load: &LoadOptions) -> Result<Trial, Failure> {
        let load = LoadOptions {
            suites: vec![suite.to_owned()],
            program_files: project.program_files(),
            ..load.clone()
        };
        let (_, alone) = project.loader.load_quietly(&[], &load);
        let subjects =
            if alone.clauses.is_empty() { project.subjects_of(suite) } else { Vec::new() };
        Trial::run(project, &subjects, &load)
    }
}

impl Session {
    /// Loads the programs and their suites, and runs them.
    fn start(project: &Project, existing: &Existing, outlet: &Outlet) -> Result<Session, Failure> {
        let clock = Clock::start(existing.execution.timeout.or(project.config.timeout));
        let load = LoadOptions { instrument: true, ..existing.execution.load_options(&clock) };
        let named = suites_in(&existing.tests);
        let suites = if existing.tests.is_empty() { &project.suites } else { &named };
        // In a directory these run only the tests that stand in the programs' own files.
        let own = if project.is_directory() { Vec::new() } else { suites.clone() };
        let own = LoadOptions { suites: own, ..load.clone() };
        let mut trials =
            project.each(&clock, |member, _| Trial::run(project, &member.files, &own).map(Some))?;
        let mut program = Program::union(trials.iter().map(|trial| &trial.program));
        let mut destination = outlet.whole.clone();
        if project.is_directory() {
            trials.retain(|trial| !trial.measurement.results.is_empty());
            for suite in suites {
                trials.extend(project.tolerate(suite, Trial::of_suite(project, suite, &load))?);
            }
        } else {
            program.operators = trials[0].program.operators.clone();
            destination = outlet.destination(&project.members[0], &program)?;
        }
        let measurement =
            Measurement::union(&program, trials.iter().map(|it| (&it.program, &it.measurement)));
        if measurement.results.is_empty() {
            warn("no plunit test was found; name the suite with --tests");
        }
        let options = TestOptions { limits: load.limits, ..TestOptions::default() };
        Ok(Session { clock, options, trials, program, measurement, destination })
    }
}

fn write(destination: &Destination, measured: &Measured) -> Result<(), Failure> {
    destination.write(&match destination.format {
        Format::Json => measured.json(),
        Format::Html => concolog_report::html(&[measured.digest()]),
        Format::Lcov => concolog_report::lcov(&[measured.digest()]),
        Format::Junit => concolog_report::junit(&[measured.digest()]),
        Format::Sarif => concolog_report::sarif(&[measured.digest()]),
        Format::Text | Format::Goals | Format::Plunit => measured.text(),
    })
}

pub fn cover(arguments: &Cover) -> Verdict {
    let formats: &[Format] = if arguments.extend {
        &[Format::Plunit, Format::Text, Format::Goals, Format::Json]
    } else {
        &[Format::Text, Format::Json, Format::Html, Format::Lcov, Format::Junit, Format::Sarif]
    };
    let flags = Search {
        entry: arguments.entry.clone(),
        tests: arguments.existing.tests.clone(),
        verify: arguments.verify,
        ..Search::default()
    };
    let project = search::open(&arguments.existing.paths, &flags)?;
    let outlet = Outlet::new(&project, &arguments.output, formats)?;
    let session = Session::start(&project, &arguments.existing, &outlet)?;
    let Session { program, measurement, .. } = &session;
    let extender =
        Extender { arguments, project: &project, outlet: &outlet, session: &session, flags };
    let parts = project.each(&session.clock, |member, clock| extender.extend(member, clock))?;
    let (programs, suites): (Vec<Program>, Vec<Suite>) = parts.into_iter().unzip();
    let extension = Suite::union(program, programs.iter().zip(suites));
    let choices = measurement.choices(program, Some(&extension));
    let measured = Measured { program, measurement, choices: Some(&choices), mutation: None };
    if arguments.extend {
        say(measured.text().split_once("\n\n").map_or("", |(_, body)| body.trim_end()));
        if let Some(whole) = &outlet.whole {
            whole.write(&generate::render(
                &Report::new(program, &extension),
                whole,
                Detail::Tests,
            ))?;
        }
        say(&format!("Further tests for what the suite misses: {}", extension.tests().count()));
    } else if let Some(destination) = &session.destination {
        write(destination, &measured)?;
    }
    let is_enough = reaches(measurement.coverage.clauses, arguments.fail_under);
    project.conclude(measurement.is_clean() && is_enough)
}

fn reaches(Tally { hit, total }: Tally, threshold: Option<f64>) -> bool {
    let missed = threshold.filter(|&percent| (hit as f64) * 100.0 < percent * total as f64);
    if let Some(percent) = missed {
        say(&format!(
            "error: {hit} of {total} clauses are covered, which is under {percent}% (--fail-under)"
        ));
    }
    missed.is_none()
}

struct Extender<'e> {
    arguments: &'e Cover,
    project: &'e Project,
    outlet: &'e Outlet<'e>,
    session: &'e Session,
    flags: Search,
}

impl Extender<'_> {
    /// Tests for what the suites miss of one member. With `--extend`, they are written.
    fn extend(&self, member: &Member, clock: &Clock) -> Result<Option<(Program, Suite)>, Failure> {
        let Cover { extend, output, existing, .. } = self.arguments;
        let load = LoadOptions { instrument: true, ..existing.execution.load_options(clock) };
        let is_optional = !extend && self.flags.entry.is_empty();
        let loaded = self.project.load(&member.files, &load)?;
        let subject = match Subject::loaded(self.project, member, &self.flags, output, loaded) {
            Err(_) if is_optional => None,
            subject => subject?,
        };
        let Some(Subject { machine, program, plan, search }) = subject else { return Ok(None) };
        let whole = std::iter::once((&self.session.program, &self.session.measurement));
        let mut options = Options::new(Criterion::Branch);
        search.apply(&mut options.search);
        options.mutation_kinds.clear();
        options.known = Some(Measurement::union(&program, whole).features().clone());
        options.max_work = if *extend { options.max_work } else { WORK_FOR_CHOICES };
        options.flexible_steps = *extend;
        (options.search.limits.interrupt, options.final_interrupt) =
            (clock.after(0.7), clock.after(0.8));
        let mut suite = generate::search(&program, machine, &plan, &options);
        if *extend {
            let (limits, interrupt) = (options.search.limits, clock.after(REHEARSAL_ENDS));
            let units = self.session.measurement.results.iter().map(|result| result.unit.clone());
            suite.taken_units.extend(units);
            Rehearsal {
                loader: &self.project.loader,
                files: &member.files,
                program: &program,
                load,
                limits,
                interrupt,
            }
            .prune(&mut suite);
            verify::verify_if(
                self.project.loader.replayer(search.verify)?,
                &program,
                &mut suite,
                &clock.after(1.0),
            );
            self.write(member, &Report::new(&program, &suite))?;
        }
        Ok(Some((program, suite)))
    }

    fn write(&self, member: &Member, report: &Report) -> Result<(), Failure> {
        if self.project.is_directory() && report.suite.tests().next().is_none() {
            return Ok(());
        }
        if let Some(destination) = self.outlet.destination(member, report.program)? {
            destination.write(&generate::render(report, &destination, Detail::Tests))?;
            generate::announce(report, &destination, false);
        }
        Ok(())
    }
}

pub fn mutate(arguments: &Mutate) -> Verdict {
    let formats = [Format::Text, Format::Json, Format::Html, Format::Sarif];
    let project = Project::open(&arguments.existing.paths)?;
    let outlet = Outlet::new(&project, &arguments.output, &formats)?;
    let Session { options, mut trials, program, measurement, destination, .. } =
        Session::start(&project, &arguments.existing, &outlet)?;
    let mut judges: Vec<Judge> = trials
        .iter_mut()
        .map(|trial| Judge::new(&trial.program, &mut trial.machine, &trial.measurement, &options))
        .collect();
    let mut line = ProgressLine::new();
    let mutants = mutants(&program, &arguments.mutants.kinds.0);
    let score = MutationScore::of(&program, mutants, &mut judges, &mut |progress| {
        line.update(|| describe(progress))
    });
    drop(line);
    if let Some(destination) = &destination {
        write(
            destination,
            &Measured {
                program: &program,
                measurement: &measurement,
                choices: None,
                mutation: Some(&score),
            },
        )?;
    }
    project.conclude(measurement.is_clean())
}
