//! The premises of the rules: which one applies to a concrete state.

use std::sync::Arc;

use concolog_term::{Atom, Number, Term, VarId, unifiable};

use super::body::{goals, has_cut, map_goals};
use super::eval::{holds, value};
use super::{Error, Mark, Outcome, Rule, Scope, Sequence};
use crate::budget::Budget;
use crate::substitution::{matches, mgu};
use crate::{Clause, Program};

/// Where a variable of a derivation comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// The concrete initial goal.
    Goal,
    /// An argument of the symbolic initial goal.
    Argument,
    /// A copy of this variable of the clause with this label.
    Clause(u32, VarId),
    /// The result of `is/2` on the symbolic side.
    Value,
    /// An argument of a goal that `call/N` was given.
    Called,
}

/// A rule, with all that the concrete side decided for it.
pub(super) enum Action {
    /// A rule that leads to a final state.
    End(Rule, Outcome),
    Backtrack,
    Choice(Vec<Arc<Clause>>, Option<Scope>),
    ChoiceFail,
    Unfold(Arc<Clause>, Option<Scope>),
    Cut,
    CutFail,
    /// The term is the called goal with a fresh variable for each argument.
    Call(Term, Scope),
    /// The term is the closure with a fresh variable for each argument.
    CallN(Term),
    Not(Scope),
    Or,
    If(Scope),
    Unify,
    UnifyFail,
    /// The value, and the fresh variable that stands for it on the symbolic side.
    Is(Number, VarId),
    Rel(bool),
}

impl Action {
    pub fn rule(&self) -> Rule {
        match self {
            Action::End(rule, _) => *rule,
            Action::Backtrack => Rule::Backtrack,
            Action::Choice(..) => Rule::Choice,
            Action::ChoiceFail => Rule::ChoiceFail,
            Action::Unfold(..) => Rule::Unfold,
            Action::Cut => Rule::Cut,
            Action::CutFail => Rule::CutFail,
            Action::Call(..) => Rule::Call,
            Action::CallN(_) => Rule::CallN,
            Action::Not(_) => Rule::Not,
            Action::Or => Rule::Or,
            Action::If(_) => Rule::If,
            Action::Unify => Rule::Unify,
            Action::UnifyFail => Rule::UnifyFail,
            Action::Is(..) => Rule::Is,
            Action::Rel(_) => Rule::Rel,
        }
    }
}

/// Selects rules, and hands out the fresh variables and scopes that they need.
pub(super) struct Selector<'p> {
    program: &'p Program,
    /// The origin of each variable so far, by its id.
    pub origins: Vec<Origin>,
    scopes: u32,
}

