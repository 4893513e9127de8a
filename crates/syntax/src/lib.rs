//! Text to terms and back, in the syntax of SWI-Prolog 9 and 10.
//!
//! Internal to concolog: this API may change in any release.
//!
//! The reader and the writer keep their own stacks, so a term's depth is limited by memory alone.

mod chars;
mod encoding;
mod operators;
mod read;
mod span;
mod write;

pub use chars::{Class as CharClass, class as char_class, is_variable_name};
pub use encoding::{DecodeError, Decoded, Encoding, decode};
pub use operators::{Op, OpError, OpType, Operators};
pub use read::{
    Quotation, Quotes, ReadFlags, ReadTerm, Reader, SyntaxError, parse, parse_number, parse_term,
};
pub use span::{LineIndex, Span};
pub use write::{
    Floats, WriteOptions, format_number, name_variables, portray_clause, quote_atom, variable_name,
    write_term, writeq,
};
