//! The arithmetic of path conditions, one operation at a time.

use std::cmp::Ordering;

use concolog_arith::Function;
use concolog_term::{Number, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Var(VarId),
    Number(Number),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// An evaluable function of `is/2`.
    Evaluate(Function),
    /// The code of a character's lower-case form.
    Lowercase,
    /// The code of a character's upper-case form.
    Uppercase,
}

impl Operation {
    /// The result on concrete numbers, or `None` where the engine would raise an error.
    pub fn apply(self, operands: &[Number]) -> Option<Number> {
        let letter = || match operands {
            [Number::Int(code)] => char::from_u32(u32::try_from(*code).ok()?),
            _ => None,
        };
        let code = |letter: char| Number::Int(i64::from(u32::from(letter)));
        match self {
            Operation::Evaluate(function) => function.apply(operands).ok(),
            Operation::Lowercase => {
                letter().map(|letter| code(single(letter, letter.to_lowercase())))
            }
            Operation::Uppercase => {
                letter().map(|letter| code(single(letter, letter.to_uppercase())))
            }
        }
    }
}

/// SWI-Prolog changes case one character at a time, so `ß` has no upper-case form.
fn single(original: char, mut mapped: impl ExactSizeIterator<Item = char>) -> char {
    if mapped.len() == 1 { mapped.next().unwrap_or(original) } else { original }
}

/// One of the six arithmetic comparisons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

impl Relation {
    /// Whether the relation holds between two numbers that compare like this. NaN gives `None`.
    #[inline]
    pub fn holds(self, ordering: Option<Ordering>) -> bool {
        let Some(ordering) = ordering else { return self == Relation::NotEqual };
        match self {
            Relation::Less => ordering.is_lt(),
            Relation::LessOrEqual => ordering.is_le(),
            Relation::Equal => ordering.is_eq(),
            Relation::NotEqual => ordering.is_ne(),
            Relation::GreaterOrEqual => ordering.is_ge(),
            Relation::Greater => ordering.is_gt(),
        }
    }

    /// The relation that holds exactly when this one does not, NaN aside.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Less => Relation::GreaterOrEqual,
            Relation::LessOrEqual => Relation::Greater,
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::GreaterOrEqual => Relation::Less,
            Relation::Greater => Relation::LessOrEqual,
        }
    }
}
