//! A goal as far as it is known, and what is still asked of it. Every change can be undone.
//!
//! What must hold of a ground input is unified into it. What must hold of an open input is kept as
//! one *image* for each positive pattern. The rest are constraints that sleep until a variable changes.

mod assume;
mod constraint;
mod negative;
mod open;
mod order;
mod term;
mod typed;
mod unify;
mod watch;

use concolog_constraint::{CodeRanges, Input};
use concolog_term::{Atom, Kinds, Term};
use rustc_hash::FxHashMap;

pub(crate) use constraint::Constraint;
pub(crate) use negative::{Binding, Target};
pub(crate) use open::{Agreement, Fate};
pub(crate) use order::{CLASSES, Comparison, Undecided};
pub(crate) use term::Root;
pub(crate) use watch::ConstraintId;

use open::{OpenId, OpenVariable};
use watch::{Entry, Status, Watch, WatchId, WatchKey};

/// The room of a term that is no part of an input.
const UNBOUNDED: u32 = u32::MAX;

/// Is added to the room of a text's codes, to tell a text that is too long from a term that is too deep.
const TEXT_ROOM: u32 = 1 << 30;

/// A term in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(u32);

/// A run of nodes, such as the arguments of a compound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    start: u32,
    len: u32,
}

/// Of two variables, unification binds the one whose role comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// Belongs to a negative pattern.
    Local,
    /// Belongs to a positive pattern.
    Witness,
    /// A part of the goal that may stay a variable.
    Open(OpenId),
    Ground,
}

/// What keeps a ground variable from taking a value that nothing else has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit<'a> {
    None,
    Arithmetic,
    List,
    /// It tells an atom from a string.
    Tag,
    OneOf(&'a [Term]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable<'a> {
    pub role: Role,
    pub kinds: Kinds,
    /// The greatest depth that its value may have.
    pub room: u32,
    pub limit: Limit<'a>,
    /// Its value in the run that gave the path.
    pub parent: Option<&'a Term>,
    /// It stands for a character.
    pub is_code: bool,
    /// It stands for all the codes of a text.
    pub is_word: bool,
    watches: Option<WatchId>,
}

impl Variable<'_> {
    /// Whether it has endless values to choose from, so that it can differ from whatever it must.
    pub fn can_be_fresh(&self) -> bool {
        self.role == Role::Ground
            && matches!(self.limit, Limit::None)
            && (self.room > 0 || self.kinds.intersects(Kinds::NUMBER | Kinds::TEXT))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Named(Atom),
    /// An atom or a string, as a tag and a list of codes. The tag is the empty text of its kind.
    Text,
    /// A compound, as a name and a list of arguments.
    Parts,
}

#[derive(Clone, Debug)]
pub(crate) enum Cell<'a> {
    Var(Variable<'a>),
    Link(Node),
    Constant(Term),
    /// `room` is set once the structure is known to be ground.
    Structure {
        form: Form,
        args: Span,
        room: Option<u32>,
    },
}

/// What was there before a change.
enum Change<'a> {
    Cell(Node, Cell<'a>),
    Status(ConstraintId, Status),
    Keyed(WatchKey, Option<WatchId>),
    Fate(OpenId, Fate),
}

/// A state to which the store can return.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    trail: usize,
    cells: usize,
    spans: usize,
    shared: usize,
    constraints: usize,
    relations: usize,
    watches: usize,
    watched: usize,
    open: usize,
    positives: usize,
    apart: usize,
    ascending: usize,
    too_deep: bool,
}

pub(crate) struct Store<'a> {
    pub inputs: &'a [Input],
    pub parents: &'a [Term],
    text_room: u32,
    valid_codes: CodeRanges,

    cells: Vec<Cell<'a>>,
    spans: Vec<Node>,
    trail: Vec<Change<'a>>,
    /// The node of each shared variable named so far.
    shared: Vec<Node>,
    /// Scratch space for unification.
    pairs: Vec<(Node, Node)>,

    constraints: Vec<Entry<'a>>,
    /// The constraints other than negative patterns, which can be too many to go through.
    relations: Vec<ConstraintId>,
    agenda: Vec<ConstraintId>,
    watches: Vec<Watch>,
    keyed: FxHashMap<WatchKey, WatchId>,
    watched: Vec<Node>,

    open: Vec<OpenVariable>,
    /// The number of positive patterns that name an open input.
    positives: usize,
    /// Open variables that must not become one.
    apart: Vec<(Node, Node)>,
    /// Pairs whose first does not come after the second in the standard order.
    ascending: Vec<(Node, Node)>,

    /// An input has passed a bound.
    pub too_deep: bool,
    /// At some time that was the bound on the length of a text. It is never undone.
    pub too_long: bool,
    /// The floats include the infinities and NaN.
    pub has_non_finite: bool,
    /// Counts the times that a negative pattern was left with no fresh value to defeat it.
    pub threats: u64,
    /// Counts elementary operations, and is never undone.
    pub work: u64,
    /// Counts the cells that there were at each guess.
    pub surveyed: u64,
}

