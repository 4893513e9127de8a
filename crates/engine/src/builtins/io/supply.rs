//! Input that the search varies. A text is decided only as far as it is read, and a list of terms one at a time.

use concolog_syntax::{Operators, WriteOptions, write_term};
use concolog_term::{Atom, Term};

use crate::builtins::Table;
use crate::builtins::text::{LISTS, TEXTS};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::{ListView, Text};
use crate::state::streams::{Encoding, Entry, Input, Supply, Undecided, is_temporary};
use crate::state::{Content, StreamId};
use crate::store::Cell;
use crate::wants::{Reading, Want};

pub(super) const NATIVES: Table<Native> =
    &[("$supply", 2, supply), ("$supply_file", 2, supply_file)];

/// A dialogue that has been told this often that its input is over will go on asking for ever.
const MAX_ENDS: u8 = 8;

/// `'$supply'(+Content, -Stream)`.
fn supply(m: &mut Machine) -> Flow {
    let [content, stream] = m.args();
    let input = m.supplied(content, None)?;
    let encoding = input.whole.1;
    let opened = m.state.streams.open(Content::Input(input), encoding);
    let handle = m.stream_handle(opened);
    Ok(m.unify(stream, handle))
}

/// `'$supply_file'(+Name, +Content)`.
fn supply_file(m: &mut Machine) -> Flow {
    let [name, content] = m.args();
    let (name, path) = m.file_argument(name, true)?;
    let mut input = m.supplied(content, Some(name))?;
    input.whole.1 = Encoding::Utf8;
    for directory in path.ancestors().skip(1).take_while(|it| is_temporary(it)) {
        m.state.streams.disk.set(directory, Some(Entry::Directory));
    }
    m.state.streams.disk.set(&path, Some(Entry::File(input)));
    Ok(true)
}

impl Machine {
    /// What `open_string/2` reads.
    pub(super) fn text_input(&mut self, text: Cell) -> Result<Input, Signal> {
        let source = self.source(text, TEXTS, "text")?;
        let (text, list) = self.unsettled(source)?;
        let undecided = list.map(|list| Undecided::Codes { list, start: 0 });
        Ok(Input { undecided, ..string_input(text) })
    }

    /// `content` is a text, or a list of terms.
    fn supplied(&mut self, content: Cell, file: Option<Atom>) -> Result<Input, Signal> {
        if !self.has_kind(content, LISTS) {
            let supply = Some(Supply { form: Reading::Text, file });
            return Ok(Input { supply, ..self.text_input(content)? });
        }
        // Each term is tied to its shadow when it is read.
        let touched = self.store.set_touched(false);
        let terms = self.store.export(content).ok_or(Stop::Memory)?;
        self.store.set_touched(touched);
        let (operators, options) = (Operators::default(), WriteOptions::canonical());
        let line = |term: &Term| write_term(term, &operators, &options) + " .\n";
        let text: String = terms.list_prefix().0.into_iter().map(line).collect();
        self.spend_on_text(text.len())?;
        Ok(Input {
            supply: Some(Supply { form: Reading::Terms, file }),
            undecided: self.store.deref(content).as_shadow().map(Undecided::Terms),
            ..string_input(text.into())
        })
    }

    /// Decides whether the text has a character at this position, and so at each one before it.
    pub(super) fn reveal(&mut self, id: StreamId, position: usize) {
        while let Some(input) = self.state.streams.input(id)
            && let Some(Undecided::Codes { list, start }) = input.undecided
            && start <= position
        {
            let start = input.whole.0.advance(start, 1).unwrap_or(start);
            let rest = self.next_code(list).map(|(_, list)| Undecided::Codes { list, start });
            if let Some(input) = self.state.streams.input(id) {
                input.undecided = rest;
            }
        }
    }

    /// Notes how a stream is about to be read.
    pub(super) fn begin_reading(&mut self, id: StreamId, reading: Reading) -> Result<(), Signal> {
        let Some(input) = self.state.streams.input(id) else {
            self.want(Want::Input(reading));
            // SWI-Prolog would wait for somebody to type.
            return Err(Stop::Blocked(self.indicator_text(self.callee)).into());
        };
        let Some(Supply { form, file }) = input.supply.clone() else { return Ok(()) };
        if input.ends > MAX_ENDS && file.is_none() {
            self.want(Want::MoreInput);
            return Err(Stop::Blocked(self.indicator_text(self.callee)).into());
        }
        if form != reading {
            if input.undecided.take_if(|it| matches!(it, Undecided::Terms(_))).is_some() {
                self.lose_precision();
            }
            match (file, reading) {
                (None, _) => self.want(Want::Input(reading)),
                (Some(name), Reading::Terms) => self.want(Want::TermsIn(name)),
                (Some(_), Reading::Text) => {}
            }
        }
        Ok(())
    }

    /// Decides whether another term is to come, if the input is a list of them.
    pub(super) fn decide_more_terms(&mut self, id: StreamId) {
        if let Some(Undecided::Terms(list)) =
            self.state.streams.input(id).and_then(|it| it.undecided)
        {
            self.list_view(Cell::shadow(list));
        }
    }

    /// The shadow of the term that has just been read, if it was supplied as one. `None` is the end.
    pub(super) fn supplied_term(&mut self, id: StreamId, read: Option<&Term>) -> Option<Cell> {
        let input = self.state.streams.input(id)?;
        let rest = input.undecided.take_if(|it| matches!(it, Undecided::Terms(_)));
        if read.is_none() && input.supply == Some(Supply { form: Reading::Terms, file: None }) {
            self.want(Want::MoreInput);
        }
        let Undecided::Terms(list) = rest? else { return None };
        let ListView::Cons(head, tail) = self.list_view(Cell::shadow(list)) else { return None };
        self.state.streams.input(id)?.undecided = tail.as_shadow().map(Undecided::Terms);
        // The flags for reading may have made another term of it.
        if read != Some(&self.shadow_term(head.as_shadow()?)) {
            self.lose_precision();
            return None;
        }
        Some(head)
    }
}

fn string_input(text: Text) -> Input {
    // Only the bytes show the encoding, and whatever asks for those records what it finds.
    let is_latin1 = text.as_str().chars().all(|letter| letter <= '\u{FF}');
    Input::new(text, if is_latin1 { Encoding::Latin1 } else { Encoding::Utf8 })
}
