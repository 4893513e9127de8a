//! What `gen` does with no flags.

use concolog_oracle::Oracle;

use crate::support::{Output, Sandbox, goals_of, project_file, tests_of};

const GRADE: &str = "
%!  grade(+Score:between(0,100), -Grade:atom) is det.
grade(Score, Grade) :-
    (   Score >= 85 -> Grade = high
    ;   Score > 49 -> Grade = pass
    ;   Grade = fail
    ).
";

#[test]
fn both_sides_of_each_boundary_are_tested_and_little_else() {
    let report = Sandbox::with(GRADE).report(&["p.pl"]);
    let mut goals = goals_of(&report);
    goals.sort();
    assert_eq!(goals, ["grade(49,_)", "grade(50,_)", "grade(84,_)", "grade(85,_)"]);
    assert_eq!(report["mutants"]["killed"], report["mutants"]["total"]);
}

#[test]
fn the_clause_criterion_takes_fewer_tests() {
    let report = Sandbox::with(GRADE).report(&["p.pl", "--criterion", "clause"]);
    assert_eq!(
        (tests_of(&report).len(), &report["coverage"]["clauses"]["covered"]),
        (1, &1.into())
    );
}

#[test]
fn modes_and_types_are_inferred_and_lists_have_natural_lengths() {
    let sandbox =
        Sandbox::with("total([], 0).\ntotal([N|Ns], Sum) :- total(Ns, Rest), Sum is N + Rest.\n");
    assert!(sandbox.generate(&["p.pl"]).contains("total(+list(integer),-) (inferred"));
    let report = sandbox.report(&["p.pl"]);
    let (well_typed, ill_typed): (Vec<_>, Vec<_>) =
        tests_of(&report).into_iter().partition(|test| test["well_typed"] == true);
    let commas: Vec<usize> =
        well_typed.iter().map(|test| test["goal"].as_str().unwrap().matches(',').count()).collect();
    assert!(
        well_typed[0]["goal"] == "total([],_)"
            && commas[1] == 1
            && commas.iter().any(|&count| count >= 3),
        "{report}"
    );
    assert!(ill_typed.is_empty(), "the error of `total([foo], _)` is an accident: {report}");
}

const PLATE: &str = "
%!  plate(+Text:chars) is semidet.
plate(Text) :- phrase((mark, [A, B, C, -], mark, [D, E, F]), Text), maplist(figure, [A, B, C, D, E, F]).
mark --> [x].
mark --> [y, z].
mark --> ['('], mark, [')'].
figure(Char) :- char_type(Char, digit), Char \\== '0'.
";

#[test]
fn a_long_input_is_completed_and_is_rejected_for_one_reason() {
    let report = Sandbox::with(PLATE).report(&["p.pl"]);
    let has = |outcome: &str, is_wanted: fn(&str) -> bool| {
        let mut tests = tests_of(&report).into_iter();
        tests.any(|test| test["outcome"] == outcome && is_wanted(test["goal"].as_str().unwrap()))
    };
    assert!(has("success", |goal| goal.contains("y,z")), "{report}");
    assert!(has("success", |goal| goal.contains("')'")), "{report}");
    assert!(has("failure", |goal| goal.matches("'0'").count() == 1 && goal.len() > 35), "{report}");
}

