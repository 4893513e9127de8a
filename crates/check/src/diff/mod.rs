//! The whole of `diff`: explore both versions on one path, and compare what they do.

mod compare;
mod equivalence;

use std::ops::ControlFlow;

use concolog_engine::Watch;
use concolog_explore::{
    Campaign, EntryError, Footprint, Found, Observer, Options, Pass, Plan, Pool, Resources,
    Subject, Target, Worker, run_tasks,
};
use concolog_inputs::cost;
use concolog_program::{Analysis, PredicateKey, Program, Signature};
use concolog_term::{Atom, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Examined, Finding, Inspection, Level};
use compare::{Effort, Pair};
pub use equivalence::equivalent_mutants;

/// What the goals of one subject have shown.
#[derive(Default)]
struct Seen {
    long_runs: usize,
    /// The goals since the first that showed a difference.
    further_goals: usize,
    /// Some goal has output or an error that the path does not compare, or could not be compared at all.
    has_blind_spot: bool,
    /// The simplest inputs for each cause.
    differences: Vec<(Finding, Vec<Term>)>,
}

/// Observes a campaign, and compares the versions on each of its goals.
struct Differences<'d> {
    old: &'d Program,
    options: &'d Options,
    seen: FxHashMap<usize, Seen>,
    /// The entries in which a sure difference has been found.
    differing: FxHashSet<usize>,
    footprint: Footprint,
}

/// The old version's plan for the new version, and the old name of each module in that.
pub fn plan_for_both<'p>(
    old: &Plan<'p>,
    new: &'p Program,
) -> Result<(Plan<'p>, FxHashMap<Atom, Atom>), EntryError> {
    let mut plan = old.for_version(new);
    let entries = common_entries(old.program, new, old, &plan.analysis)?;
    let modules =
        entries.iter().map(|(it, module)| (it.predicate.module.clone(), module.clone())).collect();
    plan.set_entries(entries.into_iter().map(|(signature, _)| signature).collect());
    Ok((plan, modules))
}

/// Each worker must have `old` as its twin.
pub fn diff<'r>(
    plan: &'r Plan<'r>,
    old: &'r Program,
    (worker, resources): (Worker<'r>, Resources<'r>),
    options: &Options,
) -> Inspection {
    let tasks = plan.tasks.iter().map(|task| task.alone()).collect();
    let all = Pool::with(worker, resources, |pool| {
        run_tasks(pool, (plan, tasks), options.clone(), move |campaign, _| diff_task(campaign, old))
    });
    let entries = all.iter().flat_map(|it| it.0.iter().cloned()).collect();
    let findings = all.iter().flat_map(|it| it.1.iter().cloned()).collect();
    Inspection::new(plan, entries, findings, all.iter().map(|it| &it.2))
}

fn diff_task(mut campaign: Campaign, old: &Program) -> (Vec<Examined>, Vec<Finding>, Footprint) {
    let (options, worker) = (&campaign.options().clone(), &mut *campaign.survey.worker);
    let machines =
        worker.twin.iter_mut().map(|twin| &mut twin.machine).chain([&mut worker.machine]);
    machines.for_each(|machine| machine.set_watch(Watch::Calls));
    let (seen, differing, footprint) = Default::default();
    let mut observer = Differences { old, options, seen, differing, footprint };
    campaign.run(&mut observer);
    let mut findings = Vec::new();
    for (position, searched) in campaign.searched.iter().enumerate() {
        for (finding, values) in
            observer.seen.get(&position).into_iter().flat_map(|it| &it.differences)
        {
            let mut pair = Pair::new(campaign.survey.worker, old, options)
                .filter(|_| finding.level == Level::Finding);
            findings.push(crate::shrink(
                &searched.subject,
                values,
                finding.clone(),
                options,
                |values, best| {
                    let simpler =
                        pair.as_mut()?.compare(&searched.subject, values, Effort::FollowUp);
                    simpler.difference.filter(|simpler| simpler.is_like(best))
                },
            ));
        }
    }
    let entries = campaign.entries().map(|(entry, signature)| {
        let (_, has_all_modes) = Subject::with_bound_outputs(campaign.plan, entry, signature);
        // Even a difference that is only a note is one.
        let examined = Examined::of(&campaign, entry, campaign.of_entry(entry), |position, _| {
            !has_all_modes
                || observer.seen.get(&position).is_some_and(|it| {
                    it.has_blind_spot
                        || it
                            .differences
                            .iter()
                            .any(|(it, _)| !it.variety.ends_with("choice point"))
                })
        });
        let differs = |it: &usize| *it == entry || campaign.abandoned.contains(it);
        Examined { clean: !observer.differing.iter().any(differs), ..examined }
    });
    (entries.collect(), findings, observer.footprint)
}

