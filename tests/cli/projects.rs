//! Directories and packs as arguments, `concolog.toml`, and baselines.

use concolog_oracle::Oracle;
use serde_json::{Value, json};

use crate::support::{Output, Sandbox, goals_of};

const QUICK: [&str; 4] = ["--verify", "never", "--timeout", "600"];

const PACK: [(&str, &str); 10] = [
    ("pack.pl", "name(shapes).\nversion('1.0.0').\n"),
    (
        "prolog/shapes.pl",
        ":- module(shapes, [area/2]).
         :- use_module(library(shapes/numbers)).
         :- include(shapes/table).
         area(square(Side), Area) :- square(Side, Area).
         area(named(Name), Area) :- known(Name, Area).",
    ),
    ("prolog/shapes/table.pl", "known(unit, 1).\n"),
    (
        "prolog/shapes/numbers.pl",
        ":- module(numbers, [square/2, sign/2]).
         square(X, Y) :- Y is X * X.
         sign(X, minus) :- X < 0.
         sign(X, plus) :- X >= 0.",
    ),
    (
        "test/by_hand.plt",
        ":- use_module(library(shapes)).
         :- begin_tests(by_hand).
         test(square, Area == 9) :- area(square(3), Area).
         :- end_tests(by_hand).",
    ),
    ("examples/demo.pl", "not a program"),
    ("prolog/.drafts/old.pl", "not a program"),
    ("prolog/build/out.pl", "not a program"),
    ("prolog/tool.pl", "#!/usr/bin/perl\nprint 1;\n"),
    (".gitignore", "build/\n"),
];

fn sandbox_with(directory: &str, files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| sandbox.write(&format!("{directory}/{name}"), text));
    sandbox
}

fn json_of(sandbox: &Sandbox, arguments: &[&str], status: i32) -> Value {
    let output = sandbox.run(&[arguments, &["--format", "json"]].concat());
    assert_eq!(output.status, status, "{output:?}");
    serde_json::from_str(&output.stdout).unwrap()
}

fn values_of<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[test]
fn each_module_of_a_pack_gets_a_suite_that_passes_from_anywhere() {
    let sandbox = sandbox_with("it's", &PACK);
    let output = sandbox.run(&["gen", "it's", "-o", "it's/test/made", "--timeout", "600"]);
    assert!(output.status == 0 && output.stderr.matches("Wrote").count() == 2, "{output:?}");
    assert!(output.stderr.contains("Coverage: 6 of 6 clauses"), "{output:?}");
    std::fs::rename(sandbox.path("it's"), sandbox.path("moved")).unwrap();
    let covered = json_of(&sandbox, &["cover", "moved"], 0);
    assert_eq!(covered["coverage"]["clauses"], json!({"covered": 6, "total": 6}));
    if let Some(oracle) = Oracle::find() {
        assert!(
            output.stderr.contains("Verified") && !output.stderr.contains("warning"),
            "{output:?}"
        );
        sandbox.assert_suites_pass(&oracle, &["moved/test/made/shapes.plt"]);
        sandbox.assert_suites_pass(&oracle, &["moved/test/made/shapes/numbers.plt"]);
    }
}

#[test]
fn cover_and_mutate_find_the_suites_and_count_each_clause_once() {
    let sandbox = sandbox_with("pack", &PACK);
    let covered = json_of(&sandbox, &["cover", "pack"], 0);
    assert_eq!(covered["suite"], json!({"passed": 1, "failed": 0, "skipped": 0}));
    assert_eq!(covered["coverage"]["clauses"], json!({"covered": 2, "total": 6}));
    let mutated = json_of(&sandbox, &["mutate", "pack", "--mutants", "drop-clause"], 0);
    assert_eq!(mutated["mutants"], json!({"killed": 2, "total": 2}));
    assert_eq!(mutated["unentered_mutants"], 4);
    sandbox.ok(&["cover", "pack", "--extend", "-o", "pack/test/more", "--verify", "never"]);
    sandbox.ok(&["cover", "pack", "--fail-under", "100"]);
    let named = json_of(&sandbox, &["cover", "pack", "--tests", "pack/test"], 0);
    assert_eq!(named["coverage"]["clauses"], json!({"covered": 6, "total": 6}));
}

