//! HTML, LCOV, JUnit XML and SARIF, and that no format takes a program's text for its own syntax.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};

use concolog_oracle::Oracle;
use roxmltree::{Document, Node};
use serde_json::{Value, json};

use crate::support::{Output, Sandbox, goals_of};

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
const AWKWARD_FILE: &str = "<script>]]>a'b\n\x1b%41#&.pl";
const AWKWARD_FILE_SHOWN: &str = "<script>]]>a'b\\n\\x1B\\%41#&.pl";

fn signs() -> Sandbox {
    let sandbox = Sandbox::with(SIGNS);
    sandbox.write("suite.plt", SIGNS_SUITE);
    sandbox
}

/// The atoms are the names of predicates, their inputs, and the culprits of errors.
fn awkward() -> Sandbox {
    let clauses = AWKWARD_ATOMS.map(|atom| {
        format!("{atom}({atom}, X) :- X is {atom} + 1.\n{atom}(0, {atom}) :- ( true ; 1 > 2 ).\n")
    });
    let sandbox = Sandbox::new();
    sandbox.write(AWKWARD_FILE, &clauses.concat());
    sandbox
}

/// What a command prints in a format. It may find something, but must not be refused.
fn written(sandbox: &Sandbox, arguments: &[&str], format: &str) -> String {
    let searches = ["gen", "check", "diff"].contains(&arguments[0]);
    let steady: &[&str] = if searches { &["--verify", "never", "--timeout", "600"] } else { &[] };
    let output = sandbox.run(&[arguments, steady, &["--format", format]].concat());
    assert!(output.status < 2, "{arguments:?}: {}", output.stderr);
    output.stdout
}

fn parsed(sandbox: &Sandbox, arguments: &[&str], format: &str) -> Value {
    serde_json::from_str(&written(sandbox, arguments, format)).unwrap()
}

/// Without the program the test is skipped, loudly. In CI it fails.
fn installed(program: &str) -> Option<Command> {
    if Command::new(program).arg("--version").output().is_ok_and(|it| it.status.success()) {
        return Some(Command::new(program));
    }
    assert!(std::env::var_os("CI").is_none(), "{program} is not on the path, and CI must not skip");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // The test harness would hide what `eprintln!` writes.
    let _ = writeln!(std::io::stderr(), "*** SKIPPED {test}: it needs {program} on the path ***");
    None
}

