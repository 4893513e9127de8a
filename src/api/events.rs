use std::fmt;
use std::panic::AssertUnwindSafe;

use concolog_project::Listener;

use super::Message;

/// What happens while a command works. See [`Options::on_event`](super::Options::on_event).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Another goal has been run, or another mutant tried.
    #[non_exhaustive]
    Progress {
        /// So far.
        goals: usize,
        /// So far.
        mutants: usize,
    },
    /// A warning or an error, such as one from loading.
    Message(Message),
}

pub(super) struct Callback<F>(pub AssertUnwindSafe<F>);

impl<F> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

impl<F: Fn(Event) + Send + Sync> Listener for Callback<F> {
    fn event(&self, event: concolog_project::Event) -> std::io::Result<()> {
        match event {
            concolog_project::Event::Progress { goals, mutants } => {
                (self.0.0)(Event::Progress { goals, mutants })
            }
            concolog_project::Event::Messages(all) => {
                all.iter().for_each(|it| (self.0.0)(Event::Message(Message::of(it))))
            }
            _ => {}
        }
        Ok(())
    }
}
