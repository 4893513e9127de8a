//! LCOV, JUnit XML and SARIF, and that no format takes a program's text for its own syntax.

use std::process::Command;

use concolog_oracle::Oracle;
use roxmltree::{Document, Node};
use serde_json::{Value, json};

use crate::support::{Output, Sandbox, goals_of, installed};

const SIGNS: &str = "\
%! sign(+N:integer, -Sign:atom) is det.
sign(0, zero) :- !.
sign(N, Sign) :-
    (   N > 0
    ->  Sign = plus
    ;   Sign = minus
    ).

%! share(+N:integer, -Share:integer) is det.
share(N, Share) :-
    N >= 0,
    Share is 12 // N.
";

const SIGNS_SUITE: &str = "\
:- begin_tests(signs).
test(plus, S == plus) :- sign(1, S).
test(wrong, S == minus) :- sign(2, S).
test(later, blocked(undecided)) :- share(1, _).
:- end_tests(signs).
";

/// Each would be markup, a link or the end of a field somewhere.
const AWKWARD_ATOMS: [&str; 6] = [
    "'</script><script>ran=1</script>'",
    "'<img src=x onerror=ran=1><!--'",
    "']]>&amp;\"'",
    "'a''b\\n'",
    "'{0},[x](y)'",
    "'\\x1B\\[2J'",
];
pub const AWKWARD_FILE: &str = "<script>]]>a'b\n\x1b%41#&.pl";
const AWKWARD_FILE_SHOWN: &str = "<script>]]>a'b\\n\\x1B\\%41#&.pl";

pub fn signs() -> Sandbox {
    let sandbox = Sandbox::with(SIGNS);
    sandbox.write("suite.plt", SIGNS_SUITE);
    sandbox
}

/// The atoms are the names of predicates, their inputs, and the culprits of errors.
pub fn awkward() -> Sandbox {
    let clauses = AWKWARD_ATOMS.map(|atom| {
        format!("{atom}({atom}, X) :- X is {atom} + 1.\n{atom}(0, {atom}) :- ( true ; 1 > 2 ).\n")
    });
    let sandbox = Sandbox::new();
    sandbox.write(AWKWARD_FILE, &clauses.concat());
    sandbox
}

/// What a command prints in a format. It may find something, but must not be refused.
pub fn written(sandbox: &Sandbox, arguments: &[&str], format: &str) -> String {
    let searches = ["gen", "check", "diff"].contains(&arguments[0]);
    let steady: &[&str] = if searches { &["--verify", "never", "--timeout", "600"] } else { &[] };
    let output = sandbox.run(&[arguments, steady, &["--format", format]].concat());
    assert!(output.status < 2, "{arguments:?}: {}", output.stderr);
    output.stdout
}

fn parsed(sandbox: &Sandbox, arguments: &[&str], format: &str) -> Value {
    serde_json::from_str(&written(sandbox, arguments, format)).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn column(list: &Value, key: &str) -> Value {
    items(list).iter().map(|item| item[key].clone()).collect()
}

fn testcases<'d>(document: &'d Document) -> Vec<Node<'d, 'd>> {
    document.descendants().filter(|node| node.has_tag_name("testcase")).collect()
}

/// The name of each test case, and the tag of its first element.
fn outcomes<'d>(document: &'d Document) -> Vec<(&'d str, &'d str)> {
    let outcome = |case: &Node<'d, 'd>| {
        (case.attribute("name").unwrap(), case.first_element_child().unwrap().tag_name().name())
    };
    testcases(document).iter().map(outcome).collect()
}

fn totals<'d>(document: &'d Document) -> [&'d str; 3] {
    ["tests", "failures", "skipped"].map(|key| document.root_element().attribute(key).unwrap())
}

#[test]
fn the_extension_picks_the_format_and_our_own_file_is_overwritten() {
    let sandbox = signs();
    for (file, start) in [
        ("r.html", "<!DOCTYPE html>"),
        ("r.info", "TN:"),
        ("r.lcov", "TN:"),
        ("r.xml", "<?xml"),
        ("r.sarif", "{\"version\":\"2.1.0\""),
    ] {
        sandbox.generate(&["p.pl", "-o", file]);
        let first = sandbox.read(file);
        assert!(first.starts_with(start), "{file}");
        sandbox.generate(&["p.pl", "-o", file]);
        assert_eq!(sandbox.read(file), first);
        sandbox.write(file, start);
        assert_eq!(sandbox.run(&["gen", "p.pl", "-o", file]).status, 2, "{file}");
    }
}

