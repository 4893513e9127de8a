//! How a test ended.

use concolog_term::Term;

use crate::load::{describe_error, show};
use crate::machine::Stop;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// Why, as a sentence without a capital or a full stop.
    Failed(String),
    /// The test is blocked or marked `fixme`, or its condition does not hold.
    Skipped(String),
    /// The test cannot be read, or plunit does not accept it, for this reason. It has not run.
    Rejected(String),
    Stopped(Stop),
}

impl Verdict {
    /// Whether the test failed or passed a limit. One that the engine cannot run has done neither.
    pub fn is_failure(&self) -> bool {
        matches!(
            self,
            Verdict::Failed(_) | Verdict::Stopped(Stop::Steps | Stop::Memory | Stop::Output)
        )
    }

    /// Whether the test keeps its suite from passing.
    pub fn is_fault(&self) -> bool {
        self.is_failure() || matches!(self, Verdict::Rejected(_))
    }

    pub(super) fn raised(ball: &Term) -> Verdict {
        Verdict::Failed(format!("the test raised an error: {}", describe_error(ball)))
    }

    /// Reads an outcome of `library/plunit.pl`. There is none if it was cyclic or huge.
    pub(super) fn of(outcome: Option<&Term>) -> Verdict {
        let reason = match outcome.and_then(Term::as_callable) {
            Some(("passed", [])) => return Verdict::Passed,
            Some(("unmet", [])) => {
                return Verdict::Skipped("its condition does not hold".to_owned());
            }
            Some(("no_instances", [])) => {
                return Verdict::Skipped("its generator has no answer".to_owned());
            }
            Some((mark @ ("blocked" | "fixme"), [Term::Atom(text) | Term::String(text)])) => {
                return Verdict::Skipped(format!("{mark}: {text}"));
            }
            Some((mark @ ("blocked" | "fixme"), [why])) => {
                return Verdict::Skipped(format!("{mark}: {}", show(why)));
            }
            Some(("raised", [ball])) => return Verdict::raised(ball),
            Some(("failed", [])) => "the test failed".to_owned(),
            Some(("succeeded", [])) => "the test succeeded, but must fail".to_owned(),
            Some(("no_error", [])) => "the test succeeded, but must raise an error".to_owned(),
            Some(("setup_failed", [])) => "the set-up failed".to_owned(),
            Some(("untrue", [check])) => format!("wrong answer: {} does not hold", show(check)),
            Some(("answers", [expected, found])) => {
                format!("expected the answers {}, but got {}", show(expected), show(found))
            }
            Some(("wrong_error", [expected, found])) => {
                format!("expected the error {}, but got {}", show(expected), show(found))
            }
            Some(("assertion", [goal])) => format!("the assertion {} failed", show(goal)),
            _ => "wrong answer".to_owned(),
        };
        Verdict::Failed(reason)
    }
}
