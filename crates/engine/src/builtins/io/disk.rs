//! The built-ins on named files. `paths.rs` says which files those may be.

use std::path::Path;

use concolog_program::paths::identity;
use concolog_term::{Atom, Term};

use crate::builtins::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{Form, Text, TextBuffer};
use crate::state::Content;
use crate::state::streams::{Encoding, Entry, Input, NOWHERE, TEMPORARY};
use crate::store::Cell;

pub(super) const NATIVES: Table<Native> = &[
    ("open", 3, |m| open(m, Cell::NIL)),
    ("open", 4, |m| open(m, m.args::<4>()[3])),
    ("size_file", 2, size_file),
    ("access_file", 2, access_file),
    ("delete_file", 1, delete_file),
    ("rename_file", 2, rename_file),
    ("make_directory", 1, make_directory),
    ("delete_directory", 1, delete_directory),
    ("directory_files", 2, directory_files),
    ("working_directory", 2, working_directory),
    ("tmp_file", 2, tmp_file),
    ("$program_directory", 1, program_directory),
    ("$file_bytes", 2, file_bytes),
];

/// For a case in which the result depends on the operating system, or on when a buffer is flushed.
fn unusual(m: &Machine, case: &str) -> Signal {
    Stop::Unsupported(format!("{} {case}", m.indicator_text(m.callee))).into()
}

/// The options of `open/4`.
#[derive(Default)]
struct Opening {
    encoding: Option<Encoding>,
    binary: bool,
    bom: Option<bool>,
    alias: Option<Atom>,
    settings: Vec<(Atom, Term)>,
}

impl Opening {
    fn new(m: &mut Machine, options: Cell) -> Result<Opening, Signal> {
        let mut opening = Opening::default();
        for (name, value) in m.stream_options(options, &[])? {
            match (name.as_str(), m.atom_name(value).as_deref()) {
                ("encoding", Some(it)) if it != "bom" => {
                    opening.encoding = Some(m.encoding(value)?)
                }
                ("type", Some(kind @ ("text" | "binary"))) => opening.binary = kind == "binary",
                ("bom", _) => opening.bom = Some(m.bool_option(value)?),
                ("alias", _) => opening.alias = Some(m.atom_option(value)?),
                ("eof_action", Some(it @ ("eof_code" | "error" | "reset")))
                | ("buffer", Some(it @ ("full" | "line" | "false")))
                | ("close_on_abort" | "reposition", Some(it @ ("true" | "false")))
                | ("newline", Some(it @ "posix")) => opening.settings.push((name, Term::atom(it))),
                (
                    "encoding" | "type" | "eof_action" | "buffer" | "close_on_abort" | "reposition"
                    | "newline" | "locale" | "lock" | "wait" | "create",
                    _,
                ) => return Err(unusual(m, &format!("with that value for {name}"))),
                _ => {}
            }
        }
        Ok(opening)
    }

    fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(if self.binary { Encoding::Octet } else { Encoding::Locale })
    }

    fn reader(&self, m: &mut Machine, mut input: Input) -> Result<(Content, Encoding), Signal> {
        let mut encoding = self.encoding();
        let text = &input.whole.0;
        if text.as_str().is_ascii() && encoding.unit() == 1 {
            input.whole.1 = encoding;
        } else if self.bom.unwrap_or(self.encoding.is_none() && !self.binary) {
            let plain = Text::from(text.as_str());
            let bytes = m.encode(&plain, input.whole.1)?.unwrap_or_default();
            if let Some(rest) = bytes.as_str().strip_prefix("\u{EF}\u{BB}\u{BF}") {
                (input, encoding) = (Input::new(rest.into(), Encoding::Octet), Encoding::Utf8);
            } else if bytes.as_str().starts_with(['\u{FE}', '\u{FF}']) {
                return Err(unusual(m, "on a file in UTF-16"));
            }
        }
        input.view = Some(input.whole.clone());
        if input.is_written {
            m.lose_precision();
        }
        Ok((Content::Input(input), encoding))
    }
}

