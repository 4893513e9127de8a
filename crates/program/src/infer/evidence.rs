//! Gathers what one clause says about the types of its variables.

use concolog_term::{Atom, Kinds, Number, Term, Type, VarId};
use rustc_hash::FxHashMap;

use super::formats::format_uses;
use super::graph::{Domain, Graph, Merge, Node, Use};
use super::library::Library;
use super::steps::Call;
use crate::{parse_type, type_term};

/// What lies deeper in a term is not looked at, which bounds the recursion here.
const MAX_DEPTH: usize = 8;
/// A larger compound is not kept as a constant.
const MAX_CONSTANT_SIZE: usize = 16;

const INTEGER_FUNCTIONS: [&str; 13] = [
    "mod", "rem", "//", "div", "gcd", ">>", "<<", r"/\", r"\/", "xor", "msb", "getbit", "popcount",
];
const FLOAT_FUNCTIONS: [&str; 15] = [
    "sqrt",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "exp",
    "log",
    "pi",
    "e",
    "float_integer_part",
    "float_fractional_part",
    "epsilon",
];

type Variables = FxHashMap<VarId, Node>;

pub struct Evidence<'a> {
    pub graph: &'a mut Graph,
    variables: Variables,
    /// The element of each list written out in full, and one of its items. Such a list may be a record.
    pub items: Vec<(Node, Node)>,
}

