//! States: sequences of goals, each with the answer computed so far.

use std::sync::Arc;

use concolog_term::Term;

use crate::{Clause, Substitution};

/// The `m` that ties the cut `!^m` to the delimiter `?^m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(pub u32);

/// One member of a conjunction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub term: Term,
    /// The scope of the cuts in `term`, if it has any.
    pub scope: Option<Scope>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    Plain,
    /// The goal is to be unfolded with this renamed clause, whose cuts have this scope.
    Clause(Arc<Clause>, Option<Scope>),
    /// Not a goal to prove, but the delimiter `?^m`.
    Delimiter(Scope),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    /// What is left to prove. The empty conjunction is `true`.
    pub literals: Arc<[Literal]>,
    /// The initial atom under this goal's substitution, which is the paper's δ or θ.
    pub instance: Term,
    pub mark: Mark,
}

impl Goal {
    /// The leftmost atom.
    pub fn selected(&self) -> Option<&Term> {
        self.literals.first().map(|literal| &literal.term)
    }

    /// The goal with `literals` in place of its leftmost atom.
    pub(super) fn continued(&self, literals: impl IntoIterator<Item = Literal>) -> Goal {
        self.replaced(literals.into_iter().chain(self.literals.iter().skip(1).cloned()))
    }

    /// Another conjunction with the same substitution.
    pub(super) fn replaced(&self, literals: impl IntoIterator<Item = Literal>) -> Goal {
        let literals = literals.into_iter().collect();
        Goal { literals, instance: self.instance.clone(), mark: Mark::Plain }
    }

    pub(super) fn delimiter(&self, scope: Scope) -> Goal {
        Goal { mark: Mark::Delimiter(scope), ..self.replaced([]) }
    }

    pub(super) fn under(&self, unifier: &Substitution) -> Goal {
        let apply = |literal: &Literal| Literal { term: unifier.apply(&literal.term), ..*literal };
        let literals = self.literals.iter().map(apply).collect();
        Goal { literals, instance: unifier.apply(&self.instance), mark: Mark::Plain }
    }
}

/// The goal being proved, and those that wait for backtracking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    first: Arc<Goal>,
    /// The last of these is the next one to be tried.
    waiting: Vec<Arc<Goal>>,
}

impl Sequence {
    pub(super) fn initial(atom: &Term) -> Sequence {
        let literals = Arc::new([Literal { term: atom.clone(), scope: None }]);
        let goal = Goal { literals, instance: atom.clone(), mark: Mark::Plain };
        Sequence { first: Arc::new(goal), waiting: Vec::new() }
    }

    /// The paper's `conc` or `symb`.
    pub fn first(&self) -> &Goal {
        &self.first
    }

    /// The other goals, in the order in which they would be tried.
    pub fn waiting(&self) -> impl ExactSizeIterator<Item = &Goal> {
        self.waiting.iter().rev().map(|goal| &**goal)
    }

    /// Puts `goals` in place of the first goal. The only goal of a sequence is never removed.
    pub(super) fn replace_first(&mut self, goals: Vec<Goal>) {
        self.waiting.extend(goals.into_iter().rev().map(Arc::new));
        if let Some(first) = self.waiting.pop() {
            self.first = first;
        }
    }

    /// Drops the waiting goals that come before the delimiter of `scope`.
    pub(super) fn cut(&mut self, scope: Scope) {
        while self.waiting.pop_if(|goal| goal.mark != Mark::Delimiter(scope)).is_some() {}
    }
}

/// A concolic state. The two sequences have the same shape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub concrete: Sequence,
    pub symbolic: Sequence,
}
