//! `concolog gen`.

use concolog_engine::Interrupt;
use concolog_report::{Detail, Report};
use concolog_suite::{Criterion, Facilities, Options, Plan, Progress, Suite, generate_with};

use super::search;
use crate::arguments::{self, Format, Gen};
use crate::diagnostics::say;
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::spool::Spool;
use crate::{Failure, Verdict, sources, verify};

/// The shares of the time by which each phase must end.
const SEARCH_ENDS: f64 = 0.45;
const MUTATION_ENDS: f64 = 0.8;
const VERIFICATION_ENDS: f64 = 0.97;

pub fn generate(arguments: &Gen) -> Verdict {
    let clock = Clock::start(Some(arguments.search.timeout));
    let mut swipl = verify::swipl_for(arguments.search.verify)?;
    let (machine, program) = arguments.search.load(&arguments.files, &clock)?;
    let request = arguments.search.request(&arguments.files, &arguments.output, &program)?;
    let plan = Plan::new(&program, &request)?;
    let destination = Destination::new(&arguments.output, &search::FORMATS, &program)?;
    let options = options(arguments, &clock, swipl.is_some());
    let detail = if arguments.traces { Detail::Traces } else { Detail::Tests };
    let mut load_options = arguments.search.load_options(&clock);
    // The program has loaded in time once, and each thread must end up with the same one.
    load_options.limits.interrupt = Interrupt::default();
    let reload = || sources::load_quietly(&arguments.files, &load_options).0;
    let (mut spool, mut spooled) = (Spool::new(&destination, detail), Ok(()));
    let mut spill = spool.as_mut().map(|spool| {
        |part: &mut Suite| {
            // Once a part could not be verified, the reason has been given and the suite is not verified.
            verify::verify_if(swipl.clone(), &program, part, &clock.after(VERIFICATION_ENDS));
            swipl.take_if(|_| !part.verified);
            spooled = std::mem::replace(&mut spooled, Ok(()))
                .and_then(|()| spool.add(&Report::new(&program, part)));
        }
    });
    let facilities = Facilities {
        threads: Some((arguments.search.threads(), &reload)),
        spill: spill.as_mut().map(|spill| spill as _),
    };
    let mut line = ProgressLine::new();
    let mut suite = generate_with(
        &program,
        machine,
        &plan,
        &options,
        &mut |progress| line.update(|| describe(progress)),
        facilities,
    );
    drop(line);
    spooled.map_err(|error| Failure::Message(format!("cannot write a temporary file: {error}")))?;
    let spool = spool.filter(|spool| !spool.is_empty());
    if spool.is_none() {
        verify::verify_if(swipl, &program, &mut suite, &clock.after(VERIFICATION_ENDS));
    }
    let report = Report::new(&program, &suite);
    match spool {
        Some(spool) => destination.write_with(|output| spool.finish(&report, output))?,
        None => destination.write(&render(&report, &destination, detail))?,
    }
    if let Some(path) = &destination.path {
        say(&format!(
            "{}Wrote {}",
            concolog_report::text(&report, Detail::Summary),
            path.display()
        ));
    }
    Ok(true)
}

pub(super) fn describe(progress: Progress) -> String {
    match progress {
        Progress::Searching { runs, branches } => {
            format!("searching: {runs} goals, {} of {} branch points", branches.hit, branches.total)
        }
        Progress::Mutating { done, total } => format!("trying mutants: {done} of {total}"),
    }
}

fn options(arguments: &Gen, clock: &Clock, verifies: bool) -> Options {
    let criterion = match arguments.criterion {
        arguments::Criterion::Choice => Criterion::Choice,
        arguments::Criterion::Branch => Criterion::Branch,
        arguments::Criterion::Clause => Criterion::Clause,
    };
    let mut options = Options::new(criterion);
    let search = &mut options.search;
    arguments.search.apply(search);
    // With no mutants to try and nothing to verify, the search can have their time.
    search.limits.interrupt = clock.after(if criterion == Criterion::Choice && !verifies {
        MUTATION_ENDS
    } else {
        SEARCH_ENDS
    });
    if arguments.all {
        (search.max_answers, search.impatient) = (arguments.max_answers as usize, false);
    }
    options.shard = arguments.search.shard;
    options.flexible_steps = arguments.search.max_steps.is_none();
    options.mutation_kinds.clone_from(&arguments.mutants.kinds.0);
    options.final_interrupt = clock.after(MUTATION_ENDS);
    options
}

pub(super) fn render(report: &Report, destination: &Destination, detail: Detail) -> String {
    match destination.format {
        Format::Text => concolog_report::text(report, detail),
        Format::Goals => concolog_report::goals(report),
        Format::Json => concolog_report::json(report),
        Format::Plunit => destination.plunit(report).text,
        Format::Html => concolog_report::html(&[report.digest()]),
        Format::Lcov => concolog_report::lcov(&[report.digest()]),
        Format::Junit => concolog_report::junit(&[report.digest()]),
        Format::Sarif => concolog_report::sarif(&[report.digest()]),
    }
}
