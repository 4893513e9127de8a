//! Between integers and their decimal digits. The sign and the number of digits are branches.

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_syntax::parse_number;
use concolog_term::Number;

use super::{Letter, Numeric, Source, Text};
use crate::machine::{Machine, Signal};
use crate::store::{Cell, ShadowId};

/// Longer numbers are used concretely.
const MAX_DIGITS: u32 = 18;
const ZERO: i64 = b'0' as i64;

/// What may follow decimal digits in a number of another notation, such as `1.5`, `0xff` or `1_000`.
const CONTINUATIONS: &str = " '.E_beorx";

impl Machine {
    /// Applies a function to an integer and to constants.
    pub(crate) fn compute_with(
        &mut self,
        function: Function,
        operand: &Numeric,
        constant: i64,
    ) -> Result<Numeric, Signal> {
        self.compute(function, &[operand.clone(), constant.into()])
    }

    /// The text of a shadow that the path has made an integer.
    pub(super) fn digits_of(&mut self, id: ShadowId) -> Result<Text, Signal> {
        let is_short = |number: &Numeric| matches!(number.value, Number::Int(value) if value.unsigned_abs() < 10_u64.pow(MAX_DIGITS));
        let Some(mut rest) = self.numeric(Cell::shadow(id)).filter(is_short) else {
            return Ok(self.concretize(Source::Undecided(id)).into());
        };
        let negative = self.holds(&rest, Relation::Less, &0.into());
        if negative {
            rest = self.compute_with(Function::Multiply, &rest, -1)?;
        }
        let fits = |&count: &u32| self.holds(&rest, Relation::Less, &10_i64.pow(count).into());
        let count = (1..=MAX_DIGITS).find(fits).unwrap_or(MAX_DIGITS);
        let mut digits = Vec::new();
        for _ in 1..count {
            digits.push(self.compute_with(Function::Mod, &rest, 10)?);
            rest = self.compute_with(Function::Quotient, &rest, 10)?;
        }
        digits.push(rest);
        let mut letters = Vec::from_iter(negative.then_some(Letter::from('-')));
        for digit in digits.iter().rev() {
            let code = self.compute_with(Function::Add, digit, ZERO)?;
            letters.extend(self.trusted_letter(&code));
        }
        Ok(letters.into_iter().collect())
    }

    /// Reads a number as `atom_number/2` does. Only decimal integers are followed symbolically.
    pub(crate) fn number_in(&mut self, text: Text) -> Result<Option<Numeric>, Signal> {
        if text.is_concrete() || text.count() > MAX_DIGITS as usize {
            return Ok(self.concrete_number_in(text));
        }
        let decimal = Text::from("0123456789");
        let mut letters = text.letters().peekable();
        let sign = letters.next_if(|&first| {
            !self.is_among(first, &decimal) && self.is_among(first, &"+-".into())
        });
        let mut total: Option<Numeric> = None;
        for letter in letters {
            if !self.is_among(letter, &decimal) {
                let may_be_number = total.is_some() && self.is_among(letter, &CONTINUATIONS.into());
                return Ok(may_be_number.then(|| self.concrete_number_in(text.clone())).flatten());
            }
            total = Some(self.append_digit(total, letter)?);
        }
        match total {
            Some(total) if sign.is_some_and(|sign| self.is_among(sign, &"-".into())) => {
                self.compute_with(Function::Multiply, &total, -1).map(Some)
            }
            total => Ok(total),
        }
    }

    fn append_digit(&mut self, total: Option<Numeric>, digit: Letter) -> Result<Numeric, Signal> {
        let weight = self.compute_with(Function::Subtract, &self.code_of(digit), ZERO)?;
        let Some(total) = total else { return Ok(weight) };
        let shifted = self.compute_with(Function::Multiply, &total, 10)?;
        self.compute(Function::Add, &[shifted, weight])
    }

    fn concrete_number_in(&mut self, text: Text) -> Option<Numeric> {
        parse_number(&self.concretize(text.into())).map(Numeric::from)
    }
}
