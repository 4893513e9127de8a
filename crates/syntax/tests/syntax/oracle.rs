//! The reader and the writer against SWI-Prolog's, on seeded random input.

use concolog_oracle::Oracle;
use concolog_syntax::{
    Operators, ReadFlags, WriteOptions, name_variables, parse_term, quote_atom, variable_name,
    write_term,
};
use concolog_term::{Term, VarId};

use crate::generate::{self, EXTRA_OPERATORS, sample};

/// Runs `goal` with `Case` bound to each case in turn, and gives what it printed for each.
fn for_each_case(oracle: &Oracle, cases: impl Iterator<Item = Term>, goal: &str) -> Vec<String> {
    let mut program = String::from(":- style_check(-singleton).\n");
    for (priority, kind, name) in EXTRA_OPERATORS {
        program += &format!(":- op({priority}, {}, {}).\n", kind.name(), quote_atom(name));
    }
    let options = WriteOptions { ascii_only: true, ..WriteOptions::canonical() };
    let mut count = 0;
    for case in cases {
        program += &format!("case({}).\n", write_term(&case, &Operators::none(), &options));
        count += 1;
    }
    program += &format!("main :- forall(case(Case), (({goal}), put_code(1))).\n");
    let output = oracle.main_output(&program);
    let outputs: Vec<String> = output.split_terminator('\x01').map(str::to_owned).collect();
    assert_eq!(outputs.len(), count);
    outputs
}

fn assert_no_differences(mut differences: Vec<String>) {
    let count = differences.len();
    differences.sort_by_key(|text| (text.len(), text.clone()));
    differences.dedup();
    differences.truncate(20);
    assert!(count == 0, "{count} differences, the shortest being:\n{}", differences.join("\n"));
}

fn canonical(term: &Term) -> String {
    let options =
        WriteOptions { variable_names: name_variables(term), ..WriteOptions::canonical() };
    write_term(term, &generate::operators(), &options)
}

fn check_writing(goal: &str, write: impl Fn(&Term) -> String) {
    let Some(oracle) = Oracle::find() else { return };
    let terms = sample(generate::term(), 3000);
    let expected = for_each_case(&oracle, terms.iter().cloned(), goal);
    let differences = terms.iter().zip(expected).filter_map(|(term, theirs)| {
        let ours = write(term);
        (ours != theirs).then(|| format!("{term:?}   ours: {ours}   theirs: {theirs}"))
    });
    assert_no_differences(differences.collect());
}

fn check_numbered_writing(goal: &str, options: WriteOptions) {
    let operators = generate::operators();
    check_writing(&format!("numbervars(Case, 0, _), {goal}"), |term| {
        let numbered = |id: u32| Term::compound("$VAR", [Term::int(id.into())]);
        write_term(&term.normalize_vars().map_vars(|var| numbered(var.0)), &operators, &options)
    });
}

#[test]
fn write_is_the_same() {
    check_numbered_writing("write(Case)", WriteOptions::write());
}

#[test]
fn writeq_is_the_same() {
    check_numbered_writing("writeq(Case)", WriteOptions::writeq());
}

#[test]
fn write_term_is_the_same() {
    check_numbered_writing(
        "write_term(Case, [quoted(true), ignore_ops(true)])",
        WriteOptions { quoted: true, ignore_ops: true, ..WriteOptions::default() },
    );
}

#[test]
fn write_canonical_is_the_same() {
    check_writing("write_canonical(Case)", canonical);
}

#[test]
fn spacing_and_depth_are_the_same() {
    check_numbered_writing(
        "write_term(Case, [numbervars(true), spacing(next_argument), max_depth(4)])",
        WriteOptions { spacing_next_argument: true, max_depth: 4, ..WriteOptions::write() },
    );
}

#[test]
fn swi_prolog_reads_back_what_is_written() {
    let Some(oracle) = Oracle::find() else { return };
    let operators = generate::operators();
    let variable_names: Vec<_> =
        (0..3).map(|id| (variable_name(id.into()).into(), VarId(id))).collect();
    let styles = [
        WriteOptions { variable_names, ..WriteOptions::writeq() },
        WriteOptions { ascii_only: true, ..WriteOptions::listing() },
    ];
    let cases = sample(generate::term(), 3000).into_iter().flat_map(|term| {
        let text = |options| Term::string(write_term(&term, &operators, options));
        styles.each_ref().map(|options| Term::compound("-", [text(options), term.clone()]))
    });
    let goal = "Case = Text-Term,
        (catch(term_string(Read, Text), _, fail), Read =@= Term -> true ; write(Text))";
    let mut misread = for_each_case(&oracle, cases, goal);
    misread.retain(|text| !text.is_empty());
    assert_no_differences(misread);
}

fn check_reading(texts: Vec<String>) {
    let Some(oracle) = Oracle::find() else { return };
    let operators = generate::operators();
    let clauses: Vec<String> = texts.iter().map(|text| format!("t(({text}))\n.")).collect();
    let goal = "catch((term_string(Read, Case), write_canonical(Read)), _, write(error))";
    let expected = for_each_case(&oracle, clauses.iter().map(|text| Term::string(&**text)), goal);
    let differences = clauses.iter().zip(expected).filter_map(|(text, theirs)| {
        let ours = match parse_term(text, &operators, &ReadFlags::default()) {
            // No syntax for them has been declared.
            Ok(read) if !read.quotations.is_empty() => "error".to_owned(),
            Ok(read) => canonical(&read.term),
            Err(_) => "error".to_owned(),
        };
        (ours != theirs).then(|| format!("{text:?}   ours: {ours}   theirs: {theirs}"))
    });
    assert_no_differences(differences.collect());
}

#[test]
fn token_sequences_read_the_same() {
    check_reading(sample(generate::token_sequence(), 10_000));
}

#[test]
fn dicts_read_the_same() {
    check_reading(sample(generate::dict_text(), 3000));
}

#[test]
fn literals_read_the_same() {
    check_reading(sample(generate::literal(), 5000));
}
