//! Which numbers read best in a test, and how to move a model towards them.

use concolog_term::{Kinds, Number};
use dashu_base::{Abs, BitTest};
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::budget::{Budget, Stop};
use crate::circuit::Circuit;

/// Every magnitude up to this is tried, since the models need not form an interval.
const SMALL: i64 = 12;

/// The lower, the more natural: integers before floats before fractions; then few digits after the
/// point, non-negative before negative, and small before large.
pub(crate) fn oddness(number: &Number) -> impl Ord + use<> {
    let value = number.to_float();
    let (kind, digits) = match number {
        Number::Int(_) | Number::Big(_) => (0, 0),
        Number::Float(_) if (value % 1.0).abs() == 0.5 => (1, 0),
        Number::Float(_) => {
            (1, 1 + (0..17).take_while(|&digits| rounded(value, digits) != value).count())
        }
        Number::Rational(value) => (2, usize::try_from(value.denominator()).unwrap_or(usize::MAX)),
    };
    (kind, digits, value.is_sign_negative(), value.abs().to_bits())
}

fn rounded(value: f64, digits: i32) -> f64 {
    let scale = 10f64.powi(digits);
    (value * scale).round() / scale
}

/// Numbers of the permitted kinds at and around `centre`: among them the nearest integers and floats
/// on either side, and floats with few digits.
pub(crate) fn neighbours(centre: &RBig, kinds: Kinds) -> Vec<Number> {
    let mut found: Vec<Number> = Vec::new();
    if kinds.intersects(Kinds::INTEGER) {
        found.extend([centre.floor(), centre.floor() + 1, centre.ceil() - 1].map(Number::from));
    }
    if kinds.intersects(Kinds::FLOAT) {
        let value = centre.to_f64().value().clamp(f64::MIN, f64::MAX);
        let steps = [1.0, 2.0, 10.0, 100.0, 1e3, 1e6].into_iter().flat_map(|scale| {
            [((value * scale).floor() + 1.0) / scale, ((value * scale).ceil() - 1.0) / scale]
        });
        let floats = [value, value.next_up(), value.next_down()].into_iter().chain(steps);
        found.extend(floats.filter(|value| value.is_finite()).map(Number::Float));
    }
    if kinds.intersects(Kinds::FRACTION) {
        let steps = [2, -2, 3, -3].map(|parts| centre + RBig::ONE / RBig::from(parts));
        let fractions = steps.into_iter().chain([centre.clone()]);
        found.extend(fractions.filter(|value| !value.is_int()).map(Number::from));
    }
    found
}

/// Gives inputs back their hints, and makes the others more natural, as far as it stays a model.
pub(crate) fn polish(circuit: &Circuit, model: Vec<Number>, budget: &mut Budget) -> Vec<Number> {
    let mut polisher = Polisher { circuit, trial: model.clone(), model, budget };
    // Running out of work leaves a model that is just less polished.
    polisher.run().unwrap_or_default();
    polisher.model
}

pub(crate) fn is_small(number: &Number) -> bool {
    matches!(number, Number::Int(0..=SMALL))
}

/// Whether the first model keeps more hints than the second, or as many with smaller numbers.
pub(crate) fn is_better(circuit: &Circuit, first: &[Number], second: &[Number]) -> bool {
    let rank = |model: &[Number]| {
        let changed = circuit
            .inputs
            .iter()
            .filter(|&&var| circuit.problem.variables[var].usable_hint() != Some(&model[var]));
        let mut oddities: Vec<_> = changed.map(|&var| oddness(&model[var])).collect();
        oddities.sort_by(|left, right| right.cmp(left));
        (oddities.len(), oddities)
    };
    rank(first) < rank(second)
}

struct Polisher<'a> {
    circuit: &'a Circuit<'a>,
    model: Vec<Number>,
    /// Has the inputs of `model` between trials.
    trial: Vec<Number>,
    budget: &'a mut Budget,
}

impl Polisher<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        let circuit = self.circuit;
        let hint = |var: usize| circuit.problem.variables[var].usable_hint();
        loop {
            let before = self.model.clone();
            for &var in &circuit.inputs {
                if let Some(hint) = hint(var) {
                    self.adopts(var, hint.clone())?;
                }
            }
            for &var in &circuit.inputs {
                if hint(var) != Some(&self.model[var]) {
                    self.simplify(var)?;
                }
            }
            if circuit.inputs.len() == 1 || self.model == before {
                return Ok(());
            }
        }
    }

    fn simplify(&mut self, var: usize) -> Result<(), Stop> {
        let kinds = self.circuit.problem.variables[var].kinds;
        let mut candidates: Vec<_> =
            (0..=SMALL).chain((-SMALL..0).rev()).map(Number::Int).collect();
        if !self.model[var].is_integer() {
            let value = self.model[var].to_rational().unwrap_or_default();
            let whole = [0.into(), 1.into(), 2.into(), value.floor(), value.ceil()].map(RBig::from);
            for centre in whole.into_iter().chain([-value.clone(), value]) {
                candidates.extend(neighbours(&centre, kinds));
            }
            let value = self.model[var].to_float();
            candidates.extend((1..16).map(|digits| Number::Float(rounded(value, digits))));
            candidates.sort_by_cached_key(oddness);
        }
        let current = oddness(&self.model[var]);
        for candidate in candidates.into_iter().take_while(|candidate| oddness(candidate) < current)
        {
            if self.adopts(var, candidate)? {
                break;
            }
        }
        self.shrink(var)
    }

    /// Moves towards zero in whole steps, which halve until the boundary is reached.
    fn shrink(&mut self, var: usize) -> Result<(), Stop> {
        let Some(value) = self.model[var].to_rational() else { return Ok(()) };
        let is_float = matches!(self.model[var], Number::Float(_));
        let number = |value: &RBig| -> Number {
            if is_float { value.to_f64().value().into() } else { value.clone().into() }
        };
        let mut magnitude = value.clone().abs();
        if magnitude <= RBig::from(SMALL) {
            return Ok(());
        }
        let positive = value > RBig::ZERO || self.adopts(var, number(&magnitude))?;
        for bit in (0..magnitude.floor().bit_len()).rev() {
            let smaller = &magnitude - (IBig::ONE << bit);
            let candidate = if positive { number(&smaller) } else { number(&-smaller.clone()) };
            if smaller > RBig::ZERO && self.adopts(var, candidate)? {
                magnitude = smaller;
            }
        }
        Ok(())
    }

    fn adopts(&mut self, var: usize, value: Number) -> Result<bool, Stop> {
        if value == self.model[var] {
            return Ok(true);
        }
        self.trial[var] = value;
        let is_model = self.circuit.completes(&mut self.trial, self.budget)?;
        if is_model {
            self.model.clone_from(&self.trial);
        } else {
            self.trial[var] = self.model[var].clone();
        }
        Ok(is_model)
    }
}
