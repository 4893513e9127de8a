//! Local search: change one input at a time, guided by how far the conditions are from holding.
//!
//! It needs nothing but evaluation, so it serves for every function. It can only find models.

use concolog_arith::Function;
use concolog_term::{Kinds, Number};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use crate::Literal;
use crate::budget::{Budget, Stop};
use crate::circuit::Circuit;
use crate::natural::{neighbours, oddness};
use crate::problem::{index, value_of};

/// How many of the problem's constants, from the last clause backwards, suggest values.
const CONSTANTS: usize = 16;
/// What an error adds to the cost: more than any distance does.
const ERROR_COST: f64 = 1000.0;
/// A trial that needs huge numbers counts as an error, so that it cannot use up the budget.
const MAX_GATE_WORK: usize = 2000;

/// Looks for a model near `start` whose inputs are of these kinds.
pub(crate) fn search(
    circuit: &Circuit,
    kinds: &[Kinds],
    start: Vec<Number>,
    budget: &mut Budget,
) -> Result<Vec<Number>, Stop> {
    let pool = pool(circuit, circuit.inputs.iter().fold(Kinds::NONE, |all, &var| all | kinds[var]));
    let mut search =
        Search { circuit, kinds, pool, values: start.clone(), start, cost: 0.0, seed: 1, budget };
    let mut round = 0;
    loop {
        search.descend()?;
        if search.cost == 0.0 {
            return Ok(search.values);
        }
        round += 1;
        search.jump(round);
    }
}

/// Small numbers, and the numbers around the problem's constants.
fn pool(circuit: &Circuit, kinds: Kinds) -> Vec<Number> {
    let mut seen = FxHashSet::default();
    let constants = [0, 3].map(Number::Int).into_iter().chain(circuit.problem.constants());
    let centres = constants.filter(|constant| seen.insert(constant.clone())).take(CONSTANTS);
    let mut pool: Vec<_> = centres
        .filter_map(|centre| centre.to_rational())
        .flat_map(|centre| neighbours(&centre, kinds))
        .collect();
    pool.push(Number::Float(-0.0));
    pool.sort_by_cached_key(oddness);
    pool.dedup();
    pool
}

struct Search<'a> {
    circuit: &'a Circuit<'a>,
    kinds: &'a [Kinds],
    start: Vec<Number>,
    pool: Vec<Number>,
    /// The computed variables are those of the latest trial. A model is always the latest.
    values: Vec<Number>,
    /// Zero for a model.
    cost: f64,
    seed: u64,
    budget: &'a mut Budget,
}

