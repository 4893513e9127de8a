//! The bytes of a stream: reading and writing them, and seeing them as characters.

use super::Direction;
use super::letters::take_letter;
use crate::builtins::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Text};
use crate::state::streams::Encoding;
use crate::state::{Content, StreamId};
use crate::wants::Reading;

/// How much of a stream's text a built-in is going to look at.
#[derive(Clone, Copy)]
pub(super) enum Ahead {
    Letter,
    All,
}

pub(super) const NATIVES: Table<Native> = &[
    ("get_byte", 1, |m| next_byte(m, true)),
    ("get_byte", 2, |m| next_byte(m, true)),
    ("peek_byte", 1, |m| next_byte(m, false)),
    ("peek_byte", 2, |m| next_byte(m, false)),
    ("put_byte", 1, put_byte),
    ("put_byte", 2, put_byte),
];

fn next_byte(m: &mut Machine, consumes: bool) -> Flow {
    let (stream, [wanted]) = m.stream_args(Direction::Input)?;
    m.check_not_past_end(stream)?;
    m.begin_reading(stream, Reading::Text)?;
    m.check_binary(stream, "input")?;
    let unread = m.view(stream, None, Ahead::Letter)?;
    take_letter(m, stream, unread, wanted, Form::Codes, consumes)
}

fn put_byte(m: &mut Machine) -> Flow {
    let byte = m.store.deref(m.registers[m.callee.arity() - 1]);
    let letter = m.code_in(byte)?.filter(|&letter| m.is_plain(letter, Encoding::Octet));
    let letter = letter.ok_or_else(|| crate::builtins::require::mismatch("byte", byte))?;
    let (stream, [_]) = m.stream_args(Direction::Output)?;
    m.check_binary(stream, "output")?;
    m.emit(stream, Text::from_iter([letter]))
}

impl Machine {
    fn stream_error(&mut self, action: &'static str, kind: &'static str, id: StreamId) -> Signal {
        Signal::Permission(action, kind, self.stream_handle(id))
    }

    /// Bytes pass only through a stream whose characters are bytes.
    fn check_binary(&mut self, id: StreamId, action: &'static str) -> Result<(), Signal> {
        match self.state.streams.get(id).map(|stream| stream.encoding) {
            Some(Encoding::Octet | Encoding::Latin1) => Ok(()),
            _ => Err(self.stream_error(action, "text_stream", id)),
        }
    }

    pub(super) fn check_not_past_end(&mut self, id: StreamId) -> Result<(), Signal> {
        let is_past = self.state.streams.get(id).is_some_and(|stream| {
            matches!(&stream.content, Content::Input(input) if input.ends > 0)
                && stream.is_set_to("eof_action", "error")
        });
        if is_past { Err(self.stream_error("input", "past_end_of_stream", id)) } else { Ok(()) }
    }

    pub(super) fn is_at_end(&mut self, id: StreamId) -> Flow {
        if self.state.streams.input(id).is_none() {
            self.begin_reading(id, Reading::Text)?;
        }
        self.decide_more_terms(id);
        let view = self.state.streams.input(id).and_then(|input| input.view.as_ref());
        let encoding = view.map_or(Encoding::Octet, |&(_, encoding)| encoding);
        self.view(id, Some(encoding), Ahead::Letter).map(|(text, start)| start == text.len())
    }

    /// The text that an input stream holds in an encoding, which by default is its own, and how much of
    /// it has been read.
    pub(super) fn view(
        &mut self,
        id: StreamId,
        encoding: Option<Encoding>,
        ahead: Ahead,
    ) -> Result<(Text, usize), Signal> {
        let stream = self.state.streams.get_mut(id);
        let Some((Content::Input(input), own, position)) =
            stream.map(|stream| (&mut stream.content, stream.encoding, stream.position))
        else {
            return Err(Stop::Blocked(self.indicator_text(self.callee)).into());
        };
        let wanted = encoding.unwrap_or(own);
        input.buffered = true;
        if let Some((text, _)) = input.view.as_ref().filter(|(_, held)| *held == wanted) {
            let (text, start) = (text.clone(), input.read);
            self.reveal(id, if matches!(ahead, Ahead::Letter) { start } else { usize::MAX });
            return Ok((text, start));
        }
        let (whole, held) = input.whole.clone();
        self.reveal(id, usize::MAX);
        let bytes = self.encode(&whole, held)?.unwrap_or_default();
        let start = bytes.advance(0, position.bytes).unwrap_or(bytes.len());
        let text = self.decode(&bytes.slice(start..bytes.len()), wanted)?;
        if let Some(input) = self.state.streams.input(id) {
            (input.view, input.read) = (Some((text.clone(), wanted)), 0);
        }
        Ok((text, 0))
    }

    /// The bytes of a text that is written to a stream, if it keeps bytes and not characters.
    pub(super) fn bytes_for(&mut self, id: StreamId, text: &Text) -> Result<Option<Text>, Signal> {
        let Some(stream) =
            self.state.streams.get(id).filter(|it| it.access.is_some() || it.path.is_some())
        else {
            return Ok(None);
        };
        let escapes = ["xml", "prolog", "unicode"];
        let escapes = escapes.iter().any(|way| stream.is_set_to("representation_errors", way));
        match self.encode(text, stream.encoding)? {
            Some(bytes) => Ok(Some(bytes)),
            None if escapes => Err(Stop::Unsupported("representation_errors".into()).into()),
            None => {
                let culprit = [self.store.new_atom("write"), self.stream_handle(id)];
                Err(Signal::Error(self.store.new_compound("io_error", &culprit)))
            }
        }
    }
}
