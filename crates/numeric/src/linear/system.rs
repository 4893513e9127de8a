//! Normal form: no equations, and one range for each linear expression.
//!
//! Solving the equations over the integers and rounding the ranges inwards is what exposes
//! contradictions of divisibility, which a simplex over the rationals cannot see.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_base::{Abs, Gcd, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::{Formula, Range, Sum, Unknown};
use crate::budget::{Budget, Stop};

/// The work of handling one range, apart from that on its expression.
const RANGE_COST: usize = 12;

#[derive(Clone, Default)]
pub(crate) struct System {
    /// Where the search for each unknown starts.
    pub start: Vec<RBig>,
    pub(super) is_integer: Vec<bool>,
    /// Each expression has coprime whole coefficients, the first positive, and no constant.
    pub(super) rows: BTreeMap<Sum, Range>,
    /// The alternatives of each disjunction that is still open.
    pub(super) choices: Vec<Vec<Formula>>,
    pending: Vec<Formula>,
    /// What each eliminated unknown equals. It names only unknowns eliminated later, or not at all.
    solutions: Vec<Option<Rc<Sum>>>,
    eliminated: Vec<Unknown>,
}

impl System {
    pub fn unknown(&mut self, is_integer: bool, start: RBig) -> Sum {
        self.start.push(if is_integer { start.floor().into() } else { start });
        self.is_integer.push(is_integer);
        self.solutions.push(None);
        Unknown(self.start.len() - 1).into()
    }

    pub fn require(&mut self, formula: Formula) {
        self.pending.push(formula);
    }

    /// Whether the expression can only have whole values.
    pub fn is_whole(&self, sum: &Sum) -> bool {
        sum.constant.is_int()
            && sum
                .terms
                .iter()
                .all(|(unknown, coefficient)| self.is_integer[unknown.0] && coefficient.is_int())
    }

