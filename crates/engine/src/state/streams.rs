//! Streams. They all live in memory.

use std::collections::BTreeMap;

use crate::shadow::{Text, TextBuffer};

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
}

impl Position {
    pub fn advance(&mut self, text: &str) {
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

#[derive(Clone)]
pub(crate) enum Content {
    /// Standard input, which nobody types on.
    Terminal,
    /// A text, and how much of it has been read.
    Input(Text, usize),
    Output(TextBuffer),
}

#[derive(Clone)]
pub(crate) struct Stream {
    pub content: Content,
    pub position: Position,
}

impl Stream {
    fn bytes(&self) -> usize {
        size_of::<Stream>()
            + match &self.content {
                Content::Terminal => 0,
                Content::Input(text, _) => text.len(),
                Content::Output(text) => text.len(),
            }
    }
}

#[derive(Clone)]
pub(crate) struct Streams {
    open: BTreeMap<StreamId, Stream>,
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
    /// The program has been given the handle of a stream.
    pub handle_given: bool,
    /// The program has asked for `user_output` by name, which no redirection captures.
    pub output_named: std::cell::Cell<bool>,
}

impl Default for Streams {
    fn default() -> Streams {
        let mut streams = Streams {
            open: BTreeMap::new(),
            opened: 0,
            bytes: 0,
            current_input: StreamId::USER_INPUT,
            current_output: StreamId::USER_OUTPUT,
            printed: 0,
            reads: 0,
            complained: false,
            handle_given: false,
            output_named: false.into(),
        };
        streams.open(Content::Terminal);
        streams.open(Content::Output(TextBuffer::default()));
        streams.open(Content::Output(TextBuffer::default()));
        streams
    }
}

impl Streams {
    pub fn open(&mut self, content: Content) -> StreamId {
        let (id, stream) =
            (StreamId(self.opened), Stream { content, position: Position::default() });
        self.opened += 1;
        self.bytes += stream.bytes();
        self.open.insert(id, stream);
        id
    }

    /// The standard streams stay open.
    pub fn close(&mut self, id: StreamId) {
        if self.current_input == id {
            self.current_input = StreamId::USER_INPUT;
        }
        if self.current_output == id {
            self.current_output = StreamId::USER_OUTPUT;
        }
        if id.is_private() {
            self.bytes -= self.open.remove(&id).map_or(0, |stream| stream.bytes());
        }
    }

    pub fn get(&self, id: StreamId) -> Option<&Stream> {
        self.open.get(&id)
    }

    pub fn position(&self, id: StreamId) -> Position {
        self.get(id).map(|stream| stream.position).unwrap_or_default()
    }

    pub fn write(&mut self, id: StreamId, text: &Text) {
        let Some(Stream { content: Content::Output(written), position }) = self.open.get_mut(&id)
        else {
            return;
        };
        position.advance(text.as_str());
        self.printed += if id.is_private() { 0 } else { text.len() };
        if id == StreamId::USER_ERROR {
            self.complained |= !text.is_empty();
        } else {
            self.bytes += text.len();
            written.append(text);
        }
    }

    /// Moves an input stream forward to `end`.
    pub fn consume(&mut self, id: StreamId, end: usize) {
        self.reads += 1;
        if let Some(Stream { content: Content::Input(text, read), position }) =
            self.open.get_mut(&id)
        {
            position.advance(&text.as_str()[std::mem::replace(read, end)..end]);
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
        (self.printed, self.complained) = (0, false);
        for (_, stream) in self.open.range_mut(..=StreamId::USER_ERROR) {
            stream.position = Position::default();
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
