//! Text of a fixed length, in which any character may depend on the input.

use std::ops::Range;

use concolog_term::Atom;

use crate::store::ShadowId;

/// A concrete character, and the shadow of its code if it has one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub value: char,
    pub shadow: Option<ShadowId>,
}

impl Letter {
    pub fn code(self) -> i64 {
        i64::from(u32::from(self.value))
    }
}

impl From<char> for Letter {
    fn from(value: char) -> Letter {
        Letter { value, shadow: None }
    }
}

/// Positions count bytes. Concrete text has no shadows, and costs what a plain string costs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Text<Chars = Atom> {
    chars: Chars,
    /// Sorted by position.
    shadows: Vec<(usize, ShadowId)>,
}

/// Text that is being built.
pub(crate) type TextBuffer = Text<String>;

impl<Chars: std::ops::Deref<Target = str>> Text<Chars> {
    pub fn as_str(&self) -> &str {
        &self.chars
    }

    pub fn len(&self) -> usize {
        self.chars.len()
    }

    pub fn is_empty(&self) -> bool {
        self.chars.is_empty()
    }

    /// The number of characters.
    pub fn count(&self) -> usize {
        self.chars.chars().count()
    }

    pub fn is_concrete(&self) -> bool {
        self.shadows.is_empty()
    }

    pub fn letters(&self) -> impl DoubleEndedIterator<Item = Letter> {
        self.letters_in(0..self.len()).map(|(_, letter)| letter)
    }

    /// The letters in a range, each with its position in the whole text.
    pub fn letters_in(
        &self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = (usize, Letter)> {
        let start = range.start;
        self.chars[range].char_indices().map(move |(offset, value)| {
            let found = self.shadows.binary_search_by_key(&(start + offset), |&(at, _)| at);
            let shadow = found.ok().map(|index| self.shadows[index].1);
            (start + offset, Letter { value, shadow })
        })
    }

    pub fn letter_at(&self, position: usize) -> Option<Letter> {
        self.letters_in(position..self.len()).next().map(|(_, letter)| letter)
    }

    /// The position that is `count` characters after `start`, if the text is that long.
    pub fn advance(&self, start: usize, count: usize) -> Option<usize> {
        let boundaries = self.chars[start..].char_indices().map(|(offset, _)| start + offset);
        boundaries.chain([self.len()]).nth(count)
    }

    pub fn slice(&self, range: Range<usize>) -> Text {
        let inside = self.shadows.iter().filter(|(at, _)| range.contains(at));
        let shadows = inside.map(|&(at, id)| (at - range.start, id)).collect();
        Text { chars: Atom::new(&self.chars[range]), shadows }
    }
}

impl Text {
    pub fn into_atom(self) -> Atom {
        self.chars
    }
}

impl TextBuffer {
    pub fn push(&mut self, letter: Letter) {
        self.shadows.extend(letter.shadow.map(|id| (self.chars.len(), id)));
        self.chars.push(letter.value);
    }

    pub fn append(&mut self, text: &Text) {
        self.shadows.extend(text.shadows.iter().map(|&(at, id)| (self.chars.len() + at, id)));
        self.chars.push_str(&text.chars);
    }

    pub fn finish(self) -> Text {
        Text { chars: self.chars.into(), shadows: self.shadows }
    }

    pub fn into_string(self) -> String {
        self.chars
    }
}

impl<Chars: Into<Atom>> From<Chars> for Text {
    fn from(chars: Chars) -> Text {
        Text { chars: chars.into(), shadows: Vec::new() }
    }
}

impl FromIterator<Letter> for Text {
    fn from_iter<Letters: IntoIterator<Item = Letter>>(letters: Letters) -> Text {
        let mut buffer = TextBuffer::default();
        letters.into_iter().for_each(|letter| buffer.push(letter));
        buffer.finish()
    }
}
