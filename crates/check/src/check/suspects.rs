//! Observes a campaign, and keeps the goals that may show a fault.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use concolog_explore::{
    Footprint, Found, Observer, Options, Pass, Plan, Role, Subject, Target, Task, Worker, goals,
};
use concolog_inputs::cost;
use concolog_term::Term;

use super::Traced;
use super::case::{Case, Experience};
use crate::Level;
use crate::runner::{Runner, is_endless, passed_a_limit};

/// Inputs that may show a fault, the most promising first.
type Promising = Vec<(Level, Vec<Term>)>;

/// What the goals of one subject have shown.
#[derive(Default)]
struct Seen {
    experience: Experience,
    /// Some goal of the declared types had no answer.
    has_failed: bool,
    /// By their cause.
    goals: BTreeMap<(String, String), Promising>,
}

pub(super) struct Suspects<'s> {
    options: &'s Options,
    /// The predicate has a cut of its own.
    has_cut: bool,
    /// The user has typed a goal in its mode.
    is_asked: bool,
    seen: BTreeMap<usize, Seen>,
    pub footprint: Footprint,
}

/// For a bound output, the path also tells whether the unbound call gives it:
/// `( max(A, B, Z), Z = C -> true ; true ), max(A, B, C)`.
fn searched(subject: &Subject, mut target: Target) -> Target {
    let (call, always) = (target.template.clone(), || Term::atom("true"));
    target.runs_rare_values = subject.is_property();
    target.template = match subject.role {
        Role::Plain | Role::Typed => call,
        Role::Property => match (&subject.precondition, Term::compound("once", [call])) {
            (Some(test), call) => goals::if_then_else(test.clone(), call, always()),
            (None, call) => call,
        },
        Role::BoundOutput { input, .. } => {
            let apart = |index: usize| Term::var((index + target.names.len()) as u32);
            let is_kept = |index: usize| index < target.inputs.len() && index != input;
            let unbound = call.map_vars(|var| {
                if is_kept(var.index()) { Term::Var(var) } else { apart(var.index()) }
            });
            let same = Term::compound("=", [apart(input), Term::var(input as u32)]);
            goals::all([goals::if_then_else(goals::all([unbound, same]), always(), always()), call])
        }
    };
    target
}

impl Observer for Suspects<'_> {
    fn target(&self, position: usize, subject: &Subject, pass: Pass) -> Option<Target> {
        let mut suspects =
            self.seen.get(&position).into_iter().flat_map(|it| it.goals.values().flatten());
        let is_open = suspects.all(|(level, _)| *level != Level::Finding);
        let target = match pass {
            // Under a guessed mode, only a cut is reason enough to look.
            Pass::First
                if subject.binds_an_output() && subject.signature.inferred && !self.has_cut =>
            {
                None
            }
            _ if subject.binds_an_output() && subject.signature.inferred && pass != Pass::First => {
                None
            }
            Pass::First => Some(subject.target.typed()),
            Pass::AllPaths => is_open.then(|| subject.target.typed()),
            Pass::Unguessed => (subject.is_property() && is_open).then(|| subject.target.clone()),
            Pass::UnguessedPaths => {
                (is_open && !subject.binds_an_output()).then(|| subject.target.clone())
            }
        };
        target.map(|target| searched(subject, target))
    }

    fn observe(
        &mut self,
        worker: &mut Worker,
        position: usize,
        subject: &Subject,
        found: &Found,
    ) -> ControlFlow<()> {
        let seen = self.seen.entry(position).or_default();
        seen.experience.is_asked = self.is_asked && subject.entry == 0 && !subject.target.narrowed;
        seen.has_failed |= found.run.answers.is_empty();
        if !found.well_typed && !subject.is_property() {
            return ControlFlow::Continue(());
        }
        if !subject.binds_an_output() {
            self.footprint.add(&found.run.observation);
        }
        if !found.run.answers.is_empty() {
            seen.experience.note_success(subject, &found.values, &found.run);
        }
        let case = Case::new(subject, &seen.experience, &found.values);
        if let Some(finding) = case.suspect(&mut Runner::new(worker, self.options), &found.run) {
            let goals = seen.goals.entry(finding.key()).or_default();
            if goals.iter().all(|(_, values)| *values != found.values) {
                goals.push((finding.level, found.values.clone()));
                goals.sort_by_cached_key(|(level, values)| (*level, cost(values)));
                goals.truncate(self.options.tuning.goals_per_cause);
            }
        }
        ControlFlow::Continue(())
    }
}

