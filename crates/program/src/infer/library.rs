//! The types and modes of built-in and library predicates.

use concolog_syntax::{OpType, Operators, ReadFlags, parse_term};
use concolog_term::Term;
use rustc_hash::FxHashMap;

use super::steps::Call;

pub struct Library {
    predicates: FxHashMap<&'static str, Vec<Description>>,
    /// The lines of `closures.txt`, whose types and modes are those of the missing arguments.
    pub closures: Vec<(Term, Description)>,
}

/// One line of `library.txt`, whose header explains the notation.
#[derive(Clone)]
pub struct Description {
    pub types: Vec<Term>,
    pub modes: Vec<&'static str>,
}

impl Library {
    pub fn new() -> Library {
        let mut operators = Operators::default();
        operators.define(200, OpType::Fy, "?").expect("this definition is valid");
        let rows = |table: &'static str| {
            let lines = table.lines().filter(|line| !line.is_empty() && !line.starts_with('%'));
            lines.map(|line| parse_line(line, &operators).expect("the table is valid"))
        };
        let mut predicates: FxHashMap<&str, Vec<Description>> = FxHashMap::default();
        for (names, description) in rows(include_str!("library.txt")) {
            for name in names.split_whitespace() {
                predicates.entry(name).or_default().push(description.clone());
            }
        }
        let goal = |text| parse_term(text, &operators, &ReadFlags::default());
        let closures = rows(include_str!("closures.txt"))
            .map(|(text, description)| (goal(text).expect("the table is valid").term, description));
        Library { predicates, closures: closures.collect() }
    }

    pub fn describe(&self, call: &Call) -> Option<&Description> {
        self.find(&call.name, call.args.len())
    }

    pub fn find(&self, name: &str, arity: usize) -> Option<&Description> {
        self.predicates.get(name)?.iter().find(|known| known.types.len() == arity)
    }
}

fn parse_line(line: &'static str, operators: &Operators) -> Option<(&'static str, Description)> {
    let (names, rest) = line.split_once('|')?;
    let (types, modes) = rest.split_once('|')?;
    let list = parse_term(&format!("[{types}]"), operators, &ReadFlags::default()).ok()?.term;
    let types: Vec<Term> = list.as_list()?.into_iter().cloned().collect();
    let modes: Vec<&str> = modes.split_whitespace().collect();
    let fits = modes.iter().all(|mode| mode.trim_end_matches('*').len() == types.len());
    fits.then_some((names, Description { types, modes }))
}
