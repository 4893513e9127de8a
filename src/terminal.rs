//! Shows what a command says: results on standard output, and all else on standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use annotate_snippets::Renderer;
use concolog_explore::Ending;
use concolog_project::{Event, Failure, Level, Listener, Message};
use concolog_record::notation::term_text;
use concolog_record::wording::{counted, shortened};

use crate::colour;

const FIRST_UPDATE: Duration = Duration::from_millis(400);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";
/// A load shows this many errors, and as many warnings. One cause often gives hundreds.
const MAX_SHOWN: usize = 10;

#[derive(Debug)]
pub struct Terminal {
    pub logs: bool,
    /// On a terminal: when the progress line is next due, and whether it stands there now.
    progress: Option<Mutex<(Instant, bool)>>,
}

/// Prints a line. A closed standard error is no reason to stop.
pub fn say(line: &str) {
    let _ = colour::write(io::stderr(), &format!("{line}\n"));
}

/// Gives false if the reader has gone, as `head` does.
pub fn print(text: &str) -> Result<bool, Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Message(format!("cannot write to standard output: {error}")))
        }
        outcome => Ok(outcome.is_ok()),
    }
}

fn show(messages: &[Message]) {
    let kinds = [
        (Level::Warning, "warning", annotate_snippets::Level::WARNING),
        (Level::Error, "error", annotate_snippets::Level::ERROR),
    ];
    for (level, word, style) in kinds {
        let own: Vec<&Message> = messages.iter().filter(|message| message.level == level).collect();
        for Message { text, excerpt, .. } in own.iter().take(MAX_SHOWN) {
            say(&excerpt.as_ref().map_or_else(
                || format!("{word}: {text}"),
                |it| {
                    let snippet =
                        concolog_report::marked_line(&it.text, it.line, it.marked.clone())
                            .path(it.path.to_string_lossy());
                    Renderer::plain().render(&[style.clone().primary_title(text).element(snippet)])
                },
            ));
        }
        if own.len() > MAX_SHOWN {
            say(&format!(
                "{word}: and {}",
                counted(own.len() - MAX_SHOWN, &format!("more {word}"))
            ));
        }
    }
}

fn log(ending: &Ending) -> String {
    let Ending { phase, target, summary, work, idle_work, untried_flips, undecided_flips, missed } =
        ending;
    format!(
        "log: {phase}: {}: {}; {} on {}, {work} units of work, the last {idle_work} with no find; {} not covered, {} not tried, {undecided_flips} undecided, precision lost at {}",
        shortened(&term_text(&target.template, &Default::default()), 120),
        concolog_report::text::stop_reason(summary.stopped_by),
        counted(summary.runs, "goal"),
        counted(summary.paths, "path"),
        counted(*missed, "branch point"),
        counted(*untried_flips, "flip"),
        counted(summary.losses.len(), "place"),
    )
}

impl Terminal {
    pub fn new() -> Terminal {
        let progress =
            io::stderr().is_terminal().then(|| Mutex::new((Instant::now() + FIRST_UPDATE, false)));
        Terminal { logs: false, progress }
    }

    /// Shows progress only once the work has taken a while. With no text, it takes the line away.
    fn set_line(&self, text: Option<&dyn Fn() -> String>) {
        let Some(Ok(mut line)) = self.progress.as_ref().map(Mutex::lock) else { return };
        match text {
            Some(text) if Instant::now() >= line.0 => {
                *line = (
                    Instant::now() + BETWEEN_UPDATES,
                    write!(io::stderr(), "{CLEAR_LINE}{}", text()).is_ok(),
                );
            }
            None if line.1 => line.1 = write!(io::stderr(), "{CLEAR_LINE}").is_err(),
            _ => {}
        }
    }
}

impl Listener for Terminal {
    fn event(&self, event: Event) -> io::Result<()> {
        match event {
            Event::Progress { goals, mutants } => {
                self.set_line(Some(&|| format!("searching: {goals} goals, {mutants} mutants")))
            }
            Event::SearchEnded(_) if !self.logs => return Ok(()),
            _ => self.set_line(None),
        }
        match event {
            Event::Progress { .. } => {}
            Event::SearchEnded(ending) => say(&log(ending)),
            Event::Messages(messages) => show(messages),
            Event::Status(text) => say(text),
            Event::Text(text) => colour::write(io::stdout(), text)?,
        }
        Ok(())
    }

    fn output(&self, write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        self.set_line(None);
        let mut stdout = io::stdout().lock();
        write(&mut stdout).and_then(|()| stdout.flush())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.set_line(None);
    }
}
