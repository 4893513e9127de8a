//! Relations between integers.

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal};
use crate::shadow::Numeric;
use crate::store::Cell;

pub(super) const NATIVES: Table<Native> = &[
    ("between", 3, between),
    ("succ", 2, succ),
    ("plus", 3, plus),
    ("divmod", 4, divmod),
    ("rational", 3, rational),
    ("nth_integer_root_and_remainder", 4, root),
];

fn unify_result(m: &mut Machine, cell: Cell, function: Function, operands: [Numeric; 2]) -> Flow {
    let result = m.calculate(function, &operands)?;
    let result = m.numeric_cell(result);
    Ok(m.unify(cell, result))
}

/// Gives `None` for no bound.
fn upper_bound(m: &mut Machine, high: Cell) -> Result<Option<Numeric>, Signal> {
    if !m.has_kind(high, Kinds::INTEGER) {
        let words = ["inf", "infinite"].map(|word| m.store.new_atom(word));
        if words.into_iter().any(|word| m.identical(high, word)) {
            return Ok(None);
        }
    }
    require::integer(m, high).map(Some)
}

fn between(m: &mut Machine) -> Flow {
    let [low, high, value] = m.args();
    if let (Some(low), Some(high), Some(_)) = (low.as_int(), high.as_int(), value.as_var()) {
        return count_up(m, low, high);
    }
    let low = require::integer(m, low)?;
    let high = upper_bound(m, high)?;
    let is_below = move |m: &mut Machine, number: &Numeric, relation: Relation| {
        high.as_ref().is_none_or(|high| m.holds(number, relation, high))
    };
    if value.as_var().is_none() {
        let value = require::integer(m, value)?;
        return Ok(m.holds(&low, Relation::LessOrEqual, &value)
            && is_below(m, &value, Relation::LessOrEqual));
    }
    if !is_below(m, &low, Relation::LessOrEqual) {
        return Ok(false);
    }
    let mut offset = 0;
    m.generate(move |m| {
        let current = match offset {
            0 => low.clone(),
            _ => m.calculate(Function::Add, &[low.clone(), offset.into()])?,
        };
        offset += 1;
        let last = !is_below(m, &current, Relation::Less);
        let current = m.numeric_cell(current);
        Ok(Attempted { succeeded: m.store.unify(m.registers[2], current), last })
    })
}

/// `between/3` on small integers that do not depend on the input.
fn count_up(m: &mut Machine, mut next: i64, high: i64) -> Flow {
    if next > high {
        return Ok(false);
    }
    m.generate(move |m| {
        let succeeded = m.store.unify(m.registers[2], Cell::int(next));
        next += 1;
        Ok(Attempted { succeeded, last: next > high })
    })
}

fn succ(m: &mut Machine) -> Flow {
    let [before, after] = m.args();
    if before.as_var().is_none() {
        let before = require::natural(m, before)?;
        if after.as_var().is_none() {
            require::natural(m, after)?;
        }
        return unify_result(m, after, Function::Add, [before, 1.into()]);
    }
    let after = require::natural(m, after)?;
    Ok(m.holds(&after, Relation::Greater, &0.into())
        && unify_result(m, before, Function::Subtract, [after, 1.into()])?)
}

fn plus(m: &mut Machine) -> Flow {
    let cells: [Cell; 3] = m.args();
    let mut numbers = [None, None, None];
    for (number, cell) in numbers.iter_mut().zip(cells) {
        *number = cell.as_var().is_none().then(|| require::integer(m, cell)).transpose()?;
    }
    match numbers {
        [Some(left), Some(right), _] => unify_result(m, cells[2], Function::Add, [left, right]),
        [Some(left), _, Some(sum)] => unify_result(m, cells[1], Function::Subtract, [sum, left]),
        [_, Some(right), Some(sum)] => unify_result(m, cells[0], Function::Subtract, [sum, right]),
        _ => Err(Signal::Instantiation),
    }
}

fn divmod(m: &mut Machine) -> Flow {
    let [dividend, divisor, quotient, remainder] = m.args();
    let operands = [require::integer(m, dividend)?, require::integer(m, divisor)?];
    Ok(unify_result(m, quotient, Function::FloorQuotient, operands.clone())?
        && unify_result(m, remainder, Function::Mod, operands)?)
}

fn unify_integers(m: &mut Machine, cells: [Cell; 2], values: [IBig; 2]) -> bool {
    cells.into_iter().zip(values).all(|(cell, value)| {
        let value = m.store.new_number(Number::from(value));
        m.unify(cell, value)
    })
}

fn rational(m: &mut Machine) -> Flow {
    let [number, numerator, denominator] = m.args();
    if m.has_kind(number, Kinds::INTEGER) {
        return Ok(m.unify(numerator, number) && m.unify(denominator, Cell::int(1)));
    }
    if !m.has_kind(number, Kinds::FRACTION) {
        return Ok(false);
    }
    let fraction = m.store.number(m.store.value(number)).and_then(|number| number.to_rational());
    let (above, below) = fraction.unwrap_or_default().into_parts();
    Ok(unify_integers(m, [numerator, denominator], [above, below.into()]))
}

fn root(m: &mut Machine) -> Flow {
    let [degree, number, root, remainder] = m.args();
    let concrete = |m: &mut Machine, cell: Cell| {
        require::integer(m, cell)?;
        let number = m.store.number(m.store.value(cell));
        number.and_then(|number| number.to_integer()).ok_or(Signal::Instantiation)
    };
    require::word(m, degree)?;
    let (exponent, number) = (concrete(m, degree)?, concrete(m, number)?);
    if exponent < IBig::ONE {
        return Err(Signal::Domain("not_less_than_one", degree));
    }
    let is_even = !exponent.bit(0);
    if number < IBig::ZERO && is_even {
        return Err(Signal::Evaluation("undefined"));
    }
    let bits = (&number).unsigned_abs().bit_len();
    m.spend(bits as u64)?;
    // Any degree above the number of bits gives the same root.
    let exponent = usize::try_from(exponent).ok().filter(|&exponent| exponent <= bits);
    let found = exponent.map_or_else(|| number.signum(), |exponent| number.nth_root(exponent));
    let rest = number - found.pow(exponent.unwrap_or(1));
    Ok(unify_integers(m, [root, remainder], [found, rest]))
}
