//! What the first release offered and wrote, in `tests/released`. All of it must keep working.

use serde_json::{Value, json};

use crate::support::{Sandbox, project_file, tests_of};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in std::fs::read_dir(project_file("tests/released")).unwrap().flatten() {
        std::fs::copy(file.path(), sandbox.path(&file.file_name().to_string_lossy())).unwrap();
    }
    sandbox
}

#[test]
fn each_command_has_its_flags() {
    let sandbox = sandbox();
    for line in sandbox.read("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = sandbox.ok(&[command, "--help"]);
        let words: Vec<&str> =
            help.split(|letter: char| !letter.is_alphanumeric() && letter != '-').collect();
        assert_eq!(flags.split(' ').find(|flag| !words.contains(flag)), None, "{command}");
    }
}

#[test]
fn the_suite_holds_and_can_be_updated() {
    let sandbox = sandbox();
    sandbox.ok(&["gen", "shop.pl", "-o", "shop.plt", "--check"]);
    sandbox.write("shop.pl", &sandbox.read("shop.pl").replace("400", "450"));
    assert_eq!(sandbox.run(&["gen", "shop.pl", "-o", "shop.plt", "--check"]).status, 1);
    sandbox.ok(&["gen", "shop.pl", "-o", "shop.plt", "--update"]);
    sandbox.ok(&["gen", "shop.pl", "-o", "shop.plt", "--check"]);
    assert!(sandbox.read("shop.plt").contains("450"));
}

#[test]
fn the_baseline_knows_its_finding_and_the_configuration_counts() {
    let sandbox = sandbox();
    let report: Value =
        serde_json::from_str(&sandbox.run(&["check", "shop.pl", "--format", "json"]).stdout)
            .unwrap();
    assert_eq!(report["findings"][0]["fingerprint"], "91b356a8e8c4ce08");
    assert_eq!(report["entries"][0]["entry"], "price(+atom,-integer)");
    let known = sandbox.run(&["check", "shop.pl", "--baseline", "known.json"]);
    assert!(known.status == 0 && known.stderr.contains("1 known finding"), "{known:?}");
}

#[test]
fn the_shards_merge() {
    let sandbox = sandbox();
    let merged: Value =
        serde_json::from_str(&sandbox.ok(&["merge", "shard2.json", "shard1.json"])).unwrap();
    let count = |name: &str| tests_of(&serde_json::from_str(&sandbox.read(name)).unwrap()).len();
    assert_eq!(tests_of(&merged).len(), count("shard1.json") + count("shard2.json"));
    let all = |total: usize| json!({"covered": total, "total": total});
    assert_eq!(merged["coverage"], json!({"clauses": all(4), "branches": all(6), "uncovered": []}));
    assert_eq!(merged["verified"], true);
}
