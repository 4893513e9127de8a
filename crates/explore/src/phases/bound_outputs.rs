//! Calls that give an output, as `max(1, 2, 1)` does.

use crate::{Campaign, Observer, Role, Subject};

pub(super) fn search(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let subjects = campaign
        .entries()
        .flat_map(|(entry, it)| Subject::with_bound_outputs(campaign.plan, entry, it).0);
    let subjects = subjects.filter(|it| matches!(it.role, Role::BoundOutput { .. })).collect();
    campaign.add(subjects, observer);
}
