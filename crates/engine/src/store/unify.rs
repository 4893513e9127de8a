//! Walks over two terms at once: unification and the standard order.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::cell::BlobId;
use super::{Address, Blob, Cell, Store, Symbol, View};

/// Comparing this many bytes takes about as long as visiting a cell.
const BLOB_BYTES_PER_CELL: usize = 64;

/// Unification recurses this deep, into compounds with at most this many arguments.
const SMALL_DEPTH: usize = 2;
const SMALL_ARITY: usize = 6;

/// The stacks of a [`PairWalk`], kept to save allocations.
#[derive(Default)]
pub(super) struct Scratch {
    pending: Vec<(Cell, Cell)>,
    /// Functor cells that have been overwritten with a pointer to the compound that they are paired with.
    linked: Vec<(Address, Cell)>,
}

/// Pairs of subterms still to visit. A pair of compounds is entered once, so cyclic terms end too.
pub(crate) struct PairWalk(Scratch);

impl PairWalk {
    /// Halves the chain of links on its way, or a compound that is paired with many would make it long.
    fn representative(store: &mut Store, mut structure: Address) -> Address {
        while let Some(next) = store.cells[structure].as_struct() {
            if !store.cells[next].is_functor() {
                store.cells[structure] = store.cells[next];
            }
            structure = next;
        }
        structure
    }

    /// Schedules the arguments of two compounds, if their functors are the same.
    #[inline]
    pub fn enter(&mut self, store: &mut Store, left: Address, right: Address) -> bool {
        let (left, right) = (Self::representative(store, left), Self::representative(store, right));
        if left == right {
            return true;
        }
        let functor = store.functor(left);
        if functor != store.functor(right) {
            return false;
        }
        let pairs =
            (1..=functor.arity()).rev().map(|n| (store.cells[left + n], store.cells[right + n]));
        self.0.pending.extend(pairs);
        self.0.linked.push((left, functor.cell()));
        store.cells[left] = Cell::structure(right);
        true
    }
}

impl Store {
    /// Gives `visit` the two terms, dereferenced, and then the arguments of the compounds that it enters,
    /// until it gives a result. While the walk lasts, only `enter` may read a functor.
    #[inline]
    pub fn walk_pairs<T>(
        &mut self,
        left: Cell,
        right: Cell,
        mut visit: impl FnMut(&mut Store, &mut PairWalk, Cell, Cell) -> Option<T>,
    ) -> Option<T> {
        let mut walk = PairWalk(std::mem::take(&mut self.scratch));
        let mut next = Some((left, right));
        let (mut result, mut visited) = (None, 0);
        while let (Some((left, right)), None) = (next, &result) {
            let (left, right) = (self.deref(left), self.deref(right));
            if left != right {
                result = visit(self, &mut walk, left, right);
            }
            next = walk.0.pending.pop();
            visited += 1;
        }
        self.note_work(visited / 2);
        walk.0.pending.clear();
        for (structure, functor) in walk.0.linked.drain(..) {
            self.cells[structure] = functor;
        }
        self.scratch = walk.0;
        result
    }

    /// Binds one of two distinct dereferenced cells to the other, if either is a variable.
    #[inline(always)]
    pub fn bind_either(&mut self, left: Cell, right: Cell) -> bool {
        match (left.as_var(), right.as_var()) {
            (Some(left), Some(right)) => self.alias(left.min(right), left.max(right)),
            (Some(var), _) => self.bind(var, right),
            (_, Some(var)) => self.bind(var, left),
            (None, None) => return false,
        }
        true
    }

    /// A plain variable gives way to an attributed one, and otherwise the newer to the older.
    #[inline]
    fn alias(&mut self, older: Address, newer: Address) {
        if self.is_attributed(newer) && !self.is_attributed(older) {
            self.bind(older, Cell::var(newer));
        } else {
            self.bind(newer, Cell::var(older));
        }
    }

