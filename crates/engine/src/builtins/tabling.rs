//! The primitives under `library/tabling.pl`.
//!
//! A table is found by the concrete value of its call. A call that finds one records that it equals
//! the call that made it. A call that finds none records nothing: for an input that would find one,
//! running the clauses again gives the same answers.

use super::Table;
use super::declarations::argument;
use crate::database::{Control, Native, PredicateId};
use crate::machine::{Attempted, Flow, Machine, Next, Signal, Stop};
use crate::state::{Status, TableId};
use crate::store::{Cell, Functor, Symbol, VariantKey};

/// Making a key of this size counts as one step.
const KEY_BYTES_PER_STEP: usize = 256;
const MAX_KEY_NODES: usize = 1 << 24;

pub(super) const CONTROLS: Table<Control> = &[("$call_clauses", 1, call_clauses)];

pub(super) const NATIVES: Table<Native> = &[
    ("$set_tabled", 2, set_tabled),
    ("$open_table", 2, open),
    ("$add_answer", 3, add_answer),
    ("$replace_answer", 3, replace_answer),
    ("$old_answer", 3, old_answer),
    ("$deliver", 1, deliver),
    ("$consume", 2, consume),
    ("$complete_table", 1, |m| with_table(m, |m, id| m.state.tables.complete(id))),
    ("$abandon_table", 1, |m| with_table(m, |m, id| m.state.tables.abandon(id))),
    ("abolish_all_tables", 0, abolish),
    ("abolish_private_tables", 0, abolish),
];

impl Machine {
    /// Turns the call in the registers into one of `'$tabled'/2`, unless its clauses are to run.
    pub(crate) fn divert_to_table(&mut self, id: PredicateId) -> Option<PredicateId> {
        let predicate = self.database.get(id);
        let modes = predicate.table_modes.as_ref()?;
        if std::mem::take(&mut self.state.tables.bypass) {
            return None;
        }
        self.state.tables.used = true;
        let head = match &self.registers[..predicate.functor.arity()] {
            [] => Cell::atom(predicate.functor.name()),
            args => self.store.new_struct(predicate.functor.name(), args),
        };
        self.registers[0] =
            self.store.new_struct(Symbol::COLON, &[Cell::atom(predicate.module), head]);
        self.registers[1] = self.store.import(modes);
        let [module, name] = ["$tabling", "$tabled"].map(|name| self.store.symbols.intern(name));
        Some(self.database.predicate_id(module, Functor::new(name, 2)))
    }
}

/// `'$set_tabled'(Indicator, Modes)`.
fn set_tabled(m: &mut Machine) -> Flow {
    let (indicator, modes) = (argument(m, 0)?, argument(m, 1)?);
    let (module, functor) = m.indicated(m.context, &indicator)?;
    let id = m.own_predicate(module, functor)?;
    m.database.modify(id).table_modes = Some(modes.into());
    Ok(true)
}

fn call_clauses(m: &mut Machine) -> Result<Next, Signal> {
    let id = m.prepare_call(m.context, m.registers[0], 0)?;
    let definition = m.database.get(m.database.target(id));
    m.state.tables.bypass = definition.clauses().is_some();
    m.state.tables.delimiter = m.return_address();
    Ok(Next::Call(id))
}

fn table_argument(m: &Machine) -> Result<TableId, Signal> {
    let [id] = m.args();
    let position = id.as_int().and_then(|position| usize::try_from(position).ok());
    position.map(TableId).ok_or(Signal::Type("table", id))
}

fn with_table(m: &mut Machine, act: fn(&mut Machine, TableId)) -> Flow {
    act(m, table_argument(m)?);
    Ok(true)
}

fn refuse_attributes(m: &Machine, term: Cell) -> Result<(), Signal> {
    let is_plain = m.store.attributed_variables(term).is_empty();
    if is_plain { Ok(()) } else { Err(Signal::Type("free_of_attvar", term)) }
}

/// The key of a term, and whether the term depends on the input.
pub(super) fn key_of(m: &mut Machine, term: Cell) -> Result<(VariantKey, bool), Signal> {
    refuse_attributes(m, term)?;
    let touched = m.store.set_touched(false);
    // Only a term that shares subterms, or is cyclic, has more nodes than the heap has cells.
    let key = match m.store.variant_key(term, m.store.top().min(MAX_KEY_NODES)) {
        None if m.store.is_cyclic(term) => return Err(Signal::Type("acyclic_term", term)),
        found => found.or_else(|| m.store.variant_key(term, MAX_KEY_NODES)).ok_or(Stop::Memory)?,
    };
    m.spend((key.bytes() / KEY_BYTES_PER_STEP) as u64)?;
    Ok((key, m.store.set_touched(touched)))
}

