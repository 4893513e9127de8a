//! From the bytes of a source file to its text.

use std::fmt;

use crate::{Operators, ReadFlags, parse_term};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Latin1,
    Utf16Le,
    Utf16Be,
}

const BYTE_ORDER_MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16Le),
    (b"\xFE\xFF", Encoding::Utf16Be),
];

impl Encoding {
    /// The name that `encoding/1` and `load_files/2` take.
    pub fn prolog_name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf8",
            Encoding::Latin1 => "iso_latin_1",
            Encoding::Utf16Le => "utf16le",
            Encoding::Utf16Be => "utf16be",
        }
    }

    fn from_prolog_name(name: &str) -> Option<Encoding> {
        match name {
            "utf8" | "UTF-8" | "utf-8" | "text" => Some(Encoding::Utf8),
            "iso_latin_1" | "ISO-8859-1" | "iso-8859-1" | "octet" | "ascii" => {
                Some(Encoding::Latin1)
            }
            "utf16le" | "unicode_le" => Some(Encoding::Utf16Le),
            "utf16be" | "unicode_be" => Some(Encoding::Utf16Be),
            _ => None,
        }
    }

    fn is_utf16(self) -> bool {
        matches!(self, Encoding::Utf16Le | Encoding::Utf16Be)
    }

    fn decode(self, bytes: &[u8]) -> Result<String, DecodeError> {
        let text = match self {
            Encoding::Utf8 => str::from_utf8(bytes).ok().map(str::to_owned),
            Encoding::Latin1 => Some(latin1(bytes)),
            Encoding::Utf16Le => utf16(bytes, u16::from_le_bytes),
            Encoding::Utf16Be => utf16(bytes, u16::from_be_bytes),
        };
        text.ok_or(DecodeError::Malformed(self))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The text, with no byte-order mark. Carriage returns stay, because within quotes they count.
    pub text: String,
    /// The encoding that the file begins in.
    pub encoding: Encoding,
    /// Whether SWI-Prolog has to be told `encoding`, because the file has characters outside ASCII
    /// that no byte-order mark or directive accounts for.
    pub needs_declaration: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The bytes are not in the encoding that the file claims.
    Malformed(Encoding),
    /// An `encoding/1` directive has this name.
    UnknownEncoding(String),
    /// The text has zero bytes, and no byte-order mark explains them.
    Binary,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecodeError::Malformed(encoding) => {
                write!(
                    f,
                    "the file claims the encoding {}, but is not in it",
                    encoding.prolog_name()
                )
            }
            DecodeError::UnknownEncoding(name) => write!(f, "the encoding `{name}` is not known"),
            DecodeError::Binary => {
                f.write_str("the file is not text, or is UTF-16 without a byte-order mark")
            }
        }
    }
}

impl std::error::Error for DecodeError {}

/// Decodes a source file. What no mark or directive covers is UTF-8 if it can be, or else Latin-1.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let (marked, bytes) = BYTE_ORDER_MARKS
        .iter()
        .find_map(|(mark, encoding)| Some((Some(*encoding), bytes.strip_prefix(*mark)?)))
        .unwrap_or((None, bytes));
    let has_directives = !marked.is_some_and(Encoding::is_utf16);
    if has_directives && bytes.iter().take(4).any(|&byte| byte == 0) {
        return Err(DecodeError::Binary);
    }
    let switches = if has_directives { encoding_directives(bytes)? } else { Vec::new() };
    let section_end = |index: usize| switches.get(index).map_or(bytes.len(), |(start, _)| *start);
    let opening = &bytes[..section_end(0)];
    let encoding = match (marked, switches.first()) {
        (Some(marked), _) => marked,
        (None, Some((_, declared))) if opening.is_ascii() && !declared.is_utf16() => *declared,
        _ if str::from_utf8(opening).is_ok() => Encoding::Utf8,
        _ => Encoding::Latin1,
    };
    let mut text = encoding.decode(opening)?;
    for (index, (start, declared)) in switches.iter().enumerate() {
        text += &declared.decode(&bytes[*start..section_end(index + 1)])?;
    }

    Ok(Decoded { text, encoding, needs_declaration: marked.is_none() && !opening.is_ascii() })
}

/// The `encoding/1` directives that begin a line, each with the offset from which it holds.
fn encoding_directives(bytes: &[u8]) -> Result<Vec<(usize, Encoding)>, DecodeError> {
    let mut switches = Vec::new();
    let mut line_start = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        if let Some((name, length)) = encoding_directive(line) {
            let encoding =
                Encoding::from_prolog_name(&name).ok_or(DecodeError::UnknownEncoding(name))?;
            switches.push((line_start + length, encoding));
        }
        line_start += line.len();
    }
    Ok(switches)
}

fn encoding_directive(line: &[u8]) -> Option<(String, usize)> {
    let goal = line.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start();
    let end = goal.strip_prefix(b"encoding(")?.iter().position(|&byte| byte == b')')?;
    let length = "encoding(".len() + end + 1;
    let read = parse_term(&latin1(&goal[..length]), &Operators::none(), &ReadFlags::default());
    let name = read.ok()?.term.args().first()?.as_atom()?.to_string();
    Some((name, line.len() - goal.len() + length))
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}
