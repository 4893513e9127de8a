//! Bisection: cuts the range of the inputs into boxes, and drops those that intervals rule out.
//!
//! It follows rounding and non-linear functions, and is at its best with one or two inputs.

use std::collections::VecDeque;

use concolog_constraint::{Operand, Relation};
use concolog_term::{Kinds, Number};

use crate::Literal;
use crate::budget::{Budget, Stop};
use crate::circuit::Circuit;
use crate::interval::{EVERYTHING, Estimate, Interval, image};
use crate::kinds::kinds_of;
use crate::problem::{index, variable_in};
use crate::rounding::WHOLE_FLOATS_END;

/// Each input must have a single kind.
pub(crate) fn solve(
    circuit: &Circuit,
    kinds: &[Kinds],
    budget: &mut Budget,
) -> Result<Vec<Number>, Stop> {
    let limits = limits(circuit, kinds);
    let mut estimator = Estimator { circuit, kinds, intervals: limits.clone(), limits };
    let mut values = circuit.first_choices();
    let whole: Vec<_> = circuit.inputs.iter().map(|&var| estimator.limits[var]).collect();
    let mut queue = VecDeque::from([(whole, 0)]);
    let mut failure = Stop::Refuted;
    while let Some((sides, turn)) = queue.pop_front() {
        budget.spend(2 * circuit.size + sides.len())?;
        if !estimator.may_hold(&sides) {
            continue;
        }
        let kind = |position: usize| kinds[circuit.inputs[position]];
        for (position, side) in sides.iter().enumerate() {
            values[circuit.inputs[position]] = sample(*side, kind(position));
        }
        if circuit.completes(&mut values, budget)? {
            return Ok(values);
        }
        let mut positions = (turn..turn + sides.len()).map(|position| position % sides.len());
        match positions
            .find_map(|position| Some((position, halves(sides[position], kind(position))?)))
        {
            Some((position, halves)) => queue.extend(halves.map(|half| {
                let mut sides = sides.clone();
                sides[position] = half;
                (sides, position + 1)
            })),
            None if (0..sides.len())
                .all(|position| is_one_number(sides[position], kind(position))) => {}
            None => failure = Stop::GaveUp,
        }
    }
    Err(failure)
}

/// What the kinds, and the comparisons with constants, say about each variable.
fn limits(circuit: &Circuit, kinds: &[Kinds]) -> Vec<Interval> {
    let mut limits = vec![EVERYTHING; kinds.len()];
    for clause in &circuit.problem.clauses {
        if let [Literal::Compare(Operand::Var(var), relation, Operand::Number(bound))] = &clause[..]
        {
            // A number that compares equal may lie just beyond the bound.
            let Interval { low, high } = Interval::around(bound);
            let (low, high) = (low.next_down(), high.next_up());
            let allowed = match relation {
                Relation::Less | Relation::LessOrEqual => Interval { high, ..EVERYTHING },
                Relation::Greater | Relation::GreaterOrEqual => Interval { low, ..EVERYTHING },
                Relation::Equal => Interval { low, high },
                Relation::NotEqual => EVERYTHING,
            };
            limits[index(*var)] = limits[index(*var)].meet(allowed);
        }
    }
    limits.iter().zip(kinds).map(|(limit, kinds)| limit.of_kinds(*kinds)).collect()
}

/// A float zero is two numbers: `0.0` and `-0.0`.
fn is_one_number(side: Interval, kind: Kinds) -> bool {
    side.is_point()
        && match kind {
            Kinds::INTEGER => side.low.abs() <= WHOLE_FLOATS_END,
            _ => kind == Kinds::FLOAT && side.low != 0.0,
        }
}

/// A natural number to try for an input in this range.
fn sample(side: Interval, kind: Kinds) -> Number {
    if kind == Kinds::INTEGER {
        return Number::Int(side.low.max(side.high.min(0.0)) as i64);
    }
    let middle = Number::Float(middle(side) + 0.0);
    if kind == Kinds::FLOAT { middle } else { middle.to_rational().unwrap_or_default().into() }
}

