//! Limits on steps, memory and time, and the collections that keep memory under its limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::bounds::Bounds;
use super::{Machine, Signal, Stop};
use crate::database::PredicateId;
use crate::store::Collector;

/// The steps between two looks at the clock and at memory.
const BATCH: u64 = 512;
/// Work on this many cells counts as one step.
pub(crate) const CELLS_PER_STEP: usize = 16;
/// Heads and `=/2` may walk over this many cells before that is counted.
const UNCOUNTED_CELLS: usize = 1024;
const FIRST_COLLECTION_BYTES: usize = 16 << 20;

/// A request to stop, from the clock or from another thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    pub deadline: Option<Instant>,
    /// No share of the time ends before this, so work that is on schedule never depends on the clock.
    pub grace: Option<Instant>,
    pub flag: Arc<AtomicBool>,
    /// Is set once the deadline has stopped something.
    pub has_cut_in: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn is_due(&self) -> bool {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late {
            self.has_cut_in.store(true, Ordering::Relaxed);
        }
        is_late || self.flag.load(Ordering::Relaxed)
    }

    /// It is due once this share of the time that is left has passed.
    pub fn part(&self, share: f64) -> Interrupt {
        let now = Instant::now();
        let after = |end: Instant| {
            let due = now + end.saturating_duration_since(now).mul_f64(share.min(1.0));
            self.grace.map_or(due, |grace| due.max(grace).min(end))
        };
        Interrupt { deadline: self.deadline.map(after), ..self.clone() }
    }
}

/// The limits on one run.
#[derive(Clone, Debug)]
pub struct Limits {
    /// A step is a call, or as much work inside a built-in.
    pub steps: u64,
    pub memory_bytes: usize,
    pub output_bytes: usize,
    /// The most that the sources should give for one file.
    pub file_bytes: usize,
    pub interrupt: Interrupt,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            steps: u64::MAX,
            memory_bytes: 1 << 30,
            output_bytes: 64 << 20,
            file_bytes: 64 << 20,
            interrupt: Interrupt::default(),
        }
    }
}

pub(crate) struct Budget {
    pub limits: Limits,
    pub(super) bounds: Bounds,
    /// The steps left in this batch.
    fuel: u64,
    /// The steps taken by the end of this batch.
    granted: u64,
    next_collection: usize,
}

impl Budget {
    pub fn new(limits: Limits) -> Budget {
        let next_collection = FIRST_COLLECTION_BYTES.min(limits.memory_bytes);
        Budget { limits, bounds: Bounds::default(), fuel: 0, granted: 0, next_collection }
    }

    pub fn steps(&self) -> u64 {
        self.granted - self.fuel
    }

    pub fn set_step_limit(&mut self, steps: u64) {
        self.end_batch();
        self.limits.steps = steps;
    }

    pub(super) fn end_batch(&mut self) {
        self.granted -= std::mem::take(&mut self.fuel);
    }

    fn check(&self) -> Result<(), Stop> {
        match () {
            () if self.steps() >= self.limits.steps => Err(Stop::Steps),
            () if self.limits.interrupt.is_due() => Err(Stop::Interrupted),
            () => Ok(()),
        }
    }
}

impl Machine {
    /// Starts counting afresh, under these limits. Gives the budget that was in force.
    pub(crate) fn set_limits(&mut self, limits: Limits) -> Budget {
        self.store.take_work();
        std::mem::replace(&mut self.budget, Budget::new(limits))
    }

    /// Counts a call, and gives whether it is within the depth limit. The heap may be collected, so the
    /// only live cells must be in the machine itself, with the call's arguments among them.
    #[inline(always)]
    pub(super) fn step(&mut self, id: PredicateId) -> Result<bool, Signal> {
        if self.budget.fuel == 0 || self.store.work() > UNCOUNTED_CELLS {
            return self.step_slowly(id);
        }
        self.budget.fuel -= 1;
        Ok(true)
    }

    #[cold]
    fn step_slowly(&mut self, id: PredicateId) -> Result<bool, Signal> {
        self.refuel(self.database.get(id).functor.arity())?;
        self.budget.fuel -= 1;
        self.is_within_bounds(id)
    }

    fn refuel(&mut self, arity: usize) -> Result<(), Stop> {
        self.budget.end_batch();
        self.spend_on_long_walks()?;
        self.budget.check()?;
        // A built-in that runs a query of its own holds cells that the collector cannot see.
        if self.store.bytes() > self.budget.next_collection && self.floor == 1 {
            self.collect(arity);
            let live = self.store.bytes() + self.control_bytes();
            self.budget.next_collection =
                FIRST_COLLECTION_BYTES.max(3 * live).min(self.budget.limits.memory_bytes);
            // Without this much room to work in, collections would follow each other without end.
            self.reserve(live / 4)?;
        }
        self.reserve(0)?;
        // Under a limit of the program's own, each call is looked at. That keeps the check out of all others.
        let batch = if self.budget.bounds.is_set() { 1 } else { BATCH };
        self.budget.fuel = batch.min(self.budget.limits.steps - self.budget.granted);
        self.budget.granted += self.budget.fuel;
        Ok(())
    }

    /// Counts work that a built-in is about to do as this many steps.
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        if steps < self.budget.fuel {
            self.budget.fuel -= steps;
            return Ok(());
        }
        self.budget.end_batch();
        self.budget.granted = self.budget.granted.saturating_add(steps);
        self.budget.check()
    }

    /// Counts the cells that a built-in has walked over, so that the step limit bounds time.
    #[inline(always)]
    pub(crate) fn spend_on_walks(&mut self) -> Result<(), Stop> {
        match self.store.take_work() / CELLS_PER_STEP {
            0 => Ok(()),
            steps => self.spend(steps as u64),
        }
    }

    /// The same for what has been unified outside built-ins, where short walks are part of the call.
    #[inline(always)]
    pub(super) fn spend_on_long_walks(&mut self) -> Result<(), Stop> {
        if self.store.work() > UNCOUNTED_CELLS { self.spend_on_walks() } else { Ok(()) }
    }

    /// Checks that a built-in may allocate this much more.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        let used =
            self.store.bytes() + self.control_bytes() + self.database.bytes + self.state.bytes();
        if used.saturating_add(bytes) > self.budget.limits.memory_bytes {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    /// One built-in can double the heap, so a whole batch of them must not go by unchecked.
    #[inline(always)]
    pub(super) fn notice_growth(&mut self) {
        if self.store.bytes() > self.budget.next_collection {
            self.budget.end_batch();
        }
    }

    fn control_bytes(&self) -> usize {
        size_of_val(&self.stack[..self.stack_top() as usize])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.saved[..])
            + size_of_val(&self.code.instructions[..])
    }

    fn collect(&mut self, arity: usize) {
        let Some(barrier) = self.choices.first() else { return };
        let mut collector = Collector::new(&self.store, barrier.mark);
        if self.state.handles.has_engines() {
            collector.keep_all_blobs();
        }
        let top = self.stack_top() as usize;
        for slot in &mut self.stack[..top] {
            collector.trace_slot(&self.store, slot);
        }
        let mut roots: Vec<_> = self.registers[..arity]
            .iter_mut()
            .chain(&mut self.saved)
            .chain(self.state.roots())
            .collect();
        for root in &roots {
            collector.trace(&self.store, **root);
        }
        collector.compact(&mut self.store);
        for root in roots.iter_mut().map(|root| &mut **root).chain(&mut self.stack[..top]) {
            *root = collector.moved(*root);
        }
        for choice in &mut self.choices {
            choice.mark = collector.moved_mark(choice.mark);
        }
    }
}
