//! Attributed variables.
//!
//! One is an ordinary unbound cell, so code that does not care sees a plain variable. Behind it on the
//! heap come [`HOLDER`] and its attributes, as `att(Module, Value, More)` or `[]`. Its binding is always
//! trailed, and the trail is where the wake-ups are found. So undoing a binding cancels its wake-up.

use super::{Address, Cell, Functor, Store, Symbol};

/// The functor that follows an attributed variable. No program can make it.
pub(super) const HOLDER: Functor = Functor::new(Symbol::HOLDER, 1);

/// What the store knows of its attributed variables.
#[derive(Default)]
pub(super) struct Attributed {
    /// They are all below this address.
    pub end: Address,
    /// No binding before this position of the trail waits for its wake-up.
    pub first_woken: Option<u32>,
}

impl Store {
    /// Whether any variable has had an attribute in this run.
    #[inline(always)]
    pub fn has_attributed(&self) -> bool {
        self.attributed.end > 0
    }

    /// Whether [`Store::take_woken`] may find something.
    #[inline(always)]
    pub fn may_wake(&self) -> bool {
        self.attributed.first_woken.is_some()
    }

    #[inline(always)]
    pub(super) fn has_holder(&self, var: Address) -> bool {
        var < self.attributed.end && self.cells.get(var + 1) == Some(&HOLDER.cell())
    }

    #[inline(always)]
    pub(super) fn is_attributed(&self, var: Address) -> bool {
        self.has_holder(var) && self.deref(self.cells[var + 2]) != Cell::NIL
    }

    /// Call it after trailing the binding of `var`.
    #[cold]
    pub(super) fn note_binding(&mut self, var: Address) {
        if self.checks_occurs() || self.is_attributed(var) {
            let position = self.trail.len() as u32 - 1;
            let first = self.attributed.first_woken.get_or_insert(position);
            *first = position.min(*first);
        }
    }

    /// The attributes and the value of each attributed variable that has been bound since the last call.
    pub fn take_woken(&mut self) -> Vec<[Cell; 2]> {
        let first = self.attributed.first_woken.take().map_or(usize::MAX, |first| first as usize);
        let entries = self.trail.get(first..).unwrap_or_default().iter();
        let bound = entries.filter(|entry| entry.old == Cell::var(entry.address));
        bound
            .filter(|entry| self.is_attributed(entry.address))
            .map(|entry| [self.cells[entry.address + 2], self.cells[entry.address]])
            .collect()
    }

    /// Has every binding to the present heap trailed, since its top holds attributed variables.
    pub(super) fn watch_heap(&mut self) {
        self.attributed.end = self.top();
        self.always_trailed = self.top();
        self.set_boundary(self.top());
    }

    /// The attributes of `cell`, if it is an attributed variable.
    pub fn attributes(&self, cell: Cell) -> Option<Cell> {
        let var = self.deref(cell).as_var().filter(|&var| self.is_attributed(var))?;
        Some(self.deref(self.cells[var + 2]))
    }

    /// Replaces all the attributes of an unbound variable, until backtracking. The variable may move,
    /// so dereference it again afterwards.
    pub fn put_attributes(&mut self, var: Address, attributes: Cell) {
        if self.has_holder(var) {
            self.assign(var + 2, attributes);
        } else if attributes != Cell::NIL {
            let attributed = self.new_var();
            self.new_struct(Symbol::HOLDER, &[attributes]);
            self.bind(var, attributed);
            self.watch_heap();
        }
    }

    /// The addresses of the cells that lead to each `att/3` of a variable, and to what ends them.
    fn links(&self, var: Address) -> impl Iterator<Item = Address> {
        let first = self.has_holder(var).then_some(var + 2);
        let links = std::iter::successors(first, |&link| Some(self.attribute_at(link)? + 3));
        // The bound ends a cyclic chain.
        links.take(self.top())
    }

    fn attribute_at(&self, link: Address) -> Option<Address> {
        let structure = self.deref(self.cells[link]).as_struct()?;
        (self.functor(structure) == Functor::new(Symbol::ATT, 3)).then_some(structure)
    }

    /// The link to a module's attribute, and that attribute.
    fn find_attribute(&self, var: Address, module: Symbol) -> Option<(Address, Address)> {
        self.links(var)
            .filter_map(|link| Some((link, self.attribute_at(link)?)))
            .find(|&(_, attribute)| self.peek(self.cells[attribute + 1]) == Cell::atom(module))
    }

    /// `get_attr/3`.
    pub fn attribute(&self, cell: Cell, module: Symbol) -> Option<Cell> {
        let (_, attribute) = self.find_attribute(self.deref(cell).as_var()?, module)?;
        Some(self.deref(self.cells[attribute + 2]))
    }

    /// `put_attr/3` on an unbound variable, which may move.
    pub fn put_attribute(&mut self, var: Address, module: Symbol, value: Cell) {
        if let Some((_, attribute)) = self.find_attribute(var, module) {
            return self.assign(attribute + 2, value);
        }
        let attribute = self.new_struct(Symbol::ATT, &[Cell::atom(module), value, Cell::NIL]);
        match self.links(var).last() {
            Some(end) => self.assign(end, attribute),
            None => self.put_attributes(var, attribute),
        }
    }

    /// `del_attr/2`. Binding a variable that has no attribute left wakes nothing.
    pub fn delete_attribute(&mut self, var: Address, module: Symbol) {
        if let Some((link, attribute)) = self.find_attribute(var, module) {
            self.assign(link, self.cells[attribute + 3]);
        }
    }

    /// `term_attvars/2`: those in the term, and those in their attributes.
    pub fn attributed_variables(&self, term: Cell) -> Vec<Cell> {
        if self.has_attributed() { self.variables_with_attributes(term) } else { Vec::new() }
    }

    /// Every unbound attributed variable on the heap, oldest first.
    pub fn all_attributed(&self) -> Vec<Cell> {
        (0..self.attributed.end.min(self.top()))
            .filter(|&var| self.cells[var] == Cell::var(var) && self.is_attributed(var))
            .map(Cell::var)
            .collect()
    }
}
