//! Finds the clauses that match a call, and records how that set depends on the input.

use std::rc::Rc;

use concolog_constraint::{Branch, Guard};

use super::probe::{Dependence, Test};
use crate::database::{Clause, ClauseList, PredicateId};
use crate::machine::Machine;
use crate::store::{Cell, Store};

/// Set in the target of a clause that has no label.
const UNLABELLED: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    All,
    Held,
    NotHeld,
}

impl Machine {
    /// The clauses whose heads unify with the concrete call in the registers: the paper's L.
    pub(crate) fn matching_clauses(&mut self, id: PredicateId) -> ClauseList {
        let Some(recorder) = &mut self.recorder else {
            return self.sift(id, Store::peek, Wanted::Held);
        };
        recorder.tick();
        recorder.decisions_in_call = 0;
        if recorder.moment > recorder.settled {
            return self.sift(id, Store::decided, Wanted::All);
        }
        // What the matching clauses show of the input lets the index rule out most of the others, so
        // that each of the N runs through a table of N facts does not have to probe them all.
        let matching = self.sift(id, Store::peek, Wanted::Held);
        self.sift(id, Store::decided, Wanted::NotHeld);
        matching
    }

    /// Tries each candidate's head. Gives those that match, and records the wanted guards as one step.
    fn sift(
        &mut self,
        id: PredicateId,
        view: fn(&Store, Cell) -> Cell,
        wanted: Wanted,
    ) -> ClauseList {
        let (candidates, filter) = self.candidates(id, view);
        let mut matching: Vec<Rc<Clause>> = Vec::new();
        let mut branches = Vec::new();
        for clause in candidates.admitted(filter) {
            let (held, depends) = self.rehearse(|machine| machine.try_head(clause));
            if held {
                matching.push(Rc::clone(clause));
            }
            if depends
                && (wanted == Wanted::All || held == (wanted == Wanted::Held))
                && let Dependence::Guard(pattern) = self.probe_head(clause)
            {
                let guard = Guard::Matches(pattern);
                let target = clause.label.map_or(UNLABELLED | clause.ordinal, |label| label.0);
                branches.push(Branch { guard, held, target });
            }
        }
        self.record_step(branches);
        matching.into_iter().collect()
    }

    fn probe_head(&mut self, clause: &Clause) -> Dependence {
        self.probe(Test::Unify, |machine| {
            let call = machine
                .store
                .new_struct(machine.callee.name(), &machine.registers[..machine.callee.arity()]);
            (call, clause.instantiate(&mut machine.store)[0])
        })
    }
}
