//! Calls that come before an entry, and write what it reads: `start, take(key), open(Door)`.
//!
//! The states that such calls lead to are visited one after another. From each, one more call is searched
//! for the next states, and that call is searched together with the entry.

use std::collections::BTreeMap;

use concolog_engine::{Change, Run};
use concolog_inputs::{cost, hash_of};
use concolog_program::PredicateKey;
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::{Campaign, Observer, Plan, Purpose, Subject, Target};

/// The most ways to call an entry that are tried after other calls.
const MAX_LASTS: usize = 3;

/// These change state. The first eight do not read it.
pub(crate) const WRITERS: [&str; 14] = [
    "assert",
    "asserta",
    "assertz",
    "recorda",
    "recordz",
    "nb_setval",
    "b_setval",
    "set_flag",
    "retract",
    "retractall",
    "abolish",
    "erase",
    "flag",
    "gensym",
];

/// The names of dynamic predicates, global variables, flags and records. The empty name may be any of them.
type Places<'p> = FxHashSet<&'p str>;

#[derive(Default)]
struct Effects<'p> {
    /// Every name that the code uses, but for what it only writes.
    reads: Places<'p>,
    writes: Places<'p>,
}

/// The name in `assertz((m:seen(X) :- Body))` or `nb_setval(seen, X)`.
fn place(mut term: &Term) -> &str {
    loop {
        match term.as_callable() {
            Some((":-" | "/", [inner, _]) | (":", [_, inner])) => term = inner,
            other => return other.map_or("", |(name, _)| name),
        }
    }
}

impl<'p> Effects<'p> {
    fn of(plan: &Plan<'p>, predicate: &PredicateKey) -> Effects<'p> {
        let (reach, mut effects) = (plan.graph.reach(predicate, |_| false), Effects::default());
        let rules = plan.labels_in(&reach).map(|label| &plan.program.clause(label).rule);
        let mut pending: Vec<&Term> =
            rules.flat_map(|rule| rule.guard.iter().chain([&rule.body])).collect();
        while let Some(term) = pending.pop() {
            match term.as_callable() {
                Some((name, [first, ..])) if WRITERS.contains(&name) => {
                    effects.writes.insert(place(first));
                    effects.reads.extend(WRITERS[8..].contains(&name).then(|| place(first)));
                }
                Some(("clause" | "nb_getval" | "b_getval" | "recorded", [first, ..])) => {
                    _ = effects.reads.insert(place(first))
                }
                Some((name, args)) => {
                    effects.reads.extend((!name.is_empty()).then_some(name));
                    pending.extend(args);
                }
                None => {}
            }
        }
        effects
    }

    fn writes_any(&self, reads: &Places) -> bool {
        let is_open = self.writes.contains("") || reads.contains("");
        !self.writes.is_empty() && (is_open || !self.writes.is_disjoint(reads))
    }
}

struct Writer {
    target: Target,
    /// The entry reads what it writes. Otherwise only another writer does.
    is_direct: bool,
}

/// The public predicates that write what the task reads, or what those read in turn.
fn writers(plan: &Plan, predicate: &PredicateKey) -> Vec<Writer> {
    let mut public = plan.analysis.default_entries();
    public.extend(plan.tasks.iter().map(|task| task.predicate.clone()));
    let mut seen = FxHashSet::default();
    public.retain(|key| key.module == predicate.module && seen.insert(key.clone()));
    let mut others: Vec<_> = public.iter().map(|key| (key, Effects::of(plan, key))).collect();
    let (own, mut writers) = (Effects::of(plan, predicate).reads, Vec::new());
    let mut reads = own.clone();
    while let Some(next) = others.iter().position(|(_, effects)| effects.writes_any(&reads)) {
        let (key, effects) = others.remove(next);
        let planned = plan.signatures().find(|it| it.predicate == *key).cloned();
        let signature = planned.or_else(|| plan.analysis.signatures(key).into_iter().next());
        let target = signature.and_then(|it| Target::of(&it, false).into_iter().next());
        writers.extend(
            target.map(|it| Writer { target: it.typed(), is_direct: effects.writes_any(&own) }),
        );
        reads.extend(effects.reads);
    }
    writers
}

/// Calls with all their inputs chosen.
#[derive(Default)]
struct State {
    calls: Option<Target>,
    /// The position of the writer of each call.
    writers: Vec<usize>,
    /// How many of the last calls have shown nothing new.
    idle: usize,
}

/// The same for runs that leave the same facts. What cannot be seen, such as a global variable, counts as new.
fn content(run: &Run, goal: &Term) -> u64 {
    let hashes = run.changes.iter().map(|change| match change {
        Change::Clauses(predicate, Some(facts)) => hash_of((predicate, facts)),
        _ => hash_of(goal),
    });
    hashes.fold(0, u64::wrapping_add)
}

/// The subjects that other calls may come before.
pub(super) fn lasts(campaign: &Campaign) -> Vec<usize> {
    let mut lasts = campaign.plain();
    lasts.retain(|&position| !campaign.searched[position].subject.target.has_open_inputs());
    lasts.sort_by_key(|&it| std::cmp::Reverse(campaign.searched[it].clauses.len()));
    lasts.truncate(MAX_LASTS);
    lasts
}

/// The names of all that the predicate may read.
pub(super) fn reads<'p>(plan: &Plan<'p>, predicate: &PredicateKey) -> Places<'p> {
    Effects::of(plan, predicate).reads
}

