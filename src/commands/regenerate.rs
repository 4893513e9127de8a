//! `concolog gen --check` and `concolog gen --update`.

use std::path::{Path, PathBuf};

use concolog_engine::{Interrupt, LoadOptions, Stop, TestOptions, TestResult};
use concolog_program::paths::identity;
use concolog_report::{Revision, failure_line};
use concolog_suite::{Measurement, Options, Review, SECOND_CHANCE, Suite};

use super::generate::{self, Generator};
use super::search::{self, Subject};
use crate::arguments::{Format, Gen};
use crate::diagnostics::{say, warn};
use crate::output::{is_generated, show};
use crate::progress::Clock;
use crate::project::{Member, Outlet};
use crate::{Failure, Verdict, verify};

pub fn regenerate(arguments: &Gen) -> Verdict {
    let project = search::open(&arguments.paths, &arguments.search)?;
    let clock = project.clock(arguments.search.timeout);
    let generator = Generator::new(arguments, &project, &[Format::Plunit])?;
    let verdicts = project.each(&clock, |member, clock| {
        let subject = Subject::of(&project, member, &arguments.search, &arguments.output, clock)?;
        let path = generator.outlet.path_for(member).unwrap_or_default();
        match subject {
            Some(subject) if path.exists() => {
                revise(&generator, member, subject, &path, clock).map(Some)
            }
            Some(subject) if arguments.update => {
                generator.write(member, subject, clock).map(|_| Some(true))
            }
            Some(_) => {
                show(&format!("{}: this suite is missing\n", path.display())).map(|_| Some(false))
            }
            None => Ok(None),
        }
    })?;
    let orphans = if project.is_directory() { orphans(&generator.outlet) } else { Vec::new() };
    for orphan in &orphans {
        show(&format!("{}: the file that it tests is gone, so delete it\n", orphan.display()))?;
    }
    let is_current = verdicts.iter().all(|&verdict| verdict);
    if arguments.check && !is_current {
        say("If the changes are intended, record them with --update");
    }
    project.conclude(is_current && orphans.is_empty())
}

/// The generated suites in the directory of suites that load a file which does not exist.
fn orphans(outlet: &Outlet) -> Vec<PathBuf> {
    let is_orphan = |suite: &PathBuf| {
        let content = std::fs::read(suite).unwrap_or_default();
        let loaded = concolog_suite::outline::loaded_files(&String::from_utf8_lossy(&content));
        is_generated(&content)
            && loaded.iter().any(|file| !suite.with_file_name(file.as_str()).exists())
    };
    outlet.suite_files().filter(is_orphan).collect()
}

/// How the tests of the suite at `path` end.
fn run_suite(
    generator: &Generator,
    member: &Member,
    path: &Path,
    options: &Options,
    (clock, interrupt): (&Clock, Interrupt),
) -> Result<Vec<TestResult>, Failure> {
    let mut load = LoadOptions {
        suites: vec![path.to_owned()],
        ..generator.arguments.search.load_options(clock)
    };
    load.limits.interrupt = interrupt.clone();
    let (mut machine, program) = generator.project.load(&member.files, &load)?;
    let mut limits = options.search.limits.clone();
    // A generated test may have been given this many steps, and plunit takes some of its own.
    (limits.steps, limits.interrupt) = (limits.steps.saturating_mul(SECOND_CHANCE + 1), interrupt);
    let run =
        Measurement::new(&program, &mut machine, &TestOptions { limits, ..TestOptions::default() });
    let mut results = run.results;
    if results.iter().any(|it| it.verdict == concolog_engine::Verdict::Stopped(Stop::Interrupted)) {
        let path = path.display();
        return Err(Failure::Message(format!("the time ran out in {path} (--timeout)")));
    }
    results.retain(|result| identity(&result.path) == identity(path));
    Ok(results)
}

fn warn_if_unchecked(TestResult { path, line, verdict, .. }: &TestResult) {
    if let concolog_engine::Verdict::Stopped(stop @ Stop::Unsupported(_)) = verdict {
        warn(&format!("{}:{line}: this test is not checked: {stop}", path.display()));
    }
}

/// Gives whether the suite matches the program, after any update.
fn revise(
    generator: &Generator,
    member: &Member,
    subject: Subject,
    path: &Path,
    clock: &Clock,
) -> Verdict {
    let Subject { machine, program, plan, search } = subject;
    let (mut options, foreign) =
        (generator.options(&search, clock), member.foreign_files(&program));
    let destination = generator.outlet.for_revision(path, &program, generator.arguments.check)?;
    let text = destination.old_suite()?;
    let results = run_suite(generator, member, path, &options, (clock, clock.after(1.0)))?;
    results.iter().for_each(warn_if_unchecked);
    options.search.limits.interrupt = clock.after(1.0);
    let (mut review, machine) = Review::new(&program, machine, text, &results, &options);
    if !generator.arguments.update {
        let coverage = review.anticipate(&program, &results).coverage.without(&program, &foreign);
        show(
            &Revision { program: &program, review: &review, further: &Suite::default() }
                .text(path, &coverage),
        )?;
        return Ok(review.holds());
    }
    let replay = |suite: &mut Suite| {
        if suite.tests().next().is_some() {
            verify::verify_if(generator.swipl.clone(), &program, suite, &clock.for_replay());
        }
    };
    let mut rerecorded = review.rerecorded(&plan);
    replay(&mut rerecorded);
    review.forget(&rerecorded.dropped);
    let measurement = review.anticipate(&program, &results);
    let mut further = Suite::default();
    if measurement.coverage.uncovered.iter().any(|it| !foreign.contains(&it.file)) {
        let known = Some(measurement.features().clone());
        let options =
            Options { known, mutation_kinds: Vec::new(), ..generator.options(&search, clock) };
        further = generate::search(&program, machine, &plan, &options);
        generator.rehearsal(member, &program, &options, clock).prune(&mut further);
        replay(&mut further);
    }
    let coverage = review.admit(&program, &measurement, &foreign, &mut further);
    let revision = Revision { program: &program, review: &review, further: &further };
    show(&revision.text(path, &coverage))?;
    let text = destination.with_layout(|layout| revision.plunit(layout));
    let mut results = results;
    if text != review.text {
        destination.write(&text)?;
        say(&format!("Updated {}", path.display()));
        // A person's set-up or helper can make a test end otherwise than it was recorded.
        let interrupt = Interrupt { deadline: None, ..clock.after(1.0) };
        results = run_suite(generator, member, path, &options, (clock, interrupt))?;
    }
    results.retain(|result| result.verdict.is_fault());
    if !results.is_empty() {
        let lines: String =
            results.iter().map(|it| format!("\n  {}", failure_line(it, path).trim_end())).collect();
        say(&format!("error: these tests are kept as they are; mend or delete them{lines}"));
    }
    Ok(results.is_empty())
}
