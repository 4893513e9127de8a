//! The time for a command, and its shares.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use concolog_engine::Interrupt;

const REPLAY_ENDS: f64 = 0.97;
/// Budgets are counted in work. Only once this share of the time has passed is the rest shared out.
const GRACE: f64 = 0.5;

/// The time for one command.
pub struct Clock {
    start: Instant,
    timeout: Option<Duration>,
    /// How far a replay may run into the time of the work that follows.
    overtime: Duration,
    /// That of the whole command.
    whole: Interrupt,
}

impl Clock {
    /// Once the flag is set, every interrupt is due.
    pub fn start(timeout: Option<Duration>, interrupted: &Arc<AtomicBool>) -> Clock {
        let (start, flag) = (Instant::now(), Arc::clone(interrupted));
        let grace = timeout.and_then(|time| start.checked_add(time.mul_f64(GRACE)));
        let whole = Interrupt { grace, flag, ..Interrupt::default() };
        Clock { start, timeout, overtime: Duration::ZERO, whole }
    }

    /// The clock for the next of `parts` pieces of work, which share the time that is left.
    pub fn share(&self, parts: usize) -> Clock {
        let left = self.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()));
        let timeout = left.map(|left| left / parts as u32);
        let overtime = timeout.filter(|_| parts > 1).unwrap_or_default() / 2;
        Clock { start: Instant::now(), timeout, overtime, whole: self.whole.clone() }
    }

    /// Ends the replay in SWI-Prolog, and leaves the time to write the results.
    pub fn for_replay(&self) -> Interrupt {
        let interrupt = self.after(REPLAY_ENDS);
        Interrupt { deadline: interrupt.deadline.map(|end| end + self.overtime), ..interrupt }
    }

    pub fn is_interrupted(&self) -> bool {
        self.whole.flag.load(Ordering::Relaxed)
    }

    /// It sets this flag when it cuts something short.
    pub(crate) fn telling(mut self, has_cut_in: &Arc<AtomicBool>) -> Clock {
        self.whole.has_cut_in = Arc::clone(has_cut_in);
        self
    }

    /// Is due once this share of the time has passed. What follows it keeps its own share.
    pub fn after(&self, share: f64) -> Interrupt {
        let in_grace = self.whole.grace.map(|it| it.saturating_duration_since(self.start));
        let time = self.timeout.max(in_grace).map(|time| time.as_secs_f64() * share);
        let time = time.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Interrupt { deadline: time.and_then(|it| self.start.checked_add(it)), ..self.whole.clone() }
    }
}
