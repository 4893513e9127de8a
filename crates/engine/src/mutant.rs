//! Swaps one of the user's clauses for another, between runs.

use concolog_program::{Rule, SourceClause};

use crate::database::{ClauseSet, Definition, PredicateId};
use crate::machine::Machine;
use crate::work;

/// The definition that a mutation has replaced.
#[must_use = "give it to `Machine::restore` to end the mutation"]
pub struct Original(PredicateId, Definition);

impl Machine {
    /// Replaces a clause, or drops it, for all runs until [`Machine::restore`]. The replacement is not
    /// instrumented. Gives `None` if it does not compile.
    pub fn mutate(
        &mut self,
        clause: &SourceClause,
        replacement: Option<&Rule>,
    ) -> Option<Original> {
        let id = self.id_of(&clause.predicate);
        let module = self.database.get(id).module;
        let compiled = replacement.map(|rule| self.compile_clause(rule, module, module, None));
        self.extend_checkpoint();
        let mut replacement = compiled.transpose().ok()?;
        let mut mutated = ClauseSet::default();
        for old in self.database.get(id).clauses()?.visible(self.database.generation) {
            if old.label != Some(clause.label) {
                mutated.append(old);
            } else if let Some(mut new) = replacement.take() {
                (new.label, new.ordinal) = (old.label, old.ordinal);
                mutated.append(&new.into());
            }
        }
        self.work += work::MUTATION + work::COPIED_CLAUSE * mutated.len() as u64;
        let definition = &mut self.database.get_for_caching(id).definition;
        Some(Original(id, std::mem::replace(definition, Definition::Clauses(mutated))))
    }

    pub fn restore(&mut self, Original(id, definition): Original) {
        self.database.get_for_caching(id).definition = definition;
    }
}
