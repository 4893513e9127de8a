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

#[test]
fn a_changed_answer_is_shown_and_then_recorded_under_its_name() {
    let sandbox = generated(PROGRAM);
    let suite = sandbox.read("p.plt");
    let start = suite[..suite.find("price(cake").unwrap()].rfind("test(").unwrap();
    let end = start + suite[start..].find("Price).").unwrap();
    let mine =
        "% Cake is dear.\ntest(my_name, true(Price == 5)) :-\n    % Mine too.\n    price(cake, ";
    let edited = format!("{}{mine}{}", &suite[..start], &suite[end..]);
    sandbox.write("p.plt", &edited);
    sandbox.write("p.pl", &PROGRAM.replace("cake, 5", "cake, 6"));
    let line = edited[..edited.find("test(my_name").unwrap()].lines().count() + 1;
    let expected = format!(
        "p.plt:{line}: my_name has changed\n  goal: price(cake, Price)\n  old: true(Price == 5)\n  new: true(Price == 6)\n"
    );
    let shown = regenerate(&sandbox, "--check", 1).stdout;
    assert!(shown.starts_with(&expected), "{shown}");
    assert_eq!(sandbox.read("p.plt"), edited);
    regenerate(&sandbox, "--update", 0);
    assert_eq!(sandbox.read("p.plt"), edited.replace("Price == 5", "Price == 6"));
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
    assert!(before.lines().all(|old| lines.any(|line| line == old)), "{after}");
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
