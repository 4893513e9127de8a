//! The Prolog machine, with shadows for symbolic inputs.
//!
//! Internal to concolog: this API may change in any release.
//!
//! [`Machine::load`] reads a program and runs its directives. [`Machine::run`] runs one goal from that
//! state, and puts the state back. The engine never calls a solver and has no real side effect.

mod builtins;
mod changes;
mod code;
mod database;
mod load;
mod machine;
mod mutant;
mod observe;
mod plunit;
mod purity;
mod run;
mod shadow;
mod state;
mod store;
mod wants;
mod work;

pub use changes::Change;
pub use load::{LoadOptions, describe_error};
pub use machine::{Call, Interrupt, Limits, Machine, Repetition, Stop, Watch, Watched};
pub use mutant::Original;
pub use observe::{CallOutcome, Observation};
pub use plunit::{Runner, TestOptions, TestResult, Verdict};
pub use run::{Answer, End, Goal, Run, RunOptions};
pub use shadow::{Loss, Recording, Symbolic};
pub use wants::{Fixture, Reading, Want};
