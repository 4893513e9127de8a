//! The types that suit an entry: what it declares, with the rest filled in by inference.

use concolog_term::{Kinds, Type};

use super::Analysis;
use super::closures::Closures;
use super::names::written_name;
use super::reading::{Place, Reading};
use crate::types::parse_guessing;
use crate::{Argument, Entry, Mode, PredicateKey};

impl Analysis<'_> {
    /// One for each argument, and for a grammar rule one more.
    pub(super) fn preferred_types(&self, predicate: &PredicateKey, entry: &Entry) -> Vec<Type> {
        let any_list = Type::List(Type::ANY.into());
        let Some(id) = self.index.find(predicate) else {
            let declared =
                entry.arguments.iter().map(|it| it.declared.clone().unwrap_or(Type::ANY));
            return declared.chain(entry.grammar.then_some(any_list)).collect();
        };
        let closures = Closures::new(self, id, entry.arguments.iter().map(|it| it.mode).collect());
        let inferred = |position: usize| {
            let Some(&own) = self.types.arguments(id).get(position) else { return Type::ANY };
            let place = Place { own: vec![own], passed: self.types.passed(id, position) };
            let mut reading = Reading::new(self, &closures);
            // An entry may take as its input what is usually a result.
            reading.is_input = self.likely_modes(id).get(position) != Some(&Mode::Out);
            self.types.guarded(id, position, reading.whole(&place))
        };
        let is_stream = |position: usize| {
            let mut names =
                self.index.get(id).clauses.iter().filter_map(|it| written_name(it, position));
            names.any(|name| name == "Stream")
        };
        let suited = |(position, argument): (usize, &Argument)| {
            let guess = |name: &_| self.own_type(predicate, name, &closures);
            let written = argument.written.as_ref().filter(|_| !argument.unknown.is_empty());
            let guessed = written.and_then(|it| parse_guessing(it, &self.own_types, &guess));
            let stated = guessed.as_ref().or(argument.declared.as_ref()).unwrap_or(&Type::ANY);
            match refine(stated, inferred(position)) {
                // Only a constant is taken for a stream, and is then supplied with one.
                _ if *stated == Type::ANY && is_stream(position) => Type::Kinds(Kinds::ATOM),
                Type::Kinds(Kinds::ANY | Kinds::CALLABLE) if argument.is_meta => {
                    closures.fitting(&[], &[])
                }
                // What is documented as a term may be any, although it is only printed.
                Type::Kinds(Kinds::ATOM)
                    if *stated == Type::ANY && argument.name.as_deref() == Some("Term") =>
                {
                    Type::ANY
                }
                refined => refined,
            }
        };
        let parsed = entry.grammar.then(|| refine(&any_list, inferred(entry.arguments.len())));
        entry.arguments.iter().enumerate().map(suited).chain(parsed).collect()
    }
}

/// Fills in what a stated type leaves open. No part of the result is wider than what is stated.
fn refine(stated: &Type, inferred: Type) -> Type {
    match (stated, &inferred) {
        (Type::Kinds(Kinds::ANY), _) => inferred,
        (Type::Kinds(kinds @ (Kinds::CALLABLE | Kinds::COMPOUND)), _)
            if inferred.kinds().is_within(*kinds)
                && inferred.kinds().intersects(Kinds::COMPOUND) =>
        {
            inferred
        }
        (Type::Kinds(Kinds::CALLABLE), Type::Closure(closures)) => {
            let callable = Vec::from_iter(closures.iter().filter(|it| stated.admits(it)).cloned());
            if callable.is_empty() { stated.clone() } else { Type::Closure(callable.into()) }
        }
        (Type::List(element), Type::List(inferred)) => {
            Type::List(refine(element, Type::clone(inferred)).into())
        }
        (Type::Compound(name, fields), Type::Compound(other, inferred))
            if name == other && fields.len() == inferred.len() =>
        {
            let fields = fields.iter().zip(inferred.iter().cloned());
            Type::Compound(name.clone(), fields.map(|(field, it)| refine(field, it)).collect())
        }
        (Type::Dict(keys), Type::Dict(_)) if keys.is_empty() => inferred,
        (Type::Assoc(assoc), Type::Assoc(_))
            if *assoc.key() == Type::ANY && *assoc.value() == Type::ANY =>
        {
            inferred
        }
        _ => stated.clone(),
    }
}
