//! What a program can change besides its predicates. A copy from before a run replaces it afterwards.

mod handles;
mod references;
mod settings;
pub(crate) mod streams;
mod tables;

use std::collections::BTreeMap;

pub(crate) use handles::{Engine, Handles, Trie};
use references::References;
pub(crate) use settings::{OccursCheck, Settings};
pub(crate) use streams::{Content, Position, StreamId, Streams};
pub(crate) use tables::{Status, TableId, Tables};

use crate::builtins::Constraints;
use crate::machine::Delimited;
use crate::store::{Cell, Stored, Symbol};

#[derive(Clone, Default)]
pub(crate) struct State {
    pub settings: Settings,
    pub streams: Streams,
    pub references: References,
    pub handles: Handles,
    pub delimited: Delimited,
    pub tables: Tables,
    /// Each global variable is the argument of a compound in the frozen part of the heap.
    pub globals: BTreeMap<Symbol, Cell>,
    pub fd: Constraints,
    /// The goals are a person's tests. Their verdicts count, and no claim is made from them.
    pub runs_tests: bool,
    /// The run was stopped at `halt/1` with this argument.
    pub exit_status: Option<i64>,
    /// The answers so far of each `findall/3` that is under way, the innermost last.
    pub bags: Vec<Vec<Stored>>,
    pub bag_bytes: usize,
    /// The state of the random number generator.
    pub seed: u64,
    /// The next call to a `det/1` predicate comes from the wrapper that checks it.
    pub checked_call: bool,
    /// The run has used a random number, the time, or something else that SWI-Prolog would not repeat.
    pub unstable: bool,
    /// SWI-Prolog would have run some goals in other threads, so the order of their effects is open.
    pub threaded: bool,
}

impl State {
    /// The cells that the collector must keep and update.
    pub fn roots(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.globals.values_mut().chain(self.fd.root())
    }

    pub fn bytes(&self) -> usize {
        self.bag_bytes
            + self.references.bytes()
            + self.handles.bytes
            + self.streams.bytes()
            + self.tables.bytes()
            + self.fd.bytes()
    }
}
