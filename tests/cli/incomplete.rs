//! An incomplete load never gives a test or a finding that depends on what is missing.

use concolog_oracle::Oracle;

use crate::support::{Sandbox, goals_of};

/// In each, `unsure/1` depends on something that the engine could not load, and `sure/1` does not.
const PROGRAMS: &[&str] = &[
    ":- use_module(library(absent)).\nunsure(X) :- from_library(X).",
    ":- use_module(nowhere(absent)).\nunsure(X) :- from_library(X).",
    ":- dynamic row/1.\n:- consult(absent).\nunsure(X) :- row(X).",
    ":- use_module(library(absent)).\n:- multifile plugin/1.\nplugin(own).\nunsure(X) :- plugin(X).",
    ":- use_module(library(absent)).\nrule(1).\n% Of the library.\nrule(X) ~~> X.\nunsure(X) :- rule(X).",
    ":- dynamic d/1.\nd(0).\n:- getenv('PATH', _), retractall(d(_)), assertz(d(4)).\nunsure(Y) :- d(N), Y is 1 // N.",
    ":- dynamic d/1.\nfill :- shell(ls), store(4).\nstore(N) :- assertz(d(N)).\n:- initialization(fill).\nunsure(X) :- d(X).",
    ":- dynamic d/1.\n:- open(data, read, S), read(S, Fact), assertz(Fact).\nunsure(X) :- d(X).",
    ":- dynamic d/1, e/1.\n:- shell(ls), assertz(d(1)).\n:- forall(d(X), assertz(e(X))).\nunsure(X) :- e(X).",
    ":- getenv('HOME', H), assertz(home(H)).\nunsure(X) :- home(X).",
    ":- nb_setval(n, 0).\n:- shell(ls), nb_setval(n, 4).\nunsure(Y) :- nb_getval(n, N), Y is 1 // N.",
    ":- shell(ls), recorda(key, 1).\nunsure(X) :- recorded(key, X).",
    "size(0).\n:- if(getenv('BIG', _)).\nsize(9).\n:- else.\nsize(1).\n:- endif.\nunsure(L) :- findall(N, size(N), L).",
    "term_expansion(env(N), value(V)) :- ( N == none -> V = 0 ; getenv(N, V) ).\nenv(none).\nenv('HOME').\nunsure(L) :- findall(V, value(V), L).",
    "goal_expansion(home(H), H = V) :- getenv('HOME', V).\nunsure(1).\nunsure(X) :- home(X).",
];

#[test]
fn a_run_that_depends_on_what_is_missing_is_neither_a_test_nor_a_finding() {
    for program in PROGRAMS {
        let sandbox = Sandbox::with(&format!("{program}\nsure(1).\n"));
        let output = sandbox.run(&["run", "p.pl", "--all", "--goal", "unsure(X)"]);
        assert!(output.stderr.contains("it needs"), "{program}\n{output:?}");
        let entries = ["p.pl", "--entry", "unsure(-) is det", "--entry", "sure(-)"];
        let report = sandbox.ok(&[&["check"], &entries[..]].concat());
        assert!(
            report.contains("No findings") && report.contains("Unsupported"),
            "{program}\n{report}"
        );
        let report = sandbox.report(&entries);
        let goals = goals_of(&report);
        assert!(goals.iter().any(|goal| goal.starts_with("sure(")), "{program}\n{report}");
        let may_have_first_answer = program.contains("unsure(1)");
        assert!(may_have_first_answer || goals.len() == 1, "{program}\n{report}");
    }
}

#[test]
fn a_stopped_directive_costs_only_what_it_can_reach() {
    let sandbox = Sandbox::with(
        ":- dynamic seen/1, rate/1.\nrate(0).\n:- nb_setval(a, 1).\n:- shell(ls), assertz(seen(1)), nb_setval(b, 2).
%!  share(+X:integer, -Y) is det.\nshare(X, Y) :- nb_getval(a, _), rate(N), Y is X // N.",
    );
    let output = sandbox.run(&["check", "p.pl"]);
    assert!(output.status == 1 && output.stdout.contains("division by zero"), "{output:?}");
    assert!(!output.stdout.contains("confirmed"), "{output:?}");
}

#[test]
fn a_library_that_is_nowhere_gives_one_warning_and_no_verified_suite() {
    let Some(_) = Oracle::find() else { return };
    let sandbox = Sandbox::new();
    let clauses: String = (0..30).map(|n| format!("p{n}(X) :- X = f of g, helper(X).\n")).collect();
    for name in ["a", "b"] {
        let header =
            format!(":- module({name}, [sure/1]).\n:- use_module(library(absent)).\nsure(1).\n");
        sandbox.write(&format!("{name}.pl"), &(header + &clauses));
    }
    let output = sandbox.run(&["gen", "."]);
    assert_eq!((output.status, output.stderr.matches("warning").count()), (0, 1), "{output:?}");
    assert!(output.stderr.contains("library(absent)") && output.stderr.contains("-p library=DIR"));
    assert!(!output.stdout.contains("Verified"), "{output:?}");
}

#[test]
fn a_program_for_another_prolog_gets_no_finding_from_that() {
    for import in ["library(dcgs)", "library(iso_ext)", "library(avl)"] {
        let sandbox = Sandbox::with(&format!(
            ":- use_module({import}).\n%!  p(+X:integer) is det.\np(X) :- its_own_builtin(X)."
        ));
        let output = sandbox.run(&["check", "p.pl"]);
        assert!(output.status == 0 && !output.stdout.contains("confirmed"), "{output:?}");
    }
}

#[test]
fn a_directive_that_halts_is_loaded_as_if_it_were_not_there() {
    let sandbox = Sandbox::with(
        ":- dynamic ran/0.\n:- initialization(main).\nmain :- assertz(ran), halt.\nstate(S) :- ( ran -> S = ran ; S = fresh ).",
    );
    let report = sandbox.ok(&["gen", "p.pl", "--entry", "state(-)"]);
    assert!(report.contains("S = fresh"), "{report}");
    assert_eq!(report.contains("Verified"), Oracle::find().is_some(), "{report}");
}

#[test]
fn warnings_and_syntax_errors_are_capped_with_a_count_of_the_rest() {
    let output =
        Sandbox::with(&("p(a b).\n".repeat(25) + &":- fail.\n".repeat(14))).run(&["gen", "p.pl"]);
    assert_eq!((output.status, output.stderr.matches("--> p.pl").count()), (2, 20), "{output:?}");
    assert!(
        output.stderr.contains("and 15 more errors")
            && output.stderr.contains("and 4 more warnings")
    );
}
