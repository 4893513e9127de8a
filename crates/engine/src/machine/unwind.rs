//! Exceptions and clean-up goals.

use super::{Alternative, Frame, Machine, Next, Signal, Stop};
use crate::store::{Cell, Functor, Stored, Symbol};

impl Machine {
    /// Unwinds to the `catch/3` that takes the signal. One that leaves the innermost query is given back.
    pub(super) fn unwind(&mut self, signal: Signal) -> Result<Next, Signal> {
        self.on_failure = None;
        self.watch_signal(&signal);
        if matches!(signal, Signal::Stop(Stop::Steps | Stop::Memory)) {
            self.observe_limit();
        }
        let ball = self.ball(signal)?;
        let ball = self.varied_ball(ball)?;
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
                    let outcome = match self.is_unstoppable(ball) {
                        true => self.store.new_compound("again", &[ball]),
                        false => Cell::atom(Symbol::TRUE),
                    };
                    let unified = self.unify(catcher, ball) && self.store.unify(caught, outcome);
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

    /// Whether the ball is thrown again after each recovery goal.
    fn is_unstoppable(&mut self, ball: Cell) -> bool {
        let unwinds = self.loaded.dialect().since(9, 3, 13);
        let (name, arity) = if unwinds { ("unwind", 1) } else { ("$aborted", 0) };
        let wanted = Functor::new(self.store.symbols.intern(name), arity);
        self.store.callable(self.store.peek(ball)).is_some_and(|(functor, _)| functor == wanted)
    }

    /// Notes whether the program might go on in SWI-Prolog, from the limit that has just ended the run.
    fn observe_limit(&mut self) {
        if self.observer.is_none() {
            return;
        }
        let [kind, context] = [self.store.new_var(), self.store.new_var()];
        let formal = self.store.new_compound("resource_error", &[kind]);
        let balls = [
            self.store.new_compound("error", &[formal, context]),
            self.store.new_atom("time_limit_exceeded"),
        ];
        let is_handled = self.active_catches().into_iter().any(|level| {
            let [catcher, _, recovery] = self.catch_arguments(level);
            // The engine's own built-ins only tidy up, and throw again.
            !self.is_internal(self.strip_module(Symbol::SYSTEM, recovery).0)
                && balls.iter().any(|&ball| {
                    let attempt = self.store.begin();
                    let takes = self.store.unify(catcher, ball);
                    self.store.abandon(attempt);
                    takes
                })
        });
        let is_handled = is_handled || self.budget.bounds.is_set();
        if let Some(observer) = &mut self.observer {
            observer.observation.limit_is_handled |= is_handled;
        }
    }

    pub(super) fn catch_arguments(&self, level: usize) -> [Cell; 3] {
        std::array::from_fn(|n| self.saved[self.choices[level].saved as usize + n])
    }

    /// The level of the next `catch/3` below `level` whose goal is running. `ancestor` starts as the frame
    /// of the continuation, and moves down with the search.
    fn catch_below(&self, level: usize, ancestor: &mut Frame) -> Option<usize> {
        (self.floor..level).rev().find(|&level| {
            let choice = &self.choices[level];
            if !matches!(choice.alternative, Alternative::Catch) {
                return false;
            }
            *ancestor = self.ancestor_at_or_below(*ancestor, choice.continuation.frame);
            // A goal that has exited may leave its `catch/3` behind, which then catches nothing.
            *ancestor == choice.continuation.frame
        })
    }

    /// The innermost comes first.
    fn active_catches(&self) -> Vec<usize> {
        let mut ancestor = self.continuation.frame;
        let first = self.catch_below(self.level(), &mut ancestor);
        std::iter::successors(first, |&level| self.catch_below(level, &mut ancestor)).collect()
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
        let (mut level, mut ancestor) = (self.level(), self.continuation.frame);
        loop {
            level = self.catch_below(level, &mut ancestor)?;
            if self.unifiable(self.catch_arguments(level)[0], ball) {
                return Some(level);
            }
        }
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
