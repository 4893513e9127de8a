//! SWI-Prolog as the oracle of concolog's own tests.

mod newest;
mod random_program;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, OnceLock};

use concolog_program::Dialect;
use concolog_swipl::Swipl;

pub use newest::Newest;
pub use random_program::RandomProgram;

const LIMITED: &str = "ulimit -v 3000000; exec timeout -k 2 120 swipl \"$@\"";

/// Tests run in parallel, but small machines should not have to run many Prolog processes.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// The `swipl` on the path.
pub fn swipl() -> Option<Arc<Swipl>> {
    static FOUND: OnceLock<Option<Arc<Swipl>>> = OnceLock::new();
    let find = || Swipl::on_path().map(|found| Arc::new(found.expect("swipl should answer")));
    FOUND.get_or_init(find).clone()
}

/// The dialect of the `swipl` on the path, or the default one.
pub fn dialect() -> Arc<Dialect> {
    swipl().map(|swipl| swipl.dialect.clone()).unwrap_or_default()
}

/// Proof that `swipl` is on the path.
pub struct Oracle(());

#[derive(Debug)]
pub struct Output {
    pub success: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    fn of(command: &mut Command) -> Output {
        let _turn = ONE_AT_A_TIME.lock();
        let output = command
            .env("LC_ALL", "C.UTF-8")
            .stdin(Stdio::null())
            .output()
            .expect("it should start");
        Output {
            success: output.status.success(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

/// Says that the calling test is skipped for want of something. In CI it fails instead.
pub fn skip(need: &str) {
    assert!(std::env::var_os("CI").is_none(), "CI must not skip tests, and this one needs {need}");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // The test harness would hide what `eprintln!` writes.
    let _ = writeln!(std::io::stderr(), "*** SKIPPED {test}: it needs {need} ***");
}

/// Has `run` call the `main/0` of `program`, in `main.pl` in a directory, and gives what it printed.
fn main_output(program: &str, run: impl FnOnce(&Path) -> Output) -> String {
    let directory = tempfile::tempdir().expect("a temporary directory");
    std::fs::write(directory.path().join("main.pl"), program).expect("a temporary file");
    let output = run(directory.path());
    assert!(output.success, "SWI-Prolog failed: {}", output.stderr);
    output.stdout
}

impl Oracle {
    /// Gives `None`, loudly, when the calling test has to be skipped. In CI it fails instead.
    pub fn find() -> Option<Oracle> {
        if swipl().is_none() {
            skip("SWI-Prolog (swipl) on the path");
        }
        swipl().map(|_| Oracle(()))
    }

    /// Runs `swipl` with these arguments in `directory`, under limits on time and memory.
    pub fn run(&self, directory: &Path, arguments: &[&str]) -> Output {
        let mut command = Command::new("sh");
        command.args(["-c", LIMITED, "sh", "-f", "none", "--no-packs"]).args(arguments);
        Output::of(command.current_dir(directory))
    }

    /// Loads `program`, calls its `main/0`, which must succeed, and gives what it printed.
    pub fn main_output(&self, program: &str) -> String {
        main_output(program, |directory| {
            self.run(directory, &["-q", "-g", "main", "-t", "halt", "main.pl"])
        })
    }
}
