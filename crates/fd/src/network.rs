//! Variables and constraints, the queue that runs the constraints, and the trail that undoes it all.

use std::collections::VecDeque;
use std::rc::Rc;

use concolog_arith::ArithError;
use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::propagators::{self, Status};
use crate::{Bound, Constraint, Domain};

/// How often in one round a domain that stays infinite wakes its constraints. Without a limit,
/// `X > Y, Y > X, X > 0` would raise both lower bounds for ever.
const MAX_INFINITE_WAKES: u32 = 6;
const WORDS_PER_STEP: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PropagatorId(u32);

/// A state to return to. The default is the empty network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark(pub usize);

/// After a failure, the network is fit only for [`Network::rewind`].
#[derive(Debug)]
pub enum Failure {
    Inconsistent,
    Arithmetic(ArithError),
}

/// Variables and constraints that stand apart from any network. A variable is an index into `domains`.
#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub domains: Vec<Domain>,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone)]
struct Slot {
    domain: Domain,
    /// The variable that this one has been merged into, or else itself.
    parent: Var,
    watchers: Vec<PropagatorId>,
    /// The latest round to narrow the domain, and how often it did.
    round: u64,
    narrowings: u32,
}

#[derive(Clone)]
struct Propagator {
    constraint: Rc<Constraint>,
    waits_for_values: bool,
    queued: bool,
    entailed: bool,
}

#[derive(Clone)]
enum Change {
    NewVar,
    NewPropagator,
    Narrowed(Var, Domain),
    Watched(Var),
    Merged(Var),
    Entailed(PropagatorId),
}

/// Work is done in rounds: [`Network::rewind`], some changes, [`Network::step`] until nothing is left
/// to do, and [`Network::mark`].
#[derive(Clone, Default)]
pub struct Network {
    slots: Vec<Slot>,
    propagators: Vec<Propagator>,
    trail: Vec<Change>,
    /// The cheap constraints, then the costly ones.
    queues: [VecDeque<PropagatorId>; 2],
    fixed: VecDeque<Var>,
    round: u64,
    /// The words that have been read since the last step was counted.
    work: std::cell::Cell<usize>,
    trailed_words: usize,
}

