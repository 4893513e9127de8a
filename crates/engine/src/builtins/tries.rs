//! Tries: tables whose keys are equal if they are variants.

use std::rc::Rc;

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal, Stop};
use crate::state::Trie;
use crate::store::{Cell, Stored, Symbol, VariantKey};

pub(super) const NATIVES: Table<Native> = &[
    ("trie_new", 1, new),
    ("trie_destroy", 1, destroy),
    ("is_trie", 1, |m| Ok(trie(m).is_ok())),
    ("trie_insert", 2, |m| insert(m, false)),
    ("trie_insert", 3, |m| insert(m, false)),
    ("trie_update", 3, |m| insert(m, true)),
    ("trie_lookup", 3, lookup),
    ("trie_delete", 3, delete),
    ("trie_gen", 2, generate),
    ("trie_gen", 3, generate),
    ("trie_gen_compiled", 2, generate),
    ("trie_gen_compiled", 3, generate),
];

fn new(m: &mut Machine) -> Flow {
    let name = m.state.handles.make(&mut m.store.symbols, "trie");
    let trie = Trie { is_preloaded: !m.database.journaling, ..Trie::default() };
    m.state.handles.tries.insert(name, Some(trie.into()));
    Ok(m.unify(m.registers[0], Cell::atom(name)))
}

/// The trie in the first argument.
fn trie(m: &Machine) -> Result<(Symbol, Rc<Trie>), Signal> {
    let [handle] = m.args();
    let name = m.store.value(handle).as_atom();
    match name.and_then(|name| Some((name, m.state.handles.tries.get(&name)?))) {
        Some((name, Some(trie))) => Ok((name, Rc::clone(trie))),
        Some((_, None)) => Err(Signal::Existence("trie", handle)),
        None => Err(require::mismatch("trie", handle)),
    }
}

fn change(m: &mut Machine, name: Symbol, edit: impl FnOnce(&mut Trie, u64)) {
    let handles = &mut m.state.handles;
    handles.uses += 1;
    if let Some(Some(trie)) = handles.tries.get_mut(&name) {
        m.state.unstable |= trie.is_preloaded;
        edit(Rc::make_mut(trie), handles.uses);
    }
}

fn destroy(m: &mut Machine) -> Flow {
    let (name, trie) = trie(m)?;
    m.state.unstable |= trie.is_preloaded;
    m.state.handles.uses += 1;
    m.state.handles.tries.insert(name, None);
    Ok(true)
}

/// The second argument as a key.
fn key(m: &mut Machine) -> Result<VariantKey, Signal> {
    if !m.store.attributed_variables(m.registers[1]).is_empty() {
        return Err(Stop::Unsupported("attributed variables in a trie".into()).into());
    }
    let (key, is_symbolic) = super::tabling::key_of(m, m.registers[1])?;
    if is_symbolic {
        m.lose_precision();
    }
    Ok(key)
}

/// The value under a key, if the trie has the key.
fn value_of(m: &mut Machine, trie: &Trie, key: &VariantKey) -> Result<Option<Cell>, Stop> {
    match trie.numbers.get(key).and_then(|number| trie.entries.get(number)) {
        Some((_, value)) => restored(m, value).map(Some),
        None => Ok(None),
    }
}

fn restored(m: &mut Machine, value: &Option<Stored>) -> Result<Cell, Stop> {
    let refusal = || Stop::Unsupported("the value of a key that has none in its trie".into());
    Ok(m.store.restore(value.as_ref().ok_or_else(refusal)?))
}

fn insert(m: &mut Machine, replaces: bool) -> Flow {
    let ((name, trie), key, has_value) = (trie(m)?, key(m)?, m.callee.arity() == 3);
    if trie.entries.values().next().is_some_and(|(_, value)| value.is_some() != has_value) {
        return Err(Signal::Permission("insert", "trie", Cell::atom(name)));
    }
    if !replaces && trie.numbers.contains_key(&key) {
        let old = if has_value { value_of(m, &trie, &key)? } else { None };
        let [old, new] =
            [old, old.map(|_| m.registers[2])].map(|it| m.store.variant_key(it?, 1 << 24));
        return if old == new {
            Ok(false)
        } else {
            Err(Signal::Permission("modify", "trie_key", m.registers[1]))
        };
    }
    drop(trie);
    let entry = (m.store.save(m.registers[1]), has_value.then(|| m.save(m.registers[2])));
    m.state.handles.bytes +=
        key.bytes() + entry.0.bytes() + entry.1.as_ref().map_or(0, Stored::bytes);
    change(m, name, |trie, fresh| {
        trie.entries.insert(*trie.numbers.entry(key).or_insert(fresh), entry);
    });
    Ok(true)
}

fn lookup(m: &mut Machine) -> Flow {
    let ((_, trie), key) = (trie(m)?, key(m)?);
    Ok(value_of(m, &trie, &key)?.is_some_and(|value| m.unify(m.registers[2], value)))
}

fn delete(m: &mut Machine) -> Flow {
    let (name, key) = (trie(m)?.0, key(m)?);
    let is_found = lookup(m)?;
    if is_found {
        change(m, name, |trie, _| _ = trie.numbers.remove(&key).map(|it| trie.entries.remove(&it)));
    }
    Ok(is_found)
}

fn generate(m: &mut Machine) -> Flow {
    let (_, trie) = trie(m)?;
    m.spend(trie.entries.len() as u64)?;
    let fits = |(_, (key, _)): &(&u64, &(Stored, _))| {
        let attempt = m.store.begin();
        let key = m.store.restore(key);
        let fits = m.unifiable(m.registers[1], key);
        m.store.abandon(attempt);
        fits
    };
    let mut numbers: Vec<u64> = trie.entries.iter().rev().filter(fits).map(|(&it, _)| it).collect();
    // SWI-Prolog gives them in the order of its hash tables.
    m.state.unstable |= numbers.len() > 1;
    m.generate(move |m| {
        let Some((key, value)) = numbers.pop().and_then(|number| trie.entries.get(&number)) else {
            return Ok(Attempted { succeeded: false, last: true });
        };
        let key = m.store.restore(key);
        let mut succeeded = m.unify(m.registers[1], key);
        if succeeded && m.callee.arity() == 3 {
            let value = restored(m, value)?;
            succeeded = m.unify(m.registers[2], value);
        }
        Ok(Attempted { succeeded, last: numbers.is_empty() })
    })
}
