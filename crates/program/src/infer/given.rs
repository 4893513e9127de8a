//! A type that is given, as evidence.

use concolog_term::{Kinds, Type};

use super::evidence::Evidence;
use super::graph::{Domain, Form, Merge, Node, Origin, Use};

/// `rules` has the nodes of the rules of the nearest enclosing grammar.
pub fn node_of(evidence: &mut Evidence, given: &Type, rules: &[Node]) -> Node {
    let mut part = |part: &Type| node_of(evidence, part, rules);
    let usage = match given {
        Type::Between(..) | Type::Kinds(Kinds::INTEGER) => Use::Integer,
        Type::Range(Kinds::INTEGER, ..) => Use::Integer,
        Type::Range(..) => Use::Float,
        Type::Char => Use::Char,
        Type::Code => Use::Code,
        Type::Kinds(Kinds::ANY) => return evidence.graph.fresh(),
        Type::Kinds(Kinds::ATOM) => Use::Atom,
        Type::Kinds(Kinds::STRING) => Use::String,
        Type::Kinds(Kinds::TEXT) => Use::Text,
        Type::Kinds(kinds) if kinds.is_within(Kinds::NUMBER) => Use::Float,
        Type::Kinds(kinds) if kinds.is_within(Kinds::ATOMIC) => Use::Atomic,
        Type::Kinds(_) | Type::Closure(_) => Use::Structure,
        Type::Union(members) if members[0] == Type::Kinds(Kinds::TEXT) => Use::Text,
        Type::Union(members) => {
            let has_shapes = members.iter().any(|member| matches!(member, Type::Compound(..)));
            let members = members.iter().filter(|_| has_shapes).map(part).collect();
            let node = evidence.graph.fresh();
            return joined(evidence, node, members);
        }
        Type::OneOf(values) => {
            let node = evidence.graph.fresh();
            values.iter().for_each(|value| evidence.relate(value, node, Domain::Closed));
            return node;
        }
        Type::List(element) => {
            let element = part(element);
            return evidence.graph.list_of(element);
        }
        Type::Compound(name, fields) if name.as_str() == "[|]" && fields.len() == 2 => {
            let element = evidence.graph.used_as(Use::Structure);
            return evidence.graph.list_of(element);
        }
        Type::Compound(name, fields) => {
            let fields = fields.iter().map(part).collect();
            let node = evidence.graph.shaped(Form::Functor(name.clone()), fields);
            evidence.graph.class_mut(node).shapes[0].add_origin(Origin::Body);
            return node;
        }
        Type::Dict(keys) => {
            let values = Vec::from_iter(keys.iter().map(|(_, value)| part(value)));
            let entries = (keys.iter().zip(values))
                .map(|((key, _), value)| evidence.graph.shaped(Form::Key(key.clone()), vec![value]))
                .collect();
            let node = evidence.graph.used_as(Use::Dict);
            return joined(evidence, node, entries);
        }
        Type::Assoc(assoc) => {
            let fields = vec![part(assoc.key()), part(assoc.value())];
            return evidence.graph.shaped(Form::Assoc, fields);
        }
        Type::Grammar(grammar) => {
            let nodes = Vec::from_iter(grammar.rules().iter().map(|_| evidence.graph.fresh()));
            for ((_, body), &node) in grammar.rules().iter().zip(&nodes) {
                let body = node_of(evidence, body, &nodes);
                evidence.graph.unify(node, body, Merge::Either);
            }
            return nodes[0];
        }
        Type::Rule(rule) => return rules[*rule],
        Type::Like(inner, _) => return part(inner),
    };
    evidence.graph.used_as(usage)
}

fn joined(evidence: &mut Evidence, node: Node, others: Vec<Node>) -> Node {
    others.into_iter().for_each(|other| evidence.graph.unify(node, other, Merge::Either));
    node
}
