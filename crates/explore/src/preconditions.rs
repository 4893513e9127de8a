//! Tests for the declared types that are not understood, where the program seems to have them.

use concolog_program::{Analysis, parse_type};
use concolog_term::Term;

use crate::{Subject, goals};

/// A goal that succeeds if the inputs are of those types, provided that there is a test for each.
pub(crate) fn of(subject: &Subject, analysis: &Analysis) -> Option<Term> {
    let mut builder = Builder { subject, analysis, next: subject.target.names.len() as u32 };
    let mut tests = Vec::new();
    for (position, argument) in subject.input_arguments().filter(|(_, it)| !it.unknown.is_empty()) {
        let value = Term::var(subject.input_at(position)? as u32);
        tests.push(builder.test(argument.written.as_ref()?, &argument.unknown, value)?);
    }
    let is_needed = !tests.is_empty();
    let guarded = [goals::all(tests), builder.variable(), Term::atom("fail")];
    is_needed.then(|| Term::compound("catch", guarded))
}

struct Builder<'b> {
    subject: &'b Subject,
    analysis: &'b Analysis<'b>,
    next: u32,
}

impl Builder<'_> {
    fn variable(&mut self) -> Term {
        self.next += 1;
        Term::var(self.next - 1)
    }

    /// The input is of the known part of its type already.
    fn test(&mut self, written: &Term, unknown: &[Term], value: Term) -> Option<Term> {
        if unknown.contains(written) {
            return self.analysis.test_for(&self.subject.signature.predicate, written, value);
        }
        match written.as_callable() {
            Some(("list" | "list_of", [element]) | ("[|]", [element, _])) => {
                let item = self.variable();
                let test = self.test(element, unknown, item.clone())?;
                Some(Term::compound("forall", [Term::compound("member", [item, value]), test]))
            }
            Some(("-" | "pair", [key_type, item_type])) => {
                let (key, item) = (self.variable(), self.variable());
                let pair = Term::compound("-", [key.clone(), item.clone()]);
                Some(goals::all([
                    Term::compound("=", [value, pair]),
                    self.test(key_type, unknown, key)?,
                    self.test(item_type, unknown, item)?,
                ]))
            }
            _ => parse_type(written).map(|_| Term::atom("true")),
        }
    }
}
