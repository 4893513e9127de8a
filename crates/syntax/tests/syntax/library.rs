//! The reader and the writer on all of SWI-Prolog's own source files.

use std::collections::BTreeSet;

use concolog_oracle::Oracle;
use concolog_syntax::{
    OpType, Operators, Quotes, ReadFlags, Reader, WriteOptions, decode, parse_term, portray_clause,
    write_term,
};
use concolog_term::Term;

/// What is wrong with the next term of a file, which SWI-Prolog read as `expected`.
fn fault(
    reader: &mut Reader,
    operators: &Operators,
    flags: &ReadFlags,
    expected: Option<&Term>,
) -> Option<String> {
    let term = match (reader.next_term(operators, flags), expected) {
        (Some(Err(_)), None) => return None,
        (Some(Ok(read)), Some(expected)) if read.term.is_variant(expected) => read.term,
        (found, _) => {
            let found = found.map(|result| result.map(|read| read.term));
            return Some(format!("read {found:?} for {expected:?}"));
        }
    };
    let mut texts = Vec::from_iter(
        [WriteOptions::listing(), WriteOptions::canonical()]
            .map(|options| write_term(&term, operators, &options)),
    );
    // A listing is meant to change these.
    let is_changed = term.subterms().any(|part| matches!(part.as_callable(), Some(("$VAR", [_]))))
        || term.args().last() == Some(&Term::atom("true"));
    texts.extend((!is_changed).then(|| portray_clause(&term, operators)));
    texts.into_iter().find_map(|text| {
        let again = parse_term(&text, operators, &ReadFlags::default());
        (!again.is_ok_and(|again| again.term.is_variant(&term))).then(|| format!("wrote {text}"))
    })
}

#[test]
fn every_library_file_is_read_alike_and_written_to_read_back() {
    let Some(oracle) = Oracle::find() else { return };
    let output = oracle.main_output(include_str!("library.pl"));
    let (mut reader, standard) = (Reader::new(&output), Operators::default());
    let facts = std::iter::from_fn(|| reader.next_term(&standard, &ReadFlags::default()));
    let facts = Vec::from_iter(facts.map(|fact| fact.unwrap().term));
    let (mut files, mut terms, mut refused, mut faults) = (0, 0, BTreeSet::new(), Vec::new());
    for group in facts.chunk_by(|_, next| !matches!(next.as_callable(), Some(("file", _)))) {
        let path = group[0].args()[0].as_atom().unwrap().as_str();
        let text = decode(&std::fs::read(path).unwrap()).unwrap().text;
        let (mut reader, mut operators) = (Reader::new(&text), standard.clone());
        let mut flags = ReadFlags::default();
        files += 1;
        for fact in &group[1..] {
            match fact.as_callable().unwrap() {
                ("op", [priority, Term::Atom(kind), name]) => {
                    let name = name.as_atom().map_or("[]", |name| name);
                    let kind = OpType::from_name(kind).unwrap();
                    operators.define(priority.as_int().unwrap() as u16, kind, name).unwrap();
                }
                ("flag", [Term::Atom(flag), Term::Atom(value)]) => {
                    let is_double = flag.as_str() == "double_quotes";
                    let flag =
                        if is_double { &mut flags.double_quotes } else { &mut flags.back_quotes };
                    *flag = Quotes::from_name(value).unwrap_or(*flag);
                }
                (_, expected) => {
                    terms += expected.len();
                    refused.extend(expected.is_empty().then_some(path));
                    let found = fault(&mut reader, &operators, &flags, expected.first());
                    faults.extend(found.map(|fault| format!("{path}: {fault:.300}")));
                }
            }
        }
    }
    println!("{files} files, {terms} terms; SWI-Prolog finds syntax errors in {refused:?}");
    assert!(files > 100, "only {files} files were found");
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(40)].join("\n")
    );
}
