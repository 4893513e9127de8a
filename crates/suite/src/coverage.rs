//! How much of a program some runs have covered, and why they left the rest.

use concolog_engine::Observation;
use concolog_explore::{StopReason, Summary};
use concolog_program::{
    BranchKind, FileId, Label, PredicateKey, Program, Renumbering, SourceClause,
};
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

/// One of the branches that [`Coverage::branches`] counts.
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
    pub clauses: Tally,
    /// Entering each clause, a call that its head does not match (if there can be one), each outcome of
    /// each test and condition, and each side of each disjunction.
    pub branches: Tally,
    /// Each of the branches.
    pub counted: Vec<Branch>,
    /// In source order.
    pub uncovered: Vec<Uncovered>,
    /// The positions of the clauses that are counted and not covered, and of such branches.
    pub missed_clauses: Vec<usize>,
    pub missed_branches: Vec<usize>,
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
            if clause.dynamic {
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
        Coverage::tally(program, runs.branches(program))
    }

    /// What the runs of several programs cover of `whole`, which has absorbed those programs.
    pub fn union<'p>(
        whole: &Program,
        parts: impl Iterator<Item = (&'p Program, &'p Coverage)>,
    ) -> Coverage {
        let mut runs: FxHashMap<(Option<Label>, Option<usize>), usize> = FxHashMap::default();
        for (program, coverage) in parts {
            let numbers = Renumbering::between(program, whole);
            for branch in &coverage.counted {
                let point =
                    branch.point.map(|point| numbers.branch(point as u32).map(|new| new as usize));
                if point != Some(None) {
                    *runs.entry((numbers.label(branch.clause), point.flatten())).or_default() +=
                        branch.runs;
                }
            }
        }
        let mut counted = Runs::default().branches(whole);
        for branch in &mut counted {
            branch.runs = runs.get(&(Some(branch.clause), branch.point)).copied().unwrap_or(0);
        }
        Coverage::tally(whole, counted)
    }

    /// As if the program did not have these files.
    pub fn without(mut self, program: &Program, files: &[FileId]) -> Coverage {
        self.counted.retain(|branch| !files.contains(&program.clause(branch.clause).file));
        Coverage::tally(program, self.counted)
    }

    fn tally(program: &Program, counted: Vec<Branch>) -> Coverage {
        let mut coverage = Coverage { counted, ..Coverage::default() };
        let entered = coverage.entered(program);
        for (position, branch) in coverage.counted.iter().enumerate() {
            let hit = branch.runs > 0;
            coverage.missed_branches.extend((!hit).then_some(position));
            coverage.branches.count(hit);
            let Some(kind) = branch.kind(program) else { continue };
            if kind == BranchKind::Entered {
                coverage.missed_clauses.extend((!hit).then_some(coverage.clauses.total));
                coverage.clauses.count(hit);
            }
            if !hit && (kind == BranchKind::Entered || entered.contains_key(&branch.clause)) {
                let (file, span) = (program.clause(branch.clause).file, branch.span(program));
                coverage.uncovered.push(Uncovered { file, span, kind, branch: position });
            }
        }
        coverage.uncovered.sort_by_key(|uncovered| (uncovered.file, uncovered.span.start));
        coverage
    }

    /// The clauses that some run has entered, each with the number of such runs.
    pub fn entered(&self, program: &Program) -> FxHashMap<Label, usize> {
        let is_entry = |branch: &&Branch| branch.kind(program) == Some(BranchKind::Entered);
        let taken = self.counted.iter().filter(is_entry).filter(|branch| branch.runs > 0);
        taken.map(|branch| (branch.clause, branch.runs)).collect()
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
            _ if !summary.is_complete() || summary.may_reach_more => Gap::NotFound,
            _ if summary.pruned_by_depth => Gap::TooDeep,
            _ => Gap::Unreachable,
        }
    }
}
