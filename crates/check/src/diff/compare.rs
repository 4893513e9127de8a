//! Runs one goal in both versions, and says where they part.

use crate::examined::looks_for_variables;
use concolog_engine::{End, Goal, Run, RunOptions};
use concolog_explore::Options;
use concolog_explore::SEEDS;
use concolog_explore::entered;
use concolog_explore::{Twin, Worker, has_non_finite};
use concolog_inputs::is_nonsense;
use concolog_program::{Program, SourceClause};
use concolog_term::Term;

use crate::runner::{Runner, has_plain_answers, has_unthrown_error, passed_a_limit};
use crate::{Behaviour, Ending, Example, Finding, Kind, Place, Replay, runaway};
use concolog_explore::{Role, Subject};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Quick,
    /// If just one version passes a limit, works out whether it would ever end.
    FollowUp,
}

#[derive(Default)]
pub(super) struct Comparison {
    pub difference: Option<Finding>,
    pub followed_up: bool,
    /// Other inputs on the same path may differ, although this one does not.
    pub has_blind_spot: bool,
}

/// The two versions.
pub(super) struct Pair<'p> {
    old: &'p Program,
    twin: &'p mut Twin,
    new: Runner<'p>,
}

/// What one version does.
struct Side {
    goal: Goal,
    run: Run,
    behaviour: Behaviour,
}

/// Where two behaviours part.
struct Parting {
    /// How many answers have to be asked for to see it.
    count: usize,
    /// What the new version does.
    what: &'static str,
    in_output: bool,
}

impl Side {
    fn new(runner: &mut Runner, goal: Goal) -> Side {
        let run = runner.run(&goal);
        Side { goal, behaviour: Behaviour::of(&run), run }
    }

    /// Goes only as far as the first answer.
    fn start(runner: &mut Runner, goal: Goal, seed: u64) -> Side {
        let run =
            runner.machine.run(&goal, &RunOptions { max_answers: 1, seed, ..runner.run_options() });
        let mut behaviour = Behaviour::of(&run);
        if !run.answers.is_empty() {
            behaviour.ending = Ending::More;
        }
        Side { goal, behaviour, run }
    }

    fn is_repeatable(&self) -> bool {
        !self.run.unstable && has_plain_answers(&self.run)
    }

    /// Whether two starts both succeed, both fail, or raise the same error.
    fn starts_like(&self, other: &Side) -> bool {
        self.behaviour.ending.is_same(&other.behaviour.ending)
    }

    fn is_steady(&self, runner: &mut Runner) -> bool {
        let mut others = (1..=SEEDS).map(|seed| Side::start(runner, self.goal.clone(), seed));
        !self.run.unstable || others.all(|other| self.starts_like(&other))
    }

    /// Whether the run was stopped, by a limit, before it had got as far as the other.
    fn lags(&self, other: &Side) -> bool {
        let (own, others) = (self.run.answers.len(), other.run.answers.len());
        let other_ends = matches!(other.behaviour.ending, Ending::Fails | Ending::Raises { .. });
        passed_a_limit(&self.run) && (own < others || (own == others && other_ends))
    }

    fn follow_up(&mut self, runner: &mut Runner, values: &[Term]) {
        let is_endless = match self.behaviour.ending {
            Ending::Never => runner.stays_stuck(&self.goal, &self.run),
            _ if runaway::is_suspect(&self.run, values) => {
                let run = runner.run_closely(&self.goal);
                runaway::is_proved(runner, &self.goal, &run)
            }
            _ => false,
        };
        if is_endless {
            self.behaviour.ending = Ending::Never;
        } else {
            self.run = runner.machine.run(&self.goal, &runner.patient_options());
            self.behaviour = Behaviour::of(&self.run);
        }
    }

    fn witness(&self, goal: &Goal, parting: &Parting) -> Term {
        if parting.in_output {
            self.behaviour.witness_with_output(goal, parting.count)
        } else {
            self.behaviour.witness(goal, parting.count)
        }
    }

    fn has_blind_spot(&self) -> bool {
        let throws = matches!(&self.behaviour.ending, Ending::Raises { pattern, .. }
            if !has_unthrown_error(&self.run) && !pattern.args().is_empty());
        throws || !self.behaviour.output_until(usize::MAX).is_empty()
    }
}

