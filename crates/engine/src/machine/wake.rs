//! Runs the hooks of the attributed variables that have been bound.
//!
//! That happens after a clause's head, after `=/2` and after a built-in: before any cut or test.
//! The occurs check, if its flag is set, is made at the same places.

use super::{Continuation, Flow, Machine, Next, Signal};
use crate::code::Instruction;
use crate::state::OccursCheck;
use crate::store::{Cell, Functor, Symbol};

impl Machine {
    /// The list of `Attributes-Value` that `'$wake'/1` takes, unless it would be empty.
    fn woken(&mut self) -> Option<Cell> {
        let woken = self.store.take_woken();
        let pairs: Vec<Cell> =
            woken.iter().map(|pair| self.store.new_struct(Symbol::MINUS, pair)).collect();
        (!pairs.is_empty()).then(|| self.store.new_list(&pairs, Cell::NIL))
    }

    /// Whether the `occurs_check` flag allows the bindings that have not been looked at yet.
    pub(crate) fn passes_occurs_check(&mut self) -> Flow {
        let Some(binding) = self.store.undo_first_cycle() else { return Ok(true) };
        match self.state.settings.flags.occurs_check {
            OccursCheck::Error => {
                Err(Signal::Error(self.store.new_compound("occurs_check", &binding)))
            }
            _ => Ok(false),
        }
    }

    /// Calls the hooks, and then goes on at `then`.
    #[cold]
    #[inline(never)]
    pub(super) fn wake(&mut self, then: Continuation) -> Result<Next, Signal> {
        self.continuation = then;
        if !self.passes_occurs_check()? {
            return Ok(Next::Fail);
        }
        let Some(woken) = self.woken() else { return Ok(Next::Run(then)) };
        // The head of a `=>` rule has bound a variable of the call.
        if matches!(self.code.instructions[then.pc as usize], Instruction::Subsumed) {
            return Ok(Next::Fail);
        }
        self.registers[0] = woken;
        Ok(Next::Call(self.database.predicate_id(Symbol::SYSTEM, Functor::new(Symbol::WAKE, 1))))
    }

    /// Calls the hooks once, for a built-in that must know their verdict before it undoes its bindings.
    pub(crate) fn hooks_accept(&mut self) -> Flow {
        if !self.passes_occurs_check()? {
            return Ok(false);
        }
        let Some(woken) = self.woken() else { return Ok(true) };
        let goal = self.store.new_struct(Symbol::WAKE, &[woken]);
        self.solve_once(Symbol::SYSTEM, goal)
    }

    /// Runs a test that may bind variables, and then their hooks. Undoes all the bindings.
    pub(crate) fn holds_with_hooks(&mut self, test: impl FnOnce(&mut Machine) -> Flow) -> Flow {
        let attempt = self.store.begin();
        let held = test(self).and_then(|held| Ok(held && self.hooks_accept()?));
        // The ball of an exception is on the heap, and unwinding undoes the rest.
        if held.is_ok() {
            self.store.abandon(attempt)
        } else {
            self.store.commit(attempt)
        }
        held
    }
}
