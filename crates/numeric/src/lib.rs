//! Numbers that meet arithmetic constraints.
//!
//! `docs/solver.md` describes the methods and their limits.
//!
//! Internal to concolog: this API may change in any release.

mod bounds;
mod boxes;
mod budget;
mod cases;
mod circuit;
mod encode;
mod interval;
mod kinds;
mod linear;
mod natural;
mod non_finite;
mod problem;
mod rounding;
mod search;
mod slice;
mod solver;
mod strategy;

pub use problem::{Definition, Literal, Problem, Variable, Verdict};
pub use solver::Solver;
