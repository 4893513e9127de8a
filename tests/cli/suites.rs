//! Each program in `tests/programs` gives a suite that passes in SWI-Prolog. The suite must contain
//! the text of each `%expect` comment in the program, and must not contain that of a `%reject` comment.

use concolog_oracle::Oracle;

use crate::support::{Sandbox, project_file};

#[test]
fn each_program_gives_a_suite_that_asserts_what_it_should_and_passes() {
    let oracle = Oracle::find();
    let mut files: Vec<_> = std::fs::read_dir(project_file("tests/programs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.retain(|path| path.is_file());
    files.sort();
    for path in files {
        let (sandbox, program) = (Sandbox::new(), std::fs::read_to_string(&path).unwrap());
        sandbox.write("it's a <dir>/p.pl", &program);
        sandbox.write("test/keep", "");
        sandbox.generate(&["it's a <dir>/p.pl", "-o", "test/p.plt"]);
        let suite = sandbox.read("test/p.plt");
        for (mark, text) in program
            .lines()
            .filter_map(|line| line.split_once(' '))
            .filter(|(mark, _)| ["%expect", "%reject"].contains(mark))
        {
            assert_eq!(suite.contains(text), mark == "%expect", "{path:?}: {mark} {text}\n{suite}");
        }
        if let Some(oracle) = &oracle {
            sandbox.assert_suites_pass(oracle, &["test/p.plt"]);
        }
    }
}

#[test]
fn a_suite_that_needs_a_library_which_swi_prolog_lacks_says_so() {
    let sandbox =
        Sandbox::with(":- use_module(library(reif)). p(X, Y) :- if_(X = a, Y = 1, Y = 2).");
    let output = sandbox.run(&["gen", "p.pl", "--entry", "p(+,-)", "--format", "plunit"]);
    assert!(output.stderr.contains("does not come with library(reif)"), "{}", output.stderr);
    for text in ["% It needs library(reif)", "p(a, ", " == 2"] {
        assert!(output.stdout.contains(text), "{text}\n{}", output.stdout);
    }
}
