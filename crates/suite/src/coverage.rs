//! How much of a program some runs have covered, and why they left the rest.

use concolog_engine::Observation;
use concolog_explore::{StopReason, Summary};
use concolog_program::{BranchKind, FileId, Label, PredicateKey, Program, SourceClause};
use concolog_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub hit: usize,
    pub total: usize,
}

impl Tally {
    pub(crate) fn count(&mut self, hit: bool) {
        self.hit += usize::from(hit);
        self.total += 1;
    }
}

/// A clause that no run has entered, or an outcome that a goal in an entered clause never had.
#[derive(Clone, Debug)]
pub struct Uncovered {
    pub file: FileId,
    pub span: Span,
    pub kind: BranchKind,
    /// Its position among the branches that are counted.
    pub branch: usize,
}

/// The clauses of dynamic predicates are data, and are not counted.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    pub clauses: Tally,
    /// Entering each clause, a call that its head does not match (if there can be one), each outcome of
    /// each test and condition, and each side of each disjunction.
    pub branches: Tally,
    /// In source order.
    pub uncovered: Vec<Uncovered>,
    /// The positions of the clauses that are counted and not covered, and of such branches.
    pub missed_clauses: Vec<usize>,
    pub missed_branches: Vec<usize>,
}

impl Coverage {
    /// Gives the branch's position.
    fn count_branch(&mut self, hit: bool) -> usize {
        let position = self.branches.total;
        self.missed_branches.extend((!hit).then_some(position));
        self.branches.count(hit);
        position
    }
    pub fn of<'o>(
        program: &Program,
        observations: impl IntoIterator<Item = &'o Observation>,
    ) -> Coverage {
        let mut passed: FxHashSet<u32> = FxHashSet::default();
        // The clauses that have matched every call of their predicate.
        let mut unfailing: FxHashMap<&PredicateKey, Vec<Label>> = FxHashMap::default();
        for observation in observations {
            passed.extend(&observation.branches);
            for call in &observation.calls {
                let labels = unfailing
                    .entry(&program.clause(call.predicate).predicate)
                    .or_insert_with(|| call.matched.clone());
                labels.retain(|label| call.matched.binary_search(label).is_ok());
            }
        }
        let mut coverage = Coverage::default();
        let points = || {
            (0..).zip(&program.branches).filter(|(_, point)| !program.clause(point.clause).dynamic)
        };
        let entered =
            points().filter(|(id, point)| point.kind == BranchKind::Entered && passed.contains(id));
        let entered: FxHashSet<Label> = entered.map(|(_, point)| point.clause).collect();
        for (id, point) in points() {
            let (clause, hit) = (program.clause(point.clause), passed.contains(&id));
            let branch = coverage.count_branch(hit);
            if point.kind == BranchKind::Entered {
                coverage.missed_clauses.extend((!hit).then_some(coverage.clauses.total));
                coverage.clauses.count(hit);
                if can_mismatch(clause) {
                    coverage.count_branch(
                        unfailing
                            .get(&clause.predicate)
                            .is_some_and(|labels| !labels.contains(&clause.label)),
                    );
                }
            }
            if !hit && (point.kind == BranchKind::Entered || entered.contains(&point.clause)) {
                let span = if point.kind == BranchKind::Entered {
                    clause.head_span()
                } else {
                    clause.span_of(&point.goal)
                };
                coverage.uncovered.push(Uncovered {
                    file: clause.file,
                    span,
                    kind: point.kind,
                    branch,
                });
            }
        }
        coverage.uncovered.sort_by_key(|uncovered| (uncovered.file, uncovered.span.start));
        coverage
    }
}

/// Keeps only the runs that add to what the earlier ones cover.
#[derive(Default)]
pub(crate) struct Witnesses {
    pub observations: Vec<Observation>,
    branches: FxHashSet<u32>,
    /// By the first clause of a predicate, the clauses that have matched all its calls.
    unfailing: FxHashMap<Label, Vec<Label>>,
}

impl Witnesses {
    pub fn add(&mut self, observation: Observation) {
        let mut adds =
            observation.branches.iter().filter(|&&branch| self.branches.insert(branch)).count() > 0;
        for call in &observation.calls {
            let before = self.unfailing.get(&call.predicate).map(Vec::len);
            let labels =
                self.unfailing.entry(call.predicate).or_insert_with(|| call.matched.clone());
            labels.retain(|label| call.matched.binary_search(label).is_ok());
            adds |= before != Some(labels.len());
        }
        self.observations.extend(adds.then(|| Observation { trace: Vec::new(), ..observation }));
    }
}

fn can_mismatch(clause: &SourceClause) -> bool {
    let args = clause.rule.head.args();
    args.iter().any(|arg| arg.as_var().is_none()) || clause.rule.head.vars().len() < args.len()
}

/// Why a search has left something uncovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// No call of the entries in their modes gets there, on the answers that were followed.
    Unreachable,
    /// None does within the bound on depth.
    TooDeep,
    OutOfTime,
    PrecisionLost,
    Unsupported,
    /// The search stopped when it was no longer finding anything.
    NotFound,
}

impl Gap {
    pub fn after(summary: &Summary) -> Gap {
        match summary.stopped_by {
            StopReason::Time => Gap::OutOfTime,
            _ if !summary.unsupported.is_empty() => Gap::Unsupported,
            _ if !summary.is_precise() => Gap::PrecisionLost,
            StopReason::Unknown => Gap::PrecisionLost,
            StopReason::Depth => Gap::TooDeep,
            _ if !summary.is_complete() => Gap::NotFound,
            _ if summary.pruned_by_depth => Gap::TooDeep,
            _ => Gap::Unreachable,
        }
    }
}
