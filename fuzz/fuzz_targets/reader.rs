//! Any bytes are refused or read to their end, and every span lies in the text.

#![no_main]

use concolog_syntax::{OpType, Operators, ReadFlags, Reader, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read(bytes));

fn read(bytes: &[u8]) {
    let Ok(decoded) = decode(bytes) else { return };
    let (text, mut operators) = (&decoded.text, Operators::default());
    operators.define(100, OpType::Yf, "[]").unwrap();
    operators.define(700, OpType::Xfy, "{}").unwrap();
    let mut reader = Reader::new(text);
    let mut offset = 0;
    while let Some(result) = reader.next_term(&operators, &ReadFlags::default()) {
        assert!(reader.offset() > offset, "the reader stands still");
        offset = reader.offset();
        let spans = match result {
            Ok(read) => {
                assert_eq!(read.positions.len(), read.term.subterms().count());
                let texts = read.quotations.iter().map(|quotation| quotation.text).collect();
                [read.positions, read.comments, texts, vec![read.span]].concat()
            }
            Err(error) => vec![error.span],
        };
        assert!(spans.iter().all(|span| text.get(span.range()).is_some()));
    }
}
