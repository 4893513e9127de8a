//! Functions that turn their operands into floats.

use concolog_term::Number;
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::error::{FLOAT_OVERFLOW, Outcome, UNDEFINED};

/// An infinity or a NaN is an error as a result, even if an operand was one.
pub(crate) fn checked(value: f64) -> Outcome<f64> {
    match value {
        _ if value.is_finite() => Ok(value),
        _ if value.is_nan() => Err(UNDEFINED),
        _ => Err(FLOAT_OVERFLOW),
    }
}

/// Most functions refuse an infinity or a NaN before they look at its type.
pub(crate) fn finite(number: &Number) -> Outcome<()> {
    if let Number::Float(value) = number { checked(*value).map(|_| ()) } else { Ok(()) }
}

pub(crate) fn float(number: &Number) -> Outcome<f64> {
    match number {
        Number::Float(value) => Ok(*value),
        _ => checked(number.to_float()),
    }
}

pub(crate) fn unary(operand: &Number, function: impl Fn(f64) -> f64) -> Outcome {
    checked(function(checked(operand.to_float())?)).map(Number::Float)
}

pub(crate) fn binary(left: &Number, right: &Number, function: impl Fn(f64, f64) -> f64) -> Outcome {
    checked(function(checked(left.to_float())?, checked(right.to_float())?)).map(Number::Float)
}

/// Like [`binary`], but an operand may be infinite.
pub(crate) fn operator(left: &Number, right: &Number, function: fn(f64, f64) -> f64) -> Outcome {
    checked(function(float(left)?, float(right)?)).map(Number::Float)
}

pub(crate) fn acosh(value: f64) -> f64 {
    if value < 1.0 { f64::NAN } else { libm::acosh(value) }
}

/// SWI-Prolog reports an overflow for every operand that is not positive.
pub(crate) fn lgamma(value: f64) -> f64 {
    if value <= 0.0 { f64::INFINITY } else { libm::lgamma(value) }
}

/// Like [`simplest_fraction`], but expanded exactly, as SWI-Prolog does from 9.1.4 on.
pub(crate) fn simplest_exact_fraction(value: f64) -> Option<RBig> {
    let mut rest = RBig::try_from(value.abs()).ok()?;
    let (mut older, mut old) = ((IBig::ZERO, IBig::ONE), (IBig::ONE, IBig::ZERO));
    loop {
        let (whole, fraction) = rest.split_at_point();
        let next = (&whole * &old.0 + older.0, whole * &old.1 + older.1);
        let convergent = RBig::from_parts_signed(next.0.clone(), next.1.clone());
        if fraction.is_zero() || convergent.to_f64().value() == value.abs() {
            return Some(if value < 0.0 { -convergent } else { convergent });
        }
        (older, old, rest) = (old, next, RBig::ONE / fraction);
    }
}

/// The first convergent of the float's continued fraction that rounds back to it.
///
/// SWI-Prolog expands it in floats, and gives the exact value once they cannot hold the terms.
pub(crate) fn simplest_fraction(value: f64) -> Option<RBig> {
    const WHOLE_NUMBERS_END: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let mut rest = value.abs();
    let (mut older, mut old) = ((0.0, 1.0), (1.0, 0.0));
    loop {
        let whole = rest.floor();
        let (numerator, denominator) = (whole * old.0 + older.0, whole * old.1 + older.1);
        let is_whole = numerator <= WHOLE_NUMBERS_END && denominator <= WHOLE_NUMBERS_END;
        if (is_whole || numerator == 1.0) && numerator / denominator == value.abs() {
            let exact = |term: f64| RBig::try_from(term).ok();
            return Some(exact(numerator.copysign(value))? / exact(denominator)?);
        }
        if !is_whole {
            return RBig::try_from(value).ok();
        }
        (older, old) = (old, (numerator, denominator));
        rest = 1.0 / (rest - whole);
    }
}
