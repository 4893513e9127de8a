//! `concolog gen`.

use std::path::PathBuf;

use concolog_engine::{Limits, LoadOptions};
use concolog_program::{EntrySpec, Program, SourceFile};
use concolog_report::{Detail, Layout, Report};
use concolog_suite::{Criterion, Options, Plan, Progress, Request, Suite};

use super::DIRECTIVE_STEPS;
use crate::arguments::{self, Format, Gen};
use crate::diagnostics::{read_argument, say};
use crate::output::{Destination, is_generated};
use crate::progress::{Clock, ProgressLine};
use crate::{Failure, Verdict, sources, verify};

/// The shares of the time by which each phase must end.
const LOADING_ENDS: f64 = 0.3;
const SEARCH_ENDS: f64 = 0.45;
const MUTATION_ENDS: f64 = 0.8;
const VERIFICATION_ENDS: f64 = 0.97;

pub fn generate(arguments: &Gen) -> Verdict {
    let clock = Clock::start(Some(arguments.timeout));
    let swipl = verify::swipl_for(arguments.verify)?;
    let limits = Limits {
        steps: DIRECTIVE_STEPS,
        interrupt: clock.after(LOADING_ENDS),
        ..Limits::default()
    };
    let (machine, program) = sources::load(
        &arguments.files,
        &LoadOptions { instrument: true, limits, ..LoadOptions::default() },
    )?;
    let plan = Plan::new(&program, &request(arguments, &program)?)?;
    let destination = Destination::new(
        &arguments.output,
        &[Format::Text, Format::Plunit, Format::Goals, Format::Json],
        &program,
    )?;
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

pub(super) fn entries(specs: &[String]) -> Result<Vec<EntrySpec>, Failure> {
    let entry = |text: &String| {
        EntrySpec::parse(text).map_err(|error| Failure::Message(format!("--entry {text}: {error}")))
    };
    specs.iter().map(entry).collect()
}

fn request(arguments: &Gen, program: &Program) -> Result<Request, Failure> {
    let goal = arguments
        .goal
        .as_ref()
        .map(|text| read_argument("--goal", text, &program.operators, &program.flags))
        .transpose()?;
    let mut suites = Vec::new();
    for path in &arguments.tests {
        let content = std::fs::read(path).map_err(|error| {
            Failure::Message(format!("cannot read {}: {error}", path.display()))
        })?;
        suites.push(content);
    }
    if arguments.tests.is_empty() {
        let beside = arguments.files.iter().map(|file| file.with_extension("plt"));
        // A generated suite is left out, or generating again would not give the same one.
        let is_output = |path: &PathBuf| {
            arguments
                .output
                .path
                .as_ref()
                .is_some_and(|output| output.canonicalize().ok() == path.canonicalize().ok())
        };
        suites.extend(
            beside
                .filter(|path| !is_output(path))
                .filter_map(|path| std::fs::read(path).ok())
                .filter(|content| !is_generated(content)),
        );
    }
    Ok(Request {
        entries: entries(&arguments.entry)?,
        goal: goal.map(|read| (read.term, arguments.input.clone().map(|positions| positions.0))),
        suites: suites
            .iter()
            .filter_map(|content| concolog_syntax::decode(content).ok())
            .map(|decoded| decoded.text)
            .collect(),
    })
}

fn options(arguments: &Gen, clock: &Clock, verifies: bool) -> Options {
    let criterion = match arguments.criterion {
        arguments::Criterion::Choice => Criterion::Choice,
        arguments::Criterion::Branch => Criterion::Branch,
        arguments::Criterion::Clause => Criterion::Clause,
    };
    let mut options = Options::new(criterion);
    let search = &mut options.search;
    search.depth = arguments.depth;
    search.seed = arguments.seed;
    search.max_branches = arguments.max_branches as usize;
    search.max_alternatives = arguments.max_alternatives.or(search.max_alternatives);
    search.limits.steps = arguments.max_steps.unwrap_or(search.limits.steps);
    // With no mutants to try and nothing to verify, the search can have their time.
    search.limits.interrupt = clock.after(if criterion == Criterion::Choice && !verifies {
        MUTATION_ENDS
    } else {
        SEARCH_ENDS
    });
    if arguments.all {
        (search.max_answers, search.impatient) = (arguments.max_answers as usize, false);
    }
    options.flexible_steps = arguments.max_steps.is_none();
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
