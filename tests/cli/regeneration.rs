//! `gen --check` and `gen --update`.

use concolog_oracle::Oracle;

use crate::support::{Output, Sandbox, project_file};

const PROGRAM: &str = "\
%! price(+Item:atom, -Price) is semidet.
price(tea, 2).
price(cake, 5).

%! double(+X:integer, -Y) is det.
double(X, Y) :- Y is 2 * X.
";

fn regenerate(sandbox: &Sandbox, flag: &str, status: i32) -> Output {
    let output = sandbox.run(&[
        "gen",
        "p.pl",
        "-o",
        "p.plt",
        "--verify",
        "never",
        "--timeout",
        "600",
        "--max-steps",
        "2000",
        flag,
    ]);
    assert_eq!(output.status, status, "{output:?}\n{}", sandbox.read("p.plt"));
    output
}

fn generated(program: &str) -> Sandbox {
    let sandbox = Sandbox::with(program);
    sandbox.generate(&["p.pl", "-o", "p.plt"]);
    sandbox
}

/// After an update the suite matches, passes in SWI-Prolog, and is left alone by another update.
fn assert_settled(sandbox: &Sandbox) {
    let suite = sandbox.read("p.plt");
    regenerate(sandbox, "--check", 0);
    regenerate(sandbox, "--update", 0);
    assert_eq!(sandbox.read("p.plt"), suite);
    if let Some(oracle) = Oracle::find() {
        sandbox.assert_suites_pass(&oracle, &["p.plt"]);
    }
}

#[test]
fn a_fresh_suite_matches_and_an_update_leaves_its_bytes() {
    for name in ["answers", "chance", "module", "output", "stack", "text", "undeclared"] {
        let program = std::fs::read_to_string(project_file(&format!("tests/programs/{name}.pl")));
        let sandbox = generated(&program.unwrap());
        let suite = sandbox.read("p.plt");
        regenerate(&sandbox, "--check", 0);
        regenerate(&sandbox, "--update", 0);
        assert_eq!(sandbox.read("p.plt"), suite, "{name}");
    }
}

/// The test that calls `price(cake, Price)`.
fn cake_test(suite: &str) -> &str {
    let start = suite[..suite.find("price(cake").unwrap()].rfind("test(").unwrap();
    &suite[start..start + suite[start..].find("Price).").unwrap() + "Price).".len()]
}

fn without_checksums(suite: &str) -> String {
    let starts = ["% checksums:", "% generated tests:", "% tested clauses:"];
    suite
        .split_inclusive('\n')
        .filter(|line| !starts.iter().any(|it| line.starts_with(it)))
        .collect()
}

#[test]
fn a_changed_answer_is_shown_and_then_recorded_whatever_its_layout() {
    let sandbox = generated(PROGRAM);
    let suite = sandbox.read("p.plt");
    let test = cake_test(&suite);
    let moved = format!("% Cake is dear.\n{} % Too dear.", test.replace("\n    ", "\n\t\t"));
    let edited = suite.replace(test, &moved).replace('\n', "\r\n");
    sandbox.write("p.plt", &edited);
    sandbox.write("p.pl", &PROGRAM.replace("cake, 5", "cake, 6"));
    let change = "has changed\n  goal: price(cake, Price)\n  old: true(Price == 5)\n  new: true(Price == 6)\n";
    let shown = regenerate(&sandbox, "--check", 1).stdout;
    assert!(shown.contains(change), "{shown}");
    assert_eq!(sandbox.read("p.plt"), edited);
    for (old, new) in [("5", "6"), ("6", "7")] {
        sandbox.write("p.pl", &PROGRAM.replace("cake, 5", &format!("cake, {new}")));
        assert!(regenerate(&sandbox, "--update", 0).stdout.contains(&format!("Price == {old}")));
        let expected = edited.replace("Price == 5", &format!("Price == {new}"));
        assert_eq!(without_checksums(&sandbox.read("p.plt")), without_checksums(&expected));
    }
    assert!(!sandbox.read("p.plt").replace("\r\n", "").contains('\n'));
}

#[test]
fn a_test_that_a_person_has_edited_is_kept_and_reported() {
    let suite = generated(PROGRAM).read("p.plt");
    let test = cake_test(&suite);
    let name = &test["test(".len()..test.find(", true(").unwrap()];
    let edits = [
        test.replace("Price == 5", "Price < 6"),
        test.replace("Price == 5", "Price == 4"),
        test.replace("Price", "Cents"),
        test.replace(name, "my_name"),
        test.replace("price(cake", "% Mine.\n    price(cake"),
    ];
    for (edit, format) in edits.iter().flat_map(|edit| [(edit, "format 2"), (edit, "format 1")]) {
        let (mut edited, mut edit) = (suite.replace(test, edit), edit.clone());
        if format == "format 1" {
            // With no checksum, an edit that leaves a generated shape cannot be seen.
            if edit.contains("== 4") || edit.contains("Cents") {
                continue;
            }
            // That format is known by its names too.
            let renamed = |text: &str| {
                let text = text.replace("gives Price when Item is tea", "uses price(tea, 2)");
                text.replace("gives Price when Item is cake", "uses price(cake, 5)")
            };
            edit = renamed(&edit);
            edited = renamed(&without_checksums(&edited).replace("format 2", format));
        }
        let sandbox =
            Sandbox::with(&PROGRAM.replace("cake, 5", "cake, 6").replace("tea, 2", "tea, 3"));
        sandbox.write("p.plt", &edited);
        for _ in 0..2 {
            assert!(regenerate(&sandbox, "--update", 1).stdout.contains("1 of yours failing"));
            let updated = sandbox.read("p.plt");
            assert!(updated.contains(edit.as_str()) && updated.contains("Price == 3"), "{updated}");
        }
    }
}

