//! The result of each function, as a linear expression.

use std::ops::RangeInclusive;

use concolog_arith::Function;
use concolog_constraint::{Operand, Operation, Relation};
use concolog_term::{Kinds, Number};
use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Encoder, Reading};
use crate::Definition;
use crate::linear::{Formula, Sum};
use crate::problem::value_of;

/// Wider shifts and masks are not worth their coefficients.
const MAX_BITS: usize = 256;

/// Whether the operation has a result for all operands of the right kinds, overflow aside.
pub(super) fn is_total(definition: &Definition) -> bool {
    use Function::*;
    match (definition.operation, &definition.operands[..]) {
        (
            Operation::Evaluate(Quotient | FloorQuotient | Mod | Rem),
            [_, Operand::Number(divisor)],
        ) => *divisor != Number::Int(0),
        (Operation::Evaluate(function), _) => {
            matches!(
                function,
                Add | Subtract
                    | Multiply
                    | Negate
                    | Abs
                    | Sign
                    | Min
                    | Max
                    | BitAnd
                    | BitOr
                    | BitXor
            )
        }
        _ => false,
    }
}

impl Encoder<'_> {
    pub(super) fn result(&mut self, definition: &Definition) -> Sum {
        let operands: Vec<_> =
            definition.operands.iter().map(|operand| self.value(operand)).collect();
        let linear = match (definition.operation, &operands[..]) {
            (Operation::Lowercase, [code]) => Some(self.change_case(code, b'A'..=b'Z', 32)),
            (Operation::Uppercase, [code]) => Some(self.change_case(code, b'a'..=b'z', -32)),
            (Operation::Evaluate(function), [only]) => self.unary(function, only, definition),
            (Operation::Evaluate(function), [left, right]) => {
                self.binary(function, left, right, definition)
            }
            _ => None,
        };
        linear.unwrap_or_else(|| self.opaque(definition, &operands))
    }

    fn unary(&mut self, function: Function, value: &Sum, definition: &Definition) -> Option<Sum> {
        let negated = value.times(&RBig::NEG_ONE);
        Some(match function {
            Function::Identity | Function::Eval | Function::Rational => value.clone(),
            Function::Float
                if self.kinds(&definition.operands[0]) == Kinds::FLOAT
                    || self.ignores_rounding() =>
            {
                value.clone()
            }
            Function::Negate => negated,
            Function::BitNot => &negated - &Sum::constant(1),
            Function::Abs => self.by_sign(value, value.clone(), negated),
            Function::Sign => {
                let signs = [(Relation::Equal, 0), (Relation::Greater, 1), (Relation::Less, -1)];
                let case = |(relation, sign)| {
                    (Formula::sign(value.clone(), relation), Sum::constant(sign))
                };
                self.cases(signs.map(case).into())
            }
            Function::Floor => self.floor(value),
            Function::Ceiling => self.floor(&negated).times(&RBig::NEG_ONE),
            Function::Truncate | Function::IntegerPart => self.truncate(value),
            Function::FractionalPart => value - &self.truncate(value),
            // SWI-Prolog rounds the float 2^63 to one less.
            Function::Round
                if !self.kinds(&definition.operands[0]).intersects(Kinds::FLOAT)
                    || self.ignores_rounding() =>
            {
                let half = Sum::constant(RBig::ONE / RBig::from(2));
                let (up, down) = (self.floor(&(value + &half)), self.floor(&(&negated + &half)));
                self.by_sign(value, up, down.times(&RBig::NEG_ONE))
            }
            _ => return None,
        })
    }

    fn binary(
        &mut self,
        function: Function,
        left: &Sum,
        right: &Sum,
        definition: &Definition,
    ) -> Option<Sum> {
        use Function::*;
        if matches!(function, Divide | Rdiv | Quotient | FloorQuotient | Mod | Rem) {
            self.system.require(Formula::sign(right.clone(), Relation::NotEqual));
        }
        if matches!(function, Add | Subtract | Multiply | Divide | Power | Caret)
            && self.kinds(&definition.result).intersects(Kinds::FLOAT)
            && !self.ignores_rounding()
        {
            return None;
        }
        match function {
            Add => Some(left + right),
            Subtract => Some(left - right),
            Multiply => Some(self.product(left, right, definition)),
            Power | Caret => {
                match right.as_integer().and_then(|exponent| u8::try_from(exponent).ok())? {
                    1 => Some(left.clone()),
                    2 => Some(self.product(left, left, definition)),
                    _ => None,
                }
            }
            Divide | Rdiv => self.ratio(left, right),
            Quotient | FloorQuotient | Mod | Rem => Some(self.division(function, left, right)),
            Min => Some(self.extreme(definition, Relation::LessOrEqual)),
            Max => Some(self.extreme(definition, Relation::GreaterOrEqual)),
            ShiftLeft => self.shift(left, right.as_integer()?),
            ShiftRight => self.shift(left, -right.as_integer()?),
            BitAnd => self.masked(left, right),
            BitOr => Some(&(left + right) - &self.masked(left, right)?),
            BitXor => {
                Some((left + right).plus_multiple(&self.masked(left, right)?, &RBig::from(-2)))
            }
            _ => None,
        }
    }

    /// A result that is not linear: its present value if the reading fixes values, else an unknown.
    fn opaque(&mut self, definition: &Definition, operands: &[Sum]) -> Sum {
        self.gaps.non_linear = true;
        if self.fixes_values() {
            let present = definition.evaluate(self.present).and_then(|result| result.to_rational());
            if let Some(result) = present {
                operands.iter().for_each(|operand| drop(self.fix(operand)));
                return Sum::constant(result);
            }
        }
        self.unknown_result(definition)
    }

    fn unknown_result(&mut self, definition: &Definition) -> Sum {
        let start = value_of(&definition.result, self.present).to_rational().unwrap_or_default();
        self.system.unknown(self.kinds(&definition.result) == Kinds::INTEGER, start)
    }

    pub(super) fn fixes_values(&self) -> bool {
        matches!(self.reading, Reading::FixFirst | Reading::FixSecond)
    }

    /// Requires the expression to keep its present value, and gives that.
    pub(super) fn fix(&mut self, sum: &Sum) -> RBig {
        let value = self.start(sum);
        self.require_equal(sum, &Sum::constant(value.clone()));
        value
    }

    fn product(&mut self, left: &Sum, right: &Sum, definition: &Definition) -> Sum {
        match (left.as_constant(), right.as_constant()) {
            (Some(factor), _) => return right.times(factor),
            (_, Some(factor)) => return left.times(factor),
            _ => self.gaps.non_linear = true,
        }
        match self.reading {
            Reading::FixFirst => right.times(&self.fix(left)),
            Reading::FixSecond => left.times(&self.fix(right)),
            Reading::Sound | Reading::Ideal => {
                let product = self.unknown_result(definition);
                self.system.require(self.rule_of_signs(left, right, &product));
                product
            }
        }
    }

    /// The sign of a product. One of integers is also at least as far from zero as its factors.
    fn rule_of_signs(&self, left: &Sum, right: &Sum, product: &Sum) -> Formula {
        let zero = |factor: &Sum| {
            Formula::All([factor, product].map(|sum| Formula::between(sum, 0, 0)).into())
        };
        let quadrants = [(1, 1), (-1, 1), (1, -1), (-1, -1)].map(|(first, second)| {
            let [left, right, product] =
                [(left, first), (right, second), (product, first * second)]
                    .map(|(sum, sign)| sum.times(&RBig::from(sign)));
            let mut facts = Vec::new();
            if self.system.is_whole(&left) && self.system.is_whole(&right) {
                facts.push(Formula::compare(
                    &(&product + &Sum::constant(1)),
                    Relation::GreaterOrEqual,
                    &(&left + &right),
                ));
            }
            facts.extend([left, right, product].map(|sum| Formula::sign(sum, Relation::Greater)));
            Formula::All(facts)
        });
        Formula::Any([zero(left), zero(right)].into_iter().chain(quadrants).collect())
    }

    fn extreme(&mut self, definition: &Definition, wins: Relation) -> Sum {
        let (left, right) = (&definition.operands[0], &definition.operands[1]);
        let cases = [(left, right), (right, left)]
            .map(|(winner, loser)| (self.comparison(winner, wins, loser), self.value(winner)));
        let result = self.cases(cases.into());
        // The cases imply this, but a chain of them would need exponentially many splits to show it.
        if self.compares_exactly(left, right) {
            for operand in [left, right] {
                self.system.require(Formula::compare(&result, wins, &self.value(operand)));
            }
        }
        result
    }

    fn shift(&mut self, value: &Sum, leftward: IBig) -> Option<Sum> {
        let bits = isize::try_from(leftward).ok().filter(|bits| bits.unsigned_abs() <= MAX_BITS)?;
        let scale = RBig::from(IBig::ONE << bits.unsigned_abs());
        Some(self.floor(&value.times(&if bits < 0 { RBig::ONE / scale } else { scale })))
    }

    /// The bitwise and, if one operand is constant. Each run of ones in the mask keeps the difference
    /// between the value with the bits below the run cleared, and with the run cleared as well.
    fn masked(&mut self, left: &Sum, right: &Sum) -> Option<Sum> {
        let (value, mask) = right
            .as_integer()
            .map(|mask| (left, mask))
            .or_else(|| Some((right, left.as_integer()?)))?;
        if mask.bit_len() > MAX_BITS {
            return None;
        }
        let (mut result, mut in_run) = (Sum::default(), false);
        for position in 0..=mask.bit_len() + 1 {
            if (&mask >> position).bit(0) != in_run {
                in_run = !in_run;
                let weight = RBig::from(IBig::ONE << position);
                let high_bits = self.floor(&value.times(&(RBig::ONE / &weight)));
                result = result.plus_multiple(&high_bits, &if in_run { weight } else { -weight });
            }
        }
        Some(result)
    }

    /// Exact on ASCII. Beyond it, the result is any code.
    fn change_case(&mut self, code: &Sum, letters: RangeInclusive<u8>, offset: i64) -> Sum {
        let (first, last) = letters.into_inner();
        let any = self.system.unknown(true, self.start(code));
        self.cases(vec![
            (Formula::between(code, first, last), code + &Sum::constant(offset)),
            (Formula::between(code, last + 1, 127), code.clone()),
            (Formula::between(code, 0, first - 1), code.clone()),
            (Formula::between(code, 128, u32::from(char::MAX)), any),
        ])
    }
}
