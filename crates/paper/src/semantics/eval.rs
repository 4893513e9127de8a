//! Appendix A's `eval` and `sym_eval`.

use std::cmp::Ordering;

use concolog_arith::{ArithError, Function, compare};
use concolog_term::{Kinds, Number, Term};

/// Why a run ended in the state ERROR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// A variable stood where a goal or a number was needed.
    Instantiation,
    NotCallable(Term),
    NotEvaluable(Term),
    Arithmetic(ArithError),
}

/// A built-in that binds nothing, and either holds or does not.
enum Relation {
    Numeric(fn(Option<Ordering>) -> bool),
    StandardOrder(fn(Ordering) -> bool),
    Kind(Kinds),
    Shape(fn(&Term) -> bool),
}

fn relation(atom: &Term) -> Option<Relation> {
    use Relation::{Kind, Numeric, Shape, StandardOrder};
    let (name, args) = atom.as_callable()?;
    Some(match (name, args.len()) {
        ("=:=", 2) => Numeric(|order| order.is_some_and(Ordering::is_eq)),
        ("=\\=", 2) => Numeric(|order| order.is_none_or(Ordering::is_ne)),
        ("<", 2) => Numeric(|order| order.is_some_and(Ordering::is_lt)),
        (">", 2) => Numeric(|order| order.is_some_and(Ordering::is_gt)),
        ("=<", 2) => Numeric(|order| order.is_some_and(Ordering::is_le)),
        (">=", 2) => Numeric(|order| order.is_some_and(Ordering::is_ge)),
        ("==", 2) => StandardOrder(Ordering::is_eq),
        ("\\==", 2) => StandardOrder(Ordering::is_ne),
        ("@<", 2) => StandardOrder(Ordering::is_lt),
        ("@>", 2) => StandardOrder(Ordering::is_gt),
        ("@=<", 2) => StandardOrder(Ordering::is_le),
        ("@>=", 2) => StandardOrder(Ordering::is_ge),
        ("nonvar", 1) => Kind(Kinds::ANY),
        ("atom", 1) => Kind(Kinds::ATOM),
        ("atomic", 1) => Kind(Kinds::ATOMIC),
        ("number", 1) => Kind(Kinds::NUMBER),
        ("integer", 1) => Kind(Kinds::INTEGER),
        ("rational", 1) => Kind(Kinds::RATIONAL),
        ("float", 1) => Kind(Kinds::FLOAT),
        ("string", 1) => Kind(Kinds::STRING),
        ("compound", 1) => Kind(Kinds::COMPOUND),
        ("callable", 1) => Kind(Kinds::CALLABLE),
        ("var", 1) => Shape(|term| term.as_var().is_some()),
        ("ground", 1) => Shape(Term::is_ground),
        ("is_list", 1) => Shape(|term| term.as_list().is_some()),
        _ => return None,
    })
}

/// Whether a comparison or a type test holds. Any other atom gives `None`.
pub(super) fn holds(atom: &Term) -> Option<Result<bool, Error>> {
    let args = atom.args();
    Some(match relation(atom)? {
        Relation::Numeric(accepts) => {
            value(&args[0]).and_then(|left| Ok(accepts(compare(&left, &value(&args[1])?))))
        }
        Relation::StandardOrder(accepts) => Ok(accepts(args[0].cmp(&args[1]))),
        Relation::Kind(kinds) => Ok(kinds.intersects(Kinds::of(&args[0]))),
        Relation::Shape(accepts) => Ok(accepts(&args[0])),
    })
}

pub(super) fn value(expression: &Term) -> Result<Number, Error> {
    // In reverse prefix order, each function finds its operands on the stack, the first on top.
    let symbols: Vec<&Term> = expression.subterms().collect();
    let mut values: Vec<Number> = Vec::new();
    for symbol in symbols.into_iter().rev() {
        let value = match symbol {
            Term::Var(_) => return Err(Error::Instantiation),
            Term::Number(number) => number.clone(),
            _ => {
                let function = symbol
                    .as_callable()
                    .and_then(|(name, args)| Function::lookup(name, args.len()))
                    .ok_or_else(|| Error::NotEvaluable(symbol.clone()))?;
                let operands: Vec<Number> =
                    values.drain(values.len() - function.arity()..).rev().collect();
                function.apply(&operands).map_err(Error::Arithmetic)?
            }
        };
        values.push(value);
    }
    values.pop().ok_or(Error::Instantiation)
}

pub(super) fn truth(holds: bool) -> Term {
    Term::atom(if holds { "true" } else { "fail" })
}

/// The number that an expression stands for, or `true` or `fail` for a comparison or a type test.
pub fn eval(expression: &Term) -> Result<Term, Error> {
    match holds(expression) {
        Some(verdict) => verdict.map(truth),
        None => value(expression).map(Term::from),
    }
}

/// Evaluates as much of an expression or a comparison as its variables allow.
pub fn sym_eval(expression: &Term) -> Term {
    // Only arithmetic looks into its arguments: `X == 1+1` is not `X == 2`.
    let is_arithmetic = matches!(relation(expression), None | Some(Relation::Numeric(_)));
    if !is_arithmetic && !expression.is_ground() {
        return expression.clone();
    }
    expression.rewrite(|term| term.is_ground().then(|| eval(term).unwrap_or_else(|_| term.clone())))
}
