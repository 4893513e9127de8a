//! Guards and facts, evaluated on the values of a finished goal.

use concolog_constraint::{Fact, Guard, Operand, Pattern, is_local, local};
use concolog_term::{Bindings, Kinds, Number, Term, VarId};

/// The value of each shared variable.
#[derive(Clone, Copy)]
pub(crate) struct Values<'v>(pub &'v [Term]);

impl<'v> Values<'v> {
    /// Whether the guard holds, or `None` where it has no meaning.
    pub fn guard(self, guard: &Guard) -> Option<bool> {
        Some(match guard {
            Guard::Matches(pattern) => self.matches(pattern)?,
            Guard::HasKind(var, kinds) => kinds.intersects(Kinds::of(self.get(*var)?)),
            Guard::Compare(left, relation, right) => {
                relation.holds(concolog_arith::compare(&self.number(left)?, &self.number(right)?))
            }
            Guard::Within(var, ranges) => {
                let code = self.get(*var)?.as_int();
                code.is_some_and(|code| ranges.iter().any(|range| range.contains(&code)))
            }
            Guard::Precedes(left, right) => self.term(left)? < self.term(right)?,
        })
    }

    pub fn fact(self, fact: &Fact) -> Option<bool> {
        Some(match fact {
            Fact::Shape(var, term) => *self.get(*var)? == self.term(term)?,
            Fact::Value(var, operation, operands) => {
                let operands: Option<Vec<Number>> =
                    operands.iter().map(|operand| self.number(operand)).collect();
                *self.get(*var)? == operation.apply(&operands?)?.into()
            }
            Fact::Spelling { text, codes } => {
                let (Term::Atom(text) | Term::String(text)) = self.get(*text)? else { return None };
                Term::list(text.chars().map(code)) == self.term(codes)?
            }
            Fact::Chars { chars, codes } => {
                let letter = |item: &Term| item.as_atom()?.parse().ok().map(code);
                let spelled: Option<Vec<Term>> =
                    self.get(*chars)?.as_list()?.into_iter().map(letter).collect();
                Term::list(spelled?) == *self.get(*codes)?
            }
            Fact::Parts { compound, name, arguments } => {
                let Term::Compound(compound) = self.get(*compound)? else { return None };
                self.get(*name)?.as_atom() == Some(compound.name())
                    && self.get(*arguments)?.as_list()?.into_iter().eq(compound.args())
            }
            Fact::Assume(guard, holds) => self.guard(guard)? == *holds,
            Fact::Evaluated(_) => true,
        })
    }

    fn get(self, var: VarId) -> Option<&'v Term> {
        self.0.get(var.index())
    }

    fn number(self, operand: &Operand) -> Option<Number> {
        match operand {
            Operand::Number(number) => Some(number.clone()),
            Operand::Var(var) => match self.get(*var)? {
                Term::Number(number) => Some(number.clone()),
                _ => None,
            },
        }
    }

    fn term(self, term: &Term) -> Option<Term> {
        let is_known = term.var_occurrences().all(|var| self.get(var).is_some());
        is_known.then(|| term.map_vars(|var| self.0[var.index()].clone()))
    }

    fn matches(self, pattern: &Pattern) -> Option<bool> {
        let clashes = |(var, term): &(VarId, Term)| {
            self.get(*var).is_some_and(|value| {
                value.as_var().or(term.as_var()).is_none() && value.compare_root(term).is_ne()
            })
        };
        if pattern.equations.iter().any(clashes) {
            return Some(false);
        }
        // The goal's own variables take the even numbers, and the locals the odd ones.
        let mut is_known = true;
        let mut value = |var: VarId| match self.get(var) {
            Some(value) => value.map_vars(|own| Term::var(2 * own.0)),
            None if is_local(var) => Term::var(2 * (var.0 - local(0).0) + 1),
            None => {
                is_known = false;
                Term::Nil
            }
        };
        let mut bindings = Bindings::default();
        let mut equations = pattern.equations.iter();
        let unifies =
            equations.all(|(var, term)| bindings.unify(&value(*var), &term.map_vars(&mut value)));
        is_known.then_some(unifies)
    }
}

fn code(letter: char) -> Term {
    Term::int(u32::from(letter).into())
}
