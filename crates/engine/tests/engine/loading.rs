//! Programs in several files, directives, libraries and the sandbox.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{End, Goal, Limits, LoadOptions, Machine, Run, RunOptions, Stop};
use concolog_oracle::Oracle;
use concolog_program::{Dialect, Program, SearchPath, Severity};
use concolog_syntax::{parse, writeq};

use crate::support::{limits, run_all};

type Files = &'static [(&'static str, &'static str)];

/// An installation whose library is among the files, in `swi`, if any of them is.
fn dialect_of(files: &[(&str, &str)]) -> Dialect {
    if !files.iter().any(|(path, _)| path.starts_with("swi")) {
        return Dialect::default();
    }
    let path = |alias: &str| SearchPath { alias: alias.into(), directory: "swi".into() };
    Dialect {
        home: Some("swi".into()),
        search_paths: ["swi", "library", "autoload"].map(path).into(),
        builtins: ["flag/3", "use_foreign_library/1"].map(str::to_owned).into_iter().collect(),
        ..Dialect::default()
    }
}

/// Loads the first file.
fn load(files: &[(&str, &str)]) -> (Machine, Program) {
    let sources: Vec<(PathBuf, String)> =
        files.iter().map(|&(path, text)| (path.into(), text.into())).collect();
    let limits = Limits { steps: 100_000, ..limits() };
    let options = LoadOptions {
        dialect: Arc::new(dialect_of(files)),
        instrument: true,
        limits,
        argv: vec!["--all".into()],
        ..LoadOptions::default()
    };
    Machine::load(&[files[0].0.into()], Arc::new(sources), &options)
}

fn run(machine: &mut Machine, goal: &str) -> Run {
    run_all(machine, &Goal::user(parse(goal).unwrap()))
}