    /// Takes in what was required, and settles the disjunctions that have one alternative left.
    pub(super) fn normalise(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        self.pending.reverse();
        self.drain(budget)?;
        loop {
            let mut changed = false;
            for alternatives in std::mem::take(&mut self.choices) {
                match self.simplify(Formula::Any(alternatives), budget)? {
                    Formula::Any(alternatives) if !alternatives.is_empty() => {
                        self.choices.push(alternatives)
                    }
                    Formula::All(parts) if parts.is_empty() => {}
                    settled => {
                        changed = true;
                        self.pending.push(settled);
                        self.drain(budget)?;
                    }
                }
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// Fills in the eliminated unknowns.
    pub(super) fn complete(&self, point: &mut [RBig]) {
        for unknown in self.eliminated.iter().rev() {
            if let Some(solution) = &self.solutions[unknown.0] {
                point[unknown.0] = solution.value_at(point);
            }
        }
    }

    fn drain(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        while let Some(formula) = self.pending.pop() {
            match formula {
                Formula::In(sum, range) => self.restrict(sum, &range, budget)?,
                Formula::All(parts) => self.pending.extend(parts),
                Formula::Any(parts) if parts.is_empty() => return Err(Stop::Refuted),
                Formula::Any(parts) if parts.len() == 1 => self.pending.extend(parts),
                Formula::Any(parts) => self.choices.push(parts),
            }
        }
        Ok(())
    }

    fn restrict(&mut self, sum: Sum, range: &Range, budget: &mut Budget) -> Result<(), Stop> {
        let (row, range) = self.row(sum, range, budget)?;
        if row.terms.is_empty() {
            return if range.contains(row.constant) { Ok(()) } else { Err(Stop::Refuted) };
        }
        let range = range.meet(self.rows.remove(&row).unwrap_or_default());
        if range.is_empty() {
            return Err(Stop::Refuted);
        }
        match range.point() {
            Some(value) => self.eliminate(Sum { constant: -value, ..row }, budget),
            None => {
                self.rows.insert(row, range);
                Ok(())
            }
        }
    }

    /// The same condition in the form of a row, unless the expression is constant.
    fn row(&self, sum: Sum, range: &Range, budget: &mut Budget) -> Result<(Sum, Range), Stop> {
        let mut sum = self.resolve(sum, budget)?;
        budget.spend(RANGE_COST + sum.weight())?;
        let Some((_, first)) = sum.terms.first() else { return Ok((sum, range.clone())) };
        let (mut divisor, mut multiple) = (UBig::ZERO, UBig::ONE);
        for (_, coefficient) in &sum.terms {
            divisor = divisor.gcd(coefficient.numerator().unsigned_abs());
            multiple =
                coefficient.denominator() / (&multiple).gcd(coefficient.denominator()) * multiple;
        }
        let factor = RBig::from_parts(first.sign() * multiple, divisor);
        let offset = std::mem::take(&mut sum.constant);
        let row = if factor.is_one() { sum } else { sum.times(&factor) };
        let range = range.transformed(&offset, &factor);
        let range = if self.is_whole(&row) { range.integers() } else { range };
        Ok((row, range))
    }

    /// Replaces the eliminated unknowns.
    fn resolve(&self, mut sum: Sum, budget: &mut Budget) -> Result<Sum, Stop> {
        loop {
            let solved = sum.terms.iter().enumerate().find_map(|(position, (unknown, _))| {
                self.solutions[unknown.0].as_ref().map(|solution| (position, solution))
            });
            let Some((position, solution)) = solved else { return Ok(sum) };
            let (_, coefficient) = sum.terms.remove(position);
            budget.spend(solution.weight() + sum.weight() / 4)?;
            sum = sum.plus_multiple(solution, &coefficient);
        }
    }

    /// Solves `equation = 0` for one unknown. If all are integers and no coefficient is 1, it first
    /// changes the unknowns as Euclid's algorithm would, which loses no integer solution.
    fn eliminate(&mut self, mut equation: Sum, budget: &mut Budget) -> Result<(), Stop> {
        let ranked = equation.terms.iter().enumerate().rev();
        let best = ranked.min_by_key(|(_, (unknown, coefficient))| {
            (self.is_integer[unknown.0], coefficient.clone().abs())
        });
        let Some((position, _)) = best else { return Ok(()) };
        let original = equation.clone();
        let (unknown, coefficient) = equation.terms.remove(position);
        let mut solution = equation.times(&(RBig::NEG_ONE / coefficient));
        if self.is_integer[unknown.0] && !self.is_whole(&solution) {
            solution.constant = RBig::ZERO;
            for (_, coefficient) in &mut solution.terms {
                *coefficient = coefficient.round().into();
            }
            let start = &self.start[unknown.0] - solution.value_at(&self.start);
            solution = &solution + &self.unknown(true, start);
            self.pending.push(Formula::between(&original, 0, 0));
        }
        self.solutions[unknown.0] = Some(Rc::new(solution));
        self.eliminated.push(unknown);

        budget.spend(RANGE_COST + self.rows.len() / 4)?;
        let stale: Vec<_> = self.rows.keys().filter(|row| row.mentions(unknown)).cloned().collect();
        let stale = stale.iter().filter_map(|row| self.rows.remove_entry(row));
        self.pending.extend(stale.map(|(row, range)| Formula::In(row, range)));
        Ok(())
    }

    /// Drops the parts of a formula that the rows decide.
    fn simplify(&self, formula: Formula, budget: &mut Budget) -> Result<Formula, Stop> {
        let (parts, is_conjunction) = match formula {
            Formula::In(sum, range) => return self.simplify_range(sum, &range, budget),
            Formula::All(parts) => (parts, true),
            Formula::Any(parts) => (parts, false),
        };
        let mut open = Vec::new();
        for part in parts {
            match (self.simplify(part, budget)?, is_conjunction) {
                (Formula::All(inner), true) | (Formula::Any(inner), false) => open.extend(inner),
                (Formula::Any(inner), true) | (Formula::All(inner), false) if inner.is_empty() => {
                    return Ok(Formula::truth(!is_conjunction));
                }
                (part, _) => open.push(part),
            }
        }
        Ok(match <[Formula; 1]>::try_from(open) {
            Ok([only]) => only,
            Err(open) if is_conjunction => Formula::All(open),
            Err(open) => Formula::Any(open),
        })
    }

    fn simplify_range(
        &self,
        sum: Sum,
        range: &Range,
        budget: &mut Budget,
    ) -> Result<Formula, Stop> {
        let (row, range) = self.row(sum, range, budget)?;
        if row.terms.is_empty() {
            return Ok(Formula::truth(range.contains(row.constant)));
        }
        let known = self.rows.get(&row).cloned().unwrap_or_default();
        if known.is_within(&range) {
            return Ok(Formula::truth(true));
        }
        Ok(if known.meet(range.clone()).is_empty() {
            Formula::truth(false)
        } else {
            Formula::In(row, range)
        })
    }
}
