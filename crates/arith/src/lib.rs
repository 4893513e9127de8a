//! Evaluable functions, as SWI-Prolog computes them. [`Function::apply`] is 9.0 under
//! its default flags, and [`Rules`] has what other versions and flags change.
//!
//! Internal to concolog: this API may change in any release.

mod error;
mod float;
mod function;
mod integer;
mod mixed;
mod power;
mod rules;
mod small;

pub use error::ArithError;
pub use function::Function;
pub use mixed::compare;
pub use rules::{Deviation, Rules};
