//! Numbers that meet arithmetic constraints.
//!
//! Internal to concolog: this API may change in any release.

mod bounds;
mod budget;
mod circuit;
mod natural;
mod problem;
mod search;
mod slice;
mod solver;

pub use problem::{Definition, Literal, Problem, Variable, Verdict};
pub use solver::Solver;
