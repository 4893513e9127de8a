//! The built-in predicates that are written in Rust. The others are in `library/system`.
//!
//! A built-in reads its arguments with `Machine::args`, and any of them may be a shadow. It has two
//! ways to look at one. The tests in `crate::shadow` record a guard, so the search can flip them.
//! `Store::value` just gives the concrete value, and the run is then reported to have lost precision.

mod arithmetic;
mod attributes;
mod bags;
mod bounds;
mod chance;
mod clauses;
mod control;
mod declarations;
mod dicts;
mod engines;
mod fd;
mod globals;
mod grammar;
mod inspect;
mod integers;
mod io;
mod lists;
mod modules;
mod mutexes;
mod reflection;
mod require;
mod sorting;
mod structure;
mod tabling;
mod text;
mod tries;
mod variables;

pub(crate) use declarations::argument;
pub(crate) use fd::Constraints;
pub(crate) use text::ClassRanges;

use crate::database::{Control, Definition, Native, Origin};
use crate::machine::Machine;
use crate::store::{Functor, Symbol};

/// A name, an arity and a function.
pub(crate) type Table<F> = &'static [(&'static str, usize, F)];

const NATIVES: &[Table<Native>] = &[
    arithmetic::NATIVES,
    attributes::NATIVES,
    bags::NATIVES,
    bounds::NATIVES,
    control::NATIVES,
    chance::NATIVES,
    clauses::NATIVES,
    declarations::NATIVES,
    engines::NATIVES,
    fd::NATIVES,
    globals::NATIVES,
    grammar::NATIVES,
    inspect::NATIVES,
    integers::NATIVES,
    lists::NATIVES,
    modules::NATIVES,
    mutexes::NATIVES,
    crate::load::foreign::NATIVES,
    crate::load::places::NATIVES,
    crate::plunit::NATIVES,
    reflection::NATIVES,
    sorting::NATIVES,
    structure::NATIVES,
    tabling::NATIVES,
    tries::NATIVES,
    variables::NATIVES,
];

const CONTROLS: &[Table<Control>] = &[control::CONTROLS, engines::CONTROLS, tabling::CONTROLS];

impl Machine {
    pub(crate) fn define_builtins(&mut self) {
        let tables = [NATIVES, dicts::TABLES, io::TABLES, text::TABLES].into_iter().flatten();
        for &(name, arity, native) in tables.copied().flatten() {
            self.define_builtin(name, arity, Definition::Native(native));
        }
        for &(name, arity, control) in CONTROLS.iter().copied().flatten() {
            self.define_builtin(name, arity, Definition::Control(control));
        }
    }

    fn define_builtin(&mut self, name: &str, arity: usize, definition: Definition) {
        let functor = Functor::new(self.store.symbols.intern(name), arity);
        let id = self.database.predicate_id(Symbol::SYSTEM, functor);
        let predicate = self.database.modify(id);
        debug_assert!(!predicate.is_defined(), "{name}/{arity} is defined twice");
        (predicate.definition, predicate.origin) = (definition, Origin::System);
    }
}
