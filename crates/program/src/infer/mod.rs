//! Finds a program's entries, and their modes and types, from its text alone.

mod constants;
mod entries;
mod index;
mod names;
mod signature;
mod steps;

use concolog_term::{Term, Type};

use crate::{Entry, Mode, PredicateKey, Program};
use index::{Index, Predicate, calls};
pub use signature::Signature;
use steps::Step;

pub struct Analysis<'p> {
    program: &'p Program,
    index: Index<'p>,
    constants: Vec<Term>,
}

impl<'p> Analysis<'p> {
    pub fn new(program: &'p Program) -> Analysis<'p> {
        let index = Index::new(program);
        Analysis { program, constants: constants::constants(&index), index }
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
        self.guesses(predicate).into_iter().skip(1).collect()
    }

    /// Adds names and preferred types to the modes that a user gave.
    pub fn with_modes(&self, predicate: &PredicateKey, mut entry: Entry) -> Signature {
        let declared = entry.arguments.iter().map(|argument| argument.declared.clone());
        let parsed = entry.grammar.then(|| Type::List(Type::ANY.into()));
        let preferred: Vec<Type> =
            declared.map(|known| known.unwrap_or(Type::ANY)).chain(parsed).collect();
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
        let grammar = self.definition(predicate).is_some_and(Predicate::is_grammar);
        let count = predicate.arity - if grammar { 2 } else { 0 };
        let is_result = |position| position + 1 == count && predicate.arity > 1;
        let modes =
            (0..count).map(|position| if is_result(position) { Mode::Out } else { Mode::In });
        let entry = Entry {
            module: self.index.is_ambiguous(predicate).then(|| predicate.module.clone()),
            name: predicate.name.clone(),
            arguments: modes.map(Into::into).collect(),
            grammar,
            determinism: None,
        };
        vec![Signature { inferred: true, ..self.with_modes(predicate, entry) }]
    }
}