#[test]
fn lcov_counts_predicates_branches_and_lines() {
    let tracefile = written(&signs(), &["cover", "p.pl", "--tests", "suite.plt"], "lcov");
    let expected = "TN:generated_by_concolog SF:p.pl \
        FN:2,sign/2 FN:10,share/2 FNDA:2,sign/2 FNDA:0,share/2 FNF:2 FNH:1 \
        BRDA:2,0,0,- BRDA:2,0,1,- BRDA:3,0,0,2 BRDA:4,0,0,2 BRDA:4,0,1,0 \
        BRDA:10,0,0,- BRDA:11,0,0,- BRDA:11,0,1,- BRF:8 BRH:2 \
        DA:2,0 DA:3,2 DA:4,2 DA:10,0 DA:11,0 LF:5 LH:2 end_of_record";
    assert_eq!(tracefile.lines().collect::<Vec<_>>().join(" "), expected);
}

/// The rules by which `genhtml` refuses a tracefile from release 2.2 on, which Debian 12 does not have.
fn assert_consistent(tracefile: &str) {
    let fields = |tag: &str| -> Vec<Vec<&str>> {
        let records = tracefile.lines().filter_map(|line| line.strip_prefix(tag));
        records.map(|record| record.split(',').collect()).collect()
    };
    let number = |text: &str| text.parse::<usize>().unwrap_or(0);
    let (lines, functions, branches) = (fields("DA:"), fields("FN:"), fields("BRDA:"));
    for line in &lines {
        let is_taken = branches.iter().any(|it| it[0] == line[0] && number(it[3]) > 0);
        assert_eq!(is_taken, number(line[1]) > 0, "line {}: {tracefile}", line[0]);
    }
    for function in &functions {
        let start = number(function[0]);
        let end = functions.iter().map(|it| number(it[0])).filter(|&it| it > start).min();
        let own = start..end.unwrap_or(usize::MAX);
        let is_hit = lines.iter().any(|it| own.contains(&number(it[0])) && number(it[1]) > 0);
        let counts = fields("FNDA:").into_iter().filter(|it| it[1] == function[1]);
        assert_eq!(Vec::from_iter(counts.map(|it| number(it[0]) > 0)), [is_hit], "{tracefile}");
    }
}

#[test]
fn genhtml_takes_heads_that_never_match_scattered_clauses_and_shared_lines() {
    let sandbox = Sandbox::with(
        ":- discontiguous p/1.\np(a).\nq(a).\np(b).\nr(a).\nr(b). s(a).\n\
        t(X), X > 1 => true.\nt(_) => true.\n",
    );
    sandbox
        .write("suite.plt", ":- begin_tests(u).\ntest(t) :- p(b), r(b), t(0).\n:- end_tests(u).\n");
    let tracefile = written(&sandbox, &["cover", "p.pl", "--tests", "suite.plt"], "lcov");
    assert_consistent(&tracefile);
    assert!(tracefile.contains("FN:2,p/1\nFN:3,q/1\nFN:4,p/1 (2)\nFN:5,r/1 s/1\n"), "{tracefile}");
    let Some(mut genhtml) = installed("genhtml").map(Command::new) else { return };
    sandbox.write("r.info", &tracefile);
    genhtml.args(["--branch-coverage", "-o", "site", "r.info"]).current_dir(sandbox.path(""));
    let output = Output::of(&mut genhtml);
    assert_eq!(output.status, 0, "{}", output.stderr);
    for figure in ["(3 of 7 lines)", "(3 of 5 functions)"] {
        assert!(output.stdout.contains(figure), "{figure}: {}", output.stdout);
    }
}

#[test]
fn a_search_counts_each_of_its_goals() {
    let sandbox = Sandbox::with("%! p(+N:between(1,5)) is det.\np(1) :- !.\np(2) :- !.\np(_).\n");
    sandbox.write("old.pl", &sandbox.read("p.pl"));
    for command in [&["check", "p.pl"][..], &["diff", "old.pl", "p.pl"]] {
        let tracefile = written(&sandbox, command, "lcov");
        assert_consistent(&tracefile);
        // Each goal enters one clause.
        let runs = &parsed(&sandbox, command, "json")["entries"][0]["runs"];
        assert!(runs.as_u64() > Some(3), "{runs}");
        assert!(tracefile.contains(&format!("FNDA:{runs},p/1\n")), "{runs}: {tracefile}");
    }
}

