//! Tells what each subterm of a clause is: a goal, an expression or data.

use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::meta::{Role, role};

/// The names and arities that the program defines, which hide those of the library.
pub type Defined<'p> = FxHashSet<(&'p str, usize)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Clause,
    /// A head, with the guard or the pushback after it.
    Left {
        is_grammar: bool,
    },
    Head,
    Goal(Setting),
    /// A goal that lacks arguments.
    Closure,
    Expression,
    Data,
    /// It is not mutated, and neither are its parts.
    Fixed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setting {
    pub is_grammar: bool,
    /// It is in a condition or under a negation.
    pub is_test: bool,
    /// It is all that another goal is given to call.
    pub is_sole: bool,
}

pub struct Site<'t> {
    /// Its index among the clause's subterms.
    pub position: usize,
    pub term: &'t Term,
    pub place: Place,
    /// The places of its arguments.
    pub parts: Vec<Place>,
}

pub fn sites<'t>(clause: &'t Term, defined: &Defined) -> Vec<Site<'t>> {
    let mut found = Vec::new();
    let mut pending = vec![(clause, Place::Clause)];
    while let Some((term, place)) = pending.pop() {
        let place = settle(term, place);
        let parts = parts(term, place, defined);
        pending.extend(term.args().iter().zip(parts.iter().copied()).rev());
        found.push(Site { position: found.len(), term, place, parts });
    }
    found
}

/// Narrows a place by what stands in it.
fn settle(term: &Term, place: Place) -> Place {
    match (place, term.as_callable()) {
        (Place::Clause, Some((":-" | "=>" | "-->", [_, _])))
        | (Place::Left { .. }, Some((",", [_, _]))) => place,
        (Place::Clause | Place::Left { .. }, _) => Place::Head,
        // These change nothing that a test can see.
        (Place::Goal(_), Some(("debug", [_, _, _]) | ("assertion", [_]) | ("true", []))) => {
            Place::Fixed
        }
        _ => place,
    }
}

fn parts(term: &Term, place: Place, defined: &Defined) -> Vec<Place> {
    let Some((name, args)) = term.as_callable() else { return Vec::new() };
    let body = |is_grammar| Place::Goal(Setting { is_grammar, ..Setting::default() });
    match (place, name, args.len()) {
        (Place::Clause, ..) => vec![Place::Left { is_grammar: name == "-->" }, body(name == "-->")],
        (Place::Left { is_grammar: true }, ..) => vec![Place::Head, Place::Data],
        (Place::Left { .. }, ..) => {
            vec![Place::Head, Place::Goal(Setting { is_test: true, ..Setting::default() })]
        }
        (Place::Head | Place::Goal(_) | Place::Closure, ":", 2) => vec![Place::Fixed, place],
        (Place::Closure, ">>", 2) => {
            vec![Place::Fixed, Place::Goal(Setting { is_sole: true, ..Setting::default() })]
        }
        (Place::Goal(setting), _, arity) => {
            let is_own = defined.contains(&(name, arity));
            let argument = |position| match control_argument(name, arity, position, setting) {
                Some(setting) => Place::Goal(setting),
                None if is_own || setting.is_grammar => Place::Data,
                None => library_argument(name, arity, position),
            };
            (0..arity).map(argument).collect()
        }
        (Place::Head | Place::Closure, _, arity) => vec![Place::Data; arity],
        (_, _, arity) => vec![place; arity],
    }
}

fn control_argument(name: &str, arity: usize, position: usize, outer: Setting) -> Option<Setting> {
    let inner = Setting { is_sole: false, ..outer };
    Some(match (name, arity, position) {
        ("->" | "*->", 2, 0) => Setting { is_test: true, ..inner },
        ("," | ";" | "|" | "->" | "*->", 2, _) => inner,
        (r"\+", 1, _) => Setting { is_test: true, is_sole: true, ..outer },
        ("{}", 1, _) if outer.is_grammar => Setting { is_grammar: false, ..inner },
        _ => return None,
    })
}

fn library_argument(name: &str, arity: usize, position: usize) -> Place {
    let sole = Setting { is_sole: true, ..Setting::default() };
    match (role(name, arity, position), name.trim_start_matches('#'), arity, position) {
        (Role::Closure(0), "not", ..) => Place::Goal(Setting { is_test: true, ..sole }),
        (Role::Closure(0), ..) => Place::Goal(sole),
        (Role::Closure(_), ..) => Place::Closure,
        (Role::Grammar, ..) => Place::Goal(Setting { is_grammar: true, ..sole }),
        (_, "is" | "<" | ">" | "=<" | ">=" | "=:=" | r"=\=", 2, _) => Place::Expression,
        (_, "=" | r"\=", 2, _) if name.starts_with('#') => Place::Expression,
        // Keywords of the library, where any other value is an error.
        (_, "must_be" | "is_of_type" | "aggregate_all" | "aggregate" | "labeling", _, 0)
        | (_, "char_type" | "code_type", 2, 1)
        | (_, "sort", 4, 1)
        | (_, "format", 3, 0) => Place::Fixed,
        _ => Place::Data,
    }
}
