//! Whatever term can be read is written so that it reads back the same.

#![no_main]

use concolog_syntax::{Operators, ReadFlags, Reader, WriteOptions, parse_term, write_term};
use concolog_term::{Atom, Term};

libfuzzer_sys::fuzz_target!(|text: &str| write_and_read_back(text));

fn write_and_read_back(text: &str) {
    let (operators, flags) = (Operators::default(), ReadFlags::default());
    let mut reader = Reader::new(text);
    while let Some(result) = reader.next_term(&operators, &flags) {
        let Ok(read) = result else { continue };
        // A quoted name can spell the reserved one of dicts.
        let is_forged = |part: &Term| {
            part.as_callable().is_some_and(|(name, _)| name == Atom::DICT.as_str())
                && !part.can_be_source()
        };
        if read.term.subterms().any(is_forged) {
            continue;
        }
        // With `number_vars`, `'$VAR'(1)` is meant to come back as a variable.
        let quoted = WriteOptions { number_vars: false, ..WriteOptions::writeq() };
        for options in [quoted, WriteOptions::listing(), WriteOptions::canonical()] {
            let written = write_term(&read.term, &operators, &options);
            let again = parse_term(&written, &operators, &flags);
            assert!(again.is_ok_and(|again| again.term.is_variant(&read.term)), "{written}");
        }
    }
}