fn open(m: &mut Machine, options: Cell) -> Flow {
    let [file, mode, stream] = m.args();
    let way = m.atom_option(mode)?;
    let writes = match way.as_str() {
        "read" => false,
        "write" | "append" => true,
        "update" => return Err(unusual(m, "to update a file")),
        _ => return Err(Signal::Domain("io_mode", mode)),
    };
    let mut opening = Opening::new(m, options)?;
    let (name, path) = m.file_argument(file, writes)?;
    if stream.as_var().is_none() {
        return Err(unusual(m, "with its stream bound"));
    }
    let streams = &m.state.streams;
    if opening.alias.as_ref().is_some_and(|alias| streams.named(alias).is_some()) {
        return Err(unusual(m, "with an alias that is in use"));
    }
    if streams.is_being_written(&path) || (writes && streams.users_of(&path).next().is_some()) {
        return Err(unusual(m, "on a file that is open"));
    }
    let (content, encoding) = match m.entry_at(&path)? {
        Some(Entry::Directory) => return Err(unusual(m, "on a directory")),
        _ if name.ends_with('/') => return Err(unusual(m, "on a directory")),
        Some(Entry::File(input)) if !writes => opening.reader(m, input)?,
        _ if opening.bom == Some(true) && writes => return Err(unusual(m, "to write a BOM")),
        old if writes && m.state.streams.disk.has_room_for(&path) => {
            let mut bytes = TextBuffer::default();
            if let (Some(Entry::File(old)), "append") = (old, way.as_str()) {
                bytes.append(&bytes_of(m, &old)?);
            }
            if Path::new(name.as_str()).is_relative() {
                m.want_file(file, true);
            }
            let empty = Input::new(Text::default(), Encoding::Octet);
            m.state.streams.disk.set(&path, Some(Entry::File(empty)));
            (Content::Output(bytes), opening.encoding())
        }
        _ => {
            m.want_file(file, writes);
            return Err(Signal::Existence("source_sink", file));
        }
    };
    let id = m.state.streams.open_path(path, content, encoding);
    opening
        .settings
        .extend([("file_name".into(), Term::Atom(name)), ("mode".into(), Term::Atom(way))]);
    if let Some(opened) = m.state.streams.get_mut(id) {
        opened.settings.extend(opening.settings);
    }
    let handle = match opening.alias {
        Some(alias) => {
            m.state.streams.aliases.insert(alias.clone(), id);
            m.store.new_atom(&alias)
        }
        None => m.stream_handle(id),
    };
    Ok(m.unify(stream, handle))
}

/// The concrete bytes.
fn bytes_of(m: &mut Machine, input: &Input) -> Result<Text, Signal> {
    if input.undecided.is_some() {
        m.lose_precision();
    }
    Ok(m.encode(&input.whole.0.as_str().into(), input.whole.1)?.unwrap_or_default())
}

/// The bytes of the file that the first argument names, if there is one.
fn first_file(m: &mut Machine) -> Result<Option<Text>, Signal> {
    let (_, path) = m.file_argument(m.args::<1>()[0], false)?;
    if m.state.streams.is_being_written(&path) {
        return Err(unusual(m, "on a file that is being written"));
    }
    match m.entry_at(&path)? {
        Some(Entry::File(input)) => bytes_of(m, &input).map(Some),
        Some(Entry::Directory) => Err(unusual(m, "on a directory")),
        None => Ok(None),
    }
}

fn missing(m: &mut Machine, kind: &'static str) -> Signal {
    let [name] = m.args();
    m.want_file(name, false);
    Signal::Existence(kind, name)
}

fn size_file(m: &mut Machine) -> Flow {
    let bytes = first_file(m)?.ok_or_else(|| missing(m, "file"))?;
    m.lose_precision();
    Ok(m.unify(m.args::<2>()[1], Cell::int(bytes.count() as i64)))
}

/// `'$file_bytes'(+Name, -String)` fails if there is no such file.
fn file_bytes(m: &mut Machine) -> Flow {
    let Some(bytes) = first_file(m)? else { return Ok(false) };
    m.unify_form(m.args::<2>()[1], bytes, Form::String)
}

fn access_file(m: &mut Machine) -> Flow {
    let [file, mode] = m.args();
    let writes = match m.atom_option(mode)?.as_str() {
        "none" => return Ok(true),
        "read" | "exist" => false,
        "write" | "append" => true,
        _ => return Err(m.refuse_file()),
    };
    let (_, path) = m.file_argument(file, writes)?;
    let found = m.entry_at(&path)?.is_some();
    if !found {
        m.want_file(file, writes);
    }
    Ok(found || (writes && m.state.streams.disk.has_room_for(&path)))
}

/// Takes a file off the disk.
fn remove_file(m: &mut Machine, path: &Path) -> Result<Entry, Signal> {
    if matches!(m.state.streams.disk.get(path), Some(Entry::Directory)) {
        return Err(unusual(m, "on a directory"));
    }
    m.state.streams.disk.set(path, None).ok_or_else(|| missing(m, "file"))
}

