//! What a run may read and write, and what it says that it lacked.

use std::sync::Arc;

use concolog_engine::{End, Goal, LoadOptions, Machine, Reading, Run, RunOptions, Stop, Want};
use concolog_syntax::parse;
use concolog_term::Term;

use crate::support::WithLibraries;

/// Runs each goal in a project with a program in `src`, beside which there is a file that is not the project's.
fn runs(goals: &[&str]) -> Vec<Run> {
    let outer = tempfile::tempdir().unwrap();
    let root = outer.path().join("project");
    std::fs::create_dir_all(root.join("src")).unwrap();
    for name in ["src/main.pl", "src/near", "far", ".hidden", "../outside"] {
        std::fs::write(root.join(name), "fact.\n").unwrap();
    }
    let options = LoadOptions { root: Some(root.clone()), ..LoadOptions::default() };
    let sources = Arc::new(WithLibraries(Vec::new()));
    let (mut machine, _) = Machine::load(&[root.join("src/main.pl")], sources, &options);
    let run = |goal: &&str| {
        let goal = parse(&goal.replace("ROOT", &root.to_string_lossy())).unwrap();
        machine.run(&Goal::user(goal), &RunOptions::default())
    };
    let runs = goals.iter().map(run).collect();
    assert_eq!(std::fs::read_to_string(root.join("far")).unwrap(), "fact.\n");
    assert_eq!(root.join("src").read_dir().unwrap().count(), 2);
    runs
}

#[test]
fn a_run_reads_its_project_and_writes_only_temporary_files() {
    let allowed = [
        "read_file_to_terms('ROOT/far', [fact], [])",
        "'$in_directory'('.', (see(near), read(fact), seen))",
        "'$in_directory'('.', exists_file('../far'))",
        "'$in_directory'('..', size_file(far, 6))",
        "'$with_files'(['d/f'-[a, b]], read_file_to_terms('d/f', [a, b], []))",
        "'$with_files'([], (tell(far), write(a), told, '$file_text'(far, \"a\")))",
        "'$with_files'([], '$file_text'(far, none))",
    ];
    for (goal, run) in allowed.iter().zip(runs(&allowed)) {
        assert!(
            run.answers.len() == 1 && run.unstable == goal.contains("ROOT") && !run.disturbs,
            "{goal}: {run:?}"
        );
    }
    let blocked = [
        "see(near)",
        "see('ROOT/../outside')",
        "see('ROOT/.hidden')",
        "tell('ROOT/far')",
        "'$in_directory'('.', tell(new))",
        "'$in_directory'('..', delete_file(far))",
        "'$in_directory'('..', exists_file('../outside'))",
        "'$with_files'([], tell('../new'))",
        "'$with_answers'([], (repeat, read(stop)))",
    ];
    for (goal, run) in blocked.iter().zip(runs(&blocked)) {
        assert!(matches!(run.end, End::Stopped(Stop::Blocked(_))), "{goal}: {:?}", run.end);
    }
}

#[test]
fn a_run_says_what_it_wanted() {
    let file = |name: &str, writes| Want::File { name: Term::atom(name), writes };
    let wanted = [
        ("get_char(_)", Want::Input(Reading::Text)),
        ("read(user_input, _)", Want::Input(Reading::Terms)),
        ("'$with_input'(\"a.\", read(_))", Want::Input(Reading::Terms)),
        ("'$with_answers'([a], (read(_), read(_)))", Want::MoreInput),
        ("format(7, a, [])", Want::Stream { given: Term::int(7), writes: Some(true) }),
        ("get_char(a, _)", Want::Stream { given: Term::atom("a"), writes: Some(false) }),
        ("tell(log)", file("log", true)),
        ("read_file_to_string(absent, _, [])", file("absent", false)),
        ("'$with_files'([], see(absent))", file("absent", false)),
        ("'$with_files'([f-\"a.\"], read_file_to_terms(f, _, []))", Want::TermsIn("f".into())),
        ("see(near)", Want::Directory(".".into())),
        ("read_file_to_codes(\"far\", _, [])", Want::Directory("..".into())),
    ];
    let goals: Vec<&str> = wanted.iter().map(|(goal, _)| *goal).collect();
    for ((goal, want), run) in wanted.iter().zip(runs(&goals)) {
        assert!(run.wants.contains(want), "{goal}: {:?}", run.wants);
    }
}

#[test]
fn what_would_not_repeat_or_would_reach_the_next_test_is_told() {
    let [shown, printed, left, violated] = &runs(&[
        "tmp_file(a, _)",
        "\\+ \\+ (tmp_file(a, F), file_base_name(F, Name), write(Name))",
        "'$with_files'([], tell(f))",
        "catch(assertion(fail), _, true)",
    ])[..] else {
        panic!("four runs")
    };
    assert!(shown.unstable && printed.unstable && left.disturbs && violated.disturbs);
}
