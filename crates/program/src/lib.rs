//! Clauses, grammar rules, entries and their modes.
//!
//! Internal to concolog: this API may change in any release.

pub mod dcg;
mod entry;
pub mod pldoc;
mod spec;
mod template;
mod types;

pub use entry::{Argument, Determinism, Entry, Mode};
pub use spec::{EntrySpec, Indicator, SpecError};
pub use types::{parse_type, type_term};
