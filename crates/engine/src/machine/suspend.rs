//! Copies the top of the continuation, to run it later and as often as needed.

use super::{Continuation, Machine};
use crate::code::{Code, Entry, Needs, Pc};
use crate::store::{Cell, Stored, Symbol};

/// Frames that wait for a value.
pub(crate) struct Suspension {
    /// Where each goes on, the outermost first.
    frames: Vec<(Pc, Needs)>,
    /// A compound of the awaited term and of the frames' slots.
    cells: Stored,
}

impl Suspension {
    pub fn bytes(&self) -> usize {
        self.cells.bytes() + size_of_val(&self.frames[..])
    }
}

impl Machine {
    /// The instruction that the running built-in returns to.
    pub(crate) fn return_address(&self) -> Pc {
        self.continuation.pc
    }

    /// Copies the continuation, down to the frame that goes on at `last`. Gives `None` if it depends on
    /// the present choice points, as it does in a condition, in `findall/3` or in `catch/3`.
    pub(crate) fn suspend(&mut self, awaited: Cell, last: Pc) -> Option<Suspension> {
        let (mut frames, mut cells) = (Vec::new(), Vec::new());
        let Continuation { mut frame, mut pc } = self.continuation;
        loop {
            let needs = self.code.needs_from(pc);
            let is_built_in = pc < self.code.system_end && pc != Code::CONTEXT;
            if is_built_in || needs.commits || (needs.cuts && !frames.is_empty()) {
                return None;
            }
            cells.extend(needs.slots.iter().rev().map(|&slot| *self.slot(frame, slot)));
            frames.push((pc, needs));
            if pc == last {
                break;
            }
            Continuation { frame, pc } = self.caller_of(frame);
        }
        cells.push(awaited);
        cells.reverse();
        frames.reverse();
        let cells = self.store.new_struct(Symbol::CALL, &cells);
        Some(Suspension { frames, cells: self.save(cells) })
    }

    /// Puts a copy of the frames on top of the continuation. Gives the term that they await.
    pub(crate) fn resume(&mut self, suspension: &Suspension) -> Option<Cell> {
        let awaited = self.store.restore(&suspension.cells).as_struct()? + 1;
        let mut next = awaited;
        for &(pc, Needs { ref slots, frame_size, .. }) in &suspension.frames {
            let frame = self.open_frame(Entry { start: pc, frame_size }, self.level());
            for &slot in slots {
                next += 1;
                *self.slot(frame, slot) = self.store.at(next);
            }
            self.continuation = Continuation { frame, pc };
        }
        Some(self.store.at(awaited))
    }
}
