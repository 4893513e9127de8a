//! Evaluable functions, as SWI-Prolog computes them under its default flags.
//!
//! Internal to concolog: this API may change in any release.

mod exact;
mod float;
mod function;

use std::cmp::Ordering;

use concolog_term::Number;

pub use function::{ArithError, Function};

/// The order that `</2` and its family use. NaN is not ordered.
pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    left.compare_value(right)
}
