//! With no `swipl`, the dialect is that of the newest SWI-Prolog, and the suites pass there.

use concolog_oracle::Newest;

use crate::support::{Output, Sandbox, project_file};

/// plunit says that the tests passed only if it is not told to be quiet.
const RUN_TESTS: &str = "set_prolog_flag(verbose, normal), run_tests";

const NEW_LANGUAGE: &str = "
sign(N), N < 0 ==> [minus].
sign(_) ==> [].
%!  signed(+N:integer, -Tokens) is det.
signed(N, Tokens) :- phrase(sign(N), Tokens).
%!  bigger(+X:integer, +Y:integer, -Z:integer) is det.
bigger(X, Y, Z) :- Z is maxr(X, Y) + cmpr(X, Y).
%!  parts(+List:list(atom), -Part) is multi.
parts(List, Part) :- subseq(List, Part, _).
%!  older(+Age:integer, -Person) is det.
older(Age, Person) :- Young = person{age: Age}, Next is Young.age + 1, Person = Young.put(age, Next).
";

#[test]
fn suites_pass_in_the_newest_swi_prolog() {
    let Some(newest) = Newest::find() else { return };
    let files = ["examples/qsort.pl", "tests/programs/answers.pl", "tests/programs/indexing.pl"]
        .into_iter()
        .chain(["tests/programs/module.pl", "tests/programs/output.pl", "tests/programs/stack.pl"]);
    let programs = files.map(|file| std::fs::read_to_string(project_file(file)).unwrap());
    for program in programs.chain([NEW_LANGUAGE.to_owned()]) {
        let sandbox = Sandbox::with(&program);
        let arguments = ["gen", "p.pl", "--timeout", "600", "-o", "p.plt"];
        let generated = Output::of(sandbox.command(&arguments).env("PATH", ""));
        assert!(generated.status == 0, "{generated:?}");
        assert!(
            program != NEW_LANGUAGE || generated.stderr.contains("6 of 6 clauses"),
            "{generated:?}"
        );
        let output = newest.run(&sandbox.path(""), "p.plt", RUN_TESTS);
        let is_clean = !output.stderr.contains("Warning") && !output.stderr.contains("ERROR");
        assert!(
            output.success && is_clean && output.stderr.contains("passed"),
            "{output:?}\n{}",
            sandbox.read("p.plt")
        );
    }
}

#[test]
fn a_failing_test_fails_in_the_newest_swi_prolog() {
    let Some(newest) = Newest::find() else { return };
    let sandbox = Sandbox::with(":- begin_tests(u).\ntest(a) :- fail.\n:- end_tests(u).\n");
    assert!(!newest.run(&sandbox.path(""), "p.pl", RUN_TESTS).success);
}
