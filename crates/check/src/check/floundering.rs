//! Negations that run before their variables are bound.
//!
//! A negation that shares a variable with later goals is put off until after them whenever that
//! variable is unbound. If the answers then change, it flounders.

use std::ops::ControlFlow;

use concolog_engine::{End, Run};
use concolog_explore::Options;
use concolog_explore::goals;
use concolog_explore::{Role, Searched, Survey, Worker};
use concolog_inputs::cost;
use concolog_program::{Label, Program, Rule, SourceClause};
use concolog_term::{Term, VarId};
use rustc_hash::FxHashSet;

use super::Traced;
use super::case::{Case, Experience};
use crate::runner::{Runner, has_plain_answers};
use crate::{Behaviour, Finding, Kind, Place};

/// A negation of these asks how far a term is instantiated, and is meant to run when it does.
const INSTANTIATION_TESTS: [&str; 16] = [
    "var", "nonvar", "ground", "atom", "atomic", "number", "integer", "float", "string",
    "compound", "callable", "is_list", "==", "\\==", "=@=", "\\+",
];
const SIGNAL: &str = "$flounders";

/// A negation, and the goals after it up to any cut.
struct Negation<'p> {
    clause: &'p SourceClause,
    /// The conjunction that starts with it.
    conjunction: &'p Term,
    goal: &'p Term,
    later: Vec<&'p Term>,
    rest: Vec<&'p Term>,
    shared: Vec<VarId>,
}

fn is_negation(goal: &Term) -> bool {
    match goal.as_callable() {
        Some(("\\+" | "not", [inner])) => !goals::mentions(inner, &INSTANTIATION_TESTS),
        Some(("\\=", [_, _])) => true,
        _ => false,
    }
}

fn name_of(goal: &Term) -> Option<(&str, usize)> {
    goal.as_callable().map(|(name, args)| (name, args.len()))
}

fn negations<'p>(program: &'p Program, entered: &FxHashSet<Label>) -> Vec<Negation<'p>> {
    // A predicate that is nothing but negations counts as one.
    let is_wrapper = |it: &&SourceClause| it.rule.body.conjuncts().into_iter().all(is_negation);
    let (wrappers, others): (Vec<_>, Vec<_>) = program.clauses.iter().partition(is_wrapper);
    let others: FxHashSet<_> = others.iter().map(|clause| name_of(&clause.rule.head)).collect();
    let mut wrappers: FxHashSet<_> = wrappers.iter().map(|it| name_of(&it.rule.head)).collect();
    wrappers.retain(|name| !others.contains(name));
    let is_negative = |goal: &Term| is_negation(goal) || wrappers.contains(&name_of(goal));
    let mut found = Vec::new();
    for clause in program.clauses.iter().filter(|it| !it.dynamic && entered.contains(&it.label)) {
        for conjunction in clause.rule.body.subterms() {
            let Some((",", [goal, after])) = conjunction.as_callable() else { continue };
            if !is_negative(goal) {
                continue;
            }
            let mut later = after.conjuncts();
            let cut = later.iter().position(|goal| goals::mentions(goal, &["!"]));
            let rest = later.split_off(cut.unwrap_or(later.len()));
            let binders = || later.iter().filter(|goal| !is_negative(goal));
            let mut shared = goal.vars();
            shared.retain(|var| binders().any(|goal| goal.vars().contains(var)));
            if !shared.is_empty() {
                found.push(Negation { clause, conjunction, goal, later, rest, shared });
            }
        }
    }
    found
}

