//! The simplex method for bounded variables, in exact arithmetic, as Dutertre and de Moura give it.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::{Edge, Range, Sum, Unknown};
use crate::budget::{Budget, Stop};

/// `a + b * δ` for a positive δ that is as small as it has to be. `X < 3` is `X =< 3 - δ`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Value(RBig, RBig);

impl Value {
    fn of(Edge(value, side): &Edge) -> Value {
        Value(value.clone(), RBig::from(*side as i8))
    }

    fn add_multiple(&mut self, other: &Value, factor: &RBig) {
        self.0 += &other.0 * factor;
        self.1 += &other.1 * factor;
    }
}

/// An unknown, or a name for a row of several.
#[derive(Clone, Default)]
struct Variable<'r> {
    value: Value,
    low: Option<Value>,
    high: Option<Value>,
    row: Option<(&'r Sum, &'r Range)>,
}

struct Tableau<'r> {
    variables: Vec<Variable<'r>>,
    /// Each basic variable as a sum of the others.
    basis: BTreeMap<Unknown, Sum>,
}

/// A row, its range and a multiplier.
type Premise<'r> = (&'r Sum, &'r Range, RBig);

/// A point near `start` at which each row is in its range. Each pivot is paid for before it is made.
pub(super) fn solve(
    rows: &BTreeMap<Sum, Range>,
    start: &[RBig],
    budget: &mut Budget,
) -> Result<Vec<RBig>, Stop> {
    budget.spend(rows.keys().map(|row| 8 + row.weight()).sum::<usize>() + start.len())?;
    let mut tableau = Tableau::new(rows, start);
    // Taking the lowest variable each time is Bland's rule, which cannot cycle.
    while let Some((basic, bound)) = tableau.first_violation() {
        let must_rise = tableau.variables[basic.0].value < bound;
        let can_help = |(other, coefficient): &&(Unknown, RBig)| {
            let Variable { value, low, high, .. } = &tableau.variables[other.0];
            let limit = if (*coefficient > RBig::ZERO) == must_rise { high } else { low };
            limit.as_ref() != Some(value)
        };
        let Some((entering, _)) = tableau.basis[&basic].terms.iter().find(can_help) else {
            let is_proved = refutes(&tableau.certificate(basic, must_rise));
            debug_assert!(is_proved, "a blocked row is a refutation");
            return Err(if is_proved { Stop::Refuted } else { Stop::GaveUp });
        };
        tableau.pivot(basic, *entering, &bound, budget)?;
    }
    Ok(tableau.point(start.len()))
}

/// Checks a certificate with nothing of the tableau: the multiples of the rows add up to zero, and yet
/// their ranges say that the total is positive.
fn refutes(premises: &[Premise]) -> bool {
    let (mut total, mut least) = (Sum::default(), Value::default());
    for (row, range, factor) in premises {
        let Some(edge) = (if *factor > RBig::ZERO { &range.low } else { &range.high }) else {
            return false;
        };
        total = total.plus_multiple(row, factor);
        least.add_multiple(&Value::of(edge), factor);
    }
    total == Sum::default() && least > Value::default()
}