#[test]
fn what_a_person_has_added_to_a_unit_outlives_its_predicate() {
    let suite = generated(PROGRAM).read("p.plt");
    let (begin, end) = (":- begin_tests('double/2').", ":- end_tests('double/2').");
    let additions = [
        (begin, ":- begin_tests('double/2', [setup(true)]).".to_owned(), 0),
        (begin, format!("% See the ticket.\n{begin}"), 0),
        (begin, format!("{begin}\n/* See the ticket. */"), 0),
        (begin, format!("{begin}\nhelper(1)."), 0),
        (end, format!("test(mine, true(Y == 2)) :- double(1, Y).\n{end}"), 1),
    ];
    for (old, new, status) in additions {
        let sandbox = Sandbox::with(PROGRAM.split("%! double").next().unwrap());
        sandbox.write("p.plt", &suite.replace(old, &new));
        regenerate(&sandbox, "--update", status);
        let updated = sandbox.read("p.plt");
        let mut kept = new.lines().filter(|line| ![begin, end].contains(line));
        assert!(kept.all(|line| updated.contains(line)), "{updated}");
        assert!(!updated.contains("\n    double("), "{updated}");
    }
}

#[test]
fn a_helper_that_a_person_has_edited_is_kept() {
    let program = ":- dynamic n/1.\nn(0).\n%! next(-M).\nnext(M) :- retract(n(N)), M is N + 1, assertz(n(M)).\n";
    let sandbox = generated(program);
    let mine = "reset_state :-\n    nb_setval(mine, 1),\n";
    sandbox.write("p.plt", &sandbox.read("p.plt").replace("reset_state :-\n", mine));
    sandbox.write("p.pl", &format!("{}next(none).\n", program.replace("n(0)", "n(5)")));
    sandbox.run(&["gen", "p.pl", "-o", "p.plt", "--update", "--verify", "never"]);
    let updated = sandbox.read("p.plt");
    assert!(
        updated.contains(&format!("{mine}    retractall(user:n(_)),\n    assertz(user:n(0)).")),
        "{updated}"
    );
}

#[test]
fn a_suite_of_the_first_format_is_checked_and_updated() {
    for (name, old, new) in [("shop", "250", "260"), ("kinds", "2.0", "4.0")] {
        let read = |extension: &str| {
            let path = project_file(&format!("tests/released/{name}.{extension}"));
            std::fs::read_to_string(path).unwrap().replace(&format!("{name}.pl"), "p.pl")
        };
        let (sandbox, suite) = (Sandbox::with(&read("pl")), read("plt"));
        sandbox.write("p.plt", &suite);
        regenerate(&sandbox, "--check", 0);
        sandbox.write("p.pl", &read("pl").replace(old, new));
        regenerate(&sandbox, "--check", 1);
        regenerate(&sandbox, "--update", 0);
        assert!(sandbox.read("p.plt").contains("in format 2"));
        assert_settled(&sandbox);
        // All of it counts as generated, both before the update and after.
        sandbox.generate(&["p.pl", "-o", "p.plt"]);
        sandbox.write("p.plt", &suite);
        sandbox.generate(&["p.pl", "-o", "p.plt"]);
    }
}

#[test]
fn a_suite_of_a_later_format_is_refused() {
    let sandbox = generated(PROGRAM);
    sandbox.write("p.plt", &sandbox.read("p.plt").replace("format 2", "format 3"));
    assert!(regenerate(&sandbox, "--update", 2).stderr.contains("a later release"));
}

#[test]
fn an_edited_suite_is_overwritten_only_by_force() {
    let sandbox = generated(PROGRAM);
    let suite = sandbox.read("p.plt");
    for edited in [
        suite.replace("Price == 5", "Price < 6"),
        suite.replace(cake_test(&suite), ""),
        suite.replace(":- encoding", ":- use_module(library(lists)).\n:- encoding"),
        suite.replace("\n:- end_tests", "\n% Mine.\n:- end_tests"),
        format!("{suite}% Mine.\n"),
        format!("{suite}half done(.\n"),
    ] {
        sandbox.write("p.plt", &edited);
        let output = sandbox.run(&["gen", "p.pl", "-o", "p.plt"]);
        assert!(output.status == 2 && output.stderr.contains("has been edited"), "{output:?}");
        assert_eq!(sandbox.read("p.plt"), edited);
    }
    sandbox.generate(&["p.pl", "-o", "p.plt", "--force"]);
    sandbox.write("p.plt", &suite.replace('\n', "\r\n"));
    sandbox.generate(&["p.pl", "-o", "p.plt"]);
    assert_eq!(sandbox.read("p.plt"), suite);
}

