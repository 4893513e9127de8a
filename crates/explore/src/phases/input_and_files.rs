//! Calls that read standard input, or that use streams and files: `with_answers([yes, no], advise)`.
//!
//! The runs of a subject tell what they lacked. It is searched again with that supplied, which may show more.

use std::collections::VecDeque;

use concolog_engine::{Fixture, Reading};
use concolog_program::PredicateKey;
use concolog_term::Term;

use crate::supplies::{Lacks, Need, Supplies};
use crate::{Campaign, Observer, Purpose, Role};

/// How many of the program's words and separators the first contents are made of.
const WORDS: usize = 8;
const SEPARATORS: usize = 3;
/// The length of the first lists of answers. A test keeps only those that are read.
const ANSWERS: usize = 6;

pub(super) fn search(campaign: &mut Campaign, observer: &mut dyn Observer) {
    let is_fixture = |key: &PredicateKey| key.arity == 2 && Fixture::named(&key.name).is_some();
    for plain in 0..campaign.searched.len() {
        let searched = &mut campaign.searched[plain];
        let Lacks { needs, files } = std::mem::take(&mut searched.lacks);
        searched.summary.missing_files.extend(files);
        let is_plain =
            searched.subject.role == Role::Plain && !searched.subject.target.is_sequence();
        // A test could not tell a helper from a predicate of the program that has its name.
        let has_room = || !campaign.plan.program.clauses.iter().any(|it| is_fixture(&it.predicate));
        if !needs.is_empty() && is_plain && has_room() {
            // Its search got no further than the first use of what it lacked.
            searched.summary.partial |= !std::mem::take(&mut searched.summary.losses).is_empty();
            supply(campaign, plain, &needs, observer);
        }
    }
}

fn supply(campaign: &mut Campaign, plain: usize, needs: &[Need], observer: &mut dyn Observer) {
    let mut pending = VecDeque::from(successors(&Supplies::default(), needs));
    let mut tried = vec![Supplies::default()];
    let mut project_has_files = needs.iter().any(|need| matches!(need, Need::Directory(_)));
    while let Some(supplies) = pending.pop_front() {
        if tried.contains(&supplies) || tried.len() > campaign.options().tuning.supplied_subjects {
            continue;
        }
        let (position, base) = (campaign.searched.len(), &campaign.searched[plain]);
        let purpose = base.subject.purpose.max(Purpose::Further);
        let subject =
            base.subject.called_as(campaign.plan, supplies.around(&base.subject), purpose);
        let seeds = seeds(
            &supplies.origins(&base.subject),
            &base.inputs,
            &campaign.survey.worker.constants,
        );
        campaign.add_within(vec![(subject, seeds)], campaign.survey.budget(), observer);
        if let Some(searched) = campaign.searched.get_mut(position) {
            let Lacks { needs, files } = std::mem::take(&mut searched.lacks);
            project_has_files |= needs.iter().any(|need| matches!(need, Need::Directory(_)));
            // That a temporary directory lacks a file says nothing of a project which has some.
            let is_telling = supplies.is_in_project() || !project_has_files;
            searched.summary.missing_files.extend(files.into_iter().filter(|_| is_telling));
            pending.extend(successors(&supplies, &needs));
        }
        tried.push(supplies);
    }
}

/// One that meets as many of the needs as go together, and one for each need that this leaves out.
fn successors(supplies: &Supplies, needs: &[Need]) -> Vec<Supplies> {
    let meeting_all = |start: Supplies| {
        needs.iter().fold(start, |so_far, need| so_far.with(need).unwrap_or(so_far))
    };
    let starts = needs
        .iter()
        .filter_map(|need| supplies.with(need).or_else(|| supplies.with_other_input(need)));
    starts.map(meeting_all).collect()
}

/// The subject's own inputs so far, each with contents that are made of what the program spells out.
fn seeds(
    origins: &[Result<usize, Reading>],
    own: &[Vec<Term>],
    constants: &[Term],
) -> Vec<Vec<Term>> {
    let (texts, answers) = (lines(constants), answers(constants));
    let count = origins.iter().map(|origin| match origin {
        Ok(_) => own.len(),
        Err(Reading::Text) => texts.len(),
        Err(Reading::Terms) => answers.len(),
    });
    let seed = |n: usize| {
        let pick = |from: &[Term]| from.iter().cycle().nth(n).cloned();
        let values = origins.iter().map(|origin| match origin {
            Ok(input) => own.iter().cycle().nth(n).map(|values| values[*input].clone()),
            Err(Reading::Text) => pick(&texts),
            Err(Reading::Terms) => pick(&answers),
        });
        values.collect::<Option<Vec<Term>>>()
    };
    (0..count.max().unwrap_or(0)).filter_map(seed).collect()
}

/// A text that is split before it is looked at shows the solver no way to its fields, so these have some.
fn lines(constants: &[Term]) -> Vec<Term> {
    let texts = constants.iter().filter_map(|it| match it {
        Term::Atom(text) | Term::String(text) if !text.is_empty() => Some(text.as_str()),
        _ => None,
    });
    let words = texts.clone().filter(|it| it.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    let words: Vec<&str> = ["1"].into_iter().chain(words.take(WORDS)).collect();
    let separators = texts.filter(|it| matches!(it.as_bytes(), [byte] if byte.is_ascii_punctuation() || b" \t".contains(byte)));
    let mut lines: Vec<String> = words.iter().map(|word| format!("{word}\n")).collect();
    for separator in separators.take(SEPARATORS) {
        lines.extend(words.iter().map(|word| format!("{word}{separator}2\n")));
        lines.push(format!("1{separator}2{separator}3\n"));
    }
    lines.push((1..=9).map(|digit| format!("{digit}\n")).collect());
    lines.iter().map(|line| Term::string(line.as_str())).collect()
}

fn answers(constants: &[Term]) -> Vec<Term> {
    let is_word = |it: &&Term| {
        it.as_atom().is_some_and(|name| name.bytes().all(|byte| byte.is_ascii_lowercase()))
    };
    let usual = [Term::atom("yes"), Term::atom("no"), Term::int(1)];
    let words = usual.iter().chain(constants.iter().filter(is_word).take(WORDS));
    words.map(|word| Term::list(vec![word.clone(); ANSWERS])).collect()
}
