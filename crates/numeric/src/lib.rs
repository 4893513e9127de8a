//! Numbers that meet arithmetic constraints.
//!
//! Internal to concolog: this API may change in any release.

mod problem;

pub use problem::{Definition, Literal, Problem, Variable, Verdict};
