//! Number tokens.

use std::borrow::Cow;

use concolog_term::Number;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::cursor::Cursor;
use super::error::Fault;
use super::quoted;
use crate::chars::{is_layout, zero_of};

/// Reads the number whose first digit is at the cursor.
pub fn scan(cursor: &mut Cursor, negative: bool, escapes: bool) -> Result<Number, Fault> {
    if let Some(zero) = cursor.peek().filter(|first| !first.is_ascii()).and_then(zero_of) {
        return scan_in_script(cursor, zero, negative);
    }
    let sign = if negative { -1 } else { 1 };
    if cursor.eat("0'") {
        return character_code(cursor, escapes).map(|c| Number::Int(sign * i64::from(c as u32)));
    }
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if cursor.eat(prefix) {
            return integer(&digits(cursor, radix), radix, sign);
        }
    }
    let start = *cursor;
    let whole = digits(cursor, 10);
    let is_grouped = matches!(whole, Cow::Owned(_));
    if cursor.peek() == Some('\'')
        && let Ok(radix @ 2..=36) = whole.parse()
        && cursor.eat_before_digit("'", radix)
    {
        integer(&digits(cursor, radix), radix, sign)
    } else if cursor.eat_before_digit("r", 10) {
        rational(&whole, &digits(cursor, 10), sign)
    } else if !is_grouped && let Some(magnitude) = float(cursor, start)? {
        Ok(Number::Float(if negative { -magnitude } else { magnitude }))
    } else {
        integer(&whole, 10, sign)
    }
}

/// Reads a number whose digits are all of one script other than ASCII.
fn scan_in_script(cursor: &mut Cursor, zero: u32, negative: bool) -> Result<Number, Fault> {
    let in_ascii = |c: char| match u32::from(c).checked_sub(zero) {
        Some(digit @ 0..10) => char::from_digit(digit, 10),
        _ => "._ reE+-".contains(c).then_some(c),
    };
    let text: String = cursor.rest().chars().map_while(in_ascii).collect();
    let mut ascii = Cursor::new(&text, 0);
    let number = scan(&mut ascii, negative, false);
    (0..ascii.offset()).for_each(|_| _ = cursor.bump());
    number
}

fn character_code(cursor: &mut Cursor, escapes: bool) -> Result<char, Fault> {
    match cursor.bump().ok_or(Fault::IllegalNumber)? {
        '\\' if escapes => quoted::escape(cursor),
        '\'' => {
            cursor.eat("'");
            Ok('\'')
        }
        c => Ok(c),
    }
}

/// Digits, without the separators between their groups.
fn digits<'t>(cursor: &mut Cursor<'t>, radix: u32) -> Cow<'t, str> {
    let mut digits = Cow::Borrowed(cursor.take_while(|c| c.is_digit(radix)));
    while !digits.is_empty() && skip_group_separator(cursor, radix) {
        digits.to_mut().push_str(cursor.take_while(|c| c.is_digit(radix)));
    }
    digits
}

fn skip_group_separator(cursor: &mut Cursor, radix: u32) -> bool {
    let mut ahead = *cursor;
    if !ahead.eat("_") {
        return cursor.eat_before_digit(" ", radix);
    }
    ahead.take_while(is_layout);
    if ahead.at_digit(radix) {
        *cursor = ahead;
    }
    ahead.at_digit(radix)
}

fn integer(digits: &str, radix: u32, sign: i64) -> Result<Number, Fault> {
    match i64::from_str_radix(digits, radix) {
        Ok(small) => Ok(Number::Int(sign * small)),
        Err(_) => Ok(Number::from(IBig::from(natural(digits, radix)?) * sign)),
    }
}

fn natural(digits: &str, radix: u32) -> Result<UBig, Fault> {
    UBig::from_str_radix(digits, radix).map_err(|_| Fault::IllegalNumber)
}

fn rational(numerator: &str, denominator: &str, sign: i64) -> Result<Number, Fault> {
    let denominator = natural(denominator, 10)?;
    if denominator.is_zero() {
        return Err(Fault::IllegalNumber);
    }
    Ok(Number::from(RBig::from_parts(IBig::from(natural(numerator, 10)?) * sign, denominator)))
}

/// Reads the fraction and the exponent, if the digits since `start` have either.
fn float<'t>(cursor: &mut Cursor<'t>, start: Cursor<'t>) -> Result<Option<f64>, Fault> {
    let value = |end: &Cursor<'t>| end.since(start).parse().map_err(|_| Fault::IllegalNumber);
    let has_fraction = cursor.eat_before_digit(".", 10);
    if has_fraction {
        cursor.take_while(|c| c.is_ascii_digit());
        let mantissa: f64 = value(cursor)?;
        if cursor.eat("Inf") {
            return Ok(Some(f64::INFINITY));
        }
        if cursor.eat("NaN") {
            let has_payload = 1.0 < mantissa && mantissa < 2.0;
            return if has_payload { Ok(Some(f64::NAN)) } else { Err(Fault::IllegalNumber) };
        }
    }
    let has_exponent = cursor.rest().starts_with(['e', 'E'])
        && ["e", "e+", "e-", "E", "E+", "E-"].iter().any(|e| cursor.eat_before_digit(e, 10));
    if !has_fraction && !has_exponent {
        return Ok(None);
    }
    cursor.take_while(|c| c.is_ascii_digit());
    let magnitude = value(cursor)?;
    if magnitude.is_finite() { Ok(Some(magnitude)) } else { Err(Fault::FloatOverflow) }
}
