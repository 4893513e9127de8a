//! Labelled clauses.

use std::collections::BTreeMap;

use concolog_term::{Atom, Term};

/// A clause with its label. A fact has the body `true`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    pub label: u32,
    pub head: Term,
    pub body: Term,
}

impl Clause {
    /// Takes `Head :- Body` apart. Any other term is a fact.
    pub fn from_term(label: u32, term: &Term) -> Clause {
        match term.as_callable() {
            Some((":-", [head, body])) => Clause { label, head: head.clone(), body: body.clone() },
            _ => Clause { label, head: term.clone(), body: Term::atom("true") },
        }
    }

    pub(crate) fn var_limit(&self) -> u32 {
        self.head.var_limit().max(self.body.var_limit())
    }
}

/// Clauses in program order, each with a label of its own.
#[derive(Clone, Debug, Default)]
pub struct Program {
    clauses: Vec<Clause>,
    /// The positions in `clauses` of each predicate's clauses.
    predicates: BTreeMap<(Atom, usize), Vec<usize>>,
}

impl Program {
    pub fn new(clauses: impl IntoIterator<Item = Clause>) -> Program {
        let mut program = Program::default();
        for clause in clauses {
            if let Some(key) = predicate_of(&clause.head) {
                program.predicates.entry(key).or_default().push(program.clauses.len());
                program.clauses.push(clause);
            }
        }
        program
    }

    /// Makes a predicate defined even if it has no clause, as `dynamic/1` does.
    pub fn declare(&mut self, name: &str, arity: usize) {
        self.predicates.entry((Atom::new(name), arity)).or_default();
    }

    pub fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    /// The paper's `defined`.
    pub(crate) fn defines(&self, atom: &Term) -> bool {
        predicate_of(atom).is_some_and(|key| self.predicates.contains_key(&key))
    }

    /// The clauses of the predicate that `atom` calls.
    pub(crate) fn definition(&self, atom: &Term) -> impl Iterator<Item = &Clause> + use<'_> {
        let positions = predicate_of(atom).and_then(|key| self.predicates.get(&key));
        positions.into_iter().flatten().map(|&position| &self.clauses[position])
    }
}

fn predicate_of(atom: &Term) -> Option<(Atom, usize)> {
    atom.as_callable().map(|(name, args)| (Atom::new(name), args.len()))
}
