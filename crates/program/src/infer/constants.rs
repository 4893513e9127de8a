//! The data that a program mentions.

use concolog_term::Term;
use rustc_hash::FxHashSet;

use super::index::{Clause, Index, calls};
use super::steps::{Call, PredicateId};

/// A larger ground term gives its parts, but is no use as an input itself.
const MAX_SIZE: usize = 64;

pub fn constants(index: &Index, predicates: impl Iterator<Item = PredicateId>) -> Vec<Term> {
    let mut clauses: Vec<&Clause> = predicates.flat_map(|id| &index.get(id).clauses).collect();
    clauses.sort_by_key(|clause| clause.source.label);
    let mut pending: Vec<&Term> = Vec::new();
    for clause in clauses {
        pending.extend(clause.head);
        calls(&clause.steps).for_each(|call| add_data(call, &mut pending));
    }
    pending.reverse();
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(term) = pending.pop() {
        let is_small = term.is_ground() && term.subterms().nth(MAX_SIZE).is_none();
        if is_small && *term != Term::Nil && seen.insert(term) {
            found.push(term.clone());
        }
        match term.as_cons() {
            Some(_) => pending.extend(term.list_prefix().0.into_iter().rev()),
            None => pending.extend(term.args().iter().rev()),
        }
    }
    found
}

fn add_data<'a>(call: &'a Call, data: &mut Vec<&'a Term>) {
    match call.name.as_str() {
        _ if call.callee.is_some() => data.extend(&call.args),
        "is" | "<" | ">" | "=<" | ">=" | "=:=" | r"=\=" => {
            let operands = call.args.iter().flat_map(Term::subterms);
            data.extend(operands.filter(|operand| matches!(operand, Term::Number(_))));
        }
        // Messages and the names of types are for people and for the system.
        "format" | "write" | "writeln" | "print" | "print_message" | "debug" | "throw"
        | "must_be" | "is_of_type" | "type_error" | "domain_error" | "existence_error" => {}
        "char_type" | "code_type" => data.extend(call.args.first()),
        _ => data.extend(&call.args),
    }
}
