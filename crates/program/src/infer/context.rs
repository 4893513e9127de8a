//! What a program's clauses depend on besides their arguments.

use concolog_term::Term;
use rustc_hash::FxHashSet;

use super::directives::directives;
use crate::{Label, Program};

/// The predicates that these name can get other clauses.
const DECLARATIONS: [&str; 5] = ["dynamic", "thread_local", "multifile", "persistent", "setting"];
const UPDATES: [&str; 5] = ["assert", "asserta", "assertz", "retract", "retractall"];
/// These read what an earlier call, the user or the machine decides.
const READERS: [&str; 25] = [
    "b_getval",
    "nb_getval",
    "nb_current",
    "flag",
    "get_flag",
    "recorded",
    "clause",
    "current_predicate",
    "predicate_property",
    "current_prolog_flag",
    "current_op",
    "debugging",
    "setting",
    "gensym",
    "read",
    "read_term",
    "read_string",
    "read_line_to_string",
    "read_line_to_codes",
    "get_char",
    "get_code",
    "get_single_char",
    "peek_char",
    "peek_code",
    "at_end_of_stream",
];

fn names(term: &Term) -> impl Iterator<Item = &str> {
    term.subterms().filter_map(Term::as_callable).map(|(name, _)| name)
}

pub fn state_readers(program: &Program) -> FxHashSet<Label> {
    let directives = directives(program);
    let bodies = program.clauses.iter().map(|clause| &clause.rule.body);
    let mut changeable = FxHashSet::from_iter(READERS);
    for goal in bodies.chain(&directives).flat_map(Term::subterms) {
        match goal.as_callable() {
            Some((name, [declared])) if DECLARATIONS.contains(&name) => {
                changeable.extend(names(declared).filter(|it| it.starts_with(char::is_alphabetic)))
            }
            Some((name, [clause])) if UPDATES.contains(&name) => {
                changeable.extend(names(clause).find(|name| ![":-", ":"].contains(name)))
            }
            _ => {}
        }
    }
    let readers = program.clauses.iter().filter(|clause| {
        let goals = clause.rule.guard.iter().chain([&clause.rule.body]);
        clause.dynamic || goals.flat_map(names).any(|name| changeable.contains(name))
    });
    readers.map(|clause| clause.label).collect()
}
