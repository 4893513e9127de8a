//! Text in an encoding. A character that is stored as one byte keeps its shadow.

use concolog_constraint::Relation;
use concolog_term::Term;

use super::{LISTS, TEXTS};
use crate::builtins::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Letter, Text, TextBuffer};
use crate::state::streams::Encoding;
use crate::store::Cell;

pub(in crate::builtins) const NATIVES: Table<Native> = &[("string_bytes", 3, string_bytes)];

fn string_bytes(m: &mut Machine) -> Flow {
    let [string, bytes, encoding] = m.args();
    let encoding = m.encoding(encoding)?;
    if matches!(encoding, Encoding::Ascii | Encoding::Wide) {
        return Err(Stop::Unsupported(format!("the encoding {}", encoding.name())).into());
    }
    if string.as_var().is_none() {
        let text = m.text(string, TEXTS, "text")?;
        let encoded = m.encode(&text, encoding)?.ok_or(Signal::Representation("encoding"))?;
        return m.unify_form(bytes, encoded, Form::Codes);
    }
    let given = m.text(bytes, LISTS, "list")?;
    let given = m.encode(&given, Encoding::Octet)?.ok_or(Signal::Representation("encoding"))?;
    if !given.count().is_multiple_of(encoding.unit()) {
        let formal = Term::compound("syntax_error", [Term::atom("incomplete_multibyte_sequence")]);
        return Err(Signal::Error(m.store.import(&formal)));
    }
    let text = m.decode(&given, encoding)?;
    m.unify_form(string, text, Form::String)
}

impl Machine {
    pub(in crate::builtins) fn encoding(&mut self, cell: Cell) -> Result<Encoding, Signal> {
        let name = require::name(self, cell)?;
        Encoding::from_name(self.store.symbols.name(name)).ok_or(Signal::Domain("encoding", cell))
    }

    /// Whether the character and the byte of the same value stand for each other.
    pub(in crate::builtins) fn is_plain(&mut self, letter: Letter, encoding: Encoding) -> bool {
        let code = self.code_of(letter);
        self.holds(&code, Relation::Less, &encoding.plain_codes().into())
    }

    /// The value of a character that is not plain, for a use that is not recorded.
    fn unplain(&mut self, letter: Letter, encoding: Encoding) -> char {
        self.state.unstable |= encoding == Encoding::Locale;
        self.concretize(Text::from_iter([letter]).into());
        letter.value
    }

    /// A character for each byte, if the encoding can hold the text.
    pub(in crate::builtins) fn encode(
        &mut self,
        text: &Text,
        encoding: Encoding,
    ) -> Result<Option<Text>, Signal> {
        self.spend_on_text(encoding.width(text.as_str()))?;
        let mut bytes = TextBuffer::default();
        for letter in text.letters() {
            if self.is_plain(letter, encoding) {
                bytes.push(letter);
                continue;
            }
            let Some(encoded) = encoding.encode(letter.value) else { return Ok(None) };
            self.unplain(letter, encoding);
            encoded.into_iter().for_each(|byte| bytes.push(char::from(byte).into()));
        }
        Ok(Some(bytes.finish()))
    }

    /// SWI-Prolog has many ways to go on after a malformed sequence, so one ends the run.
    pub(in crate::builtins) fn decode(
        &mut self,
        bytes: &Text,
        encoding: Encoding,
    ) -> Result<Text, Signal> {
        self.spend_on_text(bytes.len())?;
        let letters: Vec<Letter> = bytes.letters().collect();
        let (mut text, mut rest) = (TextBuffer::default(), &letters[..]);
        while let Some(&first) = rest.first() {
            let (letter, width) = if self.is_plain(first, encoding) {
                (first, 1)
            } else {
                let next: Vec<u8> =
                    rest.iter().take(4).map(|&byte| self.unplain(byte, encoding) as u8).collect();
                let malformed = || Stop::Unsupported(format!("malformed {}", encoding.name()));
                let letter = encoding.decode(&next).ok_or_else(malformed)?;
                (letter.into(), encoding.width(letter.encode_utf8(&mut [0; 4])))
            };
            text.push(letter);
            rest = &rest[width..];
        }
        Ok(text.finish())
    }
}
