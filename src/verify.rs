//! Replays tests and findings in SWI-Prolog, and drops those that it disagrees with.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use concolog_check::{Finding, Inspection};
use concolog_engine::Interrupt;
use concolog_program::Program;
use concolog_report::{Findings, Layout, Report, plunit, term_text};
use concolog_suite::Suite;
use concolog_term::Term;

use crate::Failure;
use crate::arguments::Verify;
use crate::diagnostics::warn;
use crate::sources::find_swipl;

const DRIVER: &str = include_str!("verify.pl");
/// The engine ends a test within a fraction of this, so one that takes longer in SWI-Prolog is wrong.
const TIME_FOR_ONE_TEST: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(2);
/// A wrong test may have disturbed later ones, so what is left is run again, this many times at most.
const MAX_ROUNDS: usize = 4;

/// What the driver has logged.
#[derive(Default)]
struct Log {
    passed: BTreeSet<usize>,
    wrong: BTreeSet<usize>,
    running: Option<usize>,
    done: bool,
}

impl Log {
    fn read(path: &Path) -> Log {
        let mut log = Log::default();
        let text = std::fs::read_to_string(path).unwrap_or_default();
        for (event, line) in text.lines().filter_map(|entry| entry.split_once(' ')) {
            match (event, line.parse().unwrap_or(0)) {
                ("begin", line) => log.running = Some(line),
                ("end", _) => log.passed.extend(log.running.take()),
                ("wrong", line) => _ = log.wrong.insert(line),
                (event, _) => log.done = event == "done",
            }
        }
        log
    }
}

/// The SWI-Prolog to replay in, if there is to be a replay.
pub fn swipl_for(choice: Verify) -> Result<Option<PathBuf>, Failure> {
    match (find_swipl(), choice) {
        (None, Verify::Always) => Err(Failure::Message(
            "--verify always needs swipl, which is not on the path".to_owned(),
        )),
        (found, _) => Ok(found.filter(|_| choice != Verify::Never)),
    }
}

/// Whether a source came through a pipe, so that SWI-Prolog cannot read it again. It says so.
fn is_fleeting(program: &Program) -> bool {
    let Some(file) = program.files.iter().find(|file| !file.path.is_file()) else { return false };
    let path = file.path.display();
    warn(&format!("{path} is not a regular file, so nothing is replayed in SWI-Prolog"));
    true
}

/// Replays the suite if there is a `swipl`, and if loading the program there would do no harm.
pub fn verify_if(
    swipl: Option<PathBuf>,
    program: &Program,
    suite: &mut Suite,
    interrupt: &Interrupt,
) {
    if let Some(directive) = program.blocked_directives.first() {
        warn(&format!(
            "a directive was not run to its end ({directive}). SWI-Prolog will run it when it loads the suite, so nothing is replayed there"
        ));
    } else if let Some(library) = program.foreign_libraries.first() {
        warn(&format!(
            "the tests are not verified: SWI-Prolog does not come with {library}, so it needs a pack that provides it to run the suite"
        ));
    } else if let Some(swipl) = swipl.filter(|_| !is_fleeting(program)) {
        verify(&swipl, program, suite, interrupt);
    }
}

/// Sets `suite.verified`, or says why it cannot.
fn verify(swipl: &Path, program: &Program, suite: &mut Suite, interrupt: &Interrupt) {
    let problem = (0..MAX_ROUNDS)
        .map(|_| round(swipl, program, suite, interrupt))
        .find(|wrong| !matches!(wrong, Ok(true)));
    for test in &suite.dropped {
        let goal = term_text(&test.goal.term, &program.operators);
        warn(&format!(
            "SWI-Prolog disagrees about {goal}, so that test is left out. This is a fault in concolog"
        ));
    }
    match problem {
        Some(Ok(_)) => suite.verified = true,
        Some(Err(error)) => warn(&format!("the tests are not verified: {error}")),
        None => warn("the tests are not verified: SWI-Prolog disagreed with others each time"),
    }
}

/// Gives whether any test was dropped.
fn round(
    swipl: &Path,
    program: &Program,
    suite: &mut Suite,
    interrupt: &Interrupt,
) -> std::io::Result<bool> {
    let file =
        plunit(&Report::new(program, suite), &Layout { file_name: None, path_of: &absolute_path });
    let log = replay(swipl, &file.text, interrupt)?;
    // A test that the process did not come back from has hung, or has ended it.
    let is_wrong = |line: &usize| {
        log.wrong.contains(line)
            || log.running == Some(*line)
            || (log.done && !log.passed.contains(line))
    };
    let tests = suite.tests().zip(&file.lines).enumerate();
    let wrong: Vec<usize> = tests
        .filter(|(_, (test, line))| test.runs() && is_wrong(line))
        .map(|(position, _)| position)
        .collect();
    let loaded = log.done && log.wrong.is_empty();
    if (wrong.is_empty() && !loaded)
        || (log.passed.is_empty() && log.running.is_none() && !wrong.is_empty())
    {
        return Err(std::io::Error::other("SWI-Prolog could not load the suite"));
    }
    suite.drop_tests(&wrong);
    Ok(!wrong.is_empty())
}

