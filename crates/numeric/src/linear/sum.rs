//! Linear expressions.

use std::ops::{Add, Sub};

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

/// A variable of a linear system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Unknown(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sum {
    /// Sorted by unknown. No coefficient is zero.
    pub terms: Vec<(Unknown, RBig)>,
    pub constant: RBig,
}

impl Sum {
    pub fn constant(value: impl Into<RBig>) -> Sum {
        Sum { terms: Vec::new(), constant: value.into() }
    }

    pub fn as_constant(&self) -> Option<&RBig> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_integer(&self) -> Option<IBig> {
        self.as_constant().filter(|value| value.is_int()).map(RBig::floor)
    }

    pub fn mentions(&self, unknown: Unknown) -> bool {
        self.terms.binary_search_by_key(&unknown, |(unknown, _)| *unknown).is_ok()
    }

    /// Takes the unknown out, and gives its coefficient.
    pub fn take(&mut self, unknown: Unknown) -> Option<RBig> {
        let position = self.terms.binary_search_by_key(&unknown, |(unknown, _)| *unknown).ok()?;
        Some(self.terms.remove(position).1)
    }

    pub fn times(&self, factor: &RBig) -> Sum {
        Sum::default().plus_multiple(self, factor)
    }

    /// `self + other * factor`.
    pub fn plus_multiple(mut self, other: &Sum, factor: &RBig) -> Sum {
        if factor.is_zero() {
            return self;
        }
        for (unknown, coefficient) in &other.terms {
            match self.terms.binary_search_by_key(unknown, |(unknown, _)| *unknown) {
                Ok(position) => self.terms[position].1 += coefficient * factor,
                Err(position) => self.terms.insert(position, (*unknown, coefficient * factor)),
            }
        }
        self.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        if !other.constant.is_zero() {
            self.constant += &other.constant * factor;
        }
        self
    }

    pub fn value_at(&self, point: &[RBig]) -> RBig {
        let products =
            self.terms.iter().map(|(unknown, coefficient)| coefficient * &point[unknown.0]);
        products.fold(self.constant.clone(), RBig::add)
    }

    /// The work of one pass over the expression.
    pub fn weight(&self) -> usize {
        let numbers = self.terms.iter().map(|(_, coefficient)| coefficient).chain([&self.constant]);
        numbers
            .map(|number| 2 + (number.numerator().bit_len() + number.denominator().bit_len()) / 64)
            .sum()
    }
}

impl From<Unknown> for Sum {
    fn from(unknown: Unknown) -> Sum {
        Sum { terms: vec![(unknown, RBig::ONE)], constant: RBig::ZERO }
    }
}

impl Add for &Sum {
    type Output = Sum;

    fn add(self, other: &Sum) -> Sum {
        self.clone().plus_multiple(other, &RBig::ONE)
    }
}

impl Sub for &Sum {
    type Output = Sum;

    fn sub(self, other: &Sum) -> Sum {
        self.clone().plus_multiple(other, &RBig::NEG_ONE)
    }
}
