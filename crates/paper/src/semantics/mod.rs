//! The concrete semantics (Figure 1), the concolic semantics (Figure 2) and Appendix A.
//!
//! The concrete goal alone selects each rule. The concolic semantics then applies that rule to the
//! symbolic goal as well, and labels the step.

mod apply;
mod body;
mod derivation;
mod eval;
mod select;
mod state;

pub(crate) use body::{conjuncts, map_goals};
pub(crate) use derivation::trace;
pub use derivation::{Derivation, Execution, Label, Outcome, Rule, Step, Trace, derive, execute};
pub use eval::{Error, eval, sym_eval};
pub(crate) use select::Origin;
pub use state::{Goal, Literal, Mark, Scope, Sequence, State};
