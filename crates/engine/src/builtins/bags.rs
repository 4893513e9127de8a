//! The primitives under `findall/3`.

use super::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine};
use crate::store::{Cell, Stored};

pub(super) const NATIVES: Table<Native> =
    &[("$open_bag", 1, open), ("$add_to_bag", 2, add), ("$close_bag", 3, close)];

fn open(m: &mut Machine) -> Flow {
    m.state.bags.push(Vec::new());
    Ok(m.store.unify(m.registers[0], Cell::int(m.state.bags.len() as i64)))
}

/// Drops the bags above the one in the first argument, which exceptions have left behind.
fn uncover(m: &mut Machine) {
    let [bag] = m.args();
    while m.state.bags.len() as i64 > bag.as_int().unwrap_or(0).max(0) {
        take_bag(m);
    }
}

fn take_bag(m: &mut Machine) -> Vec<Stored> {
    let answers = m.state.bags.pop().unwrap_or_default();
    m.state.bag_bytes -= answers.iter().map(Stored::bytes).sum::<usize>();
    answers
}

/// Adds a copy of the second argument, and fails.
fn add(m: &mut Machine) -> Flow {
    uncover(m);
    let answer = m.store.save(m.registers[1]);
    let bytes = answer.bytes();
    if let Some(bag) = m.state.bags.last_mut() {
        bag.push(answer);
        m.state.bag_bytes += bytes;
    }
    m.spend(bytes as u64 / 1024)?;
    Ok(false)
}

fn close(m: &mut Machine) -> Flow {
    uncover(m);
    let [_, list, tail] = m.args();
    let answers: Vec<Cell> = take_bag(m).iter().map(|answer| m.store.restore(answer)).collect();
    let found = m.store.new_list(&answers, tail);
    Ok(m.unify(list, found))
}
