//! `char_type/2` and `code_type/2`.

use concolog_arith::Function;
use concolog_constraint::Operation;
use concolog_term::Kinds;

use super::classes::Class;
use super::each;
use crate::builtins::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::{Form, Letter, Numeric, Text};
use crate::store::Cell;

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("char_type", 2, |m| char_type(m, Form::Chars)),
    ("code_type", 2, |m| char_type(m, Form::Codes)),
];

/// What the argument of a type says about a character.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attribute {
    None,
    Weight,
    Case(Operation),
    ClosingBracket,
}

#[derive(Clone, Copy)]
struct Type(&'static str, Class, Attribute);

/// In the order in which SWI-Prolog enumerates them, with its repetition of `csymf`.
const TYPES: &[Type] = &[
    Type("alnum", Class::Alnum, Attribute::None),
    Type("alpha", Class::Alpha, Attribute::None),
    Type("csym", Class::Csym, Attribute::None),
    Type("csymf", Class::Csymf, Attribute::None),
    Type("prolog_var_start", Class::VarStart, Attribute::None),
    Type("prolog_atom_start", Class::AtomStart, Attribute::None),
    Type("prolog_identifier_continue", Class::IdentifierContinue, Attribute::None),
    Type("prolog_symbol", Class::Symbol, Attribute::None),
    Type("decimal", Class::Decimal, Attribute::None),
    Type("decimal", Class::Decimal, Attribute::Weight),
    Type("csymf", Class::Csymf, Attribute::None),
    Type("ascii", Class::Ascii, Attribute::None),
    Type("white", Class::White, Attribute::None),
    Type("cntrl", Class::Cntrl, Attribute::None),
    Type("digit", Class::Digit, Attribute::None),
    Type("print", Class::Print, Attribute::None),
    Type("space", Class::Space, Attribute::None),
    Type("graph", Class::Graph, Attribute::None),
    Type("lower", Class::Lower, Attribute::None),
    Type("upper", Class::Upper, Attribute::None),
    Type("punct", Class::Punct, Attribute::None),
    Type("end_of_line", Class::EndOfLine, Attribute::None),
    Type("newline", Class::Newline, Attribute::None),
    Type("period", Class::Period, Attribute::None),
    Type("quote", Class::Quote, Attribute::None),
    Type("lower", Class::Lower, Attribute::Case(Operation::Uppercase)),
    Type("upper", Class::Upper, Attribute::Case(Operation::Lowercase)),
    Type("to_lower", Class::Any, Attribute::Case(Operation::Uppercase)),
    Type("to_upper", Class::Any, Attribute::Case(Operation::Lowercase)),
    Type("paren", Class::Paren, Attribute::ClosingBracket),
    Type("digit", Class::Digit, Attribute::Weight),
    Type("xdigit", Class::Xdigit, Attribute::Weight),
];

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

fn char_type(m: &mut Machine, form: Form) -> Flow {
    let [character, wanted] = m.args();
    let is_given = character.as_var().is_none();
    let is_end = is_given && m.is_end_of_file(character);
    let letter = (is_given && !is_end).then(|| m.character(character)).transpose()?;
    if wanted.as_var().is_some() {
        return match letter {
            Some(letter) => each_type(m, letter, form),
            None if is_end => m.unify_form(wanted, "end_of_file", Form::Atom),
            None => Err(Signal::Instantiation),
        };
    }
    let Some((found, argument)) = read_type(m, wanted)? else {
        let end = m.end_of_file(form);
        return Ok(is_end || (!is_given && m.unify(character, end)));
    };
    match letter {
        Some(letter) => has_type(m, letter, found, argument, form),
        None if is_end => Ok(false),
        None => find_characters(m, found, argument, form),
    }
}

/// Gives `None` for `end_of_file`, which no character has.
fn read_type(m: &mut Machine, wanted: Cell) -> Result<Option<(Type, Option<Cell>)>, Signal> {
    let invalid = Signal::Type("char_type", wanted);
    let Some((functor, args)) = m.store.callable(m.store.value(wanted)) else {
        return Err(invalid);
    };
    let name = m.store.symbols.name(functor.name()).as_str();
    if (name, args.len()) == ("end_of_file", 0) {
        return Ok(None);
    }
    let fits =
        |found: &&Type| found.0 == name && usize::from(found.2 != Attribute::None) == args.len();
    let found = TYPES.iter().find(fits).ok_or(invalid)?;
    Ok(Some((*found, args.first().map(|&argument| m.store.deref(argument)))))
}

fn each_type(m: &mut Machine, letter: Letter, form: Form) -> Flow {
    each(m, TYPES.iter(), move |m, &found @ Type(name, _, attribute)| {
        let argument = (attribute != Attribute::None).then(|| m.store.new_var());
        let term = match argument {
            Some(argument) => m.store.new_compound(name, &[argument]),
            None => m.store.new_atom(name),
        };
        Ok(has_type(m, letter, found, argument, form)? && m.unify(m.registers[1], term))
    })
}

fn has_type(
    m: &mut Machine,
    letter: Letter,
    Type(_, class, attribute): Type,
    argument: Option<Cell>,
    form: Form,
) -> Flow {
    if !m.is_in_class(letter, class) {
        return Ok(false);
    }
    let Some(argument) = argument else { return Ok(true) };
    let related = match attribute {
        Attribute::Case(operation) => m.change_case(letter, operation),
        Attribute::ClosingBracket => {
            let pair = BRACKETS.into_iter().find(|&(open, _)| m.same_letter(letter, open.into()));
            pair.map_or(letter, |(_, close)| close.into())
        }
        Attribute::Weight | Attribute::None => {
            let weight = weight(m, letter, class)?;
            let weight = m.numeric_cell(weight);
            return if m.unify(argument, weight) {
                Ok(true)
            } else {
                m.character(argument).map(|_| false)
            };
        }
    };
    if argument.as_var().is_some() {
        let related = m.letter_term(related, form);
        return Ok(m.unify(argument, related));
    }
    let given = m.character(argument)?;
    Ok(m.same_letter(given, related) || (class == Class::Any && m.same_letter(given, letter)))
}

/// The value of a digit of this class.
fn weight(m: &mut Machine, digit: Letter, class: Class) -> Result<Numeric, Signal> {
    let code = m.code_of(digit);
    if class == Class::Digit || m.is_in_class(digit, Class::Digit) {
        return m.compute_with(Function::Subtract, &code, i64::from(b'0'));
    }
    if class == Class::Xdigit {
        let lower = m.change_case(digit, Operation::Lowercase);
        return m.compute_with(Function::Subtract, &m.code_of(lower), i64::from(b'a') - 10);
    }
    // Every script has its ten digits in a row, and some rows are adjacent.
    m.concretize(Text::from_iter([digit]).into());
    let before = ('\0'..digit.value).rev().take_while(|&c| Class::Decimal.contains(c)).count();
    Ok((before as i64 % 10).into())
}

fn find_characters(m: &mut Machine, found: Type, argument: Option<Cell>, form: Form) -> Flow {
    let Type(_, class, attribute) = found;
    let given = argument.filter(|argument| argument.as_var().is_none());
    if let Some(given) = given.filter(|_| class != Class::Decimal) {
        let given = m.character(given)?;
        let Some(letter) = with_attribute(m, class, attribute, given) else { return Ok(false) };
        let letter = m.letter_term(letter, form);
        return Ok(m.unify(m.registers[0], letter));
    }
    let ranges = m.class_ranges.of(class);
    let codes = (0..ranges.len()).flat_map(move |index| ranges[index].clone());
    each(m, codes.filter_map(|code| char::from_u32(code as u32)), move |m, member| {
        let [character, wanted] = m.args();
        let argument = read_type(m, wanted)?.and_then(|(_, argument)| argument);
        let term = m.letter_term(member.into(), form);
        Ok(has_type(m, member.into(), found, argument, form)? && m.unify(character, term))
    })
}

/// The one character of the class that SWI-Prolog finds for this argument.
fn with_attribute(
    m: &mut Machine,
    class: Class,
    attribute: Attribute,
    given: Letter,
) -> Option<Letter> {
    match attribute {
        Attribute::Case(operation) => {
            let (origin, inverse) = match operation {
                Operation::Uppercase => (Class::Upper, Operation::Lowercase),
                _ => (Class::Lower, Operation::Uppercase),
            };
            (class == Class::Any || m.is_in_class(given, origin))
                .then(|| m.change_case(given, inverse))
        }
        Attribute::ClosingBracket => {
            let pair = BRACKETS.into_iter().find(|&(_, close)| m.same_letter(given, close.into()));
            pair.map(|(open, _)| open.into())
        }
        Attribute::Weight | Attribute::None => {
            let radix = if class == Class::Xdigit { 16 } else { 10 };
            let weight = m.pin_size(&m.code_of(given), radix - 1)?;
            char::from_digit(weight as u32, radix as u32).map(Letter::from)
        }
    }
}

impl Machine {
    /// What stands for the end of a stream among the elements of a list of this form.
    pub(in crate::builtins) fn end_of_file(&mut self, form: Form) -> Cell {
        if form == Form::Chars { self.store.new_atom("end_of_file") } else { Cell::int(-1) }
    }

    pub(in crate::builtins) fn is_end_of_file(&mut self, cell: Cell) -> bool {
        if let Some(code) = self.as_integer(cell) {
            return !self.is_code(&code) && self.identical(cell, Cell::int(-1));
        }
        if !self.has_kind(cell, Kinds::ATOM) {
            return false;
        }
        let source = self.atomic_source(cell);
        self.same_text(source, "end_of_file".into()).unwrap_or(false)
    }
}
