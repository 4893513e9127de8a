//! The vocabulary of path conditions.
//!
//! Internal to concolog: this API may change in any release.
//!
//! A run of the engine gives a [`Path`]: the [`Step`]s at which the input decided what came next.
//! Each step holds [`Guard`]s, with whether they held, and the [`Fact`]s that it made known.
//!
//! # Variables
//!
//! - A *shared* variable means the same throughout one path. The first are the goal's [`Input`]s.
//!   Facts introduce the others, which are always ground: the parts of an input, and what the
//!   program computed from them.
//! - A *local* variable belongs to one [`Pattern`], where it stands for "some term".

mod guard;
mod operation;
mod path;

pub use guard::{CodeRanges, Guard, Pattern, is_local, local};
pub use operation::{Operand, Operation, Relation};
pub use path::{Branch, Fact, Input, Moment, Path, Site, Step};
