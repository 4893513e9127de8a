//! A key that two terms share just when they are variants.

use rustc_hash::FxHashMap;

use super::cell::BlobId;
use super::{Blob, Cell, Store, View};

/// The concrete value of a term in prefix order, with its variables numbered as they come.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct VariantKey {
    cells: Vec<Cell>,
    blobs: Vec<Blob>,
}

impl VariantKey {
    pub fn bytes(&self) -> usize {
        size_of::<VariantKey>()
            + size_of_val(&self.cells[..])
            + self.blobs.iter().map(Blob::bytes).sum::<usize>()
    }
}

impl Store {
    /// Gives `None` for a term of more than `max_nodes`, such as a cyclic one. It uses [`Store::value`].
    pub fn variant_key(&self, term: Cell, max_nodes: usize) -> Option<VariantKey> {
        let (mut key, mut numbers) = (VariantKey::default(), FxHashMap::default());
        let mut pending = vec![term];
        while let Some(cell) = pending.pop() {
            let (value, unused) = (self.value(cell), numbers.len());
            key.cells.push(match value.view() {
                View::Var(address) => Cell::var(*numbers.entry(address).or_insert(unused)),
                View::Struct(structure) => {
                    pending.extend(self.args(structure).iter().rev());
                    self.cells[structure]
                }
                View::Blob(id) => {
                    key.blobs.push(self.blobs.get(id).clone());
                    Cell::blob(BlobId(0))
                }
                _ => value,
            });
            (key.cells.len() + pending.len() <= max_nodes).then_some(())?;
        }
        Some(key)
    }
}
