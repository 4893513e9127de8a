//! One module for each command.

mod check;
mod diff;
mod generate;
mod measure;
mod run;
mod search;
mod trace;
mod unify;

pub use check::check;
pub use diff::diff;
pub use generate::generate;
pub use measure::{cover, mutate};
pub use run::run;
pub use trace::trace;
pub use unify::unify;

use concolog_engine::{Limits, LoadOptions};

use crate::arguments::Execution;
use crate::progress::Clock;

/// The most calls in one directive, where the command has no limit of its own that would suit.
const DIRECTIVE_STEPS: u64 = 20_000_000;

impl Execution {
    fn load_options(&self, clock: &Clock) -> LoadOptions {
        let limits =
            Limits { steps: self.max_steps, interrupt: clock.after(1.0), ..Limits::default() };
        LoadOptions { limits, argv: self.argv.clone(), ..LoadOptions::default() }
    }
}
