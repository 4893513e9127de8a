//! Finds a program's entries, and their modes and types, from its text alone.

mod calendar;
mod closures;
mod components;
mod constants;
mod context;
pub(crate) mod directives;
mod entries;
mod evidence;
mod examples;
mod flow;
mod formats;
mod given;
mod graph;
mod guards;
mod index;
mod library;
mod modes;
mod names;
mod own_types;
mod preferred;
mod producers;
mod reading;
mod rules;
mod scalars;
mod signature;
mod state;
mod steps;
mod types;
mod values;

use std::sync::OnceLock;

use concolog_term::{Term, Type};
use rustc_hash::FxHashSet;

use crate::{Entry, Label, Mode, PredicateKey, Program};
use directives::Declarations;
use examples::Examples;
use index::{Index, Predicate};
use library::Library;
pub use signature::Signature;
use steps::PredicateId;
use types::Types;

pub struct Analysis<'p> {
    program: &'p Program,
    index: Index<'p>,
    library: Library,
    declarations: Declarations,
    examples: Examples,
    types: Types,
    constants: Vec<Term>,
    /// The patterns of the types that the program adds to `error:has_type/2`.
    own_types: Vec<&'p Term>,
    /// Each way in which a public predicate gives a value.
    outputs: OnceLock<Vec<producers::Output>>,
    callers: OnceLock<values::Callers>,
    /// What the user says in place of the documentation.
    corrections: Vec<(PredicateId, Entry)>,
    excluded: Vec<PredicateId>,
    /// By predicate, its plausible modes.
    modes: Vec<OnceLock<Vec<Vec<Mode>>>>,
}

