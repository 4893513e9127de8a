//! Functions on integers and rationals.

use concolog_term::Number;
use dashu_base::{Abs, BitTest};
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::{ArithError, Function, float};

const MAX_BITS: usize = 1 << 24;
const ZERO_DIVISOR: ArithError = ArithError::Evaluation("zero_divisor");

pub(crate) fn apply(function: Function, operands: &[Number]) -> Result<Number, ArithError> {
    let ratio = |n: usize| operands[n].to_rational().unwrap_or_default();
    let integer = |n: usize| {
        operands[n].to_integer().ok_or_else(|| ArithError::Type("integer", operands[n].clone()))
    };
    let divisor =
        || integer(1).and_then(|value| if value.is_zero() { Err(ZERO_DIVISOR) } else { Ok(value) });
    Ok(match function {
        Function::Add => (ratio(0) + ratio(1)).into(),
        Function::Subtract => (ratio(0) - ratio(1)).into(),
        Function::Multiply => (ratio(0) * ratio(1)).into(),
        Function::Divide if ratio(1).is_zero() => return Err(ZERO_DIVISOR),
        Function::Divide => match ratio(0) / ratio(1) {
            value if !value.is_int() && operands.iter().all(Number::is_integer) => {
                value.to_f64().value().into()
            }
            value => value.into(),
        },
        Function::Quotient => (integer(0)? / divisor()?).into(),
        Function::Rem => (integer(0)? % divisor()?).into(),
        Function::FloorQuotient => floor_quotient(integer(0)?, divisor()?).into(),
        Function::Mod => {
            (integer(0)? - floor_quotient(integer(0)?, divisor()?) * divisor()?).into()
        }
        Function::Min => ratio(0).min(ratio(1)).into(),
        Function::Max => ratio(0).max(ratio(1)).into(),
        Function::Negate => (-ratio(0)).into(),
        Function::Identity => operands[0].clone(),
        Function::Abs => ratio(0).abs().into(),
        Function::Sign => ratio(0).signum().into(),
        Function::ShiftLeft => shift(integer(0)?, integer(1)?)?.into(),
        Function::ShiftRight => shift(integer(0)?, -integer(1)?)?.into(),
        Function::BitAnd => (integer(0)? & integer(1)?).into(),
        Function::BitOr => (integer(0)? | integer(1)?).into(),
        Function::BitXor => (integer(0)? ^ integer(1)?).into(),
        Function::Power | Function::Caret
            if operands[0].is_integer() && integer(1).is_ok_and(|n| n >= IBig::ZERO) =>
        {
            let (base, exponent) =
                (integer(0)?, usize::try_from(integer(1)?).map_err(|_| ArithError::TooBig)?);
            if base.bit_len().saturating_sub(1).saturating_mul(exponent) > MAX_BITS {
                return Err(ArithError::TooBig);
            }
            base.pow(exponent).into()
        }
        _ => return float::apply(function, operands),
    })
}

fn floor_quotient(dividend: IBig, divisor: IBig) -> IBig {
    RBig::from_parts_signed(dividend, divisor).floor()
}

fn shift(value: IBig, left: IBig) -> Result<IBig, ArithError> {
    match usize::try_from(&left) {
        Ok(bits) if bits <= MAX_BITS => Ok(value << bits),
        _ if left < IBig::ZERO => Ok(value >> usize::try_from(-left).unwrap_or(MAX_BITS * 2)),
        _ => Err(ArithError::TooBig),
    }
}
