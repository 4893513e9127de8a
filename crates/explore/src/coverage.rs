//! How much of a program some runs have covered, and why they left the rest.

use std::hash::Hash;

use concolog_engine::{Observation, Run};
use concolog_program::{BranchKind, FileId, Label, PredicateKey, Program, SourceClause};
use concolog_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::{Plan, StopReason, Summary};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Tally {
    pub covered: usize,
    pub total: usize,
}

impl FromIterator<bool> for Tally {
    fn from_iter<I: IntoIterator<Item = bool>>(hits: I) -> Tally {
        let count =
            |it: Tally, hit| Tally { covered: it.covered + usize::from(hit), total: it.total + 1 };
        hits.into_iter().fold(Tally::default(), count)
    }
}

/// The clauses in the order in which the run first entered them.
pub fn entered<'p>(
    program: &'p Program,
    run: &Run,
) -> impl DoubleEndedIterator<Item = &'p SourceClause> {
    let points = run.observation.branches.iter().map(|&branch| &program.branches[branch as usize]);
    points
        .filter(|point| point.kind == BranchKind::Entered)
        .map(|point| program.clause(point.clause))
}

#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub clause: Label,
    /// An index into the program's branch points. A call that the head does not match has none.
    point: Option<usize>,
    /// How many runs took it.
    pub runs: usize,
}

impl Branch {
    /// `None` stands for a call that the clause's head does not match.
    pub fn kind(&self, program: &Program) -> Option<BranchKind> {
        self.point.map(|point| program.branches[point].kind)
    }

    /// The head or the goal that it belongs to.
    pub fn span(&self, program: &Program) -> Span {
        let clause = program.clause(self.clause);
        match self.point.map(|point| &program.branches[point]) {
            Some(point) if point.kind != BranchKind::Entered => clause.span_of(&point.goal),
            _ => clause.head_span(),
        }
    }
}

/// The clauses of dynamic predicates are data, and are not counted.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// Entering each clause, a call that its head does not match (if there can be one), each outcome of
    /// each test and condition, and each side of each disjunction.
    pub branches: Vec<Branch>,
    /// The clauses whose bodies have succeeded.
    pub completed: FxHashSet<Label>,
    /// How near calls came to each clause of the predicates that were called.
    pub approaches: FxHashMap<Label, Approach>,
}

/// How near the calls came to a clause, short of entering it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Approach {
    #[default]
    NotCalled,
    NotMatched,
    Matched,
}

/// How many runs did each thing.
#[derive(Default)]
pub struct Footprint {
    passing: FxHashMap<u32, usize>,
    /// By the predicate's first clause.
    calling: FxHashMap<Label, usize>,
    /// The clause matched every call of its predicate.
    always_matching: FxHashMap<Label, usize>,
    matched: FxHashSet<Label>,
}

impl Footprint {
    /// Counts one run.
    pub fn add(&mut self, observation: &Observation) {
        for &point in &observation.branches {
            *self.passing.entry(point).or_default() += 1;
        }
        let mut unfailing: FxHashMap<Label, Vec<Label>> = FxHashMap::default();
        for call in &observation.calls {
            self.matched.extend(&call.matched);
            unfailing
                .entry(call.predicate)
                .and_modify(|all| all.retain(|label| call.matched.binary_search(label).is_ok()))
                .or_insert_with(|| call.matched.clone());
        }
        for (predicate, labels) in unfailing {
            *self.calling.entry(predicate).or_default() += 1;
            for label in labels {
                *self.always_matching.entry(label).or_default() += 1;
            }
        }
    }

    /// Counts the runs of another.
    pub fn merge(&mut self, other: &Footprint) {
        fn add<K: Copy + Eq + Hash>(own: &mut FxHashMap<K, usize>, other: &FxHashMap<K, usize>) {
            other.iter().for_each(|(key, runs)| *own.entry(*key).or_default() += runs);
        }
        add(&mut self.passing, &other.passing);
        add(&mut self.calling, &other.calling);
        add(&mut self.always_matching, &other.always_matching);
        self.matched.extend(&other.matched);
    }

