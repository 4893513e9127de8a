//! Context modules: how a meta-predicate or a transparent one learns where it was called from.
//!
//! A transparent predicate gets a frame below its clause's, with the context in it. Only the calls in its
//! clauses look there, so no other call pays for it.

use concolog_term::Term;

use super::{Continuation, Frame, Machine, Next, Signal};
use crate::code::{Code, Entry, Instruction, Pc};
use crate::database::PredicateId;
use crate::store::{Cell, Symbol};

/// Whether an argument with this `meta_predicate` specifier gets a module in front.
pub(crate) fn is_module_sensitive(specifier: &Term) -> bool {
    specifier.as_int().is_some() || matches!(specifier.as_callable(), Some((":" | "^" | "//", [])))
}

impl Machine {
    pub(super) fn qualify_meta_arguments(
        &mut self,
        specifiers: &[Term],
        caller: Symbol,
    ) -> Result<(), Signal> {
        for (n, _) in specifiers.iter().enumerate().filter(|(_, it)| is_module_sensitive(it)) {
            self.registers[n] = self.qualified(caller, self.registers[n])?;
        }
        Ok(())
    }

    /// A meta-argument with exactly one module in front, the innermost.
    fn qualified(&mut self, caller: Symbol, arg: Cell) -> Result<Cell, Signal> {
        let (module, plain) = self.strip_module(caller, arg);
        match self.store.unpack::<2>(plain, Symbol::COLON) {
            Some([inner, _]) if self.store.peek(inner).as_atom().is_some() => {
                Err(Signal::Type("acyclic_term", arg))
            }
            Some(_) => Ok(plain),
            None => Ok(self.store.new_struct(Symbol::COLON, &[Cell::atom(module), plain])),
        }
    }

    /// Makes a clause hand on its context, in each call that does not name another module than its own.
    pub(crate) fn make_transparent(&mut self, clause: Entry, module: Symbol) {
        for pc in self.code.reachable_from(clause.start).collect::<Vec<_>>() {
            let is_own = |id| self.database.get(id).module == module;
            let instruction = &mut self.code.instructions[pc as usize];
            match *instruction {
                Instruction::Call(id) if is_own(id) => {
                    *instruction = Instruction::CallInContext(id)
                }
                Instruction::LastCall(id) if is_own(id) => {
                    *instruction = Instruction::LastCallInContext(id)
                }
                _ => {}
            }
        }
    }

    /// The context of the transparent clause that runs in `frame`.
    pub(super) fn context_of(&self, frame: Frame) -> Option<Symbol> {
        let below = self.caller_of(frame);
        (below.pc == Code::CONTEXT).then(|| self.note_in(below.frame).as_atom())?
    }

    /// Makes a call from a transparent clause, which goes on at `next` unless the call is its last.
    #[inline(never)]
    pub(super) fn hand_on_context(
        &mut self,
        id: PredicateId,
        frame: Frame,
        next: Option<Pc>,
    ) -> Next {
        let context = self.context_of(frame);
        self.continuation = match (next, context) {
            (Some(pc), _) => Continuation { frame, pc },
            (None, Some(_)) => self.caller_of(self.caller_of(frame).frame),
            (None, None) => self.caller_of(frame),
        };
        context.map_or(Next::Call(id), |context| Next::CallInContext(id, context))
    }
}
