//! Each literal, as a formula that holds whenever the literal does.

use std::cmp::Ordering;

use concolog_arith::compare;
use concolog_constraint::{CodeRanges, Operand, Relation};
use concolog_term::{Kinds, Number, VarId};
use dashu_ratio::RBig;

use super::Encoder;
use crate::Literal;
use crate::linear::{Edge, Formula, Sum};
use crate::problem::index;
use crate::rounding::{WHOLE_FLOATS_END, is_float_value, rounding_ends};

/// A class of Unicode characters has hundreds of ranges. The first few cover ASCII.
const MAX_RANGES: usize = 12;

impl Encoder<'_> {
    pub(super) fn literal(&mut self, literal: &Literal) -> Formula {
        match literal {
            Literal::Compare(left, relation, right) => self.comparison(left, *relation, right),
            Literal::Identical(left, right, wanted) => self.identity(left, right, *wanted),
            Literal::Within(var, ranges, wanted) => self.membership(*var, ranges, *wanted),
            Literal::HasKind(var, kinds) => {
                Formula::truth(self.kinds[index(*var)].intersects(*kinds))
            }
        }
    }

    /// A comparison with a float first rounds the other number, so it is not always that of the values.
    pub(super) fn comparison(
        &mut self,
        left: &Operand,
        relation: Relation,
        right: &Operand,
    ) -> Formula {
        match (left, right) {
            (Operand::Number(left), Operand::Number(right)) => {
                Formula::truth(relation.holds(compare(left, right)))
            }
            (Operand::Number(_), Operand::Var(_)) => {
                self.comparison(right, converse(relation), left)
            }
            (_, Operand::Number(Number::Float(bound))) => {
                self.against_float(left, relation, *bound)
            }
            _ if left == right || self.compares_exactly(left, right) => {
                Formula::compare(&self.value(left), relation, &self.value(right))
            }
            _ => Formula::sign(self.order(left, right), relation),
        }
    }

    /// Whether this reading takes the comparison to be that of the values.
    pub(super) fn compares_exactly(&mut self, left: &Operand, right: &Operand) -> bool {
        !(self.rounds(left, right) || self.rounds(right, left)) || self.ignores_rounding()
    }

    /// Whether comparing the two may change the value of the first.
    fn rounds(&self, operand: &Operand, other: &Operand) -> bool {
        self.kinds(other).intersects(Kinds::FLOAT)
            && match operand {
                Operand::Number(number) => !is_float_value(number),
                Operand::Var(_) => self.kinds(operand) != Kinds::FLOAT,
            }
    }

    fn against_float(&mut self, operand: &Operand, relation: Relation, bound: f64) -> Formula {
        let kinds = self.kinds(operand);
        let is_exact = kinds == Kinds::FLOAT
            || (!kinds.intersects(Kinds::FRACTION) && bound.abs() < WHOLE_FLOATS_END)
            || self.ignores_rounding();
        match (RBig::try_from(bound), rounding_ends(bound)) {
            (Ok(bound), _) if is_exact => {
                Formula::compare(&self.value(operand), relation, &Sum::constant(bound))
            }
            (Ok(_), Some([low, high])) => {
                // A tie is rounded to the float whose last digit is even.
                let inwards =
                    |side| if bound.to_bits().is_multiple_of(2) { Ordering::Equal } else { side };
                let (low, high) =
                    (Edge(low, inwards(Ordering::Greater)), Edge(high, inwards(Ordering::Less)));
                Formula::against(self.value(operand), relation, low, high)
            }
            (Ok(_), None) => Formula::truth(true),
            (Err(_), _) => {
                let holds_for = |value: f64| relation.holds(value.partial_cmp(&bound));
                Formula::truth(holds_for(0.0) || (!is_exact && holds_for(bound)))
            }
        }
    }

    /// Rounding can make different numbers compare equal, but never turns their order round.
    fn order(&mut self, left: &Operand, right: &Operand) -> Sum {
        if let Some(order) = self.orders.get(&(right.clone(), left.clone())) {
            return order.times(&RBig::NEG_ONE);
        }
        let key = (left.clone(), right.clone());
        if let Some(order) = self.orders.get(&key) {
            return order.clone();
        }
        let difference = &self.value(left) - &self.value(right);
        let order = self.system.unknown(false, self.start(&difference));
        for relation in [Relation::Less, Relation::Greater] {
            let unless = Formula::sign(order.clone(), relation.negated());
            self.system
                .require(Formula::Any(vec![unless, Formula::sign(difference.clone(), relation)]));
        }
        self.orders.insert(key, order.clone());
        order
    }

    fn identity(&self, left: &Operand, right: &Operand, wanted: bool) -> Formula {
        let (left_kinds, right_kinds) = (self.kinds(left), self.kinds(right));
        let values = |relation| Formula::compare(&self.value(left), relation, &self.value(right));
        let is_infinite = |operand: &Operand| matches!(operand, Operand::Number(number) if number.to_rational().is_none());
        match left_kinds | right_kinds {
            _ if left == right => Formula::truth(wanted),
            _ if !left_kinds.intersects(right_kinds) || is_infinite(left) || is_infinite(right) => {
                Formula::truth(!wanted)
            }
            _ if wanted => values(Relation::Equal),
            Kinds::FLOAT => Formula::Any(vec![
                values(Relation::NotEqual),
                Formula::between(&self.value(left), 0, 0),
            ]),
            both if both.is_within(Kinds::RATIONAL) => values(Relation::NotEqual),
            _ => Formula::truth(true),
        }
    }

    fn membership(&self, var: VarId, ranges: &CodeRanges, wanted: bool) -> Formula {
        let (value, kinds) = (&self.values[index(var)], self.kinds[index(var)]);
        let (Some(first), Some(last), true) =
            (ranges.first(), ranges.last(), kinds.intersects(Kinds::INTEGER))
        else {
            return Formula::truth(!wanted);
        };
        let outside = |low: i64, high: i64| {
            Formula::against(value.clone(), Relation::NotEqual, Edge::at(low), Edge::at(high))
        };
        if wanted {
            let gaps = ranges
                .windows(2)
                .take(MAX_RANGES)
                .map(|pair| (pair[0].end() + 1, pair[1].start() - 1));
            let hull = Formula::between(value, *first.start(), *last.end());
            Formula::All(gaps.map(|(low, high)| outside(low, high)).chain([hull]).collect())
        } else if kinds == Kinds::INTEGER {
            Formula::All(
                ranges
                    .iter()
                    .take(MAX_RANGES)
                    .map(|range| outside(*range.start(), *range.end()))
                    .collect(),
            )
        } else {
            Formula::truth(true)
        }
    }
}

/// The relation with its operands swapped.
fn converse(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        Relation::Greater => Relation::Less,
        Relation::Equal | Relation::NotEqual => relation,
    }
}
