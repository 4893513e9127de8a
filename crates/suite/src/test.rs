//! The test record: a goal, and as much of what it does as is sure to hold in SWI-Prolog.

use concolog_engine::{Change, End, Goal, Limits, Machine, Observation, Run, RunOptions, Stop};
use concolog_explore::goals::{results_of, values_in};
use concolog_explore::{SEEDS, Target, Worker, lacks_input};
use concolog_program::{PredicateKey, Program};
use concolog_term::{Atom, Number, Term, Type, subsumes};

use crate::Calling;
use crate::portable::{self, Certainty, Extensions};

/// Answers with more nodes than this are not worth reading, so only success is asserted.
const MAX_ANSWER_NODES: usize = 3000;
const MAX_OUTPUT_BYTES: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answers {
    /// Instances of the goal.
    pub instances: Vec<Term>,
    /// For each instance, the constraints that are left on its variables. The test does not assert them.
    pub residuals: Vec<Vec<Term>>,
    /// False where they may come in any order. They are then ground, sorted and distinct.
    pub ordered: bool,
    /// False where they are random, cyclic or huge. The test then asserts only that there is one.
    pub asserted: bool,
    /// There is no other.
    pub exhaustive: bool,
    /// The first leaves no choice point in SWI-Prolog.
    pub deterministic: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Success(Answers),
    Failure,
    /// The ball is an instance of this, which leaves out what depends on the implementation.
    Error(Term),
    /// The goal had not ended within the limits.
    Limit(Stop),
    /// The goal tries to touch the real machine, with this predicate.
    Blocked(String),
}

/// The facts that a goal leaves in a dynamic predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leftover {
    pub predicate: PredicateKey,
    pub facts: Vec<Term>,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    pub goal: Goal,
    /// Names for the goal's first variables, by their ids.
    pub variable_names: Vec<Atom>,
    /// The inputs that are lists of character codes, which read better as text.
    pub code_lists: Vec<Term>,
    pub well_typed: bool,
    pub extensions: Extensions,
    pub calling: Calling,
    pub outcome: Outcome,
    /// Chance or the clock decides whether the goal succeeds, so the test asserts only that it raises
    /// no error.
    pub is_open: bool,
    /// It has been tried with too few seeds to go into a suite.
    pub is_provisional: bool,
    /// What the goal prints. A goal that prints is followed only to its first answer.
    pub output: String,
    /// False where the output is random or huge, or comes before an error. It is then only kept quiet.
    pub output_asserted: bool,
    /// It names `user_output`, so the test has to capture that too.
    pub names_output: bool,
    /// It prints messages or writes to standard error, which the test drops.
    pub complains: bool,
    pub leftovers: Vec<Leftover>,
    /// The state that it changes. Such a goal too is followed only to its first answer.
    pub changes: Vec<Change>,
    /// What the asserted part of the run did.
    pub observation: Observation,
    pub steps: u64,
}

impl Test {
    /// Runs the goal without shadows, so that the expectation owes nothing to the symbolic side. Gives
    /// the run too, or `None` for a goal that cannot be a test. One that uses chance is tried with `seeds` others.
    pub(crate) fn record(
        worker: &mut Worker,
        target: &Target,
        values: &[Term],
        (options, seeds): (&RunOptions, u64),
    ) -> Option<(Test, Run)> {
        let (mut test, run) = Test::record_even_if_open(worker, target, values, (options, seeds))?;
        // The facts that the earlier calls leave are not what the test is about.
        if let Some(earlier) = target.earlier_calls(values).filter(|_| !test.leftovers.is_empty()) {
            let options = RunOptions { max_answers: 1, ..options.clone() };
            let before = leftovers_of(&worker.machine.run(&earlier, &options));
            test.leftovers.retain(|leftover| !before.contains(leftover));
        }
        (!test.is_open).then_some((test, run))
    }

