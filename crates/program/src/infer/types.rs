//! Infers the types of arguments, callees first, so that each call can use a copy of its callee's.

use concolog_term::{Kinds, Term, Type, VarId};
use rustc_hash::FxHashSet;

use super::evidence::Evidence;
use super::graph::{Domain, Graph, Merge, Node, Use};
use super::guards::{Range, ranges};
use super::index::{Clause, Index};
use super::library::Library;
use super::steps::{PredicateId, Step};
use super::verdict::{are_compatible, verdict};

pub struct Types {
    graph: Graph,
    /// By predicate and position.
    arguments: Vec<Vec<Node>>,
    /// By predicate: the copies of its arguments at each of its calls.
    instances: Vec<Vec<Vec<Node>>>,
    ranges: Vec<Vec<Range>>,
    is_finished: Vec<bool>,
}

/// What waits until each clause of a recursive group has been seen on its own.
#[derive(Default)]
struct Deferred {
    passed: Vec<(Node, Node)>,
    items: Vec<(Node, Node)>,
}

impl Types {
    pub fn new(index: &Index, library: &Library) -> Types {
        let mut graph = Graph::default();
        let arities = index.predicates.iter().map(|predicate| predicate.key.arity);
        let arguments = arities.map(|arity| (0..arity).map(|_| graph.fresh()).collect()).collect();
        let groups = index.recursive_groups();
        let is_finished = vec![false; index.predicates.len()];
        let instances = vec![Vec::new(); index.predicates.len()];
        let mut types =
            Types { graph, arguments, instances, ranges: ranges(index, &groups), is_finished };
        groups.iter().for_each(|group| types.infer_group(group, index, library));
        types
    }

    pub fn of(&self, id: PredicateId, position: usize) -> Type {
        // What a predicate only passes along may be known to its callers.
        let own = self.arguments[id.0][position];
        let mut nodes =
            std::iter::once(own).chain(self.instances[id.0].iter().map(|call| call[position]));
        let informed = nodes.find(|&node| !self.graph.class(node).is_blank());
        match verdict(&self.graph, informed.unwrap_or(own)) {
            Type::Kinds(Kinds::INTEGER) => self.ranges[id.0][position].to_type(),
            other => other,
        }
    }

    fn infer_group(&mut self, group: &[PredicateId], index: &Index, library: &Library) {
        let mut deferred = Deferred::default();
        for &id in group {
            for clause in &index.get(id).clauses {
                self.infer_clause(id, clause, library, &mut deferred);
            }
            let declared = index
                .get(id)
                .declarations
                .iter()
                .flat_map(|entry| entry.arguments.iter().zip(&self.arguments[id.0]));
            for (argument, &node) in declared {
                let declared = Evidence::new(&mut self.graph)
                    .of_type(argument.declared.as_ref().unwrap_or(&Type::ANY));
                self.graph.unify(node, declared, Merge::Both);
            }
        }
        for (parameter, passed) in deferred.passed {
            self.graph.unify(parameter, passed, Merge::Either);
        }
        for (element, item) in deferred.items {
            match are_compatible(self.graph.class(element), self.graph.class(item)) {
                true => self.graph.unify(element, item, Merge::Either),
                false => self.graph.class_mut(element).add(Use::Structure),
            }
        }
        for &id in group {
            self.is_finished[id.0] = true;
            if index.get(id).is_grammar {
                self.finish_grammar(id);
            }
        }
    }

    fn infer_clause(
        &mut self,
        id: PredicateId,
        clause: &Clause,
        library: &Library,
        deferred: &mut Deferred,
    ) {
        let mut evidence = Evidence::new(&mut self.graph);
        let mut passed_on = FxHashSet::default();
        for step in &clause.steps {
            match step {
                Step::Traverse(lists) => {
                    for (list, element) in lists {
                        let element = evidence.term(element, Domain::Unknown);
                        let node = evidence.graph.list_of(element);
                        evidence.relate(list, node, Domain::Unknown);
                    }
                }
                Step::Call(call) => match call.callee {
                    None => evidence.library_call(call, library),
                    Some(callee) if self.is_finished[callee.0] => {
                        let parameters =
                            evidence.graph.copy(&self.arguments[callee.0], call.is_test);
                        for (arg, &parameter) in call.args.iter().zip(&parameters) {
                            evidence.relate(arg, parameter, Domain::Unknown);
                        }
                        self.instances[callee.0].push(parameters);
                    }
                    Some(callee) => {
                        passed_on.extend(call.args.iter().flat_map(Term::var_occurrences));
                        let passed =
                            call.args.iter().map(|arg| evidence.term(arg, Domain::Unknown));
                        deferred
                            .passed
                            .extend(self.arguments[callee.0].iter().copied().zip(passed));
                    }
                },
                Step::Fork | Step::Or | Step::Join | Step::Try | Step::Undo => {}
            }
        }
        open_catch_alls(clause, &passed_on, &mut evidence);
        for (arg, &parameter) in clause.head.iter().zip(&self.arguments[id.0]) {
            let node = evidence.term(arg, Domain::Closed);
            evidence.graph.unify(parameter, node, Merge::Either);
        }
        deferred.items.append(&mut evidence.items);
    }

    /// Both lists hold the same terminals, and numbers among these are codes unless tested as numbers.
    fn finish_grammar(&mut self, id: PredicateId) {
        let terminal = self.graph.fresh();
        let list = self.graph.list_of(terminal);
        for &argument in self.arguments[id.0].iter().rev().take(2) {
            self.graph.unify(list, argument, Merge::Either);
        }
        let class = self.graph.class_mut(terminal);
        let is_text =
            |constant: &Term| constant.as_int().is_some_and(|code| code >= i64::from(b'\t'));
        let has_codes = match class.constants.is_empty() {
            true => class.has(Use::Arithmetic) && class.kinds == Kinds::NONE,
            false => class.constants.iter().all(is_text),
        };
        if has_codes {
            class.add(Use::Code);
        }
    }
}

/// A variable of the head that nothing narrows accepts more than the constants of other clauses.
fn open_catch_alls(clause: &Clause, passed_on: &FxHashSet<VarId>, evidence: &mut Evidence) {
    // The clause for an empty list has no use for its other arguments, whatever they may be.
    if clause.head.contains(&Term::Nil) && clause.steps.len() < 2 {
        return;
    }
    for var in clause.head.iter().flat_map(Term::var_occurrences) {
        let node = evidence.variable(var);
        let class = evidence.graph.class_mut(node);
        if class.domain == Domain::Unknown && !passed_on.contains(&var) {
            class.domain = Domain::Open;
        }
    }
}
