//! Functions that are exact on integers and fractions, and inexact on floats.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use concolog_term::Number;
use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::error::{Outcome, UNDEFINED, ZERO_DIVISOR, afford, afford_fraction};
use crate::{ArithError, float};

/// The order that `</2` and its family use. NaN is not ordered.
///
/// A number that meets a float is first rounded to one, so `1r10 =:= 0.1` holds.
#[inline]
pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
        (Number::Float(_), _) | (_, Number::Float(_)) => {
            left.to_float().partial_cmp(&right.to_float())
        }
        _ => left.compare_value(right),
    }
}

pub(crate) fn rational(number: &Number) -> Outcome<RBig> {
    let exact = if matches!(number, Number::Float(_)) { None } else { number.to_rational() };
    exact.ok_or_else(|| ArithError::Type("rational", number.clone()))
}

/// The bits that an exact number takes.
pub(crate) fn size(number: &Number) -> usize {
    match number {
        Number::Int(value) => value.unsigned_abs().bit_len(),
        Number::Big(value) => value.bit_len(),
        Number::Rational(value) => value.numerator().bit_len() + value.denominator().bit_len(),
        Number::Float(_) => 0,
    }
}

/// Computes in the first of the three kinds that holds both operands.
fn promote(
    (left, right): (&Number, &Number),
    integers: fn(IBig, IBig) -> IBig,
    rationals: fn(RBig, RBig) -> RBig,
    floats: fn(f64, f64) -> f64,
) -> Outcome {
    if matches!(left, Number::Float(_)) || matches!(right, Number::Float(_)) {
        return float::operator(left, right, floats);
    }
    if let (Some(left), Some(right)) = (left.to_integer(), right.to_integer()) {
        return Ok(integers(left, right).into());
    }
    afford_fraction(size(left) + size(right))?;
    Ok(rationals(rational(left)?, rational(right)?).into())
}

pub(crate) fn add(left: &Number, right: &Number) -> Outcome {
    promote((left, right), IBig::add, RBig::add, f64::add)
}

pub(crate) fn subtract(left: &Number, right: &Number) -> Outcome {
    promote((left, right), IBig::sub, RBig::sub, f64::sub)
}

pub(crate) fn multiply(left: &Number, right: &Number) -> Outcome {
    afford(size(left) + size(right))?;
    promote((left, right), IBig::mul, RBig::mul, f64::mul)
}

/// `/` on two integers gives a float unless the division is exact.
pub(crate) fn divide(left: &Number, right: &Number) -> Outcome {
    if let (Some(dividend), Some(divisor)) = (left.to_integer(), right.to_integer()) {
        if divisor.is_zero() {
            return Err(ZERO_DIVISOR);
        }
        if (&dividend % &divisor).is_zero() {
            return Ok((dividend / divisor).into());
        }
    } else if !matches!(left, Number::Float(_)) && !matches!(right, Number::Float(_)) {
        return divide_exactly(left, right);
    }
    match (left, right) {
        (Number::Float(0.0), Number::Float(divisor)) if divisor.is_infinite() => {
            return Ok(Number::Float(0.0 / divisor));
        }
        (Number::Float(_), Number::Float(divisor)) if divisor.is_nan() => float::finite(left)?,
        (Number::Float(_), _) => {}
        (_, Number::Float(divisor)) if divisor.is_infinite() => return Ok(Number::Int(0)),
        _ => {}
    }
    let (dividend, divisor) = (float::float(left)?, float::float(right)?);
    if divisor == 0.0 && dividend != 0.0 && dividend.is_finite() {
        return Err(ZERO_DIVISOR);
    }
    float::checked(dividend / divisor).map(Number::Float)
}

pub(crate) fn divide_exactly(left: &Number, right: &Number) -> Outcome {
    float::finite(left)?;
    if left.is_integer() {
        float::finite(right)?;
    }
    let (dividend, divisor) = (rational(left)?, rational(right)?);
    afford_fraction(size(left) + size(right))?;
    if divisor.is_zero() { Err(ZERO_DIVISOR) } else { Ok((dividend / divisor).into()) }
}

pub(crate) fn min(left: &Number, right: &Number) -> Outcome {
    extreme(left, right, Ordering::Less)
}

pub(crate) fn max(left: &Number, right: &Number) -> Outcome {
    extreme(left, right, Ordering::Greater)
}

