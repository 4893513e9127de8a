//! Seeded properties on random pure programs.

use concolog_oracle::{Oracle, RandomProgram};
use concolog_paper::{Derivation, Goal, Label, Outcome, Sequence, derive, execute};
use concolog_term::{Term, subsumes};

use crate::{load, term};

const PROGRAMS: u64 = 200;
const STEPS: usize = 60;

/// Prints, for each `goal(Program, Goal)`, its answer or `failure`, and its trace.
const INTERPRETER: &str = "
    solve(_, true) :- !.
    solve(P, (A, B)) :- !, solve(P, A), solve(P, B).
    solve(P, A) :- findall(L, labelled(P, L, A, _), Ls), assertz(step(Ls)),
        labelled(P, _, A, B), solve(P, B).
    labelled(P, L, A, B) :- source(P, L, C),
        ( C = (H :- B) -> A = H ; A = C, B = true ).
    main :- forall(goal(P, G), (
        ( solve(P, G) -> R = G ; R = failure ),
        findall(Ls, retract(step(Ls)), Trace), writeq(R-Trace), nl )).
";

fn goals(sequence: &Sequence) -> Vec<&Goal> {
    std::iter::once(sequence.first()).chain(sequence.waiting()).collect()
}

fn whole(goal: &Goal) -> Term {
    let atoms = goal.literals.iter().map(|literal| literal.term.clone());
    Term::cons(goal.instance.clone(), Term::list(atoms))
}

/// Checks a little more than the theorem: one substitution serves the goal and the initial atom,
/// and the waiting goals are covered too.
pub fn check_theorem_1(derivation: &Derivation, context: &str) {
    for step in &derivation.steps {
        let (concrete, symbolic) = (goals(&step.state.concrete), goals(&step.state.symbolic));
        assert_eq!(concrete.len(), symbolic.len(), "{context}");
        for (concrete, symbolic) in concrete.into_iter().zip(symbolic) {
            assert_eq!(concrete.mark, symbolic.mark, "{context}");
            assert!(subsumes(&whole(symbolic), &whole(concrete)), "{context}");
        }
        if let Label::Choice { concrete, symbolic } = &step.label {
            assert!(concrete.iter().all(|label| symbolic.contains(label)), "{context}");
        }
    }
}

#[test]
fn theorem_1_holds_and_the_concolic_semantics_extends_the_concrete_one() {
    let mut outcomes = Vec::new();
    for seed in 0..PROGRAMS {
        let random = RandomProgram::new(seed);
        let program = load(&random.text).0;
        for goal in &random.goals {
            let context = format!("{}?- {goal}", random.text);
            let derivation = derive(&program, &term(goal), STEPS);
            check_theorem_1(&derivation, &context);
            let execution = execute(&program, &term(goal), STEPS);
            let concolic =
                derivation.steps.iter().map(|step| (step.rule, state(&step.state.concrete)));
            let concrete = execution.steps.iter().map(|(rule, sequence)| (*rule, state(sequence)));
            assert!(concolic.eq(concrete), "{context}");
            assert_eq!(derivation.outcome, execution.outcome, "{context}");
            outcomes.push(derivation.outcome);
        }
    }
    for outcome in [Outcome::Success, Outcome::Failure, Outcome::StepLimit, Outcome::OccursCheck] {
        assert!(outcomes.iter().filter(|seen| **seen == outcome).count() > 10, "{outcome:?}");
    }
}

/// The sequence up to the names of its variables.
fn state(sequence: &Sequence) -> Term {
    Term::list(goals(sequence).into_iter().map(whole)).normalize_vars()
}

#[test]
fn answers_and_traces_are_those_of_swi_prolog() {
    let Some(oracle) = Oracle::find() else { return };
    let (mut programs, mut goals, mut expected) = (String::new(), String::new(), Vec::new());
    for seed in 0..PROGRAMS {
        let random = RandomProgram::new(seed);
        let program = load(&random.text).0;
        for (label, clause) in (1..).zip(random.text.lines()) {
            programs += &format!("source({seed}, {label}, ({})).\n", clause.trim_end_matches('.'));
        }
        for goal in &random.goals {
            let derivation = derive(&program, &term(goal), STEPS);
            let answer = match derivation.outcome {
                Outcome::Success => derivation.concrete_instance().clone(),
                Outcome::Failure => term("failure"),
                _ => continue,
            };
            goals += &format!("goal({seed}, {goal}).\n");
            let result = Term::compound("-", [answer, term(&format!("{:?}", derivation.trace()))]);
            expected.push((seed, goal.clone(), result));
        }
    }
    let output = oracle.main_output(&format!("{INTERPRETER}{programs}{goals}"));
    assert_eq!(output.lines().count(), expected.len());
    for (line, (seed, goal, result)) in output.lines().zip(expected) {
        assert!(term(line).is_variant(&result), "seed {seed}, {goal}: {line} and {result:?}");
    }
}
