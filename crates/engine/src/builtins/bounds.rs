//! The primitives under `call_with_inference_limit/3` and `call_with_depth_limit/3`.

use super::Table;
use crate::database::Native;
use crate::machine::{Depth, Flow, Machine};
use crate::store::{Cell, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("$steps", 1, |m| Ok(m.unify(m.registers[0], Cell::int(m.budget.steps() as i64)))),
    ("$swap_alarm", 2, swap_alarm),
    ("$depth", 1, |m| Ok(m.unify(m.registers[0], Cell::int(m.depth())))),
    ("$swap_depth", 2, swap_depth),
];

/// `'$swap_alarm'(New, Old)`. Each is a step, or `[]` for none.
fn swap_alarm(m: &mut Machine) -> Flow {
    let [new, old] = m.args();
    // A binding may wake constraints, at the cost of any number of inferences.
    m.state.unstable |= m.store.has_attributed();
    let alarm = m.swap_alarm(m.store.value(new).as_int().map(|step| step as u64));
    Ok(m.unify(old, alarm.map_or(Cell::NIL, |step| Cell::int(step as i64))))
}

/// `'$swap_depth'(New, Old)`. Each is `Limit-Reached`, or `[]` for none.
fn swap_depth(m: &mut Machine) -> Flow {
    let [new, old] = m.args();
    let new = m.store.unpack(new, Symbol::MINUS).map(|parts: [Cell; 2]| {
        let [limit, reached] = parts.map(|part| m.store.value(part).as_int().unwrap_or(i64::MAX));
        Depth { limit, reached }
    });
    let found = m.swap_depth(new).map_or(Cell::NIL, |Depth { limit, reached }| {
        let parts = [limit, reached].map(|part| m.store.new_number(part.into()));
        m.store.new_struct(Symbol::MINUS, &parts)
    });
    Ok(m.unify(old, found))
}
