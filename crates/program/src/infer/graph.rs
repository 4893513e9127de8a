//! A union-find graph whose classes gather what is known about the values in some place.

use concolog_term::{Atom, Kinds, Term};
use rustc_hash::FxHashMap;

/// A class with more constants is described by their kinds alone.
const MAX_CONSTANTS: usize = 64;
/// A class with more functors is as good as any term.
const MAX_SHAPES: usize = 8;
/// A copy is cut off at this many nodes, since each layer of calls can double a type.
const MAX_COPY: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

/// A functor and its fields. A list is `[|]` with one field, for its elements.
#[derive(Clone, Debug)]
pub struct Shape {
    pub name: Atom,
    pub fields: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Class {
    uses: u16,
    /// The kinds of its constants, and those that it is tested for.
    pub kinds: Kinds,
    pub domain: Domain,
    /// It is called with this many more arguments.
    pub closure: Option<usize>,
    pub constants: Vec<Term>,
    pub shapes: Vec<Shape>,
}

impl Default for Class {
    fn default() -> Class {
        Class {
            uses: 0,
            kinds: Kinds::NONE,
            domain: Domain::Unknown,
            closure: None,
            constants: Vec::new(),
            shapes: Vec::new(),
        }
    }
}

impl Class {
    pub fn has(&self, usage: Use) -> bool {
        self.uses & 1 << usage as u16 != 0
    }

    pub fn has_any(&self, uses: &[Use]) -> bool {
        uses.iter().any(|&usage| self.has(usage))
    }

    /// Whether nothing is known of its values.
    pub fn is_blank(&self) -> bool {
        self.uses & !(1 << Use::Part as u16) == 0
            && self.kinds == Kinds::NONE
            && self.shapes.is_empty()
            && self.closure.is_none()
    }

    pub fn add(&mut self, usage: Use) {
        self.uses |= 1 << usage as u16;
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
    pub fn element(&self) -> Option<Node> {
        (self.name == Atom::CONS && self.fields.len() == 1).then(|| self.fields[0])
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
        self.compound(Atom::CONS, vec![element])
    }

    pub fn compound(&mut self, name: Atom, fields: Vec<Node>) -> Node {
        fields.iter().for_each(|&field| self.class_mut(field).add(Use::Part));
        let node = self.fresh();
        self.class_mut(node).shapes.push(Shape { name, fields });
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
            absorbed.constants.iter().for_each(|constant| class.add_constant(constant));
            class.uses |= absorbed.uses;
            class.closure = class.closure.or(absorbed.closure);
            class.kinds = class.kinds | absorbed.kinds;
            class.domain = merge_domains(class.domain, absorbed.domain, merge);
            for shape in absorbed.shapes {
                let is_same =
                    |own: &&Shape| own.name == shape.name && own.fields.len() == shape.fields.len();
                // Two goals on a list may each be about other elements.
                let merge = if shape.element().is_some() { Merge::Either } else { merge };
                match class.shapes.iter().find(is_same) {
                    Some(own) => pending.extend(
                        own.fields
                            .iter()
                            .zip(&shape.fields)
                            .map(|(&own, &other)| (own, other, merge)),
                    ),
                    None if class.shapes.len() < MAX_SHAPES => class.shapes.push(shape),
                    None => {}
                }
            }
        }
    }

    /// New nodes like these, and related as these are. With `open`, no domain stays closed.
    pub fn copy(&mut self, nodes: &[Node], open: bool) -> Vec<Node> {
        let mut copies: FxHashMap<Node, Node> = FxHashMap::default();
        let first = self.parents.len();
        let copied = nodes.iter().map(|&node| self.copy_class(node, &mut copies)).collect();
        let mut next = first;
        while next < self.parents.len() {
            let mut class = std::mem::take(&mut self.classes[next]);
            if next - first > MAX_COPY && !class.shapes.is_empty() {
                class.shapes.clear();
                class.add(Use::Structure);
            }
            for field in class.shapes.iter_mut().flat_map(|shape| &mut shape.fields) {
                *field = self.copy_class(*field, &mut copies);
            }
            if open && class.domain == Domain::Closed {
                class.domain = Domain::Open;
            }
            self.classes[next] = class;
            next += 1;
        }
        copied
    }

    fn copy_class(&mut self, node: Node, copies: &mut FxHashMap<Node, Node>) -> Node {
        let root = self.compress(node);
        *copies.entry(root).or_insert_with(|| {
            let copy = self.fresh();
            self.classes[copy.0] = self.classes[root.0].clone();
            copy
        })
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
