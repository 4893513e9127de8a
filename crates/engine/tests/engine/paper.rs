//! The engine against the paper's rules, on random pure programs.

use concolog_constraint::{Guard, Input, Moment, Path, is_local};
use concolog_engine::{End, Goal, Limits, Machine, Run, RunOptions, Symbolic};
use concolog_oracle::RandomProgram;
use concolog_paper::{Clause, Outcome, derive};
use concolog_syntax::parse;
use concolog_term::{Term, Type, unifiable};

use crate::support::load;

const PROGRAMS: u64 = 150;

fn options() -> RunOptions {
    RunOptions {
        limits: Limits { steps: 2000, ..Limits::default() },
        observe: true,
        ..RunOptions::default()
    }
}

/// Each ground argument is a `+` input if `ground` is set. All others are open.
fn run_symbolically(machine: &mut Machine, goal: &Term, ground: bool, settled: u64) -> Run {
    let input = |arg: &Term| Input {
        ground: ground && arg.is_ground(),
        declared: Type::ANY,
        preferred: Type::ANY,
    };
    let inputs = goal.args().iter().map(input).collect();
    let symbolic = Symbolic {
        inputs,
        values: goal.args().to_vec(),
        settled: Moment(settled),
        max_steps: 1000,
    };
    let template =
        Term::compound("p", (0..goal.args().len() as u32).map(Term::var).collect::<Vec<_>>());
    machine.run(&Goal::user(template), &RunOptions { symbolic: Some(symbolic), ..options() })
}

/// Theorem 1, for patterns: the concrete goal unifies with a clause's pattern just when the clause matched.
fn assert_guards_hold_as_recorded(path: &Path, context: &str) {
    let offset = path.values.iter().map(Term::var_limit).max().unwrap_or(0);
    let concrete = |term: &Term| {
        term.map_vars(|var| {
            if is_local(var) {
                Term::var(offset + (var.0 & 0xffff))
            } else {
                path.values[var.index()].clone()
            }
        })
    };
    for branch in path.steps.iter().flat_map(|step| &step.branches) {
        let Guard::Matches(pattern) = &branch.guard else {
            panic!("a pure program has only patterns")
        };
        let sides = pattern
            .equations
            .iter()
            .map(|(var, term)| Term::compound("=", [concrete(&Term::Var(*var)), concrete(term)]));
        let equal = (0..pattern.equations.len() as u32)
            .map(|n| Term::compound("=", [Term::var(n), Term::var(n)]));
        assert_eq!(
            unifiable(&Term::list(sides), &Term::list(equal)),
            branch.held,
            "{branch:?} in {context}"
        );
    }
}

#[test]
fn every_kind_of_run_has_the_answer_and_the_trace_of_the_rules() {
    let (mut compared, mut guards) = (0, 0);
    for seed in 0..PROGRAMS {
        let random = RandomProgram::new(seed);
        let (mut machine, program) = load(&random.text, true);
        let clauses = program
            .clauses
            .iter()
            .map(|clause| Clause::from_term(clause.label.0, &clause.source.term));
        let rules = concolog_paper::Program::new(clauses);
        for goal in random.goals.iter().map(|goal| parse(goal).unwrap()) {
            let derivation = derive(&rules, &goal, 120);
            // The others do not end, or build a cyclic term.
            if !matches!(derivation.outcome, Outcome::Success | Outcome::Failure) {
                continue;
            }
            compared += 1;
            let context = format!("{goal:?} on\n{}", random.text);
            let mut runs = vec![machine.run(&Goal::user(goal.clone()), &options())];
            runs.extend(
                [(false, 0), (true, 0), (false, 4), (true, 4)].map(|(ground, settled)| {
                    run_symbolically(&mut machine, &goal, ground, settled)
                }),
            );
            for run in runs {
                assert!(
                    matches!(run.end, End::Exhausted | End::Enough),
                    "{:?} for {context}",
                    run.end
                );
                let answer = (derivation.outcome == Outcome::Success)
                    .then(|| derivation.concrete_instance().normalize_vars());
                assert_eq!(
                    run.answers.first().map(|answer| &answer.term),
                    answer.as_ref(),
                    "{context}"
                );
                let trace: Vec<Vec<u32>> = run
                    .observation
                    .trace
                    .iter()
                    .map(|set| set.iter().map(|label| label.0).collect())
                    .collect();
                assert_eq!(trace, derivation.trace(), "{context}");
                assert_guards_hold_as_recorded(&run.recording.path, &context);
                guards += run.recording.path.steps.len();
            }
        }
    }
    assert!(
        compared > 800 && guards > 3000,
        "only {compared} goals and {guards} steps were compared"
    );
}
