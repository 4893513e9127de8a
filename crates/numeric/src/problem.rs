//! Questions for the arithmetic solver, and its answers.

use concolog_arith::compare;
use concolog_constraint::{CodeRanges, Operand, Operation, Relation};
use concolog_term::{Kinds, Number, VarId};
use dashu_ratio::RBig;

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
    /// There is no model among the integers, the fractions and the finite floats.
    Unsat,
    /// No model was found within the limit on work, and none was ruled out.
    Unknown,
}

impl Problem {
    /// Whether these values, one for each variable, meet all the conditions.
    pub fn is_model(&self, values: &[Number]) -> bool {
        values.len() == self.variables.len()
            && self.variables.iter().zip(values).all(|(variable, value)| variable.admits(value))
            && self.clauses.iter().rev().all(|clause| holds(clause, values))
            && self.definitions.iter().all(|definition| {
                definition.evaluate(values).as_ref() == Some(value_of(&definition.result, values))
            })
    }

    /// The numbers that the conditions mention, with repeats.
    pub(crate) fn constants(&self) -> Vec<Number> {
        let literals = || self.clauses.iter().rev().flatten();
        let defined = self.definitions.iter().flat_map(Definition::mentions);
        let numbers = literals().flat_map(Literal::operands).chain(defined).filter_map(|operand| {
            if let Operand::Number(number) = operand { Some(number.clone()) } else { None }
        });
        let ranges = literals().flat_map(|literal| match literal {
            Literal::Within(_, ranges, _) => &ranges[..],
            _ => &[],
        });
        numbers
            .chain(ranges.flat_map(|range| [*range.start(), *range.end()]).map(Number::Int))
            .collect()
    }
}

impl Variable {
    pub(crate) fn admits(&self, value: &Number) -> bool {
        self.kinds.intersects(Kinds::of_number(value))
    }

    pub(crate) fn usable_hint(&self) -> Option<&Number> {
        self.hint.as_ref().filter(|hint| self.admits(hint))
    }

    /// The hint, or else the plainest number of a permitted kind.
    pub(crate) fn first_choice(&self) -> Number {
        match self.usable_hint() {
            Some(hint) => hint.clone(),
            None if self.kinds.intersects(Kinds::INTEGER) => Number::Int(0),
            None if self.kinds.intersects(Kinds::FLOAT) => Number::Float(0.5),
            None => (RBig::ONE / RBig::from(2)).into(),
        }
    }
}

impl Definition {
    pub(crate) fn evaluate(&self, values: &[Number]) -> Option<Number> {
        let value = |operand| value_of(operand, values).clone();
        match &self.operands[..] {
            [only] => self.operation.apply(&[value(only)]),
            [left, right] => self.operation.apply(&[value(left), value(right)]),
            operands => self.operation.apply(&operands.iter().map(value).collect::<Vec<_>>()),
        }
    }

    /// The operands, and then the result.
    pub(crate) fn mentions(&self) -> impl Iterator<Item = &Operand> {
        self.operands.iter().chain([&self.result])
    }
}

impl Literal {
    pub(crate) fn holds(&self, values: &[Number]) -> bool {
        match self {
            Literal::Compare(left, relation, right) => {
                relation.holds(compare(value_of(left, values), value_of(right, values)))
            }
            Literal::Identical(left, right, wanted) => {
                (value_of(left, values) == value_of(right, values)) == *wanted
            }
            Literal::Within(var, ranges, wanted) => {
                let contains = |code| {
                    let first = ranges.partition_point(|range| range.end() < code);
                    ranges.get(first).is_some_and(|range| range.contains(code))
                };
                matches!(&values[index(*var)], Number::Int(code) if contains(code)) == *wanted
            }
            Literal::HasKind(var, kinds) => {
                kinds.intersects(Kinds::of_number(&values[index(*var)]))
            }
        }
    }

    fn operands(&self) -> impl Iterator<Item = &Operand> {
        match self {
            Literal::Compare(left, _, right) | Literal::Identical(left, right, _) => {
                Some([left, right])
            }
            Literal::Within(..) | Literal::HasKind(..) => None,
        }
        .into_iter()
        .flatten()
    }

    /// The indices of the variables in the literal.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        let subject = match self {
            Literal::Within(var, ..) | Literal::HasKind(var, _) => Some(index(*var)),
            Literal::Compare(..) | Literal::Identical(..) => None,
        };
        self.operands().filter_map(variable_in).chain(subject)
    }
}

pub(crate) fn holds(clause: &[Literal], values: &[Number]) -> bool {
    clause.iter().any(|literal| literal.holds(values))
}

pub(crate) fn index(var: VarId) -> usize {
    var.0 as usize
}

pub(crate) fn variable_in(operand: &Operand) -> Option<usize> {
    match operand {
        Operand::Var(var) => Some(index(*var)),
        Operand::Number(_) => None,
    }
}

pub(crate) fn value_of<'a>(operand: &'a Operand, values: &'a [Number]) -> &'a Number {
    match operand {
        Operand::Var(var) => &values[index(*var)],
        Operand::Number(number) => number,
    }
}
