//! Looks into a dict that may depend on the input, and builds new ones.
//!
//! The keys of an input are seen as a list whose end is open. A key that is looked for in vain leaves
//! a guard on that end, and flipping it adds the key.

use concolog_term::{Atom, Dict, Kinds, Term};

use crate::builtins::sorting::{Keyed, Order, sort};
use crate::builtins::{require, structure};
use crate::machine::{Machine, Signal};
use crate::shadow::ListView;
use crate::store::{Address, Cell, Functor, Store};

/// A dict's tag, and its values by their keys in the standard order.
pub(super) struct Entries {
    pub tag: Cell,
    pub pairs: Vec<Keyed>,
}

impl Store {
    /// Where the concrete value is, if it is a dict. It records nothing.
    #[inline]
    pub(crate) fn as_dict(&self, cell: Cell) -> Option<Address> {
        let name = self.symbols.dict()?;
        self.peek(cell).as_struct().filter(|&structure| {
            let functor = self.functor(structure);
            functor.name() == name && functor.arity() % 2 == 1
        })
    }
}

impl Machine {
    pub(crate) fn is_dict(&mut self, cell: Cell) -> bool {
        let is_dict = self.store.as_dict(cell).is_some();
        let Some(id) = self.store.undecided(cell) else { return is_dict };
        let name = self.store.new_atom(&Atom::DICT);
        if !is_dict {
            // The search gets to the other dicts from an empty one.
            let tag = self.store.new_atom(Dict::SOME_TAG);
            let empty = self.store.new_compound(&Atom::DICT, &[tag]);
            return self.identical(cell, empty);
        }
        self.lose_precision();
        if self.has_kind(cell, Kinds::COMPOUND)
            && let Some([found, _]) = self.undecided_parts(cell)
            && self.identical(found, name)
            && let Some(tag) = self.dict_tag(cell)
            && !(self.has_kind(tag, Kinds::ATOM) && self.shadow_term(id).can_be_source())
        {
            // No test can hold this input, or those that would be made from it.
            self.give_up_on_input();
        }
        true
    }

    /// A built-in takes a dict for a list of options. Gives that list, or any other term as it is.
    pub(crate) fn option_list(&mut self, options: Cell) -> Result<Cell, Signal> {
        if self.store.as_dict(options).is_none() {
            return Ok(options);
        }
        let pairs = Entries::of(self, options)?.pairs;
        let option = |pair: &Keyed| self.store.new_compound("=", &[pair.key, pair.item]);
        let options = Vec::from_iter(pairs.iter().map(option));
        Ok(self.store.new_list(&options, Cell::NIL))
    }

    /// The value of a key in a term for which [`Machine::is_dict`] has held.
    pub(crate) fn dict_value(&mut self, dict: Cell, key: Cell) -> Option<Cell> {
        if let Some((_, mut list)) = self.open_entries(dict) {
            while !self.starts_with_entry(list, Some(key)) {
                self.store.peek(list).as_struct()?;
                list = self.next_entry(list)?.1;
            }
            return self.next_entry(list).map(|(entry, _)| entry.item);
        }
        let index = self.value_index(dict, key)?;
        Some(self.store.args(self.store.as_dict(dict)?)[index])
    }

    /// The index among the dict's arguments of a key's value.
    pub(super) fn value_index(&mut self, dict: Cell, key: Cell) -> Option<usize> {
        let structure = self.store.as_dict(dict)?;
        let arity = self.store.args(structure).len();
        self.store.note_work(arity / 8);
        (1..arity).step_by(2).find(|index| {
            let found = self.store.deref(self.store.args(structure)[index + 1]);
            match found.as_shadow().or(key.as_shadow()) {
                Some(_) => self.identical(found, key),
                None => found == key,
            }
        })
    }

    /// The tag of an undecided dict, and the list of its other arguments.
    fn open_entries(&mut self, dict: Cell) -> Option<(Cell, Cell)> {
        let [_, arguments] = self.undecided_parts(dict)?;
        match self.list_view(arguments) {
            ListView::Cons(tag, rest) => Some((tag, rest)),
            _ => None,
        }
    }

    fn starts_with_entry(&mut self, list: Cell, key: Option<Cell>) -> bool {
        let [value, any_key, rest] = [(); 3].map(|()| self.store.new_var());
        let pattern = self.store.new_list(&[value, key.unwrap_or(any_key)], rest);
        self.unifiable(list, pattern)
    }

    fn next_entry(&mut self, list: Cell) -> Option<(Keyed, Cell)> {
        self.starts_with_entry(list, None).then_some(())?;
        let ListView::Cons(item, rest) = self.list_view(list) else { return None };
        let ListView::Cons(key, rest) = self.list_view(rest) else { return None };
        Some((Keyed { key, item }, rest))
    }

