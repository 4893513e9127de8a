//! The main loop, and the instructions of a clause's body.

use super::{Alternative, Continuation, Frame, Machine, Next, Signal};
use crate::code::{self, Instruction, IntSource, Slot};
use crate::store::Cell;

const CELLS_PER_RETURN: usize = 4;

impl Machine {
    /// Runs until the innermost query has an answer or has no more, or a signal is raised.
    pub(super) fn interpret(&mut self, mut next: Next) -> Result<bool, Signal> {
        loop {
            next = match next {
                Next::Call(predicate) => self.call(predicate)?,
                Next::CallInContext(predicate, context) => {
                    self.call_in_context(predicate, context)?
                }
                Next::Run(continuation) if self.store.may_wake() => self.wake(continuation)?,
                Next::Run(continuation) => self.run_body(continuation)?,
                Next::Fail => self.backtrack()?,
                Next::Done(succeeded) => return Ok(succeeded),
            };
        }
    }

    #[inline(always)]
    fn run_body(&mut self, start: Continuation) -> Result<Next, Signal> {
        let Continuation { mut frame, mut pc } = start;
        loop {
            pc += 1;
            match self.code.instructions[pc as usize - 1] {
                Instruction::PutVar(slot, register) => {
                    let var = self.store.new_var();
                    *self.slot(frame, slot) = var;
                    *self.register(register) = var;
                }
                Instruction::PutValue(slot, register) => {
                    *self.register(register) = *self.slot(frame, slot)
                }
                Instruction::PutConstant(register, constant) => *self.register(register) = constant,
                Instruction::PutStruct(register, functor) => {
                    *self.register(register) = Cell::structure(self.store.top());
                    pc = self.build_struct(functor, pc, frame);
                }
                Instruction::SlotStruct(slot, functor) => {
                    if let Some(var) = self.slot(frame, slot).as_var() {
                        // The variable is newer than every choice point.
                        self.store.fill_reserved(var, Cell::structure(self.store.top()));
                    }
                    pc = self.build_struct(functor, pc, frame);
                }
                Instruction::Literal(slot, literal) => self.load_literal(frame, slot, literal),
                Instruction::NewVar(slot) => *self.slot(frame, slot) = self.store.new_var(),
                Instruction::Call(predicate) => {
                    self.continuation = Continuation { frame, pc };
                    return Ok(Next::Call(predicate));
                }
                Instruction::LastCall(predicate) => {
                    self.continuation = self.caller_of(frame);
                    return Ok(Next::Call(predicate));
                }
                Instruction::CallInContext(predicate) => {
                    return Ok(self.hand_on_context(predicate, frame, Some(pc)));
                }
                Instruction::LastCallInContext(predicate) => {
                    return Ok(self.hand_on_context(predicate, frame, None));
                }
                Instruction::Return | Instruction::Noted => {
                    // Each answer of a deep recursion returns through all its frames, with no call.
                    self.store.note_work(CELLS_PER_RETURN);
                    Continuation { frame, pc } = self.caller_of(frame)
                }
                Instruction::Unify => {
                    if !self.unify(self.registers[0], self.registers[1]) {
                        return Ok(Next::Fail);
                    }
                    if self.store.may_wake() {
                        return Ok(Next::Run(Continuation { frame, pc }));
                    }
                }
                Instruction::Jump(target) => pc = target,
                Instruction::Try(target) => {
                    self.continuation = Continuation { frame, pc: target };
                    self.push_choice(Alternative::Resume, 0);
                }
                Instruction::Cut => {
                    self.cut_in(Continuation { frame, pc }, self.cut_level_of(frame))?
                }
                Instruction::SaveLevel(slot) => {
                    *self.slot(frame, slot) = Cell::int(self.level() as i64)
                }
                Instruction::CutTo(slot, kept) => {
                    let level = self.saved_level(frame, slot) + usize::from(kept);
                    self.cut_in(Continuation { frame, pc }, level)?;
                }
                Instruction::SoftCut(slot) => {
                    let level = self.saved_level(frame, slot);
                    self.disable_choice(level);
                }
                Instruction::OnFailure(target) => {
                    self.on_failure = Some(Continuation { frame, pc: target })
                }
                Instruction::Passed => self.on_failure = None,
                Instruction::Subsumed => {
                    if self.choices.last().is_some_and(|choice| self.store.bound_since(choice.mark))
                    {
                        return Ok(Next::Fail);
                    }
                }
                Instruction::IntCompute { function, target, left, right, general } => {
                    let operands = self.small_int(frame, left).zip(self.small_int(frame, right));
                    match operands.and_then(|(left, right)| code::compute(function, left, right)) {
                        Some(result) if Cell::fits(result) => {
                            *self.slot(frame, target.into()) = Cell::int(result)
                        }
                        _ => pc = general,
                    }
                }
                Instruction::IntTest { relation, left, right, general } => {
                    match self.small_int(frame, left).zip(self.small_int(frame, right)) {
                        Some((left, right)) if relation.holds(Some(left.cmp(&right))) => {}
                        Some(_) => return Ok(Next::Fail),
                        None => pc = general,
                    }
                }
                Instruction::Cover(branch) => {
                    if let Some(observer) = &mut self.observer {
                        observer.cover(branch);
                    }
                }
                Instruction::Await(branch, last_call) => {
                    if !self.observer.as_mut().is_some_and(|observer| observer.awaits(branch)) {
                        pc = last_call;
                    }
                }
                Instruction::At(site) => self.site = Some(site),
                Instruction::Leave => {
                    self.watch_exit(frame)?;
                    return Ok(Next::Run(self.caller_of(frame)));
                }
                Instruction::Exit => return Ok(Next::Done(true)),
                // `Fail`. The compiler puts the others only in a head, or after a functor.
                _ => return Ok(Next::Fail),
            }
        }
    }

    #[inline(always)]
    fn small_int(&self, frame: Frame, source: IntSource) -> Option<i64> {
        match source.decode() {
            Ok(value) => Some(value),
            Err(slot) => self.store.deref(self.stack[frame as usize + slot as usize]).as_int(),
        }
    }

    fn saved_level(&mut self, frame: Frame, slot: Slot) -> usize {
        self.slot(frame, slot).as_int().unwrap_or(0) as usize
    }

    #[inline(always)]
    fn cut_in(&mut self, here: Continuation, level: usize) -> Result<(), Signal> {
        // A clean-up goal may run, and must leave this frame alone.
        self.continuation = here;
        self.cut(level)
    }
}