/// Programs whose `check/0` succeeds.
const PROGRAMS: &[Files] = &[
    &[(
        "main.pl",
        ":- use_module(library(yall)). check :- call([X]>>([Y]>>(Y is X+1)), 1, Z), Z == 2.",
    )],
    &[(
        "main.pl",
        "goal_expansion(first(G), (G -> true)). goal_expansion(old, true). p(X) :- ( first(X = 1) ; X = 2 ). q, old => true. check :- findall(X, p(X), [1, 2]), q.",
    )],
    &[
        ("main.pl", ":- use_module(a). check :- text('===>(1,2)')."),
        (
            "a.pl",
            ":- module(a, [text/1]). :- op(700, xfx, ===>). text(Text) :- term_to_atom(1 ===> 2, Found), Found == Text.",
        ),
    ],
    &[(
        "main.pl",
        ":- use_module(library(yall)). p(N, A, B, C) :- call([X]>>(X = N), A), call({N}/[X]>>(X = N), B), maplist([X]>>(X = N), [C]). check :- p(1, A, B, C), var(A), B == 1, C == 1.",
    )],
    &[
        (
            "main.pl",
            ":- use_module(lib/a). check :- a(1), phrase(g, [x]), X = (1 ===> 2), X =.. [_, 1, 2], \\+ current_predicate(hidden/0).",
        ),
        (
            "lib/a.pl",
            ":- module(a, [a/1, g//0, op(700, xfx, ===>)]). :- use_module('../b'). a(X) :- b(X). g --> [x]. hidden.",
        ),
        ("b.pl", ":- module(b, [b/1]). :- use_module(lib/a). b(1)."),
    ],
    &[
        (
            "main.pl",
            ":- use_module(m, except([p/0, q/0 as r])). :- use_module(m, [s/0 as t]). p :- fail. check :- \\+ p, r, t.",
        ),
        ("m.pl", ":- module(m, [p/0, q/0, s/0]). p. q. s."),
    ],
    &[
        (
            "main.pl",
            ":- use_module(outer). check :- p, twice(local), \\+ current_op(_, _, ~>). local.",
        ),
        (
            "outer.pl",
            ":- module(outer, [twice/1]). :- reexport(inner). :- op(700, xfx, ~>). :- meta_predicate twice(0). twice(G) :- G, G.",
        ),
        ("inner.pl", ":- module(inner, [p/0]). p."),
    ],
    &[
        (
            "main.pl",
            ":- multifile m/1. p(1). m(1). i(1). :- [other]. :- include(part). check :- findall(X, (p(X) ; m(X) ; i(X)), [2, 1, 2, 1, 2]).",
        ),
        ("other.pl", "p(2). m(2)."),
        ("part.pl", "i(2)."),
    ],
    &[
        (
            "main.pl",
            ":- set_prolog_flag(double_quotes, chars). :- op(200, xfy, &). :- use_module(m). check :- \"a\" = [a], text(T & _), string(T).",
        ),
        ("m.pl", ":- module(m, [text/1]). text(\"a\" & b)."),
    ],
    &[(
        "main.pl",
        ":- use_module(library(lists)). append(a, b, c). succ(a, b). atom_length(a, b). check :- append(a, b, c), succ(a, b), atom_length(a, 1), append([[x], [y]], [x, y]).",
    )],
    &[(
        "main.pl",
        ":- use_module(library(lists), [last/2, memberchk/2]). last(a, b). check :- last([1], 1), memberchk(a, [a]).",
    )],
    &[(
        "main.pl",
        "p(1). q. p(2). r(1) => true. r(2). other:s :- q. check :- p(1), p(2), other:s, catch((r(2), fail), _, true).",
    )],
    &[(
        "main.pl",
        ":- dynamic p/1. :- initialization(assertz(p(2))). :- assertz(p(0)). :- fail. :- throw(up). p(1). check :- findall(X, p(X), [0, 1, 2]).",
    )],
    &[(
        "main.pl",
        ":- if(fail). p(1). :- if(true). p(2). :- endif. :- elif(true). p(3). :- else. p(4). :- endif. check :- findall(X, p(X), [3]). end_of_file. p(5).",
    )],
    &[(
        "main.pl",
        "term_expansion(both(X), [l(X), (r --> [X])]). term_expansion(end_of_file, [last, end_of_file]). goal_expansion(old(X), X = 1). both(a). check :- l(a), r([a], []), last, findall(X, old(X), [1]).",
    )],
    &[(
        "main.pl",
        ":- dynamic in/1. :- prolog_load_context(module, M), assertz(in(M)). :- nb_setval(v, 1). check :- in(user), nb_getval(v, 1).",
    )],
    &[
        ("main.pl", ":- use_module(own). check :- mine, sum_list([1], 1)."),
        ("own.pl", ":- module(strings, [mine/0]). mine."),
    ],
    &[(
        "main.pl",
        ":- multifile error:has_type/2. error:has_type(small, X) :- X < 3. check :- is_of_type(small, 1), \\+ is_of_type(small, 5).",
    )],
];

#[test]
fn the_engine_loads_each_program() {
    for files in PROGRAMS {
        let (mut machine, program) = load(files);
        let run = run(&mut machine, "check");
        assert!(
            program.is_readable() && !run.answers.is_empty(),
            "{files:?}\n{:?}\n{:#?}",
            run.end,
            program.diagnostics
        );
    }
}

#[test]
fn swi_prolog_loads_each_program() {
    let Some(oracle) = Oracle::find() else { return };
    for files in PROGRAMS {
        let directory = tempfile::tempdir().unwrap();
        std::fs::create_dir(directory.path().join("lib")).unwrap();
        for (path, text) in *files {
            std::fs::write(directory.path().join(path), text).unwrap();
        }
        let output = oracle.run(
            directory.path(),
            &["-g", "catch(consult(main), _, true), check, write(ok), halt"],
        );
        assert_eq!(output.stdout, "ok", "{files:?}\n{}", output.stderr);
    }
}