fn replay(swipl: &Path, suite: &str, interrupt: &Interrupt) -> std::io::Result<Log> {
    let scratch = tempfile::tempdir()?;
    let directory = scratch.path().canonicalize()?;
    let [driver, tests, log] = ["verify.pl", "suite.plt", "log"].map(|name| directory.join(name));
    std::fs::write(&driver, DRIVER)?;
    std::fs::write(&tests, suite)?;
    let mut child = Command::new(swipl)
        .args([
            "-f",
            "none",
            "--no-packs",
            "--stack-limit=1g",
            "-q",
            "-g",
            "concolog_verify:main",
            "-t",
            "halt",
        ])
        .args([driver.as_os_str(), "--".as_ref(), tests.as_os_str(), log.as_os_str()])
        .current_dir(&directory)
        .env("LC_ALL", "C.UTF-8")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut latest = (0, Instant::now());
    while child.try_wait()?.is_none() {
        let length = log.metadata().map_or(0, |metadata| metadata.len());
        latest = if length == latest.0 { latest } else { (length, Instant::now()) };
        let hangs = latest.1.elapsed() > TIME_FOR_ONE_TEST && Log::read(&log).running.is_some();
        if hangs || interrupt.is_due() {
            child.kill()?;
            child.wait()?;
            return if hangs {
                Ok(Log::read(&log))
            } else {
                Err(std::io::Error::other("the time ran out (--timeout)"))
            };
        }
        std::thread::sleep(POLL);
    }
    Ok(Log::read(&log))
}

/// Replays the findings if there is a `swipl`, and drops those that it disagrees with. `old` is the
/// old version in `diff`.
pub fn confirm(
    swipl: Option<PathBuf>,
    program: &Program,
    old: Option<&Program>,
    inspection: &mut Inspection,
    interrupt: &Interrupt,
) {
    let replays = || inspection.findings.iter().filter_map(|finding| finding.replay.as_ref());
    let Some(swipl) = swipl.filter(|_| replays().next().is_some()) else { return };
    if let Some(directive) =
        old.into_iter().chain([program]).flat_map(|it| &it.blocked_directives).next()
    {
        return warn(&format!(
            "a directive was not run to its end ({directive}). SWI-Prolog would run it, so nothing is replayed there"
        ));
    }
    if old.into_iter().chain([program]).any(is_fleeting) {
        return;
    }
    let witnesses: Vec<&Term> = replays().map(|replay| &replay.witness).collect();
    let old_witnesses: Vec<&Term> = replays().flat_map(|replay| &replay.old_witness).collect();
    let versions = [(program, witnesses)].into_iter().chain(old.map(|old| (old, old_witnesses)));
    let wrong = versions.map(|(version, goals)| refuted(&swipl, version, &goals, interrupt));
    let wrong = match wrong.collect::<Result<Vec<_>, _>>() {
        Ok(wrong) => wrong.concat(),
        Err(error) => return warn(&format!("the findings are not verified: {error}")),
    };
    let mut next = 0..;
    let is_wrong = |finding: &mut Finding| {
        finding.replay.is_some() && next.next().is_some_and(|number| wrong.contains(&number))
    };
    inspection.dropped = inspection.findings.extract_if(.., is_wrong).collect();
    inspection.verified = true;
    for example in inspection.dropped.iter().flat_map(|finding| &finding.example) {
        let goal = term_text(&example.goal.term, &program.operators);
        warn(&format!(
            "SWI-Prolog disagrees about {goal}, so that finding is left out. This is a fault in concolog"
        ));
    }
}

/// The positions of the goals that do not succeed.
fn refuted(
    swipl: &Path,
    program: &Program,
    goals: &[&Term],
    interrupt: &Interrupt,
) -> std::io::Result<Vec<usize>> {
    let layout = Layout { file_name: None, path_of: &absolute_path };
    let script = Findings::replay_script(program, &layout, "concolog_verify", goals);
    let log = replay(swipl, &script, interrupt)?;
    if !log.done {
        return Err(std::io::Error::other("SWI-Prolog did not get through them"));
    }
    Ok((0..goals.len()).filter(|number| !log.passed.contains(number)).collect())
}

fn absolute_path(path: &Path) -> String {
    std::path::absolute(path).unwrap_or_default().to_string_lossy().into_owned()
}
