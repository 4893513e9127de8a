//! The constraints, and what follows from each without a guess.

use concolog_constraint::{CodeRanges, Operation, Relation};
use concolog_term::{Kinds, Number, Term, TypeView};

use super::{ConstraintId, Limit, Node, Role, Root, Span, Store};

#[derive(Clone, Debug)]
pub(crate) enum Constraint<'a> {
    /// The equations, whose sides alternate, do not all unify.
    Differ(Span),
    Typed {
        node: Node,
        expected: TypeView<'a>,
    },
    ListOf {
        list: Node,
        element: TypeView<'a>,
    },
    /// No item of the list is deeper than `room`.
    ItemsWithin {
        list: Node,
        room: u32,
    },
    OneOf {
        node: Node,
        values: &'a [Term],
    },
    /// The node is of a member of this union, which the search picks.
    Either {
        node: Node,
        union: TypeView<'a>,
    },
    /// The list has the values and keys, in turn, of a dict of this type.
    Entries {
        list: Node,
        dict: TypeView<'a>,
    },
    /// The value is of the type that the dict has for the key.
    Entry {
        key: Node,
        value: Node,
        dict: TypeView<'a>,
    },
    Chars {
        chars: Node,
        codes: Node,
    },
    /// `@</2` if strict, and otherwise `@=</2`.
    Order {
        left: Node,
        right: Node,
        strict: bool,
    },
    Value {
        result: Node,
        operation: Operation,
        operands: Span,
    },
    Compare {
        left: Node,
        relation: Relation,
        right: Node,
        holds: bool,
    },
    Within {
        node: Node,
        ranges: CodeRanges,
        holds: bool,
    },
}

impl<'a> Store<'a> {
    /// Draws the conclusions of a constraint, and puts it to sleep unless it is met.
    pub(super) fn revise(&mut self, id: ConstraintId) -> bool {
        match self.constraint(id).clone() {
            Constraint::Differ(equations) => self.revise_negative(id, equations),
            Constraint::Typed { node, expected } => self.require_type(node, expected),
            Constraint::ListOf { list, element } => self.revise_list(id, list, element),
            Constraint::ItemsWithin { list, room } => {
                if let &[head, list] = self.args(list) {
                    self.confine(head, room);
                    self.post(Constraint::ItemsWithin { list, room });
                } else if self.variable(list).is_some() {
                    self.sleep(id, list, None);
                }
                true
            }
            Constraint::OneOf { node, values } => self.revise_one_of(id, node, values),
            Constraint::Either { node, union } => self.revise_either(id, node, union),
            Constraint::Entries { list, dict } => self.revise_entries(id, list, dict),
            Constraint::Entry { key, value, dict } => self.revise_entry(id, key, value, dict),
            Constraint::Chars { chars, codes } => self.revise_chars(id, chars, codes),
            Constraint::Order { left, right, strict } => self.revise_order(id, left, right, strict),
            Constraint::Value { result, operation, operands } => {
                let operands = self.nodes(operands).to_vec();
                self.restrict(result, Kinds::NUMBER)
                    && self.with_numbers(id, &operands, Some(result), |store, numbers| {
                        let value = operation.apply(numbers);
                        value.is_some_and(|value| store.unify_term(result, &value.into()))
                    })
            }
            // The numeric solver takes a failed test for its opposite, which NaN would not meet either.
            Constraint::Compare { left, relation, right, holds }
                if self.is_nan(left) || self.is_nan(right) =>
            {
                relation.holds(None) == holds
            }
            Constraint::Compare { left, relation, right, holds } => {
                self.with_numbers(id, &[left, right], None, |_, numbers| {
                    relation.holds(concolog_arith::compare(&numbers[0], &numbers[1])) == holds
                })
            }
            Constraint::Within { node, ranges, holds } => {
                self.with_numbers(id, &[node], None, |_, numbers| {
                    let within = |code| ranges.iter().any(|range| range.contains(code));
                    matches!(&numbers[0], Number::Int(code) if within(code)) == holds
                })
            }
        }
    }

    fn is_nan(&self, node: Node) -> bool {
        matches!(self.number(node), Some(Number::Float(value)) if value.is_nan())
    }

