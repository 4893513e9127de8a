//! Whole runs, their labels and their traces.

use concolog_term::{Atom, Term, VarId, subsumes};

use super::apply::{Side, apply};
use super::body::{call, is_connective};
use super::select::{Action, Selector};
use super::{Error, Goal, Origin, Sequence, State, sym_eval};
use crate::budget::{Budget, Exhausted};
use crate::substitution::matches;
use crate::{Program, Substitution};

/// How many symbols the states of one side of a run may hold in all. Every state is kept.
const SYMBOLS: usize = 1_000_000;

/// The labels of the clauses that matched at each choice (Definition 1).
pub type Trace = Vec<Vec<u32>>;

/// The paper's rules, and `CallN`, `Or` and `If`, which extend them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Success,
    Failure,
    Backtrack,
    Choice,
    ChoiceFail,
    Unfold,
    Cut,
    CutFail,
    Call,
    CallN,
    CallError,
    Not,
    Or,
    If,
    Unify,
    UnifyFail,
    Is,
    IsError,
    Rel,
    RelError,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Success => "success",
            Rule::Failure => "failure",
            Rule::Backtrack => "backtrack",
            Rule::Choice => "choice",
            Rule::ChoiceFail => "choice_fail",
            Rule::Unfold => "unfold",
            Rule::Cut => "cut",
            Rule::CutFail => "cut_fail",
            Rule::Call => "call",
            Rule::CallN => "call_n",
            Rule::CallError => "call_error",
            Rule::Not => "not",
            Rule::Or => "or",
            Rule::If => "if",
            Rule::Unify => "unify",
            Rule::UnifyFail => "unify_fail",
            Rule::Is => "is",
            Rule::IsError => "is_error",
            Rule::Rel => "rel",
            Rule::RelError => "rel_error",
        }
    }
}

/// What a step says about the symbolic goal. The terms are those of the symbolic side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    /// `◇`.
    Empty,
    /// `c(L, L')`: the clauses that match the concrete atom, and those that match the symbolic one.
    Choice { concrete: Vec<u32>, symbolic: Vec<u32> },
    /// `u(S, T)`.
    Unify(Term, Term),
    /// `d(S, T)`.
    Disunify(Term, Term),
    /// `is(X, E)`.
    Is(VarId, Term),
    /// `r(A', A)`.
    Relation(Term, bool),
}

/// How a run ended. The first three are the paper's final states; the others cut it short.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Success,
    Failure,
    Error(Error),
    /// It called this predicate, which the program does not define and no rule covers.
    NoRule(Atom, usize),
    /// Only the occurs check kept two terms from unifying. SWI-Prolog would build a cyclic term.
    OccursCheck,
    StepLimit,
    /// The goals grew too large to keep.
    SizeLimit,
}

impl From<Exhausted> for Outcome {
    fn from(_: Exhausted) -> Outcome {
        Outcome::SizeLimit
    }
}

/// A run of the concrete semantics.
#[derive(Clone, Debug)]
pub struct Execution {
    /// Each rule, with the state that it led to.
    pub steps: Vec<(Rule, Sequence)>,
    pub outcome: Outcome,
    /// The final δ.
    pub substitution: Substitution,
}

/// Runs `goal` to its first answer by the concrete semantics, in at most `limit` steps.
pub fn execute(program: &Program, goal: &Term, limit: usize) -> Execution {
    let goal = atomic(goal);
    let mut selector = Selector::new(program, &goal);
    let mut budget = Budget(SYMBOLS);
    let mut state = Sequence::initial(&goal);
    let mut steps = Vec::new();
    let outcome = run(limit, || {
        let action = selector.select(&state, &mut budget)?;
        state = apply(&action, Side::Concrete, &state, &mut budget)?;
        steps.push((action.rule(), state.clone()));
        Ok(action)
    });
    let substitution = Substitution::between(&goal, &state.first().instance);
    Execution { steps, outcome, substitution }
}

#[derive(Clone, Debug)]
pub struct Step {
    pub rule: Rule,
    pub label: Label,
    /// The state that the rule led to. A rule that ends the run repeats the one before it.
    pub state: State,
}

/// A run of the concolic semantics.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub initial: State,
    pub steps: Vec<Step>,
    pub outcome: Outcome,
    pub(crate) origins: Vec<Origin>,
}

