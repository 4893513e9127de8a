//! Tokens.

use std::borrow::Cow;

use concolog_term::{Atom, Number};

use super::cursor::Cursor;
use super::error::{Fault, SyntaxError};
use super::{Quotes, ReadFlags, number, quoted};
use crate::Span;
use crate::chars::{Class, class, is_alphanumeric, is_layout, is_plain_atom, is_symbol, zero_of};

pub enum Token<'t> {
    Name {
        name: Atom,
        /// Quotes that a name does not need keep it from being an operator.
        may_be_operator: bool,
    },
    Variable(&'t str),
    Number(Number),
    Text(Cow<'t, str>, Quotes),
    Open(char),
    Close(char),
    /// `{|`
    OpenQuotation,
    /// `||`, the text of a quasi-quotation, and `|}`.
    QuotationText,
    Comma,
    Bar,
    FullStop,
    EndOfText,
}

pub struct Lexer<'t> {
    cursor: Cursor<'t>,
    flags: ReadFlags,
    clause_ended: bool,
    pub comments: Vec<Span>,
}

impl<'t> Lexer<'t> {
    pub fn new(cursor: Cursor<'t>) -> Lexer<'t> {
        Lexer { cursor, flags: ReadFlags::default(), clause_ended: true, comments: Vec::new() }
    }

    pub fn offset(&self) -> usize {
        self.cursor.offset()
    }

    /// Passes `punctuation` if it comes right after the last token.
    pub fn eat(&mut self, punctuation: &str) -> bool {
        self.cursor.eat(punctuation)
    }

    /// Moves to the first token of a clause, and tells whether there is one.
    pub fn begin_clause(&mut self, flags: ReadFlags) -> Result<bool, SyntaxError> {
        self.flags = flags;
        self.skip_layout()?;
        self.clause_ended = self.cursor.rest().is_empty();
        Ok(!self.clause_ended)
    }

    pub fn skip_clause(&mut self) {
        while !self.clause_ended {
            // Only a clause's first error is worth reporting.
            let _ = self.next(false);
        }
        self.comments.clear();
    }

    /// Where a term is expected, a minus sign before a digit is part of the number.
    pub fn next(&mut self, expects_term: bool) -> Result<(Token<'t>, Span), SyntaxError> {
        self.skip_layout()?;
        let start = self.offset();
        let mut digits = self.cursor;
        let negative = expects_term && digits.eat("-");
        let is_digit = |c: char| {
            c.is_ascii_digit() || (!c.is_ascii() && self.flags.wide_digits && zero_of(c).is_some())
        };
        let token = if digits.peek().is_some_and(is_digit) {
            self.cursor = digits;
            number::scan(&mut self.cursor, negative, self.flags.character_escapes)
                .map(Token::Number)
                .map_err(|fault| fault.at(self.cursor.span_from(start)))?
        } else {
            self.token_other_than_number()?
        };
        self.clause_ended = matches!(token, Token::FullStop | Token::EndOfText);
        Ok((token, self.cursor.span_from(start)))
    }

    fn token_other_than_number(&mut self) -> Result<Token<'t>, SyntaxError> {
        let start = self.cursor;
        let Some(first) = self.cursor.bump() else { return Ok(Token::EndOfText) };
        let class = class(first);
        match class {
            Class::Lower | Class::Upper => self.cursor.take_while(is_alphanumeric),
            Class::Symbol if first == '.' && self.at_clause_gap() => return Ok(Token::FullStop),
            Class::Symbol => self.cursor.take_while(is_symbol),
            Class::Solo | Class::Mark => "",
            Class::Punctuation => return self.punctuation(first),
            _ => {
                let span = self.cursor.span_from(start.offset());
                return Err(Fault::IllegalCharacter(first).at(span));
            }
        };
        let text = self.cursor.since(start);
        Ok(match class {
            Class::Upper if first == '_' || !self.flags.var_prefix => Token::Variable(text),
            _ => Token::Name { name: Atom::new(text), may_be_operator: true },
        })
    }

    fn at_clause_gap(&self) -> bool {
        self.cursor.peek().is_none_or(|c| c == '%' || is_layout(c))
    }

    fn punctuation(&mut self, first: char) -> Result<Token<'t>, SyntaxError> {
        let start = self.offset() - 1;
        Ok(match first {
            '{' if self.cursor.eat("|") => Token::OpenQuotation,
            '|' if self.cursor.eat("|") => self.quotation_text(start)?,
            '(' | '[' | '{' => Token::Open(first),
            ')' | ']' | '}' => Token::Close(first),
            ',' => Token::Comma,
            '|' => Token::Bar,
            '"' => Token::Text(self.quoted(first)?, self.flags.double_quotes),
            '`' => Token::Text(self.quoted(first)?, self.flags.back_quotes),
            _ => {
                let name = self.quoted(first)?;
                Token::Name { name: Atom::new(&name), may_be_operator: !is_plain_atom(&name) }
            }
        })
    }

    fn quoted(&mut self, quote: char) -> Result<Cow<'t, str>, SyntaxError> {
        quoted::scan(&mut self.cursor, quote, self.flags.character_escapes)
    }

    fn quotation_text(&mut self, start: usize) -> Result<Token<'t>, SyntaxError> {
        while !self.cursor.eat("|}") {
            if self.cursor.bump().is_none() {
                return Err(Fault::UnclosedQuotation.at(Span::new(start, start + 2)));
            }
        }
        Ok(Token::QuotationText)
    }

    fn skip_layout(&mut self) -> Result<(), SyntaxError> {
        loop {
            self.cursor.take_while(is_layout);
            let start = self.offset();
            if self.cursor.peek() == Some('%') {
                let line = self.cursor.take_while(|c| c != '\n').trim_end_matches('\r');
                self.comments.push(Span::new(start, start + line.len()));
            } else if self.cursor.eat("/*") {
                self.skip_block_comment(start)?;
                self.comments.push(self.cursor.span_from(start));
            } else {
                return Ok(());
            }
        }
    }

    /// Block comments nest, and one character can serve two delimiters, as in `/*/`.
    fn skip_block_comment(&mut self, start: usize) -> Result<(), SyntaxError> {
        let mut depth = 1_usize;
        let mut previous = None;
        while depth > 0 {
            let next = self.cursor.bump();
            match (previous, next) {
                (_, None) => return Err(Fault::UnclosedComment.at(Span::new(start, start + 2))),
                (Some('/'), Some('*')) => depth += 1,
                (Some('*'), Some('/')) => depth -= 1,
                _ => {}
            }
            previous = next;
        }
        Ok(())
    }
}
