//! Turns a term that was read into the terms to load.

mod functions;
mod hooks;
mod quotations;

use concolog_program::dcg;
use concolog_syntax::ReadTerm;
use concolog_term::{Term, VarId};
use rustc_hash::FxHashMap;

use super::Role;
use crate::builtins::Table;
use crate::code::MAX_ARITY;
use crate::database::Native;
use crate::machine::{Machine, Signal, Stop};
use crate::store::Functor;

impl Machine {
    pub(crate) const EXPANSION_NATIVES: Table<Native> = hooks::NATIVES;

    pub(super) fn expand(&mut self, read: &ReadTerm) -> Result<Vec<Term>, Signal> {
        let term = &read.term;
        if let Some((":-", [directive])) = term.as_callable() {
            self.autoload_for(directive);
        }
        let plain = match term.as_callable() {
            Some(("-->", [_, _])) => self.translate_grammar_rule(term),
            Some(("==>", [_, _])) if self.loaded.dialect().since(9, 3, 15) => {
                self.translate_grammar_rule(term)
            }
            _ => Ok(term.clone()),
        };
        let mut terms = if self.has_expansion_hooks() {
            let was_unstable = self.state.unstable;
            let mut terms = self.expand_with_hooks(read)?;
            // What a program tells `library(sandbox)` has no bearing on a run.
            let is_for_sandbox = |clause: &Term| matches!(clause.as_callable(), Some((":", [module, _])) if *module == Term::atom("sandbox"));
            if !terms.is_empty() && terms.iter().all(is_for_sandbox) {
                self.state.unstable = was_unstable;
            }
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
        terms.retain(|term| {
            !matches!(term.as_callable(), Some(("begin_of_file" | "end_of_file", [])))
        });
        let finish = |term| {
            let term = self.expand_functions(term)?;
            Ok(self.with_compiled_lambdas(&term).unwrap_or(term))
        };
        terms.into_iter().map(finish).collect()
    }

    /// The library that defines a directive may bring the expansion that gives it its meaning.
    fn autoload_for(&mut self, directive: &Term) {
        if self.loaded.role().is_none_or(Role::is_ours) {
            return;
        }
        for (name, args) in directive.conjuncts().into_iter().filter_map(Term::as_callable) {
            if name != "module" && args.len() <= MAX_ARITY {
                let functor = Functor::new(self.store.symbols.intern(name), args.len());
                let id = self.database.predicate_id(self.loaded.source_module(), functor);
                // An error comes again when the directive runs.
                _ = self.find_definition(id);
            }
        }
    }

    pub(crate) fn translate_grammar_rule(&mut self, rule: &Term) -> Result<Term, Signal> {
        dcg::translate_rule(rule).map_err(|error| Signal::Error(self.store.import(&error.formal())))
    }

    fn has_expansion_hooks(&mut self) -> bool {
        if self.loaded.role().is_none_or(Role::is_ours) {
            return false;
        }
        let module = self.loaded.source_module();
        ["term_expansion", "goal_expansion"].iter().any(|name| !self.hooks(module, name).is_empty())
    }

    fn expand_with_hooks(&mut self, read: &ReadTerm) -> Result<Vec<Term>, Signal> {
        let source = Term::compound("-", [read.term.clone(), quotations::variable_names(read)]);
        let args = [self.store.import(&source), self.store.new_var()];
        let goal = self.store.new_compound("$expand_source", &args);
        let module = self.loaded.source_module();
        // A stop runs no clean-up goal, and may come while a goal of another module is expanded.
        self.solve_within_limits(module, goal)
            .inspect_err(|_| self.loaded.update(|source| source.module = module))?;
        let both = self.store.new_compound("-", &args);
        let both = self.store.export(both).ok_or(Stop::Memory)?;
        let (after, terms) = (&both.args()[0].args()[0], both.args()[1].list_prefix().0);
        Ok(match terms[..] {
            [only] if after.is_variant(&read.term) => vec![in_terms_of(&read.term, after, only)],
            _ => terms.into_iter().map(Term::normalize_vars).collect(),
        })
    }
}

/// Gives an expansion the variables and the unchanged goals of the term that was read, of which
/// `copy` is a variant. They tell where its goals stand in the text.
fn in_terms_of(original: &Term, copy: &Term, expansion: &Term) -> Term {
    /// Looking for the same parts takes time in the square of the size.
    const MAX_PARTS: usize = 1000;
    let mut vars: FxHashMap<_, _> = copy.vars().into_iter().zip(original.vars()).collect();
    let unseen = expansion.vars().into_iter().filter(|var| !vars.contains_key(var));
    let unseen = Vec::from_iter(unseen.zip((original.var_limit()..).map(VarId)));
    vars.extend(unseen);
    let expansion = expansion.map_vars(|var| Term::Var(vars[&var]));
    let parts = Vec::from_iter(original.subterms().filter(|part| part.depth() > 0).take(MAX_PARTS));
    let mut allowance = MAX_PARTS;
    expansion.rewrite(|part| {
        allowance = allowance.checked_sub(part.depth().min(1) as usize)?;
        parts.iter().find(|&&known| known == part).map(|&known| known.clone())
    })
}
