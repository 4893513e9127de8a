//! Whole searches.

use std::collections::HashSet;
use std::path::Path;
use std::process::Command;

use crate::process::{best, best_of_both, concolog, once, swipl};
use crate::{Result, row};

/// Has 2^(K+2) - 2 paths at depth K.
const BITS: &str = "p([]).\np([0|Bits]) :- p(Bits).\np([1|Bits]) :- p(Bits).\n";

const IMPORTS: usize = 30;

/// A program and a command on it, for a multiple of the usual size.
type Case<'c> = &'c dyn Fn(usize) -> (String, Command);

fn every_path(directory: &Path, file: &str, entry: &str, depth: usize, more: &[&str]) -> Command {
    let flags = [
        "gen",
        file,
        "--entry",
        entry,
        "--depth",
        &depth.to_string(),
        "--criterion",
        "choice",
        "--verify",
        "never",
        "--timeout",
        "600",
    ];
    concolog(directory, &[&flags, more].concat())
}

pub fn peer(directory: &Path) -> Result {
    for (name, file, entry, first_goal, depth) in [
        (
            "advisor",
            "examples/ex04.pl",
            "what_to_do_today(+,+,?)",
            "what_to_do_today(monday,sunny,_)",
            1,
        ),
        ("regexp", "examples/ex07.pl", "generate(+,+,?)", "generate(empty,[],_)", 2),
    ] {
        let goal = format!("main({first_goal},[1,2],{depth},10,true,'{file}')");
        let theirs = once(&mut swipl(directory, &["-g", &goal, "-t", "halt", "concolic_tool.pl"]))?;
        let their_traces = theirs
            .output
            .lines()
            .filter_map(|line| line.split_once("with trace"))
            .map(|(_, trace)| trace)
            .collect::<HashSet<_>>()
            .len();
        let ours = best(every_path(directory, file, entry, depth, &["--format", "json"]))?;
        let our_traces = ours.output.matches("\"outcome\":").count()
            - ours.output.matches("\"outcome\":\"limit\"").count();
        let ratio = our_traces as f64 / ours.seconds / (their_traces as f64 / theirs.seconds);
        row(
            name,
            ratio,
            &format!(
                "{our_traces} in {:.3} s, and {their_traces} in {:.1} s",
                ours.seconds, theirs.seconds
            ),
        );
    }
    Ok(())
}

pub fn start() -> Result {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR"));
    for file in ["examples/paper.pl", "examples/nat.pl", "examples/mult.pl", "examples/applast.pl"]
    {
        let ours = concolog(directory, &["gen", file, "--verify", "never"]);
        let (ours, theirs) = best_of_both(ours, swipl(directory, &["-g", "halt"]))?;
        let (ours, theirs) = (ours.seconds, theirs.seconds);
        row(file, ours / theirs, &format!("{:.0} ms and {:.0} ms", ours * 1e3, theirs * 1e3));
    }
    Ok(())
}

pub fn jobs(scratch: &Path) -> Result {
    std::fs::write(scratch.join("bits.pl"), BITS)?;
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    for (directory, file, entry, depth) in
        [(scratch, "bits.pl", "p(+)", 13), (&examples, "transpose.pl", "transpose(+,?)", 6)]
    {
        let with = |jobs: &str| {
            every_path(directory, file, entry, depth, &["--format", "goals", "--jobs", jobs])
        };
        let (one, two) = best_of_both(with("1"), with("2"))?;
        let bytes = if one.output == two.output { "the same bytes" } else { "DIFFERENT BYTES" };
        row(
            file,
            one.seconds / two.seconds,
            &format!(
                "{:.2} s and {:.2} s for {} paths, {bytes}",
                one.seconds,
                two.seconds,
                one.output.lines().count()
            ),
        );
    }
    Ok(())
}

