//! The whole of `check`: observe a campaign for each predicate, and confirm and shrink its suspect goals.

mod answers;
mod case;
mod dead;
mod endings;
mod entries;
mod errors;
mod floundering;
mod properties;
mod steadfast;
mod suspects;

use concolog_engine::Watch;
use concolog_explore::{Campaign, Options, Plan, Pool, Resources, Searched, Worker, run_tasks};
use concolog_program::{PredicateKey, Program};
use rustc_hash::FxHashSet;

use crate::examined::{Examined, Footprint, looks_for_variables};
use crate::runner::Runner;
use crate::{Finding, Inspection, Kind};
pub use entries::add_properties;
use suspects::Suspects;

const GUARDED: &str =
    "it looks like a helper, whose callers may never pass this; declare it to be sure";

/// A finding, and the predicates that its goal calls.
struct Traced {
    finding: Finding,
    callees: FxHashSet<PredicateKey>,
}

/// What has come of one task.
struct Checked {
    entries: Vec<Examined>,
    traced: Vec<Traced>,
    footprint: Footprint,
    searched: Vec<Searched>,
}

pub fn check<'r>(
    plan: &'r Plan<'r>,
    (worker, resources): (Worker<'r>, Resources<'r>),
    options: &Options,
) -> Inspection {
    let tasks = plan.tasks.iter().map(|task| task.alone()).collect();
    Pool::with(worker, resources, |pool| {
        let all =
            run_tasks(pool, (plan, tasks), options.clone(), |campaign, _| check_task(campaign));
        let mut findings =
            without_echoes(plan.program, &all.iter().flat_map(|it| &it.traced).collect::<Vec<_>>());
        let searched: Vec<&Searched> = all.iter().flat_map(|it| &it.searched).collect();
        findings.extend(dead::findings(&mut pool.worker, plan, &searched, &findings, options));
        let entries = all.iter().flat_map(|it| it.entries.iter().cloned()).collect();
        Inspection::new(plan.program, entries, findings, all.iter().map(|it| &it.footprint))
    })
}

fn check_task(mut campaign: Campaign) -> Checked {
    let (plan, options) = (campaign.plan, campaign.options().clone());
    campaign.survey.worker.machine.set_watch(Watch::Calls);
    let mut suspects = Suspects::new(&options);
    campaign.run(&mut suspects);
    // What a wrong guess at the modes has shown still counts. Other guesses count only if they were right.
    let counts = |(_, it): &(usize, &Searched)| {
        it.subject.entry == 0 || !campaign.abandoned.contains(&it.subject.entry)
    };
    let mut traced = Vec::new();
    for (position, searched) in campaign.searched.iter().enumerate().filter(counts) {
        let (subject, worker) = (&searched.subject, &mut *campaign.survey.worker);
        traced.extend(floundering::findings(
            worker,
            searched,
            suspects.experience(position),
            &options,
        ));
        let doubt = entries::is_helper(plan, &subject.signature).then_some(GUARDED);
        let confirmed = suspects.confirm(&mut Runner::new(worker, &options), position, subject);
        traced.extend(
            confirmed.into_iter().map(|it| Traced { finding: it.finding.unless(doubt), ..it }),
        );
    }
    let entries = campaign.entries().map(|(entry, _)| {
        let own = campaign.of_entry(entry).filter(|(_, it)| !it.subject.binds_an_output());
        let is_property = own.clone().any(|(_, it)| it.subject.is_property());
        let clean = own.clone().all(|(position, _)| suspects.is_clean(position, is_property));
        let mut examined =
            Examined::of(&campaign, entry, own, |_, Searched { subject, clauses, .. }| {
                // That a predicate tests a type is a guess too.
                let is_narrowed = is_property && subject.precondition.is_some();
                is_narrowed
                    || looks_for_variables(
                        &subject.target,
                        clauses.iter().map(|&it| plan.program.clause(it)),
                    )
            });
        examined.summary.partial |= examined.extent.is_none();
        Examined { is_property, clean, ..examined }
    });
    Checked {
        entries: entries.collect(),
        traced,
        footprint: suspects.footprint,
        searched: campaign.searched,
    }
}

/// Leaves out the broken promises of a predicate that only passes on what is wrong with another.
fn without_echoes(program: &Program, traced: &[&Traced]) -> Vec<Finding> {
    let home = |traced: &Traced| &program.clause(traced.finding.place.clause).predicate;
    let explains = |source: &Traced, echo: &Traced| {
        let (cause, effect) = (source.finding.kind, echo.finding.kind);
        let is_passed_on = cause == effect && !source.callees.contains(home(echo));
        matches!(effect, Kind::Determinism | Kind::Steadfastness | Kind::UnboundOutput)
            && source.finding.level <= echo.finding.level
            && echo.callees.contains(home(source))
            && (cause == Kind::Floundering || is_passed_on)
    };
    let originals =
        traced.iter().filter(|echo| !traced.iter().any(|source| explains(source, echo)));
    originals.map(|traced| traced.finding.clone()).collect()
}
