//! SWI-Prolog orders a dict's keys by where their atoms are in its table, which no run can know.
//! A run that may show that order is unstable.

use concolog_term::Term;

use crate::machine::Machine;
use crate::store::{Cell, Exporter};

impl Machine {
    /// For a built-in that goes by the positions of a compound's arguments.
    #[inline]
    pub(crate) fn notice_layout(&mut self, compound: Cell) {
        let dict = self.store.as_dict(compound);
        self.state.unstable |= dict.is_some_and(|dict| self.store.args(dict).len() > 3);
    }

    /// For the standard order of two terms that differ.
    #[inline]
    pub(crate) fn notice_dict_order(&mut self, left: Cell, right: Cell) {
        if self.store.symbols.dict().is_some() && !self.state.unstable {
            let touched = self.store.set_touched(false);
            self.state.unstable = self.is_ordered_by_layout(left, right);
            self.store.set_touched(touched);
        }
    }

    /// Goes down to the first difference, and looks for a dict on the way that has a second.
    fn is_ordered_by_layout(&mut self, mut left: Cell, mut right: Cell) -> bool {
        // A cyclic term ends here, since no path without a cycle is longer than the heap.
        for _ in 0..self.store.top() {
            let roots = self.store.peek(left).as_struct().zip(self.store.peek(right).as_struct());
            let Some((first, second)) = roots else { return false };
            if self.store.functor(first) != self.store.functor(second) {
                return false;
            }
            let is_dict = self.store.as_dict(left).is_some();
            let (first, second) = (self.store.args(first), self.store.args(second));
            let pairs = Vec::from_iter(first.iter().copied().zip(second.iter().copied()));
            let mut differing =
                (0..pairs.len()).filter(|&n| self.store.compare(pairs[n].0, pairs[n].1).is_ne());
            let Some(index) = differing.next() else { return false };
            if is_dict && index > 0 && pairs.len() > 3 {
                let is_key = index % 2 == 0;
                if is_key || differing.next().is_some() {
                    return true;
                }
            }
            (left, right) = pairs[index];
        }
        true
    }

    /// For a built-in that takes a term's variables from left to right.
    #[inline]
    pub(crate) fn notice_variable_order(&mut self, term: Cell) {
        if self.store.symbols.dict().is_some() && !self.state.unstable {
            let touched = self.store.set_touched(false);
            let term = Exporter::concrete().export(&self.store, term);
            self.store.set_touched(touched);
            self.state.unstable = term.is_none_or(|term| has_unordered_variables(&term));
        }
    }
}

/// Whether some dict in the term has variables in two of its values.
fn has_unordered_variables(term: &Term) -> bool {
    let mut dicts = term.subterms().filter(|part| !part.is_ground()).filter_map(Term::as_dict);
    dicts.any(|dict| dict.pairs().filter(|(_, value)| !value.is_ground()).count() > 1)
}
