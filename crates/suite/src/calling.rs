//! How a test's body must make its call, so that the call in a unit is the one that was recorded.

use concolog_engine::{Goal, Limits, Machine, RunOptions};
use concolog_term::{Atom, Term};
use rustc_hash::FxHashMap;

use crate::review::callee;

/// The steps that a question about a goal may take.
const STEPS: u64 = 200_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Calling {
    /// The call names its module. Otherwise a meta-argument would get that of the unit.
    pub qualified: bool,
    /// The call is held in a variable. Otherwise goal expansion would make another of it.
    pub held: bool,
}

/// Finds that out, and remembers what holds for a whole predicate.
pub(crate) struct Callings {
    has_goal_expansion: bool,
    sees_its_caller: FxHashMap<(Atom, Term), bool>,
}

fn holds(machine: &mut Machine, term: Term) -> bool {
    let limits = Limits { steps: STEPS, ..Limits::default() };
    let options = RunOptions { limits, ..RunOptions::default() };
    !machine.run(&Goal::user(term), &options).answers.is_empty()
}

impl Callings {
    pub fn new(machine: &Machine) -> Callings {
        let has_goal_expansion = machine.has_goal_expansion();
        Callings { has_goal_expansion, sees_its_caller: FxHashMap::default() }
    }

    pub fn of(&mut self, machine: &mut Machine, goal: &Goal) -> Calling {
        let in_module = |term: &Term| Term::compound(":", [Term::atom(&goal.module), term.clone()]);
        let mut callees = goal.term.conjuncts().into_iter().filter_map(callee);
        let qualified = callees.any(|(_, name, arity)| {
            let head = Term::callable(name, Vec::from_iter((1..=arity as u32).map(Term::var)));
            let has = |property| Term::compound("predicate_property", [in_module(&head), property]);
            let either =
                [Term::compound("meta_predicate", [Term::var(0)]), Term::atom("transparent")];
            let known = self.sees_its_caller.entry((goal.module.clone(), head.clone()));
            *known.or_insert_with(|| holds(machine, Term::compound(";", either.map(has))))
        });
        let held = self.has_goal_expansion && {
            let (call, result) = (in_module(&goal.term), Term::var(goal.term.var_limit()));
            let copy = call.shift_vars(goal.term.var_limit() + 1);
            let expansion = Term::compound("expand_goal", [call, result.clone()]);
            !holds(machine, Term::compound(",", [expansion, Term::compound("=@=", [result, copy])]))
        };
        Calling { qualified, held }
    }
}
