//! Unification as rational trees, and what a ground variable passes on to its value.

use concolog_term::{Kinds, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Cell, Constraint, Form, Limit, Node, Role, Root, Store, TEXT_ROOM, UNBOUNDED, Variable,
};

/// Unification watches for cycles only after this many pairs, so that small terms pay nothing.
const PAIRS_BEFORE_CYCLE_CHECK: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Commit,
    /// The bindings are to be read and undone, so nothing is woken or passed on.
    Trial,
}

impl<'a> Store<'a> {
    /// Like every change that returns false, a failure must be followed by backtracking.
    pub fn unify(&mut self, left: Node, right: Node) -> bool {
        self.unify_in(Mode::Commit, left, right)
    }

    pub fn unify_term(&mut self, node: Node, term: &Term) -> bool {
        let value = self.import(term);
        self.unify(node, value)
    }

    /// Gives a ground node this root.
    pub(super) fn unify_root(&mut self, node: Node, root: &Root) -> bool {
        let args: Vec<Node> = (0..root.arity()).map(|_| self.fresh(Role::Ground)).collect();
        let value = self.with_root(root, &args);
        self.unify(node, value)
    }

    pub(super) fn unify_in(&mut self, mode: Mode, left: Node, right: Node) -> bool {
        let base = self.pairs.len();
        let mut assumed = FxHashSet::default();
        let mut count = 0;
        self.pairs.push((left, right));
        while self.pairs.len() > base
            && let Some((left, right)) = self.pairs.pop()
        {
            let (left, right) = (self.find(left), self.find(right));
            self.work += 1;
            count += 1;
            if left == right || (count > PAIRS_BEFORE_CYCLE_CHECK && !assumed.insert((left, right)))
            {
                continue;
            }
            if !self.unify_roots(mode, left, right) {
                self.pairs.truncate(base);
                return false;
            }
        }
        true
    }

    fn unify_roots(&mut self, mode: Mode, left: Node, right: Node) -> bool {
        match (self.cell(left), self.cell(right)) {
            (Cell::Var(first), Cell::Var(second)) => {
                // An older witness gives way, which is what the test for a subsumed positive needs.
                // An older ground variable stays, as it is likely to have more watches.
                let left_gives_way = if first.role == second.role {
                    (left < right) == (first.role == Role::Witness)
                } else {
                    first.role < second.role
                };
                if left_gives_way {
                    self.bind(mode, left, *first, right)
                } else {
                    self.bind(mode, right, *second, left)
                }
            }
            (Cell::Var(variable), _) => self.bind(mode, left, *variable, right),
            (_, Cell::Var(variable)) => self.bind(mode, right, *variable, left),
            (Cell::Constant(first), Cell::Constant(second)) => first.compare_root(second).is_eq(),
            (
                Cell::Structure { form, args, .. },
                Cell::Structure { form: other_form, args: other_args, .. },
            ) if form == other_form && args.len == other_args.len => {
                let (first, second) = (args.start as usize, other_args.start as usize);
                for offset in (0..args.len as usize).rev() {
                    self.pairs.push((self.spans[first + offset], self.spans[second + offset]));
                }
                true
            }
            (Cell::Structure { form: Form::Text, .. }, _)
            | (_, Cell::Structure { form: Form::Text, .. }) => {
                self.unify_views(left, right, Store::as_text)
            }
            (Cell::Structure { form: Form::Parts, .. }, _)
            | (_, Cell::Structure { form: Form::Parts, .. }) => {
                self.unify_views(left, right, Store::as_parts)
            }
            _ => false,
        }
    }

    fn unify_views(
        &mut self,
        left: Node,
        right: Node,
        view: fn(&mut Self, Node) -> Option<[Node; 2]>,
    ) -> bool {
        let (Some(left), Some(right)) = (view(self, left), view(self, right)) else { return false };
        self.pairs.extend(left.into_iter().zip(right));
        true
    }

