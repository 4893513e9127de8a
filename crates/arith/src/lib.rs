//! Evaluable functions, as SWI-Prolog computes them under its default flags.
//!
//! Internal to concolog: this API may change in any release.

mod error;
mod float;
mod function;
mod integer;
mod mixed;
mod power;
mod small;

pub use error::ArithError;
pub use function::Function;
pub use mixed::compare;
