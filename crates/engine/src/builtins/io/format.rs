//! `format/1,2,3`.

use std::str::Chars;

use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};
use rustc_hash::FxHashSet;

use super::decimal::{self, Grouping, Notation};
use super::write::Style;
use crate::builtins::Table;
use crate::builtins::require::mismatch;
use crate::builtins::text::{TEXTS, WORDS};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{ListView, Numeric, Source, Text, TextBuffer};
use crate::state::StreamId;
use crate::store::{Cell, Functor, Symbol};

/// The work on a number grows faster than its digits, so the limit on output does not bound it.
const MAX_DECIMALS: usize = 100_000;

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("format", 1, |m| format(m, m.state.streams.current_output, [m.args::<1>()[0], Cell::NIL])),
    ("format", 2, |m| format(m, m.state.streams.current_output, m.args())),
    ("format", 3, |m| {
        let [sink, template, arguments] = m.args();
        m.writing_to(sink, |m, stream| format(m, stream, [template, arguments]))
    }),
    ("format_predicate", 2, define_directive),
];

fn define_directive(m: &mut Machine) -> Flow {
    let [letter, head] = m.args();
    let letter = m.character(letter)?.value;
    let (module, head) = m.strip_module(m.context, head);
    let (functor, _) = m.store.callable(m.store.value(head)).ok_or(mismatch("callable", head))?;
    if functor.arity() == 0 {
        return Err(Signal::Domain("format_predicate", head));
    }
    m.state.settings.format_directives.insert(letter, (module, functor));
    Ok(true)
}

fn format(m: &mut Machine, stream: StreamId, [template, arguments]: [Cell; 2]) -> Flow {
    let source = m.try_source(template, TEXTS)?.map_err(|_| mismatch("text", template))?;
    let template = m.concretize(source);
    let (module, arguments) = m.strip_module(m.context, arguments);
    let is_revised = m.loaded.dialect().since(9, 3, 34);
    let arguments = match m.list_prefix(arguments) {
        (items, ListView::Nil, _) => items,
        (items, ..) if is_revised && !items.is_empty() => {
            return Err(Signal::Type("list", arguments));
        }
        _ => vec![arguments],
    };
    let column = m.state.streams.position(stream).column;
    let mut formatter = Formatter {
        m,
        stream,
        arguments: arguments.into_iter(),
        module,
        column,
        last_stop: 0,
        fills: Vec::new(),
        is_symbolic: false,
        is_revised,
        has_colon: false,
    };
    formatter.run(&template)
}

/// SWI-Prolog counts a tab one or two columns short here, unlike on a stream.
fn column_after(column: usize, letter: char, is_revised: bool) -> usize {
    match letter {
        '\n' => 0,
        '\t' => ((column + 1) | 7) - usize::from(is_revised),
        '\u{8}' => column.saturating_sub(1),
        _ => column + 1,
    }
}

/// A place where `~t` allows padding, and the text from there to the next one.
struct Fill {
    padding: char,
    text: TextBuffer,
}

struct Formatter<'m> {
    m: &'m mut Machine,
    stream: StreamId,
    /// Where the goals of `~@` run.
    module: Symbol,
    arguments: std::vec::IntoIter<Cell>,
    /// It counts the text that waits in `fills` too.
    column: usize,
    last_stop: usize,
    /// What waits for the next column stop.
    fills: Vec<Fill>,
    /// Some of the text depends on the input, so the column may too.
    is_symbolic: bool,
    /// The dialect follows PIP-0110, which changed several directives.
    is_revised: bool,
    /// The present directive has a colon before its letter.
    has_colon: bool,
}

