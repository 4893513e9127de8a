//! Writing terms and characters.

use concolog_constraint::Relation;
use concolog_syntax::{
    CharClass, Floats, WriteOptions, char_class, is_variable_name, name_variables, portray_clause,
    write_term,
};
use concolog_term::{Atom, Kinds, Number, Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Direction;
use crate::builtins::Table;
use crate::builtins::require::mismatch;
use crate::builtins::text::WORDS;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Numeric, Source, Text};
use crate::state::StreamId;
use crate::store::{Blob, Cell, Exporter, Functor, Symbol};

/// The largest term that a cycle is unfolded to for the option `max_depth`.
const MAX_UNFOLDED_NODES: usize = 1_000_000;

/// The options that may stand without a value.
const SWITCHES: &[&str] =
    &["quoted", "ignore_ops", "numbervars", "portray", "fullstop", "nl", "cycles", "partial"];

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("write", 1, |m| write(m, Style::write())),
    ("write", 2, |m| write(m, Style::write())),
    ("writeln", 1, |m| write(m, Style { newline: true, ..Style::write() })),
    ("writeln", 2, |m| write(m, Style { newline: true, ..Style::write() })),
    ("writeq", 1, |m| write(m, Style::writeq())),
    ("writeq", 2, |m| write(m, Style::writeq())),
    ("print", 1, |m| write(m, Style::print())),
    ("print", 2, |m| write(m, Style::print())),
    ("write_canonical", 1, |m| write(m, Style::canonical())),
    ("write_canonical", 2, |m| write(m, Style::canonical())),
    ("write_term", 2, write_with_options),
    ("write_term", 3, write_with_options),
    ("portray_clause", 1, write_clause),
    ("portray_clause", 2, write_clause),
    ("nl", 0, new_line),
    ("nl", 1, new_line),
    ("tab", 1, tab),
    ("tab", 2, tab),
    ("put_char", 1, put),
    ("put_char", 2, put),
    ("put_code", 1, put),
    ("put_code", 2, put),
    ("put", 1, put),
    ("put", 2, put),
];

/// How to write a term.
#[derive(Default)]
pub(super) struct Style {
    pub options: WriteOptions,
    /// Names for unbound variables.
    names: Vec<(Atom, Cell)>,
    /// The module whose operators apply, if it is not the caller.
    module: Option<Symbol>,
    portray: bool,
    /// What prints a subterm in place of `portray/1`, with the options as its last argument.
    portray_goal: Option<Cell>,
    /// Only a blob is portrayed.
    only_blobs: bool,
    brace_terms: bool,
    /// The list of options that this was read from.
    given: Option<Cell>,
    /// The term is part of a larger one.
    partial: bool,
    full_stop: bool,
    newline: bool,
}

impl Style {
    pub fn write() -> Style {
        Style { options: WriteOptions::write(), ..Style::default() }
    }

    pub fn writeq() -> Style {
        Style { options: WriteOptions::writeq(), ..Style::default() }
    }

    pub fn print() -> Style {
        let options = WriteOptions { unicode_escapes: true, ..WriteOptions::writeq() };
        Style { options, portray: true, ..Style::default() }
    }

    pub fn canonical() -> Style {
        Style { options: WriteOptions::canonical(), ..Style::default() }
    }

