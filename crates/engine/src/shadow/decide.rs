//! Tests on terms for built-ins to use. Each gives the concrete result, and records how it depends on the input.

use std::cmp::Ordering;

use concolog_constraint::{Guard, local};
use concolog_term::{Kinds, Number, Term};

use super::probe::{Dependence, Test};
use crate::machine::Machine;
use crate::state::OccursCheck;
use crate::store::{Cell, Exporter, Functor, Symbol};

/// The most nodes in the two sides of a recorded comparison.
const MAX_ORDER_NODES: usize = 500;

/// A term, seen as the start of a list.
#[derive(Clone, Copy)]
pub(crate) enum ListView {
    Cons(Cell, Cell),
    Nil,
    Var,
    Other,
}

impl Machine {
    /// `=/2`. A failure may leave bindings for backtracking to undo.
    #[inline(always)]
    pub(crate) fn unify(&mut self, left: Cell, right: Cell) -> bool {
        if self.recorder.is_none() {
            return self.store.unify(left, right);
        }
        let touched = self.store.set_touched(false);
        let unified = self.unifiable(left, right) && self.store.unify(left, right);
        self.store.set_touched(touched);
        unified
    }

    /// Whether `=/2` would succeed. It binds nothing.
    #[inline(never)]
    pub(crate) fn unifiable(&mut self, left: Cell, right: Cell) -> bool {
        let (held, depends) = self.rehearse(|machine| machine.store.unify(left, right));
        let held = held && !(self.store.checks_occurs() && self.would_make_cycle(left, right));
        if depends { self.decide_pair(Test::Unify, left, right, held) } else { held }
    }

    /// Where the flag asks for an error, that is left to the unification itself.
    #[cold]
    fn would_make_cycle(&mut self, left: Cell, right: Cell) -> bool {
        let makes_cycle = |machine: &mut Machine| {
            machine.store.unify(left, right) && machine.store.undo_first_cycle().is_some()
        };
        self.state.settings.flags.occurs_check == OccursCheck::Fail && self.rehearse(makes_cycle).0
    }

    /// `==/2`.
    pub(crate) fn identical(&mut self, left: Cell, right: Cell) -> bool {
        let (held, depends) = self.rehearse(|machine| machine.store.compare(left, right).is_eq());
        if depends { self.decide_pair(Test::Identical, left, right, held) } else { held }
    }

    fn decide_pair(&mut self, test: Test, left: Cell, right: Cell, held: bool) -> bool {
        match self.probe(test, |_| (left, right)) {
            Dependence::Guard(pattern) => self.decide(Guard::Matches(pattern), held),
            Dependence::None => held,
        }
    }

