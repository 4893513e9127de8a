//! Ties atoms and strings that depend on the input to their codes.
//!
//! An input text is spelled by a list of shadows whose length is undecided. A text that the program
//! computes has a length that the path has fixed, and only its codes are undecided.

use concolog_constraint::{CodeRanges, Fact, Guard, Operation};
use concolog_term::{Atom, Kinds, Number, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Letter, Numeric, Text};
use crate::machine::{Machine, Signal};
use crate::store::{Cell, Functor, ShadowId};

/// The bytes of text that a built-in handles in one step.
const BYTES_PER_STEP: usize = 256;
/// A number with more digits than this takes long divisions to spell, each worth this many cells.
const WORD_DIGITS: usize = 24;
const CELLS_PER_DIGIT: usize = 4;

/// The text of a term.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// An atom, a string or a number, of which not even the length is decided.
    Undecided(ShadowId),
    Fixed(Text),
}

impl<Fixed: Into<Text>> From<Fixed> for Source {
    fn from(text: Fixed) -> Source {
        Source::Fixed(text.into())
    }
}

/// The kinds of term that can hold a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Atom,
    String,
    Codes,
    Chars,
}

#[derive(Clone)]
enum Spelling {
    /// The shadow of a list of codes.
    List(ShadowId),
    /// The code of an element of a list of characters. No fact says so yet.
    Element(ShadowId),
    Fixed(Text),
}

#[derive(Default)]
pub(super) struct Spellings {
    of_text: FxHashMap<ShadowId, Spelling>,
    /// Other forms of a list of codes.
    views: FxHashMap<(ShadowId, Form), ShadowId>,
    /// A text that is computed again gets the same variable, so that its guards are the same too.
    computed: FxHashMap<(Text, Form), ShadowId>,
    /// The integers that are character codes for every input on this path.
    codes: FxHashSet<ShadowId>,
}

impl Machine {
    fn spellings(&mut self) -> Option<&mut Spellings> {
        self.recorder.as_mut().map(|recorder| &mut recorder.spellings)
    }

    fn remember(&mut self, text: ShadowId, spelling: Spelling) {
        if let Some(spellings) = self.spellings() {
            spellings.of_text.insert(text, spelling);
        }
    }

    /// Counts the work on this much text, and checks that there is room for it.
    pub(crate) fn spend_on_text(&mut self, bytes: usize) -> Result<(), Signal> {
        if bytes >= BYTES_PER_STEP {
            self.spend((bytes / BYTES_PER_STEP) as u64)?;
            self.reserve(bytes)?;
        }
        Ok(())
    }

    /// The text of a term that the path has made an atom, a string or a number.
    pub(crate) fn atomic_source(&mut self, cell: Cell) -> Source {
        let Some(id) = self.store.undecided(cell) else { return self.concrete_text(cell).into() };
        match self.spellings().and_then(|spellings| spellings.of_text.get(&id).cloned()) {
            Some(Spelling::Fixed(text)) => text.into(),
            Some(Spelling::Element(code)) => {
                let chars = self.concrete_text(cell);
                let letters = chars.chars().map(|value| Letter { value, shadow: Some(code) });
                let text: Text = letters.collect();
                self.note_spelling(id, text.clone());
                text.into()
            }
            Some(Spelling::List(_)) | None => Source::Undecided(id),
        }
    }

    fn concrete_text(&self, cell: Cell) -> Atom {
        match self.store.constant(self.store.peek(cell)) {
            Some(Term::Atom(text) | Term::String(text)) => text,
            Some(Term::Number(number)) => {
                let digits = self.floats().format(&number);
                self.store.note_work(digits.len().saturating_sub(WORD_DIGITS) * CELLS_PER_DIGIT);
                digits.into()
            }
            _ => Atom::default(),
        }
    }

    /// The concrete text, for a use that cannot influence the run.
    pub(crate) fn glance(&self, source: Source) -> Atom {
        match source {
            Source::Undecided(id) => self.concrete_text(Cell::shadow(id)),
            Source::Fixed(text) => text.into_atom(),
        }
    }