    /// What follows the term.
    pub fn ending(&self) -> &'static str {
        if self.newline { "\n" } else { "" }
    }

    /// From the options of `write_term/2`.
    pub fn read(m: &mut Machine, list: Cell) -> Result<Style, Signal> {
        let mut style = Style { given: Some(list), ..Style::default() };
        let mut number_vars = None;
        for (name, value) in m.stream_options(list, SWITCHES)? {
            match name.as_str() {
                "numbervars" => number_vars = Some(m.bool_option(value)?),
                name => style.set(m, name, value)?,
            }
        }
        style.only_blobs &= !style.portray;
        style.portray |= style.portray_goal.is_some() && !style.only_blobs;
        style.options.number_vars = number_vars.unwrap_or(style.portray);
        if let Some(goal) = style.portray_goal.filter(|_| style.only_blobs) {
            style.portray_goal = Some(m.store.new_compound("$portray_blob", &[goal]));
            style.portray = true;
        }
        style.options.operand = style.partial && style.options.priority < 999;
        Ok(style)
    }

    fn set(&mut self, m: &mut Machine, name: &str, value: Cell) -> Result<(), Signal> {
        let options = &mut self.options;
        match name {
            "quoted" => options.quoted = m.bool_option(value)?,
            "ignore_ops" => options.ignore_ops = m.bool_option(value)?,
            "character_escapes_unicode" => options.unicode_escapes = m.bool_option(value)?,
            "portray" | "portrayed" => self.portray = m.bool_option(value)?,
            "fullstop" => self.full_stop = m.bool_option(value)?,
            "nl" => self.newline = m.bool_option(value)?,
            "max_depth" => {
                options.max_depth = usize::try_from(m.integer_option(value)?)
                    .map_err(|_| lacking("max_depth below 0"))?
            }
            "priority" => {
                let priority = u16::try_from(m.integer_option(value)?).ok();
                options.priority = priority
                    .filter(|&priority| priority <= 1200)
                    .ok_or(Signal::Domain("operator_priority", value))?;
            }
            "spacing" => {
                options.spacing_next_argument = match m.atom_option(value)?.as_str() {
                    "standard" => false,
                    "next_argument" => true,
                    _ => return Err(Signal::Domain("spacing", value)),
                };
            }
            "module" => {
                self.module = Some(m.atom_option(value).map(|name| m.store.symbols.intern(&name))?)
            }
            "variable_names" => self.names = checked_names(m, value)?,
            "partial" => self.partial = m.bool_option(value)?,
            "cycles" => _ = m.bool_option(value)?,
            "brace_terms" => self.brace_terms = m.bool_option(value)?,
            "quote_non_ascii" => options.quote_wide = m.bool_option(value)?,
            "dotlists" if m.bool_option(value)? => options.list_name = Some("."),
            "no_lists" if m.bool_option(value)? => _ = options.list_name.get_or_insert("[|]"),
            "float_format" | "integer_format" | "radix" if m.loaded.dialect().since(9, 3, 15) => {
                return Err(lacking(name));
            }
            "max_text" | "truncated" | "portable" if m.loaded.dialect().since(9, 3, 35) => {
                return Err(lacking(name));
            }
            "blobs" => self.only_blobs = m.atom_option(value)?.as_str() == "portray",
            "character_escapes" if !m.bool_option(value)? => options.escapes = false,
            "portray_goal" => {
                let module = Cell::atom(m.context);
                self.portray_goal = Some(m.store.new_struct(Symbol::COLON, &[module, value]));
            }
            _ => {}
        }
        Ok(())
    }
}

fn lacking(option: &str) -> Signal {
    Stop::Unsupported(format!("the write option {option}")).into()
}

/// The pairs in a list of `Name = Variable`, each with the term that gave its name.
fn assignments(m: &mut Machine, list: Cell) -> Result<Vec<(Atom, [Cell; 2])>, Signal> {
    let equals = m.store.symbols.intern("=");
    m.map_items(list, |m, item| {
        let sides = m.store.unpack::<2>(m.store.value(item), equals);
        let sides = sides
            .ok_or_else(|| mismatch("variable_assignment", item))?
            .map(|side| m.store.deref(side));
        Ok((m.atom_option(sides[0])?, sides))
    })
}

fn checked_names(m: &mut Machine, list: Cell) -> Result<Vec<(Atom, Cell)>, Signal> {
    let checked = |(name, [culprit, variable]): (Atom, [Cell; 2])| {
        if is_variable_name(&name) {
            Ok((name, variable))
        } else {
            Err(Signal::Domain("variable_name", culprit))
        }
    };
    assignments(m, list)?.into_iter().map(checked).collect()
}

impl Machine {
    /// The text of a term that is about to be written to `stream`.
    pub(super) fn render(
        &mut self,
        stream: StreamId,
        mut term: Cell,
        mut style: Style,
    ) -> Result<Source, Signal> {
        if style.portray {
            term = self.apply_portray(term, &mut style)?;
        }
        let plain = if style.options.quoted { Kinds::INTEGER } else { WORDS };
        let is_plain = if stream.is_private() {
            self.has_kind(term, plain)
        } else {
            self.store.kind(self.store.peek(term)).intersects(plain)
        };
        if is_plain && !style.full_stop {
            let source = self.atomic_source(term);
            let is_handle = matches!(&source, Source::Fixed(text) if StreamId::from_handle(text.as_str()).is_some());
            self.state.unstable |= is_handle && stream != StreamId::USER_ERROR;
            return Ok(source);
        }
        let term = self.export_for(stream, term, &mut style)?;
        style.options.floats = self.floats();
        if self.loaded.dialect().since(9, 3, 35) {
            style.options.canonical |= style.options.ignore_ops && !style.brace_terms;
        }
        let operators =
            self.state.settings.operators(style.module.unwrap_or(self.loaded.source_module()));
        let mut text = write_term(&term, operators, &style.options);
        // Whether the ellipsis is one character depends on the encoding of the stream.
        self.state.unstable |= style.options.max_depth > 0
            && stream != StreamId::USER_ERROR
            && self.loaded.dialect().since(9, 3, 35)
            && text.contains("...");
        if style.full_stop {
            let after_symbol = text.ends_with(|last| char_class(last) == CharClass::Symbol);
            text += if after_symbol { " ." } else { "." };
            text += if style.newline { "" } else { " " };
        }

        Ok(text.into())
    }

