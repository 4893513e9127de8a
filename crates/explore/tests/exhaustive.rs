//! The exhaustive search against brute force: no trace is missed, and none is repeated.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use concolog_engine::{End, Limits, LoadOptions, Machine, Run, RunOptions};
use concolog_explore::{Options, Scheduler, Shard, Strategy, Target, Worker};
use concolog_oracle::RandomProgram;
use concolog_program::{Analysis, EntrySpec, Label};
use concolog_solve::Solver;
use concolog_term::{Atom, Term};

const PROGRAMS: u64 = 240;

/// The terms of the programs' signature, with two new constants and, if `open`, two variables.
fn terms(depth: u32, open: bool) -> Vec<Term> {
    let mut all: Vec<Term> = ["a", "b", "c", "d"].map(Term::atom).to_vec();
    all.extend([0, 1].map(Term::var).into_iter().filter(|_| open));
    if depth > 0 {
        let smaller = terms(depth - 1, open);
        for left in &smaller {
            all.push(Term::compound("s", [left.clone()]));
            all.extend(
                smaller.iter().map(|right| Term::compound("f", [left.clone(), right.clone()])),
            );
        }
    }
    all
}

fn trace_of(run: Run) -> Option<Vec<Vec<Label>>> {
    matches!(run.end, End::Exhausted | End::Enough).then_some(run.observation.trace)
}

/// Gives the number of traces.
fn check(text: &str, entry: &str, depth: u32, max_answers: usize) -> usize {
    let path = PathBuf::from("random.pl");
    let load = LoadOptions { instrument: true, ..LoadOptions::default() };
    let (machine, program) = Machine::load(
        std::slice::from_ref(&path),
        Arc::new(vec![(path.clone(), text.to_owned())]),
        &load,
    );
    let Ok(EntrySpec::Moded(moded)) = EntrySpec::parse(entry) else { panic!("{entry}") };
    let target =
        Target::of(&Analysis::new(&program).with_modes(&program.clauses[0].predicate, moded), true)
            .remove(0);
    let mut worker = Worker::new(&program, machine);
    worker.solver = Solver::new(["a", "b"].map(Atom::new));
    let limits = Limits { steps: 40, ..Limits::default() };
    let options = Options {
        strategy: Strategy::Exhaustive,
        depth: Some(depth),
        max_alternatives: None,
        max_branches: 1000,
        max_answers,
        limits,
        ..Options::default()
    };
    let plain = RunOptions { observe: true, ..options.run_options(&target) };
    let mut scheduler = Scheduler::new(options, Default::default(), Shard::WHOLE);
    scheduler.add(&mut worker, target.clone(), Vec::new());
    let context = format!("for {entry} at depth {depth} in\n{text}");
    let mut traces = BTreeSet::new();
    while let Some(found) = scheduler.next_goal(&mut worker) {
        assert!(
            target.allows(&found.values) && found.values.iter().all(|value| value.depth() <= depth),
            "{:?} {context}",
            found.values
        );
        if let Some(trace) = trace_of(worker.machine.run(&target.goal(&found.values), &plain)) {
            assert!(traces.insert(trace), "{:?} repeats a trace {context}", found.values);
        }
    }
    assert_eq!(scheduler.summary(0).divergences, 0, "{context}");
    let mut all_values = vec![Vec::new()];
    for input in &target.inputs {
        let choices = terms(depth, !input.ground);
        all_values = all_values
            .iter()
            .flat_map(|values| {
                choices.iter().map(|choice| [&values[..], std::slice::from_ref(choice)].concat())
            })
            .collect();
    }
    for values in all_values {
        let trace = trace_of(worker.machine.run(&target.goal(&values), &plain));
        assert!(
            trace.is_none_or(|trace| traces.contains(&trace)),
            "the trace of {values:?} is missed {context}"
        );
    }
    traces.len()
}

#[test]
fn no_trace_is_missed_or_repeated_on_random_programs() {
    let mut traces = 0;
    for seed in 0..PROGRAMS {
        let random = RandomProgram::new(seed);
        let (entry, depth) = match random.arity {
            1 => [("p(+)", 2), ("p(?)", 1), ("p(?)", 2)][seed as usize % 3],
            _ => [("p(+,+)", 1), ("p(+,?)", 1), ("p(?,?)", 1), ("p(-,+)", 2)][seed as usize % 4],
        };
        traces += check(&random.text, entry, depth, if seed % 5 == 0 { 3 } else { 1 });
    }
    assert!(traces > 500, "only {traces} traces were compared");
}
