//! PosNeg (Definition 7).
//!
//! The paper guesses θ and η. This backtracks over θ, but one η is enough: if a negative head still
//! unifies when each variable outside U is a constant of its own that occurs nowhere else, then it
//! unifies whatever those variables are. Constants add no depth either.

use std::collections::BTreeSet;

use concolog_term::{Term, VarId};

use super::maximal::find_maximal;
use super::{Unifier, tuple};
use crate::Substitution;
use crate::budget::{Budget, Exhausted};
use crate::substitution::matches;

/// The problem (*) of Section 4.2. Each head is renamed apart from the atom and from the others.
#[derive(Clone, Debug)]
pub struct Problem {
    pub atom: Term,
    pub positive: Vec<Term>,
    pub negative: Vec<Term>,
    /// The variables that must become ground. They need not occur in the atom.
    pub ground: Vec<VarId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Search {
    Found(Unifier),
    /// PosNeg returned `fail`. It is incomplete, so the problem may have a solution all the same.
    NoneFound,
    OutOfWork,
}

/// Looks for a solution that leaves no argument of the atom deeper than `depth`. `work` limits the
/// symbols that are looked at.
pub fn pos_neg(problem: &Problem, depth: u32, work: usize) -> Search {
    solve(problem, &problem.atom, depth, &BTreeSet::new(), work)
}

/// PosNeg with the depth bound on the arguments of `goal`, and no fresh constant among `taken`.
pub(crate) fn solve(
    problem: &Problem,
    goal: &Term,
    depth: u32,
    taken: &BTreeSet<&Term>,
    work: usize,
) -> Search {
    let Problem { atom, positive, negative, ground } = problem;
    let unknowns = tuple([atom.clone(), tuple(ground.iter().copied().map(Term::Var))]);
    let terms = [atom, goal].into_iter().chain(positive).chain(negative);
    let used: BTreeSet<&Term> = terms.flat_map(Term::subterms).filter(|t| t.depth() == 0).collect();
    let constants = (1..)
        .map(|number| Term::atom(format!("c{number}")))
        .filter(|constant| !used.contains(constant) && !taken.contains(constant));
    let first_free = unknowns.var_limit().max(goal.var_limit());
    let found = find_maximal(atom, positive, first_free, &mut Budget(work), |theta| {
        if theta.substitution.apply(goal).args().iter().any(|arg| arg.depth() > depth) {
            return None;
        }
        let eta = eta(problem, &theta, constants.clone())?;
        let instance = eta.apply(&theta.substitution.apply(&unknowns));
        Some(Unifier { substitution: Substitution::between(&unknowns, &instance), ..theta })
    });
    match found {
        Ok(Some(unifier)) => Search::Found(unifier),
        Ok(None) => Search::NoneFound,
        Err(Exhausted) => Search::OutOfWork,
    }
}

/// Steps 2 to 4. A variable that need not be ground is bound only if a negative head requires it.
fn eta(
    problem: &Problem,
    theta: &Unifier,
    constants: impl Iterator<Item = Term> + Clone,
) -> Option<Substitution> {
    let atom = theta.substitution.apply(&problem.atom);
    let ground = theta.substitution.apply(&tuple(problem.ground.iter().copied().map(Term::Var)));
    let required = ground.vars();
    let is_u = |var: &VarId| theta.u_variables.contains(var);
    let binding = |vars: &[VarId]| vars.iter().copied().zip(constants.clone()).collect();
    let avoids_negatives = |vars: &[VarId]| {
        let instance = Substitution::apply(&binding(vars), &atom);
        !problem.negative.iter().any(|head| matches(&instance, head))
    };
    let mut bound = tuple([ground, atom.clone()]).vars();
    bound.retain(|var| !is_u(var));
    if required.iter().any(is_u) || !avoids_negatives(&bound) {
        return None;
    }
    for optional in (required.len()..bound.len()).rev() {
        let var = bound.remove(optional);
        if !avoids_negatives(&bound) {
            bound.insert(optional, var);
        }
    }
    Some(binding(&bound))
}
