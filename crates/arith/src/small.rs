//! The fast path: binary functions whose operands and result fit a machine word.

use crate::Function;

/// `None` stands for everything else: an error, an overflow, or another function.
#[inline]
pub(crate) fn apply(function: Function, left: i64, right: i64) -> Option<i64> {
    let count = || u32::try_from(right).ok();
    let rounds_up = |rest: i64| rest != 0 && (rest < 0) != (right < 0);
    match function {
        Function::Add => left.checked_add(right),
        Function::Subtract => left.checked_sub(right),
        Function::Multiply => left.checked_mul(right),
        Function::Divide => (left.checked_rem(right)? == 0).then(|| left / right),
        Function::Quotient => left.checked_div(right),
        Function::Rem => left.checked_rem(right),
        Function::FloorQuotient => {
            Some(left.checked_div(right)? - i64::from(rounds_up(left % right)))
        }
        Function::Mod => {
            left.checked_rem(right).map(|rest| if rounds_up(rest) { rest + right } else { rest })
        }
        Function::Min => Some(left.min(right)),
        Function::Max => Some(left.max(right)),
        Function::Power | Function::Caret => left.checked_pow(count()?),
        Function::ShiftLeft => left.checked_shl(count()?).filter(|result| result >> right == left),
        Function::ShiftRight => left.checked_shr(count()?),
        Function::BitAnd => Some(left & right),
        Function::BitOr => Some(left | right),
        Function::BitXor => Some(left ^ right),
        _ => None,
    }
}