    pub(crate) fn record_even_if_open(
        worker: &mut Worker,
        target: &Target,
        values: &[Term],
        (options, seeds): (&RunOptions, u64),
    ) -> Option<(Test, Run)> {
        let (machine, goal) = (&mut worker.machine, target.goal(values));
        if !goal.term.subterms().all(reads_back) {
            return None;
        }
        let mut options = RunOptions { cautious: true, residuals: true, ..options.clone() };
        let (mut run, extensions, mut certainty) =
            portable::first_run(machine, &goal, &mut options)?;
        let mut run_with = |options: &RunOptions| extensions.run(machine, &goal, options);
        let assertable = assertable_answers(&run);
        if assertable < run.answers.len()
            || (assertable > 0 && !matches!(run.end, End::Exhausted | End::Enough))
        {
            options.max_answers = assertable;
            run = run_with(&options);
        }
        if run.tabled && certainty == Certainty::Everything && !is_stopped_at_once(&run) {
            certainty = portable::despite_order(&run, |seed| {
                run_with(&RunOptions { seed, ..options.clone() })
            });
        }
        let unstable = run.unstable
            || worker.program.unstable
            || run.changes.contains(&Change::Other)
            || certainty == Certainty::Doubtful;
        let mut test = Test { extensions, ..Test::of_run(target, values, &run, certainty)? };
        if let Outcome::Success(answers) = &mut test.outcome {
            answers.deterministic &= !is_indexed_on_terminals(worker.program, &run);
        }
        if !test.runs() {
            return Some((test, run));
        }
        if spoils_the_suite(&run) || lacks_input(&run, values) {
            return None;
        }
        // A result that changes with the choice points that are kept, or with the context of an error,
        // may be either in SWI-Prolog.
        if !unstable && test.passes(machine, &options.limits, 1) {
            return Some((test, run));
        }
        let mut test =
            Test { extensions, ..Test::of_run(target, values, &run, Certainty::Doubtful)? };
        if let (Outcome::Error(ball), true) = (&mut test.outcome, run.unstable) {
            *ball = without_findings(ball, &goal.term);
        }
        let seeds = if run.unstable || run.tabled { seeds } else { 1 };
        test.is_provisional = (2..SEEDS).contains(&seeds);
        for seed in 1..=seeds {
            let options = RunOptions { seed, max_answers: 1, cautious: false, ..options.clone() };
            let other = extensions.run(machine, &goal, &options);
            if options.limits.interrupt.is_due() || !test.allow_for(&other) {
                return None;
            }
        }
        Some((test, run))
    }

    /// Weakens a doubtful test so that it passes on another run of its goal too, if that can be done.
    fn allow_for(&mut self, other: &Run) -> bool {
        let fits = match (&self.outcome, &other.end) {
            (Outcome::Error(expected), End::Error(ball)) => subsumes(expected, ball),
            (Outcome::Success(_) | Outcome::Failure, End::Exhausted | End::Enough) => {
                self.is_open |= other.answers.is_empty() != (self.outcome == Outcome::Failure);
                true
            }
            _ => false,
        };
        for change in &other.changes {
            if !self.changes.iter().any(|known| known.has_same_place(change)) {
                self.changes.push(change.clone());
            }
        }
        if self.output.is_empty() {
            self.output = output_of(other);
        }
        self.names_output |= other.output_escapes;
        self.complains |= other.complained;
        fits && !spoils_the_suite(other)
    }

    /// The test that asserts as much of the run as is certain.
    fn of_run(target: &Target, values: &[Term], run: &Run, certainty: Certainty) -> Option<Test> {
        let test = Test::bare(target, values, outcome_of(run, certainty)?, run);
        if !test.runs() {
            return Some(test);
        }
        let (output, is_sure) = (output_of(run), certainty != Certainty::Doubtful);
        Some(Test {
            output_asserted: is_sure
                && output.len() <= MAX_OUTPUT_BYTES
                && !matches!(test.outcome, Outcome::Error(_)),
            output,
            names_output: run.output_escapes,
            complains: run.complained,
            leftovers: if is_sure && !run.answers.is_empty() {
                leftovers_of(run)
            } else {
                Vec::new()
            },
            changes: run.changes.clone(),
            ..test
        })
    }

