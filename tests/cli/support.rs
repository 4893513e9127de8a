use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use concolog_oracle::Oracle;
use serde_json::Value;
use tempfile::TempDir;

/// A directory to work in.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A file of this project.
pub fn project_file(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy().into_owned()
}

/// Where a program is on the path. Without it the test is skipped, loudly. In CI it fails.
pub fn installed(program: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).map(|it| it.join(program)).find(|it| it.is_file());
    if found.is_none() {
        concolog_oracle::skip(&format!("{program} on the path"));
    }
    found
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// With `program` in `p.pl`.
    pub fn with(program: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("p.pl", program);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_concolog"));
        command.args(arguments).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Writes a shell script that can be run.
    #[cfg(unix)]
    pub fn write_script(&self, name: &str, text: &str) {
        use std::os::unix::fs::PermissionsExt;
        self.write(name, &format!("#!/bin/sh\n{text}\n"));
        std::fs::set_permissions(self.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        Output::of(&mut self.command(arguments))
    }

    /// Runs a command that must succeed, and gives what it printed.
    pub fn ok(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        assert_eq!(output.status, 0, "{arguments:?}: {}{}", output.stdout, output.stderr);
        output.stdout
    }

    /// `gen` with no replay, and with time enough for the slowest machine.
    pub fn generate(&self, arguments: &[&str]) -> String {
        self.ok(&[&["gen", "--verify", "never", "--timeout", "600"], arguments].concat())
    }

    pub fn report(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.generate(&[arguments, &["--format", "json"]].concat())).unwrap()
    }

    /// Runs suites in SWI-Prolog from another directory. They must pass with no warning.
    pub fn assert_suites_pass(&self, oracle: &Oracle, suites: &[&str]) {
        let paths: Vec<String> =
            suites.iter().map(|suite| format!("{:?}", self.path(suite))).collect();
        let load = format!("consult([{}])", paths.join(","));
        let flags = [
            "--on-error=status",
            "--on-warning=status",
            "-g",
            &load,
            "-g",
            "run_tests",
            "-g",
            "halt",
        ];
        let output = oracle.run(Path::new("/"), &flags);
        let is_clean = output.success
            && !output.stderr.contains("Warning")
            && !output.stderr.contains("ERROR");
        assert!(
            is_clean && output.stderr.contains("passed"),
            "{}\n{}",
            output.stderr,
            self.read(suites[0])
        );
    }
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Output {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// The tests of all the entries of a JSON report.
pub fn tests_of(report: &Value) -> Vec<&Value> {
    report["entries"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|entry| entry["tests"].as_array().unwrap())
        .collect()
}

pub fn goals_of(report: &Value) -> Vec<&str> {
    tests_of(report).iter().map(|test| test["goal"].as_str().unwrap()).collect()
}