impl<'p> Analysis<'p> {
    pub fn new(program: &'p Program) -> Analysis<'p> {
        let (index, library) = (Index::new(program), Library::new());
        let directives = directives::directives(program);
        let declarations = Declarations::new(&directives);
        let examples = Examples::new(program, &index, &directives);
        let own_types = own_types::patterns(program);
        let mut types = Types::new(&index, &library, &declarations, &own_types);
        let mut shown = Vec::from_iter(examples.calls());
        shown.sort_by_key(|(id, _)| *id);
        for calls in shown.chunk_by(|first, second| first.0 == second.0) {
            types.add_examples(calls[0].0, calls.iter().map(|(_, call)| &call.args[..]));
        }
        let constants = constants::constants(&index, index.ids());
        let modes = index.ids().map(|_| OnceLock::new()).collect();
        let (outputs, callers, corrections, excluded) = Default::default();
        Analysis {
            program,
            index,
            library,
            declarations,
            examples,
            types,
            constants,
            own_types,
            outputs,
            callers,
            corrections,
            excluded,
            modes,
        }
    }

    /// The goals of the program's directives.
    pub fn directives(program: &Program) -> Vec<Term> {
        directives::directives(program)
    }

    /// The clauses that may do something else after other calls, or with other text on standard input.
    pub fn state_readers(program: &Program) -> FxHashSet<Label> {
        context::state_readers(program)
    }

    /// The predicates to test when the user names none, in source order.
    pub fn default_entries(&self) -> Vec<PredicateKey> {
        self.entry_ids().into_iter().map(|id| self.index.get(id).key.clone()).collect()
    }

    fn entry_ids(&self) -> Vec<PredicateId> {
        let mut entries = entries::default_entries(self.program, &self.index);
        entries.extend(self.corrections.iter().map(|(id, _)| *id));
        entries.retain(|id| !self.excluded.contains(id));
        entries.sort_unstable();
        entries.dedup();
        entries
    }

    /// Makes the predicate an entry, with this mode and any other that is given so, and none of its own.
    pub fn correct(&mut self, predicate: &PredicateKey, entry: Entry) {
        self.corrections.extend(self.index.find(predicate).map(|id| (id, entry)));
    }

    /// The predicate is then no entry, and makes no value for another.
    pub fn exclude(&mut self, predicate: &PredicateKey) {
        self.excluded.extend(self.index.find(predicate));
    }

    pub fn is_excluded(&self, predicate: &PredicateKey) -> bool {
        self.index.find(predicate).is_some_and(|id| self.excluded.contains(&id))
    }

    /// Whether a test may call it. A hook is called by the system, and others add clauses to it.
    pub fn is_testable(&self, predicate: &PredicateKey) -> bool {
        let is_testable = self.definition(predicate).is_some_and(entries::is_testable);
        is_testable && !self.is_excluded(predicate)
    }

    /// The modes that the user gave, or else those that the program declares.
    fn stated(&self, predicate: &PredicateKey) -> Vec<&Entry> {
        let Some(id) = self.index.find(predicate) else { return Vec::new() };
        let given = Vec::from_iter(self.corrections.iter().filter(|it| it.0 == id).map(|it| &it.1));
        if given.is_empty() { self.index.get(id).declarations.clone() } else { given }
    }

    /// Each documented mode, or else the one best guess.
    pub fn signatures(&self, predicate: &PredicateKey) -> Vec<Signature> {
        let documented = self.stated(predicate);
        if documented.is_empty() {
            return self.guesses(predicate).into_iter().take(1).collect();
        }
        let signature = |entry: &&Entry| {
            let mut signature = self.with_modes(predicate, Entry::clone(entry));
            // Whatever the comment says, an unbound closure cannot be called.
            for (argument, preferred) in
                signature.entry.arguments.iter_mut().zip(&signature.preferred)
            {
                if argument.mode == Mode::Any && !preferred.closures().is_empty() {
                    argument.mode = Mode::In;
                }
            }
            signature
        };
        documented.iter().map(signature).collect()
    }

    /// Other plausible modes, best first, for when a guess leaves code uncovered.
    pub fn fallback_signatures(&self, predicate: &PredicateKey) -> Vec<Signature> {
        if !self.stated(predicate).is_empty() {
            Vec::new()
        } else {
            self.guesses(predicate).into_iter().skip(1).collect()
        }
    }

    /// The modes that work as well and in which one input is the result, for a predicate that looks
    /// at whether its arguments are bound.
    pub fn other_directions(&self, of: &Signature) -> Vec<Signature> {
        let Some(id) = self.index.find(&of.predicate) else { return Vec::new() };
        let modes = Vec::from_iter(of.entry.arguments.iter().map(|argument| argument.mode));
        let signature = |modes: Vec<Mode>| {
            let mut other = of.entry.clone();
            other.arguments.iter_mut().zip(modes).for_each(|(argument, mode)| argument.mode = mode);
            Signature { inferred: true, ..self.with_modes(&of.predicate, other) }
        };
        modes::other_directions(&self.index, &self.library, id, &modes)
            .into_iter()
            .map(signature)
            .collect()
    }

    /// Adds names and preferred types to the modes that a user gave.
    pub fn with_modes(&self, predicate: &PredicateKey, mut entry: Entry) -> Signature {
        for argument in &mut entry.arguments {
            argument.read_type(&self.own_types);
            argument.tested = argument.unknown.clone();
            argument.tested.retain(|part| self.test_for(predicate, part, Term::Nil).is_some());
        }
        let preferred: Vec<Type> = self.preferred_types(predicate, &entry);
        names::name_arguments(&mut entry.arguments, &preferred, self.definition(predicate));
        Signature { predicate: predicate.clone(), entry, preferred, inferred: false }
    }

    /// The constants and small ground terms that the program uses as data, in source order.
    pub fn constants(&self) -> &[Term] {
        &self.constants
    }

    /// Those of [`Analysis::constants`] that stand in the predicate or in what it may call.
    pub fn constants_of(&self, predicate: &PredicateKey) -> Vec<Term> {
        let reachable =
            self.index.find(predicate).into_iter().flat_map(|id| self.index.reachable(id));
        constants::constants(&self.index, reachable)
    }

    /// The calls of the program's own predicates in its comments, and then the conjunctions that they stand in.
    pub fn example_goals(&self) -> Vec<Term> {
        self.examples.goals()
    }

    fn definition(&self, predicate: &PredicateKey) -> Option<&Predicate<'p>> {
        self.index.find(predicate).map(|id| self.index.get(id))
    }

    fn plausible_modes(&self, id: PredicateId) -> &[Vec<Mode>] {
        self.modes[id.0].get_or_init(|| modes::plausible_modes(&self.index, &self.library, id))
    }

    /// An argument is an output here only if it is one in every documented mode, or in the best guess.
    fn likely_modes(&self, id: PredicateId) -> Vec<Mode> {
        let documented = &self.index.get(id).declarations;
        let Some(first) = documented.first() else { return self.plausible_modes(id)[0].clone() };
        let is_out =
            |it: &&Entry, at: usize| it.arguments.get(at).is_some_and(|it| it.mode == Mode::Out);
        let mode =
            |at| if documented.iter().all(|it| is_out(it, at)) { Mode::Out } else { Mode::In };
        (0..first.arguments.len()).map(mode).collect()
    }

    fn guesses(&self, predicate: &PredicateKey) -> Vec<Signature> {
        let plausible = match self.index.find(predicate) {
            Some(id) => self.plausible_modes(id).to_vec(),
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
