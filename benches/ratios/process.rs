//! Runs a command, and measures it.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Result;

/// Of several runs the quickest counts, as the others only add noise.
const REPEATS: usize = 3;

pub struct Usage {
    pub seconds: f64,
    pub processor_seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

pub fn concolog(directory: &Path, arguments: &[&str]) -> Command {
    limited(directory, env!("CARGO_BIN_EXE_concolog"), arguments)
}

pub fn swipl(directory: &Path, arguments: &[&str]) -> Command {
    limited(directory, "swipl", arguments)
}

pub fn limited(directory: &Path, program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", "ulimit -v 4000000; ulimit -t 600; exec \"$0\" \"$@\"", program])
        .args(arguments);
    command.current_dir(directory).stdin(Stdio::null()).stderr(Stdio::null());
    command
}

pub fn once(command: &mut Command) -> Result<Usage> {
    let mut file = tempfile::tempfile()?;
    let start = Instant::now();
    let ended = command.stdout(file.try_clone()?).spawn()?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    // `check` has status 1 if it finds something.
    let has_findings = ended.status.code() == Some(1) && command.get_args().any(|it| it == "check");
    if !ended.status.success() && !has_findings {
        return Err(format!("failed: {command:?}").into());
    }
    let mut output = String::new();
    file.rewind().and_then(|()| file.read_to_string(&mut output))?;
    let processor_seconds = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
    Ok(Usage { seconds, processor_seconds, megabytes: ended.rusage.maxrss as f64 / 1e6, output })
}

fn quicker(left: Usage, right: Usage) -> Usage {
    std::cmp::min_by(left, right, |left, right| left.seconds.total_cmp(&right.seconds))
}

pub fn best(mut command: Command) -> Result<Usage> {
    (1..REPEATS).try_fold(once(&mut command)?, |best, _| Ok(quicker(best, once(&mut command)?)))
}

/// The two take turns, since the speed of a shared machine drifts.
pub fn best_of_both(mut first: Command, mut second: Command) -> Result<(Usage, Usage)> {
    let mut best = (once(&mut first)?, once(&mut second)?);
    for _ in 1..REPEATS {
        best = (quicker(best.0, once(&mut first)?), quicker(best.1, once(&mut second)?));
    }
    Ok(best)
}
