//! Constraints on whole lists. The library has checked the arguments.

use concolog_constraint::Relation;
use concolog_fd::{Constraint, Var};
use dashu_int::IBig;

use super::variables::{concrete, post, var_of};
use super::{Outcome, ensure};
use crate::builtins::require;
use crate::machine::Machine;
use crate::shadow::Numeric;
use crate::store::Cell;

fn vars_of(m: &mut Machine, list: Cell) -> Outcome<Vec<Var>> {
    require::list(m, list)?.into_iter().map(|cell| var_of(m, cell)).collect()
}

pub(super) fn all_different(m: &mut Machine) -> Outcome {
    differ(m, Constraint::AllDifferent)
}

pub(super) fn all_distinct(m: &mut Machine) -> Outcome {
    differ(m, Constraint::AllDistinct)
}

fn differ(m: &mut Machine, constraint: fn(Vec<Var>) -> Constraint) -> Outcome {
    let [list] = m.args();
    let items = require::list(m, list)?;
    let known: Vec<Numeric> = items.iter().filter_map(|&item| m.numeric(item)).collect();
    ensure(are_distinct(m, &known)?)?;
    if known.len() < items.len() {
        let vars = vars_of(m, list)?;
        post(m, constraint(vars));
    }
    Ok(())
}

/// Each input is compared with every other number, and the plain ones with their neighbours in order.
fn are_distinct(m: &mut Machine, numbers: &[Numeric]) -> Outcome<bool> {
    let (inputs, plain): (Vec<&Numeric>, Vec<&Numeric>) =
        numbers.iter().partition(|number| number.shadow.is_some());
    let mut values: Vec<_> = plain.iter().map(|number| number.value.to_integer()).collect();
    values.sort();
    if values.windows(2).any(|pair| pair[0] == pair[1]) {
        return Ok(false);
    }
    for (position, input) in inputs.iter().enumerate() {
        m.spend((numbers.len() / require::CELLS_PER_STEP) as u64)?;
        let mut others = inputs[..position].iter().chain(&plain);
        if others.any(|other| m.holds(input, Relation::Equal, other)) {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn element(m: &mut Machine) -> Outcome {
    let [index, items, value] = m.args();
    let (index, items, value) = (var_of(m, index)?, vars_of(m, items)?, var_of(m, value)?);
    post(m, Constraint::Element { index, items, value });
    Ok(())
}

/// `'$fd_table'(Tuple, Rows)`. Rows of another length are left out.
pub(super) fn table(m: &mut Machine) -> Outcome {
    let [tuple, relation] = m.args();
    let (tuple, mut rows) = (vars_of(m, tuple)?, Vec::new());
    for row in require::list(m, relation)? {
        let cells = require::list(m, row)?.into_iter();
        let row: Vec<IBig> =
            cells.filter_map(|cell| m.numeric(cell).map(|number| concrete(m, &number))).collect();
        m.spend(1)?;
        rows.extend((row.len() == tuple.len()).then_some(row));
    }
    post(m, Constraint::Table { tuple, rows: rows.into() });
    Ok(())
}

pub(super) fn no_subtour(m: &mut Machine) -> Outcome {
    let successors = vars_of(m, m.registers[0])?;
    post(m, Constraint::NoSubtour(successors));
    Ok(())
}
