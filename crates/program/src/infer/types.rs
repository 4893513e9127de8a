//! Infers the types of arguments, callees first, so that each call can use a copy of its callee's.

use concolog_term::{Atom, Kinds, Term, Type, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::directives::Declarations;
use super::evidence::Evidence;
use super::graph::{Domain, Form, Graph, Merge, Node, Origin, Use};
use super::guards::{Range, ranges};
use super::index::{Clause, Index, Predicate, calls};
use super::library::Library;
use super::scalars::are_compatible;
use super::steps::{PredicateId, Step};
use crate::PredicateKey;
use crate::meta::Role;

/// A predicate's type is read from this many of its calls.
const MAX_INSTANCES: usize = 32;

/// A name and an arity.
pub type Functor = (Atom, usize);

/// A type that the program adds to `error:has_type/2`.
pub struct Definition {
    name: Term,
    pub parameters: Vec<Node>,
    pub value: Node,
}

impl Definition {
    pub fn is_named(&self, name: &Term) -> bool {
        self.name.compare_root(name).is_eq()
    }
}

pub struct Types {
    pub graph: Graph,
    /// By predicate and position.
    arguments: Vec<Vec<Node>>,
    /// By predicate: the copies of its arguments at each of its calls, with the examples first.
    instances: Vec<Vec<Vec<Node>>>,
    pub definitions: Vec<Definition>,
    /// The fields of each compound in the program.
    pub compounds: FxHashMap<Functor, Vec<Vec<Node>>>,
    ranges: Vec<Vec<Range>>,
    is_finished: Vec<bool>,
}

/// What waits until each clause of a recursive group has been seen on its own.
#[derive(Default)]
struct Deferred {
    passed: Vec<(Node, Node)>,
    items: Vec<([Node; 3], usize)>,
    catch_alls: Vec<Node>,
}

struct Standing {
    /// No later clause can succeed.
    is_last: bool,
    /// It is one of facts such as `field(year, date(Y,_,_), Y)`, whose results have types of their own.
    is_accessor: bool,
}

impl Types {
    pub fn new(index: &Index, library: &Library, declared: &Declarations, own: &[&Term]) -> Types {
        let mut graph = Graph::default();
        let arities = index.predicates.iter().map(|predicate| predicate.key.arity);
        let arguments = arities.map(|arity| (0..arity).map(|_| graph.fresh()).collect()).collect();
        let define = |name: &&Term| Definition {
            name: Term::clone(name),
            parameters: name.args().iter().map(|_| graph.fresh()).collect(),
            value: graph.fresh(),
        };
        let groups = index.recursive_groups();
        let mut types = Types {
            definitions: own.iter().map(define).collect(),
            graph,
            arguments,
            instances: vec![Vec::new(); index.predicates.len()],
            compounds: FxHashMap::default(),
            ranges: ranges(index, &groups),
            is_finished: vec![false; index.predicates.len()],
        };
        for (name, fields) in &declared.records {
            let mut evidence = Evidence::new(&mut types.graph, &[]);
            let nodes = fields.iter().map(|field| evidence.of_type(field)).collect();
            types.compounds.entry((name.clone(), fields.len())).or_default().push(nodes);
        }
        groups.iter().for_each(|group| types.infer_group(group, index, library, declared));
        types
    }

    /// Takes the examples of a predicate together for its first caller.
    pub fn add_examples<'e>(
        &mut self,
        id: PredicateId,
        examples: impl Iterator<Item = &'e [Term]>,
    ) {
        let parameters = self.graph.copy(&self.arguments[id.0], true);
        for args in examples.take(MAX_INSTANCES) {
            let mut evidence = Evidence::new(&mut self.graph, &[]);
            for (arg, &parameter) in args.iter().zip(&parameters) {
                evidence.relate(arg, parameter, Domain::Unknown);
            }
            let items = evidence.items;
            self.join_items(items);
        }
        self.instances[id.0].insert(0, parameters);
    }

    pub fn arguments(&self, id: PredicateId) -> &[Node] {
        &self.arguments[id.0]
    }

    /// What a predicate only passes along may be known to its callers.
    pub fn passed(&self, id: PredicateId, position: usize) -> Vec<Node> {
        self.instances[id.0].iter().take(MAX_INSTANCES).map(|call| call[position]).collect()
    }

    /// Narrows a type of integers to those that the predicate does not reject at once.
    pub fn guarded(&self, id: PredicateId, position: usize, found: Type) -> Type {
        match found {
            Type::Kinds(Kinds::INTEGER) => self.ranges[id.0][position].to_type(),
            other => other,
        }
    }

    fn infer_group(
        &mut self,
        group: &[PredicateId],
        index: &Index,
        library: &Library,
        declared: &Declarations,
    ) {
        let mut deferred = Deferred::default();
        for &id in group {
            let Predicate { clauses, selectors, .. } = index.get(id);
            let is_accessor = selectors.first() == Some(&true)
                && clauses.iter().filter(|it| it.steps.is_empty()).count() > 1;
            let last = clauses.iter().rposition(|clause| !is_rejection(clause));
            for (at, clause) in clauses.iter().enumerate() {
                let standing = Standing { is_last: Some(at) == last, is_accessor };
                self.infer_clause(id, clause, standing, library, &mut deferred);
            }
            self.add_declarations(id, index, declared);
        }
        for (parameter, passed) in deferred.passed {
            self.graph.unify(parameter, passed, Merge::Either);
        }
        for &id in group {
            self.is_finished[id.0] = true;
        }
        self.join_items(deferred.items);
        for node in deferred.catch_alls {
            let class = self.graph.class_mut(node);
            if class
                .shapes
                .iter()
                .any(|shape| !shape.origins.is_empty() || shape.form == Form::List)
            {
                class.add(Use::CatchAll);
            }
        }
        group
            .iter()
            .filter(|&&id| index.get(id).is_grammar)
            .for_each(|&id| self.finish_grammar(id));
    }

    fn join_items(&mut self, items: Vec<([Node; 3], usize)>) {
        for ([list, element, item], length) in items {
            let list = self.graph.class(list);
            let is_item_of_tuple =
                list.is_tuple(list.shapes.iter().map(|it| (&it.form, it.fields.len())));
            let fits =
                length == 1 || are_compatible(self.graph.class(element), self.graph.class(item));
            match fits && !is_item_of_tuple {
                true => self.graph.unify(element, item, Merge::Either),
                false => self.graph.class_mut(element).add_alias(item),
            }
        }
    }

    /// What PlDoc, `meta_predicate/1` and `predicate_options/3` say of the arguments.
    fn add_declarations(&mut self, id: PredicateId, index: &Index, declared: &Declarations) {
        let predicate = index.get(id);
        let mut evidence = Evidence::new(&mut self.graph, &[]);
        let documented =
            predicate.declarations.iter().flat_map(|it| it.arguments.iter().enumerate());
        let documented = documented.filter_map(|(at, it)| Some((at, it.declared.as_ref()?)));
        let mut nodes = Vec::new();
        for (position, given) in documented.chain(declared.options(predicate.key)) {
            nodes.push((position, evidence.of_type(given)));
        }
        for (position, role) in declared.roles(predicate.key) {
            let (form, count) = match role {
                Role::Closure(missing) => (Form::Call, missing),
                Role::Grammar => (Form::Phrase, 1),
                Role::Data => continue,
            };
            let fields = (0..count).map(|_| self.graph.fresh()).collect();
            nodes.push((position, self.graph.shaped(form, fields)));
        }
        for (position, node) in nodes {
            self.graph.unify(self.arguments[id.0][position], node, Merge::Both);
        }
    }

    fn infer_clause(
        &mut self,
        id: PredicateId,
        clause: &Clause,
        Standing { is_last, is_accessor }: Standing,
        library: &Library,
        deferred: &mut Deferred,
    ) {
        let mut evidence = Evidence::new(&mut self.graph, &self.definitions);
        let (mut passed_on, mut required) = (FxHashSet::default(), FxHashSet::default());
        for step in &clause.steps {
            match step {
                Step::Traverse(lists) => {
                    for (list, element) in lists {
                        let element = evidence.term(element, Domain::Unknown);
                        let node = evidence.graph.list_of(element);
                        evidence.relate(list, node, Domain::Unknown);
                    }
                }
                Step::Call(call) if call.is_type_test() => {
                    evidence.type_test(&call.args[0], &call.args[1])
                }
                Step::Call(call) => match call.callee {
                    None => {
                        // `Arg = term` is as good as a term in the head.
                        let side = call.args.iter().find(|_| call.name.as_str() == "=");
                        let position = clause.head.iter().position(|arg| Some(arg) == side);
                        evidence.origin =
                            Some(position.map_or(Origin::Body, |at| Origin::Head(id, at)));
                        evidence.library_call(call, library);
                        evidence.origin = None;
                    }
                    Some(callee) if self.is_finished[callee.0] => {
                        let parameters =
                            evidence.graph.copy(&self.arguments[callee.0], call.is_test);
                        for (arg, &parameter) in call.args.iter().zip(&parameters) {
                            if !call.is_test && !evidence.graph.class(parameter).is_blank() {
                                required.extend(arg.as_var());
                            }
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
        let mut parameters = Vec::from_iter(clause.head.iter().zip(self.arguments[id.0].clone()));
        if let [name, value] = clause.head
            && is_type_hook(&clause.source.predicate)
            && let Some(own) = self.definitions.iter().find(|own| own.is_named(name))
        {
            parameters = name.args().iter().zip(own.parameters.clone()).collect();
            parameters.push((value, own.value));
        }
        for var in clause.optional_variables() {
            let node = evidence.variable(var);
            evidence.graph.class_mut(node).domain = Domain::Open;
        }
        for (arg, parameter) in parameters.iter().filter(|_| is_last) {
            let var =
                arg.as_var().filter(|var| !passed_on.contains(var) && !required.contains(var));
            let node = var.map(|var| evidence.variable(var));
            if node.is_some_and(|node| evidence.graph.class(node).takes_anything()) {
                deferred.catch_alls.push(*parameter);
            }
        }
        open_catch_alls(clause, &passed_on, &mut evidence);
        for (name, var) in &clause.source.source.names {
            if var.index() < clause.var_count && is_name_of_word(name) {
                evidence.mark(&Term::Var(*var), Use::Named);
            }
        }
        for (position, (arg, parameter)) in parameters.into_iter().enumerate() {
            let is_hook = is_type_hook(&clause.source.predicate);
            evidence.origin = Some(if is_hook { Origin::Body } else { Origin::Head(id, position) });
            let node = evidence.term(arg, Domain::Closed);
            match is_accessor && clause.steps.is_empty() && arg.as_var().is_some() && position > 1 {
                true => evidence.graph.class_mut(parameter).add_alias(node),
                false => evidence.graph.unify(parameter, node, Merge::Either),
            }
        }
        deferred.items.append(&mut evidence.items);
        for (functor, fields) in evidence.compounds {
            self.compounds.entry(functor).or_default().push(fields);
        }
    }

    /// Both lists hold the same terminals, and numbers among these are codes unless tested as numbers.
    fn finish_grammar(&mut self, id: PredicateId) {
        let terminal = self.graph.fresh();
        let list = self.graph.list_of(terminal);
        for &argument in self.arguments[id.0].iter().rev().take(2) {
            self.graph.unify(list, argument, Merge::Either);
        }
        let class = self.graph.class_mut(terminal);
        class.add(Use::Terminal);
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

/// Whether the clause has no alternatives, and only fails or raises an error.
fn is_rejection(clause: &Clause) -> bool {
    let is_straight = clause.steps.iter().all(|step| matches!(step, Step::Call(_)));
    is_straight && calls(&clause.steps).any(|call| call.never_succeeds())
}

pub fn is_type_hook(key: &PredicateKey) -> bool {
    (&*key.module, &*key.name, key.arity) == ("error", "has_type", 2)
}

/// Whether a variable with this name is likely to stand for an atom.
fn is_name_of_word(name: &str) -> bool {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["Name", "Key", "Module", "Id", "Label", "Atom", "Word", "Tag", "Symbol", "Var"]
        .iter()
        .any(|word| name.ends_with(word))
}
