//! Which kinds of number each variable can have, given the functions applied to it.
//!
//! Here and in every other refutation, all floats are finite.

use concolog_arith::Function;
use concolog_constraint::{Operand, Operation};
use concolog_term::{Kinds, Number};

use crate::budget::{Budget, Stop};
use crate::circuit::Circuit;
use crate::problem::{index, variable_in};
use crate::{Definition, Literal};

/// The kinds of number, the most natural first.
const EACH: [Kinds; 3] = [Kinds::INTEGER, Kinds::FLOAT, Kinds::FRACTION];

pub(crate) fn each_of(kinds: Kinds) -> impl Iterator<Item = Kinds> + Clone {
    EACH.into_iter().filter(move |kind| kind.intersects(kinds))
}

pub(crate) fn kinds_of(operand: &Operand, kinds: &[Kinds]) -> Kinds {
    match operand {
        Operand::Var(var) => kinds[index(*var)],
        Operand::Number(number) => Kinds::of_number(number),
    }
}

/// Removes kinds that no model can have.
pub(crate) fn narrow(
    circuit: &Circuit,
    mut kinds: Vec<Kinds>,
    budget: &mut Budget,
) -> Result<Vec<Kinds>, Stop> {
    loop {
        budget.spend(circuit.size)?;
        let before = kinds.clone();
        for clause in &circuit.problem.clauses {
            narrow_clause(clause, &mut kinds)?;
        }
        for gate in circuit.gates.iter().chain(circuit.gates.iter().rev()) {
            narrow_definition(gate.definition, &mut kinds)?;
        }
        if kinds == before {
            return Ok(kinds);
        }
    }
}

fn narrow_clause(clause: &[Literal], kinds: &mut [Kinds]) -> Result<(), Stop> {
    match clause {
        [Literal::HasKind(var, wanted)] => restrict(&Operand::Var(*var), *wanted, kinds),
        [Literal::Within(var, _, true)] => restrict(&Operand::Var(*var), Kinds::INTEGER, kinds),
        [Literal::Identical(left, right, true)] => {
            restrict(left, kinds_of(right, kinds), kinds)?;
            restrict(right, kinds_of(left, kinds), kinds)
        }
        _ => Ok(()),
    }
}

/// Keeps the kinds that occur in some combination of operands and result.
fn narrow_definition(definition: &Definition, kinds: &mut [Kinds]) -> Result<(), Stop> {
    let (Some(first), Some(last)) = (definition.operands.first(), definition.operands.last())
    else {
        return restrict(&definition.result, Kinds::FLOAT, kinds);
    };
    let mut possible = [Kinds::NONE; 3];
    for left in each_of(kinds_of(first, kinds)) {
        for right in each_of(kinds_of(last, kinds)).filter(|&right| first != last || right == left)
        {
            let result = result_kinds(definition.operation, left, right, last)
                & kinds_of(&definition.result, kinds);
            if result != Kinds::NONE {
                possible = [possible[0] | left, possible[1] | right, possible[2] | result];
            }
        }
    }
    let operands = [first, last, &definition.result].into_iter();
    operands.zip(possible).try_for_each(|(operand, possible)| restrict(operand, possible, kinds))
}

fn restrict(operand: &Operand, allowed: Kinds, kinds: &mut [Kinds]) -> Result<(), Stop> {
    let rest = kinds_of(operand, kinds) & allowed;
    if let Some(var) = variable_in(operand) {
        kinds[var] = rest;
    }
    if rest == Kinds::NONE { Err(Stop::Refuted) } else { Ok(()) }
}

/// What an operation can give if its first and last operands are of these single kinds.
fn result_kinds(operation: Operation, first: Kinds, last: Kinds, exponent: &Operand) -> Kinds {
    use Function::*;
    let both = first | last;
    let only = |allowed, result| if both.is_within(allowed) { result } else { Kinds::NONE };
    let Operation::Evaluate(function) = operation else {
        return only(Kinds::INTEGER, Kinds::INTEGER);
    };
    match function {
        Quotient | FloorQuotient | Mod | Rem | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor
        | BitNot | Gcd | Lcm | Msb | Lsb | Popcount | GetBit | PowerMod => {
            only(Kinds::INTEGER, Kinds::INTEGER)
        }
        Numerator | Denominator => only(Kinds::RATIONAL, Kinds::INTEGER),
        Rdiv => only(Kinds::RATIONAL, Kinds::RATIONAL),
        Add | Subtract | Multiply | Divide | Sign | IntegerPart
            if both.intersects(Kinds::FLOAT) =>
        {
            Kinds::FLOAT
        }
        Add | Subtract | Multiply if both == Kinds::INTEGER => Kinds::INTEGER,
        Add | Subtract if first != last => Kinds::FRACTION,
        Divide if both == Kinds::INTEGER => Kinds::INTEGER | Kinds::FLOAT,
        Add | Subtract | Multiply | Divide | Rational | Rationalize => Kinds::RATIONAL,
        Power | Caret
            if both == Kinds::INTEGER && matches!(exponent, Operand::Number(Number::Int(0..))) =>
        {
            both
        }
        Power | Caret if both.is_within(Kinds::INTEGER | Kinds::FLOAT) => {
            Kinds::INTEGER | Kinds::FLOAT
        }
        Power | Caret => Kinds::NUMBER,
        Min | Max | ExactMin | ExactMax => both,
        CompareExactly => Kinds::INTEGER,
        Negate | Identity | Eval | Abs | CopySign | FractionalPart => first,
        Sign | IntegerPart | Truncate | Round | Floor | Ceiling => Kinds::INTEGER,
        Float | Sqrt | Exp | Log | Log10 | Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Sinh
        | Cosh | Tanh | Asinh | Acosh | Atanh | Erf | Erfc | Lgamma | NextToward | Pi | E
        | Epsilon | Inf | Nan => Kinds::FLOAT,
    }
}
