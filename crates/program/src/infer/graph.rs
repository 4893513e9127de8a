//! A union-find graph whose classes gather what is known about the values in some place.

use concolog_term::{Atom, Kinds, Term};
use rustc_hash::FxHashMap;

use super::steps::PredicateId;

/// A class with more constants is described by their kinds alone.
const MAX_CONSTANTS: usize = 64;
/// A class with more functors is as good as any term.
const MAX_SHAPES: usize = 96;
/// Beyond this many nodes a copy only refers to the original, since each layer of calls can double a type.
const MAX_COPY: usize = 96;
const MAX_ALIASES: usize = 16;
const MAX_ORIGINS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(usize);

/// Something that the program does with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// It is evaluated.
    Arithmetic,
    Integer,
    Float,
    Code,
    Char,
    /// As a char or a code.
    Character,
    Atom,
    String,
    /// As an atom or a string.
    Text,
    /// It is printed, or used as a constant of any kind.
    Atomic,
    /// It is taken apart, or its parts are not known.
    Structure,
    /// It goes to a predicate of which nothing is known.
    Opaque,
    /// It is an element of a list, a field of a compound or an argument of a closure.
    Part,
    /// It matches a compound with variables.
    Pattern,
    /// It has more constants than are kept.
    Unlisted,
    /// It is a list of no fixed length.
    Sequence,
    Dict,
    /// A last clause takes what has none of its shapes.
    CatchAll,
    /// It is a terminal of a grammar rule.
    Terminal,
    /// Its variable is called `Name` or the like.
    Named,
}

/// Whether values other than a class's constants are accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Domain {
    #[default]
    Unknown,
    Open,
    Closed,
}

/// How two descriptions of a value relate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merge {
    /// Both hold, as for two goals.
    Both,
    /// One holds, as for two clauses.
    Either,
}

/// What the fields of a shape are to its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// The arguments of a compound with this name.
    Functor(Atom),
    /// The elements of a list.
    List,
    /// The items, one by one, of a list of fixed length.
    Tuple,
    /// The value of this key of a dict.
    Key(Term),
    /// The keys and the values.
    Assoc,
    /// The arguments that a closure is called with.
    Call,
    /// The list that a grammar body is run on.
    Phrase,
    /// The values that the name of a type is tested on.
    TypeName,
}

impl Form {
    pub fn is_goal(&self) -> bool {
        matches!(self, Form::Call | Form::Phrase)
    }
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub form: Form,
    pub fields: Vec<Node>,
    /// Where the program may match values against it. Elsewhere it only builds them.
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Body,
    /// This argument of a head, which matches if it is an input.
    Head(PredicateId, usize),
}

#[derive(Clone, Debug)]
pub struct Class {
    uses: u32,
    /// The kinds of its constants, and those that it is tested for.
    pub kinds: Kinds,
    /// The kinds that it is tested for.
    pub tested: Kinds,
    pub domain: Domain,
    /// What is known of these holds of it too, but not the other way round.
    pub aliases: Vec<Node>,
    pub constants: Vec<Term>,
    pub shapes: Vec<Shape>,
}

impl Default for Class {
    fn default() -> Class {
        Class {
            uses: 0,
            kinds: Kinds::NONE,
            domain: Domain::Unknown,
            tested: Kinds::NONE,
            aliases: Vec::new(),
            constants: Vec::new(),
            shapes: Vec::new(),
        }
    }
}

impl Class {
    pub fn has(&self, usage: Use) -> bool {
        self.uses & 1 << usage as u32 != 0
    }

    pub fn has_any(&self, uses: &[Use]) -> bool {
        uses.iter().any(|&usage| self.has(usage))
    }

    fn has_only(&self, uses: &[Use]) -> bool {
        self.uses & !uses.iter().fold(0, |all, &usage| all | 1 << usage as u32) == 0
    }

    /// Whether nothing is known of its values, unless by its aliases.
    pub fn is_blank(&self) -> bool {
        self.has_only(&[Use::Part, Use::Named, Use::Terminal])
            && self.kinds == Kinds::NONE
            && self.shapes.is_empty()
    }

    pub fn add(&mut self, usage: Use) {
        self.uses |= 1 << usage as u32;
    }

    /// Takes over all that is known of another class, except its shapes and aliases.
    pub fn absorb(&mut self, other: &Class, merge: Merge) {
        other.constants.iter().for_each(|constant| self.add_constant(constant));
        self.uses |= other.uses;
        self.kinds = self.kinds | other.kinds;
        self.tested = self.tested | other.tested;
        self.domain = merge_domains(self.domain, other.domain, merge);
    }

    /// Whether nothing that one clause does with a value needs it to be of some form.
    pub fn takes_anything(&self) -> bool {
        self.has_only(&[Use::Atomic, Use::Opaque, Use::Part, Use::Pattern, Use::Named])
            && self.domain != Domain::Closed
            && self.tested == Kinds::NONE
            && self.aliases.is_empty()
            && !self.shapes.iter().any(|shape| shape.form.is_goal())
    }