    /// Evaluates if all the operands are known, and otherwise leaves them to the numeric solver.
    fn with_numbers(
        &mut self,
        id: ConstraintId,
        operands: &[Node],
        result: Option<Node>,
        evaluate: impl FnOnce(&mut Self, &[Number]) -> bool,
    ) -> bool {
        if !operands.iter().all(|&operand| self.restrict(operand, Kinds::NUMBER)) {
            return false;
        }
        let numbers: Option<Vec<Number>> =
            operands.iter().map(|&operand| self.number(operand).cloned()).collect();
        if let Some(numbers) = numbers {
            return evaluate(self, &numbers);
        }
        for node in operands.iter().copied().chain(result) {
            self.sleep_limited(id, node, Limit::Arithmetic);
        }
        true
    }

    pub(super) fn sleep_limited(&mut self, id: ConstraintId, node: Node, limit: Limit<'a>) {
        self.update(node, |variable| {
            if !matches!(variable.limit, Limit::OneOf(_)) {
                variable.limit = limit;
            }
        });
        self.sleep(id, node, None);
    }

    pub(super) fn spell_char(&mut self, letter: Node, code: Node) -> bool {
        let codes = self.list(&[code]);
        self.restrict(letter, Kinds::ATOM) && self.spell(letter, codes)
    }

    /// The head and the tail of a node that must be a list cell.
    pub(super) fn split_list(&mut self, list: Node) -> Option<[Node; 2]> {
        if self.root(list) == Some(Root::CONS) {
            return self.args(list).try_into().ok();
        }
        let args = [self.fresh(Role::Ground), self.fresh(Role::Ground)];
        let cell = self.with_root(&Root::CONS, &args);
        self.unify(list, cell).then_some(args)
    }

    fn revise_list(&mut self, id: ConstraintId, list: Node, element: TypeView<'a>) -> bool {
        if !self.restrict(list, Kinds::NIL | Kinds::COMPOUND) {
            return false;
        }
        if self.kinds(list) == Kinds::COMPOUND {
            let Some([head, tail]) = self.split_list(list) else { return false };
            self.post(Constraint::ListOf { list: tail, element });
            return self.require_type(head, element);
        }
        if self.variable(list).is_some() {
            self.sleep_limited(id, list, Limit::List);
        }
        true
    }

    fn revise_chars(&mut self, id: ConstraintId, chars: Node, codes: Node) -> bool {
        let kinds = self.kinds(chars) & self.kinds(codes) & (Kinds::NIL | Kinds::COMPOUND);
        if !(self.restrict(chars, kinds) && self.restrict(codes, kinds)) {
            return false;
        }
        if kinds == Kinds::COMPOUND {
            let (Some([letter, chars]), Some([code, codes])) =
                (self.split_list(chars), self.split_list(codes))
            else {
                return false;
            };
            self.post(Constraint::Chars { chars, codes });
            return self.spell_char(letter, code);
        }
        if let Some(twin) = self.twin_of_chars(chars, codes) {
            return self.unify(chars, twin.0) && self.unify(codes, twin.1);
        }
        if kinds != Kinds::NIL {
            self.sleep_limited(id, chars, Limit::List);
            self.sleep_limited(id, codes, Limit::List);
        }
        // No item is both a character and a code, so a list of both is empty.
        self.find(chars) != self.find(codes) || self.restrict(chars, Kinds::NIL)
    }

    /// Another pair of characters and codes that shares a side with this one, and so must share both.
    fn twin_of_chars(&self, chars: Node, codes: Node) -> Option<(Node, Node)> {
        let same = |left, right| self.find(left) == self.find(right);
        [chars, codes].into_iter().find_map(|side| {
            let mut sleepers = self.sleepers(side);
            std::iter::from_fn(|| sleepers.next(self)).find_map(|id| match *self.constraint(id) {
                Constraint::Chars { chars: other_chars, codes: other_codes }
                    if same(chars, other_chars) || same(codes, other_codes) =>
                {
                    Some((other_chars, other_codes))
                }
                _ => None,
            })
        })
    }
}
