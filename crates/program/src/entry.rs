//! Entries: the predicates to test, and how they are called.

use std::fmt;

use concolog_syntax::{Operators, WriteOptions, quote_atom, write_term};
use concolog_term::{Atom, Term, Type};

use crate::type_term;
use crate::types::{PARTIAL_LIST, parse_known_part};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// `+`: a ground input.
    In,
    /// `-`: an unbound output.
    Out,
    /// `?`: any term.
    Any,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Mode::In => "+",
            Mode::Out => "-",
            Mode::Any => "?",
        })
    }
}

/// How many answers a predicate is documented to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Determinism {
    Det,
    Semidet,
    Nondet,
    Multi,
    Failure,
}

impl Determinism {
    pub fn from_name(name: &str) -> Option<Determinism> {
        use Determinism::*;
        [Det, Semidet, Nondet, Multi, Failure].into_iter().find(|known| known.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Determinism::Det => "det",
            Determinism::Semidet => "semidet",
            Determinism::Nondet => "nondet",
            Determinism::Multi => "multi",
            Determinism::Failure => "failure",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub mode: Mode,
    /// As much of its type as is understood.
    pub declared: Option<Type>,
    /// Its type as it was written.
    pub written: Option<Term>,
    /// The parts of that which `declared` leaves out.
    pub unknown: Vec<Term>,
    /// Those of them for which a goal can test. See [`Analysis::precondition`](crate::Analysis::precondition).
    pub tested: Vec<Term>,
    /// It is marked `:`, so it is a goal or a closure.
    pub is_meta: bool,
    /// The variable that stands for it in the documentation.
    pub name: Option<Atom>,
    /// It is marked `--`, so a caller must not bind it.
    pub must_be_unbound: bool,
}

impl From<Mode> for Argument {
    fn from(mode: Mode) -> Argument {
        Argument {
            mode,
            declared: None,
            written: None,
            unknown: Vec::new(),
            tested: Vec::new(),
            is_meta: false,
            name: None,
            must_be_unbound: false,
        }
    }
}

impl Argument {
    /// Reads the written type. `own` has the patterns of the types that the program defines.
    pub(crate) fn read_type(&mut self, own: &[&Term]) {
        if let Some(written) = &self.written {
            (self.declared, self.unknown) = parse_known_part(written, own);
        }
    }

    /// The parts of its type that count as undeclared.
    pub fn not_understood(&self) -> impl Iterator<Item = &Term> {
        self.unknown.iter().filter(|part| !self.tested.contains(part))
    }

    /// Whether its type has partial lists, which no ground input stands for.
    pub fn takes_partial_lists(&self) -> bool {
        let mut parts = self.written.iter().flat_map(Term::subterms).filter_map(Term::as_callable);
        parts.any(|(name, _)| name == PARTIAL_LIST)
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = WriteOptions { priority: 0, ..WriteOptions::writeq() };
        let text = |declared| write_term(&type_term(declared), &Operators::default(), &options);
        write!(f, "{}{}", self.mode, self.declared.as_ref().map(text).unwrap_or_default())
    }
}

/// A predicate with a mode for each argument. It displays as `p(+list(integer),-)` or `g(-)//`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub module: Option<Atom>,
    pub name: Atom,
    /// For a grammar rule, without the two lists that its translation adds.
    pub arguments: Vec<Argument>,
    pub grammar: bool,
    pub determinism: Option<Determinism>,
}

impl Entry {
    /// The arity of the predicate, which for a grammar rule counts its two lists.
    pub fn arity(&self) -> usize {
        self.arguments.len() + if self.grammar { 2 } else { 0 }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_name(f, self.module.as_ref(), &self.name)?;
        if !self.arguments.is_empty() {
            let arguments: Vec<String> = self.arguments.iter().map(Argument::to_string).collect();
            write!(f, "({})", arguments.join(","))?;
        }
        f.write_str(if self.grammar { "//" } else { "" })
    }
}

pub(crate) fn write_name(f: &mut fmt::Formatter, module: Option<&Atom>, name: &str) -> fmt::Result {
    match module {
        // A name made of symbols would run into the colon.
        Some(module) if name.starts_with(char::is_alphabetic) => {
            write!(f, "{}:", quote_atom(module))
        }
        Some(module) => write!(f, "{}: ", quote_atom(module)),
        None => Ok(()),
    }?;
    f.write_str(&quote_atom(name))
}
