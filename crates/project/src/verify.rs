//! Replays tests and findings in SWI-Prolog, and drops those that it disagrees with.

use std::sync::Arc;

use concolog_check::{Finding, Inspection};
use concolog_engine::Interrupt;
use concolog_program::Program;
use concolog_record::notation::term_text;
use concolog_report::plunit;
use concolog_suite::Suite;
use concolog_swipl::{CONFIRMING_MODULE, Swipl};
use concolog_term::Term;

use crate::events::Events;
use crate::output::layout_anywhere;
use crate::{Failure, Project, Verify};

/// A wrong test may have disturbed later ones, so what is left is run again, this many times at most.
const MAX_ROUNDS: usize = 4;
const NO_FILES: &str =
    "some need temporary files, which a replay gets only where Landlock can confine it";

/// Why a replay would not show what the user's own run of the program does, if it would not.
fn obstacle(program: &Program) -> Option<String> {
    if let Some(name) = program.missing.first() {
        Some(format!("{name} is not found, so SWI-Prolog cannot load the program"))
    } else if let Some(library) = program.foreign_libraries.first() {
        Some(format!(
            "SWI-Prolog does not come with {library}, so it needs a pack that provides it"
        ))
    } else {
        program.blocked_directives.first().map(|cause| {
            format!("a directive was not run to its end ({cause}), and SWI-Prolog will run it when it loads the program")
        })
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

pub(crate) struct Replayer<'r> {
    /// None if there is to be no replay.
    pub swipl: Option<Arc<Swipl>>,
    events: &'r Events,
}

impl Project {
    pub(crate) fn replayer(&self) -> Result<Replayer<'_>, Failure> {
        match (&self.loader.swipl, self.settings.verify) {
            (None, Verify::Always) => Err(Failure::Message(
                "--verify always needs swipl, which is not on the path".to_owned(),
            )),
            (found, choice) => Ok(Replayer {
                swipl: found.clone().filter(|_| choice != Verify::Never),
                events: &self.events,
            }),
        }
    }
}

impl Replayer<'_> {
    /// Replays the suite if the program loads in SWI-Prolog as it did here. Sets `suite.verified`, or says why it cannot.
    pub fn verify(&self, program: &Program, suite: &mut Suite, interrupt: &Interrupt) {
        // The warning about a missing library has said it all.
        if !program.missing.is_empty() {
            return;
        }
        if let Some(cause) =
            obstacle(program).or_else(|| self.swipl.as_ref().and_then(|_| pipe_among(program)))
        {
            return self.events.warn(format!("the tests are not verified: {cause}"));
        }
        let Some(swipl) = self.swipl.as_ref().filter(|_| suite.tests().next().is_some()) else {
            return;
        };
        let problem = (0..MAX_ROUNDS)
            .map(|_| round(swipl, program, suite, interrupt))
            .find(|wrong| !matches!(wrong, Ok(true)));
        for test in &suite.dropped {
            let goal = term_text(&test.goal.term, &program.operators);
            self.events.warn(format!(
            "SWI-Prolog disagrees about {goal}, so that test is left out. This is a fault in concolog"
        ));
        }
        match problem {
            Some(Ok(_)) => suite.verified = true,
            Some(Err(error)) => self.events.warn(format!("the tests are not verified: {error}")),
            None => self.events.warn(
                "the tests are not verified: SWI-Prolog disagreed with others each time".to_owned(),
            ),
        }
    }

    /// Replays the findings if there is a `swipl`, and drops those that it disagrees with. `old` is the
    /// old version in `diff`.
    pub fn confirm(
        &self,
        program: &Program,
        old: Option<&Program>,
        inspection: &mut Inspection,
        interrupt: &Interrupt,
    ) {
        let replays = || inspection.findings.iter().filter_map(|finding| finding.replay.as_ref());
        let Some(swipl) = self.swipl.as_ref().filter(|_| replays().next().is_some()) else {
            return;
        };
        let mut versions = old.into_iter().chain([program]);
        if let Some(cause) = versions.find_map(|it| obstacle(it).or_else(|| pipe_among(it))) {
            return self.events.warn(format!("the findings are not verified: {cause}"));
        }
        let witnesses: Vec<&Term> = replays().map(|replay| &replay.witness).collect();
        let old_witnesses: Vec<&Term> = replays().flat_map(|replay| &replay.old_witness).collect();
        let versions =
            [(program, witnesses)].into_iter().chain(old.map(|old| (old, old_witnesses)));
        let wrong = versions.map(|(version, goals)| refuted(swipl, version, &goals, interrupt));
        let wrong = match wrong.collect::<Result<Vec<_>, _>>() {
            Ok(wrong) => wrong.concat(),
            Err(error) => {
                return self.events.warn(format!("the findings are not verified: {error}"));
            }
        };
        let mut next = 0..;
        let is_wrong = |finding: &mut Finding| {
            finding.replay.is_some() && next.next().is_some_and(|number| wrong.contains(&number))
        };
        inspection.dropped = inspection.findings.extract_if(.., is_wrong).collect();
        inspection.verified = true;
        for example in inspection.dropped.iter().flat_map(|finding| &finding.example) {
            let goal = term_text(&example.goal.term, &program.operators);
            self.events.warn(format!(
            "SWI-Prolog disagrees about {goal}, so that finding is left out. This is a fault in concolog"
        ));
        }
    }
}

/// Gives whether any test was dropped.
fn round(
    swipl: &Swipl,
    program: &Program,
    suite: &mut Suite,
    interrupt: &Interrupt,
) -> std::io::Result<bool> {
    let file = plunit::of_suite(program, suite, &layout_anywhere());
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
    if wrong.is_empty() && !replay.skipped.is_empty() {
        return Err(std::io::Error::other(NO_FILES));
    }
    Ok(!wrong.is_empty())
}

/// The positions of the goals that do not succeed.
fn refuted(
    swipl: &Swipl,
    program: &Program,
    goals: &[&Term],
    interrupt: &Interrupt,
) -> std::io::Result<Vec<usize>> {
    let script = plunit::replay_script(program, &layout_anywhere(), CONFIRMING_MODULE, goals);
    let replay = swipl.replay(&script, &|| interrupt.is_due())?;
    if !replay.finished || replay.begun.len() < goals.len() {
        return Err(std::io::Error::other("SWI-Prolog did not get through them"));
    }
    if !replay.skipped.is_empty() {
        return Err(std::io::Error::other(NO_FILES));
    }
    Ok((0..goals.len()).filter(|&number| replay.refutes(number)).collect())
}
