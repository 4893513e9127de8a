//! The occurs check. While it is on, every binding is trailed, and is checked when hooks would wake.

use super::{Address, Cell, Store};

impl Store {
    #[inline(always)]
    pub fn checks_occurs(&self) -> bool {
        self.everything != 0
    }

    pub fn set_checks_occurs(&mut self, checks: bool) {
        if checks != self.checks_occurs() {
            self.everything = if checks { Address::MAX } else { 0 };
            self.set_boundary(self.top().max(self.always_trailed));
        }
    }

    /// Among the bindings that wait for their wake-up, undoes the first whose variable occurs in its
    /// value. Gives the variable and the value.
    pub fn undo_first_cycle(&mut self) -> Option<[Cell; 2]> {
        let first = self.attributed.first_woken.filter(|_| self.checks_occurs())?;
        for position in first as usize..self.trail.len() {
            let entry = self.trail[position];
            let (var, value) = (Cell::var(entry.address), self.cells[entry.address]);
            if entry.old == var && value.as_struct().is_some() {
                self.cells[entry.address] = var;
                if self.variables(value).contains(&var) {
                    return Some([var, value]);
                }
                self.cells[entry.address] = value;
            }
        }
        None
    }
}
