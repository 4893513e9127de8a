//! What a directive may ask about files, so that an application can find its own parts.
//!
//! No answer depends on the working directory. A run may ask only about the files that it may use.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use concolog_program::paths::{identity, tidy};
use concolog_term::Term;

use super::files::path_text;
use super::names;
use crate::builtins::{Table, argument};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::state::streams::Entry;
use crate::store::Cell;

pub(crate) const NATIVES: Table<Native> = &[
    ("absolute_file_name", 2, absolute_file_name),
    ("absolute_file_name", 3, absolute_file_name),
    ("exists_file", 1, |m| exists(m, Kind::File)),
    ("exists_directory", 1, |m| exists(m, Kind::Directory)),
    ("source_file", 1, is_source_file),
    ("source_file", 2, file_of_predicate),
    ("source_location", 2, source_location),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    File,
    Directory,
    Absent,
}

fn refusal(m: &Machine) -> Signal {
    names::refusal(m.indicator_text(m.callee)).into()
}

/// The file that is being read.
fn loading(m: &Machine) -> Result<PathBuf, Signal> {
    m.loaded.source().map(|source| identity(source.current_path())).ok_or_else(|| refusal(m))
}

fn kind_of(m: &Machine, path: &Path) -> Kind {
    match m.loaded.sources.read(path).map_err(|error| error.kind()) {
        Err(ErrorKind::IsADirectory) => Kind::Directory,
        Err(ErrorKind::NotFound | ErrorKind::NotADirectory) => Kind::Absent,
        _ => Kind::File,
    }
}

fn give(m: &mut Machine, position: usize, path: &Path) -> bool {
    let atom = m.store.new_atom(&identity(path).to_string_lossy());
    m.unify(m.registers[position], atom)
}

fn absolute_argument(m: &Machine) -> Result<PathBuf, Signal> {
    loading(m)?;
    let path = path_text(&argument(m, 0)?).map(PathBuf::from);
    path.filter(|path| path.is_absolute()).ok_or_else(|| refusal(m))
}

fn exists(m: &mut Machine, kind: Kind) -> Flow {
    if let Ok(path) = absolute_argument(m) {
        return Ok(kind_of(m, &path) == kind);
    }
    Ok(kind_in_run(m, m.args::<1>()[0])? == kind)
}

fn kind_in_run(m: &mut Machine, name: Cell) -> Result<Kind, Signal> {
    let (_, path) = m.file_argument(name, false)?;
    Ok(match m.entry_at(&path)? {
        Some(Entry::File(_)) => Kind::File,
        Some(Entry::Directory) => Kind::Directory,
        None => {
            m.want_file(name, false);
            Kind::Absent
        }
    })
}

fn is_source_file(m: &mut Machine) -> Flow {
    Ok(m.loaded.files.contains_key(&absolute_argument(m)?))
}

fn file_of_predicate(m: &mut Machine) -> Flow {
    loading(m)?;
    let head = argument(m, 0)?;
    let (module, functor, _) = m.headed(m.context, &head).map_err(|_| refusal(m))?;
    let Some(id) = m.find_visible(module, functor) else { return Ok(false) };
    let file = m.database.get(id).file.ok_or_else(|| refusal(m))?;
    let path = m.loaded.program.file(file).path.clone();
    Ok(give(m, 1, &path))
}

fn source_location(m: &mut Machine) -> Flow {
    let Some(source) = m.loaded.source() else { return Ok(false) };
    let path = source.current_path().clone();
    let line = if source.file.is_some() {
        m.loaded.position().1
    } else {
        let text = m.loaded.sources.read(&path).unwrap_or_default();
        1 + text.iter().take(source.span.start).filter(|&&byte| byte == b'\n').count()
    };
    let line = m.store.import(&Term::int(line as i64));
    Ok(give(m, 0, &path) && m.unify(m.registers[1], line))
}

/// The options of `absolute_file_name/3`.
#[derive(Default)]
struct Wanted {
    extensions: Vec<String>,
    /// `None` if it need not exist.
    kind: Option<Kind>,
    base: Option<PathBuf>,
    fails_quietly: bool,
    /// Each place is an answer. That is followed only where there is at most one.
    wants_all: bool,
}

