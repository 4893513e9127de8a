//! Terms into the store, and out of it.

use concolog_term::{Atom, Kinds, Number, Term, VarId};
use rustc_hash::FxHashMap;

use super::{Cell, Form, Node, Role, Store};

/// Deeper subterms are copied once each, so that a term with shared parts does not blow up.
const SHARED_FROM_DEPTH: u32 = 6;

/// The outermost symbol of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Root {
    Constant(Term),
    Functor(Atom, usize),
}

impl Root {
    pub const CONS: Root = Root::Functor(Atom::CONS, 2);

    pub fn arity(&self) -> usize {
        match self {
            Root::Constant(_) => 0,
            Root::Functor(_, arity) => *arity,
        }
    }
}

impl Store<'_> {
    /// A variable has no root, and nor has a term whose name is still symbolic.
    pub fn root(&self, node: Node) -> Option<Root> {
        match self.cell(node) {
            Cell::Constant(constant) => Some(Root::Constant(constant.clone())),
            Cell::Structure { form: Form::Named(name), args, .. } => {
                Some(Root::Functor(name.clone(), args.len as usize))
            }
            _ => None,
        }
    }

    pub fn args(&self, node: Node) -> &[Node] {
        match self.cell(node) {
            Cell::Structure { args, .. } => self.nodes(*args),
            _ => &[],
        }
    }

    /// The kinds that the node may yet have.
    pub fn kinds(&self, node: Node) -> Kinds {
        match self.cell(node) {
            Cell::Var(variable) => variable.kinds,
            Cell::Constant(constant) => Kinds::of(constant),
            Cell::Structure { form: Form::Text, args, .. } => self.kinds(self.nodes(*args)[0]),
            _ => Kinds::COMPOUND,
        }
    }

    pub fn number(&self, node: Node) -> Option<&Number> {
        match self.cell(node) {
            Cell::Constant(Term::Number(number)) => Some(number),
            _ => None,
        }
    }

    pub fn constant(&mut self, constant: Term) -> Node {
        self.push(Cell::Constant(constant))
    }

    pub(super) fn structure(&mut self, form: Form, args: &[Node]) -> Node {
        let args = self.span(args);
        self.push(Cell::Structure { form, args, room: None })
    }

    pub(super) fn with_root(&mut self, root: &Root, args: &[Node]) -> Node {
        match root {
            Root::Constant(constant) => self.constant(constant.clone()),
            Root::Functor(name, _) => self.structure(Form::Named(name.clone()), args),
        }
    }

    pub(super) fn list(&mut self, items: &[Node]) -> Node {
        let nil = self.constant(Term::Nil);
        items.iter().rfold(nil, |tail, &item| self.with_root(&Root::CONS, &[item, tail]))
    }

    pub(super) fn tag(&mut self, kind: Kinds) -> Node {
        self.constant(if kind == Kinds::STRING { Term::string("") } else { Term::atom("") })
    }

    /// The tag and the codes of a text, spelled out if it is a constant.
    pub(super) fn as_text(&mut self, node: Node) -> Option<[Node; 2]> {
        match self.cell(node).clone() {
            Cell::Structure { form: Form::Text, args, .. } => self.nodes(args).try_into().ok(),
            Cell::Constant(Term::Atom(text) | Term::String(text)) => {
                let codes = text.chars().map(|letter| Term::int(u32::from(letter).into()));
                let codes: Vec<Node> = codes.map(|code| self.constant(code)).collect();
                Some([self.tag(self.kinds(node)), self.list(&codes)])
            }
            _ => None,
        }
    }

    /// The name and the list of arguments of a compound.
    pub(super) fn as_parts(&mut self, node: Node) -> Option<[Node; 2]> {
        match self.cell(node).clone() {
            Cell::Structure { form: Form::Parts, args, .. } => self.nodes(args).try_into().ok(),
            Cell::Structure { form: Form::Named(name), args, .. } => {
                let args = self.nodes(args).to_vec();
                Some([self.constant(Term::Atom(name)), self.list(&args)])
            }
            _ => None,
        }
    }

    pub(super) fn shared_node(&mut self, var: VarId) -> Node {
        while self.shared.len() <= var.index() {
            let node = self.fresh(Role::Ground);
            let parent = self.parents.get(self.shared.len());
            self.update(node, |variable| variable.parent = parent);
            self.shared.push(node);
        }
        self.shared[var.index()]
    }

    /// Copies in a term whose variables are all shared.
    pub(super) fn import(&mut self, term: &Term) -> Node {
        self.import_with(term, &mut Store::shared_node)
    }

    pub(super) fn import_with(
        &mut self,
        term: &Term,
        node_of: &mut dyn FnMut(&mut Self, VarId) -> Node,
    ) -> Node {
        let mut copied: FxHashMap<usize, Node> = FxHashMap::default();
        let mut pending: Vec<(usize, &Term)> = Vec::new();
        let mut copy = |store: &mut Self, term, pending: &mut Vec<_>| {
            store.work += 1;
            let compound = match term {
                &Term::Var(var) => return node_of(store, var),
                Term::Compound(compound) => compound,
                constant => return store.constant(constant.clone()),
            };
            let mut allocate = || {
                let first = store.spans.len();
                // The slots are filled as the arguments are copied.
                store.spans.resize(first + compound.args().len(), Node(0));
                pending.extend((first..).zip(compound.args()));
                let args = super::Span { start: first as u32, len: compound.args().len() as u32 };
                store.push(Cell::Structure {
                    form: Form::Named(compound.name().clone()),
                    args,
                    room: None,
                })
            };
            if term.depth() < SHARED_FROM_DEPTH {
                allocate()
            } else {
                *copied.entry(compound.address()).or_insert_with(allocate)
            }
        };
        let top = copy(self, term, &mut pending);
        while let Some((slot, term)) = pending.pop() {
            self.spans[slot] = copy(self, term, &mut pending);
        }
        top
    }

    /// The value of each shared variable. A text or a compound that is not yet spelled out has none.
    pub fn export(&self) -> Option<Vec<Term>> {
        let mut built: FxHashMap<Node, Term> = FxHashMap::default();
        let mut variables = 0;
        let mut pending: Vec<(Node, bool)> =
            self.shared.iter().rev().map(|&node| (self.find(node), false)).collect();
        while let Some((node, ready)) = pending.pop() {
            if built.contains_key(&node) {
                continue;
            }
            let args = self.args(node).iter().map(|&arg| self.find(arg));
            let term = match self.cell(node) {
                Cell::Constant(constant) => constant.clone(),
                Cell::Structure { form, .. } if ready => {
                    assemble(form, args.map(|arg| built[&arg].clone()).collect())?
                }
                Cell::Structure { .. } => {
                    pending.push((node, true));
                    pending.extend(args.rev().map(|arg| (arg, false)));
                    continue;
                }
                _ => {
                    variables += 1;
                    Term::var(variables - 1)
                }
            };
            built.insert(node, term);
        }
        Some(self.shared.iter().map(|&node| built[&self.find(node)].clone()).collect())
    }
}

fn assemble(form: &Form, args: Vec<Term>) -> Option<Term> {
    match form {
        Form::Named(name) => Some(Term::compound(name, args)),
        Form::Parts => {
            let arguments: Vec<Term> = args[1].as_list()?.into_iter().cloned().collect();
            Some(Term::compound(args[0].as_atom()?, arguments))
        }
        Form::Text => {
            let letter = |code: &Term| char::from_u32(code.as_int()?.try_into().ok()?);
            let text: String = args[1].as_list()?.into_iter().map(letter).collect::<Option<_>>()?;
            Some(if args[0].as_atom().is_some() { Term::atom(text) } else { Term::string(text) })
        }
    }
}
