//! Runs a suite in SWI-Prolog. A test has passed only if plunit said so.

use std::collections::BTreeSet;
use std::io;
use std::time::{Duration, Instant};

use concolog_term::Term;

use crate::Swipl;
use crate::process::Heard;

const DRIVER: &str = include_str!("replay.pl");
/// A file of findings calls `confirm(Number, Goal)` in this module.
pub const CONFIRMING_MODULE: &str = "concolog";

/// The driver is trusted once it has seen all of these begin, and only the one on line 2 pass.
const PLANTED: &str = "\
:- begin_tests(concolog_planted).
test(passes, true(X == 1)) :- X = 1.
test(fails) :- fail.
test(wrong_answer, true(X == 2)) :- X = 1.
test(raises) :- throw(planted).
test(leaves_a_choice) :- ( true ; true ).
test(warns) :- print_message(warning, format(planted, [])).
:- end_tests(concolog_planted).
";
const PLANTED_TESTS: usize = 6;

/// The engine ends a test within a fraction of this, so one that takes longer in SWI-Prolog is wrong.
const TIME_FOR_ONE_TEST: Duration = Duration::from_secs(5);
const TIME_TO_LOAD: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(10);

/// What became of the tests, each known by its line, or of the goals to confirm, by their numbers.
#[derive(Debug, Default)]
pub struct Replay {
    pub begun: BTreeSet<usize>,
    /// With no warning and no choice point left.
    pub passed: BTreeSet<usize>,
    /// They need a temporary file, and this system cannot confine a process that writes.
    pub skipped: BTreeSet<usize>,
    /// The lines of the suite at which loading it gave an error or a warning.
    pub unloaded: BTreeSet<usize>,
    /// Otherwise the latest test to begin has hung, or has ended the process.
    pub finished: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Loading,
    Planted,
    Suite,
}

impl Replay {
    /// Whether it is known that the test does not hold.
    pub fn refutes(&self, line: usize) -> bool {
        !self.passed.contains(&line)
            && !self.skipped.contains(&line)
            && (self.finished || self.begun.contains(&line))
    }

    fn has_only_the_planted_pass(&self) -> bool {
        self.begun.len() == PLANTED_TESTS && self.passed.iter().eq(&[2])
    }
}

impl Swipl {
    /// Loads `suite`, whose paths must be absolute, and runs its tests, until `is_due` says to stop.
    pub fn replay(&self, suite: &str, is_due: &dyn Fn() -> bool) -> io::Result<Replay> {
        let folder = self.new_folder();
        let files = Term::atom(if folder.is_some() { "folder" } else { "no_folder" });
        let process = self.start(DRIVER, folder)?;
        let guard = Term::atom(if self.is_confined() { "confined" } else { "unconfined" });
        process.send(&Term::compound(
            "replay",
            [guard, files, Term::string(PLANTED), Term::string(suite)],
        ));
        let (mut real, mut planted) = (Replay::default(), Replay::default());
        let (mut phase, mut wrong) = (Phase::Loading, None);
        let mut deadline = Instant::now() + TIME_TO_LOAD;
        while !real.finished {
            if is_due() {
                return Err(io::Error::other("the time ran out (--timeout)"));
            }
            let line = match process.listen(POLL) {
                Heard::Line(line) => line,
                Heard::Nothing if Instant::now() < deadline => continue,
                _ if phase == Phase::Suite && !real.begun.is_empty() => break,
                _ => return Err(io::Error::other("SWI-Prolog did not get through loading them")),
            };
            let (event, number) = line.split_once(' ').unwrap_or((&line, "0"));
            let number = number.parse().map_err(io::Error::other)?;
            let is_planted = phase == Phase::Planted;
            let replay = if is_planted { &mut planted } else { &mut real };
            let is_testing = event == "begin" || (phase == Phase::Suite && event != "suite");
            deadline = Instant::now()
                + if is_testing && !is_planted { TIME_FOR_ONE_TEST } else { TIME_TO_LOAD };
            match event {
                "begin" => (_, wrong) = (replay.begun.insert(number), None),
                "skipped" => _ = replay.skipped.insert(number),
                "passed" if wrong != Some(number) && !replay.skipped.contains(&number) => {
                    _ = replay.passed.insert(number)
                }
                "wrong" => (_, wrong) = (replay.passed.remove(&number), Some(number)),
                "unloaded" => _ = replay.unloaded.insert(number),
                "loaded" => phase = Phase::Planted,
                "suite" if planted.has_only_the_planted_pass() => phase = Phase::Suite,
                "suite" => {
                    let cause =
                        "plunit's reports cannot be trusted: it passed over a planted fault";
                    return Err(io::Error::other(cause));
                }
                "done" => real.finished = true,
                _ => {}
            }
        }
        Ok(real)
    }
}
