//! The clock, Ctrl-C, and the line that shows that long work goes on.

use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use concolog_engine::Interrupt;

const FIRST_UPDATE: Duration = Duration::from_millis(400);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);
const REPLAY_ENDS: f64 = 0.97;
const CLEAR_LINE: &str = "\r\x1b[K";

/// The time for one command.
pub struct Clock {
    start: Instant,
    timeout: Option<Duration>,
    /// How far a replay may run into the time of the work that follows.
    overtime: Duration,
    interrupted: Arc<AtomicBool>,
}

impl Clock {
    /// The first Ctrl-C makes every interrupt due. The second ends the process.
    pub fn start(timeout: Option<Duration>) -> Clock {
        let interrupted = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&interrupted);
        // Without a handler Ctrl-C just ends the process, which loses nothing but the partial result.
        let _ = ctrlc::set_handler(move || {
            if flag.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        });
        Clock { start: Instant::now(), timeout, overtime: Duration::ZERO, interrupted }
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
            deadline: self.timeout.map(|timeout| self.start + timeout.mul_f64(share)),
            flag: Arc::clone(&self.interrupted),
        }
    }
}

/// Shows only on a terminal, and only once the work has taken a while. It is gone when dropped.
pub struct ProgressLine {
    next_update: Option<Instant>,
    shown: bool,
}

impl ProgressLine {
    pub fn new() -> ProgressLine {
        ProgressLine {
            next_update: std::io::stderr().is_terminal().then(|| Instant::now() + FIRST_UPDATE),
            shown: false,
        }
    }

    pub fn update(&mut self, text: impl FnOnce() -> String) {
        if self.next_update.is_some_and(|due| Instant::now() >= due) {
            self.next_update = Some(Instant::now() + BETWEEN_UPDATES);
            self.shown = write!(std::io::stderr(), "{CLEAR_LINE}{}", text()).is_ok();
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.shown {
            let _ = write!(std::io::stderr(), "{CLEAR_LINE}");
        }
    }
}
