//! The rules and algorithms of the paper, as written: short and slow, to check the engine against
//! and to print from.
//!
//! Internal to concolog: this API may change in any release.
//!
//! The paper is *Concolic Testing in Logic Programming*, by Mesnard, Payet and Vidal (2015).

mod budget;
mod program;
mod render;
mod semantics;
mod substitution;
mod testing;
mod unifiability;

pub use program::{Clause, Program};
pub use render::{Names, render, render_trace, render_unifier};
pub use semantics::{
    Derivation, Error, Execution, Goal, Label, Literal, Mark, Outcome, Rule, Scope, Sequence,
    State, Step, Trace, derive, eval, execute, sym_eval,
};
pub use substitution::Substitution;
pub use testing::{Alternative, Bounds, TestCase, alt, alt_k, alt_trace, concolic_testing};
pub use unifiability::{Maximal, Problem, Search, Unifier, maximal_unifiers, pos_neg};
