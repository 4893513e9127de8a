//! Replays tests and findings in SWI-Prolog, and drops those that it disagrees with.

use std::path::Path;
use std::sync::Arc;

use concolog_check::{Finding, Inspection};
use concolog_engine::Interrupt;
use concolog_program::Program;
use concolog_report::{Findings, Layout, Report, plunit, term_text};
use concolog_suite::Suite;
use concolog_swipl::{CONFIRMING_MODULE, Swipl};
use concolog_term::Term;

use crate::diagnostics::warn;

/// A wrong test may have disturbed later ones, so what is left is run again, this many times at most.
const MAX_ROUNDS: usize = 4;

/// Why a replay would not show what the user's own run of the program does, if it would not.
fn obstacle(program: &Program) -> Option<String> {
    if let Some(name) = program.missing.first() {
        Some(format!("{name} is not found, so SWI-Prolog cannot load the program"))
    } else if let Some(library) = program.foreign_libraries.first() {
        Some(format!(
            "SWI-Prolog does not come with {library}, so it needs a pack that provides it"
        ))
    } else if let Some(cause) = program.blocked_directives.first() {
        Some(format!(
            "a directive was not run to its end ({cause}), and SWI-Prolog will run it when it loads the program"
        ))
    } else {
        None
    }
}

/// A source that came through a pipe cannot be read again.
fn pipe_among(program: &Program) -> Option<String> {
    let file = program.files.iter().find(|file| !file.path.is_file())?;
    Some(format!(
        "{} is not a regular file, so nothing is replayed in SWI-Prolog",
        file.path.display()
    ))
}

/// Replays the suite if there is a `swipl`, and if the program loads there as it did here.
pub fn verify_if(
    swipl: Option<Arc<Swipl>>,
    program: &Program,
    suite: &mut Suite,
    interrupt: &Interrupt,
) {
    let cause = obstacle(program).or_else(|| swipl.as_ref().and_then(|_| pipe_among(program)));
    match (cause, swipl) {
        // The warning about the library has said it all.
        _ if !program.missing.is_empty() => {}
        (Some(cause), _) => warn(&format!("the tests are not verified: {cause}")),
        (None, Some(swipl)) => verify(&swipl, program, suite, interrupt),
        (None, None) => {}
    }
}

/// Sets `suite.verified`, or says why it cannot.
fn verify(swipl: &Swipl, program: &Program, suite: &mut Suite, interrupt: &Interrupt) {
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
    swipl: &Swipl,
    program: &Program,
    suite: &mut Suite,
    interrupt: &Interrupt,
) -> std::io::Result<bool> {
    let file =
        plunit(&Report::new(program, suite), &Layout { file_name: None, path_of: &absolute_path });
    let replay = swipl.replay(&file.text, &|| interrupt.is_due())?;
    let tests = || suite.tests().zip(&file.lines).enumerate().filter(|(_, (test, _))| test.runs());
    let is_wrong = |line: usize| replay.refutes(line) || replay.unloaded.contains(&line);
    let wrong: Vec<usize> =
        tests().filter(|(_, (_, line))| is_wrong(**line)).map(|(position, _)| position).collect();
    let is_clean = replay.finished && replay.unloaded.is_empty();
    let none_ran = replay.begun.is_empty() && tests().next().is_some();
    if none_ran || (wrong.is_empty() && !is_clean) {
        return Err(std::io::Error::other("SWI-Prolog could not load the suite"));
    }
    suite.drop_tests(&wrong);
    Ok(!wrong.is_empty())
}

/// Replays the findings if there is a `swipl`, and drops those that it disagrees with. `old` is the
/// old version in `diff`.
pub fn confirm(
    swipl: Option<Arc<Swipl>>,
    program: &Program,
    old: Option<&Program>,
    inspection: &mut Inspection,
    interrupt: &Interrupt,
) {
    let replays = || inspection.findings.iter().filter_map(|finding| finding.replay.as_ref());
    let Some(swipl) = swipl.filter(|_| replays().next().is_some()) else { return };
    let mut versions = old.into_iter().chain([program]);
    if let Some(cause) = versions.find_map(|it| obstacle(it).or_else(|| pipe_among(it))) {
        return warn(&format!("the findings are not verified: {cause}"));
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
    swipl: &Swipl,
    program: &Program,
    goals: &[&Term],
    interrupt: &Interrupt,
) -> std::io::Result<Vec<usize>> {
    let layout = Layout { file_name: None, path_of: &absolute_path };
    let script = Findings::replay_script(program, &layout, CONFIRMING_MODULE, goals);
    let replay = swipl.replay(&script, &|| interrupt.is_due())?;
    if !replay.finished || replay.begun.len() < goals.len() {
        return Err(std::io::Error::other("SWI-Prolog did not get through them"));
    }
    Ok((0..goals.len()).filter(|&number| replay.refutes(number)).collect())
}

fn absolute_path(path: &Path) -> String {
    std::path::absolute(path).unwrap_or_default().to_string_lossy().into_owned()
}
