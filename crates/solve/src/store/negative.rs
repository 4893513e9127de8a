//! Patterns that the goal must not unify with.

use super::unify::Mode;
use super::{Cell, Change, Constraint, ConstraintId, Mark, Node, Role, Root, Span, Store};

/// What a variable of the goal must be for a pattern to match.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub node: Node,
    pub target: Target,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Variable(Node),
    Root(Root),
    /// A text or a compound whose name is symbolic.
    Unnamed,
}

impl Store<'_> {
    /// What it would take for the equations to hold, or `None` if they cannot. Nothing is changed.
    pub fn trial(&mut self, equations: Span) -> Option<Vec<Binding>> {
        let mark = self.mark();
        let bindings = self.unify_equations(Mode::Trial, equations).then(|| {
            let target = |node| match self.variable(node) {
                Some(_) => Target::Variable(self.find(node)),
                None => self.root(node).map_or(Target::Unnamed, Target::Root),
            };
            self.bound_since(mark).map(|node| Binding { node, target: target(node) }).collect()
        });
        self.undo(mark);
        bindings
    }

    /// The variables, locals aside, that a trial has bound.
    pub(super) fn bound_since(&self, mark: Mark) -> impl Iterator<Item = Node> {
        self.trail[mark.trail..].iter().filter_map(|change| match change {
            Change::Cell(node, Cell::Var(variable)) if variable.role != Role::Local => Some(*node),
            _ => None,
        })
    }

    pub(super) fn unify_equations(&mut self, mode: Mode, equations: Span) -> bool {
        (0..equations.len as usize).step_by(2).all(|first| {
            let sides = self.nodes(equations);
            self.unify_in(mode, sides[first], sides[first + 1])
        })
    }

    pub fn can_be_fresh(&self, node: Node) -> bool {
        self.variable(node).is_some_and(|variable| variable.can_be_fresh())
    }

    /// Whether a fresh value, given at the end, is enough to prevent the binding.
    pub fn is_avoidable(&self, binding: &Binding) -> bool {
        self.can_be_fresh(binding.node)
            || matches!(binding.target, Target::Variable(other)
                if !self.is_open(binding.node) && self.can_be_fresh(other))
    }

    /// Requires the node not to have this value, which is a variable or a constant.
    pub fn forbid(&mut self, node: Node, value: Node) {
        let equations = self.span(&[node, value]);
        self.post(Constraint::Differ(equations));
    }

    pub(super) fn revise_negative(&mut self, id: ConstraintId, equations: Span) -> bool {
        self.trial(equations).is_none_or(|bindings| self.park(id, &bindings))
    }

    /// Puts a negative to sleep on the binding that is easiest to prevent. With none, it has matched.
    pub fn park(&mut self, id: ConstraintId, bindings: &[Binding]) -> bool {
        let difficulty = |binding: &&Binding| {
            let has_root = matches!(binding.target, Target::Root(_));
            (!self.is_avoidable(binding), self.is_open(binding.node), !has_root)
        };
        let Some(binding) = bindings.iter().min_by_key(difficulty) else { return false };
        self.threats += u64::from(!self.is_avoidable(binding));
        match &binding.target {
            Target::Root(root) => self.sleep(id, binding.node, Some(root)),
            Target::Unnamed => self.sleep(id, binding.node, None),
            Target::Variable(other) => {
                self.sleep(id, binding.node, None);
                self.sleep(id, *other, None);
            }
        }
        true
    }
}
