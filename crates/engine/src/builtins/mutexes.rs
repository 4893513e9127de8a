//! Mutexes. There is one thread, so a lock never waits.

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::store::{Cell, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("mutex_create", 1, create),
    ("mutex_destroy", 1, destroy),
    ("mutex_lock", 1, lock),
    ("mutex_trylock", 1, lock),
    ("mutex_unlock", 1, unlock),
];

fn mutex(m: &mut Machine) -> Result<Symbol, Signal> {
    let [mutex] = m.args();
    m.state.handles.uses += 1;
    m.store.value(mutex).as_atom().ok_or(require::mismatch("mutex", mutex))
}

/// Whether a name is taken, or a mutex is locked, depends in SWI-Prolog on the goals that ran before.
fn note_history(m: &mut Machine, name: Symbol) {
    m.state.unstable |= !m.state.handles.contains(m.store.symbols.name(name));
}

fn create(m: &mut Machine) -> Flow {
    let [handle] = m.args();
    let name = match handle.as_var() {
        Some(_) => m.state.handles.make(&mut m.store.symbols, "mutex"),
        None => mutex(m)?,
    };
    note_history(m, name);
    if m.state.handles.mutexes.contains_key(&name) {
        return Err(Signal::Permission("create", "mutex", handle));
    }
    m.state.handles.mutexes.insert(name, 0);
    Ok(m.unify(handle, Cell::atom(name)))
}

fn destroy(m: &mut Machine) -> Flow {
    let name = mutex(m)?;
    note_history(m, name);
    let found = m.state.handles.mutexes.remove(&name);
    found.map(|_| true).ok_or(Signal::Existence("mutex", Cell::atom(name)))
}

fn lock(m: &mut Machine) -> Flow {
    let name = mutex(m)?;
    *m.state.handles.mutexes.entry(name).or_default() += 1;
    Ok(true)
}

fn unlock(m: &mut Machine) -> Flow {
    let name = mutex(m)?;
    let error = match m.state.handles.mutexes.get_mut(&name) {
        None => Signal::Existence("mutex", Cell::atom(name)),
        Some(0) => Signal::Permission("unlock", "mutex", Cell::atom(name)),
        Some(locks) => {
            *locks -= 1;
            return Ok(true);
        }
    };
    note_history(m, name);
    Err(error)
}
