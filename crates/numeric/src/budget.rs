//! The limit on work.

/// Work that may still be done. One unit is about one operation on small numbers.
pub(crate) struct Budget(usize);

/// Why a method ends without a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// There is none.
    Refuted,
    /// The budget ran out, or the method cannot tell.
    GaveUp,
}

impl Budget {
    pub fn new(units: usize) -> Budget {
        Budget(units)
    }

    /// Runs a task on this many units, and adds what it uses to `spent`.
    pub fn allow<T>(units: usize, spent: &mut u64, task: impl FnOnce(&mut Budget) -> T) -> T {
        let mut budget = Budget::new(units);
        let outcome = task(&mut budget);
        *spent += (units - budget.0) as u64;
        outcome
    }

    /// Pays for work before it is done.
    pub fn spend(&mut self, units: usize) -> Result<(), Stop> {
        let rest = self.0.checked_sub(units);
        self.0 = rest.unwrap_or(0);
        rest.map(|_| ()).ok_or(Stop::GaveUp)
    }

    /// Runs a task on at most one `parts`th of what is left.
    pub fn share<T>(&mut self, parts: usize, task: impl FnOnce(&mut Budget) -> T) -> T {
        let mut share = Budget(self.0 / parts);
        self.0 -= share.0;
        let outcome = task(&mut share);
        self.0 += share.0;
        outcome
    }
}
