//! The integers, with an infinity at each end.

use std::ops::{Add, Mul, Neg};

use dashu_base::{BitTest, DivRem, Sign};
use dashu_int::IBig;

/// An end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    Inf,
    At(IBig),
    Sup,
}

impl Bound {
    pub const ZERO: Bound = Bound::At(IBig::ZERO);
    pub const ONE: Bound = Bound::At(IBig::ONE);

    pub fn finite(&self) -> Option<&IBig> {
        match self {
            Bound::At(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn bits(&self) -> usize {
        self.finite().map_or(0, BitTest::bit_len)
    }

    /// Rounds down. The divisor is positive, and an infinite one gives 0.
    pub(crate) fn div_floor(&self, divisor: &Bound) -> Bound {
        match (self, divisor) {
            (Bound::At(dividend), Bound::At(divisor)) => {
                let (quotient, rest) = dividend.div_rem(divisor);
                Bound::At(if rest.sign() == Sign::Negative { quotient - 1 } else { quotient })
            }
            (Bound::At(_), _) => Bound::ZERO,
            (infinite, _) => infinite.clone(),
        }
    }

    /// Rounds up. The divisor is positive, and an infinite one gives 0.
    pub(crate) fn div_ceil(&self, divisor: &Bound) -> Bound {
        -&(-self).div_floor(divisor)
    }
}

impl From<IBig> for Bound {
    fn from(value: IBig) -> Bound {
        Bound::At(value)
    }
}

impl From<i64> for Bound {
    fn from(value: i64) -> Bound {
        Bound::At(value.into())
    }
}

impl Neg for &Bound {
    type Output = Bound;

    fn neg(self) -> Bound {
        match self {
            Bound::Inf => Bound::Sup,
            Bound::At(value) => Bound::At(-value),
            Bound::Sup => Bound::Inf,
        }
    }
}

impl Add<&IBig> for &Bound {
    type Output = Bound;

    fn add(self, offset: &IBig) -> Bound {
        self.finite().map_or_else(|| self.clone(), |value| Bound::At(value + offset))
    }
}

/// Zero times an infinity is zero, since an infinite bound stands for finite values.
impl Mul for &Bound {
    type Output = Bound;

    fn mul(self, other: &Bound) -> Bound {
        match (self, other) {
            (Bound::At(left), Bound::At(right)) => Bound::At(left * right),
            _ if *self == Bound::ZERO || *other == Bound::ZERO => Bound::ZERO,
            _ if (*self > Bound::ZERO) == (*other > Bound::ZERO) => Bound::Sup,
            _ => Bound::Inf,
        }
    }
}