impl Formatter<'_> {
    fn run(&mut self, mut template: &str) -> Flow {
        while let Some((literal, rest)) = template.split_once('~') {
            self.put(literal)?;
            let mut rest = rest.chars();
            let (count, directive) = self.read_directive(&mut rest)?;
            if !self.obey(directive, count)? {
                return Ok(false);
            }
            template = rest.as_str();
        }
        self.put(template)?;
        self.flush(0)?;
        if self.arguments.len() > 0 { Err(self.error("too many arguments")) } else { Ok(true) }
    }

    /// The numeric argument of a directive, and its letter.
    fn read_directive(&mut self, rest: &mut Chars) -> Result<(Option<usize>, char), Signal> {
        let digits = rest.as_str().bytes().take_while(u8::is_ascii_digit).count();
        let (number, after) = rest.as_str().split_at(digits);
        *rest = after.chars();
        let mut count = None;
        if !number.is_empty() {
            let parsed = number.parse::<i32>().map_err(|_| self.error("argument overflow"))?;
            count = Some(parsed as usize);
        } else if after.starts_with('*') {
            rest.next();
            count = Some(self.count_argument()?);
        } else if after.starts_with('-') && self.is_revised {
            return Err(Stop::Unsupported("a negative count in format/2".into()).into());
        } else if after.starts_with('`') {
            count = rest.nth(1).map(|letter| letter as usize);
        }
        self.has_colon = rest.as_str().starts_with(':');
        let directive = rest.nth(usize::from(self.has_colon));
        Ok((count, directive.or(number.chars().next_back()).unwrap_or('\0')))
    }

    fn count_argument(&mut self) -> Result<usize, Signal> {
        let argument = self.argument()?;
        let count = if self.is_revised {
            Some(self.m.evaluate(argument)?).filter(|count| self.m.is_integral(count))
        } else {
            self.m.as_integer(argument)
        };
        let count = count.filter(|count| self.m.holds(count, Relation::GreaterOrEqual, &0.into()));
        match count.map(|count| self.m.printable_number(self.stream, count)) {
            Some(Number::Int(count)) if i32::try_from(count).is_ok() => Ok(count as usize),
            _ if self.is_revised => Err(self.wrong_argument('*', argument)),
            _ => Err(self.error("no or negative integer for `*' argument")),
        }
    }

    fn obey(&mut self, directive: char, count: Option<usize>) -> Flow {
        if let Some(&(module, functor)) = self.m.state.settings.format_directives.get(&directive) {
            return self.call_directive(module, functor, count);
        }
        // A colon asks for the locale's way to write numbers. Ours is the plain one.
        self.m.state.unstable |= self.has_colon && matches!(directive, 'd' | 'f' | 'F');
        let dialect = self.m.loaded.dialect();
        let separator = if self.has_colon && dialect.since(9, 2, 9) { '_' } else { ',' };
        match directive {
            'h' | 'H' if dialect.since(9, 3, 14) => {
                Err(Stop::Unsupported(format!("~{directive} in format/2")).into())
            }
            'w' => self.term(Style::write()),
            'p' => self.term(Style::print()),
            'q' => self.term(Style::writeq()),
            'k' => self.term(Style::canonical()),
            'W' => self.term_with_options(),
            'a' if self.is_revised => self.text(directive, Kinds::TEXT, None),
            'a' => self.text(directive, WORDS, None),
            's' => self.text(directive, TEXTS, count),
            'c' => self.character(count.unwrap_or(1)),
            'd' => self.integer(directive, 10, count.unwrap_or(0), None),
            'D' => self.integer(directive, 10, count.unwrap_or(0), Some((separator, 3))),
            'I' => self.integer(directive, 10, 0, Some(('_', count.unwrap_or(3)))),
            'r' | 'R' => self.integer(directive, count.unwrap_or(8), 0, None),
            'f' => self.real(directive, Notation::Fixed, count),
            'F' if self.is_revised => self.real(directive, Notation::Fixed, count),
            'e' | 'E' => self.real(directive, Notation::Scientific, count),
            'g' | 'G' => self.real(directive, Notation::General, count),
            'i' => self.argument().map(|_| true),
            '@' => self.call(),
            '~' => self.put("~"),
            'n' => self.repeat(&"\n".into(), count.unwrap_or(1)),
            'N' if self.column() == 0 => Ok(true),
            'N' => self.repeat(&"\n".into(), count.filter(|_| !self.is_revised).unwrap_or(1)),
            't' => Ok(self.allow_padding(count)),
            '|' => self.stop_at(count.unwrap_or(self.column)),
            '+' => self.stop_at(self.last_stop + count.unwrap_or(8)),
            _ => Err(Signal::Existence("format_character", self.letter(directive))),
        }
    }

    fn error(&mut self, message: &str) -> Signal {
        let message = self.m.store.new_atom(message);
        Signal::Error(self.m.store.new_compound("format", &[message]))
    }

    fn wrong_argument(&mut self, directive: char, argument: Cell) -> Signal {
        let directive = self.letter(directive);
        Signal::Error(self.m.store.new_compound("format_argument_type", &[directive, argument]))
    }

    fn letter(&mut self, directive: char) -> Cell {
        self.m.store.new_atom(&directive.to_string())
    }

    fn argument(&mut self) -> Result<Cell, Signal> {
        self.arguments.next().ok_or_else(|| self.error("not enough arguments"))
    }

    fn put(&mut self, source: impl Into<Source>) -> Flow {
        let text = self.m.printable(self.stream, source.into())?;
        let step = |column, letter| column_after(column, letter, self.is_revised);
        self.column = text.as_str().chars().fold(self.column, step);
        if self.is_revised && text.as_str().contains('\n') {
            self.last_stop = 0;
        }
        self.is_symbolic |= !text.is_concrete();
        let Some(fill) = self.fills.last_mut() else { return self.m.emit(self.stream, text) };
        fill.text.append(&text);
        self.m.reserve_output(self.stream, fill.text.len())?;
        Ok(true)
    }

    fn repeat(&mut self, text: &Text, count: usize) -> Flow {
        let text = self.m.repeated(self.stream, text, count)?;
        self.put(text)
    }

    fn term(&mut self, style: Style) -> Flow {
        let term = self.argument()?;
        let text = self.m.render(self.stream, term, style)?;
        self.put(text)
    }

    fn term_with_options(&mut self) -> Flow {
        let (term, options) = (self.argument()?, self.argument()?);
        let style = Style::read(self.m, options)?;
        let ending = style.ending();
        let text = self.m.render(self.stream, term, style)?;
        Ok(self.put(text)? && self.put(ending)?)
    }

    fn text(&mut self, directive: char, kinds: Kinds, width: Option<usize>) -> Flow {
        let argument = self.argument()?;
        let source = self.m.try_source(argument, kinds)?;
        let source = source.map_err(|_| self.wrong_argument(directive, argument))?;
        let Some(width) = width else { return self.put(source) };
        let text = self.m.printable(self.stream, source)?;
        let missing = if self.is_revised { width.saturating_sub(text.count()) } else { 0 };
        self.put(text.slice(0..text.advance(0, width).unwrap_or(text.len())))?;
        self.repeat(&" ".into(), missing)
    }

    fn character(&mut self, count: usize) -> Flow {
        let argument = self.argument()?;
        if let Some(letter) = self.m.code_in(argument)? {
            return self.repeat(&Text::from_iter([letter]), count);
        }
        match self.m.as_integer(argument) {
            Some(code)
                if self.m.holds(&code, Relation::Greater, &0.into())
                    && matches!(code.value, Number::Int(..=0x7FFF_FFFF)) =>
            {
                Err(Stop::Unsupported("writing a code beyond Unicode".into()).into())
            }
            _ => Err(self.wrong_argument('c', argument)),
        }
    }

    fn number(&mut self, decimals: usize) -> Result<(Cell, Numeric), Signal> {
        let argument = self.argument()?;
        let number = self.m.evaluate(argument)?;
        if decimals > MAX_DECIMALS { Err(Stop::Memory.into()) } else { Ok((argument, number)) }
    }

    fn integer(
        &mut self,
        directive: char,
        radix: usize,
        decimals: usize,
        grouping: Grouping,
    ) -> Flow {
        let (argument, number) = self.number(decimals)?;
        if !self.m.is_integral(&number) {
            return Err(self.wrong_argument(directive, argument));
        }
        if !(2..=36).contains(&radix) {
            return Err(Signal::Domain("radix", Cell::int(radix as i64)));
        }
        if let (Some(id), 10, 0, None) = (number.shadow, radix, decimals, grouping) {
            return self.put(Source::Undecided(id));
        }
        let value = self.m.printable_number(self.stream, number).to_integer().unwrap_or_default();
        let digits = decimal::integer(value, radix as u8, decimals, grouping);
        self.put(if directive == 'R' { digits.to_ascii_uppercase() } else { digits })
    }

    fn real(&mut self, directive: char, notation: Notation, precision: Option<usize>) -> Flow {
        let precision = precision.unwrap_or(6);
        let (_, number) = self.number(precision)?;
        let number = self.m.printable_number(self.stream, number);
        let digits = decimal::real(&number, notation, precision);
        self.put(if directive.is_ascii_uppercase() { digits.to_ascii_uppercase() } else { digits })
    }

    fn call(&mut self) -> Flow {
        let goal = self.argument()?;
        // The goal's bindings are undone.
        let goal = self.m.store.new_compound("call", &[goal]);
        let goal = (0..2).fold(goal, |goal, _| self.m.store.new_compound("\\+", &[goal]));
        let (outcome, text) = self.m.output_of(self.module, goal);
        self.put(text).and(outcome)
    }

    /// The program's predicate gets the count, and then as many arguments as it takes.
    fn call_directive(&mut self, module: Symbol, functor: Functor, count: Option<usize>) -> Flow {
        let default = self.m.store.new_atom("default");
        let mut args = vec![count.map_or(default, |count| Cell::int(count as i64))];
        while args.len() < functor.arity() {
            args.push(self.argument()?);
        }
        let goal = self.m.store.new_struct(functor.name(), &args);
        let (outcome, text) = self.m.output_of(module, goal);
        self.put(text).and(outcome)
    }

    /// The column, for a use that shapes the text.
    fn column(&mut self) -> usize {
        if self.is_symbolic {
            self.m.lose_precision();
        }
        self.column
    }

    fn allow_padding(&mut self, code: Option<usize>) -> bool {
        let padding = code.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ');
        self.fills.push(Fill { padding, text: TextBuffer::default() });
        true
    }

    fn stop_at(&mut self, column: usize) -> Flow {
        if self.has_colon && column < self.column() {
            let padding = self.fills.last().map(|fill| fill.padding as usize);
            self.flush(0)?;
            self.put("\n")?;
            self.allow_padding(padding);
        }
        let padding = column.saturating_sub(self.column());
        if self.fills.is_empty() {
            self.allow_padding(None);
        }
        self.flush(padding)?;
        // Text that overflows its column counts as if it had fitted.
        (self.column, self.last_stop) = (column, column);
        Ok(true)
    }

    /// Writes what waits, and spreads the padding over its fills.
    fn flush(&mut self, padding: usize) -> Flow {
        let fills = std::mem::take(&mut self.fills);
        let count = fills.len().max(1);
        // The remainder went in swings from the middle, less what fell outside. Now it goes to the last.
        let swing = |turn: usize| match turn % 2 {
            _ if self.is_revised => Some(count - 1 - turn),
            1 => Some(count / 2 + turn),
            _ => (count / 2).checked_sub(turn),
        };
        let extra: FxHashSet<usize> = (0..padding % count).filter_map(swing).collect();
        for (index, fill) in fills.into_iter().enumerate() {
            let share = padding / count + usize::from(extra.contains(&index));
            let padding = self.m.repeated(self.stream, &fill.padding.to_string().into(), share)?;
            self.m.emit(self.stream, padding)?;
            self.m.emit(self.stream, fill.text.finish())?;
        }
        Ok(true)
    }
}
