//! The range outside which every clause rejects an integer argument.

use concolog_term::{Kinds, Term, Type};

use super::index::{Clause, Index};
use super::steps::{Call, PredicateId, Step};
use crate::parse_type;

/// Inclusive bounds. The extreme values stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range(i64, i64);

impl Range {
    const ALL: Range = Range(i64::MIN, i64::MAX);

    pub fn to_type(self) -> Type {
        let Range(low, high) = self;
        match self {
            _ if self == Range::ALL || low >= high => Type::Kinds(Kinds::INTEGER),
            _ => {
                Type::Between((low != i64::MIN).then_some(low), (high != i64::MAX).then_some(high))
            }
        }
    }

    fn meet(self, other: Range) -> Range {
        Range(self.0.max(other.0), self.1.min(other.1))
    }

    fn join(self, other: Range) -> Range {
        Range(self.0.min(other.0), self.1.max(other.1))
    }
}

/// The ranges by predicate and position, given the predicates with callees first.
pub fn ranges(index: &Index, groups: &[Vec<PredicateId>]) -> Vec<Vec<Range>> {
    let mut known: Vec<Vec<Range>> =
        index.predicates.iter().map(|predicate| vec![Range::ALL; predicate.key.arity]).collect();
    for &id in groups.iter().flatten() {
        let predicate = index.get(id);
        for position in 0..predicate.key.arity {
            let accepted =
                predicate.clauses.iter().map(|clause| accepted(clause, position, &known));
            known[id.0][position] = accepted.reduce(Range::join).unwrap_or(Range::ALL);
        }
    }
    known
}

fn accepted(clause: &Clause, position: usize, known: &[Vec<Range>]) -> Range {
    let Some(argument) = clause.head.get(position) else { return Range::ALL };
    if let Some(value) = argument.as_int() {
        return Range(value, value);
    }
    // A test after a computation does not protect that computation.
    let leading = clause.steps.iter().map_while(|step| match step {
        Step::Call(call) if call.name.as_str() != "is" => Some(call),
        _ => None,
    });
    leading.filter_map(|call| guard(call, argument, known)).fold(Range::ALL, Range::meet)
}

fn guard(call: &Call, argument: &Term, known: &[Vec<Range>]) -> Option<Range> {
    let position = call.args.iter().position(|arg| arg == argument)?;
    if let Some(callee) = call.callee {
        return Some(known[callee.0][position]);
    }
    let (low, high) = match (call.name.trim_start_matches('#'), &call.args[..], position) {
        (">", [_, bound], 0) | ("<", [bound, _], 1) => (bound.as_int()?.checked_add(1), None),
        (">=", [_, bound], 0) | ("=<", [bound, _], 1) => (bound.as_int(), None),
        ("<", [_, bound], 0) | (">", [bound, _], 1) => (None, bound.as_int()?.checked_sub(1)),
        ("=<", [_, bound], 0) | (">=", [bound, _], 1) => (None, bound.as_int()),
        ("between", [low, high, _], 2) => (low.as_int(), high.as_int()),
        ("must_be" | "is_of_type", [name, _], 1) => match parse_type(name)? {
            Type::Between(low, high) => (low, high),
            _ => return None,
        },
        _ => return None,
    };
    Some(Range(low.unwrap_or(i64::MIN), high.unwrap_or(i64::MAX)))
}
