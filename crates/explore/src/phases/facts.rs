//! Facts that no call of the program has led to: `assertz(stock(Item, Count)), reorder(Item)`.

use concolog_program::{Entry, Mode, PredicateKey};
use concolog_term::Term;

use super::sequences::{lasts, reads};
use crate::{Campaign, Observer, Purpose, Target};

/// The most dynamic predicates that get facts.
const MAX_PREDICATES: usize = 4;

/// The call that adds one fact, whose arguments are inputs.
fn adding(campaign: &Campaign, key: &PredicateKey) -> Target {
    let arguments = vec![Mode::In.into(); key.arity];
    let entry = Entry {
        module: None,
        name: key.name.clone(),
        arguments,
        grammar: false,
        determinism: None,
    };
    let fact = Target::of(&campaign.plan.analysis.with_modes(key, entry), false).remove(0);
    let clause = Term::compound(":", [Term::atom(&key.module), fact.template.clone()]);
    Target { template: Term::compound("assertz", [clause]), ..fact }
}

pub(super) fn search(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let (plan, task) = (campaign.plan, campaign.task);
    let Some(&last) = lasts(campaign).first().filter(|_| campaign.lacks_clauses()) else { return };
    let (names, mut keys) =
        (reads(plan, &task.predicate), campaign.survey.worker.machine.empty_predicates());
    keys.extend(plan.clauses_of(task).filter(|it| it.dynamic).map(|it| it.predicate.clone()));
    keys.retain(|key| key.module == task.predicate.module && names.contains(key.name.as_str()));
    keys.retain(|key| campaign.survey.worker.machine.is_dynamic(key));
    keys.sort_by_key(|key| (key.name.clone(), key.arity));
    keys.dedup();
    let singles = Vec::from_iter(keys.iter().take(MAX_PREDICATES).map(|it| adding(campaign, it)));
    let each = singles.iter().filter(|_| singles.len() > 1).map(|single| vec![single]);
    let all = (1..=2).map(|times| Vec::from_iter(singles.iter().flat_map(|it| vec![it; times])));
    for facts in each.chain(all) {
        let Some(start) = facts.into_iter().cloned().reduce(|first, next| first.then(&next)) else {
            return;
        };
        if campaign.lacks_clauses() {
            let subject = &campaign.searched[last].subject;
            let subject = subject.called_as(plan, start.then(&subject.target), Purpose::MadeUp);
            campaign.add_unseeded(vec![subject], campaign.survey.budget() / 4, observer);
        }
    }
}
