//! The classes of characters that tokens are made of.

use unicode_general_category::{GeneralCategory, get_general_category};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Layout,
    /// Begins an atom: any letter that is not a capital.
    Lower,
    /// Begins a variable.
    Upper,
    Digit,
    /// Continues a name, as a combining accent does, and is otherwise an atom on its own.
    Mark,
    Symbol,
    /// An atom on its own.
    Solo,
    /// Brackets, quotes, the comma, the bar and the percent sign.
    Punctuation,
    Illegal,
}

#[inline]
pub fn class(c: char) -> Class {
    match c {
        'a'..='z' => Class::Lower,
        'A'..='Z' | '_' => Class::Upper,
        '0'..='9' => Class::Digit,
        ' ' | '\t'..='\r' => Class::Layout,
        '!' | ';' => Class::Solo,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' | '\'' | '"' | '`' | '%' => {
            Class::Punctuation
        }
        '#'..='~' => Class::Symbol,
        _ => unicode_class(c),
    }
}

fn unicode_class(c: char) -> Class {
    use GeneralCategory::*;
    match get_general_category(c) {
        UppercaseLetter => Class::Upper,
        LetterNumber if c.is_uppercase() => Class::Upper,
        LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter | LetterNumber => {
            Class::Lower
        }
        DecimalNumber | NonspacingMark | SpacingMark => Class::Mark,
        OtherNumber | EnclosingMark => Class::Solo,
        SpaceSeparator | LineSeparator | ParagraphSeparator => Class::Layout,
        Control | Format | Surrogate | PrivateUse | Unassigned => Class::Illegal,
        _ => Class::Symbol,
    }
}

#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    matches!(class(c), Class::Lower | Class::Upper | Class::Digit | Class::Mark)
}

/// The zero of the script that a decimal digit belongs to. Each script's ten are in a row.
pub fn zero_of(digit: char) -> Option<u32> {
    let is_digit = |code: &u32| {
        char::from_u32(*code).map(get_general_category) == Some(GeneralCategory::DecimalNumber)
    };
    let place = (0..=u32::from(digit)).rev().take_while(is_digit).count().checked_sub(1)?;
    Some(u32::from(digit) - place as u32 % 10)
}

pub fn is_symbol(c: char) -> bool {
    class(c) == Class::Symbol
}

pub fn is_layout(c: char) -> bool {
    class(c) == Class::Layout
}

/// Whether an atom with this name reads back without quotes.
pub fn is_plain_atom(name: &str) -> bool {
    let mut rest = name.chars();
    match rest.next().map(class) {
        Some(Class::Lower) => rest.all(is_alphanumeric),
        Some(Class::Symbol) => name != "." && !name.starts_with("/*") && rest.all(is_symbol),
        Some(Class::Solo) => rest.next().is_none() && is_latin1(name),
        _ => name == "{}",
    }
}

pub fn is_variable_name(name: &str) -> bool {
    name.starts_with(|c| class(c) == Class::Upper) && name.chars().all(is_alphanumeric)
}

pub fn is_latin1(text: &str) -> bool {
    text.chars().all(|c| c <= '\u{FF}')
}
