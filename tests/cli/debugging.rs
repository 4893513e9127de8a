//! `check --goal`, the place of an error under `run`, and which notes are shown.

use crate::support::Sandbox;

const LISTS: &str = "\
joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :- joined(Xs, Ys, Zs).
backwards([], []).
backwards([X|Xs], Ys) :- backwards(Xs, Zs), joined(Zs, [X], Ys).
share(Total, People, Each) :-
    length(People, Count),
    Each is Total // Count.
pair(A-B) --> [A, B].
";

#[test]
fn a_typed_goal_is_reported_first_and_gives_the_mode() {
    let sandbox = Sandbox::with(LISTS);
    for (goal, status, start) in [
        ("backwards([a,b], R)", 0, "?- backwards([a, b], R).\nR = [b, a]\n"),
        ("?- backwards(L, [a,b]).", 1, "?- backwards(L, [a, b]).\nL = [b, a] ; does not end\n"),
        ("phrase(pair(P), [x,y])", 0, "?- phrase(pair(P), [x, y]).\nP = x-y\n"),
        ("backwards([], L), share(6, L, E)", 1, "?- backwards([], L), share(6, L, E).\nraises"),
    ] {
        let output = sandbox.run(&["check", "p.pl", "--goal", goal]);
        assert!(output.status == status && output.stdout.starts_with(start), "{goal}: {output:?}");
        let typed = format!("= goal: {}", &start[3..start.find('\n').unwrap()]);
        let first = output.stdout.lines().find(|line| line.contains("= goal: "));
        assert_eq!(first.map(str::trim), (status == 1).then_some(&*typed), "{output:?}");
    }
}

#[test]
fn run_shows_the_line_of_an_error_and_the_calls_that_led_there() {
    let sandbox = Sandbox::with(&format!("{LISTS}main :- share(6, [], _).\n"));
    let output = sandbox.run(&["run", "p.pl", "--goal", "?- main."]);
    let trace = "  at p.pl:7: Each is Total // Count.\n  in share(6,[],_)\n  in main\n";
    assert!(output.status == 1 && output.stderr.ends_with(trace), "{output:?}");
}

#[test]
fn five_notes_are_shown_and_the_rest_on_request() {
    let clauses = (1..=7).map(|n| format!("p{n}(N, low) :- N < {n}, !.\np{n}(_, high).\n"));
    let sandbox = Sandbox::with(&clauses.collect::<String>());
    for (flags, count) in [(&[][..], 5), (&["--all-notes"], 7)] {
        let output = sandbox.run(&[&["check", "p.pl"], flags].concat());
        assert_eq!(
            (output.status, output.stdout.matches("note[").count()),
            (0, count),
            "{output:?}"
        );
        assert_eq!(output.stdout.contains("7 notes, of which 5 are shown"), count == 5);
    }
}

#[test]
fn a_procedure_that_the_rest_of_the_application_defines_is_only_a_note() {
    let sandbox = Sandbox::with("top(Card) :- card(Card).\n");
    sandbox.write("cards.pl", "card(ace).\n");
    assert_eq!(sandbox.run(&["check", "p.pl"]).status, 1);
    sandbox.write("main.pl", ":- [p, cards].\n");
    let output = sandbox.run(&["check", "p.pl"]);
    assert!(output.status == 0 && output.stdout.contains("cards.pl may define it"), "{output:?}");
}

#[test]
fn a_choice_point_and_ill_typed_input_are_only_notes_in_diff() {
    for (old, new, note) in [
        (
            "p(X, a) :- X > 0, !.\np(X, b) :- X =< 0.",
            "p(X, a) :- X > 0.\np(X, b) :- X =< 0.",
            "leaves a choice point",
        ),
        ("p(X) :- X > 0.", "p(X) :- number(X), X > 0.", "the new p/1 raises no error"),
    ] {
        let sandbox = Sandbox::with(new);
        sandbox.write("old.pl", old);
        let output = sandbox.run(&["diff", "old.pl", "p.pl"]);
        assert!(output.status == 0 && output.stdout.contains(note), "{output:?}");
    }
}
