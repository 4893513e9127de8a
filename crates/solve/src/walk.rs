//! The solver, and its walk down one path.

use std::ops::ControlFlow;

use concolog_constraint::{Fact, Guard, Input, Path, Step};
use concolog_term::{Atom, Term};
use rustc_hash::FxHashSet;

use crate::check::Values;
use crate::search::{Aim, Names, Search};
use crate::store::Store;
use crate::{Alternative, Bounds, Gaps, Solution, alternatives};

/// The most branches of one step that are evaluated again on each goal. For a table of facts the
/// store's own unifications have to do, or the cost would be the square of its size.
pub(crate) const CHECKED_BRANCHES: usize = 32;

const HURRIED_CELLS: u64 = 500_000;
const HURRIED_NUMERIC_WORK: u64 = 800_000;

/// Long-lived, one for each thread. Its answers never depend on earlier calls.
pub struct Solver {
    numeric: concolog_numeric::Solver,
    names: Names,
    work: u64,
}

/// What each of these costs, in the nanoseconds of a usual machine.
mod cost {
    pub const WALK: u64 = 8000;
    pub const CONDITION: u64 = 700;
    pub const SEARCH: u64 = 8000;
    pub const CELL: u64 = 120;
    pub const SURVEYED_CELL: u64 = 15;
    pub const OPERATION: u64 = 12;
    pub const NUMERIC_OPERATION: u64 = 25;
}

impl Solver {
    /// Fresh constants avoid the atoms that are `taken`.
    pub fn new(taken: impl IntoIterator<Item = Atom>) -> Solver {
        Solver { numeric: concolog_numeric::Solver::new(), names: Names::avoiding(taken), work: 0 }
    }

    /// About the nanoseconds that it has worked, but the same on every machine.
    pub fn work(&self) -> u64 {
        self.work + cost::NUMERIC_OPERATION * self.numeric.work
    }

    /// A walk that stands before the first step.
    pub fn walk<'a>(&'a mut self, path: &'a Path, bounds: &Bounds) -> Walk<'a> {
        Walk::new(self, path, bounds, vec![bounds.depth; path.inputs.len()])
    }

    /// A first goal, from the types of the inputs alone.
    pub fn initial(&mut self, inputs: &[Input], bounds: &Bounds) -> Solution {
        self.walk(&Path { inputs: inputs.to_vec(), ..Path::default() }, bounds).solve(&[])
    }
}

