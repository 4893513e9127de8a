//! Equality, hashing and the standard order of terms.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::Term;

impl Term {
    // SWI-Prolog 9 puts strings before atoms, although its manual lists them after.
    fn rank(&self) -> u8 {
        match self {
            Term::Var(_) => 0,
            Term::Number(_) => 1,
            Term::String(_) => 2,
            Term::Nil => 3,
            Term::Atom(_) => 4,
            Term::Compound(_) => 5,
        }
    }

    /// The standard order of the two roots, without their arguments.
    pub fn compare_root(&self, other: &Term) -> Ordering {
        match (self, other) {
            (Term::Var(left), Term::Var(right)) => left.cmp(right),
            (Term::Number(left), Term::Number(right)) => left.cmp(right),
            (Term::String(left), Term::String(right)) | (Term::Atom(left), Term::Atom(right)) => {
                left.cmp(right)
            }
            (Term::Compound(left), Term::Compound(right)) => {
                (left.args().len(), left.name()).cmp(&(right.args().len(), right.name()))
            }
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        let mut pending: Vec<(&Term, &Term)> = Vec::new();
        let mut next = Some((self, other));
        while let Some((left, right)) = next {
            let ordering = left.compare_root(right);
            if ordering.is_ne() {
                return ordering;
            }
            if let (Term::Compound(left), Term::Compound(right)) = (left, right)
                && left.address() != right.address()
            {
                pending.extend(left.args().iter().zip(right.args()).rev());
            }
            next = pending.pop();
        }
        Ordering::Equal
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.depth() == other.depth() && self.cmp(other).is_eq()
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for term in self.subterms() {
            state.write_u8(term.rank());
            match term {
                Term::Var(var) => var.hash(state),
                Term::Number(number) => number.hash(state),
                Term::String(text) | Term::Atom(text) => text.hash(state),
                Term::Nil => {}
                Term::Compound(compound) => (compound.name(), compound.args().len()).hash(state),
            }
        }
    }
}