    /// Whether, with these shapes, it is only ever a list that is written out in full, as a record is.
    pub fn is_tuple<'s>(&self, mut shapes: impl Iterator<Item = (&'s Form, usize)>) -> bool {
        self.has(Use::Pattern)
            && !self.has(Use::Sequence)
            && shapes.any(|(form, count)| *form == Form::Tuple && count > 1)
    }

    pub fn add_alias(&mut self, alias: Node) {
        if self.aliases.len() < MAX_ALIASES && !self.aliases.contains(&alias) {
            self.aliases.push(alias);
        }
    }

    pub fn add_constant(&mut self, constant: &Term) {
        if self.has(Use::Unlisted) || self.constants.contains(constant) {
            return;
        }
        match self.constants.len() {
            MAX_CONSTANTS => self.add(Use::Unlisted),
            _ => self.constants.push(constant.clone()),
        }
    }
}

impl Shape {
    pub fn add_origin(&mut self, origin: Origin) {
        let origin = if self.origins.len() < MAX_ORIGINS { origin } else { Origin::Body };
        if !self.origins.contains(&origin) {
            self.origins.push(origin);
        }
    }

    pub fn is_like(&self, other: &Shape) -> bool {
        self.form == other.form && self.fields.len() == other.fields.len()
    }
}

#[derive(Default)]
pub struct Graph {
    parents: Vec<Node>,
    classes: Vec<Class>,
}

impl Graph {
    pub fn fresh(&mut self) -> Node {
        let node = Node(self.parents.len());
        self.parents.push(node);
        self.classes.push(Class::default());
        node
    }

    pub fn used_as(&mut self, usage: Use) -> Node {
        let node = self.fresh();
        self.class_mut(node).add(usage);
        node
    }

    pub fn list_of(&mut self, element: Node) -> Node {
        let node = self.shaped(Form::List, vec![element]);
        self.class_mut(node).add(Use::Sequence);
        node
    }

    pub fn shaped(&mut self, form: Form, fields: Vec<Node>) -> Node {
        fields.iter().for_each(|&field| self.class_mut(field).add(Use::Part));
        let node = self.fresh();
        let class = self.class_mut(node);
        if matches!(form, Form::Key(_)) {
            class.add(Use::Dict);
        }
        class.shapes.push(Shape { form, fields, origins: Vec::new() });
        node
    }

    pub fn root(&self, mut node: Node) -> Node {
        while self.parents[node.0] != node {
            node = self.parents[node.0];
        }
        node
    }

    pub fn class(&self, node: Node) -> &Class {
        &self.classes[self.root(node).0]
    }

    pub fn class_mut(&mut self, node: Node) -> &mut Class {
        let root = self.compress(node);
        &mut self.classes[root.0]
    }

    fn compress(&mut self, mut node: Node) -> Node {
        let root = self.root(node);
        while node != root {
            node = std::mem::replace(&mut self.parents[node.0], root);
        }
        root
    }

    pub fn unify(&mut self, left: Node, right: Node, merge: Merge) {
        let mut pending = vec![(left, right, merge)];
        while let Some((left, right, merge)) = pending.pop() {
            let (left, right) = (self.compress(left), self.compress(right));
            if left == right {
                continue;
            }
            self.parents[right.0] = left;
            let absorbed = std::mem::take(&mut self.classes[right.0]);
            let class = &mut self.classes[left.0];
            class.absorb(&absorbed, merge);
            absorbed.aliases.into_iter().for_each(|alias| class.add_alias(alias));
            for shape in absorbed.shapes {
                // Two goals on a list may each be about other elements.
                let merge = if shape.form == Form::List { Merge::Either } else { merge };
                match class.shapes.iter().position(|own| own.is_like(&shape)) {
                    Some(own) => {
                        let own = &mut class.shapes[own];
                        shape.origins.iter().for_each(|&origin| own.add_origin(origin));
                        let fields = own.fields.iter().zip(&shape.fields);
                        pending.extend(fields.map(|(&own, &other)| (own, other, merge)));
                    }
                    None if class.shapes.len() < MAX_SHAPES => class.shapes.push(shape),
                    None => class.add(Use::Structure),
                }
            }
        }
    }

    /// New nodes like these, and related as these are. With `open`, no domain stays closed.
    pub fn copy(&mut self, nodes: &[Node], open: bool) -> Vec<Node> {
        let mut copies: FxHashMap<Node, Node> = FxHashMap::default();
        let mut originals = Vec::new();
        let mut copy_of = |graph: &mut Graph, node: Node, originals: &mut Vec<Node>| {
            let root = graph.compress(node);
            *copies.entry(root).or_insert_with(|| {
                originals.push(root);
                graph.fresh()
            })
        };
        let first = self.parents.len();
        let copied = nodes.iter().map(|&node| copy_of(self, node, &mut originals)).collect();
        let mut next = 0;
        while let Some(&original) = originals.get(next) {
            let source = &self.classes[original.0];
            let is_cut_off =
                originals.len() > MAX_COPY && next >= nodes.len() && !source.shapes.is_empty();
            let mut class = match is_cut_off {
                true => Class { aliases: vec![original], ..Class::default() },
                false => source.clone(),
            };
            for field in class.shapes.iter_mut().flat_map(|shape| &mut shape.fields) {
                *field = copy_of(self, *field, &mut originals);
            }
            if open && class.domain == Domain::Closed {
                class.domain = Domain::Open;
            }
            self.classes[first + next] = class;
            next += 1;
        }
        copied
    }
}

fn merge_domains(left: Domain, right: Domain, merge: Merge) -> Domain {
    match (left, right, merge) {
        (Domain::Unknown, known, _) | (known, Domain::Unknown, _) => known,
        _ if left == right => left,
        (_, _, Merge::Both) => Domain::Closed,
        (_, _, Merge::Either) => Domain::Open,
    }
}
