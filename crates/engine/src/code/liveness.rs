//! Finds what the rest of a clause still needs of its frame.

use std::collections::{BTreeMap, BTreeSet};

use super::{Code, Instruction, Pc, Slot};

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
            _ => {}
        }
    }
}

impl Code {
    /// `start` must be in a body. Jumps only go forward, so one pass in order meets each write first.
    pub fn needs_from(&self, start: Pc) -> Needs {
        use Instruction::*;
        let (mut uses, mut cuts, mut commits) = (Uses::default(), false, false);
        let mut reachable = BTreeSet::from([start]);
        while let Some(pc) = reachable.pop_first() {
            let instruction = self.instructions[pc as usize];
            uses.note(instruction);
            match instruction {
                Jump(target) | Try(target) | OnFailure(target) => _ = reachable.insert(target),
                IntCompute { general, .. } | IntTest { general, .. } => {
                    _ = reachable.insert(general)
                }
                Cut => cuts = true,
                CutTo(level, _) | SoftCut(level) => commits |= uses.read(level),
                _ => {}
            }
            if !matches!(instruction, Jump(_) | LastCall(_) | Return | Fail | Exit) {
                reachable.insert(pc + 1);
            }
        }
        let frame_size = uses.0.last_key_value().map_or(super::FRAME_HEADER, |(slot, _)| slot + 1);
        let slots = uses.0.into_iter().filter(|(_, is_read)| *is_read).map(|(slot, _)| slot);
        Needs { slots: slots.collect(), frame_size, cuts, commits }
    }
}
