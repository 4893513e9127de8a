//! Copies of constrained variables, as `findall/3` and `copy_term/2` make.
//!
//! A copy's attribute is `Index-clpfd(First, Fragment, Cells)`. The fragment holds the constraints,
//! and `Cells` its variables. It joins the network when one of them is first used, and `First` is then
//! bound to the number of its first variable.

use std::rc::Rc;

use concolog_fd::{Constraint, Domain, Fragment, Var};

use super::variables::{self, cell_of};
use crate::machine::Machine;
use crate::store::{Cell, Stored, Symbol};

impl Machine {
    /// Saves a term with all the constraints on its variables.
    #[inline]
    pub(crate) fn save(&mut self, term: Cell) -> Stored {
        if self.store.has_attributed() {
            save_constrained(self, term)
        } else {
            self.store.save(term)
        }
    }

    /// A copy that shares nothing with the term.
    pub(crate) fn duplicate(&mut self, term: Cell) -> Cell {
        let stored = self.save(term);
        self.store.restore(&stored)
    }
}

fn save_constrained(m: &mut Machine, term: Cell) -> Stored {
    variables::resume(m);
    let (fragment, cells) = reachable(m, term);
    variables::suspend(m);
    if cells.is_empty() {
        return m.store.save(term);
    }
    let number = Cell::int(m.state.fd.fragments.len() as i64);
    m.state.fd.fragment_bytes += fragment.domains.len() * 8 * size_of::<Domain>()
        + fragment.constraints.len() * 2 * size_of::<Constraint>();
    m.state.fd.fragments.push(Rc::new(fragment));
    let attempt = m.store.begin();
    let parts = [m.store.new_var(), number, m.store.new_struct(Symbol::CLPFD, &cells)];
    let shared = m.store.new_struct(Symbol::CLPFD, &parts);
    for (index, cell) in (0..).zip(cells) {
        if let Some(variable) = cell.as_var() {
            let attribute = m.store.new_struct(Symbol::MINUS, &[Cell::int(index), shared]);
            m.store.put_attribute(variable, Symbol::CLPFD, attribute);
        }
    }
    let stored = m.store.save(term);
    m.store.abandon(attempt);
    stored
}

/// All that constraints and other attributes connect to the variables of a term.
fn reachable(m: &mut Machine, term: Cell) -> (Fragment, Vec<Cell>) {
    let (mut found, mut all) = (Default::default(), term);
    let mut count = 0;
    loop {
        let attributed = m.store.attributed_variables(all).into_iter();
        let vars: Vec<Var> =
            attributed.filter_map(|cell| variables::existing(m, cell).ok().flatten()).collect();
        if std::mem::replace(&mut count, vars.len()) == vars.len() {
            return found;
        }
        let (fragment, roots) = m.state.fd.network.extract(&vars);
        let cells: Vec<Cell> = roots.into_iter().map(|root| cell_of(m, root)).collect();
        all = m.store.new_list(&cells, term);
        found = (fragment, cells);
    }
}

/// The number of the variable that has this attribute, if it is a copy.
pub(super) fn number_of(m: &mut Machine, attribute: Cell) -> Option<i64> {
    let [index, shared] = m.store.unpack(attribute, Symbol::MINUS)?;
    let [first, number, cells] = m.store.unpack(m.store.deref(shared), Symbol::CLPFD)?;
    if let Some(unbound) = m.store.deref(first).as_var() {
        let fragment = Rc::clone(m.state.fd.fragments.get(number.as_int()? as usize)?);
        let cells = m.store.args(m.store.deref(cells).as_struct()?).to_vec();
        (cells.len() == fragment.domains.len()).then_some(())?;
        m.store.bind(unbound, Cell::int(m.state.fd.network.var_count() as i64));
        m.state.fd.propagated |= !fragment.constraints.is_empty();
        for (var, cell) in m.state.fd.network.implant(&fragment).into_iter().zip(cells) {
            variables::enter(m, var, cell);
        }
    }
    Some(m.store.deref(first).as_int()? + index.as_int()?)
}
