//! Each format, beside the file in `data/` that it must equal. `BLESS=1` writes those files anew.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{LoadOptions, Machine, TestOptions};
use concolog_explore::{Options, Plan, Request, Resources, Worker};
use concolog_program::{EntrySpec, Program};
use concolog_record::{Command, Record};
use concolog_report::{Detail, Format, render};
use concolog_suite::Measurement;

fn load() -> (Machine, Program) {
    let path = PathBuf::from("fares.pl");
    let sources = Arc::new(vec![(path.clone(), include_str!("data/fares.pl").to_owned())]);
    Machine::load(&[path], sources, &LoadOptions { instrument: true, ..LoadOptions::default() })
}

fn compare(record: &Record, extensions: &[&str]) {
    for extension in extensions {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("tests/data/{}.{extension}", record.command.name()));
        let text = render(record, Format::of_path(&path).unwrap(), Detail::Tests);
        if std::env::var_os("BLESS").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert_eq!(text, std::fs::read_to_string(&path).unwrap(), "{}", path.display());
    }
}

#[test]
fn a_run_of_a_suite() {
    let (mut machine, program) = load();
    let measurement = Measurement::new(&program, &mut machine, &TestOptions::default());
    compare(
        &Record::of_measurement(Command::Cover, &program, &measurement, None),
        &["txt", "json", "info", "xml", "sarif"],
    );
}

#[test]
fn a_finding_and_its_way_back_from_json() {
    let (machine, program) = load();
    let request =
        Request { entries: vec![EntrySpec::parse("each/1").unwrap()], ..Request::default() };
    let plan = Plan::new(&program, &request).unwrap();
    let resources = Resources { threads: 1, load: &|| unreachable!(), progress: &|_| {} };
    let inspection = concolog_check::check(
        &plan,
        (Worker::new(&program, machine), resources),
        &Options::default(),
    );
    let record = Record::of_inspection(Command::Check, &program, &inspection);
    compare(&record, &["txt", "json", "goals", "xml", "sarif"]);

    let shard =
        render(&Record { shard: "1/2".parse().unwrap(), ..record }, Format::Json, Detail::Tests);
    assert_eq!(render(&Record::from_json(&shard).unwrap(), Format::Json, Detail::Tests), shard);
}
