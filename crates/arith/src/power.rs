//! Powers: exact where the result is rational, and floats elsewhere.

use concolog_term::Number;
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::error::{Outcome, UNDEFINED, ZERO_DIVISOR, afford, afford_fraction};
use crate::integer::{integer, natural, positive};
use crate::mixed::{is_negative, negate, rational, size};
use crate::{ArithError, float};

pub(crate) fn power(base: &Number, exponent: &Number) -> Outcome {
    let is_zero = |number: &Number| matches!(number, Number::Int(0) | Number::Float(0.0));
    if is_zero(exponent) || *base == Number::Int(1) {
        return Ok(Number::Int(1));
    }
    if is_zero(base) && is_negative(exponent) {
        if matches!(base, Number::Float(_)) {
            float::checked(exponent.to_float())?;
        }
        return Err(ZERO_DIVISOR);
    }
    match (base, exponent) {
        (Number::Int(0), _) if exponent.to_float().is_nan() => Err(UNDEFINED),
        (Number::Int(0), _) => Ok(Number::Int(0)),
        (_, Number::Rational(exponent)) => fractional(base, exponent),
        (Number::Float(_), _) | (_, Number::Float(_)) => float::binary(base, exponent, f64::powf),
        (Number::Int(-1), _) => Ok(Number::Int(if integer(exponent)?.bit(0) { -1 } else { 1 })),
        (_, Number::Big(_)) => Err(ArithError::TooBig),
        _ if base.is_integer() && is_negative(exponent) => float::binary(base, exponent, f64::powf),
        _ => exact(base, &integer(exponent)?),
    }
}

pub(crate) fn exact(base: &Number, exponent: &IBig) -> Outcome {
    let count = usize::try_from(exponent.unsigned_abs()).map_err(|_| ArithError::TooBig)?;
    afford(size(base).saturating_sub(1).saturating_mul(count))?;
    if let (Some(base), true) = (base.to_integer(), *exponent > IBig::ZERO) {
        return Ok(base.pow(count).into());
    }
    afford_fraction(size(base).saturating_mul(count))?;
    let result = rational(base)?.pow(count as _);
    Ok(if *exponent < IBig::ZERO { RBig::ONE / result } else { result }.into())
}

/// A negative base has a root of odd degree, even if it is a float.
fn fractional(base: &Number, exponent: &RBig) -> Outcome {
    if is_negative(base) && *base != Number::Float(-0.0) {
        if !exponent.denominator().bit(0) {
            return Err(UNDEFINED);
        }
        let magnitude = fractional(&negate(base), exponent)?;
        return Ok(if exponent.numerator().bit(0) { negate(&magnitude) } else { magnitude });
    }
    match exact_root(base, exponent.denominator()) {
        Some(root) if exponent.numerator().bit_len() < 64 => {
            exact(&root.into(), exponent.numerator())
        }
        _ => float::operator(base, &exponent.clone().into(), f64::powf),
    }
}

fn exact_root(base: &Number, degree: &UBig) -> Option<RBig> {
    let (numerator, denominator) = rational(base).ok()?.into_parts();
    let root = |value: UBig| {
        if value.is_one() {
            return Some(value);
        }
        let degree = usize::try_from(degree).ok().filter(|&degree| degree < value.bit_len())?;
        Some(value.nth_root(degree)).filter(|root| root.pow(degree) == value)
    };
    Some(RBig::from_parts(root(numerator.unsigned_abs())?.into(), root(denominator)?))
}

pub(crate) fn modular(base: &Number, exponent: &Number, modulus: &Number) -> Outcome {
    integer(base).and(integer(exponent)).and(integer(modulus))?;
    let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, positive(modulus)?);
    // Each bit of the exponent costs a product as wide as the modulus.
    afford(exponent.bit_len().saturating_mul(modulus.bit_len()) / 16)?;
    if modulus.is_one() {
        return Ok(Number::Int(0));
    }
    Ok(IBig::from(ConstDivisor::new(modulus).reduce(base).pow(&exponent).residue()).into())
}
