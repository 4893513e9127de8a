//! Finds a program's entries, and their modes and types, from its text alone.

mod components;
mod constants;
mod entries;
mod evidence;
mod flow;
mod formats;
mod graph;
mod guards;
mod index;
mod library;
mod modes;
mod names;
mod signature;
mod state;
mod steps;
mod types;
mod verdict;

use concolog_term::{Term, Type};

use crate::{Entry, Mode, PredicateKey, Program};
use index::{Index, Predicate, calls};
use library::Library;
pub use signature::Signature;
use steps::Step;
use types::Types;

pub struct Analysis<'p> {
    program: &'p Program,
    index: Index<'p>,
    library: Library,
    types: Types,
    constants: Vec<Term>,
}

impl<'p> Analysis<'p> {
    pub fn new(program: &'p Program) -> Analysis<'p> {
        let index = Index::new(program);
        let library = Library::new();
        let types = Types::new(&index, &library);
        Analysis { program, constants: constants::constants(&index), index, library, types }
    }

    /// The predicates to test when the user names none, in source order.
    pub fn default_entries(&self) -> Vec<PredicateKey> {
        let entries = entries::default_entries(self.program, &self.index);
        entries.into_iter().map(|id| self.index.get(id).key.clone()).collect()
    }

    /// Each documented mode, or else the one best guess.
    pub fn signatures(&self, predicate: &PredicateKey) -> Vec<Signature> {
        let documented = self.definition(predicate).map_or(&[][..], |found| &found.declarations);
        if documented.is_empty() {
            return self.guesses(predicate).into_iter().take(1).collect();
        }
        documented.iter().map(|&entry| self.with_modes(predicate, entry.clone())).collect()
    }

    /// Other plausible modes, best first, for when a guess leaves code uncovered.
    pub fn fallback_signatures(&self, predicate: &PredicateKey) -> Vec<Signature> {
        let is_documented =
            self.definition(predicate).is_some_and(|found| !found.declarations.is_empty());
        if is_documented {
            Vec::new()
        } else {
            self.guesses(predicate).into_iter().skip(1).collect()
        }
    }

    /// Adds names and preferred types to the modes that a user gave.
    pub fn with_modes(&self, predicate: &PredicateKey, mut entry: Entry) -> Signature {
        let declared = entry.arguments.iter().map(|argument| argument.declared.as_ref());
        let any_list = Type::List(Type::ANY.into());
        let declared = declared.chain(entry.grammar.then_some(Some(&any_list)));
        let id = self.index.find(predicate);
        let inferred = |position| match id {
            Some(id) if position < predicate.arity => self.types.of(id, position),
            _ => Type::ANY,
        };
        let preferred: Vec<Type> = (declared.enumerate())
            .map(|(position, declared)| refine(declared.unwrap_or(&Type::ANY), inferred(position)))
            .collect();
        names::name_arguments(&mut entry.arguments, &preferred, self.definition(predicate));
        Signature { predicate: predicate.clone(), entry, preferred, inferred: false }
    }

    /// The constants and small ground terms that the program uses as data, in source order.
    pub fn constants(&self) -> &[Term] {
        &self.constants
    }

    /// The calls of the program's own predicates in its `%?-` comments.
    pub fn example_goals(&self) -> Vec<Term> {
        let examples = self.program.files.iter().flat_map(|file| &file.examples);
        let steps: Vec<Step> = examples.flat_map(|goal| self.index.steps_of(goal)).collect();
        let own = calls(&steps).filter(|call| call.callee.is_some());
        own.map(|call| Term::callable(&call.name, &*call.args).normalize_vars()).collect()
    }

    fn definition(&self, predicate: &PredicateKey) -> Option<&Predicate<'p>> {
        self.index.find(predicate).map(|id| self.index.get(id))
    }

    fn guesses(&self, predicate: &PredicateKey) -> Vec<Signature> {
        let plausible = match self.index.find(predicate) {
            Some(id) => modes::plausible_modes(&self.index, &self.library, id),
            None => vec![vec![Mode::Out; predicate.arity]],
        };
        let signature = |modes: Vec<Mode>| {
            let entry = Entry {
                module: self.index.is_ambiguous(predicate).then(|| predicate.module.clone()),
                name: predicate.name.clone(),
                grammar: modes.len() < predicate.arity,
                arguments: modes.into_iter().map(Into::into).collect(),
                determinism: None,
            };
            Signature { inferred: true, ..self.with_modes(predicate, entry) }
        };
        plausible.into_iter().map(signature).collect()
    }
}

/// Fills in what a declared type leaves open.
fn refine(declared: &Type, inferred: Type) -> Type {
    match (declared, inferred) {
        (_, inferred) if *declared == Type::ANY => inferred,
        (Type::List(element), Type::List(inferred)) => {
            Type::List(refine(element, Type::clone(&inferred)).into())
        }
        _ => declared.clone(),
    }
}
