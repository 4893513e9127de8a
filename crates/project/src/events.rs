//! What a command says while it works.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use concolog_explore::{Ending, Progress};
use concolog_program::Program;
use concolog_program::paths::identity;
use concolog_syntax::LineIndex;

use crate::Failure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub level: Level,
    pub text: String,
    pub excerpt: Option<Excerpt>,
}

/// The line of a file or of a flag that a message is about.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub path: PathBuf,
    pub line: usize,
    pub text: String,
    pub marked: Range<usize>,
}

pub enum Event<'e> {
    /// The goals that have been run so far, and the mutants that have been tried.
    Progress {
        goals: usize,
        mutants: usize,
    },
    SearchEnded(&'e Ending<'e>),
    /// All from one source, such as one load.
    Messages(&'e [Message]),
    /// A summary, or what has been written.
    Status(&'e str),
    /// A result for people that has no file to go to.
    Text(&'e str),
}

/// It is called from any thread.
pub trait Listener: std::fmt::Debug + Send + Sync + RefUnwindSafe {
    fn event(&self, event: Event) -> io::Result<()>;

    /// Takes a result in any other format that has no file to go to.
    fn output(&self, _write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        Ok(())
    }
}

impl Message {
    pub(crate) fn on_one_line(&self) -> String {
        let place = self.excerpt.as_ref().map(|it| format!("{}:{}: ", it.path.display(), it.line));
        place.unwrap_or_default() + self.text.lines().next().unwrap_or_default()
    }

    /// About some bytes of a text.
    pub fn at(
        level: Level,
        message: String,
        path: &Path,
        (text, lines): (&str, &LineIndex),
        span: Range<usize>,
    ) -> Message {
        let span = if text.get(span.clone()).is_some() { span } else { 0..0 };
        let (whole, marked) = concolog_report::line_around(text, span);
        let excerpt = Excerpt {
            path: path.to_owned(),
            line: lines.line(whole.start),
            text: text[whole].to_owned(),
            marked,
        };
        Message { level, text: message, excerpt: Some(excerpt) }
    }
}

/// A message, and where it is about unless that does not matter.
type Said = (Option<(PathBuf, usize)>, String);

#[derive(Default)]
pub(crate) struct Events {
    listener: Option<Arc<dyn Listener>>,
    counts: [AtomicUsize; 2],
    /// Many programs may load the file that a message is about.
    said: Mutex<BTreeSet<Said>>,
}

impl Events {
    pub fn new(listener: Option<Arc<dyn Listener>>) -> Events {
        Events { listener, ..Events::default() }
    }

    fn send(&self, event: Event) -> io::Result<()> {
        self.listener.as_ref().map_or(Ok(()), |listener| listener.event(event))
    }

    pub fn progress(&self, progress: Progress) {
        let count = |n: usize, more: bool| {
            self.counts[n].fetch_add(more.into(), Ordering::Relaxed) + usize::from(more)
        };
        let is_goal = matches!(progress, Progress::Goal);
        let _ = self.send(match progress {
            Progress::Warning(text) => return self.warn(text.to_owned()),
            Progress::Ended(ending) => Event::SearchEnded(ending),
            _ => Event::Progress { goals: count(0, is_goal), mutants: count(1, !is_goal) },
        });
    }

    pub fn status(&self, text: &str) {
        let _ = self.send(Event::Status(text.trim_end()));
    }

    pub fn warn(&self, text: String) {
        let _ =
            self.send(Event::Messages(&[Message { level: Level::Warning, text, excerpt: None }]));
    }

    pub fn error(&self, text: String) {
        let _ = self.send(Event::Messages(&[Message { level: Level::Error, text, excerpt: None }]));
    }

    pub fn show(&self, text: &str) -> Result<(), Failure> {
        delivered(self.send(Event::Text(text)))
    }

    pub fn output(
        &self,
        write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        delivered(self.listener.as_ref().map_or(Ok(()), |listener| listener.output(write)))
    }

    /// Reports an error in a text that is no program.
    pub fn fail_at(&self, message: String, path: &Path, text: &str, span: Range<usize>) -> Failure {
        let errors =
            vec![Message::at(Level::Error, message, path, (text, &LineIndex::new(text)), span)];
        let _ = self.send(Event::Messages(&errors));
        Failure::Reported(errors)
    }

    /// Reports what loading found, unless that has been said before. It fails if the program could not be read.
    pub fn report(&self, program: &Program) -> Result<(), Failure> {
        let (mut new, mut errors) = (Vec::new(), Vec::new());
        for diagnostic in &program.diagnostics {
            let level = if diagnostic.is_fatal() { Level::Error } else { Level::Warning };
            let (place, text) = (
                diagnostic.place.map(|(file, span)| (program.file(file), span)),
                diagnostic.message.clone(),
            );
            // Many files may ask for the library that is missing.
            let is_general = program.missing.iter().any(|name| text.starts_with(name));
            let key = place
                .filter(|_| !is_general)
                .map(|(file, span)| (identity(&file.path), span.start));
            let is_new = self.said.lock().is_ok_and(|mut said| said.insert((key, text.clone())));
            let message = match place {
                Some((file, span)) => {
                    Message::at(level, text, &file.path, (&file.text, &file.lines), span.range())
                }
                None => Message { level, text, excerpt: None },
            };
            errors.extend((level == Level::Error).then(|| message.clone()));
            new.extend(is_new.then_some(message));
        }
        let _ = self.send(Event::Messages(&new));
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported(errors)) }
    }
}

/// A reader that has gone, as `head` does, is no failure.
fn delivered(outcome: io::Result<()>) -> Result<(), Failure> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Message(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
