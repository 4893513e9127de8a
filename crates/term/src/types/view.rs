//! A place in a type, from which the rules of its grammar can be followed.

use super::{Assoc, Grammar, Type};
use crate::{Kinds, Term};

/// A type with its names looked up: its root is no grammar, rule, assoc or [`Type::Like`].
#[derive(Clone, Copy, Debug)]
pub struct TypeView<'t> {
    root: &'t Type,
    grammar: Option<&'t Grammar>,
    liked: &'t [Term],
    assoc: Option<&'t Assoc>,
}

impl<'t> TypeView<'t> {
    pub const ANY: TypeView<'static> =
        TypeView { root: &Type::ANY, grammar: None, liked: &[], assoc: None };

    pub(super) fn new(root: &'t Type, grammar: Option<&'t Grammar>) -> TypeView<'t> {
        let mut view = TypeView { root, grammar, liked: &[], assoc: None };
        loop {
            match view.root {
                Type::Grammar(inner) => {
                    (view.root, view.grammar) = (&inner.rules()[0].1, Some(&**inner))
                }
                Type::Rule(rule) => {
                    view.root = view.grammar.map_or(&Type::ANY, |it| &it.rules()[*rule].1)
                }
                Type::Like(inner, liked) => (view.root, view.liked) = (inner, liked),
                Type::Assoc(assoc) => (view.root, view.assoc) = (assoc.trees(), Some(&**assoc)),
                _ => return view,
            }
        }
    }

    /// For an assoc, it describes all trees, whether balanced or not.
    pub fn root(self) -> &'t Type {
        self.root
    }

    /// The view of a type that stands within the root.
    pub fn part(self, inner: &'t Type) -> TypeView<'t> {
        TypeView::new(inner, self.grammar)
    }

    /// The values that make the best examples.
    pub fn liked(self) -> &'t [Term] {
        self.liked
    }

    pub fn assoc(self) -> Option<&'t Assoc> {
        self.assoc
    }

    pub fn is_any(self) -> bool {
        *self.root == Type::ANY
    }

    /// Whether the two are views of one place, as a tree and its subtree are.
    pub fn is_same(self, other: TypeView) -> bool {
        std::ptr::eq(self.root, other.root)
    }

    pub fn kinds(self) -> Kinds {
        match self.root {
            Type::Kinds(kinds) | Type::Range(kinds, ..) => *kinds,
            Type::Between(..) | Type::Code => Kinds::INTEGER,
            Type::Char => Kinds::ATOM,
            Type::OneOf(values) | Type::Closure(values) => {
                values.iter().map(Kinds::of).fold(Kinds::NONE, Kinds::union)
            }
            Type::List(_) => Kinds::NIL | Kinds::COMPOUND,
            Type::Union(_) => {
                self.members().into_iter().map(TypeView::kinds).fold(Kinds::NONE, Kinds::union)
            }
            _ => Kinds::COMPOUND,
        }
    }

    /// The members of a union and of the unions within it, or else the view itself.
    pub fn members(self) -> Vec<TypeView<'t>> {
        let (mut members, mut pending) = (Vec::new(), vec![self]);
        let mut opened: Vec<TypeView> = Vec::new();
        while let Some(view) = pending.pop() {
            match view.root {
                Type::Union(_) if opened.iter().any(|other| other.is_same(view)) => {}
                Type::Union(types) => {
                    opened.push(view);
                    // The members of an assoc's union must still be balanced.
                    let member = |inner| {
                        let inner = view.part(inner);
                        TypeView { assoc: inner.assoc.or(view.assoc), ..inner }
                    };
                    pending.extend(types.iter().rev().map(member));
                }
                _ => members.push(view),
            }
        }
        members
    }

    /// The members, with those first that have the smallest values.
    pub fn smallest_members(self) -> Vec<TypeView<'t>> {
        let mut members = self.members();
        members.sort_by_cached_key(|member| member.least_size());
        members
    }

    /// The member of a union that a value is of. Any other type is its own member, whatever the value.
    pub fn member_for(self, value: &Term) -> Option<TypeView<'t>> {
        if !matches!(self.root, Type::Union(_)) {
            return Some(self);
        }
        let mut members = self.members();
        members.retain(|member| member.admits_root(value));
        match members[..] {
            [only] => Some(only),
            _ => members.into_iter().find(|member| member.admits(value)),
        }
    }

    /// The items, the fields or the listed values of a value, each with its type.
    pub fn parts_of<'v>(self, value: &'v Term) -> Vec<(TypeView<'t>, &'v Term)> {
        match self.root {
            Type::List(element) => {
                let element = self.part(element);
                value.list_prefix().0.into_iter().map(|item| (element, item)).collect()
            }
            Type::Compound(_, fields) => {
                fields.iter().map(|field| self.part(field)).zip(value.args()).collect()
            }
            Type::Dict(_) => {
                let pairs = value.as_dict().into_iter().flat_map(|dict| dict.pairs());
                pairs.filter_map(|(key, value)| Some((self.value_of(key)?, value))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The type of a key's value, if this is a type of dicts that lists the key.
    pub fn value_of(self, key: &Term) -> Option<TypeView<'t>> {
        let Type::Dict(keys) = self.root else { return None };
        keys.iter().find(|(listed, _)| listed == key).map(|(_, value)| self.part(value))
    }

    /// How many compounds its smallest example has. The example of a dict has every listed key.
    pub fn least_size(self) -> u32 {
        super::grammar::least_size(self.root, self.grammar.map_or(&[], Grammar::sizes))
    }
}
