//! What a run leaves changed, and the goals that would change it back in SWI-Prolog.

mod keyed;

use concolog_program::PredicateKey;
use concolog_term::{Atom, Term};

use crate::database::{Origin, PredicateId};
use crate::machine::Machine;
use crate::store::{Functor, Symbol};
use keyed::Keyed;

/// With more facts than this, a predicate's content is not reported.
const MAX_FACTS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// One of the user's predicates, and its content afterwards if that is a few facts.
    Clauses(PredicateKey, Option<Vec<Term>>),
    Global(Atom),
    /// Records, flags or counters: those under this key, or with no key those that loading has left.
    Keyed(Keyed, Option<Term>),
    /// An operator, or a flag that bears on reading.
    Syntax,
    /// State that the engine keeps in its own way, so that no goal can be given to restore it.
    Other,
}

impl Change {
    /// Whether [`Machine::undo_goals`] can undo it.
    pub fn is_reversible(&self) -> bool {
        matches!(self, Change::Clauses(..) | Change::Global(_) | Change::Keyed(..))
    }

    /// Whether both are changes to one predicate, or to one variable.
    pub fn has_same_place(&self, other: &Change) -> bool {
        match (self, other) {
            (Change::Clauses(left, _), Change::Clauses(right, _)) => left == right,
            _ => self == other,
        }
    }
}

impl Machine {
    pub(crate) fn changes(&mut self) -> Vec<Change> {
        let modified: Vec<PredicateId> = self.database.modified().collect();
        let mut changes: Vec<Change> =
            modified.into_iter().flat_map(|id| self.changes_of(id)).collect();
        for name in self.changed_globals() {
            changes.push(Change::Global(self.store.symbols.name(name).clone()));
        }
        if !self.state.settings.is_copy_of(&self.checkpoint.state.settings) {
            changes.push(Change::Syntax);
        }
        changes
    }

    fn changes_of(&mut self, id: PredicateId) -> Vec<Change> {
        let (predicate, key) = (self.database.get(id), self.key_of(id));
        if predicate.origin != Origin::User {
            return Keyed::held_by(&key)
                .map_or(vec![Change::Other], |it| self.keyed_changes(it, id));
        }
        let few = predicate.clauses().is_some_and(|clauses| clauses.len() <= MAX_FACTS);
        let facts = few
            .then(|| self.clause_terms(id))
            .filter(|clauses| clauses.iter().all(|clause| !is_rule(clause)));
        vec![Change::Clauses(key, facts)]
    }

    fn clause_terms(&mut self, id: PredicateId) -> Vec<Term> {
        let clauses = self
            .database
            .get(id)
            .clauses()
            .into_iter()
            .flat_map(|clauses| clauses.visible(self.database.generation));
        let terms = clauses.filter_map(|clause| {
            let whole = self.store.restore(&clause.term);
            let whole = self.store.export(whole)?;
            Some(if whole.args()[1] == Term::atom("true") {
                whole.args()[0].clone()
            } else {
                whole
            })
        });
        terms.collect()
    }

    fn changed_globals(&mut self) -> Vec<Symbol> {
        let mut unseen = self.state.globals.clone();
        let mut changed = Vec::new();
        for (name, before) in &self.checkpoint.globals {
            let before = self.store.restore(before);
            if unseen.remove(name).map(|now| self.store.export(now))
                != Some(self.store.export(before))
            {
                changed.push(*name);
            }
        }
        changed.extend(unseen.into_keys());
        changed.sort_by(|&left, &right| {
            self.store.symbols.name(left).cmp(self.store.symbols.name(right))
        });
        changed
    }

    /// The goals that bring back the state from after loading, to be called from any module.
    pub fn undo_goals(&mut self, change: &Change) -> Vec<Term> {
        let goals = match change {
            Change::Clauses(key, _) => self.undo_clauses(key),
            Change::Global(name) => {
                let holder = self.state.globals.get(&self.store.symbols.intern(name));
                vec![match holder.and_then(|&holder| self.store.export(holder)) {
                    Some(holder) => {
                        Term::compound("nb_setval", [Term::atom(name), holder.args()[0].clone()])
                    }
                    None => Term::compound("nb_delete", [Term::atom(name)]),
                }]
            }
            Change::Keyed(kind, key) => self.undo_keyed(*kind, key.as_ref()),
            Change::Syntax | Change::Other => Vec::new(),
        };
        self.return_to_checkpoint();
        goals
    }

    fn undo_clauses(&mut self, key: &PredicateKey) -> Vec<Term> {
        let call = |name: &str, arg: Term| {
            Term::compound(name, [Term::compound(":", [Term::atom(&key.module), arg])])
        };
        let id = self.id_of(key);
        let head =
            Term::callable(&key.name, (0..key.arity as u32).map(Term::var).collect::<Vec<_>>());
        let mut goals = vec![call("retractall", head)];
        if self.database.get(id).is_defined() {
            goals.extend(self.clause_terms(id).into_iter().map(|clause| call("assertz", clause)));
        } else {
            goals.push(call(
                "abolish",
                Term::compound("/", [Term::atom(&key.name), Term::int(key.arity as i64)]),
            ));
        }
        goals
    }

    /// The user's predicates that are declared, but have no clause.
    pub fn empty_predicates(&self) -> Vec<PredicateKey> {
        let is_empty = |id: &PredicateId| {
            self.database.get(*id).clauses().is_some_and(|clauses| clauses.len() == 0)
        };
        self.database
            .ids()
            .filter(is_empty)
            .filter(|&id| self.database.get(id).origin == Origin::User)
            .map(|id| self.key_of(id))
            .collect()
    }

    pub fn is_dynamic(&mut self, key: &PredicateKey) -> bool {
        let head = Term::callable(&key.name, Vec::from_iter((0..key.arity as u32).map(Term::var)));
        let term = Term::compound("predicate_property", [head, Term::atom("dynamic")]);
        let goal = crate::Goal { module: key.module.clone(), term };
        !self.run(&goal, &crate::RunOptions::default()).answers.is_empty()
    }

    pub(crate) fn key_of(&self, id: PredicateId) -> PredicateKey {
        let predicate = self.database.get(id);
        let name = |symbol: Symbol| self.store.symbols.name(symbol).clone();
        PredicateKey {
            module: name(predicate.module),
            name: name(predicate.functor.name()),
            arity: predicate.functor.arity(),
        }
    }

    pub(crate) fn id_of(&mut self, key: &PredicateKey) -> PredicateId {
        let (module, name) =
            (self.store.symbols.intern(&key.module), self.store.symbols.intern(&key.name));
        self.database.predicate_id(module, Functor::new(name, key.arity))
    }
}

fn is_rule(clause: &Term) -> bool {
    matches!(clause.as_callable(), Some((":-", [_, _])))
}
