//! Built-ins on atoms, strings and characters, and the ways in which they read their arguments.

pub(super) mod bytes;
pub(super) mod char_type;
mod classes;
pub(super) mod convert;
pub(super) mod digests;
pub(super) mod join;
pub(super) mod substrings;

use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};

pub(crate) use classes::ClassRanges;

use super::Table;
use super::require::mismatch;
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Letter, ListView, Numeric, Source, Text, TextBuffer};
use crate::store::Cell;

pub(super) const TABLES: &[Table<Native>] = &[
    bytes::NATIVES,
    digests::NATIVES,
    char_type::NATIVES,
    convert::NATIVES,
    join::NATIVES,
    substrings::NATIVES,
];

/// Lists of codes and lists of characters.
pub(super) const LISTS: Kinds = Kinds::NIL.union(Kinds::COMPOUND);
/// Atoms, strings and numbers.
pub(super) const WORDS: Kinds = Kinds::TEXT.union(Kinds::NUMBER);
/// Every kind of text but numbers.
pub(super) const TEXTS: Kinds = Kinds::TEXT.union(LISTS);

/// Why a term has no text.
pub(super) enum NotText {
    Unbound,
    WrongKind,
    /// An element of a list is not of this type.
    Element(&'static str, Cell),
}

impl NotText {
    fn error(self, expected: &'static str, culprit: Cell) -> Signal {
        match self {
            NotText::Unbound => Signal::Instantiation,
            NotText::WrongKind => Signal::Type(expected, culprit),
            NotText::Element(expected, element) => Signal::Type(expected, element),
        }
    }
}

/// Tries `answer` on each item in turn.
fn each<Item>(
    m: &mut Machine,
    mut items: impl Iterator<Item = Item> + 'static,
    mut answer: impl FnMut(&mut Machine, Item) -> Flow + 'static,
) -> Flow {
    m.generate(move |m| match items.next() {
        Some(item) => Ok(Attempted { succeeded: answer(m, item)?, last: false }),
        None => Ok(Attempted { succeeded: false, last: true }),
    })
}

impl Machine {
    /// The text of a term that is of one of these kinds.
    pub(super) fn try_source(
        &mut self,
        cell: Cell,
        kinds: Kinds,
    ) -> Result<Result<Source, NotText>, Signal> {
        if self.has_kind(cell, kinds & WORDS) {
            Ok(Ok(self.atomic_source(cell)))
        } else if kinds.intersects(LISTS) {
            Ok(self.list_text(cell)?.map(Source::from))
        } else {
            Ok(Err(cell.as_var().map_or(NotText::WrongKind, |_| NotText::Unbound)))
        }
    }

    /// Like [`Machine::try_source`], with a type error that names `expected`.
    pub(super) fn source(
        &mut self,
        cell: Cell,
        kinds: Kinds,
        expected: &'static str,
    ) -> Result<Source, Signal> {
        self.try_source(cell, kinds)?.map_err(|fault| fault.error(expected, cell))
    }

    /// Like [`Machine::source`], and decides the length.
    pub(super) fn text(
        &mut self,
        cell: Cell,
        kinds: Kinds,
        expected: &'static str,
    ) -> Result<Text, Signal> {
        let source = self.source(cell, kinds, expected)?;
        self.settle(source)
    }

    /// The text of an argument that SWI-Prolog wants to be atomic. `[]` is, but it has no text there.
    pub(super) fn word(&mut self, cell: Cell) -> Result<Source, Signal> {
        self.try_source(cell, WORDS)?.map_err(|fault| {
            fault.error(if self.has_kind(cell, Kinds::NIL) { "atom" } else { "atomic" }, cell)
        })
    }

    /// The first element decides whether the list holds codes or characters.
    fn list_text(&mut self, list: Cell) -> Result<Result<Text, NotText>, Signal> {
        let (items, end, _) = self.list_prefix(list);
        self.spend_on_text(size_of_val(&items[..]))?;
        let of_chars = items.first().is_some_and(|&first| self.has_kind(first, Kinds::ATOM));
        let mut text = TextBuffer::default();
        for item in items {
            match if of_chars { self.char_in(item)? } else { self.code_in(item)? } {
                Some(letter) => text.push(letter),
                None if item.as_var().is_some() => return Ok(Err(NotText::Unbound)),
                None if of_chars && !text.is_empty() => {
                    return Ok(Err(NotText::Element("character", item)));
                }
                None => return Ok(Err(NotText::Element("character_code", item))),
            }
        }
        Ok(match end {
            ListView::Nil => Ok(text.finish()),
            ListView::Var => Err(NotText::Unbound),
            ListView::Cons(..) | ListView::Other => Err(NotText::WrongKind),
        })
    }

