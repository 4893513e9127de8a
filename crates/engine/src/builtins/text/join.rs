//! Joining and splitting text.

use std::ops::Range;

use super::{TEXTS, WORDS, each};
use crate::builtins::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::{Form, ListView, Source, Text, TextBuffer};
use crate::store::Cell;

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("atom_concat", 3, |m| concat(m, Form::Atom)),
    ("string_concat", 3, |m| concat(m, Form::String)),
    ("atomic_concat", 3, atomic_concat),
    ("atomic_list_concat", 2, |m| join(m, Form::Atom)),
    ("atomic_list_concat", 3, |m| join_or_split(m, Form::Atom)),
    ("atomics_to_string", 2, |m| join(m, Form::String)),
    ("atomics_to_string", 3, |m| join_or_split(m, Form::String)),
    ("split_string", 4, split_string),
    ("normalize_space", 2, normalize_space),
];

fn concat(m: &mut Machine, form: Form) -> Flow {
    let [front, back, whole] = m.args();
    let mut given = |cell: Cell| cell.as_var().is_none().then(|| m.word(cell)).transpose();
    match (given(front)?, given(back)?, given(whole)?) {
        (Some(front), Some(back), _) => {
            let joined = joined(m, [front, back], &Text::default())?;
            m.unify_text(whole, joined.into(), form)
        }
        (_, _, None) => Err(Signal::Instantiation),
        (Some(front), None, Some(whole)) => {
            let (front, whole) = (m.settle(front)?, m.settle(whole)?);
            let Some(end) = m.text_at(&whole, 0, &front)? else { return Ok(false) };
            m.unify_form(back, whole.slice(end..whole.len()), form)
        }
        (None, Some(back), Some(whole)) => {
            let (back, whole) = (m.settle(back)?, m.settle(whole)?);
            let before = whole.count().checked_sub(back.count());
            let Some(end) = before.and_then(|count| whole.advance(0, count)) else {
                return Ok(false);
            };
            Ok(m.text_at(&whole, end, &back)?.is_some()
                && m.unify_form(front, whole.slice(0..end), form)?)
        }
        (None, None, Some(whole)) => {
            let whole = m.settle(whole)?;
            each_division(m, whole, form)
        }
    }
}

fn each_division(m: &mut Machine, whole: Text, form: Form) -> Flow {
    let text = whole.clone();
    let cuts = std::iter::successors(Some(0), move |&cut| text.advance(cut, 1));
    each(m, cuts, move |m, cut| {
        let [front, back] = m.args();
        Ok(m.unify_form(front, whole.slice(0..cut), form)?
            && m.unify_form(back, whole.slice(cut..whole.len()), form)?)
    })
}

fn atomic_concat(m: &mut Machine) -> Flow {
    let [front, back, whole] = m.args();
    let parts = [m.word(front)?, m.word(back)?];
    if whole.as_var().is_none() {
        m.word(whole)?;
    }
    let joined = joined(m, parts, &Text::default())?;
    m.unify_text(whole, joined.into(), Form::Atom)
}

fn joined(
    m: &mut Machine,
    parts: impl IntoIterator<Item = Source>,
    separator: &Text,
) -> Result<Text, Signal> {
    let mut joined = TextBuffer::default();
    for (position, part) in parts.into_iter().enumerate() {
        if position > 0 {
            joined.append(separator);
        }
        joined.append(&m.settle(part)?);
        m.reserve(joined.len())?;
    }
    Ok(joined.finish())
}

/// The elements of a list, or `None` if it is not instantiated enough.
fn parts_of(m: &mut Machine, list: Cell) -> Result<Option<Vec<Source>>, Signal> {
    let (items, end, tail) = m.list_prefix(list);
    m.spend_on_text(size_of_val(&items[..]))?;
    let mut parts = Vec::with_capacity(items.len());
    for item in items {
        if item.as_var().is_some() {
            return Ok(None);
        }
        parts.push(m.source(item, WORDS, "text")?);
    }
    match end {
        ListView::Nil => Ok(Some(parts)),
        ListView::Var => Ok(None),
        ListView::Cons(..) | ListView::Other => Err(Signal::Type("list", tail)),
    }
}

fn join(m: &mut Machine, form: Form) -> Flow {
    let [list, whole] = m.args();
    let parts = parts_of(m, list)?.ok_or(Signal::Instantiation)?;
    let joined = joined(m, parts, &Text::default())?;
    m.unify_form(whole, joined, form)
}

