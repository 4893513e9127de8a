//! SWI-Prolog 10, which runs under Node.js.

use std::path::Path;
use std::process::Command;

use crate::{Output, main_output, skip};

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// Proof that it is installed.
pub struct Newest(());

impl Newest {
    /// Gives `None`, loudly, when the calling test has to be skipped. In CI it fails instead.
    pub fn find() -> Option<Newest> {
        let is_installed = Path::new(HERE).join("../../node_modules/swipl-wasm").is_dir();
        if !is_installed {
            skip("SWI-Prolog 10, which `npm ci` installs");
        }
        is_installed.then_some(Newest(()))
    }

    /// Consults a file in a copy of `directory`, and runs a goal once, under limits on time and memory.
    pub fn run(&self, directory: &Path, file: &str, goal: &str) -> Output {
        let limited = "ulimit -d 4000000; exec timeout -k 2 120 node \"$@\"";
        let mut command = Command::new("sh");
        command.args(["-c", limited, "sh"]).arg(Path::new(HERE).join("src/newest.js"));
        Output::of(command.args([file, goal]).current_dir(directory))
    }

    /// Loads `program`, calls its `main/0`, which must succeed, and gives what it printed.
    pub fn main_output(&self, program: &str) -> String {
        main_output(program, |directory| self.run(directory, "main.pl", "main"))
    }
}