    /// Unifies concrete values, as rational trees. A variable that meets a shadow becomes that shadow.
    /// A failure may leave bindings for backtracking to undo.
    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.deref(left), self.deref(right));
        left == right || self.bind_either(left, right) || self.unify_small(left, right, SMALL_DEPTH)
    }

    /// Most terms are small, and need no guard against cycles. Neither cell is a variable, and they differ.
    fn unify_small(&mut self, left: Cell, right: Cell, depth: usize) -> bool {
        let (left, right) = match (left.view(), right.view()) {
            (View::Struct(left), View::Struct(right)) => (left, right),
            (View::Blob(_) | View::Shadow(_), _) | (_, View::Shadow(_)) => {
                return self.unify_by_walking(left, right);
            }
            _ => return false,
        };
        let functor = self.functor(left);
        if functor != self.functor(right) {
            return false;
        } else if depth == 0 || functor.arity() > SMALL_ARITY {
            return self.unify_by_walking(Cell::structure(left), Cell::structure(right));
        }
        self.note_work(1);
        (1..=functor.arity()).all(|n| {
            let (left, right) =
                (self.deref(self.cells[left + n]), self.deref(self.cells[right + n]));
            left == right
                || self.bind_either(left, right)
                || self.unify_small(left, right, depth - 1)
        })
    }

    #[inline(never)]
    fn unify_by_walking(&mut self, left: Cell, right: Cell) -> bool {
        let mismatch = self.walk_pairs(left, right, |store, walk, left, right| {
            let fits = store.bind_either(left, right)
                || store.match_roots(walk, store.value(left), store.value(right));
            (!fits).then_some(())
        });
        mismatch.is_none()
    }

    /// Whether two concrete values are equal at the root. Compounds are entered.
    #[inline]
    pub fn match_roots(&mut self, walk: &mut PairWalk, left: Cell, right: Cell) -> bool {
        match (left.view(), right.view()) {
            (View::Struct(left), View::Struct(right)) => walk.enter(self, left, right),
            (View::Blob(left), View::Blob(right)) => self.read_blob(left) == self.read_blob(right),
            _ => left == right,
        }
    }

    /// The standard order of concrete values.
    pub fn compare(&mut self, left: Cell, right: Cell) -> Ordering {
        self.first_difference(left, right)
            .map_or(Ordering::Equal, |(left, right)| self.compare_roots(left, right))
    }

    /// The first two subterms whose roots differ.
    pub fn first_difference(&mut self, left: Cell, right: Cell) -> Option<(Cell, Cell)> {
        self.walk_pairs(left, right, |store, walk, left, right| {
            let (left, right) = (store.value(left), store.value(right));
            (!store.match_roots(walk, left, right)).then_some((left, right))
        })
    }

    /// The standard order of two concrete values, without their arguments.
    pub fn compare_roots(&self, left: Cell, right: Cell) -> Ordering {
        match (left.view(), right.view()) {
            (View::Int(left), View::Int(right)) => left.cmp(&right),
            (View::Var(left), View::Var(right)) => left.cmp(&right),
            (View::Atom(left), View::Atom(right))
                if left != Symbol::NIL && right != Symbol::NIL =>
            {
                self.symbols.name(left).cmp(self.symbols.name(right))
            }
            (View::Struct(left), View::Struct(right)) => {
                let key = |structure: Address| {
                    let functor = self.functor(structure);
                    (functor.arity(), self.symbols.name(functor.name()))
                };
                key(left).cmp(&key(right))
            }
            (View::Var(_), _) | (_, View::Struct(_)) => Ordering::Less,
            (_, View::Var(_)) | (View::Struct(_), _) => Ordering::Greater,
            _ => self.constant(left).cmp(&self.constant(right)),
        }
    }

    /// What clause indexing sees of a dereferenced cell. Values with different keys do not unify.
    /// A variable has no key, and neither has a shadow.
    #[inline(always)]
    pub fn index_key(&self, cell: Cell) -> Option<Cell> {
        match cell.view() {
            View::Struct(structure) => Some(self.cells[structure]),
            View::Int(_) | View::Atom(_) => Some(cell),
            View::Blob(id) => Some(self.blob_key(id)),
            View::Var(_) | View::Shadow(_) => None,
        }
    }

    #[cold]
    fn blob_key(&self, id: BlobId) -> Cell {
        Cell::blob(BlobId(FxBuildHasher.hash_one(self.read_blob(id)) as u32))
    }

    /// For a use that may go through the whole of it.
    fn read_blob(&self, id: BlobId) -> &Blob {
        let blob = self.blobs.get(id);
        self.note_work(blob.bytes() / BLOB_BYTES_PER_CELL);
        blob
    }
}
