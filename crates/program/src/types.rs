//! The notation for types: that of `must_be/2`, and the spellings common in PlDoc comments.

use std::sync::Arc;

use concolog_term::{Kinds, Number, Term, Type};

/// Deeper types are refused, which bounds the recursion here and wherever a type is used.
const MAX_DEPTH: u32 = 32;

/// It is read as `list`, which leaves out the partial lists.
pub(crate) const PARTIAL_LIST: &str = "list_or_partial_list";

/// The names of each set of kinds, with the one for display first. Larger sets come first.
const KIND_NAMES: &[(Kinds, &[&str])] = &[
    (Kinds::ANY, &["any", "term", "ground", "nonvar", "acyclic"]),
    (Kinds::ATOMIC, &["atomic", "constant"]),
    (Kinds::NUMBER, &["number", "num"]),
    (Kinds::RATIONAL, &["rational"]),
    (Kinds::CALLABLE, &["callable", "goal"]),
    (Kinds::INTEGER, &["integer", "int"]),
    (Kinds::FRACTION, &["fraction"]),
    (Kinds::FLOAT, &["float"]),
    (Kinds::STRING, &["string"]),
    (Kinds::NIL, &["nil"]),
    (Kinds::ATOM, &["atom", "symbol"]),
    (Kinds::COMPOUND, &["compound"]),
];

/// The other types that have a name, with the one for display first.
fn named_types() -> [(Type, &'static [&'static str]); 12] {
    let list = |element| Type::List(Arc::new(element));
    let pair = Type::Compound("-".into(), [Type::ANY, Type::ANY].into());
    [
        (Type::Between(Some(0), None), &["nonneg", "nat", "natural", "non_negative_integer"]),
        (Type::Between(Some(1), None), &["positive_integer", "posint", "positive_int"]),
        (Type::Between(None, Some(-1)), &["negative_integer"]),
        (Type::Char, &["char", "character"]),
        (Type::Code, &["code", "character_code"]),
        (Type::OneOf([Term::atom("true"), Term::atom("false")].into()), &["boolean", "bool"]),
        (list(Type::ANY), &["list", "proper_list", PARTIAL_LIST]),
        (list(Type::Char), &["chars"]),
        (list(Type::Code), &["codes"]),
        (union(&[Type::Kinds(Kinds::TEXT), list(Type::Char), list(Type::Code)]), &["text"]),
        (pair.clone(), &["pair"]),
        (list(pair), &["pairs"]),
    ]
}

/// The type that a term names, if all of it is known. A variable stands for any type.
pub fn parse_type(term: &Term) -> Option<Type> {
    let (declared, unknown) = parse_known_part(term, &[]);
    declared.filter(|_| unknown.is_empty())
}

/// What is known of a type, and its parts that are not. Such a part is `any`, so `list(colour)` is
/// still a list. `own` has the patterns of the types that the program defines, which are not known.
pub(crate) fn parse_known_part(term: &Term, own: &[&Term]) -> (Option<Type>, Vec<Term>) {
    if term.depth() > MAX_DEPTH && !matches!(term.as_callable(), Some(("oneof" | "one_of", [_]))) {
        return (None, vec![term.clone()]);
    }
    let mut parser = Parser { own, unknown: Vec::new() };
    (parser.read(term), parser.unknown)
}

struct Parser<'o> {
    own: &'o [&'o Term],
    unknown: Vec<Term>,
}

impl Parser<'_> {
    fn read(&mut self, term: &Term) -> Option<Type> {
        if term.as_var().is_some() {
            return Some(Type::ANY);
        }
        let known = self.unknown.len();
        let is_own = self.own.iter().any(|own| own.compare_root(term).is_eq());
        let found = if is_own { None } else { self.constructed(term) };
        if found.is_none() && self.unknown.len() == known {
            self.unknown.push(term.clone());
        }
        found
    }

    fn part(&mut self, term: &Term) -> Type {
        self.read(term).unwrap_or(Type::ANY)
    }

    fn compound(&mut self, name: &str, fields: &[Term]) -> Type {
        Type::Compound(name.into(), fields.iter().map(|field| self.part(field)).collect())
    }

    fn constructed(&mut self, term: &Term) -> Option<Type> {
        match term.as_callable()? {
            (name, []) => named_type(name),
            ("between", [low, high]) => between(low, high),
            ("oneof" | "one_of", [values]) => {
                let values = values.as_list().filter(|it| values.is_ground() && !it.is_empty())?;
                Some(Type::OneOf(values.into_iter().cloned().collect()))
            }
            ("list" | "list_of" | PARTIAL_LIST, [element]) | ("[|]", [element, Term::Nil]) => {
                Some(Type::List(Arc::new(self.part(element))))
            }
            ("-" | "pair", fields @ [_, _]) => Some(self.compound("-", fields)),
            ("compound", [Term::Compound(shape)]) => {
                Some(self.compound(shape.name(), shape.args()))
            }
            (";" | "|", [left, right]) => {
                let (left, right) = self.read(left).zip(self.read(right))?;
                Some(union(&[left, right]))
            }
            (",", [left, right]) => {
                let (left, right) = (self.part(left), self.part(right));
                intersection(&left, &right).or_else(|| intersection(&right, &left))
            }
            ("\\", [other]) => match self.read(other)? {
                Type::Kinds(kinds) if kinds != Kinds::ANY => Some(Type::Kinds(!kinds)),
                _ => None,
            },
            _ => None,
        }
    }
}

