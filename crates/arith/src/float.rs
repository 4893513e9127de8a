//! Functions on floats.

use concolog_term::Number;

use crate::{ArithError, Function};

pub(crate) fn apply(function: Function, operands: &[Number]) -> Result<Number, ArithError> {
    let at = |n: usize| operands[n].to_float();
    let value = match function {
        Function::Add => at(0) + at(1),
        Function::Subtract => at(0) - at(1),
        Function::Multiply => at(0) * at(1),
        Function::Divide if at(1) == 0.0 && at(0) != 0.0 => {
            return Err(ArithError::Evaluation("zero_divisor"));
        }
        Function::Divide => at(0) / at(1),
        Function::Min => return Ok(operands[usize::from(at(1) < at(0))].clone()),
        Function::Max => return Ok(operands[usize::from(at(1) > at(0))].clone()),
        Function::Power | Function::Caret => at(0).powf(at(1)),
        Function::Negate => -at(0),
        Function::Identity | Function::Float => at(0),
        Function::Abs => at(0).abs(),
        Function::Sign if at(0) == 0.0 => at(0),
        Function::Sign => at(0).signum(),
        Function::Sqrt => at(0).sqrt(),
        _ => {
            let culprit =
                operands.iter().find(|operand| !operand.is_integer()).unwrap_or(&operands[0]);
            return Err(ArithError::Type("integer", culprit.clone()));
        }
    };
    match value {
        _ if value.is_nan() => Err(ArithError::Evaluation("undefined")),
        _ if value.is_infinite() => Err(ArithError::Evaluation("float_overflow")),
        _ => Ok(Number::Float(value)),
    }
}
