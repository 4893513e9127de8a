//! The variables of open inputs, and what each positive pattern makes of them.
//!
//! Each pattern binds them anew, so each has its own copy of a variable: the variable's *image*.
//! Whatever is decided for the variable is unified into all its images.

use rustc_hash::FxHashSet;

use super::unify::Mode;
use super::{Binding, Cell, Change, Node, Role, Root, Span, Store, Target, UNBOUNDED};

/// The tests for subsumption only save work, so they look at no more positives than this.
const RECENT_POSITIVES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OpenId(u32);

impl OpenId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Undecided,
    /// It will be a compound, whose functor is not known yet.
    Deferred,
    /// It stays a variable, but may still become one with another.
    Kept,
    /// It is a ground variable, or a constant.
    Ground,
    /// It is a compound of the open variables that start here.
    Expanded(OpenId),
    Aliased(OpenId),
}

pub(super) struct OpenVariable {
    node: Node,
    pub fate: Fate,
    pub images: Vec<Node>,
}

/// What the images of a variable say of its root.
pub(crate) enum Agreement {
    Silent,
    On(Root),
    Clash,
}

impl Store<'_> {
    pub(super) fn fresh_open(&mut self, room: u32) -> Node {
        let node = self.fresh(Role::Open(OpenId(self.open.len() as u32)));
        self.update(node, |variable| variable.room = room);
        let images = (0..self.positives).map(|_| self.fresh(Role::Witness)).collect();
        self.open.push(OpenVariable { node, fate: Fate::Undecided, images });
        node
    }

    fn open_id(&self, node: Node) -> Option<OpenId> {
        match self.variable(node)?.role {
            Role::Open(id) => Some(id),
            _ => None,
        }
    }

    pub fn is_open(&self, node: Node) -> bool {
        self.open_id(node).is_some()
    }

    pub fn fate(&self, node: Node) -> Fate {
        self.open_id(node).map_or(Fate::Ground, |id| self.open[id.index()].fate)
    }

    pub fn set_fate(&mut self, node: Node, fate: Fate) {
        if let Some(id) = self.open_id(node) {
            let old = std::mem::replace(&mut self.open[id.index()].fate, fate);
            self.trail.push(Change::Fate(id, old));
        }
    }

    fn images(&self, node: Node) -> &[Node] {
        self.open_id(node).map_or(&[], |id| &self.open[id.index()].images)
    }

    pub fn positive_count(&self) -> usize {
        self.positives
    }

    /// Makes a copy of the open inputs for one more positive, and returns it in their order.
    pub(super) fn add_images(&mut self) -> Vec<Node> {
        let mut copy: Vec<Node> = self.open.iter().map(|open| open.node).collect();
        for (index, image) in copy.iter_mut().enumerate() {
            if self.open[index].fate != Fate::Ground {
                *image = self.fresh(Role::Witness);
            }
            self.open[index].images.push(*image);
        }
        for (index, &image) in copy.iter().enumerate() {
            match (self.open[index].fate, self.root(self.open[index].node)) {
                (Fate::Aliased(other), _) => self.set(image, Cell::Link(copy[other.index()])),
                (Fate::Expanded(first), Some(root)) => {
                    let value = self.with_root(&root, &copy[first.index()..][..root.arity()]);
                    self.set(image, Cell::Link(value));
                }
                _ => {}
            }
        }
        self.positives += 1;
        copy
    }

    /// Gives a variable of the goal this root, over new variables that are as open as it was.
    pub fn expand(&mut self, node: Node, root: &Root) -> bool {
        let Some(&variable) = self.variable(node).filter(|_| self.is_open(node)) else {
            return self.unify_root(node, root);
        };
        if root.arity() == 0 {
            return self.make_ground(node) && self.unify_root(node, root);
        }
        let images = self.images(node).to_vec();
        self.set_fate(node, Fate::Expanded(OpenId(self.open.len() as u32)));
        self.too_deep |= variable.room == 0;
        let room = variable.room.saturating_sub(1);
        let args: Vec<Node> = (0..root.arity()).map(|_| self.fresh_open(room)).collect();
        let value = self.with_root(root, &args);
        self.set(node, Cell::Link(value));
        self.wake_bound(node, &variable, value);
        images.into_iter().enumerate().all(|(positive, image)| {
            let args: Vec<Node> = args.iter().map(|&arg| self.images(arg)[positive]).collect();
            let value = self.with_root(root, &args);
            self.unify(image, value)
        })
    }

    pub fn make_ground(&mut self, node: Node) -> bool {
        let images = self.images(node).to_vec();
        self.set_fate(node, Fate::Ground);
        self.confine(node, UNBOUNDED);
        images.into_iter().all(|image| self.unify(image, node))
    }

    /// Makes two open variables one, which stays a variable.
    pub fn alias(&mut self, node: Node, other: Node) -> bool {
        let (Some(&variable), Some(id)) = (self.variable(node), self.open_id(other)) else {
            return false;
        };
        let images: Vec<(Node, Node)> =
            self.images(node).iter().copied().zip(self.images(other).iter().copied()).collect();
        self.set_fate(other, Fate::Kept);
        self.set_fate(node, Fate::Aliased(id));
        self.set(node, Cell::Link(other));
        self.wake_bound(node, &variable, other);
        images.into_iter().all(|(left, right)| self.unify(left, right))
    }

    pub fn keep_apart(&mut self, left: Node, right: Node) {
        self.apart.push((left, right));
    }

    /// Two of these open variables that may be made one, where that could stop the match.
    pub fn aliasable_pair(&self, bindings: &[Binding]) -> Option<(Node, Node)> {
        let are_apart = |left, right| {
            let mut pairs = self.apart.iter().map(|pair| (self.find(pair.0), self.find(pair.1)));
            pairs.any(|pair| pair == (left, right) || pair == (right, left))
        };
        bindings.iter().enumerate().find_map(|(index, first)| {
            let has_arguments =
                !matches!(first.target, Target::Variable(_) | Target::Root(Root::Constant(_)));
            let second = bindings[..index].iter().find(|second| {
                (has_arguments || first.target != second.target)
                    && !are_apart(first.node, second.node)
            })?;
            Some((first.node, second.node))
        })
    }

    pub fn agreement(&self, node: Node) -> Agreement {
        let mut roots = self.images(node).iter().filter_map(|&image| self.root(image));
        match roots.next() {
            None => Agreement::Silent,
            Some(first) if roots.all(|root| root == first) => Agreement::On(first),
            Some(_) => Agreement::Clash,
        }
    }

    /// Whether a positive ties the variable to another part of the goal. If none does, a fresh
    /// constant is the best value that it can have.
    pub fn is_tied(&self, node: Node) -> bool {
        self.images(node).iter().enumerate().any(|(positive, &image)| {
            let others =
                self.open.iter().filter(|open| open.node != node && self.is_open(open.node));
            self.variable(image).is_none_or(|variable| variable.role != Role::Witness)
                || self.occurs(self.find(image), others.map(|open| open.images[positive]).collect())
        })
    }

    fn occurs(&self, variable: Node, mut pending: Vec<Node>) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            let node = self.find(node);
            if node == variable {
                return true;
            }
            if !self.args(node).is_empty() && seen.insert(node) {
                pending.extend(self.args(node));
            }
        }
        false
    }

    /// Whether a negative matches every goal that some positive does.
    pub fn subsumes_a_positive(&mut self, negative: Span) -> bool {
        (0..self.positives).rev().take(RECENT_POSITIVES).any(|positive| {
            let before = self.mark();
            for index in 0..self.open.len() {
                let OpenVariable { node, fate, ref images } = self.open[index];
                if matches!(fate, Fate::Undecided | Fate::Deferred | Fate::Kept) {
                    self.set(node, Cell::Link(images[positive]));
                }
            }
            let linked = self.mark();
            let subsumes = self.unify_equations(Mode::Trial, negative)
                && self.bound_since(linked).next().is_none();
            self.undo(before);
            subsumes
        })
    }

    /// Forgets the positives that the last one implies. This cannot be undone.
    pub fn drop_implied_positives(&mut self) {
        for older in (0..self.positives.saturating_sub(1)).rev().take(RECENT_POSITIVES) {
            if self.last_positive_implies(older) {
                self.positives -= 1;
                for open in &mut self.open {
                    open.images.remove(older);
                }
            }
        }
    }

    fn last_positive_implies(&mut self, older: usize) -> bool {
        let last = self.positives - 1;
        // The witnesses of the last positive are younger than all others.
        let Some(youngest) = self.open.first().map(|open| open.images[last]) else { return false };
        let mark = self.mark();
        let unifies = (0..self.open.len()).all(|index| {
            let images = &self.open[index].images;
            self.unify_in(Mode::Trial, images[older], images[last])
        });
        let implies = unifies
            && self.trail[mark.trail..].iter().all(|change| {
                matches!(change, Change::Cell(node, Cell::Var(variable))
                    if variable.role == Role::Witness && *node < youngest)
            });
        self.undo(mark);
        implies
    }
}
