//! The tests and the remarks of any command, in the one shape that HTML, JUnit XML and SARIF are written from.

use concolog_record::wording::printable;
use concolog_record::{Command, Finding, Outcome, Place, Record, Trace, Verdict};
use concolog_suite::Fate;
use serde::Serialize;

use crate::rules::Rule;
use crate::text::{obstacle, verdict};

/// A test, generated or not. For `check` and `diff`, a clean entry passes, a finding fails, and a note is skipped.
pub(crate) struct Case<'d> {
    /// Its entry, or its plunit unit.
    pub group: &'d str,
    pub name: String,
    /// A test of an existing suite has none.
    pub goal: Option<&'d str>,
    /// Where it is written, or else its entry.
    pub place: Option<(&'d str, usize)>,
    pub status: Status,
    pub result: String,
    pub trace: Option<&'d Trace>,
}

/// The first three are what a generated goal does. The test that records this passes.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Succeeds,
    Fails,
    Raises,
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Topic {
    Finding,
    /// What may be a fault, but is not sure to be.
    Note,
    Mutant,
    /// A clause that an existing suite never enters.
    Uncovered,
}

/// Something to say about a place in the source.
pub(crate) struct Remark<'d> {
    pub topic: Topic,
    pub rule: Rule,
    pub predicate: &'d str,
    /// That of its clause.
    pub label: usize,
    pub place: &'d Place,
    pub message: String,
    /// Each under a label, such as "goal".
    pub details: &'d [(&'static str, String)],
    /// The lines of the detail "calls".
    pub chain: &'d [(String, Option<Place>)],
    /// Stays the same when the rest of the file changes.
    pub fingerprint: Option<&'d str>,
}

impl<'d> Remark<'d> {
    fn of(topic: Topic, finding: &'d Finding) -> Remark<'d> {
        let Finding { kind, predicate, place, details, .. } = finding;
        let (rule, fingerprint) = (Rule::of(*kind), Some(&*finding.fingerprint));
        Remark {
            topic,
            rule,
            predicate,
            label: finding.clause as usize,
            place,
            message: finding.message.clone(),
            details,
            chain: &finding.chain,
            fingerprint,
        }
    }

    /// The message, and then a line for each detail.
    pub fn text(&self) -> String {
        let details = self.details.iter().map(|(label, text)| format!("\n{label}: {text}"));
        std::iter::once(self.message.clone()).chain(details).collect()
    }
}

/// The files that the user named, or the first of many.
pub(crate) fn name(record: &Record) -> String {
    let roots = record.files.iter().filter(|file| file.root && !file.suite);
    let mut names = Vec::from_iter(roots.map(|file| printable(&file.path.to_string_lossy())));
    if names.is_empty() {
        names.extend(record.left_out.iter().map(|it| printable(&it.file)));
    }
    match &names[..] {
        [first, _, _, _, ..] => format!("{first} and {} more files", names.len() - 1),
        few => few.join(", "),
    }
}

fn of_findings(record: &Record) -> impl Iterator<Item = Remark<'_>> {
    let findings = record.findings.iter().map(|it| Remark::of(Topic::Finding, it));
    findings.chain(record.notes.iter().map(|it| Remark::of(Topic::Note, it)))
}

pub(crate) fn remarks(record: &Record) -> Vec<Remark<'_>> {
    let mut others = Vec::new();
    for (label, clause) in (1..).zip(&record.clauses) {
        let plain = |topic, rule, place, message| Remark {
            topic,
            rule,
            predicate: &clause.predicate,
            label,
            place,
            message,
            details: &[],
            chain: &[],
            fingerprint: None,
        };
        others.extend(clause.mutants.iter().filter(|it| it.fate == Fate::Survived).map(|it| {
            plain(Topic::Mutant, Rule::SURVIVING_MUTANT, &it.place, it.description.clone())
        }));
        others.extend((clause.runs == Some(0) && record.command == Command::Cover).then(|| {
            let message =
                format!("no test enters this clause of {}: {}", clause.predicate, obstacle(clause));
            plain(Topic::Uncovered, Rule::UNCOVERED_CLAUSE, &clause.place, message)
        }));
    }
    of_findings(record).chain(others).collect()
}

pub(crate) fn cases(record: &Record) -> Vec<Case<'_>> {
    let case = |group, name: &str, status, result| Case {
        group,
        name: name.to_owned(),
        goal: None,
        place: None,
        status,
        result,
        trace: None,
    };
    let mut cases = Vec::new();
    for entry in &record.entries {
        let place = record.place_of(entry).map(|place| (&*place.file, place.line));
        cases.extend(entry.tests.iter().map(|test| {
            let status = match test.outcome {
                Outcome::Success => Status::Succeeds,
                Outcome::Failure => Status::Fails,
                Outcome::Error => Status::Raises,
                Outcome::Limit | Outcome::Blocked => Status::Skipped,
            };
            Case {
                goal: Some(&test.row.0),
                place,
                trace: Some(&test.trace),
                ..case(&*entry.entry, &test.name, status, test.row.1.clone())
            }
        }));
        cases.extend(entry.clean.then(|| {
            let result = verdict(entry, record.command);
            Case { place, ..case(&entry.predicate, &entry.entry, Status::Passed, result) }
        }));
    }
    cases.extend(of_findings(record).map(|remark| {
        let status = if remark.topic == Topic::Note { Status::Skipped } else { Status::Failed };
        let name = format!("{} {}", remark.rule.id, remark.fingerprint.unwrap_or_default());
        Case {
            place: Some((&remark.place.file, remark.place.line)),
            ..case(remark.predicate, &name, status, remark.text())
        }
    }));
    cases.extend(record.suite_tests.iter().map(|test| {
        let status = match test.outcome {
            Verdict::Passed => Status::Passed,
            Verdict::Failed => Status::Failed,
            Verdict::Skipped => Status::Skipped,
        };
        let result = test.reason.clone().unwrap_or_else(|| "passed".to_owned());
        Case {
            place: Some((&test.file, test.line)),
            trace: Some(&test.trace),
            ..case(&test.unit, &test.name, status, result)
        }
    }));
    cases.extend(
        record
            .left_out
            .iter()
            .map(|it| case(&it.file, "is left out", Status::Failed, it.reason.clone())),
    );
    cases
}
