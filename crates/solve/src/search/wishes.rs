//! What each part of the goal should look like, where the path leaves a choice.

use concolog_term::{Atom, Kinds, Term, Type, TypeView};
use rustc_hash::FxHashSet;

use crate::store::{Cell, Form, Node, Root, Store};

#[derive(Clone, Copy)]
pub(super) struct Wish<'a> {
    pub node: Node,
    pub preferred: TypeView<'a>,
    /// The value in the run that gave the path.
    pub parent: Option<&'a Term>,
    /// It is what follows a list cell.
    pub is_tail: bool,
}

/// A wish for each part of each shared variable, from left to right and the inputs first.
pub(super) fn wishes<'a>(store: &Store<'a>) -> Vec<Wish<'a>> {
    let top = |(index, &node): (usize, &Node)| {
        let input = store.inputs.get(index);
        let preferred = input.map_or(TypeView::ANY, |input| match &input.preferred {
            preferred if *preferred == Type::ANY => input.declared.view(),
            preferred => preferred.view(),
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
            pending.extend(entries(store, &wish).into_iter().rev());
            wishes.push(wish);
        }
    }
    wishes
}

pub(super) fn wish_for<'a>(store: &Store<'a>, node: Node) -> Option<Wish<'a>> {
    wishes(store).into_iter().find(|wish| wish.node == store.find(node))
}

/// The wishes for the tag and the values of a dict, whose keys may be an open list.
fn entries<'a>(store: &Store<'a>, outer: &Wish<'a>) -> Vec<Wish<'a>> {
    let name = Root::Constant(Term::Atom(Atom::DICT));
    let args = match (store.cell(outer.node), store.args(outer.node)) {
        (Cell::Structure { form: Form::Named(name), .. }, args) if *name == Atom::DICT => {
            args.to_vec()
        }
        (Cell::Structure { form: Form::Parts, .. }, &[first, list])
            if store.root(first) == Some(name) =>
        {
            let cells = std::iter::successors(Some(list), |&cell| store.args(cell).get(1).copied());
            cells.filter_map(|cell| store.args(cell).first().copied()).collect()
        }
        _ => return Vec::new(),
    };
    let Some((&tag, entries)) = args.split_first() else { return Vec::new() };
    let old = outer.parent.and_then(Term::as_dict);
    let wish = |node, preferred, parent| Wish { node, preferred, parent, is_tail: false };
    // A dict can be written only with an atom for its tag.
    let tag = wish(tag, Type::Kinds(Kinds::ATOM).view(), old.map(|old| old.tag));
    let members = outer.preferred.members();
    let values = entries.chunks_exact(2).filter_map(|entry| {
        let Root::Constant(key) = store.root(entry[1])? else { return None };
        let preferred = members.iter().find_map(|member| member.value_of(&key));
        let parent = old.and_then(|old| old.pairs().find(|pair| *pair.0 == key));
        Some(wish(entry[0], preferred.unwrap_or(TypeView::ANY), parent.map(|pair| pair.1)))
    });
    std::iter::once(tag).chain(values).collect()
}

fn inner<'a>(store: &Store<'a>, outer: &Wish<'a>, position: usize, node: Node) -> Wish<'a> {
    let plain = Wish { node, preferred: TypeView::ANY, parent: None, is_tail: false };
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
    let preferred = outer.preferred.members().into_iter().find_map(|member| match member.root() {
        Type::List(element) if is_cons && position == 0 => Some(member.part(element)),
        Type::List(_) if is_cons => Some(member),
        Type::Compound(expected, fields) if (expected, fields.len()) == (&name, arity) => {
            Some(member.part(&fields[position]))
        }
        _ => None,
    });
    let preferred = preferred.unwrap_or(TypeView::ANY);
    let parent = outer.parent.and_then(Term::as_callable).and_then(|(parent_name, args)| {
        ((parent_name, args.len()) == (name.as_str(), arity)).then(|| &args[position])
    });
    Wish { node, preferred, parent, is_tail: is_cons && position == 1 }
}
