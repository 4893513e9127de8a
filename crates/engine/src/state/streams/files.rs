//! Files in memory, which streams read and write.

use super::{Content, Encoding, Input, StreamId, Streams};
use crate::shadow::{Text, TextBuffer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileId(u32);

impl FileId {
    /// The name of the atom that stands for the file.
    pub fn handle(self) -> String {
        format!("<memory_file>({:#x})", self.0)
    }

    pub fn from_handle(name: &str) -> Option<FileId> {
        let number = name.strip_prefix("<memory_file>(0x")?.strip_suffix(')')?;
        u32::from_str_radix(number, 16).ok().map(FileId)
    }
}

#[derive(Clone)]
pub(crate) struct File {
    /// A character for each byte.
    pub bytes: Text,
    pub encoding: Encoding,
    pub read_only: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Read,
    Write,
    Append,
    /// Writes over the start of the file.
    Update,
    /// Writes before the start of the file.
    Insert,
}

/// How a stream belongs to a file. What it writes reaches the file when it is closed.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub file: FileId,
    pub mode: Mode,
    pub frees: bool,
}

impl Streams {
    pub fn new_file(&mut self) -> FileId {
        self.opened += 1;
        FileId(self.opened)
    }

    pub fn file(&self, id: FileId) -> Option<&File> {
        self.files.get(&id)
    }

    /// Replaces the file, or frees it.
    pub fn set_file(&mut self, id: FileId, file: Option<File>) {
        let size = |file: &File| size_of::<File>() + file.bytes.len();
        self.reads += 1;
        self.bytes -= self.files.remove(&id).as_ref().map_or(0, size);
        self.bytes += file.as_ref().map_or(0, size);
        self.files.extend(file.map(|file| (id, file)));
    }

    /// The stream that has the file open.
    pub fn user_of(&self, file: FileId) -> Option<StreamId> {
        let mut open = self.open.iter();
        let user = open.find(|(_, stream)| stream.access.is_some_and(|access| access.file == file));
        user.map(|(&id, _)| id)
    }

    pub fn open_file(&mut self, access: Access) -> Option<StreamId> {
        let File { bytes, encoding, .. } = self.file(access.file)?.clone();
        let content = match access.mode {
            Mode::Read => Content::Input(Input::new(bytes, Encoding::Octet)),
            _ => Content::Output(TextBuffer::default()),
        };
        let id = self.open(content, encoding);
        self.open.get_mut(&id)?.access = Some(access);
        Some(id)
    }

    pub(super) fn release(&mut self, access: Access, content: Content) {
        let Some(file) = self.file(access.file) else { return };
        if access.frees {
            return self.set_file(access.file, Some(File { bytes: Text::default(), ..*file }));
        }
        let Content::Output(written) = content else { return };
        let (old, written) = (&file.bytes, written.finish());
        let parts = match access.mode {
            Mode::Read | Mode::Write => [written, Text::default()],
            Mode::Append => [old.clone(), written],
            Mode::Insert => [written, old.clone()],
            Mode::Update => {
                let start = old.advance(0, written.count()).unwrap_or(old.len());
                [written, old.slice(start..old.len())]
            }
        };
        let bytes = parts.iter().flat_map(|part| part.letters()).collect();
        self.set_file(access.file, Some(File { bytes, ..*file }));
    }
}
