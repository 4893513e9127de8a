//! The one driver of all searches.
//!
//! Internal to concolog: this API may change in any release.
//!
//! A [`Plan`] has a [`Task`] for each predicate to test. A [`Campaign`] takes one task through the
//! phases, and shows each goal that it runs to an [`Observer`]. A [`Pool`] spreads the tasks over threads.

mod affected;
mod agenda;
mod call_graph;
mod campaign;
mod coverage;
mod examples;
mod features;
mod frontier;
pub mod goals;
mod options;
mod phases;
mod plan;
mod pool;
mod precondition;
mod request;
mod route;
mod scheduler;
mod search;
mod seeds;
mod shard;
mod subject;
mod summary;
mod supplies;
mod survey;
mod target;
mod tuning;
mod twin;
mod worker;

pub use agenda::run_tasks;
pub use campaign::{Campaign, Observer, Pass, Searched};
pub use coverage::{Approach, Branch, Coverage, Footprint, Gap, Tally, entered};
pub use features::{Feature, code_features, features_of};
pub use options::{Options, SEEDS, Strategy, Until};
pub use plan::{Plan, Task};
pub use pool::{Pool, Progress, Resources, STACK_BYTES, on_threads};
pub use precondition::Admission;
pub use request::{EntryError, Request};
pub use scheduler::{Found, Scheduler};
pub use search::has_non_finite;
pub use shard::Shard;
pub use subject::{Purpose, Role, Subject};
pub use summary::{Ending, StopReason, Summary};
pub use supplies::lacks_input;
pub use survey::{Extent, Survey};
pub use target::Target;
pub use tuning::Tuning;
pub use twin::Twin;
pub use worker::{Work, Worker};
