//! Choosing, opening and closing streams.

use super::Direction;
use crate::builtins::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine};
use crate::state::streams::Encoding;
use crate::state::{Content, Position, StreamId};
use crate::store::Cell;

pub(in crate::builtins) const NATIVES: Table<Native> = &[
    ("current_input", 1, |m| unify_current(m, m.state.streams.current_input)),
    ("current_output", 1, |m| unify_current(m, m.state.streams.current_output)),
    ("set_input", 1, set_input),
    ("set_output", 1, set_output),
    ("open_string", 2, open_string),
    ("open_null_stream", 1, |m| unify_opened(m, 0, Content::Null, Encoding::Utf8)),
    ("close", 1, close),
    ("close", 2, |m| m.stream_options(m.args::<2>()[1], &["force"]).and_then(|_| close(m))),
    ("is_stream", 1, |m| Ok(m.any_stream(m.args::<1>()[0]).is_ok())),
    ("flush_output", 0, |_| Ok(true)),
    ("flush_output", 1, |m| m.stream_args::<0>(Direction::Output).map(|_| true)),
    ("ttyflush", 0, |_| Ok(true)),
    ("line_position", 2, line_position),
    ("line_count", 2, |m| unify_position(m, |position| position.newlines + 1)),
    ("character_count", 2, |m| unify_position(m, |position| position.characters)),
    ("byte_count", 2, |m| unify_position(m, |position| position.bytes)),
    ("$redirect", 3, redirect),
    ("$deliver", 2, deliver),
    ("$end_redirect", 3, end_redirect),
    ("$complain", 0, complain),
    ("$violated", 0, violated),
];

fn unify_current(m: &mut Machine, current: StreamId) -> Flow {
    let [stream] = m.args();
    if stream.as_var().is_none() {
        return Ok(m.any_stream(stream)? == current);
    }
    let handle = m.stream_handle(current);
    Ok(m.unify(stream, handle))
}

fn set_input(m: &mut Machine) -> Flow {
    (m.state.streams.current_input, []) = m.stream_args(Direction::Input)?;
    Ok(true)
}

fn set_output(m: &mut Machine) -> Flow {
    (m.state.streams.current_output, []) = m.stream_args(Direction::Output)?;
    Ok(true)
}

fn open_string(m: &mut Machine) -> Flow {
    let input = m.text_input(m.args::<1>()[0])?;
    let encoding = input.whole.1;
    unify_opened(m, 1, Content::Input(input), encoding)
}

fn unify_opened(m: &mut Machine, argument: usize, content: Content, encoding: Encoding) -> Flow {
    let opened = m.state.streams.open(content, encoding);
    let handle = m.stream_handle(opened);
    Ok(m.unify(m.registers[argument], handle))
}

fn close(m: &mut Machine) -> Flow {
    let stream = m.any_stream(m.args::<1>()[0])?;
    // In a test, that would close the stream which captures the output.
    m.state.streams.violated |= [StreamId::USER_OUTPUT, StreamId::USER_ERROR].contains(&stream);
    m.state.streams.close(stream);
    Ok(true)
}

/// A test captures the output from the start of a line.
fn line_position(m: &mut Machine) -> Flow {
    let [stream, column] = m.args();
    if m.any_stream(stream)? != StreamId::USER_OUTPUT {
        return unify_position(m, |position| position.column);
    }
    let streams = &mut m.state.streams;
    streams.output_named = true;
    let found = streams.position(StreamId::USER_OUTPUT).column;
    // What is printed keeps no shadows.
    if streams.printed > 0 {
        m.lose_precision();
    }
    Ok(m.unify(column, Cell::int(found as i64)))
}

fn unify_position(m: &mut Machine, measure: fn(Position) -> usize) -> Flow {
    let [stream, count] = m.args();
    let stream = m.any_stream(stream)?;
    let position = m.shown_position(stream);
    Ok(m.unify(count, Cell::int(measure(position) as i64)))
}

/// `'$redirect'(+Sink, -New, -Old)` makes the sink the current output.
fn redirect(m: &mut Machine) -> Flow {
    let [sink, new, old] = m.args();
    let stream = m.open_sink(sink)?;
    let previous = std::mem::replace(&mut m.state.streams.current_output, stream);
    let [stream, previous] = [stream, previous].map(|id| m.store.new_atom(&id.handle()));
    Ok(m.unify(new, stream) && m.unify(old, previous))
}

fn deliver(m: &mut Machine) -> Flow {
    let [sink, stream] = m.args();
    let stream = m.any_stream(stream)?;
    m.deliver(sink, stream)
}

fn end_redirect(m: &mut Machine) -> Flow {
    let [sink, new, old] = m.args();
    if let Ok(stream) = m.any_stream(new) {
        m.close_sink(sink, stream);
    }
    m.state.streams.current_output = m.any_stream(old).unwrap_or(StreamId::USER_OUTPUT);
    Ok(true)
}

fn complain(m: &mut Machine) -> Flow {
    m.state.streams.complained = true;
    Ok(true)
}

fn violated(m: &mut Machine) -> Flow {
    m.state.streams.violated = true;
    Ok(true)
}