    /// The concrete text, with a loss of precision if it depends on the input.
    pub(crate) fn concretize(&mut self, source: Source) -> Atom {
        let depends = match &source {
            Source::Undecided(id) => !self.store.shadows[id.index()].known,
            Source::Fixed(text) => !text.is_concrete() && self.depends_on_input(text),
        };
        if depends {
            self.lose_precision();
        }
        self.glance(source)
    }

    fn depends_on_input(&self, text: &Text) -> bool {
        text.letters().any(|letter| self.code_of(letter).shadow.is_some())
    }

    /// Decides the length of the text, one character at a time.
    pub(crate) fn settle(&mut self, source: Source) -> Result<Text, Signal> {
        let text = match source {
            Source::Fixed(text) => text,
            Source::Undecided(id) => match self.code_list(&source) {
                Some(list) => self.walk_codes(list),
                None if self.has_kind(Cell::shadow(id), Kinds::INTEGER) => self.digits_of(id)?,
                None => self.concretize(source).into(),
            },
        };
        self.spend_on_text(text.len())?;
        Ok(text)
    }

    /// The text, and the list that spells it if its length is undecided. The shadow of a letter may be
    /// used only after [`Machine::next_code`] has given it.
    pub(crate) fn unsettled(&mut self, source: Source) -> Result<(Text, Option<ShadowId>), Signal> {
        let Some(list) = self.code_list(&source) else { return Ok((self.settle(source)?, None)) };
        let (mut rest, mut letters) = (Cell::shadow(list), Vec::new());
        while let Some([code, tail]) =
            self.store.unpack(self.store.peek(rest), Functor::CONS.name())
        {
            letters.extend(self.letter_in(code));
            rest = tail;
        }
        Ok((letters.into_iter().collect(), Some(list)))
    }

    /// Decides whether a spelling goes on, and gives its first code and its rest.
    pub(crate) fn next_code(&mut self, list: ShadowId) -> Option<(Cell, ShadowId)> {
        if let Some(&[code, tail]) = self.as_compound(Cell::shadow(list), Functor::CONS) {
            return Some((code, tail.as_shadow()?));
        }
        // A spelling is a proper list, so what is not a cell is its end.
        let end = self.store.undecided(Cell::shadow(list))?;
        let shadow = &mut self.store.shadows[end.index()];
        (shadow.known, shadow.kinds) = (true, Kinds::NIL);
        self.note(Fact::Shape(end.var(), Term::Nil));
        None
    }

    fn walk_codes(&mut self, mut list: ShadowId) -> Text {
        let mut letters = Vec::new();
        while let Some((code, tail)) = self.next_code(list) {
            letters.extend(self.letter_in(code));
            list = tail;
        }
        letters.into_iter().collect()
    }

    /// The letter whose code is the concrete value of `cell`.
    fn letter_in(&self, cell: Cell) -> Option<Letter> {
        let value = char::from_u32(u32::try_from(self.store.peek(cell).as_int()?).ok()?)?;
        Some(Letter { value, shadow: self.store.undecided(cell) })
    }

    /// The only character of the text, if it has one. That is a single branch.
    pub(crate) fn only_letter(&mut self, source: Source) -> Result<Option<Letter>, Signal> {
        if let Some(list) = self.code_list(&source) {
            let code = self.store.new_var();
            let singleton = self.store.new_list(&[code], Cell::NIL);
            return Ok(self
                .unify(Cell::shadow(list), singleton)
                .then(|| self.letter_in(code))
                .flatten());
        }
        let text = self.settle(source)?;
        Ok(text.letter_at(0).filter(|first| first.value.len_utf8() == text.len()))
    }

    /// The list that spells an undecided atom or string.
    fn code_list(&mut self, source: &Source) -> Option<ShadowId> {
        let &Source::Undecided(id) = source else { return None };
        let text = Cell::shadow(self.store.undecided(Cell::shadow(id))?);
        if !self.has_kind(text, Kinds::TEXT) {
            return None;
        }
        if let Some(&Spelling::List(list)) = self.spellings()?.of_text.get(&id) {
            return Some(list);
        }
        let chars = self.concrete_text(text);
        let codes = chars.chars().map(|value| Letter::from(value).code());
        let codes: Vec<ShadowId> = codes
            .map(|code| self.new_shadow(Cell::int(code), Term::int(code), Kinds::INTEGER))
            .collect();
        let list = self.new_shadow_list(&codes)?;
        self.spellings()?.codes.extend(codes);
        self.note_list(id, list);
        Some(list)
    }

