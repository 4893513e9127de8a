//! Each entry in its declared or guessed modes, and in others where the guess was poor.

use concolog_program::Signature;

use crate::{Campaign, Observer, Pass, Purpose, Role, StopReason, Subject, Target};

/// The most searches of one task that go on.
const MAX_RESUMED: usize = 3;

impl Campaign<'_, '_> {
    /// The ways to call an entry in its modes.
    pub fn subjects_of(&mut self, entry: usize) -> Vec<Subject> {
        let signature = &self.signatures[entry];
        let key = &signature.predicate;
        // Faults are found by comparing runs and calls, which cannot be done with partial inputs.
        let is_open = self.is_for_tests() && self.survey.worker.machine.is_pure(key);
        let mut subjects =
            Subject::all(self.plan, entry, signature, Target::of(signature, is_open));
        // A first goal such as `p(f(X))` is no value of a `+` or a `-` argument.
        let literal = self.plan.first_goal.as_ref().filter(|goal| {
            let is_reached = |Subject { target, .. }: &Subject| {
                target
                    .values_in(goal)
                    .is_some_and(|values| target.goal(&values).term.is_variant(goal))
            };
            let is_of_entry = goal
                .as_callable()
                .is_some_and(|(name, args)| (name, args.len()) == (&*key.name, key.arity));
            self.is_for_tests() && is_of_entry && !subjects.iter().any(is_reached)
        });
        let fixed = literal.map(|goal| Target::fixed(key.clone(), goal));
        subjects.extend(Subject::all(self.plan, entry, signature, Vec::from_iter(fixed)));
        subjects
    }

    fn typed_goal(&self) -> Option<Subject> {
        let (goal, names) = self.plan.first_goal.as_ref().zip(self.plan.goal_names.clone())?;
        let signature =
            self.signatures.first().filter(|it| self.plan.signatures().next() == Some(it))?;
        let target = Target { names, ..Target::fixed(signature.predicate.clone(), goal) };
        let (signature, purpose, role) = (signature.clone(), Purpose::Mode, Role::Typed);
        Some(Subject { entry: 0, signature, target, role, purpose, precondition: None })
    }

    /// Searches the predicate in one more mode, for evidence. It is not an entry that stands.
    pub fn try_mode(&mut self, signature: Signature, observer: &mut dyn Observer) {
        let (entry, whole) = (self.signatures.len(), self.options().limits.interrupt.clone());
        self.signatures.push(signature);
        self.abandoned.push(entry);
        self.survey.phase = "plausible modes";
        self.survey.options.limits.interrupt = self.options().finish.part(0.3);
        let subjects = self.subjects_of(entry);
        self.add_unseeded(subjects, self.options().tuning.plausible_mode_work, observer);
        self.survey.options.limits.interrupt = whole;
    }

    pub(super) fn has_succeeded(&self, entry: usize) -> bool {
        self.of_entry(entry).any(|(_, searched)| !searched.answers.is_empty())
    }
}

pub(super) fn first(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let mut subjects =
        Vec::from_iter((0..campaign.signatures.len()).flat_map(|it| campaign.subjects_of(it)));
    subjects.splice(..0, campaign.typed_goal());
    for subject in subjects.iter_mut().filter(|it| campaign.opaque.contains(&it.entry)) {
        subject.purpose = Purpose::MadeUp;
    }
    if campaign.is_for_tests() && campaign.missed_clauses().next().is_none() {
        subjects.retain(|it| it.purpose != Purpose::MadeUp || !campaign.has_succeeded(it.entry));
    }
    campaign.add(subjects, observer);
}

/// With the work that is left, the searches that have paths left start again from all that they have found.
/// That is repeated for as long as it completes further clauses.
pub(super) fn go_on(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let whole = campaign.options().limits.interrupt.clone();
    for _ in 0..campaign.options().tuning.rounds_of_going_on {
        let missed = campaign.missed_clauses().count();
        campaign.survey.options.limits.interrupt = whole.clone();
        resume(campaign, observer);
        if campaign.missed_clauses().count() == missed {
            break;
        }
    }
}

fn resume(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let mut open = campaign.plain();
    open.retain(|&it| campaign.searched[it].summary.stopped_by >= StopReason::Stalled);
    open.sort_by_key(|&position| std::cmp::Reverse(campaign.searched[position].clauses.len()));
    open.truncate(MAX_RESUMED);
    let (whole, count) = (campaign.options().limits.interrupt.clone(), open.len());
    for (done, position) in open.into_iter().enumerate() {
        campaign.survey.options.limits.interrupt = whole.part(1.0 / (count - done) as f64);
        let searched = &campaign.searched[position];
        let target = observer.target(position, &searched.subject, Pass::First);
        if let Some(target) = target.filter(|_| campaign.is_for_tests() && campaign.lacks_clauses())
        {
            let seeds = searched.finds.iter().map(|(values, _)| values.clone()).collect();
            let budget = campaign.survey.full_budget() / count as u64;
            let last = campaign.search_again(position, (target, seeds), budget, observer);
            // It has not taken up every flip that the first search left.
            campaign.searched[position].summary.stopped_by =
                last.stopped_by.max(StopReason::Stalled);
        }
    }
}

/// A guessed mode in which a predicate never succeeds is a wrong guess. One in which it does takes its place.
pub(super) fn others(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let is_property = campaign.searched.iter().any(|it| it.subject.is_property());
    if !campaign.signatures[0].inferred
        || is_property
        || campaign.plan.goal_names.is_some()
        || campaign.has_succeeded(0)
    {
        return;
    }
    let fallbacks = campaign.plan.analysis.fallback_signatures(&campaign.task.predicate);
    for signature in fallbacks.into_iter().take(campaign.options().tuning.other_modes) {
        let entry = campaign.signatures.len();
        campaign.signatures.push(signature);
        let subjects = campaign.subjects_of(entry);
        campaign.add(subjects, observer);
        super::input_and_files::search(campaign, observer);
        if campaign.has_succeeded(entry) {
            return campaign.abandoned.push(0);
        }
        campaign.abandoned.push(entry);
    }
}
