//! `string_bytes/3`: text in an encoding.

use concolog_term::Term;

use super::{LISTS, TEXTS};
use crate::builtins::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::Form;
use crate::store::Cell;

pub(in crate::builtins) const NATIVES: Table<Native> = &[("string_bytes", 3, string_bytes)];

#[derive(Clone, Copy)]
enum Encoding {
    Latin1,
    Utf8,
    Utf16 { big_endian: bool },
}

impl Encoding {
    fn read(m: &mut Machine, cell: Cell) -> Result<Encoding, Signal> {
        let name = require::name(m, cell)?;
        match m.store.symbols.name(name).as_str() {
            "iso_latin_1" | "octet" => Ok(Encoding::Latin1),
            "utf8" | "text" => Ok(Encoding::Utf8),
            "utf16be" | "unicode_be" => Ok(Encoding::Utf16 { big_endian: true }),
            "utf16le" | "unicode_le" => Ok(Encoding::Utf16 { big_endian: false }),
            name @ ("ascii" | "wchar_t") => {
                Err(Stop::Unsupported(format!("the encoding {name}")).into())
            }
            _ => Err(Signal::Domain("encoding", cell)),
        }
    }

    fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Latin1 => text.chars().map(|letter| u8::try_from(letter).ok()).collect(),
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Some(text.encode_utf16().flat_map(bytes).collect())
            }
        }
    }

    fn decode(self, bytes: Vec<u8>) -> Option<String> {
        match self {
            Encoding::Latin1 => Some(bytes.into_iter().map(char::from).collect()),
            Encoding::Utf8 => String::from_utf8(bytes).ok(),
            Encoding::Utf16 { big_endian } => {
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let units = bytes.chunks(2).map(|pair| pair.try_into().ok().map(unit));
                String::from_utf16(&units.collect::<Option<Vec<u16>>>()?).ok()
            }
        }
    }
}

fn string_bytes(m: &mut Machine) -> Flow {
    let [string, bytes, encoding] = m.args();
    let encoding = Encoding::read(m, encoding)?;
    let source = match string.as_var() {
        None => m.source(string, TEXTS, "text")?,
        Some(_) => m.source(bytes, LISTS, "list")?,
    };
    let given = m.concretize(source);
    if string.as_var().is_none() {
        let encoded = encoding.encode(&given).ok_or(Signal::Representation("encoding"))?;
        return m.unify_form(
            bytes,
            String::from_iter(encoded.into_iter().map(char::from)),
            Form::Codes,
        );
    }
    let encoded = Encoding::Latin1.encode(&given).ok_or(Signal::Representation("encoding"))?;
    match encoding.decode(encoded) {
        Some(text) => m.unify_form(string, text, Form::String),
        None if matches!(encoding, Encoding::Utf8) => {
            Err(Stop::Unsupported("decoding malformed UTF-8".into()).into())
        }
        None => {
            let formal =
                Term::compound("syntax_error", [Term::atom("incomplete_multibyte_sequence")]);
            Err(Signal::Error(m.store.import(&formal)))
        }
    }
}