    /// The letter of an atom of one character.
    fn char_in(&mut self, cell: Cell) -> Result<Option<Letter>, Signal> {
        if !self.has_kind(cell, Kinds::ATOM) {
            return Ok(None);
        }
        let source = self.atomic_source(cell);
        self.only_letter(source)
    }

    /// The letter of a character code.
    pub(super) fn code_in(&mut self, cell: Cell) -> Result<Option<Letter>, Signal> {
        let Some(code) = self.as_integer(cell).filter(|code| self.is_code(code)) else {
            return Ok(None);
        };
        let surrogate = || Stop::Unsupported("text with a surrogate code point".into()).into();
        self.trusted_letter(&code).map(Some).ok_or_else(surrogate)
    }

    /// A code, or any text of one character.
    pub(super) fn character(&mut self, cell: Cell) -> Result<Letter, Signal> {
        let letter = if let Some(code) = self.as_integer(cell) {
            let letter = self.code_in(cell)?;
            let is_small = matches!(code.value, Number::Int(code) if i32::try_from(code).is_ok());
            if letter.is_none() && self.holds(&code, Relation::Greater, &0.into()) && is_small {
                return Err(Signal::Domain("character", cell));
            }
            if letter.is_none() && is_small && self.loaded.dialect().since(10, 0, 0) {
                return Err(Signal::Type("character_code", cell));
            }
            letter
        } else if let Ok(source) = self.try_source(cell, TEXTS)? {
            self.only_letter(source)?
        } else {
            None
        };
        letter.ok_or_else(|| mismatch("character", cell))
    }

    pub(super) fn as_integer(&mut self, cell: Cell) -> Option<Numeric> {
        self.has_kind(cell, Kinds::INTEGER).then(|| self.numeric(cell)).flatten()
    }

    /// An argument that is unbound, or a position or a length.
    pub(super) fn optional_size(&mut self, cell: Cell) -> Result<Option<Numeric>, Signal> {
        if cell.as_var().is_some() {
            return Ok(None);
        }
        let size = self.as_integer(cell).ok_or(Signal::Type("integer", cell))?;
        if self.holds(&size, Relation::Less, &0.into()) {
            Err(Signal::Domain("not_less_than_zero", cell))
        } else if size.value.to_integer().is_some_and(|size| u64::try_from(size).is_err()) {
            Err(Signal::Representation("size_t"))
        } else {
            Ok(Some(size))
        }
    }

    /// Decides the value of a natural number by bisection, unless it is above `most`.
    pub(super) fn pin_size(&mut self, size: &Numeric, most: usize) -> Option<usize> {
        if let (None, &Number::Int(size)) = (size.shadow, &size.value) {
            return usize::try_from(size).ok().filter(|&size| size <= most);
        }
        let mut is_at_most =
            |bound: usize| self.holds(size, Relation::LessOrEqual, &(bound as i64).into());
        let (mut low, mut high) = (0, is_at_most(most).then_some(most)?);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_at_most(middle) { (low, middle) } else { (middle + 1, high) };
        }
        Some(low)
    }

    /// Unifies `cell` with the text in this form.
    pub(super) fn unify_form(&mut self, cell: Cell, text: impl Into<Source>, form: Form) -> Flow {
        let term = self.text_term(text.into(), form)?;
        Ok(self.unify(cell, term))
    }

    /// Like [`Machine::unify_form`], but the same text in any other form will do too.
    pub(super) fn unify_text(&mut self, cell: Cell, text: Source, form: Form) -> Flow {
        match self.try_source(cell, Kinds::ANY)? {
            Ok(given) => self.same_text(given, text),
            Err(_) => self.unify_form(cell, text, form),
        }
    }
}
