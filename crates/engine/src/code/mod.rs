//! Clauses compiled to instructions.

mod body;
mod determinism;
mod integers;
mod liveness;
mod terms;

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_program::{BranchPoint, CallSite};

use crate::database::PredicateId;
use crate::store::{Cell, Functor, Stored};

pub(crate) use body::{CompileError, Compiler};
pub(crate) use integers::compute;
pub(crate) use liveness::Needs;

/// An index into [`Code::instructions`].
pub(crate) type Pc = u32;
/// A cell of the current frame. Each variable of a clause has one.
pub(crate) type Slot = u32;
/// An argument register.
pub(crate) type Register = u16;

/// The slots before a frame's first variable.
pub(crate) const FRAME_HEADER: Slot = 2;
pub(crate) const MAX_ARITY: usize = 1024;

/// A slot, or a small integer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IntSource(i32);

impl IntSource {
    fn slot(slot: Slot) -> IntSource {
        IntSource((slot << 1) as i32)
    }

    fn constant(value: i64) -> Option<IntSource> {
        Some(IntSource(i32::try_from(value).ok()?.checked_mul(2)? | 1))
    }

    /// The integer, or else the slot.
    #[inline(always)]
    pub fn decode(self) -> Result<i64, Slot> {
        if self.0 & 1 == 1 { Ok(i64::from(self.0 >> 1)) } else { Err(self.0 as Slot >> 1) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    // A head, which ends at `Neck`. `Var` is a variable's first occurrence, and `Value` a later one.
    GetVar(Slot, Register),
    GetValue(Slot, Register),
    GetConstant(Register, Cell),
    GetStruct(Register, Functor),
    Neck,

    // In a head or a body.
    /// Matches a slot with a compound, or builds the compound if the slot is unbound.
    SlotStruct(Slot, Functor),
    /// Copies one of [`Code::literals`] to the heap.
    Literal(Slot, u32),

    // One of these follows a `..Struct` instruction for each argument.
    ArgVar(Slot),
    ArgValue(Slot),
    ArgConstant(Cell),
    ArgVoid,

    // The arguments of a call.
    PutVar(Slot, Register),
    PutValue(Slot, Register),
    PutConstant(Register, Cell),
    PutStruct(Register, Functor),
    NewVar(Slot),

    Call(PredicateId),
    LastCall(PredicateId),
    /// The same two in a transparent predicate, which hands on its caller's context module.
    CallInContext(PredicateId),
    LastCallInContext(PredicateId),
    Return,
    /// Unifies the first two registers.
    Unify,
    Fail,
    Jump(Pc),
    /// Pushes a choice point that resumes here.
    Try(Pc),
    Cut,
    /// Notes the number of choice points.
    SaveLevel(Slot),
    /// Cuts back to a saved level, but for this many choice points above it.
    CutTo(Slot, u8),
    /// Disables the choice point just above a saved level.
    SoftCut(Slot),
    /// Until `Passed`, failure jumps here. Only tests that bind nothing run meanwhile.
    OnFailure(Pc),
    Passed,
    /// Fails if the head bound a variable of the call, which a `=>` rule must not.
    Subsumed,
    /// The goal of a query has succeeded.
    Exit,
    /// A watched call has succeeded.
    Leave,
    /// Returns from a frame that only holds a note on the call above it.
    Noted,

    // Arithmetic on small integers. Anything else, shadows included, jumps to the ordinary call at `general`.
    IntCompute {
        function: Function,
        target: u16,
        left: IntSource,
        right: IntSource,
        general: Pc,
    },
    IntTest {
        relation: Relation,
        left: IntSource,
        right: IntSource,
        general: Pc,
    },

    // Only in the user's clauses, and only when they are instrumented.
    /// Covers one of [`Code::branches`].
    Cover(u32),
    /// Jumps to a last call, unless the frame is to stay so that this branch can be covered after the call.
    Await(u32, Pc),
    /// What follows is one of [`Code::sites`].
    At(u32),
}

pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    pub literals: Vec<Stored>,
    pub branches: Vec<BranchPoint>,
    pub sites: Vec<CallSite>,
    /// The instructions before this belong to built-ins.
    pub system_end: Pc,
}

impl Code {
    /// Where a query goes on once its goal has succeeded.
    pub const EXIT: Pc = 0;
    /// Where a watched call goes on once it has succeeded.
    pub const LEAVE: Pc = 1;
    /// Where a transparent predicate goes on. The frame's note is its context module.
    pub const CONTEXT: Pc = 2;
    /// Where a call goes on under a depth limit. The frame's note is its depth.
    pub const DEPTH: Pc = 3;

    pub fn new() -> Code {
        Code {
            instructions: vec![
                Instruction::Exit,
                Instruction::Leave,
                Instruction::Noted,
                Instruction::Noted,
            ],
            literals: Vec::new(),
            branches: Vec::new(),
            sites: Vec::new(),
            system_end: 0,
        }
    }
}

/// Where a compiled clause starts, and how large its frame is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub start: Pc,
    pub frame_size: Slot,
}
