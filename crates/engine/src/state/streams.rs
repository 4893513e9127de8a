//! Streams. They all live in memory.

mod disk;
mod encoding;
mod files;

use std::collections::BTreeMap;
use std::path::PathBuf;

use concolog_term::{Atom, Term};
pub(crate) use disk::{Disk, Entry, NOWHERE, TEMPORARY, is_temporary};
pub(crate) use encoding::Encoding;
pub(crate) use files::{Access, File, FileId, Mode};

use crate::shadow::{Text, TextBuffer};
use crate::store::ShadowId;
use crate::wants::{Reading, Want};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StreamId(u32);

impl StreamId {
    pub const USER_INPUT: StreamId = StreamId(0);
    pub const USER_OUTPUT: StreamId = StreamId(1);
    pub const USER_ERROR: StreamId = StreamId(2);

    /// Whether the program can get at the text. What is written elsewhere cannot influence the run.
    pub fn is_private(self) -> bool {
        self > StreamId::USER_ERROR
    }

    /// The name of the atom that stands for the stream.
    pub fn handle(self) -> String {
        format!("<stream>({:#x})", self.0)
    }

    pub fn from_handle(name: &str) -> Option<StreamId> {
        let number = name.strip_prefix("<stream>(0x")?.strip_suffix(')')?;
        u32::from_str_radix(number, 16).ok().map(StreamId)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Position {
    pub characters: usize,
    pub newlines: usize,
    pub column: usize,
    pub bytes: usize,
}

impl Position {
    pub fn advance(&mut self, text: &str, encoding: Encoding) {
        self.bytes += encoding.width(text);
        for letter in text.chars() {
            self.characters += 1;
            self.newlines += usize::from(letter == '\n');
            self.column = match letter {
                '\n' | '\r' => 0,
                '\t' => (self.column | 7) + 1,
                '\u{8}' => self.column.saturating_sub(1),
                _ => self.column + 1,
            };
        }
    }
}

/// The shadow of the part of an input that the path does not show yet.
#[derive(Clone, Copy)]
pub(crate) enum Undecided {
    /// The codes from this position on. The shadows of those letters may not be used until it does.
    Codes { list: ShadowId, start: usize },
    /// The terms that the rest of the text spells.
    Terms(ShadowId),
}

/// How a fixture has given an input: as standard input, or as this file.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Supply {
    pub form: Reading,
    pub file: Option<Atom>,
}

/// Bytes to read. They are kept as text for as long as nobody asks for them, which keeps the shadows.
#[derive(Clone)]
pub(crate) struct Input {
    /// This text in this encoding gives all the bytes.
    pub whole: (Text, Encoding),
    /// The same for the bytes from some place on. Without it, the place is the stream's position.
    pub view: Option<(Text, Encoding)>,
    /// How much of the view has been read.
    pub read: usize,
    /// How often a read has met the end.
    pub ends: u8,
    /// SWI-Prolog would have filled its buffer.
    pub buffered: bool,
    pub undecided: Option<Undecided>,
    pub supply: Option<Supply>,
    /// The program wrote it to a file, which keeps no shadows.
    pub is_written: bool,
}

impl Input {
    pub fn new(text: Text, encoding: Encoding) -> Input {
        let whole = (text, encoding);
        Input {
            view: Some(whole.clone()),
            whole,
            read: 0,
            ends: 0,
            buffered: false,
            undecided: None,
            supply: None,
            is_written: false,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Content {
    /// Standard input, which nobody types on.
    Terminal,
    Input(Input),
    /// The characters that have been written, or the bytes if they are for a file.
    Output(TextBuffer),
    /// Output that is thrown away.
    Null,
}

#[derive(Clone)]
pub(crate) struct Stream {
    pub content: Content,
    pub position: Position,
    pub encoding: Encoding,
    pub access: Option<Access>,
    /// The named file that it has open.
    pub path: Option<PathBuf>,
    /// What `set_stream/2` has set besides the encoding and the aliases.
    pub settings: BTreeMap<Atom, Term>,
}

impl Stream {
    pub fn is_output(&self) -> bool {
        matches!(self.content, Content::Output(_) | Content::Null)
    }

    pub fn is_set_to(&self, name: &str, value: &str) -> bool {
        let mut settings = self.settings.iter();
        settings.any(|(key, found)| key.as_str() == name && *found == Term::atom(value))
    }

    fn bytes(&self) -> usize {
        size_of::<Stream>()
            + match &self.content {
                Content::Terminal | Content::Null => 0,
                Content::Input(input) => input.whole.0.len(),
                Content::Output(text) => text.len(),
            }
    }
}

#[derive(Clone)]
pub(crate) struct Streams {
    open: BTreeMap<StreamId, Stream>,
    files: BTreeMap<FileId, File>,
    pub disk: Disk,
    pub wants: Vec<Want>,
    /// The names that the program has given. They come before the standard ones.
    pub aliases: BTreeMap<Atom, StreamId>,
    opened: u32,
    bytes: usize,
    pub current_input: StreamId,
    pub current_output: StreamId,
    /// The bytes that this run has written to standard output and standard error.
    pub printed: usize,
    /// Counts the reads, at the end of a stream too.
    pub reads: u64,
    /// SWI-Prolog would have printed something on standard error.
    pub complained: bool,
    /// An `assertion/1` has failed, or standard output or standard error has been closed.
    pub violated: bool,
    /// The program has been given the handle of a stream.
    pub handle_given: bool,
    /// The program has asked for `user_output` by name, which no redirection captures.
    pub output_named: bool,
}

impl Default for Streams {
    fn default() -> Streams {
        let mut streams = Streams {
            open: BTreeMap::new(),
            files: BTreeMap::new(),
            disk: Disk::default(),
            wants: Vec::new(),
            aliases: BTreeMap::new(),
            opened: 0,
            bytes: 0,
            current_input: StreamId::USER_INPUT,
            current_output: StreamId::USER_OUTPUT,
            printed: 0,
            reads: 0,
            complained: false,
            violated: false,
            handle_given: false,
            output_named: false,
        };
        streams.open(Content::Terminal, Encoding::Utf8);
        streams.open(Content::Output(TextBuffer::default()), Encoding::Utf8);
        streams.open(Content::Output(TextBuffer::default()), Encoding::Utf8);
        streams
    }
}

impl Streams {
    pub fn open(&mut self, content: Content, encoding: Encoding) -> StreamId {
        let (position, settings) = Default::default();
        let stream = Stream { content, position, encoding, access: None, path: None, settings };
        let id = StreamId(self.opened);
        self.opened += 1;
        self.bytes += stream.bytes();
        self.open.insert(id, stream);
        id
    }

    /// A stream whose text the program gets as a term.
    pub fn open_capture(&mut self) -> StreamId {
        self.open(Content::Output(TextBuffer::default()), Encoding::Wide)
    }

    /// The standard streams stay open.
    pub fn close(&mut self, id: StreamId) {
        if self.current_input == id {
            self.current_input = StreamId::USER_INPUT;
        }
        if self.current_output == id {
            self.current_output = StreamId::USER_OUTPUT;
        }
        let Some(stream) = id.is_private().then(|| self.open.remove(&id)).flatten() else { return };
        self.bytes -= stream.bytes();
        self.aliases.retain(|_, named| *named != id);
        if let Some(access) = stream.access {
            self.release(access, stream.content);
        } else if let (Some(path), Content::Output(bytes)) = (stream.path, stream.content) {
            self.save(&path, bytes);
        }
    }

    /// The open stream that a handle or an alias stands for.
    pub fn named(&self, name: &Atom) -> Option<StreamId> {
        let found = self.aliases.get(name).copied().or_else(|| match name.as_str() {
            "user_input" => Some(StreamId::USER_INPUT),
            "user_output" => Some(StreamId::USER_OUTPUT),
            "user_error" => Some(StreamId::USER_ERROR),
            "current_input" => Some(self.current_input),
            "current_output" => Some(self.current_output),
            handle => StreamId::from_handle(handle),
        });
        found.filter(|id| self.open.contains_key(id))
    }

    /// Whether a goal that comes next would find the same streams by their names, and the same directory.
    pub fn is_arranged_as(&self, other: &Streams) -> bool {
        let mut names = self.aliases.keys().chain(other.aliases.keys());
        names.all(|name| self.named(name) == other.named(name))
            && (self.current_input, self.current_output)
                == (other.current_input, other.current_output)
            && self.disk.directory == other.disk.directory
    }

    /// Whether text that is written to the stream is to keep its shadows, for the program to read.
    pub fn keeps_shadows(&self, id: StreamId) -> bool {
        id.is_private() && self.get(id).is_some_and(|stream| stream.path.is_none())
    }

    pub fn get(&self, id: StreamId) -> Option<&Stream> {
        self.open.get(&id)
    }

    /// The caller must not change the size of the content.
    pub fn get_mut(&mut self, id: StreamId) -> Option<&mut Stream> {
        self.open.get_mut(&id)
    }

    pub fn input(&mut self, id: StreamId) -> Option<&mut Input> {
        match &mut self.open.get_mut(&id)?.content {
            Content::Input(input) => Some(input),
            _ => None,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = StreamId> {
        self.open.keys().copied()
    }

    pub fn position(&self, id: StreamId) -> Position {
        self.get(id).map(|stream| stream.position).unwrap_or_default()
    }

    /// Writes the text, of which the stream keeps `stored`.
    pub fn write(&mut self, id: StreamId, text: &Text, stored: &Text) {
        let Some(stream) = self.open.get_mut(&id) else { return };
        stream.position.advance(text.as_str(), stream.encoding);
        let Content::Output(written) = &mut stream.content else { return };
        self.printed += if id.is_private() { 0 } else { text.len() };
        if id == StreamId::USER_ERROR {
            self.complained |= !text.is_empty();
        } else {
            self.bytes += stored.len();
            written.append(stored);
        }
    }

    /// Moves an input stream forward to `end` in its view. To stay at the end is to read past it.
    pub fn consume(&mut self, id: StreamId, end: usize) {
        self.reads += 1;
        if let Some(Stream { content: Content::Input(input), position, .. }) =
            self.open.get_mut(&id)
            && let Some((text, encoding)) = &input.view
        {
            input.ends = input.ends.saturating_add(u8::from(input.read == text.len()));
            position.advance(&text.as_str()[input.read..end], *encoding);
            input.read = end;
        }
    }

    /// What has been written to a stream since the last call.
    pub fn take_written(&mut self, id: StreamId) -> TextBuffer {
        let Some(Stream { content: Content::Output(written), .. }) = self.open.get_mut(&id) else {
            return TextBuffer::default();
        };
        self.bytes -= written.len();
        std::mem::take(written)
    }

    /// What has been written to standard output since the last call.
    pub fn take_output(&mut self) -> String {
        self.take_written(StreamId::USER_OUTPUT).into_string()
    }

    /// Forgets what loading has printed, so that each run starts on a fresh line.
    pub fn rewind(&mut self) {
        (self.printed, self.complained, self.violated) = (0, false, false);
        self.wants.clear();
        for (_, stream) in self.open.range_mut(..=StreamId::USER_ERROR) {
            stream.position = Position::default();
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.disk.bytes
    }
}
