//! Section 4.2: instances of an atom that unify with some heads and not with others.

mod maximal;
mod posneg;

use concolog_term::{Term, VarId};

use crate::Substitution;
pub use maximal::{Maximal, maximal_unifiers};
pub(crate) use posneg::solve;
pub use posneg::{Problem, Search, pos_neg};

/// A substitution for the variables of an atom. Its new variables have ids above the atom's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unifier {
    pub substitution: Substitution,
    /// The variables of the paper's set U: to bind one may lose a positive head.
    pub u_variables: Vec<VarId>,
}

/// Holds terms together, so that they are renamed or compared as one.
fn tuple(terms: impl IntoIterator<Item = Term>) -> Term {
    Term::compound("tuple", terms.into_iter().collect::<Vec<_>>())
}
