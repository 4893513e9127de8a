//! The classes of characters, as SWI-Prolog has them in a UTF-8 locale of the GNU C library.

use concolog_constraint::CodeRanges;
use concolog_syntax::{CharClass, char_class};
use rustc_hash::FxHashMap;
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::machine::Machine;
use crate::shadow::Letter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Any,
    Alnum,
    Alpha,
    Csym,
    Csymf,
    VarStart,
    AtomStart,
    IdentifierContinue,
    Symbol,
    Decimal,
    Ascii,
    White,
    Cntrl,
    Digit,
    Xdigit,
    Print,
    Space,
    Graph,
    Lower,
    Upper,
    Punct,
    EndOfLine,
    Newline,
    Period,
    Quote,
    Paren,
}

impl Class {
    pub fn contains(self, c: char) -> bool {
        use CharClass::{Digit, Lower, Mark, Upper};
        let category = || get_general_category(c);
        let is_assigned = || c.is_ascii() || category() != GeneralCategory::Unassigned;
        // SWI-Prolog looks for the low byte of the code in a C string, whose end matches too.
        let low_byte_in = |set: &[u8]| c != '\0' && (c as u8 == 0 || set.contains(&(c as u8)));
        match self {
            Class::Any => true,
            Class::Alnum => c.is_ascii_digit() || Class::Alpha.contains(c),
            Class::Alpha if c.is_ascii() => c.is_ascii_alphabetic(),
            Class::Alpha => is_assigned() && (c.is_alphabetic() || Class::Decimal.contains(c)),
            Class::Csym => c == '_' || Class::Alnum.contains(c),
            Class::Csymf => c == '_' || Class::Alpha.contains(c),
            Class::VarStart => char_class(c) == Upper,
            Class::AtomStart => char_class(c) == Lower,
            Class::IdentifierContinue => matches!(char_class(c), Lower | Upper | Digit | Mark),
            Class::Symbol => char_class(c) == CharClass::Symbol,
            Class::Decimal => category() == GeneralCategory::DecimalNumber,
            Class::Ascii => c.is_ascii(),
            Class::White => matches!(c, ' ' | '\t'),
            Class::Cntrl => c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
            Class::Digit => c.is_ascii_digit(),
            Class::Xdigit => c.is_ascii_hexdigit(),
            Class::Print => is_assigned() && !Class::Cntrl.contains(c),
            Class::Space => {
                c.is_whitespace() && !matches!(c, '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}')
            }
            Class::Graph => Class::Print.contains(c) && !Class::Space.contains(c),
            Class::Lower => is_assigned() && (c.is_lowercase() || is_digraph(c)),
            Class::Upper => {
                is_assigned()
                    && (c.is_uppercase() || category() == GeneralCategory::TitlecaseLetter)
            }
            Class::Punct => Class::Graph.contains(c) && !Class::Alnum.contains(c),
            Class::EndOfLine => matches!(c, '\n'..='\r'),
            Class::Newline => c == '\n',
            Class::Period => low_byte_in(b".?!"),
            Class::Quote => low_byte_in(b"'`\""),
            Class::Paren => matches!(c, '(' | '[' | '{'),
        }
    }
}

/// Letters such as `ǅ`, which have both an upper and a lower case.
fn is_digraph(c: char) -> bool {
    matches!(c, '\u{1C5}' | '\u{1C8}' | '\u{1CB}' | '\u{1F2}')
}

/// The codes in each class. They are worked out when first needed, as that looks at every character.
#[derive(Default)]
pub(crate) struct ClassRanges(FxHashMap<Class, CodeRanges>);

impl ClassRanges {
    pub(super) fn of(&mut self, class: Class) -> CodeRanges {
        let scan = || {
            let mut ranges: Vec<std::ops::RangeInclusive<i64>> = Vec::new();
            for member in ('\0'..=char::MAX).filter(|&c| class.contains(c)) {
                let code = Letter::from(member).code();
                match ranges.last_mut() {
                    Some(last) if last.end() + 1 == code => *last = *last.start()..=code,
                    _ => ranges.push(code..=code),
                }
            }
            ranges.into()
        };
        self.0.entry(class).or_insert_with(scan).clone()
    }
}

impl Machine {
    pub(super) fn is_in_class(&mut self, letter: Letter, class: Class) -> bool {
        let code = self.code_of(letter);
        if code.shadow.is_none() || class == Class::Any {
            return class.contains(letter.value);
        }
        let ranges = self.class_ranges.of(class);
        self.is_within(&code, &ranges)
    }

    pub(super) fn is_space(&mut self, letter: Letter) -> bool {
        self.is_in_class(letter, Class::Space)
    }
}
