//! Parts of a text, by position and by content.

use std::ops::Range;

use concolog_constraint::{Operation, Relation};
use concolog_term::{Kinds, Number};

use super::{TEXTS, WORDS, each};
use crate::builtins::Table;
use crate::builtins::require::mismatch;
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal};
use crate::shadow::{Form, Letter, Numeric, Text};
use crate::store::Cell;

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("sub_atom", 5, |m| sub_text(m, Form::Atom, "atom")),
    ("sub_string", 5, |m| sub_text(m, Form::String, "string")),
    ("sub_atom_icasechk", 3, sub_atom_icasechk),
    ("string_code", 3, string_code),
    ("get_string_code", 3, get_string_code),
];

impl Machine {
    /// Where `part` ends, if it stands in `text` at `start`.
    pub(super) fn text_at(
        &mut self,
        text: &Text,
        start: usize,
        part: &Text,
    ) -> Result<Option<usize>, Signal> {
        if text.is_concrete() && part.is_concrete() {
            return Ok(text.as_str()[start..]
                .starts_with(part.as_str())
                .then(|| start + part.len()));
        }
        let Some(end) = text.advance(start, part.count()) else { return Ok(None) };
        self.spend(1)?;
        Ok(self.same_text(text.slice(start..end).into(), part.clone().into())?.then_some(end))
    }