/// A place on a path. The steps before it are taken as they ran.
pub struct Walk<'a> {
    solver: &'a mut Solver,
    pub(crate) store: Store<'a>,
    steps: &'a [Step],
    position: usize,
    /// The greatest depth of each input.
    rooms: Vec<u32>,
    max_alternatives: Option<usize>,
    most_surveyed: u64,
    most_numeric_work: u64,
    is_consistent: bool,
    assumed: FxHashSet<(&'a Guard, bool)>,
    checked: Vec<(&'a Guard, bool)>,
    facts: Vec<&'a Fact>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        solver: &'a mut Solver,
        path: &'a Path,
        bounds: &Bounds,
        rooms: Vec<u32>,
    ) -> Walk<'a> {
        solver.work += cost::WALK;
        let mut store = Store::new(&path.inputs, &path.values, bounds.text_length);
        let is_consistent = store.declare_inputs(rooms.iter().copied()) && store.propagate();
        Walk {
            solver,
            store,
            steps: &path.steps,
            position: 0,
            rooms,
            max_alternatives: bounds.max_alternatives,
            most_surveyed: u64::MAX,
            most_numeric_work: u64::MAX,
            is_consistent,
            assumed: FxHashSet::default(),
            checked: Vec::new(),
            facts: Vec::new(),
        }
    }

    /// Lets a goal have an infinity or NaN where no finite float will do. Without that, `Unsat` says
    /// nothing of them.
    pub fn include_non_finite(&mut self, included: bool) {
        self.store.has_non_finite = included;
    }

    /// From now on it gives up on what would take more than some milliseconds in all.
    pub fn hurry(&mut self) {
        self.most_surveyed = self.store.surveyed + HURRIED_CELLS;
        self.most_numeric_work = self.solver.numeric.work + HURRIED_NUMERIC_WORK;
    }

    /// Whether some goal has been out of bounds for the length of a text, and not for its depth.
    pub fn has_met_long_text(&self) -> bool {
        self.store.too_long
    }

    /// Takes `steps[..step]` as they ran, with their facts. It only moves forward.
    pub fn advance_to(&mut self, step: usize) {
        while self.position < step
            && let Some(next) = self.steps.get(self.position)
        {
            self.position += 1;
            self.solver.work += cost::CONDITION * (next.branches.len() + next.facts.len()) as u64;
            self.is_consistent = self.is_consistent && self.take(next);
        }
    }

    fn take(&mut self, step: &'a Step) -> bool {
        // What held goes first, since that rules most of the rest out.
        let held = step.branches.iter().filter(|branch| branch.held);
        let failed = step.branches.iter().filter(|branch| !branch.held);
        for (count, branch) in held.chain(failed).enumerate() {
            let condition = (&branch.guard, branch.held);
            if !self.assumed.insert(condition) {
                continue;
            }
            self.checked.extend((count < CHECKED_BRANCHES).then_some(condition));
            let positives = self.store.positive_count();
            if !(self.store.assume(&branch.guard, branch.held) && self.store.propagate()) {
                return false;
            }
            if self.store.positive_count() > positives {
                self.store.drop_implied_positives();
            }
        }
        self.facts.extend(&step.facts);
        step.facts.iter().all(|fact| self.store.learn(fact) && self.store.propagate())
    }

    /// Visits each feasible outcome of the current step once, other than the recorded one.
    pub fn alternatives(&mut self, visit: &mut dyn FnMut(Alternative) -> ControlFlow<()>) -> Gaps {
        match self.steps.get(self.position) {
            Some(step) if self.is_consistent && !step.branches.is_empty() => {
                alternatives::list(self, &step.branches, self.max_alternatives, visit)
            }
            _ => Gaps::default(),
        }
    }

    /// A goal that takes the steps so far, and gives each extra guard its outcome. The facts of the
    /// current step are not assumed.
    pub fn solve(&mut self, extra: &[(Guard, bool)]) -> Solution {
        if !self.is_consistent {
            return Solution::Unsat;
        }
        let mark = self.store.mark();
        let store = &mut self.store;
        let solution = if extra.iter().all(|(guard, holds)| store.assume(guard, *holds))
            && store.propagate()
        {
            self.goal(extra.iter().map(|(guard, holds)| (guard, *holds)))
        } else {
            Solution::Unsat
        };
        self.store.backtrack(mark);
        solution
    }

    /// Like [`Walk::solve`], for a goal that also takes the current step, up to one of its facts.
    pub fn solve_before_fact(&mut self, fact: usize, extra: &[(Guard, bool)]) -> Solution {
        let (step, mark, known) = (&self.steps[self.position], self.store.mark(), self.facts.len());
        let (facts, store) = (&step.facts[..fact], &mut self.store);
        self.facts.extend(facts);
        let is_consistent = self.is_consistent
            && step.branches.iter().all(|it| store.assume(&it.guard, it.held) && store.propagate())
            && facts.iter().all(|fact| store.learn(fact) && store.propagate());
        let solution = if is_consistent { self.solve(extra) } else { Solution::Unsat };
        self.facts.truncate(known);
        self.store.backtrack(mark);
        solution
    }

    pub(crate) fn search(&mut self, aim: Aim) -> Solution {
        if self.solver.numeric.work > self.most_numeric_work {
            return Solution::Unknown;
        }
        let before = (self.store.work, self.store.surveyed);
        let solution = Search::new(&mut self.store, &mut self.solver.numeric, &self.solver.names)
            .run(aim, self.most_surveyed);
        self.solver.work += cost::SEARCH
            + cost::CELL * self.store.size() as u64
            + cost::OPERATION * (self.store.work - before.0)
            + cost::SURVEYED_CELL * (self.store.surveyed - before.1);
        solution
    }

    /// A goal for the store as it is, checked against the steps so far and against `extra`.
    pub(crate) fn goal<'g>(
        &mut self,
        mut extra: impl Iterator<Item = (&'g Guard, bool)>,
    ) -> Solution {
        let mut values = match self.search(Aim::Values) {
            Solution::Sat(values) => values,
            other => return other,
        };
        let model = Values(&values);
        let is_met = |(guard, holds): (&Guard, bool)| model.guard(guard) == Some(holds);
        let is_typed = |(input, value): (&Input, &Term)| {
            !input.ground || value.is_ground() && input.declared.admits(value)
        };
        let is_right = extra.all(is_met)
            && self.checked.iter().copied().all(is_met)
            && self.facts.iter().all(|fact| model.fact(fact) == Some(true))
            && self.store.inputs.iter().zip(&values).all(is_typed);
        values.truncate(self.rooms.len());
        if !is_right {
            Solution::Unknown
        } else if values.iter().zip(&self.rooms).any(|(value, &room)| value.depth() > room) {
            Solution::OutOfBounds
        } else {
            Solution::Sat(values)
        }
    }
}
