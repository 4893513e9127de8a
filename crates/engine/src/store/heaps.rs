//! The heap of an engine that is not running. All heaps share the symbols, the blobs and the shadows.

use std::mem::swap;
use std::ops::Range;

use super::attributes::Attributed;
use super::{Address, Cell, Store, TrailEntry};

#[derive(Default)]
pub(crate) struct Heap {
    cells: Vec<Cell>,
    trail: Vec<TrailEntry>,
    boundary: Address,
    frozen: Address,
    always_trailed: Address,
    attributed: Attributed,
}

impl Heap {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.trail[..])
    }
}

impl Store {
    /// Trades the present heap for `other`, and copies the `shared` cells to their places in that.
    /// Copies nothing, and gives `false`, if one of them points to a cell that is not shared.
    pub fn swap_heap(&mut self, other: &mut Heap, shared: Range<Address>) -> bool {
        swap(&mut self.cells, &mut other.cells);
        swap(&mut self.trail, &mut other.trail);
        swap(&mut self.boundary, &mut other.boundary);
        swap(&mut self.frozen, &mut other.frozen);
        swap(&mut self.always_trailed, &mut other.always_trailed);
        swap(&mut self.attributed, &mut other.attributed);
        self.set_boundary(self.boundary);
        self.note_work(shared.len() / 16);
        self.cells.resize(self.top().max(shared.end), Cell::NIL);
        let cells = &other.cells[shared.clone()];
        let mut targets = cells.iter().filter_map(|cell| cell.as_var().or(cell.as_struct()));
        let is_closed = targets.all(|target| shared.contains(&target));
        if is_closed {
            self.cells[shared].copy_from_slice(cells);
        }
        is_closed
    }
}
