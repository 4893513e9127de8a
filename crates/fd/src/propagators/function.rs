//! Functions that are not linear. Each is split by the signs of its operands, so that a rule for
//! natural numbers can do the work.

use concolog_arith::Function;
use concolog_term::Number;
use dashu_base::BitTest;
use dashu_int::IBig;

use super::natural::{self, Triple};
use super::{Outcome, Status, linear};
use crate::{Bound, Comparison, Domain, Failure, Linear, Network, Var};

/// How a rule sees a variable: perhaps negated, and then perhaps less 1.
#[derive(Clone, Copy)]
struct View {
    negated: bool,
    lowered: bool,
}

const SIGNS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

impl View {
    fn signed(negated: bool) -> View {
        View { negated, lowered: false }
    }

    fn of(self, domain: &Domain) -> Domain {
        let signed = if self.negated { domain.negated() } else { domain.clone() };
        if self.lowered { signed.shifted(&IBig::NEG_ONE) } else { signed }
    }

    fn undo(self, seen: Domain) -> Domain {
        let signed = if self.lowered { seen.shifted(&IBig::ONE) } else { seen };
        if self.negated { signed.negated() } else { signed }
    }
}

pub(super) fn enforce(
    network: &mut Network,
    function: Function,
    operands: &[Var],
    result: Var,
) -> Outcome {
    let values: Option<Vec<IBig>> =
        operands.iter().map(|&operand| network.value(operand).cloned()).collect();
    if let Some(values) = values {
        network.restrict(result, &Domain::of_values(evaluate(function, values)?))?;
        return Ok(Status::Entailed);
    }
    match (function, operands) {
        (Function::Abs, &[operand]) => {
            let cases = [false, true].map(|sign| [sign, sign, false].map(View::signed));
            by_cases(network, [operand, operand, result], &cases, natural::same)?;
        }
        (Function::Multiply, &[left, right]) => return product(network, [left, right, result]),
        (_, &[left, right]) => binary(network, function, [left, right, result])?,
        _ => {}
    }
    Ok(Status::Pending)
}

/// The value of a function, if it has one that is an integer.
fn evaluate(function: Function, operands: Vec<IBig>) -> Result<Option<IBig>, Failure> {
    use Function::{Caret, FloorQuotient, Mod, Quotient, Rem};
    match (function, &operands[..]) {
        (Quotient | FloorQuotient | Mod | Rem, [_, divisor]) if divisor.is_zero() => Ok(None),
        (Caret, [base, exponent]) if *exponent < IBig::ZERO && base.bit_len() > 1 => Ok(None),
        // SWI-Prolog's library takes 0 to a negative power for 0.
        (Caret, [base, exponent]) if base.is_zero() => Ok(Some(exponent.is_zero().into())),
        _ => {
            let numbers: Vec<Number> = operands.into_iter().map(Number::from).collect();
            Ok(function.apply(&numbers).map_err(Failure::Arithmetic)?.to_integer())
        }
    }
}

fn binary(network: &mut Network, function: Function, vars: [Var; 3]) -> Result<(), Failure> {
    let [left, right, result] = vars;
    let is_division = matches!(function, Function::Quotient | Function::FloorQuotient);
    match function {
        Function::Quotient | Function::FloorQuotient | Function::Mod | Function::Rem
            if network.root(left) == network.root(right) =>
        {
            network.remove(right, &IBig::ZERO)?;
            network.restrict(result, &Domain::single(is_division.into()))
        }
        Function::ShiftLeft
            if *network.domain(left).min() > Bound::ZERO
                && *network.domain(right).min() >= Bound::ZERO =>
        {
            by_cases(network, vars, &[[View::signed(false); 3]], natural::shift)
        }
        Function::Quotient | Function::FloorQuotient => {
            let cases = SIGNS.map(|(left, right)| {
                // With unlike signs, `div` rounds the magnitude up: -Z - 1 = (|X| - 1) // |Y|.
                let lowered = function == Function::FloorQuotient && left != right;
                let view = |negated| View { negated, lowered };
                [view(left), View::signed(right), view(left != right)]
            });
            by_cases(network, vars, &cases, natural::quotient)
        }
        Function::Mod => {
            let cases = [false, true].map(|sign| [View::signed(sign); 3]);
            by_cases(network, vars, &cases, natural::modulo)
        }
        Function::Rem => {
            let cases = SIGNS.map(|(left, right)| [left, right, left].map(View::signed));
            by_cases(network, vars, &cases, natural::remainder)
        }
        Function::Max | Function::Min => {
            let case = [View::signed(function == Function::Min); 3];
            by_cases(network, vars, &[case], natural::greater)
        }
        Function::Caret => power(network, vars),
        _ => Ok(()),
    }
}