fn parting(old: &Behaviour, new: &Behaviour) -> Option<Parting> {
    let at = |position: usize, what| Parting { count: position + 1, what, in_output: false };
    let in_output = |position| Parting { in_output: true, ..at(position, "prints something else") };
    for (position, (before, after)) in old.answers.iter().zip(&new.answers).enumerate() {
        if before.term != after.term {
            let is_moved = new.answers.iter().any(|answer| answer.term == before.term)
                && old.answers.iter().any(|answer| answer.term == after.term);
            let what = if is_moved {
                "gives its answers in another order"
            } else {
                "gives another answer"
            };
            return Some(at(position, what));
        }
        if before.output != after.output {
            return Some(in_output(position));
        }
    }
    let common = old.answers.len().min(new.answers.len());
    let next = |it: &'_ Behaviour| (it.answers.len() == common).then(|| it.ending.clone());
    let what = match (next(old), next(new)) {
        (Some(ending), _) | (_, Some(ending)) if !ending.is_known() => return None,
        (Some(before), Some(after)) if before.is_same(&after) => {
            let ends = !matches!(before, Ending::Never);
            return (ends && old.output != new.output).then(|| in_output(common));
        }
        (_, Some(Ending::Never)) => "does not end",
        (Some(Ending::Never), _) => "gets past where the old one never ends",
        (Some(Ending::Raises { .. }), Some(Ending::Raises { .. })) => "raises another error",
        (_, Some(Ending::Raises { .. })) => "raises an error",
        (Some(Ending::Raises { .. }), _) => "raises no error",
        (None, _) if common == 0 => "fails",
        (None, _) => "has fewer answers",
        _ if common == 0 => "succeeds",
        _ => "has more answers",
    };
    Some(at(common, what))
}

impl<'p> Pair<'p> {
    pub fn new(worker: &'p mut Worker, old: &'p Program, options: &'p Options) -> Option<Pair<'p>> {
        let new = Runner { program: worker.program, machine: &mut worker.machine, options };
        Some(Pair { old, twin: worker.twin.as_mut()?, new })
    }

    fn old(&mut self) -> Runner<'_> {
        Runner { program: self.old, machine: &mut self.twin.machine, options: self.new.options }
    }

    pub fn compare(&mut self, subject: &Subject, values: &[Term], effort: Effort) -> Comparison {
        let goal = subject.target.goal(values);
        let old_goal = self.twin.goal(&goal);
        let (mut old, mut new) =
            (Side::new(&mut self.old(), old_goal), Side::new(&mut self.new, goal));
        let blind = Comparison { has_blind_spot: true, ..Comparison::default() };
        if self.old.unstable || self.new.program.unstable {
            return blind;
        }
        if !old.is_repeatable() || !new.is_repeatable() {
            let sides = self.comparable_starts(old.goal, new.goal);
            let difference =
                sides.and_then(|(old, new)| self.difference(subject, values, old, new));
            return Comparison { difference, ..blind };
        }
        if old.run.tabled || new.run.tabled {
            let is_cut_off =
                |side: &Side| !side.run.answers.is_empty() && side.run.end != End::Exhausted;
            if is_cut_off(&old) || is_cut_off(&new) {
                return blind;
            }
            old.behaviour.disregard_order();
            new.behaviour.disregard_order();
        }
        let lags = (old.lags(&new), new.lags(&old));
        let followed_up = lags != (false, false);
        match lags {
            (false, false) => {}
            _ if effort == Effort::Quick => return Comparison::default(),
            (true, _) => old.follow_up(&mut self.old(), values),
            (_, true) => new.follow_up(&mut self.new, values),
        }
        let has_blind_spot = !(old.run.changes.is_empty() && new.run.changes.is_empty())
            || (old.run.complained || new.run.complained)
            || (!values.is_empty() && (old.has_blind_spot() || new.has_blind_spot()))
            || looks_for_variables(
                &subject.target,
                entered(self.old, &old.run).chain(entered(self.new.program, &new.run)),
            );
        Comparison {
            difference: self.difference(subject, values, old, new),
            followed_up,
            has_blind_spot,
        }
    }

    /// Of runs that SWI-Prolog would not repeat, the start may yet be compared: the first answer, if it
    /// comes before the trouble, or else whether there is one.
    fn comparable_starts(&mut self, old: Goal, new: Goal) -> Option<(Side, Side)> {
        let (mut old, mut new) =
            (Side::start(&mut self.old(), old, 0), Side::start(&mut self.new, new, 0));
        let is_plain = |side: &Side| {
            has_plain_answers(&side.run) && !side.run.tabled && !passed_a_limit(&side.run)
        };
        if !is_plain(&old) || !is_plain(&new) {
            return None;
        }
        if old.is_repeatable() && new.is_repeatable() {
            return Some((old, new));
        }
        (old.behaviour.random, new.behaviour.random) = (true, true);
        let differs = !old.starts_like(&new)
            && old.is_steady(&mut self.old())
            && new.is_steady(&mut self.new);
        differs.then_some((old, new))
    }

