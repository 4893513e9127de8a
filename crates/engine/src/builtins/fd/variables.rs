//! The tie between Prolog's variables and those of the network.
//!
//! A constrained variable has its number as its `clpfd` attribute, and a table on the heap leads back
//! from numbers to variables. The heap also holds the network's latest mark. So backtracking knows
//! nothing of the network: the next constraint finds an earlier mark, and rewinds to it.

use std::rc::Rc;

use concolog_fd::{Constraint, Domain, Fragment, Mark, Network, Var};
use dashu_int::IBig;

use super::definitions::{self, Definitions};
use super::{Outcome, copies, domains, ensure};
use crate::builtins::require;
use crate::machine::{Machine, Stop};
use crate::shadow::Numeric;
use crate::store::{Address, Cell, Symbol};

/// The arguments of the anchor.
const MARK: usize = 1;
const TABLE: usize = 2;

/// The finite-domain constraints of a run.
#[derive(Clone, Default)]
pub(crate) struct Constraints {
    pub(super) network: Network,
    pub(super) definitions: Definitions,
    /// A compound in the frozen part of the heap, made along with the first variable.
    anchor: Option<Cell>,
    /// The constraints of the variables that have been copied.
    pub(super) fragments: Vec<Rc<Fragment>>,
    pub(super) fragment_bytes: usize,
    /// A constraint has had unknowns in it, so what the run did may depend on the strength of propagation.
    pub propagated: bool,
}

impl Constraints {
    pub fn root(&mut self) -> Option<&mut Cell> {
        self.anchor.as_mut()
    }

    pub fn bytes(&self) -> usize {
        self.network.bytes() + self.fragment_bytes
    }

    /// Drops all that lives on the heap. Saved copies of variables stay valid.
    pub fn forget_variables(&mut self) {
        (self.network, self.definitions, self.anchor, self.propagated) = Default::default();
    }
}

fn anchor(m: &Machine) -> Option<Address> {
    m.state.fd.anchor?.as_struct()
}

/// Brings the network in step with the heap.
pub(super) fn resume(m: &mut Machine) {
    if let Some(mark) = anchor(m).and_then(|anchor| m.store.at(anchor + MARK).as_int()) {
        m.state.fd.network.rewind(Mark(mark as usize));
        m.state.fd.definitions.rewind(Mark(mark as usize));
    }
}

/// Notes on the heap how far the network has come.
pub(super) fn suspend(m: &mut Machine) {
    let mark = Cell::int(m.state.fd.network.mark().0 as i64);
    if let Some(anchor) = anchor(m).filter(|anchor| m.store.at(anchor + MARK) != mark) {
        m.store.assign(anchor + MARK, mark);
    }
}

fn table(m: &Machine) -> Option<Address> {
    m.store.at(anchor(m)? + TABLE).as_struct()
}

/// The Prolog variable that `var` stands for, or its value.
pub(super) fn cell_of(m: &Machine, var: Var) -> Cell {
    let cell = table(m).and_then(|table| m.store.args(table).get(var.index()));
    cell.map_or(Cell::NIL, |&cell| m.store.deref(cell))
}

/// Enters the cell of the next variable in the table, which doubles when it is full.
pub(super) fn enter(m: &mut Machine, var: Var, cell: Cell) {
    if m.state.fd.anchor.is_none() {
        m.state.fd.anchor = Some(m.store.new_struct(Symbol::CLPFD, &[Cell::int(0), Cell::NIL]));
        m.store.freeze();
    }
    let cells = table(m).map_or(&[][..], |table| m.store.args(table));
    if let Some(anchor) = anchor(m).filter(|_| cells.len() <= var.index()) {
        let mut cells = cells.to_vec();
        cells.resize(2 * var.index() + 8, Cell::NIL);
        let larger = m.store.new_struct(Symbol::CLPFD, &cells);
        m.store.assign(anchor + TABLE, larger);
    }
    if let Some(table) = table(m) {
        m.store.assign(table + 1 + var.index(), cell);
    }
}

fn attach(m: &mut Machine, variable: Address, domain: Domain) -> Var {
    let var = m.state.fd.network.new_var(domain);
    m.store.put_attribute(variable, Symbol::CLPFD, Cell::int(var.0.into()));
    enter(m, var, Cell::var(variable));
    var
}

