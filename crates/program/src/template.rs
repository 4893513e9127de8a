//! The notation for modes, as in `m:p(+List:list(integer), -Sum) is det`.

use concolog_syntax::{OpType, Operators};
use concolog_term::{Atom, Term, VarId};

use crate::{Argument, Determinism, Entry, Mode, SpecError};

const INDICATORS: [(&str, Mode); 8] = [
    ("+", Mode::In),
    ("++", Mode::In),
    (":", Mode::In),
    ("!", Mode::In),
    ("-", Mode::Out),
    ("--", Mode::Out),
    ("?", Mode::Any),
    ("@", Mode::Any),
];

/// The operators that templates are read with. A mode applies to the whole of `Name:Type`.
pub fn operators() -> Operators {
    let indicators = INDICATORS.map(|(name, _)| (650, OpType::Fx, name));
    let others = [(400, OpType::Xf, "//"), (1150, OpType::Xfx, "is")];
    // Any predicate can be named in an indicator, as in `table/2`.
    let standard = Operators::default();
    let declarations = standard.iter().filter(|(_, op)| op.priority == 1150);
    let removals = declarations.map(|(name, op)| (0, op.kind, name.as_str()));
    let mut operators = standard.clone();
    for (priority, kind, name) in removals.chain(indicators).chain(others) {
        operators.define(priority, kind, name).expect("these definitions are valid");
    }
    operators
}

/// Reads templates whose variables have these names.
pub struct Templates<'a> {
    pub names: &'a [(Atom, VarId)],
}

impl Templates<'_> {
    pub fn entry(&self, template: &Term) -> Result<Entry, SpecError> {
        let (head, determinism) = match template.as_callable() {
            Some(("is", [head, Term::Atom(word)])) => (head, determinism(word)?),
            _ => (template, None),
        };
        let (module, head) = split_module(head);
        let (head, grammar) = match head.as_callable() {
            Some(("//", [head])) => (head, true),
            _ => (head, false),
        };
        let (name, args) = head.as_callable().ok_or_else(|| SpecError::NotAName(head.clone()))?;
        let arguments = args.iter().map(|arg| self.argument(arg)).collect::<Result<_, _>>()?;
        Ok(Entry { module, name: name.into(), arguments, grammar, determinism })
    }

    fn argument(&self, term: &Term) -> Result<Argument, SpecError> {
        // In `+Text:atom|string`, the alternatives are outside the mode's operand.
        let (first, alternatives) = match term.as_callable() {
            Some(("|" | ";", [first, alternatives])) => (first, Some(alternatives)),
            _ => (term, None),
        };
        let (mode, described) =
            split_mode(first).ok_or_else(|| SpecError::NotAMode(term.clone()))?;
        let (name, type_term) = match described.map(|term| (term, term.as_callable())) {
            Some((Term::Var(var), _)) => (self.name(*var), None),
            Some((_, Some((":", [Term::Var(var), declared])))) => (self.name(*var), Some(declared)),
            _ => (None, described),
        };
        let written = type_term.map(|first| match alternatives {
            Some(others) => Term::compound(";", [first.clone(), others.clone()]),
            None => first.clone(),
        });
        let is_meta = matches!(first.as_callable(), Some((":", [] | [_])));
        let must_be_unbound = matches!(first.as_callable(), Some(("--", _)));
        let mut argument = Argument { written, is_meta, name, must_be_unbound, ..mode.into() };
        argument.read_type(&[]);
        Ok(argument)
    }

    fn name(&self, var: VarId) -> Option<Atom> {
        self.names.iter().find(|(_, named)| *named == var).map(|(name, _)| name.clone())
    }
}

fn determinism(word: &Atom) -> Result<Option<Determinism>, SpecError> {
    match Determinism::from_name(word) {
        None if word.as_str() != "undefined" => Err(SpecError::UnknownDeterminism(word.clone())),
        known => Ok(known),
    }
}

pub fn split_module(term: &Term) -> (Option<Atom>, &Term) {
    match term.as_callable() {
        Some((":", [Term::Atom(module), rest])) => (Some(module.clone()), rest),
        _ => (None, term),
    }
}

/// The mode of an argument, and what else is said of it. A name with no mode has the mode `?`.
fn split_mode(argument: &Term) -> Option<(Mode, Option<&Term>)> {
    match argument.as_callable() {
        Some((indicator, operand @ ([] | [_]))) => {
            let (_, mode) = INDICATORS.iter().find(|(name, _)| *name == indicator)?;
            Some((*mode, operand.first()))
        }
        Some((":", [Term::Var(_), _])) => Some((Mode::Any, Some(argument))),
        _ => argument.as_var().map(|_| (Mode::Any, Some(argument))),
    }
}

/// Whether a name with these operands is a mode indicator.
pub fn is_mode((name, operands): (&str, &[Term])) -> bool {
    operands.len() < 2 && INDICATORS.iter().any(|(indicator, _)| *indicator == name)
}
