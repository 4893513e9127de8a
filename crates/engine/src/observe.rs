//! What a run did in the user's clauses: its trace and its coverage.

use concolog_program::Label;
use rustc_hash::FxHashSet;

use crate::database::{ClauseList, Filter, Origin, PredicateId};
use crate::machine::{Machine, Watch, Watched, Watcher};

/// A trace keeps this many labels, so that a run that passes the step limit still has a small one.
const MAX_TRACE_LABELS: usize = 100_000;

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
    /// The lengths of `branches` and `calls` when the latest answer was found.
    pub lengths_at_last_answer: (usize, usize),
    /// Empty unless the machine has been set to watch.
    pub watched: Watched,
}

#[derive(Default)]
pub(crate) struct Observer {
    pub observation: Observation,
    covered: Vec<bool>,
    calls: FxHashSet<CallOutcome>,
    trace_labels: usize,
    pub cautious: bool,
    pub watcher: Option<Watcher>,
}

impl Observer {
    pub fn new(cautious: bool, watch: Watch) -> Observer {
        Observer { cautious, watcher: Watcher::new(watch), ..Observer::default() }
    }

    pub fn finish(self) -> Observation {
        let watched = self.watcher.map(Watcher::finish).unwrap_or_default();
        Observation { watched, ..self.observation }
    }

    pub fn note_answer(&mut self) {
        let observation = &mut self.observation;
        observation.lengths_at_last_answer = (observation.branches.len(), observation.calls.len());
    }
    pub fn cover(&mut self, branch: u32) {
        if self.covered.len() <= branch as usize {
            self.covered.resize(branch as usize + 1, false);
        }
        if !std::mem::replace(&mut self.covered[branch as usize], true) {
            self.observation.branches.push(branch);
        }
    }

    fn record(&mut self, call: CallOutcome) {
        if !self.calls.contains(&call) {
            self.calls.insert(call.clone());
            self.observation.calls.push(call.clone());
        }
        self.trace_labels += 1 + call.matched.len();
        if self.trace_labels <= MAX_TRACE_LABELS || self.observation.trace.is_empty() {
            self.observation.trace.push(call.matched);
        } else {
            self.observation.trace_truncated = true;
        }
    }
}

impl Machine {
    /// Notes the call in the registers. Gives the clauses to try, if that has shown which they are.
    pub(crate) fn observe_call(&mut self, id: PredicateId) -> Option<ClauseList> {
        let cautious = self.observer.as_ref()?.cautious;
        let predicate = self.database.get(id);
        let traced = predicate.first_label.filter(|_| predicate.origin == Origin::User);
        let matching =
            (traced.is_some() || self.recorder.is_some()).then(|| self.matching_clauses(id));
        let generation = self.database.generation;
        if let (Some(observer), Some(predicate), Some(matching)) =
            (&mut self.observer, traced, &matching)
        {
            let matched =
                matching.admitted(Filter::all(generation)).filter_map(|clause| clause.label);
            observer.record(CallOutcome { site: self.site, predicate, matched: matched.collect() });
        }
        let predicate = self.database.get(id);
        if !cautious || predicate.origin == Origin::System {
            return matching;
        }
        let key_of = |n: usize| self.store.index_key(self.store.deref(self.registers[n]));
        Some(predicate.clauses()?.select_cautiously(generation, key_of))
    }

    pub(crate) fn observe_throw(&mut self) {
        if let Some(observer) = &mut self.observer {
            observer.observation.thrown_at = self.site;
        }
    }
}
