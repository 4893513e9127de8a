//! References to clauses, as `assert/2` and `clause/3` give them. Each is an atom.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::database::{Clause, PredicateId};
use crate::store::{Symbol, Symbols};

#[derive(Clone, Default)]
pub(crate) struct References {
    clauses: FxHashMap<Symbol, (PredicateId, Rc<Clause>)>,
    names: FxHashMap<*const Clause, Symbol>,
    bytes: usize,
}

impl References {
    pub fn name(&mut self, symbols: &mut Symbols, id: PredicateId, clause: &Rc<Clause>) -> Symbol {
        *self.names.entry(Rc::as_ptr(clause)).or_insert_with(|| {
            let name = symbols.intern(&format!("<clause>({:#x})", self.clauses.len()));
            self.clauses.insert(name, (id, Rc::clone(clause)));
            self.bytes += clause.bytes();
            name
        })
    }

    pub fn find(&self, name: Symbol) -> Option<(PredicateId, Rc<Clause>)> {
        self.clauses.get(&name).cloned()
    }

    /// A reference keeps its clause in memory, even once that is erased.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
