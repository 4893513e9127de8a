//! Goals that meet a path condition.
//!
//! Internal to concolog: this API may change in any release.
//!
//! A [`Walk`] goes down one path and solves for the goals that leave it at each step.
//!
//! - `store` holds the goal as far as it is known, and what is still asked of it. It draws the
//!   conclusions that need no guess.
//! - `search` guesses the rest, and gives natural values to what is left free.
//! - `outcomes` and `alternatives` list the ways in which one step can come out.
//! - `check` evaluates the conditions on a finished goal, and shares no code with the others.

mod alternatives;
mod check;
mod outcomes;
mod search;
mod selective;
mod store;
mod walk;

use concolog_term::Term;

pub use selective::selective_unify;
pub use walk::{Solver, Walk};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The greatest depth of each input. A constant has depth 0.
    pub depth: u32,
    /// The most characters in an input text whose spelling the path reads.
    pub text_length: usize,
    /// A step with more alternatives than this falls back to single branches.
    pub max_alternatives: Option<usize>,
}

/// A goal that makes a step come out another way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub inputs: Vec<Term>,
    /// The sorted indexes of the branches that hold.
    pub held: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// The inputs. Their variables count from 0, in order of first occurrence.
    Sat(Vec<Term>),
    Unsat,
    /// There is none within the bounds, but larger ones might give one.
    OutOfBounds,
    /// None was found within the limit on work, and none was ruled out.
    Unknown,
}

/// Why a list of alternatives may lack some.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gaps {
    pub out_of_bounds: bool,
    pub unknown: bool,
    pub singletons_only: bool,
}

impl Gaps {
    fn note(&mut self, solution: &Solution) {
        self.out_of_bounds |= *solution == Solution::OutOfBounds;
        self.unknown |= *solution == Solution::Unknown;
    }
}
