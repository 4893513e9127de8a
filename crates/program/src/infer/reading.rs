//! Reads the graph as a tree grammar: the one type that best fits all that is known about a value.

use concolog_term::{Assoc, Kinds, Term, Type};
use rustc_hash::FxHashMap;

use super::Analysis;
use super::closures::Closures;
use super::graph::{Class, Domain, Form, Merge, Node, Origin, Use};
use super::rules::enclose;
use super::scalars::{besides_shapes, enumeration, like, scalar};
use crate::Mode;
use crate::types::tuple;

/// What lies deeper in a type is `any`.
const MAX_DEPTH: usize = 14;
/// And so is all that comes after this many structures.
const MAX_STRUCTURES: usize = 400;
/// A structure with more parts becomes a rule when it is needed again.
const MAX_REPEATED: usize = 12;
/// A place is described by this many classes at most.
const MAX_CLASSES: usize = 12;

const OPERATORS: [&str; 8] = ["+", "-", "*", "/", "//", "mod", "min", "max"];

pub struct Reading<'a> {
    analysis: &'a Analysis<'a>,
    closures: &'a Closures<'a>,
    /// The classes that stand for the parameters of a type.
    pub given: Vec<(Node, Type)>,
    pub is_input: bool,
    states: FxHashMap<Vec<Node>, State>,
    rules: Vec<Type>,
    depth: usize,
    parts: usize,
    structures: usize,
}

enum State {
    /// It is being read, and has a rule if it has been met within itself.
    Open(Option<usize>),
    /// Its type, and how many parts that has.
    Done(Type, usize),
}

/// The classes that describe the values in one place, and those that callers have there.
#[derive(Clone, Default)]
pub struct Place {
    pub own: Vec<Node>,
    pub passed: Vec<Node>,
}

/// The shapes of one form in several classes.
struct Layout {
    form: Form,
    fields: Vec<Place>,
    origins: Vec<Origin>,
}

