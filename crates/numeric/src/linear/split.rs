//! Branch and bound: splits a system wherever the rational solution is not a model of it.

use concolog_constraint::Relation;
use dashu_ratio::RBig;

use super::{Formula, Sum, System, Unknown, simplex};
use crate::budget::{Budget, Stop};

/// On unbounded integers, cutting off fractions can go on for ever.
const MAX_CUTS: usize = 40;
/// A row with no more values than this is split by value.
const NARROW: u8 = 32;

/// A system with one of its alternatives still to be taken.
struct Fork {
    system: System,
    alternatives: std::vec::IntoIter<Formula>,
    /// How many fractions have been cut off on the way here.
    cuts: usize,
}

/// A value for each unknown.
pub(crate) fn solve(system: System, budget: &mut Budget) -> Result<Vec<RBig>, Stop> {
    let mut forks =
        vec![Fork { system, alternatives: vec![Formula::truth(true)].into_iter(), cuts: 0 }];
    let mut failure = Stop::Refuted;
    while let Some(fork) = forks.last_mut() {
        let (Some(alternative), cuts) = (fork.alternatives.next(), fork.cuts) else {
            forks.pop();
            continue;
        };
        let is_last = fork.alternatives.len() == 0;
        let mut system =
            if is_last { std::mem::take(&mut fork.system) } else { fork.system.clone() };
        system.require(alternative);
        let solution = system
            .normalise(budget)
            .and_then(|()| simplex::solve(&system.rows, &system.start, budget));
        let mut point = match solution {
            Err(Stop::Refuted) => continue,
            other => other?,
        };
        round_if_possible(&system, &mut point);
        if let Some(broken) = system.choices.iter().rposition(|choice| !any_holds(choice, &point)) {
            let alternatives = system.choices.remove(broken).into_iter();
            forks.push(Fork { system, alternatives, cuts });
        } else if let Some(alternatives) = cut(&system, &point, cuts) {
            if cuts < MAX_CUTS {
                forks.push(Fork { system, alternatives: alternatives.into_iter(), cuts: cuts + 1 });
            } else {
                failure = Stop::GaveUp;
            }
        } else {
            system.complete(&mut point);
            return Ok(point);
        }
    }
    Err(failure)
}

fn any_holds(alternatives: &[Formula], point: &[RBig]) -> bool {
    alternatives.iter().any(|alternative| alternative.holds_at(point))
}

fn is_fractional(system: &System, point: &[RBig], unknown: Unknown) -> bool {
    system.is_integer[unknown.0] && !point[unknown.0].is_int()
}

fn round_if_possible(system: &System, point: &mut Vec<RBig>) {
    let unknowns = (0..point.len()).map(Unknown);
    let fractional: Vec<_> =
        unknowns.filter(|&unknown| is_fractional(system, point, unknown)).collect();
    if fractional.is_empty() {
        return;
    }
    let mut rounded = point.clone();
    for unknown in fractional {
        rounded[unknown.0] = point[unknown.0].round().into();
    }
    if system.rows.iter().all(|(row, range)| range.contains(row.value_at(&rounded))) {
        *point = rounded;
    }
}

/// Alternatives that together keep all integer solutions, if the point is not one.
///
/// Fixing a bounded row, such as a remainder, makes an equation and so removes an unknown. That ends
/// even where the unknowns themselves have no bounds.
fn cut(system: &System, point: &[RBig], cuts: usize) -> Option<Vec<Formula>> {
    let fractional = |unknown: &Unknown| is_fractional(system, point, *unknown);
    let unknown = (0..point.len()).map(Unknown).find(fractional)?;
    let involved = system.rows.iter().filter(|(row, _)| {
        system.is_whole(row) && row.terms.iter().any(|(unknown, _)| fractional(unknown))
    });
    let narrowest = involved.filter_map(|(row, range)| Some((range.width()?, row))).min();
    Some(match narrowest {
        Some((width, row)) if width < RBig::from(NARROW) || cuts % 4 == 3 => {
            let value = Sum::constant(row.value_at(point).round());
            let relations = [Relation::Equal, Relation::Greater, Relation::Less];
            relations.map(|relation| Formula::compare(row, relation, &value)).into()
        }
        _ => {
            let value = &point[unknown.0];
            let mut relations = [Relation::Greater, Relation::Less];
            if *value > system.start[unknown.0] {
                relations.reverse();
            }
            let value = Sum::constant(value.clone());
            relations.map(|relation| Formula::compare(&unknown.into(), relation, &value)).into()
        }
    })
}
