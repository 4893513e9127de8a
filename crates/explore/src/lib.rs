//! The testing loop.
//!
//! Internal to concolog: this API may change in any release.
//!
//! A [`Search`] runs a goal, flips the steps of its path, and runs the goals that this gives. An
//! [`Explorer`] shares the work among the searches for several [`Target`]s.

mod crew;
mod explorer;
mod features;
mod frontier;
mod route;
mod samples;
mod search;
mod shard;
mod summary;
mod target;
mod twin;

pub use crew::Crew;
pub use explorer::{Bench, Explorer, Found, Options, Strategy};
pub use features::{Feature, code_features, features_of};
pub use samples::Sampler;
pub use search::has_non_finite;
pub use shard::Shard;
pub use summary::{StopReason, Summary};
pub use target::Target;
pub use twin::Twin;
