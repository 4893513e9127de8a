//! The six arithmetic relations, plain and reified.

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_fd::{Comparison, Constraint};

use super::expression::{Reader, Sum, fold, impose, is_always, truth};
use super::variables::{post, var_of};
use super::{Outcome, domains, ensure, round};
use crate::builtins::require;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::Numeric;
use crate::store::Cell;

const RELATIONS: [(&str, Relation); 6] = [
    ("#=", Relation::Equal),
    ("#\\=", Relation::NotEqual),
    ("#>", Relation::Greater),
    ("#>=", Relation::GreaterOrEqual),
    ("#<", Relation::Less),
    ("#=<", Relation::LessOrEqual),
];

fn named(m: &mut Machine, cell: Cell) -> Result<(&'static str, Relation), Signal> {
    let name = require::name(m, cell)?;
    let found =
        RELATIONS.into_iter().find(|(known, _)| *known == m.store.symbols.name(name).as_str());
    found.ok_or(Signal::Domain("clpfd_relation", cell))
}

/// `'$fd_compare'(Left, Relation, Right)`.
pub(super) fn compare(m: &mut Machine) -> Flow {
    let [left, relation, right] = m.args();
    let (name, relation) = named(m, relation)?;
    round(m, (name, 2), |m| {
        if let Some(operand) = absolute(m, left).filter(|_| relation == Relation::NotEqual)
            && m.store.deref(right).as_int().is_some_and(|distance| distance >= 0)
        {
            return avoid_distance(m, [operand, right]);
        }
        let [left, right] = sides(m, &mut Reader::default(), [left, right], relation)?;
        enforce(m, left, relation, right)
    })
}

/// The operand, if the program has written `abs/1` here.
fn absolute(m: &Machine, cell: Cell) -> Option<Cell> {
    let (functor, args) = m.store.callable(m.store.deref(cell))?;
    let is_absolute = m.store.symbols.name(functor.name()).as_str() == "abs" && args.len() == 1;
    is_absolute.then(|| args[0])
}

/// `abs(Operand) #\= Distance` is common in puzzles, and as two disequations it sleeps until values are known.
fn avoid_distance(m: &mut Machine, cells: [Cell; 2]) -> Outcome {
    let [operand, distance] = sides(m, &mut Reader::default(), cells, Relation::NotEqual)?;
    let opposite = distance.clone().times(m, &(-1).into())?;
    enforce(m, operand.clone(), Relation::NotEqual, distance)?;
    enforce(m, operand, Relation::NotEqual, opposite)
}

/// `'$fd_reify'(Left, Relation, Right, Truth)`.
pub(super) fn reify(m: &mut Machine) -> Flow {
    let [left, relation, right, result] = m.args();
    let (name, relation) = named(m, relation)?;
    round(m, (name, 2), |m| {
        let mut reader = Reader { reified: true, ..Reader::default() };
        let [left, right] = sides(m, &mut reader, [left, right], relation)?;
        let mut conditions = reader.conditions;
        conditions.retain(|sum| !sum.known().is_some_and(|known| is_always(known, 1)));
        if conditions.is_empty() {
            return equate_truth(m, left, relation, right, result);
        }
        let count = Numeric::from(conditions.len() as i64 + 1);
        let (sum, comparison) = against_zero(m, left, relation, right)?;
        let own = truth(m, &sum, comparison)?;
        let total = conditions.into_iter().try_fold(own, |total, next| total.plus(m, next))?;
        equate_truth(m, total, Relation::Equal, count.into(), result)
    })
}

/// Reads the greater side first, so that the first error is the one that SWI-Prolog finds.
fn sides(
    m: &mut Machine,
    reader: &mut Reader,
    [left, right]: [Cell; 2],
    relation: Relation,
) -> Outcome<[Sum; 2]> {
    if matches!(relation, Relation::Less | Relation::LessOrEqual) {
        let right = reader.read(m, right)?;
        return Ok([reader.read(m, left)?, right]);
    }
    Ok([reader.read(m, left)?, reader.read(m, right)?])
}

fn against_zero(
    m: &mut Machine,
    left: Sum,
    relation: Relation,
    right: Sum,
) -> Outcome<(Sum, Comparison)> {
    let difference = match relation {
        Relation::Greater | Relation::GreaterOrEqual => right.minus(m, left)?,
        _ => left.minus(m, right)?,
    };
    Ok(match relation {
        Relation::Equal => (difference, Comparison::Equal),
        Relation::NotEqual => (difference, Comparison::NotEqual),
        Relation::LessOrEqual | Relation::GreaterOrEqual => (difference, Comparison::AtMost),
        Relation::Less | Relation::Greater => {
            (difference.plus(m, Numeric::from(1).into())?, Comparison::AtMost)
        }
    })
}

fn enforce(m: &mut Machine, left: Sum, relation: Relation, right: Sum) -> Outcome {
    match (&left.terms[..], relation, &right.terms[..]) {
        ([], _, []) => return ensure(m.holds(&left.constant, relation, &right.constant)),
        ([term], Relation::Equal, []) => return solve(m, term, &left.constant, &right.constant),
        ([], Relation::Equal, [term]) => return solve(m, term, &right.constant, &left.constant),
        _ => {}
    }
    let (sum, comparison) = against_zero(m, left, relation, right)?;
    if let ([(one, first), (other, second)], Comparison::Equal) = (&sum.terms[..], comparison)
        && [1, -1].into_iter().any(|sign| is_always(one, sign) && is_always(other, -sign))
        && is_always(&sum.constant, 0)
    {
        var_of(m, *first)?;
        return ensure(m.unify(*first, *second));
    }
    impose(m, &sum, comparison)
}

/// Solves `factor*variable + offset = total`. If the numbers depend on the input, so does the variable.
fn solve(
    m: &mut Machine,
    (factor, variable): &(Numeric, Cell),
    offset: &Numeric,
    total: &Numeric,
) -> Outcome {
    let (mut value, zero) = (fold(m, total, Function::Subtract, offset)?, 0.into());
    if m.holds(factor, Relation::Equal, &zero) {
        var_of(m, *variable)?;
        return ensure(m.holds(&value, Relation::Equal, &zero));
    }
    if is_always(factor, -1) {
        value = fold(m, &value, Function::Multiply, factor)?;
    } else if !is_always(factor, 1) {
        let rest = fold(m, &value, Function::Mod, factor)?;
        ensure(m.holds(&rest, Relation::Equal, &zero))?;
        value = fold(m, &value, Function::Quotient, factor)?;
    }
    let value = m.numeric_cell(value);
    ensure(m.unify(*variable, value))
}

fn equate_truth(
    m: &mut Machine,
    left: Sum,
    relation: Relation,
    right: Sum,
    result: Cell,
) -> Outcome {
    if let (Some(left), Some(right)) = (left.known(), right.known()) {
        let holds = m.holds(left, relation, right);
        return ensure(m.unify(result, Cell::int(holds.into())));
    }
    match result.as_int() {
        Some(1) => enforce(m, left, relation, right),
        Some(0) => enforce(m, left, relation.negated(), right),
        _ => {
            let (sum, comparison) = against_zero(m, left, relation, right)?;
            let (test, truth) = (sum.linear(m, comparison)?, domains::truth_of(m, result)?);
            post(m, Constraint::Reified { truth, test });
            Ok(())
        }
    }
}
