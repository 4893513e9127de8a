//! Keeps track of which of the user's calls are under way, and of one that repeats its ancestor.
//!
//! A watched call gets a small frame of its own, so last calls hide no ancestor and each exit is seen.

use std::ops::Range;

use concolog_constraint::local;
use concolog_program::Label;
use concolog_term::Term;

use super::{Frame, Machine, Signal, Stop};
use crate::code::Code;
use crate::database::{Origin, PredicateId};
use crate::store::{Cell, Exporter, Store, View};

/// Calls nearer to the goal than this are compared with none, which spares most runs all the work.
const FIRST_ANCHOR_DEPTH: u32 = 8;
/// Larger calls are neither compared nor reported, and nor are larger answers.
const MAX_NODES: usize = 2000;
/// How many calls are reported, counting from the goal.
const MAX_REPORTED_DEPTH: usize = 96;
const MAX_REPORTED_CALLS: usize = 2000;
/// The steps during which a run is watched for loops alone. A short run pays nothing, and a long one little.
const LOOP_WINDOW: Range<u64> = 200..800;

/// How closely observed runs are watched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Watch {
    #[default]
    Off,
    /// Stops a symbolic run that loops early on, if the rest of it could add nothing to its path.
    Loops,
    /// Gives a [`Watched`], and stops a run that is proved to loop as if it had passed the step limit.
    Calls,
    /// Keeps the arguments of the calls too.
    Arguments,
}

/// A call to one of the user's predicates.
#[derive(Clone, Debug)]
pub struct Call {
    /// The predicate's first clause.
    pub predicate: Label,
    /// The call site that was passed last before it.
    pub site: Option<u32>,
    /// As it was when it was called.
    pub goal: Option<Term>,
}

/// A call that was a variant of its ancestor, with no change of state between them.
#[derive(Clone, Debug)]
pub struct Repetition {
    pub call: Call,
    /// The ancestor gave no answer since the repetition before, so it will neither give one nor fail.
    pub endless: bool,
    /// The goal had an answer while the ancestor was open, and so nothing cuts it.
    pub uncut: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Watched {
    /// The outermost of the calls that were under way when the run raised its error or was stopped.
    pub calls: Vec<Call>,
    /// With [`Watch::Arguments`], the first calls of the run, in order.
    pub made: Vec<Call>,
    /// How many were under way in all.
    pub depth: usize,
    /// The latest exception came from a built-in, and not from `throw/1`.
    pub raised_by_builtin: bool,
    /// One among the calls that were under way.
    pub repetition: Option<Repetition>,
    /// Each answer over the shared variables of the path, unless it is cyclic or huge.
    pub symbolic_answers: Vec<Option<Term>>,
}

/// Counts the watched calls of a run. A later call has a greater one.
type CallId = usize;

struct Record {
    call: Call,
    parent: Option<CallId>,
    depth: u32,
    /// The ancestor that its descendants are compared with. As in Brent's test, that is the one
    /// whose depth is the greatest power of two.
    anchor: Option<usize>,
    /// The latest call in its line that is a variant of the anchor, the anchor included.
    variant: CallId,
    /// The number of calls that had been made when it last gave an answer.
    last_exit: CallId,
    /// The number of answers that the goal had before it.
    answers_before: usize,
}

struct Anchor {
    call: CallId,
    changes: u64,
    arguments: Option<Vec<Token>>,
}

#[derive(PartialEq)]
enum Token {
    Cell(Cell),
    Variable(usize),
    Constant(Option<Term>),
}

#[derive(Default)]
pub(crate) struct Watcher {
    watch: Watch,
    records: Vec<Record>,
    anchors: Vec<Anchor>,
    answers: usize,
    /// The call that was made last, or in which the latest exception was raised.
    latest: Option<CallId>,
    endless: Option<CallId>,
    watched: Watched,
}

impl Watcher {
    pub fn new(watch: Watch) -> Option<Watcher> {
        (watch != Watch::Off).then(|| Watcher { watch, ..Watcher::default() })
    }