#[test]
fn junit_has_the_verdicts_of_a_suite() {
    let xml = written(&signs(), &["cover", "p.pl", "--tests", "suite.plt"], "junit");
    let document = Document::parse(&xml).unwrap();
    assert_eq!(totals(&document), ["3", "1", "1"]);
    let expected = [("plus", "system-out"), ("wrong", "failure"), ("later", "skipped")];
    assert_eq!(outcomes(&document), expected);
    let wrong = testcases(&document)[1];
    let place = ["classname", "file", "line"].map(|key| wrong.attribute(key).unwrap());
    assert_eq!(place, ["signs", "suite.plt", "3"]);
}

#[test]
fn junit_fails_on_findings_and_differences() {
    let sandbox = signs();
    sandbox.write("new.pl", &SIGNS.replace("N > 0", "N > 1"));
    for (command, clean, kind) in [
        (&["check", "p.pl"][..], "sign(", "error "),
        (&["diff", "p.pl", "new.pl"], "share(", "difference "),
    ] {
        let xml = written(&sandbox, command, "junit");
        let document = Document::parse(&xml).unwrap();
        let outcomes = outcomes(&document);
        assert!(outcomes[0].0.starts_with(clean) && outcomes[0].1 == "system-out", "{xml}");
        let failed = outcomes.iter().filter(|(_, tag)| *tag == "failure");
        assert!(failed.clone().any(|(name, _)| name.starts_with(kind)), "{xml}");
        assert_eq!(totals(&document)[1], failed.count().to_string());
    }
}

#[test]
fn sarif_places_each_finding() {
    let sandbox = signs();
    let log = parsed(&sandbox, &["check", "p.pl"], "sarif");
    let run = &log["runs"][0];
    let error = items(&run["results"]).iter().find(|result| result["ruleId"] == "error").unwrap();
    assert_eq!(error["level"], "error");
    assert!(error["message"]["text"].as_str().unwrap().contains("\ngoal: share(0, Share)."));
    let region = json!({"startLine": 12, "startColumn": 5, "endLine": 12, "endColumn": 21});
    let place = json!({"artifactLocation": {"uri": "p.pl"}, "region": region});
    assert_eq!(error["locations"][0]["physicalLocation"], place);
    let findings = &parsed(&sandbox, &["check", "p.pl"], "json")["findings"];
    let fingerprint = &error["partialFingerprints"]["concolog/v1"];
    assert!(items(&column(findings, "fingerprint")).contains(fingerprint));
    for rule in items(&run["tool"]["driver"]["rules"]) {
        let texts =
            ["shortDescription", "fullDescription", "help"].map(|key| rule[key]["text"].as_str());
        assert!(
            texts.iter().all(|it| it.is_some_and(|text| (1..=1024).contains(&text.len()))),
            "{rule}"
        );
    }
    let rules = column(&run["tool"]["driver"]["rules"], "id");
    assert!(items(&column(&run["results"], "ruleId")).iter().all(|id| items(&rules).contains(id)));
}

#[test]
fn sarif_lists_what_a_suite_misses() {
    let sandbox = signs();
    let lines = |command: &str, rule: &str| -> Value {
        let log = parsed(&sandbox, &[command, "p.pl", "--tests", "suite.plt"], "sarif");
        let results = items(&log["runs"][0]["results"]);
        assert!(results.iter().all(|result| result["ruleId"] == rule));
        let line =
            |it: &Value| it["locations"][0]["physicalLocation"]["region"]["startLine"].clone();
        results.iter().map(line).collect()
    };
    assert_eq!(lines("cover", "uncovered_clause"), json!([2, 10]));
    let report = parsed(&sandbox, &["mutate", "p.pl", "--tests", "suite.plt"], "json");
    assert_eq!(lines("mutate", "surviving_mutant"), column(&report["survivors"], "line"));
}

#[test]
fn gen_keeps_the_mutants_that_survive() {
    // The two tests exclude each other, so the cut changes nothing.
    let sandbox =
        Sandbox::with("%! p(+N:integer, -S).\np(N, a) :- N > 0, !.\np(N, b) :- N =< 0.\n");
    let report = sandbox.report(&["p.pl", "--mutants", "drop-cut,drop-clause"]);
    assert_eq!(report["mutants"], json!({"killed": 2, "total": 3}));
    assert_eq!(column(&report["survivors"], "kind"), json!(["drop-cut"]));
}