#[test]
fn programs_stay_apart_and_a_broken_one_stops_no_other() {
    let suite = ":- begin_tests(t).\ntest(it) :- p(a).\n:- end_tests(t).\n";
    let files = [
        ("a.pl", "p(a).\np(other).\n"),
        ("a_tests.plt", suite),
        ("b.pl", "p(.\n"),
        ("c.pl", ":- ensure_loaded(part).\n"),
        ("part.pl", "p(c).\n"),
        ("data.pl", ":- dynamic seen/1.\n"),
    ];
    let sandbox = sandbox_with("src", &files);
    let report = json_of(&sandbox, &[&["gen", "src"], &QUICK[..]].concat(), 2);
    assert_eq!(report["coverage"]["clauses"], json!({"covered": 3, "total": 3}));
    let output = sandbox.run(&[&["gen", "src", "-o", "out"], &QUICK[..]].concat());
    assert!(output.status == 2 && output.stderr.contains("src/b.pl:1:"), "{output:?}");
    let mut written: Vec<_> =
        sandbox.path("out").read_dir().unwrap().map(|it| it.unwrap().file_name()).collect();
    written.sort();
    assert_eq!(written, ["a.plt", "c.plt"]);
    let covered = json_of(&sandbox, &["cover", "src"], 2);
    assert_eq!(covered["coverage"]["clauses"], json!({"covered": 1, "total": 3}));
}

#[test]
fn an_alias_of_the_program_is_followed() {
    let main = ":- prolog_load_context(directory, Here), asserta(user:file_search_path(app, Here)).
                user:file_search_path(parts, app(lib)).
                :- use_module(parts(q)).";
    let sandbox =
        sandbox_with("app", &[("main.pl", main), ("lib/q.pl", ":- module(q, [q/1]).\nq(found).")]);
    assert_eq!(sandbox.ok(&["run", "app/main.pl", "--goal", "q(X)"]), "X = found.\n");
}

#[test]
fn a_macro_can_ask_for_the_names_of_variables() {
    let sandbox = Sandbox::with(
        "goal_expansion(named(Name, Value), Value = Found) :-
             prolog_load_context(variable_names, Names), memberchk(Name = Found, Names).
         same(Given, Result) :- named('Given', Result).",
    );
    assert_eq!(sandbox.ok(&["run", "p.pl", "--goal", "same(1, X)"]), "X = 1.\n");
}

#[test]
fn the_configuration_is_found_upward_and_flags_win() {
    let config = "format = 1\nignore = ['vendor/']\ndepth = 3\n\n[files.'src/nat.pl']\nentries = ['nat(+)']\ndepth = 1\n";
    let nat = "nat(0).\nnat(s(N)) :- nat(N).\nunwanted(a).\n";
    let files = [("concolog.toml", config), ("src/nat.pl", nat), ("src/vendor/bad.pl", "p(.")];
    let sandbox = sandbox_with("top", &files);
    let count = |flags: &[&str]| {
        goals_of(&sandbox.report(&[flags, &["--criterion", "choice"]].concat())).len()
    };
    assert_eq!(count(&["top/src"]), 4);
    assert_eq!(count(&["top/src/nat.pl", "--depth", "2"]), 6);
    assert_eq!(count(&["top", "--entry", "unwanted(+)"]), 2);
    sandbox.write("other.toml", "format = 1\ndepth = 0\n");
    assert_eq!(count(&["top/src/nat.pl", "--entry", "nat(+)", "--config", "other.toml"]), 2);
    let mut inside = sandbox.command(&[
        "gen",
        ".",
        "--criterion",
        "choice",
        "--format",
        "goals",
        "--verify",
        "never",
    ]);
    assert_eq!(Output::of(inside.current_dir(sandbox.path("top/src"))).stdout.lines().count(), 4);
}

