//! The comment at the end of a suite, by which an update tells a test that a person deleted from new code.
//!
//! It counts the generated tests, and has three letters for each clause that they enter. Where tests have
//! since been deleted, the clauses that now have gaps are left out of updates until they change.

use std::collections::BTreeSet;

use concolog_explore::Coverage;
use concolog_inputs::stable_hash;
use concolog_program::{Label, Program};
use concolog_syntax::Span;
use rustc_hash::FxHashSet;

use super::{edited, words_of_term};
use crate::outline::Outline;

const COUNT: &str = "% generated tests:";
const ENTERED: &str = "% tested clauses:";
const LEFT_OUT: &str = "% clauses left out:";
const LETTERS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const PER_LINE: usize = 20;

type Mark = [u8; 3];

#[derive(Default)]
pub struct Tested {
    count: usize,
    entered: BTreeSet<Mark>,
    left_out: BTreeSet<Mark>,
    /// Nothing follows the comment in the suite that was read.
    is_last: bool,
}

pub(super) fn is_its_line(comment: &str) -> bool {
    [COUNT, ENTERED, LEFT_OUT].iter().any(|start| {
        let rest = comment.strip_prefix(start).map(str::trim);
        rest.is_some_and(|it| it.bytes().all(|byte| LETTERS.contains(&byte)))
    })
}

/// Suites store it, so it must never change. Layout and comments outside the clause do not count.
fn mark(program: &Program, label: Label) -> Mark {
    let clause = program.clause(label);
    let words = words_of_term(&program.file(clause.file).text, &clause.source);
    let hash = stable_hash(words.flat_map(|word| word.into_bytes().into_iter().chain([0xff])));
    [8, 24, 40].map(|shift| LETTERS[(hash >> shift) as usize % LETTERS.len()])
}

impl Tested {
    /// `generated` is the number of tests that are still as concolog wrote them.
    pub fn read(
        (text, outline): (&str, &Outline),
        generated: usize,
        program: &Program,
        coverage: &Coverage,
    ) -> Tested {
        let after = |start: &'static str| {
            let comments = outline.comments.iter().map(|comment| &text[comment.range()]);
            comments.filter_map(move |comment| comment.strip_prefix(start)).map(str::trim)
        };
        let marks = |start| -> BTreeSet<Mark> {
            after(start).flat_map(|line| line.as_bytes().as_chunks().0).copied().collect()
        };
        let (entered, mut left_out) = (marks(ENTERED), marks(LEFT_OUT));
        if after(COUNT).any(|count| count.parse().is_ok_and(|count: usize| generated < count)) {
            let gaps = coverage.gaps().map(|label| mark(program, label));
            left_out.extend(gaps.filter(|it| entered.contains(it)));
        }
        let present: FxHashSet<_> =
            program.clauses.iter().map(|it| mark(program, it.label)).collect();
        left_out.retain(|it| present.contains(it));
        let is_last = text.trim_end().lines().next_back().is_some_and(is_its_line);
        Tested { left_out, is_last, ..Tested::default() }
    }

    /// The branch points for which no test is to be added.
    pub fn points_left_out(&self, program: &Program) -> impl Iterator<Item = u32> {
        let points = (0..).zip(&program.branches).filter(|_| !self.left_out.is_empty());
        points.filter(|(_, it)| self.left_out.contains(&mark(program, it.clause))).map(|(id, _)| id)
    }

    /// For a suite with this many generated tests, and this coverage.
    pub fn now(&self, count: usize, program: &Program, coverage: &Coverage) -> Tested {
        let entered =
            coverage.branches.iter().filter(|it| it.runs > 0 && it.kind(program).is_some());
        let entered = entered.map(|branch| mark(program, branch.clause)).collect();
        Tested { count, entered, left_out: self.left_out.clone(), ..*self }
    }

    pub fn comment(&self) -> String {
        let mut text = format!("\n{COUNT} {}\n", self.count);
        for (start, marks) in [(ENTERED, &self.entered), (LEFT_OUT, &self.left_out)] {
            for line in Vec::from_iter(marks.iter().copied()).chunks(PER_LINE) {
                text += &format!("{start} {}\n", String::from_utf8_lossy(line.as_flattened()));
            }
        }
        text
    }

    /// The suite with this comment in place of any that it had. What a person has put last stays so.
    pub fn written_into(&self, text: &str, program: &Program) -> String {
        let outline = Outline::of(text, program);
        let old = outline.comments.iter().filter(|comment| is_its_line(&text[comment.range()]));
        let before = |start: usize| text[..start].trim_end().len();
        let removal = |comment: &Span| {
            let end = comment.start + text[comment.range()].trim_end().len();
            (before(comment.start)..end, String::new())
        };
        let mut edits = Vec::from_iter(old.map(removal));
        let place = match (edits.first(), outline.loose.first()) {
            (Some((old, _)), _) if !self.is_last => old.start,
            (None, Some(first)) => before(first.span.start),
            _ => text.trim_end().len(),
        };
        edits.push((place..place, format!("\n{}", self.comment().trim_end())));
        edited(text, edits)
    }
}
