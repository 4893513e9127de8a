//! The limits that a program sets on its own goals: on inferences and on depth.

use rustc_hash::FxHashSet;

use super::{Machine, Signal};
use crate::code::{Code, Instruction};
use crate::database::{Origin, PredicateId};
use crate::store::{Cell, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Depth {
    pub limit: i64,
    /// The greatest depth of a call so far, with those that were refused.
    pub reached: i64,
}

#[derive(Default)]
pub(super) struct Bounds {
    /// The step at which `inference_limit_exceeded` is thrown.
    alarm: Option<u64>,
    depth: Option<Depth>,
    /// The predicates whose clauses have been looked at for the sake of the depth.
    inspected: FxHashSet<PredicateId>,
}

impl Bounds {
    pub fn is_set(&self) -> bool {
        self.alarm.is_some() || self.depth.is_some()
    }
}

impl Machine {
    pub(crate) fn swap_alarm(&mut self, alarm: Option<u64>) -> Option<u64> {
        self.budget.end_batch();
        std::mem::replace(&mut self.budget.bounds.alarm, alarm)
    }

    pub(crate) fn swap_depth(&mut self, depth: Option<Depth>) -> Option<Depth> {
        self.budget.end_batch();
        std::mem::replace(&mut self.budget.bounds.depth, depth)
    }

    /// The depth of the running clause, counted from the outermost goal with a depth limit.
    pub(crate) fn depth(&self) -> i64 {
        let noted = self.ancestors().find(|place| place.pc == Code::DEPTH);
        noted.and_then(|place| self.note_in(place.frame).as_int()).unwrap_or(0)
    }

    /// Whether a call may go ahead.
    pub(super) fn is_within_bounds(&mut self, id: PredicateId) -> Result<bool, Signal> {
        let steps = self.budget.steps();
        if self.budget.bounds.alarm.take_if(|alarm| *alarm < steps).is_some() {
            self.state.unstable = true;
            return Err(Signal::Throw(self.store.new_atom("inference_limit_exceeded")));
        }
        if !self.budget.bounds.is_set() || self.is_internal(self.database.get(id).module) {
            return Ok(true);
        }
        let callee = self.find_definition(id)?;
        // SWI-Prolog has other code for these, and counts the inferences of autoloading too.
        self.state.unstable |= callee.map(|id| self.database.get(id)).is_some_and(|callee| {
            callee.table_modes.is_some()
                || callee.origin == Origin::Library && !self.is_internal(callee.module)
        });
        let Some(Depth { limit, reached }) = self.budget.bounds.depth else { return Ok(true) };
        let depth = self.depth() + 1;
        self.budget.bounds.depth = Some(Depth { limit, reached: reached.max(depth) });
        if let Some(callee) = callee {
            self.state.unstable |=
                self.budget.bounds.inspected.insert(callee) && !self.has_exact_depth(callee);
            if self.database.get(callee).origin != Origin::System {
                self.push_note(Code::DEPTH, Cell::int(depth));
            }
        }
        Ok(depth <= limit)
    }

    /// Whether the module holds the workings of built-ins, of which SWI-Prolog has others.
    pub(super) fn is_internal(&self, module: Symbol) -> bool {
        module == Symbol::SYSTEM || self.store.symbols.name(module).starts_with('$')
    }

    /// Whether SWI-Prolog makes the same calls for a predicate. It has other libraries, and it does not
    /// compile the same goals in line.
    fn has_exact_depth(&self, id: PredicateId) -> bool {
        use Instruction::{IntCompute, IntTest, Unify};
        let predicate = self.database.get(id);
        let Some(clauses) = predicate.clauses() else { return false };
        let entries = clauses.visible(self.database.generation).filter_map(|clause| clause.entry);
        let mut code = entries.flat_map(|entry| self.code.reachable_from(entry.start));
        let is_in_line = |pc| {
            matches!(
                self.code.instructions[pc as usize],
                Unify | IntCompute { .. } | IntTest { .. }
            )
        };
        predicate.origin == Origin::User && !predicate.determinate && !code.any(is_in_line)
    }
}
