//! The library. Its types are plain data, and hold nothing of the crates behind them.

mod error;
mod events;
mod options;
mod program;
mod project;
mod report;
mod suite;

pub use error::{Error, Location, Message};
pub use events::Event;
pub use options::{Criterion, Options};
pub use program::Program;
pub use project::Project;
pub use report::{Finding, Format, Report};
pub use suite::{Coverage, Outcome, Suite, Tally, Test};

/// The caller's stack may be too small.
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new()
            .stack_size(concolog_explore::STACK_BYTES)
            .spawn_scoped(scope, work);
        let outcome = worker.expect("the system should allow one more thread").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
