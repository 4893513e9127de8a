//! What a declared type asks of a term.

use concolog_constraint::Relation;
use concolog_term::{Atom, Kinds, Term, Type, TypeView};

use super::{Constraint, ConstraintId, Form, Limit, Node, Role, Root, Store};

impl<'a> Store<'a> {
    /// An assoc is taken for any tree. The check of the finished goal turns down an unbalanced one.
    pub(super) fn require_type(&mut self, node: Node, expected: TypeView<'a>) -> bool {
        match expected.root() {
            Type::Kinds(kinds) => return self.restrict(node, *kinds),
            Type::Between(low, high) => {
                for (bound, relation) in
                    [(low, Relation::GreaterOrEqual), (high, Relation::LessOrEqual)]
                {
                    if let Some(bound) = bound {
                        let right = self.constant(Term::int(*bound));
                        self.post(Constraint::Compare { left: node, relation, right, holds: true });
                    }
                }
                return self.restrict(node, Kinds::INTEGER);
            }
            Type::Range(kinds, low, high) => {
                for (bound, relation) in
                    [(low, Relation::GreaterOrEqual), (high, Relation::LessOrEqual)]
                {
                    let right = self.constant(bound.clone().into());
                    self.post(Constraint::Compare { left: node, relation, right, holds: true });
                }
                return self.restrict(node, *kinds);
            }
            Type::Union(_) => {
                self.post(Constraint::Either { node, union: expected });
                return self.restrict(node, expected.kinds());
            }
            Type::Code => {
                self.update(node, |variable| variable.is_code = true);
                self.post(Constraint::Within {
                    node,
                    ranges: self.valid_codes.clone(),
                    holds: true,
                });
                return self.restrict(node, Kinds::INTEGER);
            }
            Type::Char => {
                let code = self.fresh(Role::Ground);
                return self.spell_char(node, code);
            }
            Type::OneOf(values) | Type::Closure(values) => {
                self.post(Constraint::OneOf { node, values })
            }
            Type::List(element) => {
                self.post(Constraint::ListOf { list: node, element: expected.part(element) })
            }
            // A recursive type could be unfolded for ever on a term that is past the bounds already.
            Type::Compound(..) if self.too_deep => return self.restrict(node, Kinds::COMPOUND),
            Type::Compound(name, fields) => {
                let args: Vec<Node> = fields.iter().map(|_| self.fresh(Role::Ground)).collect();
                for (&node, field) in args.iter().zip(fields.iter()) {
                    self.post(Constraint::Typed { node, expected: expected.part(field) });
                }
                let value = self.with_root(&Root::Functor(name.clone(), args.len()), &args);
                return self.unify(node, value);
            }
            Type::Dict(_) => {
                let [tag, list] = [(); 2].map(|()| self.fresh(Role::Ground));
                let name = self.constant(Term::Atom(Atom::DICT));
                let arguments = self.with_root(&Root::CONS, &[tag, list]);
                let value = self.structure(Form::Parts, &[name, arguments]);
                self.post(Constraint::Entries { list, dict: expected });
                return self.unify(node, value);
            }
            // No view has these for its root.
            Type::Assoc(_) | Type::Grammar(_) | Type::Rule(_) | Type::Like(..) => {}
        }
        true
    }

    pub(super) fn revise_one_of(
        &mut self,
        id: ConstraintId,
        node: Node,
        values: &'a [Term],
    ) -> bool {
        let mut fitting = values.iter().filter(|value| self.may_equal(node, value));
        match (fitting.next(), fitting.next()) {
            (None, _) => false,
            (Some(only), None) => self.unify_term(node, only),
            (Some(_), Some(_)) => {
                self.sleep_limited(id, node, Limit::OneOf(values));
                true
            }
        }
    }

    pub(super) fn revise_either(
        &mut self,
        id: ConstraintId,
        node: Node,
        union: TypeView<'a>,
    ) -> bool {
        match self.fitting_members(node, union)[..] {
            [] => false,
            [only] => self.require_type(node, only),
            _ => {
                self.sleep(id, node, None);
                true
            }
        }
    }

    /// The members that the node's root does not rule out, with the smallest first.
    pub fn fitting_members(&self, node: Node, union: TypeView<'a>) -> Vec<TypeView<'a>> {
        let (kinds, root) = (self.kinds(node), self.root(node));
        let mut members = union.members();
        members.retain(|member| match (&root, member.root()) {
            (Some(Root::Constant(constant)), _) => member.admits(constant),
            (Some(Root::Functor(name, arity)), Type::Compound(expected, fields)) => {
                (name, *arity) == (expected, fields.len())
            }
            (Some(root @ Root::Functor(..)), Type::List(_)) => *root == Root::CONS,
            _ => member.kinds().intersects(kinds),
        });
        members.sort_by_cached_key(|member| member.least_size());
        members
    }

    /// Settles a [`Constraint::Either`] on one of its [`Store::fitting_members`].
    pub fn choose_type(&mut self, id: ConstraintId, member: usize) -> bool {
        let Constraint::Either { node, union } = *self.constraint(id) else { return false };
        self.retire(id);
        self.require_type(node, self.fitting_members(node, union)[member])
    }

    pub(super) fn revise_entries(
        &mut self,
        id: ConstraintId,
        list: Node,
        dict: TypeView<'a>,
    ) -> bool {
        if !self.restrict(list, Kinds::NIL | Kinds::COMPOUND) {
            return false;
        }
        if self.kinds(list) == Kinds::COMPOUND {
            let Some([value, rest]) = self.split_list(list) else { return false };
            let Some([key, list]) = self.split_list(rest) else { return false };
            self.post(Constraint::Entries { list, dict });
            self.post(Constraint::Entry { key, value, dict });
            return self.restrict(key, Kinds::ATOM | Kinds::NIL | Kinds::INTEGER);
        }
        if self.variable(list).is_some() {
            self.sleep_limited(id, list, Limit::List);
        }
        true
    }

    pub(super) fn revise_entry(
        &mut self,
        id: ConstraintId,
        key: Node,
        value: Node,
        dict: TypeView<'a>,
    ) -> bool {
        if let Some(Root::Constant(key)) = self.root(key) {
            return dict.value_of(&key).is_none_or(|expected| self.require_type(value, expected));
        }
        self.sleep(id, key, None);
        true
    }

    fn may_equal(&mut self, node: Node, value: &Term) -> bool {
        let mark = self.mark();
        let value = self.import(value);
        let unifies = self.unify_in(super::unify::Mode::Trial, node, value);
        self.undo(mark);
        unifies
    }
}
