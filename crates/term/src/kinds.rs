//! Sets of ground terms, by the kind of their root.

use std::ops::{BitAnd, BitOr, Not};

use crate::{Number, Term};

/// A set of the seven disjoint kinds that type tests tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds(u8);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const INTEGER: Kinds = Kinds(1);
    /// A rational number that is not an integer.
    pub const FRACTION: Kinds = Kinds(2);
    pub const FLOAT: Kinds = Kinds(4);
    pub const STRING: Kinds = Kinds(8);
    pub const NIL: Kinds = Kinds(16);
    pub const ATOM: Kinds = Kinds(32);
    pub const COMPOUND: Kinds = Kinds(64);

    pub const RATIONAL: Kinds = Kinds::INTEGER.union(Kinds::FRACTION);
    pub const NUMBER: Kinds = Kinds::RATIONAL.union(Kinds::FLOAT);
    pub const TEXT: Kinds = Kinds::ATOM.union(Kinds::STRING);
    pub const CALLABLE: Kinds = Kinds::ATOM.union(Kinds::COMPOUND);
    pub const ATOMIC: Kinds = Kinds::NUMBER.union(Kinds::TEXT).union(Kinds::NIL);
    pub const ANY: Kinds = Kinds::ATOMIC.union(Kinds::COMPOUND);

    pub const fn union(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub fn intersects(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_within(self, other: Kinds) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn of_number(number: &Number) -> Kinds {
        match number {
            Number::Int(_) | Number::Big(_) => Kinds::INTEGER,
            Number::Rational(_) => Kinds::FRACTION,
            Number::Float(_) => Kinds::FLOAT,
        }
    }

    /// The kind of a term. A variable has none.
    pub fn of(term: &Term) -> Kinds {
        match term {
            Term::Var(_) => Kinds::NONE,
            Term::Number(number) => Kinds::of_number(number),
            Term::String(_) => Kinds::STRING,
            Term::Nil => Kinds::NIL,
            Term::Atom(_) => Kinds::ATOM,
            Term::Compound(_) => Kinds::COMPOUND,
        }
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        self.union(other)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;

    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Not for Kinds {
    type Output = Kinds;

    fn not(self) -> Kinds {
        Kinds(Kinds::ANY.0 & !self.0)
    }
}
