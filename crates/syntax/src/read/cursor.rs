//! A position that moves through a text.

use crate::Span;

#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    rest: &'t str,
    text_length: usize,
}

impl<'t> Cursor<'t> {
    /// An offset that is not in the text counts as its end.
    pub fn new(text: &'t str, offset: usize) -> Cursor<'t> {
        Cursor { rest: text.get(offset..).unwrap_or(""), text_length: text.len() }
    }

    pub fn offset(&self) -> usize {
        self.text_length - self.rest.len()
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.offset())
    }

    /// The text that was passed since `earlier`.
    pub fn since(&self, earlier: Cursor<'t>) -> &'t str {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    pub fn rest(&self) -> &'t str {
        self.rest
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub fn at_digit(&self, radix: u32) -> bool {
        self.peek().is_some_and(|c| c.is_digit(radix))
    }

    pub fn bump(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next();
        self.rest = chars.as_str();
        next
    }

    #[inline]
    pub fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Passes `prefix` only if a digit follows it.
    pub fn eat_before_digit(&mut self, prefix: &str, radix: u32) -> bool {
        let mut ahead = *self;
        let found = ahead.eat(prefix) && ahead.at_digit(radix);
        if found {
            *self = ahead;
        }
        found
    }

    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'t str {
        let length = self.rest.find(|c| !accept(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }
}
