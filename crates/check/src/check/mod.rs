//! The whole of `check`: observe a campaign for each predicate, and confirm and shrink its suspect goals.

mod answers;
mod case;
mod dead;
mod endings;
mod entries;
mod errors;
mod examples;
mod floundering;
mod other_modes;
mod properties;
mod round_trip;
mod steadfast;
mod suspects;
mod text;
mod types;

use concolog_engine::Watch;
use concolog_explore::{
    Campaign, Footprint, Options, Plan, Pool, Purpose, Resources, Role, Searched, Subject, Worker,
    run_tasks,
};
use concolog_program::{PredicateKey, Program};
use rustc_hash::FxHashSet;

use crate::examined::{Examined, looks_for_variables};
use crate::runner::Runner;
use crate::{Behaviour, Example, Finding, Inspection, Kind};
pub use entries::add_properties;
use other_modes::OtherMode;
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
    typed_goal: Option<Example>,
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
        // A goal that shows the same fault says more.
        let mut in_the_text = text::findings(plan);
        in_the_text.retain(|it| {
            findings.iter().all(|other| other.place != it.place || other.level != it.level)
        });
        findings.extend(in_the_text);
        pool.worker.machine.set_watch(Watch::Calls);
        findings.extend(examples::findings(&mut Runner::new(&mut pool.worker, options), plan));
        findings.extend(dead::findings(&mut pool.worker, plan, &searched, &findings, options));
        let entries = all.iter().flat_map(|it| it.entries.iter().cloned()).collect();
        let typed_goal = all.iter().find_map(|it| it.typed_goal.clone());
        let footprints = all.iter().map(|it| &it.footprint);
        Inspection { typed_goal, ..Inspection::new(plan, entries, findings, footprints) }
    })
}

fn check_task(mut campaign: Campaign) -> Checked {
    let (plan, options) = (campaign.plan, campaign.options().clone());
    campaign.survey.worker.machine.set_watch(Watch::Calls);
    let mut suspects = Suspects::new(&options, plan, campaign.task);
    campaign.run(&mut suspects);
    let own = campaign.searched.len();
    // What a wrong guess at the modes has shown still counts. Other guesses count only if they were right.
    let mut positions = Vec::from_iter(0..own);
    positions.retain(|&position| {
        let entry = campaign.searched[position].subject.entry;
        entry == 0 || !campaign.abandoned.contains(&entry)
    });
    let mut traced = Vec::from_iter(
        positions.into_iter().flat_map(|it| confirmed(&mut campaign, &mut suspects, it)),
    );
    for (mode, signature) in OtherMode::all(plan, campaign.task) {
        let first = campaign.searched.len();
        campaign.try_mode(signature.clone(), &mut suspects);
        for position in first..campaign.searched.len() {
            let mut found = confirmed(&mut campaign, &mut suspects, position);
            let (own, guessed) =
                ((&signature, suspects.experience(position)), traced.iter().map(|it| &it.finding));
            let guessed = Vec::from_iter(guessed);
            found.retain(|it| mode.counts(&it.finding, own, &guessed));
            // A generator that is given all its arguments goes on past them, as it is meant to.
            if mode == OtherMode::AllGiven
                && (0..position).any(|it| suspects.experience(it).generates)
            {
                found.retain(|it| !it.finding.is_endless());
            }
            traced.append(&mut found);
        }
    }
    campaign.searched.truncate(own);
    let typed = campaign.searched.iter().map(|it| &it.subject).find(|it| it.role == Role::Typed);
    let typed_goal = typed.map(|Subject { target, .. }| {
        let (goal, variable_names) = (target.goal(&[]), target.names.clone());
        let shown =
            traced.iter().filter_map(|it| it.finding.example.as_ref()).find(|it| it.goal == goal);
        let behaviour = match shown {
            Some(example) => example.behaviour.clone(),
            None => Behaviour::of(&Runner::new(campaign.survey.worker, &options).run(&goal)),
        };
        Example { goal, variable_names, behaviour }
    });
    let entries = campaign.entries().map(|(entry, _)| {
        let own = campaign
            .of_entry(entry)
            .filter(|(_, it)| !it.subject.binds_an_output() && it.subject.role != Role::Typed);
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
        typed_goal,
    }
}

/// All that one search has shown.
fn confirmed(campaign: &mut Campaign, suspects: &mut Suspects, position: usize) -> Vec<Traced> {
    let (plan, options) = (campaign.plan, campaign.options().clone());
    let (searched, worker) = (&campaign.searched[position], &mut *campaign.survey.worker);
    let subject = &searched.subject;
    let mut traced =
        floundering::findings(worker, searched, suspects.experience(position), &options);
    let mut found = suspects.confirm(&mut Runner::new(worker, &options), position, subject);
    found.extend(round_trip::finding(worker, &options, plan, searched));
    let runner = &mut Runner::new(worker, &options);
    if subject.purpose == Purpose::Mode {
        found.extend(types::of_calls(runner, plan, searched, suspects.experience(position)));
    }
    let is_helper = entries::is_helper(plan, &subject.signature);
    traced.extend(found.into_iter().map(|it| {
        let doubt = (is_helper && !it.finding.is_in_the_text).then_some(GUARDED);
        Traced { finding: it.finding.unless(doubt), ..it }
    }));
    traced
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
