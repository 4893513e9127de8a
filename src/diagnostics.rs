//! Messages on standard error.

use std::io::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use concolog_program::{Program, Severity};
use concolog_syntax::{Operators, ReadFlags, ReadTerm, parse_term};

use crate::Failure;

/// Prints a line. A closed standard error is no reason to stop.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub fn warn(message: &str) {
    say(&format!("warning: {message}"));
}

/// Shows the message under the line of `text` that holds `span`.
fn show(level: Level, message: &str, origin: &str, text: &str, span: Range<usize>) {
    // Only the first line of a long clause is worth showing.
    let start = span.start.min(text.len());
    let end = text[start..span.end.clamp(start, text.len())]
        .find('\n')
        .map_or(span.end.clamp(start, text.len()), |length| start + length);
    let snippet =
        Snippet::source(text).path(origin).annotation(AnnotationKind::Primary.span(start..end));
    say(&Renderer::plain().render(&[level.primary_title(message).element(snippet)]));
}

/// Prints what loading found. It fails if the program could not be read.
pub fn report(program: &Program) -> Result<(), Failure> {
    for diagnostic in &program.diagnostics {
        let (level, word) = if diagnostic.severity == Severity::Fatal {
            (Level::ERROR, "error")
        } else {
            (Level::WARNING, "warning")
        };
        match diagnostic.place.map(|(file, span)| (program.file(file), span)) {
            Some((file, span)) => show(
                level,
                &diagnostic.message,
                &file.path.to_string_lossy(),
                &file.text,
                span.range(),
            ),
            None => say(&format!("{word}: {}", diagnostic.message)),
        }
    }
    if program.is_readable() { Ok(()) } else { Err(Failure::Reported) }
}

/// Reads a term from the command line. `origin` names the flag that it came with.
pub fn read_argument(
    origin: &str,
    text: &str,
    operators: &Operators,
    flags: &ReadFlags,
) -> Result<ReadTerm, Failure> {
    parse_term(text, operators, flags).map_err(|error| {
        show(
            Level::ERROR,
            &format!("syntax error: {}", error.message),
            origin,
            text,
            error.span.range(),
        );
        Failure::Reported
    })
}
