//! The recipes of `docs/ci.md`, and the hooks for pre-commit.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{Output, Sandbox, installed, project_file};

const FAULTY: &str = "%! NAME(+N:integer) is semidet.\nNAME(N) :- 1 // N > 0.\n";

fn read(path: &str) -> String {
    std::fs::read_to_string(project_file(path)).unwrap()
}

fn workflow() -> String {
    let page = read("docs/ci.md");
    let mut blocks = page.split("```yaml\n").filter_map(|it| Some(it.split_once("```")?.0));
    blocks.find(|block| block.starts_with("# .github/workflows/")).unwrap().to_owned()
}

/// Runs a line of shell with this build of concolog.
fn shell(sandbox: &Sandbox, line: &str) -> Output {
    let binaries = Path::new(env!("CARGO_BIN_EXE_concolog")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    Output::of(
        Command::new("sh").args(["-c", line]).current_dir(sandbox.path("")).env("PATH", path),
    )
}

#[test]
fn actionlint_accepts_the_workflow() {
    let Some(actionlint) = installed("actionlint") else { return };
    let sandbox = Sandbox::new();
    sandbox.write("concolog.yml", &workflow());
    let output = Output::of(Command::new(actionlint).arg(sandbox.path("concolog.yml")));
    assert_eq!(output.status, 0, "{}{}", output.stdout, output.stderr);
}

#[test]
fn the_shards_of_the_workflow_upload_each_finding_once() {
    let (sandbox, workflow) = (Sandbox::new(), workflow());
    let names = ["a", "b", "c", "d", "e"];
    for name in names {
        sandbox.write(&format!("{name}.pl"), &FAULTY.replace("NAME", name));
    }
    let value = |key: &str| workflow.lines().find_map(|it| it.split_once(key)).unwrap().1;
    let shards: Vec<usize> = serde_json::from_str(value(" shard: ")).unwrap();
    let mut files = Vec::new();
    for shard in &shards {
        let flags = value("run: concolog check ")
            .replace("${{ matrix.shard }}", &shard.to_string())
            .replace("${{ strategy.job-total }}", &shards.len().to_string());
        assert_eq!(shell(&sandbox, &format!("concolog check {flags}")).status, 1);
        let log: Value = serde_json::from_str(&sandbox.read(value("sarif_file: "))).unwrap();
        let results = log["runs"][0]["results"].as_array().unwrap().iter();
        let uri = "/locations/0/physicalLocation/artifactLocation/uri";
        files.extend(results.map(|it| it.pointer(uri).unwrap().as_str().unwrap().to_owned()));
    }
    files.sort();
    assert_eq!(files, names.map(|name| format!("{name}.pl")));
}

#[test]
fn each_hook_passes_and_then_fails_on_a_fault() {
    let hooks = read(".pre-commit-hooks.yaml");
    let values = |key| hooks.lines().filter_map(move |line| line.trim().strip_prefix(key));
    let commands = values("entry: ").zip(values("args: ")).map(|(entry, args)| {
        format!("{entry} {}", serde_json::from_str::<Vec<String>>(args).unwrap().join(" "))
    });
    let (commands, faulty) = (Vec::from_iter(commands), FAULTY.replace("NAME", "p"));
    let sandbox = Sandbox::with(&faulty.replace(":- 1", ":- N > 1, 1"));
    sandbox.generate(&[".", "-o", "test/generated"]);
    let statuses = || Vec::from_iter(commands.iter().map(|it| shell(&sandbox, it).status));
    assert_eq!(statuses(), [0, 0]);
    sandbox.write("p.pl", &faulty);
    assert_eq!(statuses(), [1, 1]);
}

#[test]
fn a_baseline_with_a_byte_order_mark_opens() {
    let sandbox = Sandbox::with(&FAULTY.replace("NAME", "p"));
    sandbox.ok(&["check", "p.pl", "--write-baseline", "known.json"]);
    sandbox.write("known.json", &format!("\u{feff}{}", sandbox.read("known.json")));
    assert!(sandbox.ok(&["check", "p.pl", "--baseline", "known.json"]).contains("No findings"));
}