    fn note_list(&mut self, text: ShadowId, list: ShadowId) {
        self.note(Fact::Spelling { text: text.var(), codes: Term::Var(list.var()) });
        self.remember(text, Spelling::List(list));
    }

    fn note_spelling(&mut self, id: ShadowId, text: Text) {
        let code = |letter: Letter| {
            letter.shadow.map_or_else(|| Term::int(letter.code()), |id| Term::Var(id.var()))
        };
        self.note(Fact::Spelling { text: id.var(), codes: Term::list(text.letters().map(code)) });
        self.remember(id, Spelling::Fixed(text));
    }

    /// The text as a term. An undecided atom or string stays as undecided as it is.
    pub(crate) fn text_term(&mut self, source: Source, form: Form) -> Result<Cell, Signal> {
        let list = self.code_list(&source);
        if let Some(view) = list.and_then(|list| self.view_of(list, &source, form)) {
            return Ok(Cell::shadow(view));
        }
        let text = self.settle(source)?;
        match form {
            Form::Atom | Form::String => Ok(self.atomic_term(text, form)),
            Form::Codes | Form::Chars => self.list_term(&text, form, Cell::NIL),
        }
    }

    fn view_of(&mut self, list: ShadowId, source: &Source, form: Form) -> Option<ShadowId> {
        if let Some(&view) = self.spellings()?.views.get(&(list, form)) {
            return Some(view);
        }
        let view = match form {
            Form::Codes => list,
            Form::Chars => self.char_list(list)?,
            Form::Atom | Form::String => {
                let view = self.new_text_shadow(self.glance(source.clone()), form);
                self.note_list(view, list);
                view
            }
        };
        self.spellings()?.views.insert((list, form), view);
        Some(view)
    }

    fn char_list(&mut self, list: ShadowId) -> Option<ShadowId> {
        let (mut rest, mut items) = (Cell::shadow(list), Vec::new());
        while let Some([code, tail]) =
            self.store.unpack(self.store.peek(rest), Functor::CONS.name())
        {
            let name = self.letter_in(code)?.value.to_string();
            let value = self.store.new_atom(&name);
            let item = self.new_shadow(value, Term::atom(name), Kinds::ATOM);
            self.remember(item, Spelling::Element(code.as_shadow()?));
            items.push(item);
            rest = tail;
        }
        let chars = self.new_shadow_list(&items)?;
        self.note(Fact::Chars { chars: chars.var(), codes: list.var() });
        Some(chars)
    }

    fn new_text_shadow(&mut self, chars: Atom, form: Form) -> ShadowId {
        let (value, term, kind) = match form {
            Form::String => (self.store.new_string(&chars), Term::String(chars), Kinds::STRING),
            _ => (self.store.new_atom(&chars), Term::Atom(chars), Kinds::ATOM),
        };
        let id = self.new_shadow(value, term, kind);
        self.note(Fact::Assume(Guard::HasKind(id.var(), kind), true));
        id
    }

    /// The string with this text if `form` asks for one, and otherwise the atom.
    pub(crate) fn atomic_term(&mut self, text: Text, form: Form) -> Cell {
        if text.is_concrete() || !self.depends_on_input(&text) {
            return match form {
                Form::String => self.store.new_string(text.into_atom()),
                _ => self.store.new_atom(text.as_str()),
            };
        }
        let key = (text, form);
        if let Some(&id) = self.spellings().and_then(|spellings| spellings.computed.get(&key)) {
            return Cell::shadow(id);
        }
        let id = self.new_text_shadow(key.0.as_str().into(), form);
        self.note_spelling(id, key.0.clone());
        if let Some(spellings) = self.spellings() {
            spellings.computed.insert(key, id);
        }
        Cell::shadow(id)
    }

