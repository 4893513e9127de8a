//! Queries: goals that Rust code runs.

use super::{Alternative, Continuation, Flow, Machine, Next, Signal, Stop};
use crate::code::Code;
use crate::state::OccursCheck;
use crate::store::{Cell, Functor, Symbol};

/// Each query inside a query uses the Rust stack.
const MAX_NESTING: usize = 100;

/// An open query. The cells from before it was opened stay where they are until it is closed.
pub(crate) struct Query {
    /// The position of its barrier among the choice points.
    level: usize,
    /// The goal, until it has been called.
    start: Option<(Symbol, Cell)>,
    context: Symbol,
    callee: Functor,
    on_failure: Option<Continuation>,
    outer_floor: usize,
}

impl Machine {
    pub(crate) fn open_query(&mut self, module: Symbol, goal: Cell) -> Query {
        // The registers matter only to a built-in that is running.
        let arity = if self.nesting == 0 { 0 } else { self.callee.arity() };
        self.nesting += 1;
        self.store.set_checks_occurs(self.state.settings.flags.occurs_check != OccursCheck::Off);
        self.push_choice(Alternative::Barrier, arity);
        let (context, callee, on_failure) = (self.context, self.callee, self.on_failure.take());
        let outer_floor = std::mem::replace(&mut self.floor, self.choices.len());
        Query {
            level: self.level() - 1,
            start: Some((module, goal)),
            context,
            callee,
            on_failure,
            outer_floor,
        }
    }

    /// The lowest level that a goal of the innermost query may cut back to.
    pub(crate) fn floor(&self) -> usize {
        self.floor
    }

    /// Looks for the query's next answer. An error comes back as `Signal::Throw`.
    pub(crate) fn next_answer(&mut self, query: &mut Query) -> Flow {
        let next = query.start.take().map_or(Next::Fail, |(module, goal)| self.start(module, goal));
        self.drive(next)
    }

    /// The first call of a query.
    pub(super) fn start(&mut self, module: Symbol, goal: Cell) -> Next {
        self.continuation.pc = Code::EXIT;
        self.registers[0] = goal;
        Next::Call(self.database.predicate_id(module, Functor::new(Symbol::CALL, 1)))
    }

    /// Runs the innermost query from `next`, until it has an answer or has no more.
    pub(super) fn drive(&mut self, mut next: Next) -> Flow {
        if self.nesting > MAX_NESTING {
            return Err(Stop::Memory.into());
        }
        loop {
            match self.interpret(next) {
                Ok(succeeded) => return Ok(succeeded),
                Err(signal) => next = self.unwind(signal)?,
            }
        }
    }

    /// Whether the query's latest answer left a choice point.
    pub(crate) fn may_have_more(&self, query: &Query) -> bool {
        self.level() > query.level + 1
    }

    /// Cuts what is left of the query, with its clean-up goals. The bindings of its latest answer stay.
    pub(crate) fn commit_query(&mut self, query: &Query) -> Result<(), Signal> {
        self.cut(query.level + 1)
    }

    /// Ends the query, and gives the registers back to the built-in that opened it.
    pub(crate) fn close_query(&mut self, query: Query) {
        self.cleanups.retain(|&level| level < query.level);
        self.discard(query.level + 1);
        let barrier = &self.choices[query.level];
        self.continuation = barrier.continuation;
        let saved = &self.saved[barrier.saved as usize..];
        self.registers[..saved.len()].copy_from_slice(saved);
        self.discard(query.level);
        (self.context, self.callee, self.on_failure) =
            (query.context, query.callee, query.on_failure);
        self.floor = query.outer_floor;
        self.nesting -= 1;
    }

    /// `once/1` from Rust. It nests on the Rust stack, so control constructs do not use it.
    pub(crate) fn solve_once(&mut self, module: Symbol, goal: Cell) -> Flow {
        let mut query = self.open_query(module, goal);
        let outcome = self
            .next_answer(&mut query)
            .and_then(|succeeded| self.commit_query(&query).map(|()| succeeded));
        self.close_query(query);
        outcome
    }
}