    /// The first place from `start` on where `part` stands in `text`.
    pub(super) fn find_text(
        &mut self,
        text: &Text,
        start: usize,
        part: &Text,
    ) -> Result<Option<Range<usize>>, Signal> {
        if text.is_concrete() && part.is_concrete() {
            let found = text.as_str()[start..].find(part.as_str());
            return Ok(found.map(|offset| start + offset..start + offset + part.len()));
        }
        for start in std::iter::successors(Some(start), |&start| text.advance(start, 1)) {
            if let Some(end) = self.text_at(text, start, part)? {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }
}

/// A text whose positions count characters.
struct Indexed {
    text: Text,
    count: usize,
    /// Where each character starts. ASCII needs none.
    starts: Vec<usize>,
}

impl Indexed {
    fn new(text: Text) -> Indexed {
        if text.as_str().is_ascii() {
            return Indexed { count: text.len(), starts: Vec::new(), text };
        }
        let starts: Vec<usize> = text.as_str().char_indices().map(|(at, _)| at).collect();
        Indexed { count: starts.len(), starts, text }
    }

    fn start_of(&self, index: usize) -> usize {
        match self.starts.get(index) {
            Some(&start) => start,
            None if index >= self.count => self.text.len(),
            None => index,
        }
    }

    fn index_of(&self, start: usize) -> usize {
        if self.starts.is_empty() { start } else { self.starts.partition_point(|&at| at < start) }
    }

    fn part(&self, before: usize, length: usize) -> Text {
        self.text.slice(self.start_of(before)..self.start_of(before + length))
    }

    /// Unifies the three numbers of `sub_atom/5`.
    fn unify_place(&self, m: &mut Machine, before: usize, length: usize) -> bool {
        let [_, cells @ ..] = m.args::<4>();
        let place = [before, length, self.count - before - length];
        cells.into_iter().zip(place).all(|(cell, size)| m.unify(cell, Cell::int(size as i64)))
    }

    fn unify_part(&self, m: &mut Machine, (before, length): (usize, usize), form: Form) -> Flow {
        let [.., part] = m.args::<5>();
        Ok(self.unify_place(m, before, length)
            && m.unify_text(part, self.part(before, length).into(), form)?)
    }
}

fn sub_text(m: &mut Machine, form: Form, expected: &'static str) -> Flow {
    let [text, before, length, after, part] = m.args();
    let source = m.source(text, WORDS, expected)?;
    let sizes = [m.optional_size(before)?, m.optional_size(length)?, m.optional_size(after)?];
    let part = part.as_var().is_none().then(|| m.text(part, WORDS, expected)).transpose()?;
    let whole = Indexed::new(m.settle(source)?);
    let count = whole.count;
    let sizes = sizes.map(|size| size.map(|size| m.pin_size(&size, count)));
    if sizes.contains(&Some(None)) {
        return Ok(false);
    }
    let [before, length, after] = sizes.map(Option::flatten);
    let rest = |one: usize, other: usize| count.checked_sub(one + other);
    let place = match (before, length.or(part.as_ref().map(Text::count)), after, part) {
        (Some(before), Some(length), _, _) => rest(before, length).map(|_| (before, length)),
        (Some(before), None, Some(after), _) => rest(before, after).map(|length| (before, length)),
        (None, Some(length), Some(after), _) => rest(length, after).map(|before| (before, length)),
        (_, _, _, Some(part)) => return each_occurrence(m, whole, part),
        (before, length, after, None) => {
            let places = places(count, before, length, after);
            return each(m, places, move |m, place| whole.unify_part(m, place, form));
        }
    };
    place.map_or(Ok(false), |place| whole.unify_part(m, place, form))
}

/// Each start and length, when at most one of the three numbers is given.
fn places(
    count: usize,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
) -> impl Iterator<Item = (usize, usize)> {
    let last_start = before.unwrap_or(count - length.or(after).unwrap_or(0));
    (before.unwrap_or(0)..=last_start).flat_map(move |start| {
        let only = length.or(after.map(|after| count - start - after));
        (only.unwrap_or(0)..=only.unwrap_or(count - start)).map(move |length| (start, length))
    })
}

fn each_occurrence(m: &mut Machine, whole: Indexed, part: Text) -> Flow {
    let (mut next, length) = (0, part.count());
    m.generate(move |m| {
        let Some(found) = m.find_text(&whole.text, whole.start_of(next), &part)? else {
            return Ok(Attempted { succeeded: false, last: true });
        };
        let before = whole.index_of(found.start);
        next = before + 1;
        Ok(Attempted {
            succeeded: whole.unify_place(m, before, length),
            last: next + length > whole.count,
        })
    })
}

fn sub_atom_icasechk(m: &mut Machine) -> Flow {
    let [text, start, part] = m.args();
    let given = m.optional_size(start)?;
    let part = m.text(part, Kinds::ANY, "text")?;
    let whole = Indexed::new(m.text(text, Kinds::ANY, "text")?);
    let length = part.count();
    let Some(last) = whole.count.checked_sub(length) else { return Ok(false) };
    let starts = match given.map(|given| m.pin_size(&given, last)) {
        Some(None) => return Ok(false),
        Some(Some(only)) => only..=only,
        None => 0..=last,
    };
    for before in starts {
        m.spend_on_text(part.len())?;
        let candidate = whole.part(before, length);
        if candidate.letters().zip(part.letters()).all(|(found, wanted)| folds_to(m, found, wanted))
        {
            return Ok(m.unify(start, Cell::int(before as i64)));
        }
    }
    Ok(false)
}

/// Only the text that is searched is folded to lower case.
fn folds_to(m: &mut Machine, found: Letter, wanted: Letter) -> bool {
    let lower = m.change_case(found, Operation::Lowercase);
    m.same_letter(wanted, lower) || m.same_letter(wanted, found)
}

/// The letter at an index that counts from 1.
fn letter_at(m: &mut Machine, text: &Text, index: &Numeric) -> Option<Letter> {
    let is_natural = m.holds(index, Relation::Greater, &0.into());
    let index = is_natural.then(|| m.pin_size(index, text.count()))??;
    text.letter_at(if text.as_str().is_ascii() { index - 1 } else { text.advance(0, index - 1)? })
}

fn unify_code(m: &mut Machine, letter: Letter) -> bool {
    let code = m.letter_term(letter, Form::Codes);
    m.unify(m.registers[2], code)
}

fn string_code(m: &mut Machine) -> Flow {
    let [index, text] = m.args();
    let text = m.text(text, TEXTS, "text")?;
    let Some(index) = m.optional_size(index)? else { return each_index(m, &text) };
    Ok(letter_at(m, &text, &index).is_some_and(|letter| unify_code(m, letter)))
}

fn each_index(m: &mut Machine, text: &Text) -> Flow {
    let [_, _, code] = m.args();
    let wanted = code.as_var().is_none().then(|| m.character(code)).transpose()?;
    let letters: Vec<Letter> = text.letters().collect();
    each(m, (1..).zip(letters), move |m, (index, letter)| {
        let fits = match wanted {
            Some(wanted) => m.same_letter(wanted, letter),
            None => unify_code(m, letter),
        };
        Ok(fits && m.unify(m.registers[0], Cell::int(index)))
    })
}

fn get_string_code(m: &mut Machine) -> Flow {
    let [index, text] = m.args();
    let text = m.text(text, Kinds::ANY, "text")?;
    let position = m.as_integer(index).ok_or_else(|| mismatch("integer", index))?;
    if !matches!(position.value, Number::Int(_)) {
        return Err(Signal::Representation("int64_t"));
    }
    if let Some(letter) = letter_at(m, &text, &position) {
        return Ok(unify_code(m, letter));
    }
    let range = m.store.new_compound("range", &[Cell::int(1), Cell::int(text.count() as i64)]);
    Err(Signal::Error(m.store.new_compound("domain_error", &[range, index])))
}
