//! The text of a plunit suite, taken apart into units and tests.

use concolog_program::Program;
use concolog_syntax::{ReadFlags, ReadTerm, Reader, Span};
use concolog_term::{Atom, Term};

pub struct Unit {
    pub name: Term,
    /// The directives `begin_tests` and `end_tests`.
    pub begin: ReadTerm,
    pub end: Span,
    pub tests: Vec<WrittenTest>,
    /// Its other clauses and directives.
    pub helpers: Vec<ReadTerm>,
}

/// A clause of `test/1` or `test/2`.
pub struct WrittenTest(pub ReadTerm);

/// The terms of a suite for `program`.
pub fn terms_in<'t>(text: &'t str, program: &'t Program) -> impl Iterator<Item = ReadTerm> {
    let (mut reader, flags) = (Reader::new(text), ReadFlags::default());
    std::iter::from_fn(move || reader.next_term(&program.operators, &flags)).flatten()
}

/// The paths by which a generated suite loads its program.
pub fn loaded_files(text: &str) -> Vec<Atom> {
    let path = |read: ReadTerm| match read.term.args().first()?.as_callable()? {
        ("ensure_loaded" | "load_files", [Term::Atom(path), ..]) => Some(path.clone()),
        _ => None,
    };
    terms_in(text, &Program::default()).filter_map(path).collect()
}

pub fn units_in(text: &str, program: &Program) -> Vec<Unit> {
    let (mut units, mut open) = (Vec::new(), None::<Unit>);
    for read in terms_in(text, program) {
        let (directive, head) = match read.term.as_callable() {
            Some((":-", [directive])) => (directive.as_callable(), None),
            Some((":-", [head, _])) => (None, head.as_callable()),
            _ => (None, None),
        };
        match (directive, head, &mut open) {
            (Some(("begin_tests", [name, ..])), _, _) => {
                let (name, end) = (name.clone(), read.span);
                open =
                    Some(Unit { name, begin: read, end, tests: Vec::new(), helpers: Vec::new() });
            }
            (Some(("end_tests", [_])), _, _) => {
                units.extend(open.take().map(|unit| Unit { end: read.span, ..unit }));
            }
            (_, Some(("test", [_] | [_, _])), Some(unit)) => unit.tests.push(WrittenTest(read)),
            (_, _, Some(unit)) => unit.helpers.push(read),
            _ => {}
        }
    }
    units
}

impl WrittenTest {
    fn head(&self) -> &Term {
        &self.0.term.args()[0]
    }

    pub fn name(&self) -> &Term {
        &self.head().args()[0]
    }

    pub fn body(&self) -> &Term {
        &self.0.term.args()[1]
    }

    pub fn options(&self) -> Vec<&Term> {
        let options = self.head().args().get(1);
        options.map_or_else(Vec::new, |options| options.as_list().unwrap_or_else(|| vec![options]))
    }

    pub(crate) fn has_option(&self, names: &[&str]) -> bool {
        let options = self.options();
        options.iter().filter_map(|it| it.as_callable()).any(|(name, _)| names.contains(&name))
    }

    pub fn head_span(&self) -> Span {
        self.0.positions[1]
    }

    pub fn name_span(&self) -> Span {
        self.0.positions[2]
    }

    pub fn options_span(&self) -> Option<Span> {
        self.head().args().get(1)?;
        Some(self.0.positions[2 + self.name().subterms().count()])
    }

    /// The calls that it makes, without what concolog writes around them to see what they do.
    pub(crate) fn calls(&self) -> Vec<&Term> {
        let mut calls = self.body().conjuncts();
        loop {
            let inner = match (calls[calls.len() - 1].as_callable(), calls.len()) {
                (Some(("findall" | "copy_term", [_, _, _]) | ("sort", [_, _])), 2..) => None,
                (
                    Some(("findall", [_, inner, _]) | ("with_output_to" | "limit", [_, inner])),
                    1,
                )
                | (Some(("\\+" | "labelled", [inner])), 1) => Some(inner),
                _ => return calls,
            };
            calls.pop();
            calls.extend(inner.into_iter().flat_map(Term::conjuncts));
        }
    }
}