    pub fn finish(mut self) -> Watched {
        let start = self.endless.or(self.latest);
        let line: Vec<CallId> =
            std::iter::successors(start, |&call| self.records[call].parent).collect();
        let repetition = |&call: &CallId| {
            let record = &self.records[call];
            let anchor = self.anchors[record.anchor?].call;
            (record.variant == call && anchor != call).then(|| Repetition {
                call: record.call.clone(),
                endless: self.endless == Some(call),
                uncut: self.records[anchor].answers_before < self.answers,
            })
        };
        let repetitions = line.iter().rev().filter_map(repetition);
        self.watched.repetition = repetitions.min_by_key(|found| (!found.endless, !found.uncut));
        let outermost = line.iter().rev().take(MAX_REPORTED_DEPTH);
        self.watched.calls = outermost.map(|&call| self.records[call].call.clone()).collect();
        let made = self.records.into_iter().map(|record| record.call);
        let made = made.filter(|call| call.goal.is_some()).take(MAX_REPORTED_CALLS).collect();
        Watched { depth: line.len(), made, ..self.watched }
    }
}

/// The arguments in prefix order, with variables numbered, so that variants give equal tokens.
/// `view` says whether a shadow stands for its value or for itself.
fn tokens<'s>(
    store: &'s Store,
    arguments: &[Cell],
    view: fn(&Store, Cell) -> Cell,
) -> impl Iterator<Item = Token> + use<'s> {
    let mut pending: Vec<Cell> = arguments.iter().rev().copied().collect();
    let mut variables = Vec::new();
    std::iter::from_fn(move || {
        let cell = view(store, pending.pop()?);
        Some(match cell.view() {
            View::Var(address) => {
                let known = variables.iter().position(|&seen| seen == address);
                Token::Variable(known.unwrap_or_else(|| {
                    variables.push(address);
                    variables.len() - 1
                }))
            }
            View::Struct(structure) => {
                pending.extend(store.args(structure).iter().rev());
                Token::Cell(store.functor(structure).cell())
            }
            View::Blob(_) => Token::Constant(store.constant(cell)),
            _ => Token::Cell(cell),
        })
    })
}

impl Machine {
    /// Sets how closely the observed runs are watched from now on.
    pub fn set_watch(&mut self, watch: Watch) {
        self.watch = watch;
    }

    fn watcher(&mut self) -> Option<&mut Watcher> {
        self.observer.as_mut()?.watcher.as_mut()
    }

    /// Grows with every change that a later call could notice.
    fn count_changes(&self) -> u64 {
        self.database.edits
            + self.store.assignments
            + self.state.streams.reads
            + self.state.handles.uses
    }

    /// The innermost watched call that the continuation returns through.
    fn current_call(&self) -> Option<CallId> {
        self.ancestors().find(|place| place.pc == Code::LEAVE).map(|it| self.call_in(it.frame))
    }

    fn call_in(&self, frame: Frame) -> CallId {
        self.note_in(frame).as_int().unwrap_or(0) as CallId
    }

    /// Notes the call in the registers, if it is one to watch.
    pub(super) fn watch_call(&mut self, id: PredicateId) {
        let steps = self.budget.steps();
        if self.watcher().is_none_or(|it| it.watch == Watch::Loops && !LOOP_WINDOW.contains(&steps))
        {
            return;
        }
        let predicate = self.database.get(id);
        let label = predicate.first_label.filter(|_| predicate.origin == Origin::User);
        // A table suspends and resumes frames, so no call inside one has a fixed line of ancestors.
        let Some(label) = label.filter(|_| !self.state.tables.is_evaluating()) else { return };
        let Some(mut watcher) = self.observer.as_mut().and_then(|seen| seen.watcher.take()) else {
            return;
        };
        let call = self.record_call(&mut watcher, label);
        if watcher.endless.is_some() {
            self.budget.set_step_limit(0);
        }
        if let Some(observer) = &mut self.observer {
            observer.watcher = Some(watcher);
        }
        self.push_note(Code::LEAVE, Cell::int(call as i64));
    }

