//! Inputs that need no solver: sampling, changing, shrinking and costing values.
//!
//! Internal to concolog: this API may change in any release.

mod change;
mod cost;
mod fit;
mod hash;
mod parts;
mod pattern;
mod sample;
mod shrink;

pub use cost::{cost, is_plain, is_special, reading_cost};
pub use fit::{allows, first_ill_typed, is_nonsense, oddness};
pub use hash::{hash_of, stable_hash};
pub use pattern::type_of_instances;
pub use sample::Sampler;
pub use shrink::{Aim, Verdict, shrink};
