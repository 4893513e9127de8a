//! Intervals that enclose the results of functions, rounding included.

use concolog_arith::Function;
use concolog_constraint::{Operation, Relation};
use concolog_term::{Kinds, Number};

use crate::rounding::{WHOLE_FLOATS_END, is_float_value};

/// All numbers between two floats, inclusive. An infinite end is no bound.
///
/// Since the ends are floats, a number in the interval is still in it after rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

pub(crate) const EVERYTHING: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };
const NON_NEGATIVE: Interval = Interval { low: 0.0, high: f64::INFINITY };
const ZERO: Interval = Interval { low: 0.0, high: 0.0 };
const NOTHING: Interval = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };

impl Interval {
    pub fn around(number: &Number) -> Interval {
        let value = number.to_float();
        let point = Interval { low: value, high: value };
        match number {
            _ if value.is_nan() => EVERYTHING,
            _ if is_float_value(number) => point,
            _ => point.widened(),
        }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The tightest interval with the same numbers of these kinds.
    pub fn of_kinds(self, kinds: Kinds) -> Interval {
        match kinds {
            Kinds::INTEGER => self.map_ends(f64::ceil, f64::floor),
            Kinds::FLOAT => self.meet(Interval { low: f64::MIN, high: f64::MAX }),
            _ => self,
        }
    }

    /// Whether some two numbers from the intervals may compare like this.
    pub fn may_be(self, relation: Relation, other: Interval) -> bool {
        match relation {
            Relation::Less => self.low < other.high,
            Relation::LessOrEqual => self.low <= other.high,
            Relation::Equal => !self.meet(other).is_empty(),
            Relation::NotEqual => !(self.is_point() && self == other),
            Relation::GreaterOrEqual => self.high >= other.low,
            Relation::Greater => self.high > other.low,
        }
    }

    fn map_ends(self, low: fn(f64) -> f64, high: fn(f64) -> f64) -> Interval {
        Interval { low: low(self.low), high: high(self.high) }
    }

    /// The image under a function that never decreases.
    fn map(self, function: fn(f64) -> f64) -> Interval {
        self.map_ends(function, function)
    }

    fn widened(self) -> Interval {
        Interval { low: self.low.next_down(), high: self.high.next_up() }
    }

    /// Makes room for the error of a library function, or of a few operations in a row.
    fn loosened(self) -> Interval {
        (0..8).fold(self, |interval, _| interval.widened())
    }

    /// Makes room for the error of one operation, unless the program makes the same error or none.
    fn rounded_as(self, kinds: Kinds) -> Interval {
        let wide = self.widened();
        let end = |near: f64, far| match kinds {
            Kinds::FLOAT if near.is_finite() => near,
            _ if !kinds.intersects(Kinds::FRACTION) && near.abs() < WHOLE_FLOATS_END => near,
            _ => far,
        };
        Interval { low: end(self.low, wide.low), high: end(self.high, wide.high) }
    }

    fn negated(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }

    fn magnitude(self) -> Interval {
        Interval { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The range of a function that has its extremes at the corners. An undefined corner counts as 0.
    fn corners(self, other: Interval, function: fn(f64, f64) -> f64) -> Interval {
        let pairs = [self.low, self.high]
            .into_iter()
            .flat_map(|left| [(left, other.low), (left, other.high)]);
        let values = pairs
            .map(|(left, right)| function(left, right))
            .map(|value| if value.is_nan() { 0.0 } else { value });
        values.fold(NOTHING, |all, value| all.hull(Interval { low: value, high: value }))
    }
}

/// An operand, or a result: where it lies, and of which kinds it is.
pub(crate) type Estimate = (Interval, Kinds);

/// Encloses the results of an operation. `is_square` says that its two operands are the same.
pub(crate) fn image(
    operation: Operation,
    first: Estimate,
    last: Estimate,
    result: Kinds,
    is_square: bool,
) -> Interval {
    use Function::*;
    let Operation::Evaluate(function) = operation else { return NON_NEGATIVE };
    let (left, right) = (first.0, last.0);
    // With a fraction about, even a whole result may have been computed from ends that were not.
    let kinds = if result == Kinds::FLOAT { result } else { first.1 | last.1 | result };
    let unit = Interval { low: -1.0, high: 1.0 };
    match function {
        Add => left.corners(right, |left, right| left + right).rounded_as(kinds),
        Subtract => left.corners(right, |left, right| left - right).rounded_as(kinds),
        Multiply if is_square => square(left).rounded_as(kinds).meet(NON_NEGATIVE),
        Multiply => left.corners(right, |left, right| left * right).rounded_as(kinds),
        Divide | Rdiv => ratio(left, right).map_or(NOTHING, |ratio| ratio.rounded_as(kinds)),
        Quotient => whole_ratio(left, right).map(f64::trunc),
        FloorQuotient => whole_ratio(left, right).map(f64::floor),
        Mod => modulo(left, right),
        Rem => left.hull(ZERO).meet(right.magnitude().hull(right.magnitude().negated())),
        Power | Caret => power(left, right),
        Min => left.corners(right, f64::min),
        Max => left.corners(right, f64::max),
        Identity | Eval | Float | Rational => left,
        Negate => left.negated(),
        Abs => left.magnitude(),
        Sign => left.map(|value| if value == 0.0 { 0.0 } else { value.signum() }),
        Floor => left.map(f64::floor),
        Ceiling => left.map(f64::ceil),
        Truncate | IntegerPart => left.map(f64::trunc),
        Round => left.map(f64::round).rounded_as(Kinds::INTEGER),
        Sqrt | Log | Log10 if left.high < 0.0 => NOTHING,
        Sqrt => left.meet(NON_NEGATIVE).map(f64::sqrt),
        Log => left.meet(NON_NEGATIVE).map(f64::ln).loosened(),
        Log10 => left.meet(NON_NEGATIVE).map(f64::log10).loosened(),
        Exp => left.map(f64::exp).loosened().meet(NON_NEGATIVE),
        Sin | Cos | Tanh | Erf | FractionalPart => unit,
        BitAnd => [left, right]
            .into_iter()
            .filter(|side| side.low >= 0.0)
            .fold(EVERYTHING, |all, side| all.meet(side.hull(ZERO))),
        Gcd | Lcm | Msb | Lsb | Popcount | GetBit | PowerMod | Denominator => NON_NEGATIVE,
        _ => EVERYTHING,
    }
}

fn square(interval: Interval) -> Interval {
    interval.magnitude().map(|value| value * value)
}

/// `None` if the divisor can only be zero.
fn ratio(dividend: Interval, divisor: Interval) -> Option<Interval> {
    match divisor {
        ZERO => None,
        _ if divisor.low > 0.0 || divisor.high < 0.0 => {
            Some(dividend.corners(divisor, |left, right| left / right))
        }
        _ => Some(EVERYTHING),
    }
}

/// Encloses the exact ratio of two integers. Below 2^53 rounding cannot carry it past an integer.
fn whole_ratio(dividend: Interval, divisor: Interval) -> Interval {
    let is_small = |interval: Interval| interval.magnitude().high < WHOLE_FLOATS_END;
    let exact = is_small(dividend) && is_small(divisor);
    ratio(dividend, divisor).map_or(NOTHING, |ratio| if exact { ratio } else { ratio.widened() })
}

fn modulo(dividend: Interval, divisor: Interval) -> Interval {
    if divisor.is_point()
        && divisor.low > 0.0
        && divisor.hull(dividend).magnitude().high < WHOLE_FLOATS_END
    {
        let ends = Interval {
            low: dividend.low.rem_euclid(divisor.low),
            high: dividend.high.rem_euclid(divisor.low),
        };
        if dividend.high - dividend.low < divisor.low && !ends.is_empty() {
            return ends;
        }
    }
    let nearer_zero = Interval { low: divisor.low + 1.0, high: divisor.high - 1.0 };
    if divisor == ZERO { NOTHING } else { nearer_zero.rounded_as(Kinds::INTEGER).hull(ZERO) }
}

fn power(base: Interval, exponent: Interval) -> Interval {
    let is_natural = exponent.is_point() && exponent.low > 0.0 && exponent.low.fract() == 0.0;
    match exponent.low % 2.0 {
        0.0 if is_natural => {
            base.magnitude().corners(exponent, f64::powf).loosened().meet(NON_NEGATIVE)
        }
        _ if is_natural || base.low > 0.0 => base.corners(exponent, f64::powf).loosened(),
        _ if base.low == 0.0 => NON_NEGATIVE,
        _ => EVERYTHING,
    }
}