/// The operand on the `wanted` side of the other. NaN always loses.
fn extreme(left: &Number, right: &Number, wanted: Ordering) -> Outcome {
    let ordering = compare(left, right);
    if ordering == Some(Ordering::Equal) {
        float::finite(left).and(float::finite(right))?;
    }
    let left_wins = match ordering {
        None => !left.to_float().is_nan(),
        Some(Ordering::Equal) if is_negative(left) != is_negative(right) => {
            is_negative(left) == wanted.is_lt()
        }
        Some(Ordering::Equal) => matches!(left, Number::Float(_)),
        Some(ordering) => ordering == wanted,
    };
    Ok(if left_wins { left } else { right }.clone())
}

/// Like [`extreme`], but nothing is rounded, and a float loses a tie.
pub(crate) fn exact_extreme(left: &Number, right: &Number, wanted: Ordering) -> Number {
    let left_wins = match (left.compare_value(right), left, right) {
        (None, ..) => !left.to_float().is_nan(),
        (Some(Ordering::Equal), Number::Float(_), Number::Float(_)) => left.cmp(right) == wanted,
        (Some(Ordering::Equal), ..) => !matches!(left, Number::Float(_)),
        (Some(ordering), ..) => ordering == wanted,
    };
    if left_wins { left } else { right }.clone()
}

pub(crate) fn compare_exactly(left: &Number, right: &Number) -> Outcome {
    left.compare_value(right).map(|ordering| Number::Int(ordering as i64)).ok_or(UNDEFINED)
}

/// `-0.0` counts as negative.
pub(crate) fn is_negative(number: &Number) -> bool {
    match number {
        Number::Int(value) => *value < 0,
        Number::Big(value) => **value < IBig::ZERO,
        Number::Rational(value) => **value < RBig::ZERO,
        Number::Float(value) => value.is_sign_negative() && !value.is_nan(),
    }
}

pub(crate) fn negate(number: &Number) -> Number {
    match number {
        Number::Int(value) => (-IBig::from(*value)).into(),
        Number::Big(value) => (-&**value).into(),
        Number::Rational(value) => (-&**value).into(),
        Number::Float(value) => Number::Float(-value),
    }
}

pub(crate) fn abs(number: &Number) -> Number {
    if is_negative(number) { negate(number) } else { number.clone() }
}

pub(crate) fn sign(number: &Number) -> Number {
    match number {
        Number::Float(value) if *value == 0.0 => Number::Float(0.0),
        Number::Float(value) => Number::Float(value.signum()),
        Number::Int(value) => Number::Int(value.signum()),
        _ => Number::Int(if is_negative(number) { -1 } else { 1 }),
    }
}

pub(crate) fn copy_sign(magnitude: &Number, sign: &Number) -> Number {
    if is_negative(magnitude) == is_negative(sign) { magnitude.clone() } else { negate(magnitude) }
}

pub(crate) fn denominator(number: &Number) -> Outcome {
    Ok(IBig::from(rational(number)?.into_parts().1).into())
}

/// Turns a float into a rational with `convert`, which fails only on an infinity or NaN.
pub(crate) fn to_exact(number: &Number, convert: fn(f64) -> Option<RBig>) -> Outcome {
    let Number::Float(value) = *number else { return Ok(number.clone()) };
    let error =
        if value.is_nan() { UNDEFINED } else { ArithError::Evaluation("rational_overflow") };
    convert(value).map(Number::from).ok_or(error)
}

/// Rounds with `round`. An infinity or NaN stays as it is.
pub(crate) fn to_integer(number: &Number, round: fn(&RBig) -> IBig) -> Number {
    let inexact = if number.is_integer() { None } else { number.to_rational() };
    inexact.map_or_else(|| number.clone(), |value| round(&value).into())
}

pub(crate) fn round(number: &Number) -> Number {
    // SWI-Prolog takes 2^63 to fit a word, since the largest word rounds to it.
    if *number == Number::Float(i64::MAX as f64) {
        Number::Int(i64::MAX)
    } else {
        to_integer(number, RBig::round)
    }
}

pub(crate) fn integer_part(number: &Number) -> Outcome {
    match number {
        Number::Float(_) => float::unary(number, f64::trunc),
        _ => Ok(to_integer(number, RBig::trunc)),
    }
}

pub(crate) fn fractional_part(number: &Number) -> Outcome {
    match number {
        Number::Float(value) => float::checked(libm::modf(*value).0).map(Number::Float),
        _ => Ok(rational(number)?.fract().into()),
    }
}
