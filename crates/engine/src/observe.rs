//! What a run did in the user's clauses: its trace and its coverage.

use std::hash::BuildHasher;

use concolog_program::Label;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::database::{ClauseList, Definition, Origin, PredicateId};
use crate::machine::{Machine, Watch, Watched, Watcher};
use crate::plunit::Sections;
use crate::run::RunOptions;

/// A trace keeps this many labels, so that a run that passes the step limit still has a small one.
const MAX_TRACE_LABELS: usize = 100_000;
/// The same for a run that is observed only for the sake of its path.
const MAX_INCIDENTAL_LABELS: usize = 64;

/// Frames are kept this often to see one clause complete, so a long loop still runs in constant space.
const MAX_WAITS: u16 = 500;
const COVERED: u16 = u16::MAX;

/// The clauses that matched a call to one of the user's predicates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallOutcome {
    /// An index into the program's call sites. The goal itself has none.
    pub site: Option<u32>,
    /// The predicate's first clause.
    pub predicate: Label,
    pub matched: Vec<Label>,
}

#[derive(Clone, Debug, Default)]
pub struct Observation {
    /// The paper's trace: the matching clauses at each call.
    pub trace: Vec<Vec<Label>>,
    pub trace_truncated: bool,
    /// Indexes into the program's branch points, in the order in which they were first passed.
    pub branches: Vec<u32>,
    /// Without repeats, in order of first occurrence.
    pub calls: Vec<CallOutcome>,
    /// The call site that was passed last before the latest exception.
    pub thrown_at: Option<u32>,
    /// The run was stopped at a limit, inside a `catch/3` that would take a stack overflow or a time-out,
    /// or inside a limit of the program's own. SWI-Prolog may recover there.
    pub limit_is_handled: bool,
    /// The lengths of `branches` and `calls` when the latest answer was found.
    pub lengths_at_last_answer: (usize, usize),
    /// Empty unless the machine has been set to watch.
    pub watched: Watched,
}

#[derive(Default)]
pub(crate) struct Observer {
    pub observation: Observation,
    /// For each branch point, how often it has been awaited, or `COVERED`.
    waits: Vec<u16>,
    /// The hashes of the observation's calls.
    calls: FxHashSet<u64>,
    /// The clauses that match the current call.
    pub matched: Vec<Label>,
    trace_labels: usize,
    incidental: bool,
    pub cautious: bool,
    pub watcher: Option<Watcher>,
    /// It watches a runner of tests.
    pub sections: Option<Sections>,
}

impl Observation {
    /// Adds what a later part of the same run did.
    pub(crate) fn append(&mut self, later: Observation) {
        if self.calls.is_empty() && self.branches.is_empty() {
            *self = later;
            return;
        }
        let (branches, calls): (FxHashSet<_>, FxHashSet<_>) =
            (self.branches.iter().copied().collect(), self.calls.iter().cloned().collect());
        self.branches.extend(later.branches.into_iter().filter(|it| !branches.contains(it)));
        self.calls.extend(later.calls.into_iter().filter(|it| !calls.contains(it)));
        self.trace_truncated = true;
    }
}

impl Observer {
    pub fn new(options: &RunOptions, watch: Watch) -> Observer {
        let (cautious, incidental) = (options.cautious, !options.observe && !options.cautious);
        let is_for_path = watch == Watch::Off && options.symbolic.is_some();
        let watch = if is_for_path && incidental { Watch::Loops } else { watch };
        Observer { cautious, incidental, watcher: Watcher::new(watch), ..Observer::default() }
    }

    pub fn of_runner(sections: Sections) -> Observer {
        Observer { sections: Some(sections), ..Observer::default() }
    }

    pub fn finish(self) -> Observation {
        let watched = self.watcher.map(Watcher::finish).unwrap_or_default();
        Observation { watched, ..self.observation }
    }

    pub fn note_answer(&mut self) {
        let observation = &mut self.observation;
        observation.lengths_at_last_answer = (observation.branches.len(), observation.calls.len());
    }

    fn waits(&mut self, branch: u32) -> &mut u16 {
        if self.waits.len() <= branch as usize {
            self.waits.resize(branch as usize + 1, 0);
        }
        &mut self.waits[branch as usize]
    }

    pub fn cover(&mut self, branch: u32) {
        if std::mem::replace(self.waits(branch), COVERED) != COVERED {
            self.observation.branches.push(branch);
        }
    }

    pub fn awaits(&mut self, branch: u32) -> bool {
        let waits = self.waits(branch);
        *waits = waits.saturating_add(u16::from(*waits <= MAX_WAITS));
        *waits <= MAX_WAITS
    }

    fn record(&mut self, site: Option<u32>, predicate: Label) {
        if self.calls.insert(FxBuildHasher.hash_one((site, predicate, &self.matched))) {
            self.observation.calls.push(CallOutcome {
                site,
                predicate,
                matched: self.matched.clone(),
            });
        }
        self.trace_labels += 1 + self.matched.len();
        let room = if self.incidental { MAX_INCIDENTAL_LABELS } else { MAX_TRACE_LABELS };
        if self.trace_labels <= room || self.observation.trace.is_empty() {
            self.observation.trace.push(self.matched.clone());
        } else {
            self.observation.trace_truncated = true;
        }
    }
}

impl Machine {
    /// Notes the call in the registers. Gives the clauses to try, if they are not those that the index gives.
    pub(crate) fn observe_call(&mut self, id: PredicateId) -> Option<ClauseList> {
        let Observer { cautious, ref sections, .. } = **self.observer.as_ref()?;
        if sections.is_some() {
            self.watch_for_test_lines();
        }
        let predicate = self.database.get(id);
        let traced = predicate.first_label.filter(|_| predicate.origin == Origin::User);
        let matching =
            (traced.is_some() || self.recorder.is_some()).then(|| self.match_clauses(id)).flatten();
        if let (Some(observer), Some(predicate)) = (&mut self.observer, traced) {
            observer.record(self.site, predicate);
        }
        let generation = self.database.generation;
        let predicate = self.database.get_for_caching(id);
        if !cautious || predicate.origin == Origin::System {
            return matching;
        }
        let Definition::Clauses(clauses) = &mut predicate.definition else { return None };
        let key_of = |n: usize| self.store.index_key(self.store.deref(self.registers[n]));
        Some(clauses.select_cautiously(generation, key_of))
    }

    pub(crate) fn observe_throw(&mut self) {
        if let Some(observer) = &mut self.observer {
            observer.observation.thrown_at = self.site;
        }
    }
}
