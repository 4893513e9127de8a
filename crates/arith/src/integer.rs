//! Functions that take only integers.

use concolog_term::Number;
use dashu_base::{Abs, BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::error::{Outcome, ZERO_DIVISOR, afford, afford_divisor};
use crate::{ArithError, float};

pub(crate) fn integer(number: &Number) -> Outcome<IBig> {
    float::finite(number)?;
    number.to_integer().ok_or_else(|| ArithError::Type("integer", number.clone()))
}

fn both(left: &Number, right: &Number) -> Outcome<(IBig, IBig)> {
    Ok((integer(left)?, integer(right)?))
}

pub(crate) fn natural(number: &Number) -> Outcome<UBig> {
    let refusal = |_| ArithError::Domain("not_less_than_zero", number.clone());
    UBig::try_from(integer(number)?).map_err(refusal)
}

pub(crate) fn positive(number: &Number) -> Outcome<UBig> {
    let value = UBig::try_from(integer(number)?).ok().filter(|value| !value.is_zero());
    value.ok_or_else(|| ArithError::Domain("not_less_than_one", number.clone()))
}

pub(crate) fn binary(left: &Number, right: &Number, function: fn(IBig, IBig) -> IBig) -> Outcome {
    both(left, right).map(|(left, right)| function(left, right).into())
}

pub(crate) fn divide(left: &Number, right: &Number, function: fn(IBig, IBig) -> IBig) -> Outcome {
    let (dividend, divisor) = both(left, right)?;
    if divisor.is_zero() { Err(ZERO_DIVISOR) } else { Ok(function(dividend, divisor).into()) }
}

pub(crate) fn modulo(dividend: IBig, divisor: IBig) -> IBig {
    let rest = dividend % &divisor;
    if rest.is_zero() || rest.sign() == divisor.sign() { rest } else { rest + divisor }
}

pub(crate) fn floor_quotient(dividend: IBig, divisor: IBig) -> IBig {
    (&dividend - modulo(dividend.clone(), divisor.clone())) / divisor
}

pub(crate) fn common_divisor(left: &Number, right: &Number) -> Outcome {
    let (left, right) = both(left, right)?;
    afford_divisor(left.bit_len(), right.bit_len())?;
    Ok(gcd(left, right).into())
}

pub(crate) fn gcd(left: IBig, right: IBig) -> IBig {
    if left.is_zero() { right.abs() } else { left.gcd(right).into() }
}

pub(crate) fn lcm(left: &Number, right: &Number) -> Outcome {
    let (left, right) = both(left, right)?;
    if left.is_zero() {
        return Ok(Number::Int(0));
    }
    afford(left.bit_len() + right.bit_len())?;
    afford_divisor(left.bit_len(), right.bit_len())?;
    Ok((&right / gcd(left.clone(), right.clone()) * left).abs().into())
}

/// Shifts to the left by `leftward(count)`, which may be negative.
pub(crate) fn shift(value: &Number, count: &Number, leftward: fn(IBig) -> IBig) -> Outcome {
    let (value, count) = both(value, count)?;
    // For a count wider than a word, SWI-Prolog does not look at the value.
    if i64::try_from(&count).is_err() {
        return if leftward(count) > IBig::ZERO {
            Err(ArithError::TooBig)
        } else {
            Ok(Number::Int(0))
        };
    }
    let count = leftward(count);
    let is_leftward = count > IBig::ZERO && !value.is_zero();
    let distance = usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX);
    if is_leftward {
        afford(distance.saturating_add(value.bit_len()))?;
        return Ok((value << distance).into());
    }
    let distance = distance.min(value.bit_len() + 1);
    Ok((value >> distance).into())
}

pub(crate) fn complement(number: &Number) -> Outcome {
    Ok((!integer(number)?).into())
}

pub(crate) fn highest_bit(number: &Number) -> Outcome {
    Ok(count(positive(number)?.bit_len() - 1))
}

pub(crate) fn lowest_bit(number: &Number) -> Outcome {
    Ok(count(positive(number)?.trailing_zeros().unwrap_or(0)))
}

pub(crate) fn count_bits(number: &Number) -> Outcome {
    Ok(count(natural(number)?.count_ones()))
}

pub(crate) fn bit(number: &Number, position: &Number) -> Outcome {
    both(number, position)?;
    let Ok(position) = isize::try_from(natural(position)?) else { return Ok(Number::Int(0)) };
    Ok(Number::Int(natural(number)?.bit(position.unsigned_abs()).into()))
}

fn count(bits: usize) -> Number {
    IBig::from(bits).into()
}
