//! Brings the text of a suite up to date by the smallest edits, and says what has changed.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use concolog_engine::TestResult;
use concolog_explore::Coverage;
use concolog_program::Program;
use concolog_record::wording::{counted, shortened};
use concolog_record::{Command, Record, reason};
use concolog_suite::authorship::{Edit, FORMAT, edited, format_of};
use concolog_suite::outline::{Outline, Unit, WrittenTest, comments_before, terms_in};
use concolog_suite::{RESET_STATE, Review, Reviewed, Standing, Suite, Test};
use concolog_syntax::{ReadTerm, Span, WriteOptions, write_term, writeq};
use concolog_term::Term;

use super::clause::TestClause;
use super::{Layout, Page, library_directives, of_suite, write_unit};
use concolog_record::notation::Notation;

const MAX_WIDTH: usize = 300;

pub struct Revision<'r> {
    pub program: &'r Program,
    pub review: &'r Review,
    /// The tests for code that the old ones do not reach.
    pub further: &'r Suite,
}

/// What a helper defines, or the directive that it is.
fn purpose(helper: &ReadTerm) -> Term {
    match helper.term.as_callable() {
        Some((":-", [head, _])) => {
            let (name, args) = head.as_callable().unwrap_or_default();
            Term::compound("/", [Term::atom(name), Term::int(args.len() as i64)])
        }
        // A directive that is written again has other variables.
        _ => helper.term.normalize_vars(),
    }
}

/// A term with the comment lines that stand directly above it, as far as they are wanted.
fn with_comments(text: &str, read: &ReadTerm, is_wanted: impl Fn(Span) -> bool) -> Range<usize> {
    let mut start = read.span.start;
    for comment in comments_before(read).rev().take_while(|&comment| is_wanted(comment)) {
        let line_start = text[..comment.start].rfind('\n').map_or(0, |end| end + 1);
        if text[comment.end..start].matches('\n').count() > 1
            || !text[line_start..comment.start].trim().is_empty()
        {
            break;
        }
        start = comment.start;
    }
    start..read.span.end
}

/// Where the line ends on which a term ends, if only a comment follows it there.
fn line_end(text: &str, end: usize) -> usize {
    let rest = text[end..].lines().next().unwrap_or_default();
    if rest.trim().is_empty() || rest.trim_start().starts_with('%') {
        end + rest.len()
    } else {
        end
    }
}

/// Takes out a range, with the blank lines that set it apart.
fn deletion(text: &str, range: Range<usize>) -> Edit {
    let (before, after) = (&text[..range.start], &text[range.end..]);
    let gap = &after[..after.len() - after.trim_start().len()];
    let has_blank_line = before[before.trim_end().len()..].matches('\n').count() > 1;
    let range = match gap.find('\n') {
        Some(_) if has_blank_line => {
            line_end(text, before.trim_end().len())..line_end(text, range.end)
        }
        Some(end) if before.ends_with('\n') => range.start..range.end + end + 1,
        _ => range,
    };
    (range, String::new())
}

fn on_one_line(text: &str) -> String {
    shortened(&text.lines().map(str::trim).collect::<Vec<_>>().join(" "), MAX_WIDTH)
}

fn expectation(text: &str, test: &WrittenTest) -> String {
    test.options_span().map_or_else(|| "true".to_owned(), |span| on_one_line(&text[span.range()]))
}

/// Names a test of the suite at `path`, and says why it fails.
pub fn failure_line(result: &TestResult, path: &Path) -> String {
    let (name, reason) = (writeq(&result.name), reason(&result.verdict).unwrap_or_default());
    format!("{}:{}: {} fails: {reason}\n", path.display(), result.line, on_one_line(&name))
}

