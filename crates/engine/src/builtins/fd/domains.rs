//! Sets and reads domains. In Prolog a domain is a list of `Low-High`, with `inf` and `sup` for open ends.

use std::cmp::Reverse;

use concolog_constraint::Relation;
use concolog_fd::{Bound, Constraint, Domain, Var};
use concolog_term::Number;

use super::variables::{self, cell_of, concrete, var_of};
use super::{Abort, Outcome, ensure};
use crate::builtins::require;
use crate::machine::Machine;
use crate::shadow::Numeric;
use crate::store::{Cell, Symbol};

fn read(m: &mut Machine, ranges: Cell) -> Outcome<Domain> {
    let mut intervals = Vec::new();
    for range in require::list(m, ranges)? {
        let [low, high] = m.store.unpack(range, Symbol::MINUS).ok_or(Abort::Fail)?;
        let mut end = |cell, open| m.numeric(cell).map_or(open, |end| concrete(m, &end).into());
        intervals.push((end(low, Bound::Inf), end(high, Bound::Sup)));
    }
    Ok(Domain::of_intervals(intervals))
}

fn bound_cell(m: &mut Machine, bound: &Bound) -> Cell {
    match bound {
        Bound::Inf => m.store.new_atom("inf"),
        Bound::At(value) => m.store.new_number(value.clone().into()),
        Bound::Sup => m.store.new_atom("sup"),
    }
}

pub(super) fn write(m: &mut Machine, domain: &Domain) -> Cell {
    let range = |(low, high): &(Bound, Bound)| {
        let ends = [bound_cell(m, low), bound_cell(m, high)];
        m.store.new_struct(Symbol::MINUS, &ends)
    };
    let ranges: Vec<Cell> = domain.intervals().iter().map(range).collect();
    m.store.new_list(&ranges, Cell::NIL)
}

/// Tests an input against a domain, by recorded comparisons.
pub(super) fn contains(m: &mut Machine, domain: &Domain, number: &Numeric) -> bool {
    let mut is = |relation, end: &Bound| {
        end.finite().is_none_or(|end| m.holds(number, relation, &Number::from(end.clone()).into()))
    };
    let candidate = domain.intervals().iter().find(|(_, high)| is(Relation::LessOrEqual, high));
    candidate.is_some_and(|(low, _)| is(Relation::GreaterOrEqual, low))
}

/// `'$fd_in'(Variable, Ranges)`.
pub(super) fn restrict(m: &mut Machine) -> Outcome {
    let [variable, ranges] = m.args();
    let (domain, var) = (read(m, ranges)?, var_of(m, variable)?);
    Ok(m.state.fd.network.restrict(var, &domain)?)
}

/// A variable that is 0 or 1.
pub(super) fn truth_of(m: &mut Machine, cell: Cell) -> Outcome<Var> {
    let truth = var_of(m, cell)?;
    m.state.fd.network.restrict(truth, &Domain::boolean())?;
    Ok(truth)
}

/// `'$fd_reify_in'(Variable, Ranges, Truth)`.
pub(super) fn reify(m: &mut Machine) -> Outcome {
    let [variable, ranges, truth] = m.args();
    let (set, var, truth) = (read(m, ranges)?, var_of(m, variable)?, truth_of(m, truth)?);
    variables::post(m, Constraint::Member { truth, var, set });
    Ok(())
}

/// `'$fd_complement'(Ranges, Complement)`.
pub(super) fn complement(m: &mut Machine) -> Outcome {
    let [ranges, result] = m.args();
    let domain = read(m, ranges)?.complement();
    let complement = write(m, &domain);
    ensure(m.unify(result, complement))
}

fn domain_of(m: &mut Machine, variable: Cell) -> Outcome<Domain> {
    if let Some(number) = m.numeric(variable) {
        return Ok(Domain::single(concrete(m, &number)));
    }
    let var = variables::existing(m, variable)?;
    Ok(var.map_or_else(Domain::all, |var| m.state.fd.network.domain(var).clone()))
}

/// `'$fd_ranges'(Variable, Ranges)`.
pub(super) fn ranges(m: &mut Machine) -> Outcome {
    let [variable, result] = m.args();
    let domain = domain_of(m, variable)?;
    let ranges = write(m, &domain);
    ensure(m.unify(result, ranges))
}

/// `'$fd_bounds'(Variable, Low, High)`.
pub(super) fn bounds(m: &mut Machine) -> Outcome {
    let [variable, low, high] = m.args();
    let domain = domain_of(m, variable)?;
    let ends = [bound_cell(m, domain.min()), bound_cell(m, domain.max())];
    ensure(m.unify(low, ends[0]) && m.unify(high, ends[1]))
}

/// `'$fd_degree'(Variable, Degree)`.
pub(super) fn degree(m: &mut Machine) -> Outcome {
    let [variable, result] = m.args();
    let degree = variables::existing(m, variable)?.map_or(0, |var| m.state.fd.network.degree(var));
    ensure(m.unify(result, Cell::int(degree as i64)))
}

/// `'$fd_select'(Strategy, Variables, Best, Unbound)`. The leftmost wins a tie.
pub(super) fn select(m: &mut Machine) -> Outcome {
    let [strategy, variables, best, unbound] = m.args();
    let (strategy, mut cells) = (require::name(m, strategy)?, require::list(m, variables)?);
    cells.retain(|cell| cell.as_var().is_some());
    let vars = cells.iter().map(|&cell| var_of(m, cell)).collect::<Outcome<Vec<Var>>>()?;
    let (strategy, network) = (m.store.symbols.name(strategy).as_str(), &m.state.fd.network);
    let rank = |&var: &Var| match strategy {
        "min" => (network.domain(var).min().clone(), Reverse(0)),
        "max" => (-network.domain(var).max(), Reverse(0)),
        "ffc" => (network.domain(var).size(), Reverse(network.degree(var))),
        _ => (network.domain(var).size(), Reverse(0)),
    };
    let chosen = cell_of(m, vars.into_iter().min_by_key(rank).ok_or(Abort::Fail)?);
    let list = m.store.new_list(&cells, Cell::NIL);
    ensure(m.unify(best, chosen) && m.unify(unbound, list))
}
