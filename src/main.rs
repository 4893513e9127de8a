//! The `concolog` command: arguments, files, progress and exit codes.

mod arguments;
mod colour;
mod commands;
mod diagnostics;
mod disk;
mod examples;
mod legacy;
mod output;
mod progress;
mod project;
mod sources;
mod spool;
mod unknown_types;
mod verify;

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use arguments::{Arguments, Command};

/// A search makes and drops millions of small terms, often on different threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The compiler and the inference recurse over nested control constructs, within a fixed bound.
const STACK_BYTES: usize = 64 << 20;

/// Wrong usage or unreadable input, which is exit status 2.
#[derive(Debug)]
enum Failure {
    Message(String),
    /// Its diagnostics have been printed already.
    Reported,
}

impl Failure {
    fn reading(path: &Path, cause: impl Display) -> Failure {
        Failure::Message(format!("cannot read {}: {cause}", path.display()))
    }

    fn writing(path: &Path, cause: impl Display) -> Failure {
        Failure::Message(format!("cannot write {}: {cause}", path.display()))
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::Message(error.to_string())
    }
}

/// Whether all was well, which is exit status 0, or something was found, which is 1.
type Verdict = Result<bool, Failure>;

fn dispatch() -> Verdict {
    let words = legacy::translate(std::env::args_os().collect());
    let choice = colour::choose(&words);
    let matches = Arguments::command().color(choice).get_matches_from(words);
    match Arguments::from_arg_matches(&matches)?.command {
        Command::Gen(arguments) if arguments.check || arguments.update => {
            commands::regenerate(&arguments)
        }
        Command::Gen(arguments) => commands::generate(&arguments),
        Command::Cover(arguments) => commands::cover(&arguments),
        Command::Mutate(arguments) => commands::mutate(&arguments),
        Command::Check(arguments) => commands::check(&arguments),
        Command::Diff(arguments) => commands::diff(&arguments),
        Command::Merge(arguments) => commands::merge(&arguments),
        Command::Run(arguments) => commands::run(&arguments),
        Command::Trace(arguments) => commands::trace(&arguments),
        Command::Unify(arguments) => commands::unify(&arguments),
        Command::Completions { shell } => commands::completions(shell),
        Command::Man => commands::man(),
    }
}

fn main() -> ExitCode {
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(dispatch);
    match worker
        .map_err(Failure::from)
        .and_then(|worker| worker.join().unwrap_or(Err(Failure::Reported)))
    {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            if let Failure::Message(message) = failure {
                diagnostics::say(&format!("error: {message}"));
            }
            ExitCode::from(2)
        }
    }
}
