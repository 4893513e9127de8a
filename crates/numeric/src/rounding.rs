//! Facts about rounding to floats.

use concolog_term::Number;
use dashu_ratio::RBig;

/// Every integer up to this magnitude is the value of a float.
pub(crate) const WHOLE_FLOATS_END: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Whether turning the number into a float keeps its value.
pub(crate) fn is_float_value(number: &Number) -> bool {
    match number {
        Number::Float(_) => true,
        Number::Int(value) if (*value as f64).abs() < WHOLE_FLOATS_END => true,
        _ => {
            number.compare_value(&number.to_float().into()).is_some_and(|ordering| ordering.is_eq())
        }
    }
}

/// The ends of the range of numbers that round to this float, if it has two finite neighbours.
pub(crate) fn rounding_ends(value: f64) -> Option<[RBig; 2]> {
    let exact = |value: f64| RBig::try_from(value).ok();
    let halfway = |neighbour| Some((exact(value)? + exact(neighbour)?) / RBig::from(2));
    Some([halfway(value.next_down())?, halfway(value.next_up())?])
}
