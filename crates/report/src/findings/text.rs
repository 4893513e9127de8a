//! Findings for people, in the manner of a compiler.

use std::fmt::Write;

use annotate_snippets::{Level, Renderer};
use concolog_check::{Caller, Ending, Examined, Example, Finding};
use concolog_syntax::{WriteOptions, name_variables, write_term};
use concolog_term::Term;

use super::{Findings, Inquiry, extent_text, location};
use crate::notation::{Notation, answer_text, ended, name_all};
use crate::text::{counted, path_text, shortened, verdict, write_unsupported};
use crate::{MARKER, marked_line};

const MAX_ANSWERS: usize = 4;
const MAX_CALLS: usize = 6;
const MAX_WIDTH: usize = 160;

impl Findings<'_> {
    /// With `marked`, it starts with the line that lets a later run overwrite it.
    pub fn text(&self, marked: bool) -> String {
        let notation = Notation::of(self.program);
        let mut page = if marked { format!("Findings {MARKER}\n\n") } else { String::new() };
        for finding in &self.inspection.findings {
            let _ = writeln!(page, "{}\n", self.diagnostic(finding, &notation));
        }
        for note in &self.inspection.notes {
            let (kind, place) = (note.kind.name(), location(note, self.program));
            let _ = writeln!(page, "note[{kind}]: {place}: {}", note.message);
            if let Some(example) = &note.example {
                let goal = shortened(&query(example, &notation), MAX_WIDTH);
                let _ = writeln!(page, "  goal: {goal}");
            }
            let _ = writeln!(page, "  not a finding: {}\n", note.explanation);
        }
        page + &self.summary()
    }

    /// How far each entry was searched, and how much was found.
    pub fn summary(&self) -> String {
        let (inspection, mut page) = (self.inspection, String::new());
        for entry in &inspection.entries {
            let origin = if entry.signature.inferred { " (inferred)" } else { "" };
            let _ = writeln!(page, "{}{origin}: {}", entry.signature, self.verdict(entry));
        }
        write_unsupported(&mut page, &self.unsupported());
        let noun = if self.inquiry == Inquiry::Diff { "difference" } else { "finding" };
        page += &match inspection.findings.len() {
            0 => format!("No {noun}s"),
            count => counted(count, noun),
        };
        if inspection.verified && !inspection.findings.is_empty() {
            page += ", confirmed in SWI-Prolog";
        }
        if !inspection.notes.is_empty() {
            let _ = write!(page, "; {}", counted(inspection.notes.len(), "note"));
        }
        if inspection.silenced > 0 {
            let _ = write!(page, "; {} allowed by a comment", inspection.silenced);
        }
        page + "\n"
    }

    pub(super) fn verdict(&self, entry: &Examined) -> String {
        let goals = counted(entry.summary.runs, "goal");
        let extent = entry.extent.map(extent_text);
        match (extent, self.inquiry) {
            (_, Inquiry::Diff) if !entry.clean => "differs".to_owned(),
            (Some(extent), Inquiry::Diff) => format!("no difference {extent}"),
            (None, Inquiry::Diff) => format!("the same on {goals}, but the search is not complete"),
            _ if entry.is_property && !entry.clean => {
                format!("{goals}, of which some did not succeed")
            }
            (Some(extent), _) if entry.is_property => format!("holds {extent}"),
            (None, _) if entry.is_property => {
                format!("held on {goals}, but the search is not complete")
            }
            (Some(extent), _) => format!("{goals}, complete {extent}"),
            (None, _) => format!("{goals}, {}", verdict(&entry.summary)),
        }
    }

    fn diagnostic(&self, finding: &Finding, notation: &Notation) -> String {
        let (file, span) = (finding.place.file(self.program), finding.place.span);
        let snippet =
            marked_line(&file.text, &file.lines, span.range()).path(path_text(&file.path));
        let remarks = self.remarks(finding, notation).into_iter();
        let report = Level::ERROR
            .primary_title(shortened(&finding.message, MAX_WIDTH))
            .id(finding.kind.name())
            .element(snippet)
            .elements(remarks.map(|(label, text)| Level::NOTE.with_name(label).message(text)));
        Renderer::plain().render(&[report])
    }

    pub(super) fn remarks(
        &self,
        finding: &Finding,
        notation: &Notation,
    ) -> Vec<(&'static str, String)> {
        let mut remarks = Vec::new();
        if let Some(example) = &finding.example {
            remarks.push(("goal", query(example, notation)));
            let label = if self.inquiry == Inquiry::Diff { "new version" } else { "result" };
            remarks.push((label, result(example, notation)));
            if let Some((label, other)) = &finding.contrast {
                let is_other_goal = other.goal.term != example.goal.term;
                let goal = is_other_goal.then(|| query(other, notation) + " gives ");
                remarks.push((label, goal.unwrap_or_default() + &result(other, notation)));
            }
        }
        if self.inquiry == Inquiry::Check {
            remarks.push(("expected", finding.explanation.clone()));
        }
        if finding.calls.len() > 1 {
            remarks.push(("calls", self.chain(&finding.calls, finding, notation)));
        }
        remarks
    }

    /// Of a goal that does not end, the first calls show how it goes on. Of an error, the last matter too.
    fn chain(&self, calls: &[Caller], finding: &Finding, notation: &Notation) -> String {
        let line = |call: &Caller| {
            let goal = call.goal.as_ref().map(|goal| readable(goal, notation));
            let goal =
                shortened(&goal.unwrap_or_else(|| call.predicate.to_string()), MAX_WIDTH / 2);
            match call.place {
                Some(place) => {
                    let file = path_text(&place.file(self.program).path);
                    format!("{goal} at {file}:{}", place.line(self.program))
                }
                None => goal,
            }
        };
        let raises = |it: &Example| matches!(it.behaviour.ending, Ending::Raises { .. });
        let last = if finding.example.as_ref().is_some_and(raises) { MAX_CALLS / 2 } else { 0 };
        let mut lines: Vec<String> = calls.iter().map(line).collect();
        if lines.len() > MAX_CALLS {
            lines.splice(MAX_CALLS - last..lines.len() - last, ["...".to_owned()]);
        }
        lines.join("\n")
    }
}

