//! Reading characters from streams.

use super::Direction;
use super::bytes::Ahead;
use crate::builtins::Table;
use crate::builtins::text::TEXTS;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Letter, Text};
use crate::state::StreamId;
use crate::store::Cell;
use crate::wants::Reading;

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
    ("peek_string", 3, peek_string),
    ("fill_buffer", 1, |m| at_end(m).map(|_| true)),
    ("read_pending_codes", 3, |m| read_pending(m, Form::Codes)),
    ("read_pending_chars", 3, |m| read_pending(m, Form::Chars)),
    ("read_string", 3, read_counted),
    ("read_string", 5, read_delimited),
];

/// The size of SWI-Prolog's buffers.
const BUFFER_BYTES: usize = 4096;

/// The text of an input stream that is about to be read, and how much of it has been read.
fn unread(m: &mut Machine, stream: StreamId, ahead: Ahead) -> Result<(Text, usize), Signal> {
    m.check_not_past_end(stream)?;
    peeked(m, stream, ahead)
}

fn peeked(m: &mut Machine, stream: StreamId, ahead: Ahead) -> Result<(Text, usize), Signal> {
    m.begin_reading(stream, Reading::Text)?;
    m.view(stream, None, ahead)
}

/// The first position from `start` on whose letter is in `set`, or is not if `wanted` is false.
fn scan(
    m: &mut Machine,
    stream: StreamId,
    (text, start): (&Text, usize),
    set: &Text,
    wanted: bool,
) -> usize {
    for (position, letter) in text.letters_in(start..text.len()) {
        m.reveal(stream, position);
        if m.is_among(letter, set) == wanted {
            return position;
        }
    }
    m.reveal(stream, text.len());
    text.len()
}

fn next_letter(m: &mut Machine, form: Form, consumes: bool) -> Flow {
    let (stream, [wanted]) = m.stream_args(Direction::Input)?;
    let unread = unread(m, stream, Ahead::Letter)?;
    take_letter(m, stream, unread, wanted, form, consumes)
}

pub(super) fn take_letter(
    m: &mut Machine,
    stream: StreamId,
    (text, start): (Text, usize),
    wanted: Cell,
    form: Form,
    consumes: bool,
) -> Flow {
    let letter = text.letter_at(start);
    if consumes {
        m.state.streams.consume(stream, text.advance(start, 1).unwrap_or(start));
    }
    let found = letter_or_end(m, letter, form);
    if m.unify(wanted, found) {
        return Ok(true);
    }
    if m.is_end_of_file(wanted) {
        return Ok(false);
    }
    // A peek takes the character in any form.
    let given = m.character(wanted)?;
    Ok(!consumes && letter.is_some_and(|letter| m.same_letter(letter, given)))
}

fn letter_or_end(m: &mut Machine, letter: Option<Letter>, form: Form) -> Cell {
    match letter {
        Some(letter) => m.letter_term(letter, form),
        None => m.end_of_file(form),
    }
}

fn at_end(m: &mut Machine) -> Flow {
    let (stream, []) = m.stream_args(Direction::Input)?;
    m.is_at_end(stream)
}

fn peek_string(m: &mut Machine) -> Flow {
    let wanted = m.optional_size(m.args::<2>()[1])?.ok_or(Signal::Instantiation)?;
    let (stream, [_, string]) = m.stream_args(Direction::Input)?;
    if m.state.streams.get(stream).is_some_and(|stream| stream.encoding.unit() > 1) {
        // SWI-Prolog aborts here, so no test may do this.
        return Err(Stop::Unsupported("peek_string/3 on wide characters".into()).into());
    }
    let (text, start) = peeked(m, stream, Ahead::All)?;
    let count = m.pin_size(&wanted, text.len());
    let end = count.and_then(|count| text.advance(start, count)).unwrap_or(text.len());
    m.unify_form(string, text.slice(start..end), Form::String)
}

/// Reads what SWI-Prolog would have in its buffer. If that is nothing, the list is closed.
fn read_pending(m: &mut Machine, form: Form) -> Flow {
    let (stream, [list, tail]) = m.stream_args(Direction::Input)?;
    let is_empty = m.state.streams.input(stream).is_some_and(|input| !input.buffered);
    let (text, start) = if is_empty { Default::default() } else { peeked(m, stream, Ahead::All)? };
    if start == text.len() {
        return Ok(m.unify(list, tail) && m.unify(list, Cell::NIL));
    }
    let room = BUFFER_BYTES - m.state.streams.position(stream).bytes % BUFFER_BYTES;
    let end = text.advance(start, room).unwrap_or(text.len());
    m.state.streams.consume(stream, end);
    if let Some(input) = m.state.streams.input(stream) {
        input.buffered = false;
    }
    let letters = m.list_term(&text.slice(start..end), form, tail)?;
    Ok(m.unify(list, letters))
}

fn read_counted(m: &mut Machine) -> Flow {
    let (stream, [length, string]) = m.stream_args(Direction::Input)?;
    let wanted = m.optional_size(length)?;
    let (text, start) = unread(m, stream, Ahead::All)?;
    let count = wanted.and_then(|wanted| m.pin_size(&wanted, text.len()));
    let end = count.and_then(|count| text.advance(start, count)).unwrap_or(text.len());
    let part = text.slice(start..end);
    if start < end {
        m.state.streams.consume(stream, end);
    }
    if count != Some(part.count()) {
        m.state.streams.consume(stream, end);
    }
    let counted = length.as_var().is_none() || m.unify(length, Cell::int(part.count() as i64));
    Ok(counted && m.unify_form(string, part, Form::String)?)
}

fn read_delimited(m: &mut Machine) -> Flow {
    let (stream, [separators, pad, separator, string]) = m.stream_args(Direction::Input)?;
    let (separators, pad) = (m.text(separators, TEXTS, "text")?, m.text(pad, TEXTS, "text")?);
    let (text, start) = unread(m, stream, Ahead::Letter)?;
    let start = scan(m, stream, (&text, start), &pad, false);
    let end = scan(m, stream, (&text, start), &separators, true);
    m.state.streams.consume(stream, text.advance(end, 1).unwrap_or(end));
    let part = text.slice(start..m.trim_text(&text, start..end, &pad));
    let found = letter_or_end(m, text.letter_at(end), Form::Codes);
    Ok(m.unify(separator, found) && m.unify_form(string, part, Form::String)?)
}
