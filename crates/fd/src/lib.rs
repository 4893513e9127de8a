//! Constraint propagation over integer domains, for `library(clpfd)`.
//!
//! A [`Network`] holds variables, constraints and a trail. It knows nothing of Prolog terms, and does
//! not search. Propagation never removes a solution, and it rejects every full assignment that is not one.
//!
//! Internal to concolog: this API may change in any release.

mod bound;
mod constraint;
mod domain;
mod network;
mod propagators;

pub use bound::Bound;
pub use constraint::{Comparison, Constraint, Linear};
pub use domain::Domain;
pub use network::{Failure, Fragment, Mark, Network, Var};
