//! Elements of lists, rows of tables, and circuits.

use dashu_int::IBig;

use super::{Outcome, Status, require};
use crate::{Domain, Network, Var};

pub(super) fn element(network: &mut Network, index: Var, items: &[Var], value: Var) -> Outcome {
    let is_possible = |&(position, item): &(usize, Var)| {
        network.domain(index).contains(&position.into())
            && network.domain(item).intersects(network.domain(value))
    };
    let possible: Vec<(usize, Var)> =
        (1..).zip(items.iter().copied()).filter(is_possible).collect();
    let intervals = possible.iter().flat_map(|&(_, item)| network.domain(item).intervals());
    let values = Domain::of_intervals(intervals.cloned());
    network.restrict(index, &Domain::of_values(possible.iter().map(|&(at, _)| at.into())))?;
    network.restrict(value, &values)?;
    let [(_, item)] = possible[..] else { return Ok(Status::Pending) };
    let values = network.domain(value).clone();
    network.restrict(item, &values)?;
    Ok(Status::entailed_if(values.value().is_some()))
}

pub(super) fn table(network: &mut Network, tuple: &[Var], rows: &[Vec<IBig>]) -> Outcome {
    let fits = |row: &&Vec<IBig>| {
        tuple.iter().zip(*row).all(|(&var, value)| network.domain(var).contains(value))
    };
    let possible: Vec<&Vec<IBig>> = rows.iter().filter(fits).collect();
    require(!possible.is_empty())?;
    let open = tuple.iter().filter(|&&var| network.value(var).is_none()).count();
    for (column, &var) in tuple.iter().enumerate() {
        network
            .restrict(var, &Domain::of_values(possible.iter().map(|row| row[column].clone())))?;
    }
    Ok(Status::entailed_if(open <= 1))
}

/// Keeps each path of known successors from closing before it has passed through every node.
pub(super) fn no_subtour(network: &mut Network, successors: &[Var]) -> Outcome {
    let node = |&var: &Var| usize::try_from(network.value(var)?).ok()?.checked_sub(1);
    let next: Vec<Option<usize>> =
        successors.iter().map(|var| node(var).filter(|&node| node < successors.len())).collect();
    for start in 0..next.len() {
        let path = std::iter::successors(Some(start), |&node| next[node]).take(next.len());
        let mut last = (0, start);
        for (steps, node) in path.enumerate().skip(1) {
            require(node != start)?;
            last = (steps, node);
        }
        network.charge(last.0);
        if last.0 + 1 < next.len() {
            network.remove(successors[last.1], &(start + 1).into())?;
        }
    }
    Ok(Status::entailed_if(next.iter().all(Option::is_some)))
}
