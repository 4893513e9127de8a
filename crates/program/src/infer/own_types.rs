//! The types that a program defines: by `error:has_type/2`, by a predicate that tests for them, or as records.

use concolog_term::{Assoc, Kinds, Number, Term, Type};

use super::closures::Closures;
use super::graph::{Form, Node};
use super::reading::{Place, Reading};
use super::steps::PredicateId;
use super::types::is_type_hook;
use super::{Analysis, Signature};
use crate::template::split_module;
use crate::types::{PARTIAL_LIST, parse_guessing, parse_known_part, written_members};
use crate::{PredicateKey, Program};

/// The types for which SWI-Prolog has a test, whose name is `is_` and theirs.
const LIBRARY_TYPES: [&str; 5] = ["assoc", "dict", "heap", "ordset", "rbtree"];
/// How the names of the built-ins that print begin.
const PRINTERS: [&str; 4] = ["write", "print", "format", "put_char"];
/// A type that is written deeper gets no test, which bounds the recursion here.
const MAX_DEPTH: u32 = 64;

/// The patterns of the types that the program adds to `error:has_type/2`, each once.
pub fn patterns(program: &Program) -> Vec<&Term> {
    let hooks = program.clauses.iter().filter(|clause| is_type_hook(&clause.predicate));
    let mut found: Vec<&Term> = Vec::new();
    for name in hooks.filter_map(|clause| split_module(&clause.rule.head).1.args().first()) {
        if name.as_var().is_none() && found.iter().all(|known| known.compare_root(name).is_ne()) {
            found.push(name);
        }
    }
    found
}

impl Analysis<'_> {
    /// A goal, for the module of the predicate, that succeeds if `value` is of the parts of the
    /// argument's written type that only a goal can test. It takes the declared type for granted.
    pub fn precondition(
        &self,
        of: &Signature,
        position: usize,
        value: Term,
        next_free_var: &mut u32,
    ) -> Option<Term> {
        let argument = of.entry.arguments.get(position).filter(|it| !it.tested.is_empty())?;
        let written = argument.written.as_ref().filter(|it| it.depth() <= MAX_DEPTH)?;
        let mut builder = Builder { analysis: self, predicate: &of.predicate, next_free_var };
        builder.test(written, value, false).filter(|goal| *goal != Term::atom("true"))
    }

    /// A goal, in the module of `predicate`, that tests `value` for a type that only the program or a library defines.
    pub fn test_for(&self, predicate: &PredicateKey, name: &Term, value: Term) -> Option<Term> {
        // This is both a type and a closure, and holds of any input.
        let closed = name.map_vars(|_| Term::atom("nonvar"));
        if self.types.definitions.iter().any(|own| own.is_named(name)) {
            return Some(Term::compound("is_of_type", [closed, value]));
        }
        let args = [closed.args(), std::slice::from_ref(&value)].concat();
        if let Some(test) = self.type_predicate(predicate, name).map(|id| self.index.get(id).key) {
            let goal = Term::compound(&test.name, args);
            let qualified = || Term::compound(":", [Term::atom(&test.module), goal.clone()]);
            return Some(if test.module == predicate.module { goal } else { qualified() });
        }
        let word = name.as_atom()?;
        let is_known = LIBRARY_TYPES.contains(&word.as_str());
        is_known.then(|| Term::compound(format!("is_{word}"), args))
    }

    /// `is_tree/1` or `tree/1` for `tree`, and `tree/2` for `tree(T)`, unless it does more than test.
    fn type_predicate(&self, predicate: &PredicateKey, name: &Term) -> Option<PredicateId> {
        let (word, parameters) = name.as_callable()?;
        let defined = |name: String| {
            let key = PredicateKey {
                name: name.into(),
                arity: parameters.len() + 1,
                ..predicate.clone()
            };
            let id = self.index.find(&key).filter(|_| key != *predicate)?;
            let test = self.index.get(id);
            let acts =
                test.clauses.iter().any(|clause| clause.source.dynamic || clause.has_effects());
            let prints =
                test.calls().any(|call| PRINTERS.iter().any(|it| call.name.starts_with(it)));
            (!acts && !prints && !test.is_grammar).then_some(id)
        };
        [format!("is_{word}"), word.to_owned()].into_iter().find_map(defined)
    }

    /// The grammar that the clauses of such a type suggest. It may have terms that they reject.
    pub(super) fn own_type(
        &self,
        predicate: &PredicateKey,
        name: &Term,
        closures: &Closures,
    ) -> Option<Type> {
        let definition = self.types.definitions.iter().find(|own| own.is_named(name));
        let (value, parameters) = match (definition, self.type_predicate(predicate, name)) {
            _ if name.depth() > MAX_DEPTH => return None,
            (Some(own), _) => (&own.value, &own.parameters[..]),
            _ if self.declarations.record(name).is_some() => return self.declarations.record(name),
            (_, Some(test)) => self.types.arguments(test).split_last()?,
            _ => return library_type(name),
        };
        let mut reading = Reading::new(self, closures);
        reading.is_input = false;
        let guess = |name: &Term| self.own_type(predicate, name, closures);
        for (&parameter, written) in parameters.iter().zip(name.args()) {
            let given = parse_guessing(written, &self.own_types, &guess);
            reading.given.extend(self.tested_by(parameter).zip(given));
        }
        Some(reading.whole(&Place { own: vec![*value], passed: Vec::new() }))
    }

    /// The class of the values that a type's parameter is applied to.
    fn tested_by(&self, parameter: Node) -> Option<Node> {
        let mut shapes = self.types.graph.class(parameter).shapes.iter();
        shapes.find(|it| matches!(it.form, Form::TypeName | Form::Call))?.fields.last().copied()
    }
}

