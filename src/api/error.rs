use std::fmt;
use std::path::PathBuf;

use concolog_program::{Diagnostic, FileId, Program};
use concolog_syntax::Span;

/// A line in one of the program's files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The path by which the file was loaded.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
}

/// Something that loading has to say about the program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// For people. Its wording may change.
    pub text: String,
    /// A file that cannot be read has none.
    pub location: Option<Location>,
}

/// Why a program cannot be loaded or explored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, or has syntax errors.
    Load(Vec<Message>),
    /// The entry is malformed, or the program has no such predicate. The text says which.
    Entry(String),
}

impl Location {
    pub(super) fn of(program: &Program, file: FileId, span: Span) -> Location {
        let file = program.file(file);
        Location { file: file.path.clone(), line: file.lines.line(span.start) }
    }
}

impl Message {
    pub(super) fn of(program: &Program, diagnostic: &Diagnostic) -> Message {
        let location = diagnostic.place.map(|(file, span)| Location::of(program, file, span));
        Message { text: diagnostic.message.clone(), location }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file.display(), self.line)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Some(location) => write!(f, "{location}: {}", self.text),
            None => f.write_str(&self.text),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Load(messages) => {
                f.write_str(&messages.iter().map(Message::to_string).collect::<Vec<_>>().join("\n"))
            }
            Error::Entry(text) => f.write_str(text),
        }
    }
}

impl std::error::Error for Error {}
