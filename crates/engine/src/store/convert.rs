//! Between cells and the owned terms that the other layers use.

use concolog_term::{Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Address, Cell, Functor, Store, View};

const SMALL_TERM_COMPOUNDS: usize = 256;

impl Store {
    /// Builds a term on the heap. `vars[n]` is the cell of variable n, and is filled in where it is missing.
    pub fn import_with(&mut self, term: &Term, vars: &mut Vec<Option<Cell>>) -> Cell {
        let root = self.top();
        self.new_var();
        let mut pending = vec![(root, term)];
        while let Some((address, term)) = pending.pop() {
            self.cells[address] = match term {
                Term::Var(var) => {
                    if vars.len() <= var.index() {
                        vars.resize(var.index() + 1, None);
                    }
                    *vars[var.index()].get_or_insert(Cell::var(address))
                }
                Term::Number(number) => self.new_number(number.clone()),
                Term::String(text) => self.new_string(text),
                Term::Nil => Cell::NIL,
                Term::Atom(name) => self.new_atom(name),
                Term::Compound(compound) => {
                    let (structure, args) = (self.top(), compound.args());
                    let functor =
                        Functor::new(self.symbols.intern_as_name(compound.name()), args.len());
                    self.push(functor.cell());
                    self.cells.resize(structure + 1 + args.len(), Cell::NIL);
                    let places = (structure + 1..structure + 1 + args.len()).rev();
                    match term.as_dict().filter(|dict| !dict.is_sorted()) {
                        None => pending.extend(places.zip(args.iter().rev())),
                        Some(dict) => {
                            let mut pairs = Vec::from_iter(dict.pairs());
                            pairs.sort_by_key(|&(key, _)| std::cmp::Reverse(key));
                            let entries = pairs.into_iter().flat_map(|(key, value)| [key, value]);
                            pending.extend(places.zip(entries.chain([dict.tag])));
                        }
                    }
                    Cell::structure(structure)
                }
            };
        }
        self.cells[root]
    }

    /// Builds a term on the heap, with fresh variables.
    pub fn import(&mut self, term: &Term) -> Cell {
        self.import_with(term, &mut Vec::new())
    }

    /// The concrete value as a finite term with variables that count from 0, unless it is cyclic or huge.
    pub fn export(&self, cell: Cell) -> Option<Term> {
        let mut exporter = Exporter::concrete();
        let term = exporter.export(self, cell);
        self.note_work((Exporter::MAX_NODES - exporter.room) * Exporter::CELLS_PER_NODE);
        term.filter(|_| exporter.cycles.is_empty())
    }

    /// The compounds that a term has more than once, or that contain themselves. A small finite term
    /// counts as having none, since copying them is quicker than looking for them.
    fn shared_compounds(&self, term: Cell, view: impl Fn(Cell) -> Cell) -> FxHashSet<Address> {
        let mut shared = FxHashSet::default();
        let mut allowance = SMALL_TERM_COMPOUNDS;
        self.visit_compounds(term, &view, |_| {
            allowance = allowance.saturating_sub(1);
            allowance > 0
        });
        if allowance == 0 {
            let mut seen: FxHashMap<usize, u64> = FxHashMap::default();
            self.visit_compounds(term, &view, |structure| {
                let (word, bit) = (seen.entry(structure / 64).or_default(), 1 << (structure % 64));
                let is_new = *word & bit == 0;
                *word |= bit;
                shared.extend((!is_new).then_some(structure));
                is_new
            });
        }
        shared
    }

    /// Goes into each compound for which `enter` gives true.
    fn visit_compounds(
        &self,
        term: Cell,
        view: impl Fn(Cell) -> Cell,
        mut enter: impl FnMut(Address) -> bool,
    ) {
        let mut pending = Vec::from_iter(view(term).as_struct());
        while let Some(structure) = pending.pop() {
            if enter(structure) {
                pending
                    .extend(self.args(structure).iter().filter_map(|&arg| view(arg).as_struct()));
            }
        }
    }
}