fn delete_file(m: &mut Machine) -> Flow {
    let (_, path) = m.file_argument(m.args::<1>()[0], true)?;
    remove_file(m, &path).map(|_| true)
}

fn rename_file(m: &mut Machine) -> Flow {
    let [old, new] = m.args();
    let ((_, old), (_, new)) = (m.file_argument(old, true)?, m.file_argument(new, true)?);
    if old == new || !m.state.streams.disk.has_room_for(&new) {
        return Err(unusual(m, "to that name"));
    }
    if [&old, &new].iter().any(|path| m.state.streams.is_being_written(path)) {
        return Err(unusual(m, "on a file that is being written"));
    }
    let entry = remove_file(m, &old)?;
    if m.state.streams.disk.get(&new).is_some() {
        remove_file(m, &new)?;
    }
    m.state.streams.disk.set(&new, Some(entry));
    Ok(true)
}

fn make_directory(m: &mut Machine) -> Flow {
    let [name] = m.args();
    let (_, path) = m.file_argument(name, true)?;
    let disk = &mut m.state.streams.disk;
    if disk.get(&path).is_some() || !disk.has_room_for(&path) {
        return Err(Signal::Existence("directory", name));
    }
    disk.set(&path, Some(Entry::Directory));
    Ok(true)
}

fn delete_directory(m: &mut Machine) -> Flow {
    let [name] = m.args();
    let (_, path) = m.file_argument(name, true)?;
    let disk = &mut m.state.streams.disk;
    let is_free = disk.children(&path).next().is_none() && disk.directory.as_ref() != Some(&path);
    match disk.get(&path) {
        None => Err(Signal::Existence("directory", name)),
        Some(Entry::Directory) if is_free => Ok(disk.set(&path, None).is_some()),
        Some(_) => Err(unusual(m, "on a file or on a directory that is in use")),
    }
}

/// Only a temporary directory is listed: a project's changes with every file that is added to it.
fn directory_files(m: &mut Machine) -> Flow {
    let [name, files] = m.args();
    let (_, path) = m.file_argument(name, true)?;
    let disk = &m.state.streams.disk;
    if !matches!(disk.get(&path), Some(Entry::Directory)) {
        return Err(Signal::Existence("file", name));
    }
    let names = disk.children(&path).filter_map(|child| child.file_name()?.to_str());
    let mut names: Vec<Term> = [".", ".."].into_iter().chain(names).map(Term::atom).collect();
    // The order is the operating system's, so a result that depends on it must change with the seed.
    if m.state.tables.order % 2 == 1 {
        names.reverse();
    }
    let names = m.store.import(&Term::list(names));
    Ok(m.unify(files, names))
}

fn working_directory(m: &mut Machine) -> Flow {
    let [old, new] = m.args();
    let current = m.state.streams.disk.directory.as_deref().unwrap_or(Path::new(NOWHERE));
    let current = m.path_atom(&format!("{}/", current.display()));
    if !m.unify(old, current) {
        return Ok(false);
    }
    let new = m.store.deref(new);
    m.state.streams.disk.directory = match m.atom_name(new) {
        Some(name) if Path::new(name.as_str()) == Path::new(NOWHERE) => None,
        // A suite goes back to where it started, which may be outside the project.
        Some(name) if Path::new(name.as_str()) == identity(Path::new("")) => {
            Some(identity(Path::new("")))
        }
        _ => {
            let (_, path) = m.file_argument(new, false)?;
            match m.entry_at(&path)? {
                Some(Entry::Directory) => Some(path),
                None if path == m.loaded.project.home => Some(path),
                _ => return Err(Signal::Existence("directory", new)),
            }
        }
    };
    Ok(true)
}

/// With a seed the name is another, so that a result which depends on it changes too.
fn tmp_file(m: &mut Machine) -> Flow {
    let [base, name] = m.args();
    let base = m.atom_name(base).filter(|it| it.chars().all(|c| c.is_ascii_graphic() && c != '/'));
    // A file that a directive has made would be shared by all tests.
    let base = base.filter(|_| m.loaded.source().is_none()).ok_or_else(|| m.refuse_file())?;
    m.state.streams.disk.names += 1;
    let (process, number) = (m.state.tables.order.wrapping_mul(4099), m.state.streams.disk.names);
    let path = m.path_atom(&format!("{TEMPORARY}{base}_{process}_{number}"));
    Ok(m.unify(name, path))
}

fn program_directory(m: &mut Machine) -> Flow {
    let home = m.loaded.project.home.to_string_lossy().into_owned();
    let home = m.path_atom(&home);
    Ok(m.unify(m.args::<1>()[0], home))
}
