//! Goals and results as people read them.

use std::fmt::Write;

use concolog_check::{Ending, Example};
use concolog_suite::{Outcome, Test};
use concolog_syntax::{WriteOptions, name_variables, write_term};
use concolog_term::{Atom, Term};

use crate::helpers::named;
use crate::notation::{Notation, answer_text, ended, name_all, quote_codes};

const MAX_ANSWERS: usize = 4;
pub const MAX_WIDTH: usize = 160;

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Writes the characters that `is_unfit` picks as they would stand in a quoted atom.
pub fn escaped(text: &str, is_unfit: impl Fn(char) -> bool) -> String {
    let mut result = String::new();
    for character in text.chars() {
        match character {
            fit if !is_unfit(fit) => result.push(fit),
            '\n' => result.push_str("\\n"),
            unfit => _ = write!(result, "\\x{:X}\\", u32::from(unfit)),
        }
    }
    result
}

/// Text that keeps to its line, and does nothing to a terminal.
pub fn printable(text: &str) -> String {
    escaped(text, char::is_control)
}

pub fn shortened(text: &str, width: usize) -> String {
    text.char_indices()
        .nth(width)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

pub(crate) fn row(test: &Test, notation: &Notation) -> (String, String) {
    let goal = &test.goal.term;
    let names = name_all(goal, &test.variable_names, true);
    let mut options = WriteOptions { variable_names: names.clone(), ..WriteOptions::listing() };
    let call = quote_codes(&notation.call_of(test, goal), test, &mut options.variable_names);
    let mut result = match &test.outcome {
        _ if test.is_open => "succeeds or fails".to_owned(),
        Outcome::Success(answers) if answers.asserted => {
            let asserted = concolog_explore::goals::results_of(goal);
            let shown = |(name, var): &(Atom, _)| {
                (
                    if asserted.contains(var) { name.clone() } else { format!("_{name}").into() },
                    *var,
                )
            };
            let names = Vec::from_iter(names.iter().map(shown));
            let texts =
                answers.instances.iter().zip(&answers.residuals).map(|(answer, residuals)| {
                    answer_text(goal, &names, answer, (&[], residuals), &notation.operators)
                });
            let more =
                (!answers.exhaustive && answers.instances.len() > 1).then(|| "...".to_owned());
            texts.chain(more).collect::<Vec<_>>().join(" ; ")
        }
        Outcome::Success(_) => "succeeds".to_owned(),
        Outcome::Failure => "false".to_owned(),
        Outcome::Error(ball) => match ball.as_callable() {
            Some(("error", [formal, _])) => format!("raises {}", notation.term(formal)),
            _ => format!("throws {}", notation.term(ball)),
        },
        Outcome::Limit(stop) => format!("stopped: {stop}"),
        Outcome::Blocked(predicate) => format!("not run: it calls {predicate}"),
    };
    if !test.output.is_empty() {
        let _ = write!(result, ", prints {}", notation.term(&Term::string(test.output.as_str())));
    }
    (write_term(&named(&call), &notation.operators, &options), result)
}

pub(crate) fn readable(term: &Term, notation: &Notation) -> String {
    let options = WriteOptions { variable_names: name_variables(term), ..WriteOptions::listing() };
    write_term(term, &notation.operators, &options)
}

/// The goal as it is typed at the top level.
pub(crate) fn query(example: &Example, notation: &Notation) -> String {
    let goal = &example.goal;
    let term = notation.at_top_level(notation.callable(goal, &goal.term));
    let variable_names = name_all(&term, &example.variable_names, true);
    let options = WriteOptions { variable_names, ..WriteOptions::listing() };
    let text = write_term(&named(&term), &notation.operators, &options);
    ended(text).trim_end().to_owned()
}

/// The answers and what follows them, much as the top level shows them.
pub(crate) fn result(example: &Example, notation: &Notation) -> String {
    let (goal, behaviour) = (&example.goal.term, &example.behaviour);
    let names = name_all(goal, &example.variable_names, true);
    let answers = behaviour.answers.iter().take(MAX_ANSWERS).map(|answer| {
        let text = answer_text(
            goal,
            &names,
            &answer.term,
            (&answer.cycles, &answer.residuals),
            &notation.operators,
        );
        let open = if text == "true" && !goal.is_ground() { ", with nothing bound" } else { "" };
        shortened(&text, MAX_WIDTH) + open
    });
    let mut parts: Vec<String> = answers.collect();
    if behaviour.answers.len() > MAX_ANSWERS || matches!(behaviour.ending, Ending::More) {
        parts.push("...".to_owned());
    }
    parts.extend(match &behaviour.ending {
        Ending::Fails if parts.is_empty() => Some("false".to_owned()),
        Ending::Fails | Ending::More => None,
        Ending::Raises { ball, .. } => Some(match ball.as_callable() {
            Some(("error", [formal, _])) => {
                format!("raises {}", shortened(&notation.term(formal), MAX_WIDTH))
            }
            _ => format!("throws {}", shortened(&notation.term(ball), MAX_WIDTH)),
        }),
        Ending::Never => Some("does not end".to_owned()),
        Ending::Unknown => Some("has not ended within the limits".to_owned()),
    });
    let mut text = parts.join(" ; ");
    let output = shortened(&behaviour.output_until(usize::MAX), MAX_WIDTH);
    if !output.is_empty() {
        let _ = write!(text, ", prints {}", notation.term(&Term::string(output)));
    }
    text
}
