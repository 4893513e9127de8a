//! The built-ins of dicts. Functional notation is evaluated in `library/builtin/dicts.pl`.

mod entries;
mod layout;

use super::sorting::Keyed;
use super::structure::{Assignment, assign_argument};
use super::{Table, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal};
use crate::store::{Cell, Symbol};
use entries::{Entries, Items};

pub(super) const TABLES: &[Table<Native>] = &[NATIVES, Machine::EXPANSION_NATIVES];

const NATIVES: Table<Native> = &[
    ("is_dict", 1, |m| Ok(m.is_dict(m.args::<1>()[0]))),
    ("is_dict", 2, is_tagged),
    ("get_dict", 3, get),
    ("$get_dict_ex", 3, get_present),
    ("get_dict", 5, exchange),
    ("put_dict", 3, put_all),
    ("put_dict", 4, put),
    ("del_dict", 4, delete),
    ("dict_create", 3, create),
    ("dict_pairs", 3, pairs),
    (":<", 2, |m| select(m).map(|rest| rest.is_some())),
    ("select_dict", 3, select_with_rest),
    (">:<", 2, unify_common),
    ("b_set_dict", 3, |m| set(m, Assignment::Backtrackable)),
    ("nb_set_dict", 3, |m| set(m, Assignment::Copy)),
    ("nb_link_dict", 3, |m| set(m, Assignment::Link)),
];

pub(super) fn missing_key(m: &mut Machine, key: Cell, dict: Cell) -> Signal {
    let args = [m.store.new_atom("key"), key, dict];
    Signal::Error(m.store.new_compound("existence_error", &args))
}

fn is_tagged(m: &mut Machine) -> Flow {
    let [dict, tag] = m.args();
    Ok(m.is_dict(dict) && m.dict_tag(dict).is_some_and(|found| m.unify(tag, found)))
}

fn get(m: &mut Machine) -> Flow {
    let [key, dict, value] = m.args();
    m.require_dict(dict)?;
    if key.as_var().is_some() {
        return enumerate(m);
    }
    m.require_key(key)?;
    Ok(m.dict_value(dict, key).is_some_and(|found| m.unify(value, found)))
}

/// Fails where `get_dict/3` raises an error, and the other way round.
fn get_present(m: &mut Machine) -> Flow {
    let [key, dict, value] = m.args();
    if !m.is_dict(dict) {
        return Ok(false);
    }
    if key.as_var().is_some() {
        return enumerate(m);
    }
    if !m.is_key(key) {
        return Ok(false);
    }
    let found = m.dict_value(dict, key).ok_or_else(|| missing_key(m, key, dict))?;
    Ok(m.unify(value, found))
}

fn enumerate(m: &mut Machine) -> Flow {
    let [_, dict, value] = m.args();
    let mut pairs = Entries::of(m, dict)?.pairs;
    pairs.retain(|pair| m.unifiable(value, pair.item));
    m.state.unstable |= pairs.len() > 1;
    // The collector may move the values, and so each attempt looks its own up again.
    let mut keys = pairs.into_iter().map(|pair| pair.key);
    m.generate(move |m| {
        let [key, dict, value] = m.args();
        let Some(next) = keys.next() else { return Ok(Attempted { succeeded: false, last: true }) };
        let found = m.dict_value(dict, next);
        let succeeded = found.is_some_and(|found| m.unify(value, found) && m.unify(key, next));
        Ok(Attempted { succeeded, last: keys.len() == 0 })
    })
}

fn exchange(m: &mut Machine) -> Flow {
    let [key, dict, old, result, new] = m.args();
    m.require_key(key)?;
    let mut entries = Entries::of(m, dict)?;
    let Ok(index) = entries.find(m, key) else { return Ok(false) };
    let found = std::mem::replace(&mut entries.pairs[index].item, new);
    Ok(m.unify(old, found) && entries.unify_with(m, result)?)
}

fn put_all(m: &mut Machine) -> Flow {
    let [new, dict, result] = m.args();
    let mut entries = Entries::of(m, dict)?;
    for pair in Entries::of(m, new)?.pairs {
        entries.put(m, pair);
    }
    entries.unify_with(m, result)
}

fn put(m: &mut Machine) -> Flow {
    let [key, dict, item, result] = m.args();
    let mut entries = Entries::of(m, dict)?;
    m.require_key(key)?;
    entries.put(m, Keyed { key, item });
    entries.unify_with(m, result)
}

/// Asks for the keys first, so that the search can add them to an input.
fn entries_with(m: &mut Machine, data: Cell, keys: &[Cell]) -> Result<Entries, Signal> {
    if m.store.undecided(data).is_some() && m.is_dict(data) {
        keys.iter().for_each(|&key| _ = m.dict_value(data, key));
    }
    Entries::of(m, data)
}

