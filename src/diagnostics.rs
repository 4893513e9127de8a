//! Messages on standard error.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{Level, Renderer};
use concolog_program::paths::identity;
use concolog_program::{Program, Severity};
use concolog_report::{counted, marked_line};
use concolog_syntax::{LineIndex, Operators, ReadFlags, ReadTerm, parse_term};

use crate::{Failure, colour};

/// A load shows this many errors, and as many warnings. One cause often gives hundreds.
const MAX_SHOWN: usize = 10;

/// Prints a line. A closed standard error is no reason to stop.
pub fn say(line: &str) {
    let _ = colour::write(std::io::stderr(), &format!("{line}\n"));
}

pub fn warn(message: &str) {
    say(&format!("warning: {message}"));
}

/// Shows the message under the line of `text` in which `span` starts.
fn show(
    level: Level,
    message: &str,
    origin: &str,
    text: &str,
    lines: &LineIndex,
    span: Range<usize>,
) {
    let snippet = marked_line(text, lines, span).path(origin);
    say(&Renderer::plain().render(&[level.primary_title(message).element(snippet)]));
}

/// Shows an error in a file that is not Prolog.
pub fn fail_at(message: &str, path: &Path, text: &str, span: Range<usize>) -> Failure {
    let span = if text.get(span.clone()).is_some() { span } else { 0..0 };
    show(Level::ERROR, message, &path.to_string_lossy(), text, &LineIndex::new(text), span);
    Failure::Reported
}

/// The diagnostics that have been printed. Many programs may load the file that one is about.
#[derive(Default)]
pub struct Shown(BTreeSet<(Option<(PathBuf, usize)>, String)>);

impl Shown {
    /// Prints what loading found. It fails if the program could not be read.
    pub fn report(&mut self, program: &Program) -> Result<(), Failure> {
        let (mut errors, mut warnings) = (0, 0);
        for diagnostic in &program.diagnostics {
            let place = diagnostic.place.map(|(file, span)| (program.file(file), span));
            // Many files may ask for the library that is missing.
            let is_general =
                program.missing.iter().any(|name| diagnostic.message.starts_with(name));
            let key = place
                .filter(|_| !is_general)
                .map(|(file, span)| (identity(&file.path), span.start));
            if !self.0.insert((key, diagnostic.message.clone())) {
                continue;
            }
            let (level, word, count) = match diagnostic.severity {
                Severity::Fatal => (Level::ERROR, "error", &mut errors),
                Severity::Error | Severity::Warning => (Level::WARNING, "warning", &mut warnings),
            };
            *count += 1;
            if *count > MAX_SHOWN {
                continue;
            }
            match place {
                Some((file, span)) => {
                    show(
                        level,
                        &diagnostic.message,
                        &file.path.to_string_lossy(),
                        &file.text,
                        &file.lines,
                        span.range(),
                    );
                }
                None => say(&format!("{word}: {}", diagnostic.message)),
            }
        }
        for (word, count) in [("warning", warnings), ("error", errors)] {
            if count > MAX_SHOWN {
                say(&format!(
                    "{word}: and {}",
                    counted(count - MAX_SHOWN, &format!("more {word}"))
                ));
            }
        }
        if program.is_readable() { Ok(()) } else { Err(Failure::Reported) }
    }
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
            &LineIndex::new(text),
            error.span.range(),
        );
        Failure::Reported
    })
}
