//! The text of numbers, atoms and strings.

use std::borrow::Cow;

use concolog_term::Number;

use super::WriteOptions;
use crate::chars::{Class, class, is_latin1, is_plain_atom};

/// When a float is written with an exponent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Floats {
    /// When it is very large or very small.
    #[default]
    ByMagnitude,
    /// When it would need more than three zeros to place its digits, as in SWI-Prolog 10.
    ByZeros,
}

pub fn format_number(number: &Number) -> String {
    Floats::default().format(number)
}

impl Floats {
    pub fn format(self, number: &Number) -> String {
        match number {
            Number::Int(value) => value.to_string(),
            Number::Big(value) => value.to_string(),
            Number::Rational(value) => format!("{}r{}", value.numerator(), value.denominator()),
            Number::Float(value) => self.format_float(*value),
        }
    }

    /// The fewest digits that read back as the same float.
    fn format_float(self, value: f64) -> String {
        let with_fraction = |digits: &str| {
            if digits.contains('.') { digits.to_owned() } else { format!("{digits}.0") }
        };
        if value.is_nan() {
            return "1.5NaN".to_owned();
        }
        if value.is_infinite() {
            return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.to_owned();
        }
        let scientific = format!("{value:e}");
        let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        let exponent: i32 = exponent.parse().unwrap_or_default();
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
        let (highest, width) = match self {
            Floats::ByMagnitude => (14, 2),
            Floats::ByZeros => (digits + 2, 3),
        };
        if (-4..=highest).contains(&exponent) {
            return with_fraction(&value.to_string());
        }
        format!("{}e{exponent:+0width$}", with_fraction(mantissa))
    }
}

/// The atom as `writeq/1` writes it, in quotes only if it needs them.
pub fn quote_atom(name: &str) -> String {
    atom_text(name, &WriteOptions::writeq()).into_owned()
}

pub fn atom_text<'n>(name: &'n str, options: &WriteOptions) -> Cow<'n, str> {
    let is_portable =
        (!options.ascii_only || name.is_ascii()) && (!options.quote_wide || is_latin1(name));
    if is_portable && is_plain_atom(name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(in_quotes(name, '\'', options))
    }
}

pub fn in_quotes(text: &str, quote: char, options: &WriteOptions) -> String {
    let mut quoted = String::from(quote);
    for c in text.chars() {
        if !options.escapes {
            quoted.extend(std::iter::repeat_n(c, if c == quote || c == '\\' { 2 } else { 1 }));
        } else if let Some(letter) = escape_letter(c, quote) {
            quoted.extend(['\\', letter]);
        } else if is_visible(c) && (!options.ascii_only || c.is_ascii()) {
            quoted.push(c);
        } else {
            quoted += &match u32::from(c) {
                code if !options.unicode_escapes => format!("\\x{code:X}\\"),
                code @ ..=0xFFFF => format!("\\u{code:04X}"),
                code => format!("\\U{code:08X}"),
            };
        }
    }
    quoted.push(quote);
    quoted
}

fn escape_letter(c: char, quote: char) -> Option<char> {
    match c {
        '\x07' => Some('a'),
        '\x08' => Some('b'),
        '\t' => Some('t'),
        '\n' => Some('n'),
        '\x0B' => Some('v'),
        '\x0C' => Some('f'),
        '\r' => Some('r'),
        _ => (c == quote || c == '\\').then_some(c),
    }
}

fn is_visible(c: char) -> bool {
    c == ' ' || !matches!(class(c), Class::Layout | Class::Illegal)
}
