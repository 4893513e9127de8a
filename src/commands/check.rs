//! `concolog check`, and what `diff` has in common with it.

use concolog_check::{Finding, Inspection, Kind, Options};
use concolog_program::Program;
use concolog_report::{Findings, Inquiry};
use concolog_suite::Plan;

use super::search::{self, Subject};
use crate::arguments::{Check, Format, Search};
use crate::diagnostics::say;
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::project::{Baseline, Outlet};
use crate::{Verdict, verify};

/// The shares of the time by which each phase must end.
const SEARCH_ENDS: f64 = 0.6;
const SHRINKING_ENDS: f64 = 0.75;

pub fn check(arguments: &Check) -> Verdict {
    let project = search::open(&arguments.paths, &arguments.search)?;
    let clock = project.clock(arguments.search.timeout);
    let swipl = project.loader.replayer(arguments.search.verify)?;
    let outlet = Outlet::new(&project, &arguments.output, &search::FORMATS)?;
    let mut baseline = Baseline::open(arguments, &project.config)?;
    let parts = project.each(&clock, |member, clock| {
        let subject = Subject::of(&project, member, &arguments.search, &arguments.output, clock)?;
        let Some(Subject { machine, program, plan, search }) = subject else { return Ok(None) };
        let destination = outlet.destination(member, &program)?;
        let options = options(&search, arguments.max_answers, clock);
        let plan = Plan { shard: search.shard, ..plan };
        let mut inspection = with_progress(|progress| {
            concolog_check::check(&program, machine, &plan, &options, progress)
        });
        // Whether a clause is dead is for the program that owns it to say.
        let is_foreign = |it: &Finding| {
            it.kind == Kind::DeadClause && !member.owns(&it.place.file(&program).path)
        };
        inspection.findings.retain(|finding| !is_foreign(finding));
        inspection.notes.retain(|note| !is_foreign(note));
        verify::confirm(swipl.clone(), &program, None, &mut inspection, &clock.for_replay());
        if let Some(baseline) = &mut baseline {
            baseline.sift(&mut inspection.findings, &program);
        }
        if let Some(destination) = &destination {
            write(
                &Findings {
                    program: &program,
                    inspection: &inspection,
                    inquiry: Inquiry::Check,
                    shard: arguments.search.shard,
                },
                destination,
            )?;
        }
        Ok(Some((program, inspection)))
    })?;
    let (programs, inspections): (Vec<Program>, Vec<Inspection>) = parts.into_iter().unzip();
    let is_clean = inspections.iter().all(|inspection| inspection.findings.is_empty());
    if let Some(destination) = &outlet.whole {
        let whole = Program::union(&programs);
        let inspection = Inspection::union(&whole, programs.iter().zip(inspections).collect());
        write(
            &Findings {
                program: &whole,
                inspection: &inspection,
                inquiry: Inquiry::Check,
                shard: arguments.search.shard,
            },
            destination,
        )?;
    }
    baseline.map(Baseline::close).transpose()?;
    project.conclude(is_clean || arguments.write_baseline.is_some())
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
        Format::Plunit => destination.with_layout(|layout| report.plunit(layout)),
    };
    destination.write(&text)?;
    if let Some(path) = &destination.path {
        say(&format!("{}Wrote {}", report.summary(), path.display()));
    }
    Ok(report.inspection.findings.is_empty())
}