#[test]
fn the_program_describes_the_users_files() {
    let (_, program) = load(&[
        (
            "main.pl",
            ":- module(main, [p/1, g//0]).\n%! p(+N:integer) is det.\n%?- p(1).\np(_).\n:- use_module(library(lists)), [part].\n:- mode(q(+)).\ng --> [].\n:- write(hello).\n:- initialization(main, main).",
        ),
        ("part.pl", ":- dynamic d/0. d."),
    ]);
    let clauses = program.clauses.iter().map(|clause| {
        (clause.label.0, clause.predicate.to_string(), clause.file.0, clause.dynamic)
    });
    assert_eq!(
        clauses.collect::<Vec<_>>(),
        [(1, "p/1".into(), 0, false), (2, "d/0".into(), 1, true), (3, "g/2".into(), 0, false)]
    );
    let [main, part] = &program.files[..] else { panic!("two files") };
    assert!(main.root && !part.root);
    assert_eq!(
        main.module.as_ref().map(|(name, exports)| (name.as_str(), exports.len())),
        Some(("main", 2))
    );
    assert_eq!((main.declarations.len(), main.examples.len(), program.main_goals.len()), (2, 1, 1));
    assert_eq!(program.output, "hello");
    assert!(program.diagnostics.is_empty() && program.blocked_directives.is_empty());
}

#[test]
fn each_fault_is_reported_and_loading_goes_on() {
    use Severity::{Error, Fatal, Warning};
    let faults = [
        ("p(.", Fatal, "syntax error"),
        (":- fail.", Warning, "the directive fail failed"),
        (":- nothing.", Error, "unknown procedure nothing/0"),
        (":- _ is 1 / 0.", Error, "division by zero"),
        (":- [missing].", Warning, "missing is not found"),
        (":- include(main).", Error, "no permission to include"),
        (":- endif.", Error, "has no `:- if`"),
        ("atom(a).", Error, "no permission to modify static procedure atom/1"),
        ("p :- 1.", Error, "expected type callable, but found 1"),
        ("p. q. p.", Warning, "the clauses of p/0 are not together"),
        (":- repeat, fail.", Warning, "passed the step limit"),
    ];
    for (text, severity, message) in faults {
        let (mut machine, program) = load(&[("main.pl", &format!("first.\n{text}\nlast."))]);
        let [found] = &program.diagnostics[..] else { panic!("{text}: {:?}", program.diagnostics) };
        assert!(found.severity == severity && found.message.contains(message), "{found:?}");
        assert_eq!(
            found.place.map(|(file, span)| program.file(file).lines.line(span.start)),
            Some(2)
        );
        assert_eq!(run(&mut machine, "last").answers.len(), 1);
    }
    let (_, program) =
        Machine::load(&["missing.pl".into()], Arc::new(Vec::new()), &LoadOptions::default());
    assert!(!program.is_readable());
}

#[test]
fn a_directive_that_is_stopped_counts_as_blocked_unless_it_only_declares_or_halts() {
    let directives: [(&str, &[&str], &[&str]); 7] = [
        (":- initialization(main). main :- halt.", &[], &[]),
        (":- catch(shell(ls), _, true).", &["shell/1"], &[]),
        (":- repeat, fail.", &["the step limit"], &[]),
        (":- ht_new(_).", &["ht_new/1"], &["ht_new/1"]),
        (":- table p/0 as incremental. p.", &[], &["table as incremental"]),
        (":- use_module(library(clpb)). p(X) :- sat(~X).", &[], &["library(clpb)"]),
        (":- use_module(library(pldoc)), use_module(library(process)).", &[], &[]),
    ];
    for (text, blocked, unsupported) in directives {
        let (_, program) = load(&[("main.pl", text)]);
        assert!(program.is_readable(), "{text}");
        assert_eq!(program.blocked_directives, blocked, "{text}");
        assert_eq!(program.unsupported, unsupported, "{text}");
    }
}

