//! The primitives under `stream_property/2`, `set_stream/2` and `seek/4`, which check their arguments.

use concolog_term::{Atom, Term};

use crate::builtins::{Table, argument};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::state::{Content, Position, StreamId};

pub(super) const NATIVES: Table<Native> = &[
    ("$streams", 1, streams),
    ("$stream", 6, describe),
    ("$stream_aliases", 2, aliases),
    ("$stream_position", 2, position),
    ("$stream_size", 3, size),
    ("$set_stream", 3, set),
    ("$move_stream", 2, move_to),
];

const STANDARD: [(&str, StreamId); 3] = [
    ("user_input", StreamId::USER_INPUT),
    ("user_output", StreamId::USER_OUTPUT),
    ("user_error", StreamId::USER_ERROR),
];

fn stream(m: &mut Machine) -> Result<StreamId, Signal> {
    m.any_stream(m.args::<1>()[0])
}

/// Unifies the last arguments with these terms.
fn answer<const N: usize>(m: &mut Machine, terms: [Term; N]) -> Flow {
    m.state.streams.handle_given = true;
    Ok(terms.iter().zip(m.callee.arity() - N..).all(|(term, index)| {
        let cell = m.store.import(term);
        m.unify(m.registers[index], cell)
    }))
}

fn streams(m: &mut Machine) -> Flow {
    let handles: Vec<Term> = m.state.streams.ids().map(|id| Term::atom(id.handle())).collect();
    answer(m, [Term::list(handles)])
}

/// `'$stream'(+Stream, -Handle, -Kind, -Mode, -Encoding, -Settings)`.
fn describe(m: &mut Machine) -> Flow {
    let id = stream(m)?;
    let Some(stream) = m.state.streams.get(id) else { return Ok(false) };
    let kind = match stream.content {
        _ if !id.is_private() => "standard",
        _ if stream.access.is_some() => "file",
        _ if stream.path.is_some() => "disk",
        Content::Null => "null",
        _ => "text",
    };
    let mode = if stream.is_output() { "write" } else { "read" };
    let settings = stream.settings.iter();
    let settings: Vec<Term> =
        settings.map(|(name, value)| Term::compound(name, [value.clone()])).collect();
    let [handle, kind, mode, encoding] =
        [&id.handle(), kind, mode, stream.encoding.name()].map(Term::atom);
    answer(m, [handle, kind, mode, encoding, Term::list(settings)])
}

fn aliases(m: &mut Machine) -> Flow {
    let id = stream(m)?;
    let given = &m.state.streams.aliases;
    let standard = STANDARD.map(|(name, id)| (Atom::new(name), id));
    let standard = standard.iter().filter(|(name, _)| !given.contains_key(name));
    let all = standard.map(|(name, id)| (name, id)).chain(given);
    let names: Vec<Term> =
        all.filter(|(_, named)| **named == id).map(|(name, _)| Term::atom(name)).collect();
    answer(m, [Term::list(names)])
}

fn position(m: &mut Machine) -> Flow {
    let id = stream(m)?;
    let Position { characters, newlines, column, bytes } = m.shown_position(id);
    let fields = [characters, newlines + 1, column, bytes].map(|count| Term::int(count as i64));
    answer(m, [Term::compound("$stream_position", fields)])
}

/// `'$stream_size'(+Stream, -Bytes, -Ends)` for an input stream that has met its end so often.
fn size(m: &mut Machine) -> Flow {
    let id = stream(m)?;
    let Some(input) = m.state.streams.input(id) else { return Ok(false) };
    let ((text, encoding), ends) = (input.whole.clone(), input.ends);
    m.reveal(id, usize::MAX);
    let bytes = m.encode(&text, encoding)?.unwrap_or_default().count();
    answer(m, [bytes as i64, ends.into()].map(Term::int))
}

/// `'$set_stream'(+Stream, +Name, +Value)`.
fn set(m: &mut Machine) -> Flow {
    let (id, [_, name, value]) = (stream(m)?, m.args());
    let name = m.atom_option(name)?;
    if name.as_str() == "alias" {
        let alias = m.atom_option(value)?;
        m.state.streams.aliases.insert(alias, id);
        return Ok(true);
    }
    let encoding = (name.as_str() == "encoding").then(|| m.encoding(value)).transpose()?;
    let value = argument(m, 2)?;
    let Some(stream) = m.state.streams.get_mut(id) else { return Ok(false) };
    match (encoding, name.as_str(), value.as_int()) {
        (Some(encoding), ..) => stream.encoding = encoding,
        (_, "line_position", Some(column)) => stream.position.column = column as usize,
        _ => _ = stream.settings.insert(name, value),
    }
    Ok(true)
}

/// `'$move_stream'(+Stream, +Position)`, for an input stream.
fn move_to(m: &mut Machine) -> Flow {
    let (id, position) = (stream(m)?, argument(m, 1)?);
    let count = |field: &Term| usize::try_from(field.as_int()?).ok();
    let fields: Option<Vec<usize>> = position.args().iter().map(count).collect();
    let (Some(&[characters, line @ 1..=usize::MAX, column, bytes]), Some(stream)) =
        (fields.as_deref(), m.state.streams.get_mut(id))
    else {
        return Ok(false);
    };
    let Content::Input(input) = &mut stream.content else { return Ok(false) };
    (input.view, input.ends) = (None, 0);
    stream.position = Position { characters, newlines: line - 1, column, bytes };
    Ok(true)
}

impl Machine {
    /// The position of a stream, for the program to see.
    pub(super) fn shown_position(&mut self, id: StreamId) -> Position {
        // The standard streams count from the start of the process.
        self.state.unstable |= !id.is_private();
        let position = self.state.streams.position(id);
        let is_concrete =
            self.state.streams.input(id).is_some_and(|input| input.whole.0.is_concrete());
        if position.characters > 0 && !is_concrete {
            self.lose_precision();
        }
        position
    }
}
