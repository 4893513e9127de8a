//! Finds a program's entries, and their modes and types, from its text alone.

mod components;
mod constants;
mod context;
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
use rustc_hash::FxHashSet;

use crate::template::split_module;
use crate::{Entry, Label, Mode, PredicateKey, Program};
use index::{Index, Predicate, calls};
use library::Library;
pub use signature::Signature;
use steps::Step;
use types::Types;

/// The tests that SWI-Prolog has for types that are not understood.
const LIBRARY_TESTS: [&str; 6] =
    ["is_assoc", "is_dict", "is_heap", "is_ordset", "is_rbtree", "is_stream"];

pub struct Analysis<'p> {
    program: &'p Program,
    index: Index<'p>,
    library: Library,
    types: Types,
    constants: Vec<Term>,
    own_types: Vec<&'p Term>,
}

impl<'p> Analysis<'p> {
    pub fn new(program: &'p Program) -> Analysis<'p> {
        let index = Index::new(program);
        let library = Library::new();
        let types = Types::new(&index, &library);
        let (constants, own_types) = (constants::constants(&index), own_types(program));
        Analysis { program, constants, own_types, index, library, types }
    }

    /// The goals of the program's directives.
    pub fn directives(program: &Program) -> Vec<Term> {
        context::directives(program)
    }

    /// The clauses that may do something else after other calls, or with other text on standard input.
    pub fn state_readers(program: &Program) -> FxHashSet<Label> {
        context::state_readers(program)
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
        entry.arguments.iter_mut().for_each(|argument| argument.read_type(&self.own_types));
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

    /// A goal, in the module of `predicate`, that seems to test `value` for a type that is not understood:
    /// the program's `error:has_type/2`, or a predicate such as `is_tree/1` or `tree/1`.
    pub fn test_for(&self, predicate: &PredicateKey, unknown: &Term, value: Term) -> Option<Term> {
        if self.own_types.iter().any(|own| own.compare_root(unknown).is_eq()) {
            let test = Term::compound("is_of_type", [unknown.clone(), value]);
            return unknown.is_ground().then_some(test);
        }
        let name = unknown.as_atom()?;
        let is_defined = |name: &String| {
            let key = PredicateKey { name: name.as_str().into(), arity: 1, ..predicate.clone() };
            LIBRARY_TESTS.contains(&name.as_str())
                || (key != *predicate && self.index.find(&key).is_some())
        };
        let test = [format!("is_{name}"), name.to_string()].into_iter().find(is_defined)?;
        Some(Term::compound(test, [value]))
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

/// The types that the program adds to `error:has_type/2`.
fn own_types(program: &Program) -> Vec<&Term> {
    let is_hook =
        |key: &PredicateKey| (&*key.module, &*key.name, key.arity) == ("error", "has_type", 2);
    let hooks = program.clauses.iter().filter(|clause| is_hook(&clause.predicate));
    hooks.filter_map(|clause| split_module(&clause.rule.head).1.args().first()).collect()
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