    fn record_call(&mut self, watcher: &mut Watcher, predicate: Label) -> CallId {
        let (id, parent) = (watcher.records.len(), self.current_call());
        let (depth, mut anchor, mut variant) = parent.map_or((1, None, id), |parent| {
            let parent = &watcher.records[parent];
            (parent.depth + 1, parent.anchor, parent.variant)
        });
        let arguments = || self.call_tokens(watcher.watch);
        if depth >= FIRST_ANCHOR_DEPTH && depth.is_power_of_two() {
            let arguments: Vec<Token> = arguments().take(MAX_NODES).collect();
            let arguments = (arguments.len() < MAX_NODES).then_some(arguments);
            watcher.anchors.push(Anchor { call: id, changes: self.count_changes(), arguments });
            (anchor, variant) = (Some(watcher.anchors.len() - 1), id);
        } else if let Some(anchor) = anchor.map(|anchor| &watcher.anchors[anchor])
            && watcher.records[anchor.call].call.predicate == predicate
            && anchor.changes == self.count_changes()
            && !self.state.unstable
            && !self.budget.bounds.is_set()
            && !self.store.has_attributed()
            && let Some(expected) = &anchor.arguments
            && arguments().zip(expected).all(|(token, expected)| token == *expected)
        {
            // The next round goes as this one did: its answers die where those of this one died.
            if watcher.records[anchor.call].last_exit <= variant {
                watcher.endless.get_or_insert(id);
            }
            variant = id;
        }
        let is_kept = watcher.watch == Watch::Arguments && depth as usize <= MAX_REPORTED_DEPTH;
        let goal = is_kept.then(|| self.export_call()).flatten();
        watcher.records.push(Record {
            call: Call { predicate, site: self.site, goal },
            parent,
            depth,
            anchor,
            variant,
            last_exit: 0,
            answers_before: watcher.answers,
        });
        watcher.latest = Some(id);
        id
    }

    /// To repeat its path as well, a call must have the same shadows, and the open inputs the same form.
    fn call_tokens(&self, watch: Watch) -> impl Iterator<Item = Token> {
        let arguments = &self.registers[..self.callee.arity()];
        match watch {
            Watch::Loops => {
                let cells: Vec<Cell> =
                    arguments.iter().copied().chain(self.open_inputs()).collect();
                tokens(&self.store, &cells, Store::decided)
            }
            _ => tokens(&self.store, arguments, Store::peek),
        }
    }

    fn export_call(&mut self) -> Option<Term> {
        let arguments = &self.registers[..self.callee.arity()];
        if tokens(&self.store, arguments, Store::peek).nth(MAX_NODES).is_some() {
            return None;
        }
        let goal = match arguments {
            [] => Cell::atom(self.callee.name()),
            _ => self.store.new_struct(self.callee.name(), arguments),
        };
        self.store.export(goal)
    }

    /// The call whose frame this is gives an answer. Each after its first counts as a step, since the
    /// answers of a recursive generator pass through ever more frames between two calls.
    #[inline(never)]
    pub(super) fn watch_exit(&mut self, frame: Frame) -> Result<(), Stop> {
        let call = self.call_in(frame);
        let Some(watcher) = self.watcher() else { return Ok(()) };
        let now = watcher.records.len();
        let is_repeated = std::mem::replace(&mut watcher.records[call].last_exit, now) > 0;
        self.spend(u64::from(is_repeated))
    }

    pub(super) fn watch_signal(&mut self, signal: &Signal) {
        let Some(latest) = self.watcher().map(|watcher| watcher.latest) else { return };
        let current = self.current_call();
        if let Some(watcher) = self.watcher() {
            watcher.latest = if matches!(signal, Signal::Stop(_)) { latest } else { current };
            watcher.watched.raised_by_builtin = !matches!(signal, Signal::Throw(_));
        }
    }

    pub(crate) fn watch_answer(&mut self, goal: Cell) {
        let is_symbolic =
            self.recorder.is_some() && self.watcher().is_some_and(|it| it.watch != Watch::Loops);
        let symbolic = is_symbolic.then(|| {
            let mut exporter = Exporter::symbolic(local(0), MAX_NODES);
            exporter.export(&self.store, goal).filter(|_| exporter.cycles.is_empty())
        });
        if let Some(watcher) = self.watcher() {
            watcher.answers += 1;
            watcher.watched.symbolic_answers.extend(symbolic);
        }
    }
}
