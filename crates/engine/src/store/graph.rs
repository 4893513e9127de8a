//! Walks over one term, which may share subterms or be cyclic: its variables, its cycles and its copy.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Address, Attempt, Cell, Store, View};

/// A compound that is being copied.
struct Copying {
    original: Address,
    copy: Address,
    arity: usize,
    done: usize,
    ground: bool,
}

impl Store {
    /// Follows bindings, and looks through a shadow whose root the path has fixed.
    #[inline]
    pub fn decided(&self, cell: Cell) -> Cell {
        if self.undecided(cell).is_some() { self.deref(cell) } else { self.peek(cell) }
    }

    /// Gives `visit` each variable, and each compound that it meets again, until `visit` gives false.
    fn walk(&mut self, mut pending: Vec<Cell>, mut visit: impl FnMut(Cell) -> bool) {
        let mut entered = Vec::new();
        while let Some(cell) = pending.pop() {
            self.note_work(1);
            let cell = self.decided(cell);
            match cell.view() {
                View::Struct(structure) if self.cells[structure].is_functor() => {
                    pending.extend(self.args(structure).iter().rev());
                    entered.push((structure, std::mem::replace(&mut self.cells[structure], cell)));
                }
                View::Struct(_) | View::Var(_) if !visit(cell) => break,
                _ => {}
            }
        }
        for (structure, functor) in entered {
            self.cells[structure] = functor;
        }
    }

