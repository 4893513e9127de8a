//! The writer.

mod atomic;
mod clause;
mod output;
mod writer;

use concolog_term::{Atom, Term, VarId};
use rustc_hash::FxHashMap;

use crate::Operators;
use crate::operators::MAX_PRIORITY;
pub use atomic::{Floats, format_number, quote_atom};
pub use clause::portray_clause;

/// The options of `write_term/2`, and a few more. The default is that of `write_term/2` too.
#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    pub ignore_ops: bool,
    /// Writes `'$VAR'(0)` as `A`. Such text does not read back as the same term.
    pub number_vars: bool,
    /// Puts a space after each comma.
    pub spacing_next_argument: bool,
    /// A term above this priority is put in parentheses.
    pub priority: u16,
    /// What lies deeper is written as `...`. With 0 there is no limit.
    pub max_depth: usize,
    /// A variable that is not named here is written as `_` and its id.
    pub variable_names: Vec<(Atom, VarId)>,
    /// With `quoted`, escapes whatever is not ASCII, so that the text reads back in any encoding.
    pub ascii_only: bool,
    /// Writes the term as an operand, which puts an atom that is an operator in parentheses.
    pub operand: bool,
    /// Without this, quoted text has no escape sequences, as `term_to_atom/2` writes it.
    pub escapes: bool,
    /// Escapes a character as `\u001B` instead of `\x1B\`, as `write_term/2` and `print/1` do.
    pub unicode_escapes: bool,
    /// With `quoted`, quotes each atom that has a character beyond Latin-1.
    pub quote_wide: bool,
    /// Writes `{a}` as `{}(a)`, as `write_canonical/1` does.
    pub canonical: bool,
    /// Writes a list as compounds with this name, instead of in brackets.
    pub list_name: Option<&'static str>,
    pub floats: Floats,
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            number_vars: false,
            spacing_next_argument: false,
            priority: MAX_PRIORITY,
            max_depth: 0,
            variable_names: Vec::new(),
            ascii_only: false,
            operand: false,
            escapes: true,
            unicode_escapes: true,
            quote_wide: false,
            canonical: false,
            list_name: None,
            floats: Floats::default(),
        }
    }
}

impl WriteOptions {
    /// As `write/1`.
    pub fn write() -> WriteOptions {
        WriteOptions { number_vars: true, unicode_escapes: false, ..WriteOptions::default() }
    }

    /// As `writeq/1`.
    pub fn writeq() -> WriteOptions {
        WriteOptions { quoted: true, ..WriteOptions::write() }
    }

    /// As `write_canonical/1`, once `variable_names` is set by [`name_variables`].
    pub fn canonical() -> WriteOptions {
        WriteOptions {
            ignore_ops: true,
            quote_wide: true,
            canonical: true,
            number_vars: false,
            ..WriteOptions::writeq()
        }
    }

    /// For source code: spaced as by `listing/1`, and read back as the same term.
    pub fn listing() -> WriteOptions {
        WriteOptions { spacing_next_argument: true, number_vars: false, ..WriteOptions::writeq() }
    }
}

pub fn write_term(term: &Term, operators: &Operators, options: &WriteOptions) -> String {
    writer::Writer::new(operators, options).write(term)
}

/// Writes as `writeq/1` does with the default operators.
pub fn writeq(term: &Term) -> String {
    write_term(term, &Operators::default(), &WriteOptions::writeq())
}

/// The name at `index` in the series `A` to `Z`, `A1` to `Z1`, and so on.
pub fn variable_name(index: u64) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    }
}

/// Names the variables `A`, `B` and so on from left to right, and `_` if they occur once.
pub fn name_variables(term: &Term) -> Vec<(Atom, VarId)> {
    let mut repeats: FxHashMap<VarId, bool> = FxHashMap::default();
    for var in term.var_occurrences() {
        repeats.entry(var).and_modify(|repeats| *repeats = true).or_default();
    }
    let mut names = (0..).map(variable_name);
    let mut name = |var| repeats[&var].then(|| names.next()).flatten();
    term.vars().into_iter().map(|var| (name(var).map_or(Atom::new("_"), Atom::from), var)).collect()
}
