//! Whole commands: files, settings, budgets, the user's SWI-Prolog, baselines and regeneration.
//!
//! Internal to concolog: this API may change in any release.
//!
//! It never prints and installs no signal handler. All that it has to say goes to a [`Listener`].

mod baseline;
mod clock;
mod commands;
mod config;
mod destinations;
mod disk;
mod each;
mod earlier;
mod events;
mod git;
mod loader;
mod members;
mod output;
mod project;
mod rehearsal;
mod settings;
mod siblings;
mod spool;
mod subject;
mod trials;
mod unknown_types;
mod verify;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use concolog_explore::EntryError;
use concolog_record::Record;

pub use clock::Clock;
pub use commands::merge;
pub use events::{Event, Excerpt, Level, Listener, Message};
pub use project::Project;
pub use settings::{Ceilings, ConfigFile, Output, Regeneration, Settings, Verify, seconds};

/// Wrong usage or unreadable input.
#[derive(Debug)]
pub enum Failure {
    Message(String),
    /// It is about what to test.
    Entry(String),
    /// These errors have gone to the listener already.
    Reported(Vec<Message>),
}

/// What has come of a command.
#[derive(Default)]
pub struct Outcome {
    pub record: Record,
    /// Something was found, a test failed, or a suite is not current.
    pub has_faults: bool,
    /// The files of a directory that could not be worked on.
    pub left_out: Vec<PathBuf>,
    /// If there was nowhere to write to, each program's first file and its tests as plunit.
    pub suites: Vec<(PathBuf, String)>,
}

impl Failure {
    fn reading(path: &Path, cause: impl Display) -> Failure {
        Failure::Message(format!("cannot read {}: {cause}", path.display()))
    }

    fn writing(path: &Path, cause: impl Display) -> Failure {
        Failure::Message(format!("cannot write {}: {cause}", path.display()))
    }
}

impl From<EntryError> for Failure {
    fn from(error: EntryError) -> Failure {
        Failure::Entry(error.to_string())
    }
}
