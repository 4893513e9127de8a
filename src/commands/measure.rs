//! `concolog cover` and `concolog mutate`.

use concolog_engine::{LoadOptions, Machine, TestOptions};
use concolog_program::{Program, mutants};
use concolog_report::{Measured, Report};
use concolog_suite::{Criterion, Measurement, Options, Plan, Request, Suite, Tally};

use super::generate::describe;
use crate::arguments::{Cover, Existing, Format, Mutate, Output};
use crate::diagnostics::{say, warn};
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::{Failure, Verdict, sources, verify};

/// The work that goes into finding the choices that a suite misses, where no tests for them are wanted.
const WORK_FOR_CHOICES: u64 = 100_000;

struct Session {
    clock: Clock,
    machine: Machine,
    program: Program,
    options: TestOptions,
    destination: Destination,
    measurement: Measurement,
}

impl Session {
    /// Loads the program and its suites, and runs them. `formats` are those that the command can write.
    fn start(existing: &Existing, output: &Output, formats: &[Format]) -> Result<Session, Failure> {
        let clock = Clock::start(existing.execution.timeout);
        let load = LoadOptions {
            instrument: true,
            suites: existing.tests.clone(),
            ..existing.execution.load_options(&clock)
        };
        let (mut machine, program) = sources::load(&existing.files, &load)?;
        let destination = Destination::new(output, formats, &program)?;
        let options = TestOptions { limits: load.limits, ..TestOptions::default() };
        let measurement = Measurement::new(&program, &mut machine, &options);
        if measurement.results.is_empty() {
            warn("no plunit test was found; name the suite with --tests");
        }
        Ok(Session { clock, machine, program, options, destination, measurement })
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
    let Session { clock, machine, program, destination, measurement, .. } =
        Session::start(&arguments.existing, &arguments.output, formats)?;
    let mut extension = search(arguments, &clock, machine, &program, &measurement)?;
    let choices = measurement.choices(&program, extension.as_ref());
    let measured = Measured {
        program: &program,
        measurement: &measurement,
        choices: Some(&choices),
        mutation: None,
    };
    match extension.as_mut().filter(|_| arguments.extend) {
        Some(suite) => {
            say(measured.text().split_once("\n\n").map_or("", |(_, body)| body.trim_end()));
            verify::verify_if(
                verify::swipl_for(arguments.verify)?,
                &program,
                suite,
                &clock.after(1.0),
            );
            write_extension(&destination, &program, suite)?;
        }
        None => write(&destination, &measured)?,
    }
    let Tally { hit, total } = measurement.coverage.clauses;
    let falls_short =
        arguments.fail_under.filter(|&percent| (hit as f64) * 100.0 < percent * total as f64);
    if let Some(percent) = falls_short {
        say(&format!(
            "error: {hit} of {total} clauses are covered, which is under {percent}% (--fail-under)"
        ));
    }
    Ok(measurement.failed() == 0 && falls_short.is_none())
}

/// Tests for what the suite misses. A program with nothing to call has none.
fn search(
    arguments: &Cover,
    clock: &Clock,
    machine: Machine,
    program: &Program,
    measurement: &Measurement,
) -> Result<Option<Suite>, Failure> {
    let suites = arguments
        .existing
        .tests
        .iter()
        .filter_map(|path| concolog_syntax::decode(&std::fs::read(path).ok()?).ok());
    let entries = super::search::entries(&arguments.entry)?;
    let request = Request {
        entries,
        suites: suites.map(|decoded| decoded.text).collect(),
        ..Request::default()
    };
    let plan = match Plan::new(program, &request) {
        Err(_) if !arguments.extend && arguments.entry.is_empty() => return Ok(None),
        plan => plan?,
    };
    let mut options = Options::new(Criterion::Branch);
    options.mutation_kinds.clear();
    options.known = Some(measurement.features().clone());
    options.max_work = if arguments.extend { options.max_work } else { WORK_FOR_CHOICES };
    options.flexible_steps = arguments.extend;
    (options.search.limits.interrupt, options.final_interrupt) =
        (clock.after(0.7), clock.after(0.8));
    let mut line = ProgressLine::new();
    Ok(Some(concolog_suite::generate(program, machine, &plan, &options, &mut |progress| {
        line.update(|| describe(progress))
    })))
}

fn write_extension(
    destination: &Destination,
    program: &Program,
    suite: &Suite,
) -> Result<(), Failure> {
    let report = Report::new(program, suite);
    destination.write(&super::generate::render(
        &report,
        destination,
        concolog_report::Detail::Tests,
    ))?;
    say(&format!("Further tests for what the suite misses: {}", suite.tests().count()));
    Ok(())
}

pub fn mutate(arguments: &Mutate) -> Verdict {
    let formats = [Format::Text, Format::Json, Format::Html, Format::Sarif];
    let Session { mut machine, program, options, destination, measurement, .. } =
        Session::start(&arguments.existing, &arguments.output, &formats)?;
    let mut line = ProgressLine::new();
    let mutants = mutants(&program, &arguments.mutants.kinds.0);
    let score = measurement.mutate(&program, &mut machine, mutants, &options, &mut |progress| {
        line.update(|| describe(progress))
    });
    drop(line);
    write(
        &destination,
        &Measured {
            program: &program,
            measurement: &measurement,
            choices: None,
            mutation: Some(&score),
        },
    )?;
    Ok(measurement.failed() == 0)
}