impl Wanted {
    /// Gives `None` for an option that is not understood.
    fn from_options(options: &Term) -> Option<Wanted> {
        let mut wanted = Wanted::default();
        for option in options.as_list()? {
            let (name, [value]) = option.as_callable()? else { return None };
            match (name, value.as_atom().map_or("", |atom| atom.as_str())) {
                ("extensions", _) => {
                    wanted.extensions =
                        value.as_list()?.into_iter().map(path_text).collect::<Option<_>>()?;
                }
                ("file_type", "prolog" | "source") => {
                    wanted.extensions = ["pl", "prolog", ""].map(str::to_owned).into();
                }
                ("file_type", "directory") => wanted.kind = Some(Kind::Directory),
                ("access", "read" | "exist") => _ = wanted.kind.get_or_insert(Kind::File),
                ("relative_to", _) => {
                    wanted.base = Some(PathBuf::from(path_text(value)?));
                }
                ("file_errors", choice) => wanted.fails_quietly = choice == "fail",
                ("solutions", "all") => wanted.wants_all = true,
                ("access", "none") | ("solutions", "first") | ("file_type", "txt") => {}
                _ => return None,
            }
        }
        Some(wanted)
    }

    fn names(&self, name: &str) -> Vec<String> {
        let endings =
            self.extensions.iter().map(|extension| match extension.trim_start_matches('.') {
                "" => String::new(),
                extension => format!(".{extension}"),
            });
        let endings: Vec<String> = endings.collect();
        if endings.is_empty() || endings.iter().any(|it| !it.is_empty() && name.ends_with(it)) {
            return vec![name.to_owned()];
        }
        endings.iter().map(|ending| format!("{name}{ending}")).collect()
    }
}

/// In a run, a relative name starts at the working directory.
fn absolute_in_run(m: &mut Machine, spec: &Term, wanted: &Wanted) -> Flow {
    let Some(name) = path_text(spec) else {
        m.want_file(m.args::<1>()[0], false);
        return Err(refusal(m));
    };
    let mut base = wanted.base.clone().unwrap_or_default();
    if wanted.base.is_some() && !base.to_string_lossy().ends_with('/') {
        let cell = m.store.new_atom(&base.to_string_lossy());
        // Outside the project, only its name can tell that it is no directory.
        let is_file = m.state.runs_tests && base.extension().is_some();
        let kind = kind_in_run(m, cell).or_else(|it| is_file.then_some(Kind::File).ok_or(it))?;
        if kind != Kind::Directory {
            base.pop();
        }
    }
    for name in wanted.names(&name) {
        let path = base.join(name);
        let cell = m.store.new_atom(&path.to_string_lossy());
        if wanted.kind.is_none() || Some(kind_in_run(m, cell)?) == wanted.kind {
            let is_only_a_name = m.state.runs_tests && path.is_absolute();
            let path = if is_only_a_name { tidy(&path) } else { m.file_argument(cell, false)?.1 };
            let atom = m.path_atom(&path.to_string_lossy());
            return Ok(m.unify(m.registers[1], atom));
        }
    }
    if wanted.fails_quietly {
        Ok(false)
    } else {
        Err(Signal::Existence("source_sink", m.registers[0]))
    }
}

fn absolute_file_name(m: &mut Machine) -> Flow {
    let (spec, has_options) = (argument(m, 0)?, m.callee.arity() == 3);
    let refused = refusal(m);
    let options = if has_options { argument(m, 2)? } else { Term::Nil };
    let Some(wanted) = Wanted::from_options(&options) else { return Err(refused) };
    let Ok(here) = loading(m) else {
        return if wanted.wants_all { Err(refused) } else { absolute_in_run(m, &spec, &wanted) };
    };
    let (directories, name) = match (path_text(&spec), spec.as_callable()) {
        // With no options, a relative name starts at the working directory.
        (Some(name), _) if has_options || Path::new(&name).is_absolute() => {
            let base = wanted.base.clone().unwrap_or(here);
            if wanted.base.as_ref().is_some_and(|it| it.is_relative()) {
                return Err(refused);
            }
            let is_file =
                kind_of(m, &base) != Kind::Directory && !base.to_string_lossy().ends_with('/');
            (vec![if is_file { base.join("..") } else { base }], name)
        }
        (None, Some((alias, [name]))) => match path_text(name) {
            Some(name) => (m.directories_of(alias)?, name),
            None => return Err(refused),
        },
        _ => return Err(refused),
    };
    let names = wanted.names(&name);
    let paths = directories.iter().flat_map(|it| names.iter().map(|name| identity(&it.join(name))));
    let mut paths = paths.filter(|path| wanted.kind.is_none_or(|kind| kind_of(m, path) == kind));
    match paths.next() {
        Some(first) if wanted.wants_all && paths.any(|path| path != first) => Err(refused),
        Some(path) => Ok(give(m, 1, &path)),
        // SWI-Prolog knows more aliases than the engine does, such as `foreign` and `path`.
        None if directories.is_empty() => Err(refused),
        None if wanted.fails_quietly => Ok(false),
        None => Err(Signal::Existence("source_sink", m.store.import(&spec))),
    }
}
