use concolog_syntax::{
    OpType, Operators, ReadFlags, Reader, WriteOptions, decode, parse, parse_term, portray_clause,
    write_term, writeq,
};
use concolog_term::Term;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{self, sample};

/// Reads to the end, which checks that each step advances and that each span is in the text.
fn read_all(text: &str, operators: &Operators) {
    let mut reader = Reader::new(text);
    let mut offset = 0;
    while let Some(result) = reader.next_term(operators, &ReadFlags::default()) {
        assert!(reader.offset() > offset, "{text:?}");
        offset = reader.offset();
        let spans = result.map_or_else(
            |error| vec![error.span],
            |read| {
                assert_eq!(read.positions.len(), read.term.subterms().count(), "{text:?}");
                [read.positions, read.comments, vec![read.span]].concat()
            },
        );
        assert!(spans.iter().all(|span| text.get(span.range()).is_some()), "{text:?}");
    }
}

#[test]
fn any_text_is_read_to_its_end() {
    let piece = prop_oneof![
        4 => generate::token_sequence(),
        2 => generate::literal(),
        2 => generate::dict_text(),
        2 => Just(". ".to_owned()),
        1 => "[ -~]{0,6}",
        1 => ".{0,3}",
    ];
    let operators = generate::operators();
    for pieces in sample(vec(piece, 0..6), 10_000) {
        read_all(&pieces.concat(), &operators);
    }
}

#[test]
fn any_bytes_that_decode_are_read_to_their_end() {
    let operators = Operators::default();
    let files = sample(vec(any::<u8>(), 0..40), 3000);
    for decoded in files.iter().flat_map(|bytes| decode(bytes)) {
        read_all(&decoded.text, &operators);
    }
}

#[test]
fn what_is_written_reads_back() {
    let mut operators = generate::operators();
    let joined =
        (generate::term(), generate::term(), 0..3).prop_map(|(left, right, kind)| match kind {
            0 => Term::compound(".", [left, right]),
            1 => Term::compound("[]", [Term::list([right]), left]),
            _ => Term::compound("{}", [Term::compound("{}", [right]), left]),
        });
    operators.define(100, OpType::Yf, "[]").unwrap();
    operators.define(700, OpType::Xf, "{}").unwrap();
    let plain =
        sample(generate::term(), 3000).into_iter().map(|term| (term, generate::operators()));
    let joined = sample(joined, 2000).into_iter().map(|term| (term, operators.clone()));
    for (term, operators) in plain.chain(joined) {
        let clause = Term::compound(":-", [Term::atom("p"), term.clone()]);
        for (term, text) in [
            (&term, write_term(&term, &operators, &WriteOptions::writeq())),
            (&term, write_term(&term, &operators, &WriteOptions::canonical())),
            (&clause, portray_clause(&clause, &operators)),
        ] {
            let read = parse_term(&text, &operators, &ReadFlags::default());
            assert!(read.is_ok_and(|read| read.term.is_variant(term)), "{text}");
        }
    }
}

#[test]
fn depth_does_not_touch_the_stack() {
    const DEPTH: usize = 100_000;
    for (before, after) in [
        ("f(", ")"),
        ("[", "]"),
        ("a^", ""),
        ("", "+a"),
        ("a,", ""),
        ("{", "}"),
        ("t{k:", "}"),
        ("", ".k"),
    ] {
        let text = format!("{}z{}", before.repeat(DEPTH), after.repeat(DEPTH));
        assert!(writeq(&parse(&text).unwrap()) == text, "{before}z{after}");
    }
}