fn delete(m: &mut Machine) -> Flow {
    let [key, dict, value, result] = m.args();
    let wanted = Vec::from_iter(m.is_key(key).then_some(key));
    let mut entries = entries_with(m, dict, &wanted)?;
    m.require_key(key)?;
    let Ok(index) = entries.find(m, key) else { return Ok(false) };
    let found = entries.pairs.remove(index).item;
    Ok(m.unify(value, found) && entries.unify_with(m, result)?)
}

fn create(m: &mut Machine) -> Flow {
    let [dict, tag, data] = m.args();
    if m.is_dict(data) {
        return Ok(m.unify(dict, data));
    }
    Entries::from_list(m, tag, data, Items::Any)?.unify_with(m, dict)
}

fn pairs(m: &mut Machine) -> Flow {
    let [dict, tag, list] = m.args();
    if dict.as_var().is_some() {
        if m.is_dict(list) {
            return Ok(m.unify(dict, list));
        }
        return Entries::from_list(m, tag, list, Items::Pairs)?.unify_with(m, dict);
    }
    let entries = Entries::of(m, dict)?;
    require::room(m, 6 * entries.pairs.len())?;
    let pair = |pair: &Keyed| m.store.new_struct(Symbol::MINUS, &[pair.key, pair.item]);
    let pairs = Vec::from_iter(entries.pairs.iter().map(pair));
    let found = m.store.new_list(&pairs, Cell::NIL);
    Ok(m.unify(tag, entries.tag) && super::structure::unify_elements(m, list, found)?)
}

/// The tag `#`, in the versions where it goes with any other.
fn wildcard_tag(m: &mut Machine) -> Option<Cell> {
    m.loaded.dialect().since(9, 3, 32).then(|| m.store.new_atom("#"))
}

fn unify_tags(m: &mut Machine, left: Cell, right: Cell) -> bool {
    wildcard_tag(m).is_some_and(|any| m.identical(left, any) || m.identical(right, any))
        || m.unify(left, right)
}

/// Unifies each value of the first argument with that of the second. Gives the keys that it took.
fn select(m: &mut Machine) -> Result<Option<Vec<Keyed>>, Signal> {
    let [part, whole] = m.args();
    let part = Entries::of(m, part)?;
    let whole = as_dict(m, whole)?;
    let fits = m.dict_tag(whole).is_some_and(|tag| unify_tags(m, part.tag, tag))
        && part.pairs.iter().all(|pair| {
            m.dict_value(whole, pair.key).is_some_and(|found| m.unify(pair.item, found))
        });
    Ok(fits.then_some(part.pairs))
}

/// The dict that a list stands for, or a dict itself.
fn as_dict(m: &mut Machine, data: Cell) -> Result<Cell, Signal> {
    if m.is_dict(data) {
        return Ok(data);
    }
    let dict = m.store.new_var();
    Entries::of(m, data)?.unify_with(m, dict)?;
    Ok(m.store.deref(dict))
}

fn select_with_rest(m: &mut Machine) -> Flow {
    let [_, whole, rest] = m.args();
    let Some(taken) = select(m)? else { return Ok(false) };
    let mut entries = Entries::of(m, whole)?;
    for pair in taken {
        if let Ok(index) = entries.find(m, pair.key) {
            entries.pairs.remove(index);
        }
    }
    entries.tag = wildcard_tag(m).unwrap_or_else(|| m.store.new_var());
    entries.unify_with(m, rest)
}

fn unify_common(m: &mut Machine) -> Flow {
    let [left, right] = m.args();
    let (left, right) = (as_dict(m, left)?, as_dict(m, right)?);
    // The keys of the one are looked for in the other, which is the input if either is.
    let (known, other) =
        if m.store.undecided(left).is_some() { (right, left) } else { (left, right) };
    let known = Entries::of(m, known)?;
    Ok(m.dict_tag(other).is_some_and(|tag| unify_tags(m, known.tag, tag))
        && known.pairs.iter().all(|pair| {
            m.dict_value(other, pair.key).is_none_or(|found| m.unify(pair.item, found))
        }))
}

fn set(m: &mut Machine, assignment: Assignment) -> Flow {
    let [key, dict, value] = m.args();
    m.require_dict(dict)?;
    m.require_key(key)?;
    m.dict_value(dict, key).ok_or_else(|| missing_key(m, key, dict))?;
    m.prepare_to_change(dict);
    let index = m.value_index(dict, key);
    Ok(index.is_some_and(|index| assign_argument(m, dict, index, value, assignment)))
}
