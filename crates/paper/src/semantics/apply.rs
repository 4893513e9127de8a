//! The conclusions of the rules: what each does to one side of a state.

use concolog_term::Term;

use super::body::{call, has_cut, literals};
use super::eval::truth;
use super::select::Action;
use super::{Goal, Literal, Mark, Scope, Sequence};
use crate::Substitution;
use crate::budget::{Budget, Exhausted};
use crate::substitution::mgu;

#[derive(Clone, Copy)]
pub(super) enum Side {
    Concrete,
    Symbolic,
}

/// The sequence after the rule. A final rule leaves it as it is, with the final substitution first.
pub(super) fn apply(
    action: &Action,
    side: Side,
    sequence: &Sequence,
    budget: &mut Budget,
) -> Result<Sequence, Exhausted> {
    let goal = sequence.first();
    let goals = successors(action, side, goal);
    budget.spend(sequence.waiting().len() + goals.len())?;
    // The copies that a choice makes share the terms of the goal, which are paid for.
    for goal in goals.iter().filter(|goal| goal.mark == Mark::Plain) {
        budget.spend_on(&goal.instance)?;
        goal.literals.iter().try_for_each(|literal| budget.spend_on(&literal.term))?;
    }
    let mut next = sequence.clone();
    if let Action::Cut = action
        && let Some(scope) = goal.literals[0].scope
    {
        next.cut(scope);
    }
    next.replace_first(goals);
    Ok(next)
}

/// The goals that take the place of the first one.
fn successors(action: &Action, side: Side, goal: &Goal) -> Vec<Goal> {
    let args = goal.selected().map_or(&[][..], Term::args);
    match action {
        Action::End(..) => vec![goal.clone()],
        Action::Backtrack => Vec::new(),
        Action::Choice(clauses, scope) => clauses
            .iter()
            .map(|clause| Goal { mark: Mark::Clause(clause.clone(), *scope), ..goal.clone() })
            .chain(scope.map(|scope| goal.delimiter(scope)))
            .collect(),
        Action::ChoiceFail => vec![goal.continued(fail())],
        Action::Unfold(clause, scope) => {
            let unifier = unifier(&goal.literals[0].term, &clause.head);
            vec![goal.continued(literals(&clause.body, *scope)).under(&unifier)]
        }
        Action::Cut => vec![goal.continued([])],
        Action::CutFail | Action::UnifyFail => vec![goal.replaced(fail())],
        Action::Call(shape, scope) => {
            // The shape, not the called term, says what is a goal, so both sides get the same ones.
            let called = goal.continued(literals(shape, Some(*scope)));
            vec![called.under(&unifier(&args[0], shape)), goal.delimiter(*scope)]
        }
        Action::CallN(shape) => {
            let called = call(&extended(shape, &args[1..]));
            vec![goal.continued(literals(&called, None)).under(&unifier(&args[0], shape))]
        }
        Action::Not(scope) => negation(goal, args, *scope),
        Action::Or => args.iter().map(|branch| goal.continued(part(goal, branch))).collect(),
        Action::If(scope) => conditional(goal, *scope),
        Action::Unify => vec![goal.continued([]).under(&unifier(&args[0], &args[1]))],
        Action::Is(number, var) => {
            let result = match side {
                Side::Concrete => Term::from(number.clone()),
                Side::Symbolic => Term::Var(*var),
            };
            vec![goal.continued(literals(&Term::compound("=", [args[0].clone(), result]), None))]
        }
        Action::Rel(verdict) => vec![goal.continued(literals(&truth(*verdict), None))],
    }
}

fn unifier(left: &Term, right: &Term) -> Substitution {
    mgu(left, right).expect("the concrete terms unify, and the symbolic ones are more general")
}

fn fail() -> Vec<Literal> {
    literals(&truth(false), None)
}

fn cut(scope: Scope) -> Vec<Literal> {
    literals(&Term::atom("!"), Some(scope))
}

/// A branch of the selected control construct, whose cuts keep their scope.
fn part(goal: &Goal, branch: &Term) -> Vec<Literal> {
    literals(branch, goal.literals[0].scope)
}

fn extended(closure: &Term, extra: &[Term]) -> Term {
    match closure.as_callable() {
        Some((name, args)) => Term::compound(name, [args, extra].concat()),
        None => closure.clone(),
    }
}

/// `\+ A` and `not(A)`, and `S \= T` as `\+ S = T`.
fn negation(goal: &Goal, args: &[Term], scope: Scope) -> Vec<Goal> {
    let negated = match args {
        [negated] => call(negated),
        sides => Term::compound("=", sides),
    };
    let refutation = [literals(&negated, None), cut(scope), fail()].concat();
    vec![goal.replaced(refutation), goal.continued([]), goal.delimiter(scope)]
}

/// `(If -> Then ; Else)` and `(If -> Then)`, after the pattern of the rule for negation.
fn conditional(goal: &Goal, scope: Scope) -> Vec<Goal> {
    let construct = &goal.literals[0].term;
    let (arrow, otherwise) = match construct.as_callable() {
        Some((";", [arrow, otherwise])) => (arrow, Some(otherwise)),
        _ => (construct, None),
    };
    let (condition, then) = (&arrow.args()[0], &arrow.args()[1]);
    let condition = if has_cut(condition) { call(condition) } else { condition.clone() };
    let taken = [literals(&condition, None), cut(scope), part(goal, then)].concat();
    let otherwise = otherwise.map(|branch| goal.continued(part(goal, branch)));
    [goal.continued(taken)].into_iter().chain(otherwise).chain([goal.delimiter(scope)]).collect()
}