enum Visit {
    /// Its arguments are being exported. The variable stands for it where it contains itself.
    Open(Option<VarId>),
    Done(Term, usize),
}

/// Exports cells that may share variables.
pub(crate) struct Exporter {
    /// Shadows become their shared variables, instead of their values.
    symbolic: bool,
    next_var: u32,
    vars: FxHashMap<Address, VarId>,
    visits: FxHashMap<Address, Visit>,
    /// Nodes still allowed. A shared subterm counts each time, as it would in print.
    room: usize,
    /// Equations that tie the cycles in the exported terms.
    pub cycles: Vec<(VarId, Term)>,
}

impl Exporter {
    const MAX_NODES: usize = 64_000_000;
    /// Building a node takes about as long as walking over this many cells.
    const CELLS_PER_NODE: usize = 4;

    pub fn concrete() -> Exporter {
        Exporter { symbolic: false, ..Exporter::symbolic(VarId(0), Exporter::MAX_NODES) }
    }

    /// Keeps shadows as shared variables, and numbers unbound variables from `first_var`.
    pub fn symbolic(first_var: VarId, max_nodes: usize) -> Exporter {
        let (vars, visits) = Default::default();
        Exporter {
            symbolic: true,
            next_var: first_var.0,
            vars,
            visits,
            room: max_nodes,
            cycles: Vec::new(),
        }
    }

    /// The heap address of each unbound variable met so far.
    pub fn variables(&self) -> impl Iterator<Item = (VarId, Address)> {
        self.vars.iter().map(|(&address, &var)| (var, address))
    }

    /// Gives `None` once the terms have more nodes than allowed.
    pub fn export(&mut self, store: &Store, cell: Cell) -> Option<Term> {
        let mut open: Vec<(Address, Vec<Term>, usize)> = Vec::new();
        let symbolic = self.symbolic;
        let view = |cell: Cell| if symbolic { store.deref(cell) } else { store.value(cell) };
        let shared = store.shared_compounds(cell, view);
        let mut next = cell;
        loop {
            let room = self.room;
            self.room = room.checked_sub(1)?;
            store.exported.set(store.exported.get() + 1);
            let cell = view(next);
            let mut done = match cell.view() {
                View::Struct(structure) if !self.visits.contains_key(&structure) => {
                    if shared.contains(&structure) {
                        self.visits.insert(structure, Visit::Open(None));
                    }
                    open.push((structure, Vec::with_capacity(store.args(structure).len()), room));
                    None
                }
                View::Struct(structure) => Some(self.revisit(structure)?),
                View::Var(address) => Some(Term::Var(
                    *self.vars.entry(address).or_insert_with(|| fresh(&mut self.next_var)),
                )),
                View::Shadow(id) => Some(Term::Var(id.var())),
                _ => store.constant(cell),
            };
            next = loop {
                let Some((structure, mut args, room)) = open.pop() else { return done };
                args.extend(done);
                if let Some(&arg) = store.args(structure).get(args.len()) {
                    open.push((structure, args, room));
                    break arg;
                }
                let term =
                    Term::compound(store.symbols.name(store.functor(structure).name()), args);
                done = Some(self.close(structure, term, room - self.room));
            };
        }
    }

    fn revisit(&mut self, structure: Address) -> Option<Term> {
        match self.visits.get_mut(&structure)? {
            Visit::Open(var) => {
                Some(Term::Var(*var.get_or_insert_with(|| fresh(&mut self.next_var))))
            }
            Visit::Done(term, nodes) => {
                self.room = self.room.checked_sub(*nodes - 1)?;
                Some(term.clone())
            }
        }
    }

    fn close(&mut self, structure: Address, mut term: Term, nodes: usize) -> Term {
        let Some(visit) = self.visits.get_mut(&structure) else { return term };
        if let Visit::Open(Some(var)) = *visit {
            self.cycles.push((var, std::mem::replace(&mut term, Term::Var(var))));
        }
        *visit = Visit::Done(term.clone(), nodes);
        term
    }
}

fn fresh(next_var: &mut u32) -> VarId {
    *next_var += 1;
    VarId(*next_var - 1)
}
