//! Entries as a user names them.

use std::fmt;

use concolog_syntax::{
    Operators, ReadFlags, SyntaxError, WriteOptions, name_variables, parse_term, write_term,
};
use concolog_term::{Atom, Term};

use crate::Entry;
use crate::entry::write_name;
use crate::template::{self, Templates, split_module};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EntrySpec {
    /// `p(+,-)`, `p(+list(integer),-)` or `g(-)//`.
    Moded(Entry),
    /// `p/2`, `g//1` or `p`, whose modes are yet to be found.
    Indicator(Indicator),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indicator {
    pub module: Option<Atom>,
    pub name: Atom,
    /// As written, so for a grammar rule without its two lists. A bare name has none.
    pub arity: Option<usize>,
    pub grammar: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpecError {
    Syntax(SyntaxError),
    NotAName(Term),
    NotAnArity(Term),
    NotAMode(Term),
    UnknownDeterminism(Atom),
}

impl EntrySpec {
    pub fn parse(text: &str) -> Result<EntrySpec, SpecError> {
        let read = parse_term(text, &template::operators(), &ReadFlags::default())
            .map_err(SpecError::Syntax)?;
        let (module, unqualified) = split_module(&read.term);
        let (name, arity, grammar) = match unqualified.as_callable() {
            Some((name, [])) => (name.into(), None, false),
            Some((slash @ ("/" | "//"), [name, arity])) => {
                let count = arity.as_int().and_then(|count| u16::try_from(count).ok());
                let count = count.ok_or_else(|| SpecError::NotAnArity(arity.clone()))?;
                let name = name.as_atom().ok_or_else(|| SpecError::NotAName(name.clone()))?;
                (name.clone(), Some(count.into()), slash == "//")
            }
            _ => return Templates { names: &read.names }.entry(&read.term).map(EntrySpec::Moded),
        };
        Ok(EntrySpec::Indicator(Indicator { module, name, arity, grammar }))
    }

    pub fn module(&self) -> Option<&Atom> {
        match self {
            EntrySpec::Moded(entry) => entry.module.as_ref(),
            EntrySpec::Indicator(indicator) => indicator.module.as_ref(),
        }
    }

    pub fn name(&self) -> &Atom {
        match self {
            EntrySpec::Moded(entry) => &entry.name,
            EntrySpec::Indicator(indicator) => &indicator.name,
        }
    }

    /// The arity of the predicate, which for a grammar rule counts its two lists.
    pub fn arity(&self) -> Option<usize> {
        match self {
            EntrySpec::Moded(entry) => Some(entry.arity()),
            EntrySpec::Indicator(Indicator { arity, grammar, .. }) => {
                arity.map(|written| written + if *grammar { 2 } else { 0 })
            }
        }
    }
}

impl fmt::Display for EntrySpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EntrySpec::Moded(entry) => entry.fmt(f),
            EntrySpec::Indicator(Indicator { module, name, arity, grammar }) => {
                write_name(f, module.as_ref(), name)?;
                let slash = if *grammar { "//" } else { "/" };
                arity.map_or(Ok(()), |arity| write!(f, "{slash}{arity}"))
            }
        }
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (culprit, complaint) = match self {
            SpecError::Syntax(error) => return write!(f, "syntax error: {error}"),
            SpecError::NotAName(Term::Var(_)) => {
                return f.write_str("a predicate's name begins with a small letter, or is quoted");
            }
            SpecError::NotAName(term) => (term, "is not the name of a predicate"),
            SpecError::NotAnArity(term) => (term, "is not a number of arguments"),
            SpecError::NotAMode(term) => {
                (term, "is not a mode; use `+` for an input, `-` for an output or `?` for either")
            }
            SpecError::UnknownDeterminism(word) => {
                (&Term::atom(word), "is not one of det, semidet, nondet, multi and failure")
            }
        };
        let options =
            WriteOptions { variable_names: name_variables(culprit), ..WriteOptions::writeq() };
        write!(f, "`{}` {complaint}", write_term(culprit, &Operators::default(), &options))
    }
}

impl std::error::Error for SpecError {}
