//! The paper's worked examples, its counterexamples, and properties on random programs.

mod benchmarks;
mod full_prolog;
mod properties;
mod pure;
mod render;
mod testing;
mod unifiability;

use concolog_paper::{Clause, Derivation, Names, Program, derive};
use concolog_syntax::{
    Operators, ReadFlags, ReadTerm, Reader, WriteOptions, name_variables, parse, parse_term,
    write_term,
};
use concolog_term::Term;

const RUNNING_EXAMPLE: &str = include_str!("../../../../examples/paper.pl");
const STEPS: usize = 1000;

fn term(text: &str) -> Term {
    parse(text).unwrap()
}

fn read(text: &str) -> ReadTerm {
    parse_term(text, &Operators::default(), &ReadFlags::default()).unwrap()
}

/// The clauses of `text`, labelled from 1, and the names of their variables.
fn load(text: &str) -> (Program, Names) {
    let (operators, flags) = (Operators::default(), ReadFlags::default());
    let mut reader = Reader::new(text);
    let mut names = Names::default();
    let mut clauses = Vec::new();
    for (label, read) in (1..).zip(std::iter::from_fn(|| reader.next_term(&operators, &flags))) {
        let read = read.unwrap();
        clauses.push(Clause::from_term(label, &read.term));
        names.clauses.insert(label, read.names);
    }
    (Program::new(clauses), names)
}

fn run(program: &str, goal: &str) -> Derivation {
    derive(&load(program).0, &term(goal), STEPS)
}

fn rules(derivation: &Derivation) -> String {
    derivation.steps.iter().map(|step| step.rule.name()).collect::<Vec<_>>().join(" ")
}

/// The term with its variables written `A`, `B` and so on, and `_` where they occur once.
fn show(term: &Term) -> String {
    let options = WriteOptions { variable_names: name_variables(term), ..WriteOptions::writeq() };
    write_term(term, &Operators::default(), &options)
}
