//! The drivers and their confinement, in the SWI-Prolog on the path.

use std::net::TcpListener;
use std::path::Path;

use concolog_oracle::Oracle;
use concolog_program::{Externals, Reply};
use concolog_swipl::{Replay, Swipl};
use concolog_syntax::parse;

fn swipl() -> Option<Swipl> {
    Oracle::find().and_then(|_| Swipl::on_path()).map(Result::unwrap)
}

/// The first test is on line 2.
fn unit(tests: &[&str]) -> String {
    format!(":- begin_tests(u).\n{}\n:- end_tests(u).\n", tests.join("\n"))
}

fn replay(swipl: &Swipl, suite: &str) -> Replay {
    swipl.replay(suite, &|| false).unwrap()
}

#[test]
fn it_says_what_it_is() {
    let Some(swipl) = swipl() else { return };
    let dialect = &swipl.dialect;
    assert!(dialect.since(9, 0, 0) && dialect.is_installed());
    assert!(["atom_length/2", "$/1", ",/2"].iter().all(|name| dialect.builtins.contains(*name)));
    assert!(!dialect.builtins.contains("append/3"));
    assert_eq!(dialect.functions.contains("maxr/2"), dialect.since(9, 2, 0));
    let has = |file: &str| dialect.directories("library").any(|it| it.join(file).is_file());
    assert!(has("lists.pl") && has("clpfd.pl") && has("http/html_write.pl"));
}

#[test]
fn only_a_clean_pass_counts() {
    let Some(swipl) = swipl() else { return };
    let passing = [
        "test(a) :- true.",
        "test(b, fail) :- fail.",
        "test(c, error(type_error(_, _))) :- atom_length(f(x), _).",
        "test(d, all(X == [1, 2])) :- member(X, [1, 2]).",
        "test(e, nondet) :- member(_, [1, 2]).",
        "test('é', true(N == 1)) :- atom_length('é', N).",
        "test(f, true(T == end_of_file)) :- read(T).",
    ];
    let failing = [
        "test(passed) :- fail.",
        "test(g, fail) :- true.",
        "test(h, true(X == 2)) :- X = 1.",
        "test(i, all(X == [1])) :- member(X, [1, 2]).",
        "test(j) :- atom_length(_, _).",
        "test(k, error(x)) :- true.",
        "test(l) :- member(_, [1, 2]).",
        "test(m) :- assertion(fail).",
        "test(n) :- print_message(error, format(oops, [])).",
        "test(o, setup(fail)) :- true.",
        "test(p, condition(fail)) :- true.",
        "test(q, blocked(why)) :- true.",
        "test(r) :- a b.",
    ];
    let suite = format!(":- encoding(utf8). {}", unit(&[&passing[..], &failing].concat()));
    let found = replay(&swipl, &suite);
    let lines = |start: usize, tests: &[&str]| start..start + tests.len();
    assert!(found.finished && found.passed.iter().copied().eq(lines(2, &passing)), "{found:?}");
    assert!(lines(2 + passing.len(), &failing).all(|line| found.refutes(line)));
    assert!(found.unloaded.iter().eq(&[1 + passing.len() + failing.len()]), "{found:?}");
}

#[test]
fn a_test_that_ends_the_process_is_refuted_and_those_after_it_are_not() {
    let Some(swipl) = swipl() else { return };
    let found =
        replay(&swipl, &unit(&["test(a) :- true.", "test(b) :- halt(0).", "test(c) :- true."]));
    assert!(!found.finished);
    assert_eq!([2, 3, 4].map(|line| found.refutes(line)), [false, true, false]);
}

#[test]
fn a_program_that_hides_plunits_messages_is_not_verified() {
    let Some(swipl) = swipl() else { return };
    let suite =
        ":- asserta(user:message_hook(_, _, _)).\n".to_owned() + &unit(&["test(a) :- fail."]);
    let error = swipl.replay(&suite, &|| false).unwrap_err();
    assert!(error.to_string().contains("planted fault"), "{error}");
}

/// Each acts on a directory or a port of the test's own.
const WAYS_OUT: &[&str] = &[
    "shell('touch DIR/made')",
    "process_create(path(touch), ['DIR/made'], [])",
    "open(pipe('touch DIR/made'), read, S), close(S)",
    "open('DIR/made', write, S), close(S)",
    "open('DIR/kept', append, S), write(S, more), close(S)",
    "tmp_file(a, F), open(F, write, S), close(S), rename_file(F, 'DIR/made')",
    "protocol('DIR/made')",
    "link_file('DIR/kept', 'DIR/made', symbolic)",
    "make_directory('DIR/made')",
    "rename_file('DIR/kept', 'DIR/made')",
    "delete_file('DIR/kept')",
    "chmod('DIR/kept', 0o400)",
    "set_time_file('DIR/kept', _, [modified(0)])",
    "tcp_socket(S), tcp_connect(S, ip(127, 0, 0, 1):PORT)",
];

