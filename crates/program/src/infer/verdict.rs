//! Chooses the one type that best fits all that is known about a value.

use concolog_term::{Atom, Kinds, Term, Type};

use super::graph::{Class, Domain, Graph, Node, Shape, Use};

/// What lies deeper in a type is `any`.
const MAX_DEPTH: usize = 4;
/// And so is all that comes after this many parts.
const MAX_PARTS: usize = 64;

const OPERATORS: [&str; 8] = ["+", "-", "*", "/", "//", "mod", "min", "max"];
const NUMERIC: [Use; 4] = [Use::Arithmetic, Use::Integer, Use::Float, Use::Code];
const TEXTUAL: [Use; 4] = [Use::Char, Use::Atom, Use::String, Use::Text];

pub fn verdict(graph: &Graph, node: Node) -> Type {
    Reading { graph, path: Vec::new(), parts: 0 }.read(node).unwrap_or(Type::ANY)
}

/// Whether the two could describe the elements of one list.
pub fn are_compatible(left: &Class, right: &Class) -> bool {
    let families = [Kinds::NUMBER, Kinds::TEXT, Kinds::COMPOUND];
    let both = kinds(left) | kinds(right);
    families.into_iter().any(|family| both.is_within(family))
}

/// The kinds of term that there is any sign of.
fn kinds(class: &Class) -> Kinds {
    let signs = [
        (class.has_any(&NUMERIC), Kinds::INTEGER),
        (class.has_any(&TEXTUAL), Kinds::ATOM),
        (!class.shapes.is_empty(), Kinds::COMPOUND),
    ];
    signs.into_iter().filter(|(holds, _)| *holds).fold(class.kinds, |all, (_, kind)| all | kind)
}

struct Reading<'g> {
    graph: &'g Graph,
    /// The classes that the present one is a part of.
    path: Vec<Node>,
    parts: usize,
}

impl Reading<'_> {
    /// A recursive structure has no type.
    fn read(&mut self, node: Node) -> Option<Type> {
        let root = self.graph.root(node);
        if self.path.contains(&root) {
            return None;
        }
        self.parts += 1;
        if self.path.len() == MAX_DEPTH || self.parts > MAX_PARTS {
            return Some(Type::ANY);
        }
        let class = self.graph.class(root);
        if let Some(missing) = class.closure {
            return Some(closures(missing));
        }
        // An expression that is passed on unevaluated stands for a number.
        let is_data = |shape: &&Shape| {
            !(class.has(Use::Arithmetic) && OPERATORS.contains(&shape.name.as_str()))
        };
        let shapes: Vec<&Shape> = class.shapes.iter().filter(is_data).collect();
        self.path.push(root);
        let found = match shapes[..] {
            [] => Some(scalar(class)),
            [only] if class.kinds.is_within(Kinds::COMPOUND) && !class.has_any(&NUMERIC) => {
                self.structure(only)
            }
            _ => Some(enumeration(class).unwrap_or_else(|| mixture(class))),
        };
        self.path.pop();
        found
    }

    fn structure(&mut self, shape: &Shape) -> Option<Type> {
        if let Some(element) = shape.element() {
            return Some(Type::List(self.read(element).unwrap_or(Type::ANY).into()));
        }
        // No notation names the keys of a dict.
        if shape.name == Atom::DICT {
            return Some(Type::Kinds(Kinds::COMPOUND));
        }
        let fields = shape.fields.iter().map(|&field| self.read(field)).collect::<Option<_>>()?;
        Some(Type::Compound(shape.name.clone(), fields))
    }
}

/// Built-in predicates that can be called with this many integers.
pub fn closures(missing: usize) -> Type {
    let goals = match missing {
        0 => vec![Term::atom("true"), Term::atom("fail")],
        1 => vec![Term::compound("@<", [Term::int(0)])],
        2 => vec![Term::atom("=")],
        3 => vec![Term::atom("plus")],
        _ => return Type::Kinds(Kinds::CALLABLE),
    };
    Type::OneOf(goals.into())
}

fn enumeration(class: &Class) -> Option<Type> {
    let is_complete = class.domain == Domain::Closed
        && !class.constants.is_empty()
        && !class.has_any(&[Use::Unlisted, Use::Pattern, Use::Character, Use::Structure])
        && !class.has_any(&NUMERIC);
    is_complete.then(|| Type::OneOf(class.constants.as_slice().into()))
}

/// For a value that has shapes and is something else besides.
fn mixture(class: &Class) -> Type {
    let is_flat = class.shapes.iter().all(|shape| shape.element().is_none());
    if is_flat && kinds(class) == Kinds::COMPOUND {
        Type::Kinds(Kinds::COMPOUND)
    } else {
        Type::ANY
    }
}

fn scalar(class: &Class) -> Type {
    let is_numeric = class.has_any(&NUMERIC) || class.kinds.intersects(Kinds::NUMBER);
    let is_textual = class.has_any(&TEXTUAL) || class.kinds.intersects(Kinds::TEXT);
    if let Some(listed) = enumeration(class) {
        return listed;
    }
    match (is_numeric, is_textual) {
        (false, false) if class.kinds == Kinds::COMPOUND => Type::Kinds(Kinds::COMPOUND),
        _ if class.has(Use::Structure) || class.kinds.intersects(Kinds::COMPOUND) => Type::ANY,
        // The predicates on text take numbers too.
        (true, true)
            if class.has_any(&NUMERIC)
                && !class.kinds.intersects(Kinds::TEXT)
                && !class.has(Use::Char) =>
        {
            number(class)
        }
        (true, true) if class.has(Use::Char) && !class.has_any(&NUMERIC) => Type::Char,
        (true, true) => Type::Kinds(number_kinds(class) | text_kinds(class)),
        (true, false) => number(class),
        (false, true) => text(class),
        _ if class.has(Use::Character) => Type::Char,
        _ if class.has(Use::Atomic) => Type::Kinds(Kinds::ATOM),
        // What is only compared or moved around reads best as a number.
        _ if class.has(Use::Part) && !class.has(Use::Opaque) => Type::Kinds(Kinds::INTEGER),
        _ => Type::ANY,
    }
}

fn number(class: &Class) -> Type {
    match class.has_any(&[Use::Code, Use::Character]) {
        true => Type::Code,
        false => Type::Kinds(number_kinds(class)),
    }
}

fn number_kinds(class: &Class) -> Kinds {
    let has_floats = class.has(Use::Float) || class.kinds.intersects(Kinds::FLOAT);
    if has_floats && !class.has(Use::Integer) { Kinds::NUMBER } else { Kinds::INTEGER }
}

fn text(class: &Class) -> Type {
    let is_char = |constant: &Term| Type::Char.admits(constant);
    // Small letters alone are as likely to be names, as of the nodes of a graph.
    let is_sign = |constant: &Term| {
        constant.as_atom().is_some_and(|name| !name.starts_with(char::is_lowercase))
    };
    let has_chars = class.constants.iter().all(is_char) && class.constants.iter().any(is_sign);
    match class.has_any(&[Use::Char, Use::Character]) || has_chars && class.has(Use::Part) {
        true => Type::Char,
        false => Type::Kinds(text_kinds(class)),
    }
}

/// Constants and tests tell atoms from strings. The predicates on text take either.
fn text_kinds(class: &Class) -> Kinds {
    match class.kinds & Kinds::TEXT {
        Kinds::NONE if class.has_any(&[Use::Atom, Use::Char]) && !class.has(Use::String) => {
            Kinds::ATOM
        }
        Kinds::NONE => Kinds::STRING,
        known => known,
    }
}