    /// `compare/3`.
    pub(crate) fn order(&mut self, left: Cell, right: Cell) -> Ordering {
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            return left.cmp(&right);
        }
        let touched = self.store.set_touched(false);
        let ordering =
            self.store.first_difference(left, right).map_or(Ordering::Equal, |(left, right)| {
                // Variables are ordered by address, and SWI-Prolog lays them out in its own way.
                self.state.unstable |= left.as_var().and(right.as_var()).is_some();
                self.rounded_order(left, right)
                    .unwrap_or_else(|| self.store.compare_roots(left, right))
            });
        if self.store.set_touched(touched) && !self.identical(left, right) {
            self.decide_order(left, right, ordering);
        }
        ordering
    }

    /// Older versions round a number to a float to compare it with one, and put the float first on a tie.
    fn rounded_order(&self, left: Cell, right: Cell) -> Option<Ordering> {
        left.as_blob().or(right.as_blob()).filter(|_| !self.loaded.dialect().since(9, 1, 5))?;
        let (left, right) = (self.store.number(left)?, self.store.number(right)?);
        let [is_left, is_right] = [&left, &right].map(|it| matches!(it, Number::Float(_)));
        (is_left != is_right && left.to_float() == right.to_float()).then(|| is_right.cmp(&is_left))
    }

    /// Records the order of two terms that differ.
    fn decide_order(&mut self, left: Cell, right: Cell, ordering: Ordering) {
        let mut pending = vec![(left, right)];
        // Skip what the two have in common, up to the first pair of subterms that holds the difference.
        while let Some((left, right)) = pending.pop() {
            let roots = (self.store.peek(left), self.store.peek(right));
            if roots.0.as_var().or(roots.1.as_var()).is_some() || pending.len() > MAX_ORDER_NODES {
                return;
            }
            if self.store.undecided(left).or(self.store.undecided(right)).is_some() {
                let mut exporter = Exporter::symbolic(local(0), MAX_ORDER_NODES);
                let sides =
                    exporter.export(&self.store, left).zip(exporter.export(&self.store, right));
                match sides
                    .filter(|_| exporter.variables().next().is_none() && exporter.cycles.is_empty())
                {
                    Some((left, right)) => {
                        _ = self.decide(Guard::Precedes(left, right), ordering.is_lt())
                    }
                    None => self.lose_precision(),
                }
                return;
            }
            let Some((left, right)) = roots.0.as_struct().zip(roots.1.as_struct()) else { return };
            if self.store.functor(left) != self.store.functor(right) || self.spend(1).is_err() {
                return;
            }
            let pairs: Vec<(Cell, Cell)> = self
                .store
                .args(left)
                .iter()
                .copied()
                .zip(self.store.args(right).iter().copied())
                .collect();
            pending.extend(pairs.into_iter().find(|&(left, right)| !self.identical(left, right)));
        }
    }

    /// A type test. A variable is of no kind.
    #[inline]
    pub(crate) fn has_kind(&mut self, cell: Cell, kinds: Kinds) -> bool {
        let held = self.store.kind(self.store.peek(cell)).intersects(kinds);
        let Some(id) = self.store.undecided(cell) else { return held };
        let possible = &mut self.store.shadows[id.index()].kinds;
        let left = *possible & if held { kinds } else { !kinds };
        if std::mem::replace(possible, left) == left {
            held
        } else {
            self.decide(Guard::HasKind(id.var(), kinds), held)
        }
    }

    /// The arguments of `cell` if it is a compound with this functor. An unbound variable is not.
    pub(crate) fn as_compound(&mut self, cell: Cell, functor: Functor) -> Option<&[Cell]> {
        let value = self.store.peek(cell);
        let structure =
            value.as_struct().filter(|&structure| self.store.functor(structure) == functor);
        if let Some(id) = self
            .store
            .undecided(cell)
            .filter(|id| self.store.shadows[id.index()].kinds.intersects(Kinds::COMPOUND))
        {
            let args: Vec<Term> =
                (0..functor.arity() as u32).map(|n| Term::Var(local(n))).collect();
            let equations =
                vec![(id.var(), Term::compound(self.store.symbols.name(functor.name()), args))];
            self.decide(
                Guard::Matches(concolog_constraint::Pattern { equations }),
                structure.is_some(),
            );
        }
        structure.map(|structure| self.store.args(structure))
    }

    pub(crate) fn list_view(&mut self, cell: Cell) -> ListView {
        if let Some(&[head, tail]) = self.as_compound(cell, Functor::CONS) {
            return ListView::Cons(self.store.deref(head), self.store.deref(tail));
        }
        let is_nil = match self.store.undecided(cell) {
            Some(_) => self.identical(cell, Cell::NIL),
            None => self.store.peek(cell).as_atom() == Some(Symbol::NIL),
        };
        match self.store.deref(cell).as_var() {
            _ if is_nil => ListView::Nil,
            Some(_) => ListView::Var,
            None => ListView::Other,
        }
    }

    /// The elements of a list, dereferenced, and what ends it. A cyclic list ends in `Other`.
    pub(crate) fn list_prefix(&mut self, mut list: Cell) -> (Vec<Cell>, ListView, Cell) {
        let mut items = Vec::new();
        // Brent's test: a cyclic list comes back to the cell that was noted at the last power of two.
        let mut noted = None;
        loop {
            match self.list_view(list) {
                ListView::Cons(..) if noted == Some(list) => return (items, ListView::Other, list),
                ListView::Cons(head, tail) => {
                    self.store.note_work(1);
                    items.push(head);
                    noted = if items.len().is_power_of_two() { Some(list) } else { noted };
                    list = tail;
                }
                end => return (items, end, self.store.deref(list)),
            }
        }
    }
}
