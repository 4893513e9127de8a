//! The constraints that a network can hold.

use std::rc::Rc;

use concolog_arith::Function;
use dashu_int::IBig;

use crate::{Domain, Var};

/// How a sum compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    AtMost,
}

/// Compares the sum of the terms and the constant with zero.
#[derive(Clone, Debug)]
pub struct Linear {
    /// Each has a coefficient.
    pub terms: Vec<(IBig, Var)>,
    pub constant: IBig,
    pub comparison: Comparison,
}

impl Linear {
    pub(crate) fn negated(mut self) -> Linear {
        match self.comparison {
            Comparison::Equal => self.comparison = Comparison::NotEqual,
            Comparison::NotEqual => self.comparison = Comparison::Equal,
            Comparison::AtMost => {
                self.change_sign();
                self.constant += IBig::ONE;
            }
        }
        self
    }

    pub(crate) fn change_sign(&mut self) {
        let coefficients = self.terms.iter_mut().map(|(coefficient, _)| coefficient);
        for number in coefficients.chain([&mut self.constant]) {
            *number = -std::mem::take(number);
        }
    }
}

/// A `truth` is a variable in `0..1` that tells whether the rest of its constraint holds.
#[derive(Clone, Debug)]
pub enum Constraint {
    Linear(Linear),
    Reified {
        truth: Var,
        test: Linear,
    },
    Member {
        truth: Var,
        var: Var,
        set: Domain,
    },
    /// The function has a value on the operands, and that is the integer `result`.
    Function {
        function: Function,
        operands: Vec<Var>,
        result: Var,
    },
    /// Acts only on variables that have a value.
    AllDifferent(Vec<Var>),
    /// Removes every value that is in no solution.
    AllDistinct(Vec<Var>),
    /// The index counts from 1.
    Element {
        index: Var,
        items: Vec<Var>,
        value: Var,
    },
    /// Each row is as long as the tuple.
    Table {
        tuple: Vec<Var>,
        rows: Rc<[Vec<IBig>]>,
    },
    /// Successors, counted from 1, that form no cycle shorter than the list.
    NoSubtour(Vec<Var>),
}

impl Constraint {
    pub(crate) fn vars_mut(&mut self) -> Vec<&mut Var> {
        fn of(linear: &mut Linear) -> impl Iterator<Item = &mut Var> {
            linear.terms.iter_mut().map(|(_, var)| var)
        }
        match self {
            Constraint::Linear(linear) => of(linear).collect(),
            Constraint::Reified { truth, test } => of(test).chain([truth]).collect(),
            Constraint::Member { truth, var, .. } => vec![var, truth],
            Constraint::Function { operands, result, .. } => {
                operands.iter_mut().chain([result]).collect()
            }
            Constraint::Element { index, items, value } => {
                items.iter_mut().chain([index, value]).collect()
            }
            Constraint::AllDifferent(vars)
            | Constraint::AllDistinct(vars)
            | Constraint::Table { tuple: vars, .. }
            | Constraint::NoSubtour(vars) => vars.iter_mut().collect(),
        }
    }

    /// Whether it can do nothing new until one of its variables has a value.
    pub(crate) fn waits_for_values(&self) -> bool {
        matches!(
            self,
            Constraint::Linear(Linear { comparison: Comparison::NotEqual, .. })
                | Constraint::AllDifferent(_)
                | Constraint::NoSubtour(_)
        )
    }

    /// Whether it should run only when the others have nothing left to do.
    pub(crate) fn is_costly(&self) -> bool {
        matches!(self, Constraint::AllDistinct(_) | Constraint::Table { .. })
    }
}
