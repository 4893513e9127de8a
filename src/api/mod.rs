//! The library. Its types are plain data, and hold nothing of the crates behind them.

mod error;
mod options;
mod program;
mod suite;

pub use error::{Error, Location, Message};
pub use options::{Criterion, Options};
pub use program::Program;
pub use suite::{Coverage, Outcome, Suite, Tally, Test};
