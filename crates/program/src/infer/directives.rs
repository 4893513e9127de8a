//! The directives of a program, and what they say of types.

use concolog_syntax::{OpType, Operators, Reader};
use concolog_term::{Atom, Term, Type};
use rustc_hash::FxHashMap;

use super::types::Functor;
use crate::meta::Role;
use crate::template::split_module;
use crate::{PredicateKey, Program, parse_type};

/// The goals of the directives, which loading does not keep.
pub fn directives(program: &Program) -> Vec<Term> {
    directives_by_file(program).concat()
}

pub fn directives_by_file(program: &Program) -> Vec<Vec<Term>> {
    let mut clauses = vec![Vec::new(); program.files.len()];
    for clause in program.clauses.iter().filter(|it| directive(&it.source.term).is_none()) {
        clauses[clause.file.0 as usize].push(clause.source.span.range());
    }
    let mut goals = vec![Vec::new(); program.files.len()];
    let files = program.files.iter().zip(clauses).zip(&mut goals);
    for ((file, mut clauses), goals) in files.filter(|((file, _), _)| !file.suite) {
        let mut operators = program.operators.clone();
        // An operator that `user` lacks can still be a module's.
        _ = operators.define(1150, OpType::Fx, "record");
        clauses.sort_by_key(|clause| clause.start);
        // Only the text between the clauses is read again.
        let ends = std::iter::once(0).chain(clauses.iter().map(|clause| clause.end));
        let starts = clauses.iter().map(|clause| clause.start).chain([file.text.len()]);
        let gaps = ends.zip(starts).filter_map(|(from, to)| file.text.get(from..to));
        for gap in gaps.filter(|gap| gap.contains(":-") || gap.contains("?-")) {
            let mut reader = Reader::new(gap);
            while let Some(read) = reader.next_term(&operators, &program.flags) {
                if let Some(goal) = read.as_ref().ok().and_then(|read| directive(&read.term)) {
                    define_operators(goal, &mut operators);
                    goals.push(goal.clone());
                }
            }
        }
    }
    goals
}

fn directive(term: &Term) -> Option<&Term> {
    match term.as_callable()? {
        (":-" | "?-", [goal]) => Some(goal),
        _ => None,
    }
}

fn define_operators(goal: &Term, operators: &mut Operators) {
    for part in goal.subterms() {
        if let Some(("op", [priority, Term::Atom(kind), Term::Atom(name)])) = part.as_callable()
            && let Some(priority) = priority.as_int().and_then(|it| u16::try_from(it).ok())
            && let Some(kind) = OpType::from_name(kind)
        {
            _ = operators.define(priority, kind, name);
        }
    }
}

#[derive(Default)]
pub struct Declarations {
    roles: FxHashMap<Functor, Vec<Role>>,
    /// The position and the type of a predicate's list of options.
    options: FxHashMap<Functor, (usize, Type)>,
    /// The name of each record, and the types of its fields.
    pub records: Vec<(Atom, Vec<Type>)>,
}

impl Declarations {
    pub fn new(directives: &[Term]) -> Declarations {
        let mut found = Declarations::default();
        for goal in directives.iter().flat_map(Term::conjuncts) {
            match goal.as_callable() {
                Some(("meta_predicate", [heads])) => {
                    for (name, args) in items(heads) {
                        found
                            .roles
                            .insert((name.into(), args.len()), args.iter().map(role).collect());
                    }
                }
                Some(("record", [heads])) => found.records.extend(
                    items(heads)
                        .map(|(name, args)| (name.into(), args.iter().map(field).collect())),
                ),
                Some(("predicate_options", [predicate, position, options])) => {
                    found.options.extend(option_list(predicate, position, options))
                }
                _ => {}
            }
        }
        found
    }

    pub fn roles(&self, key: &PredicateKey) -> impl Iterator<Item = (usize, Role)> {
        self.roles.get(&(key.name.clone(), key.arity)).into_iter().flatten().copied().enumerate()
    }

    pub fn options(&self, key: &PredicateKey) -> Option<(usize, &Type)> {
        self.options.get(&(key.name.clone(), key.arity)).map(|(position, list)| (*position, list))
    }

    pub fn record(&self, name: &Term) -> Option<Type> {
        let (name, fields) = self.records.iter().find(|it| Some(&it.0) == name.as_atom())?;
        Some(Type::Compound(name.clone(), fields.as_slice().into()))
    }
}

/// The heads in a sequence or a list.
fn items(heads: &Term) -> impl Iterator<Item = (&str, &[Term])> {
    let heads = heads.as_list().unwrap_or_else(|| heads.conjuncts());
    heads.into_iter().filter_map(|head| split_module(head).1.as_callable())
}

fn role(specifier: &Term) -> Role {
    match (specifier.as_int(), specifier.as_callable()) {
        (Some(missing @ 0..=9), _) => Role::Closure(missing as usize),
        (_, Some(("^", []))) => Role::Closure(0),
        (_, Some(("//", []))) => Role::Grammar,
        _ => Role::Data,
    }
}

/// The type in `name:type=default`.
fn field(mut field: &Term) -> Type {
    if let Some(("=", [typed, _])) = field.as_callable() {
        field = typed;
    }
    match field.as_callable() {
        Some((":", [_, written])) => parse_type(written).unwrap_or(Type::ANY),
        _ => Type::ANY,
    }
}

fn option_list(
    predicate: &Term,
    position: &Term,
    options: &Term,
) -> Option<(Functor, (usize, Type))> {
    let (slash @ ("/" | "//"), [name, arity]) = split_module(predicate).1.as_callable()? else {
        return None;
    };
    let arity = usize::try_from(arity.as_int()?).ok()? + if slash == "//" { 2 } else { 0 };
    let position =
        usize::try_from(position.as_int()?).ok()?.checked_sub(1).filter(|&it| it < arity)?;
    // An option that gives a value is marked `-`, and no ground input stands for it.
    let option = |option: &Term| match option.as_callable()? {
        (name, [value]) if !matches!(value.as_callable(), Some(("-", [_]))) => {
            Some(Type::Compound(name.into(), [parse_type(value).unwrap_or(Type::ANY)].into()))
        }
        _ => None,
    };
    let members = Vec::from_iter(options.as_list()?.into_iter().filter_map(option));
    let list = (!members.is_empty()).then(|| Type::List(Type::union(&members).into()))?;
    Some(((name.as_atom()?.clone(), arity), (position, list)))
}
