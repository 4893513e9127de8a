//! The text of a plunit suite, taken apart into units and tests.

use concolog_program::Program;
use concolog_syntax::{ReadFlags, ReadTerm, Reader, Span};
use concolog_term::{Atom, Term};

#[derive(Default)]
pub struct Outline {
    /// In the order in which they end.
    pub units: Vec<Unit>,
    /// The terms that are in no unit, such as the directives of the header.
    pub loose: Vec<ReadTerm>,
    /// The comments around those.
    pub comments: Vec<Span>,
    /// Where the text has syntax errors.
    pub unreadable: Vec<Span>,
}

pub struct Unit {
    pub name: Term,
    /// The directives `begin_tests` and `end_tests`.
    pub begin: ReadTerm,
    pub end: Span,
    pub tests: Vec<WrittenTest>,
    /// Its other clauses and directives.
    pub helpers: Vec<ReadTerm>,
    /// The comments before `begin`, and all others up to `end` that are in no test or helper.
    pub comments: Vec<Span>,
}

/// A clause of `test/1` or `test/2`.
pub struct WrittenTest(pub ReadTerm);

fn reader(text: &str) -> Reader<'_> {
    Reader::resume(text, text.len() - text.trim_start_matches('\u{feff}').len())
}

/// The terms of a suite for `program`.
pub fn terms_in<'t>(text: &'t str, program: &'t Program) -> impl Iterator<Item = ReadTerm> {
    let (mut reader, flags) = (reader(text), ReadFlags::default());
    std::iter::from_fn(move || reader.next_term(&program.operators, &flags)).flatten()
}

/// The paths by which a generated suite loads its program.
pub fn loaded_files(text: &str) -> Vec<Atom> {
    let path = |read: ReadTerm| match directive(&read)? {
        ("ensure_loaded" | "load_files", [Term::Atom(path), ..]) => Some(path.clone()),
        _ => None,
    };
    terms_in(text, &Program::default()).filter_map(path).collect()
}

/// The name and the arguments of the goal, if the term is a directive.
pub(crate) fn directive(read: &ReadTerm) -> Option<(&str, &[Term])> {
    let (":-", [goal]) = read.term.as_callable()? else { return None };
    match goal.as_callable()? {
        (":", [module, goal]) if *module == Term::atom("plunit") => goal.as_callable(),
        plain => Some(plain),
    }
}

/// The name and the arguments of the head, if the term is a rule.
pub(crate) fn rule_head(read: &ReadTerm) -> Option<(&str, &[Term])> {
    let (":-", [head, _]) = read.term.as_callable()? else { return None };
    head.as_callable()
}

pub fn comments_before(read: &ReadTerm) -> impl DoubleEndedIterator<Item = Span> {
    read.comments.iter().copied().filter(|comment| comment.start < read.span.start)
}

pub(crate) fn comments_inside(read: &ReadTerm) -> impl Iterator<Item = Span> {
    read.comments.iter().copied().filter(|comment| comment.start > read.span.start)
}

impl Outline {
    pub fn of(text: &str, program: &Program) -> Outline {
        let (mut outline, mut open) = (Outline::default(), Vec::new());
        let (mut reader, flags) = (reader(text), ReadFlags::default());
        while let Some(read) = reader.next_term(&program.operators, &flags) {
            match read {
                Ok(read) => outline.add(read, &mut open),
                Err(error) => outline.unreadable.push(error.span),
            }
        }
        outline.comments.extend(reader.trailing_comments());
        outline.loose.extend(open.into_iter().map(|unit| unit.begin));
        outline
    }

    fn add(&mut self, read: ReadTerm, open: &mut Vec<Unit>) {
        if let Some(("begin_tests", [name, ..])) = directive(&read) {
            let (name, end, comments) = (name.clone(), read.span, read.comments.clone());
            let (tests, helpers) = Default::default();
            return open.push(Unit { name, begin: read, end, tests, helpers, comments });
        }
        let Some(unit) = open.last_mut() else {
            self.comments.extend(comments_before(&read));
            return self.loose.push(read);
        };
        unit.comments.extend(comments_before(&read));
        if let Some(("end_tests", [_])) = directive(&read) {
            unit.comments.extend(comments_inside(&read));
            self.units.extend(open.pop().map(|unit| Unit { end: read.span, ..unit }));
        } else if let Some(("test", [_] | [_, _])) = rule_head(&read) {
            unit.tests.push(WrittenTest(read));
        } else {
            unit.helpers.push(read);
        }
    }
}

impl Unit {
    pub fn has_options(&self) -> bool {
        directive(&self.begin).is_some_and(|(_, args)| args.len() > 1)
    }

    /// From `begin` to `end`.
    pub fn span(&self) -> Span {
        Span::new(self.begin.span.start, self.end.end)
    }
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
            if let [first, second, ..] = calls[..]
                && let Some(("=", [held, inner])) = first.as_callable()
                && held.as_var().is_some()
                && second.subterms().any(|it| *it == Term::compound("call", [held.clone()]))
            {
                return inner.conjuncts();
            }
            let inner = match (calls[calls.len() - 1].as_callable(), calls.len()) {
                (Some(("findall" | "copy_term", [_, _, _]) | ("sort", [_, _])), 2..) => None,
                (
                    Some(
                        ("findall", [_, inner, _])
                        | ("with_output_to" | "with_all_output_to" | "limit", [_, inner]),
                    ),
                    1,
                )
                | (Some(("\\+" | "labelled" | "ignore" | "quietly", [inner])), 1) => Some(inner),
                _ => return calls,
            };
            calls.pop();
            calls.extend(inner.into_iter().flat_map(Term::conjuncts));
        }
    }
}
