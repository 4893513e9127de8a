//! Quoted text and its escape sequences.

use std::borrow::Cow;

use super::cursor::Cursor;
use super::error::{Fault, SyntaxError};
use crate::Span;
use crate::chars::is_layout;

/// Reads on from an opening quote. Even after an error, the cursor ends past the closing one.
pub fn scan<'t>(
    cursor: &mut Cursor<'t>,
    quote: char,
    escapes: bool,
) -> Result<Cow<'t, str>, SyntaxError> {
    let opening = Span::new(cursor.offset() - 1, cursor.offset());
    let is_plain = |c| c != quote && !(escapes && c == '\\');
    let mut text = Cow::Borrowed(cursor.take_while(is_plain));
    let mut first_error = None;
    loop {
        let start = cursor.offset();
        match cursor.bump() {
            None => return Err(Fault::UnclosedQuote(quote).at(opening)),
            Some('\\') if skip_continuation(cursor) => {}
            Some('\\') => match escape(cursor) {
                Ok(c) => text.to_mut().push(c),
                Err(fault) => {
                    first_error.get_or_insert_with(|| fault.at(cursor.span_from(start)));
                }
            },
            Some(_) if cursor.peek() == Some(quote) => text.to_mut().extend(cursor.bump()),
            Some(_) => return first_error.map_or(Ok(text), Err),
        }
        text.to_mut().push_str(cursor.take_while(is_plain));
    }
}

/// Passes the escape sequences that stand for no character.
fn skip_continuation(cursor: &mut Cursor) -> bool {
    if cursor.eat("c") {
        cursor.take_while(is_layout);
    } else if cursor.eat("\n") || cursor.eat("\r\n") {
        cursor.take_while(|c| c != '\n' && is_layout(c));
    } else {
        return false;
    }
    true
}

/// Reads what follows a backslash. After `0'`, even `\c` and an escaped line end are characters.
pub fn escape(cursor: &mut Cursor) -> Result<char, Fault> {
    if cursor.at_digit(8) {
        return numeric_escape(cursor, 8);
    }
    Ok(match cursor.bump().ok_or(Fault::MissingFullStop)? {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1B',
        'f' => '\x0C',
        'n' | '\n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0B',
        'u' => unicode_escape(cursor, 4)?,
        'U' => unicode_escape(cursor, 8)?,
        'x' if cursor.at_digit(16) => numeric_escape(cursor, 16)?,
        c @ ('c' | '\\' | '\'' | '"' | '`') => c,
        c => return Err(Fault::UnknownEscape(c)),
    })
}

fn numeric_escape(cursor: &mut Cursor, radix: u32) -> Result<char, Fault> {
    let digits = cursor.take_while(|c| c.is_digit(radix));
    cursor.eat("\\");
    character(digits, radix)
}

fn unicode_escape(cursor: &mut Cursor, length: usize) -> Result<char, Fault> {
    let digits = (cursor.rest().get(..length))
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .ok_or(Fault::ShortUnicodeEscape)?;
    cursor.eat(digits);
    character(digits, 16)
}

fn character(digits: &str, radix: u32) -> Result<char, Fault> {
    u32::from_str_radix(digits, radix).ok().and_then(char::from_u32).ok_or(Fault::IllegalCode)
}
