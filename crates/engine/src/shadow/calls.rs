//! Finds the clauses that match a call, and records how that set depends on the input.

use std::rc::Rc;

use concolog_constraint::{Branch, Guard};

use super::probe::{Dependence, Test};
use crate::database::{Clause, ClauseList, PredicateId};
use crate::machine::Machine;
use crate::store::{Cell, Store};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    All,
    Held,
    NotHeld,
}

/// What one pass over the candidates has found.
#[derive(Default)]
struct Sifted {
    /// Only with open inputs, where a head can unify and the clause still not match.
    matching: Vec<Rc<Clause>>,
    /// A clause that does not match might for another input.
    has_near_miss: bool,
}

impl Machine {
    /// Tells the observer which clauses match the concrete call in the registers: the paper's L. Gives
    /// them too, if their heads alone would not show that.
    pub(crate) fn match_clauses(&mut self, id: PredicateId) -> Option<ClauseList> {
        let is_settled = self.recorder.as_mut().is_none_or(|recorder| {
            recorder.tick();
            recorder.decisions_in_call = 0;
            recorder.moment <= recorder.settled
        });
        let sifted = if is_settled {
            self.sift_settled(id)
        } else {
            self.sift(id, Store::decided, Wanted::All)
        };
        self.has_open_inputs().then(|| sifted.matching.into_iter().collect())
    }

    /// What the matching clauses show of the input lets the index rule out most of the others, so that
    /// each of the N runs through a table of N facts does not have to probe them all.
    fn sift_settled(&mut self, id: PredicateId) -> Sifted {
        let sifted = self.sift(id, Store::peek, Wanted::Held);
        let mut args = self.registers[..self.callee.arity()].iter();
        if sifted.has_near_miss || args.any(|&arg| self.store.undecided(arg).is_some()) {
            self.sift(id, Store::decided, Wanted::NotHeld);
        }
        sifted
    }

    /// Tries each candidate's head, and records the wanted guards as one step.
    #[inline]
    fn sift(
        &mut self,
        id: PredicateId,
        view: impl Fn(&Store, Cell) -> Cell,
        wanted: Wanted,
    ) -> Sifted {
        let (candidates, filter) = self.candidates(id, view);
        let (mut sifted, mut branches) = (Sifted::default(), Vec::new());
        let mut labels = self
            .observer
            .as_mut()
            .map(|observer| std::mem::take(&mut observer.matched))
            .unwrap_or_default();
        labels.clear();
        let widest = self.recorder.as_ref().map_or(usize::MAX, |it| it.widest_step);
        let mut is_too_wide = false;
        for clause in candidates.admitted(filter) {
            self.tried_heads += 1;
            let (held, depends) = self.rehearse(|machine| machine.try_head(clause));
            if held {
                labels.extend(clause.label);
                sifted.matching.extend(self.has_open_inputs().then(|| Rc::clone(clause)));
            }
            sifted.has_near_miss |= depends && !held;
            is_too_wide |= depends && !held && branches.len() >= widest;
            if depends
                && (held || !is_too_wide)
                && (wanted == Wanted::All || held == (wanted == Wanted::Held))
                && let Dependence::Guard(pattern) = self.probe_head(clause)
            {
                let target =
                    clause.label.map_or(Branch::UNLABELLED | clause.ordinal, |label| label.0);
                branches.push(Branch { guard: Guard::Matches(pattern), held, target });
            }
        }
        if let Some(observer) = &mut self.observer {
            observer.matched = labels;
        }
        if is_too_wide {
            self.lose_precision();
        }
        if !branches.is_empty() {
            self.record_step(branches);
        }
        sifted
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
