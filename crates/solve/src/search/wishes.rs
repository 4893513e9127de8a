//! What each part of the goal should look like, where the path leaves a choice.

use concolog_term::{Atom, Kinds, Term, Type};
use rustc_hash::FxHashSet;

use crate::store::{Cell, Form, Node, Root, Store};

#[derive(Clone, Copy)]
pub(super) struct Wish<'a> {
    pub node: Node,
    pub preferred: &'a Type,
    /// The value in the run that gave the path.
    pub parent: Option<&'a Term>,
    /// It is what follows a list cell.
    pub is_tail: bool,
}

/// A wish for each part of each shared variable, from left to right and the inputs first.
pub(super) fn wishes<'a>(store: &Store<'a>) -> Vec<Wish<'a>> {
    let top = |(index, &node): (usize, &Node)| {
        let input = store.inputs.get(index);
        let preferred = input.map_or(&Type::ANY, |input| match &input.preferred {
            preferred if *preferred == Type::ANY => &input.declared,
            preferred => preferred,
        });
        Wish { node, preferred, parent: store.parents.get(index), is_tail: false }
    };
    let mut pending: Vec<Wish> = store.shared().iter().enumerate().rev().map(top).collect();
    let mut seen = FxHashSet::default();
    let mut wishes = Vec::new();
    while let Some(mut wish) = pending.pop() {
        wish.node = store.find(wish.node);
        if seen.insert(wish.node) {
            let own = store.variable(wish.node).and_then(|variable| variable.parent);
            wish.parent = wish.parent.or(own).filter(|parent| parent.is_ground() || own.is_none());
            let args = store.args(wish.node).iter().enumerate().rev();
            pending.extend(args.map(|(position, &node)| inner(store, &wish, position, node)));
            wishes.push(wish);
        }
    }
    wishes
}

pub(super) fn wish_for<'a>(store: &Store<'a>, node: Node) -> Option<Wish<'a>> {
    wishes(store).into_iter().find(|wish| wish.node == store.find(node))
}

fn inner<'a>(store: &Store<'a>, outer: &Wish<'a>, position: usize, node: Node) -> Wish<'a> {
    let plain = Wish { node, preferred: &Type::ANY, parent: None, is_tail: false };
    let Some(Root::Functor(name, arity)) = store.root(outer.node) else {
        return match (store.cell(outer.node), position) {
            (Cell::Structure { form: Form::Text, .. }, 0) => {
                Wish { node, is_tail: false, ..*outer }
            }
            (Cell::Structure { form: Form::Text, .. }, _) => {
                Wish { preferred: outer.preferred, ..plain }
            }
            _ => plain,
        };
    };
    let is_cons = Root::Functor(name.clone(), arity) == Root::CONS;
    let preferred = outer.preferred.alternatives().iter().find_map(|member| match member {
        Type::List(element) if is_cons && position == 0 => Some(&**element),
        Type::List(_) if is_cons => Some(member),
        Type::Compound(expected, fields) if (expected, fields.len()) == (&name, arity) => {
            Some(&fields[position])
        }
        _ => None,
    });
    // A dict can be written only with an atom for its tag.
    let is_tag = name == Atom::DICT && position == 0;
    let preferred =
        preferred.unwrap_or(if is_tag { &Type::Kinds(Kinds::ATOM) } else { &Type::ANY });
    let parent = outer.parent.and_then(Term::as_callable).and_then(|(parent_name, args)| {
        ((parent_name, args.len()) == (name.as_str(), arity)).then(|| &args[position])
    });
    Wish { node, preferred, parent, is_tail: is_cons && position == 1 }
}
