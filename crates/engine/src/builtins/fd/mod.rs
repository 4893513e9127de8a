//! The primitives of `library(clpfd)`.
//!
//! A constraint on integers alone is arithmetic, and is recorded as such if they are inputs. One with
//! unknowns goes to the network, where an input is just its value, so precision is lost.

mod copies;
mod definitions;
mod domains;
mod expression;
mod globals;
mod relations;
mod residuals;
mod variables;

use concolog_fd::Failure;

pub(crate) use variables::Constraints;

use super::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::Functor;

pub(super) const NATIVES: Table<Native> = &[
    ("$fd_compare", 3, relations::compare),
    ("$fd_reify", 4, relations::reify),
    ("$fd_bound", 2, |m| round(m, ("=", 2), variables::bound)),
    ("$fd_in", 2, |m| round(m, ("in", 2), domains::restrict)),
    ("$fd_reify_in", 3, |m| round(m, ("in", 2), domains::reify)),
    ("$fd_complement", 2, |m| round(m, ("in", 2), domains::complement)),
    ("$fd_ranges", 2, |m| round(m, ("fd_dom", 2), domains::ranges)),
    ("$fd_degree", 2, |m| round(m, ("fd_degree", 2), domains::degree)),
    ("$fd_bounds", 3, |m| round(m, ("labeling", 2), domains::bounds)),
    ("$fd_select", 4, |m| round(m, ("labeling", 2), domains::select)),
    ("$fd_different", 1, |m| round(m, ("all_different", 1), globals::all_different)),
    ("$fd_distinct", 1, |m| round(m, ("all_distinct", 1), globals::all_distinct)),
    ("$fd_element", 3, |m| round(m, ("element", 3), globals::element)),
    ("$fd_table", 2, |m| round(m, ("tuples_in", 2), globals::table)),
    ("$fd_no_subtour", 1, |m| round(m, ("circuit", 1), globals::no_subtour)),
    ("$fd_residuals", 2, |m| round(m, ("copy_term", 3), residuals::take)),
    ("$fd_cautious", 0, |m| Ok(m.observer.as_ref().is_some_and(|observer| observer.cautious))),
    ("$fd_input", 2, plain_input),
    ("$fd_unsupported_option", 1, unsupported_option),
];

/// `'$fd_input'(Input, Plain)` gives a plain copy of an input. It keeps the search from trying every
/// shape of formula in the place of a truth value.
fn plain_input(m: &mut Machine) -> Flow {
    let [input, plain] = m.args();
    let Some(id) = m.store.undecided(input) else { return Ok(false) };
    let copy = m.store.import(&m.shadow_term(id));
    Ok(m.unify(plain, copy))
}

fn unsupported_option(m: &mut Machine) -> Flow {
    let Some((option, _)) = m.store.callable(m.store.value(m.registers[0])) else {
        return Ok(false);
    };
    let name = m.store.symbols.name(option.name());
    Err(Stop::Unsupported(format!("the labeling option {name}")).into())
}

/// Why a built-in does not succeed.
enum Abort {
    Fail,
    Raise(Signal),
    Network(Failure),
}

type Outcome<T = ()> = Result<T, Abort>;

impl From<Signal> for Abort {
    fn from(signal: Signal) -> Abort {
        Abort::Raise(signal)
    }
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Abort {
        Abort::Raise(stop.into())
    }
}

impl From<Failure> for Abort {
    fn from(failure: Failure) -> Abort {
        Abort::Network(failure)
    }
}

fn ensure(holds: bool) -> Outcome {
    holds.then_some(()).ok_or(Abort::Fail)
}

/// Lets `change` work on the network, and propagates what it did. Errors and losses of precision are
/// put down to the `public` predicate, which is the one that the user knows.
fn round(
    m: &mut Machine,
    public: (&str, usize),
    change: impl FnOnce(&mut Machine) -> Outcome,
) -> Flow {
    m.callee = Functor::new(m.store.symbols.intern(public.0), public.1);
    variables::resume(m);
    let outcome = change(m).and_then(|()| variables::propagate(m));
    variables::suspend(m);
    match outcome {
        Ok(()) => Ok(true),
        Err(Abort::Fail | Abort::Network(Failure::Inconsistent)) => Ok(false),
        Err(Abort::Network(Failure::Arithmetic(error))) => Err(m.arithmetic_error(error)),
        Err(Abort::Raise(signal)) => Err(signal),
    }
}
