//! The `concolog` command: arguments, files, progress and exit codes.

mod arguments;
mod colour;
mod commands;
mod examples;
mod legacy;
mod settings;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use concolog::{Error, Project, Report};
use concolog_explore::STACK_BYTES;
use concolog_project::{Failure, Settings};

use arguments::{Arguments, Command};

/// A search makes and drops millions of small terms, often on different threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Whether all was well, which is exit status 0, or something was found, which is 1.
type Verdict = Result<bool, Failure>;

/// Runs one of the library's commands. It writes its results itself.
fn on_project(
    paths: &[PathBuf],
    settings: Settings,
    command: impl FnOnce(&Project) -> Result<Report, Error>,
) -> Verdict {
    let here = [PathBuf::from(".")];
    let report = Project::open(if paths.is_empty() { &here } else { paths }, &settings.into())
        .and_then(|project| command(&project))
        .map_err(|error| match error {
            Error::Load(_) => Failure::Reported(Vec::new()),
            other => Failure::Message(other.to_string()),
        })?;
    match report.left_out().len() {
        0 => Ok(!report.has_faults()),
        1 => Err(Failure::Message("1 file was left out".to_owned())),
        count => Err(Failure::Message(format!("{count} files were left out"))),
    }
}

fn dispatch() -> Verdict {
    let words = legacy::translate(std::env::args_os().collect());
    let choice = colour::choose(&words);
    let matches = Arguments::command().color(choice).get_matches_from(words);
    match Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
        Command::Gen(flags) => on_project(&flags.paths.files, flags.settings()?, Project::generate),
        Command::Check(flags) => on_project(&flags.paths.files, flags.settings()?, Project::check),
        Command::Diff(flags) => match (&flags.against, &flags.paths[..]) {
            (Some(revision), paths) => {
                on_project(paths, flags.settings()?, |new| new.diff_against(revision))
            }
            (None, [old, new]) => {
                on_project(std::slice::from_ref(new), flags.settings()?, |new| new.diff(old))
            }
            _ => Err(Failure::Message("diff takes OLD and NEW, or --against REV".to_owned())),
        },
        Command::Cover(flags) => {
            on_project(&flags.existing.paths.files, flags.settings(), Project::cover)
        }
        Command::Mutate(flags) => {
            on_project(&flags.existing.paths.files, flags.settings(), Project::mutate)
        }
        Command::Merge(flags) => Ok(!concolog_project::merge(
            &flags.reports,
            &flags.output.add_to(settings::base(false)),
        )?
        .has_faults),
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
        .map_err(|error| Failure::Message(error.to_string()))
        .and_then(|worker| worker.join().unwrap_or(Err(Failure::Reported(Vec::new()))))
    {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            if let Failure::Message(message) | Failure::Entry(message) = failure {
                terminal::say(&format!("error: {message}"));
            }
            ExitCode::from(2)
        }
    }
}
