//! Sets of ground terms: by the kind of their root, and by the types of mode declarations.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use crate::{Atom, Number, Term};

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

/// The type of an input, such as `list(integer)` or `between(0,100)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Kinds(Kinds),
    /// An integer within inclusive bounds.
    Between(Option<i64>, Option<i64>),
    /// A number of these kinds within inclusive bounds, such as `between(0.0,1.0)`.
    Range(Kinds, Number, Number),
    /// An atom of one character.
    Char,
    /// An integer that stands for a character.
    Code,
    /// One of these ground terms.
    OneOf(Arc<[Term]>),
    /// A proper list.
    List(Arc<Type>),
    /// A compound with this name, such as a pair.
    Compound(Atom, Arc<[Type]>),
    /// A term of any of these types, of which there are several and none is a union.
    Union(Arc<[Type]>),
}

/// `=</2`, which rounds a number that meets a float.
fn is_at_most(left: &Number, right: &Number) -> bool {
    match (left, right) {
        (Number::Float(_), _) | (_, Number::Float(_)) => left.to_float() <= right.to_float(),
        _ => left <= right,
    }
}

impl Type {
    pub const ANY: Type = Type::Kinds(Kinds::ANY);

    /// The kinds that a value of the type can have.
    pub fn kinds(&self) -> Kinds {
        match self {
            Type::Kinds(kinds) | Type::Range(kinds, ..) => *kinds,
            Type::Between(..) | Type::Code => Kinds::INTEGER,
            Type::Char => Kinds::ATOM,
            Type::OneOf(values) => values.iter().map(Kinds::of).fold(Kinds::NONE, Kinds::union),
            Type::List(_) => Kinds::NIL | Kinds::COMPOUND,
            Type::Compound(..) => Kinds::COMPOUND,
            Type::Union(types) => types.iter().map(Type::kinds).fold(Kinds::NONE, Kinds::union),
        }
    }

    /// The members of a union, or else the type itself.
    pub fn alternatives(&self) -> &[Type] {
        match self {
            Type::Union(types) => types,
            only => std::slice::from_ref(only),
        }
    }

    /// Whether the type, or that of some part of its values, passes the test.
    pub fn has_part(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::List(element) => element.has_part(test),
                Type::Compound(_, parts) | Type::Union(parts) => {
                    parts.iter().any(|part| part.has_part(test))
                }
                _ => false,
            }
    }

    /// Whether a ground term is of this type.
    pub fn admits(&self, term: &Term) -> bool {
        let mut pending = vec![(self, term)];
        while let Some((expected, term)) = pending.pop() {
            let fits = match (expected, term) {
                (Type::Kinds(kinds), _) => kinds.intersects(Kinds::of(term)),
                (Type::Between(low, high), Term::Number(number)) => {
                    number.is_integer()
                        && low.is_none_or(|low| Number::Int(low) <= *number)
                        && high.is_none_or(|high| *number <= Number::Int(high))
                }
                (Type::Range(kinds, low, high), Term::Number(number)) => {
                    kinds.intersects(Kinds::of_number(number))
                        && is_at_most(low, number)
                        && is_at_most(number, high)
                }
                // This recurses only as deep as the type is nested.
                (Type::Union(types), _) => types.iter().any(|member| member.admits(term)),
                (Type::Char, Term::Atom(name)) => name.chars().count() == 1,
                (Type::Code, Term::Number(Number::Int(code))) => {
                    u32::try_from(*code).ok().and_then(char::from_u32).is_some()
                }
                (Type::OneOf(values), _) => values.contains(term),
                (Type::List(element), _) => {
                    let (items, tail) = term.list_prefix();
                    pending.extend(items.into_iter().map(|item| (&**element, item)));
                    matches!(tail, Term::Nil)
                }
                (Type::Compound(name, fields), Term::Compound(compound)) => {
                    pending.extend(fields.iter().zip(compound.args()));
                    compound.name() == name && compound.args().len() == fields.len()
                }
                _ => false,
            };
            if !fits {
                return false;
            }
        }
        true
    }
}
