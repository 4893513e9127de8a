//! Names. An atom owns its text, so no table has to be passed around or shared.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use smol_str::SmolStr;

/// Immutable text that is cheap to clone: the name of an atom or a functor, or a string's content.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(SmolStr);

impl Atom {
    /// The name of the list constructor.
    pub const CONS: Atom = Atom(SmolStr::new_inline("[|]"));

    /// The name of a dict. SWI-Prolog's is no atom, and comes before every atom.
    pub const DICT: Atom = Atom(SmolStr::new_inline("\0dict"));

    pub fn new(text: &str) -> Atom {
        Atom(SmolStr::new(text))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Deref for Atom {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Atom {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Atom {
    fn from(text: &str) -> Atom {
        Atom::new(text)
    }
}

impl From<String> for Atom {
    fn from(text: String) -> Atom {
        Atom(SmolStr::from(text))
    }
}

impl From<&Atom> for Atom {
    fn from(atom: &Atom) -> Atom {
        atom.clone()
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
