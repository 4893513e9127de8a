//! The clauses of one predicate, and their index.
//!
//! A call holds on to the list that it started with, and a change never shows in a list that is held. With
//! the generation of each erasure, that gives the logical update view.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use concolog_program::Label;
use rustc_hash::FxHashMap;

use crate::code::Entry;
use crate::store::{Cell, Store, Stored};

/// Only the first few arguments are indexed.
const KEYED_ARGUMENTS: usize = 4;
/// Up to this many clauses are scanned. More get hash tables.
const SCAN_LIMIT: usize = 8;
/// A longer list is not worth a copy for each call.
const MOST_REFILTERED: usize = 32;
/// The key of an argument that may match anything.
const ANY_KEY: Cell = Cell::var(0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Generation(u64);

impl Generation {
    const NEVER: Generation = Generation(u64::MAX);

    pub fn advance(&mut self) {
        self.0 += 1;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    First,
    Last,
}

pub(crate) struct Clause {
    /// An asserted fact has no code: a call unifies with its term.
    pub entry: Option<Entry>,
    /// `Head :- Body`.
    pub term: Stored,
    /// Only the clauses in the user's files have labels.
    pub label: Option<Label>,
    /// How many clauses its predicate had been given before it.
    pub ordinal: u32,
    keys: [Cell; KEYED_ARGUMENTS],
    erased: std::cell::Cell<Generation>,
}

impl Clause {
    /// Takes `head`, which must be callable, and `body` from the heap.
    pub fn new(
        store: &mut Store,
        head: Cell,
        body: Cell,
        entry: Option<Entry>,
        label: Option<Label>,
    ) -> Clause {
        let mut keys = [ANY_KEY; KEYED_ARGUMENTS];
        let args = store.callable(store.peek(head)).map_or(&[][..], |(_, args)| args);
        for (key, &arg) in keys.iter_mut().zip(args) {
            *key = store.index_key(store.deref(arg)).unwrap_or(ANY_KEY);
        }
        let term = store.new_struct(crate::store::Symbol::NECK, &[head, body]);
        Clause {
            entry,
            term: store.save_plain(term),
            label,
            ordinal: 0,
            keys,
            erased: Generation::NEVER.into(),
        }
    }

    /// A fresh copy of the head and the body.
    pub fn instantiate(&self, store: &mut Store) -> [Cell; 2] {
        let term = store.restore(&self.term);
        store.unpack(term, crate::store::Symbol::NECK).unwrap_or([term; 2])
    }

    #[inline(always)]
    pub fn is_visible(&self, generation: Generation) -> bool {
        generation < self.erased.get()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Clause>() + self.term.bytes()
    }
}

/// Which clauses of a list a call can match, judging by one argument.
#[derive(Clone, Copy)]
pub(crate) struct Filter {
    position: usize,
    key: Cell,
    generation: Generation,
}

impl Filter {
    pub fn all(generation: Generation) -> Filter {
        Filter { position: 0, key: ANY_KEY, generation }
    }

    #[inline(always)]
    fn admits(&self, clause: &Clause) -> bool {
        let key = clause.keys[self.position % KEYED_ARGUMENTS];
        (key == self.key || key == ANY_KEY || self.key == ANY_KEY)
            && clause.is_visible(self.generation)
    }

    #[inline(always)]
    fn find_in<'s>(
        &self,
        slots: &'s [OnceCell<Rc<Clause>>],
        mut position: usize,
    ) -> Option<(usize, &'s Rc<Clause>)> {
        while let Some(clause) = slots.get(position).and_then(OnceCell::get) {
            if self.admits(clause) {
                return Some((position, clause));
            }
            position += 1;
        }
        None
    }
}

/// A range of slots that several lists may share. A slot is filled only once, so a list can grow
/// into a vacant one without another list noticing.
#[derive(Clone, Default)]
struct Window {
    slots: Rc<[OnceCell<Rc<Clause>>]>,
    range: Range<usize>,
    /// Clauses have been added at the front, so the slots before the range may be needed again.
    is_stack: bool,
}

impl Window {
    /// Gives `false` if the next slot is taken, or there is none.
    fn try_add(&mut self, clause: &Rc<Clause>, placement: Placement) -> bool {
        let position = match placement {
            Placement::First => self.range.start.wrapping_sub(1),
            Placement::Last => self.range.end,
        };
        if let Some(slot) = Rc::get_mut(&mut self.slots).and_then(|slots| slots.get_mut(position)) {
            slot.take();
        }
        let added =
            self.slots.get(position).is_some_and(|slot| slot.set(Rc::clone(clause)).is_ok());
        if added {
            self.range = self.range.start.min(position)..self.range.end.max(position + 1);
        }
        added
    }

    /// Moves to new slots, with room to grow at both ends.
    fn relocate(&mut self) {
        let (length, room) = (self.range.len(), self.range.len() / 2 + 1);
        let vacant = || std::iter::repeat_with(OnceCell::new).take(room);
        self.slots = vacant()
            .chain(self.slots[self.range.clone()].iter().cloned())
            .chain(vacant())
            .collect();
        self.range = room..room + length;
    }
}

#[derive(Clone, Default)]
pub(crate) struct ClauseList(Rc<Window>);

impl ClauseList {
    #[inline(always)]
    fn slots(&self) -> &[OnceCell<Rc<Clause>>] {
        &self.0.slots[self.0.range.clone()]
    }

    /// The first clause from `start` on that the filter admits, and its position.
    #[inline(always)]
    pub fn find(&self, start: usize, filter: &Filter) -> Option<(usize, &Rc<Clause>)> {
        filter.find_in(self.slots(), start)
    }

    /// The first clause from `start` on that the filter admits, and the position of the next.
    #[inline(always)]
    pub fn find_two(&self, start: usize, filter: &Filter) -> Option<(&Rc<Clause>, Option<usize>)> {
        let slots = self.slots();
        let (position, first) = filter.find_in(slots, start)?;
        Some((first, filter.find_in(slots, position + 1).map(|(next, _)| next)))
    }

    pub fn admitted(&self, filter: Filter) -> impl DoubleEndedIterator<Item = &Rc<Clause>> {
        self.slots().iter().filter_map(OnceCell::get).filter(move |clause| filter.admits(clause))
    }

    fn add(&mut self, clause: &Rc<Clause>, placement: Placement) {
        if placement == Placement::First {
            Rc::make_mut(&mut self.0).is_stack = true;
            self.trim();
        }
        let window = Rc::make_mut(&mut self.0);
        while !window.try_add(clause, placement) {
            window.relocate();
        }
    }

    /// Queues, stacks and counters erase at the front, where each later call would have to skip.
    fn trim(&mut self) {
        if self.0.is_stack && Rc::strong_count(&self.0) + Rc::strong_count(&self.0.slots) > 2 {
            return;
        }
        let clauses = self.slots().iter().filter_map(OnceCell::get);
        let erased = clauses.take_while(|clause| clause.erased.get() != Generation::NEVER).count();
        if erased > 0 {
            Rc::make_mut(&mut self.0).range.start += erased;
        }
    }
}

impl FromIterator<Rc<Clause>> for ClauseList {
    fn from_iter<I: IntoIterator<Item = Rc<Clause>>>(clauses: I) -> ClauseList {
        let slots: Rc<[_]> = clauses.into_iter().map(OnceCell::from).collect();
        ClauseList(Rc::new(Window { range: 0..slots.len(), slots, is_stack: false }))
    }
}

/// The clauses by the key of one argument. A clause with no key there is in every list.
#[derive(Clone, Default)]
struct Index {
    by_key: FxHashMap<Cell, ClauseList>,
    keyless: ClauseList,
}

impl Index {
    fn add(&mut self, key: Cell, clause: &Rc<Clause>, placement: Placement) {
        if key == ANY_KEY {
            for list in self.by_key.values_mut().chain([&mut self.keyless]) {
                list.add(clause, placement);
            }
        } else {
            self.by_key.entry(key).or_insert_with(|| self.keyless.clone()).add(clause, placement);
        }
    }

    fn list(&mut self, key: Cell) -> &mut ClauseList {
        self.by_key.get_mut(&key).unwrap_or(&mut self.keyless)
    }
}

#[derive(Clone, Default)]
pub(crate) struct ClauseSet {
    all: ClauseList,
    /// A bit for each argument in which some clause has a key.
    keyed: u8,
    /// Built on demand.
    indexes: [Option<Box<Index>>; KEYED_ARGUMENTS],
    live: usize,
    pub(super) added: u32,
    /// Erasures since the lists were last rebuilt.
    erasures: usize,
    /// The keys and the code of each clause, while there are few, all compiled and none erased. Most calls need no more.
    few: Vec<([Cell; KEYED_ARGUMENTS], Entry)>,
}

/// The first clause that a call may match, the position of the next if there is one, and how to find further ones.
pub(crate) type Start = Option<(Entry, Option<(usize, Filter)>)>;

impl ClauseSet {
    pub fn of(clause: &Rc<Clause>) -> ClauseSet {
        let mut set = ClauseSet::default();
        set.add(clause, Placement::Last);
        set
    }

    pub fn append(&mut self, clause: &Rc<Clause>) {
        self.add(clause, Placement::Last);
    }

    pub fn len(&self) -> usize {
        self.live
    }

    pub fn visible(&self, generation: Generation) -> impl DoubleEndedIterator<Item = &Rc<Clause>> {
        self.all.admitted(Filter::all(generation))
    }

    /// The clauses that a call may match, and then one that it does not, if SWI-Prolog may keep a choice
    /// point for that. It goes by the first argument, unless an earlier call has made it index another.
    pub fn select_cautiously(
        &mut self,
        generation: Generation,
        key_of: impl Fn(usize) -> Option<Cell>,
    ) -> ClauseList {
        let keyed = self.keyed;
        let filters = (0..KEYED_ARGUMENTS)
            .filter(|&position| keyed >> position & 1 == 1)
            .filter_map(|position| Some(Filter { position, key: key_of(position)?, generation }));
        let filters: Vec<Filter> = filters.collect();
        let (list, best) = self.select(generation, &key_of);
        if filters.is_empty() {
            return list.clone();
        }
        let fits = |clause: &&Rc<Clause>| filters.iter().all(|filter| filter.admits(clause));
        let mut clauses: Vec<Rc<Clause>> = list.admitted(best).filter(fits).cloned().collect();
        let Some(last) = clauses.last() else { return ClauseList::default() };
        let is_unindexed =
            filters[0].position > 0 || filters.iter().any(|filter| filter.key.as_blob().is_some());
        let lasts = if is_unindexed {
            Vec::from_iter(self.visible(generation).next_back().cloned())
        } else {
            let last_by = |&filter: &Filter| {
                let list = self.list(filter.position, filter.key, generation);
                list.admitted(filter).next_back().cloned()
            };
            filters.iter().filter_map(last_by).collect()
        };
        let later = lasts.into_iter().find(|clause| !Rc::ptr_eq(clause, last));
        clauses.extend(later);
        clauses.into_iter().collect()
    }

    /// Those that fit in every indexed argument, where SWI-Prolog looks beyond the first for a better index.
    pub fn select_sparingly(
        &mut self,
        generation: Generation,
        key_of: impl Fn(usize) -> Option<Cell>,
    ) -> Option<ClauseList> {
        let filters = (0..KEYED_ARGUMENTS)
            .filter_map(|position| Some(Filter { position, key: key_of(position)?, generation }));
        let (list, best) = self.select(generation, &key_of);
        let mut admitted = list.admitted(best);
        let (first, second) = (admitted.next()?, admitted.next()?);
        let goes_by_first = key_of(0).is_some() && first.keys[0] != second.keys[0];
        let fits = |clause: &&Rc<Clause>| filters.clone().all(|filter| filter.admits(clause));
        let is_short = list.slots().len() <= MOST_REFILTERED;
        (is_short && !goes_by_first).then(|| list.admitted(best).filter(fits).cloned().collect())
    }

    /// What [`ClauseSet::select`] would lead to, if that can be told without a look at the clauses themselves.
    #[inline(always)]
    pub fn start(
        &self,
        generation: Generation,
        key_of: impl Fn(usize) -> Option<Cell>,
    ) -> Option<Start> {
        match &self.few[..] {
            [] => return None,
            [(_, only)] => return Some(Some((*only, None))),
            _ => {}
        }
        let mut keyed = self.keyed;
        while keyed != 0 {
            let position = keyed.trailing_zeros() as usize % KEYED_ARGUMENTS;
            if let Some(key) = key_of(position) {
                let fits = |(keys, _): &([Cell; KEYED_ARGUMENTS], Entry)| {
                    keys[position] == key || keys[position] == ANY_KEY
                };
                let mut clauses = self.few.iter().enumerate().filter(|(_, it)| fits(it));
                let Some((_, &(_, first))) = clauses.next() else { return Some(None) };
                let filter = Filter { position, key, generation };
                return Some(Some((first, clauses.next().map(|(next, _)| (next, filter)))));
            }
            keyed &= keyed - 1;
        }
        Some(Some((self.few[0].1, Some((1, Filter::all(generation))))))
    }

    pub fn all(&self) -> &ClauseList {
        &self.all
    }

    /// The clauses that a call may match. `key_of` gives the key of its nth argument.
    #[inline(always)]
    pub fn select(
        &mut self,
        generation: Generation,
        key_of: impl Fn(usize) -> Option<Cell>,
    ) -> (&ClauseList, Filter) {
        if self.live > SCAN_LIMIT || self.erasures > 0 {
            return self.select_among_many(generation, &key_of);
        }
        let mut keyed = self.keyed;
        while keyed != 0 {
            let position = keyed.trailing_zeros() as usize;
            if let Some(key) = key_of(position) {
                return (&self.all, Filter { position, key, generation });
            }
            keyed &= keyed - 1;
        }
        (&self.all, Filter::all(generation))
    }

    #[inline(never)]
    fn select_among_many(
        &mut self,
        generation: Generation,
        key_of: &dyn Fn(usize) -> Option<Cell>,
    ) -> (&ClauseList, Filter) {
        self.all.trim();
        let mut best = (usize::MAX, Filter::all(generation));
        for position in 0..KEYED_ARGUMENTS {
            if best.0 > 1
                && self.keyed >> position & 1 == 1
                && let Some(key) = key_of(position)
            {
                let length = self.list(position, key, generation).slots().len();
                if length < best.0 {
                    best = (length, Filter { position, key, generation });
                }
            }
        }
        let filter = best.1;
        (
            if filter.key == ANY_KEY {
                &self.all
            } else {
                self.list(filter.position, filter.key, generation)
            },
            filter,
        )
    }

    fn list(&mut self, position: usize, key: Cell, generation: Generation) -> &ClauseList {
        if self.live <= SCAN_LIMIT {
            return &self.all;
        }
        let index = self.indexes[position].get_or_insert_with(|| {
            let mut index = Box::<Index>::default();
            for clause in self.all.admitted(Filter::all(generation)) {
                index.add(clause.keys[position], clause, Placement::Last);
            }
            index
        });
        let list = index.list(key);
        list.trim();
        list
    }

    pub(super) fn add(&mut self, clause: &Rc<Clause>, placement: Placement) {
        let is_whole = self.few.len() == self.all.slots().len() && self.added as usize == self.live;
        match clause.entry {
            Some(entry) if is_whole && placement == Placement::Last && self.live < SCAN_LIMIT => {
                self.few.push((clause.keys, entry))
            }
            _ => self.few = Vec::new(),
        }
        self.live += 1;
        self.added = self.added.wrapping_add(1);
        self.all.add(clause, placement);
        for (position, (&key, index)) in clause.keys.iter().zip(&mut self.indexes).enumerate() {
            self.keyed |= u8::from(key != ANY_KEY) << position;
            if let Some(index) = index {
                index.add(key, clause, placement);
            }
        }
    }

    pub(super) fn erase(&mut self, clause: &Clause, generation: Generation) {
        clause.erased.set(generation);
        self.few = Vec::new();
        self.live = self.live.saturating_sub(1);
        self.erasures += 1;
        if self.erasures > self.live + SCAN_LIMIT {
            self.all = self.visible(generation).cloned().collect();
            self.indexes = Default::default();
            self.erasures = 0;
        }
    }

    /// Undoes the erasures after `generation`, in a copy of the set from before them.
    pub(super) fn revive(&self, generation: Generation) {
        for clause in self.visible(generation) {
            clause.erased.set(Generation::NEVER);
        }
    }
}
