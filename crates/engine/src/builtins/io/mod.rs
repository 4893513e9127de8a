//! Input and output, and the ways in which their built-ins name streams and options.

mod bytes;
mod decimal;
mod disk;
mod files;
pub(super) mod format;
mod letters;
mod paths;
mod positions;
mod properties;
pub(super) mod read;
pub(super) mod streams;
mod supply;
pub(super) mod write;

use concolog_term::{Atom, Kinds, Term};

use super::Table;
use super::require::mismatch;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, ListView, Source, Text};
use crate::state::StreamId;
use crate::state::streams::{FileId, Stream};
use crate::store::{Cell, Symbol};
use crate::wants::Want;

pub(super) const TABLES: &[Table<Native>] = &[
    bytes::NATIVES,
    disk::NATIVES,
    files::NATIVES,
    properties::NATIVES,
    format::NATIVES,
    letters::NATIVES,
    read::NATIVES,
    streams::NATIVES,
    supply::NATIVES,
    write::NATIVES,
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Input,
    Output,
}

/// A term such as `atom(A)` or `codes(Codes, Tail)`, which takes what is written.
#[derive(Clone, Copy)]
struct Capture {
    form: Form,
    result: Cell,
    tail: Cell,
}

impl Machine {
    fn stream_handle(&mut self, stream: StreamId) -> Cell {
        self.state.streams.handle_given = true;
        self.store.new_atom(&stream.handle())
    }

    /// Marks the run as unstable if the term shows a stream, whose address SWI-Prolog would not repeat.
    pub(crate) fn notice_handles(&mut self, term: &Term) {
        let names_one = |name: &str| {
            StreamId::from_handle(name).is_some() || FileId::from_handle(name).is_some()
        };
        let is_handle = |part: &Term| part.as_atom().is_some_and(|name| names_one(name));
        self.state.unstable |= self.state.streams.handle_given && term.subterms().any(is_handle);
        self.state.unstable |= self.state.handles.occur_in(term);
        let is_path =
            |part: &Term| matches!(part, Term::Atom(it) | Term::String(it) if self.shows_path(it));
        self.state.unstable |= self.state.streams.disk.path_given && term.subterms().any(is_path);
    }

    fn atom_name(&self, cell: Cell) -> Option<Atom> {
        let symbol =
            self.store.value(cell).as_atom().filter(|&symbol| Cell::atom(symbol) != Cell::NIL)?;
        Some(self.store.symbols.name(symbol).clone())
    }

    fn want_stream(&mut self, cell: Cell, direction: Option<Direction>) {
        if let Some(given) = self.culprit(cell) {
            self.want(Want::Stream { given, writes: direction.map(|it| it == Direction::Output) });
        }
    }

    /// The open stream that a handle or an alias names.
    fn any_stream(&mut self, cell: Cell) -> Result<StreamId, Signal> {
        self.named_stream(cell).inspect_err(|_| self.want_stream(cell, None))
    }

    fn named_stream(&mut self, cell: Cell) -> Result<StreamId, Signal> {
        if !self.has_kind(cell, Kinds::ATOM | Kinds::NIL) {
            let unbound = cell.as_var().map(|_| Signal::Instantiation);
            return Err(unbound.unwrap_or(Signal::Domain("stream_or_alias", cell)));
        }
        let (name, streams) = (self.atom_name(cell), &mut self.state.streams);
        let id = name.as_ref().and_then(|name| streams.named(name));
        streams.output_named |= name.as_deref() == Some("user_output");
        id.ok_or(Signal::Existence("stream", cell))
    }

    fn directed_stream(&mut self, cell: Cell, direction: Direction) -> Result<StreamId, Signal> {
        let (standard, action) = match direction {
            Direction::Input => ("user_input", "input"),
            Direction::Output => ("user_output", "output"),
        };
        let is_user = self.store.peek(cell) == self.store.new_atom("user");
        let name = if is_user { self.store.new_atom(standard) } else { cell };
        let id =
            self.named_stream(name).inspect_err(|_| self.want_stream(cell, Some(direction)))?;
        if self.state.streams.get(id).is_some_and(Stream::is_output)
            == (direction == Direction::Output)
        {
            Ok(id)
        } else {
            Err(Signal::Permission(action, "stream", cell))
        }
    }

    /// The `N` last arguments of the running built-in, and the stream before them or else the current one.
    fn stream_args<const N: usize>(
        &mut self,
        direction: Direction,
    ) -> Result<(StreamId, [Cell; N]), Signal> {
        let first = self.callee.arity() - N;
        let stream = match direction {
            _ if first > 0 => self.directed_stream(self.args::<1>()[0], direction)?,
            Direction::Input => self.state.streams.current_input,
            Direction::Output => self.state.streams.current_output,
        };
        Ok((stream, std::array::from_fn(|n| self.store.deref(self.registers[first + n]))))
    }

    /// Checks that this many more bytes may be written.
    fn reserve_output(&mut self, stream: StreamId, bytes: usize) -> Result<(), Signal> {
        let printed = self.state.streams.printed.saturating_add(bytes);
        if !stream.is_private() && printed > self.budget.limits.output_bytes {
            return Err(Stop::Output.into());
        }
        self.spend_on_text(bytes)
    }

    /// The text to write. It keeps its shadows only where the program can get at it again.
    fn printable(&mut self, stream: StreamId, source: Source) -> Result<Text, Signal> {
        if self.state.streams.keeps_shadows(stream) {
            self.settle(source)
        } else {
            Ok(self.glance(source).into())
        }
    }

