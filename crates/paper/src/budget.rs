//! A limit on work, counted in the symbols of the terms that are built.

use concolog_term::{Number, Term};

#[derive(Debug)]
pub(crate) struct Exhausted;

#[derive(Debug)]
pub(crate) struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, amount: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(amount);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    /// Pays for a term as if it shared nothing, so that any later walk over it is paid for too.
    pub fn spend_on(&mut self, term: &Term) -> Result<(), Exhausted> {
        term.subterms().try_for_each(|symbol| self.spend(weight(symbol)))
    }
}

fn weight(symbol: &Term) -> usize {
    match symbol {
        Term::Number(Number::Big(value)) => value.as_sign_words().1.len(),
        Term::Number(Number::Rational(value)) => {
            value.numerator().as_sign_words().1.len() + value.denominator().as_words().len()
        }
        _ => 1,
    }
}
