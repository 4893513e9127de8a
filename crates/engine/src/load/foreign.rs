//! Predicates that only the user's SWI-Prolog can answer.

use concolog_program::Reply;
use concolog_syntax::writeq;
use concolog_term::Term;

use super::files::path_text;
use super::{Import, Role, embedded, names};
use crate::builtins::{Table, argument};
use crate::database::{Definition, Native};
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::Cell;

pub(crate) const NATIVES: Table<Native> = &[
    ("use_foreign_library", 1, use_foreign_library),
    ("use_foreign_library", 2, use_foreign_library),
    ("$version", 1, version),
    ("$external", 1, |m| call_external(m, m.registers[0])),
];

/// What a call to the user's SWI-Prolog costs, in steps. It is the same for a remembered one, so runs repeat.
const CALL_STEPS: u64 = 500;

fn version(m: &mut Machine) -> Flow {
    Ok(m.unify(m.registers[0], Cell::int(m.loaded.dialect().version.0.into())))
}

/// Imports the engine's version of the library. What that lacks is unsupported when it is called.
fn use_foreign_library(m: &mut Machine) -> Flow {
    let spec = argument(m, 0)?;
    let name = match spec.as_callable() {
        Some(("foreign", [name])) => path_text(name),
        _ => None,
    };
    // Its predicates go to the first module that loads it, and a test cannot know which that is.
    let mut into = m.context;
    if name.as_deref() == Some("json") && into != m.store.symbols.intern("json") {
        into = m.store.symbols.intern("json");
        m.loaded
            .gaps
            .undefined
            .get_or_insert_with(|| "foreign(json) in a second module".to_owned());
    }
    match name.and_then(|name| m.library_module(&format!("{}{name}", embedded::FOREIGN))) {
        Some(module) => m.import_module(module, &Import::all(into))?,
        None if m.loaded.role() == Some(Role::Installed) => {}
        None => return Err(Stop::Blocked(format!("use_foreign_library({})", writeq(&spec))).into()),
    }
    Ok(true)
}

/// Has the user's SWI-Prolog run the call, with the concrete values of any inputs.
fn call_external(m: &mut Machine, cell: Cell) -> Flow {
    m.spend(CALL_STEPS)?;
    let goal = m.store.export(cell);
    let name = match goal.as_ref().and_then(Term::as_callable) {
        Some((name, args)) => format!("{name}/{}", args.len()),
        None => m.indicator_text(m.callee),
    };
    // An import may have given the predicate another name.
    let goal = goal.filter(|_| names::is_pure(&name));
    let externals = m.loaded.options.externals.as_ref();
    match goal.and_then(|goal| externals?.call(&goal)) {
        Some(Reply::Answer(answer)) => {
            let answer = m.store.import(&answer);
            Ok(m.unify(cell, answer))
        }
        Some(Reply::Failure) => Ok(false),
        Some(Reply::Error(formal)) => Err(Signal::Error(m.store.import(&formal))),
        None => Err(Stop::Unsupported(name).into()),
    }
}

/// The definition of a predicate that SWI-Prolog has and the engine does not.
pub(super) fn stand_in(indicator: String) -> Definition {
    if names::is_pure(&indicator) {
        Definition::Native(|m| {
            let goal = m.store.new_struct(m.callee.name(), &m.registers[..m.callee.arity()]);
            call_external(m, goal)
        })
    } else {
        Definition::Refused(names::refusal(indicator))
    }
}
