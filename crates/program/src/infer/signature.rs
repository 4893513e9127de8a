//! How to call an entry.

use std::fmt;

use concolog_term::Type;

use crate::{Entry, Mode, PredicateKey};

/// An entry with the types that suit it. It displays as `mean(+list(integer),-)`.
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

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = self.entry.clone();
        for (argument, preferred) in shown.arguments.iter_mut().zip(&self.preferred) {
            if argument.mode == Mode::In && *preferred != Type::ANY {
                argument.declared = Some(preferred.clone());
            }
        }
        shown.fmt(f)
    }
}