impl<'a> Store<'a> {
    pub fn new(inputs: &'a [Input], parents: &'a [Term], text_length: usize) -> Store<'a> {
        Store {
            inputs,
            parents,
            text_room: TEXT_ROOM + text_length.clamp(1, TEXT_ROOM as usize) as u32,
            valid_codes: [0..=0xD7FF, 0xE000..=0x10_FFFF].into(),
            cells: Vec::new(),
            spans: Vec::new(),
            trail: Vec::new(),
            shared: Vec::new(),
            pairs: Vec::new(),
            constraints: Vec::new(),
            relations: Vec::new(),
            agenda: Vec::new(),
            watches: Vec::new(),
            keyed: FxHashMap::default(),
            watched: Vec::new(),
            open: Vec::new(),
            positives: 0,
            apart: Vec::new(),
            ascending: Vec::new(),
            too_deep: false,
            too_long: false,
            has_non_finite: false,
            threats: 0,
            work: 0,
            surveyed: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            cells: self.cells.len(),
            spans: self.spans.len(),
            shared: self.shared.len(),
            constraints: self.constraints.len(),
            relations: self.relations.len(),
            watches: self.watches.len(),
            watched: self.watched.len(),
            open: self.open.len(),
            positives: self.positives,
            apart: self.apart.len(),
            ascending: self.ascending.len(),
            too_deep: self.too_deep,
        }
    }

    /// Returns to a mark that was taken with nothing left to propagate.
    pub fn backtrack(&mut self, mark: Mark) {
        self.agenda.clear();
        self.undo(mark);
    }

    fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.trail..).rev() {
            match change {
                Change::Cell(node, cell) => self.cells[node.0 as usize] = cell,
                Change::Status(id, status) => self.constraints[id.index()].status = status,
                Change::Keyed(key, Some(watch)) => drop(self.keyed.insert(key, watch)),
                Change::Keyed(key, None) => drop(self.keyed.remove(&key)),
                Change::Fate(id, fate) => self.open[id.index()].fate = fate,
            }
        }
        self.cells.truncate(mark.cells);
        self.spans.truncate(mark.spans);
        self.shared.truncate(mark.shared);
        self.constraints.truncate(mark.constraints);
        self.relations.truncate(mark.relations);
        self.watches.truncate(mark.watches);
        self.watched.truncate(mark.watched);
        self.open.truncate(mark.open);
        self.apart.truncate(mark.apart);
        self.ascending.truncate(mark.ascending);
        self.too_deep = mark.too_deep;
        if self.positives != mark.positives {
            self.positives = mark.positives;
            self.open.iter_mut().for_each(|open| open.images.truncate(mark.positives));
        }
    }

    pub fn shared(&self) -> &[Node] {
        &self.shared
    }

    /// Follows links to the end.
    pub fn find(&self, mut node: Node) -> Node {
        while let Cell::Link(next) = self.cells[node.0 as usize] {
            node = next;
        }
        node
    }

    /// What the node stands for, which is never a link.
    pub fn cell(&self, node: Node) -> &Cell<'a> {
        &self.cells[self.find(node).0 as usize]
    }

    /// The variable that the node stands for, if it has no value yet.
    pub fn variable(&self, node: Node) -> Option<&Variable<'a>> {
        match self.cell(node) {
            Cell::Var(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn nodes(&self, span: Span) -> &[Node] {
        &self.spans[span.start as usize..][..span.len as usize]
    }

    fn span(&mut self, nodes: &[Node]) -> Span {
        let start = self.spans.len() as u32;
        self.spans.extend_from_slice(nodes);
        Span { start, len: nodes.len() as u32 }
    }

    fn push(&mut self, cell: Cell<'a>) -> Node {
        self.cells.push(cell);
        Node(self.cells.len() as u32 - 1)
    }

    fn set(&mut self, node: Node, cell: Cell<'a>) {
        let old = std::mem::replace(&mut self.cells[node.0 as usize], cell);
        self.trail.push(Change::Cell(node, old));
    }

    pub fn fresh(&mut self, role: Role) -> Node {
        self.push(Cell::Var(Variable {
            role,
            kinds: Kinds::ANY,
            room: UNBOUNDED,
            limit: Limit::None,
            parent: None,
            is_code: false,
            is_word: false,
            watches: None,
        }))
    }

    /// Changes what is known of a variable. A node with a value is left alone.
    fn update(&mut self, node: Node, change: impl FnOnce(&mut Variable<'a>)) {
        if let Some(mut variable) = self.variable(node).copied() {
            change(&mut variable);
            self.set(self.find(node), Cell::Var(variable));
        }
    }
}
