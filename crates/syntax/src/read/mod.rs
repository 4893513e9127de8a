//! The reader.

mod cursor;
mod error;
mod lexer;
mod number;
mod parser;
mod quoted;
mod tree;

use concolog_term::{Atom, Number, Term, VarId};

use crate::chars::zero_of;
use crate::{Operators, Span};
use cursor::Cursor;
use error::Fault;
pub use error::SyntaxError;
use lexer::Lexer;
use parser::Parser;

/// What quoted text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

impl Quotes {
    pub fn from_name(name: &str) -> Option<Quotes> {
        let all = [Quotes::Codes, Quotes::Chars, Quotes::Atom, Quotes::String];
        all.into_iter().find(|quotes| quotes.name() == name)
    }

    /// The value of the Prolog flag.
    pub fn name(self) -> &'static str {
        match self {
            Quotes::Codes => "codes",
            Quotes::Chars => "chars",
            Quotes::Atom => "atom",
            Quotes::String => "string",
        }
    }
}

/// The Prolog flags that bear on reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadFlags {
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// Whether a backslash in quoted text begins an escape sequence.
    pub character_escapes: bool,
    /// Whether the digits of any script make a number.
    pub wide_digits: bool,
    /// Whether only `_` begins a variable, and a capital letter an atom.
    pub var_prefix: bool,
}

impl Default for ReadFlags {
    fn default() -> ReadFlags {
        ReadFlags {
            double_quotes: Quotes::String,
            back_quotes: Quotes::Codes,
            character_escapes: true,
            wide_digits: true,
            var_prefix: false,
        }
    }
}

/// A term, with what its text says beyond the term itself.
#[derive(Clone, Debug)]
pub struct ReadTerm {
    pub term: Term,
    /// The named variables, in order of first occurrence. `_` is not among them.
    pub names: Vec<(Atom, VarId)>,
    /// The variables are those from 0 up to this count.
    pub var_count: u32,
    /// From the first token to the full stop, inclusive.
    pub span: Span,
    /// The span of each of `term.subterms()`, without the parentheses around it.
    pub positions: Vec<Span>,
    /// The comments before and inside the term. Each `%` line is a comment of its own.
    pub comments: Vec<Span>,
    pub quotations: Vec<Quotation>,
}

impl ReadTerm {
    /// An atom that stands for a place in a text, as `end_of_file` does.
    pub fn marker(name: &str, span: Span) -> ReadTerm {
        let (term, positions) = (Term::atom(name), vec![span]);
        let (names, comments, quotations) = Default::default();
        ReadTerm { term, names, var_count: 0, span, positions, comments, quotations }
    }
}

/// `{|Syntax||Text|}`. A predicate of the program says what it stands for.
#[derive(Clone, Debug)]
pub struct Quotation {
    pub syntax: Term,
    /// The span of each of `syntax.subterms()`.
    pub positions: Vec<Span>,
    pub text: Span,
    /// The variable that has its place in the term.
    pub result: VarId,
}

/// Reads the clauses of a text, one at a time.
pub struct Reader<'t> {
    lexer: Lexer<'t>,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str) -> Reader<'t> {
        Reader::resume(text, 0)
    }

    /// Goes on from an [`offset`](Reader::offset) of an earlier reader of the same text.
    pub fn resume(text: &'t str, offset: usize) -> Reader<'t> {
        let mut cursor = Cursor::new(text, offset);
        if offset == 0 && text.starts_with("#!") {
            cursor.take_while(|c| c != '\n');
        }
        Reader { lexer: Lexer::new(cursor) }
    }

    pub fn offset(&self) -> usize {
        self.lexer.offset()
    }

    /// The next clause, or `None` at the end of the text. An error skips the rest of its clause.
    pub fn next_term(
        &mut self,
        operators: &Operators,
        flags: &ReadFlags,
    ) -> Option<Result<ReadTerm, SyntaxError>> {
        match self.lexer.begin_clause(*flags) {
            Ok(false) => None,
            Ok(true) => Some(self.clause(operators, true)),
            Err(error) => Some(Err(error)),
        }
    }

    /// The comments that no term has taken. At the end of the text, those after the last term.
    pub fn trailing_comments(&self) -> &[Span] {
        &self.lexer.comments
    }

    fn clause(&mut self, operators: &Operators, needs_stop: bool) -> Result<ReadTerm, SyntaxError> {
        let result = Parser::new(&mut self.lexer, operators, needs_stop).clause();
        if result.is_err() {
            self.lexer.skip_clause();
        }
        result
    }
}

/// Reads a text that holds one term. The final full stop is optional.
pub fn parse_term(
    text: &str,
    operators: &Operators,
    flags: &ReadFlags,
) -> Result<ReadTerm, SyntaxError> {
    let mut reader = Reader { lexer: Lexer::new(Cursor::new(text, 0)) };
    if !reader.lexer.begin_clause(*flags)? {
        return Err(Fault::Empty.at(Span::new(0, text.len())));
    }
    let read = reader.clause(operators, false)?;
    if reader.lexer.begin_clause(*flags)? {
        return Err(Fault::TextAfterEnd.at(Span::new(reader.offset(), text.len())));
    }
    Ok(read)
}

/// Reads one term with the default operators and flags.
pub fn parse(text: &str) -> Result<Term, SyntaxError> {
    parse_term(text, &Operators::default(), &ReadFlags::default()).map(|read| read.term)
}

/// Reads a number as `atom_number/2` does: an optional sign, a number, and nothing else.
pub fn parse_number(text: &str) -> Option<Number> {
    let mut cursor = Cursor::new(text, 0);
    let negative = cursor.eat("-");
    if !negative {
        cursor.eat("+");
    }
    cursor.peek().and_then(zero_of)?;
    let number = number::scan(&mut cursor, negative, true).ok()?;
    cursor.rest().is_empty().then_some(number)
}
