//! How much of a program some runs have covered, and why they left the rest.

use concolog_engine::{Observation, Run};
use concolog_program::{BranchKind, FileId, Label, PredicateKey, Program, SourceClause};
use concolog_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::{StopReason, Summary};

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
}

/// How many runs did each thing.
#[derive(Default)]
struct Runs<'p> {
    passing: FxHashMap<usize, usize>,
    calling: FxHashMap<&'p PredicateKey, usize>,
    /// The clause matched every call of its predicate.
    always_matching: FxHashMap<Label, usize>,
}

impl<'p> Runs<'p> {
    fn add(&mut self, program: &'p Program, observation: &Observation) {
        for &point in &observation.branches {
            *self.passing.entry(point as usize).or_default() += 1;
        }
        let mut unfailing: FxHashMap<&PredicateKey, Vec<Label>> = FxHashMap::default();
        for call in &observation.calls {
            let labels = unfailing
                .entry(&program.clause(call.predicate).predicate)
                .or_insert_with(|| call.matched.clone());
            labels.retain(|label| call.matched.binary_search(label).is_ok());
        }
        for (predicate, labels) in unfailing {
            *self.calling.entry(predicate).or_default() += 1;
            for label in labels {
                *self.always_matching.entry(label).or_default() += 1;
            }
        }
    }

    fn mismatching(&self, clause: &SourceClause) -> usize {
        let calling = self.calling.get(&clause.predicate).copied().unwrap_or(0);
        calling.saturating_sub(self.always_matching.get(&clause.label).copied().unwrap_or(0))
    }

    fn branches(&self, program: &Program) -> Vec<Branch> {
        let mut branches = Vec::new();
        for (id, point) in program.branches.iter().enumerate() {
            let clause = program.clause(point.clause);
            if clause.dynamic || point.kind == BranchKind::Completed {
                continue;
            }
            let runs = self.passing.get(&id).copied().unwrap_or(0);
            branches.push(Branch { clause: clause.label, point: Some(id), runs });
            if point.kind == BranchKind::Entered && can_mismatch(clause) {
                let runs = self.mismatching(clause);
                branches.push(Branch { clause: clause.label, point: None, runs });
            }
        }
        branches
    }
}

impl Coverage {
    pub fn of<'o>(
        program: &Program,
        observations: impl IntoIterator<Item = &'o Observation>,
    ) -> Coverage {
        let mut runs = Runs::default();
        observations.into_iter().for_each(|observation| runs.add(program, observation));
        let passed = runs.passing.keys().map(|&point| &program.branches[point]);
        let completed =
            passed.filter(|it| it.kind == BranchKind::Completed).map(|it| it.clause).collect();
        Coverage { branches: runs.branches(program), completed }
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
    /// No call of the entries in their modes gets there, on the answers that were followed.
    Unreachable,
    /// None does within the bound on depth.
    TooDeep,
    /// The search stopped when it was no longer finding anything.
    NotFound,
    PrecisionLost,
    Unsupported,
    OutOfTime,
}

impl Gap {
    pub fn after(summary: &Summary) -> Gap {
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
