//! Matches a clause's head, and builds the compounds of its body.

use super::{Frame, Machine};
use crate::code::{Entry, Instruction, MAX_ARITY, Pc, Register, Slot};
use crate::database::Clause;
use crate::store::{Address, Cell, Functor};

impl Machine {
    #[inline(always)]
    pub(super) fn slot(&mut self, frame: Frame, slot: Slot) -> &mut Cell {
        &mut self.stack[frame as usize + slot as usize]
    }

    #[inline(always)]
    pub(super) fn register(&mut self, register: Register) -> &mut Cell {
        &mut self.registers[register as usize % MAX_ARITY]
    }

    /// Makes room for a clause's frame above all that is in use.
    #[inline(always)]
    pub(super) fn open_frame(&mut self, entry: Entry, cut_level: usize) -> Frame {
        let frame = self.stack_top();
        let end = frame + entry.frame_size;
        if self.stack.len() < end as usize {
            self.stack.resize(end as usize + 4096, Cell::NIL);
        }
        let header = [
            Cell::pair(self.continuation.frame, self.continuation.pc),
            Cell::pair(cut_level as u32, end),
        ];
        self.stack[frame as usize..][..2].copy_from_slice(&header);
        frame
    }

    /// Unifies the registers with the head that starts at `pc`. Gives the start of the body.
    #[inline(always)]
    pub(super) fn unify_head(&mut self, mut pc: Pc, frame: Frame) -> Option<Pc> {
        loop {
            pc += 1;
            match self.code.instructions[pc as usize - 1] {
                Instruction::GetVar(slot, register) => {
                    *self.slot(frame, slot) = *self.register(register)
                }
                Instruction::GetValue(slot, register) => {
                    let (left, right) = (*self.slot(frame, slot), *self.register(register));
                    self.store.unify(left, right).then_some(())?;
                }
                Instruction::GetConstant(register, constant) => {
                    let cell = *self.register(register);
                    self.unify_constant(cell, constant)?;
                }
                Instruction::GetStruct(register, functor) => {
                    let cell = *self.register(register);
                    pc = self.unify_struct(cell, functor, pc, frame)?;
                }
                Instruction::SlotStruct(slot, functor) => {
                    let cell = *self.slot(frame, slot);
                    pc = self.unify_struct(cell, functor, pc, frame)?;
                }
                Instruction::Literal(slot, literal) => self.load_literal(frame, slot, literal),
                _ => return Some(pc),
            }
        }
    }

    /// Unifies the registers with a clause's head, and does nothing else.
    pub(crate) fn try_head(&mut self, clause: &Clause) -> bool {
        let Some(entry) = clause.entry else { return self.unify_with_term(clause) };
        let frame = self.open_frame(entry, 0);
        self.unify_head(entry.start, frame).is_some()
    }

    #[inline(never)]
    pub(super) fn unify_with_term(&mut self, clause: &Clause) -> bool {
        let [head, _] = clause.instantiate(&mut self.store);
        let Some(head) = self.store.peek(head).as_struct() else { return true };
        (0..self.store.functor(head).arity())
            .all(|n| self.store.unify(self.registers[n], self.store.at(head + 1 + n)))
    }

    #[inline(never)]
    pub(super) fn load_literal(&mut self, frame: Frame, slot: Slot, literal: u32) {
        *self.slot(frame, slot) = self.store.restore(&self.code.literals[literal as usize]);
    }

    #[inline(always)]
    fn unify_constant(&mut self, cell: Cell, constant: Cell) -> Option<()> {
        let value = self.store.value(cell);
        if value != constant {
            self.store.bind(value.as_var()?, constant);
        }
        Some(())
    }

    #[inline(always)]
    fn unify_struct(&mut self, cell: Cell, functor: Functor, pc: Pc, frame: Frame) -> Option<Pc> {
        let value = self.store.value(cell);
        if let Some(structure) = value.as_struct() {
            (self.store.functor(structure) == functor).then_some(())?;
            return self.unify_args(structure, functor.arity(), pc, frame);
        }
        self.store.bind(value.as_var()?, Cell::structure(self.store.top()));
        Some(self.build_struct(functor, pc, frame))
    }

    #[inline(always)]
    fn unify_args(&mut self, structure: Address, arity: usize, pc: Pc, frame: Frame) -> Option<Pc> {
        for n in 0..arity {
            let arg = self.store.at(structure + 1 + n);
            match self.code.instructions[pc as usize + n] {
                Instruction::ArgVar(slot) => *self.slot(frame, slot) = arg,
                Instruction::ArgValue(slot) => {
                    let value = *self.slot(frame, slot);
                    self.store.unify(value, arg).then_some(())?;
                }
                Instruction::ArgConstant(constant) => self.unify_constant(arg, constant)?,
                _ => {}
            }
        }
        Some(pc + arity as Pc)
    }

    /// Builds a compound on top of the heap from the instructions at `pc`. Gives the instruction after them.
    #[inline(always)]
    pub(super) fn build_struct(&mut self, functor: Functor, pc: Pc, frame: Frame) -> Pc {
        self.store.push(functor.cell());
        for n in 0..functor.arity() {
            match self.code.instructions[pc as usize + n] {
                Instruction::ArgVar(slot) => *self.slot(frame, slot) = self.store.new_var(),
                Instruction::ArgValue(slot) => {
                    // With the value itself, a compound that `nb_linkarg/3` keeps outlives older bindings.
                    let value = *self.slot(frame, slot);
                    self.store.push(self.store.deref(value));
                }
                Instruction::ArgConstant(constant) => self.store.push(constant),
                _ => _ = self.store.new_var(),
            }
        }
        pc + functor.arity() as Pc
    }
}
