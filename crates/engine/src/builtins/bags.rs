//! The primitives under `findall/3` and `bagof/3`.

use rustc_hash::FxHashSet;

use super::sorting::{self, Keyed, Order};
use super::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine};
use crate::store::{Cell, Stored, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("$open_bag", 1, open),
    ("$add_to_bag", 2, add),
    ("$close_bag", 3, close),
    ("$witness", 4, witness),
    ("$group_by_witness", 2, group_by_witness),
];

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
    let answer = m.save(m.registers[1]);
    let bytes = answer.bytes();
    if let Some(bag) = m.state.bags.last_mut() {
        bag.push(answer);
        m.state.bag_bytes += bytes;
    }
    Ok(false)
}

fn close(m: &mut Machine) -> Flow {
    uncover(m);
    let [_, list, tail] = m.args();
    let answers: Vec<Cell> = take_bag(m).iter().map(|answer| m.store.restore(answer)).collect();
    let found = m.store.new_list(&answers, tail);
    Ok(m.unify(list, found))
}

/// `'$witness'(Template, Quantified, Goal, Witness)` takes each `Term^` off a goal, and lists the
/// variables that are still free.
fn witness(m: &mut Machine) -> Flow {
    let [template, mut goal, plain, witness] = m.args();
    let (mut module, caret) = (Symbol::USER, m.store.symbols.intern("^"));
    let mut bound = vec![template];
    // The bound ends a cyclic chain of quantifiers.
    for _ in 0..m.store.top() {
        (module, goal) = m.strip_module(module, goal);
        let Some([quantified, inner]) = m.store.unpack(m.store.peek(goal), caret) else { break };
        bound.push(quantified);
        goal = inner;
    }
    let bound: FxHashSet<Cell> = bound.iter().flat_map(|&term| m.store.variables(term)).collect();
    let mut free = m.store.variables(goal);
    free.retain(|variable| !bound.contains(variable));
    let free = m.store.new_list(&free, Cell::NIL);
    let goal = m.store.new_struct(Symbol::COLON, &[Cell::atom(module), goal]);
    Ok(m.store.unify(plain, goal) && m.store.unify(witness, free))
}

/// Turns pairs `Witness-Answer` into pairs `Witness-Answers`, in the standard order of the witnesses.
fn group_by_witness(m: &mut Machine) -> Flow {
    let [pairs, groups] = m.args();
    let minus = m.store.symbols.intern("-");
    let pairs = require::list(m, pairs)?.into_iter().filter_map(|pair| m.store.unpack(pair, minus));
    let answers: Vec<Keyed> = pairs.map(|[key, item]| Keyed { key, item }).collect();
    // Witnesses that are variants become identical, as the nth variables of all are made one.
    let mut shared = Vec::new();
    for answer in &answers {
        for (position, variable) in m.store.variables(answer.key).into_iter().enumerate() {
            match shared.get(position) {
                Some(&earlier) => _ = m.store.unify(variable, earlier),
                None => shared.push(variable),
            }
        }
    }
    let answers = sorting::sort(m, answers, Order::STABLE)?;
    let runs: Vec<_> = answers.chunk_by(|left, right| m.identical(left.key, right.key)).collect();
    let found = runs.into_iter().map(|run| {
        let items: Vec<Cell> = run.iter().map(|answer| answer.item).collect();
        let items = m.store.new_list(&items, Cell::NIL);
        m.store.new_struct(minus, &[run[0].key, items])
    });
    let found: Vec<Cell> = found.collect();
    let found = m.store.new_list(&found, Cell::NIL);
    Ok(m.unify(groups, found))
}