impl Network {
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Returns to the end of an earlier round, and starts a new one.
    pub fn rewind(&mut self, mark: Mark) {
        self.round += 1;
        self.fixed.clear();
        for id in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.propagators[id.0 as usize].queued = false;
        }
        for change in self.trail.drain(mark.0..).rev() {
            match change {
                Change::NewVar => _ = self.slots.pop(),
                Change::NewPropagator => _ = self.propagators.pop(),
                Change::Narrowed(var, domain) => {
                    self.trailed_words -= domain.words();
                    self.slots[var.index()].domain = domain;
                }
                Change::Watched(var) => _ = self.slots[var.index()].watchers.pop(),
                Change::Merged(var) => self.slots[var.index()].parent = var,
                Change::Entailed(id) => self.propagators[id.0 as usize].entailed = false,
            }
        }
    }

    /// Variables are numbered from 0, in the order of their making.
    pub fn var_count(&self) -> usize {
        self.slots.len()
    }

    /// An estimate of the memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
            + 2 * size_of_val(&self.trail[..])
            + self.propagators.len() * 2 * size_of::<Constraint>()
            + self.trailed_words * 8
    }

    /// The domain must not be empty.
    pub fn new_var(&mut self, domain: Domain) -> Var {
        let var = Var(self.slots.len() as u32);
        let (round, watchers) = (self.round, Vec::new());
        self.slots.push(Slot { domain, parent: var, watchers, round, narrowings: 0 });
        self.trail.push(Change::NewVar);
        var
    }

    /// The variable that stands for all that have been merged with this one.
    pub fn root(&self, mut var: Var) -> Var {
        while self.slots[var.index()].parent != var {
            var = self.slots[var.index()].parent;
        }
        var
    }

    pub fn domain(&self, var: Var) -> &Domain {
        let domain = &self.slots[self.root(var).index()].domain;
        self.charge(domain.words());
        domain
    }

    pub(crate) fn value(&self, var: Var) -> Option<&IBig> {
        self.domain(var).value()
    }

    pub(crate) fn charge(&self, words: usize) {
        self.work.set(self.work.get() + words);
    }

    fn live_watchers(&self, var: Var) -> impl Iterator<Item = PropagatorId> {
        let watchers = self.slots[self.root(var).index()].watchers.iter().copied();
        watchers.filter(|id| !self.propagators[id.0 as usize].entailed)
    }

    /// The number of constraints on the variable that may still fail.
    pub fn degree(&self, var: Var) -> usize {
        self.live_watchers(var).count()
    }

    pub fn restrict(&mut self, var: Var, allowed: &Domain) -> Result<(), Failure> {
        let domain = self.domain(var);
        if domain.is_subset(allowed) {
            return Ok(());
        }
        self.narrow(var, domain.intersection(allowed))
    }

    pub(crate) fn clamp(&mut self, var: Var, low: Bound, high: Bound) -> Result<(), Failure> {
        let domain = self.domain(var);
        if low <= *domain.min() && *domain.max() <= high {
            return Ok(());
        }
        self.narrow(var, domain.between(low, high))
    }

    pub(crate) fn remove(&mut self, var: Var, value: &IBig) -> Result<(), Failure> {
        if !self.domain(var).contains(value) {
            return Ok(());
        }
        self.restrict(var, &Domain::single(value.clone()).complement())
    }

    fn narrow(&mut self, var: Var, domain: Domain) -> Result<(), Failure> {
        if domain.is_empty() {
            return Err(Failure::Inconsistent);
        }
        let (var, is_fixed, is_finite) =
            (self.root(var), domain.value().is_some(), domain.is_finite());
        let slot = &mut self.slots[var.index()];
        let old = std::mem::replace(&mut slot.domain, domain);
        if slot.round != self.round {
            (slot.round, slot.narrowings) = (self.round, 0);
            self.trailed_words += old.words();
            self.trail.push(Change::Narrowed(var, old));
        }
        slot.narrowings = slot.narrowings.saturating_add(1);
        if is_finite || slot.narrowings <= MAX_INFINITE_WAKES {
            self.wake(var, is_fixed);
        }
        self.fixed.extend(is_fixed.then_some(var));
        Ok(())
    }

    fn wake(&mut self, var: Var, all: bool) {
        let watchers = &self.slots[var.index()].watchers;
        self.charge(watchers.len());
        for &id in watchers {
            let propagator = &mut self.propagators[id.0 as usize];
            if !propagator.queued && !propagator.entailed && (all || !propagator.waits_for_values) {
                propagator.queued = true;
                self.queues[usize::from(propagator.constraint.is_costly())].push_back(id);
            }
        }
    }

    fn watch(&mut self, root: Var, id: PropagatorId) {
        self.slots[root.index()].watchers.push(id);
        self.trail.push(Change::Watched(root));
    }

    /// Makes two variables one.
    pub fn merge(&mut self, left: Var, right: Var) -> Result<(), Failure> {
        let mut roots = [self.root(left), self.root(right)];
        roots.sort_by_key(|&root| {
            (std::cmp::Reverse(self.slots[root.index()].watchers.len()), root)
        });
        let [kept, merged] = roots;
        if kept == merged {
            return Ok(());
        }
        for id in self.live_watchers(merged).collect::<Vec<_>>() {
            self.watch(kept, id);
        }
        let domain = self.domain(merged).clone();
        self.slots[merged.index()].parent = kept;
        self.trail.push(Change::Merged(merged));
        self.wake(kept, true);
        self.restrict(kept, &domain)
    }

    pub fn post(&mut self, constraint: Constraint) {
        let queue = usize::from(constraint.is_costly());
        let id = self.add(constraint);
        self.propagators[id.0 as usize].queued = true;
        self.queues[queue].push_back(id);
    }

    fn add(&mut self, mut constraint: Constraint) -> PropagatorId {
        let id = PropagatorId(self.propagators.len() as u32);
        for var in constraint.vars_mut() {
            *var = self.root(*var);
            if self.value(*var).is_none() && self.slots[var.index()].watchers.last() != Some(&id) {
                self.watch(*var, id);
            }
        }
        self.propagators.push(Propagator {
            waits_for_values: constraint.waits_for_values(),
            constraint: Rc::new(constraint),
            queued: false,
            entailed: false,
        });
        self.trail.push(Change::NewPropagator);
        id
    }

    /// Runs one waiting constraint, and gives the steps of work that were done. `None` ends the round.
    pub fn step(&mut self) -> Result<Option<u64>, Failure> {
        let Some(id) = self.queues.iter_mut().find_map(VecDeque::pop_front) else {
            return Ok(None);
        };
        let propagator = &mut self.propagators[id.0 as usize];
        propagator.queued = false;
        if !propagator.entailed {
            let constraint = Rc::clone(&propagator.constraint);
            if propagators::run(self, &constraint)? == Status::Entailed {
                self.propagators[id.0 as usize].entailed = true;
                self.trail.push(Change::Entailed(id));
            }
        }
        Ok(Some(1 + (self.work.take() / WORDS_PER_STEP) as u64))
    }

    /// A variable that this round has left with one value. Each is given once, the earliest first.
    pub fn next_fixed(&mut self) -> Option<Var> {
        self.fixed.pop_front()
    }

    /// The variables, and all that constraints connect them to. Also gives the root that each variable
    /// of the fragment stands for; those of `vars` come first.
    pub fn extract(&self, vars: &[Var]) -> (Fragment, Vec<Var>) {
        let (mut roots, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |roots: &mut Vec<Var>, var: Var| {
            *numbers.entry(self.root(var)).or_insert_with(|| {
                roots.push(self.root(var));
                Var(roots.len() as u32 - 1)
            })
        };
        for &var in vars {
            number(&mut roots, var);
        }
        let (mut fragment, mut seen) = (Fragment::default(), FxHashSet::default());
        while let Some(&root) = roots.get(fragment.domains.len()) {
            fragment.domains.push(self.domain(root).clone());
            let watchers = self.live_watchers(root).filter(|_| self.value(root).is_none());
            for id in watchers.filter(|&id| seen.insert(id)) {
                let mut constraint = Constraint::clone(&self.propagators[id.0 as usize].constraint);
                for var in constraint.vars_mut() {
                    *var = number(&mut roots, *var);
                }
                fragment.constraints.push(constraint);
            }
        }
        (fragment, roots)
    }

    /// Adds a copy of what [`Network::extract`] gave, and gives its variables.
    pub fn implant(&mut self, fragment: &Fragment) -> Vec<Var> {
        let vars: Vec<Var> =
            fragment.domains.iter().map(|domain| self.new_var(domain.clone())).collect();
        for mut constraint in fragment.constraints.iter().cloned() {
            for var in constraint.vars_mut() {
                *var = vars[var.index()];
            }
            self.add(constraint);
        }
        vars
    }
}