    /// The blocked test for a goal that was stopped before any answer, if it can be a test.
    pub(crate) fn of_stopped(target: &Target, values: &[Term], run: &Run) -> Option<Test> {
        Some(Test::bare(target, values, outcome_of(run, Certainty::Everything)?, run))
    }

    /// A test that asserts nothing but its outcome.
    fn bare(target: &Target, values: &[Term], outcome: Outcome, run: &Run) -> Test {
        Test {
            name: String::new(),
            goal: target.goal(values),
            variable_names: target.names.clone(),
            code_lists: code_lists(target, values),
            well_typed: target.is_well_typed(values),
            extensions: Extensions::default(),
            calling: Calling::default(),
            outcome,
            is_open: false,
            is_provisional: false,
            output: String::new(),
            output_asserted: false,
            names_output: false,
            complains: false,
            leftovers: Vec::new(),
            changes: Vec::new(),
            observation: run.observation.clone(),
            steps: run.steps,
        }
    }

    /// Whether plunit is to run it.
    pub fn runs(&self) -> bool {
        !matches!(self.outcome, Outcome::Limit(_) | Outcome::Blocked(_))
    }

    /// Whether the test would pass on the program as the machine now has it.
    pub(crate) fn passes(&self, machine: &mut Machine, limits: &Limits, seed: u64) -> bool {
        let max_answers = match &self.outcome {
            Outcome::Success(answers) if !answers.ordered => usize::MAX,
            Outcome::Success(answers) if self.asserts_all(answers) => answers.instances.len() + 1,
            Outcome::Success(answers) if answers.asserted && self.has_results() => {
                answers.instances.len()
            }
            _ => 1,
        };
        let limits =
            Limits { steps: self.steps.saturating_mul(10).saturating_add(2000), ..limits.clone() };
        let run = self.extensions.run(
            machine,
            &self.goal,
            &RunOptions { limits, max_answers, seed, ..RunOptions::default() },
        );
        let same_end = match (&self.outcome, &run.end) {
            (_, end) if self.is_open => matches!(end, End::Exhausted | End::Enough),
            (Outcome::Error(expected), End::Error(ball)) => {
                run.answers.is_empty() && subsumes(expected, ball)
            }
            (Outcome::Failure, End::Exhausted) => run.answers.is_empty(),
            (Outcome::Success(expected), end) if !expected.ordered => {
                *end == End::Exhausted && portable::answer_set(&run) == expected.instances
            }
            (Outcome::Success(expected), End::Exhausted | End::Enough)
                if expected.asserted && self.has_results() =>
            {
                let results = |answer| Term::list(self.results_in(answer)).normalize_vars();
                let actual = run.answers.iter().map(|answer| results(&answer.term));
                actual.eq(expected.instances.iter().map(results))
            }
            (Outcome::Success(_), _) => !run.answers.is_empty(),
            (Outcome::Limit(_) | Outcome::Blocked(_), _) => return true,
            _ => false,
        };
        let same_output =
            !self.output_asserted || self.output.is_empty() || self.output == output_of(&run);
        let leftovers = leftovers_of(&run);
        same_end && same_output && self.leftovers.iter().all(|it| leftovers.contains(it))
    }

    /// What an answer has for each of the variables that the test asserts.
    pub fn results_in(&self, answer: &Term) -> Vec<Term> {
        let (goal, asserted) = (&self.goal.term, results_of(&self.goal.term));
        let values = goal.vars().into_iter().zip(values_in(goal, answer, 0));
        values.filter(|(var, _)| asserted.contains(var)).map(|(_, value)| value).collect()
    }

    pub fn has_results(&self) -> bool {
        !results_of(&self.goal.term).is_empty()
    }

    /// Whether the test asserts that the goal has no answers but these.
    pub fn asserts_all(&self, answers: &Answers) -> bool {
        answers.asserted
            && answers.exhaustive
            && !answers.deterministic
            && self.has_results()
            && !self.has_effects()
    }

