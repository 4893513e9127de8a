//! Inputs that meet a path's condition, and yet may do something else.
//!
//! A path takes it that each computation raises no error, that each term that is no number does, and
//! that a compound has arguments. `acos(2)`, `pi` and `f()` show that none of this need be so. Unless
//! the solver rules such inputs out, the search is not complete.

use concolog_constraint::{Fact, Guard, Moment, Operand, Operation, Path, Pattern, Relation};
use concolog_solve::{Solution, Walk};
use concolog_term::{Kinds, Number, Term, VarId};
use rustc_hash::FxHashSet;

use crate::Target;

/// The most questions to the solver about one path.
const MAX_QUESTIONS: u64 = 64;
/// These give an integer for any integers, but for the errors on which the engine branches.
const TOTAL_ON_INTEGERS: [&str; 25] = [
    "+",
    "-",
    "*",
    "//",
    "div",
    "mod",
    "rem",
    "min",
    "max",
    "abs",
    "sign",
    "gcd",
    "lcm",
    "msb",
    "<<",
    ">>",
    "/\\",
    "\\/",
    "xor",
    "\\",
    "truncate",
    "round",
    "floor",
    "ceiling",
    "numerator",
];

type Condition = Vec<(Guard, bool)>;

/// Inputs to ask the solver for, just before one fact.
struct Question {
    condition: Condition,
    /// It only asks for a telling example of what another question has asked for.
    is_example: bool,
    is_rare: bool,
}

#[derive(Default)]
pub(super) struct RareValues {
    /// Some inputs that meet the path may leave it.
    pub exist: bool,
    pub out_of_bounds: bool,
    pub goals: Vec<Vec<Term>>,
    questions: u64,
}

/// Looks at the facts from the settled step on, since an earlier run has had the others.
pub(super) fn examine<'a>(
    path: &Path,
    settled: Moment,
    target: &Target,
    walk: impl FnOnce() -> Walk<'a>,
) -> RareValues {
    let (mut rare_values, mut asked) = (RareValues::default(), Vec::new());
    let mut inexact = FxHashSet::default();
    for (position, step) in path.steps.iter().enumerate() {
        for (number, fact) in step.facts.iter().enumerate() {
            let questions = match fact {
                Fact::Value(result, Operation::Evaluate(function), operands) => {
                    let is_integer = |operand: &Operand| match operand {
                        Operand::Number(number) => number.is_integer(),
                        Operand::Var(var) => {
                            Kinds::of(&path.values[var.index()]) == Kinds::INTEGER
                                && !inexact.contains(var)
                        }
                    };
                    let on_integers = operands.iter().all(is_integer);
                    if on_integers && is_total_on_integers(function.name(), operands) {
                        continue;
                    }
                    if !["truncate", "round", "floor", "ceiling"].contains(&function.name()) {
                        inexact.insert(*result);
                    }
                    if target.ignores_errors {
                        continue;
                    }
                    errors_of(function.name(), operands, on_integers)
                }
                Fact::Evaluated(var) => {
                    rare_values.exist = true;
                    expressions().map(|term| Question::example(*var, term)).collect()
                }
                Fact::Parts { compound, .. } => {
                    let empty = equals(*compound, Term::compound("empty", []));
                    vec![Question::rare(vec![empty])]
                }
                _ => continue,
            };
            if step.moment >= settled || position == 0 {
                let wanted =
                    questions.into_iter().filter(|it| target.runs_rare_values || !it.is_example);
                asked.extend(wanted.map(|question| (position, number, question)));
            }
        }
    }
    if asked.is_empty() {
        return rare_values;
    }
    let mut walk = walk();
    for (position, fact, question) in asked {
        let is_run = target.runs_rare_values || !question.is_rare;
        if (rare_values.exist && !is_run) || (question.is_example && !rare_values.exist) {
            continue;
        }
        if rare_values.questions == MAX_QUESTIONS {
            rare_values.exist = true;
            break;
        }
        rare_values.questions += 1;
        walk.advance_to(position);
        match walk.solve_before_fact(fact, &question.condition) {
            Solution::Unsat => {}
            Solution::OutOfBounds => rare_values.out_of_bounds = true,
            Solution::Unknown => rare_values.exist = true,
            Solution::Sat(values) => {
                rare_values.exist = true;
                rare_values.goals.extend(is_run.then_some(values));
            }
        }
    }
    rare_values
}

impl Question {
    fn plain(condition: Condition) -> Question {
        Question { condition, is_example: false, is_rare: false }
    }

    fn rare(condition: Condition) -> Question {
        Question { condition, is_example: false, is_rare: true }
    }

    fn example(var: VarId, value: Term) -> Question {
        Question { condition: vec![equals(var, value)], is_example: true, is_rare: true }
    }
}

fn equals(var: VarId, value: Term) -> (Guard, bool) {
    (Guard::Matches(Pattern { equations: vec![(var, value)] }), true)
}

