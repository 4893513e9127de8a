//! The built-ins of engines. `library/builtin/engines.pl` has the rest.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Table, require};
use crate::database::{Control, Native, Origin};
use crate::machine::{Execution, Flow, Machine, Next, Outcome, Signal, Stop};
use crate::state::Engine;
use crate::store::{Cell, Symbol};

pub(super) const CONTROLS: Table<Control> = &[("engine_yield", 1, hand_over)];

pub(super) const NATIVES: Table<Native> = &[
    ("$new_engine", 2, create),
    ("engine_next", 2, next),
    ("engine_post", 2, post),
    ("engine_fetch", 1, fetch),
    ("engine_destroy", 1, destroy),
    ("$engines", 1, engines),
    ("thread_self", 1, |m| {
        let current = current(m);
        Ok(m.unify(m.registers[0], current))
    }),
];

fn current(m: &mut Machine) -> Cell {
    let running = m.state.handles.running.last().copied();
    running.map_or_else(|| m.store.new_atom("main"), Cell::atom)
}

/// `'$new_engine'(Engine, Goal)`, where `Engine` is an alias or is unbound.
fn create(m: &mut Machine) -> Flow {
    let [alias, goal] = m.args();
    let name = match m.store.value(alias).as_atom() {
        Some(name) if m.state.handles.engines.contains_key(&name) => {
            return Err(Signal::Permission("create", "engine", alias));
        }
        Some(name) => name,
        None => m.state.handles.make(&mut m.store.symbols, "engine"),
    };
    // An alias stays taken for later goals. And an engine would have thread-local clauses of its own.
    let is_local = |id| {
        let predicate = m.database.get(id);
        predicate.remarks.thread_local && predicate.origin == Origin::User
    };
    m.state.unstable |= alias.as_var().is_none() || m.database.ids().any(is_local);
    let execution = Execution::new(m.save_for_engine(goal)?);
    let bytes = execution.bytes();
    m.state.handles.bytes += bytes;
    let (execution, is_preloaded) =
        (Some(Rc::new(RefCell::new(execution))), !m.database.journaling);
    m.state.handles.engines.insert(name, Engine { execution, posted: None, is_preloaded, bytes });
    Ok(m.unify(alias, Cell::atom(name)))
}

/// The engine in the first argument, which may have ended.
fn engine(m: &mut Machine) -> Result<(Symbol, &mut Engine), Signal> {
    let [handle] = m.args();
    let name = m.store.value(handle).as_atom().ok_or(require::mismatch("engine", handle))?;
    m.state.handles.uses += 1;
    match m.state.handles.engines.get_mut(&name) {
        None => Err(Signal::Existence("engine", handle)),
        Some(engine) if engine.is_preloaded && m.database.journaling => {
            Err(Stop::Unsupported("an engine that was made while loading".into()).into())
        }
        Some(engine) => Ok((name, engine)),
    }
}

/// Lets `work` run the engine in the first argument. It gives an outcome after which the engine may go on.
fn within(
    m: &mut Machine,
    work: fn(&mut Machine, &mut Execution) -> Result<Outcome, Stop>,
) -> Result<Outcome, Signal> {
    let (name, engine) = engine(m)?;
    let shared = engine.execution.clone().ok_or(Signal::Existence("engine", Cell::atom(name)))?;
    let mut execution = shared
        .try_borrow_mut()
        .map_err(|_| Stop::Unsupported("an engine that runs itself".into()))?;
    m.state.handles.running.push(name);
    let outcome = work(m, &mut execution);
    let handles = &mut m.state.handles;
    handles.running.pop();
    if let Some(engine) = handles.engines.get_mut(&name) {
        let goes_on = matches!(outcome, Ok(Outcome::Yielded(_)));
        handles.bytes -= engine.bytes;
        engine.bytes = if goes_on { execution.bytes() } else { 0 };
        handles.bytes += engine.bytes;
        engine.execution.take_if(|_| !goes_on);
    }
    Ok(outcome?)
}

fn next(m: &mut Machine) -> Flow {
    match within(m, Machine::run_engine)? {
        Outcome::Yielded(term) => {
            let term = m.store.restore(&term);
            Ok(m.unify(m.registers[1], term))
        }
        Outcome::Exhausted => Ok(false),
        Outcome::Raised(ball) => Err(Signal::Throw(m.store.restore(&ball))),
    }
}

fn destroy(m: &mut Machine) -> Flow {
    let (name, engine) = engine(m)?;
    if engine.execution.is_some() {
        within(m, |m, execution| m.end_engine(execution).map(|()| Outcome::Exhausted))?;
    }
    m.state.handles.engines.remove(&name);
    Ok(true)
}

fn post(m: &mut Machine) -> Flow {
    let term = m.save_for_engine(m.registers[1])?;
    let (name, engine) = engine(m)?;
    match engine {
        Engine { execution: None, .. } => {
            return Err(Signal::Existence("engine", Cell::atom(name)));
        }
        Engine { posted: Some(_), .. } => {
            return Err(Signal::Permission("post_to", "engine", Cell::atom(name)));
        }
        _ => engine.posted = Some(term),
    }
    Ok(true)
}

fn fetch(m: &mut Machine) -> Flow {
    let handles = &mut m.state.handles;
    let running = handles.running.last().and_then(|name| handles.engines.get_mut(name));
    let Some(term) = running.and_then(|engine| engine.posted.take()) else {
        let args = [m.store.new_atom("term"), m.store.new_atom("delivery"), current(m)];
        return Err(Signal::Error(m.store.new_compound("existence_error", &args)));
    };
    m.state.handles.uses += 1;
    let term = m.store.restore(&term);
    Ok(m.unify(m.registers[0], term))
}

/// Ends the engine's turn as an answer would, with the term still in the first register.
fn hand_over(m: &mut Machine) -> Result<Next, Signal> {
    m.state.handles.uses += 1;
    if m.state.handles.running.is_empty() {
        Err(Signal::Permission("execute", "vmi", m.store.new_atom("I_YIELD")))
    } else if m.floor() > 1 {
        Err(Stop::Unsupported("engine_yield/1 in a goal that a built-in calls".into()).into())
    } else {
        Ok(Next::Done(true))
    }
}

/// `'$engines'(List)`: those that have not been destroyed.
fn engines(m: &mut Machine) -> Flow {
    let mut names: Vec<Symbol> = m.state.handles.engines.keys().copied().collect();
    names.sort_by_key(|&name| m.store.symbols.name(name));
    let list = m.store.new_list(&Vec::from_iter(names.into_iter().map(Cell::atom)), Cell::NIL);
    Ok(m.unify(m.registers[0], list))
}
