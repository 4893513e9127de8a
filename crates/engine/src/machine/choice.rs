//! Choice points: pushing them, returning to them and cutting them.

use super::call::Chosen;
use super::{Continuation, Flow, Frame, Machine, Next, Signal};
use crate::database::{ClauseList, Filter, PredicateId};
use crate::store::{Cell, Functor, Mark, Symbol};

/// One answer of a built-in that may have several.
pub(crate) struct Attempted {
    pub succeeded: bool,
    /// There is no point in trying again.
    pub last: bool,
}

type Generator = Box<dyn FnMut(&mut Machine) -> Result<Attempted, Signal>>;

/// What to do on backtracking to a choice point.
pub(crate) enum Alternative {
    /// Go on at its continuation.
    Resume,
    Clauses {
        clauses: ClauseList,
        next: u32,
        cut_level: u32,
        filter: Filter,
    },
    /// Ask a built-in for its next answer.
    Retry(Option<Generator>, Functor),
    /// Raise the error for a call that no `=>` rule matches.
    NoMatchingRule(PredicateId),
    /// The registers hold a catcher, a variable to bind when it catches, and the recovery goal.
    Catch,
    /// The registers hold a variable for the reason, and a goal to run when the choice point goes.
    Cleanup,
    /// Go on backtracking.
    Disabled,
    /// The start of a query.
    Barrier,
}

pub(super) struct Choice {
    pub alternative: Alternative,
    pub mark: Mark,
    pub continuation: Continuation,
    pub stack_top: Frame,
    /// Where its registers start in `Machine::saved`.
    pub saved: u32,
}

impl Machine {
    /// The number of choice points.
    #[inline(always)]
    pub(crate) fn level(&self) -> usize {
        self.choices.len()
    }

    /// Whether a choice point from `level` up may still give an answer.
    pub(crate) fn has_alternatives_from(&self, level: usize) -> bool {
        self.choices.iter().skip(level).any(|choice| {
            use Alternative::{Catch, Disabled, Retry};
            !matches!(choice.alternative, Retry(None, _) | Disabled | Catch)
        })
    }

    /// Pushes a choice point that restores the continuation and the first `arity` registers.
    #[inline(always)]
    pub(crate) fn push_choice(&mut self, alternative: Alternative, arity: usize) {
        if matches!(alternative, Alternative::Cleanup) {
            self.cleanups.push(self.level());
        }
        let (mark, stack_top, saved) =
            (self.store.mark(), self.stack_top(), self.saved.len() as u32);
        self.choices.push(Choice {
            alternative,
            mark,
            continuation: self.continuation,
            stack_top,
            saved,
        });
        // For so few cells, a loop is quicker than a call of `memcpy`.
        for &register in &self.registers[..arity] {
            self.saved.push(register);
        }
    }

    /// Gives the answers of the running built-in one by one, each time with its arguments in the
    /// registers. `generator` must hold no cell that points into the heap, because the heap may move.
    pub(crate) fn generate(
        &mut self,
        generator: impl FnMut(&mut Machine) -> Result<Attempted, Signal> + 'static,
    ) -> Flow {
        self.push_choice(Alternative::Retry(None, self.callee), self.callee.arity());
        self.attempt(Box::new(generator))
    }

    fn attempt(&mut self, mut generator: Generator) -> Flow {
        let level = self.level() - 1;
        let Attempted { succeeded, last } = generator(self)?;
        // SWI-Prolog may not know that an answer is the last.
        let cautious = self.observer.as_ref().is_some_and(|observer| observer.cautious);
        match &mut self.choices[level].alternative {
            Alternative::Retry(slot, _) if !last => *slot = Some(generator),
            Alternative::Retry(..) if cautious => {}
            _ => self.disable_choice(level),
        }
        Ok(succeeded)
    }

    /// Drops the choice points from `level` up, and runs none of their clean-up goals.
    #[inline(always)]
    pub(super) fn discard(&mut self, level: usize) {
        let Some(lowest) = self.choices.get(level) else { return };
        self.saved.truncate(lowest.saved as usize);
        self.choices.truncate(level);
        if let Some(top) = self.choices.last() {
            self.store.release_to(top.mark);
        }
    }

