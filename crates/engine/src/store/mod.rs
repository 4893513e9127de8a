//! Terms as the machine holds them: tagged cells on a heap, with a trail.

mod attributes;
mod blobs;
mod cell;
mod collect;
mod convert;
mod graph;
mod heaps;
mod occurs;
mod stored;
mod symbols;
mod unify;
mod variant;

use concolog_term::{Atom, Kinds, Number, Term};

pub(crate) use blobs::Blob;
pub(crate) use cell::{Address, Cell, Functor, ShadowId, View};
pub(crate) use collect::Collector;
pub(crate) use convert::Exporter;
pub(crate) use heaps::Heap;
pub(crate) use stored::Stored;
pub(crate) use symbols::{Symbol, Symbols};
pub(crate) use variant::VariantKey;

use attributes::Attributed;
use blobs::Blobs;

/// A ground part of the input, or a value computed from the input.
pub(crate) struct Shadow {
    /// The concrete value. The arguments of a compound are shadows in their turn.
    pub value: Cell,
    /// The path has fixed the root of the value, so looking at the root decides nothing.
    pub known: bool,
    /// The kinds that the path still allows.
    pub kinds: Kinds,
}

#[derive(Clone, Copy)]
struct TrailEntry {
    address: Address,
    old: Cell,
}

/// A state of the heap and the trail to return to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    heap: u32,
    trail: u32,
}

/// An open attempt: until it is closed, every binding can be undone.
pub(crate) struct Attempt {
    mark: Mark,
    boundary: Address,
}

#[derive(Default)]
pub(crate) struct Store {
    cells: Vec<Cell>,
    trail: Vec<TrailEntry>,
    /// Cells below this survive backtracking, so changes to them are trailed.
    boundary: Address,
    /// Backtracking frees no cell below this, because a non-backtrackable assignment points there.
    frozen: Address,
    /// The least that `boundary` may be. It covers the frozen cells and the attributed variables.
    always_trailed: Address,
    /// All ones under the occurs check, which makes every binding count as below any limit. Otherwise zero.
    everything: Address,
    attributed: Attributed,
    blobs: Blobs,
    pub symbols: Symbols,
    pub shadows: Vec<Shadow>,
    /// Counts the cells that have been overwritten.
    pub assignments: u64,
    /// Set by any look at the value of a shadow that is not known.
    touched: std::cell::Cell<bool>,
    /// A copy has been made that shares a compound of the input with its original.
    shared_input: bool,
    /// The cells that walks over terms have visited, since [`Store::take_work`].
    work: std::cell::Cell<usize>,
    /// Counts the nodes of the terms that have been made from the heap.
    pub exported: std::cell::Cell<u64>,
    scratch: unify::Scratch,
}

impl Store {
    #[inline(always)]
    pub fn at(&self, address: Address) -> Cell {
        self.cells[address]
    }

    #[inline(always)]
    pub fn top(&self) -> Address {
        self.cells.len()
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        self.cells.push(cell);
    }

