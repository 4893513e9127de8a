//! The machine: registers, stacks and the loop that runs compiled clauses.
//!
//! Variables live only on the heap, so a frame can be dropped or reused without leaving a dangling pointer.

mod bounds;
mod budget;
mod call;
mod choice;
mod context;
mod delimited;
mod engines;
mod head;
mod interpreter;
mod query;
mod signal;
mod suspend;
mod unwind;
mod wake;
mod watch;

use crate::builtins::ClassRanges;
use crate::code::{Code, Entry, FRAME_HEADER, MAX_ARITY, Pc};
use crate::database::{Database, PredicateId};
use crate::load::Loaded;
use crate::observe::Observer;
use crate::run::Checkpoint;
use crate::shadow::Recorder;
use crate::state::State;
use crate::store::{Cell, Functor, Store, Symbol};

pub(crate) use bounds::Depth;
pub(crate) use budget::CELLS_PER_STEP;
pub use budget::{Interrupt, Limits};
pub(crate) use choice::{Alternative, Attempted};
pub(crate) use context::is_module_sensitive;
pub(crate) use delimited::Delimited;
pub(crate) use engines::{Execution, Outcome};
pub(crate) use query::Query;
pub use signal::Stop;
pub(crate) use signal::{Flow, Signal};
pub(crate) use suspend::Suspension;
pub(crate) use watch::Watcher;
pub use watch::{Call, Repetition, Watch, Watched};

use budget::Budget;
use choice::Choice;

/// The index of a frame's header in the stack.
pub(crate) type Frame = u32;

/// A place to go on from: an instruction, and the frame that it works in.
#[derive(Clone, Copy)]
pub(crate) struct Continuation {
    pub frame: Frame,
    pub pc: Pc,
}

/// What the machine does next.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    Call(PredicateId),
    /// A call whose context is this module, and not the one in which it is looked up.
    CallInContext(PredicateId, Symbol),
    Run(Continuation),
    Fail,
    /// The innermost query has an answer, or has no more.
    Done(bool),
}

/// A loaded program and the means to run it. It belongs to one thread; loading is repeatable, so
/// each thread loads its own.
pub struct Machine {
    pub(crate) store: Store,
    pub(crate) code: Code,
    pub(crate) database: Database,
    /// All else that a run can change.
    pub(crate) state: State,
    pub(crate) loaded: Loaded,
    pub(crate) checkpoint: Checkpoint,
    pub(crate) class_ranges: ClassRanges,
    pub(crate) observer: Option<Box<Observer>>,
    pub(crate) watch: Watch,
    pub(crate) recorder: Option<Box<Recorder>>,
    /// The module that the running built-in was called from.
    pub(crate) context: Symbol,
    /// The predicate that is being called.
    pub(crate) callee: Functor,
    /// The latest of [`Code::sites`] to be passed.
    pub(crate) site: Option<u32>,
    pub(crate) registers: Box<[Cell; MAX_ARITY]>,
    pub(crate) budget: Budget,
    pub(crate) work: u64,
    /// The heads that this run has tried only to see whether they match.
    pub(crate) tried_heads: u64,
    continuation: Continuation,
    /// Frames: the caller's continuation, then the cut level and the frame's end, then the slots.
    stack: Vec<Cell>,
    choices: Vec<Choice>,
    /// The registers that each choice point restores.
    saved: Vec<Cell>,
    /// The positions in `choices` of the pending clean-up goals.
    cleanups: Vec<usize>,
    /// Where a failing test goes, instead of to the latest choice point.
    on_failure: Option<Continuation>,
    /// The number of open queries.
    nesting: usize,
    floor: usize,
}

impl Machine {
    const ROOT: Continuation = Continuation { frame: 0, pc: Code::EXIT };

    /// A machine with no predicates at all.
    pub(crate) fn bare(loaded: Loaded) -> Machine {
        Machine {
            store: Store::default(),
            code: Code::new(),
            database: Database::default(),
            state: State::default(),
            loaded,
            checkpoint: Checkpoint::default(),
            class_ranges: ClassRanges::default(),
            observer: None,
            watch: Watch::Off,
            recorder: None,
            context: Symbol::USER,
            callee: Functor::new(Symbol::TRUE, 0),
            site: None,
            registers: Box::new([Cell::NIL; MAX_ARITY]),
            budget: Budget::new(Limits::default()),
            work: 0,
            tried_heads: 0,
            continuation: Machine::ROOT,
            stack: Machine::empty_stack(),
            choices: Vec::new(),
            saved: Vec::new(),
            cleanups: Vec::new(),
            on_failure: None,
            nesting: 0,
            floor: 0,
        }
    }

    fn empty_stack() -> Vec<Cell> {
        vec![Cell::pair(0, Code::EXIT), Cell::pair(0, FRAME_HEADER)]
    }

    /// The arguments of the running built-in, dereferenced. Any of them may be a shadow.
    #[inline(always)]
    pub(crate) fn args<const N: usize>(&self) -> [Cell; N] {
        std::array::from_fn(|n| self.store.deref(self.registers[n]))
    }

    /// Where the clause that runs in `frame` returns to.
    #[inline(always)]
    fn caller_of(&self, frame: Frame) -> Continuation {
        let (frame, pc) = self.stack[frame as usize].to_pair();
        Continuation { frame, pc }
    }

    /// Makes the next call return through a frame at `pc` that holds nothing but `note`.
    fn push_note(&mut self, pc: Pc, note: Cell) {
        let frame = self.open_frame(Entry { start: pc, frame_size: FRAME_HEADER + 1 }, 0);
        *self.slot(frame, FRAME_HEADER) = note;
        self.continuation = Continuation { frame, pc };
    }

    fn note_in(&self, frame: Frame) -> Cell {
        self.stack[(frame + FRAME_HEADER) as usize]
    }

    /// The places that the running goal returns through, up to the end of the innermost query.
    fn ancestors(&self) -> impl Iterator<Item = Continuation> {
        std::iter::successors(Some(self.continuation), |place| Some(self.caller_of(place.frame)))
            .take_while(|place| place.pc != Code::EXIT)
    }

    #[inline(always)]
    fn cut_level_of(&self, frame: Frame) -> usize {
        self.stack[frame as usize + 1].to_pair().0 as usize
    }

    /// The first place in the stack that neither the continuation nor a choice point needs.
    #[inline(always)]
    fn stack_top(&self) -> Frame {
        let continued = self.stack[self.continuation.frame as usize + 1].to_pair().1;
        self.choices.last().map_or(continued, |choice| choice.stack_top.max(continued))
    }
}
