//! Error terms as sentences.

use concolog_syntax::{Operators, WriteOptions, name_variables, write_term};
use concolog_term::Term;

/// A culprit is cut off at this depth.
const MAX_DEPTH: usize = 10;

pub(crate) fn show(term: &Term) -> String {
    let options = WriteOptions {
        max_depth: MAX_DEPTH,
        variable_names: name_variables(term),
        ..WriteOptions::writeq()
    };
    write_term(term, &Operators::default(), &options)
}

/// `static_procedure` as "static procedure".
fn words(term: &Term) -> String {
    term.as_atom().map_or_else(|| show(term), |name| name.replace('_', " "))
}

/// Says what a thrown term means, as a sentence without a capital or a full stop.
pub fn describe_error(ball: &Term) -> String {
    match ball.as_callable() {
        Some(("error", [formal, _])) => {
            describe_formal(formal).unwrap_or_else(|| format!("error {}", show(formal)))
        }
        _ => format!("uncaught exception {}", show(ball)),
    }
}

fn describe_formal(formal: &Term) -> Option<String> {
    Some(match formal.as_callable()? {
        ("instantiation_error", []) => "an argument is not sufficiently instantiated".to_owned(),
        ("uninstantiation_error", [found]) => {
            format!("expected an unbound variable, but found {}", show(found))
        }
        ("type_error", [kind, found]) if words(kind) == "evaluable" => {
            format!("{} is not an arithmetic function", show(found))
        }
        ("type_error", [kind, found]) => {
            format!("expected type {}, but found {}", show(kind), show(found))
        }
        ("domain_error", [domain, found]) => {
            format!("{} is outside the domain {}", show(found), show(domain))
        }
        ("existence_error", [kind, culprit]) => match words(kind).as_str() {
            "procedure" => format!("unknown procedure {}", show(culprit)),
            "source sink" => format!("cannot find the file {}", show(culprit)),
            "matching rule" => format!("no rule matches {}", show(culprit)),
            kind => format!("{kind} {} does not exist", show(culprit)),
        },
        ("permission_error", [action, kind, culprit]) => {
            format!("no permission to {} {} {}", words(action), words(kind), show(culprit))
        }
        ("evaluation_error", [cause]) => match words(cause).as_str() {
            "zero divisor" => "division by zero".to_owned(),
            "undefined" => "the arithmetic result is undefined".to_owned(),
            cause => format!("arithmetic error: {cause}"),
        },
        ("representation_error", [limit]) => {
            format!("cannot represent the value: {}", words(limit))
        }
        ("resource_error", [resource]) => format!("not enough resources: {}", words(resource)),
        ("syntax_error", [cause]) => format!("syntax error: {}", words(cause)),
        ("assertion_error", [_, goal]) | ("assertion_failed", [goal]) => {
            format!("the assertion {} failed", show(goal))
        }
        ("format", [Term::Atom(message) | Term::String(message)]) => {
            format!("format error: {message}")
        }
        _ => return None,
    })
}
