//! The constants and the kinds of constant that best fit all that is known about a value.

use concolog_term::{Kinds, Term, Type};

use super::graph::{Class, Domain, Use};

/// A type keeps this many of the program's constants as examples.
const MAX_LIKED: usize = 12;

const NUMERIC: [Use; 4] = [Use::Arithmetic, Use::Integer, Use::Float, Use::Code];
const TEXTUAL: [Use; 4] = [Use::Char, Use::Atom, Use::String, Use::Text];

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

pub fn enumeration(class: &Class) -> Option<Type> {
    let is_complete = class.domain == Domain::Closed
        && !class.constants.is_empty()
        && !class.has_any(&[Use::Unlisted, Use::Pattern, Use::Character, Use::Structure])
        && !class.has_any(&NUMERIC);
    is_complete.then(|| Type::OneOf(class.constants.as_slice().into()))
}

/// The constants that a value with shapes can be as well.
pub fn besides_shapes(class: &Class) -> Vec<Type> {
    let is_open = |kinds: Kinds, uses: &[Use]| {
        class.tested.intersects(kinds)
            || class.has_any(uses)
            || class.has(Use::Unlisted) && class.kinds.intersects(kinds)
    };
    let mut members = Vec::new();
    if is_open(Kinds::NUMBER, &NUMERIC) {
        members.push(number(class));
    }
    if is_open(Kinds::TEXT, &TEXTUAL) {
        members.push(like(text(class), &class.constants));
    }
    let is_new = |it: &&Term| {
        it.args().is_empty() && **it != Term::Nil && !members.iter().any(|known| known.admits(it))
    };
    let listed = Vec::from_iter(class.constants.iter().filter(is_new).cloned());
    members.extend((!listed.is_empty()).then(|| Type::OneOf(listed.into())));
    members
}

/// The type, with those of the values that it has as its examples.
pub fn like(plain: Type, values: &[Term]) -> Type {
    let (inner, known) = match &plain {
        Type::Like(inner, known) => (&**inner, &known[..]),
        Type::Kinds(_) | Type::Between(..) => (&plain, &[][..]),
        _ => return plain,
    };
    let mut liked = Vec::new();
    for value in values.iter().chain(known).filter(|value| inner.admits(value)) {
        if liked.len() < MAX_LIKED && !liked.contains(value) {
            liked.push(value.clone());
        }
    }
    if liked.is_empty() { plain } else { Type::Like(inner.clone().into(), liked.into()) }
}

/// For a value that has no shapes.
pub fn scalar(class: &Class) -> Type {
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
        // A number, or a word that stands for one.
        (true, true) if class.has_any(&NUMERIC) && !class.has_any(&TEXTUAL) => {
            Type::union(&besides_shapes(class))
        }
        (true, true) => {
            like(Type::Kinds(number_kinds(class) | text_kinds(class)), &class.constants)
        }
        (true, false) => number(class),
        (false, true) if is_flag(class) => Type::OneOf(["true", "false"].map(Term::atom).into()),
        (false, true) => like(text(class), &class.constants),
        _ if class.has(Use::Character) => Type::Char,
        _ if class.has(Use::Atomic) => Type::Kinds(Kinds::ATOM),
        _ if class.has(Use::Part) && class.has(Use::Named) => Type::Kinds(Kinds::ATOM),
        // What is only compared or moved around reads best as a number.
        _ if class.has(Use::Part) && !class.has(Use::Opaque) => Type::Kinds(Kinds::INTEGER),
        _ => Type::ANY,
    }
}

fn is_flag(class: &Class) -> bool {
    let is_boolean = |it: &Term| matches!(it.as_callable(), Some(("true" | "false", [])));
    let is_other = class.has_any(&TEXTUAL) || class.tested != Kinds::NONE;
    !is_other && class.constants.iter().all(is_boolean)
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