/// The plan's entries in the new version, each with its module in the old one. An entry that nobody
/// named and no module exports may be a helper, so the new version is free to rename it. One that is
/// an entry only for being documented may also go.
fn common_entries(
    old: &Program,
    new: &Program,
    plan: &Plan,
    analysis: &Analysis,
) -> Result<Vec<(Signature, Atom)>, EntryError> {
    let old_names: FxHashSet<_> = old.clauses.iter().map(|clause| &clause.predicate.name).collect();
    let may_be_renamed = |key: &PredicateKey| {
        let mut keys = new.clauses.iter().map(|clause| &clause.predicate);
        keys.any(|other| other.arity == key.arity && !old_names.contains(&other.name))
    };
    let mut entries = Vec::new();
    for signature in plan.signatures() {
        let key = &signature.predicate;
        let keys = new.clauses.iter().map(|clause| &clause.predicate);
        let namesakes = keys.filter(|other| (&other.name, other.arity) == (&key.name, key.arity));
        let mut modules = old.files.iter().flat_map(|file| &file.module);
        let predicate = match namesakes.min_by_key(|other| other.module != key.module) {
            Some(found) => found.clone(),
            None if plan.by_default
                && !modules.any(|(_, exports)| exports.contains(key))
                && (!signature.inferred || may_be_renamed(key)) =>
            {
                continue;
            }
            None => PredicateKey { module: "user".into(), ..key.clone() },
        };
        let mut documented = analysis.signatures(&predicate);
        documented.retain(|other| signature.inferred && !other.inferred);
        if documented.is_empty() {
            documented.push(Signature { predicate, ..signature.clone() });
        }
        entries.extend(documented.into_iter().map(|signature| (signature, key.module.clone())));
    }
    match plan.signatures().next() {
        Some(first) if entries.is_empty() || new.clauses.is_empty() => {
            let known = analysis.default_entries().iter().map(ToString::to_string).collect();
            Err(EntryError::Unknown(format!("{} in the new version", first.predicate), known))
        }
        _ => Ok(entries),
    }
}

impl Observer for Differences<'_> {
    fn target(&self, position: usize, subject: &Subject, pass: Pass) -> Option<Target> {
        let is_blind = self.seen.get(&position).is_some_and(|seen| seen.has_blind_spot);
        match pass {
            _ if self.differing.contains(&subject.entry) => None,
            // Rare values are worth a run only where a declaration allows them.
            Pass::First | Pass::AllPaths => Some(Target {
                runs_rare_values: subject.has_declared_types(),
                ..subject.target.typed()
            }),
            Pass::Unguessed => (!subject.binds_an_output()).then(|| subject.target.clone()),
            Pass::UnguessedPaths => (!is_blind).then(|| subject.target.clone()),
        }
    }

    fn observe(
        &mut self,
        worker: &mut Worker,
        position: usize,
        subject: &Subject,
        found: &Found,
    ) -> ControlFlow<()> {
        self.footprint.add(&found.run.observation);
        let (seen, tuning) = (self.seen.entry(position).or_default(), &self.options.tuning);
        let Some(mut pair) = Pair::new(worker, self.old, self.options) else {
            return ControlFlow::Break(());
        };
        let effort =
            if seen.long_runs < tuning.long_runs { Effort::FollowUp } else { Effort::Quick };
        let comparison = pair.compare(subject, &found.values, effort);
        seen.long_runs += usize::from(comparison.followed_up);
        seen.has_blind_spot |= comparison.has_blind_spot;
        if let Some(finding) = comparison.difference {
            self.differing.extend((finding.level == Level::Finding).then_some(subject.entry));
            seen.keep(subject, finding, &found.values);
        }
        seen.further_goals +=
            usize::from(seen.differences.iter().any(|(it, _)| it.level == Level::Finding));
        if seen.further_goals < tuning.goals_after_a_difference {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

impl Seen {
    fn keep(&mut self, subject: &Subject, finding: Finding, values: &[Term]) {
        let rank = |it: &Finding, values: &[Term]| {
            (it.level, !subject.target.is_well_typed(values), cost(values))
        };
        match self.differences.iter_mut().find(|(known, _)| known.key() == finding.key()) {
            Some(known) if rank(&finding, values) < rank(&known.0, &known.1) => {
                *known = (finding, values.to_vec())
            }
            Some(_) => {}
            None => self.differences.push((finding, values.to_vec())),
        }
    }
}
