//! Searches within a budget, and knows how much they have left out.

use std::ops::ControlFlow;

use concolog_engine::{Machine, Observation, Watch};
use concolog_explore::{Bench, Explorer, Found, Options, StopReason, Strategy, Summary, Target};
use concolog_program::{Program, SourceClause};
use concolog_solve::Solver;
use concolog_suite::Coverage;
use concolog_term::{Atom, Kinds, Term, Type};
use rustc_hash::FxHashSet;

use crate::goals::mentions;

pub(crate) const VARIABLE_TESTS: [&str; 4] = ["var", "nonvar", "ground", "term_variables"];
/// A search for completeness that was given no depth goes no deeper than this.
const MAX_PROVED_DEPTH: u32 = 8;

/// The inputs whose every path has been run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    Depth(u32),
    All,
}

impl Extent {
    pub(crate) fn of(summary: &Summary, depth: Option<u32>) -> Option<Extent> {
        match depth {
            _ if !summary.is_complete() => None,
            _ if !summary.pruned_by_depth => Some(Extent::All),
            depth => depth.map(Extent::Depth),
        }
    }
}

/// A target, and the inputs to start from.
pub(crate) type Start = (Target, Vec<Vec<Term>>);
/// Is shown each goal that has been run, and may end the search of its target.
pub(crate) type Visitor<'v, 'p> = &'v mut dyn FnMut(&mut Bench<'p>, &Found) -> ControlFlow<()>;

/// Fresh constants avoid the names in all the `versions`, of which `machine` holds the first.
pub(crate) fn bench<'p>(
    mut machine: Machine,
    versions: &[&'p Program],
    constants: Vec<Term>,
) -> Bench<'p> {
    machine.set_watch(Watch::Calls);
    let clauses = versions.iter().flat_map(|program| &program.clauses);
    let terms = clauses.flat_map(|clause| [&clause.rule.head, &clause.rule.body]);
    let names = terms.flat_map(Term::subterms).filter_map(Term::as_callable);
    let solver = Solver::new(names.map(|(name, _)| Atom::new(name)));
    Bench { program: versions[0], machine, twin: None, solver, constants }
}

/// Explores until each search stops, or all together have used up the budget, in units of work.
pub(crate) fn explore<'p>(
    bench: &mut Bench<'p>,
    starts: Vec<Start>,
    options: &Options,
    budget: &mut u64,
    visit: Visitor<'_, 'p>,
) -> Vec<Summary> {
    let mut explorer = Explorer::new(options.clone());
    let is_only_for_proof = options.strategy == Strategy::Exhaustive
        && starts.iter().all(|(target, _)| !target.runs_rare_values);
    let mut has_more_answers = vec![false; starts.len()];
    for (target, seeds) in starts {
        explorer.add(bench, target, seeds);
    }
    let mut is_cut_short = *budget == 0;
    while !is_cut_short && let Some(found) = explorer.next_goal(bench) {
        has_more_answers[found.target] |= found.run.answers.len() >= options.max_answers;
        if visit(bench, &found).is_break() {
            explorer.stop(found.target);
        }
        // Once it cannot be complete, an exhaustive search of guessed types has nothing to show.
        if explorer.summary(found.target).partial && !found.well_typed && is_only_for_proof {
            explorer.stop(found.target);
        }
        is_cut_short = explorer.work() >= *budget;
    }
    *budget = budget.saturating_sub(explorer.work());
    let summary = |(position, has_more_answers): (usize, bool)| {
        let mut summary = explorer.summary(position).clone();
        summary.partial |= has_more_answers;
        if is_cut_short {
            summary.stopped_by = summary.stopped_by.max(StopReason::Stalled);
        }
        summary
    };
    has_more_answers.into_iter().enumerate().map(summary).collect()
}

/// Runs every path, one depth after another, for as long as that works within the budget.
/// A depth that the user gave is the only one, and has no budget.
pub(crate) fn exhaust<'p>(
    bench: &mut Bench<'p>,
    target: &Target,
    options: &Options,
    mut budget: u64,
    visit: Visitor<'_, 'p>,
) -> Option<Extent> {
    let mut extent = None;
    budget = if options.depth.is_some() { u64::MAX } else { budget };
    for depth in options.depth.map_or(1..=MAX_PROVED_DEPTH, |depth| depth..=depth) {
        let options =
            Options { strategy: Strategy::Exhaustive, depth: Some(depth), ..options.clone() };
        let summaries =
            explore(bench, vec![(target.clone(), Vec::new())], &options, &mut budget, visit);
        match Extent::of(&summaries[0], Some(depth)) {
            Some(Extent::All) => return Some(Extent::All),
            None => break,
            // With no goal at this depth there is nothing to say of it.
            reached => extent = reached.filter(|_| summaries[0].runs > 0),
        }
    }
    extent
}

/// Whether the inputs may have parts that the clauses tell from unbound ones. No search has tried those.
pub(crate) fn looks_for_variables<'p>(
    target: &Target,
    mut clauses: impl Iterator<Item = &'p SourceClause>,
) -> bool {
    let is_open = |part: &Type| matches!(part, Type::Kinds(it) if it.intersects(Kinds::COMPOUND));
    target.inputs.iter().any(|input| input.declared.has_part(&is_open))
        && clauses.any(|clause| {
            let mut goals = clause.rule.guard.iter().chain([&clause.rule.body]);
            goals.any(|goal| mentions(goal, &VARIABLE_TESTS))
        })
}

/// All that some runs have passed through.
#[derive(Default)]
pub(crate) struct Footprint {
    pub branches: FxHashSet<u32>,
    pub calls: FxHashSet<concolog_engine::CallOutcome>,
}

impl Footprint {
    pub fn add(&mut self, observation: &Observation) {
        self.branches.extend(&observation.branches);
        for call in &observation.calls {
            if !self.calls.contains(call) {
                self.calls.insert(call.clone());
            }
        }
    }

    pub fn coverage(&self, program: &Program) -> Coverage {
        let branches = self.branches.iter().copied().collect();
        let calls = self.calls.iter().cloned().collect();
        Coverage::of(program, [&Observation { branches, calls, ..Observation::default() }])
    }
}
