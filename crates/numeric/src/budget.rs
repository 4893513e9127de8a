//! The limit on work.

/// Work that may still be done. One unit is about one operation on small numbers.
pub(crate) struct Budget(usize);

/// The budget ran out.
#[derive(Debug)]
pub(crate) struct Exhausted;

impl Budget {
    pub fn new(units: usize) -> Budget {
        Budget(units)
    }

    pub fn spend(&mut self, units: usize) -> Result<(), Exhausted> {
        let rest = self.0.checked_sub(units);
        self.0 = rest.unwrap_or(0);
        rest.map(|_| ()).ok_or(Exhausted)
    }
}