impl Revision<'_> {
    /// The clause that says what the test's goal does now, if the test is to be written again.
    fn rewritten(&self, test: &Reviewed) -> Option<(String, WrittenTest)> {
        let now =
            test.now.as_ref().filter(|_| test.is_generated && test.standing != Standing::Holds)?;
        let old = self.review.written(test);
        let name = old.name().as_atom().map_or_else(|| "test".to_owned(), ToString::to_string);
        let notation = Notation::of(self.program);
        let text = TestClause::of(&Test { name, ..now.clone() }, &notation).text(&notation);
        let new = WrittenTest(terms_in(&text, self.program).next()?);
        let meaning = |test: &WrittenTest| {
            Term::list(test.options().into_iter().chain([test.body()]).cloned().collect::<Vec<_>>())
        };
        (!meaning(old).is_variant(&meaning(&new))).then_some((text, new))
    }

    fn body_text(&self, test: &WrittenTest) -> String {
        let name_of = |var| {
            let named = test.0.names.iter().find(|(_, named)| *named == var);
            named.cloned().unwrap_or(("_".into(), var))
        };
        let variable_names = test.body().vars().into_iter().map(name_of).collect();
        let options = WriteOptions { variable_names, ..WriteOptions::listing() };
        write_term(test.body(), &self.program.operators, &options)
    }

    fn edit_of(&self, test: &Reviewed) -> Option<Edit> {
        let (old, source) = (self.review.written(test), &self.review.text);
        if matches!(test.standing, Standing::Gone(_)) {
            return Some(deletion(source, old.0.span.range()));
        }
        let (text, new) = self.rewritten(test)?;
        // If the body can stay, so does its layout.
        let (range, end) = if self.body_text(old) == self.body_text(&new) {
            (old.head_span().range(), new.head_span().end)
        } else {
            (old.0.span.range(), new.0.span.end)
        };
        let (before, after) = (&text[..new.name_span().start], &text[new.name_span().end..end]);
        Some((range, format!("{before}{}{after}", &source[old.name_span().range()])))
    }

    /// Gives a unit the helpers that its new and rewritten tests need.
    fn helper_edits(&self, number: usize, added: &[&Test], layout: &Layout) -> Vec<Edit> {
        let (unit, source) = (&self.review.outline.units[number], &self.review.text);
        let own = || self.review.tests.iter().filter(|test| test.place.0 == number);
        let is_stale = self.review.stale_units.contains(&number);
        if added.is_empty() && !is_stale && own().all(|test| self.rewritten(test).is_none()) {
            return Vec::new();
        }
        let tests = own().flat_map(|test| &test.now).chain(added.iter().copied());
        let members: Vec<(usize, &Test)> = tests.enumerate().collect();
        let mut page = Page::default();
        write_unit(
            &mut page,
            (self.program, &self.review.undo, layout),
            ("unit", ""),
            &members,
            &mut vec![0; members.len()],
        );
        let needed = Outline::of(&page.text, self.program).units.pop().map(|unit| unit.helpers);
        let edit = |helper: ReadTerm| {
            let old = unit.helpers.iter().find(|old| purpose(old) == purpose(&helper));
            let text = &page.text[with_comments(&page.text, &helper, |_| true)];
            match old {
                Some(old) if helper.term.args()[0] == Term::atom(RESET_STATE) => {
                    let text = page.text[helper.span.range()].to_owned();
                    (self.review.authorship.is_generated(old.span)
                        && !old.term.is_variant(&helper.term))
                    .then(|| (old.span.range(), text))
                }
                Some(_) => None,
                None if helper.term.args().len() == 1 => {
                    let end = line_end(source, unit.begin.span.end);
                    Some((end..end, format!("\n{text}")))
                }
                None => Some((unit.end.start..unit.end.start, format!("{text}\n\n"))),
            }
        };
        needed.into_iter().flatten().filter_map(edit).collect()
    }

    /// Takes out a unit that has no test left, and nothing that a person wrote.
    fn removal(&self, number: usize) -> Option<Edit> {
        let Review { text, outline, authorship, tests, .. } = self.review;
        let unit = &outline.units[number];
        let mut own = tests.iter().filter(|test| test.place.0 == number);
        let is_emptied = !unit.tests.is_empty()
            && own.all(|test| matches!(test.standing, Standing::Gone(_)))
            && authorship.is_all_generated(text, unit, outline);
        let begin = with_comments(text, &unit.begin, |comment| authorship.is_generated(comment));
        is_emptied.then(|| deletion(text, begin.start..unit.end.end))
    }

    fn edits(&self, layout: &Layout) -> Vec<Edit> {
        let (review, source) = (self.review, &self.review.text);
        let fresh = of_suite(self.program, self.further, layout);
        let (fresh_units, lines) = (
            Outline::of(&fresh.text, self.program).units,
            concolog_syntax::LineIndex::new(&fresh.text),
        );
        let records = |unit: &Unit| {
            let range = lines.line(unit.begin.span.start)..lines.line(unit.end.start);
            let tests = self.further.tests().zip(&fresh.lines);
            tests.filter(|(_, line)| range.contains(line)).map(|(test, _)| test).collect::<Vec<_>>()
        };
        let mut edits = Vec::new();
        for (number, unit) in review.outline.units.iter().enumerate() {
            let new = fresh_units.iter().find(|new| new.name == unit.name);
            if let Some(removal) = self.removal(number).filter(|_| new.is_none()) {
                edits.push(removal);
                continue;
            }
            let own = review.tests.iter().filter(|test| test.place.0 == number);
            edits.extend(own.filter_map(|test| self.edit_of(test)));
            let last = unit.tests.last().map_or(&unit.begin, |last| &last.0);
            let end = line_end(source, last.span.end);
            for test in new.iter().flat_map(|new| &new.tests) {
                edits.push((end..end, format!("\n\n{}", &fresh.text[test.0.span.range()])));
            }
            edits.extend(self.helper_edits(number, &new.map(records).unwrap_or_default(), layout));
        }
        let end = line_end(source, source.trim_end().len());
        for new in fresh_units
            .iter()
            .filter(|new| review.outline.units.iter().all(|old| old.name != new.name))
        {
            let start = with_comments(&fresh.text, &new.begin, |_| true).start;
            edits.push((end..end, format!("\n\n{}", &fresh.text[start..new.end.end])));
        }
        let libraries = library_directives(self.program, layout);
        if !libraries.is_empty() && !source.contains("file_search_path") {
            let first = terms_in(source, self.program).next();
            let end = first.map_or(0, |first| line_end(source, first.span.end));
            edits.push((end..end, format!("\n{}", libraries.trim_end())));
        }
        edits
    }

    /// The suite, with all that still holds and all that a person wrote as it was.
    pub fn plunit(&self, layout: &Layout) -> String {
        let (source, mut edits) = (&self.review.text, self.edits(layout));
        if edits.is_empty() {
            return source.clone();
        }
        edits.extend(format_of(source).map(|(_, place)| (place, FORMAT.to_string())));
        let text = self.review.authorship.with_checksums(&edited(source, edits), self.program);
        self.review.tested.written_into(&text, self.program)
    }

    fn describe(&self, page: &mut String, test: &Reviewed, path: &Path) {
        let (old, source) = (self.review.written(test), &self.review.text);
        let name = on_one_line(&source[old.name_span().range()]);
        let title = format!("{}:{}: {name}", path.display(), test.line);
        let _ = match (&test.standing, self.rewritten(test)) {
            (Standing::Gone(predicate), _) => {
                writeln!(page, "{title} calls {predicate}, which is gone")
            }
            (Standing::Fails(_), Some((text, new))) => {
                let goal = shortened(&self.body_text(&new), MAX_WIDTH);
                let (old, new) = (expectation(source, old), expectation(&text, &new));
                writeln!(page, "{title} has changed\n  goal: {goal}\n  old: {old}\n  new: {new}")
            }
            (Standing::Fails(reason), None) => writeln!(page, "{title} fails: {reason}"),
            _ => Ok(()),
        };
    }

    /// What has changed since the suite at `path` was written, and what it covers.
    pub fn text(&self, path: &Path, coverage: &Coverage) -> String {
        let (review, mut page) = (self.review, String::new());
        review.tests.iter().for_each(|test| self.describe(&mut page, test, path));
        review.other_failures.iter().for_each(|result| page += &failure_line(result, path));
        for &unit in &review.stale_units {
            let name = writeq(&review.outline.units[unit].name);
            let _ = writeln!(
                page,
                "{}: the state that unit {name} starts from has changed",
                path.display()
            );
        }
        let count = |is_it: fn(&Standing) -> bool| {
            review.tests.iter().filter(|it| is_it(&it.standing)).count()
        };
        let fails = count(|standing| matches!(standing, Standing::Fails(_)));
        let is_kept = |it: &&Reviewed| !it.is_generated && it.standing != Standing::Holds;
        let kept = review.tests.iter().filter(is_kept).count();
        let gone = count(|standing| matches!(standing, Standing::Gone(_)));
        let (same, added) = (review.tests.len() - fails - gone, self.further.tests().count());
        let _ = write!(page, "{}: {} unchanged", path.display(), counted(same, "test"));
        let personal = (kept + review.other_failures.len(), "of yours failing");
        for (count, what) in [(fails - kept, "changed"), (gone, "gone"), (added, "new"), personal] {
            page.extend((count > 0).then(|| format!(", {count} {what}")));
        }
        page.push('\n');
        if coverage.has_gaps() {
            page += &crate::text::coverage(&Record::new(Command::Gen, self.program, coverage));
        }
        page
    }
}
