//! `diff` on directories, `--against` and `--since`.

use std::process::Command;

use serde_json::Value;

use crate::support::{Output, Sandbox};

const RATES: &str = "\
:- module(rates, [rate/2, vat/1]).
%! rate(+Grams:integer, -Cents:integer) is det.
rate(Grams, Cents) :- ( is_light(Grams) -> Cents = 150 ; Cents = 300 ).
is_light(Grams) :- Grams < 500.
vat(19).
";

const SHOP: &str = "\
:- module(shop, [total/3, share/3]).
:- use_module(rates).
%! total(+Price:integer, +Grams:integer, -Total:integer) is det.
total(Price, Grams, Total) :- rate(Grams, Cents), Net is Price * 2, Total is Net + Cents.
share(Cents, People, Each) :- Each is Cents // People.
";

fn git(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let mut command = Command::new("git");
    command.args(["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]);
    let output = Output::of(command.args(arguments).current_dir(sandbox.path("")));
    assert_eq!(output.status, 0, "{output:?}");
    output.stdout
}

fn commit(sandbox: &Sandbox) {
    git(sandbox, &["add", "."]);
    git(sandbox, &["commit", "--quiet", "--message", "work"]);
}

fn repository() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pack.pl", "name(shop).\n");
    sandbox.write("prolog/rates.pl", RATES);
    sandbox.write("prolog/shop.pl", SHOP);
    sandbox.write(
        "prolog/other.pl",
        ":- module(other, [inverse/2]).\ninverse(X, Y) :- Y is 1 // X.\n",
    );
    git(&sandbox, &["init", "--quiet"]);
    commit(&sandbox);
    sandbox
}

fn report(sandbox: &Sandbox, arguments: &[&str], status: i32) -> Value {
    let output = sandbox.run(&[arguments, &["--format", "json", "--timeout", "600"]].concat());
    assert_eq!(output.status, status, "{output:?}");
    serde_json::from_str(&output.stdout).unwrap()
}

fn texts<'r>(list: &'r Value, field: &str) -> Vec<&'r str> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap()).collect()
}

fn entries(report: &Value) -> Vec<&str> {
    let mut names = texts(&report["entries"], "entry");
    names.iter_mut().for_each(|entry| *entry = entry.split('(').next().unwrap());
    names.dedup();
    names
}

fn move_the_limit(sandbox: &Sandbox) {
    sandbox.write("prolog/rates.pl", &RATES.replace("< 500", "=< 500"));
}

#[test]
fn against_shows_the_boundary_and_leaves_the_work_tree_alone() {
    let sandbox = repository();
    move_the_limit(&sandbox);
    let before = git(&sandbox, &["status", "--porcelain", "--ignored"]);
    std::fs::create_dir(sandbox.path(".git/temporary")).unwrap();
    let mut command = sandbox.command(&["diff", "--against", "HEAD", "--format", "json"]);
    let output = Output::of(command.env("TMPDIR", sandbox.path(".git/temporary")));
    let found: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!((output.status, entries(&found)), (1, vec!["rate", "total"]));
    assert!(texts(&found["findings"], "goal")[0].starts_with("rate(500,"), "{found}");
    assert_eq!(git(&sandbox, &["status", "--porcelain", "--ignored"]), before);
    assert_eq!(std::fs::read_dir(sandbox.path(".git/temporary")).unwrap().count(), 0);
    let of_file = report(&sandbox, &["diff", "prolog/shop.pl", "--against", "HEAD"], 1);
    assert_eq!(entries(&of_file), ["total"]);
}

#[test]
fn a_refactoring_is_no_difference() {
    let sandbox = repository();
    let renamed = |text: &str| text.replace("is_light", "is_small").replace("rate(", "cost(");
    sandbox.write("prolog/costs.pl", &renamed(RATES).replace("rate/2", "cost/2"));
    std::fs::remove_file(sandbox.path("prolog/rates.pl")).unwrap();
    let (old, new) =
        ("cost(Grams, Cents), Net is Price * 2", "Net is Price * 2, cost(Grams, Cents)");
    sandbox.write("prolog/shop.pl", &renamed(SHOP).replace(old, new).replace("(rates)", "(costs)"));
    let found = report(&sandbox, &["diff", "--against", "HEAD"], 0);
    assert!(entries(&found).contains(&"total"), "{found}");
}

#[test]
fn two_directories_are_compared_file_by_file() {
    let sandbox = Sandbox::new();
    for (version, rates) in [("old", RATES.to_owned()), ("new", RATES.replace("19", "20"))] {
        sandbox.write(&format!("{version}/rates.pl"), &rates);
        sandbox.write(&format!("{version}/shop.pl"), SHOP);
        sandbox.write(&format!("{version}/only_{version}.pl"), "p.\n");
    }
    assert_eq!(entries(&report(&sandbox, &["diff", "old", "new"], 1)), ["vat"]);
    let said = sandbox.run(&["diff", "old", "new"]).stderr;
    assert!(said.contains("only_old.pl is gone") && said.contains("only_new.pl is new"), "{said}");
    let mixed = sandbox.run(&["diff", "old", "new/shop.pl"]);
    assert!(mixed.status == 2 && mixed.stderr.contains("only one is a directory"), "{mixed:?}");
}