/// `'$open_table'(Call, Table)` fails if the call has a table already.
fn open(m: &mut Machine) -> Flow {
    let [call, table] = m.args();
    let (key, _) = key_of(m, call)?;
    let Some(found) = m.state.tables.find(&key) else {
        let call = m.recorder.is_some().then(|| m.store.save(call));
        let id = m.state.tables.open(key, call);
        return Ok(m.store.unify(table, Cell::int(id.0 as i64)));
    };
    if let Some(earlier) = found.call.as_ref().map(|earlier| m.store.restore(earlier)) {
        m.unifiable(earlier, call);
    }
    Ok(false)
}

/// The table in the first argument, and the key of the answer in the second.
fn candidate(m: &mut Machine) -> Result<(TableId, VariantKey), Signal> {
    let (id, (key, symbolic)) = (table_argument(m)?, key_of(m, m.registers[1])?);
    if m.state.tables.note_candidate(id, symbolic) {
        // The loss is put down to the directive, which the user knows.
        m.callee = Functor::new(m.store.symbols.intern("table"), 1);
        m.lose_precision();
    }
    Ok((id, key))
}

fn store_answer(m: &mut Machine, id: TableId, key: VariantKey) -> Flow {
    refuse_attributes(m, m.registers[2])?;
    let answer = m.store.save(m.registers[2]);
    Ok(m.state.tables.add_answer(id, key, answer).is_some())
}

/// `'$add_answer'(Table, Key, Answer)` fails if the table has an answer with that key.
fn add_answer(m: &mut Machine) -> Flow {
    let (id, key) = candidate(m)?;
    Ok(m.state.tables.answer(id, &key).is_none() && store_answer(m, id, key)?)
}

fn replace_answer(m: &mut Machine) -> Flow {
    let (id, key) = candidate(m)?;
    store_answer(m, id, key)
}

fn old_answer(m: &mut Machine) -> Flow {
    let (id, key) = candidate(m)?;
    let old = m.state.tables.answer(id, &key).map(|old| m.store.restore(old));
    Ok(old.is_some_and(|old| take_answer(m, m.registers[2], old)))
}

/// Unifies an answer with a term of distinct variables, or of what the table's key has fixed.
fn take_answer(m: &mut Machine, template: Cell, answer: Cell) -> bool {
    let touched = m.store.set_touched(false);
    let unified = m.store.unify(template, answer);
    m.store.set_touched(touched);
    unified
}

/// Runs a consumer on an answer, and on backtracking the next, for as long as the table is a leader.
fn deliver(m: &mut Machine) -> Flow {
    let leader = table_argument(m)?;
    m.generate(move |m| {
        let Some((consumer, answer)) = m.state.tables.next_delivery(leader) else {
            return Ok(Attempted { succeeded: false, last: true });
        };
        let answer = m.store.restore(answer);
        let succeeded = m.resume(&consumer).is_some_and(|awaited| take_answer(m, awaited, answer));
        Ok(Attempted { succeeded, last: false })
    })
}

/// `'$consume'(Call, Answer)` gives the answers of a complete table. For an incomplete one it fails,
/// and its continuation gets the answers later.
fn consume(m: &mut Machine) -> Flow {
    let [call, template] = m.args();
    let (key, _) = key_of(m, call)?;
    match m.state.tables.find(&key).map(|table| table.status.clone()) {
        Some(Status::Complete(answers)) => {
            let mut remaining = 0..answers.len();
            m.generate(move |m| {
                let answer = remaining.next().map(|next| m.store.restore(&answers[next]));
                let succeeded = answer.is_some_and(|answer| take_answer(m, m.registers[1], answer));
                Ok(Attempted { succeeded, last: remaining.is_empty() })
            })
        }
        Some(Status::Incomplete(id)) => {
            let refusal =
                || Stop::Unsupported("tabled recursion through a condition or a meta-call".into());
            let consumer = m.suspend(template, m.state.tables.delimiter).ok_or_else(refusal)?;
            m.spend((consumer.bytes() / KEY_BYTES_PER_STEP) as u64)?;
            m.state.tables.add_consumer(id, consumer);
            Ok(false)
        }
        None => Ok(false),
    }
}

fn abolish(m: &mut Machine) -> Flow {
    m.state.tables.abolish();
    Ok(true)
}
