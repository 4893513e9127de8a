//! Which files a run may use: its temporary ones, and for reading those of the program's project.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use concolog_program::paths::tidy;
use concolog_term::{Atom, Kinds, Term};

use crate::machine::{Machine, Signal, Stop};
use crate::state::streams::{Encoding, Entry, Input, NOWHERE, TEMPORARY, is_temporary};
use crate::store::Cell;
use crate::wants::Want;

/// The operating system refuses a longer name for a file.
const MAX_NAME_BYTES: usize = 200;

/// Whether the text alone tells which file the operating system takes it for, in every locale.
fn is_plain(name: &str) -> bool {
    let mut parts =
        Path::new(name).components().skip_while(|it| !matches!(it, Component::Normal(_)));
    !name.is_empty()
        && !name.starts_with('~')
        && name.bytes().all(|byte| (b' '..=b'~').contains(&byte) && byte != b'\\')
        && name.split('/').all(|part| part.len() <= MAX_NAME_BYTES)
        && (Path::new(name).is_absolute() || parts.all(|part| part != Component::ParentDir))
}

impl Machine {
    pub(super) fn refuse_file(&self) -> Signal {
        Stop::Blocked(self.indicator_text(self.callee)).into()
    }

    /// Hidden files are no data, and may hold secrets that a test would then spell out.
    fn is_in_project(&self, path: &Path) -> bool {
        let inside = |path: &Path, root: &Path| {
            let is_hidden = |part: &std::ffi::OsStr| part.as_encoded_bytes().starts_with(b".");
            path.strip_prefix(root).is_ok_and(|rest| !rest.iter().any(is_hidden))
        };
        let (root, sources) = (&self.loaded.project.root, &self.loaded.sources);
        inside(path, root) && inside(&sources.follow(path), &sources.follow(root))
    }

    /// The name that an argument gives, and the path of that file. Ends the run if it may not use it.
    pub(crate) fn file_argument(
        &mut self,
        cell: Cell,
        writes: bool,
    ) -> Result<(Atom, PathBuf), Signal> {
        if cell.as_var().is_some() {
            self.want(Want::File { name: Term::var(0), writes });
            return Err(Signal::Instantiation);
        }
        let name = self.has_kind(cell, Kinds::TEXT).then(|| {
            let source = self.atomic_source(cell);
            self.concretize(source)
        });
        if let Some(name) = name.filter(|name| is_plain(name)) {
            let directory = self.state.streams.disk.directory.as_deref();
            let whole = directory.unwrap_or(Path::new(NOWHERE)).join(name.as_str());
            let path = tidy(&whole);
            let is_known = directory.is_some() || Path::new(name.as_str()).is_absolute();
            let is_allowed = if is_temporary(&path) {
                whole.components().all(|part| part != Component::ParentDir)
            } else {
                is_known && !writes && self.is_in_project(&path)
            };
            if is_allowed {
                return Ok((name, path));
            }
            if let Some(directory) = self.directory_with(&whole).filter(|_| !writes) {
                self.want(Want::Directory(directory));
            }
        }
        self.want_file(cell, writes);
        Err(self.refuse_file())
    }

    pub(crate) fn want_file(&mut self, name: Cell, writes: bool) {
        let Some(mut name) = self.culprit(name) else { return };
        if let Term::Atom(text) | Term::String(text) = &name {
            let directory = self.state.streams.disk.directory.as_deref();
            let below =
                Path::new(text.as_str()).strip_prefix(directory.unwrap_or(NOWHERE.as_ref()));
            name = below.map_or(name.clone(), |rest| Term::atom(&*rest.to_string_lossy()));
        }
        self.want(Want::File { name, writes });
    }

    /// The nearest directory, from the program's upwards, in which a path below `NOWHERE` names a file.
    fn directory_with(&self, path: &Path) -> Option<Atom> {
        let name = path.strip_prefix(NOWHERE).ok()?;
        let project = &self.loaded.project;
        let mut above = project.home.ancestors().take_while(|it| it.starts_with(&project.root));
        let levels = above.position(|directory| {
            let path = tidy(&directory.join(name));
            self.is_in_project(&path) && self.loaded.sources.read(&path).is_ok()
        })?;
        Some(if levels == 0 { ".".into() } else { vec![".."; levels].join("/").into() })
    }

    /// What is at a path that the run may use.
    pub(crate) fn entry_at(&mut self, path: &Path) -> Result<Option<Entry>, Signal> {
        if is_temporary(path) {
            return Ok(self.state.streams.disk.get(path).cloned());
        }
        let bytes = match self.loaded.sources.read(path).map_err(|error| error.kind()) {
            Ok(bytes) => bytes,
            Err(ErrorKind::IsADirectory) => return Ok(Some(Entry::Directory)),
            Err(ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(None),
            Err(_) => return Err(self.refuse_file()),
        };
        self.spend_on_text(bytes.len())?;
        let text: String = bytes.into_iter().map(char::from).collect();
        Ok(Some(Entry::File(Input::new(text.into(), Encoding::Octet))))
    }

    /// A path, for the program to see.
    pub(crate) fn path_atom(&mut self, path: &str) -> Cell {
        self.state.streams.disk.path_given = true;
        self.store.new_atom(path)
    }

    /// Whether the text has a path in it that SWI-Prolog would not repeat, or not on another machine.
    pub(crate) fn shows_path(&self, text: &str) -> bool {
        let root = self.loaded.project.root.to_string_lossy();
        let mut marks = TEMPORARY.split('/').skip(1).chain([NOWHERE, &root]);
        self.state.streams.disk.path_given && marks.any(|mark| text.contains(mark))
    }
}
