//! What a goal does, as far as a caller can tell.

use concolog_engine::{Answer, End, Goal, Run};
use concolog_term::{Bindings, Term, subsumes};

use crate::runner::{has_unthrown_error, is_endless};
use concolog_explore::goals;

/// SWI-Prolog is asked to confirm that a goal has not ended after this many inferences.
const INFERENCES: i64 = 100_000;

/// What comes after the answers.
#[derive(Clone, Debug)]
pub enum Ending {
    /// There is no further answer.
    Fails,
    Raises {
        ball: Term,
        /// The ball without the parts that depend on the implementation or on the names of helpers.
        pattern: Term,
    },
    /// It is known to give no further answer, and not to end either.
    Never,
    /// No further answer was asked for.
    More,
    /// The run was stopped.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Behaviour {
    pub answers: Vec<Answer>,
    pub ending: Ending,
    /// What is printed after the last answer.
    pub output: String,
    /// The goal changes the database.
    pub(crate) changes_state: bool,
    /// The answers come from a table, and so in any order.
    pub(crate) unordered: bool,
    /// The answers are one draw of many, so only that there is one can be replayed.
    pub(crate) random: bool,
}

fn pattern_of(ball: &Term, from_builtin: bool) -> Term {
    let mut fresh = (ball.var_limit()..).map(Term::var);
    let mut open = || fresh.next().unwrap_or(Term::Nil);
    let Some(("error", [formal, _])) = ball.as_callable() else { return ball.clone() };
    let formal = match formal.as_callable() {
        Some((name @ "evaluation_error", args)) => Term::callable(name, args),
        Some((name @ ("assertion_error" | "syntax_error" | "format"), args)) => {
            Term::callable(name, args.iter().map(|_| open()).collect::<Vec<_>>())
        }
        Some((name, [kind, culprits @ ..])) if from_builtin => {
            let args = std::iter::once(kind.clone()).chain(culprits.iter().map(|_| open()));
            Term::compound(name, args.collect::<Vec<_>>())
        }
        _ => formal.clone(),
    };
    Term::compound("error", [formal, open()])
}

impl Ending {
    pub(crate) fn is_known(&self) -> bool {
        !matches!(self, Ending::More | Ending::Unknown)
    }

    pub(crate) fn is_same(&self, other: &Ending) -> bool {
        match (self, other) {
            (Ending::Raises { pattern: left, .. }, Ending::Raises { pattern: right, .. }) => {
                let right = right.shift_vars(left.var_limit());
                subsumes(left, &right) || subsumes(&right, left)
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Behaviour {
    pub(crate) fn of(run: &Run) -> Behaviour {
        let ending = match &run.end {
            End::Exhausted => Ending::Fails,
            End::Enough => Ending::More,
            End::Error(ball) => {
                let pattern = pattern_of(ball, has_unthrown_error(run));
                Ending::Raises { ball: ball.clone(), pattern }
            }
            End::Stopped(_) if is_endless(run) => Ending::Never,
            End::Stopped(_) => Ending::Unknown,
        };
        let (answers, output) = (run.answers.clone(), run.output.clone());
        Behaviour {
            answers,
            ending,
            output,
            changes_state: !run.changes.is_empty(),
            unordered: run.tabled,
            random: false,
        }
    }

    /// Puts the answers in an order that does not depend on how they came.
    pub(crate) fn disregard_order(&mut self) {
        self.answers.sort_by(|left, right| left.term.cmp(&right.term));
        self.unordered = true;
    }

    /// All that is printed while the first `count` answers are looked for.
    pub fn output_until(&self, count: usize) -> String {
        let parts = self.answers.iter().map(|answer| &answer.output).chain([&self.output]);
        parts.take(count).map(String::as_str).collect()
    }

    /// Succeeds if `goal` does this when it is asked for `count` answers. Output is not looked at.
    pub(crate) fn witness(&self, goal: &Goal, count: usize) -> Term {
        let call = goals::limited(goal, count);
        let free = goal.term.var_limit();
        let always = Term::atom("true");
        let witness = match &self.ending {
            _ if self.random && !self.answers.is_empty() => call,
            Ending::Fails if self.unordered => self.answers_witness(goal, self.answers.len() + 1),
            _ if self.answers.len() >= count => self.answers_witness(goal, count),
            Ending::Raises { pattern, .. } => {
                let all_answers = goals::all([call, Term::atom("fail")]);
                Term::compound("catch", [all_answers, pattern.shift_vars(free), always])
            }
            Ending::Never => {
                let all_answers = Term::compound("forall", [call, always]);
                let limited = [all_answers, Term::int(INFERENCES), Term::var(free)];
                let exceeded = [Term::var(free), Term::atom("inference_limit_exceeded")];
                let limited = Term::compound("call_with_inference_limit", limited);
                goals::all([limited, Term::compound("==", exceeded)])
            }
            _ if self.answers.is_empty() => goals::not(goals::qualified(goal)),
            _ => self.answers_witness(goal, count),
        };
        self.contained(witness)
    }

    /// Like [`Behaviour::witness`], but the output must be the same too.
    pub(crate) fn witness_with_output(&self, goal: &Goal, count: usize) -> Term {
        let witness = self.witness(goal, count);
        let printed = Term::var(witness.var_limit());
        let sink = Term::compound("string", [printed.clone()]);
        let expected = Term::string(self.output_until(count));
        let captured = Term::compound("with_output_to", [sink, witness]);
        goals::all([captured, Term::compound("==", [printed, expected])])
    }

    /// Keeps what the goal does to the database from the goals that are replayed after it.
    pub(crate) fn contained(&self, goal: Term) -> Term {
        if self.changes_state { Term::compound("snapshot", [goal]) } else { goal }
    }

    fn answers_witness(&self, goal: &Goal, count: usize) -> Term {
        let template = match &goal.term.vars()[..] {
            &[only] => Term::Var(only),
            vars => Term::list(vars.iter().copied().map(Term::Var)),
        };
        let found = Term::var(goal.term.var_limit());
        let mut free = goal.term.var_limit() + 1;
        let instances = self.answers.iter().take(count).map(|answer| {
            let mut bindings = Bindings::default();
            bindings.unify(&goal.term, &answer.term.shift_vars(free));
            free += answer.term.var_limit();
            bindings.resolve(&template).unwrap_or(Term::Nil)
        });
        let expected = Term::list(instances.collect::<Vec<_>>());
        let collect = [template, goals::limited(goal, count), found.clone()];
        let collect = Term::compound("findall", collect);
        if !self.unordered {
            return goals::all([collect, Term::compound("=@=", [found, expected])]);
        }
        let sorted = |list: Term, var: u32| Term::compound("msort", [list, Term::var(var)]);
        let same = Term::compound("=@=", [Term::var(free), Term::var(free + 1)]);
        goals::all([collect, sorted(found, free), sorted(expected, free + 1), same])
    }
}
