//! The ways in which a built-in can do something other than succeed or fail.

use concolog_arith::ArithError;

use super::Machine;
use crate::store::{Cell, Symbol};

/// Whether a built-in succeeded.
pub(crate) type Flow = Result<bool, Signal>;

/// Why a run was ended from outside the program. No `catch/3` sees it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Stop {
    Steps,
    Memory,
    Output,
    /// Time ran out, or the user asked to stop.
    Interrupted,
    /// The program tried to touch the real machine, with this predicate.
    Blocked(String),
    /// The program needs this, which SWI-Prolog has and the engine lacks.
    Unsupported(String),
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Stop::Steps => f.write_str("it passes the step limit"),
            Stop::Memory => f.write_str("it passes the memory limit"),
            Stop::Output => f.write_str("it passes the limit on output"),
            Stop::Interrupted => f.write_str("it ran out of time, or was interrupted"),
            Stop::Blocked(name) => write!(f, "it calls {name}, which would touch the real machine"),
            Stop::Unsupported(name) => write!(f, "it needs {name}, which is unsupported"),
        }
    }
}

#[derive(Debug)]
pub(crate) enum Signal {
    Instantiation,
    Type(&'static str, Cell),
    Domain(&'static str, Cell),
    Existence(&'static str, Cell),
    /// An action, the type of its object, and the object.
    Permission(&'static str, &'static str, Cell),
    Representation(&'static str),
    Evaluation(&'static str),
    /// `error(Formal, Context)`, for any other formal term.
    Error(Cell),
    /// `throw(Ball)`.
    Throw(Cell),
    Stop(Stop),
}

impl From<Stop> for Signal {
    fn from(stop: Stop) -> Signal {
        Signal::Stop(stop)
    }
}

impl Machine {
    pub(crate) fn arithmetic_error(&mut self, error: ArithError) -> Signal {
        match error {
            ArithError::Type(expected, culprit) => {
                Signal::Type(expected, self.store.new_number(culprit))
            }
            ArithError::Domain(expected, culprit) => {
                Signal::Domain(expected, self.store.new_number(culprit))
            }
            ArithError::Evaluation(name) => Signal::Evaluation(name),
            ArithError::TooBig => Stop::Memory.into(),
        }
    }

    /// The term that a signal throws. An error's context names the predicate that was being called.
    pub(crate) fn ball(&mut self, signal: Signal) -> Result<Cell, Stop> {
        let store = &mut self.store;
        let mut formal = |name: &str, words: &[&str], culprit: Option<Cell>| {
            let args: Vec<Cell> =
                words.iter().map(|word| store.new_atom(word)).chain(culprit).collect();
            if args.is_empty() { store.new_atom(name) } else { store.new_compound(name, &args) }
        };
        let formal = match signal {
            Signal::Instantiation => formal("instantiation_error", &[], None),
            Signal::Type(expected, culprit) => formal("type_error", &[expected], Some(culprit)),
            Signal::Domain(domain, culprit) => formal("domain_error", &[domain], Some(culprit)),
            Signal::Existence(kind, culprit) => formal("existence_error", &[kind], Some(culprit)),
            Signal::Permission(action, kind, culprit) => {
                formal("permission_error", &[action, kind], Some(culprit))
            }
            Signal::Representation(limit) => formal("representation_error", &[limit], None),
            Signal::Evaluation(name) => formal("evaluation_error", &[name], None),
            Signal::Error(formal) => formal,
            Signal::Throw(ball) => return Ok(ball),
            Signal::Stop(stop) => return Err(stop),
        };
        let indicator = store.new_indicator(self.callee);
        let args = [
            store.new_struct(Symbol::COLON, &[Cell::atom(Symbol::SYSTEM), indicator]),
            store.new_var(),
        ];
        let context = store.new_compound("context", &args);
        Ok(store.new_compound("error", &[formal, context]))
    }
}