/// Runs `goal` to its first answer by the concolic semantics, in at most `limit` steps.
pub fn derive(program: &Program, goal: &Term, limit: usize) -> Derivation {
    let goal = atomic(goal);
    let mut selector = Selector::new(program, &goal);
    let (mut concrete_budget, mut symbolic_budget) = (Budget(SYMBOLS), Budget(SYMBOLS));
    let initial = State {
        concrete: Sequence::initial(&goal),
        symbolic: Sequence::initial(&selector.generalized(&goal, Origin::Argument)),
    };
    let mut steps: Vec<Step> = Vec::new();
    let outcome = run(limit, || {
        let State { concrete, symbolic } = steps.last().map_or(&initial, |step| &step.state);
        let action = selector.select(concrete, &mut concrete_budget)?;
        let state = State {
            concrete: apply(&action, Side::Concrete, concrete, &mut concrete_budget)?,
            symbolic: apply(&action, Side::Symbolic, symbolic, &mut symbolic_budget)?,
        };
        let label = label(program, &action, symbolic.first());
        steps.push(Step { rule: action.rule(), label, state });
        Ok(action)
    });
    Derivation { initial, steps, outcome, origins: selector.origins }
}

impl Derivation {
    /// Each step, with the state that it started from.
    pub fn transitions(&self) -> impl Iterator<Item = (&State, &Step)> {
        let later = self.steps.iter().map(|step| &step.state);
        std::iter::once(&self.initial).chain(later).zip(&self.steps)
    }

    pub fn last_state(&self) -> &State {
        self.steps.last().map_or(&self.initial, |step| &step.state)
    }

    pub fn trace(&self) -> Trace {
        trace(&self.steps)
    }

    /// The concrete goal under the final δ: the answer, if the run succeeded.
    pub fn concrete_instance(&self) -> &Term {
        &self.last_state().concrete.first().instance
    }

    /// The symbolic goal under the final θ.
    pub fn symbolic_instance(&self) -> &Term {
        &self.last_state().symbolic.first().instance
    }

    /// The final δ, whatever the outcome.
    pub fn concrete_substitution(&self) -> Substitution {
        Substitution::between(&self.initial.concrete.first().instance, self.concrete_instance())
    }

    /// The final θ, whatever the outcome.
    pub fn symbolic_substitution(&self) -> Substitution {
        Substitution::between(&self.initial.symbolic.first().instance, self.symbolic_instance())
    }
}

pub(crate) fn trace(steps: &[Step]) -> Trace {
    let matched = |step: &Step| match &step.label {
        Label::Choice { concrete, .. } => Some(concrete.clone()),
        _ => None,
    };
    steps.iter().filter_map(matched).collect()
}

/// The paper's initial goal is an atom. Any other goal becomes one inside `call/1`.
fn atomic(goal: &Term) -> Term {
    match goal.as_callable() {
        None | Some(("true" | "!", [])) => call(goal),
        _ if is_connective(goal) => call(goal),
        _ => goal.clone(),
    }
}

fn run(limit: usize, mut step: impl FnMut() -> Result<Action, Outcome>) -> Outcome {
    for _ in 0..limit {
        if let Ok(Action::End(_, outcome)) | Err(outcome) = step() {
            return outcome;
        }
    }
    Outcome::StepLimit
}

fn label(program: &Program, action: &Action, symbolic: &Goal) -> Label {
    let Some(atom) = symbolic.selected() else { return Label::Empty };
    let choice = |concrete| {
        let matching = program.definition(atom).filter(|clause| matches(atom, &clause.head));
        Label::Choice { concrete, symbolic: matching.map(|clause| clause.label).collect() }
    };
    match (action, atom.args()) {
        (Action::Choice(clauses, _), _) => choice(clauses.iter().map(|c| c.label).collect()),
        (Action::ChoiceFail, _) => choice(Vec::new()),
        (Action::Unify, [left, right]) => Label::Unify(left.clone(), right.clone()),
        (Action::UnifyFail, [left, right]) => Label::Disunify(left.clone(), right.clone()),
        (Action::Is(_, var), [_, expression]) => Label::Is(*var, sym_eval(expression)),
        (Action::Rel(verdict), _) => Label::Relation(sym_eval(atom), *verdict),
        (Action::Call(shape, _) | Action::CallN(shape), [called, ..])
            if !subsumes(shape, called) =>
        {
            Label::Unify(called.clone(), shape.clone())
        }
        _ => Label::Empty,
    }
}
