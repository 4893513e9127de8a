//! Finds what the rest of a clause still needs of its frame.

use std::collections::{BTreeMap, BTreeSet};

use super::{Code, FRAME_HEADER, Instruction, Pc, Slot};
use crate::database::PredicateId;

/// What the instructions from some point to the end of their clause depend on.
pub(crate) struct Needs {
    /// The slots that are read before they are written.
    pub slots: Vec<Slot>,
    /// One more than the highest slot in use.
    pub frame_size: Slot,
    /// They may cut back to the start of the clause.
    pub cuts: bool,
    /// They may end a condition or a negation that has already begun.
    pub commits: bool,
    pub callees: Vec<PredicateId>,
}

/// For each slot, whether it was read before it was written.
#[derive(Default)]
struct Uses(BTreeMap<Slot, bool>);

impl Uses {
    /// Gives whether the value is from before the scan.
    fn read(&mut self, slot: Slot) -> bool {
        *self.0.entry(slot).or_insert(true)
    }

    fn write(&mut self, slot: Slot) {
        self.0.entry(slot).or_insert(false);
    }

    fn note(&mut self, instruction: Instruction) {
        use Instruction::*;
        if let IntCompute { left, right, .. } | IntTest { left, right, .. } = instruction {
            for slot in [left, right].into_iter().filter_map(|source| source.decode().err()) {
                self.read(slot);
            }
        }
        match instruction {
            SlotStruct(slot, _) | ArgValue(slot) | PutValue(slot, _) => _ = self.read(slot),
            Literal(slot, _) | ArgVar(slot) | PutVar(slot, _) | NewVar(slot) | SaveLevel(slot) => {
                self.write(slot)
            }
            IntCompute { target, .. } => self.write(target.into()),
            Noted => _ = self.read(FRAME_HEADER),
            _ => {}
        }
    }
}

impl Instruction {
    pub fn callee_mut(&mut self) -> Option<&mut PredicateId> {
        use Instruction::*;
        match self {
            Call(id) | LastCall(id) | CallInContext(id) | LastCallInContext(id) => Some(id),
            _ => None,
        }
    }
}

impl Code {
    /// The instructions of a clause that can run from `start` on, in order. Jumps only go forward.
    pub fn reachable_from(&self, start: Pc) -> impl Iterator<Item = Pc> {
        use Instruction::*;
        let mut pending = BTreeSet::from([start]);
        std::iter::from_fn(move || {
            let pc = pending.pop_first()?;
            match self.instructions[pc as usize] {
                LastCall(_) | LastCallInContext(_) | Return | Noted | Leave | Fail | Exit => {}
                Jump(target) => _ = pending.insert(target),
                Try(other)
                | OnFailure(other)
                | Await(_, other)
                | IntCompute { general: other, .. }
                | IntTest { general: other, .. } => pending.extend([other, pc + 1]),
                _ => _ = pending.insert(pc + 1),
            }
            Some(pc)
        })
    }

    /// `start` must be in a body. One pass in order meets each write first.
    pub fn needs_from(&self, start: Pc) -> Needs {
        use Instruction::*;
        let (mut uses, mut cuts, mut commits) = (Uses::default(), false, false);
        let mut callees = Vec::new();
        for mut instruction in self.reachable_from(start).map(|pc| self.instructions[pc as usize]) {
            uses.note(instruction);
            callees.extend(instruction.callee_mut().copied());
            match instruction {
                Cut => cuts = true,
                CutTo(level, _) | SoftCut(level) => commits |= uses.read(level),
                _ => {}
            }
        }
        let frame_size = uses.0.last_key_value().map_or(FRAME_HEADER, |(slot, _)| slot + 1);
        let slots = uses.0.into_iter().filter(|(_, is_read)| *is_read).map(|(slot, _)| slot);
        Needs { slots: slots.collect(), frame_size, cuts, commits, callees }
    }
}
