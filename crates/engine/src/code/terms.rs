//! Compiles the matching and building of terms.

use concolog_term::{Compound, Number, Term, VarId};

use super::{Compiler, Instruction, Register, Slot};
use crate::store::{Cell, Functor};

/// A ground term this deep is copied whole instead of being built cell by cell.
const LITERAL_DEPTH: u32 = 4;

/// How a term gets to the place where it is needed.
enum Source<'t> {
    Void,
    First(Slot),
    Again(Slot),
    Constant(Cell),
    Structure(&'t Compound),
}

impl Compiler<'_> {
    pub(super) fn get(&mut self, term: &Term, register: Register) {
        match self.source(term) {
            Source::Void => {}
            Source::First(slot) => self.emit(Instruction::GetVar(slot, register)),
            Source::Again(slot) => self.emit(Instruction::GetValue(slot, register)),
            Source::Constant(cell) => self.emit(Instruction::GetConstant(register, cell)),
            Source::Structure(compound) => {
                self.structure(compound, |functor| Instruction::GetStruct(register, functor))
            }
        }
        self.release_literals();
    }

    pub(super) fn put(&mut self, term: &Term, register: Register) {
        match self.source(term) {
            Source::Void => {
                let slot = self.take_temporary();
                self.emit(Instruction::PutVar(slot, register));
                self.temporaries.push(slot);
            }
            Source::First(slot) => self.emit(Instruction::PutVar(slot, register)),
            Source::Again(slot) => self.emit(Instruction::PutValue(slot, register)),
            Source::Constant(cell) => self.emit(Instruction::PutConstant(register, cell)),
            Source::Structure(compound) => {
                self.structure(compound, |functor| Instruction::PutStruct(register, functor))
            }
        }
        self.release_literals();
    }

    /// Compounds inside a compound go through temporary slots, so nothing here or at run time recurses.
    fn structure(&mut self, root: &Compound, open_root: impl Fn(Functor) -> Instruction) {
        let mut pending = vec![(None, root)];
        while let Some((slot, compound)) = pending.pop() {
            let first_nested = pending.len();
            let mut args = Vec::with_capacity(compound.args().len());
            for arg in compound.args() {
                args.push(match self.source(arg) {
                    Source::Void => Instruction::ArgVoid,
                    Source::First(slot) => Instruction::ArgVar(slot),
                    Source::Again(slot) => Instruction::ArgValue(slot),
                    Source::Constant(cell) => Instruction::ArgConstant(cell),
                    Source::Structure(nested) => {
                        let slot = self.take_temporary();
                        pending.push((Some(slot), nested));
                        Instruction::ArgVar(slot)
                    }
                });
            }
            pending[first_nested..].reverse();
            let functor =
                Functor::new(self.store.symbols.intern_as_name(compound.name()), args.len());
            self.emit(
                slot.map_or_else(
                    || open_root(functor),
                    |slot| Instruction::SlotStruct(slot, functor),
                ),
            );
            self.code.instructions.extend(args);
            self.temporaries.extend(slot);
            self.release_literals();
        }
    }

    fn source<'t>(&mut self, term: &'t Term) -> Source<'t> {
        match term {
            Term::Var(var) if self.occurrences[var.index()] == 1 => Source::Void,
            Term::Var(var) if self.see(*var) => Source::First(Self::slot_of(*var)),
            Term::Var(var) => Source::Again(Self::slot_of(*var)),
            Term::Nil => Source::Constant(Cell::NIL),
            Term::Atom(name) => Source::Constant(self.store.new_atom(name)),
            Term::Number(Number::Int(value)) if Cell::fits(*value) => {
                Source::Constant(Cell::int(*value))
            }
            Term::Compound(compound) if !term.is_ground() || term.depth() < LITERAL_DEPTH => {
                Source::Structure(compound)
            }
            _ => Source::Again(self.literal(term)),
        }
    }

    fn literal(&mut self, term: &Term) -> Slot {
        let attempt = self.store.begin();
        let cell = self.store.import(term);
        self.code.literals.push(self.store.save(cell));
        self.store.abandon(attempt);
        let slot = self.take_temporary();
        self.emit(Instruction::Literal(slot, self.code.literals.len() as u32 - 1));
        self.literal_slots.push(slot);
        slot
    }

    fn release_literals(&mut self) {
        self.temporaries.append(&mut self.literal_slots);
    }

    /// Notes that the variable's slot is set from here on. Gives true the first time.
    pub(super) fn see(&mut self, var: VarId) -> bool {
        !std::mem::replace(&mut self.seen[var.index()], true)
    }

    pub(super) fn slot_of(var: VarId) -> Slot {
        super::FRAME_HEADER + var.0
    }

    pub(super) fn new_slot(&mut self) -> Slot {
        self.frame_size += 1;
        self.frame_size - 1
    }

    pub(super) fn take_temporary(&mut self) -> Slot {
        self.temporaries.pop().unwrap_or_else(|| self.new_slot())
    }
}
