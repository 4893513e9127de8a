//! Global variables.

use super::structure::Assignment;
use super::{Table, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal};
use crate::store::{Cell, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("b_setval", 2, |m| set(m, Assignment::Backtrackable)),
    ("nb_setval", 2, |m| set(m, Assignment::Copy)),
    ("nb_linkval", 2, |m| set(m, Assignment::Link)),
    ("b_getval", 2, get),
    ("nb_getval", 2, get),
    ("nb_current", 2, current),
    ("nb_delete", 1, delete),
];

/// What a variable holds once backtracking has undone its first assignment.
const UNSET: &str = "$no_value";

fn set(m: &mut Machine, assignment: Assignment) -> Flow {
    let [name, value] = m.args();
    let name = require::name(m, name)?;
    let holder = *m.state.globals.entry(name).or_insert_with(|| {
        let unset = m.store.new_atom(UNSET);
        let holder = m.store.new_struct(name, &[unset]);
        m.store.freeze();
        holder
    });
    let structure = holder.as_struct().ok_or(Signal::Instantiation)?;
    assignment.apply(m, structure + 1, value);
    Ok(true)
}

fn value_of(m: &Machine, name: Symbol) -> Option<Cell> {
    let value = m.store.at(m.state.globals.get(&name)?.as_struct()? + 1);
    value.as_atom().is_none_or(|atom| m.store.symbols.name(atom).as_str() != UNSET).then_some(value)
}

fn get(m: &mut Machine) -> Flow {
    let [name, value] = m.args();
    let symbol = require::name(m, name)?;
    let found = value_of(m, symbol).ok_or(Signal::Existence("variable", name))?;
    Ok(m.unify(value, found))
}

fn current(m: &mut Machine) -> Flow {
    let [name, value] = m.args();
    if name.as_var().is_none() {
        let name = require::name(m, name)?;
        return Ok(value_of(m, name).is_some_and(|found| m.unify(value, found)));
    }
    // SWI-Prolog has variables of its own, and keeps them all in a hash table.
    m.state.unstable = true;
    let mut names: Vec<Symbol> = m.state.globals.keys().copied().collect();
    names.sort_by_key(|&name| m.store.symbols.name(name));
    m.generate(move |m| {
        let [name, value] = m.args();
        let succeeded = names.pop().is_some_and(|next| {
            value_of(m, next)
                .is_some_and(|found| m.unify(name, Cell::atom(next)) && m.unify(value, found))
        });
        Ok(Attempted { succeeded, last: names.is_empty() })
    })
}

fn delete(m: &mut Machine) -> Flow {
    let [name] = m.args();
    let name = require::name(m, name)?;
    m.state.globals.remove(&name);
    Ok(true)
}
