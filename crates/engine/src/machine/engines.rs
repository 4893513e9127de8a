//! Runs an engine: a goal with a heap and stacks of its own, which take the machine's place for a while.

use std::collections::BTreeMap;
use std::mem::swap;

use super::bounds::Bounds;
use super::choice::Choice;
use super::{Alternative, Continuation, Machine, Next, Signal, Stop};
use crate::builtins::Constraints;
use crate::store::{Cell, Functor, Heap, Stored, Symbol};

/// All that an engine has for itself.
pub(crate) struct Execution {
    /// The goal, until it has been called.
    goal: Option<Stored>,
    heap: Heap,
    continuation: Continuation,
    stack: Vec<Cell>,
    choices: Vec<Choice>,
    saved: Vec<Cell>,
    cleanups: Vec<usize>,
    on_failure: Option<Continuation>,
    floor: usize,
    bounds: Bounds,
    globals: BTreeMap<Symbol, Cell>,
    fd: Constraints,
    bags: Vec<Vec<Stored>>,
}

/// How an engine has handed control back.
pub(crate) enum Outcome {
    Yielded(Stored),
    Exhausted,
    Raised(Stored),
}

impl Execution {
    /// `goal` must hand over each result with `engine_yield/1`, and fail in the end.
    pub fn new(goal: Stored) -> Execution {
        Execution {
            goal: Some(goal),
            heap: Heap::default(),
            continuation: Machine::ROOT,
            stack: Machine::empty_stack(),
            choices: Vec::new(),
            saved: Vec::new(),
            cleanups: Vec::new(),
            on_failure: None,
            floor: 1,
            bounds: Bounds::default(),
            globals: BTreeMap::new(),
            fd: Constraints::default(),
            bags: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.goal.as_ref().map_or(0, Stored::bytes)
            + self.heap.bytes()
            + size_of_val(&self.stack[..])
            + size_of_val(&self.choices[..])
    }
}

impl Machine {
    /// Gives `false` if a part of the input could not be brought along.
    fn trade_places(&mut self, other: &mut Execution) -> bool {
        swap(&mut self.continuation, &mut other.continuation);
        swap(&mut self.stack, &mut other.stack);
        swap(&mut self.choices, &mut other.choices);
        swap(&mut self.saved, &mut other.saved);
        swap(&mut self.cleanups, &mut other.cleanups);
        swap(&mut self.on_failure, &mut other.on_failure);
        swap(&mut self.floor, &mut other.floor);
        self.budget.end_batch();
        swap(&mut self.budget.bounds, &mut other.bounds);
        swap(&mut self.state.globals, &mut other.globals);
        swap(&mut self.state.bags, &mut other.bags);
        swap(&mut self.state.fd, &mut other.fd);
        self.state.fd.propagated |= other.fd.propagated;
        self.store.swap_heap(&mut other.heap, self.input_cells())
    }

    /// Does `work` in an engine, for the running built-in.
    fn inside(
        &mut self,
        engine: &mut Execution,
        work: impl FnOnce(&mut Machine) -> Result<Outcome, Signal>,
    ) -> Result<Outcome, Stop> {
        let (callee, context) = (self.callee, self.context);
        let arguments = self.registers[..callee.arity()].to_vec();
        let tabling = self.state.tables.is_evaluating();
        self.callee = Functor::new(Symbol::TRUE, 0);
        self.nesting += 1;
        let outcome = match self.trade_places(engine) && !tabling {
            true => work(self).or_else(|signal| {
                let ball = self.ball(signal)?;
                Ok(Outcome::Raised(self.save_for_engine(ball)?))
            }),
            false => Err(refusal()),
        };
        let is_whole = self.trade_places(engine) && !self.state.tables.is_evaluating();
        self.nesting -= 1;
        (self.callee, self.context) = (callee, context);
        self.registers[..arguments.len()].copy_from_slice(&arguments);
        outcome.and_then(|outcome| if is_whole { Ok(outcome) } else { Err(refusal()) })
    }

    /// A copy for another heap. Finite domains belong to one heap.
    pub(crate) fn save_for_engine(&mut self, term: Cell) -> Result<Stored, Stop> {
        let variables = self.store.attributed_variables(term);
        if variables.into_iter().any(|var| self.store.attribute(var, Symbol::CLPFD).is_some()) {
            return Err(Stop::Unsupported("CLP(FD) constraints that pass between engines".into()));
        }
        Ok(self.store.save(term))
    }

    /// Runs an engine until it yields, ends or raises an error.
    pub(crate) fn run_engine(&mut self, engine: &mut Execution) -> Result<Outcome, Stop> {
        let goal = engine.goal.take();
        self.inside(engine, |machine| {
            let next = match goal {
                Some(goal) => {
                    let goal = machine.store.restore(&goal);
                    machine.push_choice(Alternative::Barrier, 0);
                    machine.start(Symbol::SYSTEM, goal)
                }
                None => Next::Run(machine.continuation),
            };
            Ok(match machine.drive(next)? {
                true => Outcome::Yielded(machine.save_for_engine(machine.registers[0])?),
                false => Outcome::Exhausted,
            })
        })
    }

    /// Runs the clean-up goals of an engine that is not to go on.
    pub(crate) fn end_engine(&mut self, engine: &mut Execution) -> Result<(), Stop> {
        self.inside(engine, |machine| machine.cut(1).map(|()| Outcome::Exhausted)).map(drop)
    }
}

fn refusal() -> Stop {
    Stop::Unsupported("an engine within a table, or after setarg/3 on the input".into())
}
