//! Each missed clause on its own: the inputs are held to its head, and an output gets the form that it has there.

use concolog_engine::{Goal, RunOptions};
use concolog_inputs::type_of_instances;
use concolog_program::SourceClause;
use concolog_term::{Atom, Term};

use crate::{Campaign, Observer, Pass, Purpose, Subject, Target};

/// The head is also called with nothing bound, for this many steps and answers.
const STEPS: u64 = 2000;
const ANSWERS: usize = 3;
/// The most ways to call an entry, and the most clauses, that are tried.
const MAX_SUBJECTS: usize = 3;
const MAX_CLAUSES: usize = 60;

pub(super) fn search(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let (program, mut plain) = (campaign.plan.program, campaign.plain());
    // Where a subject has been supplied with what it lacked, only that one gets anywhere.
    plain.sort_by_key(|&position| std::cmp::Reverse(campaign.searched[position].clauses.len()));
    let mut missed = Vec::from_iter(campaign.missed_clauses());
    missed.retain(|&label| program.clause(label).predicate == campaign.task.predicate);
    missed.sort_unstable();
    for position in plain.into_iter().take(MAX_SUBJECTS) {
        for &label in missed.iter().take(MAX_CLAUSES) {
            let is_missed = |campaign: &Campaign| {
                campaign.lacks_clauses() && campaign.missed_clauses().any(|it| it == label)
            };
            if is_missed(campaign) && !campaign.searched[position].summary.is_complete() {
                aim(campaign, position, program.clause(label), observer);
            }
            if is_missed(campaign) && campaign.is_for_tests() && campaign.may_bind_outputs() {
                choose_by_output(campaign, position, program.clause(label), observer);
            }
        }
    }
}

/// What a head, or an instance of one, has for each input of the subject.
fn patterns(subject: &Subject, head: &Term) -> Vec<Term> {
    let free = (head.var_limit()..).map(Term::var);
    let mut patterns = Vec::from_iter(free.take(subject.target.inputs.len()));
    for (argument, pattern) in subject.arguments_and_list().zip(head.args()) {
        if let Some(own) = argument.as_var().and_then(|var| patterns.get_mut(var.index())) {
            *own = pattern.clone();
        }
    }
    patterns
}

fn instances(campaign: &mut Campaign, position: usize, clause: &SourceClause) -> Vec<Vec<Term>> {
    let (options, head) = (campaign.options().clone(), &clause.rule.head);
    let mut how = RunOptions { max_answers: ANSWERS, ..RunOptions::default() };
    (how.limits, how.limits.steps) = (options.limits.clone(), STEPS);
    let goal = Goal { module: clause.predicate.module.clone(), term: head.clone() };
    let run = campaign.survey.worker.machine.run(&goal, &how);
    let answers = run.answers.iter().filter(|it| it.cycles.is_empty()).map(|it| &it.term);
    let heads = answers.chain(std::iter::repeat_n(head, options.tuning.head_instances));

    let searched = &campaign.searched[position];
    let successes = searched.finds.iter().filter(|(_, succeeds)| *succeeds);
    let successes = Vec::from_iter(successes.map(|(values, _)| values.clone()));
    let mut sampler = options.sampler(u64::from(clause.label.0), &campaign.survey.worker.constants);
    let (subject, inputs) = (&searched.subject, &searched.subject.target.inputs);
    let mut seeds = Vec::from_iter(
        heads.map(|it| sampler.instances(inputs, &patterns(subject, it), &successes)),
    );
    seeds.extend(searched.finds.iter().rev().map(|(values, _)| values.clone()));
    seeds.retain(|it| options.is_within_depth(it) && it.iter().all(Term::can_be_source));
    seeds
}

fn aim(
    campaign: &mut Campaign,
    position: usize,
    clause: &SourceClause,
    observer: &mut dyn Observer,
) {
    let subject = &campaign.searched[position].subject;
    let Some(mut target) = observer.target(position, subject, Pass::First) else { return };
    let (whole, patterns) = (target.clone(), patterns(subject, &clause.rule.head));
    if patterns.iter().all(|it| it.as_var().is_some()) || target.has_open_inputs() {
        return;
    }
    for (input, pattern) in target.inputs.iter_mut().zip(&patterns) {
        if pattern.as_var().is_none() {
            input.declared = type_of_instances(pattern);
        }
    }
    let mut seeds = instances(campaign, position, clause);
    seeds.retain(|values| target.allows(values) && whole.allows(values));
    if !seeds.is_empty() {
        let budget = campaign.options().tuning.head_work;
        campaign.search_again(position, (target, seeds), budget, observer);
    }
}

/// `convert(120, minutes(M))`, where an earlier clause would cut with its own result.
fn choose_by_output(
    campaign: &mut Campaign,
    position: usize,
    clause: &SourceClause,
    observer: &mut dyn Observer,
) {
    let searched = &campaign.searched[position];
    let (subject, target, head) = (&searched.subject, &searched.subject.target, &clause.rule.head);
    let first_free = target.names.len() as u32;
    let forms = subject.arguments(&target.template).iter().zip(head.args());
    let forms = forms.filter(|(it, form)| {
        form.as_var().is_none() && it.as_var().is_some_and(|var| var.index() >= target.inputs.len())
    });
    let forms = Vec::from_iter(forms.map(|(output, form)| (output, form.shift_vars(first_free))));
    let must_be_unbound = subject.signature.entry.arguments.iter().any(|it| it.must_be_unbound);
    if forms.is_empty() || must_be_unbound || searched.clauses.contains(&clause.label) {
        return;
    }
    let template = target.template.map_vars(|var| {
        let form = forms.iter().find(|(output, _)| output.as_var() == Some(var));
        form.map_or(Term::Var(var), |(_, form)| form.clone())
    });
    let name = |id: u32| {
        let named = clause.source.names.iter().find(|(_, var)| var.0 == id);
        (None, named.map_or_else(|| Atom::new("X"), |(name, _)| name.clone()))
    };
    let target: Target = target.rebuilt(&template, (0..head.var_limit()).map(name).collect());
    let subject = subject.called_as(campaign.plan, target, Purpose::Further);
    let (seeds, budget) =
        (instances(campaign, position, clause), campaign.options().tuning.head_work);
    campaign.add_within(vec![(subject, seeds)], budget, observer);
}
