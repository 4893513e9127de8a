//! The changes that can be made at one place in a clause.

use concolog_term::{Number, Term};

use super::MutationKind;
use super::sites::{Place, Setting, Site};

/// Each comparison with its variant on the boundary, if it has one, and its negation.
const COMPARISONS: [(&str, &[&str]); 19] = [
    ("<", &["=<", ">="]),
    ("=<", &["<", ">"]),
    (">", &[">=", "=<"]),
    (">=", &[">", "<"]),
    ("=:=", &[r"=\="]),
    (r"=\=", &["=:="]),
    ("@<", &["@=<", "@>="]),
    ("@=<", &["@<", "@>"]),
    ("@>", &["@>=", "@=<"]),
    ("@>=", &["@>", "@<"]),
    ("==", &[r"\=="]),
    (r"\==", &["=="]),
    (r"\=", &["="]),
    ("#<", &["#=<", "#>="]),
    ("#=<", &["#<", "#>"]),
    ("#>", &["#>=", "#=<"]),
    ("#>=", &["#>", "#<"]),
    ("#=", &[r"#\="]),
    (r"#\=", &["#="]),
];

const OPERATORS: [(&str, &str); 21] = [
    ("+", "-"),
    ("-", "+"),
    ("*", "+"),
    ("/", "*"),
    ("//", "*"),
    ("div", "*"),
    ("mod", "//"),
    ("rem", "//"),
    ("**", "*"),
    ("^", "*"),
    ("min", "max"),
    ("max", "min"),
    (">>", "<<"),
    ("<<", ">>"),
    (r"/\", r"\/"),
    (r"\/", r"/\"),
    ("xor", r"\/"),
    ("floor", "ceiling"),
    ("ceiling", "floor"),
    ("round", "truncate"),
    ("truncate", "round"),
];

pub struct Edit<'t> {
    pub kind: MutationKind,
    pub position: usize,
    pub old: &'t Term,
    pub change: Change<'t>,
}

pub enum Change<'t> {
    Replace(Term),
    /// Changes the name of a compound, from the first to the second.
    Rename(&'t str, &'static str),
    /// Swaps this argument with the next.
    Swap(usize),
}

impl Edit<'_> {
    pub fn apply(&self, clause: &Term) -> Term {
        let mut positions = 0..;
        clause.rewrite(|_| (positions.next() == Some(self.position)).then(|| self.new_term()))
    }

    fn new_term(&self) -> Term {
        let (name, args) = self.old.as_callable().unwrap_or_default();
        match &self.change {
            Change::Replace(new) => new.clone(),
            Change::Rename(_, name) => Term::compound(*name, args),
            Change::Swap(first) => {
                let mut args = args.to_vec();
                args.swap(*first, first + 1);
                Term::compound(name, args)
            }
        }
    }
}

pub fn is_comparison(name: &str) -> bool {
    COMPARISONS.iter().any(|(known, _)| *known == name)
}

pub fn edits<'t>(site: &Site<'t>) -> Vec<Edit<'t>> {
    let mut found = Vec::new();
    let mut add = |kind, changes: Vec<Change<'t>>| {
        let edit = |change| Edit { kind, position: site.position, old: site.term, change };
        found.extend(changes.into_iter().map(edit));
    };
    match site.place {
        Place::Head => add(MutationKind::SwapArguments, swaps(site)),
        Place::Goal(setting) => {
            let is_cut = *site.term == Term::atom("!");
            let kind = if is_cut { MutationKind::DropCut } else { MutationKind::DropGoal };
            add(kind, removal(site, setting).into_iter().collect());
            add(MutationKind::Comparison, comparisons(site.term, setting));
            add(MutationKind::SwapArguments, swaps(site));
            if matches!(site.term, Term::String(_)) {
                add(MutationKind::Constant, other_constants(site.term));
            }
        }
        Place::Expression if site.term.as_callable().is_some() => {
            add(MutationKind::Operator, other_operator(site.term).into_iter().collect());
        }
        Place::Expression | Place::Data => add(MutationKind::Constant, other_constants(site.term)),
        Place::Clause | Place::Left { .. } | Place::Closure | Place::Fixed => {}
    }
    found
}

fn removal<'t>(site: &Site, setting: Setting) -> Option<Change<'t>> {
    let is_control = matches!(
        site.term.as_callable(),
        Some(("," | ";" | "|" | "->" | "*->" | ":", [_, _]) | ("{}", [_]))
    );
    let nothing = if setting.is_grammar { Term::Nil } else { Term::atom("true") };
    (!is_control && !setting.is_sole && *site.term != nothing).then_some(Change::Replace(nothing))
}

fn comparisons(goal: &Term, setting: Setting) -> Vec<Change<'_>> {
    let (Some((name, [_, _])), false) = (goal.as_callable(), setting.is_grammar) else {
        return Vec::new();
    };
    let others = match COMPARISONS.iter().find(|(known, _)| *known == name) {
        Some((_, others)) => *others,
        None if name == "=" && setting.is_test => &[r"\="],
        None => &[],
    };
    others.iter().map(|other| Change::Rename(name, other)).collect()
}

fn swaps<'t>(site: &Site) -> Vec<Change<'t>> {
    let Some((name, args)) = site.term.as_callable() else { return Vec::new() };
    // To swap the sides of a comparison changes nothing, or only what a new comparison does.
    if is_comparison(name) || matches!(name, "=" | "=@=" | r"\=@=" | "dif" | "same_length" | "[|]")
    {
        return Vec::new();
    }
    let can_swap = |&first: &usize| {
        site.parts[first..first + 2] == [Place::Data; 2]
            && args[first] != args[first + 1]
            && (name, args.len(), first) != ("plus", 3, 0)
    };
    (0..args.len().saturating_sub(1)).filter(can_swap).map(Change::Swap).collect()
}

fn other_operator(expression: &Term) -> Option<Change<'_>> {
    match expression.as_callable()? {
        ("-" | "abs", [operand]) => Some(Change::Replace(operand.clone())),
        ("+", [_]) => None,
        ("+" | "-" | ">>" | "<<", [_, right]) if right.as_int() == Some(0) => None,
        ("/" | "//" | "div" | "**" | "^", [_, right]) if right.as_int() == Some(1) => None,
        (name, [_] | [_, _]) => OPERATORS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, other)| Change::Rename(name, other)),
        _ => None,
    }
}

fn other_constants<'t>(constant: &Term) -> Vec<Change<'t>> {
    let others = match constant {
        Term::Number(Number::Int(value)) => [value.checked_add(1), value.checked_sub(1)]
            .into_iter()
            .flatten()
            .map(Term::int)
            .collect(),
        Term::Number(Number::Float(value)) => {
            vec![Number::Float(if *value == 0.0 { 1.0 } else { value / 2.0 }).into()]
        }
        Term::Number(_) => vec![Term::int(0)],
        Term::Atom(name) => vec![Term::atom(other_text(name))],
        Term::String(text) => vec![Term::string(other_text(text))],
        Term::Var(_) | Term::Nil | Term::Compound(_) => Vec::new(),
    };
    others.into_iter().map(Change::Replace).collect()
}

/// One character stays one character, and a truth value stays one.
fn other_text(text: &str) -> String {
    match text {
        "true" => "false".into(),
        "false" => "true".into(),
        "x" => "y".into(),
        _ if text.chars().count() == 1 => "x".into(),
        _ => format!("x{text}"),
    }
}
