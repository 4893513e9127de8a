//! What can go wrong in a function.

use concolog_term::Number;

/// The most bits that an integer may take.
const MAX_BITS: usize = 1 << 24;

pub(crate) const ZERO_DIVISOR: ArithError = ArithError::Evaluation("zero_divisor");
pub(crate) const UNDEFINED: ArithError = ArithError::Evaluation("undefined");
pub(crate) const FLOAT_OVERFLOW: ArithError = ArithError::Evaluation("float_overflow");

pub(crate) type Outcome<T = Number> = Result<T, ArithError>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ArithError {
    /// `type_error(Expected, Culprit)`.
    Type(&'static str, Number),
    /// `domain_error(Expected, Culprit)`.
    Domain(&'static str, Number),
    /// `evaluation_error(Name)`.
    Evaluation(&'static str),
    /// The result would take more memory than the limit on integers allows.
    TooBig,
}

/// Refuses a result of this many bits, before it is computed, if that is too many.
pub(crate) fn afford(bits: usize) -> Outcome<()> {
    if bits <= MAX_BITS { Ok(()) } else { Err(ArithError::TooBig) }
}

/// Fractions have a lower limit, since reducing one takes quadratic time.
pub(crate) fn afford_fraction(bits: usize) -> Outcome<()> {
    afford(bits.saturating_mul(32))
}

/// So has the smaller operand of a greatest common divisor.
pub(crate) fn afford_divisor(left: usize, right: usize) -> Outcome<()> {
    afford(left.min(right).saturating_mul(16))
}
