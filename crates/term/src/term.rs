//! The term type, its constructors and its accessors.

use std::sync::Arc;

use crate::{Atom, Number};

/// A variable. Its scope is whatever holds the term: a clause, a goal or a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A finite Prolog term. `==` is `==/2`, and `Ord` is the standard order of terms.
#[derive(Clone)]
pub enum Term {
    Var(VarId),
    Number(Number),
    String(Atom),
    /// `[]`, which in SWI-Prolog is a constant but not an atom.
    Nil,
    Atom(Atom),
    Compound(Compound),
}

/// A name with arguments. It may have none, as `f()` has.
#[derive(Clone)]
pub struct Compound(Arc<Node>);

struct Node {
    name: Atom,
    args: Vec<Term>,
    depth: u32,
    ground: bool,
}

impl Drop for Node {
    // The derived drop would recurse once for each cell of a list.
    fn drop(&mut self) {
        if self.depth < 64 {
            return;
        }
        let mut pending = std::mem::take(&mut self.args);
        while let Some(term) = pending.pop() {
            if let Term::Compound(Compound(node)) = term
                && let Some(mut node) = Arc::into_inner(node)
            {
                pending.append(&mut node.args);
            }
        }
    }
}

impl Compound {
    pub fn name(&self) -> &Atom {
        &self.0.name
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    pub fn same_functor(&self, other: &Compound) -> bool {
        self.args().len() == other.args().len() && self.name() == other.name()
    }

    /// Equal for two compounds exactly when they share their memory.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Term {
    pub fn var(id: u32) -> Term {
        Term::Var(VarId(id))
    }

    pub fn atom(name: impl Into<Atom>) -> Term {
        Term::Atom(name.into())
    }

    pub fn string(text: impl Into<Atom>) -> Term {
        Term::String(text.into())
    }

    pub fn int(value: i64) -> Term {
        Term::Number(Number::Int(value))
    }

    pub fn compound(name: impl Into<Atom>, args: impl Into<Vec<Term>>) -> Term {
        let args: Vec<Term> = args.into();
        let depth = 1 + args.iter().map(Term::depth).max().unwrap_or(0);
        let ground = args.iter().all(Term::is_ground);
        Term::Compound(Compound(Arc::new(Node { name: name.into(), args, depth, ground })))
    }

    /// A goal or a head: an atom when there are no arguments, and otherwise a compound.
    pub fn callable(name: impl Into<Atom>, args: impl Into<Vec<Term>>) -> Term {
        let args: Vec<Term> = args.into();
        if args.is_empty() { Term::atom(name) } else { Term::compound(name, args) }
    }

    pub fn cons(head: Term, tail: Term) -> Term {
        Term::compound(Atom::CONS, [head, tail])
    }

    pub fn list(items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        Term::partial_list(items, Term::Nil)
    }

    pub fn partial_list(
        items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>,
        tail: Term,
    ) -> Term {
        items.into_iter().rfold(tail, |rest, item| Term::cons(item, rest))
    }

    /// The paper's depth: 0 for a variable or a constant, and one more than its arguments' for a compound.
    pub fn depth(&self) -> u32 {
        match self {
            Term::Compound(compound) => compound.0.depth,
            _ => 0,
        }
    }

    pub fn is_ground(&self) -> bool {
        match self {
            Term::Var(_) => false,
            Term::Compound(compound) => compound.0.ground,
            _ => true,
        }
    }

    pub fn as_var(&self) -> Option<VarId> {
        match self {
            Term::Var(var) => Some(*var),
            _ => None,
        }
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match self {
            Term::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Term::Number(Number::Int(value)) => Some(*value),
            _ => None,
        }
    }

    /// The name and arguments of an atom or a compound, in a form that suits slice patterns.
    pub fn as_callable(&self) -> Option<(&str, &[Term])> {
        match self {
            Term::Atom(atom) => Some((atom, &[])),
            Term::Compound(compound) => Some((compound.name(), compound.args())),
            _ => None,
        }
    }

    pub fn as_cons(&self) -> Option<(&Term, &Term)> {
        match self.as_callable()? {
            ("[|]", [head, tail]) => Some((head, tail)),
            _ => None,
        }
    }

    /// The arguments of a compound. Any other term has none.
    pub fn args(&self) -> &[Term] {
        match self {
            Term::Compound(compound) => compound.args(),
            _ => &[],
        }
    }

    /// The goals of a conjunction, from left to right. Any other term is its own only goal.
    pub fn conjuncts(&self) -> Vec<&Term> {
        let (mut goals, mut pending) = (Vec::new(), vec![self]);
        while let Some(goal) = pending.pop() {
            match goal.as_callable() {
                Some((",", [first, second])) => pending.extend([second, first]),
                _ => goals.push(goal),
            }
        }
        goals
    }

    /// The elements up to the first tail that is not a list cell, and that tail.
    pub fn list_prefix(&self) -> (Vec<&Term>, &Term) {
        let mut items = Vec::new();
        let mut rest = self;
        while let Some((head, tail)) = rest.as_cons() {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The elements of a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (items, tail) = self.list_prefix();
        matches!(tail, Term::Nil).then_some(items)
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        Term::Number(number)
    }
}
