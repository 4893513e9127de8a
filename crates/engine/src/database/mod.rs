//! Predicates, keyed by module, and the journal that undoes what a run does to them.

mod clauses;

use std::path::PathBuf;
use std::rc::Rc;

use concolog_program::{FileId, Label};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use clauses::{Clause, ClauseList, ClauseSet, Filter, Generation, Placement};

use crate::machine::{Flow, Machine, Next, Signal, Stop};
use crate::store::{Functor, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PredicateId(u32);

/// A built-in. Its arguments are in the registers.
pub(crate) type Native = fn(&mut Machine) -> Flow;
/// A built-in that says what the machine does next. As a rule it loads the registers for another call.
pub(crate) type Control = fn(&mut Machine) -> Result<Next, Signal>;

#[derive(Clone)]
pub(crate) enum Definition {
    Undefined,
    /// The predicate of another module that this name stands for.
    Imported(PredicateId),
    /// Like `Imported`, but only remembered from a search of `user`, `system` and the libraries.
    Inherited(PredicateId),
    Native(Native),
    Control(Control),
    Clauses(ClauseSet),
    /// SWI-Prolog would run it, but here a call ends the run.
    Refused(Stop),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    System,
    Library,
    User,
}

/// What is known of a predicate that makes no difference to a call.
#[derive(Clone, Default)]
pub(crate) struct Remarks {
    pub thread_local: bool,
    pub public: bool,
    pub volatile: bool,
    pub non_terminal: bool,
    /// Its name came up while loading, as it does in a clause that calls it.
    pub mentioned: bool,
    /// The file and the line of its first clause, if that is the user's.
    pub place: Option<Rc<(PathBuf, usize)>>,
}

#[derive(Clone)]
pub(crate) struct Predicate {
    pub module: Symbol,
    pub functor: Functor,
    pub definition: Definition,
    pub origin: Origin,
    pub file: Option<FileId>,
    /// The label of its first clause in the user's files.
    pub first_label: Option<Label>,
    /// It was imported with the whole of a module, and gives way to a local definition.
    pub weak_import: bool,
    pub dynamic: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    /// Its clauses are `=>` rules.
    pub single_sided: bool,
    /// It is declared with `det/1`, so its failure is an error.
    pub determinate: bool,
    /// It is declared with `module_transparent/1`, so its clauses run in the context of its caller.
    pub transparent: bool,
    pub remarks: Remarks,
    /// The argument specifiers of its `meta_predicate` declaration.
    pub meta: Option<Rc<[Term]>>,
    /// If it is tabled, the list of its arguments' modes, which is empty where none is aggregated.
    pub table_modes: Option<Rc<Term>>,
}

impl Predicate {
    pub fn clauses(&self) -> Option<&ClauseSet> {
        match &self.definition {
            Definition::Clauses(clauses) => Some(clauses),
            _ => None,
        }
    }

    /// Whether it has a definition of its own, even one with no clauses.
    pub fn is_defined(&self) -> bool {
        !matches!(
            self.definition,
            Definition::Undefined | Definition::Imported(_) | Definition::Inherited(_)
        )
    }
}

#[derive(Default)]
pub(crate) struct Database {
    predicates: Vec<Predicate>,
    ids: FxHashMap<(Symbol, Functor), PredicateId>,
    /// Advances with each erasure.
    pub generation: Generation,
    /// Off while loading, whose changes are to stay.
    pub journaling: bool,
    journal: Vec<(PredicateId, Predicate)>,
    journaled: FxHashSet<PredicateId>,
    /// The entries that are `Inherited`, by name.
    heirs: FxHashMap<Functor, Vec<PredicateId>>,
    /// The names that the current run has defined, imported or abolished somewhere.
    redefined: FxHashSet<Functor>,
    /// The current run has changed what some module inherits from.
    rewired: bool,
    /// The temporary modules that the current run has made and destroyed.
    destroyed: FxHashSet<Symbol>,
    /// The size of the clauses that the current run has added and not erased.
    pub bytes: usize,
    /// Counts the changes to predicates.
    pub edits: u64,
}

impl Database {
    /// The entry for this name in this module. Every call goes through the entry of the caller's
    /// module, so a new one starts as `Undefined`.
    pub fn predicate_id(&mut self, module: Symbol, functor: Functor) -> PredicateId {
        *self.ids.entry((module, functor)).or_insert_with(|| {
            self.predicates.push(Predicate {
                module,
                functor,
                definition: Definition::Undefined,
                origin: Origin::User,
                file: None,
                first_label: None,
                weak_import: false,
                dynamic: false,
                discontiguous: false,
                multifile: false,
                single_sided: false,
                determinate: false,
                transparent: false,
                remarks: Remarks { mentioned: !self.journaling, ..Remarks::default() },
                meta: None,
                table_modes: None,
            });
            PredicateId(self.predicates.len() as u32 - 1)
        })
    }

    pub fn find(&self, module: Symbol, functor: Functor) -> Option<PredicateId> {
        self.ids.get(&(module, functor)).copied()
    }

    pub fn count(&self) -> usize {
        self.predicates.len()
    }

    /// Every entry, oldest first.
    pub fn ids(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.predicates.len() as u32).map(PredicateId)
    }

    #[inline(always)]
    pub fn get(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }

    /// For changes that no program can see, such as building an index.
    #[inline(always)]
    pub fn get_for_caching(&mut self, id: PredicateId) -> &mut Predicate {
        &mut self.predicates[id.0 as usize]
    }

    /// For changes that [`Database::roll_back`] undoes.
    pub fn modify(&mut self, id: PredicateId) -> &mut Predicate {
        self.edits += 1;
        if self.journaling && self.journaled.insert(id) {
            self.journal.push((id, self.get(id).clone()));
        }
        self.get_for_caching(id)
    }

    /// The predicates that the current run has changed, in the order of their first change.
    pub fn modified(&self) -> impl Iterator<Item = PredicateId> {
        let lasts = |id: &PredicateId| !self.destroyed.contains(&self.get(*id).module);
        self.journal.iter().map(|(id, _)| *id).filter(lasts)
    }

    /// Follows imports to the entry that holds the definition, or lacks it.
    pub fn target(&self, mut id: PredicateId) -> PredicateId {
        while let Definition::Imported(next) | Definition::Inherited(next) = self.get(id).definition
        {
            id = next;
        }
        id
    }

    /// Like [`Database::target`], but follows only what was imported, and not what was inherited.
    pub fn home(&self, mut id: PredicateId) -> PredicateId {
        while let Definition::Imported(next) = self.get(id).definition {
            id = next;
        }
        id
    }

    /// Remembers where an undefined entry leads, unless that holds only until the run ends.
    pub fn inherit(&mut self, id: PredicateId, found: PredicateId) {
        let functor = self.get(id).functor;
        if !self.rewired
            && !self.redefined.contains(&functor)
            && matches!(self.get(id).definition, Definition::Undefined)
        {
            self.get_for_caching(id).definition = Definition::Inherited(found);
            self.heirs.entry(functor).or_default().push(id);
        }
    }

    /// Makes a name be looked up again everywhere, since a definition of it is about to come or go.
    pub fn forget_inherited(&mut self, functor: Functor) {
        if self.journaling {
            self.redefined.insert(functor);
        }
        for id in self.heirs.remove(&functor).unwrap_or_default() {
            let definition = &mut self.get_for_caching(id).definition;
            if matches!(definition, Definition::Inherited(_)) {
                *definition = Definition::Undefined;
            }
        }
    }

    /// Makes every name be looked up again, since a module is about to get other parents.
    pub fn forget_all_inherited(&mut self) {
        self.rewired = self.journaling;
        for functor in self.heirs.keys().copied().collect::<Vec<_>>() {
            self.forget_inherited(functor);
        }
    }

    /// The entries of a module, oldest first.
    pub fn entries_of(&self, module: Symbol) -> Vec<PredicateId> {
        self.ids().filter(|&id| self.get(id).module == module).collect()
    }

    /// Takes away all that a temporary module defines or imports.
    pub fn destroy_module(&mut self, module: Symbol) {
        for id in self.entries_of(module) {
            self.abolish(id);
        }
        self.destroyed.extend(self.journaling.then_some(module));
    }

    /// Moves all the entries of a module to one that has none. The code that calls them follows.
    pub fn rename_module(&mut self, module: Symbol, name: Symbol) {
        for id in self.entries_of(module) {
            let functor = self.get(id).functor;
            self.ids.remove(&(module, functor));
            self.ids.insert((name, functor), id);
            self.get_for_caching(id).module = name;
        }
    }

    /// Takes away a predicate's clauses, and its declarations too.
    pub fn abolish(&mut self, id: PredicateId) {
        self.forget_inherited(self.get(id).functor);
        let predicate = self.modify(id);
        (predicate.definition, predicate.dynamic) = (Definition::Undefined, false);
        (predicate.first_label, predicate.meta, predicate.table_modes) = (None, None, None);
    }

    pub fn add_clause(
        &mut self,
        id: PredicateId,
        mut clause: Clause,
        placement: Placement,
    ) -> Rc<Clause> {
        self.bytes += clause.bytes();
        clause.ordinal = self.get(id).clauses().map_or(0, |clauses| clauses.added);
        let clause = Rc::new(clause);
        let predicate = self.modify(id);
        predicate.first_label = predicate.first_label.or(clause.label);
        let definition = &mut predicate.definition;
        match definition {
            Definition::Clauses(clauses) => clauses.add(&clause, placement),
            _ => *definition = Definition::Clauses(ClauseSet::of(&clause)),
        }
        clause
    }

    /// Erases a clause of `id`. Calls that are already under way still see it.
    pub fn erase(&mut self, id: PredicateId, clause: &Clause) {
        if !clause.is_visible(self.generation) {
            return;
        }
        self.generation.advance();
        self.bytes = self.bytes.saturating_sub(clause.bytes());
        let generation = self.generation;
        if let Definition::Clauses(clauses) = &mut self.modify(id).definition {
            clauses.erase(clause, generation);
        }
    }

    /// Undoes the changes of the run that started at `generation`.
    pub fn roll_back(&mut self, generation: Generation) {
        for (id, original) in self.journal.drain(..) {
            if let Some(clauses) = original.clauses() {
                clauses.revive(generation);
            }
            self.predicates[id.0 as usize] = original;
        }
        self.journaled.clear();
        self.redefined.clear();
        self.destroyed.clear();
        self.rewired = false;
        self.bytes = 0;
    }
}