#[test]
fn what_the_engine_lacks_or_forbids_stops_the_run() {
    let (blocked, lacking) =
        (Stop::Blocked as fn(String) -> Stop, Stop::Unsupported as fn(String) -> Stop);
    let programs = [
        ("p :- catch(delete_file(a), _, true).", blocked, "delete_file/1"),
        ("p :- process_create(a, [], []).", blocked, "process_create/3"),
        ("p :- consult(main).", blocked, "consult/1"),
        ("p :- ht_new(_).", lacking, "ht_new/1"),
        (":- table p/0. p :- tnot(p).", lacking, "tnot/1"),
        (
            ":- table p/0. p :- \\+ p.",
            lacking,
            "tabled recursion through a condition or a meta-call",
        ),
        (":- set_prolog_flag(iso, true). p.", lacking, "set_prolog_flag(iso,true)"),
        (":- use_module(library(far/away)). p :- q.", lacking, "library(far/away)"),
        (
            ":- use_module(library(chr)). :- chr_constraint p/0. r @ p <=> true.",
            lacking,
            "library(chr)",
        ),
    ];
    for (text, stop, name) in programs {
        let (mut machine, _) = load(&[("main.pl", text)]);
        assert_eq!(run(&mut machine, "p").end, End::Stopped(stop(name.to_owned())), "{text}");
    }
}

const INSTALLED: Files = &[
    ("main.pl", ":- dynamic seen/0. p(X) :- assertz(seen), double(2, X), seen."),
    (
        "swi/INDEX.pl",
        "index((double), 2, twice, twice).\nindex(native, c, c).\nindex(numlist(?,?,?), lists, lists).\nindex(must_be(?,?), error, error).",
    ),
    (
        "swi/twice.pl",
        ":- module(twice, [double/2]). :- autoload(library(sum), [add/3]). :- dynamic ready/0. :- assertz(ready). double(X, Y) :- ready, add(X, X, Y).",
    ),
    ("swi/sum.pl", ":- module(sum, [add/3]). add(X, Y, Z) :- Z is X + Y."),
    ("swi/c.pl", ":- module(c, [native/0]). :- use_foreign_library(foreign(c))."),
];

#[test]
fn loading_on_demand_leaves_no_trace_in_the_run() {
    let (mut machine, _) = load(INSTALLED);
    let goal = Goal::user(parse("p(X), numlist(1, X, _), flag(f, 0, 1)").unwrap());
    let options = RunOptions { limits: limits(), observe: true, ..RunOptions::default() };
    let [first, second] = [(); 2].map(|()| machine.run(&goal, &options));
    assert!(first.answers.iter().any(|it| writeq(&it.term).starts_with("p(4)")), "{:?}", first.end);
    assert_eq!(format!("{first:?}"), format!("{second:?}"));
    assert!(run(&mut machine, "seen").answers.is_empty());
    assert_eq!(run(&mut machine, "native").end, End::Stopped(Stop::Unsupported("native/0".into())));
}

#[test]
fn what_a_run_defines_is_forgotten() {
    let (mut machine, _) = load(&[("main.pl", "p(X) :- m:last([1], X).")]);
    for _ in 0..2 {
        assert_eq!(writeq(&run(&mut machine, "p(_)").answers[0].term), "p(1)");
        assert_eq!(run(&mut machine, "assertz(last(_, 2)), p(2)").answers.len(), 1);
    }
}

#[test]
fn every_embedded_library_loads_cleanly() {
    for (folder, prefix) in [("library", ""), ("library/builtin", "$")] {
        let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
        for path in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let (_, program) =
                load(&[("main.pl", &format!(":- use_module(library('{prefix}{name}'))."))]);
            // One that has only an interface says so.
            let is_interface =
                std::fs::read_to_string(&path).unwrap().contains("'$disown_library'");
            assert_eq!(
                program.diagnostics.len(),
                usize::from(is_interface),
                "{name}: {:#?}",
                program.diagnostics
            );
        }
    }
}