#[test]
fn a_mutant_that_the_suite_kills_is_no_survivor() {
    // Only the test that is added last, for a clause that no entry reaches, calls `q/1`.
    let sandbox = Sandbox::with("p(X) :- 1 > 2, q(X).\np(b).\nq(a).\n");
    let flags = ["p.pl", "--mutants", "drop-clause"];
    sandbox.generate(&[&flags[..], &["-o", "suite.plt"]].concat());
    assert!(sandbox.read("suite.plt").contains("'q/1'"), "{}", sandbox.read("suite.plt"));
    let measured =
        parsed(&sandbox, &[&["mutate", "--tests", "suite.plt"], &flags[..]].concat(), "json");
    // Dropping the first clause changes nothing, which only `mutate` proves.
    assert_eq!(column(&sandbox.report(&flags)["survivors"], "line"), json!([1]));
    assert_eq!((&measured["survivors"], &measured["equivalent_mutants"]), (&json!([]), &json!(1)));
}

#[test]
fn a_directory_gets_one_report() {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "c", "d"] {
        let module = format!(":- module({name}, [{name}/1]).\n{name}(N) :- 1 // N > 0.\n");
        sandbox.write(&format!("src/{name}.pl"), &module);
    }
    for command in ["gen", "check"] {
        let tracefile = written(&sandbox, &[command, "src"], "lcov");
        assert_eq!(tracefile.matches("\nFNF:1\nFNH:1\n").count(), 4, "{tracefile}");
    }
    let log = parsed(&sandbox, &["check", "src"], "sarif");
    assert_eq!(items(&log["runs"][0]["results"]).len(), 4);
}

#[test]
fn each_format_names_a_file_that_did_not_load() {
    let sandbox = Sandbox::new();
    sandbox.write("src/good.pl", "good.\n");
    sandbox.write("src/broken.pl", "ok.\np(.\n");
    sandbox.write("src/good.plt", ":- begin_tests(u).\ntest(t) :- good.\n:- end_tests(u).\n");
    let written = |command: &str, flags: &[&str]| {
        let output = sandbox.run(&[&[command, "src", "--timeout", "600"], flags].concat());
        assert!(output.status == 2 && output.stderr.contains("1 file was left out"), "{output:?}");
        output.stdout
    };
    let reason = "it does not load: src/broken.pl:2: syntax error";
    for command in ["gen", "check", "cover", "mutate"] {
        assert!(written(command, &[]).contains(&format!("Left out: src/broken.pl ({reason}")));
    }
    assert!(written("check", &[]).contains("No findings in the other files"));
    let xml = written("check", &["--format", "junit"]);
    assert!(outcomes(&Document::parse(&xml).unwrap()).contains(&("is left out", "failure")));
    let log: Value = serde_json::from_str(&written("check", &["--format", "sarif"])).unwrap();
    let invocation = &log["runs"][0]["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);
    assert!(invocation["toolExecutionNotifications"].to_string().contains(reason));
    written("check", &["--shard", "1/2", "-o", "1.json"]);
    written("check", &["--shard", "2/2", "-o", "2.json"]);
    let whole: Value = serde_json::from_str(&sandbox.ok(&["merge", "1.json", "2.json"])).unwrap();
    assert_eq!(column(&whole["left_out"], "file"), json!(["src/broken.pl"]));
}

#[test]
fn namesakes_in_two_files_are_told_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.pl", "main.\nonly.\n");
    sandbox.write("src/b.pl", "main.\n");
    let text = written(&sandbox, &["check", "src"], "text");
    let starts = Vec::from_iter(text.lines().filter_map(|line| Some(line.split_once(" (")?.0)));
    assert_eq!(starts, ["src/a.pl: main", "only", "src/b.pl: main"], "{text}");
    let xml = written(&sandbox, &["gen", "src"], "junit");
    let document = Document::parse(&xml).unwrap();
    let files = Vec::from_iter(testcases(&document).iter().filter_map(|it| it.attribute("file")));
    assert_eq!(files, ["src/a.pl", "src/a.pl", "src/b.pl"]);
}

