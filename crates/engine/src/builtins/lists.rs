//! `length/2` and `memberchk/2`.

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal};
use crate::shadow::ListView;
use crate::store::{Cell, Functor, Symbol};

pub(super) const NATIVES: Table<Native> =
    &[("$skip_list", 3, skip_list), ("length", 2, length), ("memberchk", 2, memberchk)];

/// Up to this length, one guard asks the input for the whole list at once.
const MAX_PATTERN_LENGTH: i64 = 100;

fn fresh_list(m: &mut Machine, length: usize) -> Result<Cell, Signal> {
    require::room(m, length.saturating_mul(3))?;
    let list = if length == 0 { Cell::NIL } else { Cell::structure(m.store.top()) };
    for left in (0..length).rev() {
        m.store.push(Functor::CONS.cell());
        m.store.new_var();
        m.store.push(if left == 0 { Cell::NIL } else { Cell::structure(m.store.top() + 1) });
    }
    Ok(list)
}

fn length(m: &mut Machine) -> Flow {
    let [list, length] = m.args();
    if length.as_var().is_none() {
        require::natural(m, length)?;
    }
    if let (Some(_), Some(wanted @ ..=MAX_PATTERN_LENGTH)) =
        (m.store.undecided(list), length.as_int())
    {
        let pattern = fresh_list(m, wanted as usize)?;
        if m.unifiable(list, pattern) {
            return Ok(true);
        }
    }
    let (items, end, tail) = m.list_prefix(list);
    let known = items.len();
    match end {
        ListView::Nil => Ok(m.unify(length, Cell::int(known as i64))),
        ListView::Var if tail == length => Ok(false),
        ListView::Var if length.as_var().is_some() && m.store.attributes(tail).is_some() => {
            Ok(measure_lazy_list(m, tail, known))
        }
        ListView::Var if length.as_var().is_some() => lengthen(m, known),
        ListView::Var => {
            let Some(missing) = m.fix_count(length).unwrap_or(usize::MAX).checked_sub(known) else {
                return Ok(false);
            };
            let rest = fresh_list(m, missing)?;
            Ok(m.unify(tail, rest))
        }
        _ => Err(Signal::Type("list", list)),
    }
}

/// Each cell may wake a goal that makes the next, so the rest is done in Prolog, as a woken goal itself.
fn measure_lazy_list(m: &mut Machine, tail: Cell, known: usize) -> bool {
    let rest = m.store.new_compound("rest", &[tail, Cell::int(known as i64), m.registers[1]]);
    let (trigger, module) = (m.store.new_var(), m.store.symbols.intern("$length"));
    if let Some(var) = trigger.as_var() {
        m.store.put_attribute(var, module, rest);
    }
    m.unify(trigger, Cell::NIL)
}

/// Gives a partial list of `known` elements each length in turn.
fn lengthen(m: &mut Machine, known: usize) -> Flow {
    let mut added = 0;
    m.generate(move |m| {
        let [list, length] = m.args();
        let (tail, rest) = (m.list_prefix(list).2, fresh_list(m, added)?);
        let succeeded = m.unify(tail, rest) && m.unify(length, Cell::int((known + added) as i64));
        added += 1;
        Ok(Attempted { succeeded, last: false })
    })
}

fn memberchk(m: &mut Machine) -> Flow {
    let [wanted, whole] = m.args();
    let key = m.store.index_key(wanted);
    let mut list = whole;
    // A list with more cells than the heap is cyclic.
    for _ in 0..m.store.top() {
        match m.list_view(list) {
            ListView::Cons(head, tail) => {
                let may_unify = key.zip(m.store.index_key(head)).is_none_or(|(a, b)| a == b);
                if may_unify && m.unifiable(wanted, head) {
                    return Ok(m.unify(wanted, head));
                }
                list = tail;
            }
            ListView::Nil => return Ok(false),
            ListView::Var => {
                let tail = m.store.new_var();
                let cell = m.store.new_struct(Symbol::CONS, &[wanted, tail]);
                return Ok(m.unify(list, cell));
            }
            ListView::Other => return Err(Signal::Type("list", list)),
        }
        m.store.note_work(1);
    }
    Err(Signal::Type("list", whole))
}

/// `'$skip_list'(Length, List, Tail)`, which SWI-Prolog's libraries use.
fn skip_list(m: &mut Machine) -> Flow {
    let [length, list, tail] = m.args();
    let (items, _, end) = m.list_prefix(list);
    Ok(m.unify(tail, end) && m.unify(length, Cell::int(items.len() as i64)))
}
