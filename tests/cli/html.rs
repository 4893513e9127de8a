//! The HTML report in Chromium. What the reader does there, and must see, is in `browser.js`.

use std::path::Path;
use std::process::Command;

use crate::formats::{AWKWARD_FILE, awkward, signs, written};
use crate::support::{Output, Sandbox, installed, project_file};

const NATURALS: [&str; 8] =
    ["gen", "p.pl", "--entry", "nat(+)", "--depth", "1", "--criterion", "choice"];
const COVER: [&str; 4] = ["cover", "p.pl", "--tests", "suite.plt"];

fn visit(sandbox: &Sandbox, page: &str, visit: &str) {
    let Some(chromium) = installed("chromium") else { return };
    if !Path::new(&project_file("node_modules/playwright-core")).is_dir() {
        return concolog_oracle::skip("Playwright, which `npm ci` installs");
    }
    sandbox.write("report.html", page);
    let mut node = Command::new("node");
    node.arg(project_file("tests/cli/browser.js")).arg(chromium);
    let output = Output::of(node.args(["report.html", visit]).current_dir(sandbox.path("")));
    assert_eq!(output.status, 0, "{visit}: {}", output.stderr);
}

fn visit_report(sandbox: &Sandbox, command: &[&str], name: &str) {
    visit(sandbox, &written(sandbox, command, "html"), name);
}

fn naturals() -> Sandbox {
    Sandbox::with("nat(0).\nnat(s(X)) :- nat(X).\nunused.\n")
}

fn ten_thousand_tests() -> Sandbox {
    let tests: String = (0..10_000).map(|n| format!("test(t{n}) :- p({}).\n", n % 500)).collect();
    let sandbox = Sandbox::with(&(0..500).map(|n| format!("p({n}).\n")).collect::<String>());
    sandbox.write("suite.plt", &format!(":- begin_tests(p).\n{tests}:- end_tests(p).\n"));
    sandbox
}

/// The fault is in the second of its files.
fn fares() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.pl", "a.\n");
    sandbox.write(
        "src/fares.pl",
        ":- module(fares, [fare/2]).\n%! fare(+Riders:integer, -Fare:integer) is det.\n\
        fare(Riders, Fare) :-\n    share(Riders, Fare).\nshare(N, Share) :- Share is 12 // N.\n",
    );
    sandbox
}

/// The report on a directory with a file that does not load.
fn with_broken_file(sandbox: &Sandbox, command: &str) -> String {
    sandbox.write("src/broken.pl", "p(.\n");
    let output = sandbox.run(&[command, "src", "--timeout", "600", "--format", "html"]);
    assert!(output.stderr.contains("1 file was left out"), "{}", output.stderr);
    output.stdout
}

#[test]
fn a_click_on_a_path_shows_its_goal_result_and_trace() {
    visit_report(&naturals(), &NATURALS, "paths");
}

#[test]
fn a_page_of_ten_thousand_tests_builds_only_what_it_shows() {
    visit_report(&ten_thousand_tests(), &COVER, "manyTests");
}

#[test]
fn back_reload_and_the_tabs_keep_the_place() {
    visit_report(&ten_thousand_tests(), &COVER, "backAndReload");
}

#[test]
fn a_link_lands_on_its_line_in_a_long_file_whose_lines_wrap() {
    let comment = format!("% {}\n", "and so on ".repeat(40));
    let faulty =
        "%! share(+N:integer, -Share:integer) is det.\nshare(N, Share) :- Share is 12 // N.\n";
    let sandbox = Sandbox::with(&(comment.repeat(2400) + faulty + &comment.repeat(1000)));
    visit_report(&sandbox, &["check", "p.pl"], "longFile");
}

#[test]
fn a_goal_is_copied_by_keyboard() {
    visit_report(&naturals(), &NATURALS, "copyTest");
    visit_report(&fares(), &["check", "src"], "copyFindingWithNoClipboard");
}

#[test]
fn a_finding_has_an_address_and_escape_leads_back_from_its_calls() {
    visit_report(&fares(), &["check", "src"], "findings");
}

#[test]
fn a_project_lists_its_files_and_leads_through_what_is_uncovered() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.pl", "main(X) :- !, X > 0.\nmain(0).\n");
    sandbox.write("src/b.pl", "main(X) :- X > 0, sort_of(a).\nsort_of(a).\nsort_of(b).\n");
    sandbox.write("concolog.toml", "format = 1\n[files.\"src/b.pl\"]\nentries = [\"main(+)\"]\n");
    visit(&sandbox, &with_broken_file(&sandbox, "gen"), "project");
}

#[test]
fn a_page_on_which_nothing_loads_says_so() {
    let sandbox = Sandbox::new();
    visit(&sandbox, &with_broken_file(&sandbox, "check"), "nothingLoads");
}

#[test]
fn a_link_to_a_mutant_opens_its_fold() {
    visit_report(&signs(), &["mutate", "p.pl", "--tests", "suite.plt"], "mutant");
}

#[test]
fn the_page_of_a_diff_names_both_versions() {
    let sandbox = Sandbox::new();
    sandbox.write("old/p.pl", "p(1).\n");
    sandbox.write("new/p.pl", "p(2).\n");
    visit_report(&sandbox, &["diff", "old/p.pl", "new/p.pl"], "difference");
    assert!(written(&sandbox, &["diff", "old", "new"], "html").contains(r#""oldVersion":"old""#));
}

#[test]
fn on_a_phone_the_view_has_most_of_the_screen() {
    visit_report(&signs(), &COVER, "narrow");
}

#[test]
fn awkward_text_stays_text() {
    let sandbox = awkward();
    sandbox.write("copy.txt", &sandbox.read(AWKWARD_FILE));
    for command in ["gen", "check"] {
        visit_report(&sandbox, &[command, AWKWARD_FILE], "awkward");
    }
}
