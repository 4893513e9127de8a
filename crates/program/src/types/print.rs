//! Types in the notation that is read back.

use concolog_term::{Atom, Kinds, Number, Term, Type};

use super::{KIND_NAMES, named_types};

/// An outline has no more terms in it than this.
const MAX_OUTLINE: usize = 28;

/// The term that [`parse_type`](super::parse_type) reads as a type with the same values.
pub fn type_term(declared: &Type) -> Term {
    written(declared, &[])
}

/// A type that is short enough for a summary, and has at least these values.
pub(crate) fn outline(full: &Type) -> Type {
    let wide = |of: &Type| match of.kinds() {
        kinds if kinds.intersects(Kinds::COMPOUND) && kinds != Kinds::COMPOUND => Type::ANY,
        kinds => Type::Kinds(kinds),
    };
    let is_recursive = full.has_part(&|part| matches!(part, Type::Grammar(_)));
    match full {
        Type::Closure(_) => Type::Kinds(Kinds::CALLABLE | full.kinds()),
        Type::OneOf(_) => full.clone(),
        _ if !is_recursive && type_term(full).subterms().nth(MAX_OUTLINE).is_none() => full.clone(),
        Type::List(element) => Type::List(outline(element).into()),
        _ => wide(full),
    }
}

fn written(declared: &Type, rules: &[(Atom, Type)]) -> Term {
    if let Some((_, names)) = named_types().iter().find(|(named, _)| named == declared) {
        return Term::atom(names[0]);
    }
    let part = |part: &Type| written(part, rules);
    let listing = |name, items: Vec<Term>| Term::compound(name, [Term::list(items)]);
    match declared {
        Type::Kinds(kinds) => kinds_term(*kinds),
        Type::Between(low, high) => {
            let low = low.map_or(Number::Float(f64::NEG_INFINITY), Number::Int);
            let high = high.map_or(Number::Float(f64::INFINITY), Number::Int);
            range_term(Kinds::INTEGER, &low, &high)
        }
        Type::Range(kinds, low, high) => range_term(*kinds, low, high),
        Type::Union(members) => either(members.iter().map(part).collect()),
        Type::Char => Term::atom("char"),
        Type::Code => Term::atom("code"),
        Type::OneOf(values) | Type::Closure(values) => listing("oneof", values.to_vec()),
        Type::List(element) => Term::compound("list", [part(element)]),
        Type::Compound(name, fields) => match (tuple_items(declared), name.as_str(), &fields[..]) {
            (Some(items), ..) => listing("tuple", items.into_iter().map(part).collect()),
            (_, "-", [key, value]) => Term::compound("pair", [part(key), part(value)]),
            _ => {
                let shape = Term::compound(name, Vec::from_iter(fields.iter().map(part)));
                Term::compound("compound", [shape])
            }
        },
        Type::Dict(keys) => {
            let key = |(key, value): &(Term, Type)| Term::compound(":", [key.clone(), part(value)]);
            listing("dict", keys.iter().map(key).collect())
        }
        Type::Assoc(assoc) => Term::compound("assoc", [part(assoc.key()), part(assoc.value())]),
        Type::Grammar(grammar) => {
            let rule = |(name, body): &(Atom, Type)| {
                Term::compound("=", [Term::atom(name), written(body, grammar.rules())])
            };
            listing("grammar", grammar.rules().iter().map(rule).collect())
        }
        Type::Rule(rule) => Term::atom(rules.get(*rule).map_or("any", |(name, _)| name)),
        Type::Like(inner, _) => part(inner),
    }
}

fn tuple_items(mut rest: &Type) -> Option<Vec<&Type>> {
    let mut items = Vec::new();
    while let Type::Compound(name, fields) = rest
        && let (true, [item, tail]) = (*name == Atom::CONS, &fields[..])
    {
        items.push(item);
        rest = tail;
    }
    (*rest == Type::Kinds(Kinds::NIL)).then_some(items)
}

fn range_term(kinds: Kinds, low: &Number, high: &Number) -> Term {
    let bound = |number: &Number| match *number {
        Number::Float(f64::INFINITY) => Term::atom("inf"),
        Number::Float(f64::NEG_INFINITY) => Term::compound("-", [Term::atom("inf")]),
        _ => number.clone().into(),
    };
    let between = Term::compound("between", [bound(low), bound(high)]);
    let implied = if low.is_integer() { Kinds::INTEGER } else { Kinds::NUMBER };
    if kinds == implied { between } else { Term::compound(",", [kinds_term(kinds), between]) }
}

fn kinds_term(mut kinds: Kinds) -> Term {
    let mut names = Vec::new();
    for &(named, spellings) in KIND_NAMES {
        if named.is_within(kinds) {
            names.push(Term::atom(spellings[0]));
            kinds = kinds & !named;
        }
    }
    either(names)
}

fn either(names: Vec<Term>) -> Term {
    let union = names.into_iter().rev().reduce(|rest, name| Term::compound(";", [name, rest]));
    union.unwrap_or_else(|| Term::compound("oneof", [Term::Nil]))
}
