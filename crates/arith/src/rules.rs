//! Where a later version of SWI-Prolog, or one of its flags, changes a result.

use concolog_term::Number;

use crate::error::{FLOAT_OVERFLOW, Outcome, UNDEFINED, ZERO_DIVISOR};
use crate::{ArithError, Function, float, mixed, power};

/// The flags that bear on arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    /// `prefer_rationals` is `true`.
    pub prefers_rationals: bool,
    /// `float_overflow` is `infinity`.
    pub allows_overflow: bool,
    /// `float_zero_div` is `infinity`.
    pub allows_zero_divisor: bool,
    /// `float_undefined` is `nan`.
    pub allows_undefined: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Deviation {
    Gives(Result<Number, ArithError>),
    /// The result may be another, and it is not known which.
    Unknown,
}

fn is_finite(number: &Number) -> bool {
    float::finite(number).is_ok()
}

/// The function on floats with no check at all, for those whose unchecked results are known.
fn unchecked(function: Function, operands: &[Number]) -> Option<f64> {
    let at = |position: usize| operands[position].to_float();
    Some(match function {
        Function::Add => at(0) + at(1),
        Function::Subtract => at(0) - at(1),
        Function::Multiply => at(0) * at(1),
        Function::Divide => at(0) / at(1),
        Function::Float => at(0),
        Function::Sqrt => at(0).sqrt(),
        Function::Exp => at(0).exp(),
        Function::Log => at(0).ln(),
        _ => return None,
    })
}

impl Rules {
    /// How `function` departs from its `usual` outcome, under these flags and in this version.
    #[inline]
    pub fn deviation(
        self,
        version: u32,
        function: Function,
        operands: &[Number],
        usual: &Outcome,
    ) -> Option<Deviation> {
        match usual {
            Ok(Number::Int(_)) if matches!(operands, [Number::Int(_), Number::Int(_)]) => None,
            _ => self
                .by_flags(function, operands, usual)
                .or_else(|| by_version(version, function, operands, usual)),
        }
    }

    fn by_flags(
        self,
        function: Function,
        operands: &[Number],
        usual: &Outcome,
    ) -> Option<Deviation> {
        if let (true, [left, right], Ok(Number::Float(_)) | Err(FLOAT_OVERFLOW)) =
            (self.prefers_rationals, operands, usual)
            && let (true, Some(integer)) = (left.is_integer(), right.to_integer())
        {
            match function {
                Function::Divide => {
                    return Some(Deviation::Gives(mixed::divide_exactly(left, right)));
                }
                Function::Power | Function::Caret => {
                    return Some(Deviation::Gives(power::exact(left, &integer)));
                }
                _ => {}
            }
        }
        let allowed = [self.allows_overflow, self.allows_zero_divisor, self.allows_undefined];
        if !matches!(usual, Err(ArithError::Evaluation(_))) || allowed == [false; 3] {
            return None;
        }
        let is_float = |number: &Number| matches!(number, Number::Float(_));
        let is_on_floats = operands.len() == 1 || operands.iter().any(is_float);
        // With only some of the flags set, which error comes first is not known.
        let is_allowed = allowed == [true; 3]
            || operands.iter().all(is_finite)
                && match usual {
                    Err(FLOAT_OVERFLOW) => self.allows_overflow && function != Function::Log,
                    Err(ZERO_DIVISOR) => self.allows_zero_divisor,
                    Err(UNDEFINED) => self.allows_undefined,
                    _ => false,
                };
        let result = unchecked(function, operands).filter(|_| is_on_floats && is_allowed);
        Some(result.map_or(Deviation::Unknown, |result| Deviation::Gives(Ok(result.into()))))
    }
}

fn by_version(
    version: u32,
    function: Function,
    operands: &[Number],
    usual: &Outcome,
) -> Option<Deviation> {
    let is_nan = |number: &Number| matches!(number, Number::Float(value) if value.is_nan());
    let gives = |outcome: Outcome| (outcome != *usual).then_some(Deviation::Gives(outcome));
    match (function, operands) {
        (Function::Min | Function::Max, _) if version >= 90105 && operands.iter().any(is_nan) => {
            gives(Ok(f64::NAN.into()))
        }
        (Function::Rationalize, [value]) if version >= 90104 => {
            gives(mixed::to_exact(value, float::simplest_exact_fraction))
        }
        (Function::ShiftLeft | Function::ShiftRight, [Number::Int(0), count])
            if version >= 90205 && count.is_integer() =>
        {
            gives(Ok(Number::Int(0)))
        }
        // These versions no longer check an operand before they use it.
        _ if version >= 90312
            && matches!(usual, Err(ArithError::Evaluation(_)))
            && !operands.iter().all(is_finite) =>
        {
            Some(Deviation::Unknown)
        }
        _ => None,
    }
}