#[test]
fn since_follows_calls_across_files_and_skips_the_rest() {
    let sandbox = repository();
    assert_eq!(report(&sandbox, &["check", "."], 1)["findings"].as_array().unwrap().len(), 2);
    sandbox.write("prolog/shop.pl", &format!("% A comment.\n{}", SHOP.replace("People", "Count")));
    assert!(entries(&report(&sandbox, &["check", "--since", "HEAD"], 0)).is_empty());
    assert!(
        entries(&report(&sandbox, &["check", "prolog/shop.pl", "--since", "HEAD"], 0)).is_empty()
    );
    move_the_limit(&sandbox);
    for command in ["check", "gen"] {
        assert_eq!(entries(&report(&sandbox, &[command, "--since", "HEAD"], 0)), ["rate", "total"]);
    }
    sandbox
        .write("prolog/fresh.pl", ":- module(fresh, [ratio/3]).\nratio(A, B, R) :- R is A // B.\n");
    let found = report(&sandbox, &["check", "--since", "HEAD"], 1);
    assert_eq!(texts(&found["findings"], "file"), ["prolog/fresh.pl"]);
}

#[test]
fn since_sees_changes_that_no_call_leads_to() {
    const STORE: &str = "\
:- module(store, [put/1, get/1, run/1, line/1, same/2, uses/1]).
:- dynamic item/1.
:- assertz(item(1)).
put(X) :- assertz(item(X)).
get(X) :- item(X).
run(Name) :- atom_concat(do_, Name, Goal), call(Goal).
do_it :- true.
line(Text) :- read_file_to_string('words.txt', Text, []).
%! same(+X:atom, -Y) is det.
same(X, X).
uses(X) :- helper(X).
helper(1).
";
    let sandbox = repository();
    sandbox.write("prolog/store.pl", STORE);
    sandbox.write("prolog/words.txt", "one");
    commit(&sandbox);
    let affected = || {
        let output = sandbox.run(&["check", "--since", "HEAD", "--format", "json"]);
        entries(&serde_json::from_str(&output.stdout).unwrap()).join(" ")
    };
    for (old, new, wanted, unwanted) in [
        ("item(X)).", "item(f(X))).", "get", "same"),
        ("item(1)", "item(2)", "get", "inverse"),
        ("do_it :- true", "do_it :- fail", "run", "get"),
        ("+X:atom", "+X:integer", "same", "uses"),
        ("helper(1).", "", "uses", "same"),
    ] {
        sandbox.write("prolog/store.pl", &STORE.replace(old, new));
        let found = affected();
        assert!(found.contains(wanted) && !found.contains(unwanted), "{new}: {found}");
    }
    sandbox.write("prolog/store.pl", STORE);
    sandbox.write("prolog/words.txt", "two");
    assert_eq!(affected(), "run line");
}

#[test]
fn gen_since_keeps_the_other_tests_of_a_suite() {
    let sandbox = repository();
    sandbox.generate(&[".", "-o", "test"]);
    let (shop, other) = (sandbox.read("test/shop.plt"), sandbox.read("test/other.plt"));
    commit(&sandbox);
    sandbox.write("prolog/rates.pl", &RATES.replace("300", "400"));
    sandbox.generate(&["--since", "HEAD", "-o", "test"]);
    assert_eq!(sandbox.read("test/other.plt"), other);
    let revised = sandbox.read("test/shop.plt");
    assert!(revised != shop && revised.contains("share("), "{revised}");
    sandbox.generate(&[".", "-o", "test", "--check"]);
}

#[test]
fn mutate_since_takes_only_the_code_that_is_affected() {
    let sandbox = repository();
    let tests = "test(a) :- total(1, 1, _).\ntest(b) :- share(1, 1, _).\n";
    sandbox.write(
        "test/shop.plt",
        &format!(":- use_module(library(shop)).\n:- begin_tests(s).\n{tests}:- end_tests(s).\n"),
    );
    sandbox.write("prolog/shop.pl", &SHOP.replace("* 2", "* 3"));
    let found = report(&sandbox, &["mutate", "--since", "HEAD"], 0);
    let survivors = found["survivors"].as_array().unwrap();
    assert!(!survivors.is_empty());
    assert!(
        survivors.iter().all(|it| it["file"] == "prolog/shop.pl" && it["line"] == 4),
        "{found}"
    );
}

#[test]
fn what_git_cannot_give_is_named() {
    let (outside, inside) = (Sandbox::with("p.\n"), repository());
    for (sandbox, arguments, message) in [
        (&outside, &["diff", "p.pl", "--against", "HEAD"][..], "p.pl is not in a git repository"),
        (&outside, &["check", "--since", "HEAD"], "is not in a git repository"),
        (&inside, &["gen", "--since", "nowhere"], "--since nowhere: unknown revision"),
        (&inside, &["diff", "--against=--output=x"], "unknown revision"),
        (&inside, &["check", "--since", "HEAD", "--write-baseline", "k.json"], "cannot go with"),
    ] {
        let output = sandbox.run(arguments);
        assert!(output.status == 2 && output.stderr.contains(message), "{output:?}");
    }
    inside.write("prolog/other.pl", ":- module(other, [p/0]).\np :- (.\n");
    commit(&inside);
    inside.write("prolog/other.pl", ":- module(other, [p/0]).\np.\n");
    let output = inside.run(&["diff", "--against", "HEAD"]);
    assert!(output.stderr.contains("HEAD:prolog/other.pl:2: syntax error"), "{output:?}");
    assert_eq!(entries(&report(&inside, &["check", "--since", "HEAD"], 0)), ["p"]);
}