    #[inline(always)]
    pub(crate) fn cut(&mut self, level: usize) -> Result<(), Signal> {
        while self.cleanups.last().is_some_and(|&cleanup| cleanup >= level) {
            let reason = self.store.new_atom("!");
            self.clean_up(reason)?;
        }
        self.discard(level);
        Ok(())
    }

    pub(super) fn disable_choice(&mut self, level: usize) {
        if level + 1 == self.level() {
            self.discard(level);
        } else if let Some(choice) = self.choices.get_mut(level) {
            choice.alternative = Alternative::Disabled;
        }
    }

    /// Restores the heap, the continuation and the registers of the latest choice point, which stays.
    #[inline(always)]
    pub(super) fn restore_choice(&mut self) -> Option<&mut Alternative> {
        let choice = self.choices.last_mut()?;
        self.store.undo(choice.mark);
        self.continuation = choice.continuation;
        for (register, &saved) in
            self.registers.iter_mut().zip(&self.saved[choice.saved as usize..])
        {
            *register = saved;
        }
        Some(&mut choice.alternative)
    }

    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Result<Next, Signal> {
        if let Some(continuation) = self.on_failure.take() {
            return Ok(Next::Run(continuation));
        }
        let top = self.level().saturating_sub(1);
        match self.restore_choice() {
            Some(Alternative::Clauses { clauses, next, cut_level, filter }) => {
                let (position, cut_level) = (*next as usize, *cut_level as usize);
                let found = clauses.find_two(position, filter);
                let chosen = found.map(|(clause, _)| Chosen::of(clause));
                match found.and_then(|(_, following)| following) {
                    Some(following) => *next = following as u32,
                    None => self.discard(top),
                }
                // A join of large tables backtracks a great deal between two calls.
                self.spend(1)?;
                self.spend_on_long_walks()?;
                Ok(chosen.map_or(Next::Fail, |clause| self.enter(clause, cut_level)))
            }
            Some(Alternative::Resume) => {
                self.discard(top);
                Ok(Next::Run(self.continuation))
            }
            Some(Alternative::Barrier) | None => Ok(Next::Done(false)),
            Some(_) => self.backtrack_rarely(top),
        }
    }

    #[inline(never)]
    fn backtrack_rarely(&mut self, top: usize) -> Result<Next, Signal> {
        match &mut self.choices[top].alternative {
            Alternative::Retry(generator @ Some(_), functor) => {
                self.callee = *functor;
                let generator = generator.take();
                self.spend(1)?;
                self.spend_on_long_walks()?;
                let succeeded = self.watching_precision(|machine| {
                    generator.map_or(Ok(false), |next| machine.attempt(next))
                })?;
                return Ok(if succeeded { Next::Run(self.continuation) } else { Next::Fail });
            }
            &mut Alternative::NoMatchingRule(id) => {
                self.discard(top);
                return Err(self.no_matching_rule(id));
            }
            Alternative::Cleanup => {
                let reason = self.store.new_atom("fail");
                self.clean_up(reason)?;
            }
            _ => self.discard(top),
        }
        Ok(Next::Fail)
    }

    fn no_matching_rule(&mut self, id: PredicateId) -> Signal {
        let (module, functor) = (self.database.get(id).module, self.database.get(id).functor);
        self.callee = functor;
        let mut goal = self.goal_in_registers(functor);
        if module != Symbol::USER {
            goal = self.store.new_struct(Symbol::COLON, &[Cell::atom(module), goal]);
        }
        let kind = self.store.new_atom("matching_rule");
        let formal = self.store.new_compound("existence_error", &[kind, goal]);
        let context = [self.qualified_indicator(module, functor), self.store.new_var()];
        let context = self.store.new_compound("context", &context);
        Signal::Throw(self.store.new_compound("error", &[formal, context]))
    }
}
