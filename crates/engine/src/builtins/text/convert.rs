//! Conversions between the forms of text, and between text and numbers.

use concolog_constraint::Operation;
use concolog_syntax::parse;
use concolog_term::{Kinds, Number};

use super::{LISTS, NotText, TEXTS, WORDS};
use crate::builtins::Table;
use crate::builtins::require::mismatch;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Source, Text};
use crate::store::Cell;

/// What may stand where a list of codes or characters is asked for.
const SPELLINGS: Kinds = Kinds::STRING.union(LISTS);

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("atom_length", 2, length),
    ("string_length", 2, length),
    ("atom_codes", 2, |m| spell(m, WORDS, "atom", Form::Codes, read_atom)),
    ("atom_chars", 2, |m| spell(m, WORDS, "atom", Form::Chars, read_atom)),
    ("number_codes", 2, |m| spell(m, Kinds::NUMBER, "number", Form::Codes, read_number)),
    ("number_chars", 2, |m| spell(m, Kinds::NUMBER, "number", Form::Chars, read_number)),
    ("name", 2, |m| spell(m, WORDS, "atomic", Form::Codes, read_name)),
    ("string_codes", 2, |m| spell_string(m, Form::Codes)),
    ("string_chars", 2, |m| spell_string(m, Form::Chars)),
    ("char_code", 2, char_code),
    ("atom_string", 2, atom_string),
    ("text_to_string", 2, text_to_string),
    ("atom_number", 2, atom_number),
    ("number_string", 2, number_string),
    ("upcase_atom", 2, |m| change_case(m, Operation::Uppercase, Form::Atom)),
    ("downcase_atom", 2, |m| change_case(m, Operation::Lowercase, Form::Atom)),
    ("string_upper", 2, |m| change_case(m, Operation::Uppercase, Form::String)),
    ("string_lower", 2, |m| change_case(m, Operation::Lowercase, Form::String)),
];

fn length(m: &mut Machine) -> Flow {
    let [text, length] = m.args();
    let source = m.source(text, Kinds::ANY, "text")?;
    if length.as_var().is_none() && !m.has_kind(length, Kinds::INTEGER) {
        return Err(Signal::Type("integer", length));
    }
    let count = m.settle(source)?.count();
    Ok(m.unify(length, Cell::int(count as i64)))
}

/// Relates a constant of these kinds to its list. If the list is not the constant's own, `read` makes
/// a constant of it to compare with.
fn spell(
    m: &mut Machine,
    kinds: Kinds,
    expected: &'static str,
    form: Form,
    read: fn(&mut Machine, Source) -> Result<Cell, Signal>,
) -> Flow {
    let [constant, list] = m.args();
    let is_given = constant.as_var().is_none();
    if is_given {
        let source = m.source(constant, kinds, expected)?;
        let spelled = m.text_term(source, form)?;
        if list.as_var().is_some() || m.unifiable(list, spelled) {
            return Ok(m.unify(list, spelled));
        }
    }
    match m.try_source(list, SPELLINGS)? {
        Ok(source) => read(m, source).map(|found| m.unify(constant, found)),
        Err(NotText::Unbound) if is_given => Ok(false),
        Err(fault) => Err(fault.error("list", list)),
    }
}

fn read_atom(m: &mut Machine, source: Source) -> Result<Cell, Signal> {
    m.text_term(source, Form::Atom)
}

fn read_name(m: &mut Machine, source: Source) -> Result<Cell, Signal> {
    let text = m.settle(source)?;
    Ok(match m.number_in(text.clone())? {
        Some(number) => m.numeric_cell(number),
        None => m.atomic_term(text, Form::Atom),
    })
}

fn read_number(m: &mut Machine, source: Source) -> Result<Cell, Signal> {
    let text = m.settle(source)?;
    let first = text.letters_in(0..text.len()).find(|&(_, letter)| !m.is_space(letter));
    let text = text.slice(first.map_or(text.len(), |(at, _)| at)..text.len());
    if let Some(number) = m.number_in(text.clone())? {
        return Ok(m.numeric_cell(number));
    }
    let unsigned = text.as_str().strip_prefix(['-', '+']).unwrap_or(text.as_str());
    let overflows = unsigned.starts_with(|first: char| first.is_ascii_digit())
        && parse(unsigned).is_err_and(|error| error.kind == "float_overflow");
    let reason = m.store.new_atom(if overflows { "float_overflow" } else { "illegal_number" });
    Err(Signal::Error(m.store.new_compound("syntax_error", &[reason])))
}

