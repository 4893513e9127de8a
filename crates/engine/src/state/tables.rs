//! The tables of tabled predicates, and the work that is left before they are complete.
//!
//! The incomplete tables form a stack, which is divided into components. The tables of one component
//! depend on each other, and they become complete together.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::code::Pc;
use crate::machine::Suspension;
use crate::store::{Stored, VariantKey};

/// The position of an incomplete table in the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TableId(pub usize);

#[derive(Clone)]
pub(crate) enum Status {
    Incomplete(TableId),
    Complete(Rc<[Stored]>),
}

#[derive(Clone)]
pub(crate) struct Table {
    /// The call that made it, if a run with shadows did.
    pub call: Option<Stored>,
    pub status: Status,
}

#[derive(Clone, Default)]
struct Incomplete {
    key: VariantKey,
    /// One that a better answer has replaced is `None`.
    answers: Vec<Option<Stored>>,
    positions: FxHashMap<VariantKey, usize>,
    consumers: Vec<Rc<Suspension>>,
    /// Some answer depends on the input.
    symbolic: bool,
}

/// An answer that a consumer has not had yet.
#[derive(Clone)]
struct Delivery {
    table: TableId,
    answer: usize,
    consumer: Rc<Suspension>,
}

#[derive(Clone)]
struct Component {
    leader: TableId,
    deliveries: VecDeque<Delivery>,
}

#[derive(Clone, Default)]
pub(crate) struct Tables {
    by_call: FxHashMap<VariantKey, Table>,
    incomplete: Vec<Incomplete>,
    components: Vec<Component>,
    bytes: usize,
    /// The run has called a tabled predicate.
    pub used: bool,
    /// The next call runs the clauses of a tabled predicate, instead of looking at its tables.
    pub bypass: bool,
    /// Where those clauses return to.
    pub delimiter: Pc,
    /// Chooses among the orders in which answers may come. With 0, the oldest comes first.
    pub order: u64,
}

impl Tables {
    pub fn bytes(&self) -> usize {
        let waiting = self.components.last().map_or(0, |top| top.deliveries.len());
        self.bytes + waiting * size_of::<Delivery>()
    }

    pub fn is_evaluating(&self) -> bool {
        !self.incomplete.is_empty()
    }

    pub fn find(&self, call: &VariantKey) -> Option<&Table> {
        self.by_call.get(call)
    }

    /// Starts a table, in a component of its own.
    pub fn open(&mut self, key: VariantKey, call: Option<Stored>) -> TableId {
        let id = TableId(self.incomplete.len());
        self.bytes +=
            size_of::<Incomplete>() + key.bytes() + call.as_ref().map_or(0, Stored::bytes);
        self.by_call.insert(key.clone(), Table { call, status: Status::Incomplete(id) });
        self.incomplete.push(Incomplete { key, ..Incomplete::default() });
        self.components.push(Component { leader: id, deliveries: VecDeque::new() });
        id
    }

    pub fn answer(&self, id: TableId, key: &VariantKey) -> Option<&Stored> {
        let table = self.incomplete.get(id.0)?;
        table.answers[*table.positions.get(key)?].as_ref()
    }

    /// Notes whether an answer that is about to be looked up depends on the input. Gives whether the
    /// outcome of that may.
    pub fn note_candidate(&mut self, id: TableId, symbolic: bool) -> bool {
        self.incomplete.get_mut(id.0).is_some_and(|table| {
            table.symbolic |= symbolic;
            table.symbolic && !table.answers.is_empty()
        })
    }

    /// Adds an answer, in place of any with the same key.
    pub fn add_answer(&mut self, id: TableId, key: VariantKey, stored: Stored) -> Option<()> {
        let (table, top) = (self.incomplete.get_mut(id.0)?, self.components.last_mut()?);
        self.bytes += key.bytes() + stored.bytes();
        let answer = table.answers.len();
        table.answers.push(Some(stored));
        if let Some(replaced) = table.positions.insert(key, answer) {
            table.answers[replaced] = None;
        }
        let consumers = table.consumers.iter().cloned();
        top.deliveries.extend(consumers.map(|consumer| Delivery { table: id, answer, consumer }));
        Some(())
    }

    /// Has a consumer get each answer of a table. All the later tables join that table's component.
    pub fn add_consumer(&mut self, id: TableId, consumer: Suspension) -> Option<()> {
        let kept = self.components.partition_point(|component| component.leader <= id);
        let joining = self.components.split_off(kept);
        let (table, top) = (self.incomplete.get_mut(id.0)?, self.components.last_mut()?);
        top.deliveries.extend(joining.into_iter().flat_map(|component| component.deliveries));
        self.bytes += consumer.bytes();
        let consumer = Rc::new(consumer);
        let delivery = |answer| Delivery { table: id, answer, consumer: Rc::clone(&consumer) };
        top.deliveries.extend((0..table.answers.len()).map(delivery));
        table.consumers.push(consumer);
        Some(())
    }

    /// The next answer to hand to a consumer, while this table leads the latest component.
    pub fn next_delivery(&mut self, leader: TableId) -> Option<(Rc<Suspension>, &Stored)> {
        let top = self.components.last_mut().filter(|top| top.leader == leader)?;
        loop {
            let chosen = pick(&mut self.order, top.deliveries.len());
            let Delivery { table, answer, consumer } = top.deliveries.swap_remove_front(chosen)?;
            let table = self.incomplete.get(table.0);
            if let Some(answer) = table.and_then(|table| table.answers.get(answer)?.as_ref()) {
                return Some((consumer, answer));
            }
        }
    }

    /// Completes the latest component, if this table leads it.
    pub fn complete(&mut self, leader: TableId) {
        if self.components.pop_if(|top| top.leader == leader).is_none() {
            return;
        }
        for Incomplete { key, answers, .. } in self.incomplete.drain(leader.0..) {
            let mut answers: Vec<Stored> = answers.into_iter().flatten().collect();
            for count in (2..=answers.len()).rev() {
                let first = answers.len() - count;
                answers.swap(first, first + pick(&mut self.order, count));
            }
            if let Some(table) = self.by_call.get_mut(&key) {
                table.status = Status::Complete(answers.into());
            }
        }
    }

    /// Forgets an incomplete table and all later ones.
    pub fn abandon(&mut self, first: TableId) {
        self.components.retain(|component| component.leader < first);
        for table in self.incomplete.drain(first.0.min(self.incomplete.len())..) {
            self.by_call.remove(&table.key);
        }
    }

    /// Forgets the complete tables.
    pub fn abolish(&mut self) {
        self.by_call.retain(|_, table| matches!(table.status, Status::Incomplete(_)));
        if self.incomplete.is_empty() {
            self.bytes = 0;
        }
    }
}

/// One of `count` positions: the first if `order` is 0, the last if it is 1, and otherwise any.
fn pick(order: &mut u64, count: usize) -> usize {
    match *order {
        0 => 0,
        1 => count.saturating_sub(1),
        _ => {
            *order = order.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x1405_7b7e_f767_814f);
            (*order >> 32) as usize % count.max(1)
        }
    }
}
