//! The fast path: one variable, compared with constants.
//!
//! Between two neighbouring constants every literal has one truth value for each kind of number. So
//! it is enough to try the constants, and a number of each kind from each gap.

use concolog_constraint::{Operand, Relation};
use concolog_term::{Kinds, Number};
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use crate::natural::{neighbours, oddness};
use crate::problem::holds;
use crate::{Literal, Problem, Verdict};

/// Decides the problem, if it has this form.
pub(crate) fn solve(problem: &Problem) -> Option<Verdict> {
    let ([variable], []) = (&problem.variables[..], &problem.definitions[..]) else { return None };
    // A table of facts rules out thousands of single values, which a set tests at once.
    let excluded: FxHashSet<_> =
        problem.clauses.iter().filter_map(|clause| excluded_by(clause)).collect();
    let mut points: Vec<_> = problem.constants().iter().filter_map(Number::to_rational).collect();
    points.push(RBig::ZERO);
    points.sort();
    points.dedup();

    let mut kinds = [Kinds::INTEGER, Kinds::FLOAT, Kinds::FRACTION].into_iter();
    let model = kinds.find_map(|kind| {
        let mut candidates = candidates(&points, kind & variable.kinds);
        candidates.retain(|candidate| !excluded.contains(candidate));
        candidates.sort_by_cached_key(oddness);
        let mut clauses: Vec<_> = problem.clauses.iter().rev().collect();
        candidates.into_iter().find(|candidate| {
            let values = std::slice::from_ref(candidate);
            // The clause that rejects one candidate is likely to reject the next.
            let broken = clauses.iter().position(|clause| !holds(clause, values));
            broken.map(|position| clauses.swap(0, position)).is_none()
        })
    });
    Some(model.map_or(Verdict::Unsat, |value| Verdict::Sat(vec![value])))
}

fn excluded_by(clause: &[Literal]) -> Option<&Number> {
    let ([Literal::Identical(left, right, false)]
    | [Literal::Compare(left, Relation::NotEqual, right)]) = clause
    else {
        return None;
    };
    match (left, right) {
        (Operand::Var(_), Operand::Number(number)) | (Operand::Number(number), Operand::Var(_)) => {
            Some(number)
        }
        _ => None,
    }
}

fn candidates(points: &[RBig], kind: Kinds) -> Vec<Number> {
    let mut found: Vec<_> = points.iter().flat_map(|point| neighbours(point, kind)).collect();
    if kind == Kinds::FLOAT {
        found.push(Number::Float(-0.0));
    }
    if kind == Kinds::FRACTION {
        for pair in points.windows(2) {
            let end = pair[1].clone().min(RBig::from(pair[0].floor() + 1));
            found.push(RBig::simplest_in(pair[0].clone(), end).into());
        }
    }
    found
}