    pub(super) fn dict_tag(&mut self, dict: Cell) -> Option<Cell> {
        self.argument_at(dict, 0)
    }

    pub(super) fn is_key(&mut self, cell: Cell) -> bool {
        self.has_kind(cell, Kinds::ATOM | Kinds::NIL | Kinds::INTEGER)
            && self.store.constant(self.store.peek(cell)).as_ref().is_some_and(Term::is_dict_key)
    }

    pub(super) fn require_key(&mut self, cell: Cell) -> Result<(), Signal> {
        if self.is_key(cell) { Ok(()) } else { Err(require::mismatch("dict-key", cell)) }
    }

    pub(super) fn require_dict(&mut self, cell: Cell) -> Result<(), Signal> {
        if self.is_dict(cell) { Ok(()) } else { Err(require::mismatch("dict", cell)) }
    }
}

/// How the items of a list may be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Items {
    Pairs,
    /// Also `Key = Value`, `Key:Value` and `Key(Value)`.
    Any,
}

impl Entries {
    /// Those of a dict, or of a list that stands for one.
    pub fn of(m: &mut Machine, data: Cell) -> Result<Entries, Signal> {
        if !m.is_dict(data) {
            let tag = m.store.new_var();
            return Entries::from_list(m, tag, data, Items::Any);
        }
        if let Some((tag, mut list)) = m.open_entries(data) {
            let mut pairs = Vec::new();
            while let Some((entry, rest)) = m.next_entry(list) {
                pairs.push(entry);
                list = rest;
            }
            return Ok(Entries { tag, pairs: sort(m, pairs, Order::SET)? });
        }
        let args = m.store.args(m.store.as_dict(data).ok_or(Signal::Type("dict", data))?);
        let keyed = |entry: &[Cell]| Keyed { key: m.store.deref(entry[1]), item: entry[0] };
        Ok(Entries { tag: args[0], pairs: args[1..].chunks_exact(2).map(keyed).collect() })
    }

    pub fn from_list(
        m: &mut Machine,
        tag: Cell,
        list: Cell,
        form: Items,
    ) -> Result<Entries, Signal> {
        let items = match m.list_prefix(list) {
            (items, ListView::Nil, _) => items,
            (items, ..) if items.is_empty() => return Err(require::mismatch("dict-data", list)),
            _ => return Err(Signal::Type("list", list)),
        };
        let pairs = items.into_iter().map(|item| entry_of(m, item, form));
        let pairs = pairs.collect::<Result<_, _>>()?;
        let pairs = sort(m, pairs, Order::STABLE)?;
        match pairs.windows(2).find(|two| m.identical(two[0].key, two[1].key)) {
            Some(twice) => {
                Err(Signal::Error(m.store.new_compound("duplicate_key", &[twice[0].key])))
            }
            None => Ok(Entries { tag, pairs }),
        }
    }

    /// Where the key is, or else where it belongs.
    pub fn find(&self, m: &mut Machine, key: Cell) -> Result<usize, usize> {
        self.pairs.binary_search_by(|pair| m.order(pair.key, key))
    }

    pub fn put(&mut self, m: &mut Machine, pair: Keyed) {
        match self.find(m, pair.key) {
            Ok(index) => self.pairs[index] = pair,
            Err(index) => self.pairs.insert(index, pair),
        }
    }

    pub fn unify_with(self, m: &mut Machine, cell: Cell) -> Result<bool, Signal> {
        require::room(m, 2 * self.pairs.len())?;
        let entries = self.pairs.iter().flat_map(|pair| [pair.item, pair.key]);
        let args = Vec::from_iter([self.tag].into_iter().chain(entries));
        let dict = m.store.new_compound(&Atom::DICT, &args);
        Ok(m.unify(cell, dict))
    }
}

fn entry_of(m: &mut Machine, item: Cell, form: Items) -> Result<Keyed, Signal> {
    let (names, expected): (&[&str], _) = match form {
        Items::Pairs => (&["-"], "pair"),
        Items::Any => (&["-", "=", ":"], "key-value"),
    };
    for name in names {
        let functor = Functor::new(m.store.symbols.intern(name), 2);
        if let Some(&[key, value]) = m.as_compound(item, functor) {
            let key = m.store.deref(key);
            return m.require_key(key).map(|()| Keyed { key, item: value });
        }
    }
    if form == Items::Any && m.has_kind(item, Kinds::COMPOUND) {
        let [key, arguments] = structure::parts(m, item)?;
        if let (values, ListView::Nil, _) = m.list_prefix(arguments)
            && let [value] = values[..]
        {
            return Ok(Keyed { key, item: value });
        }
    }
    Err(require::mismatch(expected, item))
}
