//! Runs tests that are not in plunit: one goal, which may report each test in the Test Anything Protocol.

use std::path::PathBuf;

use concolog_term::Term;

use super::{TestOptions, TestResult, Verdict};
use crate::machine::{Machine, Stop};
use crate::observe::{Observation, Observer};
use crate::run::{End, Goal, RunOptions};
use crate::store::Symbol;

/// A runner that succeeds whatever happens tells of a failed test in a line with one of these.
const COMPLAINTS: [&str; 6] = ["fail", "error", "wrong", "not ok", "expected", "mismatch"];

#[derive(Clone, Debug)]
pub struct Runner {
    pub goal: Term,
    /// The file that the results are said to be in.
    pub path: PathBuf,
}

/// What was printed and observed before the present observation.
#[derive(Default)]
pub(crate) struct Sections {
    output: String,
    /// Each observation, with the length of the output at its end.
    done: Vec<(Observation, usize)>,
}

/// A line such as `not ok 3 - name # TODO later`.
fn test_line(line: &str) -> Option<(&str, Verdict)> {
    let rest = line.strip_prefix("not ").unwrap_or(line).strip_prefix("ok")?;
    if !rest.is_empty() && !rest.starts_with(' ') {
        return None;
    }
    let (name, comment) = rest.rsplit_once(" # ").unwrap_or((rest, ""));
    let name = name.trim_start().trim_start_matches(|it: char| it.is_ascii_digit()).trim();
    let mark = comment.get(..4).map(str::to_ascii_lowercase);
    let verdict = match mark.as_deref() {
        Some("skip" | "todo") => Verdict::Skipped(comment.trim().to_owned()),
        _ if line.starts_with("ok") => Verdict::Passed,
        _ if comment.is_empty() => Verdict::Failed("the test failed".to_owned()),
        _ => Verdict::Failed(format!("the test failed: {comment}")),
    };
    Some((name.strip_prefix("- ").unwrap_or(name), verdict))
}

/// The count in a line such as `1..12`.
fn planned(line: &str) -> Option<usize> {
    line.strip_prefix("1..")?.split_whitespace().next()?.parse().ok()
}

impl Machine {
    /// Whether the first call of a goal is of a predicate that `user` knows.
    pub fn can_begin(&mut self, goal: &Term) -> bool {
        let first = goal.conjuncts().first().map_or_else(|| goal.clone(), |&it| it.clone());
        let question = Term::compound("predicate_property", [first, Term::atom("defined")]);
        !self.run(&Goal::user(question), &RunOptions::default()).answers.is_empty()
    }

    /// Begins a new observation if a test may have been reported since the last call.
    pub(crate) fn watch_for_test_lines(&mut self) {
        let Some(observer) = self.observer.as_deref_mut() else { return };
        let Some(sections) = &mut observer.sections else { return };
        let printed = self.state.streams.take_output();
        sections.output += &printed;
        if printed.contains("ok") {
            sections.done.push((std::mem::take(&mut observer.observation), sections.output.len()));
            *observer = Observer::of_runner(std::mem::take(sections));
        }
    }

    /// A result for each test that the goal reports, numbered from 1. The goal itself is test 0, if it
    /// reports none or goes wrong besides them.
    pub(super) fn run_runner(&mut self, runner: &Runner, options: &TestOptions) -> Vec<TestResult> {
        self.set_limits(options.limits.clone());
        self.observer = options.observe.then(|| Observer::of_runner(Sections::default()).into());
        let goal = self.store.import(&runner.goal);
        let ending = match self.solve_once(Symbol::USER, goal).map_err(|it| self.end_of(it)) {
            Ok(true) => Verdict::Passed,
            Err(End::Error(ball)) => Verdict::raised(&ball),
            Err(End::Stopped(stop)) => match self.state.exit_status {
                Some(0) => Verdict::Passed,
                Some(status) => Verdict::Failed(format!("it halts with status {status}")),
                None => Verdict::Stopped(stop),
            },
            _ => Verdict::Failed("the goal failed".to_owned()),
        };
        let Observer { observation, sections, .. } = *self.observer.take().unwrap_or_default();
        let Sections { mut output, mut done } = sections.unwrap_or_default();
        output += &self.state.streams.take_output();
        done.push((observation, usize::MAX));
        let blank = TestResult {
            number: 0,
            unit: runner.path.file_stem().unwrap_or_default().to_string_lossy().as_ref().into(),
            name: runner.goal.clone(),
            path: runner.path.clone(),
            line: 1,
            verdict: ending,
            observation: Observation::default(),
            steps: self.budget.steps(),
            complaints: Vec::new(),
        };
        let mut results = reported(&output, done, blank);
        if let [whole @ TestResult { number: 0, .. }] = &mut results[..] {
            // The digits of a time would differ from run to run.
            let is_steady = |it: &char| !(self.state.unstable && it.is_ascii_digit());
            let lines = output.lines().map(str::to_lowercase);
            let lines = lines.filter(|line| COMPLAINTS.iter().any(|word| line.contains(word)));
            whole.complaints = lines.map(|line| line.chars().filter(is_steady).collect()).collect();
            whole.complaints.extend(self.state.streams.complained.then(String::new));
        }
        self.return_to_checkpoint();
        results
    }
}

/// `whole` is the result of the goal.
fn reported(
    output: &str,
    observations: Vec<(Observation, usize)>,
    mut whole: TestResult,
) -> Vec<TestResult> {
    let (mut results, mut end) = (Vec::new(), 0);
    let (mut observations, mut begun) = (observations.into_iter(), 0);
    let mut observed_until = |end: usize| {
        let mut all = Observation::default();
        while begun < end
            && let Some((observation, length)) = observations.next()
        {
            all.append(observation);
            begun = length;
        }
        all
    };
    for line in output.split_inclusive('\n') {
        let start = end;
        end += line.len();
        if let Some((name, verdict)) = test_line(line.trim_end()) {
            let (number, name) = (results.len() + 1, Term::atom(name));
            let observation = observed_until(start + 1);
            results.push(TestResult { number, name, verdict, observation, ..whole.clone() });
        }
    }
    let has_failed = results.iter().any(|it| it.verdict.is_failure());
    match output.lines().find_map(planned) {
        Some(count) if count != results.len() && whole.verdict == Verdict::Passed => {
            let ran = results.len();
            whole.verdict = Verdict::Failed(format!("it plans {count} tests, and reports {ran}"));
        }
        // A runner may well fail because a test has.
        Some(count) if count == results.len() && has_failed => whole.verdict = Verdict::Passed,
        Some(0) => whole.verdict = Verdict::Skipped("it plans no test".to_owned()),
        _ => {}
    }
    if results.is_empty() || whole.verdict != Verdict::Passed {
        results.push(TestResult { observation: observed_until(usize::MAX), ..whole });
    }
    results
}

impl Machine {
    /// Notes the status with which the program would end.
    #[cold]
    pub(crate) fn note_refusal(&mut self, stop: &Stop) {
        self.state.exit_status = match stop {
            Stop::Blocked(name) if name == "halt/0" => Some(0),
            Stop::Blocked(name) if name == "halt/1" => self.store.deref(self.registers[0]).as_int(),
            _ => None,
        };
    }
}
