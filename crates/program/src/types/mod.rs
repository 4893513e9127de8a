//! The notation for types: that of `must_be/2`, and the spellings common in PlDoc comments.

mod print;

use std::sync::Arc;

use concolog_term::{Assoc, Atom, Grammar, Kinds, Number, Term, Type};

pub(crate) use print::outline;
pub use print::type_term;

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
        (Type::union(&[Type::Kinds(Kinds::TEXT), list(Type::Char), list(Type::Code)]), &["text"]),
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
    let mut parser = Parser::new(own, &|_| None);
    (parser.read(term), parser.unknown)
}

/// A type in which `guess` stands in for the parts that are not known.
pub(crate) fn parse_guessing(term: &Term, own: &[&Term], guess: Guess) -> Option<Type> {
    Parser::new(own, guess).read(term)
}

type Guess<'g> = &'g dyn Fn(&Term) -> Option<Type>;

/// The members of `A;B|C`, from left to right.
pub(crate) fn written_members(union: &Term) -> Vec<&Term> {
    let (mut members, mut pending) = (Vec::new(), vec![union]);
    while let Some(term) = pending.pop() {
        match term.as_callable() {
            Some((";" | "|", [left, right])) => pending.extend([right, left]),
            _ => members.push(term),
        }
    }
    members
}

/// The lists that have one item of each type.
pub(crate) fn tuple(items: Vec<Type>) -> Type {
    let cell = |rest, item| Type::Compound(Atom::CONS, [item, rest].into());
    items.into_iter().rfold(Type::Kinds(Kinds::NIL), cell)
}

struct Parser<'o> {
    own: &'o [&'o Term],
    guess: Guess<'o>,
    unknown: Vec<Term>,
    /// The names of the rules of the nearest enclosing grammar.
    rules: Vec<Atom>,
    depth: u32,
}

impl<'o> Parser<'o> {
    fn new(own: &'o [&'o Term], guess: Guess<'o>) -> Parser<'o> {
        Parser { own, guess, unknown: Vec::new(), rules: Vec::new(), depth: 0 }
    }

    fn read(&mut self, term: &Term) -> Option<Type> {
        if term.as_var().is_some() {
            return Some(Type::ANY);
        }
        if let Some(rule) = self.rules.iter().position(|name| Some(name) == term.as_atom()) {
            return Some(Type::Rule(rule));
        }
        let known = self.unknown.len();
        let is_own = self.own.iter().any(|own| own.compare_root(term).is_eq());
        self.depth += 1;
        let found = if is_own || self.depth > MAX_DEPTH { None } else { self.constructed(term) };
        self.depth -= 1;
        if found.is_none() && self.unknown.len() == known {
            self.unknown.push(term.clone());
            return (self.guess)(term);
        }
        found
    }

    /// Reads with other rules in sight.
    fn within<T>(&mut self, rules: Vec<Atom>, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.rules, rules);
        let found = read(self);
        self.rules = outer;
        found
    }

    fn grammar(&mut self, rules: &Term) -> Option<Type> {
        let rules = named_parts(rules, &["="])?;
        let names: Vec<Atom> =
            rules.iter().map(|(name, _)| name.as_atom().cloned()).collect::<Option<_>>()?;
        let bodies = self.within(names.clone(), |parser| {
            Vec::from_iter(rules.iter().map(|(_, body)| parser.part(body)))
        });
        Grammar::of_rules(names.into_iter().zip(bodies).collect()).ok()
    }

    fn dict(&mut self, keys: &Term) -> Option<Type> {
        let mut keys = named_parts(keys, &[":", "-", "="])?;
        keys.sort_by_key(|(key, _)| *key);
        let is_valid = keys.iter().all(|(key, _)| key.is_dict_key())
            && keys.is_sorted_by(|first, second| first.0 < second.0);
        let typed = |(key, value): (&Term, &Term)| (key.clone(), self.part(value));
        is_valid.then(|| Type::Dict(keys.into_iter().map(typed).collect()))
    }

    fn options(&mut self, options: &Term) -> Option<Type> {
        let option = |option: &Term| match option.as_callable()? {
            (_, []) => Some(Type::OneOf([option.clone()].into())),
            (name, fields) => Some(self.compound(name, fields)),
        };
        let options: Vec<Type> =
            options.as_list()?.into_iter().map(option).collect::<Option<_>>()?;
        (!options.is_empty()).then(|| Type::List(Type::union(&options).into()))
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
            (";" | "|", [_, _]) => {
                let members =
                    Vec::from_iter(written_members(term).into_iter().map(|it| self.read(it)));
                Some(Type::union(&members.into_iter().collect::<Option<Vec<_>>>()?))
            }
            ("grammar", [rules]) => self.grammar(rules),
            ("dict", [keys]) => self.dict(keys),
            ("options", [options]) => self.options(options),
            ("assoc", [key, value]) => {
                Some(self.within(Vec::new(), |it| Assoc::of(it.part(key), it.part(value))))
            }
            ("tuple", [items]) => {
                let items = items.as_list().filter(|it| it.len() <= MAX_DEPTH as usize)?;
                Some(tuple(items.into_iter().map(|item| self.part(item)).collect()))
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

/// The two sides of each item of a list such as `[a:integer, b:atom]`.
fn named_parts<'t>(list: &'t Term, operators: &[&str]) -> Option<Vec<(&'t Term, &'t Term)>> {
    let sides = |item: &'t Term| match item.as_callable()? {
        (operator, [name, part]) if operators.contains(&operator) => Some((name, part)),
        _ => None,
    };
    list.as_list()?.into_iter().map(sides).collect()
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

/// The common values, where `filter` is a set of kinds or of integers and a type can hold the result.
fn intersection(filter: &Type, other: &Type) -> Option<Type> {
    let common = filter.kinds() & other.kinds();
    match (filter, other) {
        _ if common == Kinds::NONE => None,
        // The kinds of a rule are not known until its grammar is whole.
        (Type::Kinds(_), _) if other.has_part(&|part| matches!(part, Type::Rule(_))) => None,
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
