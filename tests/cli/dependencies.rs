//! `--swipl`, `-p`, installed packs and SWI-Prolog's own libraries.

use concolog_oracle::Oracle;
use serde_json::Value;

use crate::support::{Output, Sandbox, tests_of};

const PROGRAM: &str = "
:- use_module(library(doubling)).
%!  quadruple(+X:integer, -Y:integer) is det.
quadruple(X, Y) :- twice(X, Z), twice(Z, Y).
";
const LIBRARY: &str =
    ":- module(doubling, [twice/2]).\ntwice(X, Y) :- Y is 2 * X.\nspare(Unused).\n";

fn json(output: &Output) -> Value {
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

/// The dependency's clauses and warnings are none of the user's business.
fn assert_covers_only_the_program(output: &Output, is_verified: bool) {
    let report = json(output);
    assert_eq!(output.stderr, "");
    assert_eq!(report["coverage"]["clauses"]["covered"], 1, "{report}");
    assert_eq!(report["coverage"]["clauses"]["total"], 1, "{report}");
    assert_eq!(report["verified"], is_verified);
    assert!(tests_of(&report).iter().any(|test| test["outcome"] == "success"), "{report}");
}

#[test]
fn an_installed_pack_is_found() {
    let Some(_) = Oracle::find() else { return };
    let sandbox = Sandbox::with(PROGRAM);
    sandbox.write("data/swi-prolog/pack/doubling/pack.pl", "name(doubling).\nversion('1.0.0').\n");
    sandbox.write("data/swi-prolog/pack/doubling/prolog/doubling.pl", LIBRARY);
    let run = |arguments: &[&str]| {
        Output::of(sandbox.command(arguments).env("XDG_DATA_HOME", sandbox.path("data")))
    };
    assert_covers_only_the_program(&run(&["gen", "p.pl", "--format", "json"]), true);
    let checked = run(&["check", "p.pl"]);
    assert!(checked.status == 0 && !checked.stdout.contains("Unsupported"), "{checked:?}");
}

#[test]
fn a_search_path_comes_from_a_flag_or_the_configuration_and_goes_into_the_suite() {
    let (oracle, sandbox) = (Oracle::find(), Sandbox::with(PROGRAM));
    sandbox.write("vendor/doubling.pl", LIBRARY);
    sandbox.write("other/doubling.pl", ":- module(doubling, [twice/2]).\ntwice(_, hidden).\n");
    let flags = ["-p", "library=other", "-p", "library=vendor"];
    let output = sandbox.run(&[&["gen", "p.pl", "--format", "json"], &flags[..]].concat());
    assert_covers_only_the_program(&output, oracle.is_some());
    let goal = ["run", "p.pl", "--goal", "quadruple(1, Y)"];
    assert_eq!(sandbox.ok(&[&goal[..], &flags].concat()), "Y = 4.\n");

    sandbox.write("concolog.toml", "format = 1\nsearch-paths = [\"library=vendor\"]\n");
    assert_eq!(sandbox.ok(&goal), "Y = 4.\n");
    sandbox.write("vendor/doubling.pl", &LIBRARY.replace("Unused", "_"));
    sandbox.write("test/keep", "");
    sandbox.generate(&["p.pl", "-o", "test/p.plt"]);
    sandbox.ok(&["cover", "p.pl", "--tests", "test/p.plt", "--fail-under", "100"]);
    if let Some(oracle) = oracle {
        sandbox.assert_suites_pass(&oracle, &["test/p.plt"]);
    }
}

#[test]
fn an_alias_may_stand_on_another_and_name_a_plain_file() {
    let sandbox = Sandbox::with(
        "user:file_search_path(rates, shared(tables)).\n:- ensure_loaded(rates(vat)).\ngross(N, G) :- vat(V), G is N + V.",
    );
    sandbox.write("common/tables/vat.pl", "vat(19).");
    let answer = sandbox.ok(&["run", "p.pl", "-p", "shared=common", "--goal", "gross(100, G)"]);
    assert_eq!(answer, "G = 119.\n");
}

#[test]
fn a_wrong_search_path_or_swipl_is_refused_with_the_cause() {
    let sandbox = Sandbox::with("p.");
    let cases = [
        (["-p", "vendor"], "it must be ALIAS=DIR"),
        (["-p", "library=absent"], "there is no directory absent"),
        (["--swipl", "./absent"], "there is no such program"),
        (["--swipl", "./p.pl"], "cannot use"),
    ];
    for (flag, cause) in cases {
        let output = sandbox.run(&[&["gen", "p.pl"], &flag[..]].concat());
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
    sandbox.write("concolog.toml", "format = 1\nsearch-paths = [\"library=absent\"]\n");
    let output = sandbox.run(&["gen", "p.pl"]);
    assert!(output.status == 2 && output.stderr.contains("concolog.toml:2"), "{output:?}");
}

#[test]
#[cfg(unix)]
fn the_dialect_is_that_of_the_named_swipl_even_behind_a_script() {
    let Some(_) = Oracle::find() else { return };
    let sandbox = Sandbox::with("p(1).");
    let real = concolog_swipl::Swipl::locate("swipl".as_ref()).unwrap();
    sandbox.write_script("start", &format!("exec '{}' \"$@\"", real.display()));
    let run = |arguments: &[&str]| Output::of(sandbox.command(arguments).env("PATH", ""));
    let goal = ["run", "--goal", "current_prolog_flag(version, V)"];
    assert_eq!(run(&goal).stdout, "V = 100000.\n");
    let version = concolog_oracle::dialect().version.0;
    assert_eq!(
        run(&[&goal[..], &["--swipl", "./start"]].concat()).stdout,
        format!("V = {version}.\n")
    );
    let output =
        run(&["gen", "p.pl", "--swipl", "./start", "--verify", "always", "--format", "json"]);
    assert_eq!(json(&output)["verified"], true, "{output:?}");
}

#[test]
fn a_pure_built_in_that_the_engine_lacks_is_asked_of_swi_prolog() {
    let sandbox = Sandbox::with(
        ":- use_module(library(porter_stem)).\n%!  stem(+W:oneof([walking,cats]), -S) is det.\nstem(W, S) :- porter_stem(W, S).",
    );
    let alone = Output::of(sandbox.command(&["gen", "p.pl"]).env("PATH", ""));
    assert!(alone.stdout.contains("Unsupported: porter_stem/2"), "{alone:?}");
    let Some(_) = Oracle::find() else { return };
    let report = sandbox.ok(&["gen", "p.pl"]);
    assert!(report.contains("S = walk") || report.contains("S = cat"), "{report}");
    // The engine cannot see what the call made of its input.
    assert!(report.contains("porter_stem/2") && !report.contains("every path"), "{report}");
    assert!(report.contains("Verified"), "{report}");
}

#[test]
fn what_only_another_version_has_is_no_fault_of_the_program() {
    let sandbox = Sandbox::with(
        "%!  bigger(+X:integer, +Y:integer, -Z:integer) is det.\nbigger(X, Y, Z) :- Z is maxr(X, Y).
%!  some(+List:list(atom), -Part:list(atom)) is multi.\nsome(List, Part) :- subseq(List, Part, _).",
    );
    let report = sandbox.ok(&["check", "p.pl"]);
    let is_lacking = !concolog_oracle::dialect().since(9, 2, 0);
    assert_eq!(report.contains("subseq/3 (not in this SWI-Prolog"), is_lacking, "{report}");
}

#[test]
fn an_application_can_find_its_own_parts_while_it_is_loaded() {
    let sandbox = Sandbox::with(
        "here.
:- source_file(here, File), source_location(File, 2), source_file(File), file_directory_name(File, Top),
   absolute_file_name(parts, Parts, [relative_to(Top), file_type(directory)]), exists_directory(Parts),
   asserta(user:file_search_path(app, Parts)).
:- absolute_file_name(app(rate), File, [file_type(prolog), access(read)]), exists_file(File), consult(File).
:- \\+ absolute_file_name(app(absent), _, [access(read), file_errors(fail)]).
peek :- exists_file('/').",
    );
    sandbox.write("parts/rate.pl", "rate(19).");
    let output = sandbox.run(&["gen", "p.pl", "--entry", "rate(-)"]);
    assert!(output.stderr.is_empty() && output.stdout.contains("= 19"), "{output:?}");
    assert_eq!(output.stdout.contains("Verified"), Oracle::find().is_some());
    assert!(
        sandbox.run(&["run", "p.pl", "--goal", "peek"]).stderr.contains("touch the real machine")
    );
}

#[test]
fn the_exports_of_a_tool_are_defined_although_they_cannot_be_run() {
    let Some(_) = Oracle::find() else { return };
    let sandbox = Sandbox::with(
        ":- use_module(library(prolog_xref)), use_module(library(predicate_options)).
:- predicate_options(p/1, 1, []).\n:- if(current_predicate(xref_called/5)).\np(new).\n:- else.\np(old).\n:- endif.",
    );
    let output = sandbox.run(&["run", "p.pl", "--goal", "p(X)"]);
    assert_eq!((output.stdout.as_str(), output.stderr.as_str()), ("X = new.\n", ""));
}
