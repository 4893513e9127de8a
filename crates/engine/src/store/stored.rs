//! Copies of terms that outlive backtracking: clauses, the answers of `findall/3`, exceptions.

use super::attributes::HOLDER;
use super::cell::BlobId;
use super::{Address, Blob, Cell, Store, View};

/// A term in a heap of its own, whose first cell is the root. It keeps sharing, cycles, shadows
/// and attributes.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    cells: Box<[Cell]>,
    blobs: Box<[Blob]>,
    attributed: bool,
}

impl Stored {
    pub fn bytes(&self) -> usize {
        size_of::<Stored>()
            + size_of_val(&*self.cells)
            + self.blobs.iter().map(Blob::bytes).sum::<usize>()
    }
}

impl Store {
    pub fn save(&mut self, term: Cell) -> Stored {
        // The copy grows on top of the heap, and each original points to its copy meanwhile.
        let base = self.top();
        let mut originals: Vec<(Address, Cell)> = Vec::new();
        let mut blobs = Vec::new();
        self.push(term);
        let mut scan = base;
        while scan < self.top() {
            if !self.cells[scan].is_functor() {
                self.cells[scan] = self.copy_cell(scan, base, &mut originals, &mut blobs);
            }
            scan += 1;
        }
        self.note_work(scan - base);
        for (address, original) in originals {
            self.cells[address] = original;
        }
        let attributed = self.has_attributed() && self.cells[base..].contains(&HOLDER.cell());
        let cells =
            self.cells.drain(base..).map(|cell| cell.moved(|address| address - base)).collect();
        Stored { cells, blobs: blobs.into(), attributed }
    }

    /// Like [`Store::save`], but attributed variables become plain ones.
    pub fn save_plain(&mut self, term: Cell) -> Stored {
        let end = std::mem::take(&mut self.attributed.end);
        let stored = self.save(term);
        self.attributed.end = end;
        stored
    }

    fn copy_cell(
        &mut self,
        scan: Address,
        base: Address,
        originals: &mut Vec<(Address, Cell)>,
        blobs: &mut Vec<Blob>,
    ) -> Cell {
        let cell = self.decided(self.cells[scan]);
        match cell.view() {
            View::Var(address) if address < base => {
                originals.push((address, cell));
                let mut copy = Cell::var(scan);
                if self.is_attributed(address) {
                    copy = self.new_var();
                    self.cells.extend_from_within(address + 1..=address + 2);
                }
                self.cells[address] = copy;
                copy
            }
            View::Struct(structure) if self.cells[structure].is_functor() => {
                let copy = Cell::structure(self.top());
                originals.push((structure, self.cells[structure]));
                self.cells
                    .extend_from_within(structure..=structure + self.functor(structure).arity());
                self.cells[structure] = copy;
                copy
            }
            View::Struct(copied) => self.cells[copied],
            View::Blob(id) => {
                blobs.push(self.blobs.get(id).clone());
                Cell::blob(BlobId(blobs.len() as u32 - 1))
            }
            View::Shadow(_) => {
                self.shared_input |= self.peek(cell).as_struct().is_some();
                cell
            }
            _ => cell,
        }
    }

    /// Puts a copy on the heap, with fresh variables.
    pub fn restore(&mut self, stored: &Stored) -> Cell {
        let base = self.top();
        self.cells.extend(stored.cells.iter().map(|cell| cell.moved(|address| address + base)));
        self.note_work(stored.cells.len());
        if !stored.blobs.is_empty() {
            for address in base..self.top() {
                if let Some(id) = self.cells[address].as_blob() {
                    self.cells[address] = self.blobs.add(stored.blobs[id.0 as usize].clone());
                }
            }
        }
        if stored.attributed {
            self.watch_heap();
        }
        self.cells[base]
    }

    pub fn has_shared_input(&self) -> bool {
        self.shared_input
    }
}