impl<'a> Reading<'a> {
    pub fn new(analysis: &'a Analysis<'a>, closures: &'a Closures<'a>) -> Reading<'a> {
        let (given, states, rules) = Default::default();
        Reading {
            analysis,
            closures,
            given,
            is_input: true,
            states,
            rules,
            depth: 0,
            parts: 0,
            structures: 0,
        }
    }

    pub fn whole(mut self, place: &Place) -> Type {
        let open = self.read(place);
        enclose(&open, &self.rules)
    }

    /// A type that refers to no rule of the present one.
    fn apart(&mut self, place: &Place) -> Type {
        let mut inner = Reading::new(self.analysis, self.closures);
        (inner.depth, inner.structures) = (self.depth + 3, self.structures);
        let open = inner.read(place);
        self.structures = inner.structures;
        enclose(&open, &inner.rules)
    }

    fn class(&self, node: Node) -> &'a Class {
        self.analysis.types.graph.class(node)
    }

    /// The roots of the nodes and of their aliases, without those that say nothing themselves.
    fn informed(&self, nodes: &[Node]) -> Vec<Node> {
        let mut roots = Vec::new();
        let mut pending = Vec::from_iter(nodes.iter().rev().copied());
        while let Some(node) = pending.pop().filter(|_| roots.len() < 4 * MAX_CLASSES) {
            let root = self.analysis.types.graph.root(node);
            if !roots.contains(&root) {
                roots.push(root);
                pending.extend(self.class(root).aliases.iter().rev());
            }
        }
        roots.retain(|&root| !self.class(root).is_blank());
        roots.truncate(MAX_CLASSES);
        roots
    }

    fn read(&mut self, place: &Place) -> Type {
        let graph = &self.analysis.types.graph;
        let is_given =
            |node: Node| place.own.iter().any(|&own| graph.root(own) == graph.root(node));
        if let Some((_, given)) = self.given.iter().find(|(node, _)| is_given(*node)) {
            return given.clone();
        }
        let mut nodes = self.informed(&place.own);
        let is_borrowed = nodes.is_empty();
        if is_borrowed {
            let mut passed = place.passed.iter().map(|&node| self.informed(&[node]));
            nodes = passed.find(|nodes| !nodes.is_empty()).unwrap_or_default();
        }
        let mut class = Class::default();
        nodes.iter().chain(&place.own).for_each(|&it| class.absorb(self.class(it), Merge::Either));
        if is_borrowed {
            // That others use only some constants here says nothing of this predicate.
            class.domain = Domain::Open;
        }
        self.parts += 1;
        let mut layouts = self.layouts(&nodes, &place.passed, &class);
        // An input shares its class with the results that it is copied to.
        let is_code = class.has(Use::Terminal) && class.has(Use::Code);
        if (is_code || layouts.len() > 1) && self.is_input {
            let is_functor = |layout: &Layout| matches!(layout.form, Form::Functor(_));
            match layouts.iter().any(|layout| self.is_matched(layout)) {
                true => layouts.retain(|layout| !is_functor(layout) || self.is_matched(layout)),
                false if is_code => return Type::Code,
                false => {}
            }
        }
        if layouts.is_empty() && !class.has(Use::Dict) {
            return scalar(&class);
        }
        nodes.sort_unstable();
        if let Some(known) = self.recall(&nodes) {
            return known;
        }
        self.structures += 1;
        if self.depth >= MAX_DEPTH || self.structures > MAX_STRUCTURES {
            return Type::ANY;
        }
        let before = self.parts;
        self.states.insert(nodes.clone(), State::Open(None));
        self.depth += 1;
        let mut found = self.structures(&class, &layouts, place, &nodes);
        self.depth -= 1;
        if let State::Open(Some(rule)) = self.states[&nodes] {
            self.rules[rule] = std::mem::replace(&mut found, Type::Rule(rule));
            self.parts = before;
        }
        self.states.insert(nodes, State::Done(found.clone(), self.parts - before));
        found
    }

    /// Whether some clause takes an input of this shape apart.
    fn is_matched(&self, layout: &Layout) -> bool {
        layout.origins.iter().any(|origin| match *origin {
            Origin::Body => true,
            Origin::Head(id, position) => {
                self.analysis.likely_modes(id).get(position) != Some(&Mode::Out)
            }
        })
    }

    fn recall(&mut self, nodes: &[Node]) -> Option<Type> {
        let (state, rule) = (self.states.get_mut(nodes)?, self.rules.len());
        match state {
            State::Open(Some(rule)) => return Some(Type::Rule(*rule)),
            State::Done(known, parts) if *parts <= MAX_REPEATED => {
                self.parts += *parts;
                return Some(known.clone());
            }
            State::Open(None) => {
                self.rules.push(Type::ANY);
                *state = State::Open(Some(rule));
            }
            State::Done(known, _) => {
                self.rules.push(known.clone());
                *state = State::Done(Type::Rule(rule), 0);
            }
        }
        Some(Type::Rule(rule))
    }

    fn layouts(&self, nodes: &[Node], passed: &[Node], class: &Class) -> Vec<Layout> {
        let mut layouts: Vec<Layout> = Vec::new();
        let own = nodes.iter().map(|&node| (node, true));
        for (node, is_own) in own.chain(passed.iter().map(|&node| (node, false))) {
            for shape in &self.class(node).shapes {
                let count = shape.fields.len();
                let known =
                    layouts.iter().position(|it| it.form == shape.form && it.fields.len() == count);
                if known.is_none() && is_own {
                    let fields = vec![Place::default(); count];
                    layouts.push(Layout { form: shape.form.clone(), fields, origins: Vec::new() });
                }
                let Some(at) = known.or(is_own.then(|| layouts.len() - 1)) else { continue };
                layouts[at].origins.extend(shape.origins.iter().filter(|_| is_own));
                for (place, &field) in layouts[at].fields.iter_mut().zip(&shape.fields) {
                    if is_own { &mut place.own } else { &mut place.passed }.push(field);
                }
            }
        }
        // An expression that is passed on unevaluated stands for a number.
        layouts.retain(|layout| match &layout.form {
            Form::Functor(name) if layout.origins.is_empty() && class.has(Use::Arithmetic) => {
                !OPERATORS.contains(&name.as_str())
            }
            _ => true,
        });
        layouts
    }

    fn structures(
        &mut self,
        class: &Class,
        layouts: &[Layout],
        place: &Place,
        key: &[Node],
    ) -> Type {
        if let Some(called) = layouts.iter().find(|layout| layout.form.is_goal()) {
            return self.goals(class, called, layouts, place);
        }
        if let Some(listed) = enumeration(class).filter(|_| {
            layouts.len() > 1 && layouts.iter().any(|it| matches!(it.form, Form::Functor(_)))
        }) {
            return listed;
        }
        let is_tuple = class.is_tuple(layouts.iter().map(|it| (&it.form, it.fields.len())));
        let has_assoc = layouts.iter().any(|layout| layout.form == Form::Assoc);
        let mut members = besides_shapes(class);
        members.retain(|member| !(has_assoc && member.admits(&Term::atom("t"))));
        let mut keys = Vec::new();
        for layout in layouts {
            match &layout.form {
                Form::Functor(name) if has_assoc && name.as_str() == "t" => {}
                Form::Functor(name) => {
                    let fields = super::calendar::in_range(name, self.fields(layout));
                    members.push(Type::Compound(name.clone(), fields.into()))
                }
                Form::Tuple if is_tuple => members.push(tuple(self.fields(layout))),
                Form::List if is_tuple => members.extend(
                    class.constants.contains(&Term::Nil).then_some(Type::Kinds(Kinds::NIL)),
                ),
                Form::List => members.push(Type::List(self.read(&layout.fields[0]).into())),
                Form::Key(key) => keys.push((key.clone(), self.read(&layout.fields[0]))),
                Form::Assoc => members
                    .push(Assoc::of(self.apart(&layout.fields[0]), self.apart(&layout.fields[1]))),
                Form::TypeName => {
                    members.push(Type::OneOf(["integer", "atom", "list"].map(Term::atom).into()))
                }
                Form::Tuple | Form::Call | Form::Phrase => {}
            }
        }
        keys.sort_by(|first, second| first.0.cmp(&second.0));
        members.extend(class.has(Use::Dict).then(|| Type::Dict(keys.into())));
        let own_rule = match self.states[key] {
            State::Open(rule) => rule.map(Type::Rule),
            State::Done(..) => None,
        };
        let is_nested_list = layouts.iter().all(|it| matches!(it.form, Form::List | Form::Tuple))
            && own_rule
                .as_ref()
                .is_some_and(|rule| members.contains(&Type::List(rule.clone().into())));
        // One list or one record is what its author meant, whatever else a clause lets through.
        if members.len() > 1 || own_rule.is_some() {
            if class.has(Use::CatchAll) {
                members.push(Type::ANY);
            } else if is_nested_list && class.domain != Domain::Closed {
                members.push(Type::Kinds(Kinds::ATOMIC));
            } else if class.has(Use::Structure) || class.tested.intersects(Kinds::COMPOUND) {
                members.push(Type::Kinds(Kinds::COMPOUND));
            }
        }
        one_of(members)
    }

    /// A field of which nothing is known here has the type that it has elsewhere in the program.
    fn fields(&mut self, layout: &Layout) -> Vec<Type> {
        let Form::Functor(name) = &layout.form else {
            return layout.fields.iter().map(|field| self.read(field)).collect();
        };
        let (analysis, functor) = (self.analysis, (name.clone(), layout.fields.len()));
        let field = |(position, place): (usize, &Place)| {
            let mut place = place.clone();
            if self.informed(&place.own).is_empty() {
                let others = analysis.types.compounds.get(&functor).into_iter().flatten();
                let others = others.map(|fields| fields[position]).take(16 * MAX_CLASSES);
                let richest =
                    others.enumerate().min_by_key(|&(at, node)| (poverty(self.class(node)), at));
                place.passed.extend(richest.map(|(_, node)| node));
            }
            like(self.read(&place), &analysis.examples.field_values(&functor, position))
        };
        layout.fields.iter().enumerate().map(field).collect()
    }

    /// The closures that fit, and the forms of goal that the program takes apart itself.
    fn goals(&mut self, class: &Class, called: &Layout, layouts: &[Layout], place: &Place) -> Type {
        let arguments = Vec::from_iter(called.fields.iter().map(|field| self.apart(field)));
        let passed = place.passed.iter().flat_map(|&node| &self.class(node).constants);
        let passed = Vec::from_iter(passed.chain(&class.constants));
        let mut members = vec![match called.form {
            Form::Phrase => self.closures.bodies(&arguments[0], &passed),
            _ => self.closures.fitting(&arguments, &passed),
        }];
        for layout in layouts {
            if let Form::Functor(name) = &layout.form
                && self.is_matched(layout)
                && !matches!(name.as_str(), ":" | "^")
            {
                members.push(Type::Compound(name.clone(), self.fields(layout).into()));
            }
        }
        one_of(members)
    }
}

/// Lower for a class that says more.
fn poverty(class: &Class) -> (bool, usize, bool) {
    let is_typed =
        class.has_any(&[Use::Arithmetic, Use::Integer, Use::Atom, Use::String, Use::Code]);
    (
        !(is_typed && class.shapes.is_empty()),
        usize::MAX - class.shapes.len(),
        class.kinds == Kinds::NONE,
    )
}

/// Unlike [`Type::union`], it keeps a member that a later one includes, as an example of that.
fn one_of(mut members: Vec<Type>) -> Type {
    match members.len() {
        0 => Type::ANY,
        1 => members.remove(0),
        _ => Type::Union(members.into()),
    }
}