fn readable(term: &Term, notation: &Notation) -> String {
    let options = WriteOptions { variable_names: name_variables(term), ..WriteOptions::listing() };
    write_term(term, &notation.operators, &options)
}

/// The goal as it is typed at the top level.
fn query(example: &Example, notation: &Notation) -> String {
    let goal = &example.goal;
    let term = notation.at_top_level(notation.callable(goal, &goal.term));
    let variable_names = name_all(&term, &example.variable_names, true);
    let options = WriteOptions { variable_names, ..WriteOptions::listing() };
    let text = write_term(&term, &notation.operators, &options);
    ended(text).trim_end().to_owned()
}

/// The answers and what follows them, much as the top level shows them.
pub(super) fn result(example: &Example, notation: &Notation) -> String {
    let (goal, behaviour) = (&example.goal.term, &example.behaviour);
    let names = name_all(goal, &example.variable_names, true);
    let answers = behaviour.answers.iter().take(MAX_ANSWERS).map(|answer| {
        let text = answer_text(
            goal,
            &names,
            &answer.term,
            (&answer.cycles, &answer.residuals),
            &notation.operators,
        );
        let open = if text == "true" && !goal.is_ground() { ", with nothing bound" } else { "" };
        shortened(&text, MAX_WIDTH) + open
    });
    let mut parts: Vec<String> = answers.collect();
    if behaviour.answers.len() > MAX_ANSWERS || matches!(behaviour.ending, Ending::More) {
        parts.push("...".to_owned());
    }
    parts.extend(match &behaviour.ending {
        Ending::Fails if parts.is_empty() => Some("false".to_owned()),
        Ending::Fails | Ending::More => None,
        Ending::Raises { ball, .. } => Some(match ball.as_callable() {
            Some(("error", [formal, _])) => {
                format!("raises {}", shortened(&notation.term(formal), MAX_WIDTH))
            }
            _ => format!("throws {}", shortened(&notation.term(ball), MAX_WIDTH)),
        }),
        Ending::Never => Some("does not end".to_owned()),
        Ending::Unknown => Some("has not ended within the limits".to_owned()),
    });
    let mut text = parts.join(" ; ");
    let output = shortened(&behaviour.output_until(usize::MAX), MAX_WIDTH);
    if !output.is_empty() {
        let _ = write!(text, ", prints {}", notation.term(&Term::string(output)));
    }
    text
}
