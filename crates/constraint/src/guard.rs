//! Conditions on the input.

use std::ops::RangeInclusive;
use std::sync::Arc;

use concolog_term::{Kinds, Term, VarId};

use crate::{Operand, Relation};

const FIRST_LOCAL: u32 = 1 << 30;

/// The local variable with this number.
pub fn local(number: u32) -> VarId {
    VarId(FIRST_LOCAL + number)
}

pub fn is_local(var: VarId) -> bool {
    var.0 >= FIRST_LOCAL
}

/// Holds if all the equations unify at once, as rational trees.
///
/// A left side is a shared variable, or a local that ties a cycle. An open input stands only on the
/// left, and its value's own variables are free to be bound, anew for each pattern. Locals count from
/// 0 in order of first occurrence, so patterns that differ only by names are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub equations: Vec<(VarId, Term)>,
}

/// Sorted, disjoint ranges of character codes.
pub type CodeRanges = Arc<[RangeInclusive<i64>]>;

/// A condition that the input meets or does not. Only `Matches` may name an open input.
///
/// A guard is recorded only after the guards that give it a meaning: by the time of a `Compare`, the
/// path has made its operands numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    Matches(Pattern),
    /// A type test.
    HasKind(VarId, Kinds),
    /// An arithmetic comparison of two numbers.
    Compare(Operand, Relation, Operand),
    /// The integer is in one of the ranges, as a test of a character's class asks.
    Within(VarId, CodeRanges),
    /// `@</2` on two terms whose variables are all shared.
    Precedes(Term, Term),
}
