//! Gathers what one clause says about the types of its variables.

use concolog_term::{Kinds, Number, Term, Type, VarId};
use rustc_hash::FxHashMap;

use super::formats::format_uses;
use super::graph::{Domain, Form, Graph, Merge, Node, Origin, Use};
use super::library::Library;
use super::steps::Call;
use super::types::{Definition, Functor};
use crate::parse_type;

/// What lies deeper in a term is not looked at, which bounds the recursion here.
const MAX_DEPTH: usize = 8;
/// A larger compound is not kept as a constant.
const MAX_CONSTANT_SIZE: usize = 16;
/// A longer list is no record, and nor is a ground one that is longer than the second.
const MAX_TUPLE: usize = 16;
const MAX_GROUND_TUPLE: usize = 6;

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
    own_types: &'a [Definition],
    variables: Variables,
    /// Where the terms stand that are being looked at, unless they are passed to the program's own code.
    pub origin: Option<Origin>,
    /// Each list that is written out in full, its element and one of its items, with its length.
    pub items: Vec<([Node; 3], usize)>,
    /// The fields of each compound whose name is a word.
    pub compounds: Vec<(Functor, Vec<Node>)>,
}

impl<'a> Evidence<'a> {
    pub fn new(graph: &'a mut Graph, own_types: &'a [Definition]) -> Evidence<'a> {
        let (variables, items, compounds) = Default::default();
        Evidence { graph, own_types, variables, origin: None, items, compounds }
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
            _ if term.as_dict().is_some() => {
                let node = self.graph.used_as(Use::Dict);
                for (key, value) in term.as_dict().into_iter().flat_map(|dict| dict.pairs()) {
                    let value = self.term_within(value, domain, depth - 1);
                    let entry = self.graph.shaped(Form::Key(key.clone()), vec![value]);
                    self.graph.unify(node, entry, Merge::Both);
                }
                return node;
            }
            Term::Compound(compound) => {
                let (name, args) = (compound.name(), compound.args());
                let fields =
                    Vec::from_iter(args.iter().map(|arg| self.term_within(arg, domain, depth - 1)));
                if let (":", [module, _]) = (name.as_str(), args) {
                    self.mark(module, Use::Named);
                }
                if name.starts_with(char::is_alphabetic) {
                    self.compounds.push(((name.clone(), args.len()), fields.clone()));
                }
                let node = self.graph.shaped(Form::Functor(name.clone()), fields);
                self.graph.class_mut(node).shapes[0].origins.extend(self.origin);
                node
            }
            _ => self.graph.fresh(),
        };
        let class = self.graph.class_mut(node);
        class.domain = domain;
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
        node
    }

    fn list(&mut self, list: &Term, domain: Domain, depth: usize) -> Node {
        let (items, tail) = list.list_prefix();
        let items = Vec::from_iter(items.into_iter().map(|it| self.term_within(it, domain, depth)));
        let element = self.graph.fresh();
        let is_data = list.is_ground() && items.len() > MAX_GROUND_TUPLE;
        if *tail == Term::Nil && items.len() <= MAX_TUPLE && !is_data {
            let node = self.graph.shaped(Form::List, vec![element]);
            self.items.extend(items.iter().map(|&item| ([node, element, item], items.len())));
            if items.is_empty() {
                return node;
            }
            let tuple = self.graph.shaped(Form::Tuple, items);
            self.graph.unify(node, tuple, Merge::Both);
            return node;
        }
        let node = self.graph.list_of(element);
        items.into_iter().for_each(|item| self.graph.unify(element, item, Merge::Either));
        if let Term::Var(tail) = tail {
            let tail = self.variable(*tail);
            self.graph.unify(node, tail, Merge::Either);
        }
        node
    }

    /// Gives a term a shape whose fields are these terms.
    fn shape(&mut self, term: &Term, form: Form, fields: &[Term]) {
        let fields = fields.iter().map(|field| self.term(field, Domain::Unknown)).collect();
        let node = self.graph.shaped(form, fields);
        self.relate(term, node, Domain::Unknown);
    }

    /// For `must_be/2` and its kin.
    pub fn type_test(&mut self, name: &Term, value: &Term) {
        let is_own = |part: &Term| self.own_type(part).is_some();
        if name.as_var().is_some() {
            self.shape(name, Form::TypeName, std::slice::from_ref(value));
        } else if name.depth() < MAX_DEPTH as u32 && name.subterms().any(is_own) {
            let node = self.instance(name, &mut Variables::default());
            self.relate(value, node, Domain::Unknown);
        } else if let Some(checked) = parse_type(name) {
            self.declare(value, &checked);
        }
    }

    fn own_type(&self, name: &Term) -> Option<Node> {
        self.own_types.iter().find(|own| own.is_named(name)).map(|own| own.value)
    }

    /// For `Dict.key`, `Dict.get(key)` and `get_dict/3`.
    fn dict_access(&mut self, dict: &Term, selector: &Term, value: &Term) {
        let key = match selector.as_callable() {
            Some(("get", [key, default @ ..])) => {
                let node = self.term(value, Domain::Unknown);
                default.iter().for_each(|default| self.relate(default, node, Domain::Unknown));
                key
            }
            _ => selector,
        };
        self.mark(dict, Use::Dict);
        match key.is_dict_key() {
            true => self.shape(dict, Form::Key(key.clone()), std::slice::from_ref(value)),
            false => self.mark(key, Use::Atom),
        }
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
            ("call", [closure, args @ ..]) => self.shape(closure, Form::Call, args),
            ("phrase" | "call_dcg", [body, lists @ ..]) if matches!(lists.len(), 1 | 2) => {
                let node = self.term(&lists[0], Domain::Unknown);
                lists[1..].iter().for_each(|rest| self.relate(rest, node, Domain::Unknown));
                self.declare(&lists[0], &Type::List(Type::ANY.into()));
                self.shape(body, Form::Phrase, &lists[..1]);
            }
            (".", [dict, selector, value]) | ("get_dict", [selector, dict, value]) => {
                self.dict_access(dict, selector, value)
            }
            ("format", [template, args]) => self.format(template, args),
            _ => match library.describe(call) {
                Some(known) => {
                    if let ("option", [option, _, default])
                    | ("select_option", [option, _, _, default]) =
                        (call.name.as_str(), &call.args[..])
                        && let [value] = option.args()
                    {
                        let node = self.term(default, Domain::Unknown);
                        self.relate(value, node, Domain::Unknown);
                    }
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
        let node = self.of_type(declared);
        self.relate(term, node, Domain::Unknown);
    }

    fn format(&mut self, template: &Term, args: &Term) {
        self.mark(template, Use::Text);
        for (arg, usage) in args.list_prefix().0.into_iter().zip(format_uses(template)) {
            self.mark(arg, usage);
        }
    }

    pub fn mark(&mut self, term: &Term, usage: Use) {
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
        if let Some(own) = self.own_type(notation) {
            let node = self.graph.fresh();
            self.graph.class_mut(node).aliases.push(own);
            return node;
        }
        match notation.as_callable() {
            Some(("any", [])) => self.graph.used_as(Use::Opaque),
            Some(("expression", [])) => self.graph.used_as(Use::Arithmetic),
            Some(("dict", [])) => self.graph.used_as(Use::Dict),
            Some(("character", [])) => self.graph.used_as(Use::Character),
            Some(("?", [tested])) => {
                let node = self.graph.fresh();
                if let Some(Type::Kinds(kinds)) = parse_type(tested) {
                    let class = self.graph.class_mut(node);
                    (class.kinds, class.tested) = (kinds, kinds);
                }
                node
            }
            Some(("list", [element])) => {
                let element = self.instance(element, parameters);
                self.graph.list_of(element)
            }
            Some((name @ ("assoc" | "-"), fields @ [_, _])) => {
                let fields = fields.iter().map(|field| self.instance(field, parameters)).collect();
                let form = if name == "assoc" { Form::Assoc } else { Form::Functor(name.into()) };
                let node = self.graph.shaped(form, fields);
                self.graph.class_mut(node).shapes[0].add_origin(Origin::Body);
                node
            }
            _ => self.of_type(&parse_type(notation).unwrap_or(Type::ANY)),
        }
    }

    pub fn of_type(&mut self, declared: &Type) -> Node {
        super::given::node_of(self, declared, &[])
    }
}