impl<'s> Suspects<'s> {
    pub fn new(options: &'s Options, plan: &Plan, task: &Task) -> Suspects<'s> {
        let mut own = plan.clauses_of(task).filter(|clause| clause.predicate == task.predicate);
        let has_cut = own.any(|clause| goals::mentions(&clause.rule.body, &["!"]));
        let is_asked = plan.goal_names.is_some() && plan.tasks[0].predicate == task.predicate;
        Suspects {
            options,
            has_cut,
            is_asked,
            seen: BTreeMap::new(),
            footprint: Footprint::default(),
        }
    }

    pub fn experience(&mut self, position: usize) -> &Experience {
        &self.seen.entry(position).or_default().experience
    }

    /// Whether no goal showed a fault, nor a sign of one.
    pub fn is_clean(&self, position: usize, must_succeed: bool) -> bool {
        self.seen
            .get(&position)
            .is_none_or(|it| it.goals.is_empty() && !(must_succeed && it.has_failed))
    }

    /// For each cause, the first goal that is sure to show a fault, shrunk. Failing that, a note.
    pub fn confirm(
        &mut self,
        runner: &mut Runner,
        position: usize,
        subject: &Subject,
    ) -> Vec<Traced> {
        let Some(Seen { experience, goals, .. }) = self.seen.get_mut(&position) else {
            return Vec::new();
        };
        if !goals.is_empty() {
            experience.follow_answers(runner, subject);
        }
        let (options, mut found) = (self.options, Vec::<Traced>::new());
        for goals in goals.values() {
            let (mut best, mut long_runs) = (None, 0);
            for (_, values) in goals {
                let case = Case::new(subject, experience, values);
                let is_long = passed_a_limit(&runner.run(&case.goal));
                let is_told = found
                    .iter()
                    .any(|it| it.finding.level == Level::Finding && it.finding.is_endless());
                long_runs += usize::from(is_long);
                if is_long && (is_told && long_runs > 1 || long_runs > options.tuning.endless_goals)
                {
                    break;
                }
                match case.confirm(runner) {
                    Some(traced) if traced.finding.level == Level::Finding => {
                        best = Some(shrunk(&case, traced, runner));
                        break;
                    }
                    other => best = best.or(other),
                }
            }
            found.extend(best);
        }
        found
    }
}

/// To confirm that a goal never ends takes long, so only the last of the simpler goals that seem not to is confirmed.
fn shrunk(case: &Case, traced: Traced, runner: &mut Runner) -> Traced {
    let (subject, options) = (case.subject, runner.options);
    let confirm = |runner: &mut Runner, values: &[Term], best: &Traced| {
        let simpler = Case::new(subject, case.experience, values).confirm(runner);
        simpler.filter(|simpler| simpler.finding.is_like(&best.finding))
    };
    let own = runner.run(&case.goal);
    if !traced.finding.is_endless() || !passed_a_limit(&own) || is_endless(&own) {
        return crate::shrink(subject, case.values, traced, options, |values, best| {
            confirm(runner, values, best)
        });
    }
    let simplest = crate::shrink(subject, case.values, None, options, |values, _| {
        let run = runner.run(&subject.target.goal(values));
        (passed_a_limit(&run) && run.answers.is_empty() == own.answers.is_empty())
            .then(|| Some(values.to_vec()))
    });
    simplest.and_then(|values| confirm(runner, &values, &traced)).unwrap_or(traced)
}
