//! Sorting in the standard order. Each comparison that depends on the input is recorded.

use std::cmp::Ordering;

use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};

use super::dicts::missing_key;
use super::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::ListView;
use crate::store::{Cell, Functor};

pub(super) const NATIVES: Table<Native> = &[
    ("sort", 2, |m| sort_whole(m, Order::SET)),
    ("msort", 2, |m| sort_whole(m, Order::STABLE)),
    ("keysort", 2, keysort),
    ("sort", 4, sort_on_key),
];

#[derive(Clone, Copy)]
pub(super) struct Order {
    descending: bool,
    /// Of the elements with the same key, only the first stays.
    distinct: bool,
}

impl Order {
    pub const SET: Order = Order { descending: false, distinct: true };
    pub const STABLE: Order = Order { descending: false, distinct: false };
}

#[derive(Clone, Copy)]
pub(super) struct Keyed {
    pub key: Cell,
    pub item: Cell,
}

/// A stable merge sort. The standard library's may panic, as the order of cyclic terms is not total.
pub(super) fn sort(
    m: &mut Machine,
    mut items: Vec<Keyed>,
    order: Order,
) -> Result<Vec<Keyed>, Signal> {
    let mut ends: Vec<usize> = (1..=items.len()).collect();
    let mut merged = Vec::with_capacity(items.len());
    while ends.len() > 1 {
        m.spend((items.len() / 4) as u64)?;
        let mut start = 0;
        let runs = ends.chunks(2).map(|pair| {
            let (middle, end) = (pair[0], pair[pair.len() - 1]);
            merge(m, [&items[start..middle], &items[middle..end]], order, &mut merged);
            start = end;
            merged.len()
        });
        ends = runs.collect();
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
    }
    Ok(items)
}

fn merge(m: &mut Machine, runs: [&[Keyed]; 2], order: Order, merged: &mut Vec<Keyed>) {
    let [mut left, mut right] = runs;
    while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
        let ordering = m.standard_order(first.key, second.key);
        match if order.descending { ordering.reverse() } else { ordering } {
            Ordering::Equal if order.distinct => right = right_rest,
            Ordering::Greater => {
                merged.push(*second);
                right = right_rest;
            }
            _ => {
                merged.push(*first);
                left = left_rest;
            }
        }
    }
    merged.extend(left.iter().chain(right));
}

/// Sorts `list` by the key of each element, and unifies the result with `sorted`.
fn sort_list(
    m: &mut Machine,
    [list, sorted]: [Cell; 2],
    order: Order,
    key_of: impl Fn(&mut Machine, Cell) -> Result<Cell, Signal>,
) -> Flow {
    let items = match m.list_prefix(list) {
        (items, ListView::Nil, _) => items,
        (_, ListView::Var, _) => return Err(Signal::Instantiation),
        // A cyclic list has a finite set of elements.
        (items, _, end) if order.distinct && m.as_compound(end, Functor::CONS).is_some() => items,
        _ => return Err(Signal::Type("list", list)),
    };
    let keyed = items.into_iter().map(|item| Ok(Keyed { key: key_of(m, item)?, item }));
    let keyed = keyed.collect::<Result<_, Signal>>()?;
    let items: Vec<Cell> = sort(m, keyed, order)?.iter().map(|keyed| keyed.item).collect();
    let found = m.store.new_list(&items, Cell::NIL);
    Ok(m.unify(sorted, found))
}

fn sort_whole(m: &mut Machine, order: Order) -> Flow {
    sort_list(m, m.args(), order, |_, item| Ok(item))
}

fn keysort(m: &mut Machine) -> Flow {
    let pair = Functor::new(m.store.symbols.intern("-"), 2);
    sort_list(m, m.args(), Order::STABLE, |m, item| {
        m.as_compound(item, pair).map(|args| args[0]).ok_or_else(|| require::mismatch("pair", item))
    })
}

fn sort_on_key(m: &mut Machine) -> Flow {
    let [key, order, list, sorted] = m.args();
    let path = key_path(m, key)?;
    if path
        .iter()
        .any(|&position| matches!(m.store.number(m.store.peek(position)), Some(Number::Big(_))))
    {
        return Ok(false);
    }
    let order = named_order(m, order)?;
    sort_list(m, [list, sorted], order, |m, item| {
        path.iter().try_fold(item, |term, &position| key_argument(m, term, position))
    })
}

/// The positions of the arguments that lead from an element to its key.
fn key_path(m: &mut Machine, key: Cell) -> Result<Vec<Cell>, Signal> {
    if m.has_kind(key, Kinds::INTEGER) && m.identical(key, Cell::int(0)) {
        return Ok(Vec::new());
    }
    let path = match m.list_prefix(key) {
        (path, ListView::Nil, _) if !path.is_empty() => path,
        _ => vec![key],
    };
    for &position in &path {
        require::kind(m, position, Kinds::INTEGER | Kinds::ATOM | Kinds::NIL, "sort_key")?;
        if let Some(number) = m.numeric(position)
            && m.holds(&number, Relation::Less, &1.into())
        {
            return Err(Signal::Domain("not_less_than_one", position));
        }
    }
    Ok(path)
}

fn key_argument(m: &mut Machine, term: Cell, position: Cell) -> Result<Cell, Signal> {
    if m.store.as_dict(term).is_some() && m.is_dict(term) {
        let value = m.dict_value(term, position).ok_or_else(|| missing_key(m, position, term))?;
        return Ok(m.store.deref(value));
    }
    require::kind(m, term, Kinds::COMPOUND, "compound")?;
    // A position that is an atom is the key of a dict.
    if !m.has_kind(position, Kinds::INTEGER) {
        return Err(Signal::Type("dict", term));
    }
    match m.fix_count(position).and_then(|position| m.argument_at(term, position - 1)) {
        Some(argument) => Ok(m.store.deref(argument)),
        None => {
            let args = [m.store.new_atom("argument"), position, term];
            Err(Signal::Error(m.store.new_compound("existence_error", &args)))
        }
    }
}

fn named_order(m: &mut Machine, name: Cell) -> Result<Order, Signal> {
    require::kind(m, name, Kinds::ATOM | Kinds::NIL, "atom")?;
    for text in ["@<", "@=<", "@>", "@>=", "<", "=<", ">", ">="] {
        let candidate = m.store.new_atom(text);
        if m.identical(name, candidate) {
            return Ok(Order { descending: text.contains('>'), distinct: !text.contains('=') });
        }
    }
    Err(Signal::Domain("order", name))
}