/// Where to cut: so that small and round numbers are reached first, and any float in a few dozen cuts.
fn middle(side: Interval) -> f64 {
    let Interval { low, high } = side;
    if low < 0.0 {
        return if high > 0.0 { 0.0 } else { -middle(Interval { low: -high, high: -low }) };
    }
    let (low, high) = (low.abs().min(f64::MAX), high.abs().min(f64::MAX));
    if high > 16.0 * low.max(1.0) && low < 1e9 {
        2f64.powi(low.max(1.0).log2() as i32 + 3)
    } else if high > 16.0 * low && (high < 1e-6 || low >= 1e9) {
        f64::from_bits(low.to_bits().midpoint(high.to_bits()))
    } else {
        low.midpoint(high)
    }
}

/// Two smaller ranges with the same numbers, the one nearer to the small positive numbers first.
fn halves(side: Interval, kind: Kinds) -> Option<[Interval; 2]> {
    let cut = middle(side);
    let (below, above) = match kind {
        Kinds::INTEGER if cut.abs() >= WHOLE_FLOATS_END => {
            let end = WHOLE_FLOATS_END.copysign(cut);
            (end, end)
        }
        Kinds::INTEGER if cut.ceil() > side.low => (cut.ceil() - 1.0, cut.ceil()),
        Kinds::FLOAT if cut > side.low => (cut.next_down(), cut),
        Kinds::FLOAT => (cut, cut.next_up()),
        _ => (cut, cut),
    };
    let (lower, upper) = (Interval { high: below, ..side }, Interval { low: above, ..side });
    let is_progress =
        below < side.high && above > side.low && !lower.is_empty() && !upper.is_empty();
    is_progress.then_some(if cut > 0.0 { [lower, upper] } else { [upper, lower] })
}

struct Estimator<'a> {
    circuit: &'a Circuit<'a>,
    kinds: &'a [Kinds],
    limits: Vec<Interval>,
    intervals: Vec<Interval>,
}

impl Estimator<'_> {
    /// False only if no inputs from these ranges make a model.
    fn may_hold(&mut self, sides: &[Interval]) -> bool {
        if sides.iter().any(|side| side.is_empty()) {
            return false;
        }
        for (&var, side) in self.circuit.inputs.iter().zip(sides) {
            self.intervals[var] = *side;
        }
        for gate in &self.circuit.gates {
            let definition = gate.definition;
            let (known, kinds) = self.estimate(&definition.result);
            let result = match (definition.operands.first(), definition.operands.last()) {
                (Some(first), Some(last)) => image(
                    definition.operation,
                    self.estimate(first),
                    self.estimate(last),
                    kinds,
                    first == last,
                ),
                _ => EVERYTHING,
            };
            let result =
                result.of_kinds(kinds).meet(gate.output.map_or(known, |var| self.limits[var]));
            if result.is_empty() {
                return false;
            }
            if let Some(var) = variable_in(&definition.result) {
                self.intervals[var] = result;
            }
        }
        let clauses = &self.circuit.problem.clauses;
        clauses.iter().rev().all(|clause| clause.iter().any(|literal| self.may_satisfy(literal)))
    }

    fn estimate(&self, operand: &Operand) -> Estimate {
        let interval = match operand {
            Operand::Var(var) => self.intervals[index(*var)],
            Operand::Number(number) => Interval::around(number),
        };
        (interval, kinds_of(operand, self.kinds))
    }

    fn may_satisfy(&self, literal: &Literal) -> bool {
        match literal {
            Literal::Compare(left, relation, right) => {
                self.estimate(left).0.may_be(*relation, self.estimate(right).0)
            }
            Literal::Identical(left, right, wanted) => {
                let ((left, left_kinds), (right, right_kinds)) =
                    (self.estimate(left), self.estimate(right));
                if *wanted {
                    return left_kinds.intersects(right_kinds)
                        && left.may_be(Relation::Equal, right);
                }
                left != right || !is_one_number(left, left_kinds | right_kinds)
            }
            Literal::Within(var, ranges, wanted) => {
                let (value, kinds) = self.estimate(&Operand::Var(*var));
                let end = |end: &i64| Interval::around(&Number::Int(*end));
                let first = ranges.partition_point(|range| end(range.end()).high < value.low);
                let Some(range) = ranges.get(first) else { return !wanted };
                let (start, end) = (end(range.start()), end(range.end()));
                if *wanted {
                    return kinds.intersects(Kinds::INTEGER) && start.low <= value.high;
                }
                kinds != Kinds::INTEGER || value.low < start.high || value.high > end.low
            }
            Literal::HasKind(var, kinds) => self.kinds[index(*var)].intersects(*kinds),
        }
    }
}
