//! The flips that a coverage-guided search has yet to try, in the order in which it tries them.
//!
//! Flips fall into classes by their place in the code and by how often the path had been there.
//! The classes take turns, so a loop or a large table gets no more than its share.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

struct Class<T> {
    /// The class with the lowest rank goes next.
    rank: u64,
    /// By cost, and then by age.
    flips: BTreeMap<(u64, u64), T>,
}

pub(crate) struct Frontier<T> {
    classes: Vec<Class<T>>,
    numbers: FxHashMap<u64, usize>,
    /// The rank and number of each class that has flips.
    waiting: BTreeSet<(u64, usize)>,
    pushes: u64,
    flips_per_class: usize,
    /// A flip has been dropped, so the search cannot be complete.
    pub overflowed: bool,
}

/// Names the class of a flip that was taken, for [`Frontier::charge`].
pub(crate) struct Turn(usize);

impl<T> Frontier<T> {
    pub fn new(flips_per_class: usize) -> Frontier<T> {
        Frontier {
            classes: Vec::new(),
            numbers: FxHashMap::default(),
            waiting: BTreeSet::new(),
            pushes: 0,
            flips_per_class,
            overflowed: false,
        }
    }

    pub fn count(&self) -> usize {
        self.classes.iter().map(|class| class.flips.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// `first_rank` matters only for a class that is new.
    pub fn push(&mut self, class: u64, first_rank: u64, cost: u64, flip: T) {
        let number = *self.numbers.entry(class).or_insert_with(|| {
            self.classes.push(Class { rank: first_rank, flips: BTreeMap::new() });
            self.classes.len() - 1
        });
        self.put(number, cost, flip);
    }

    pub fn put_back(&mut self, turn: &Turn, cost: u64, flip: T) {
        self.put(turn.0, cost, flip);
    }

    fn put(&mut self, number: usize, cost: u64, flip: T) {
        let class = &mut self.classes[number];
        self.pushes += 1;
        class.flips.insert((cost, self.pushes), flip);
        if class.flips.len() > self.flips_per_class {
            class.flips.pop_last();
            self.overflowed = true;
        }
        self.waiting.insert((class.rank, number));
    }

    pub fn pop(&mut self) -> Option<(Turn, T)> {
        let &(_, number) = self.waiting.first()?;
        let (_, flip) = self.classes[number].flips.pop_first()?;
        if self.classes[number].flips.is_empty() {
            self.waiting.pop_first();
        }
        Some((Turn(number), flip))
    }

    /// Moves a class back in the queue.
    pub fn charge(&mut self, turn: &Turn, amount: u64) {
        let class = &mut self.classes[turn.0];
        if self.waiting.remove(&(class.rank, turn.0)) {
            self.waiting.insert((class.rank + amount, turn.0));
        }
        class.rank += amount;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_class_does_not_starve_another() {
        let mut frontier = Frontier::new(48);
        for n in 0..1000 {
            frontier.push(1, 0, 1000 - n, "loop");
        }
        frontier.push(2, 1, 0, "rare");
        let mut take = || {
            let (turn, flip) = frontier.pop().unwrap();
            frontier.charge(&turn, 2);
            flip
        };
        assert_eq!([take(), take(), take()], ["loop", "rare", "loop"]);
        assert!(frontier.overflowed);
    }
}