    /// The distinct variables, from left to right.
    pub fn variables(&mut self, term: Cell) -> Vec<Cell> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.walk(vec![term], |cell| {
            found.extend(Some(cell).filter(|cell| cell.as_var().is_some() && seen.insert(*cell)));
            true
        });
        found
    }

    /// The attributed variables of a term, and those of their attributes.
    pub(super) fn variables_with_attributes(&self, term: Cell) -> Vec<Cell> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(cell) = pending.pop() {
            let cell = self.deref(cell);
            if let Some(structure) = cell.as_struct().filter(|_| seen.insert(cell)) {
                pending.extend(self.args(structure).iter().rev());
            } else if let Some(attributes) = self.attributes(cell).filter(|_| seen.insert(cell)) {
                found.push(cell);
                pending.push(attributes);
            }
        }
        found
    }

    pub fn first_variable(&mut self, term: Cell) -> Option<Cell> {
        let mut found = None;
        self.walk(vec![term], |cell| {
            found = cell.as_var().map(Cell::var);
            found.is_none()
        });
        found
    }

    /// The variables that would occur once in print.
    pub fn singletons(&mut self, term: Cell) -> Vec<Cell> {
        let (mut repeated, mut seen) = (Vec::new(), FxHashSet::default());
        self.walk(vec![term], |cell| {
            if cell.as_var().is_none() || !seen.insert(cell) {
                repeated.push(cell);
            }
            true
        });
        self.walk(repeated, |cell| {
            seen.remove(&cell);
            true
        });
        self.variables(term).into_iter().filter(|var| seen.contains(var)).collect()
    }

    pub fn is_cyclic(&self, term: Cell) -> bool {
        let mut is_open: FxHashMap<Address, bool> = FxHashMap::default();
        let mut pending = vec![(term, false)];
        while let Some((cell, leaving)) = pending.pop() {
            self.note_work(1);
            let Some(structure) = self.decided(cell).as_struct() else { continue };
            match is_open.get(&structure) {
                _ if leaving => _ = is_open.insert(structure, false),
                Some(true) => return true,
                Some(false) => {}
                None => {
                    is_open.insert(structure, true);
                    pending.push((cell, true));
                    pending.extend(self.args(structure).iter().map(|&arg| (arg, false)));
                }
            }
        }
        false
    }

    /// A copy with fresh plain variables, which shares the ground subterms of the original.
    pub fn copy(&mut self, term: Cell) -> Cell {
        self.copy_renaming(term, |_| true)
    }

    /// Like [`Store::copy`], but a variable that is not `chosen` stays, and counts as ground.
    pub fn copy_renaming(&mut self, term: Cell, chosen: impl Fn(Cell) -> bool) -> Cell {
        // The term goes in a compound of its own, so that each subterm is an argument.
        let root = self.top();
        self.new_struct(super::Symbol::CALL, &[term]);
        let base = self.top();
        // Each original points to its copy meanwhile.
        let mut originals = Vec::new();
        let mut open = vec![self.open_copy(root, &mut originals)];
        while let Some(parent) = open.last_mut() {
            if parent.done == parent.arity {
                let Some(finished) = open.pop() else { break };
                self.close_copy(&finished, open.last_mut());
                continue;
            }
            parent.done += 1;
            let slot = parent.copy + parent.done;
            let cell = self.decided(self.cells[slot]);
            match cell.view() {
                View::Var(address) if address >= base || chosen(cell) => {
                    if address < base {
                        originals.push((address, cell));
                        self.cells[address] = Cell::var(slot);
                    }
                    self.cells[slot] = self.cells[address];
                    parent.ground = false;
                }
                View::Struct(structure) if self.cells[structure].is_functor() => {
                    self.cells[slot] = self.deref(self.cells[slot]);
                    open.push(self.open_copy(structure, &mut originals));
                }
                View::Struct(structure) if self.cells[structure] != cell => {
                    self.cells[slot] = self.cells[structure];
                    parent.ground = false;
                }
                _ => self.cells[slot] = self.deref(self.cells[slot]),
            }
        }
        for (address, original) in originals {
            self.cells[address] = original;
        }
        self.cells.get(base + 1).copied().unwrap_or(term)
    }

    fn open_copy(&mut self, original: Address, originals: &mut Vec<(Address, Cell)>) -> Copying {
        let (copy, arity) = (self.top(), self.functor(original).arity());
        self.note_work(arity);
        self.cells.extend_from_within(original..=original + arity);
        originals.push((original, self.cells[original]));
        self.cells[original] = Cell::structure(copy);
        Copying { original, copy, arity, done: 0, ground: true }
    }

    fn close_copy(&mut self, finished: &Copying, parent: Option<&mut Copying>) {
        if finished.ground {
            self.cells.truncate(finished.copy);
            self.cells[finished.original] = Cell::structure(finished.original);
        } else if let Some(parent) = parent {
            self.cells[parent.copy + parent.done] = Cell::structure(finished.copy);
            parent.ground = false;
        }
    }

    /// A copy with a new variable for each compound that occurs twice, and what each of those stands for.
    pub fn factorize(&mut self, term: Cell) -> (Cell, Vec<[Cell; 2]>) {
        let mut shared = Vec::new();
        self.walk(vec![term], |cell| {
            shared.extend(cell.as_struct());
            true
        });
        let (mut names, mut parts, mut pending) = (FxHashMap::default(), Vec::new(), Vec::new());
        let open = |store: &mut Store, original: Address, pending: &mut Vec<Address>| {
            let (copy, arity) = (store.top(), store.functor(original).arity());
            store.cells.extend_from_within(original..=original + arity);
            pending.extend(copy + 1..=copy + arity);
            Cell::structure(copy)
        };
        for structure in shared {
            names.entry(structure).or_insert_with(|| {
                parts.push([self.new_var(), open(self, structure, &mut pending)]);
                parts[parts.len() - 1][0]
            });
        }
        let root = self.top();
        self.push(term);
        pending.push(root);
        while let Some(slot) = pending.pop() {
            if let Some(structure) = self.decided(self.cells[slot]).as_struct() {
                let name = names.get(&structure).copied();
                self.cells[slot] = name.unwrap_or_else(|| open(self, structure, &mut pending));
            }
        }
        (self.cells[root], parts)
    }

    /// The variables that have been bound during an attempt, in order, each with what it was bound to.
    pub fn bindings_during(&self, attempt: &Attempt) -> Vec<[Cell; 2]> {
        let entries = &self.trail[attempt.mark.trail as usize..];
        entries.iter().map(|entry| [Cell::var(entry.address), self.cells[entry.address]]).collect()
    }
}
