//! The record of what `check` or `diff` has found.

use concolog_check::{self as check, Ending, Example, Inspection, Kind, Level};
use concolog_explore::Extent;
use concolog_program::Program;
use serde::{Deserialize, Serialize};

use crate::notation::Notation;
use crate::wording::{MAX_WIDTH, printable, query, readable, result, shortened};
use crate::{Command, Entry, Place, Record};

const MAX_CALLS: usize = 6;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Finding {
    pub kind: Kind,
    pub goal: Option<String>,
    #[serde(flatten)]
    pub place: Place,
    pub column: usize,
    /// The label of its clause.
    #[serde(default)]
    pub clause: u32,
    pub predicate: String,
    pub message: String,
    pub explanation: String,
    /// The likely cause, or how to mend it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    result: Option<Behaviour>,
    contrast: Option<Contrast>,
    pub(crate) calls: Vec<Call>,
    pub witness: Option<String>,
    pub fingerprint: String,
    /// Those with a lower one come first.
    #[serde(default)]
    pub(crate) rank: u8,
    /// It is a difference whose goal gets to the changed predicate only through another.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) indirect: bool,
    /// What people are told of it, each under a label such as "goal".
    #[serde(skip)]
    pub details: Vec<(&'static str, String)>,
    /// The lines of the detail "calls": each call, and where it is made.
    #[serde(skip)]
    pub chain: Vec<(String, Option<Place>)>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Behaviour {
    answers: Vec<String>,
    then: Then,
    error: Option<String>,
    output: String,
    text: String,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Then {
    Failure,
    Error,
    Never,
    More,
    Limit,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Contrast {
    label: String,
    goal: String,
    result: Behaviour,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Call {
    predicate: String,
    goal: Option<String>,
    file: Option<String>,
    line: Option<usize>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Property {
    pub entry: String,
    pub holds: bool,
    /// It is known to hold only up to this depth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<u32>,
}

struct Writer<'w> {
    program: &'w Program,
    command: Command,
    portable: Notation<'w>,
    readable: Notation<'w>,
}

impl Writer<'_> {
    fn goal(&self, example: &Example) -> String {
        self.portable.term(&self.portable.callable(&example.goal, &example.goal.term))
    }

    fn behaviour(&self, example: &Example) -> Behaviour {
        let (behaviour, notation) = (&example.behaviour, &self.portable);
        let (then, error) = match &behaviour.ending {
            Ending::Fails => (Then::Failure, None),
            Ending::Raises { ball, .. } => (Then::Error, Some(notation.term(ball))),
            Ending::Never => (Then::Never, None),
            Ending::More => (Then::More, None),
            Ending::Unknown => (Then::Limit, None),
        };
        let answers = behaviour
            .answers
            .iter()
            .map(|it| notation.term(&notation.callable(&example.goal, &it.term)));
        let (output, text) = (behaviour.output_until(usize::MAX), result(example, notation));
        Behaviour { answers: answers.collect(), then, error, output, text }
    }

    fn place(&self, place: check::Place) -> Place {
        Place::new(self.program, place.clause, place.span)
    }

    fn finding(&self, finding: &check::Finding) -> Finding {
        let (program, place) = (self.program, finding.place);
        let call = |call: &check::Caller| {
            let (file, line) =
                call.place.map(|it| self.place(it)).map(|it| (it.file, it.line)).unzip();
            Call {
                predicate: call.predicate.to_string(),
                goal: call.goal.as_ref().map(|it| self.portable.term(it)),
                file,
                line,
            }
        };
        let contrast = |(label, it): &(&str, Example)| Contrast {
            label: label.to_string(),
            goal: self.goal(it),
            result: self.behaviour(it),
        };
        let chain = self.chain(finding);
        Finding {
            kind: finding.kind,
            goal: finding.example.as_ref().map(|example| self.goal(example)),
            place: self.place(place),
            column: place.file(program).lines.line_column(place.span.start).1,
            clause: place.clause.0,
            predicate: program.clause(place.clause).predicate.to_string(),
            message: finding.message.clone(),
            explanation: finding.explanation.clone(),
            hint: finding.hint.clone(),
            result: finding.example.as_ref().map(|example| self.behaviour(example)),
            contrast: finding.contrast.as_ref().map(contrast),
            calls: finding.calls.iter().map(call).collect(),
            witness: finding.replay.as_ref().map(|replay| self.portable.term(&replay.witness)),
            fingerprint: finding.fingerprint(),
            rank: finding.rank(),
            indirect: finding.kind == Kind::Difference
                && finding.example.as_ref().is_some_and(|example| {
                    let name = &self.program.clause(finding.place.clause).predicate.name;
                    !concolog_explore::goals::mentions(&example.goal.term, &[name])
                }),
            details: self.details(finding, &chain),
            chain,
        }
    }

    fn details(
        &self,
        finding: &check::Finding,
        chain: &[(String, Option<Place>)],
    ) -> Vec<(&'static str, String)> {
        let (mut details, notation) = (Vec::new(), &self.readable);
        if let Some(example) = &finding.example {
            details.push(("goal", query(example, notation)));
            let label = if self.command == Command::Diff { "new version" } else { "result" };
            details.push((label, result(example, notation)));
            if let Some((label, other)) = &finding.contrast {
                let goal = (other.goal.term != example.goal.term)
                    .then(|| query(other, notation) + " gives ");
                details.push((label, goal.unwrap_or_default() + &result(other, notation)));
            }
        }
        let is_note = finding.level == Level::Note;
        details.extend(
            (self.command == Command::Check && !is_note)
                .then(|| ("expected", finding.explanation.clone())),
        );
        let line = |(call, place): &(String, Option<Place>)| match place {
            Some(place) => format!("{call} at {}:{}", printable(&place.file), place.line),
            None => call.clone(),
        };
        let lines = Vec::from_iter(chain.iter().map(line));
        details.extend((lines.len() > 1).then(|| ("calls", lines.join("\n"))));
        details.extend(finding.hint.clone().map(|hint| ("help", hint)));
        details.extend(is_note.then(|| ("not a finding", finding.explanation.clone())));
        details
    }

    /// Of a goal that does not end, the first calls show how it goes on. Of an error, the last matter too.
    fn chain(&self, finding: &check::Finding) -> Vec<(String, Option<Place>)> {
        let line = |call: &check::Caller| {
            let goal = call.goal.as_ref().map(|goal| readable(goal, &self.readable));
            let text = goal.unwrap_or_else(|| call.predicate.to_string());
            (shortened(&text, MAX_WIDTH / 2), call.place.map(|it| self.place(it)))
        };
        let raises = |it: &Example| matches!(it.behaviour.ending, Ending::Raises { .. });
        let last = if finding.example.as_ref().is_some_and(raises) { MAX_CALLS / 2 } else { 0 };
        let mut lines = Vec::from_iter(finding.calls.iter().map(line));
        if lines.len() > MAX_CALLS {
            lines.splice(MAX_CALLS - last..lines.len() - last, [("...".to_owned(), None)]);
        }
        lines
    }
}

impl Record {
    /// In `diff`, `program` is the new version.
    pub fn of_inspection(command: Command, program: &Program, inspection: &Inspection) -> Record {
        let mut record = Record::new(command, program, &inspection.coverage);
        record.explain(&inspection.gaps, &inspection.coverage);
        for it in &inspection.entries {
            let (complete, is_property, clean) = (it.extent.is_some(), it.is_property, it.clean);
            let depth = if let Some(Extent::Depth(depth)) = it.extent { Some(depth) } else { None };
            record.entries.push(Entry {
                complete,
                depth,
                is_property,
                clean,
                ..Entry::new(program, &it.signature, &it.summary)
            });
            record.missing_files.extend(it.summary.missing_files.iter().cloned());
            record.unsupported.extend(it.summary.unsupported.iter().cloned());
        }
        record.entries.sort_by_key(|entry| entry.clause);
        let properties = record.entries.iter().filter(|entry| entry.is_property);
        let property = |it: &Entry| Property {
            entry: it.entry.clone(),
            holds: it.clean && it.complete,
            depth: it.depth.filter(|_| it.clean),
        };
        let writer = Writer {
            program,
            command,
            portable: Notation::portable(program),
            readable: Notation::of(program),
        };
        Record {
            properties: properties.map(property).collect(),
            findings: inspection.findings.iter().map(|it| writer.finding(it)).collect(),
            notes: inspection.notes.iter().map(|it| writer.finding(it)).collect(),
            typed_goal: (inspection.typed_goal.as_ref())
                .map(|it| (query(it, &writer.readable), result(it, &writer.readable))),
            silenced: inspection.silenced,
            verified: inspection.verified,
            dropped: inspection
                .dropped
                .iter()
                .flat_map(|it| &it.example)
                .map(|it| writer.goal(it))
                .collect(),
            ..record
        }
    }
}
