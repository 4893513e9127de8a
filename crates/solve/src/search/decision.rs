//! One guess.

use concolog_term::{Kinds, Term};

use crate::store::{Constraint, ConstraintId, Fate, Node, Role, Root, Store, Target};

#[derive(Clone, Debug)]
pub(super) enum Decision {
    Expand(Node, Root),
    Is(Node, Term),
    Equal(Node, Node),
    Restrict(Node, Kinds),
    Spell(Node),
    /// Takes the one at this position of the members of a union that fit.
    Member(ConstraintId, usize),
    Ground(Node),
    Keep(Node),
    /// A fate that can only beat a fresh constant where the variable is tied to another.
    IfTied(Node, Fate),
    Alias(Node, Node),
    Apart(Node, Node),
    /// Defeats a negative by preventing one of its bindings.
    Avoid(ConstraintId, Node, Target),
    /// Settles a comparison at the first place where the terms may differ.
    Precede(ConstraintId, Node, Node),
    /// Stands for the options that were left out.
    GiveUp,
}

impl Decision {
    pub fn apply(self, store: &mut Store) -> bool {
        match self {
            Decision::Expand(node, root) => return store.expand(node, &root),
            Decision::Is(node, term) => return store.unify_term(node, &term),
            Decision::Equal(left, right) => return store.unify(left, right),
            Decision::Restrict(node, kinds) => return store.restrict(node, kinds),
            Decision::Spell(text) => {
                let codes = store.fresh(Role::Ground);
                return store.spell(text, codes);
            }
            Decision::Member(id, member) => return store.choose_type(id, member),
            Decision::Ground(node) => return store.make_ground(node),
            Decision::Keep(node) => store.set_fate(node, Fate::Kept),
            Decision::IfTied(node, fate) if store.is_tied(node) => store.set_fate(node, fate),
            Decision::Alias(node, other) => return store.alias(node, other),
            Decision::Apart(left, right) => store.keep_apart(left, right),
            Decision::Avoid(id, node, target) => {
                let value = match target {
                    Target::Variable(other) => other,
                    Target::Root(Root::Constant(constant)) => store.constant(constant),
                    _ => return false,
                };
                store.retire(id);
                store.forbid(node, value);
            }
            Decision::Precede(id, left, right) => {
                store.retire(id);
                store.post(Constraint::Order { left, right, strict: true });
            }
            Decision::IfTied(..) | Decision::GiveUp => return false,
        }
        true
    }
}