impl<'r> Tableau<'r> {
    fn new(rows: &'r BTreeMap<Sum, Range>, start: &[RBig]) -> Tableau<'r> {
        let free =
            |at: &RBig| Variable { value: Value(at.clone(), RBig::ZERO), ..Variable::default() };
        let mut variables: Vec<Variable> = start.iter().map(free).collect();
        let mut basis = BTreeMap::new();
        for (row, range) in rows {
            let (low, high) =
                (range.low.as_ref().map(Value::of), range.high.as_ref().map(Value::of));
            let mut variable =
                Variable { low, high, row: Some((row, range)), ..Variable::default() };
            if let [(unknown, coefficient)] = &row.terms[..]
                && coefficient.is_one()
            {
                variable.value = variables[unknown.0].value.clone();
                variable.value = variable.broken_bound().unwrap_or(&variable.value).clone();
                variables[unknown.0] = variable;
            } else {
                basis.insert(Unknown(variables.len()), row.clone());
                variables.push(variable);
            }
        }
        for (basic, sum) in &basis {
            for (other, coefficient) in &sum.terms {
                let value = variables[other.0].value.clone();
                variables[basic.0].value.add_multiple(&value, coefficient);
            }
        }
        Tableau { variables, basis }
    }

    fn first_violation(&self) -> Option<(Unknown, Value)> {
        let mut basics = self.basis.keys();
        basics.find_map(|&basic| Some((basic, self.variables[basic.0].broken_bound()?.clone())))
    }

    /// Moves `entering` so far that `basic` is at `bound`, and swaps their roles.
    fn pivot(
        &mut self,
        basic: Unknown,
        entering: Unknown,
        bound: &Value,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut definition = self.basis.remove(&basic).unwrap_or_default();
        let inverse = RBig::ONE / definition.take(entering).ok_or(Stop::GaveUp)?;
        let solution = (&Sum::from(basic) - &definition).times(&inverse);
        let mut shift = Value::default();
        shift.add_multiple(bound, &inverse);
        shift.add_multiple(&self.variables[basic.0].value, &-&inverse);
        self.variables[basic.0].value = bound.clone();
        self.variables[entering.0].value.add_multiple(&shift, &RBig::ONE);
        budget.spend(1 + self.basis.len() / 4)?;
        for (other, sum) in &mut self.basis {
            if let Some(coefficient) = sum.take(entering) {
                budget.spend((solution.weight() + sum.weight()) / 4)?;
                self.variables[other.0].value.add_multiple(&shift, &coefficient);
                *sum = std::mem::take(sum).plus_multiple(&solution, &coefficient);
            }
        }
        self.basis.insert(entering, solution);
        Ok(())
    }

    /// The rows whose bounds keep `basic` from its own.
    fn certificate(&self, basic: Unknown, must_rise: bool) -> Vec<Premise<'r>> {
        let sign = if must_rise { RBig::ONE } else { RBig::NEG_ONE };
        let zero = (&Sum::from(basic) - &self.basis[&basic]).times(&sign);
        let premise = |(variable, factor): (Unknown, RBig)| {
            self.variables[variable.0].row.map(|(row, range)| (row, range, factor))
        };
        zero.terms.into_iter().filter_map(premise).collect()
    }

    /// The first variables, with a δ that keeps every bound.
    fn point(&self, count: usize) -> Vec<RBig> {
        let mut delta = RBig::ONE;
        for Variable { value, low, high, .. } in &self.variables {
            let pairs = low.iter().zip([value]).chain([value].into_iter().zip(high));
            for (below, above) in pairs.filter(|(below, above)| below.1 > above.1) {
                delta = delta.min((&above.0 - &below.0) / (&below.1 - &above.1));
            }
        }
        self.variables[..count].iter().map(|it| &it.value.0 + &it.value.1 * &delta).collect()
    }
}

impl Variable<'_> {
    fn broken_bound(&self) -> Option<&Value> {
        let low = self.low.as_ref().filter(|low| self.value < **low);
        low.or(self.high.as_ref().filter(|high| self.value > **high))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(x: i8, y: i8) -> Sum {
        Sum::from(Unknown(0)).times(&x.into()).plus_multiple(&Unknown(1).into(), &y.into())
    }

    fn range(low: Option<i8>, high: Option<i8>) -> Range {
        Range { low: low.map(Edge::at), high: high.map(Edge::at) }
    }

    #[test]
    fn only_a_true_certificate_refutes() {
        let (x, y, sum) = (row(1, 0), row(0, 1), row(1, 1));
        let check = |most: i8, factor: i8| {
            let (from_two, limit) = (range(Some(2), None), range(None, Some(most)));
            refutes(&[
                (&x, &from_two, 1.into()),
                (&y, &from_two, 1.into()),
                (&sum, &limit, factor.into()),
            ])
        };
        assert_eq!(
            [check(3, -1), check(4, -1), check(1, -2), check(3, 1)],
            [true, false, false, false]
        );
    }

    #[test]
    fn it_stops_between_pivots_when_the_budget_is_spent() {
        let rows = BTreeMap::from([
            (row(1, 1), range(Some(5), None)),
            (row(1, -1), range(None, Some(-1))),
        ]);
        let outcome = |units| solve(&rows, &[RBig::ZERO, RBig::ZERO], &mut Budget::new(units));
        assert_eq!(outcome(30), Err(Stop::GaveUp));
        let point = outcome(1000).unwrap();
        assert!(rows.iter().all(|(row, range)| range.contains(row.value_at(&point))));
    }
}
