//! How to call an entry.

use std::fmt;

use concolog_term::{Kinds, Type};

use crate::types::outline;
use crate::{Entry, Mode, PredicateKey};

/// An entry with the types that suit it. It displays as `mean(+list(integer),-)`. A long or
/// recursive type that was inferred is shown by its outline, except with `{:#}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub predicate: PredicateKey,
    /// Each argument has a name, and no two have the same.
    pub entry: Entry,
    /// One for each argument of the entry, and for a grammar rule one more, for the list it parses.
    pub preferred: Vec<Type>,
    /// The modes were guessed.
    pub inferred: bool,
}

impl Signature {
    /// Whether the argument is, or holds, a goal for the predicate to call.
    pub fn takes_closure(&self, position: usize) -> bool {
        let is_closure = |part: &Type| matches!(part, Type::Closure(_));
        let is_goal = |part: &Type| *part == Type::Kinds(Kinds::CALLABLE);
        let (argument, preferred) = (&self.entry.arguments[position], &self.preferred[position]);
        argument.is_meta || preferred.has_part(&|part| is_closure(part) || is_goal(part))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = self.entry.clone();
        for (argument, preferred) in shown.arguments.iter_mut().zip(&self.preferred) {
            let is_declared = argument.declared.as_ref() == Some(preferred);
            let is_whole = is_declared || f.alternate() && preferred.closures().is_empty();
            let short = if is_whole { preferred.clone() } else { outline(preferred) };
            if argument.mode == Mode::In && short != Type::ANY {
                argument.declared = Some(short);
            }
        }
        shown.fmt(f)
    }
}
