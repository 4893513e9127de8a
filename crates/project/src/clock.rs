//! The time for a command, and its shares.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use concolog_engine::Interrupt;

const REPLAY_ENDS: f64 = 0.97;

/// The time for one command.
pub struct Clock {
    start: Instant,
    timeout: Option<Duration>,
    /// How far a replay may run into the time of the work that follows.
    overtime: Duration,
    interrupted: Arc<AtomicBool>,
}

impl Clock {
    /// Once the flag is set, every interrupt is due.
    pub fn start(timeout: Option<Duration>, interrupted: &Arc<AtomicBool>) -> Clock {
        Clock {
            start: Instant::now(),
            timeout,
            overtime: Duration::ZERO,
            interrupted: Arc::clone(interrupted),
        }
    }

    /// The clock for the next of `parts` pieces of work, which share the time that is left.
    pub fn share(&self, parts: usize) -> Clock {
        let left = self.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()));
        let timeout = left.map(|left| left / parts as u32);
        let overtime = timeout.filter(|_| parts > 1).unwrap_or_default() / 2;
        Clock {
            start: Instant::now(),
            timeout,
            overtime,
            interrupted: Arc::clone(&self.interrupted),
        }
    }

    /// Ends the replay in SWI-Prolog, and leaves the time to write the results.
    pub fn for_replay(&self) -> Interrupt {
        let interrupt = self.after(REPLAY_ENDS);
        Interrupt { deadline: interrupt.deadline.map(|end| end + self.overtime), ..interrupt }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Is due once this share of the time has passed.
    pub fn after(&self, share: f64) -> Interrupt {
        Interrupt {
            deadline: self
                .timeout
                .and_then(|timeout| Duration::try_from_secs_f64(timeout.as_secs_f64() * share).ok())
                .and_then(|time| self.start.checked_add(time)),
            flag: Arc::clone(&self.interrupted),
        }
    }
}