pub(super) fn search(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let lasts = lasts(campaign);
    if lasts.is_empty() || !campaign.plan.keeps_state {
        return;
    }
    let (writers, tuning) =
        (writers(campaign.plan, &campaign.task.predicate), campaign.options().tuning.clone());
    let end = campaign.survey.work
        + tuning.sequences_work.min(campaign.options().max_work).min(campaign.survey.work_left());
    // Short sequences go first, and those that have lately passed new code or repeated a call once more.
    let mut queue = BTreeMap::from([((0, 0), State::default())]);
    let (mut contents, mut signs) = (FxHashSet::from_iter([0]), FxHashSet::default());
    while let Some((_, state)) = queue.pop_first() {
        for (number, writer) in writers.iter().enumerate() {
            let options = campaign.options();
            let is_content = campaign.is_for_tests()
                && campaign.survey.wanted.is_empty()
                && state.writers.len() > 1;
            if is_content || campaign.survey.work >= end || options.limits.interrupt.is_due() {
                return;
            }
            let start = state
                .calls
                .as_ref()
                .map_or_else(|| writer.target.clone(), |calls| calls.then(&writer.target));
            let mut successes = successes(campaign, &start, &writer.target);
            if writer.is_direct && !successes.is_empty() {
                search_after(campaign, (&start, &successes), &lasts, observer);
            }
            let calls = [&state.writers[..], &[number]].concat();
            successes.retain(|(values, run)| {
                !contents.contains(&content(run, &start.goal(values).term))
            });
            for (values, run) in successes.into_iter().take(tuning.states_per_call) {
                let goal = start.goal(&values).term;
                let repeats = hash_of((number, calls.iter().filter(|&&it| it == number).count()));
                let passed = run.observation.branches.iter().map(|&branch| u64::from(branch));
                let is_new = passed.chain([repeats]).filter(|&sign| signs.insert(sign)).count() > 0;
                let idle = if is_new { 0 } else { state.idle + 1 };
                if contents.insert(content(&run, &goal)) && calls.len() < tuning.sequence_length {
                    let next = State {
                        calls: Some(start.with_inputs(&values)),
                        writers: calls.clone(),
                        idle,
                    };
                    queue.insert((calls.len() + 2 * idle, contents.len()), next);
                }
            }
        }
    }
}

/// The simplest inputs with which the calls succeed and change something, one for each path.
fn successes(campaign: &mut Campaign, calls: &Target, last: &Target) -> Vec<(Vec<Term>, Run)> {
    let seeds = campaign.plan.examples.iter().filter_map(|call| last.values_in(call)).collect();
    let (mut found, budget) = (Vec::new(), campaign.options().tuning.sequence_work);
    campaign.search_aside((calls.clone(), seeds), budget, |it| {
        let is_success =
            !it.run.answers.is_empty() && it.run.changes.iter().any(Change::is_reversible);
        found.extend((is_success && it.new_path).then(|| (it.values.clone(), it.run.clone())));
    });
    found.sort_by_cached_key(|(values, _)| cost(values));
    found
}

fn search_after(
    campaign: &mut Campaign,
    (start, successes): (&Target, &[(Vec<Term>, Run)]),
    lasts: &[usize],
    observer: &mut dyn Observer,
) {
    let (first, mut subjects) = (campaign.searched.len(), Vec::new());
    for last in lasts.iter().map(|&position| &campaign.searched[position]) {
        let inputs = successes.iter().zip(last.inputs.iter().cycle());
        let seeds = inputs.map(|((before, _), own)| [&before[..], own].concat()).collect();
        subjects.push((
            Subject {
                target: start.then(&last.subject.target),
                purpose: last.subject.purpose.max(Purpose::Further),
                ..last.subject.clone()
            },
            seeds,
        ));
    }
    let budget = 2 * campaign.options().tuning.sequence_work * subjects.len() as u64;
    campaign.add_within(subjects, budget, observer);
    // These are some states of many.
    campaign.searched[first..].iter_mut().for_each(|searched| searched.extent = None);
}
