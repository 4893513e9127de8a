//! Which predicates may call which, by the program's text. Any name in an argument may be a closure.

use concolog_program::{Label, PredicateKey, Program};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// A position in [`CallGraph::nodes`].
pub(crate) type NodeId = usize;

pub(crate) struct Node<'p> {
    pub key: &'p PredicateKey,
    pub clauses: Vec<Label>,
    /// Indexes into the program's branch points.
    pub points: Vec<u32>,
    callees: Vec<NodeId>,
}

pub(crate) struct CallGraph<'p> {
    /// In source order.
    pub nodes: Vec<Node<'p>>,
    ids: FxHashMap<&'p PredicateKey, NodeId>,
}

/// Each name that the goals use, its number of arguments, and whether it may get more.
fn uses<'t>(
    goals: impl Iterator<Item = &'t Term>,
    data: &'t [Term],
) -> FxHashSet<(&'t str, usize, bool)> {
    let (mut pending, mut data) = (Vec::from_iter(goals), Vec::from_iter(data));
    let mut found = FxHashSet::default();
    while let Some(goal) = pending.pop() {
        match goal.as_callable() {
            Some(("," | ";" | "->" | "*->" | "\\+", parts)) => pending.extend(parts),
            Some((":", [_, inner])) => pending.push(inner),
            Some((name, args)) => {
                found.insert((name, args.len(), false));
                data.extend(args);
            }
            None => {}
        }
    }
    let closures = data.into_iter().flat_map(Term::subterms).filter_map(Term::as_callable);
    found.extend(closures.map(|(name, args)| (name, args.len(), true)));
    found
}

impl<'p> CallGraph<'p> {
    pub fn new(program: &'p Program) -> CallGraph<'p> {
        let (mut nodes, mut ids) = (Vec::new(), FxHashMap::default());
        let mut by_name: FxHashMap<&str, Vec<(NodeId, usize)>> = FxHashMap::default();
        for clause in &program.clauses {
            let key = &clause.predicate;
            let id = *ids.entry(key).or_insert_with(|| {
                by_name.entry(&key.name).or_default().push((nodes.len(), key.arity));
                nodes.push(Node {
                    key,
                    clauses: Vec::new(),
                    points: Vec::new(),
                    callees: Vec::new(),
                });
                nodes.len() - 1
            });
            nodes[id].clauses.push(clause.label);
        }
        for (number, point) in (0..).zip(&program.branches) {
            let clause = program.clause(point.clause);
            nodes[ids[&clause.predicate]].points.extend((!clause.dynamic).then_some(number));
        }
        for node in &mut nodes {
            for rule in node.clauses.iter().map(|&label| &program.clause(label).rule) {
                for (name, given, is_open) in
                    uses(rule.guard.iter().chain([&rule.body]), rule.head.args())
                {
                    let named = by_name.get(name).into_iter().flatten();
                    let fitting =
                        named.filter(|(_, arity)| *arity == given || (is_open && *arity > given));
                    node.callees.extend(fitting.map(|(id, _)| id));
                }
            }
            node.callees.sort_unstable();
            node.callees.dedup();
        }
        CallGraph { nodes, ids }
    }

    pub fn find(&self, key: &PredicateKey) -> Option<NodeId> {
        self.ids.get(key).copied()
    }

    /// For each predicate, whether it is one of these or may lead to one.
    pub fn leading_to(&self, mut pending: Vec<NodeId>) -> Vec<bool> {
        let mut callers = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            node.callees.iter().for_each(|&callee| callers[callee].push(id));
        }
        let mut found = vec![false; self.nodes.len()];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut found[id], true) {
                pending.append(&mut callers[id]);
            }
        }
        found
    }

    /// The predicate and all that it may lead to without entering one that `is_end`, in source order.
    pub fn reach(&self, start: &PredicateKey, is_end: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let mut pending = Vec::from_iter(self.find(start));
        let mut seen = FxHashSet::from_iter(pending.clone());
        while let Some(id) = pending.pop() {
            pending.extend(
                self.nodes[id].callees.iter().filter(|&&it| !is_end(it) && seen.insert(it)),
            );
        }
        let mut reached = Vec::from_iter(seen);
        reached.sort_unstable();
        reached
    }

    /// For each predicate, the first of those that calls in either direction connect it with.
    pub fn groups(&self) -> Vec<NodeId> {
        let mut parents: Vec<NodeId> = (0..self.nodes.len()).collect();
        let root = |parents: &mut [NodeId], mut id: NodeId| {
            while parents[id] != id {
                parents[id] = parents[parents[id]];
                id = parents[id];
            }
            id
        };
        for (id, node) in self.nodes.iter().enumerate() {
            for &callee in &node.callees {
                let (one, other) = (root(&mut parents, id), root(&mut parents, callee));
                parents[one.max(other)] = one.min(other);
            }
        }
        (0..parents.len()).map(|id| root(&mut parents, id)).collect()
    }
}