impl Negation<'_> {
    /// The clause, with `instead` for the negation and the later goals when a shared variable is unbound.
    fn rule_with(&self, instead: Term) -> Rule {
        let tests = self.shared.iter().map(|&var| Term::compound("nonvar", [Term::Var(var)]));
        let usual = goals::all([self.goal].into_iter().chain(self.later.iter().copied()).cloned());
        let choice = goals::if_then_else(goals::all(tests), usual, instead);
        let replacement =
            goals::all([choice].into_iter().chain(self.rest.iter().copied().cloned()));
        let rule = &self.clause.rule;
        let body =
            rule.body.rewrite(|part| (part == self.conjunction).then(|| replacement.clone()));
        Rule { body, ..rule.clone() }
    }

    fn changed<T>(
        &self,
        worker: &mut Worker,
        instead: Term,
        work: impl FnOnce(&mut Worker) -> T,
    ) -> Option<T> {
        let original = worker.machine.mutate(self.clause, Some(&self.rule_with(instead)))?;
        let result = work(worker);
        worker.machine.restore(original);
        Some(result)
    }

    /// The samples on which the negation meets an unbound variable.
    fn early_samples(
        &self,
        worker: &mut Worker,
        searched: &Searched,
        options: &Options,
    ) -> Vec<Vec<Term>> {
        let signal = Term::compound("throw", [Term::atom(SIGNAL)]);
        let early = self.changed(worker, signal, |worker| {
            let mut runner = Runner::new(worker, options);
            let mut samples = searched.inputs.clone();
            samples.retain(|values| {
                !options.finish.is_due()
                    && runner.run(&searched.subject.target.goal(values)).end
                        == End::Error(Term::atom(SIGNAL))
            });
            samples
        });
        early.unwrap_or_default()
    }

    /// Inputs with their runs when the negation is put off, the simplest first.
    fn runs_when_put_off(
        &self,
        worker: &mut Worker,
        searched: &Searched,
        options: &Options,
    ) -> Vec<(Vec<Term>, Run)> {
        let mut inputs = self.early_samples(worker, searched, options);
        if inputs.is_empty() {
            return Vec::new();
        }
        let put_off = goals::all(self.later.iter().copied().chain([self.goal]).cloned());
        let runs = self.changed(worker, put_off, |worker| {
            let starts = vec![(searched.subject.target.typed(), inputs.clone())];
            Survey::new(worker, options.clone(), &|_| {}).search(
                starts,
                options.tuning.negation_work,
                &mut |_, found| {
                    inputs
                        .extend((found.well_typed && found.new_path).then(|| found.values.clone()));
                    ControlFlow::Continue(())
                },
            );
            inputs.sort_by_cached_key(|values| cost(values));
            let mut runner = Runner::new(worker, options);
            let runs =
                inputs.iter().map(|values| runner.run(&searched.subject.target.goal(values)));
            runs.collect::<Vec<_>>()
        });
        inputs.into_iter().zip(runs.unwrap_or_default()).collect()
    }

    fn finding(
        &self,
        worker: &mut Worker,
        searched: &Searched,
        experience: &Experience,
        options: &Options,
    ) -> Option<Traced> {
        let runs = self.runs_when_put_off(worker, searched, options);
        let (program, mut runner) = (worker.program, Runner::new(worker, options));
        let (case, run, put_off) = runs.iter().find_map(|(values, put_off)| {
            let case = Case::new(&searched.subject, experience, values);
            let run = runner.run(&case.goal);
            have_other_answers(&run, put_off).then_some((case, run, put_off))
        })?;
        let place = Place { clause: self.clause.label, span: self.clause.span_of(self.goal) };
        let mut unbound = self.shared.clone();
        unbound.retain(|&var| {
            let signal = Term::compound("throw", [Term::atom(SIGNAL)]);
            let only = Negation {
                shared: vec![var],
                later: self.later.clone(),
                rest: self.rest.clone(),
                ..*self
            };
            let end =
                runner.with_rule(self.clause, &only.rule_with(signal), |it| it.run(&case.goal).end);
            end == Some(End::Error(Term::atom(SIGNAL)))
        });
        let names = self.clause.source.names.iter().filter(|(_, var)| unbound.contains(var));
        let names: Vec<&str> = names.map(|(name, _)| &**name).collect();
        let names = if names.is_empty() { "a variable".to_owned() } else { names.join(" and ") };
        let message = format!(
            "this negation runs before {names} {} bound",
            if unbound.len() > 1 { "are" } else { "is" }
        );
        let is_local = self.shared.iter().all(|var| !self.clause.rule.head.vars().contains(var));
        let behaviour = Behaviour::of(&run);
        let finding = Finding::new(Kind::Floundering, place, place.identity(program), message)
            .expecting(
                "the answers that it has with the negation after the goals that bind its variables",
            )
            .witnessed_by(behaviour.witness(&case.goal, run.answers.len() + 1))
            .unless(case.doubt_about_modes().filter(|_| !is_local));
        let contrast = Some(("negation last", case.example(Behaviour::of(put_off))));
        let (example, precedence) =
            (Some(case.example(behaviour)), u8::from(searched.subject.role != Role::Typed));
        let finding = Finding { example, contrast, precedence, ..finding };
        Some(Traced::new(finding, program, &run))
    }
}

/// Whether one has an answer that the other lacks. Order matters to a side effect, so none may occur.
fn have_other_answers(first: &Run, second: &Run) -> bool {
    let is_plain = |run: &Run| {
        !run.unstable
            && run.changes.is_empty()
            && matches!(run.end, End::Exhausted | End::Enough)
            && has_plain_answers(run)
    };
    let lacks = |whole: &Run, other: &Run| {
        let is_missing = |term: &Term| whole.answers.iter().all(|answer| answer.term != *term);
        whole.end == End::Exhausted && other.answers.iter().any(|answer| is_missing(&answer.term))
    };
    is_plain(first)
        && is_plain(second)
        && first.end == End::Exhausted
        && (lacks(first, second) || lacks(second, first))
}

pub(super) fn findings(
    worker: &mut Worker,
    searched: &Searched,
    experience: &Experience,
    options: &Options,
) -> Vec<Traced> {
    if searched.subject.binds_an_output()
        || searched.subject.target.is_sequence() && searched.subject.role != Role::Typed
        || searched.subject.target.is_supplied()
    {
        return Vec::new();
    }
    let negations = negations(worker.program, &searched.clauses);
    negations.iter().filter_map(|it| it.finding(worker, searched, experience, options)).collect()
}
