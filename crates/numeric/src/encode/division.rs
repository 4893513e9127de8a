//! Quotients and remainders.

use concolog_arith::Function;
use concolog_constraint::Relation;
use dashu_ratio::RBig;

use super::{Encoder, Reading};
use crate::linear::{Formula, Sum};

impl Encoder<'_> {
    /// The exact quotient, if it can be read as linear.
    pub(super) fn ratio(&mut self, dividend: &Sum, divisor: &Sum) -> Option<Sum> {
        self.gaps.non_linear |= divisor.as_constant().is_none();
        let divisor = match divisor.as_constant() {
            Some(constant) => constant.clone(),
            None if self.fixes_values() => self.fix(divisor),
            None => return None,
        };
        (!divisor.is_zero()).then(|| dividend.times(&(RBig::ONE / divisor)))
    }

    pub(super) fn truncate(&mut self, value: &Sum) -> Sum {
        if self.system.is_whole(value) {
            return value.clone();
        }
        let whole = self.system.unknown(true, self.start(value).trunc().into());
        self.system.require(remainder_rule(&(value - &whole), &Sum::constant(1), value));
        whole
    }

    /// One of `//`, `div`, `mod` and `rem`, with a divisor that is not zero.
    pub(super) fn division(&mut self, function: Function, dividend: &Sum, divisor: &Sum) -> Sum {
        let truncates = matches!(function, Function::Quotient | Function::Rem);
        let (quotient, remainder) = match divisor.as_constant().filter(|value| !value.is_zero()) {
            Some(constant) => self.by_constant(dividend, constant, truncates),
            None => self.by_unknown(dividend, divisor, truncates),
        };
        if matches!(function, Function::Mod | Function::Rem) { remainder } else { quotient }
    }

    fn by_constant(&mut self, dividend: &Sum, divisor: &RBig, truncates: bool) -> (Sum, Sum) {
        let ratio = dividend.times(&(RBig::ONE / divisor));
        let quotient = if truncates { self.truncate(&ratio) } else { self.floor(&ratio) };
        let remainder = dividend - &quotient.times(divisor);
        (quotient, remainder)
    }

    fn by_unknown(&mut self, dividend: &Sum, divisor: &Sum, truncates: bool) -> (Sum, Sum) {
        self.gaps.non_linear = true;
        let present_divisor =
            Some(self.start(divisor)).filter(|value| !value.is_zero()).unwrap_or(RBig::ONE);
        if self.reading == Reading::FixSecond {
            self.require_equal(divisor, &Sum::constant(present_divisor.clone()));
            return self.by_constant(dividend, &present_divisor, truncates);
        }
        let ratio = self.start(dividend) / &present_divisor;
        let present = RBig::from(if truncates { ratio.trunc() } else { ratio.floor() });
        let (quotient, remainder) = if self.reading == Reading::FixFirst {
            (Sum::constant(present.clone()), dividend - &divisor.times(&present))
        } else {
            let rest = self.start(dividend) - &present * present_divisor;
            let (quotient, remainder) =
                (self.system.unknown(true, present), self.system.unknown(true, rest));
            self.system.require(natural_division(dividend, divisor, &quotient, &remainder));
            (quotient, remainder)
        };
        let magnitude = self.by_sign(divisor, divisor.clone(), divisor.times(&RBig::NEG_ONE));
        self.system.require(remainder_rule(
            &remainder,
            &magnitude,
            if truncates { dividend } else { divisor },
        ));
        (quotient, remainder)
    }
}

/// A remainder is smaller than `magnitude`, and does not have the opposite sign of `leader`.
fn remainder_rule(remainder: &Sum, magnitude: &Sum, leader: &Sum) -> Formula {
    let side = |sign: RBig, leads| {
        let remainder = remainder.times(&sign);
        Formula::All(vec![
            Formula::sign(leader.clone(), leads),
            Formula::compare(&remainder, Relation::Less, magnitude),
            Formula::sign(remainder, Relation::GreaterOrEqual),
        ])
    };
    Formula::Any(vec![
        side(RBig::ONE, Relation::GreaterOrEqual),
        side(RBig::NEG_ONE, Relation::Less),
    ])
}

/// What is linear about the division of a natural number by a positive one.
fn natural_division(dividend: &Sum, divisor: &Sum, quotient: &Sum, remainder: &Sum) -> Formula {
    let multiple = dividend - remainder;
    let least = &(divisor + quotient) - &Sum::constant(1);
    Formula::Any(vec![
        Formula::All(vec![Formula::between(quotient, 0, 0), Formula::between(&multiple, 0, 0)]),
        Formula::All(vec![
            Formula::sign(quotient.clone(), Relation::Greater),
            Formula::compare(&multiple, Relation::GreaterOrEqual, &least),
        ]),
        Formula::sign(dividend.clone(), Relation::Less),
        Formula::sign(divisor.clone(), Relation::Less),
    ])
}