/// What `visit.js` sees of a page in Chromium.
fn visit(sandbox: &Sandbox, page: &str) -> Option<Value> {
    let mut chromium = installed("chromium")?;
    sandbox.write("visited.html", &format!("{page}<script>{}</script>", include_str!("visit.js")));
    let is_root = sandbox.path("visited.html").metadata().unwrap().uid() == 0;
    chromium
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update", "--dump-dom"])
        // Chromium does not start as root otherwise.
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", sandbox.path("profile").display()))
        .arg(sandbox.path("visited.html"))
        .stdin(Stdio::null());
    let Output { stdout, stderr, .. } = Output::of(&mut chromium);
    let seen = stdout.split_once("<html lang=\"en\">").and_then(|(_, it)| it.split_once("</html>"));
    let seen = seen.and_then(|(text, _)| serde_json::from_str(text).ok());
    Some(seen.unwrap_or_else(|| panic!("the page did not run: {stderr}\n{stdout}")))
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
        FN:10,share/2 FN:2,sign/2 FNDA:0,share/2 FNDA:2,sign/2 FNF:2 FNH:1 \
        BRDA:2,0,0,0 BRDA:2,0,1,2 BRDA:3,0,0,2 BRDA:4,0,0,2 BRDA:4,0,1,0 \
        BRDA:10,0,0,0 BRDA:11,0,0,- BRDA:11,0,1,- BRF:8 BRH:3 \
        DA:2,0 DA:3,2 DA:4,2 DA:10,0 DA:11,0 LF:5 LH:2 end_of_record";
    assert_eq!(tracefile.lines().collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn genhtml_gets_the_figures_of_the_json_report() {
    let Some(mut genhtml) = installed("genhtml") else { return };
    let (sandbox, cover) = (signs(), ["cover", "p.pl", "--tests", "suite.plt"]);
    sandbox.write("r.info", &written(&sandbox, &cover, "lcov"));
    genhtml.args(["--branch-coverage", "-o", "site", "r.info"]).current_dir(sandbox.path(""));
    let output = Output::of(&mut genhtml);
    assert_eq!(output.status, 0, "{}", output.stderr);
    let branches = &parsed(&sandbox, &cover, "json")["coverage"]["branches"];
    let branches = format!("({} of {} branches)", branches["covered"], branches["total"]);
    for figure in ["(2 of 5 lines)", "(1 of 2 functions)", &branches] {
        assert!(output.stdout.contains(figure), "{figure}: {}", output.stdout);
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
    assert_eq!(sandbox.report(&flags)["survivors"], measured["survivors"]);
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
    let Some(seen) = visit(&sandbox, &written(&sandbox, &["gen", "src"], "html")) else { return };
    assert_eq!(seen["title"], "src/a.pl and 3 more files");
    assert_eq!(items(&seen["source"]["lines"]).len(), 8);
    let last = items(&seen["paths"]).last().unwrap();
    assert_eq!(last["trace"], json!(["d(N) #1"]));
}

#[test]
fn a_click_on_a_path_shows_its_goal_result_and_trace() {
    let sandbox = Sandbox::with("nat(0).\nnat(s(X)) :- nat(X).\nunused.\n");
    let command = ["gen", "p.pl", "--entry", "nat(+)", "--depth", "1", "--criterion", "choice"];
    let Some(seen) = visit(&sandbox, &written(&sandbox, &command, "html")) else { return };
    assert_eq!(column(&seen["views"], "tab"), json!(["Source", "Tree", "Tests", "Summary"]));
    assert_eq!(seen["source"]["missed"], json!(["unused."]));
    assert_eq!(seen["firstClause"], json!(["nat(0)", "nat(s(0))"]));
    let trace = ["nat(s(X)) #2", "nat(0) #1"];
    let path = json!({"goal": "nat(s(0))", "result": "true", "trace": trace, "intruders": 0});
    assert!(items(&seen["paths"]).contains(&path) && items(&seen["paths"]).len() == 4, "{seen}");
}

#[test]
fn a_page_of_ten_thousand_tests_builds_only_what_it_shows() {
    let tests: String = (0..10_000).map(|n| format!("test(t{n}) :- p({}).\n", n % 500)).collect();
    let sandbox = Sandbox::with(&(0..500).map(|n| format!("p({n}).\n")).collect::<String>());
    sandbox.write("suite.plt", &format!(":- begin_tests(p).\n{tests}:- end_tests(p).\n"));
    let page = written(&sandbox, &["cover", "p.pl", "--tests", "suite.plt"], "html");
    let Some(seen) = visit(&sandbox, &page) else { return };
    assert_eq!(items(&seen["firstClause"]).len(), 20);
    for view in &items(&seen["views"])[1..] {
        assert!(view["elements"].as_u64().unwrap() < 2000, "{view}");
    }
}

#[test]
fn awkward_text_stays_text_in_html() {
    let sandbox = awkward();
    for command in ["gen", "check"] {
        let page = written(&sandbox, &[command, AWKWARD_FILE], "html");
        let Some(seen) = visit(&sandbox, &page) else { return };
        assert_eq!((&seen["ran"], &seen["title"]), (&json!(false), &json!(AWKWARD_FILE_SHOWN)));
        let mut states = items(&seen["views"]).iter().chain(items(&seen["paths"]));
        assert!(states.all(|state| state["intruders"] == 0), "{seen}");
        assert_eq!(seen["source"]["lines"], sandbox.read(AWKWARD_FILE).lines().collect::<Value>());
        let shown = if command == "gen" { &seen["paths"] } else { &seen["remarks"] };
        assert!(shown.to_string().contains("</script><script>ran=1</script>"), "{seen}");
    }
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
