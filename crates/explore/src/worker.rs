//! What one thread searches with.

use concolog_engine::Machine;
use concolog_program::{PredicateKey, Program};
use concolog_solve::Solver;
use concolog_term::{Atom, Term};
use rustc_hash::FxHashSet;

use crate::{Plan, Task, Twin};

const LATE_CLAUSES: usize = 50;

/// A reading of a worker's count of work. It holds only within one task.
#[derive(Clone, Copy)]
pub struct Work(u64);

pub struct Worker<'p> {
    pub program: &'p Program,
    /// It holds the program, instrumented.
    pub machine: Machine,
    /// Another version, whose paths are explored together with the program's.
    pub twin: Option<Twin>,
    pub solver: Solver,
    /// The constants of the code under test, for inputs that the solver cannot give.
    pub constants: Vec<Term>,
    focus: Option<PredicateKey>,
}

impl<'p> Worker<'p> {
    pub fn new(program: &'p Program, machine: Machine) -> Worker<'p> {
        let (solver, constants) = (Solver::new([]), Vec::new());
        Worker { program, machine, twin: None, solver, constants, focus: None }
    }

    pub fn work(&self) -> Work {
        let twin = self.twin.as_ref().map_or(0, |twin| twin.machine.work());
        Work(self.machine.work() + twin + self.solver.work())
    }

    /// The units of work since an earlier reading.
    pub fn work_since(&self, earlier: Work) -> u64 {
        (self.work().0 - earlier.0) / 1000
    }

    /// Takes its constants, and the names that a made-up atom must avoid, from the code that the task can
    /// reach. So other code has no bearing on the task's goals. With no time left, it reads only the start.
    pub fn focus_on(&mut self, plan: &Plan, task: &Task, is_late: bool) {
        if self.focus.replace(task.predicate.clone()).is_some_and(|old| old == task.predicate) {
            return;
        }
        let rules = plan.clauses_of(task).map(|clause| &clause.rule);
        let rules =
            rules.chain(plan.other_version.iter().flat_map(|it| &it.clauses).map(|it| &it.rule));
        let rules = rules.take(if is_late { LATE_CLAUSES } else { usize::MAX });
        let terms = rules.flat_map(|rule| [&rule.head, &rule.body].into_iter().chain(&rule.guard));
        let parts = || terms.clone().chain(&plan.first_goal).flat_map(Term::subterms);
        self.solver =
            Solver::new(parts().filter_map(Term::as_callable).map(|(name, _)| Atom::new(name)));
        let mut seen = FxHashSet::default();
        let own = parts().filter(|part| plan.is_constant(part) && seen.insert(*part));
        self.constants = own.cloned().collect();
    }
}
