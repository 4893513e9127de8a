//! Types: sets of ground terms, described by tree grammars.

mod admits;
mod assoc;
mod grammar;
mod view;

use std::sync::Arc;

use crate::{Atom, Kinds, Number, Term};
pub use assoc::Assoc;
pub use grammar::{Grammar, GrammarError};
pub use view::TypeView;

/// The type of an input, such as `list(integer)` or `between(0,100)`.
///
/// To go down into a type that may be recursive, use its [`TypeView`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Kinds(Kinds),
    /// An integer within inclusive bounds.
    Between(Option<i64>, Option<i64>),
    /// A number of these kinds within inclusive bounds, such as `between(0.0,1.0)`.
    Range(Kinds, Number, Number),
    /// An atom of one character.
    Char,
    /// An integer that stands for a character.
    Code,
    /// One of these ground terms.
    OneOf(Arc<[Term]>),
    /// One of these closures, of which there is at least one.
    Closure(Arc<[Term]>),
    /// A proper list.
    List(Arc<Type>),
    /// A compound with this name, such as a pair.
    Compound(Atom, Arc<[Type]>),
    /// A term of any of these types, of which there are several and none is a union.
    Union(Arc<[Type]>),
    /// Any dict in which these keys, if it has them, have values of these types.
    Dict(Arc<[(Term, Type)]>),
    /// A balanced tree of `library(assoc)`.
    Assoc(Arc<Assoc>),
    /// A term that the grammar's first rule derives.
    Grammar(Arc<Grammar>),
    /// A term that this rule of the nearest enclosing grammar derives.
    Rule(usize),
    /// A term of the type. These, which the program itself uses, make the best examples.
    Like(Arc<Type>, Arc<[Term]>),
}

impl Type {
    pub const ANY: Type = Type::Kinds(Kinds::ANY);

    pub fn view(&self) -> TypeView<'_> {
        TypeView::new(self, None)
    }

    /// The terms of any of the types, of which there must be one.
    pub fn union(types: &[Type]) -> Type {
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

    /// The kinds that a value of the type can have.
    pub fn kinds(&self) -> Kinds {
        self.view().kinds()
    }

    /// The members of a union, or else the type itself.
    pub fn alternatives(&self) -> &[Type] {
        match self {
            Type::Union(types) => types,
            only => std::slice::from_ref(only),
        }
    }

    /// The closures to try, if it is a type of closures.
    pub fn closures(&self) -> &[Term] {
        match self {
            Type::Closure(closures) => closures,
            _ => &[],
        }
    }

    /// Whether the type, or that of some part of its values, passes the test.
    pub fn has_part(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::List(inner) | Type::Like(inner, _) => inner.has_part(test),
                Type::Compound(_, parts) | Type::Union(parts) => {
                    parts.iter().any(|part| part.has_part(test))
                }
                Type::Dict(keys) => {
                    test(&Type::ANY) || keys.iter().any(|(_, value)| value.has_part(test))
                }
                Type::Assoc(assoc) => assoc.key().has_part(test) || assoc.value().has_part(test),
                Type::Grammar(grammar) => grammar.rules().iter().any(|rule| rule.1.has_part(test)),
                _ => false,
            }
    }

    /// Whether a ground term is of this type.
    pub fn admits(&self, term: &Term) -> bool {
        self.view().admits(term)
    }

    /// The parts of a value where the type allows any compound or any dict, and may mean far less.
    pub fn open_parts<'t>(&self, value: &'t Term) -> Vec<&'t Term> {
        let is_open = |view: &TypeView| match view.root() {
            Type::Kinds(kinds) => kinds.intersects(Kinds::COMPOUND),
            root => matches!(root, Type::Dict(_)),
        };
        let (mut pending, mut parts) = (vec![(self.view(), value)], Vec::new());
        while let Some((view, value)) = pending.pop() {
            match view.member_for(value) {
                Some(member) if is_open(&member) => parts.push(value),
                Some(member) => pending.extend(member.parts_of(value)),
                None => {}
            }
        }
        parts
    }
}