#[test]
fn each_constant_result_has_a_test_even_if_its_clause_is_entered_by_others() {
    let program = "
        %!  tone(+Text:codes, -Tone) is det.
        tone(Text, urgent) :- has(0'!, Text), has(0'?, Text), !.
        tone(Text, loud) :- has(0'!, Text), !.
        tone(_, calm).
        has(Code, Text) :- memberchk(Code, Text).";
    let summary = Sandbox::with(program).generate(&["p.pl", "--mutants", "drop-cut"]);
    for tone in ["urgent", "loud", "calm"] {
        assert!(summary.contains(&format!("Tone = {tone}")), "{summary}");
    }
}

#[test]
fn shrinking_keeps_codes_printable() {
    let summary = Sandbox::with(r#"boxed(C) --> "[", [C], "]"."#).generate(&["p.pl"]);
    assert!(summary.contains("]`)") && !summary.contains("[91, "), "{summary}");
}

#[test]
fn calls_in_comments_and_existing_tests_are_first_goals() {
    let program = "p(X, Y) :- format(atom(Y), '~2f', [X]), ( Y == '31415.00' -> pi ; Y == '27182.00' -> e ; true ).\npi.\ne.\n%?- p(31415, Y).\n";
    let sandbox = Sandbox::with(program);
    sandbox
        .write("p.plt", ":- begin_tests(p).\ntest(e) :- X = 27182, p(X, _).\n:- end_tests(p).\n");
    let report = sandbox.report(&["p.pl", "--entry", "p(+integer,-)", "--mutants", "none"]);
    assert!(
        goals_of(&report).contains(&"p(31415,_)") && goals_of(&report).contains(&"p(27182,_)"),
        "{report}"
    );
}

#[test]
fn a_loop_does_not_starve_the_other_entries() {
    let program = "spin(N) :- M is N + 1, spin(M).\nfar(X, found) :- X * 7 =:= 86415.\n";
    let report = Sandbox::with(program).report(&[
        "p.pl",
        "--entry",
        "spin(+integer)",
        "--entry",
        "far(+integer,-)",
    ]);
    assert!(goals_of(&report).contains(&"far(12345,_)"), "{report}");
    assert_eq!(report["entries"][0]["tests"][0]["outcome"], "limit");
}

#[test]
fn the_summary_says_what_is_not_covered_and_why() {
    let text = Sandbox::with("p(X, small) :- X < 10, !.\np(X, odd) :-\n    X < 5.\n").generate(&[
        "p.pl",
        "--entry",
        "p(+integer,-)",
    ]);
    assert!(
        text.contains(
            "Not covered (unreachable from these entries):\n  p.pl:3: X < 5 never succeeds"
        ),
        "{text}"
    );
}

#[test]
fn the_same_seed_gives_the_same_bytes() {
    let (sandbox, program) = (Sandbox::new(), project_file("tests/programs/text.pl"));
    let suite = |seed: &str| sandbox.generate(&[&program, "--format", "plunit", "--seed", seed]);
    assert_eq!(suite("7"), suite("7"));
}

#[test]
fn the_time_limit_ends_a_search_with_what_it_has() {
    let regexp = project_file("examples/regexp.pl");
    let output = Sandbox::new().ok(&[
        "gen",
        &regexp,
        "--criterion",
        "choice",
        "--depth",
        "9",
        "--timeout",
        "2",
        "--verify",
        "never",
        "--format",
        "json",
    ]);
    let report: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert!(
        report["entries"][0]["stopped_by"] == "time"
            && report["entries"][0]["complete"] == false
            && !tests_of(&report).is_empty()
    );
}

#[test]
fn a_file_gives_the_same_goals_however_it_was_saved() {
    let (sandbox, oracle) = (Sandbox::new(), Oracle::find());
    let goals =
        |file: &str| sandbox.generate(&[file, "--entry", "open_for(+,-)", "--format", "goals"]);
    let expected = goals(&project_file("tests/programs/forms/clean.pl"));
    assert!(expected.contains("open_for(crêpe,_)."), "{expected}");
    for entry in std::fs::read_dir(project_file("tests/programs/forms")).unwrap() {
        let file = entry.unwrap().path().to_string_lossy().into_owned();
        assert_eq!(goals(&file), expected, "{file}");
        if let Some(oracle) = &oracle {
            sandbox.generate(&[&file, "-o", "suite.plt"]);
            sandbox.assert_suites_pass(oracle, &["suite.plt"]);
        }
    }
}

#[test]
fn a_test_that_swi_prolog_disagrees_with_is_dropped() {
    if Oracle::find().is_none() {
        return;
    }
    // That module is there only during the replay.
    let sandbox = Sandbox::with(
        "p(same, yes).\np(differs, Loaded) :- ( current_module(concolog) -> Loaded = yes ; Loaded = no ).\n",
    );
    let output =
        Output::of(&mut sandbox.command(&[
            "gen", "p.pl", "--entry", "p(+,-)", "--verify", "always", "--format", "json",
        ]));
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    assert!(
        report["dropped"] == serde_json::json!(["p(differs,_)"])
            && output.stderr.contains("fault in concolog"),
        "{output:?}"
    );
    assert!(
        goals_of(&report).contains(&"p(same,_)") && !goals_of(&report).contains(&"p(differs,_)")
    );
}

#[test]
fn max_tests_keeps_the_tests_that_complete_the_most() {
    let sandbox = Sandbox::with(
        "size([], none).\nsize([_], one).\nsize([_, _|More], many) :- size(More, _).\n",
    );
    assert!(tests_of(&sandbox.report(&["p.pl"])).len() > 2);
    let report = sandbox.report(&["p.pl", "--max-tests", "2"]);
    assert_eq!(tests_of(&report).len(), 2);
    assert_eq!(report["coverage"]["completed"]["covered"], 3, "{report}");
}

#[test]
fn a_type_test_that_loops_and_a_missing_data_file_are_named_and_the_rest_goes_on() {
    let sandbox = Sandbox::with(
        ":- module(p, [depth/2, rates/1, double/2]).
is_chain(X) :- is_chain(X).
%! depth(+Chain:chain, -N) is det.
depth(end, 0).
depth(link(Rest), N) :- depth(Rest, M), N is M + 1.
rates(Rates) :- read_file_to_terms('/data/rates.txt', Rates, []).
double(X, Y) :- Y is 2 * X.
",
    );
    let output = sandbox.run(&["gen", "p.pl", "--verify", "never"]);
    let all = format!("{}{}", output.stdout, output.stderr);
    for text in
        ["the test of the type `chain` does not end", "/data/rates.txt", "depth(link(", "double("]
    {
        assert!(output.status == 0 && all.contains(text), "{text}\n{all}");
    }
}

#[test]
fn the_configuration_corrects_one_predicate_and_excludes_another() {
    let sandbox = Sandbox::with("a(X, Y) :- Y is X + 1.\nb(1).\nc(2).\n");
    let config =
        "format = 1\n[files.'p.pl']\nmodes = ['a(+between(50,60), -)']\nexclude = ['b/1']\n";
    sandbox.write("concolog.toml", config);
    let text = sandbox.generate(&["p.pl"]);
    assert!(text.contains("  a(5") && text.contains("  c(") && !text.contains("  b("), "{text}");
}

#[test]
fn only_inputs_that_pass_a_type_of_the_program_are_tests() {
    let sandbox = Sandbox::with(
        ":- module(p, [tens/2]).
round(N) :- integer(N), N > 100, N mod 10 =:= 0.
%! tens(+N:round, -Tens) is det.
tens(N, Tens) :- Tens is N // 10.
",
    );
    let report = sandbox.report(&["p.pl", "--entry", "tens/2"]);
    let goals = goals_of(&report);
    assert!(
        !goals.is_empty() && goals.iter().all(|it| it.ends_with("0,_)") && it.len() > 10),
        "{goals:?}"
    );
}