    /// The list of the characters if `form` asks for those, and otherwise of the codes.
    pub(crate) fn list_term(
        &mut self,
        text: &Text,
        form: Form,
        tail: Cell,
    ) -> Result<Cell, Signal> {
        self.spend_on_text(text.len().saturating_mul(3 * size_of::<Cell>()))?;
        Ok(text.letters().rfold(tail, |rest, letter| {
            let item = self.letter_term(letter, form);
            self.store.new_struct(Functor::CONS.name(), &[item, rest])
        }))
    }

    /// An element of a list of this form.
    pub(crate) fn letter_term(&mut self, letter: Letter, form: Form) -> Cell {
        match (form, letter.shadow) {
            (Form::Chars, None) => self.store.new_atom(letter.value.encode_utf8(&mut [0; 4])),
            (Form::Chars, Some(_)) => self.atomic_term([letter].into_iter().collect(), Form::Atom),
            (_, shadow) => shadow.map_or(Cell::int(letter.code()), Cell::shadow),
        }
    }

    /// Whether two texts have the same characters. That is a single branch.
    pub(crate) fn same_text(&mut self, left: Source, right: Source) -> Result<bool, Signal> {
        if let (Source::Fixed(left), Source::Fixed(right)) = (&left, &right)
            && left.is_concrete()
            && right.is_concrete()
        {
            return Ok(left == right);
        }
        let (left, right) =
            (self.text_term(left, Form::Codes)?, self.text_term(right, Form::Codes)?);
        Ok(self.identical(left, right))
    }

    pub(crate) fn code_of(&self, letter: Letter) -> Numeric {
        let shadow = letter.shadow.filter(|id| !self.store.shadows[id.index()].known);
        Numeric { value: Number::Int(letter.code()), shadow }
    }

    /// Whether an integer is in the range of character codes.
    pub(crate) fn is_code(&mut self, code: &Numeric) -> bool {
        let range = 0..=i64::from(u32::from(char::MAX));
        let Some(id) = code.shadow else {
            return matches!(code.value, Number::Int(code) if range.contains(&code));
        };
        self.spellings().is_some_and(|spellings| spellings.codes.contains(&id))
            || self.is_within(code, &CodeRanges::from([range]))
    }

    /// The letter with a code that is valid for every input on this path.
    pub(crate) fn trusted_letter(&mut self, code: &Numeric) -> Option<Letter> {
        let Number::Int(value) = code.value else { return None };
        let value = char::from_u32(u32::try_from(value).ok()?)?;
        if let Some((id, spellings)) = code.shadow.zip(self.spellings()) {
            spellings.codes.insert(id);
        }
        Some(Letter { value, shadow: code.shadow })
    }

    /// Applies `Operation::Lowercase` or `Operation::Uppercase`, which takes no branch.
    pub(crate) fn change_case(&mut self, letter: Letter, operation: Operation) -> Letter {
        let code = self.code_of(letter);
        let Some(value) = operation.apply(std::slice::from_ref(&code.value)) else { return letter };
        let changed = self.derive(operation, &[code], value);
        self.trusted_letter(&changed).unwrap_or(letter)
    }

    pub(crate) fn same_letter(&mut self, left: Letter, right: Letter) -> bool {
        let [left, right] = [left, right].map(|letter| self.letter_term(letter, Form::Codes));
        self.identical(left, right)
    }

    /// Whether the letter is one of those in `set`.
    pub(crate) fn is_among(&mut self, letter: Letter, set: &Text) -> bool {
        let code = self.code_of(letter);
        if !set.is_concrete() {
            return set.letters().any(|member| self.same_letter(letter, member));
        }
        if code.shadow.is_none() || set.is_empty() {
            return set.as_str().contains(letter.value);
        }
        let mut members: Vec<i64> = set.letters().map(Letter::code).collect();
        members.sort_unstable();
        members.dedup();
        let runs = members.chunk_by(|low, high| low + 1 == *high);
        self.is_within(&code, &runs.map(|run| run[0]..=run[run.len() - 1]).collect())
    }
}
