//! Checks on arguments. Each raises SWI-Prolog's error, and records the tests that it makes.

use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};

pub(super) use crate::machine::CELLS_PER_STEP;
use crate::machine::{Machine, Signal};
use crate::shadow::{ListView, Numeric};
use crate::store::{Cell, Symbol};

/// The error for a dereferenced cell that is not of the expected type.
pub(super) fn mismatch(expected: &'static str, cell: Cell) -> Signal {
    if cell.as_var().is_some() { Signal::Instantiation } else { Signal::Type(expected, cell) }
}

pub(super) fn kind(
    m: &mut Machine,
    cell: Cell,
    kinds: Kinds,
    expected: &'static str,
) -> Result<(), Signal> {
    if m.has_kind(cell, kinds) { Ok(()) } else { Err(mismatch(expected, cell)) }
}

#[inline]
pub(super) fn integer(m: &mut Machine, cell: Cell) -> Result<Numeric, Signal> {
    if let Some(value) = cell.as_int() {
        return Ok(value.into());
    }
    kind(m, cell, Kinds::INTEGER, "integer")?;
    m.numeric(cell).ok_or(Signal::Instantiation)
}

/// An integer that fits in a machine word. The search is not told to look for one that does not.
pub(super) fn word(m: &mut Machine, cell: Cell) -> Result<Numeric, Signal> {
    let number = integer(m, cell)?;
    if matches!(number.value, Number::Int(_)) {
        Ok(number)
    } else {
        Err(Signal::Representation("long"))
    }
}

/// An integer that is not negative.
pub(super) fn natural(m: &mut Machine, cell: Cell) -> Result<Numeric, Signal> {
    let number = integer(m, cell)?;
    if m.holds(&number, Relation::Less, &0.into()) {
        return Err(Signal::Domain("not_less_than_zero", cell));
    }
    Ok(number)
}

/// A number of things to build. The path fixes its value.
pub(super) fn size(m: &mut Machine, cell: Cell) -> Result<usize, Signal> {
    natural(m, cell)?;
    m.fix_count(cell).ok_or(Signal::Representation("size_t"))
}

/// An atom or `[]`. Which one it is, is not recorded.
pub(super) fn name(m: &mut Machine, cell: Cell) -> Result<Symbol, Signal> {
    kind(m, cell, Kinds::ATOM | Kinds::NIL, "atom")?;
    m.store.value(cell).as_atom().ok_or(Signal::Instantiation)
}

/// The elements of a proper list.
pub(super) fn list(m: &mut Machine, list: Cell) -> Result<Vec<Cell>, Signal> {
    let (items, end, _) = m.list_prefix(list);
    match end {
        ListView::Nil => Ok(items),
        ListView::Var => Err(Signal::Instantiation),
        _ => Err(Signal::Type("list", list)),
    }
}

/// Accounts for this many cells that are about to be built.
pub(super) fn room(m: &mut Machine, cells: usize) -> Result<(), Signal> {
    m.reserve(cells.saturating_mul(size_of::<Cell>()))?;
    Ok(m.spend((cells / CELLS_PER_STEP) as u64)?)
}