pub fn scaling(scratch: &Path) -> Result {
    let lines = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let explore = |depth: usize| {
        every_path(scratch, "p.pl", "p(+)", depth, &["--format", "goals", "--jobs", "1"])
    };
    let run = |goal: &str| concolog(scratch, &["run", "p.pl", "--quiet", "--goal", goal]);
    let digits = format!(
        "p([]).\np([D|Ds]) :- digit(D), p(Ds).\n{}",
        lines(10, |n| format!("digit({n}).\n"))
    );
    let generate = || concolog(scratch, &["gen", "p.pl", "--verify", "never", "--timeout", "600"]);
    for n in 1..=IMPORTS * 10 {
        let (next, head) = (n - 1, format!(":- module(m{n}, [p{n}/2]).\n"));
        let rest = match next {
            0 => "p1(X, X).\n".to_owned(),
            _ => format!(":- use_module(m{next}).\np{n}(X, Y) :- X > {n}, p{next}(X, Y).\n"),
        };
        std::fs::write(scratch.join(format!("m{n}.pl")), head + &rest)?;
    }
    let cases: [(&str, Case); 7] = [
        ("grammar rules, gen", &|times| {
            let rule = |n| format!("g{n} --> [t{n}], g{}.\ng{n} --> [e{n}].\n", n + 1);
            (lines(20 * times, rule) + &format!("g{} --> [].\n", 20 * times), generate())
        }),
        ("imports, gen", &|times| {
            (format!(":- use_module(m{0}).\np(X, Y) :- p{0}(X, Y).\n", IMPORTS * times), generate())
        }),
        ("facts, gen", &|times| (table_of(2000 * times), generate())),
        ("facts, every path", &|times| {
            (lines(5000 * times, |n| format!("p(c{n}).\n")), explore(1))
        }),
        ("clauses", &|times| {
            (lines(2000 * times, |n| format!("p(c{n}(X)) :- q{n}(X).\nq{n}(a).\n")), explore(1))
        }),
        ("list length", &|times| {
            (
                String::new(),
                run(&format!(
                    "numlist(1, {}, L), reverse(L, R), msort(R, S), sum_list(S, _)",
                    100_000 * times
                )),
            )
        }),
        ("paths", &|times| (digits.clone(), explore(3 + times.ilog10() as usize))),
    ];
    for (name, case) in cases {
        let measure = |times: usize| {
            let (program, command) = case(times);
            std::fs::write(scratch.join("p.pl"), program)?;
            best(command)
        };
        let (usual, large) = (measure(1)?, measure(10)?);
        row(
            &format!("{name}, time"),
            large.seconds / usual.seconds,
            &format!("{:.2} s and {:.2} s", large.seconds, usual.seconds),
        );
        row(
            &format!("{name}, memory"),
            large.megabytes / usual.megabytes,
            &format!("{:.0} MB and {:.0} MB", large.megabytes, usual.megabytes),
        );
    }
    Ok(())
}

fn table_of(count: usize) -> String {
    let facts = (0..count).map(|n| format!("item(k{n}, {}, v{}).\n", n * 7 % 1000, n % 97));
    String::from_iter(facts) + "cheap(Key) :- item(Key, Price, _), Price < 10.\n"
}

pub fn table(scratch: &Path) -> Result {
    std::fs::write(scratch.join("p.pl"), table_of(200_000))?;
    let usage = once(&mut concolog(scratch, &["gen", "p.pl", "--verify", "never"]))?;
    row("p.pl", usage.megabytes, &format!("in {:.0} s", usage.seconds));
    Ok(())
}

pub fn million(scratch: &Path) -> Result {
    std::fs::write(scratch.join("bits.pl"), BITS)?;
    let usage = once(&mut every_path(scratch, "bits.pl", "p(+)", 18, &["--format", "goals"]))?;
    row(
        "bits.pl",
        usage.megabytes,
        &format!("{} paths in {:.0} s", usage.output.lines().count(), usage.seconds),
    );
    Ok(())
}
