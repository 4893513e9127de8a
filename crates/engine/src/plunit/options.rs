//! The options of tests and units, as the plunit of the dialect takes them.

use concolog_program::Dialect;
use concolog_term::Term;

use crate::load::show;

/// Options that have been checked, and spelled in one way.
#[derive(Clone, Default)]
pub(super) struct Options {
    /// What the body must do: `true/1`, `all/1`, `set/1`, `throws/1` or `fail`.
    pub expectation: Option<Term>,
    /// What is decided before any test runs: `blocked/1` and `condition/1`, in the newer plunit.
    pub early: Vec<Term>,
    pub others: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Test,
    Unit,
}

/// The plunit of 9.2 was largely written anew during 9.1.
fn is_newer(dialect: &Dialect) -> bool {
    dialect.since(9, 1, 0)
}

fn expectation(option: &Term) -> Option<Term> {
    let throws = |ball: Term| Term::compound("throws", [ball]);
    Some(match option.as_callable()? {
        ("true" | "all" | "set" | "throws" | "error", [_]) | ("fail", []) => option.clone(),
        ("true", []) | ("=" | "==" | "=@=" | "=:=", [_, _]) => {
            Term::compound("true", [option.clone()])
        }
        ("exception", [ball]) => throws(ball.clone()),
        ("error", [_, _]) => throws(option.clone()),
        _ => return None,
    })
}

fn is_valid(option: &Term, owner: Owner, is_newer: bool) -> bool {
    let is_one_of = |value: &Term, names: &[&str]| {
        value.as_atom().is_some_and(|name| names.contains(&name.as_str()))
    };
    match option.as_callable() {
        Some(("blocked", [reason])) => reason.is_ground(),
        Some(("condition" | "setup" | "cleanup", [goal])) => goal.as_callable().is_some(),
        Some(("sto", [trees])) => is_one_of(trees, &["finite_trees", "rational_trees"]),
        Some(("concurrent", [value])) => is_one_of(value, &["true", "false"]),
        Some(("occurs_check", [value])) => {
            is_newer && is_one_of(value, &["true", "false", "error"])
        }
        Some(("timeout", [seconds])) => is_newer && matches!(seconds, Term::Number(_)),
        Some(("forall", [goal])) => owner == Owner::Test && goal.as_callable().is_some(),
        Some(("nondet", []) | ("fixme", [_])) => owner == Owner::Test,
        _ => false,
    }
}

/// The goal of a `true/1` option, which the newer plunit lets be a list of goals.
fn condition(expectation: &Term) -> Option<Term> {
    let ("true", [goal]) = expectation.as_callable()? else { return None };
    let (mut pending, mut goals) = (vec![goal], Vec::new());
    while let Some(next) = pending.pop() {
        match next.as_list() {
            Some(items) => pending.extend(items),
            None => goals.push(next.clone()),
        }
    }
    let both = |later, earlier| Term::compound(",", [earlier, later]);
    Some(goals.into_iter().reduce(both).unwrap_or(Term::atom("true")))
}

impl Options {
    /// Gives the reason if plunit refuses them.
    pub fn of(options: &[&Term], owner: Owner, dialect: &Dialect) -> Result<Options, String> {
        let (is_newer, mut sorted) = (is_newer(dialect), Options::default());
        let plunit = format!("the plunit of SWI-Prolog {}", dialect.version);
        let mut expectations = Vec::new();
        for &option in options {
            match (expectation(option).filter(|_| owner == Owner::Test), option.as_callable()) {
                (Some(found), _) => expectations.push(found),
                _ if !is_valid(option, owner, is_newer) => {
                    return Err(format!("{plunit} does not take the option {}", show(option)));
                }
                (_, Some(("blocked" | "condition", _))) if is_newer => {
                    sorted.early.push(option.clone());
                }
                (_, Some(("sto", [trees]))) if is_newer => {
                    let checks = (*trees == Term::atom("finite_trees")).to_string();
                    sorted.others.insert(0, Term::compound("occurs_check", [Term::atom(checks)]));
                }
                _ => sorted.others.push(option.clone()),
            }
        }
        let conditions: Option<Vec<Term>> = expectations.iter().map(condition).collect();
        if let Some(conditions) = conditions.filter(|_| is_newer) {
            let both = |earlier, later| Term::compound(",", [earlier, later]);
            let joined = conditions.into_iter().reduce(both);
            expectations = Vec::from_iter(joined.map(|goal| Term::compound("true", [goal])));
        }
        if let [first, second, ..] = &expectations[..] {
            return Err(format!(
                "{plunit} does not take both {} and {}",
                show(first),
                show(second)
            ));
        }
        Ok(Options { expectation: expectations.pop(), ..sorted })
    }

    /// Those that hold for each test of a unit that does not have its own.
    pub fn inherited(&self) -> impl Iterator<Item = Term> {
        let is_inherited = |it: &&Term| matches!(it.as_callable(), Some(("occurs_check", [_])));
        self.others.iter().filter(is_inherited).cloned()
    }
}
