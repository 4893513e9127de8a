//! Sums. An equation on two variables works on each interval, and a longer one on bounds.

use dashu_base::{Abs, Gcd, Sign};
use dashu_int::IBig;

use super::{Outcome, Status, require};
use crate::{Bound, Comparison, Domain, Failure, Linear, Network, Var};

type Term = (IBig, Var);

pub(super) fn enforce(network: &mut Network, test: &Linear) -> Outcome {
    let mut test = simplified(network, test);
    if let Some(holds) = plain_verdict(network, &test) {
        return require(holds).map(|()| Status::Entailed);
    }
    match (test.comparison, &test.terms[..]) {
        (Comparison::NotEqual, [(coefficient, var)]) => {
            network.remove(*var, &(-&test.constant / coefficient))?;
        }
        (Comparison::NotEqual, _) => {}
        (Comparison::AtMost, _) => bound_above(network, &test)?,
        (Comparison::Equal, [left, right]) => {
            network.restrict(right.1, &image(network, left, &test.constant, &right.0))?;
            network.restrict(left.1, &image(network, right, &test.constant, &left.0))?;
        }
        (Comparison::Equal, _) => {
            bound_above(network, &test)?;
            test.change_sign();
            bound_above(network, &test)?;
        }
    }
    Ok(Status::entailed_if(test.terms.len() == 1))
}

/// Whether the test holds, if the domains settle that.
pub(super) fn verdict(network: &Network, test: &Linear) -> Option<bool> {
    let mut test = simplified(network, test);
    if let Some(holds) = plain_verdict(network, &test) {
        return Some(holds);
    }
    let can_be_zero = match &test.terms[..] {
        _ if least(network, &test) > Bound::ZERO => false,
        _ if test.comparison == Comparison::AtMost => true,
        [(coefficient, var)] => network.domain(*var).contains(&(-&test.constant / coefficient)),
        [left, right] => {
            image(network, left, &test.constant, &right.0).intersects(network.domain(right.1))
        }
        _ => {
            test.change_sign();
            least(network, &test) <= Bound::ZERO
        }
    };
    (!can_be_zero).then_some(test.comparison == Comparison::NotEqual)
}

/// The verdicts that a propagator would not reach by narrowing.
fn plain_verdict(network: &Network, test: &Linear) -> Option<bool> {
    if test.comparison == Comparison::AtMost {
        let holds = least(network, &test.clone().negated()) > Bound::ZERO;
        return (holds || test.terms.is_empty()).then_some(holds);
    }
    let wants_zero = test.comparison == Comparison::Equal;
    let coefficients = test.terms.iter().map(|(coefficient, _)| coefficient.clone());
    match coefficients.reduce(|left, right| left.gcd(right).into()) {
        None => Some(test.constant.is_zero() == wants_zero),
        Some(divisor) => (!(&test.constant % divisor).is_zero()).then_some(!wants_zero),
    }
}

/// The same test on distinct variables that have no value yet, with no zero coefficient.
fn simplified(network: &Network, test: &Linear) -> Linear {
    let (mut terms, mut constant) = (Vec::with_capacity(test.terms.len()), test.constant.clone());
    for (coefficient, var) in &test.terms {
        match network.value(*var) {
            Some(value) => constant += coefficient * value,
            None => terms.push((coefficient.clone(), network.root(*var))),
        }
    }
    terms.sort_by_key(|(_, var)| *var);
    terms.dedup_by(|next, kept| {
        if next.1 == kept.1 {
            kept.0 += &next.0;
        }
        next.1 == kept.1
    });
    terms.retain(|(coefficient, _)| !coefficient.is_zero());
    Linear { terms, constant, comparison: test.comparison }
}

/// The least value of a term, if it has one.
fn least_of(network: &Network, (coefficient, var): &Term) -> Option<IBig> {
    let domain = network.domain(*var);
    let end = if coefficient.sign() == Sign::Positive { domain.min() } else { domain.max() };
    Some(coefficient * end.finite()?)
}

fn least(network: &Network, test: &Linear) -> Bound {
    let sum: Option<IBig> = test.terms.iter().map(|term| least_of(network, term)).sum();
    sum.map_or(Bound::Inf, |sum| Bound::At(sum + &test.constant))
}

/// Keeps the sum from passing zero.
fn bound_above(network: &mut Network, test: &Linear) -> Result<(), Failure> {
    let leasts: Vec<Option<IBig>> = test.terms.iter().map(|term| least_of(network, term)).collect();
    let unbounded = leasts.iter().filter(|least| least.is_none()).count();
    let slack = -(leasts.iter().flatten().sum::<IBig>() + &test.constant);
    for ((coefficient, var), least) in test.terms.iter().zip(leasts) {
        if unbounded > usize::from(least.is_none()) {
            continue;
        }
        let room = Bound::At(&slack + least.unwrap_or_default());
        let limit = room.div_floor(&coefficient.abs().into());
        match coefficient.sign() {
            Sign::Positive => network.clamp(*var, Bound::Inf, limit)?,
            Sign::Negative => network.clamp(*var, -&limit, Bound::Sup)?,
        }
    }
    Ok(())
}

/// Covers each `Y` for which `term + constant + coefficient*Y` can be zero.
fn image(network: &Network, term: &Term, constant: &IBig, coefficient: &IBig) -> Domain {
    let sign = -coefficient.signum();
    let (factor, offset) = (Bound::At(&term.0 * &sign), constant * sign);
    let divisor = Bound::At(coefficient.abs());
    Domain::of_intervals(network.domain(term.1).intervals().iter().map(|(low, high)| {
        let mut ends = [low, high].map(|end| &(end * &factor) + &offset);
        ends.sort();
        (ends[0].div_ceil(&divisor), ends[1].div_floor(&divisor))
    }))
}
