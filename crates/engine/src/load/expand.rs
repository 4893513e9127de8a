//! Turns a term that was read into the terms to load.

use concolog_program::dcg;
use concolog_syntax::ReadTerm;
use concolog_term::Term;

use super::Role;
use crate::machine::{Machine, Signal, Stop};
use crate::store::Functor;

const HOOKS: [(&str, usize); 4] =
    [("term_expansion", 2), ("term_expansion", 4), ("goal_expansion", 2), ("goal_expansion", 4)];

impl Machine {
    pub(super) fn expand(&mut self, read: &ReadTerm) -> Result<Vec<Term>, Signal> {
        let term = &read.term;
        let plain = match term.as_callable() {
            Some(("-->", [_, _])) => self.translate_grammar_rule(term),
            _ => Ok(term.clone()),
        };
        let mut terms = if self.has_expansion_hooks() {
            let mut terms = self.expand_with_hooks(read)?;
            // The goals of the original know where they stand in the text.
            if let (Ok(plain), [only]) = (plain, &mut terms[..])
                && only.is_variant(&plain)
            {
                *only = plain;
            }
            terms
        } else {
            let plain = plain?;
            plain
                .as_list()
                .map_or_else(|| vec![plain.clone()], |terms| terms.into_iter().cloned().collect())
        };
        terms.retain(|term| !matches!(term.as_callable(), Some(("end_of_file", []))));
        Ok(terms
            .into_iter()
            .map(|term| self.with_compiled_lambdas(&term).unwrap_or(term))
            .collect())
    }

    pub(crate) fn translate_grammar_rule(&mut self, rule: &Term) -> Result<Term, Signal> {
        dcg::translate_rule(rule).map_err(|error| Signal::Error(self.store.import(&error.formal())))
    }

    fn has_expansion_hooks(&mut self) -> bool {
        if self.loaded.role().is_none_or(Role::is_ours) {
            return false;
        }
        let hooks = HOOKS.map(|(name, arity)| Functor::new(self.store.symbols.intern(name), arity));
        self.state.settings.lineage(self.loaded.source_module()).any(|module| {
            let ids = hooks.iter().filter_map(|&hook| self.database.find(module, hook));
            ids.filter_map(|id| self.database.get(id).clauses()).any(|clauses| clauses.len() > 0)
        })
    }

    fn expand_with_hooks(&mut self, read: &ReadTerm) -> Result<Vec<Term>, Signal> {
        let names = read.names.iter();
        let names =
            names.map(|(name, var)| Term::compound("=", [Term::atom(name), Term::Var(*var)]));
        let source = Term::compound("-", [read.term.clone(), Term::list(names)]);
        let args = [self.store.import(&source), self.store.new_var()];
        let goal = self.store.new_compound("$expand_source", &args);
        self.solve_within_limits(self.loaded.source_module(), goal)?;
        let expanded = self.store.export(args[1]).ok_or(Stop::Memory)?;
        Ok(expanded.list_prefix().0.into_iter().map(Term::normalize_vars).collect())
    }
}
