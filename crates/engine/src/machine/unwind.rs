//! Exceptions and clean-up goals.

use super::{Alternative, Frame, Machine, Next, Signal};
use crate::store::{Cell, Stored, Symbol};

impl Machine {
    /// Unwinds to the `catch/3` that takes the signal. One that leaves the innermost query is given back.
    pub(super) fn unwind(&mut self, signal: Signal) -> Result<Next, Signal> {
        self.on_failure = None;
        self.watch_signal(&signal);
        let ball = self.ball(signal)?;
        self.observe_throw();
        let ball = self.save(ball);
        let catcher = self.find_catcher(&ball);
        let mut ancestor = self.continuation.frame;
        loop {
            let top = self.level().saturating_sub(1);
            match self.choices.last().map(|choice| (&choice.alternative, choice.continuation.frame))
            {
                Some((Alternative::Barrier, _)) | None => {
                    self.restore_choice();
                    return Err(Signal::Throw(self.store.restore(&ball)));
                }
                Some(_) if catcher == Some(top) => {
                    self.restore_choice();
                    self.discard(top);
                    let [catcher, caught] = self.args();
                    let ball = self.store.restore(&ball);
                    let unified = self.unify(catcher, ball)
                        && self.store.unify(caught, Cell::atom(Symbol::TRUE));
                    return Ok(if unified { Next::Run(self.continuation) } else { Next::Fail });
                }
                Some((Alternative::Cleanup, frame)) => {
                    // The clean-up goal reuses the frames above its own.
                    ancestor = self.ancestor_at_or_below(ancestor, frame);
                    self.restore_choice();
                    let ball = self.store.restore(&ball);
                    let reason = self.store.new_compound(
                        if ancestor == frame { "exception" } else { "external_exception" },
                        &[ball],
                    );
                    if let Err(stop @ Signal::Stop(_)) = self.clean_up(reason) {
                        return Err(stop);
                    }
                }
                Some(_) => self.discard(top),
            }
        }
    }

    /// A frame's callers are always lower in the stack.
    fn ancestor_at_or_below(&self, mut frame: Frame, limit: Frame) -> Frame {
        while frame > limit {
            frame = self.caller_of(frame).frame;
        }
        frame
    }

    /// The level of the innermost `catch/3` that takes the ball. As in SWI-Prolog, each catcher still has
    /// the bindings that it had at the throw.
    fn find_catcher(&mut self, ball: &Stored) -> Option<usize> {
        let ball = self.store.restore(ball);
        let mut ancestor = self.continuation.frame;
        (self.floor..self.level()).rev().find(|&level| {
            let choice = &self.choices[level];
            if !matches!(choice.alternative, Alternative::Catch) {
                return false;
            }
            ancestor = self.ancestor_at_or_below(ancestor, choice.continuation.frame);
            // A goal that has exited may leave its `catch/3` behind, which then catches nothing.
            ancestor == choice.continuation.frame
                && self.unifiable(self.saved[choice.saved as usize], ball)
        })
    }

    /// Drops the latest clean-up choice point with all above it, and runs its goal if it accepts `reason`.
    pub(crate) fn clean_up(&mut self, reason: Cell) -> Result<(), Signal> {
        let Some(level) = self.cleanups.pop_if(|level| *level >= self.floor) else { return Ok(()) };
        let saved = self.choices[level].saved as usize;
        let (accepted, goal) = (self.saved[saved], self.saved[saved + 1]);
        self.discard(level);
        let accepts = self.store.new_compound("=", &[accepted, reason]);
        let goal = self.store.new_struct(Symbol::COMMA, &[accepts, goal]);
        self.solve_once(Symbol::SYSTEM, goal).map(drop)
    }
}
