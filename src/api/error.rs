use std::fmt;
use std::path::PathBuf;

use concolog_project::Failure;
use concolog_record::Place;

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
    /// Any other cause, such as a search path that does not exist.
    Other(String),
}

impl Location {
    pub(super) fn of(place: &Place) -> Location {
        Location { file: place.file.clone().into(), line: place.line }
    }
}

impl Message {
    pub(super) fn of(message: &concolog_project::Message) -> Message {
        let location =
            message.excerpt.as_ref().map(|it| Location { file: it.path.clone(), line: it.line });
        Message { text: message.text.clone(), location }
    }
}

#[doc(hidden)]
impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        match failure {
            Failure::Message(text) => Error::Other(text),
            Failure::Entry(text) => Error::Entry(text),
            Failure::Reported(errors) => Error::Load(errors.iter().map(Message::of).collect()),
        }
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
            Error::Entry(text) | Error::Other(text) => f.write_str(text),
        }
    }
}

impl std::error::Error for Error {}
