//! Calls that give an output, or that look at a part of one.

use concolog_program::{Mode, Signature};
use concolog_term::{Atom, Term};

use crate::{Campaign, Observer, Purpose, Role, Subject};

/// The names of the elements of a lazy list that a test looks at.
const ELEMENTS: [&str; 3] = ["First", "Second", "Third"];

/// As in `max(1, 2, 1)`.
pub(super) fn bound(campaign: &mut Campaign, observer: &mut dyn Observer) {
    if campaign.is_for_tests() && !(campaign.lacks_clauses() && campaign.may_bind_outputs()) {
        return;
    }
    let subjects = campaign
        .entries()
        .flat_map(|(entry, it)| Subject::with_bound_outputs(campaign.plan, entry, it).0);
    // An argument that another line of the documentation has as an input may then mean something else.
    let documented = campaign.plan.analysis.signatures(&campaign.task.predicate);
    let is_apart = |subject: &Subject| {
        let Role::BoundOutput { argument, .. } = subject.role else { return false };
        let is_input =
            |it: &Signature| it.entry.arguments.get(argument).is_some_and(|it| it.mode == Mode::In);
        !subject.signature.inferred
            && documented.iter().any(|it| !it.inferred && is_input(it))
            && campaign.entries().any(|(_, it)| is_input(it))
    };
    let mut subjects = Vec::from_iter(subjects.filter(|it| it.binds_an_output() && !is_apart(it)));
    for subject in subjects.iter_mut().filter(|it| campaign.opaque.contains(&it.entry)) {
        subject.purpose = Purpose::MadeUp;
    }
    let budget = campaign.survey.budget() / if campaign.is_for_tests() { 4 } else { 1 };
    campaign.add_unseeded(subjects, budget, observer);
}

/// `cycle([a, b], List), lists:prefix([First, Second, Third], List)`
pub(super) fn lazy(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let mut subjects = Vec::new();
    for searched in campaign.plain().into_iter().map(|position| &campaign.searched[position]) {
        let (subject, Some(answer)) = (&searched.subject, &searched.lazy_answer) else { continue };
        let (target, count) = (&subject.target, subject.target.names.len());
        let mut outputs = subject.arguments(&target.template).iter().zip(subject.arguments(answer));
        let open = outputs.rfind(|(it, value)| {
            it.as_var().is_some_and(|var| var.index() >= target.inputs.len())
                && value.list_prefix().1.as_var().is_some()
        });
        let Some((list, _)) = open.filter(|_| campaign.is_for_tests()) else { continue };
        let elements = Vec::from_iter((count..count + ELEMENTS.len()).map(|n| Term::var(n as u32)));
        let look = Term::compound("prefix", [Term::list(elements), list.clone()]);
        let look = Term::compound(":", [Term::atom("lists"), look]);
        let target = target.rebuilt(
            &Term::compound(",", [target.template.clone(), look]),
            ELEMENTS.map(|name| (None, Atom::new(name))).to_vec(),
        );
        let seeds = searched.inputs.clone();
        subjects.push((subject.called_as(campaign.plan, target, Purpose::Mode), seeds));
    }
    campaign.add_within(subjects, campaign.survey.budget() / 4, observer);
}

/// `phrase(Rule, Input, Rest)`, since a rule that looks ahead succeeds only with text left over.
pub(super) fn with_rest(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let Some(&first) = campaign.plain().first().filter(|_| campaign.lacks_clauses()) else {
        return;
    };
    let searched = &campaign.searched[first];
    let (subject, target) = (&searched.subject, &searched.subject.target);
    let (true, Some(("phrase", [rule, list]))) =
        (subject.signature.entry.grammar, target.template.as_callable())
    else {
        return;
    };
    let rest = Term::var(target.names.len() as u32);
    let call = Term::compound("phrase", [rule.clone(), list.clone(), rest]);
    let open = target.rebuilt(&call, vec![(None, Atom::new("Rest"))]);
    let mut seeds = campaign.seeds(subject, target);
    seeds.extend(searched.finds.iter().map(|(values, _)| values.clone()));
    let subject = subject.called_as(campaign.plan, open, Purpose::Further);
    campaign.add_within(vec![(subject, seeds)], campaign.survey.budget() / 2, observer);
}