fn library_type(name: &Term) -> Option<Type> {
    match name.as_atom()?.as_str() {
        "assoc" => Some(Assoc::of(Type::ANY, Type::ANY)),
        "dict" => Some(Type::Dict([].into())),
        "ordset" => Some(Type::List(Type::ANY.into())),
        _ => None,
    }
}

struct Builder<'b> {
    analysis: &'b Analysis<'b>,
    predicate: &'b PredicateKey,
    next_free_var: &'b mut u32,
}

fn joined(operator: &str, goals: Vec<Term>) -> Term {
    let needed = goals.into_iter().filter(|goal| operator == ";" || *goal != Term::atom("true"));
    let whole = needed.rev().reduce(|rest, goal| Term::compound(operator, [goal, rest]));
    whole.unwrap_or_else(|| Term::atom("true"))
}

impl Builder<'_> {
    fn variable(&mut self) -> Term {
        *self.next_free_var += 1;
        Term::var(*self.next_free_var - 1)
    }

    /// Within a union, what is known of a member must be tested `in_full`. A part with no test passes.
    fn test(&mut self, written: &Term, value: Term, in_full: bool) -> Option<Term> {
        let (known, unknown) = parse_known_part(written, &self.analysis.own_types);
        if unknown.contains(written) {
            let test = self.analysis.test_for(self.predicate, written, value);
            return Some(test.unwrap_or_else(|| Term::atom("true")));
        }
        if unknown.is_empty() && !in_full {
            return Some(Term::atom("true"));
        }
        match written.as_callable() {
            Some(("list" | "list_of" | PARTIAL_LIST, [element]) | ("[|]", [element, _])) => {
                let item = self.variable();
                let test = self.test(element, item.clone(), in_full)?;
                Some(every_item(value, item, test))
            }
            Some(("-" | "pair", fields @ [_, _])) => {
                self.shaped(|args| Term::compound("-", args), fields, value, in_full)
            }
            Some(("compound", [Term::Compound(shape)])) => {
                self.shaped(|args| Term::compound(shape.name(), args), shape.args(), value, in_full)
            }
            Some(("tuple", [items])) => {
                let items = Vec::from_iter(items.as_list()?.into_iter().cloned());
                self.shaped(Term::list, &items, value, in_full)
            }
            Some((";" | "|", [_, _])) => {
                let members = written_members(written).into_iter();
                let tests = members.map(|member| self.test(member, value.clone(), true));
                Some(Term::compound("once", [joined(";", tests.collect::<Option<_>>()?)]))
            }
            Some((",", [left, right])) => {
                let tests = [left, right].map(|side| self.test(side, value.clone(), in_full));
                Some(joined(",", tests.into_iter().collect::<Option<_>>()?))
            }
            _ if unknown.is_empty() => self.plain_test(&known?, value),
            _ => None,
        }
    }

    fn shaped(
        &mut self,
        build: impl Fn(Vec<Term>) -> Term,
        fields: &[Term],
        value: Term,
        in_full: bool,
    ) -> Option<Term> {
        let parts = Vec::from_iter(fields.iter().map(|_| self.variable()));
        let mut goals = vec![Term::compound("=", [value, build(parts.clone())])];
        for (field, part) in fields.iter().zip(parts) {
            goals.push(self.test(field, part, in_full)?);
        }
        Some(joined(",", goals))
    }

    /// A test in built-ins that every version has.
    fn plain_test(&mut self, known: &Type, value: Term) -> Option<Term> {
        let goal = |name: &str, args: &[&Term]| {
            Term::compound(name, Vec::from_iter(args.iter().copied().cloned()))
        };
        let within = |kinds: Kinds, low: Option<Number>, high: Option<Number>| {
            let bounds = [(">=", low), ("=<", high)].into_iter();
            let bounds =
                bounds.filter_map(|(order, bound)| Some(goal(order, &[&value, &bound?.into()])));
            joined(",", [kinds_test(kinds, &value)].into_iter().chain(bounds).collect())
        };
        Some(match known {
            Type::Kinds(kinds) => kinds_test(*kinds, &value),
            Type::Between(low, high) => {
                within(Kinds::INTEGER, low.map(Number::Int), high.map(Number::Int))
            }
            Type::Range(kinds, low, high) => within(*kinds, Some(low.clone()), Some(high.clone())),
            Type::Char => goal("is_of_type", &[&Term::atom("char"), &value]),
            Type::Code => goal("is_of_type", &[&Term::atom("code"), &value]),
            Type::OneOf(values) => {
                goal("memberchk", &[&value, &Term::list(values.iter().cloned())])
            }
            Type::List(element) => {
                let item = self.variable();
                let test = self.plain_test(element, item.clone())?;
                every_item(value, item, test)
            }
            Type::Compound(name, fields) => {
                let parts = Vec::from_iter(fields.iter().map(|_| self.variable()));
                let shape = goal("=", &[&value, &Term::compound(name, parts.clone())]);
                let tests =
                    fields.iter().zip(parts).map(|(field, part)| self.plain_test(field, part));
                joined(",", [Some(shape)].into_iter().chain(tests).collect::<Option<_>>()?)
            }
            Type::Union(members) => {
                let tests = members.iter().map(|member| self.plain_test(member, value.clone()));
                joined(";", tests.collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }
}

fn every_item(list: Term, item: Term, test: Term) -> Term {
    let items = Term::compound("member", [item, list.clone()]);
    joined(",", vec![Term::compound("is_list", [list]), Term::compound("forall", [items, test])])
}

fn kinds_test(kinds: Kinds, value: &Term) -> Term {
    let test = |name: &str| Term::compound(name, [value.clone()]);
    let fraction = joined(",", vec![test("rational"), Term::compound(r"\+", [test("integer")])]);
    let tests = [
        (Kinds::INTEGER, test("integer")),
        (Kinds::FRACTION, fraction),
        (Kinds::FLOAT, test("float")),
        (Kinds::STRING, test("string")),
        (Kinds::NIL, Term::compound("==", [value.clone(), Term::Nil])),
        (Kinds::ATOM, test("atom")),
        (Kinds::COMPOUND, test("compound")),
    ];
    match kinds {
        Kinds::ANY => Term::atom("true"),
        Kinds::NUMBER => test("number"),
        _ => joined(
            ";",
            tests.into_iter().filter(|it| it.0.intersects(kinds)).map(|it| it.1).collect(),
        ),
    }
}
