//! The types and modes of built-in and library predicates.

use concolog_syntax::{OpType, Operators, ReadFlags, parse_term};
use concolog_term::Term;
use rustc_hash::FxHashMap;

use super::steps::Call;

pub struct Library(FxHashMap<&'static str, Vec<Description>>);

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
        let mut table: FxHashMap<&str, Vec<Description>> = FxHashMap::default();
        let lines = include_str!("library.txt").lines();
        for line in lines.filter(|line| !line.is_empty() && !line.starts_with('%')) {
            let (names, description) = parse_line(line, &operators).expect("the table is valid");
            for name in names.split_whitespace() {
                table.entry(name).or_default().push(description.clone());
            }
        }
        Library(table)
    }

    pub fn describe(&self, call: &Call) -> Option<&Description> {
        self.0.get(call.name.as_str())?.iter().find(|known| known.types.len() == call.args.len())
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