fn product(network: &mut Network, vars @ [left, right, result]: [Var; 3]) -> Outcome {
    for (factor, other) in [(left, right), (right, left)] {
        if let Some(factor) = network.value(factor) {
            let terms = vec![(factor.clone(), other), (IBig::NEG_ONE, result)];
            let test = Linear { terms, constant: IBig::ZERO, comparison: Comparison::Equal };
            return linear::enforce(network, &test);
        }
    }
    if network.root(left) == network.root(right) {
        fixed_power(network, left, &IBig::from(2), result)?;
    } else {
        let cases = SIGNS.map(|(left, right)| [left, right, left != right].map(View::signed));
        by_cases(network, vars, &cases, natural::product)?;
    }
    Ok(Status::Pending)
}

fn power(network: &mut Network, vars @ [base, exponent, result]: [Var; 3]) -> Result<(), Failure> {
    let units = Domain::range((-1).into(), Bound::ONE);
    if !network.domain(base).intersects(&units) {
        network.clamp(exponent, Bound::ZERO, Bound::Sup)?;
    }
    match network.value(exponent).cloned() {
        Some(count) if count.is_zero() => network.clamp(result, Bound::ONE, Bound::ONE),
        Some(count) if count > IBig::ZERO => fixed_power(network, base, &count, result),
        Some(_) => network.restrict(base, &units).and(network.restrict(result, &units)),
        None if network.value(base).is_some_and(IBig::is_one) => {
            network.clamp(result, Bound::ONE, Bound::ONE)
        }
        None if *network.domain(base).min() > Bound::ONE => {
            by_cases(network, vars, &[[View::signed(false); 3]], natural::power)
        }
        None => {
            let (bases, exponents) = (network.domain(base), network.domain(exponent));
            let largest =
                natural::raised(&(-bases.min()).max(bases.max().clone()), exponents.max());
            let high = largest.map_or(Bound::Sup, |largest| largest.max(Bound::ONE));
            let low = if *bases.min() < Bound::ZERO { -&high } else { Bound::ZERO };
            network.clamp(result, low, high)
        }
    }
}

fn fixed_power(
    network: &mut Network,
    base: Var,
    exponent: &IBig,
    result: Var,
) -> Result<(), Failure> {
    let cases = [false, true].map(|sign| [sign, sign, sign && exponent.bit(0)].map(View::signed));
    by_cases(network, [base, base, result], &cases, |[base, _, result]| {
        let [base, _, result] = natural::power([base, Domain::single(exponent.clone()), result])?;
        Some([base.clone(), base, result])
    })
}

/// Keeps the values that the rule allows in at least one of the cases.
fn by_cases(
    network: &mut Network,
    vars: [Var; 3],
    cases: &[[View; 3]],
    rule: impl Fn(Triple) -> Option<Triple>,
) -> Result<(), Failure> {
    let mut allowed = Triple::default();
    for views in cases {
        let narrowed = rule(std::array::from_fn(|n| views[n].of(network.domain(vars[n]))));
        let possible = narrowed.filter(|domains| !domains.iter().any(Domain::is_empty));
        for (n, domain) in possible.into_iter().flatten().enumerate() {
            allowed[n] = allowed[n].union(&views[n].undo(domain));
        }
    }
    vars.into_iter().zip(&allowed).try_for_each(|(var, domain)| network.restrict(var, domain))
}