/// A new variable for a part of a constraint.
pub(super) fn auxiliary(m: &mut Machine, domain: Domain) -> Var {
    let address = m.store.top();
    m.store.new_var();
    attach(m, address, domain)
}

/// The value of an integer, for a use that the path will not show.
pub(super) fn concrete(m: &mut Machine, number: &Numeric) -> IBig {
    if number.shadow.is_some_and(|id| m.store.undecided(Cell::shadow(id)).is_some()) {
        m.lose_precision();
    }
    number.value.to_integer().unwrap_or_default()
}

pub(super) fn constant(m: &mut Machine, number: &Numeric) -> Var {
    let value = concrete(m, number);
    let var = m.state.fd.network.new_var(Domain::single(value));
    let cell = m.numeric_cell(number.clone());
    enter(m, var, cell);
    var
}

fn var_in(m: &mut Machine, attribute: Cell) -> Outcome<Var> {
    let number = attribute.as_int().or_else(|| copies::number_of(m, attribute));
    let var = number.and_then(|number| u32::try_from(number).ok()).map(Var);
    var.filter(|var| var.index() < m.state.fd.network.var_count()).ok_or_else(foreign_attribute)
}

fn foreign_attribute() -> super::Abort {
    Stop::Unsupported("a clpfd attribute that no constraint made".into()).into()
}

/// The network's variable for `cell`, if that is a constrained variable.
pub(super) fn existing(m: &mut Machine, cell: Cell) -> Outcome<Option<Var>> {
    let Some(attribute) = m.store.attribute(cell, Symbol::CLPFD) else { return Ok(None) };
    let var = var_in(m, attribute)?;
    if cell_of(m, var) == m.store.deref(cell) { Ok(Some(var)) } else { Err(foreign_attribute()) }
}

/// The network's variable for a variable or an integer. It is made if need be.
pub(super) fn var_of(m: &mut Machine, cell: Cell) -> Outcome<Var> {
    let cell = m.store.deref(cell);
    match cell.as_var() {
        Some(address) => {
            Ok(existing(m, cell)?.unwrap_or_else(|| attach(m, address, Domain::all())))
        }
        None => {
            let number = require::integer(m, cell)?;
            Ok(constant(m, &number))
        }
    }
}

pub(super) fn post(m: &mut Machine, constraint: Constraint) {
    m.state.fd.propagated = true;
    m.state.fd.network.post(constraint);
}

/// Runs the constraints until nothing changes, and binds the variables that have one value left.
pub(super) fn propagate(m: &mut Machine) -> Outcome {
    while let Some(steps) = m.state.fd.network.step()? {
        m.spend(steps)?;
    }
    while let Some(var) = m.state.fd.network.next_fixed() {
        let value = m.state.fd.network.domain(var).value().cloned().unwrap_or_default();
        let cell = cell_of(m, var);
        let value = definitions::value_for(m, cell, value.into())?;
        // The network need not hear of the binding, unless it has yet to learn that two variables are one.
        if let (Some(address), Some(own)) = (cell.as_var(), existing(m, cell)?)
            && m.state.fd.network.root(own) == m.state.fd.network.root(var)
        {
            m.store.delete_attribute(address, Symbol::CLPFD);
        }
        ensure(m.store.unify(cell, value))?;
    }
    Ok(())
}

/// `'$fd_bound'(Attribute, Value)`: a constrained variable has been bound.
pub(super) fn bound(m: &mut Machine) -> Outcome {
    let [attribute, value] = m.args();
    let var = var_in(m, attribute)?;
    if let Some(address) = value.as_var() {
        match existing(m, value)? {
            Some(other) => m.state.fd.network.merge(var, other)?,
            None => m.store.put_attribute(address, Symbol::CLPFD, attribute),
        }
        return Ok(());
    }
    let number = require::integer(m, value)?;
    if number.shadow.is_some() {
        let domain = m.state.fd.network.domain(var).clone();
        ensure(domains::contains(m, &domain, &number))?;
        if m.state.fd.network.degree(var) > 0 {
            m.lose_precision();
        }
    }
    let value = Domain::single(number.value.to_integer().unwrap_or_default());
    m.state.fd.network.restrict(var, &value)?;
    // It is bound already.
    m.state.fd.network.next_fixed();
    Ok(())
}
