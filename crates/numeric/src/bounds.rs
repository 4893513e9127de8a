//! The fast path: one variable, compared with constants.
//!
//! Between two neighbouring constants every literal has one truth value for each kind of number. So
//! it is enough to try the constants, and a number of each kind from each gap.

use concolog_constraint::{Operand, Relation};
use concolog_term::{Kinds, Number};
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use crate::budget::Stop;
use crate::kinds::each_of;
use crate::natural::{neighbours, oddness};
use crate::problem::holds;
use crate::rounding::{WHOLE_FLOATS_END, rounding_ends};
use crate::{Literal, Problem};

/// Decides the problem, if it has this form.
pub(crate) fn solve(problem: &Problem) -> Option<Result<Vec<Number>, Stop>> {
    let ([variable], []) = (&problem.variables[..], &problem.definitions[..]) else { return None };
    let constants = problem.constants();
    // A table of facts rules out thousands of single values, which a set tests at once.
    let excluded: FxHashSet<_> =
        problem.clauses.iter().filter_map(|clause| excluded_by(clause)).collect();
    let mut clauses: Vec<_> = problem.clauses.iter().rev().collect();
    let model = each_of(variable.kinds).find_map(|kind| {
        let mut candidates = candidates(&constants, kind);
        candidates.retain(|candidate| !excluded.contains(candidate));
        candidates.sort_by_cached_key(oddness);
        candidates.into_iter().find(|candidate| {
            let values = std::slice::from_ref(candidate);
            // The clause that rejects one candidate is likely to reject the next.
            let broken = clauses.iter().position(|clause| !holds(clause, values));
            broken.map(|position| clauses.swap(0, position)).is_none()
        })
    });
    // Integers that compare equal to an infinity are too long to try.
    let meets_infinity = constants.iter().any(|constant| constant.to_float().abs() >= f64::MAX);
    model.map(|value| Ok(vec![value])).or((!meets_infinity).then_some(Err(Stop::Refuted)))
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

fn candidates(constants: &[Number], kind: Kinds) -> Vec<Number> {
    let mut points: Vec<_> =
        constants.iter().filter_map(Number::to_rational).chain([RBig::ZERO]).collect();
    for constant in constants {
        // A comparison with a float changes where the other number starts to round to it.
        if let Number::Float(value) = *constant
            && (kind == Kinds::FRACTION || value.abs() >= WHOLE_FLOATS_END)
        {
            points.extend(rounding_ends(value).into_iter().flatten());
        }
    }
    points.sort();
    points.dedup();
    let mut found: Vec<_> = points.iter().flat_map(|point| neighbours(point, kind)).collect();
    if kind == Kinds::FLOAT {
        found.push(Number::Float(-0.0));
    }
    if kind == Kinds::FRACTION {
        for pair in points.windows(2) {
            let end = pair[1].clone().min(RBig::from(pair[0].floor() + 1));
            found.push(((&pair[0] + &end) / RBig::from(2)).into());
            found.push(RBig::simplest_in(pair[0].clone(), end).into());
        }
    }
    found
}
