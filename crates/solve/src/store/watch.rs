//! Constraints sleep on variables, and wake when those change.
//!
//! A negative pattern that needs `X = f(_)` sleeps under the pair of `X` and `f/1`. Any other value
//! defeats it without waking it, so thousands of them on one variable cost nothing.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Change, Constraint, Node, Root, Store, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ConstraintId(u32);

impl ConstraintId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WatchId(u32);

/// A variable, and the hash of the root that is waited for. Without one, any change will do.
pub(super) type WatchKey = (Node, Option<u64>);

#[derive(Clone, Copy)]
pub(super) struct Status {
    /// Watches from earlier rounds are void.
    round: u32,
    pending: bool,
}

pub(super) struct Entry<'a> {
    constraint: Constraint<'a>,
    pub status: Status,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    constraint: ConstraintId,
    round: u32,
    next_on_variable: Option<WatchId>,
    next_on_key: Option<WatchId>,
}

/// A place in the list of the constraints that sleep on one variable.
pub(crate) struct Sleepers(Option<WatchId>);

impl Sleepers {
    pub fn next(&mut self, store: &Store) -> Option<ConstraintId> {
        loop {
            let watch = store.watches[self.0?.0 as usize];
            self.0 = watch.next_on_variable;
            if store.is_current(watch) {
                return Some(watch.constraint);
            }
        }
    }
}

impl<'a> Store<'a> {
    /// Adds a constraint, for the next propagation to look at.
    pub fn post(&mut self, constraint: Constraint<'a>) {
        let id = ConstraintId(self.constraints.len() as u32);
        if !matches!(constraint, Constraint::Differ(_)) {
            self.relations.push(id);
        }
        self.constraints.push(Entry { constraint, status: Status { round: 0, pending: false } });
        self.agenda.push(id);
    }

    pub fn propagate(&mut self) -> bool {
        while let Some(id) = self.agenda.pop() {
            self.work += 1;
            if !self.revise(id) {
                return false;
            }
        }
        true
    }

    pub fn constraint(&self, id: ConstraintId) -> &Constraint<'a> {
        &self.constraints[id.index()].constraint
    }

    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    /// The constraints that are not yet met, other than negative patterns.
    pub fn pending_relations(&self) -> Vec<ConstraintId> {
        let is_pending = |id: &ConstraintId| self.constraints[id.index()].status.pending;
        self.relations.iter().copied().filter(is_pending).collect()
    }

    /// The variables with no value on which something sleeps, and which cannot be fresh.
    pub fn constrained_variables(&self) -> Vec<Node> {
        let is_constrained = |&node: &Node| {
            self.find(node) == node && self.variable(node).is_some_and(|var| !var.can_be_fresh())
        };
        self.watched.iter().copied().filter(is_constrained).collect()
    }

    pub fn sleepers(&self, node: Node) -> Sleepers {
        Sleepers(self.variable(node).and_then(|variable| variable.watches))
    }

    /// Takes a constraint as met, until it is put to sleep again.
    pub fn retire(&mut self, id: ConstraintId) {
        let round = self.constraints[id.index()].status.round + 1;
        self.set_status(id, Status { round, pending: false });
    }

    /// Keeps a constraint pending, and wakes it when `node` changes or, given a root, takes that root.
    pub(super) fn sleep(&mut self, id: ConstraintId, node: Node, root: Option<&Root>) {
        let round = self.constraints[id.index()].status.round;
        self.set_status(id, Status { round, pending: true });
        let node = self.find(node);
        let Some(variable) = self.variable(node) else { return };
        let next_on_variable = variable.watches;
        if next_on_variable.is_none() {
            self.watched.push(node);
        }
        let watch = WatchId(self.watches.len() as u32);
        let key = (node, root.map(|root| FxBuildHasher.hash_one(root)));
        let next_on_key = self.keyed.insert(key, watch);
        self.trail.push(Change::Keyed(key, next_on_key));
        self.watches.push(Watch { constraint: id, round, next_on_variable, next_on_key });
        self.update(node, |variable| variable.watches = Some(watch));
    }

    pub(super) fn wake_bound(&mut self, node: Node, variable: &Variable, value: Node) {
        if variable.watches.is_none() {
            return;
        }
        if let Some(root) = self.root(value) {
            self.wake_key((node, Some(FxBuildHasher.hash_one(&root))));
            self.wake_narrowed(node);
        } else {
            let mut sleepers = Sleepers(variable.watches);
            while let Some(id) = sleepers.next(self) {
                self.wake(id);
            }
        }
    }

    pub(super) fn wake_narrowed(&mut self, node: Node) {
        self.wake_key((node, None));
    }

    fn wake_key(&mut self, key: WatchKey) {
        let mut next = self.keyed.get(&key).copied();
        while let Some(WatchId(index)) = next {
            let watch = self.watches[index as usize];
            if self.is_current(watch) {
                self.wake(watch.constraint);
            }
            next = watch.next_on_key;
        }
    }

    fn wake(&mut self, id: ConstraintId) {
        self.retire(id);
        self.agenda.push(id);
    }

    fn is_current(&self, watch: Watch) -> bool {
        self.constraints[watch.constraint.index()].status.round == watch.round
    }

    fn set_status(&mut self, id: ConstraintId, status: Status) {
        let old = std::mem::replace(&mut self.constraints[id.index()].status, status);
        self.trail.push(Change::Status(id, old));
    }
}