impl<'a> Evidence<'a> {
    pub fn new(graph: &'a mut Graph) -> Evidence<'a> {
        Evidence { graph, variables: Variables::default(), items: Vec::new() }
    }

    pub fn variable(&mut self, var: VarId) -> Node {
        *self.variables.entry(var).or_insert_with(|| self.graph.fresh())
    }

    /// The node for a term, whose constants get this domain.
    pub fn term(&mut self, term: &Term, domain: Domain) -> Node {
        self.term_within(term, domain, MAX_DEPTH)
    }

    fn term_within(&mut self, term: &Term, domain: Domain, depth: usize) -> Node {
        let node = match term {
            Term::Var(var) => return self.variable(*var),
            _ if depth == 0 || matches!(term.as_callable(), Some((">>", [_, _]))) => {
                return self.graph.used_as(Use::Structure);
            }
            _ if *term == Term::Nil || term.as_cons().is_some() => {
                self.list(term, domain, depth - 1)
            }
            Term::Compound(compound) => {
                let fields =
                    compound.args().iter().map(|arg| self.term_within(arg, domain, depth - 1));
                let fields = fields.collect();
                self.graph.compound(compound.name().clone(), fields)
            }
            _ => self.graph.fresh(),
        };
        let class = self.graph.class_mut(node);
        match term {
            Term::Compound(_)
                if !term.is_ground() || term.subterms().nth(MAX_CONSTANT_SIZE).is_some() =>
            {
                class.add(Use::Pattern);
                return node;
            }
            Term::Compound(_) | Term::Nil => {}
            _ => class.kinds = Kinds::of(term),
        }
        class.add_constant(term);
        class.domain = domain;
        node
    }

    fn list(&mut self, list: &Term, domain: Domain, depth: usize) -> Node {
        let (items, tail) = list.list_prefix();
        let element = self.graph.fresh();
        let node = self.graph.list_of(element);
        let may_be_record = *tail == Term::Nil && items.len() > 1 && !list.is_ground();
        for item in items {
            let item = self.term_within(item, domain, depth);
            match may_be_record {
                true => self.items.push((element, item)),
                false => self.graph.unify(element, item, Merge::Either),
            }
        }
        if let Term::Var(tail) = tail {
            let tail = self.variable(*tail);
            self.graph.unify(node, tail, Merge::Either);
        }
        node
    }

    pub fn relate(&mut self, term: &Term, node: Node, domain: Domain) {
        let own = self.term(term, domain);
        self.graph.unify(own, node, Merge::Both);
    }

    pub fn library_call(&mut self, call: &Call, library: &Library) {
        let selects =
            matches!(call.name.as_str(), "=" | "==" | "member" | "memberchk" | "nth0" | "nth1");
        let domain = if selects && !call.is_test { Domain::Closed } else { Domain::Unknown };
        match (call.name.as_str(), &call.args[..]) {
            ("is", [result, value]) => {
                self.arithmetic(std::slice::from_ref(value));
                self.arithmetic(std::slice::from_ref(result));
            }
            ("<" | ">" | "=<" | ">=" | "=:=" | r"=\=", [_, _]) => self.arithmetic(&call.args),
            ("format", [sink, template, args]) => {
                let kind = sink.as_callable().and_then(|(name, _)| parse_type(&Term::atom(name)));
                sink.args().iter().zip(kind).for_each(|(text, kind)| self.declare(text, &kind));
                self.format(template, args);
            }
            ("must_be" | "is_of_type", [name, value]) => {
                parse_type(name).into_iter().for_each(|checked| self.declare(value, &checked));
            }
            ("call", [closure, args @ ..]) => {
                let node = self.term(closure, Domain::Unknown);
                self.graph.class_mut(node).closure = Some(args.len());
                args.iter().for_each(|arg| self.mark(arg, Use::Part));
            }
            ("format", [template, args]) => self.format(template, args),
            _ => match library.describe(call) {
                Some(known) => {
                    let mut parameters = Variables::default();
                    for (arg, notation) in call.args.iter().zip(&known.types) {
                        self.constrain(arg, notation, &mut parameters, domain);
                    }
                }
                None => call.args.iter().for_each(|arg| self.mark(arg, Use::Opaque)),
            },
        }
    }

    pub fn declare(&mut self, term: &Term, declared: &Type) {
        self.constrain(term, &type_term(declared), &mut Variables::default(), Domain::Unknown);
    }

    fn format(&mut self, template: &Term, args: &Term) {
        self.mark(template, Use::Text);
        for (arg, usage) in args.list_prefix().0.into_iter().zip(format_uses(template)) {
            self.mark(arg, usage);
        }
    }

    fn mark(&mut self, term: &Term, usage: Use) {
        if let Term::Var(var) = term {
            let node = self.variable(*var);
            self.graph.class_mut(node).add(usage);
        }
    }

    fn arithmetic(&mut self, expressions: &[Term]) {
        let is_one_of = |term: &Term, names: &[&str]| {
            term.as_callable().is_some_and(|(name, _)| names.contains(&name))
        };
        let parts = || expressions.iter().flat_map(Term::subterms);
        let has_floats = parts().any(|part| {
            matches!(part, Term::Number(Number::Float(_))) || is_one_of(part, &FLOAT_FUNCTIONS)
        });
        for part in parts() {
            self.mark(part, Use::Arithmetic);
            if has_floats {
                self.mark(part, Use::Float);
            }
            if is_one_of(part, &INTEGER_FUNCTIONS) {
                part.args().iter().for_each(|operand| self.mark(operand, Use::Integer));
            }
        }
    }

    /// Gives a term a type in the notation of the library's table.
    fn constrain(
        &mut self,
        term: &Term,
        notation: &Term,
        parameters: &mut Variables,
        domain: Domain,
    ) {
        match notation.as_callable() {
            Some(("any", [])) => {}
            Some(("expression", [])) => self.arithmetic(std::slice::from_ref(term)),
            // The items of `[Name, ': ', Age]` are all atomic, without being of one type.
            Some(("list", [element])) if element.is_ground() && term.as_cons().is_some() => {
                let (items, tail) = term.list_prefix();
                items
                    .into_iter()
                    .for_each(|item| self.constrain(item, element, parameters, domain));
                self.constrain(tail, notation, parameters, domain);
            }
            _ => {
                let node = self.instance(notation, parameters);
                self.relate(term, node, domain);
            }
        }
    }

    fn instance(&mut self, notation: &Term, parameters: &mut Variables) -> Node {
        if let Term::Var(parameter) = notation {
            return *parameters.entry(*parameter).or_insert_with(|| self.graph.fresh());
        }
        match notation.as_callable() {
            Some(("any", [])) => self.graph.used_as(Use::Opaque),
            Some(("expression", [])) => self.graph.used_as(Use::Arithmetic),
            Some(("assoc", [])) => self.of_type(&Type::OneOf(sample_assocs().into())),
            Some(("character", [])) => self.graph.used_as(Use::Character),
            Some(("?", [tested])) => {
                let node = self.graph.fresh();
                if let Some(Type::Kinds(kinds)) = parse_type(tested) {
                    self.graph.class_mut(node).kinds = kinds;
                }
                node
            }
            Some((name @ ("list" | "-"), fields @ [_, ..])) => {
                let fields = fields.iter().map(|field| self.instance(field, parameters)).collect();
                self.graph.compound(if name == "list" { Atom::CONS } else { name.into() }, fields)
            }
            _ => self.of_type(&parse_type(notation).unwrap_or(Type::ANY)),
        }
    }

    pub fn of_type(&mut self, declared: &Type) -> Node {
        let usage = match declared {
            Type::Between(..) | Type::Kinds(Kinds::INTEGER) => Use::Integer,
            Type::Range(Kinds::INTEGER, ..) => Use::Integer,
            Type::Range(..) => Use::Float,
            Type::Union(members) if members[0] == Type::Kinds(Kinds::TEXT) => Use::Text,
            Type::Union(_) => return self.graph.fresh(),
            Type::Char => Use::Char,
            Type::Code => Use::Code,
            Type::Kinds(Kinds::ANY) => return self.graph.fresh(),
            Type::Kinds(Kinds::ATOM) => Use::Atom,
            Type::Kinds(Kinds::STRING) => Use::String,
            Type::Kinds(Kinds::TEXT) => Use::Text,
            Type::Kinds(kinds) if kinds.is_within(Kinds::NUMBER) => Use::Float,
            Type::Kinds(kinds) if kinds.is_within(Kinds::ATOMIC) => Use::Atomic,
            Type::Kinds(_) => Use::Structure,
            Type::OneOf(values) => {
                let node = self.graph.fresh();
                values.iter().for_each(|value| self.relate(value, node, Domain::Closed));
                return node;
            }
            Type::List(element) => {
                let element = self.of_type(element);
                return self.graph.list_of(element);
            }
            Type::Compound(name, fields) => {
                let fields = fields.iter().map(|field| self.of_type(field)).collect();
                return self.graph.compound(name.clone(), fields);
            }
        };
        self.graph.used_as(usage)
    }
}

/// No type describes a balanced tree, so the empty one and one with a single key stand for all.
fn sample_assocs() -> [Term; 2] {
    let empty = Term::atom("t");
    let fields = [Term::atom("a"), Term::int(1), Term::atom("<"), empty.clone(), empty.clone()];
    [empty, Term::compound("t", fields)]
}
