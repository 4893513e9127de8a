use concolog_syntax::{DecodeError, Decoded, Encoding, decode};

#[test]
fn files_decode() {
    let cases: [(&[u8], &str, Encoding, bool); 9] = [
        (b"a.\r\nb.", "a.\r\nb.", Encoding::Utf8, false),
        (b"\xC3\xA9.", "é.", Encoding::Utf8, true),
        (b"\xEF\xBB\xBF\xC3\xA9.", "é.", Encoding::Utf8, false),
        (b"\xE9.", "é.", Encoding::Latin1, true),
        (b"\xFF\xFE\xE9\0.\0\r\0\n\0", "é.\r\n", Encoding::Utf16Le, false),
        (b"\xFE\xFF\0\xE9\0.", "é.", Encoding::Utf16Be, false),
        (b":- encoding(octet).\n\xC3\xA9.", ":- encoding(octet).\nÃ©.", Encoding::Latin1, false),
        (
            b"\xE9.\n:-encoding(utf8).\n\xC3\xA9.",
            "é.\n:-encoding(utf8).\né.",
            Encoding::Latin1,
            true,
        ),
        (b"% :- encoding(x).", "% :- encoding(x).", Encoding::Utf8, false),
    ];
    for (bytes, text, encoding, needs_declaration) in cases {
        assert_eq!(decode(bytes), Ok(Decoded { text: text.into(), encoding, needs_declaration }));
    }
}

#[test]
fn errors() {
    let cases: [(&[u8], DecodeError); 4] = [
        (b":- encoding(utf8).\n\xE9.", DecodeError::Malformed(Encoding::Utf8)),
        (b"\xFF\xFEa", DecodeError::Malformed(Encoding::Utf16Le)),
        (b":- encoding(morse).", DecodeError::UnknownEncoding("morse".into())),
        (b"a\0.\0", DecodeError::Binary),
    ];
    for (bytes, error) in cases {
        assert_eq!(decode(bytes), Err(error));
    }
}
