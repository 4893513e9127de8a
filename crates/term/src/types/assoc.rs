//! The AVL trees of `library(assoc)`, whose order and balance no grammar can describe.

use std::cmp::Ordering;

use super::{Grammar, Type};
use crate::Term;

const NAME: &str = "t";
/// No balanced tree that fits in memory is higher, which bounds the recursion here.
const MAX_HEIGHT: u32 = 96;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Assoc {
    key: Type,
    value: Type,
    trees: Type,
}

/// The mark of a node, by how the height of its left side compares with that of its right.
fn balance(sides: Ordering) -> Term {
    Term::atom(match sides {
        Ordering::Equal => "-",
        Ordering::Less => ">",
        Ordering::Greater => "<",
    })
}

impl Assoc {
    /// Neither type may refer to a rule outside itself.
    pub fn of(key: Type, value: Type) -> Type {
        let marks = [Ordering::Equal, Ordering::Less, Ordering::Greater].map(balance);
        let fields =
            [key.clone(), value.clone(), Type::OneOf(marks.into()), Type::Rule(0), Type::Rule(0)];
        let members =
            [Type::OneOf([Term::atom(NAME)].into()), Type::Compound(NAME.into(), fields.into())];
        let trees = Grammar::of_rules(vec![("assoc".into(), Type::Union(members.into()))]);
        Type::Assoc(Assoc { key, value, trees: trees.unwrap_or(Type::ANY) }.into())
    }

    pub fn key(&self) -> &Type {
        &self.key
    }

    pub fn value(&self) -> &Type {
        &self.value
    }

    pub(super) fn trees(&self) -> &Type {
        &self.trees
    }

    /// The tree with these keys and values. Of equal keys, the first counts.
    pub fn tree(mut pairs: Vec<(Term, Term)>) -> Term {
        pairs.sort_by(|first, second| first.0.cmp(&second.0));
        pairs.dedup_by(|second, first| first.0 == second.0);
        build(&pairs).0
    }

    /// The keys and values in order, if the term is a balanced search tree.
    pub fn pairs(tree: &Term) -> Option<Vec<(Term, Term)>> {
        let mut pairs = Vec::new();
        gather(tree, MAX_HEIGHT, &mut pairs)?;
        pairs.is_sorted_by(|first, second| first.0 < second.0).then_some(pairs)
    }
}

/// A tree and its height.
fn build(pairs: &[(Term, Term)]) -> (Term, u32) {
    let (before, [(key, value), after @ ..]) = pairs.split_at(pairs.len() / 2) else {
        return (Term::atom(NAME), 0);
    };
    let ((left, left_height), (right, right_height)) = (build(before), build(after));
    let mark = balance(left_height.cmp(&right_height));
    let tree = Term::compound(NAME, [key.clone(), value.clone(), mark, left, right]);
    (tree, 1 + left_height.max(right_height))
}

/// Gives the height.
fn gather(tree: &Term, room: u32, pairs: &mut Vec<(Term, Term)>) -> Option<u32> {
    match tree.as_callable()? {
        (NAME, []) => Some(0),
        (NAME, [key, value, mark, left, right]) => {
            let left = gather(left, room.checked_sub(1)?, pairs)?;
            pairs.push((key.clone(), value.clone()));
            let right = gather(right, room - 1, pairs)?;
            let is_balanced = left.abs_diff(right) < 2 && *mark == balance(left.cmp(&right));
            is_balanced.then(|| 1 + left.max(right))
        }
        _ => None,
    }
}