fn named_type(name: &str) -> Option<Type> {
    let kinds = KIND_NAMES.iter().map(|&(kinds, names)| (Type::Kinds(kinds), names));
    kinds.chain(named_types()).find(|(_, names)| names.contains(&name)).map(|(named, _)| named)
}

/// As in `library(error)`, it is a type of integers only if its lower bound is an integer.
fn between(low: &Term, high: &Term) -> Option<Type> {
    let bound = |term: &Term| match (term, term.as_callable()) {
        (Term::Number(number), _) => Some(number.clone()),
        (_, Some(("inf" | "infinite", []))) => Some(Number::Float(f64::INFINITY)),
        (_, Some(("-", [size])))
            if matches!(size.as_callable(), Some(("inf" | "infinite", []))) =>
        {
            Some(Number::Float(f64::NEG_INFINITY))
        }
        _ => None,
    };
    let (is_open, low, high) = (high.as_atom().is_some(), bound(low)?, bound(high)?);
    match low.is_integer() {
        _ if !low.compare_value(&high)?.is_le() => None,
        true => (is_open || high.is_integer()).then(|| range(Kinds::INTEGER, low, high)),
        false => Some(range(Kinds::NUMBER, low, high)),
    }
}

fn range(kinds: Kinds, low: Number, high: Number) -> Type {
    let small = |bound: &Number, infinity: f64| match *bound {
        Number::Int(value) => Some(Some(value)),
        Number::Float(value) if value == infinity => Some(None),
        _ => None,
    };
    match small(&low, f64::NEG_INFINITY).zip(small(&high, f64::INFINITY)) {
        Some((low, high)) if kinds == Kinds::INTEGER => Type::Between(low, high),
        _ => Type::Range(kinds, low, high),
    }
}

fn union(types: &[Type]) -> Type {
    let all = || types.iter().flat_map(Type::alternatives);
    let whole = all().filter(|it| matches!(it, Type::Kinds(_))).map(Type::kinds);
    let whole = whole.fold(Kinds::NONE, Kinds::union);
    let mut members = Vec::from_iter((whole != Kinds::NONE).then_some(Type::Kinds(whole)));
    for member in all().filter(|it| !it.kinds().is_within(whole)) {
        if !members.contains(member) {
            members.push(member.clone());
        }
    }
    if members.len() == 1 { members.remove(0) } else { Type::Union(members.into()) }
}

/// The common values, where `filter` is a set of kinds or of integers and a type can hold the result.
fn intersection(filter: &Type, other: &Type) -> Option<Type> {
    let common = filter.kinds() & other.kinds();
    match (filter, other) {
        _ if common == Kinds::NONE => None,
        (Type::Kinds(_), _) if common == other.kinds() => Some(other.clone()),
        (Type::Kinds(_), Type::Kinds(_)) => Some(Type::Kinds(common)),
        (Type::Kinds(_), Type::Range(_, low, high)) => {
            Some(range(common, low.clone(), high.clone()))
        }
        (Type::Between(low, high), Type::Between(other_low, other_high)) => {
            let (low, high) = (*low.max(other_low), high.iter().chain(other_high).min().copied());
            low.zip(high).is_none_or(|(low, high)| low <= high).then_some(Type::Between(low, high))
        }
        _ => None,
    }
}

/// The term that [`parse_type`] reads as this type.
pub fn type_term(declared: &Type) -> Term {
    if let Some((_, names)) = named_types().iter().find(|(named, _)| named == declared) {
        return Term::atom(names[0]);
    }
    match declared {
        Type::Kinds(kinds) => kinds_term(*kinds),
        Type::Between(low, high) => {
            let low = low.map_or(Number::Float(f64::NEG_INFINITY), Number::Int);
            range_term(
                Kinds::INTEGER,
                &low,
                &high.map_or(Number::Float(f64::INFINITY), Number::Int),
            )
        }
        Type::Range(kinds, low, high) => range_term(*kinds, low, high),
        Type::Union(members) => either(members.iter().map(type_term).collect()),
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
