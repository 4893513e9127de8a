//! Any text loads as a program. Its clauses run within their limits, and shadows change no answer.

#![no_main]

use std::path::PathBuf;
use std::sync::Arc;

use concolog_constraint::{Input, Moment};
use concolog_engine::{End, Goal, Limits, LoadOptions, Machine, Run, RunOptions, Symbolic};
use concolog_term::{Term, Type};

const MAX_GOALS: usize = 12;

libfuzzer_sys::fuzz_target!(|text: &str| load_and_run(text));

fn load_and_run(text: &str) {
    let limits =
        Limits { steps: 5000, memory_bytes: 32 << 20, output_bytes: 1 << 16, ..Limits::default() };
    let path = PathBuf::from("fuzzed.pl");
    let sources = Arc::new(vec![(path.clone(), text.to_owned())]);
    let loading =
        LoadOptions { instrument: true, limits: limits.clone(), ..LoadOptions::default() };
    let (mut machine, program) = Machine::load(&[path], sources, &loading);
    let plain = RunOptions { limits, max_answers: 3, ..RunOptions::default() };
    for clause in program.clauses.iter().take(MAX_GOALS) {
        // A head with small numbers for its variables enters its clause. The last stays an output.
        let head = &clause.rule.head;
        let output = head.args().last().and_then(Term::as_var).filter(|_| head.args().len() > 1);
        let goal = head.map_vars(|var| match output {
            Some(output) if output == var => Term::Var(var),
            _ => Term::int(i64::from(var.0 % 4)),
        });
        let expected = machine.run(&Goal::user(goal.clone()), &plain);
        let (goal, symbolic) = with_symbolic_inputs(&goal);
        let found = machine.run(&goal, &RunOptions { symbolic: Some(symbolic), ..plain.clone() });
        if is_repeatable(&expected) && is_repeatable(&found) {
            let terms = |run: &Run| Term::list(run.answers.iter().map(|found| found.term.clone()));
            assert!(terms(&expected).is_variant(&terms(&found)), "{expected:?}\n{found:?}");
        }
    }
}

fn is_repeatable(run: &Run) -> bool {
    !run.unstable && !run.propagated && !matches!(run.end, End::Stopped(_))
}

/// The goal with a hole for each ground argument, and those arguments as the inputs.
fn with_symbolic_inputs(goal: &Term) -> (Goal, Symbolic) {
    let values: Vec<Term> = goal.args().iter().filter(|arg| arg.is_ground()).cloned().collect();
    let mut holes = (0..).map(Term::var);
    let output = Term::var(values.len() as u32);
    let args = goal.args().iter().filter_map(|arg| match arg.is_ground() {
        true => holes.next(),
        false => Some(arg.map_vars(|_| output.clone())),
    });
    let term = match goal {
        Term::Compound(compound) => Term::compound(compound.name(), args.collect::<Vec<_>>()),
        constant => constant.clone(),
    };
    let input = Input { ground: true, declared: Type::ANY, preferred: Type::ANY };
    let inputs = vec![input; values.len()];
    (Goal::user(term), Symbolic { inputs, values, settled: Moment::default(), max_steps: 200 })
}
