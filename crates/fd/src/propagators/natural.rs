//! Rules that narrow `X`, `Y` and `Z` in `Z = f(X, Y)`, mostly where none of them is negative.
//! `None` and an empty domain both say that there is no solution.

use dashu_base::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::{Bound, Domain};

/// A bound that would take more bits than this is not worth computing.
const MAX_BOUND_BITS: usize = 1 << 14;

pub(super) type Triple = [Domain; 3];

fn within(domain: &Domain, low: Bound, high: Bound) -> Option<Domain> {
    Some(domain.between(low, high)).filter(|narrowed| !narrowed.is_empty())
}

fn at_least(domain: &Domain, low: Bound) -> Option<Domain> {
    within(domain, low, Bound::Sup)
}

fn next(bound: &Bound) -> Bound {
    bound + &IBig::ONE
}

fn previous(bound: &Bound) -> Bound {
    bound + &IBig::NEG_ONE
}

/// The most that a factor can be, given the most for the product and the least for the other factor.
fn cofactor(product: &Bound, factor: &Bound) -> Bound {
    if *factor == Bound::ZERO { Bound::Sup } else { product.div_floor(factor) }
}

/// `Z = X`, and `Y` is `X` again.
pub(super) fn same([x, _, z]: Triple) -> Option<Triple> {
    let common = at_least(&x.intersection(&z), Bound::ZERO)?;
    Some([common.clone(), common.clone(), common])
}

/// `Z = max(X, Y)`, for any signs.
pub(super) fn greater([x, y, z]: Triple) -> Option<Triple> {
    let z = at_least(&z.intersection(&x.union(&y)), x.min().max(y.min()).clone())?;
    let narrow = |own: &Domain, other: &Domain| match other.intersects(&z) {
        true => own.between(Bound::Inf, z.max().clone()),
        false => own.intersection(&z),
    };
    Some([narrow(&x, &y), narrow(&y, &x), z])
}

pub(super) fn product([x, y, z]: Triple) -> Option<Triple> {
    let z = at_least(&z, Bound::ZERO)?;
    let least = z.min().min(&Bound::ONE).clone();
    let (x, y) = (at_least(&x, least.clone())?, at_least(&y, least)?);
    let times = |x: &Bound, y: &Bound| (x.bits() + y.bits() <= MAX_BOUND_BITS).then(|| x * y);
    let (low, high) = (times(x.min(), y.min()), times(x.max(), y.max()));
    let z = within(&z, low.unwrap_or(Bound::ZERO), high.unwrap_or(Bound::Sup))?;
    let narrow = |own: &Domain, other: &Domain| {
        own.between(z.min().div_ceil(other.max().max(&Bound::ONE)), cofactor(z.max(), other.min()))
    };
    Some([narrow(&x, &y), narrow(&y, &x), z])
}

pub(super) fn quotient([x, y, z]: Triple) -> Option<Triple> {
    let (x, y) = (at_least(&x, Bound::ZERO)?, at_least(&y, Bound::ONE)?);
    let z = within(&z, x.min().div_floor(y.max()), x.max().div_floor(y.min()))?;
    let x = within(&x, z.min() * y.min(), previous(&(&next(z.max()) * y.max())))?;
    let y = within(&y, next(&x.min().div_floor(&next(z.max()))), cofactor(x.max(), z.min()))?;
    Some([x, y, z])
}

pub(super) fn remainder([x, y, z]: Triple) -> Option<Triple> {
    modulo([at_least(&x, Bound::ZERO)?, y, z])
}

/// `X` may be negative.
pub(super) fn modulo([mut x, y, z]: Triple) -> Option<Triple> {
    let mut z = within(&z, Bound::ZERO, previous(y.max()))?;
    let y = at_least(&y, next(z.min()))?;
    if *x.min() >= Bound::ZERO {
        z = within(&z, Bound::ZERO, x.max().clone())?;
        x = at_least(&x, z.min().clone())?;
    }
    let Some(modulus) = y.value() else { return Some([x, y, z]) };
    let residue = |value: &IBig| IBig::from(value.rem_euclid(modulus));
    // The distance from a bound to the nearest value whose residue is in the set.
    let gap = |bound: &Bound, residues: &Domain| {
        let start = residue(bound.finite()?);
        let once = residues.shifted(modulus);
        let ahead = residues.union(&once).union(&once.shifted(modulus));
        Some(at_least(&ahead, start.clone().into())?.min().finite()? - start)
    };
    let (up, down) = (gap(x.min(), &z), gap(&-x.max(), &z.negated()));
    let x = within(&x, x.min() + &up.unwrap_or_default(), x.max() + &-down.unwrap_or_default())?;
    if let Some(low) = x.min().finite() {
        let period = x.shifted(&(residue(low) - low));
        if *period.max() < Bound::At(modulus.clone()) {
            z = z.intersection(&period);
        }
    }
    Some([x, y, z])
}

/// `Y` is positive, or else `X` is more than 1.
pub(super) fn power([x, y, z]: Triple) -> Option<Triple> {
    let (mut x, mut y) = (at_least(&x, Bound::ZERO)?, at_least(&y, Bound::ZERO)?);
    let low = raised(x.min(), y.min()).unwrap_or(Bound::ONE);
    let z = within(&z, low, raised(x.max(), y.max()).unwrap_or(Bound::Sup))?;
    if *y.min() > Bound::ZERO {
        let below = root(&previous(z.min()), y.max()).map_or(Bound::ZERO, |root| next(&root));
        x = within(&x, below, root(z.max(), y.min()).unwrap_or(Bound::Sup))?;
    }
    if *x.min() > Bound::ONE {
        let below = log(&previous(z.min()), x.max()).map_or(Bound::ZERO, |log| next(&log));
        y = within(&y, below, log(z.max(), x.min()).unwrap_or(Bound::Sup))?;
    }
    Some([x, y, z])
}

/// `Z = X << Y`, where `X` is positive.
pub(super) fn shift([x, y, z]: Triple) -> Option<Triple> {
    let [x, scale, z] = product([x, Domain::range(Bound::ONE, Bound::Sup), z])?;
    let [_, y, scale] = power([Domain::single(2.into()), y, scale])?;
    let [x, _, z] = product([x, scale, z])?;
    Some([x, y, z])
}

fn natural(bound: &Bound) -> Option<UBig> {
    bound.finite().filter(|value| **value >= IBig::ZERO).map(UnsignedAbs::unsigned_abs)
}

/// The power of natural numbers, unless it is infinite or too large.
pub(super) fn raised(base: &Bound, exponent: &Bound) -> Option<Bound> {
    let (base, exponent) = (natural(base)?, usize::try_from(natural(exponent)?).ok()?);
    (base.bit_len().saturating_mul(exponent) <= MAX_BOUND_BITS)
        .then(|| Bound::At(base.pow(exponent).into()))
}

/// Rounds down. The degree is positive.
fn root(value: &Bound, degree: &Bound) -> Option<Bound> {
    let (value, degree) = (natural(value)?, natural(degree)?);
    match usize::try_from(degree).ok().filter(|&degree| degree < value.bit_len()) {
        Some(degree) => Some(Bound::At(value.nth_root(degree).into())),
        None => Some(Bound::At(value.min(UBig::ONE).into())),
    }
}

/// Rounds down. The base is more than 1.
fn log(value: &Bound, base: &Bound) -> Option<Bound> {
    let value = natural(value).filter(|value| !value.is_zero())?;
    Some(Bound::At(value.ilog(&natural(base)?).into()))
}
