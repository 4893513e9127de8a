//! Conditions on linear expressions.

use std::cmp::Ordering;

use concolog_constraint::Relation;
use dashu_ratio::RBig;

use super::Sum;

/// A number, or a point infinitely close to it on the given side. That makes all bounds inclusive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge(pub RBig, pub Ordering);

impl Edge {
    pub fn at(value: impl Into<RBig>) -> Edge {
        Edge(value.into(), Ordering::Equal)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Range {
    pub low: Option<Edge>,
    pub high: Option<Edge>,
}

impl Range {
    pub fn is_empty(&self) -> bool {
        matches!((&self.low, &self.high), (Some(low), Some(high)) if low > high)
    }

    pub fn width(&self) -> Option<RBig> {
        Some(&self.high.as_ref()?.0 - &self.low.as_ref()?.0)
    }

    /// The only number in the range, if there is just one.
    pub fn point(&self) -> Option<&RBig> {
        self.low.as_ref().filter(|_| self.low == self.high).map(|edge| &edge.0)
    }

    pub fn contains(&self, value: RBig) -> bool {
        let value = Edge::at(value);
        self.low.as_ref().is_none_or(|low| *low <= value)
            && self.high.as_ref().is_none_or(|high| value <= *high)
    }

    pub fn is_within(&self, other: &Range) -> bool {
        self.low >= other.low
            && (other.high.is_none() || (self.high.is_some() && self.high <= other.high))
    }

    pub fn meet(self, other: Range) -> Range {
        Range { low: self.low.max(other.low), high: self.high.into_iter().chain(other.high).min() }
    }

    /// The range of `(x - offset) * factor` for an `x` in this one.
    pub fn transformed(&self, offset: &RBig, factor: &RBig) -> Range {
        let flips = *factor < RBig::ZERO;
        let image = |edge: &Option<Edge>| {
            let Edge(value, side) = edge.as_ref()?;
            Some(Edge((value - offset) * factor, if flips { side.reverse() } else { *side }))
        };
        let (low, high) = (image(&self.low), image(&self.high));
        if flips { Range { low: high, high: low } } else { Range { low, high } }
    }

    /// The tightest range with the same integers.
    pub fn integers(self) -> Range {
        let low =
            self.low.map(|Edge(low, side)| if side.is_gt() { low.floor() + 1 } else { low.ceil() });
        let high = self
            .high
            .map(|Edge(high, side)| if side.is_lt() { high.ceil() - 1 } else { high.floor() });
        Range { low: low.map(Edge::at), high: high.map(Edge::at) }
    }
}

/// Formulas nest only a few levels deep, whatever the problem.
#[derive(Clone, Debug)]
pub(crate) enum Formula {
    In(Sum, Range),
    All(Vec<Formula>),
    /// The alternatives that give more natural models come first.
    Any(Vec<Formula>),
}

impl Formula {
    pub fn truth(holds: bool) -> Formula {
        if holds { Formula::All(Vec::new()) } else { Formula::Any(Vec::new()) }
    }

    pub fn compare(left: &Sum, relation: Relation, right: &Sum) -> Formula {
        Formula::sign(left - right, relation)
    }

    /// Compares with zero.
    pub fn sign(sum: Sum, relation: Relation) -> Formula {
        Formula::against(sum, relation, Edge::at(0), Edge::at(0))
    }

    /// Compares with a range of numbers that all count as equal.
    pub fn against(sum: Sum, relation: Relation, low: Edge, high: Edge) -> Formula {
        let nudged = |Edge(value, side): Edge, to| {
            Edge(value, if side.is_eq() { to } else { Ordering::Equal })
        };
        let (low, high) = match relation {
            Relation::Less => (None, Some(nudged(low, Ordering::Less))),
            Relation::LessOrEqual => (None, Some(high)),
            Relation::Equal => (Some(low), Some(high)),
            Relation::GreaterOrEqual => (Some(low), None),
            Relation::Greater => (Some(nudged(high, Ordering::Greater)), None),
            Relation::NotEqual => {
                let side =
                    |relation| Formula::against(sum.clone(), relation, low.clone(), high.clone());
                return Formula::Any(vec![side(Relation::Greater), side(Relation::Less)]);
            }
        };
        Formula::In(sum, Range { low, high })
    }

    pub fn between(sum: &Sum, low: impl Into<RBig>, high: impl Into<RBig>) -> Formula {
        Formula::In(sum.clone(), Range { low: Some(Edge::at(low)), high: Some(Edge::at(high)) })
    }

    pub fn holds_at(&self, point: &[RBig]) -> bool {
        match self {
            Formula::In(sum, range) => range.contains(sum.value_at(point)),
            Formula::All(parts) => parts.iter().all(|part| part.holds_at(point)),
            Formula::Any(parts) => parts.iter().any(|part| part.holds_at(point)),
        }
    }
}