    /// How the dialect writes floats.
    pub(crate) fn floats(&self) -> Floats {
        if self.loaded.dialect().since(9, 3, 15) { Floats::ByZeros } else { Floats::ByMagnitude }
    }

    /// Puts a named variable in the place of each subterm that `user:portray/1` prints.
    fn apply_portray(&mut self, term: Cell, style: &mut Style) -> Result<Cell, Signal> {
        let hook = Functor::new(self.store.symbols.intern("portray"), 1);
        let hook = self.database.find(Symbol::USER, hook).map(|id| self.database.target(id));
        let clauses = hook.and_then(|id| self.database.get(id).clauses());
        let has_hook =
            clauses.is_some_and(|it| it.visible(self.database.generation).next().is_some());
        if !has_hook && style.portray_goal.is_none() {
            return Ok(term);
        }
        let (shown, names) = (self.store.new_var(), self.store.new_var());
        let goal = match style.portray_goal.zip(style.given) {
            Some((goal, options)) => {
                self.store.new_compound("$portray_with", &[goal, options, term, shown, names])
            }
            None => self.store.new_compound("$portray", &[term, shown, names, Cell::NIL]),
        };
        if !self.output_of(Symbol::SYSTEM, goal).0? {
            return Ok(term);
        }
        let printed = assignments(self, names)?.into_iter();
        style.names.extend(printed.map(|(text, [_, variable])| (text, variable)));
        Ok(shown)
    }

    /// Counts the work of writing. A shared subterm is written each time that it occurs.
    fn spend_on_term(&mut self, term: &Term) -> Result<(), Signal> {
        let bytes = |part: &Term| {
            size_of::<Term>()
                + match part {
                    Term::Atom(text) | Term::String(text) => text.len(),
                    Term::Compound(compound) => compound.name().len(),
                    Term::Number(number) => Blob::Number(number.clone()).bytes(),
                    Term::Var(_) | Term::Nil => 0,
                }
        };
        self.spend_on_text(term.subterms().map(bytes).sum())
    }

    /// A finite copy of the term, with a name in `style` for each of its variables.
    fn export_for(
        &mut self,
        stream: StreamId,
        term: Cell,
        style: &mut Style,
    ) -> Result<Term, Signal> {
        if style.options.canonical && stream != StreamId::USER_ERROR {
            self.notice_variable_order(term);
        }
        let mut exporter = Exporter::concrete();
        let touched = self.store.set_touched(false);
        let term = exporter.export(&self.store, term).ok_or(Stop::Memory)?;
        let depends = self.store.set_touched(touched);
        self.store.set_touched(touched || (depends && stream.is_private()));
        let variables: FxHashMap<_, _> =
            exporter.variables().map(|(var, address)| (address, var)).collect();
        let named = style
            .names
            .iter()
            .filter_map(|(name, cell)| Some((name.clone(), *variables.get(&cell.as_var()?)?)));
        let options = &mut style.options;
        options.variable_names = named.collect();
        let term = tie_cycles(term, &exporter.cycles, options).ok_or(Stop::Memory)?;
        if options.max_depth == 0 {
            self.spend_on_term(&term)?;
        }
        if options.canonical {
            options.variable_names = name_variables(&term);
        }
        let named: FxHashSet<VarId> = options.variable_names.iter().map(|&(_, var)| var).collect();
        let unnamed = variables.into_iter().filter(|(_, var)| !named.contains(var));
        options
            .variable_names
            .extend(unnamed.map(|(address, var)| (format!("_{address}").into(), var)));
        if stream != StreamId::USER_ERROR {
            let shows_cycle = !exporter.cycles.is_empty() && options.max_depth == 0;
            self.state.unstable |= shows_cycle || options.variable_names.len() > named.len();
            self.notice_handles(&term);
        }
        Ok(term)
    }
}

