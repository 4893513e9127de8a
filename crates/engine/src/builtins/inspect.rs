//! Type tests, unification and comparison.

use std::cmp::Ordering;

use concolog_term::Kinds;

use super::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::ListView;
use crate::store::Cell;

pub(super) const NATIVES: Table<Native> = &[
    ("var", 1, |m| Ok(m.args::<1>()[0].as_var().is_some())),
    ("nonvar", 1, |m| Ok(m.args::<1>()[0].as_var().is_none())),
    ("atom", 1, |m| Ok(is_of(m, Kinds::ATOM)? && !has_dict_name(m))),
    ("number", 1, |m| is_of(m, Kinds::NUMBER)),
    ("atomic", 1, |m| is_of(m, Kinds::ATOMIC)),
    ("compound", 1, |m| is_of(m, Kinds::COMPOUND)),
    ("integer", 1, |m| is_of(m, Kinds::INTEGER)),
    ("float", 1, |m| is_of(m, Kinds::FLOAT)),
    ("rational", 1, |m| is_of(m, Kinds::RATIONAL)),
    ("string", 1, |m| is_of(m, Kinds::STRING)),
    ("callable", 1, |m| Ok(is_of(m, Kinds::CALLABLE)? && !has_dict_name(m))),
    ("is_list", 1, |m| Ok(matches!(m.list_prefix(m.registers[0]).1, ListView::Nil))),
    ("=", 2, |m| Ok(m.unify(m.registers[0], m.registers[1]))),
    ("\\=", 2, cannot_unify),
    ("==", 2, |m| Ok(m.identical(m.registers[0], m.registers[1]))),
    ("\\==", 2, |m| Ok(!m.identical(m.registers[0], m.registers[1]))),
    ("@<", 2, |m| is_ordered(m, Ordering::is_lt)),
    ("@>", 2, |m| is_ordered(m, Ordering::is_gt)),
    ("@=<", 2, |m| is_ordered(m, Ordering::is_le)),
    ("@>=", 2, |m| is_ordered(m, Ordering::is_ge)),
    ("compare", 3, compare),
    ("blob", 2, blob),
];

fn cannot_unify(m: &mut Machine) -> Flow {
    let [left, right] = m.args();
    if m.store.has_attributed() || m.store.checks_occurs() {
        return Ok(!m.holds_with_hooks(|m| Ok(m.unify(left, right)))?);
    }
    Ok(!m.unifiable(left, right))
}

fn is_of(m: &mut Machine, kinds: Kinds) -> Flow {
    Ok(m.has_kind(m.registers[0], kinds))
}

/// The name of a dict is no atom, and so a dict is not callable.
fn has_dict_name(m: &Machine) -> bool {
    m.store.symbols.dict().is_some_and(|name| {
        let root = m.store.callable(m.store.peek(m.registers[0]));
        root.is_some_and(|(functor, _)| functor.name() == name)
    })
}

impl Machine {
    /// As `order`, for terms that may hold dicts.
    #[inline]
    pub(super) fn standard_order(&mut self, left: Cell, right: Cell) -> Ordering {
        self.notice_dict_order(left, right);
        self.order(left, right)
    }
}

fn is_ordered(m: &mut Machine, accepts: fn(Ordering) -> bool) -> Flow {
    Ok(accepts(m.standard_order(m.registers[0], m.registers[1])))
}

fn compare(m: &mut Machine) -> Flow {
    let [order, left, right] = m.args();
    let names = ["<", "=", ">"].map(|name| m.store.new_atom(name));
    if order.as_var().is_none() && !names.iter().any(|&name| m.identical(order, name)) {
        return Err(if m.has_kind(order, Kinds::ATOM | Kinds::NIL) {
            Signal::Domain("order", order)
        } else {
            Signal::Type("atom", order)
        });
    }
    let found = names[(m.standard_order(left, right) as i8 + 1) as usize];
    Ok(m.unify(order, found))
}

fn blob(m: &mut Machine) -> Flow {
    let [term, kind] = m.args();
    let kinds = [(Kinds::ATOM, "text"), (Kinds::NIL, "reserved_symbol")];
    let Some((_, name)) = kinds.into_iter().find(|&(kinds, _)| m.has_kind(term, kinds)) else {
        return Ok(false);
    };
    let name = m.store.new_atom(if has_dict_name(m) { "reserved_symbol" } else { name });
    Ok(m.unify(kind, name))
}
