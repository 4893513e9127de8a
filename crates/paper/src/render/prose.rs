//! What the rules and the outcomes mean, in words.

use concolog_arith::ArithError;
use concolog_syntax::{format_number, quote_atom};

use super::notation::{Notation, label_set};
use crate::{Derivation, Error, Label, Outcome, Rule};

pub const INTRODUCTION: &str = "Two goals run side by side, up to the first answer. The concrete \
    goal is yours, and runs as in Prolog. The symbolic goal starts with unknown arguments and \
    copies each step, so it shows what the path needs of them, and where other arguments could \
    take another path.";

pub const LEGEND: [(&str, &str); 4] = [
    ("l1, l2", "the labels of the clauses"),
    ("{X/t}", "what the initial goal's variables are bound to so far: here X is t"),
    ("X_1", "a fresh copy of a clause's variable X"),
    ("waiting", "the goals that backtracking would try, the next one first"),
];

pub const SCOPE_LEGEND: (&str, &str) =
    ("!^1, ?^1", "a cut, and the mark up to which it drops the waiting goals");

pub const CONCLUSION: &str = "The trace lists the set L of each choice, and names this path. \
    Concolic testing looks for a new goal for each of the other paths, and runs it in the same way.";

pub fn choice_meaning(concrete: &[u32], symbolic: &[u32]) -> String {
    format!(
        "The label c(L, L') says that the concrete atom matches the clauses L = {}, and the \
         symbolic one L' = {}. Each other subset of L' is another path, if some goal matches just \
         those clauses here.",
        label_set(concrete),
        label_set(symbolic)
    )
}

pub fn label_meaning(label: &Label) -> &'static str {
    match label {
        Label::Empty | Label::Choice { .. } => "",
        Label::Unify(..) => "The label u(S, T) says that this path needs S and T to unify.",
        Label::Disunify(..) => "The label d(S, T) says that this path needs S and T not to unify.",
        Label::Is(..) => {
            "The label is(V, E) says that the new variable V stands for the value of E."
        }
        Label::Relation(..) => "The label r(T, R) says that this path needs T to give R.",
    }
}

pub fn meaning(rule: Rule) -> &'static str {
    match rule {
        Rule::Success => "Nothing is left to prove.",
        Rule::Failure => "The goal has failed, and no other is waiting.",
        Rule::Backtrack => "The goal has failed, so the next waiting one takes its place.",
        Rule::Choice => {
            "Find the clauses whose heads unify with the first atom. The first is tried next, and \
             the others wait."
        }
        Rule::ChoiceFail => "No clause's head unifies with the first concrete atom, so it fails.",
        Rule::Unfold => {
            "Unify the first atom with the clause's head, and put the body in its place."
        }
        Rule::Cut => "The cut drops the goals that wait before its mark.",
        Rule::CutFail => "Backtracking has reached a mark, which has nothing to prove and fails.",
        Rule::Call => "Run the term as a goal. A new mark keeps its cuts from reaching further.",
        Rule::CallN => "Add the extra arguments to the called term.",
        Rule::CallError => "The term cannot be run as a goal.",
        Rule::Not => {
            "Try the negated goal. If it succeeds, cut and fail. If it fails, the rest is waiting."
        }
        Rule::Or => "Try the left branch, while the right one waits.",
        Rule::If => {
            "Try the condition. If it succeeds, a cut drops its other answers and any else."
        }
        Rule::Unify => "The two sides unify.",
        Rule::UnifyFail => "The two concrete sides do not unify.",
        Rule::Is => "Evaluate the expression, and unify the left side with its value.",
        Rule::IsError => "The expression cannot be evaluated.",
        Rule::Rel => "Evaluate the test on the concrete side. Both goals follow its result.",
        Rule::RelError => "The comparison cannot be evaluated.",
    }
}

pub fn outcome(derivation: &Derivation, notation: &mut Notation<'_>) -> String {
    match &derivation.outcome {
        Outcome::Success => "success".to_owned(),
        Outcome::Failure => "failure".to_owned(),
        Outcome::Error(cause) => format!("error: {}", error(cause, notation)),
        Outcome::NoRule(name, arity) => format!(
            "stopped at {}/{arity}, which is neither defined by the program nor one of the \
             built-ins that these rules cover",
            quote_atom(name)
        ),
        Outcome::OccursCheck => "stopped where a variable would be bound to a term that contains \
            it. These rules have the occurs check; SWI-Prolog would build a cyclic term"
            .to_owned(),
        Outcome::StepLimit => format!("stopped at the limit of {} steps", derivation.steps.len()),
        Outcome::SizeLimit => "stopped, as the goals have grown too large".to_owned(),
    }
}

fn error(cause: &Error, notation: &mut Notation<'_>) -> String {
    match cause {
        Error::Instantiation => "an unbound variable stands where a value is needed".to_owned(),
        Error::NotCallable(term) => format!("{} is not a goal", notation.term(term)),
        Error::NotEvaluable(term) => {
            format!("{} is not arithmetic that these rules can evaluate", notation.term(term))
        }
        Error::Arithmetic(ArithError::Type(expected, culprit)) => {
            format!("type_error({expected}, {})", format_number(culprit))
        }
        Error::Arithmetic(ArithError::Domain(expected, culprit)) => {
            format!("domain_error({expected}, {})", format_number(culprit))
        }
        Error::Arithmetic(ArithError::Evaluation(name)) => format!("evaluation_error({name})"),
        Error::Arithmetic(ArithError::TooBig) => "the number is too large".to_owned(),
    }
}
