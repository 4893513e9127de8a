//! What each constraint removes from the domains of its variables.
//!
//! A propagator keeps no state, and need not reach a fixpoint: its own changes wake it again.

mod distinct;
mod function;
mod global;
mod linear;
mod natural;

use dashu_int::IBig;

use crate::{Constraint, Domain, Failure, Network, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Pending,
    /// The constraint holds for all values that are left.
    Entailed,
}

impl Status {
    fn entailed_if(entailed: bool) -> Status {
        if entailed { Status::Entailed } else { Status::Pending }
    }
}

type Outcome = Result<Status, Failure>;

pub(crate) fn run(network: &mut Network, constraint: &Constraint) -> Outcome {
    match constraint {
        Constraint::Linear(test) => linear::enforce(network, test),
        Constraint::Reified { truth, test } => match network.value(*truth).map(IBig::is_one) {
            Some(true) => linear::enforce(network, test),
            Some(false) => linear::enforce(network, &test.clone().negated()),
            None => conclude(network, *truth, linear::verdict(network, test)),
        },
        Constraint::Member { truth, var, set } => member(network, *truth, *var, set),
        Constraint::Function { function, operands, result } => {
            function::enforce(network, *function, operands, *result)
        }
        Constraint::AllDifferent(vars) => distinct::remove_taken(network, vars),
        Constraint::AllDistinct(vars) => distinct::remove_unmatchable(network, vars),
        Constraint::Element { index, items, value } => {
            global::element(network, *index, items, *value)
        }
        Constraint::Table { tuple, rows } => global::table(network, tuple, rows),
        Constraint::NoSubtour(successors) => global::no_subtour(network, successors),
    }
}

fn require(holds: bool) -> Result<(), Failure> {
    holds.then_some(()).ok_or(Failure::Inconsistent)
}

fn conclude(network: &mut Network, truth: Var, verdict: Option<bool>) -> Outcome {
    let Some(holds) = verdict else { return Ok(Status::Pending) };
    network.restrict(truth, &Domain::single(holds.into()))?;
    Ok(Status::Entailed)
}

fn member(network: &mut Network, truth: Var, var: Var, set: &Domain) -> Outcome {
    match network.value(truth).map(IBig::is_one) {
        Some(true) => network.restrict(var, set)?,
        Some(false) => network.restrict(var, &set.complement())?,
        None => {
            let domain = network.domain(var);
            let (may, must) = (domain.intersects(set), domain.is_subset(set));
            return conclude(network, truth, (may == must).then_some(must));
        }
    }
    Ok(Status::Entailed)
}