    fn difference(
        &self,
        subject: &Subject,
        values: &[Term],
        old: Side,
        new: Side,
    ) -> Option<Finding> {
        let parting = parting(&old.behaviour, &new.behaviour);
        let leaves_choice = |side: &Side| {
            side.run.end == End::Exhausted
                && side.run.answers.last().is_some_and(|it| it.choice_left)
        };
        let what = match &parting {
            Some(parting) => parting.what,
            None if new.lags(&old) && !new.behaviour.ending.is_known() => {
                "does not end within the limits"
            }
            None if old.lags(&new) && !old.behaviour.ending.is_known() => {
                "ends where the old one passes the limits"
            }
            None if leaves_choice(&new) && !leaves_choice(&old) => "leaves a choice point",
            None if leaves_choice(&old) && !leaves_choice(&new) => "leaves no choice point",
            None => return None,
        };
        let doubt = if what.ends_with("choice point") {
            "the answers are the same"
        } else {
            "it may only be slow (--max-steps)"
        };
        let raises = |side: &Side| matches!(side.behaviour.ending, Ending::Raises { .. });
        let is_accepted = !(old.run.answers.is_empty() && new.run.answers.is_empty());
        let is_odd = !subject.target.is_well_typed(values)
            || (matches!(subject.role, Role::BoundOutput { .. }) && (raises(&old) || raises(&new)));
        let place = self.culprit(subject, &new.run)?;
        let message = format!("the new {} {what}", subject.target.predicate);
        let replay = parting.as_ref().map(|parting| Replay {
            witness: new.witness(&new.goal, parting),
            old_witness: Some(old.witness(&old.goal, parting)),
            test: old.witness(&new.goal, parting),
        });
        let (kind, cause) = (Kind::Difference, place.identity(self.new.program));
        let variety = if parting.is_none() { what } else { "" }.to_owned();
        let finding = Finding {
            variety,
            precedence: 1 + u8::from(is_odd),
            ..Finding::new(kind, place, cause, message)
        }
        .expecting("what the old version does")
        .unless(parting.is_none().then_some(doubt))
        .unless((is_odd && !is_accepted).then_some("neither version accepts this input"))
        .unless(
            is_nonsense(&subject.target.inputs, values)
                .then_some("it takes input that seems to be ill-typed"),
        )
        .unless(has_non_finite(values).then_some("it takes an infinite float or NaN"))
        .unless(
            (is_odd && subject.has_guessed_float(values))
                .then_some("it takes a float where integers seem to be meant"),
        );
        let example = |side: Side| {
            let variable_names = subject.target.names.clone();
            Example { goal: side.goal, variable_names, behaviour: side.behaviour }
        };
        Some(Finding {
            replay,
            contrast: Some(("old version", example(old))),
            example: Some(example(new)),
            ..finding
        })
    }

    /// The changed clause that is nearest to the run: one that it entered, or one of a predicate that it
    /// called. Where clauses were only moved or removed, it is the first that is out of step.
    fn culprit(&self, subject: &Subject, run: &Run) -> Option<Place> {
        let program = self.new.program;
        let is_same =
            |new: &SourceClause, old: &SourceClause| new.source.term.is_variant(&old.source.term);
        let clauses_like = |version: &'p Program, like: &'p SourceClause| {
            let (name, arity) = (&like.predicate.name, like.predicate.arity);
            version
                .clauses
                .iter()
                .filter(move |it| (&it.predicate.name, it.predicate.arity) == (name, arity))
        };
        let is_changed = |clause: &&'p SourceClause| {
            !clauses_like(self.old, clause).any(|old| is_same(clause, old))
        };
        let called = || run.observation.calls.iter().map(|call| program.clause(call.predicate));
        let out_of_step = |first: &'p SourceClause| {
            let mut olds = clauses_like(self.old, first);
            let moved = clauses_like(program, first)
                .find(|new| !olds.next().is_some_and(|old| is_same(new, old)));
            moved.or_else(|| olds.next().map(|_| first))
        };
        let clause =
            entered(program, run).find(is_changed).or_else(|| called().find_map(out_of_step));
        let entry = || Place::of_predicate(program, &subject.target.predicate);
        clause
            .map(Place::of_head)
            .or_else(entry)
            .or_else(|| program.clauses.first().map(Place::of_head))
    }
}
