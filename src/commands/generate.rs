//! `concolog gen`.

mod rehearsal;

use std::sync::Arc;

use concolog_engine::{Interrupt, Machine};
use concolog_program::Program;
use concolog_report::{Detail, Report};
use concolog_suite::{
    Criterion, EntryTests, Facilities, Options, Plan, Progress, Suite, generate_with,
};
use concolog_swipl::Swipl;

use super::search::{self, Subject};
use crate::arguments::{self, Format, Gen, Search};
use crate::diagnostics::say;
use crate::output::Destination;
use crate::progress::{Clock, ProgressLine};
use crate::project::{Member, Outlet, Project};
use crate::spool::Spool;
use crate::{Failure, Verdict, verify};
pub(super) use rehearsal::Rehearsal;

/// The shares of the time by which each phase must end.
const SEARCH_ENDS: f64 = 0.45;
const MUTATION_ENDS: f64 = 0.8;
/// On a machine that is too busy to keep to those, a sound suite is worth some more time.
pub(super) const REHEARSAL_ENDS: f64 = 2.0;

pub(super) struct Generator<'g> {
    pub arguments: &'g Gen,
    pub project: &'g Project,
    pub outlet: Outlet<'g>,
    pub swipl: Option<Arc<Swipl>>,
}

pub fn generate(arguments: &Gen) -> Verdict {
    let project = search::open(&arguments.paths, &arguments.search)?;
    let clock = project.clock(arguments.search.timeout);
    let generator = Generator::new(arguments, &project, &search::FORMATS)?;
    let parts = project.each(&clock, |member, clock| {
        let subject = Subject::of(&project, member, &arguments.search, &arguments.output, clock)?;
        subject.map(|subject| generator.write(member, subject, clock)).transpose()
    })?;
    if project.is_directory() {
        let (programs, suites): (Vec<Program>, Vec<Suite>) = parts.into_iter().unzip();
        let whole = Program::union(&programs);
        let suite = Suite::union(&whole, programs.iter().zip(suites));
        let report = Report::new(&whole, &suite);
        match &generator.outlet.whole {
            Some(destination) => {
                destination.write(&render(&report, destination, generator.detail()))?;
                announce(&report, destination, true);
            }
            None => say(concolog_report::text(&report, Detail::Summary).trim_end()),
        }
    }
    project.conclude(true)
}