    pub fn has_effects(&self) -> bool {
        self.captures_output() || self.complains || !self.changes.is_empty()
    }

    pub fn captures_output(&self) -> bool {
        !self.output.is_empty() || self.names_output
    }
}

/// Whether only its first terminal rules out a later rule of some nonterminal. SWI-Prolog indexes on that
/// as an optimisation, which a tool that instruments the rules turns off.
fn is_indexed_on_terminals(program: &Program, run: &Run) -> bool {
    let lasts = run.observation.calls.iter().filter_map(|call| call.matched.last());
    lasts.map(|&label| program.clause(label)).any(|clause| {
        let next = program.clauses.get(clause.label.0 as usize);
        clause.is_grammar_rule()
            && clause.predicate.arity == 2
            && next.is_some_and(|next| next.predicate == clause.predicate)
            && !clause.rule.body.conjuncts().contains(&&Term::atom("!"))
    })
}

/// Whether plunit would fail its test whatever that expects, or the tests that follow would be harmed.
fn spoils_the_suite(run: &Run) -> bool {
    run.disturbs || run.changes.contains(&Change::Syntax)
}

pub(crate) fn is_float(term: &Term) -> bool {
    matches!(term, Term::Number(Number::Float(_)))
}

fn code_lists(target: &Target, values: &[Term]) -> Vec<Term> {
    let codes = Type::List(Type::Code.into());
    let inputs = target.inputs.iter().zip(values);
    inputs
        .filter(|(input, value)| input.preferred == codes && codes.admits(value))
        .map(|(_, value)| value.clone())
        .collect()
}

fn output_of(run: &Run) -> String {
    run.answers.iter().map(|answer| answer.output.as_str()).chain([run.output.as_str()]).collect()
}

/// Whether this node is itself again when a clause is loaded. `'.'/2` would become a call on a dict,
/// and a stream or a reference is written as its address.
fn reads_back(term: &Term) -> bool {
    match term.as_callable() {
        _ if term.is_dict_call() => false,
        Some((name, _)) if name == Atom::DICT.as_str() => term.can_be_source(),
        Some((name, [])) => !(name.starts_with('<') && name.contains(">(0x")),
        _ => true,
    }
}

fn is_plain(run: &Run) -> bool {
    let nodes =
        run.answers.iter().flat_map(|answer| answer.term.subterms()).take(MAX_ANSWER_NODES + 1);
    // The context of an error that the program has caught differs from SWI-Prolog's.
    let has_context = |term: &Term| matches!(term.as_callable(), Some(("error", [_, context])) if matches!(context.as_callable(), Some(("context", [_, _]))));
    nodes
        .enumerate()
        .all(|(count, term)| count < MAX_ANSWER_NODES && !has_context(term) && reads_back(term))
        && run.answers.iter().all(|answer| answer.cycles.is_empty())
}

/// How many of the run's answers one test can assert.
fn assertable_answers(run: &Run) -> usize {
    let simple = output_of(run).is_empty()
        && run.changes.is_empty()
        && !run.unstable
        && !run.complained
        && !run.output_escapes
        && is_plain(run);
    if simple { run.answers.len() } else { run.answers.len().min(1) }
}

fn is_stopped_at_once(run: &Run) -> bool {
    run.answers.is_empty() && matches!(run.end, End::Stopped(_))
}

fn answers_of(run: &Run, certainty: Certainty) -> Answers {
    let ordered = certainty != Certainty::Set;
    let (instances, residuals) = if ordered {
        run.answers.iter().map(|answer| (answer.term.clone(), answer.residuals.clone())).unzip()
    } else {
        portable::answer_set(run).into_iter().map(|term| (term, Vec::new())).unzip()
    };
    let leaves_choice = run.answers.first().is_some_and(|first| first.choice_left);
    Answers {
        instances,
        residuals,
        ordered,
        asserted: matches!(certainty, Certainty::Everything | Certainty::Set) && is_plain(run),
        exhaustive: run.end == End::Exhausted,
        // SWI-Prolog's solvers and tables leave choice points of their own.
        deterministic: !leaves_choice
            && certainty == Certainty::Everything
            && !run.attributed
            && !run.tabled,
    }
}

