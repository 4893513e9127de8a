//! Inputs, guards and facts, turned into unifications and constraints.

use concolog_constraint::{Fact, Guard, Operand, Pattern, is_local};
use concolog_term::{Kinds, Term, Type, TypeView, VarId};
use rustc_hash::FxHashMap;

use super::unify::Mode;
use super::{Constraint, Form, Limit, Node, Role, Root, Span, Store};

impl<'a> Store<'a> {
    /// Creates the inputs, each with its greatest depth.
    pub fn declare_inputs(&mut self, rooms: impl Iterator<Item = u32>) -> bool {
        let inputs = self.inputs;
        for (index, (input, room)) in (0..).zip(inputs.iter().zip(rooms)) {
            if input.ground {
                let node = self.shared_node(VarId(index));
                self.confine(node, room);
            } else {
                let node = self.fresh_open(room);
                self.shared.push(node);
            }
        }
        inputs.iter().enumerate().all(|(index, input)| {
            !input.ground || self.require_type(self.shared[index], input.declared.view())
        })
    }

    pub fn assume(&mut self, guard: &Guard, holds: bool) -> bool {
        let constraint = match guard {
            Guard::Matches(pattern) if holds => return self.assume_match(pattern),
            Guard::Matches(pattern) => Constraint::Differ(self.import_negative(pattern)),
            Guard::HasKind(var, kinds) => {
                let node = self.shared_node(*var);
                return self.restrict(node, if holds { *kinds } else { !*kinds });
            }
            Guard::Compare(left, relation, right) => {
                let (left, right) = (self.operand(left), self.operand(right));
                Constraint::Compare { left, relation: *relation, right, holds }
            }
            Guard::Within(var, ranges) => {
                let node = self.shared_node(*var);
                self.update(node, |variable| variable.is_code = true);
                Constraint::Within { node, ranges: ranges.clone(), holds }
            }
            Guard::Precedes(left, right) => {
                let (left, right) = if holds { (left, right) } else { (right, left) };
                let (left, right) = (self.import(left), self.import(right));
                Constraint::Order { left, right, strict: holds }
            }
        };
        self.post(constraint);
        true
    }

    pub fn learn(&mut self, fact: &Fact) -> bool {
        match fact {
            Fact::Shape(var, term) => {
                let node = self.shared_node(*var);
                self.unify_term(node, term)
            }
            Fact::Value(var, operation, operands) => {
                let operands: Vec<Node> =
                    operands.iter().map(|operand| self.operand(operand)).collect();
                let (result, operands) = (self.shared_node(*var), self.span(&operands));
                self.post(Constraint::Value { result, operation: *operation, operands });
                true
            }
            Fact::Spelling { text, codes } => {
                let (text, codes) = (self.shared_node(*text), self.import(codes));
                self.spell(text, codes)
            }
            Fact::Chars { chars, codes } => {
                let (chars, codes) = (self.shared_node(*chars), self.shared_node(*codes));
                self.post(Constraint::ListOf { list: codes, element: Type::Code.view() });
                self.post(Constraint::Chars { chars, codes });
                true
            }
            Fact::Parts { compound, name, arguments } => {
                let [compound, name, list] =
                    [compound, name, arguments].map(|var| self.shared_node(*var));
                let parts = self.structure(Form::Parts, &[name, list]);
                self.post(Constraint::ListOf { list, element: TypeView::ANY });
                self.restrict(name, Kinds::ATOM)
                    && self.unify_root(list, &Root::CONS)
                    && self.unify(compound, parts)
            }
            Fact::Assume(guard, holds) => self.assume(guard, *holds),
            Fact::Evaluated(_) => true,
        }
    }

    /// Makes a node the atom or the string with these codes.
    pub fn spell(&mut self, text: Node, codes: Node) -> bool {
        let tag = self.fresh(Role::Ground);
        self.update(tag, |variable| (variable.kinds, variable.limit) = (Kinds::TEXT, Limit::Tag));
        self.update(codes, |variable| variable.is_word = true);
        self.post(Constraint::ListOf { list: codes, element: Type::Code.view() });
        let spelled = self.structure(Form::Text, &[tag, codes]);
        self.unify(text, spelled)
    }

    fn operand(&mut self, operand: &Operand) -> Node {
        match operand {
            Operand::Var(var) => self.shared_node(*var),
            Operand::Number(number) => self.constant(Term::Number(number.clone())),
        }
    }

    /// The equations of a pattern, fit for trials and for [`Constraint::Differ`].
    pub fn import_negative(&mut self, pattern: &Pattern) -> Span {
        self.import_pattern(pattern, Role::Local, &mut Store::shared_node)
    }

    fn assume_match(&mut self, pattern: &Pattern) -> bool {
        let mut images: Option<Vec<Node>> = None;
        let inputs = self.inputs;
        let is_open = |var: VarId| inputs.get(var.index()).is_some_and(|input| !input.ground);
        if pattern.equations.iter().any(|(var, _)| is_open(*var) || is_local(*var)) {
            images = Some(self.add_images()).filter(|images| !images.is_empty());
        }
        let equations =
            self.import_pattern(pattern, Role::Witness, &mut |store, var| match &images {
                Some(images) if is_open(var) => {
                    images[inputs[..var.index()].iter().filter(|input| !input.ground).count()]
                }
                _ => store.shared_node(var),
            });
        self.unify_equations(Mode::Commit, equations)
    }

    fn import_pattern(
        &mut self,
        pattern: &Pattern,
        role: Role,
        shared: &mut dyn FnMut(&mut Self, VarId) -> Node,
    ) -> Span {
        let mut locals: FxHashMap<VarId, Node> = FxHashMap::default();
        let mut node_of = |store: &mut Self, var| {
            if is_local(var) {
                *locals.entry(var).or_insert_with(|| store.fresh(role))
            } else {
                shared(store, var)
            }
        };
        let mut sides = Vec::with_capacity(2 * pattern.equations.len());
        for (var, term) in &pattern.equations {
            sides.push(node_of(self, *var));
            sides.push(self.import_with(term, &mut node_of));
        }
        self.span(&sides)
    }
}