    /// Writes, and succeeds.
    pub(super) fn emit(&mut self, stream: StreamId, source: impl Into<Source>) -> Flow {
        let text = self.printable(stream, source.into())?;
        self.reserve_output(stream, text.len())?;
        self.state.unstable |= stream == StreamId::USER_OUTPUT && self.shows_path(text.as_str());
        let bytes = self.bytes_for(stream, &text)?;
        self.state.streams.write(stream, &text, bytes.as_ref().unwrap_or(&text));
        Ok(true)
    }

    fn as_capture(&self, sink: Cell) -> Option<Capture> {
        let (functor, args) = self.store.callable(self.store.value(sink))?;
        let (form, result, tail) = match (self.store.symbols.name(functor.name()).as_str(), args) {
            ("atom", &[result]) => (Form::Atom, result, Cell::NIL),
            ("string", &[result]) => (Form::String, result, Cell::NIL),
            ("codes", &[result]) => (Form::Codes, result, Cell::NIL),
            ("chars", &[result]) => (Form::Chars, result, Cell::NIL),
            ("codes", &[result, tail]) => (Form::Codes, result, tail),
            ("chars", &[result, tail]) => (Form::Chars, result, tail),
            _ => return None,
        };
        Some(Capture { form, result, tail })
    }

    /// The stream for the first argument of `format/3` or `with_output_to/2`. A capture gets a new one.
    fn open_sink(&mut self, sink: Cell) -> Result<StreamId, Signal> {
        if self.as_capture(sink).is_some() {
            Ok(self.state.streams.open_capture())
        } else if self.has_kind(sink, Kinds::ATOM | Kinds::NIL) {
            self.directed_stream(sink, Direction::Output)
        } else {
            self.want_stream(sink, Some(Direction::Output));
            Err(mismatch("output", sink))
        }
    }

    /// Gives a capture what was written to its stream.
    fn deliver(&mut self, sink: Cell, stream: StreamId) -> Flow {
        let Some(Capture { form, result, tail }) = self.as_capture(sink) else { return Ok(true) };
        let text = self.state.streams.take_written(stream).finish();
        let term = match form {
            Form::Atom | Form::String => self.atomic_term(text, form),
            Form::Codes | Form::Chars => self.list_term(&text, form, tail)?,
        };
        Ok(self.unify(result, term))
    }

    fn close_sink(&mut self, sink: Cell, stream: StreamId) {
        if self.as_capture(sink).is_some() {
            self.state.streams.close(stream);
        }
    }

    /// Lets `write` write to a stream or to a capture.
    pub(super) fn writing_to(
        &mut self,
        sink: Cell,
        write: impl FnOnce(&mut Machine, StreamId) -> Flow,
    ) -> Flow {
        let stream = self.open_sink(sink)?;
        let outcome =
            write(self, stream).and_then(|written| Ok(written && self.deliver(sink, stream)?));
        self.close_sink(sink, stream);
        outcome
    }

    /// `once(Goal)`, with what it wrote to the current output.
    fn output_of(&mut self, module: Symbol, goal: Cell) -> (Flow, Text) {
        let streams = &mut self.state.streams;
        let capture = streams.open_capture();
        let previous = std::mem::replace(&mut streams.current_output, capture);
        // The built-ins of the goal reset the flag that tells whether this one has lost precision.
        let touched = self.store.set_touched(false);
        let outcome = self.solve_once(module, goal);
        self.store.set_touched(touched);
        let streams = &mut self.state.streams;
        let text = streams.take_written(capture).finish();
        streams.close(capture);
        streams.current_output = previous;
        (outcome, text)
    }

    /// Reads each element of a list. An error in an element comes before one in the list's end.
    fn map_items<Item>(
        &mut self,
        list: Cell,
        read: impl Fn(&Machine, Cell) -> Result<Item, Signal>,
    ) -> Result<Vec<Item>, Signal> {
        let (items, end, tail) = self.list_prefix(list);
        let items = items.into_iter().map(|item| read(self, item)).collect::<Result<_, _>>()?;
        if matches!(end, ListView::Nil) { Ok(items) } else { Err(mismatch("list", tail)) }
    }

    /// The names and values in a list of options. One of the `switches` alone has the value `true`.
    fn stream_options(
        &mut self,
        list: Cell,
        switches: &[&str],
    ) -> Result<Vec<(Atom, Cell)>, Signal> {
        let (list, yes) = (self.option_list(list)?, self.store.new_atom("true"));
        let option = |m: &Machine, item: Cell| {
            let (functor, args) = m.store.callable(m.store.value(item))?;
            let name = m.store.symbols.name(functor.name());
            match *args {
                [] if switches.contains(&name.as_str()) => Some((name.clone(), yes)),
                [value] => Some((name.clone(), m.store.deref(value))),
                [key, value] if name.as_str() == "=" => {
                    Some((m.atom_name(key)?, m.store.deref(value)))
                }
                _ => None,
            }
        };
        self.map_items(list, |m, item| option(m, item).ok_or_else(|| mismatch("option", item)))
    }

    fn bool_option(&self, value: Cell) -> Result<bool, Signal> {
        match (self.atom_name(value).as_deref(), self.store.value(value).as_int()) {
            (Some("true" | "on"), _) | (_, Some(1)) => Ok(true),
            (Some("false" | "off"), _) | (_, Some(0)) => Ok(false),
            _ => Err(mismatch("bool", value)),
        }
    }

    fn atom_option(&self, value: Cell) -> Result<Atom, Signal> {
        self.atom_name(value).ok_or_else(|| mismatch("atom", value))
    }

    fn integer_option(&self, value: Cell) -> Result<i64, Signal> {
        self.store.value(value).as_int().ok_or_else(|| mismatch("integer", value))
    }
}
