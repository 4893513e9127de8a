//! The standard order on terms that are partly known.

use std::cmp::Ordering;

use concolog_term::Kinds;
use rustc_hash::FxHashSet;

use super::{Cell, ConstraintId, Form, Limit, Node, Store};

/// The classes of terms, in the standard order.
pub(crate) const CLASSES: [Kinds; 5] =
    [Kinds::NUMBER, Kinds::STRING, Kinds::NIL, Kinds::ATOM, Kinds::COMPOUND];

pub(crate) enum Comparison {
    Decided(Ordering),
    Undecided(Undecided),
}

/// The first place at which two terms may differ.
#[derive(Clone, Copy)]
pub(crate) struct Undecided {
    pub left: Node,
    pub right: Node,
    /// If these two are equal, so are the whole terms.
    pub is_last: bool,
}

impl Store<'_> {
    /// The first and the last of the classes that the node may be in.
    pub fn classes(&self, node: Node) -> (usize, usize) {
        let fits = |class: &Kinds| class.intersects(self.kinds(node));
        (CLASSES.iter().position(fits).unwrap_or(0), CLASSES.iter().rposition(fits).unwrap_or(0))
    }

    pub fn compare(&mut self, left: Node, right: Node) -> Comparison {
        let mut seen = FxHashSet::default();
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.find(left), self.find(right));
            self.work += 1;
            if left == right || !seen.insert((left, right)) {
                continue;
            }
            match self.compare_roots(left, right, &mut pending) {
                Some(Ordering::Equal) => {}
                Some(ordering) => return Comparison::Decided(ordering),
                None => {
                    let is_last = pending.iter().all(|&(left, right)| self.are_same(left, right));
                    return Comparison::Undecided(Undecided { left, right, is_last });
                }
            }
        }
        Comparison::Decided(Ordering::Equal)
    }

    /// Where the roots are equal, adds what is below them to `pending`.
    fn compare_roots(
        &mut self,
        left: Node,
        right: Node,
        pending: &mut Vec<(Node, Node)>,
    ) -> Option<Ordering> {
        let (first, second) = (self.classes(left), self.classes(right));
        if first.1 < second.0 || second.1 < first.0 {
            return Some(first.cmp(&second));
        }
        if first != second || first.0 != first.1 {
            return None;
        }
        match (self.cell(left), self.cell(right)) {
            (Cell::Var(_), _) | (_, Cell::Var(_)) => None,
            (Cell::Constant(left), Cell::Constant(right)) => Some(left.cmp(right)),
            (
                Cell::Structure { form: Form::Named(name), args, .. },
                Cell::Structure { form: Form::Named(other_name), args: other_args, .. },
            ) => {
                let pairs = self.nodes(*args).iter().zip(self.nodes(*other_args));
                pending.extend(pairs.rev().map(|(&left, &right)| (left, right)));
                Some((args.len, name).cmp(&(other_args.len, other_name)))
            }
            _ if CLASSES[first.0] == Kinds::COMPOUND => self.compare_parts(left, right, pending),
            _ => {
                pending.push((self.as_text(left)?[1], self.as_text(right)?[1]));
                Some(Ordering::Equal)
            }
        }
    }

    fn compare_parts(
        &mut self,
        left: Node,
        right: Node,
        pending: &mut Vec<(Node, Node)>,
    ) -> Option<Ordering> {
        let (left, right) = (self.as_parts(left)?, self.as_parts(right)?);
        let ends = [self.list_end(left[1]), self.list_end(right[1])];
        pending.extend([(left[1], right[1]), (left[0], right[0])]);
        ends.iter().all(|end| self.variable(end.1).is_none()).then(|| ends[0].0.cmp(&ends[1].0))
    }

    /// The number of cells that a list is known to have, and what follows them.
    pub fn list_end(&self, mut list: Node) -> (usize, Node) {
        let mut length = 0;
        while let &[_, tail] = self.args(list) {
            (length, list) = (length + 1, tail);
        }
        (length, self.find(list))
    }

    fn are_same(&self, left: Node, right: Node) -> bool {
        self.find(left) == self.find(right)
            || self.compare_constants(left, right) == Some(Ordering::Equal)
    }

    fn compare_constants(&self, left: Node, right: Node) -> Option<Ordering> {
        match (self.cell(left), self.cell(right)) {
            (Cell::Constant(left), Cell::Constant(right)) => Some(left.cmp(right)),
            _ => None,
        }
    }

    /// Whether the numeric solver can take the comparison as it is.
    pub fn is_numeric(&self, place: Undecided) -> bool {
        place.is_last && (self.kinds(place.left) | self.kinds(place.right)).is_within(Kinds::NUMBER)
    }

    pub(super) fn revise_order(
        &mut self,
        id: ConstraintId,
        left: Node,
        right: Node,
        strict: bool,
    ) -> bool {
        let place = match self.compare(left, right) {
            Comparison::Decided(ordering) => {
                return ordering.is_lt() || ordering.is_eq() && !strict;
            }
            Comparison::Undecided(place) => place,
        };
        let (below, above) = self.class_bounds(place);
        if !(self.kinds(place.left).is_within(below) && self.kinds(place.right).is_within(above)) {
            self.agenda.push(id);
            return self.restrict(place.left, below) && self.restrict(place.right, above);
        }
        let has_variable = self.variable(place.left).or(self.variable(place.right)).is_some();
        if has_variable && self.is_known_ascending(place.right, place.left) {
            self.agenda.push(id);
            return self.unify(place.left, place.right);
        }
        if !self.ascending.contains(&(place.left, place.right)) {
            self.ascending.push((place.left, place.right));
        }
        for node in [place.left, place.right] {
            if self.is_numeric(place) {
                self.sleep_limited(id, node, Limit::Arithmetic);
            } else {
                self.sleep(id, node, None);
            }
        }
        true
    }

    /// The terms that are known to lie just above or below a node.
    pub fn compared_with(&self, node: Node) -> impl Iterator<Item = Node> {
        let sides = self.ascending.iter().flat_map(|&(low, high)| [(low, high), (high, low)]);
        sides.filter(move |side| self.find(side.0) == self.find(node)).map(|side| side.1)
    }

    /// The kinds that each side can have without the left coming after the right.
    fn class_bounds(&self, place: Undecided) -> (Kinds, Kinds) {
        let union = |classes: &[Kinds]| classes.iter().copied().fold(Kinds::NONE, Kinds::union);
        let (lowest, highest) = (self.classes(place.left).0, self.classes(place.right).1);
        (union(&CLASSES[..=highest]), union(&CLASSES[lowest..]))
    }

    /// Whether `low @=< high` follows by transitivity. It spares the search every cycle of comparisons.
    fn is_known_ascending(&mut self, low: Node, high: Node) -> bool {
        let mut unused = self.ascending.clone();
        let mut reached = vec![low];
        while let Some(node) = reached.pop() {
            self.work += unused.len() as u64 / 8;
            let leads_to = |next| {
                self.find(node) == self.find(next)
                    || self.compare_constants(node, next).is_some_and(Ordering::is_le)
            };
            if leads_to(high) {
                return true;
            }
            reached.extend(unused.extract_if(.., |step| leads_to(step.0)).map(|step| step.1));
        }
        false
    }
}