    /// Follows bindings. The result may be a shadow.
    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while let Some(address) = cell.as_var() {
            let next = self.cells[address];
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// The concrete value, never a shadow. If that depends on the input, the look is noticed: a
    /// built-in that uses this on a shadow is reported as a loss of precision.
    #[inline(always)]
    pub fn value(&self, cell: Cell) -> Cell {
        let cell = self.deref(cell);
        cell.as_shadow().map_or(cell, |id| self.look_through(id))
    }

    #[cold]
    fn look_through(&self, id: ShadowId) -> Cell {
        let shadow = &self.shadows[id.index()];
        self.touched.set(self.touched.get() || !shadow.known);
        shadow.value
    }

    /// The concrete value, for code that records for itself what it learns from it.
    #[inline]
    pub fn peek(&self, cell: Cell) -> Cell {
        let cell = self.deref(cell);
        cell.as_shadow().map_or(cell, |id| self.shadows[id.index()].value)
    }

    /// The shadow that `cell` is, if its root still depends on the input.
    #[inline]
    pub fn undecided(&self, cell: Cell) -> Option<ShadowId> {
        self.deref(cell).as_shadow().filter(|id| !self.shadows[id.index()].known)
    }

    #[inline]
    pub fn note_work(&self, cells: usize) {
        self.work.set(self.work.get().wrapping_add(cells));
    }

    #[inline(always)]
    pub fn work(&self) -> usize {
        self.work.get()
    }

    #[inline(always)]
    pub fn take_work(&self) -> usize {
        self.work.take()
    }

    /// Sets the flag that [`Store::value`] raises, and gives its old state.
    #[inline]
    pub fn set_touched(&self, touched: bool) -> bool {
        self.touched.replace(touched)
    }

    #[inline(always)]
    pub fn functor(&self, structure: Address) -> Functor {
        self.cells[structure].to_functor()
    }

    #[inline(always)]
    pub fn args(&self, structure: Address) -> &[Cell] {
        &self.cells[structure + 1..][..self.functor(structure).arity()]
    }

    /// The arguments of `value` if it is a compound with this name and `N` arguments.
    pub fn unpack<const N: usize>(&self, value: Cell, name: Symbol) -> Option<[Cell; N]> {
        let structure = value.as_struct()?;
        (self.functor(structure).name() == name).then(|| self.args(structure).try_into().ok())?
    }

    /// The functor and arguments of `value` if it is an atom or a compound.
    pub fn callable(&self, value: Cell) -> Option<(Functor, &[Cell])> {
        match value.view() {
            View::Atom(name) if name != Symbol::NIL => Some((Functor::new(name, 0), &[])),
            View::Struct(structure) => Some((self.functor(structure), self.args(structure))),
            _ => None,
        }
    }

    /// The kind of a concrete value. A variable has none.
    pub fn kind(&self, value: Cell) -> Kinds {
        match value.view() {
            View::Int(_) => Kinds::INTEGER,
            View::Atom(Symbol::NIL) => Kinds::NIL,
            View::Atom(_) => Kinds::ATOM,
            View::Struct(_) => Kinds::COMPOUND,
            View::Blob(id) => match self.blobs.get(id) {
                Blob::Number(number) => Kinds::of_number(number),
                Blob::String(_) => Kinds::STRING,
            },
            View::Var(_) | View::Shadow(_) => Kinds::NONE,
        }
    }

    pub fn number(&self, value: Cell) -> Option<Number> {
        match value.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Blob(id) => match self.blobs.get(id) {
                Blob::Number(number) => Some(number.clone()),
                Blob::String(_) => None,
            },
            _ => None,
        }
    }