impl<'p> Selector<'p> {
    pub fn new(program: &'p Program, goal: &Term) -> Selector<'p> {
        Selector { program, origins: vec![Origin::Goal; goal.var_limit() as usize], scopes: 0 }
    }

    /// The rule for this state, or the reason that there is none.
    pub fn select(&mut self, state: &Sequence, budget: &mut Budget) -> Result<Action, Outcome> {
        let goal = state.first();
        let atom = match (&goal.mark, goal.selected()) {
            (Mark::Delimiter(_), _) => return Ok(Action::CutFail),
            (Mark::Clause(clause, scope), _) => return Ok(Action::Unfold(clause.clone(), *scope)),
            (Mark::Plain, None) => return Ok(Action::End(Rule::Success, Outcome::Success)),
            (Mark::Plain, Some(atom)) => atom,
        };
        let Some((name, args)) = atom.as_callable() else {
            return Ok(error(Rule::CallError, Error::NotCallable(atom.clone())));
        };
        Ok(match (name, args) {
            ("fail" | "false", []) if state.waiting().len() > 0 => Action::Backtrack,
            ("fail" | "false", []) => Action::End(Rule::Failure, Outcome::Failure),
            ("!", []) => Action::Cut,
            (";", [left, _]) if !matches!(left.as_callable(), Some(("->", [_, _]))) => Action::Or,
            (";" | "->", [_, _]) => Action::If(self.fresh_scope()),
            _ if self.program.defines(atom) => self.choice(atom, budget)?,
            ("call", [called]) => self.call(called),
            ("call", [closure, ..]) => self.call_n(closure),
            ("\\+" | "not", [_]) | ("\\=", [_, _]) => Action::Not(self.fresh_scope()),
            ("=", [left, right]) => unify(left, right)?,
            ("is", [_, expression]) => match value(expression) {
                Ok(number) => Action::Is(number, self.fresh_var(Origin::Value)),
                Err(cause) => error(Rule::IsError, cause),
            },
            _ => match holds(atom) {
                Some(Ok(verdict)) => Action::Rel(verdict),
                Some(Err(cause)) => error(Rule::RelError, cause),
                None => return Err(Outcome::NoRule(Atom::new(name), args.len())),
            },
        })
    }

    fn choice(&mut self, atom: &Term, budget: &mut Budget) -> Result<Action, Outcome> {
        let mut clauses = Vec::new();
        for clause in self.program.definition(atom) {
            if matches(atom, &clause.head) {
                budget.spend_on(&clause.head).and(budget.spend_on(&clause.body))?;
                clauses.push(Arc::new(self.renamed(clause)));
            } else if unifiable(atom, &clause.head) {
                return Err(Outcome::OccursCheck);
            }
        }
        if clauses.is_empty() {
            return Ok(Action::ChoiceFail);
        }
        // Without a cut nothing refers to the delimiter, and Figure 2 has none.
        let scope = clauses.iter().any(|clause| has_cut(&clause.body)).then(|| self.fresh_scope());
        Ok(Action::Choice(clauses, scope))
    }

    fn call(&mut self, called: &Term) -> Action {
        if called.as_var().is_some() {
            return error(Rule::CallError, Error::Instantiation);
        }
        if goals(called).iter().any(|goal| goal.as_var().is_none() && goal.as_callable().is_none())
        {
            return error(Rule::CallError, Error::NotCallable(called.clone()));
        }
        let shape = map_goals(called, |goal| self.generalized(goal, Origin::Called));
        Action::Call(shape, self.fresh_scope())
    }

    fn call_n(&mut self, closure: &Term) -> Action {
        match closure {
            Term::Var(_) => error(Rule::CallError, Error::Instantiation),
            Term::Atom(_) | Term::Compound(_) => {
                Action::CallN(self.generalized(closure, Origin::Called))
            }
            _ => error(Rule::CallError, Error::NotCallable(closure.clone())),
        }
    }

    /// `p(X1, ..., Xn)` for `p(t1, ..., tn)`, and a fresh variable for a variable.
    pub fn generalized(&mut self, atom: &Term, origin: Origin) -> Term {
        let mut fresh = || Term::Var(self.fresh_var(origin));
        match atom {
            Term::Var(_) => fresh(),
            Term::Compound(compound) => {
                let args: Vec<Term> = compound.args().iter().map(|_| fresh()).collect();
                Term::compound(compound.name(), args)
            }
            _ => atom.clone(),
        }
    }

    fn renamed(&mut self, clause: &Clause) -> Clause {
        let Clause { label, head, body } = clause;
        let offset = self.origins.len() as u32;
        self.origins.extend((0..clause.var_limit()).map(|id| Origin::Clause(*label, VarId(id))));
        Clause { label: *label, head: head.shift_vars(offset), body: body.shift_vars(offset) }
    }

    fn fresh_var(&mut self, origin: Origin) -> VarId {
        self.origins.push(origin);
        VarId(self.origins.len() as u32 - 1)
    }

    fn fresh_scope(&mut self) -> Scope {
        self.scopes += 1;
        Scope(self.scopes)
    }
}

fn error(rule: Rule, cause: Error) -> Action {
    Action::End(rule, Outcome::Error(cause))
}

fn unify(left: &Term, right: &Term) -> Result<Action, Outcome> {
    if mgu(left, right).is_some() {
        return Ok(Action::Unify);
    }
    // `unifiable` renames its two terms apart, so the sides have to travel together.
    let sides = Term::compound("=", [left.clone(), right.clone()]);
    let equal = Term::compound("=", [Term::var(0), Term::var(0)]);
    if unifiable(&sides, &equal) { Err(Outcome::OccursCheck) } else { Ok(Action::UnifyFail) }
}