/// A cyclic term is written as `@(Template, Equations)`, unless a limit on the depth ends it.
fn tie_cycles(term: Term, cycles: &[(VarId, Term)], options: &mut WriteOptions) -> Option<Term> {
    if cycles.is_empty() {
        return Some(term);
    }
    if options.max_depth > 0 {
        return unfold(&term, cycles, options.max_depth);
    }
    if options.number_vars {
        let names =
            (1..).zip(cycles).map(|(number, (var, _))| (format!("S_{number}").into(), *var));
        options.variable_names.extend(names);
    }
    let equations =
        cycles.iter().map(|(var, value)| Term::compound("=", [Term::Var(*var), value.clone()]));
    Some(Term::compound("@", [term, Term::list(equations)]))
}

/// Goes round each cycle `depth` times, unless that gives too large a term.
fn unfold(term: &Term, cycles: &[(VarId, Term)], depth: usize) -> Option<Term> {
    let fill = |term: &Term, values: &FxHashMap<VarId, (Term, usize)>| {
        let size =
            |part: &Term| part.as_var().and_then(|var| values.get(&var)).map_or(1, |value| value.1);
        let size = Some(term.subterms().map(size).sum::<usize>())
            .filter(|&size| size <= MAX_UNFOLDED_NODES)?;
        Some((
            term.map_vars(|var| values.get(&var).map_or(Term::Var(var), |value| value.0.clone())),
            size,
        ))
    };
    let unfolded = (0..=depth).try_fold(FxHashMap::default(), |values, _| {
        cycles
            .iter()
            .map(|(var, value)| Some((*var, fill(value, &values)?)))
            .collect::<Option<FxHashMap<_, _>>>()
    })?;
    fill(term, &unfolded).map(|(term, _)| term)
}

pub(super) fn write_styled(m: &mut Machine, stream: StreamId, term: Cell, style: Style) -> Flow {
    let ending = style.ending();
    let text = m.render(stream, term, style)?;
    m.emit(stream, text)?;
    m.emit(stream, ending)
}

fn write(m: &mut Machine, style: Style) -> Flow {
    let (stream, [term]) = m.stream_args(Direction::Output)?;
    write_styled(m, stream, term, style)
}

fn write_with_options(m: &mut Machine) -> Flow {
    let style = Style::read(m, m.registers[m.callee.arity() - 1])?;
    let (stream, [term, _]) = m.stream_args(Direction::Output)?;
    write_styled(m, stream, term, style)
}

fn write_clause(m: &mut Machine) -> Flow {
    let (stream, [clause]) = m.stream_args(Direction::Output)?;
    let clause = m.export_for(stream, clause, &mut Style::canonical())?;
    let text = portray_clause(&clause, m.state.settings.operators(m.loaded.source_module()));
    m.emit(stream, text)
}

fn new_line(m: &mut Machine) -> Flow {
    let (stream, []) = m.stream_args(Direction::Output)?;
    m.emit(stream, "\n")
}

impl Machine {
    /// Whether the value of an expression is an integer.
    pub(super) fn is_integral(&mut self, number: &Numeric) -> bool {
        number
            .shadow
            .map_or(number.value.is_integer(), |id| self.has_kind(Cell::shadow(id), Kinds::INTEGER))
    }

    /// The concrete value of a number that shapes what is written.
    pub(super) fn printable_number(&mut self, stream: StreamId, number: Numeric) -> Number {
        if number.shadow.is_some() && stream.is_private() {
            self.lose_precision();
        }
        number.value
    }

    /// This many copies of a text, if there is room to write them.
    pub(super) fn repeated(
        &mut self,
        stream: StreamId,
        text: &Text,
        count: usize,
    ) -> Result<Text, Signal> {
        self.reserve_output(stream, text.len().saturating_mul(count))?;
        Ok((0..count).flat_map(|_| text.letters()).collect())
    }
}

fn tab(m: &mut Machine) -> Flow {
    let (stream, [expression]) = m.stream_args(Direction::Output)?;
    let count = m.evaluate(expression)?;
    if !m.is_integral(&count) {
        return Err(Signal::Type("integer_expression", expression));
    }
    if stream.is_private() && m.holds(&count, Relation::LessOrEqual, &0.into()) {
        return Ok(true);
    }
    let Number::Int(count) = m.printable_number(stream, count) else {
        return Err(Signal::Evaluation("int_overflow"));
    };
    let spaces = m.repeated(stream, &" ".into(), count.max(0) as usize)?;
    m.emit(stream, spaces)
}

fn put(m: &mut Machine) -> Flow {
    let letter = m.character(m.store.deref(m.registers[m.callee.arity() - 1]))?;
    let (stream, [_]) = m.stream_args(Direction::Output)?;
    m.emit(stream, Text::from_iter([letter]))
}
