//! `concolog check`, and what `diff` has in common with it.

use concolog_check::Options;
use concolog_program::SourceFile;
use concolog_report::{Findings, Inquiry, Layout};
use concolog_suite::Plan;

use super::search;
use crate::arguments::{Check, Format, Search};
use crate::diagnostics::say;
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::{Verdict, verify};

/// The shares of the time by which each phase must end.
const SEARCH_ENDS: f64 = 0.6;
const SHRINKING_ENDS: f64 = 0.75;
pub(super) const VERIFICATION_ENDS: f64 = 0.97;

pub fn check(arguments: &Check) -> Verdict {
    let clock = Clock::start(Some(arguments.search.timeout));
    let swipl = verify::swipl_for(arguments.search.verify)?;
    let (machine, program) = arguments.search.load(&arguments.files, &clock)?;
    let request = arguments.search.request(&arguments.files, &arguments.output, &program)?;
    let plan = Plan { shard: arguments.search.shard, ..Plan::new(&program, &request)? };
    let destination = Destination::new(&arguments.output, &search::FORMATS, &program)?;
    let options = options(&arguments.search, arguments.max_answers, &clock);
    let mut inspection = with_progress(|progress| {
        concolog_check::check(&program, machine, &plan, &options, progress)
    });
    verify::confirm(swipl, &program, None, &mut inspection, &clock.after(VERIFICATION_ENDS));
    write(
        &Findings {
            program: &program,
            inspection: &inspection,
            inquiry: Inquiry::Check,
            shard: plan.shard,
        },
        &destination,
    )
}

pub(super) fn options(flags: &Search, max_answers: u32, clock: &Clock) -> Options {
    let mut options =
        Options { final_interrupt: clock.after(SHRINKING_ENDS), ..Options::default() };
    flags.apply(&mut options.search);
    options.search.max_answers = max_answers as usize;
    options.search.limits.interrupt = clock.after(SEARCH_ENDS);
    options
}

pub(super) fn with_progress<T>(work: impl FnOnce(&mut dyn FnMut(usize)) -> T) -> T {
    let mut line = ProgressLine::new();
    work(&mut |runs| line.update(|| format!("searching: {runs} goals")))
}

pub(super) fn write(report: &Findings, destination: &Destination) -> Verdict {
    let text = match destination.format {
        Format::Text => report.text(destination.path.is_some()),
        Format::Goals => report.goals(),
        Format::Json => report.json(),
        Format::Html => concolog_report::html(&[report.digest()]),
        Format::Lcov => concolog_report::lcov(&[report.digest()]),
        Format::Junit => concolog_report::junit(&[report.digest()]),
        Format::Sarif => concolog_report::sarif(&[report.digest()]),
        Format::Plunit => {
            let file_name = destination.path.as_ref().and_then(|path| path.file_name()?.to_str());
            let path_of = |file: &SourceFile| destination.path_to(&file.path);
            report.plunit(&Layout { file_name, path_of: &path_of })
        }
    };
    destination.write(&text)?;
    if let Some(path) = &destination.path {
        say(&format!("{}Wrote {}", report.summary(), path.display()));
    }
    Ok(report.inspection.findings.is_empty())
}
