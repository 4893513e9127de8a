//! Sets of integers.

use std::rc::Rc;

use dashu_int::IBig;

use crate::Bound;

/// Both ends belong to it.
type Interval = (Bound, Bound);

/// A set of integers, as ascending intervals with gaps between them. A clone is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain(Rc<[Interval]>);

fn is_inhabited((low, high): &Interval) -> bool {
    low <= high && *low != Bound::Sup && *high != Bound::Inf
}

impl Domain {
    pub fn all() -> Domain {
        Domain::range(Bound::Inf, Bound::Sup)
    }

    pub fn boolean() -> Domain {
        Domain::range(Bound::ZERO, Bound::ONE)
    }

    pub fn range(low: Bound, high: Bound) -> Domain {
        let interval = (low, high);
        if is_inhabited(&interval) { Domain(Rc::new([interval])) } else { Domain::default() }
    }

    pub fn single(value: IBig) -> Domain {
        Domain::range(value.clone().into(), value.into())
    }

    /// The union of intervals, which may be empty, overlap and come in any order.
    pub fn of_intervals(intervals: impl IntoIterator<Item = Interval>) -> Domain {
        let mut intervals: Vec<Interval> = intervals.into_iter().filter(is_inhabited).collect();
        intervals.sort();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= &kept.1 + &IBig::ONE;
            if touches && next.1 > kept.1 {
                std::mem::swap(&mut next.1, &mut kept.1);
            }
            touches
        });
        Domain(intervals.into())
    }

    pub fn of_values(values: impl IntoIterator<Item = IBig>) -> Domain {
        Domain::of_intervals(values.into_iter().map(|value| (value.clone().into(), value.into())))
    }

    pub fn intervals(&self) -> &[Interval] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn min(&self) -> &Bound {
        self.0.first().map_or(&Bound::Sup, |(low, _)| low)
    }

    pub fn max(&self) -> &Bound {
        self.0.last().map_or(&Bound::Inf, |(_, high)| high)
    }

    pub fn is_finite(&self) -> bool {
        *self.min() != Bound::Inf && *self.max() != Bound::Sup
    }

    /// The only member, if there is just one.
    pub fn value(&self) -> Option<&IBig> {
        match &*self.0 {
            [(Bound::At(low), Bound::At(high))] if low == high => Some(low),
            _ => None,
        }
    }

    pub fn size(&self) -> Bound {
        let width = |(low, high): &Interval| Some(high.finite()? - low.finite()? + IBig::ONE);
        self.0.iter().map(width).sum::<Option<IBig>>().map_or(Bound::Sup, Bound::At)
    }

    /// The members in ascending order, if there are no more than `limit`.
    pub(crate) fn values(&self, limit: usize) -> Option<impl Iterator<Item = IBig>> {
        let members = self.0.iter().flat_map(|(low, high)| {
            std::iter::successors(low.finite().cloned(), move |value| {
                (Some(value) != high.finite()).then(|| value + IBig::ONE)
            })
        });
        (self.size() <= Bound::At(limit.into())).then_some(members)
    }

    pub fn contains(&self, value: &IBig) -> bool {
        let value = Bound::At(value.clone());
        let position = self.0.partition_point(|(_, high)| *high < value);
        self.0.get(position).is_some_and(|(low, _)| *low <= value)
    }

    fn overlaps<'a>(&'a self, other: &'a Domain) -> impl Iterator<Item = (&'a Bound, &'a Bound)> {
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        let pairs = std::iter::from_fn(move || {
            let (one, another) = (left.first()?, right.first()?);
            if one.1 < another.1 {
                left = &left[1..];
            } else {
                right = &right[1..];
            }
            Some(((&one.0).max(&another.0), (&one.1).min(&another.1)))
        });
        pairs.filter(|(low, high)| low <= high)
    }

    pub fn intersects(&self, other: &Domain) -> bool {
        self.overlaps(other).next().is_some()
    }

    pub fn is_subset(&self, other: &Domain) -> bool {
        self.overlaps(other).eq(self.0.iter().map(|(low, high)| (low, high)))
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        Domain(self.overlaps(other).map(|(low, high)| (low.clone(), high.clone())).collect())
    }

    pub fn union(&self, other: &Domain) -> Domain {
        Domain::of_intervals(self.0.iter().chain(other.0.iter()).cloned())
    }

    pub fn complement(&self) -> Domain {
        let starts =
            [Bound::Inf].into_iter().chain(self.0.iter().map(|(_, high)| high + &IBig::ONE));
        let ends = self.0.iter().map(|(low, _)| low + &IBig::NEG_ONE).chain([Bound::Sup]);
        Domain(starts.zip(ends).filter(is_inhabited).collect())
    }

    /// The members from `low` to `high`.
    pub(crate) fn between(&self, low: Bound, high: Bound) -> Domain {
        if low <= *self.min() && *self.max() <= high {
            return self.clone();
        }
        self.intersection(&Domain::range(low, high))
    }

    pub(crate) fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|(low, high)| (-high, -low)).collect())
    }

    pub(crate) fn shifted(&self, offset: &IBig) -> Domain {
        Domain(self.0.iter().map(|(low, high)| (low + offset, high + offset)).collect())
    }

    /// Roughly the machine words that it takes, which is also the work of an operation on it.
    pub(crate) fn words(&self) -> usize {
        self.0.len() * (size_of::<Interval>() / 8 + (self.min().bits() + self.max().bits()) / 64)
    }
}