fn outcome_of(run: &Run, certainty: Certainty) -> Option<Outcome> {
    Some(match (&run.end, run.answers.first()) {
        (End::Exhausted | End::Enough, Some(_)) => Outcome::Success(answers_of(run, certainty)),
        (End::Exhausted | End::Enough, None) => Outcome::Failure,
        (End::Error(ball), _) => Outcome::Error(portable(ball)),
        (End::Stopped(Stop::Unsupported(_) | Stop::Interrupted), _) => return None,
        (End::Stopped(Stop::Blocked(name)), _) => Outcome::Blocked(name.clone()),
        (End::Stopped(limit), _) => Outcome::Limit(limit.clone()),
    })
}

/// Leaves out the parts of a ball that SWI-Prolog fills in differently, and any that are too large to read.
fn portable(ball: &Term) -> Term {
    let mut fresh = ball.var_limit()..;
    let mut open = || Term::var(fresh.next().unwrap_or(0));
    let ball = &ball.rewrite(|term| (!reads_back(term)).then(&mut open));
    let Some(("error", [formal, _])) = ball.as_callable() else {
        let is_large = ball.subterms().nth(MAX_ANSWER_NODES).is_some();
        return if is_large {
            open()
        } else {
            ball.rewrite(|term| {
                matches!(term.as_callable(), Some(("context", [_, _]))).then(&mut open)
            })
        };
    };
    let formal = match formal.as_callable() {
        // The culprit may be a private predicate of a library, or a message of the reader.
        Some((name @ "existence_error", [kind, _])) if *kind == Term::atom("matching_rule") => {
            Term::compound(name, [kind.clone(), open()])
        }
        Some((name @ ("syntax_error" | "format"), args @ [_, ..])) => {
            Term::compound(name, args.iter().map(|_| open()).collect::<Vec<_>>())
        }
        Some((name, args @ [_, ..])) => {
            let readable = |arg: &Term| arg.subterms().nth(100).is_none();
            Term::compound(
                name,
                args.iter()
                    .map(|arg| if readable(arg) { arg.clone() } else { open() })
                    .collect::<Vec<_>>(),
            )
        }
        _ => formal.clone(),
    };
    Term::compound("error", [formal, open()])
}

/// Keeps of a ball what an unstable run cannot have found out: its form, its first word, and the inputs.
fn without_findings(ball: &Term, goal: &Term) -> Term {
    let mut fresh = ball.var_limit()..;
    let mut opened = |term: &Term| {
        let Some((name, args @ [_, ..])) = term.as_callable() else { return term.clone() };
        let args = args.iter().enumerate().map(|(position, arg)| {
            let is_known = (position == 0 && arg.as_atom().is_some())
                || goal.subterms().any(|part| part == arg && arg.is_ground());
            if is_known { arg.clone() } else { Term::var(fresh.next().unwrap_or(0)) }
        });
        Term::compound(name, args.collect::<Vec<_>>())
    };
    match ball.as_callable() {
        Some(("error", [formal, context])) => {
            Term::compound("error", [opened(formal), context.clone()])
        }
        Some(_) => opened(ball),
        None => Term::var(0),
    }
}

fn leftovers_of(run: &Run) -> Vec<Leftover> {
    let leftovers = run.changes.iter().filter_map(|change| match change {
        Change::Clauses(predicate, Some(facts)) => {
            Some(Leftover { predicate: predicate.clone(), facts: facts.clone() })
        }
        _ => None,
    });
    leftovers
        .filter(|leftover| {
            let mut nodes = leftover.facts.iter().flat_map(Term::subterms).enumerate();
            nodes.all(|(count, term)| count < MAX_ANSWER_NODES && reads_back(term))
        })
        .collect()
}