    fn bind(&mut self, mode: Mode, node: Node, variable: Variable<'a>, value: Node) -> bool {
        if !variable.kinds.intersects(self.kinds(value)) {
            return false;
        }
        if matches!(variable.limit, Limit::List)
            && let Cell::Structure { form: Form::Parts, .. } = self.cell(value)
        {
            // The list may be that of the compound's own arguments, which would pass for a cycle.
            let args = [self.fresh(Role::Local), self.fresh(Role::Local)];
            let cell = self.with_root(&Root::CONS, &args);
            self.pairs.extend([(node, cell), (value, cell)]);
            return true;
        }
        self.set(node, Cell::Link(value));
        if mode == Mode::Trial || variable.role != Role::Ground {
            return true;
        }
        self.wake_bound(node, &variable, value);
        self.update(value, |other| {
            other.parent = other.parent.or(variable.parent);
            other.is_code |= variable.is_code;
            other.is_word |= variable.is_word;
        });
        self.is_finite(value) && {
            self.confine(value, variable.room);
            self.restrict(value, variable.kinds)
        }
    }

    fn is_finite(&mut self, top: Node) -> bool {
        if self.args(top).is_empty() {
            return true;
        }
        let mut finished: FxHashMap<Node, bool> = FxHashMap::default();
        let mut pending = vec![(self.find(top), false)];
        while let Some((node, leaving)) = pending.pop() {
            self.work += 1;
            if leaving {
                finished.insert(node, true);
            } else if let Some(&finished) = finished.get(&node) {
                if !finished {
                    return false;
                }
            } else {
                finished.insert(node, false);
                pending.push((node, true));
                let inner = self.args(node).iter().filter(|&&arg| !self.args(arg).is_empty());
                pending.extend(inner.map(|&arg| (self.find(arg), false)));
            }
        }
        true
    }

    /// Makes a finite term ground, and no deeper than `room`.
    pub(super) fn confine(&mut self, top: Node, room: u32) {
        let mut pending = Vec::new();
        let mut next = Some((top, room));
        while let Some((node, room)) = next {
            match self.cell(node).clone() {
                Cell::Var(variable) if variable.role != Role::Ground || room < variable.room => {
                    let room = room.min(variable.room);
                    self.update(node, |variable| {
                        (variable.role, variable.room) = (Role::Ground, room)
                    });
                    if variable.kinds == Kinds::COMPOUND {
                        self.need_room(room);
                    }
                }
                Cell::Structure { form, args, room: old } if old.is_none_or(|old| room < old) => {
                    if form != Form::Text {
                        self.need_room(room);
                    }
                    let inner = match form {
                        _ if room == UNBOUNDED || room == TEXT_ROOM => room,
                        Form::Named(_) => room.saturating_sub(1),
                        Form::Text => self.text_room,
                        // The list is no part of the term, but its items are.
                        Form::Parts => {
                            let (list, room) = (self.nodes(args)[1], room.saturating_sub(1));
                            self.post(Constraint::ItemsWithin { list, room });
                            UNBOUNDED
                        }
                    };
                    pending.extend(self.nodes(args).iter().map(|&arg| (arg, inner)));
                    self.set(self.find(node), Cell::Structure { form, args, room: Some(room) });
                }
                _ => {}
            }
            next = pending.pop();
        }
    }

    /// Notes a compound in a place with this room.
    fn need_room(&mut self, room: u32) {
        self.too_deep |= room == 0 || room == TEXT_ROOM;
        self.too_long |= room == TEXT_ROOM;
    }

    /// Narrows the kinds of a ground node.
    pub fn restrict(&mut self, node: Node, kinds: Kinds) -> bool {
        let before = self.kinds(node);
        let after = before & kinds;
        if after == before || after == Kinds::NONE {
            return after == before;
        }
        let Some(&variable) = self.variable(node) else {
            // Only a text has a value and several kinds.
            let (tag, kind) = (self.args(node)[0], self.tag(after));
            return self.unify(tag, kind);
        };
        if after == Kinds::NIL {
            return self.unify_term(node, &Term::Nil);
        }
        if after == Kinds::COMPOUND {
            self.need_room(variable.room);
        }
        self.update(node, |variable| variable.kinds = after);
        self.wake_narrowed(self.find(node));
        true
    }
}