    pub fn coverage(&self, program: &Program) -> Coverage {
        let mut calling: FxHashMap<&PredicateKey, usize> = FxHashMap::default();
        for (&first, runs) in &self.calling {
            *calling.entry(&program.clause(first).predicate).or_default() += runs;
        }
        let mut coverage = Coverage::default();
        for (id, point) in program.branches.iter().enumerate() {
            let (clause, label) = (program.clause(point.clause), point.clause);
            let runs = self.passing.get(&(id as u32)).copied().unwrap_or(0);
            if point.kind == BranchKind::Completed {
                coverage.completed.extend((runs > 0).then_some(label));
            } else if !clause.dynamic {
                coverage.branches.push(Branch { clause: label, point: Some(id), runs });
            }
            if point.kind != BranchKind::Entered || clause.dynamic {
                continue;
            }
            let calls = calling.get(&clause.predicate).copied().unwrap_or(0);
            if can_mismatch(clause) {
                let runs = calls.saturating_sub(*self.always_matching.get(&label).unwrap_or(&0));
                coverage.branches.push(Branch { clause: label, point: None, runs });
            }
            if self.matched.contains(&label) {
                coverage.approaches.insert(label, Approach::Matched);
            } else if calls > 0 {
                coverage.approaches.insert(label, Approach::NotMatched);
            }
        }
        coverage
    }
}

impl Coverage {
    pub fn of<'o>(
        program: &Program,
        observations: impl IntoIterator<Item = &'o Observation>,
    ) -> Coverage {
        let mut footprint = Footprint::default();
        observations.into_iter().for_each(|observation| footprint.add(observation));
        footprint.coverage(program)
    }

    /// As if the program did not have these files.
    pub fn without(mut self, program: &Program, files: &[FileId]) -> Coverage {
        self.branches.retain(|branch| !files.contains(&program.clause(branch.clause).file));
        self
    }

    /// As if the program had only these clauses, if any are given.
    pub fn within(mut self, scope: Option<&FxHashSet<Label>>) -> Coverage {
        self.branches.retain(|branch| scope.is_none_or(|it| it.contains(&branch.clause)));
        self
    }

    /// The clauses that are not entered or not completed, or have a goal that never had one of its outcomes.
    pub fn gaps(&self) -> impl Iterator<Item = Label> {
        let is_gap = |it: &&Branch| {
            (it.runs == 0 && it.point.is_some()) || !self.completed.contains(&it.clause)
        };
        self.branches.iter().filter(is_gap).map(|branch| branch.clause)
    }

    pub fn has_gaps(&self) -> bool {
        self.gaps().next().is_some()
    }
}

fn can_mismatch(clause: &SourceClause) -> bool {
    let args = clause.rule.head.args();
    args.iter().any(|arg| arg.as_var().is_none()) || clause.rule.head.vars().len() < args.len()
}

/// Why a search has left something uncovered. Of the reasons of several searches, the last holds for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Gap {
    /// By the program's text, no entry that was searched leads to its predicate.
    NoEntry,
    /// No call of the entries in their modes gets there, on the answers that were followed.
    Unreachable,
    /// None does within the bound on depth.
    TooDeep,
    /// It is in a module that is only imported, so no search aimed at it.
    Imported,
    /// The search stopped when it was no longer finding anything.
    NotFound,
    PrecisionLost,
    Unsupported,
    OutOfTime,
    /// A goal of the search got there, but no test that runs does.
    NotKept,
}

impl Gap {
    fn after(summary: &Summary) -> Gap {
        match summary.stopped_by {
            StopReason::Time => Gap::OutOfTime,
            _ if !summary.unsupported.is_empty() => Gap::Unsupported,
            _ if !summary.is_precise() => Gap::PrecisionLost,
            StopReason::Unknown => Gap::PrecisionLost,
            StopReason::Depth => Gap::TooDeep,
            _ if !summary.is_complete() || summary.may_reach_more => Gap::NotFound,
            _ if summary.pruned_by_depth => Gap::TooDeep,
            _ => Gap::Unreachable,
        }
    }
}

impl Plan<'_> {
    /// For each clause that the searched predicates may call, why they may have left it uncovered.
    pub fn gaps<'s>(
        &self,
        searched: impl Iterator<Item = (&'s PredicateKey, &'s Summary)>,
    ) -> FxHashMap<Label, Gap> {
        let mut by_predicate: FxHashMap<&PredicateKey, Option<Gap>> =
            self.tasks.iter().map(|task| (&task.predicate, None)).collect();
        for (predicate, summary) in searched {
            let known = by_predicate.entry(predicate).or_default();
            *known = Some(Gap::after(summary)).max(*known);
        }
        let mut gaps = FxHashMap::default();
        for (predicate, gap) in by_predicate {
            let gap = gap.unwrap_or(Gap::NotFound);
            for label in self.labels_in(&self.graph.reach(predicate, |_| false)) {
                gaps.entry(label).and_modify(|known| *known = gap.max(*known)).or_insert(gap);
            }
        }
        // A goal that is built at run time may call what its entry does not name.
        let least = gaps.values().max().map_or(Gap::NotFound, |&worst| Gap::NotFound.min(worst));
        gaps.values_mut().for_each(|gap| *gap = least.max(*gap));
        gaps
    }
}
