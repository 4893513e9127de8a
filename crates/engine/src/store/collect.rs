//! The garbage collector. It slides live cells down, so their order, and every mark, stays meaningful.

use super::attributes::HOLDER;
use super::{Address, Cell, Mark, Store, TrailEntry, View};

/// One collection: [`trace`](Collector::trace) each root, [`compact`](Collector::compact), and then
/// update each root and mark.
pub(crate) struct Collector {
    /// One bit for each cell.
    live: Vec<u64>,
    live_blobs: Vec<bool>,
    /// The number of live cells before each word of `live`.
    ranks: Vec<u32>,
    /// The number of surviving entries before each position of the old trail.
    trail_ranks: Vec<u32>,
    pending: Vec<Cell>,
}

impl Collector {
    /// The cells that existed at `fixed` all stay where they are.
    pub fn new(store: &Store, fixed: Mark) -> Collector {
        let mut collector = Collector {
            live: vec![0; store.top() / 64 + 1],
            live_blobs: vec![false; store.blobs.count()],
            ranks: Vec::new(),
            trail_ranks: Vec::new(),
            pending: Vec::new(),
        };
        for address in 0..fixed.heap as Address {
            collector.keep(store, address);
        }
        collector.pending.extend(store.shadows.iter().map(|shadow| shadow.value));
        let assigned = store.trail.iter().filter(|entry| entry.old != Cell::var(entry.address));
        collector.pending.extend(assigned.map(|entry| entry.old));
        collector.trace(store, Cell::NIL);
        collector
    }

    /// For when other heaps may refer to them.
    pub fn keep_all_blobs(&mut self) {
        self.live_blobs.fill(true);
    }

    fn is_live(&self, address: Address) -> bool {
        self.live[address / 64] >> (address % 64) & 1 == 1
    }

    fn keep(&mut self, store: &Store, address: Address) {
        if !self.is_live(address) {
            self.live[address / 64] |= 1 << (address % 64);
            let cell = store.cells[address];
            if !cell.is_functor() {
                self.pending.push(cell);
            }
            // An attributed variable and its attributes must stay side by side.
            if store.has_holder(address) {
                self.pending.push(Cell::structure(address + 1));
            } else if cell == HOLDER.cell() {
                self.pending.push(Cell::var(address - 1));
            }
        }
    }

    pub fn trace(&mut self, store: &Store, root: Cell) {
        self.pending.push(root);
        while let Some(cell) = self.pending.pop() {
            match cell.view() {
                View::Var(address) => self.keep(store, address),
                View::Struct(structure) if !self.is_live(structure) => {
                    for address in (structure..=structure + store.functor(structure).arity()).rev()
                    {
                        self.keep(store, address);
                    }
                }
                View::Blob(id) => self.live_blobs[id.0 as usize] = true,
                _ => {}
            }
        }
    }

    /// Traces a frame's slot. Frames are not cleared, so a slot that is not in use may point anywhere.
    pub fn trace_slot(&mut self, store: &Store, slot: &mut Cell) {
        let is_functor = |address: Address| store.cells.get(address).map(|cell| cell.is_functor());
        let plausible = match slot.view() {
            View::Var(address) => is_functor(address) == Some(false),
            View::Struct(address) => is_functor(address) == Some(true),
            View::Blob(id) => (id.0 as usize) < self.live_blobs.len(),
            _ => return,
        };
        if plausible { self.trace(store, *slot) } else { *slot = Cell::NIL }
    }

    pub fn compact(&mut self, store: &mut Store) {
        let mut count = 0;
        for word in &self.live {
            self.ranks.push(count);
            count += word.count_ones();
        }
        let mut kept = 0;
        for address in 0..store.top() {
            if self.is_live(address) {
                store.cells[kept] = self.moved(store.cells[address]);
                kept += 1;
            }
        }
        let Store { cells, boundary, frozen, always_trailed, attributed, .. } = store;
        for limit in [boundary, frozen, always_trailed, &mut attributed.end] {
            *limit = self.rank(cells.len().min(*limit));
        }
        cells.truncate(kept);
        store.set_boundary(store.boundary);
        store.blobs.sweep(&self.live_blobs);
        for entry in std::mem::take(&mut store.trail) {
            self.trail_ranks.push(store.trail.len() as u32);
            if self.is_live(entry.address) {
                store.trail.push(TrailEntry {
                    address: self.rank(entry.address),
                    old: self.moved(entry.old),
                });
            }
        }
        self.trail_ranks.push(store.trail.len() as u32);
    }

    fn rank(&self, address: Address) -> Address {
        let below = self.live[address / 64] & ((1 << (address % 64)) - 1);
        (self.ranks[address / 64] + below.count_ones()) as Address
    }

    pub fn moved(&self, cell: Cell) -> Cell {
        cell.moved(|address| self.rank(address))
    }

    pub fn moved_mark(&self, mark: Mark) -> Mark {
        Mark {
            heap: self.rank(mark.heap as Address) as u32,
            trail: self.trail_ranks[mark.trail as usize],
        }
    }
}
