//! The primitives under `library(memfile)`, which checks their arguments. Bytes are passed as a string.

use concolog_term::Kinds;

use crate::builtins::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::Form;
use crate::state::streams::{Access, File, FileId, Mode};
use crate::store::Cell;

pub(super) const NATIVES: Table<Native> = &[
    ("$new_file", 1, new_file),
    ("$file", 5, file),
    ("$set_file", 4, set_file),
    ("$open_file", 4, open_file),
    ("$free_file", 1, free_file),
    ("$encode", 3, encode),
    ("$decode", 3, decode),
];

fn file_id(m: &mut Machine) -> Result<FileId, Signal> {
    let [handle] = m.args();
    let name = m.has_kind(handle, Kinds::ATOM).then(|| m.atom_name(handle)).flatten();
    name.and_then(|name| FileId::from_handle(&name)).ok_or(Signal::Type("memory_file", handle))
}

/// The handle of a file that does not exist yet.
fn new_file(m: &mut Machine) -> Flow {
    m.state.streams.handle_given = true;
    let handle = m.state.streams.new_file().handle();
    let handle = m.store.new_atom(&handle);
    Ok(m.unify(m.args::<1>()[0], handle))
}

/// `'$file'(+File, -Bytes, -Encoding, -ReadOnly, -Stream)`, where `Stream` has it open or is `[]`.
fn file(m: &mut Machine) -> Flow {
    let (id, [_, bytes, encoding, read_only, stream]) = (file_id(m)?, m.args());
    let Some(file) = m.state.streams.file(id).cloned() else { return Ok(false) };
    let name = m.store.new_atom(file.encoding.name());
    let flag = m.store.new_atom(if file.read_only { "true" } else { "false" });
    let user = m.state.streams.user_of(id).map_or(Cell::NIL, |user| m.stream_handle(user));
    Ok(m.unify(encoding, name)
        && m.unify(read_only, flag)
        && m.unify(stream, user)
        && m.unify_form(bytes, file.bytes, Form::String)?)
}

/// `'$set_file'(+File, +Bytes, +Encoding, +ReadOnly)`.
fn set_file(m: &mut Machine) -> Flow {
    let (id, [_, bytes, encoding, read_only]) = (file_id(m)?, m.args());
    let (bytes, encoding) = (m.text(bytes, Kinds::STRING, "string")?, m.encoding(encoding)?);
    let read_only = m.bool_option(read_only)?;
    m.state.streams.set_file(id, Some(File { bytes, encoding, read_only }));
    Ok(true)
}

/// `'$open_file'(+File, +Mode, +FreeOnClose, -Stream)`.
fn open_file(m: &mut Machine) -> Flow {
    let (file, [_, mode, frees, stream]) = (file_id(m)?, m.args());
    let mode = match m.atom_option(mode)?.as_str() {
        "read" => Mode::Read,
        "write" => Mode::Write,
        "append" => Mode::Append,
        "update" => Mode::Update,
        "insert" => Mode::Insert,
        _ => return Err(Signal::Domain("io_mode", mode)),
    };
    let access = Access { file, mode, frees: m.bool_option(frees)? };
    let Some(opened) = m.state.streams.open_file(access) else { return Ok(false) };
    let handle = m.stream_handle(opened);
    Ok(m.unify(stream, handle))
}

fn free_file(m: &mut Machine) -> Flow {
    let id = file_id(m)?;
    if let Some(stream) = m.state.streams.user_of(id) {
        m.state.streams.close(stream);
    }
    m.state.streams.set_file(id, None);
    Ok(true)
}

/// `'$encode'(+Text, +Encoding, -Bytes)` fails if the encoding cannot hold the text.
fn encode(m: &mut Machine) -> Flow {
    let [text, encoding, bytes] = m.args();
    let (text, encoding) = (m.text(text, Kinds::ANY, "text")?, m.encoding(encoding)?);
    let Some(encoded) = m.encode(&text, encoding)? else { return Ok(false) };
    m.unify_form(bytes, encoded, Form::String)
}

/// `'$decode'(+Bytes, +Encoding, -String)`.
fn decode(m: &mut Machine) -> Flow {
    let [bytes, encoding, text] = m.args();
    let (bytes, encoding) = (m.text(bytes, Kinds::ANY, "text")?, m.encoding(encoding)?);
    let decoded = m.decode(&bytes, encoding)?;
    m.unify_form(text, decoded, Form::String)
}
