//! Constants that do not fit in a cell. They never move, and only the collector frees them.

use concolog_term::{Atom, Number};
use dashu_base::BitTest;

use super::cell::{BlobId, Cell};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blob {
    Number(Number),
    String(Atom),
}

impl Blob {
    pub fn bytes(&self) -> usize {
        size_of::<Blob>()
            + match self {
                Blob::String(text) => text.len(),
                Blob::Number(Number::Big(value)) => value.bit_len() / 8,
                Blob::Number(Number::Rational(value)) => {
                    (value.numerator().bit_len() + value.denominator().bit_len()) / 8
                }
                Blob::Number(_) => 0,
            }
    }
}

#[derive(Default)]
pub(super) struct Blobs {
    slots: Vec<Blob>,
    free: Vec<BlobId>,
    bytes: usize,
}

impl Blobs {
    #[inline]
    pub fn get(&self, id: BlobId) -> &Blob {
        &self.slots[id.0 as usize]
    }

    pub fn add(&mut self, blob: Blob) -> Cell {
        self.bytes += blob.bytes();
        if let Some(id) = self.free.pop() {
            self.slots[id.0 as usize] = blob;
            return Cell::blob(id);
        }
        self.slots.push(blob);
        Cell::blob(BlobId(self.slots.len() as u32 - 1))
    }

    pub fn count(&self) -> usize {
        self.slots.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn sweep(&mut self, live: &[bool]) {
        self.free.clear();
        self.bytes = 0;
        for (index, (slot, &live)) in self.slots.iter_mut().zip(live).enumerate() {
            if live {
                self.bytes += slot.bytes();
            } else {
                *slot = Blob::Number(Number::Int(0));
                self.free.push(BlobId(index as u32));
            }
        }
    }
}
