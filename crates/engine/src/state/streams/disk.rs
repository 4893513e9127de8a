//! The temporary files of a run, and its working directory. None of it is on the real disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Content, Encoding, Input, Stream, StreamId, Streams};
use crate::shadow::TextBuffer;

/// Starts the name of each temporary file.
pub(crate) const TEMPORARY: &str = "/<temporary>/<swipl>_";
/// Stands for the directory that SWI-Prolog is started in, which no test may count on.
pub(crate) const NOWHERE: &str = "/<anywhere>";

#[derive(Clone)]
pub(crate) enum Entry {
    Directory,
    /// What a reader gets.
    File(Input),
}

#[derive(Clone, Default)]
pub(crate) struct Disk {
    entries: BTreeMap<PathBuf, Entry>,
    /// `None` until the program or its test has chosen one.
    pub directory: Option<PathBuf>,
    /// How many temporary names have been given out.
    pub names: u32,
    /// The program has been told a path that is different on another machine.
    pub path_given: bool,
    pub(super) bytes: usize,
}

pub(crate) fn is_temporary(path: &Path) -> bool {
    path.to_str().is_some_and(|text| text.starts_with(TEMPORARY))
}

impl Disk {
    pub fn get(&self, path: &Path) -> Option<&Entry> {
        self.entries.get(path)
    }

    /// Replaces the entry, or removes it. Gives the old one.
    pub fn set(&mut self, path: &Path, entry: Option<Entry>) -> Option<Entry> {
        let size = |entry: &Entry| {
            let held = if let Entry::File(input) = entry { input.whole.0.len() } else { 0 };
            size_of::<Entry>() + path.as_os_str().len() + held
        };
        let old = self.entries.remove(path);
        self.bytes -= old.as_ref().map_or(0, size);
        self.bytes += entry.as_ref().map_or(0, size);
        self.entries.extend(entry.map(|entry| (path.to_owned(), entry)));
        old
    }

    /// Whether something of this name could be made.
    pub fn has_room_for(&self, path: &Path) -> bool {
        path.parent().is_some_and(|parent| {
            !is_temporary(parent) || matches!(self.get(parent), Some(Entry::Directory))
        })
    }

    pub fn children<'d>(&'d self, directory: &'d Path) -> impl Iterator<Item = &'d PathBuf> {
        self.entries.keys().filter(move |path| path.parent() == Some(directory))
    }
}

impl Streams {
    /// The streams that have the file open.
    pub fn users_of<'s>(&'s self, path: &'s Path) -> impl Iterator<Item = &'s Stream> {
        self.open.values().filter(move |stream| stream.path.as_deref() == Some(path))
    }

    pub fn is_being_written(&self, path: &Path) -> bool {
        self.users_of(path).any(Stream::is_output)
    }

    pub fn open_path(&mut self, path: PathBuf, content: Content, encoding: Encoding) -> StreamId {
        let id = self.open(content, encoding);
        self.reads += 1;
        if let Some(stream) = self.open.get_mut(&id) {
            stream.path = Some(path);
        }
        id
    }

    /// Gives the file the bytes of a stream that is being closed, unless the file is gone.
    pub(super) fn save(&mut self, path: &Path, bytes: TextBuffer) {
        if self.disk.get(path).is_some() {
            let input = Input { is_written: true, ..Input::new(bytes.finish(), Encoding::Octet) };
            self.disk.set(path, Some(Entry::File(input)));
        }
    }
}
