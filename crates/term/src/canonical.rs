//! A rough notation for debugging. The writer that users see is in the syntax crate.

use std::fmt;

use crate::{Number, Term};

enum Piece<'t> {
    Term(&'t Term),
    Text(&'static str),
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Piece::Term(self)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Term(Term::Var(var)) => write!(f, "_{}", var.0)?,
                Piece::Term(Term::Number(Number::Int(value))) => write!(f, "{value}")?,
                Piece::Term(Term::Number(Number::Big(value))) => write!(f, "{value}")?,
                Piece::Term(Term::Number(Number::Rational(value))) => {
                    write!(f, "{}r{}", value.numerator(), value.denominator())?;
                }
                Piece::Term(Term::Number(Number::Float(value))) => write!(f, "{value:?}")?,
                Piece::Term(Term::String(text)) => write!(f, "{text:?}")?,
                Piece::Term(Term::Nil) => f.write_str("[]")?,
                Piece::Term(Term::Atom(name)) => f.write_str(name)?,
                Piece::Term(Term::Compound(compound)) => {
                    write!(f, "{}(", compound.name())?;
                    pending.push(Piece::Text(")"));
                    for (position, arg) in compound.args().iter().enumerate().rev() {
                        pending.push(Piece::Term(arg));
                        pending.extend((position > 0).then_some(Piece::Text(",")));
                    }
                }
            }
        }
        Ok(())
    }
}
