//! Rules that name types, and may refer to each other.

use std::sync::Arc;

use super::Type;
use crate::{Atom, Kinds};

const NO_VALUE: u32 = u32::MAX;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Grammar {
    rules: Vec<(Atom, Type)>,
    /// By rule, how many compounds its smallest example has.
    sizes: Vec<u32>,
}

/// What is wrong with the rule at this position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrammarError {
    /// It derives no finite term.
    NoBaseCase(usize),
    /// It is missing, or refers to a rule that is.
    Missing(usize),
}

impl Grammar {
    /// The type of the terms that the first rule derives.
    pub fn of_rules(rules: Vec<(Atom, Type)>) -> Result<Type, GrammarError> {
        let dangling = rules.iter().position(|rule| refers_beyond(&rule.1, rules.len()));
        if let Some(rule) = dangling.or(rules.is_empty().then_some(0)) {
            return Err(GrammarError::Missing(rule));
        }
        let mut sizes = vec![NO_VALUE; rules.len()];
        loop {
            let next = Vec::from_iter(rules.iter().map(|(_, body)| least_size(body, &sizes)));
            if std::mem::replace(&mut sizes, next) == sizes {
                break;
            }
        }
        match sizes.iter().rposition(|&size| size == NO_VALUE) {
            Some(rule) => Err(GrammarError::NoBaseCase(rule)),
            None => Ok(Type::Grammar(Arc::new(Grammar { rules, sizes }))),
        }
    }

    pub fn rules(&self) -> &[(Atom, Type)] {
        &self.rules
    }

    pub(super) fn sizes(&self) -> &[u32] {
        &self.sizes
    }
}

fn refers_beyond(body: &Type, count: usize) -> bool {
    match body {
        Type::Rule(rule) => *rule >= count,
        Type::List(inner) | Type::Like(inner, _) => refers_beyond(inner, count),
        Type::Compound(_, parts) | Type::Union(parts) => {
            parts.iter().any(|part| refers_beyond(part, count))
        }
        Type::Dict(keys) => keys.iter().any(|(_, value)| refers_beyond(value, count)),
        _ => false,
    }
}

/// `sizes` has those of the rules. This recurses only as deep as the type is written.
pub(super) fn least_size(of: &Type, sizes: &[u32]) -> u32 {
    let size = |part| least_size(part, sizes);
    match of {
        Type::Kinds(Kinds::COMPOUND) => 1,
        Type::OneOf(values) => values.iter().map(|value| value.depth()).min().unwrap_or(0),
        Type::Compound(_, fields) => fields.iter().map(size).fold(1, u32::saturating_add),
        Type::Dict(keys) => keys.iter().map(|(_, value)| size(value)).fold(1, u32::saturating_add),
        Type::Union(members) => members.iter().map(size).min().unwrap_or(NO_VALUE),
        Type::Like(inner, _) => size(inner),
        Type::Grammar(grammar) => grammar.sizes[0],
        Type::Rule(rule) => sizes.get(*rule).copied().unwrap_or(0),
        _ => 0,
    }
}