fn spell_string(m: &mut Machine, form: Form) -> Flow {
    let [string, list] = m.args();
    match m.try_source(string, Kinds::ANY)? {
        Ok(source) => m.unify_text(list, source, form),
        Err(NotText::Unbound) => {
            let source = m.source(list, SPELLINGS, "list")?;
            m.unify_form(string, source, Form::String)
        }
        Err(fault) => Err(fault.error("text", string)),
    }
}

fn char_code(m: &mut Machine) -> Flow {
    let [character, code] = m.args();
    let mut letter = None;
    if character.as_var().is_none() {
        letter = Some(m.char_in(character)?.ok_or(Signal::Type("character", character))?);
    }
    if code.as_var().is_none() {
        let number = m.as_integer(code).ok_or(Signal::Type("integer", code))?;
        if !matches!(number.value, Number::Int(code) if i32::try_from(code).is_ok()) {
            return Err(Signal::Representation("int"));
        }
        let coded = m.code_in(code)?.ok_or(Signal::Type("character_code", code))?;
        if letter.is_none() {
            let found = m.letter_term(coded, Form::Chars);
            return Ok(m.unify(character, found));
        }
    }
    let found = m.letter_term(letter.ok_or(Signal::Instantiation)?, Form::Codes);
    Ok(m.unify(code, found))
}

fn atom_string(m: &mut Machine) -> Flow {
    let [atom, string] = m.args();
    if let Ok(source) = m.try_source(atom, Kinds::ANY)? {
        m.unify_text(string, source, Form::String)
    } else if let Ok(source) = m.try_source(string, Kinds::ANY)? {
        m.unify_form(atom, source, Form::Atom)
    } else if string.as_var().is_none() {
        Err(Signal::Type("string", string))
    } else {
        Err(mismatch("atom", atom))
    }
}

fn text_to_string(m: &mut Machine) -> Flow {
    let [text, string] = m.args();
    if m.has_kind(text, Kinds::STRING) {
        return Ok(m.unify(string, text));
    }
    let source = m.source(text, TEXTS, "text")?;
    m.unify_text(string, source, Form::String)
}

/// Fails if the text is not a number.
fn unify_number(m: &mut Machine, cell: Cell, source: Source) -> Flow {
    let text = m.settle(source)?;
    let Some(number) = m.number_in(text)? else { return Ok(false) };
    let number = m.numeric_cell(number);
    Ok(m.unify(cell, number))
}

fn atom_number(m: &mut Machine) -> Flow {
    let [atom, number] = m.args();
    if let Ok(source) = m.try_source(atom, Kinds::TEXT)? {
        unify_number(m, number, source)
    } else if number.as_var().is_none() {
        let source = m.source(number, Kinds::NUMBER, "number")?;
        m.unify_form(atom, source, Form::Atom)
    } else {
        Err(mismatch("atom", atom))
    }
}

fn number_string(m: &mut Machine) -> Flow {
    let [number, string] = m.args();
    let is_given = number.as_var().is_none();
    let written = is_given.then(|| m.source(number, Kinds::NUMBER, "number")).transpose()?;
    match (m.try_source(string, SPELLINGS)?, written) {
        (Ok(source), _) => unify_number(m, number, source),
        (Err(NotText::Unbound), Some(written)) => m.unify_form(string, written, Form::String),
        (Err(fault), _) => Err(fault.error("list", string)),
    }
}

fn change_case(m: &mut Machine, operation: Operation, form: Form) -> Flow {
    let [original, changed] = m.args();
    let source = m.word(original)?;
    let text = m.settle(source)?;
    let result: Text = text.letters().map(|letter| m.change_case(letter, operation)).collect();
    if changed.as_var().is_none() {
        let given = m.source(changed, WORDS, if form == Form::Atom { "atom" } else { "string" })?;
        return m.same_text(given, result.into());
    }
    let is_latin1 = |text: &Text| text.as_str().chars().all(|letter| letter <= '\u{FF}');
    if !is_latin1(&result) && is_latin1(&text) {
        // SWI-Prolog aborts here, so no test may do this.
        return Err(Stop::Unsupported("the upper case of µ and ÿ".into()).into());
    }
    m.unify_form(changed, result, form)
}
