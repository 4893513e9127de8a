//! The boundary to the solver library.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_ratio::RBig;
use num_bigint::BigInt;
use num_rational::BigRational;
use rz3::theory::qnum::{D, Q};
use rz3::theory::simplex::Simplex;

use super::{Edge, Range, Sum};
use crate::budget::{Budget, Stop};

/// The library cannot be interrupted, so it is not given a larger tableau than this.
const MAX_CELLS: usize = 100_000;

/// A decision procedure for conjunctions of linear ranges over the rationals.
pub(crate) trait Backend {
    /// A point near `start` at which each row is in its range. A refutation must be exact.
    fn solve(
        rows: &BTreeMap<Sum, Range>,
        start: &[RBig],
        budget: &mut Budget,
    ) -> Result<Vec<RBig>, Stop>;
}

/// The exact simplex of the `rz3` crate.
pub(crate) struct Rz3;

impl Backend for Rz3 {
    fn solve(
        rows: &BTreeMap<Sum, Range>,
        start: &[RBig],
        budget: &mut Budget,
    ) -> Result<Vec<RBig>, Stop> {
        let weight: usize = rows.keys().map(|row| 8 + row.weight()).sum();
        budget.spend(weight + start.len())?;
        let mut simplex = Simplex::new();
        // The library starts at zero, so its columns are the distances from `start`.
        let mut columns = BTreeMap::new();
        for (row, range) in rows {
            let terms = row.terms.iter().map(|(unknown, coefficient)| {
                (
                    *columns.entry(*unknown).or_insert_with(|| simplex.new_var(false)),
                    export(coefficient),
                )
            });
            let column = match &terms.collect::<Vec<_>>()[..] {
                [(column, coefficient)] if *coefficient == Q::one() => *column,
                terms => simplex.add_row(terms),
            };
            let origin = row.value_at(start);
            let bound = |Edge(value, side): &Edge| {
                D::new(export(&(value - &origin)), Q::from_i64(*side as i64))
            };
            let low =
                range.low.iter().try_for_each(|low| simplex.assert_lower(column, bound(low), 0));
            let high =
                range.high.iter().try_for_each(|high| simplex.assert_upper(column, bound(high), 0));
            low.and(high).map_err(|_| Stop::Refuted)?;
        }
        if columns.len() * (simplex.num_vars() - columns.len()) > MAX_CELLS {
            return Err(Stop::GaveUp);
        }
        let outcome = simplex.check();
        budget.overdraw(simplex.pivots as usize * weight / 4);
        outcome.map_err(|_| Stop::Refuted)?;

        let infinitesimal = simplex.model_delta();
        let mut point = start.to_vec();
        for (unknown, column) in columns {
            let distance = simplex.value(column);
            point[unknown.0] += import(&distance.c.add(&distance.k.mul(&infinitesimal)));
        }
        Ok(point)
    }
}

fn export(value: &RBig) -> Q {
    let big = |value: &IBig| BigInt::from_signed_bytes_le(&value.to_le_bytes());
    match i64::try_from(value.numerator()) {
        Ok(small) if value.is_int() => Q::from_i64(small),
        _ => Q::from_big(&BigRational::new_raw(
            big(value.numerator()),
            big(&value.denominator().clone().into()),
        )),
    }
}

fn import(value: &Q) -> RBig {
    let big = |value: BigInt| IBig::from_le_bytes(&value.to_signed_bytes_le());
    let (numerator, denominator) = value.parts();
    RBig::from_parts_signed(big(numerator), big(denominator))
}
