//! A grammar run backwards, and a relation in its other modes.

use concolog_inputs::{Sampler, cost};
use concolog_program::{Mode, Signature};
use concolog_term::{Term, Type, TypeView};

use crate::{Campaign, Observer, Pass, Subject, Target};

/// The work for running a grammar backwards in one way.
const WORK: u64 = 30_000;
/// So many of the texts that it gives are parsed.
const MAX_TEXTS: usize = 48;

/// What a grammar gives when its list is left open.
#[derive(Default)]
struct Generated {
    /// Calls of `phrase/2` with a whole list.
    calls: Vec<Term>,
    /// The inputs of those that left no terminal open.
    exact: Vec<Vec<Term>>,
    /// The well-typed goals that raised an error or did not end.
    faults: usize,
}

/// The texts that a grammar generates are inputs for its parser. Generating is tested too, where it works.
pub(super) fn grammars(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let mut parsers = campaign.plain();
    parsers.retain(|&position| campaign.searched[position].subject.signature.entry.grammar);
    let Some(&first) = parsers.first() else { return };
    let Subject { entry, signature, .. } = campaign.searched[first].subject.clone();
    let is_for_tests = campaign.is_for_tests();
    let takes_values = signature.entry.arguments.iter().any(|it| it.mode != Mode::Out);
    if campaign.survey.wanted.is_empty() && !(is_for_tests && takes_values) {
        return;
    }

    let mut given = signature.clone();
    given.entry.arguments.iter_mut().for_each(|argument| argument.mode = Mode::In);
    let parser = Subject::all(campaign.plan, entry, &given, Target::of(&given, false)).remove(0);
    let printer = Subject { target: parser.target.generating(), ..parser };
    let mut generated = generate(campaign, &printer);
    if !takes_values && !signature.entry.arguments.is_empty() {
        let open = campaign.searched[first].subject.clone();
        let open = Subject { target: open.target.generating(), ..open };
        generated.calls.extend(generate(campaign, &open).calls);
    }

    for position in parsers {
        let subject = campaign.searched[position].subject.clone();
        let is_needed =
            !campaign.survey.wanted.is_empty() || !campaign.has_succeeded(subject.entry);
        let Some(target) = observer.target(position, &subject, Pass::First).filter(|_| is_needed)
        else {
            continue;
        };
        let values = generated.calls.iter().filter_map(|call| subject.target.values_in(call));
        let seeds = Vec::from_iter(values.filter(|values| target.allows(values)));
        if !seeds.is_empty() {
            let budget = campaign.survey.budget() / 4;
            campaign.search_again(position, (target, seeds), budget, observer);
        }
    }
    // Nothing promises that a parser can generate, so only tests are made of that, and no findings.
    let works = generated.exact.len() > generated.faults;
    if is_for_tests && works && (takes_values || !campaign.survey.wanted.is_empty()) {
        let budget = campaign.survey.budget() / 4;
        campaign.add_within(vec![(printer, generated.exact)], budget, observer);
    }
}

fn generate(campaign: &mut Campaign, subject: &Subject) -> Generated {
    let (target, mut generated) = (subject.target.typed(), Generated::default());
    let seeds = campaign.seeds(subject, &target);
    let terminal = match subject.signature.preferred.last() {
        Some(Type::List(element)) => element.view(),
        _ => TypeView::ANY,
    };
    let mut sampler = campaign.options().sampler(0, &[]);
    campaign.search_aside((target, seeds), WORK, |found| {
        let answers = found.run.answers.iter().filter(|it| it.cycles.is_empty() && found.new_path);
        for (number, answer) in answers.enumerate() {
            let text = &answer.term.args()[1];
            if number == 0 && text.is_ground() && text.as_list().is_some() {
                generated.exact.push(found.values.clone());
            }
            generated.calls.push(filled(&answer.term, terminal, &mut sampler));
        }
        generated.faults += usize::from(found.run.answers.is_empty() && !found.run.has_failed());
    });
    generated.calls.sort_by_cached_key(|call| cost(&call.args()[1..]));
    generated.calls.dedup();
    // Texts of every size are kept.
    let stride = generated.calls.len().div_ceil(MAX_TEXTS).max(1);
    generated.calls = generated.calls.into_iter().step_by(stride).collect();
    generated
}

/// The call with a value for each terminal that the grammar has left open.
fn filled(call: &Term, terminal: TypeView, sampler: &mut Sampler) -> Term {
    let open = call.args()[1].vars();
    let values = Vec::from_iter(open.iter().map(|_| sampler.value(terminal, 1, 1)));
    let tail = call.args()[1].list_prefix().1.as_var();
    call.map_vars(|var| match open.iter().position(|it| *it == var) {
        _ if Some(var) == tail => Term::Nil,
        Some(position) => values[position].clone(),
        None => Term::Var(var),
    })
}

/// Code that a predicate's mode leaves unused may be for another, as after `var(Result)`. That mode is
/// tested if it gets there. Nothing promises it, so it gives no findings.
pub(super) fn relations(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let Some((entry, signature)) = campaign.entries().next() else { return };
    if !campaign.is_for_tests() || !campaign.plan.by_default || !signature.inferred {
        return;
    }
    let is_new = |other: &Signature| campaign.signatures.iter().all(|it| it.entry != other.entry);
    let others = campaign.plan.analysis.other_directions(signature).into_iter().filter(is_new);
    let others = Vec::from_iter(others.take(campaign.options().tuning.other_modes));
    let answers = Vec::from_iter(campaign.of_entry(entry).flat_map(|(_, it)| it.answers.clone()));
    for other in others {
        let (entry, wanted) = (campaign.signatures.len(), campaign.survey.wanted.clone());
        if wanted.is_empty() {
            return;
        }
        campaign.signatures.push(other);
        let seeded = |subject: Subject| {
            let seeds =
                answers.iter().filter_map(|answer| subject.target.values_in(answer)).collect();
            (subject, seeds)
        };
        let subjects = campaign.subjects_of(entry).into_iter().map(seeded).collect();
        campaign.add_within(subjects, campaign.survey.budget() / 4, observer);
        if campaign.survey.wanted.len() == wanted.len() || !campaign.has_succeeded(entry) {
            campaign.abandoned.push(entry);
            campaign.survey.wanted = wanted;
        }
    }
}
