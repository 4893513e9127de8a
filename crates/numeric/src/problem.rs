//! Questions for the arithmetic solver, and its answers.

use concolog_constraint::{CodeRanges, Operand, Operation, Relation};
use concolog_term::{Kinds, Number, VarId};

/// Find a number for each variable, so that all definitions and clauses hold. `VarId(n)` is the nth variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    pub variables: Vec<Variable>,
    /// In order of computation. Several may have the same result, which makes them equal.
    pub definitions: Vec<Definition>,
    /// Each is a disjunction.
    pub clauses: Vec<Vec<Literal>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// A non-empty part of `Kinds::NUMBER`. An integer is preferred where one will do.
    pub kinds: Kinds,
    /// The value to keep if possible. Failing that, and without one, a small value is best.
    pub hint: Option<Number>,
}

/// The operation raises no error, and gives exactly `result`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    pub result: Operand,
    pub operation: Operation,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Compare(Operand, Relation, Operand),
    /// `==/2` if true and `\==/2` if false: `1` and `1.0` differ.
    Identical(Operand, Operand, bool),
    /// Whether the variable is an integer within one of the ranges.
    Within(VarId, CodeRanges, bool),
    HasKind(VarId, Kinds),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A value for each variable, checked by evaluation.
    Sat(Vec<Number>),
    Unsat,
    /// No model was found within the limit on work, and none was ruled out.
    Unknown,
}
