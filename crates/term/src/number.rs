//! Prolog's numbers, each with one representation.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

/// A number. Build `Big` and `Rational` with `From`, which picks the smallest variant that fits.
///
/// `==` and `Ord` are those of terms: `1` and `1.0` differ, and NaN equals itself.
#[derive(Clone, Debug)]
pub enum Number {
    Int(i64),
    /// An integer outside the range of `i64`.
    Big(Arc<IBig>),
    /// A fraction whose denominator is not 1.
    Rational(Arc<RBig>),
    Float(f64),
}

impl Number {
    pub fn is_integer(&self) -> bool {
        matches!(self, Number::Int(_) | Number::Big(_))
    }

    pub fn to_integer(&self) -> Option<IBig> {
        match self {
            Number::Int(value) => Some(IBig::from(*value)),
            Number::Big(value) => Some(IBig::clone(value)),
            _ => None,
        }
    }

    /// The exact value, which an infinity and NaN lack.
    pub fn to_rational(&self) -> Option<RBig> {
        match self {
            Number::Rational(value) => Some(RBig::clone(value)),
            Number::Float(value) => RBig::try_from(*value).ok(),
            _ => self.to_integer().map(RBig::from),
        }
    }

    /// The nearest float.
    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().value(),
            Number::Rational(value) => value.to_f64().value(),
            Number::Float(value) => *value,
        }
    }

    /// Compares exact values, whatever the variants. NaN is not ordered.
    pub fn compare_value(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            (Number::Float(left), _) if !left.is_finite() => left.partial_cmp(&0.0),
            (_, Number::Float(right)) if !right.is_finite() => 0.0.partial_cmp(right),
            _ => Some(self.to_rational()?.cmp(&other.to_rational()?)),
        }
    }

    fn is_nan(&self) -> bool {
        matches!(self, Number::Float(value) if value.is_nan())
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        match (self.compare_value(other), self, other) {
            (None, _, _) => other.is_nan().cmp(&self.is_nan()),
            (Some(Ordering::Equal), Number::Float(left), Number::Float(right)) => {
                left.total_cmp(right)
            }
            (Some(Ordering::Equal), Number::Float(_), _) => Ordering::Less,
            (Some(Ordering::Equal), _, Number::Float(_)) => Ordering::Greater,
            (Some(ordering), _, _) => ordering,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other) && self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Number::Int(value) => value.hash(state),
            Number::Big(value) => value.hash(state),
            Number::Rational(value) => value.hash(state),
            Number::Float(value) if value.is_nan() => {}
            Number::Float(value) => value.to_bits().hash(state),
        }
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Number {
        Number::Int(value)
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Number {
        Number::Float(value)
    }
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or_else(|_| Number::Big(Arc::new(value)), Number::Int)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Number {
        if value.is_int() {
            Number::from(value.into_parts().0)
        } else {
            Number::Rational(Arc::new(value))
        }
    }
}
