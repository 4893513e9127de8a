//! The notation for types: that of `must_be/2`, and the spellings common in PlDoc comments.

use std::sync::Arc;

use concolog_term::{Kinds, Term, Type};

/// Deeper types are refused, which bounds the recursion here and wherever a type is used.
const MAX_DEPTH: u32 = 32;

/// The names of each set of kinds, with the one for display first. Larger sets come first.
const KIND_NAMES: &[(Kinds, &[&str])] = &[
    (Kinds::ANY, &["any", "term", "ground", "nonvar", "acyclic"]),
    (Kinds::ATOMIC, &["atomic", "constant"]),
    (Kinds::NUMBER, &["number", "num"]),
    (Kinds::RATIONAL, &["rational"]),
    (Kinds::CALLABLE, &["callable", "goal"]),
    (Kinds::TEXT, &["text"]),
    (Kinds::INTEGER, &["integer", "int"]),
    (Kinds::FRACTION, &["fraction"]),
    (Kinds::FLOAT, &["float"]),
    (Kinds::STRING, &["string"]),
    (Kinds::NIL, &["nil"]),
    (Kinds::ATOM, &["atom", "symbol"]),
    (Kinds::COMPOUND, &["compound"]),
];

/// The other types that have a name, with the one for display first.
fn named_types() -> [(Type, &'static [&'static str]); 11] {
    let list = |element| Type::List(Arc::new(element));
    let pair = Type::Compound("-".into(), [Type::ANY, Type::ANY].into());
    [
        (Type::Between(Some(0), None), &["nonneg", "nat", "natural", "non_negative_integer"]),
        (Type::Between(Some(1), None), &["positive_integer", "posint", "positive_int"]),
        (Type::Between(None, Some(-1)), &["negative_integer"]),
        (Type::Char, &["char", "character"]),
        (Type::Code, &["code", "character_code"]),
        (Type::OneOf([Term::atom("true"), Term::atom("false")].into()), &["boolean", "bool"]),
        (list(Type::ANY), &["list", "proper_list", "list_or_partial_list"]),
        (list(Type::Char), &["chars"]),
        (list(Type::Code), &["codes"]),
        (pair.clone(), &["pair"]),
        (list(pair), &["pairs"]),
    ]
}

/// The type that a term names, if all of it is known. A variable stands for any type.
pub fn parse_type(term: &Term) -> Option<Type> {
    parse_with(term, parse_type)
}

/// Like [`parse_type`], but a part that is not known is `any`, so `list(colour)` is still a list.
pub(crate) fn parse_type_leniently(term: &Term) -> Option<Type> {
    parse_with(term, |part| parse_type_leniently(part).or(Some(Type::ANY)))
}

fn parse_with(term: &Term, part: fn(&Term) -> Option<Type>) -> Option<Type> {
    let compound = |name: &str, fields: &[Term]| {
        Some(Type::Compound(name.into(), fields.iter().map(part).collect::<Option<_>>()?))
    };
    if term.as_var().is_some() {
        return Some(Type::ANY);
    }
    match term.as_callable()? {
        (name, []) => named_type(name),
        ("between", [low, high]) => between(low, high),
        ("oneof" | "one_of", [values]) => {
            let values = values.as_list().filter(|list| values.is_ground() && !list.is_empty())?;
            Some(Type::OneOf(values.into_iter().cloned().collect()))
        }
        _ if term.depth() > MAX_DEPTH => None,
        ("list" | "list_of", [element]) | ("[|]", [element, Term::Nil]) => {
            Some(Type::List(Arc::new(part(element)?)))
        }
        ("-" | "pair", fields @ [_, _]) => compound("-", fields),
        ("compound", [Term::Compound(shape)]) => compound(shape.name(), shape.args()),
        (";" | "|", [left, right]) => match (parse_type(left)?, parse_type(right)?) {
            (Type::Kinds(left), Type::Kinds(right)) => Some(Type::Kinds(left | right)),
            _ => None,
        },
        _ => None,
    }
}

fn named_type(name: &str) -> Option<Type> {
    let kinds = KIND_NAMES.iter().map(|&(kinds, names)| (Type::Kinds(kinds), names));
    kinds.chain(named_types()).find(|(_, names)| names.contains(&name)).map(|(named, _)| named)
}

fn between(low: &Term, high: &Term) -> Option<Type> {
    let is_infinite = |term: &Term| matches!(term.as_callable(), Some(("inf" | "infinite", [])));
    let low = match low.as_callable() {
        Some(("-", [magnitude])) if is_infinite(magnitude) => None,
        _ => Some(low.as_int()?),
    };
    let high = if is_infinite(high) { None } else { Some(high.as_int()?) };
    low.zip(high).is_none_or(|(low, high)| low <= high).then_some(Type::Between(low, high))
}

/// The term that [`parse_type`] reads as this type.
pub fn type_term(declared: &Type) -> Term {
    if let Some((_, names)) = named_types().iter().find(|(named, _)| named == declared) {
        return Term::atom(names[0]);
    }
    match declared {
        Type::Kinds(kinds) => kinds_term(*kinds),
        Type::Between(low, high) => {
            let infinity = Term::atom("inf");
            let low = low.map_or(Term::compound("-", [infinity.clone()]), Term::int);
            Term::compound("between", [low, high.map_or(infinity, Term::int)])
        }
        Type::Char => Term::atom("char"),
        Type::Code => Term::atom("code"),
        Type::OneOf(values) => Term::compound("oneof", [Term::list(values.iter().cloned())]),
        Type::List(element) => Term::compound("list", [type_term(element)]),
        Type::Compound(name, fields) => {
            let fields: Vec<Term> = fields.iter().map(type_term).collect();
            match (name.as_str(), fields.len()) {
                ("-", 2) => Term::compound("pair", fields),
                _ => Term::compound("compound", [Term::compound(name, fields)]),
            }
        }
    }
}

fn kinds_term(mut kinds: Kinds) -> Term {
    let mut names = Vec::new();
    for &(named, spellings) in KIND_NAMES {
        if named.is_within(kinds) {
            names.push(Term::atom(spellings[0]));
            kinds = kinds & !named;
        }
    }
    let union = names.into_iter().rev().reduce(|rest, name| Term::compound(";", [name, rest]));
    union.unwrap_or_else(|| Term::compound("oneof", [Term::Nil]))
}
