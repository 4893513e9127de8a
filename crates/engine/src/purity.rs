//! Tells whether a predicate can observe how far its arguments are instantiated.

use concolog_program::PredicateKey;
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::database::{Definition, PredicateId};
use crate::machine::Machine;
use crate::store::{Functor, Symbol};

impl Machine {
    /// Whether all that the predicate can reach is Horn clauses, disjunction and `=/2`. Only then may
    /// its inputs be open.
    pub fn is_pure(&mut self, predicate: &PredicateKey) -> bool {
        let mut pending = vec![self.id_of(predicate)];
        let mut seen = FxHashSet::default();
        let mut pure = true;
        while let Some(id) = pending.pop().filter(|_| pure) {
            pure = !seen.insert(id) || self.add_callees(id, &mut pending).is_some();
        }
        self.return_to_checkpoint();
        pure
    }

    fn callee_id(&mut self, module: Symbol, name: &str, arity: usize) -> PredicateId {
        let functor = Functor::new(self.store.symbols.intern(name), arity);
        self.database.predicate_id(module, functor)
    }

    /// Gives `None` if the predicate itself is not pure.
    fn add_callees(&mut self, id: PredicateId, callees: &mut Vec<PredicateId>) -> Option<()> {
        // A call to an unknown procedure raises the same error for every input.
        let Some(id) = self.find_definition(id).ok()? else { return Some(()) };
        let predicate = self.database.get(id);
        let Definition::Clauses(clauses) = &predicate.definition else { return None };
        if predicate.single_sided || predicate.determinate || predicate.table_modes.is_some() {
            return None;
        }
        let module = predicate.module;
        for clause in clauses.visible(self.database.generation).cloned().collect::<Vec<_>>() {
            let [_, body] = clause.instantiate(&mut self.store);
            let mut goals: Vec<Term> = vec![self.store.export(body)?];
            while let Some(goal) = goals.pop() {
                match goal.as_callable()? {
                    ("," | ";", parts @ [_, _]) => goals.extend_from_slice(parts),
                    ("true" | "fail" | "false", []) | ("=", [_, _]) => {}
                    ("!", []) | ("->" | "*->" | ":" | "|", [_, _]) | ("\\+", [_]) => return None,
                    (name, args) => callees.push(self.callee_id(module, name, args.len())),
                }
            }
        }
        Some(())
    }
}