#[test]
fn each_uncovered_clause_has_its_own_reason() {
    let sandbox = Sandbox::with(
        ":- use_module(m).\np(0) :- !, m(a).\np(1) :- !, stop.\np(_) :- !.\np(2).\n\
        stop :- shell(true).\nunused.\n",
    );
    sandbox.write("m.pl", ":- module(m, [m/1]).\nm(a).\nm(b).\n");
    let text = sandbox.generate(&["p.pl", "--entry", "p(+integer)"]);
    for (reason, line) in [
        (
            "no entry that was searched calls it by name",
            "p.pl:7: the clause unused: its predicate is never called",
        ),
        ("in a module that is only imported", "m.pl:3: the clause m(b): no call matches its head"),
        (
            "no input found",
            "p.pl:5: the clause p(2): calls match its head, but none gets to its body",
        ),
        ("a goal gets there, but was not kept as a test that runs", "p.pl:3: the clause p(1)"),
    ] {
        assert!(text.contains(&format!("Not covered ({reason}):\n  {line}\n")), "{text}");
    }
    // What a limit on the tests leaves out is not unreachable.
    let sandbox = Sandbox::with("p(0).\np(1).\n");
    let text = sandbox.generate(&["p.pl", "--entry", "p(+integer)", "--max-tests", "1"]);
    assert!(text.contains("not kept as a test") && !text.contains("unreachable"), "{text}");
}

#[test]
fn awkward_text_stays_text_in_goals_json_and_plunit() {
    let (sandbox, command) = (awkward(), ["gen", AWKWARD_FILE]);
    let report = parsed(&sandbox, &command, "json");
    assert_eq!(report["coverage"]["uncovered"][0]["file"], AWKWARD_FILE);
    let read = |text: &str| concolog_syntax::parse(text).unwrap();
    let goals: Vec<_> = written(&sandbox, &command, "goals").lines().map(read).collect();
    assert_eq!(goals, goals_of(&report).into_iter().map(read).collect::<Vec<_>>());
    for atom in AWKWARD_ATOMS.map(read) {
        assert!(goals.iter().any(|goal| goal.args()[0] == atom), "{atom:?}");
    }
    let Some(oracle) = Oracle::find() else { return };
    sandbox.generate(&[AWKWARD_FILE, "-o", "suite.plt"]);
    sandbox.assert_suites_pass(&oracle, &["suite.plt"]);
}

#[test]
fn awkward_text_stays_text_in_the_text_format() {
    let sandbox = awkward();
    sandbox.write("suite.plt", ":- begin_tests(u).\ntest('\\e[2J') :- fail.\n:- end_tests(u).\n");
    for command in ["gen", "check", "cover", "mutate"] {
        let text = written(&sandbox, &[command, AWKWARD_FILE, "--tests", "suite.plt"], "text");
        assert!(text.contains(AWKWARD_FILE_SHOWN), "{text}");
        assert!(text.chars().all(|it| it == '\n' || !it.is_control()), "{text:?}");
    }
}

#[test]
fn awkward_text_stays_text_in_lcov() {
    let tracefile = written(&awkward(), &["gen", AWKWARD_FILE], "lcov");
    let fields = |tag: &str| -> Vec<&str> {
        tracefile.lines().filter_map(|line| line.strip_prefix(tag)).collect()
    };
    assert_eq!(fields("SF:"), [AWKWARD_FILE_SHOWN]);
    let read = |text: &str| concolog_syntax::parse(text).unwrap();
    let names: Vec<_> =
        fields("FN:").iter().map(|it| read(it.split(',').nth(1).unwrap())).collect();
    for atom in AWKWARD_ATOMS {
        assert!(names.contains(&read(&format!("{atom}/2"))), "{atom}: {tracefile}");
    }
}

#[test]
fn awkward_text_stays_text_in_junit() {
    let sandbox = awkward();
    for command in ["gen", "check"] {
        let xml = written(&sandbox, &[command, AWKWARD_FILE], "junit");
        let document = Document::parse(&xml).unwrap();
        let suite = document.root_element().first_element_child().unwrap();
        assert_eq!(suite.attribute("name"), Some(AWKWARD_FILE_SHOWN));
        let cases = testcases(&document);
        assert_eq!(cases.len().to_string(), totals(&document)[0]);
        for atom in &AWKWARD_ATOMS[..3] {
            let says = |case: &Node| {
                case.descendants().any(|it| it.text().is_some_and(|text| text.contains(atom)))
            };
            assert!(cases.iter().any(says), "{atom}: {xml}");
        }
    }
}

#[test]
fn awkward_text_stays_text_in_sarif() {
    let log = parsed(&awkward(), &["check", AWKWARD_FILE], "sarif");
    let results = &log["runs"][0]["results"];
    let uri = &results[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
    assert_eq!(uri, "%3Cscript%3E%5D%5D%3Ea%27b%0A%1B%2541%23%26.pl");
    let messages = column(&column(results, "message"), "text");
    let says = |text: &str| items(&messages).iter().any(|it| it.as_str().unwrap().contains(text));
    assert!(says("'{{0}},[x]\\x28\\y)'") && says(AWKWARD_ATOMS[0]) && !says("]("), "{messages}");
}
