//! Problems from text, such as `hint(X, 3), X mod 2 =:= 0, (X > 7 ; X < 0)`.
//!
//! Beside the comparisons, `is/2`, `==/2` and `\==/2` there are `within(X, Low, High)` and
//! `outside(X, Low, High)`, the functions `lower/1` and `upper/1`, and the type tests `integer/1`,
//! `fraction/1`, `rational/1` and `float/1`.

use concolog_arith::Function;
use concolog_constraint::{Operand, Operation, Relation};
use concolog_numeric::{Definition, Literal, Problem, Variable};
use concolog_term::{Kinds, Term, VarId};

/// The named variables come first, in order of occurrence, and are of these kinds. Gives their count too.
pub fn problem(text: &str, kinds: Kinds) -> (Problem, usize) {
    let goals = concolog_syntax::parse(&format!("[{text}]")).unwrap_or_else(|_| panic!("{text}"));
    let count =
        goals.subterms().filter_map(Term::as_var).map(|var| var.index() + 1).max().unwrap_or(0);
    let mut problem =
        Problem { variables: vec![Variable { kinds, hint: None }; count], ..Problem::default() };
    for goal in goals.as_list().unwrap() {
        match goal.as_callable().unwrap() {
            ("hint", [Term::Var(var), Term::Number(hint)]) => {
                problem.variables[var.index()].hint = Some(hint.clone())
            }
            ("is", [result, expression]) => {
                let result = operand(&mut problem, result);
                define(&mut problem, result, expression);
            }
            _ => {
                let clause = clause(&mut problem, goal);
                problem.clauses.push(clause);
            }
        }
    }
    (problem, count)
}

fn clause(problem: &mut Problem, goal: &Term) -> Vec<Literal> {
    vec![match goal.as_callable().unwrap() {
        (";", [left, right]) => return [clause(problem, left), clause(problem, right)].concat(),
        (name @ ("==" | "\\=="), [left, right]) => {
            Literal::Identical(operand(problem, left), operand(problem, right), name == "==")
        }
        (name, [left, right]) => {
            Literal::Compare(operand(problem, left), relation(name), operand(problem, right))
        }
        (name, [subject, low, high]) => {
            let ranges = [low.as_int().unwrap()..=high.as_int().unwrap()];
            Literal::Within(variable(problem, subject), ranges.into(), name == "within")
        }
        (name, arguments) => Literal::HasKind(variable(problem, &arguments[0]), kinds(name)),
    }]
}

fn relation(name: &str) -> Relation {
    match name {
        "<" => Relation::Less,
        "=<" => Relation::LessOrEqual,
        "=:=" => Relation::Equal,
        "=\\=" => Relation::NotEqual,
        ">=" => Relation::GreaterOrEqual,
        ">" => Relation::Greater,
        _ => panic!("{name} is no comparison"),
    }
}

fn kinds(name: &str) -> Kinds {
    match name {
        "integer" => Kinds::INTEGER,
        "fraction" => Kinds::FRACTION,
        "rational" => Kinds::RATIONAL,
        "float" => Kinds::FLOAT,
        _ => panic!("{name} is no type test"),
    }
}

fn operand(problem: &mut Problem, term: &Term) -> Operand {
    match term {
        Term::Number(number) => Operand::Number(number.clone()),
        _ => Operand::Var(variable(problem, term)),
    }
}

fn variable(problem: &mut Problem, term: &Term) -> VarId {
    term.as_var().unwrap_or_else(|| {
        let var = VarId(problem.variables.len() as u32);
        problem.variables.push(Variable { kinds: Kinds::NUMBER, hint: None });
        define(problem, Operand::Var(var), term);
        var
    })
}

fn define(problem: &mut Problem, result: Operand, expression: &Term) {
    let (name, arguments) = expression.as_callable().unwrap();
    let operation = match name {
        "lower" => Operation::Lowercase,
        "upper" => Operation::Uppercase,
        _ => Operation::Evaluate(Function::lookup(name, arguments.len()).expect(name)),
    };
    let operands = arguments.iter().map(|argument| operand(problem, argument)).collect();
    problem.definitions.push(Definition { result, operation, operands });
}
