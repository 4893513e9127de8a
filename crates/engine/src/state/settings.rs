//! Operators and Prolog flags.

use concolog_syntax::{Operators, ReadFlags};

use crate::store::Symbol;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub operators: Operators,
    pub read_flags: ReadFlags,
}

impl Settings {
    pub fn operators(&self, _module: Symbol) -> &Operators {
        &self.operators
    }

    pub fn read_flags(&self, _module: Symbol) -> ReadFlags {
        self.read_flags
    }
}