impl Search<'_> {
    /// Goes downhill to a model or a local minimum.
    fn descend(&mut self) -> Result<(), Stop> {
        self.cost = self.measure()?;
        loop {
            let before = self.cost;
            for &var in self.circuit.inputs.iter().rev() {
                self.sample(var)?;
                self.slide(var)?;
            }
            // Two inputs can take turns at tiny gains for very long.
            if self.cost == 0.0 || self.cost > before - 0.01 {
                return Ok(());
            }
        }
    }

    /// Tries the pool, and the values of a few other variables.
    fn sample(&mut self, var: usize) -> Result<(), Stop> {
        for position in 0..self.pool.len() {
            self.improves(var, self.pool[position].clone())?;
        }
        for _ in 1..self.circuit.inputs.len().min(4) {
            let other = self.random(self.values.len());
            self.improves(var, self.values[other].clone())?;
        }
        Ok(())
    }

    /// Takes steps that double while they help, and then halve.
    fn slide(&mut self, var: usize) -> Result<(), Stop> {
        let finest = if self.values[var].is_integer() { 0 } else { -12 };
        for first in [0, 4, 10] {
            let mut scale = first;
            let sign = if self.steps(var, 1, scale)? { 1 } else { -1 };
            let moved = sign == 1 || self.steps(var, sign, scale)?;
            while moved && scale < 62 && self.steps(var, sign, scale + 1)? {
                scale += 1;
            }
            if moved || first == 0 {
                for scale in (finest..=scale).rev() {
                    if !self.steps(var, 1, scale)? {
                        self.steps(var, -1, scale)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds `sign * 2^scale` to an input, if that helps.
    fn steps(&mut self, var: usize, sign: i64, scale: i32) -> Result<bool, Stop> {
        let step = match self.values[var] {
            _ if scale >= 0 => Number::Int(sign << scale),
            Number::Float(_) => Number::Float(sign as f64 * 2f64.powi(scale)),
            _ => Number::from(RBig::from(sign) / RBig::from(1 << -scale)),
        };
        match Function::Add.apply(&[self.values[var].clone(), step]) {
            Ok(value) => self.improves(var, value),
            Err(_) => Ok(false),
        }
    }

    fn improves(&mut self, var: usize, value: Number) -> Result<bool, Stop> {
        if self.cost == 0.0 || !self.kinds[var].intersects(Kinds::of_number(&value)) {
            return Ok(false);
        }
        let previous = std::mem::replace(&mut self.values[var], value);
        let cost = self.measure()?;
        if cost < self.cost {
            self.cost = cost;
            return Ok(true);
        }
        self.values[var] = previous;
        Ok(false)
    }

    /// Leaves a local minimum: a few inputs get random values, from a range that grows with the rounds.
    fn jump(&mut self, round: usize) {
        if self.circuit.inputs.len() > 3 && round.is_multiple_of(2) {
            self.values.clone_from(&self.start);
        }
        for _ in 0..self.circuit.inputs.len().min(1 + round % 3) {
            let var = self.circuit.inputs[self.random(self.circuit.inputs.len())];
            let radius = 8 << self.random(1 + (round / 4).min(16));
            let offset = self.random(radius) as i64 * if self.random(4) == 0 { -1 } else { 1 };
            let base = if self.random(3) == 0 { self.values[var].to_rational() } else { None };
            let centre = base.unwrap_or_default() + IBig::from(offset);
            let mut choices = neighbours(&centre, self.kinds[var]);
            self.values[var] = choices.swap_remove(self.random(choices.len()));
        }
    }

    fn random(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.seed >> 33) as usize % bound
    }

    /// Computes the other variables, and sums the costs of the conditions that do not hold.
    fn measure(&mut self) -> Result<f64, Stop> {
        self.budget.spend(self.circuit.size + 3)?;
        let problem = self.circuit.problem;
        let mut cost = 0.0;
        for gate in &self.circuit.gates {
            let is_cheap = gate.extra_work(&self.values) < MAX_GATE_WORK;
            let result = if is_cheap { gate.evaluate(&self.values, self.budget)? } else { None };
            let Some(result) = result else {
                cost += ERROR_COST;
                continue;
            };
            let expected = value_of(&gate.definition.result, &self.values);
            match gate.output {
                Some(var) => {
                    cost += if problem.variables[var].admits(&result) { 0.0 } else { 1.0 };
                    self.values[var] = result;
                }
                None if *expected == result => {}
                None => cost += penalty(expected.to_float() - result.to_float()),
            }
        }
        for clause in &problem.clauses {
            cost +=
                clause.iter().map(|literal| self.literal_cost(literal)).fold(ERROR_COST, f64::min);
        }
        Ok(cost)
    }

    fn literal_cost(&self, literal: &Literal) -> f64 {
        let values = &self.values;
        match literal {
            _ if literal.holds(values) => 0.0,
            Literal::Compare(left, _, right) | Literal::Identical(left, right, _) => {
                penalty(value_of(left, values).to_float() - value_of(right, values).to_float())
            }
            Literal::Within(var, ranges, _) => {
                let value = values[index(*var)].to_float();
                let ends = ranges.iter().flat_map(|range| [*range.start(), *range.end()]);
                penalty(ends.map(|end| (value - end as f64).abs()).fold(f64::MAX, f64::min))
            }
            Literal::HasKind(..) => 1.0,
        }
    }
}

/// The cost of missing by this distance. It grows slowly, so that no one condition drowns the others.
fn penalty(distance: f64) -> f64 {
    1.0 + distance.abs().min(f64::MAX).ln_1p()
}
