//! Numbers as `format/2` writes them. Big integers and fractions are exact.

use concolog_term::Number;
use dashu_base::{DivRem, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// `~f`, `~e` and `~g`.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    Fixed,
    Scientific,
    General,
}

/// A number without its sign.
struct Magnitude {
    numerator: UBig,
    denominator: UBig,
    /// Floats round a tie to even, and exact numbers round it up.
    ties_to_even: bool,
}

impl Magnitude {
    /// The numerator and the denominator, once the number is multiplied by this power of ten.
    fn scaled(&self, power: isize) -> (UBig, UBig) {
        let factor = UBig::from(10_u8).pow(power.unsigned_abs());
        if power < 0 {
            (self.numerator.clone(), &self.denominator * factor)
        } else {
            (&self.numerator * factor, self.denominator.clone())
        }
    }

    /// The digits of the integer that is nearest to the number times this power of ten.
    fn rounded(&self, power: isize) -> String {
        let (numerator, denominator) = self.scaled(power);
        let (quotient, remainder) = numerator.div_rem(&denominator);
        let stays_on_tie = self.ties_to_even && &quotient % 2_u8 == 0;
        let twice = remainder * 2_u8;
        let goes_up = twice > denominator || (twice == denominator && !stays_on_tie);
        (quotient + u8::from(goes_up)).to_string()
    }

    /// The first digit and `decimals` more, and the power of ten of the first.
    fn significant(&self, decimals: usize) -> (String, isize) {
        if self.numerator.is_zero() {
            return ("0".repeat(decimals + 1), 0);
        }
        let length = |number: &UBig| number.to_string().len() as isize;
        let estimate = length(&self.numerator) - length(&self.denominator);
        let (numerator, denominator) = self.scaled(-estimate);
        let exponent = estimate - isize::from(numerator < denominator);
        let mut digits = self.rounded(decimals as isize - exponent);
        let has_carried = digits.len() > decimals + 1;
        digits.truncate(decimals + 1);
        (digits, exponent + isize::from(has_carried))
    }

    fn general(&self, precision: usize) -> String {
        let decimals = precision.saturating_sub(1);
        let (digits, exponent) = self.significant(decimals);
        let (decimals, suffix) = match usize::try_from(decimals as isize - exponent) {
            Ok(decimals) if exponent >= -4 => (decimals, String::new()),
            _ => (decimals, format!("e{exponent:+03}")),
        };
        let text = with_point(&digits, decimals, None);
        let kept =
            if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
        format!("{kept}{suffix}")
    }
}

pub(super) fn real(number: &Number, notation: Notation, precision: usize) -> String {
    // SWI-Prolog makes a float of an integer that fits in 64 bits.
    let is_float = matches!(number, Number::Int(_) | Number::Float(_));
    let float = number.to_float();
    let sign = if float.is_sign_negative() && !float.is_nan() { "-" } else { "" };
    let exact = if is_float { Number::Float(float).to_rational() } else { number.to_rational() };
    let Some((numerator, denominator)) = exact.map(|exact| exact.into_parts()) else {
        return format!("{sign}{}", if float.is_nan() { "nan" } else { "inf" });
    };
    let magnitude =
        Magnitude { numerator: numerator.unsigned_abs(), denominator, ties_to_even: is_float };
    let text = match notation {
        Notation::Fixed => with_point(&magnitude.rounded(precision as isize), precision, None),
        Notation::Scientific => {
            let (digits, exponent) = magnitude.significant(precision);
            format!("{}e{exponent:+03}", with_point(&digits, precision, None))
        }
        Notation::General => magnitude.general(precision),
    };
    format!("{sign}{text}")
}

/// A separator, and the number of digits between two of them.
pub(super) type Grouping = Option<(char, usize)>;

/// Writes the integer in a radix, with a point before its last `decimals` digits.
pub(super) fn integer(value: IBig, radix: u8, decimals: usize, grouping: Grouping) -> String {
    let (sign, magnitude) = value.into_parts();
    let text = with_point(&magnitude.in_radix(radix).to_string(), decimals, grouping);
    if sign == Sign::Negative { format!("-{text}") } else { text }
}

fn with_point(digits: &str, decimals: usize, grouping: Grouping) -> String {
    let padded = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = padded.split_at(padded.len() - decimals);
    let mut text = String::with_capacity(padded.len() + 1);
    for (position, digit) in whole.char_indices() {
        let starts_group = |&(_, size): &(char, usize)| {
            position > 0 && (whole.len() - position).is_multiple_of(size)
        };
        text.extend(grouping.filter(starts_group).map(|(separator, _)| separator));
        text.push(digit);
    }
    if decimals > 0 { text + "." + fraction } else { text }
}