#[test]
fn a_wrong_configuration_is_shown_by_its_line() {
    let sandbox = Sandbox::with("p(a).\n");
    for (config, causes) in [
        ("format = 1\ndept = 3\n", ["concolog.toml:2:", "unknown key `dept`"]),
        ("format = 1\n[files.'p.pl']\nentry = []\n", ["concolog.toml:3:", "`entries`"]),
        ("format = 1\n[files.'p.pl']\nentries = ['p(+']\n", ["concolog.toml:3:", "p(+"]),
        ("format = 1\n[files.'q.pl']\n", ["concolog.toml:2:", "no such file"]),
        ("format = 1\ntimeout = -1\n", ["concolog.toml:2:", "positive"]),
        ("format = 2\nnovel = true\n", ["concolog.toml:1:", "only format 1"]),
        ("format = 1\ndepth = 'é\n", ["concolog.toml:2:", "string"]),
        ("", ["concolog.toml", "format = 1"]),
    ] {
        sandbox.write("concolog.toml", config);
        let output = sandbox.run(&["gen", "p.pl"]);
        assert!(
            output.status == 2 && causes.iter().all(|it| output.stderr.contains(it)),
            "{output:?}"
        );
    }
}

#[test]
fn what_makes_no_sense_for_a_directory_is_refused() {
    let sandbox = Sandbox::with("p(a).\n");
    sandbox.write("empty/notes.txt", "");
    for (arguments, cause) in [
        (&["gen", ".", "-o", "all.plt"][..], "must name a directory"),
        (&["gen", ".", "--goal", "p(a)"], "--goal"),
        (&["gen", ".", "--entry", "q/1"], "unknown entry q/1"),
        (&["check", "empty"], "no Prolog program"),
        (&["check", ".", "--baseline", "none.json"], "--write-baseline"),
        (&["check", ".", "--write-baseline"], "--baseline"),
    ] {
        let output = sandbox.run(arguments);
        assert!(output.status == 2 && output.stderr.contains(cause), "{arguments:?}: {output:?}");
    }
}

#[test]
fn a_baseline_lets_only_new_findings_fail() {
    let ratio = ":- module(ratio, [ratio/3]).\n%! ratio(+X:integer, +Y:integer, -R) is det.\nratio(X, Y, R) :- R is X / Y.\n";
    let user = ":- module(half, [inverse/2]).\n:- use_module(ratio).\n%! inverse(+X:integer, -R) is det.\ninverse(X, R) :- ratio(1, X, R).\n";
    let sandbox = sandbox_with("src", &[("ratio.pl", ratio), ("half.pl", user)]);
    let check = |flags: &[&str], status| {
        json_of(&sandbox, &[&["check", "src"], &QUICK[..], flags].concat(), status)
    };
    assert_eq!(values_of(&check(&[], 1)["findings"], "file"), ["src/ratio.pl"]);
    check(&["--write-baseline", "src/known.json"], 0);
    sandbox.write("src/concolog.toml", "format = 1\nbaseline = 'known.json'\n");
    sandbox.write(
        "src/ratio.pl",
        &ratio.replace("%!", "\nunrelated(1).\n\n%!").replace(":- R", ":-\n    R"),
    );
    assert_eq!(check(&[], 0)["findings"], json!([]));
    sandbox.write("src/rest.pl", "%! rest(+X:integer, -R) is det.\nrest(X, R) :- R is 7 mod X.\n");
    assert_eq!(
        values_of(&check(&["--baseline", "src/known.json"], 1)["findings"], "file"),
        ["src/rest.pl"]
    );
}

#[test]
fn a_gitignore_above_the_repository_hides_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write(".gitignore", "*\n");
    sandbox.write("repository/.git/HEAD", "");
    sandbox.write("repository/.gitignore", "b.pl\n");
    sandbox.write("unversioned/.gitignore", "b.pl\n");
    for directory in ["repository/src", "unversioned"] {
        sandbox.write(&format!("{directory}/a.pl"), "a.\n");
        sandbox.write(&format!("{directory}/b.pl"), "b.\n");
        assert_eq!(sandbox.generate(&[directory, "--format", "goals"]), "a.\n");
    }
}

#[test]
fn a_part_is_not_blamed_for_what_the_expansions_of_its_host_may_make() {
    let sandbox = Sandbox::with("rule --> word.\nword(_) --> [a].\n");
    assert_eq!(sandbox.run(&["check", "p.pl"]).status, 1);
    sandbox.write("host.pl", "term_expansion(A --> B, C) :- rewritten(A, B, C).\n:- include(p).\n");
    let output = sandbox.run(&["check", "p.pl"]);
    assert!(output.status == 0 && output.stdout.contains("host.pl may define it"), "{output:?}");
}
