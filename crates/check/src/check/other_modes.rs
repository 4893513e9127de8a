//! The further modes in which a predicate with no declaration is run, and what counts of each.

use concolog_explore::goals::mentions;
use concolog_explore::{Plan, Task};
use concolog_program::{Mode, Signature};

use super::case::Experience;
use crate::{Finding, Kind};

/// A grammar with one of these in its name makes text, and may not be able to parse it.
const PRINTERS: [&str; 9] =
    ["print", "show", "emit", "write", "gen", "pp", "format", "serial", "out"];
const CONSTRAINTS: [&str; 6] = ["#=", "#\\=", "#<", "#>", "#=<", "#>="];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OtherMode {
    /// Inputs first and the result last. For a grammar, parsing.
    Conventional,
    /// What goes wrong with nothing unbound is not due to the mode.
    AllGiven,
    /// Constraints are chosen so that a relation runs both ways.
    Backwards,
}

impl OtherMode {
    pub fn all(plan: &Plan, task: &Task) -> Vec<(OtherMode, Signature)> {
        let guess = &task.signatures[0];
        let (count, grammar) = (guess.entry.arguments.len(), guess.entry.grammar);
        if !guess.inferred
            || count == 0
            || task.predicate.name.starts_with("prop_")
            || plan.goal_names.is_some()
        {
            return Vec::new();
        }
        let has_constraints = plan.clauses_of(task).any(|it| mentions(&it.rule.body, &CONSTRAINTS));
        let prints = task
            .predicate
            .name
            .split('_')
            .any(|word| PRINTERS.iter().any(|it| word.starts_with(it)));
        let outputs = [
            (
                OtherMode::Conventional,
                if grammar { 0..count } else { count - 1..count },
                if grammar { !prints } else { count > 1 },
            ),
            (OtherMode::AllGiven, 0..0, true),
            (OtherMode::Backwards, 0..1, has_constraints && count > 1 && !grammar),
        ];
        let signature = |(other, outputs, is_tried): (OtherMode, std::ops::Range<usize>, bool)| {
            let mut entry = guess.entry.clone();
            for (position, argument) in entry.arguments.iter_mut().enumerate() {
                argument.mode = if outputs.contains(&position) { Mode::Out } else { Mode::In };
            }
            (is_tried && entry != guess.entry).then(|| {
                (
                    other,
                    Signature {
                        inferred: true,
                        ..plan.analysis.with_modes(&task.predicate, entry)
                    },
                )
            })
        };
        outputs.into_iter().filter_map(signature).collect()
    }

    /// `guessed` is what the best guess at the mode has shown.
    pub fn counts(
        self,
        finding: &Finding,
        own: (&Signature, &Experience),
        guessed: &[&Finding],
    ) -> bool {
        let (signature, experience) = own;
        let is_confirmed = guessed.iter().any(|it| it.cause == finding.cause);
        match (self, finding.kind) {
            _ if finding.is_in_the_text => true,
            (OtherMode::Conventional, Kind::Loop | Kind::Runaway) => {
                experience.binds_outputs && !experience.generates || signature.entry.grammar
            }
            (OtherMode::Conventional, Kind::UnboundOutput) => true,
            (OtherMode::Conventional, Kind::Floundering | Kind::DuplicateAnswer) => {
                experience.has_succeeded
            }
            (OtherMode::AllGiven, Kind::Loop | Kind::Runaway) => {
                is_confirmed || signature.entry.arguments.len() == 1
            }
            (OtherMode::AllGiven, Kind::Error) => {
                is_confirmed && finding.variety == "instantiation_error"
            }
            (OtherMode::Backwards, Kind::Loop | Kind::Runaway) => experience.binds_outputs,
            _ => false,
        }
    }
}
