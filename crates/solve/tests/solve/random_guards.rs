//! Random straight-line programs over every kind of guard and fact, against a small set of goals.

use concolog_constraint::Path;
use concolog_solve::{Gaps, Solver};
use concolog_term::{Kinds, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::notation::{alternatives, bounds, config, inputs, items, steps};

const UNIVERSE: &str = r#"-1, 0, 1, 2, 97, 1.0, '', a, b, ab, ba, aa, "a", "", "ab", [], [0], [1], [97],
    [a], [b], [0,1], [1,1], [97,98], [a,b], [a|b], [[]], f(0), f(a), g(a), f(a,b), a-0, a-1, b-1"#;
const MODES: &[&str] = &[
    "+any",
    "+any",
    "+any",
    "+any",
    "+text",
    "+char",
    "+list(integer)",
    "+list(char)",
    "+between(0,2)",
    "+oneof(a,1,f(a),[])",
    "+(atom-integer)",
    "like(list(integer))",
    "like(atom)",
];
const CONSTANTS: &[&str] = &["0", "1", "97", "a", "ab", "\"a\"", "[]", "[97]", "f(a)"];

#[derive(Clone, Debug)]
enum Instruction {
    Is(&'static str),
    Same,
    Precedes,
    PrecedesConstant(&'static str),
    HasKind(&'static str, Kinds),
    Split,
    Less,
    Add,
    Within,
    Spell,
    Parts,
}

fn instruction() -> impl Strategy<Value = Instruction> {
    use Instruction::*;
    let kinds = [("atom", Kinds::ATOM), ("number", Kinds::NUMBER), ("atomic", Kinds::ATOMIC)];
    prop_oneof![
        2 => select(CONSTANTS).prop_map(Is),
        1 => select(CONSTANTS).prop_map(PrecedesConstant),
        1 => select(kinds.to_vec()).prop_map(|(name, kinds)| HasKind(name, kinds)),
        10 => select(vec![Same, Same, Precedes, Split, Split, Less, Add, Within, Spell, Parts]),
    ]
}

/// A run, with its guards and facts in the notation of these tests.
#[derive(Default)]
struct Run {
    values: Vec<Term>,
    conditions: Vec<String>,
}

impl Run {
    fn of(program: &[(Instruction, Index, Index)], goal: &[Term]) -> Run {
        let mut run = Run { values: goal.to_vec(), ..Run::default() };
        for (instruction, first, second) in program {
            run.execute(instruction, first.index(run.values.len()), second.index(run.values.len()));
        }
        run
    }

    fn test(&mut self, guard: String, holds: bool) -> bool {
        self.conditions.push(if holds { guard } else { format!(r"\+ {guard}") });
        holds
    }

    fn has_kind(&mut self, var: usize, name: &str, kinds: Kinds) -> bool {
        self.test(format!("{name}(v{var})"), kinds.intersects(Kinds::of(&self.values[var])))
    }

    fn integer(&mut self, var: usize) -> Option<i64> {
        self.has_kind(var, "integer", Kinds::INTEGER);
        self.values[var].as_int()
    }

    fn learn(&mut self, fact: String, values: impl IntoIterator<Item = Term>) {
        self.conditions.push(fact);
        self.values.extend(values);
    }

    fn execute(&mut self, instruction: &Instruction, x: usize, y: usize) -> Option<()> {
        let (value, other) = (self.values[x].clone(), self.values[y].clone());
        let (new, next) = (self.values.len(), self.values.len() + 1);
        match *instruction {
            Instruction::Is(text) => {
                self.test(format!("v{x} = {text}"), value == items(text)[0]);
            }
            Instruction::Same => {
                self.test(format!("v{x} = v{y}"), value == other);
            }
            Instruction::Precedes => {
                self.test(format!("v{x} @< v{y}"), value < other);
            }
            Instruction::PrecedesConstant(text) => {
                self.test(format!("v{x} @< {text}"), value < items(text)[0]);
            }
            Instruction::HasKind(name, kinds) => {
                self.has_kind(x, name, kinds);
            }
            Instruction::Split => {
                self.test(format!("v{x} = [l0|l1]"), value.as_cons().is_some()).then_some(())?;
                self.learn(format!("shape(v{x}, [v{new}|v{next}])"), value.args().to_vec());
            }
            Instruction::Less => {
                let holds = self.integer(x)? < self.integer(y)?;
                self.test(format!("v{x} < v{y}"), holds);
            }
            Instruction::Add => {
                let sum = self.integer(x)? + self.integer(y)?;
                self.learn(format!("v{new} is v{x} + v{y}"), [Term::int(sum)]);
            }
            Instruction::Within => {
                let holds = (1..=97).contains(&self.integer(x)?);
                self.test(format!("within(v{x}, 1, 97)"), holds);
            }
            Instruction::Spell => {
                self.has_kind(x, "text", Kinds::TEXT);
                let (Term::Atom(text) | Term::String(text)) = &value else { return None };
                let codes = Term::list(text.chars().map(|letter| Term::int(letter as i64)));
                let chars = Term::list(text.chars().map(|letter| Term::atom(letter.to_string())));
                self.learn(format!("spelling(v{x}, v{new})"), [codes]);
                self.learn(format!("chars(v{next}, v{new})"), [chars]);
            }
            Instruction::Parts => {
                self.has_kind(x, "compound", Kinds::COMPOUND).then_some(())?;
                let (name, args) = value.as_callable()?;
                let parts = [Term::atom(name), Term::list(args.to_vec())];
                self.learn(format!("parts(v{x}, v{new}, v{next})"), parts);
            }
        }
        Some(())
    }

    /// The first condition on which two runs differ.
    fn fork(&self, other: &Run) -> Option<usize> {
        self.conditions.iter().zip(&other.conditions).position(|(ours, theirs)| ours != theirs)
    }
}

fn check(modes: &[&str], program: &[(Instruction, Index, Index)], start: Index) {
    let (inputs, universe) = (inputs(&modes.join(", ")), items(UNIVERSE));
    let column = |index: usize| {
        universe.iter().filter(|value| inputs[index].declared.admits(value)).collect::<Vec<_>>()
    };
    let goals: Vec<[Term; 2]> = column(0)
        .into_iter()
        .flat_map(|first| column(1).into_iter().map(|second| [first.clone(), second.clone()]))
        .collect();
    let run = Run::of(program, &goals[start.index(goals.len())]);
    let forks: Vec<_> = goals.iter().map(|goal| run.fork(&Run::of(program, goal))).collect();
    let text = run.conditions.join(", ");
    let path = Path { inputs: inputs.clone(), values: run.values.clone(), steps: steps(&text) };
    let mut solver = Solver::new([]);
    let mut walk = solver.walk(&path, &bounds(3));
    for position in 0..path.steps.len() {
        walk.advance_to(position);
        let (found, Gaps { unknown, .. }) = alternatives(&mut walk);
        assert!(found.len() <= 1);
        if let Some(alternative) = found.first() {
            assert_eq!(run.fork(&Run::of(program, &alternative.inputs)), Some(position), "{text}");
        } else if let Some(missed) = forks.iter().position(|&fork| fork == Some(position)) {
            panic!("{text}: step {position} misses {:?} (unknown: {unknown})", goals[missed]);
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn every_feasible_flip_is_found(
        modes in vec(select(MODES), 2),
        program in vec((instruction(), any::<Index>(), any::<Index>()), 1..12),
        start: Index,
    ) {
        check(&modes, &program, start);
    }
}
