//! Joins tokens, with a space only where two would otherwise read as something else.

use crate::chars::{is_alphanumeric, is_symbol};

#[derive(Default)]
pub struct Output {
    pub text: String,
    /// The last character of the last token, unless nothing can run into it.
    last: Option<char>,
    after_prefix_operator: bool,
    after_sign: bool,
    after_colon: bool,
}

impl Output {
    /// Adds a token, and tells whether it needed a space before it.
    pub fn token(&mut self, token: &str) -> bool {
        let Some(first) = token.chars().next() else { return false };
        let spaced = self.needs_space(first);
        if spaced {
            self.text.push(' ');
        }
        self.unspaced(token);
        spaced
    }

    /// Adds a token with no space before it.
    pub fn unspaced(&mut self, token: &str) {
        if let Some(last) = token.chars().next_back() {
            self.punctuation(token);
            self.last = Some(last);
        }
    }

    pub fn prefix_operator(&mut self, token: &str) {
        self.token(token);
        self.after_prefix_operator = true;
        self.after_sign = token == "-";
    }

    /// Adds the colon between a key and its value.
    pub fn colon(&mut self) {
        self.token(":");
        self.after_colon = true;
    }

    /// Adds a space if the last token may be a name.
    pub fn end_name(&mut self) {
        if self.last.is_some_and(|last| is_alphanumeric(last) || is_symbol(last) || last == '\'') {
            self.punctuation(" ");
        }
    }

    /// Adds text that never runs into its neighbours.
    pub fn punctuation(&mut self, text: &str) {
        self.text.push_str(text);
        (self.last, self.after_prefix_operator, self.after_sign) = (None, false, false);
        self.after_colon = false;
    }

    fn needs_space(&self, next: char) -> bool {
        let Some(last) = self.last else { return false };
        match next {
            '(' if self.after_colon => true,
            '(' | '{' => self.after_prefix_operator,
            '0'..='9' if self.after_sign => true,
            '\'' => last == next || last.is_ascii_digit(),
            '"' => last == next,
            _ => {
                (is_alphanumeric(last) && is_alphanumeric(next))
                    || (is_symbol(last) && is_symbol(next))
            }
        }
    }
}