    /// A concrete value that is neither a variable nor a compound, as a term.
    pub fn constant(&self, value: Cell) -> Option<Term> {
        match value.view() {
            View::Int(value) => Some(Term::int(value)),
            View::Atom(Symbol::NIL) => Some(Term::Nil),
            View::Atom(name) => Some(Term::atom(self.symbols.name(name))),
            View::Blob(id) => Some(match self.blobs.get(id) {
                Blob::Number(number) => Term::Number(number.clone()),
                Blob::String(text) => Term::string(text),
            }),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Cell {
        let var = Cell::var(self.top());
        self.push(var);
        var
    }

    pub fn new_atom(&mut self, name: &str) -> Cell {
        Cell::atom(self.symbols.intern(name))
    }

    pub fn new_string(&mut self, text: impl Into<Atom>) -> Cell {
        self.blobs.add(Blob::String(text.into()))
    }

    #[inline]
    pub fn new_number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) if Cell::fits(value) => Cell::int(value),
            _ => self.blobs.add(Blob::Number(number)),
        }
    }

    pub fn new_struct(&mut self, name: Symbol, args: &[Cell]) -> Cell {
        let structure = Cell::structure(self.top());
        self.push(Functor::new(name, args.len()).cell());
        self.cells.extend_from_slice(args);
        structure
    }

    pub fn new_compound(&mut self, name: &str, args: &[Cell]) -> Cell {
        let name = self.symbols.intern(name);
        self.new_struct(name, args)
    }

    pub fn new_list(&mut self, items: &[Cell], tail: Cell) -> Cell {
        items.iter().rfold(tail, |rest, &item| self.new_struct(Symbol::CONS, &[item, rest]))
    }

    /// `Name/Arity`.
    pub fn new_indicator(&mut self, functor: Functor) -> Cell {
        self.new_struct(
            Symbol::SLASH,
            &[Cell::atom(functor.name()), Cell::int(functor.arity() as i64)],
        )
    }

    #[inline(always)]
    pub fn bind(&mut self, var: Address, value: Cell) {
        self.cells[var] = value;
        if var < self.boundary {
            self.trail.push(TrailEntry { address: var, old: Cell::var(var) });
            if var < self.attributed.end | self.everything {
                self.note_binding(var);
            }
        }
    }

    /// Overwrites a cell until backtracking.
    pub fn assign(&mut self, address: Address, value: Cell) {
        self.assignments += 1;
        let old = std::mem::replace(&mut self.cells[address], value);
        if address < self.boundary {
            self.trail.push(TrailEntry { address, old });
        }
    }

    /// Overwrites a cell for good. Backtracking then keeps the heap that `value` may point into.
    pub fn assign_permanently(&mut self, address: Address, value: Cell) {
        self.assignments += 1;
        self.cells[address] = value;
        if value.as_struct().is_some() || value.as_var().is_some() {
            self.freeze();
        }
    }

    /// Keeps the present heap through backtracking.
    pub fn freeze(&mut self) {
        (self.frozen, self.always_trailed) = (self.top(), self.top());
        self.set_boundary(self.top());
    }

    #[inline(always)]
    fn set_boundary(&mut self, boundary: Address) {
        self.boundary = boundary | self.everything;
    }

    /// Marks the present state, and trails every change to it from now on.
    #[inline(always)]
    pub fn mark(&mut self) -> Mark {
        self.set_boundary(self.top());
        Mark { heap: self.top() as u32, trail: self.trail.len() as u32 }
    }

    /// Trails only what is needed to return to `mark`, as no later mark is in use.
    #[inline(always)]
    pub fn release_to(&mut self, mark: Mark) {
        self.set_boundary(self.always_trailed.max(mark.heap as Address));
    }

    #[inline(always)]
    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize {
            if let Some(entry) = self.trail.pop() {
                self.cells[entry.address] = entry.old;
            }
        }
        self.cells.truncate(self.frozen.max(mark.heap as Address));
    }

    /// Whether a variable that existed at `mark` has been bound since.
    pub fn bound_since(&self, mark: Mark) -> bool {
        self.trail[mark.trail as usize..].iter().any(|entry| entry.address < mark.heap as Address)
    }

    #[inline]
    pub fn begin(&mut self) -> Attempt {
        let boundary = self.boundary;
        Attempt { mark: self.mark(), boundary }
    }

    pub fn bound_during(&self, attempt: &Attempt) -> bool {
        self.bound_since(attempt.mark)
    }

    #[inline]
    pub fn commit(&mut self, attempt: Attempt) {
        self.set_boundary(attempt.boundary.max(self.always_trailed));
    }

    #[inline]
    pub fn abandon(&mut self, attempt: Attempt) {
        self.undo(attempt.mark);
        self.commit(attempt);
    }

    /// Overwrites a cell that no backtracking has to restore.
    pub fn fill_reserved(&mut self, address: Address, cell: Cell) {
        self.cells[address] = cell;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.trail[..])
            + self.blobs.bytes()
            + self.symbols.bytes()
    }

    /// Forgets every term. The symbols stay.
    pub fn clear(&mut self) {
        self.cells.clear();
        self.trail.clear();
        self.blobs = Blobs::default();
        self.shadows.clear();
        (self.boundary, self.frozen, self.always_trailed, self.everything) = (0, 0, 0, 0);
        self.attributed = Attributed::default();
        self.touched.set(false);
        self.shared_input = false;
    }
}