/// A term of each sort that evaluates.
fn expressions() -> impl Iterator<Item = Term> {
    let constants =
        ["pi", "e", "inf", "nan", "epsilon", "max_tagged_integer", "min_tagged_integer"];
    let binary =
        ["+", "-", "*", "/"].map(|name| Term::compound(name, [Term::int(1), Term::int(1)]));
    let listed = [Term::atom("a"), Term::int(97)].map(|item| Term::list([item]));
    let others = [Term::compound("abs", [Term::int(1)]), Term::string("a")];
    constants.map(Term::atom).into_iter().chain(binary).chain(listed).chain(others)
}

fn is_total_on_integers(function: &str, operands: &[Operand]) -> bool {
    TOTAL_ON_INTEGERS.contains(&function)
        || matches!((function, operands), ("**" | "^", [_, Operand::Number(Number::Int(0..))]))
}

/// Conditions of which one holds wherever the function raises an error that is no branch of the path.
fn errors_of(function: &str, operands: &[Operand], on_integers: bool) -> Vec<Question> {
    // A failed comparison takes in NaN as well.
    let not = |operand: &Operand, relation, bound: f64| {
        (Guard::Compare(operand.clone(), relation, Operand::Number(Number::Float(bound))), false)
    };
    let beyond = |operand: &Operand, limit: f64| {
        [not(operand, Relation::LessOrEqual, limit), not(operand, Relation::GreaterOrEqual, -limit)]
    };
    let vars = || {
        operands.iter().filter_map(|it| if let Operand::Var(var) = it { Some(*var) } else { None })
    };
    // Without a float among its operands, such a function is exact.
    let with_floats = || -> Vec<Condition> {
        match operands.iter().any(|it| matches!(it, Operand::Number(Number::Float(_)))) {
            true => vec![Vec::new()],
            false => vars().map(|var| vec![(Guard::HasKind(var, Kinds::FLOAT), true)]).collect(),
        }
    };
    let always = || vec![Vec::new()];
    let (limit, cases) = match (function, operands) {
        ("+" | "-" | "abs", [_]) => return Vec::new(),
        ("+" | "-", _) => (f64::MAX / 2.0, with_floats()),
        ("*", _) => (1e154, with_floats()),
        ("min" | "max" | "sign" | "truncate" | "round" | "floor" | "ceiling", _) => {
            (f64::MAX, with_floats())
        }
        // The engine has branched on the kinds of their operands.
        ("//" | "div" | "mod" | "rem" | "gcd" | "lcm" | "<<" | ">>" | "/\\" | "\\/" | "xor", _) => {
            return Vec::new();
        }
        ("rdiv" | "rational" | "rationalize" | "denominator", _) if on_integers => {
            return Vec::new();
        }
        ("/", _) => (1e154, always()),
        ("**" | "^", [_, Operand::Number(Number::Int(power @ 1..))]) => {
            (1e300_f64.powf(1.0 / *power as f64), with_floats())
        }
        ("**" | "^", [_, exponent]) if on_integers => {
            let zero = Operand::Number(Number::Int(0));
            let is_negative = (Guard::Compare(exponent.clone(), Relation::Less, zero), true);
            return vec![Question::plain(vec![is_negative])];
        }
        ("asin" | "acos", [operand]) => {
            return beyond(operand, 1.0).map(|guard| Question::plain(vec![guard])).into();
        }
        ("exp" | "sinh" | "cosh", _) => (709.0, always()),
        ("float" | "sqrt" | "log" | "sin" | "cos" | "tan" | "atan" | "tanh", [_]) => {
            (1e308, always())
        }
        _ => {
            let small = |value: i64| vars().map(move |var| vec![equals(var, Term::int(value))]);
            let edges = [0, -1].into_iter().flat_map(small).map(Question::plain);
            return edges.chain([Question::rare(Vec::new())]).collect();
        }
    };
    let mut questions = Vec::new();
    for guard in operands.iter().flat_map(|operand| beyond(operand, limit)) {
        let with = |case: &Condition| [&case[..], std::slice::from_ref(&guard)].concat();
        questions.extend(cases.iter().map(with).map(Question::rare));
    }
    if let ("/", [_, divisor], false) = (function, operands, on_integers) {
        let tiny = [(Relation::GreaterOrEqual, 1e-154), (Relation::LessOrEqual, -1e-154)];
        questions.push(Question::rare(tiny.map(|(side, bound)| not(divisor, side, bound)).into()));
    }
    for value in [f64::MAX, f64::INFINITY, f64::NAN] {
        questions.extend(vars().map(|var| Question::example(var, Number::Float(value).into())));
    }
    questions
}

/// Whether an infinity or NaN is among the values.
pub fn has_non_finite(values: &[Term]) -> bool {
    let mut parts = values.iter().flat_map(Term::subterms);
    parts.any(|part| matches!(part, Term::Number(Number::Float(value)) if !value.is_finite()))
}
