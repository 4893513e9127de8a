//! Linear arithmetic over integers and rationals, exact and unbounded.
//!
//! [`system`] brings formulas into a normal form, [`simplex`] solves that over the rationals,
//! and [`split`] branches where its answer is not yet a model.

mod formula;
mod simplex;
mod split;
mod sum;
mod system;

use formula::Range;
use sum::Unknown;

pub(crate) use formula::{Edge, Formula};
pub(crate) use split::solve;
pub(crate) use sum::Sum;
pub(crate) use system::System;