impl<'g> Generator<'g> {
    pub fn new(
        arguments: &'g Gen,
        project: &'g Project,
        formats: &'g [Format],
    ) -> Result<Generator<'g>, Failure> {
        let swipl = project.loader.replayer(arguments.search.verify)?;
        Ok(Generator {
            arguments,
            project,
            outlet: Outlet::new(project, &arguments.output, formats)?,
            swipl,
        })
    }

    /// Generates one member's suite, and writes it if it has a place of its own.
    pub fn write(
        &self,
        member: &Member,
        subject: Subject,
        clock: &Clock,
    ) -> Result<(Program, Suite), Failure> {
        let Subject { machine, program, plan, search: flags } = subject;
        let destination = self.outlet.destination(member, &program)?;
        let unmutated_files = member.foreign_files(&program);
        let options = Options { unmutated_files, ..self.options(&flags, clock) };
        let mut spool =
            destination.as_ref().and_then(|destination| Spool::new(destination, self.detail()));
        let suite = self.search_and_verify(
            member,
            (&program, machine, &plan),
            &options,
            spool.as_mut(),
            destination.as_ref().map(|destination| destination.format),
            clock,
        )?;
        let report = Report::new(&program, &suite);
        if let Some(destination) = &destination {
            match spool.filter(|spool| !spool.is_empty()) {
                Some(spool) => destination.write_with(|output| spool.finish(&report, output))?,
                None => destination.write(&render(&report, destination, self.detail()))?,
            }
            announce(&report, destination, !self.project.is_directory());
        }
        Ok((program, suite))
    }

    /// A suite that grows too large for memory goes to the spool in parts.
    fn search_and_verify(
        &self,
        member: &Member,
        (program, machine, plan): (&Program, Machine, &Plan),
        options: &Options,
        mut spool: Option<&mut Spool>,
        format: Option<Format>,
        clock: &Clock,
    ) -> Result<Suite, Failure> {
        let mut load_options = self.arguments.search.load_options(clock);
        // The program has loaded in time once, and each thread must end up with the same one.
        load_options.limits.interrupt = Interrupt::default();
        let loader = &self.project.loader;
        let reload = || loader.load_quietly(&member.files, &load_options).0;
        let (mut swipl, mut spooled) = (self.swipl.clone(), Ok(()));
        let mut spill = spool.as_mut().map(|spool| {
            |part: &mut Suite| {
                // Once a part could not be verified, the reason has been given and the suite is not verified.
                verify::verify_if(swipl.clone(), program, part, &clock.for_replay());
                swipl.take_if(|_| !part.verified);
                spooled = std::mem::replace(&mut spooled, Ok(()))
                    .and_then(|()| spool.add(&Report::new(program, part)));
            }
        });
        let facilities = Facilities {
            threads: Some((self.arguments.search.threads(), &reload)),
            spill: spill.as_mut().map(|spill| spill as _),
        };
        let mut line = ProgressLine::new();
        let progress = &mut |progress| line.update(|| describe(progress));
        let mut suite = generate_with(program, machine, plan, options, progress, facilities);
        drop(line);
        spooled
            .map_err(|error| Failure::Message(format!("cannot write a temporary file: {error}")))?;
        if spool.is_none_or(|spool| spool.is_empty()) {
            // A list of all paths is to have them all, unless it is to run as a suite.
            if options.criterion != Criterion::Choice || format == Some(Format::Plunit) {
                self.rehearsal(member, program, options, clock).prune(&mut suite);
            }
            verify::verify_if(swipl, program, &mut suite, &clock.for_replay());
        }
        Ok(suite)
    }

    pub fn rehearsal<'r>(
        &'r self,
        member: &'r Member,
        program: &'r Program,
        options: &Options,
        clock: &Clock,
    ) -> Rehearsal<'r> {
        let (load, limits) =
            (self.arguments.search.load_options(clock), options.search.limits.clone());
        let interrupt = clock.after(REHEARSAL_ENDS);
        Rehearsal {
            loader: &self.project.loader,
            files: &member.files,
            program,
            load,
            limits,
            interrupt,
        }
    }

    fn detail(&self) -> Detail {
        if self.arguments.traces { Detail::Traces } else { Detail::Tests }
    }

    pub fn options(&self, flags: &Search, clock: &Clock) -> Options {
        let arguments = self.arguments;
        let criterion = match arguments.criterion {
            arguments::Criterion::Choice => Criterion::Choice,
            arguments::Criterion::Branch => Criterion::Branch,
            arguments::Criterion::Clause => Criterion::Clause,
        };
        let mut options = Options::new(criterion);
        let search = &mut options.search;
        flags.apply(search);
        // With no mutants to try and nothing to verify, the search can have their time.
        let is_alone = criterion == Criterion::Choice && self.swipl.is_none();
        search.limits.interrupt = clock.after(if is_alone { MUTATION_ENDS } else { SEARCH_ENDS });
        if arguments.all {
            (search.max_answers, search.impatient) = (arguments.max_answers as usize, false);
        }
        options.shard = flags.shard;
        options.flexible_steps = flags.max_steps.is_none();
        options.mutation_kinds.clone_from(&arguments.mutants.kinds.0);
        options.final_interrupt = clock.after(MUTATION_ENDS);
        options
    }
}

/// Says that a file has been written, and what is in it.
pub(super) fn announce(report: &Report, destination: &Destination, in_full: bool) {
    let Some(path) = destination.path.as_ref().map(|path| path.display()) else { return };
    if in_full {
        say(&format!("{}Wrote {path}", concolog_report::text(report, Detail::Summary)));
    } else {
        let tests = report.suite.entries.iter().map(EntryTests::count).sum();
        say(&format!("Wrote {path}: {}", concolog_report::counted(tests, "test")));
    }
}

pub(super) fn search(program: &Program, machine: Machine, plan: &Plan, options: &Options) -> Suite {
    let mut line = ProgressLine::new();
    concolog_suite::generate(program, machine, plan, options, &mut |progress| {
        line.update(|| describe(progress))
    })
}

pub(super) fn describe(progress: Progress) -> String {
    match progress {
        Progress::Searching { runs, branches } => {
            format!("searching: {runs} goals, {} of {} branch points", branches.hit, branches.total)
        }
        Progress::Mutating { done, total } => format!("trying mutants: {done} of {total}"),
    }
}

pub(super) fn render(report: &Report, destination: &Destination, detail: Detail) -> String {
    match destination.format {
        Format::Text => concolog_report::text(report, detail),
        Format::Goals => concolog_report::goals(report),
        Format::Json => concolog_report::json(report),
        Format::Html => concolog_report::html(&[report.digest()]),
        Format::Lcov => concolog_report::lcov(&[report.digest()]),
        Format::Junit => concolog_report::junit(&[report.digest()]),
        Format::Sarif => concolog_report::sarif(&[report.digest()]),
        Format::Plunit => destination.plunit(report).text,
    }
}
