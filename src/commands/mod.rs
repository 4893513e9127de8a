//! One module for each command.

mod check;
mod diff;
mod generate;
mod manual;
mod measure;
mod merge;
mod regenerate;
mod run;
mod search;
mod trace;
mod unify;

pub use check::check;
pub use diff::diff;
pub use generate::generate;
pub use manual::{completions, man};
pub use measure::{cover, mutate};
pub use merge::merge;
pub use regenerate::regenerate;
pub use run::run;
pub use trace::trace;
pub use unify::unify;

use concolog_engine::{Limits, LoadOptions};

use crate::arguments::{Ceilings, Execution};
use crate::progress::Clock;

/// The most calls in one directive, where the command has no limit of its own that would suit.
const DIRECTIVE_STEPS: u64 = 20_000_000;

impl Ceilings {
    /// Puts what was given in place of the defaults.
    fn apply(&self, limits: Limits) -> Limits {
        Limits {
            memory_bytes: self.max_memory.unwrap_or(limits.memory_bytes),
            output_bytes: self.max_output.unwrap_or(limits.output_bytes),
            file_bytes: self.max_file_size.unwrap_or(limits.file_bytes),
            ..limits
        }
    }
}

impl Execution {
    fn load_options(&self, clock: &Clock) -> LoadOptions {
        let limits =
            Limits { steps: self.max_steps, interrupt: clock.after(1.0), ..Limits::default() };
        LoadOptions {
            limits: self.ceilings.apply(limits),
            argv: self.argv.clone(),
            ..LoadOptions::default()
        }
    }
}