#[test]
fn new_code_gets_tests_and_a_lost_predicate_loses_its_own() {
    let sandbox = generated(PROGRAM);
    let before = sandbox.read("p.plt");
    let grown = PROGRAM.replace("price(cake", "price(milk, 1.5).\nprice(cake")
        + "half(X, Y) :- Y is X // 2.\n";
    sandbox.write("p.pl", &grown);
    assert!(regenerate(&sandbox, "--check", 0).stdout.contains("p.pl:3: the clause price(milk"));
    regenerate(&sandbox, "--update", 0);
    let after = sandbox.read("p.plt");
    let mut lines = after.lines();
    assert!(without_checksums(&before).lines().all(|old| lines.any(|line| line == old)), "{after}");
    assert!(after.contains("price(milk") && after.contains("half("), "{after}");
    assert_settled(&sandbox);
    sandbox.write("p.pl", &grown.replace("double", "% double").replace("%! % ", "% "));
    assert!(regenerate(&sandbox, "--check", 1).stdout.contains("calls double/2, which is gone"));
    regenerate(&sandbox, "--update", 0);
    assert!(!sandbox.read("p.plt").contains("double("));
    assert_settled(&sandbox);
}

#[test]
fn each_kind_of_change_is_noticed_and_recorded() {
    let state = ":- dynamic n/1.\nn(0).\np(a, M) :- retract(n(N)), M is N + 1, assertz(n(M)).";
    for (old, new) in [
        ("p(a, 1).", "p(a, 1).\np(a, 2)."),
        ("p(a, 1).\np(a, 2).", "p(a, 2)."),
        ("p(a, 1).", "p(a, _) :- throw(no)."),
        ("p(a, 1).", "p(a, X) :- p(a, X)."),
        ("p(a, 1).", "p(b, 1.5)."),
        ("p(a, 1) :- write(one).", "p(a, 1) :- write(two)."),
        ("p(a, 1).", state),
        (state, &state.replace("n(0)", "n(5)")),
    ] {
        let header = "%! p(+Key:atom, -Value).\n";
        let sandbox = generated(&format!("{header}{old}\n"));
        sandbox.write("p.pl", &format!("{header}{new}\n"));
        let passes_anyway = new == state;
        regenerate(&sandbox, "--check", i32::from(!passes_anyway));
        regenerate(&sandbox, "--update", 0);
        assert_settled(&sandbox);
    }
}

#[test]
fn a_failing_test_that_a_person_wrote_is_left_to_them() {
    let sandbox = generated(PROGRAM);
    let mine = ":- begin_tests(mine).\ntest(cheap) :- price(tea, P), P < 3.\n:- end_tests(mine).\n";
    sandbox.write("p.plt", &(sandbox.read("p.plt") + mine));
    sandbox.write("p.pl", &PROGRAM.replace("tea, 2", "tea, 4"));
    assert!(regenerate(&sandbox, "--update", 1).stdout.contains("cheap fails"));
    let suite = sandbox.read("p.plt");
    assert!(suite.ends_with(mine) && suite.contains("Price == 4"), "{suite}");
}

#[test]
fn a_directory_is_checked_for_missing_and_orphaned_suites() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.pl", "a(1).\n");
    let run = |flag: &str| sandbox.run(&["gen", "src", "-o", "out", "--verify", "never", flag]);
    assert!(run("--check").stdout.contains("out/a.plt: this suite is missing"));
    assert!(!sandbox.path("out").exists());
    assert_eq!((run("--update").status, run("--check").status), (0, 0));
    std::fs::rename(sandbox.path("src/a.pl"), sandbox.path("src/b.pl")).unwrap();
    let output = run("--update");
    assert!(
        output.status == 1 && output.stdout.contains("out/a.plt: the file that it tests is gone"),
        "{output:?}"
    );
}

#[test]
fn a_test_that_a_person_has_deleted_stays_away_until_its_clause_changes() {
    let sandbox = generated(PROGRAM);
    let suite = sandbox.read("p.plt");
    sandbox.write("p.plt", &suite.replace(cake_test(&suite), ""));
    let mut program = PROGRAM.to_owned();
    for item in ["milk", "bun"] {
        program = program.replace("price(tea", &format!("price({item}, 1).\nprice(tea"));
        sandbox.write("p.pl", &program);
        regenerate(&sandbox, "--update", 0);
        let updated = sandbox.read("p.plt");
        assert!(updated.contains(&format!("price({item}, ")), "{updated}");
        assert!(!updated.contains("price(cake"), "{updated}");
    }
    assert_settled(&sandbox);
    sandbox.write("p.pl", &program.replace("cake, 5", "cake, 6"));
    regenerate(&sandbox, "--update", 0);
    assert!(sandbox.read("p.plt").contains("price(cake"));
}
