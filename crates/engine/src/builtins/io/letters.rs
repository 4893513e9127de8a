//! Reading characters from streams.

use super::Direction;
use crate::builtins::Table;
use crate::builtins::text::TEXTS;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Letter, Text};
use crate::state::{Content, StreamId};
use crate::store::Cell;

pub(super) const NATIVES: Table<Native> = &[
    ("get_char", 1, |m| next_letter(m, Form::Chars, true)),
    ("get_char", 2, |m| next_letter(m, Form::Chars, true)),
    ("get_code", 1, |m| next_letter(m, Form::Codes, true)),
    ("get_code", 2, |m| next_letter(m, Form::Codes, true)),
    ("get0", 1, |m| next_letter(m, Form::Codes, true)),
    ("get0", 2, |m| next_letter(m, Form::Codes, true)),
    ("peek_char", 1, |m| next_letter(m, Form::Chars, false)),
    ("peek_char", 2, |m| next_letter(m, Form::Chars, false)),
    ("peek_code", 1, |m| next_letter(m, Form::Codes, false)),
    ("peek_code", 2, |m| next_letter(m, Form::Codes, false)),
    ("at_end_of_stream", 0, at_end),
    ("at_end_of_stream", 1, at_end),
    ("read_string", 3, read_counted),
    ("read_string", 5, read_delimited),
];

/// The text of an input stream, and how much of it has been read.
pub(super) fn unread(m: &mut Machine, stream: StreamId) -> Result<(Text, usize), Signal> {
    match m.state.streams.get(stream).map(|stream| &stream.content) {
        Some(Content::Input(text, read)) => Ok((text.clone(), *read)),
        // SWI-Prolog would wait for somebody to type.
        _ => Err(Stop::Blocked(format!(
            "{}/{}",
            m.store.symbols.name(m.callee.name()),
            m.callee.arity()
        ))
        .into()),
    }
}

fn next_letter(m: &mut Machine, form: Form, consumes: bool) -> Flow {
    let (stream, [wanted]) = m.stream_args(Direction::Input)?;
    let (text, start) = unread(m, stream)?;
    let letter = text.letter_at(start);
    if let Some(letter) = letter.filter(|_| consumes) {
        m.state.streams.consume(stream, start + letter.value.len_utf8());
    }
    let found = letter_or_end(m, letter, form);
    if m.unify(wanted, found) {
        return Ok(true);
    }
    if !m.is_end_of_file(wanted) {
        m.character(wanted)?;
    }
    Ok(false)
}

fn letter_or_end(m: &mut Machine, letter: Option<Letter>, form: Form) -> Cell {
    match letter {
        Some(letter) => m.letter_term(letter, form),
        None => m.end_of_file(form),
    }
}

fn at_end(m: &mut Machine) -> Flow {
    let (stream, []) = m.stream_args(Direction::Input)?;
    unread(m, stream).map(|(text, start)| start == text.len())
}

fn read_counted(m: &mut Machine) -> Flow {
    let (stream, [length, string]) = m.stream_args(Direction::Input)?;
    let wanted = m.optional_size(length)?;
    let (text, start) = unread(m, stream)?;
    let count = wanted.and_then(|wanted| m.pin_size(&wanted, text.len()));
    let end = count.and_then(|count| text.advance(start, count)).unwrap_or(text.len());
    m.state.streams.consume(stream, end);
    let part = text.slice(start..end);
    let counted = length.as_var().is_none() || m.unify(length, Cell::int(part.count() as i64));
    Ok(counted && m.unify_form(string, part, Form::String)?)
}

fn read_delimited(m: &mut Machine) -> Flow {
    let (stream, [separators, pad, separator, string]) = m.stream_args(Direction::Input)?;
    let (separators, pad) = (m.text(separators, TEXTS, "text")?, m.text(pad, TEXTS, "text")?);
    let (text, start) = unread(m, stream)?;
    let start = m.scan_text(&text, start..text.len(), &pad, false);
    let end = m.scan_text(&text, start..text.len(), &separators, true);
    m.state.streams.consume(stream, text.advance(end, 1).unwrap_or(end));
    let part = text.slice(start..m.trim_text(&text, start..end, &pad));
    let found = letter_or_end(m, text.letter_at(end), Form::Codes);
    Ok(m.unify(separator, found) && m.unify_form(string, part, Form::String)?)
}
