//! `concolog gen --check` and `concolog gen --update`.

use std::path::{Path, PathBuf};

use concolog_engine::{LoadOptions, Stop, TestOptions, TestResult};
use concolog_program::paths::identity;
use concolog_report::Revision;
use concolog_suite::{Measurement, Options, Review, SECOND_CHANCE, Suite};

use super::generate::{self, Generator};
use super::search::{self, Subject};
use crate::arguments::{Format, Gen};
use crate::diagnostics::{say, warn};
use crate::output::{is_generated, show};
use crate::progress::Clock;
use crate::project::Member;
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
    let orphans = if project.is_directory() { orphans(arguments) } else { Vec::new() };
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
fn orphans(arguments: &Gen) -> Vec<PathBuf> {
    let is_orphan = |suite: &PathBuf| {
        let content = std::fs::read(suite).unwrap_or_default();
        let loaded = concolog_suite::outline::loaded_files(&String::from_utf8_lossy(&content));
        is_generated(&content)
            && loaded.iter().any(|file| !suite.with_file_name(file.as_str()).exists())
    };
    let directory = arguments.output.path.clone().unwrap_or_default();
    let entries = ignore::WalkBuilder::new(directory).sort_by_file_name(Ord::cmp).build().flatten();
    let files = entries.map(ignore::DirEntry::into_path);
    files.filter(|file| file.extension().is_some_and(|it| it == "plt")).filter(is_orphan).collect()
}

/// The text of the suite at `path`, and how its tests end.
fn run_suite(
    generator: &Generator,
    member: &Member,
    path: &Path,
    options: &Options,
    clock: &Clock,
) -> Result<(String, Vec<TestResult>), Failure> {
    let text = std::fs::read_to_string(path).map_err(|error| Failure::reading(path, error))?;
    let load = LoadOptions {
        suites: vec![path.to_owned()],
        ..generator.arguments.search.load_options(clock)
    };
    let (mut machine, program) = generator.project.load(&member.files, &load)?;
    let mut limits = options.search.limits.clone();
    // A generated test may have been given this many steps, and plunit takes some of its own.
    (limits.steps, limits.interrupt) =
        (limits.steps.saturating_mul(SECOND_CHANCE + 1), clock.after(1.0));
    let run =
        Measurement::new(&program, &mut machine, &TestOptions { limits, ..TestOptions::default() });
    let mut results = run.results;
    for result in &results {
        match &result.verdict {
            concolog_engine::Verdict::Stopped(Stop::Interrupted) => {
                return Err(Failure::Message(format!(
                    "the time ran out in {} (--timeout)",
                    path.display()
                )));
            }
            concolog_engine::Verdict::Stopped(stop @ Stop::Unsupported(_)) => {
                warn(&format!(
                    "{}:{}: this test is not checked: {stop}",
                    result.path.display(),
                    result.line
                ));
            }
            _ => {}
        }
    }
    results.retain(|result| identity(&result.path) == identity(path));
    Ok((text, results))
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
    let (text, results) = run_suite(generator, member, path, &options, clock)?;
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
    let Some(destination) = generator.outlet.destination(member, &program)? else {
        return Ok(true);
    };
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
        replay(&mut further);
    }
    let coverage = review.admit(&program, &measurement, &foreign, &mut further);
    let revision = Revision { program: &program, review: &review, further: &further };
    show(&revision.text(path, &coverage))?;
    let text = destination.with_layout(|layout| revision.plunit(layout));
    if text != review.text {
        destination.write(&text)?;
        say(&format!("Updated {}", path.display()));
    }
    if revision.stubborn() > 0 {
        say("error: concolog cannot record the failing tests again; mend or delete them");
    }
    Ok(revision.stubborn() == 0)
}
