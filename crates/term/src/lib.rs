//! Terms, unification and the standard order.
//!
//! Internal to concolog: this API may change in any release.
//!
//! A [`Term`] is finite, immutable and cheap to clone. No operation on it recurses, so its depth is
//! limited by memory alone.

mod atom;
mod bindings;
mod canonical;
mod dict;
mod kinds;
mod number;
mod order;
mod term;
mod types;
mod walk;

pub use atom::Atom;
pub use bindings::{Bindings, Mark, subsumes, unifiable};
pub use dict::Dict;
pub use kinds::Kinds;
pub use number::Number;
pub use term::{Compound, Term, VarId};
pub use types::{Assoc, Grammar, GrammarError, Type, TypeView};
