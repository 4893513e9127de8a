//! Bad input gets a message that names the cause, and exit status 2.

use crate::support::Sandbox;

#[test]
fn each_kind_of_bad_input_is_named() {
    let sandbox = Sandbox::with("nat(0).\nnat(s(N)) :- nat(N).\n");
    sandbox.write("broken.pl", "fine.\nbad(.\nfine.\nworse :- a b.\n");
    sandbox.write("empty.pl", "");
    sandbox.write("old_mac.pl", "% Facts.\rp(a).\r");
    sandbox.write("mine.plt", "% written by hand\n");
    for (arguments, causes) in [
        (&["gen", "missing.pl"][..], &["missing.pl"][..]),
        (&["gen", "broken.pl"], &["broken.pl:2:", "bad(.", "broken.pl:4:", "worse :- a b."]),
        (&["gen", "empty.pl"], &["no predicate"]),
        (&["gen", "old_mac.pl"], &["old_mac.pl", "CR alone"]),
        (&["gen", "p.pl", "--entry", "nut(+)"], &["unknown entry nut/1", "nat/1"]),
        (&["gen", "p.pl", "--entry", "nat(+,+)"], &["unknown entry nat/2", "nat/1"]),
        (
            &["gen", "p.pl", "--goal", "nat(s(X))", "--input", "1"],
            &["argument 1", "must be ground", "s(_)"],
        ),
        (&["gen", "p.pl", "--goal", "nat(X)", "--entry", "nat(+)"], &["must be ground"]),
        (
            &["gen", "p.pl", "--goal", "nat(a)", "--entry", "nat(+integer)"],
            &["not of the entry's type"],
        ),
        (&["gen", "p.pl", "--goal", "nat(0)", "--input", "2"], &["position 2"]),
        (&["gen", "p.pl", "--goal", "nat(0"], &["syntax error", "--goal"]),
        (&["gen", "p.pl", "--timeout", "0"], &["positive number"]),
        (&["gen", "p.pl", "-o", "mine.plt"], &["mine.plt", "--force"]),
        (&["gen", "p.pl", "-o", "p.pl", "--force"], &["a file of the program"]),
        (&["gen", "p.pl", "-o", "nowhere/p.plt"], &["directory does not exist"]),
        (&["run", "broken.pl", "--goal", "fine"], &["broken.pl:2:"]),
        (&["trace", "p.pl", "nat("], &["syntax error"]),
        (&["unify", "p(X)", "--ground", "Y"], &["Y", "not a variable"]),
    ] {
        let output = sandbox.run(arguments);
        let names_causes = causes.iter().all(|cause| output.stderr.contains(cause));
        assert!(
            output.status == 2 && output.stdout.is_empty() && names_causes,
            "{arguments:?}: {output:?}"
        );
    }
    assert_eq!(sandbox.read("mine.plt"), "% written by hand\n");
}

#[test]
fn a_type_that_is_not_understood_is_named_and_counts_as_undeclared() {
    let sandbox = Sandbox::with("p(a).\n");
    let given = sandbox.run(&["gen", "p.pl", "--entry", "p(+colour)"]);
    sandbox.write("concolog.toml", "format = 1\n[files.'p.pl']\nentries = ['p(+colour)']\n");
    for (output, place) in [(given, "--entry"), (sandbox.run(&["gen", "p.pl"]), "concolog.toml:3")]
    {
        let warning = format!("{place}: the type `colour` is not understood");
        assert!(
            output.status == 0
                && output.stderr.contains(&warning)
                && output.stdout.contains("p(a)"),
            "{output:?}"
        );
    }
}

#[test]
fn a_generated_file_is_overwritten_without_asking() {
    let sandbox = Sandbox::with("p(a).\n");
    for name in ["p.plt", "p.json", "p.goals", "p.txt"] {
        sandbox.write("p.pl", "p(a).\n");
        sandbox.generate(&["p.pl", "--entry", "p(+)", "-o", name]);
        sandbox.write("p.pl", "p(changed).\n");
        sandbox.generate(&["p.pl", "--entry", "p(+)", "-o", name]);
        assert!(sandbox.read(name).contains("p(changed)"), "{name}");
    }
}