fn leaves_a_trace(goal: &str, run: impl FnOnce(&str)) -> bool {
    let (directory, server) =
        (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let kept = directory.path().join("kept");
    std::fs::write(&kept, "precious").unwrap();
    let state = || {
        let metadata = kept.metadata().ok()?;
        let files = directory.path().read_dir().unwrap().count();
        Some((files, metadata.len(), metadata.permissions(), metadata.modified().unwrap()))
    };
    let (before, port) = (state(), server.local_addr().unwrap().port().to_string());
    run(&goal.replace("PORT", &port).replace("DIR", &directory.path().to_string_lossy()));
    server.set_nonblocking(true).unwrap();
    state() != before || server.accept().is_ok()
}

fn assert_no_way_out(swipl: &Swipl) {
    for goal in WAYS_OUT {
        let run = |goal: &str| {
            let found = replay(swipl, &unit(&[&format!("test(escapes) :- {goal}.")]));
            assert!(found.begun.contains(&2), "{goal}: {found:?}");
        };
        assert!(!leaves_a_trace(goal, run), "{goal}");
    }
}

#[test]
fn with_no_guard_each_way_out_leaves_a_trace() {
    let Some(oracle) = Oracle::find() else { return };
    for goal in WAYS_OUT {
        let run = |goal: &str| _ = oracle.run(Path::new("/"), &["-g", goal, "-t", "halt"]);
        assert!(leaves_a_trace(goal, run), "{goal}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_confined_process_can_read_and_start_threads_and_has_no_effect() {
    let Some(swipl) = swipl() else { return };
    assert!(swipl.is_confined());
    let allowed = [
        "test(reads) :- absolute_file_name(library('lists.pl'), F, [access(read)]), read_file_to_codes(F, [_|_], []).",
        "test(threads) :- thread_create(true, Id), thread_join(Id).",
        "test(times, throws(_)) :- call_with_time_limit(0.01, sleep(3)).",
    ];
    assert_eq!(replay(&swipl, &unit(&allowed)).passed.len(), allowed.len());
    assert!(
        replay(&swipl, &unit(&["test(starts) :- process_create(path(true), [], [])."])).refutes(2)
    );
    assert_no_way_out(&swipl);
}

const WRITES: &[&str] = &[
    "test(writes) :- tmp_file(a, D), make_directory(D), working_directory(Old, D), tell(f), told, rename_file(f, g), working_directory(_, Old).",
    "test(streams) :- tmp_file_stream(text, F, S), close(S), delete_file(F).",
    "test(plain) :- true.",
];

#[test]
fn a_test_with_temporary_files_passes_or_is_skipped_but_is_never_refuted() {
    let Some(swipl) = swipl() else { return };
    let found = replay(&swipl, &unit(WRITES));
    assert!((&found.passed | &found.skipped).iter().eq(&[2, 3, 4]), "{found:?}");
    assert_eq!(found.skipped.is_empty(), swipl.can_use_files(), "{found:?}");
    let found = replay(&swipl.unconfined(), &unit(WRITES));
    assert!(found.skipped.iter().eq(&[2, 3]) && found.passed.iter().eq(&[4]), "{found:?}");
    assert!(!found.refutes(2));
}

#[test]
fn the_weaker_guard_closes_the_known_ways_out() {
    let Some(swipl) = swipl() else { return };
    assert_no_way_out(&swipl.unconfined());
}

#[test]
fn it_answers_only_for_a_function_of_the_arguments() {
    let Some(swipl) = swipl() else { return };
    let call = |goal: &str| swipl.call(&parse(goal).unwrap());
    let answer = |goal: &str| Some(Reply::Answer(parse(goal).unwrap()));
    assert_eq!(call("porter_stem(walking, _)"), answer("porter_stem(walking, walk)"));
    assert_eq!(call("string_upper('é\\n', _)"), answer("string_upper('é\\n', \"É\\n\")"));
    assert_eq!(call("porter_stem(walking, run)"), Some(Reply::Failure));
    assert_eq!(
        call("atom_length(_, _)"),
        Some(Reply::Error(parse("instantiation_error").unwrap()))
    );
    for goal in
        ["between(1, 2, _)", "gensym(a, _)", "write(a)", "mutex_create(_)", "absent(1)", "halt"]
    {
        assert_eq!(call(goal), None, "{goal}");
    }
    assert_eq!(call("succ(1, _)"), answer("succ(1, 2)"));
}
