//! What a program holds by a handle: engines, tries and mutexes. Each handle is an atom.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use concolog_term::{Atom, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Execution;
use crate::store::{Stored, Symbol, Symbols, VariantKey};

#[derive(Clone)]
pub(crate) struct Engine {
    /// It is borrowed while the engine runs, and is gone once the engine has ended.
    pub execution: Option<Rc<RefCell<Execution>>>,
    pub posted: Option<Stored>,
    /// It was made while loading. Each run would need a copy of it, and there can be none.
    pub is_preloaded: bool,
    pub bytes: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Trie {
    pub numbers: FxHashMap<VariantKey, u64>,
    /// Each key, with its value if it has one, by the time of its insertion.
    pub entries: BTreeMap<u64, (Stored, Option<Stored>)>,
    /// It was made while loading, so SWI-Prolog keeps a change to it for the next goal.
    pub is_preloaded: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Handles {
    names: Rc<FxHashSet<Atom>>,
    pub engines: FxHashMap<Symbol, Engine>,
    /// The engines that are running, the innermost last.
    pub running: Vec<Symbol>,
    /// One that has been destroyed is `None`.
    pub tries: FxHashMap<Symbol, Option<Rc<Trie>>>,
    /// How often each mutex is locked.
    pub mutexes: FxHashMap<Symbol, u64>,
    /// Counts the changes to all these.
    pub uses: u64,
    pub bytes: usize,
}

impl Handles {
    /// A new handle, which prints much as one of SWI-Prolog's does.
    pub fn make(&mut self, symbols: &mut Symbols, kind: &str) -> Symbol {
        let symbol = symbols.intern(&format!("<{kind}>({:#x})", self.names.len()));
        Rc::make_mut(&mut self.names).insert(symbols.name(symbol).clone());
        symbol
    }

    /// Whether a handle is among the parts of a term.
    pub fn occur_in(&self, term: &Term) -> bool {
        let is_handle = |part: &Term| part.as_atom().is_some_and(|name| self.contains(name));
        !self.names.is_empty() && term.subterms().any(is_handle)
    }

    /// Whether [`Handles::make`] has made this atom. SWI-Prolog would have another in its place.
    pub fn contains(&self, name: &Atom) -> bool {
        self.names.contains(name)
    }

    /// Whether there may be other heaps than the present one.
    pub fn has_engines(&self) -> bool {
        !self.running.is_empty() || self.engines.values().any(|engine| engine.execution.is_some())
    }
}
