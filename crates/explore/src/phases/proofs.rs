//! The searches on which "for every input" and "up to depth 3" rest.

use crate::{Campaign, Extent, Observer, Pass, Role};

/// One state of many proves nothing, and neither does a mode that was a wrong guess.
fn worth_a_proof(campaign: &Campaign) -> Vec<usize> {
    let standing = campaign.entries().flat_map(|(entry, _)| campaign.of_entry(entry));
    standing
        .filter(|(_, it)| {
            it.subject.role != Role::Typed
                && !it.subject.target.is_sequence()
                && !it.subject.target.is_supplied()
        })
        .map(|(position, _)| position)
        .collect()
}

/// Runs all the small inputs of each subject whose search was not complete.
pub(super) fn all_paths(campaign: &mut Campaign, observer: &mut dyn Observer) {
    for position in worth_a_proof(campaign) {
        let searched = &campaign.searched[position];
        if searched.extent.is_none()
            && let Some(target) = observer.target(position, &searched.subject, Pass::AllPaths)
        {
            campaign.run_all_paths(position, &target, observer);
        }
    }
}

/// A search that was complete for guessed types counts only if it is so without them.
pub(super) fn unguessed(campaign: &mut Campaign, observer: &mut dyn Observer) {
    for position in worth_a_proof(campaign) {
        let searched = &mut campaign.searched[position];
        if !searched.is_guessed {
            continue;
        }
        let subject = searched.subject.clone();
        let is_promising = searched.extent.take().is_some() || subject.is_property();
        searched.summary.partial = true;
        if let Some(target) = observer.target(position, &subject, Pass::Unguessed) {
            let seeds = campaign.seeds(&subject, &target);
            let summaries = campaign.search(
                position,
                vec![(target, seeds)],
                campaign.survey.budget(),
                observer,
            );
            campaign.searched[position].extent =
                Extent::of(&summaries[0], campaign.options().depth);
        }
        let is_open = is_promising && campaign.searched[position].extent.is_none();
        if is_open && let Some(target) = observer.target(position, &subject, Pass::UnguessedPaths) {
            campaign.run_all_paths(position, &target, observer);
        }
    }
}
