//! Syntax errors: their names in SWI-Prolog, and their wording for users.

use std::fmt;

use concolog_term::{Atom, Term};

use crate::{Span, writeq};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// The name that SWI-Prolog has for it, as in `syntax_error(operator_expected)`.
    pub kind: &'static str,
    /// The argument that the name has, if any.
    pub culprit: Option<Term>,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

const NOT_A_DICT: &str = "if this is not a dict, put a space before its `{`";

pub enum Fault {
    Empty,
    MissingFullStop,
    TextAfterEnd,
    UnclosedComment,
    UnclosedQuote(char),
    UnclosedBracket(char),
    UnexpectedClose(char),
    IllegalCharacter(char),
    UnknownEscape(char),
    ShortUnicodeEscape,
    IllegalCode,
    IllegalNumber,
    FloatOverflow,
    OperatorExpected,
    TermExpected(char),
    BarePunctuation(char),
    MissingOperand(Atom),
    PriorityClash(Atom),
    ListTail,
    KeyExpected,
    KeyDomain,
    ColonExpected,
    DuplicateKey(Term),
    UnclosedQuotation,
}

impl Fault {
    pub fn at(self, span: Span) -> SyntaxError {
        let (message, kind) = (self.to_string(), self.kind());
        let culprit = match self {
            Fault::UnclosedQuote(c) | Fault::UnknownEscape(c) => Some(Term::atom(c.to_string())),
            Fault::DuplicateKey(key) => Some(key),
            _ => None,
        };
        SyntaxError { span, message, kind, culprit }
    }

    fn kind(&self) -> &'static str {
        match self {
            Fault::Empty | Fault::MissingFullStop => "end_of_file",
            Fault::TextAfterEnd => "end_of_clause_expected",
            Fault::UnclosedComment => "end_of_file_in_block_comment",
            Fault::UnclosedQuote(_) => "end_of_file_in_quoted",
            Fault::UnclosedBracket(_) | Fault::OperatorExpected => "operator_expected",
            Fault::TermExpected('.') => "end_of_clause",
            Fault::UnexpectedClose(_) | Fault::TermExpected(_) => "cannot_start_term",
            Fault::IllegalCharacter(_) => "illegal_character",
            Fault::UnknownEscape(_) => "undefined_char_escape",
            Fault::ShortUnicodeEscape => r"Illegal \u or \U sequence",
            Fault::IllegalCode => "Illegal character code",
            Fault::IllegalNumber => "illegal_number",
            Fault::FloatOverflow => "float_overflow",
            Fault::BarePunctuation(_) => "quoted_punctuation",
            Fault::MissingOperand(_) => "operator_balance",
            Fault::PriorityClash(_) => "operator_clash",
            Fault::ListTail => "list_rest",
            Fault::KeyExpected => "key_expected",
            Fault::KeyDomain => "key_domain",
            Fault::ColonExpected => "colon_expected",
            Fault::DuplicateKey(_) => "duplicate_key",
            Fault::UnclosedQuotation => "end_of_file_in_quasi_quotation",
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Empty => write!(f, "expected a term, but the text is empty"),
            Fault::MissingFullStop => write!(f, "the last clause does not end with a full stop"),
            Fault::TextAfterEnd => write!(f, "expected one term, but more follows the full stop"),
            Fault::UnclosedComment => {
                write!(f, "this comment is never closed (each `/*` within it needs a `*/` too)")
            }
            Fault::UnclosedQuote(quote) => write!(f, "this quoted text has no closing {quote}"),
            Fault::UnclosedBracket(open) => write!(f, "this `{open}` is never closed"),
            Fault::UnexpectedClose(close) => write!(f, "this `{close}` has no opening bracket"),
            Fault::IllegalCharacter(c) => {
                write!(f, "the character U+{:04X} is allowed only within quotes", u32::from(*c))
            }
            Fault::UnknownEscape(c) => {
                write!(f, r"`\{c}` is not an escape sequence; write `\\` for a backslash")
            }
            Fault::ShortUnicodeEscape => {
                write!(f, r"`\u` takes four hexadecimal digits, and `\U` takes eight")
            }
            Fault::IllegalCode => write!(f, "no character has this code"),
            Fault::IllegalNumber => write!(f, "this is not a valid number"),
            Fault::FloatOverflow => write!(f, "this number is too large for a float"),
            Fault::OperatorExpected => {
                write!(f, "expected an operator, a comma or a full stop before this")
            }
            Fault::TermExpected(c) | Fault::BarePunctuation(c) => {
                write!(f, "expected a term before this `{c}`")
            }
            Fault::MissingOperand(name) => write!(f, "expected a term after `{name}`"),
            Fault::PriorityClash(name) => {
                write!(f, "an operand of `{name}` has too high a priority; put it in parentheses")
            }
            Fault::ListTail => write!(f, "expected `]` after the tail of a list"),
            Fault::KeyExpected => write!(f, "expected the key of a dict ({NOT_A_DICT})"),
            Fault::KeyDomain => write!(f, "the key of a dict is an atom or a small integer"),
            Fault::ColonExpected => {
                write!(f, "expected `:` after the key of a dict ({NOT_A_DICT})")
            }
            Fault::DuplicateKey(key) => write!(f, "this dict has the key `{}` twice", writeq(key)),
            Fault::UnclosedQuotation => {
                write!(f, "this `||` begins the text of a quasi-quotation, which has no `|}}`")
            }
        }
    }
}
