//! `concolog gen`.

use concolog_program::{Program, SourceFile};
use concolog_report::{Detail, Layout, Report};
use concolog_suite::{Criterion, Options, Plan, Progress, Suite};

use super::search;
use crate::arguments::{self, Format, Gen};
use crate::diagnostics::say;
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::{Failure, Verdict, verify};

/// The shares of the time by which each phase must end.
const SEARCH_ENDS: f64 = 0.45;
const MUTATION_ENDS: f64 = 0.8;
const VERIFICATION_ENDS: f64 = 0.97;

pub fn generate(arguments: &Gen) -> Verdict {
    let clock = Clock::start(Some(arguments.search.timeout));
    let swipl = verify::swipl_for(arguments.search.verify)?;
    let (machine, program) = search::load(&arguments.files, &clock)?;
    let request = arguments.search.request(&arguments.files, &arguments.output, &program)?;
    let plan = Plan::new(&program, &request)?;
    let destination = Destination::new(&arguments.output, &search::FORMATS, &program)?;
    let mut line = ProgressLine::new();
    let options = options(arguments, &clock, swipl.is_some());
    let mut suite = concolog_suite::generate(&program, machine, &plan, &options, &mut |progress| {
        line.update(|| describe(progress))
    });
    drop(line);
    verify::verify_if(swipl, &program, &mut suite, &clock.after(VERIFICATION_ENDS));
    write(arguments, &destination, &program, &suite)?;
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
        Format::Plunit => {
            let file_name = destination.path.as_ref().and_then(|path| path.file_name()?.to_str());
            let path_of = |file: &SourceFile| destination.path_to(&file.path);
            concolog_report::plunit(report, &Layout { file_name, path_of: &path_of }).text
        }
    }
}

fn write(
    arguments: &Gen,
    destination: &Destination,
    program: &Program,
    suite: &Suite,
) -> Result<(), Failure> {
    let report = Report::new(program, suite);
    destination.write(&render(
        &report,
        destination,
        if arguments.traces { Detail::Traces } else { Detail::Tests },
    ))?;
    if let Some(path) = &destination.path {
        say(&format!(
            "{}Wrote {}",
            concolog_report::text(&report, Detail::Summary),
            path.display()
        ));
    }
    Ok(())
}