fn join_or_split(m: &mut Machine, form: Form) -> Flow {
    let [list, separator_term, whole] = m.args();
    let separator = m.text(separator_term, WORDS, "text")?;
    if let Some(parts) = parts_of(m, list)? {
        let joined = joined(m, parts, &separator)?;
        return m.unify_form(whole, joined, form);
    }
    if form == Form::String && m.list_prefix(list).0.iter().any(|item| item.as_var().is_some()) {
        return Err(Signal::Instantiation);
    }
    if separator.is_empty() {
        return Err(Signal::Domain("non_empty_atom", separator_term));
    }
    let source = m.word(whole)?;
    let text = m.settle(source)?;
    let (mut start, mut fields) = (0, Vec::new());
    while let Some(found) = m.find_text(&text, start, &separator)? {
        fields.push(start..found.start);
        start = found.end;
    }
    fields.push(start..text.len());
    let fields = field_terms(m, &text, fields, Form::Atom)?;
    let fields = m.store.new_list(&fields, Cell::NIL);
    Ok(m.unify(list, fields))
}

fn field_terms(
    m: &mut Machine,
    text: &Text,
    fields: Vec<Range<usize>>,
    form: Form,
) -> Result<Vec<Cell>, Signal> {
    m.spend_on_text(fields.len() * 8 * size_of::<Cell>())?;
    Ok(fields.into_iter().map(|field| m.atomic_term(text.slice(field), form)).collect())
}

impl Machine {
    /// The first position in the range whose letter is in `set` if `wanted`, or else is not; or the end.
    pub(in crate::builtins) fn scan_text(
        &mut self,
        text: &Text,
        range: Range<usize>,
        set: &Text,
        wanted: bool,
    ) -> usize {
        let found = text
            .letters_in(range.clone())
            .find(|&(_, letter)| self.is_among(letter, set) == wanted);
        found.map_or(range.end, |(at, _)| at)
    }

    /// The end of the range, once the letters in `pad` are taken off it.
    pub(in crate::builtins) fn trim_text(
        &mut self,
        text: &Text,
        range: Range<usize>,
        pad: &Text,
    ) -> usize {
        let last = text.letters_in(range.clone()).rfind(|&(_, letter)| !self.is_among(letter, pad));
        last.map_or(range.start, |(at, letter)| at + letter.value.len_utf8())
    }
}

fn split_string(m: &mut Machine) -> Flow {
    let [text, separators, pad, list] = m.args();
    let text = m.text(text, TEXTS, "text")?;
    let (separators, pad) = (m.text(separators, TEXTS, "text")?, m.text(pad, TEXTS, "text")?);
    m.spend_on_text(text.len().saturating_mul(separators.len() + pad.len()))?;
    let mut start = m.scan_text(&text, 0..text.len(), &pad, false);
    let end = m.trim_text(&text, start..text.len(), &pad);
    let mut fields = Vec::new();
    loop {
        let opener = text.letter_at(start).filter(|_| start < end);
        let is_empty = opener.is_some_and(|letter| m.is_among(letter, &separators));
        let first = if is_empty { start } else { m.scan_text(&text, start..end, &pad, false) };
        let separator = m.scan_text(&text, first..end, &separators, true);
        fields.push(first..m.trim_text(&text, first..separator, &pad));
        let Some(next) = text.advance(separator, 1).filter(|_| separator < end) else { break };
        // A separator that is padding too takes the padding after it along, other separators included.
        start = next.max(m.scan_text(&text, separator..end, &pad, false));
    }
    let fields = field_terms(m, &text, fields, Form::String)?;
    unify_checked_list(m, list, &fields)
}

/// Unifies element by element. It is an error to meet something that is not a list on the way.
pub(in crate::builtins) fn unify_checked_list(
    m: &mut Machine,
    mut list: Cell,
    mut items: &[Cell],
) -> Flow {
    loop {
        match (m.list_view(list), items) {
            (ListView::Var, _) => {
                let rest = m.store.new_list(items, Cell::NIL);
                return Ok(m.unify(list, rest));
            }
            (ListView::Cons(head, tail), &[item, ref rest @ ..]) if m.unify(head, item) => {
                (list, items) = (tail, rest);
            }
            (ListView::Cons(..), _) => return Ok(false),
            (ListView::Nil, _) => return Ok(items.is_empty()),
            (ListView::Other, _) => return Err(Signal::Type("list", list)),
        }
    }
}

fn normalize_space(m: &mut Machine) -> Flow {
    let [sink, text] = m.args();
    m.writing_to(sink, |m, stream| {
        let source = m.word(text)?;
        let (mut normal, mut has_gap) = (TextBuffer::default(), false);
        for letter in m.settle(source)?.letters() {
            if m.is_space(letter) {
                has_gap = !normal.is_empty();
                continue;
            }
            if std::mem::take(&mut has_gap) {
                normal.push(' '.into());
            }
            normal.push(letter);
        }
        m.emit(stream, normal.finish())
    })
}
