//! An entry for which no input passes the test of its type is searched without that test.

use concolog_syntax::writeq;

use crate::{Campaign, Observer, Progress, StopReason};

pub(super) fn waive(campaign: &mut Campaign, observer: &mut dyn Observer) {
    for entry in 0..campaign.signatures.len() {
        let searches = Vec::from_iter(campaign.of_entry(entry).map(|(_, searched)| searched));
        let has_test = searches.iter().any(|it| it.subject.target.precondition.is_some());
        if !has_test || searches.iter().any(|it| it.summary.runs > 0) {
            continue;
        }
        let cause = match searches.iter().map(|it| it.summary.stopped_by).max() {
            Some(StopReason::Time) => continue,
            _ if searches.iter().any(|it| it.summary.has_endless_test) => "does not end",
            _ => "accepts no input that was found",
        };
        let signature = &mut campaign.signatures[entry];
        let mut names = Vec::new();
        for tested in signature.entry.arguments.iter_mut().flat_map(|it| it.tested.drain(..)) {
            let name = format!("`{}`", writeq(&tested));
            names.extend((!names.contains(&name)).then_some(name));
        }
        let (names, predicate) = (names.join(" and "), &signature.predicate);
        let text = format!(
            "{predicate}: the test of the type {names} {cause}, so the type counts as undeclared"
        );
        (campaign.survey.progress)(Progress::Warning(&text));
        let subjects = campaign.subjects_of(entry);
        campaign.add(subjects, observer);
    }
}
