//! One running SWI-Prolog: terms go in, lines come out, and it ends when we do.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use concolog_syntax::{Operators, WriteOptions, name_variables, write_term};
use concolog_term::Term;
use tempfile::TempDir;

use crate::confine;

/// Reads a module's text from standard input, and calls its `main/0`.
const START: &str = "prompt(_, ''), set_stream(user_input, encoding(utf8)), read(Text), \
    open_string(Text, In), load_files(concolog, [stream(In)]), concolog:main";
/// What the drivers share.
const CHANNEL: &str = include_str!("channel.pl");
/// Starts each of a driver's lines. The program and plunit print others.
const MARK: &str = "%concolog ";
const MAX_LINE_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Guard {
    /// By the operating system.
    Confined,
    Unconfined,
}

pub(crate) enum Heard {
    Line(String),
    Nothing,
    Ended,
}

pub(crate) struct Process {
    child: Child,
    killer: Option<Child>,
    input: Sender<String>,
    output: Receiver<String>,
    /// It is removed after the process has ended.
    _folder: Option<TempDir>,
}

/// A shell that is told the number of a process. Once its own input ends, which happens however we end,
/// it kills the process and removes the folder.
#[cfg(unix)]
fn start_killer(folder: Option<&Path>) -> Option<Child> {
    const SCRIPT: &str = r#"if read -r child; then read -r _; kill -9 "$child"; fi
        [ -z "$0" ] || command -p rm -rf -- "$0" || { command -p sleep 1; command -p rm -rf -- "$0"; }"#;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", SCRIPT]).arg(folder.unwrap_or(Path::new("")));
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    in_own_group(&mut shell).spawn().ok()
}

#[cfg(not(unix))]
fn start_killer(_: Option<&Path>) -> Option<Child> {
    None
}

/// Ctrl-C is for us to handle, and goes to the whole group.
fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}

fn forward_lines(output: impl Read, lines: &Sender<String>) {
    let (mut output, mut line) = (BufReader::new(output), Vec::new());
    while output.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).is_ok_and(|n| n > 0) {
        let text = String::from_utf8_lossy(&line);
        if let Some(text) = text.strip_prefix(MARK).and_then(|text| text.strip_suffix('\n')) {
            let _ = lines.send(text.to_owned());
        }
        line.clear();
    }
}

impl Process {
    /// `command` is a `swipl`, and `driver` the clauses that it is to run. It may write in `folder`.
    pub fn start(
        mut command: Command,
        guard: Guard,
        driver: &str,
        folder: Option<TempDir>,
    ) -> io::Result<Process> {
        let path = folder.as_ref().map(TempDir::path);
        command.envs(path.into_iter().flat_map(|path| [("TMP", path), ("TEMP", path)]));
        command.args(["--stack-limit=1g", "-q", "-g", START, "-t", "halt"]);
        command.env("LC_ALL", "C.UTF-8").stdin(Stdio::piped()).stdout(Stdio::piped());
        // A confined thread could not open the null device for writing.
        let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
        in_own_group(&mut command).stderr(std::fs::File::options().write(true).open(null)?);
        let mut killer = start_killer(path);
        let started = match guard {
            Guard::Confined => confine::spawn(&mut command, path),
            Guard::Unconfined => command.spawn(),
        };
        let mut child = started.inspect_err(|_| _ = killer.as_mut().map(Child::wait))?;
        // Until it gets its driver, the process only waits for its input, and ends with that.
        if let Some(pipe) = killer.as_mut().and_then(|killer| killer.stdin.as_mut()) {
            let _ = pipe.write_all(format!("{}\n", child.id()).as_bytes());
        }
        let ((input, texts), (lines, output)) = (mpsc::channel::<String>(), mpsc::channel());
        let pipes = child.stdin.take().zip(child.stdout.take());
        let process = Process { child, killer, input, output, _folder: folder };
        if let Some((mut stdin, stdout)) = pipes {
            let write = move || texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes()));
            std::thread::Builder::new().spawn(write)?;
            std::thread::Builder::new().spawn(move || forward_lines(stdout, &lines))?;
        }
        process.send(&Term::string(format!("{CHANNEL}\n{driver}").as_str()));
        Ok(process)
    }

    /// The driver gets it from `receive/1`.
    pub fn send(&self, term: &Term) {
        let variable_names = name_variables(term);
        let options = WriteOptions { variable_names, ..WriteOptions::canonical() };
        // If the process has ended, listening will tell.
        let _ = self.input.send(write_term(term, &Operators::default(), &options) + " .\n");
    }

    /// The next line of the driver's `say/2`.
    pub fn listen(&self, patience: Duration) -> Heard {
        match self.output.recv_timeout(patience) {
            Ok(line) => Heard::Line(line),
            Err(RecvTimeoutError::Timeout) => Heard::Nothing,
            Err(RecvTimeoutError::Disconnected) => Heard::Ended,
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // The killer goes first: once the process has been waited for, its number may be another's.
        for child in self.killer.iter_mut().chain([&mut self.child]) {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
