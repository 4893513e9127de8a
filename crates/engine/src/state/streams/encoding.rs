//! The ways in which characters are stored as bytes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Octet,
    Ascii,
    Latin1,
    /// That of the locale, which is taken to be UTF-8.
    Locale,
    Utf8,
    Utf16Be,
    Utf16Le,
    Wide,
}

/// The first name of an encoding is the one that SWI-Prolog gives.
const NAMES: &[(&str, Encoding)] = &[
    ("octet", Encoding::Octet),
    ("ascii", Encoding::Ascii),
    ("iso_latin_1", Encoding::Latin1),
    ("text", Encoding::Locale),
    ("utf8", Encoding::Utf8),
    ("utf16be", Encoding::Utf16Be),
    ("utf16le", Encoding::Utf16Le),
    ("wchar_t", Encoding::Wide),
    ("unicode_be", Encoding::Utf16Be),
    ("unicode_le", Encoding::Utf16Le),
];

impl Encoding {
    pub fn from_name(name: &str) -> Option<Encoding> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, encoding)| encoding)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(_, known)| *known == self).map_or("", |(name, _)| name)
    }

    /// The codes below this are stored as the one byte of that value.
    pub fn plain_codes(self) -> i64 {
        match self {
            Encoding::Octet | Encoding::Latin1 => 256,
            Encoding::Ascii | Encoding::Locale | Encoding::Utf8 => 128,
            Encoding::Utf16Be | Encoding::Utf16Le | Encoding::Wide => 0,
        }
    }

    /// The bytes in the shortest character.
    pub fn unit(self) -> usize {
        self.width("a")
    }

    /// The number of bytes that the text takes.
    pub fn width(self, text: &str) -> usize {
        match self {
            Encoding::Octet | Encoding::Ascii | Encoding::Latin1 => text.chars().count(),
            Encoding::Locale | Encoding::Utf8 => text.len(),
            Encoding::Utf16Be | Encoding::Utf16Le => 2 * text.encode_utf16().count(),
            Encoding::Wide => 4 * text.chars().count(),
        }
    }

    pub fn encode(self, letter: char) -> Option<Vec<u8>> {
        let units = |bytes: fn(u16) -> [u8; 2]| {
            letter.encode_utf16(&mut [0; 2]).iter().copied().flat_map(bytes).collect()
        };
        Some(match self {
            Encoding::Octet | Encoding::Latin1 => vec![u8::try_from(letter).ok()?],
            Encoding::Ascii => vec![u8::try_from(letter).ok().filter(u8::is_ascii)?],
            Encoding::Locale | Encoding::Utf8 => letter.to_string().into_bytes(),
            Encoding::Utf16Be => units(u16::to_be_bytes),
            Encoding::Utf16Le => units(u16::to_le_bytes),
            Encoding::Wide => u32::from(letter).to_le_bytes().to_vec(),
        })
    }

    /// The character that the bytes start with.
    pub fn decode(self, bytes: &[u8]) -> Option<char> {
        let units = |unit: fn([u8; 2]) -> u16| {
            let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
            char::decode_utf16(units).next()?.ok()
        };
        match self {
            Encoding::Octet | Encoding::Latin1 => bytes.first().copied().map(char::from),
            Encoding::Ascii => bytes.first().copied().filter(u8::is_ascii).map(char::from),
            Encoding::Locale | Encoding::Utf8 => {
                bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
            }
            Encoding::Utf16Be => units(u16::from_be_bytes),
            Encoding::Utf16Le => units(u16::from_le_bytes),
            Encoding::Wide => char::from_u32(u32::from_le_bytes(*bytes.first_chunk()?)),
        }
    }
}
