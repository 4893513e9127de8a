//! Terms, goals, substitutions and sets of labels, as text.

use std::collections::{BTreeMap, BTreeSet};

use concolog_syntax::{Operators, WriteOptions, write_term};
use concolog_term::{Atom, Term, VarId};

use crate::semantics::{conjuncts, map_goals};
use crate::{Clause, Goal, Literal, Substitution, Unifier};

/// The rest of a term is left out after this many symbols, and of a goal after this many atoms.
const SYMBOLS_SHOWN: usize = 300;
const ATOMS_SHOWN: usize = 20;
/// A larger set of labels is written with ranges.
const LABELS_SHOWN: usize = 12;
const ARGUMENT_PRIORITY: u16 = 999;

/// Writes terms, and names each variable when it first appears.
pub struct Notation<'a> {
    operators: &'a Operators,
    /// What a variable without a name should be named after.
    stem: &'a dyn Fn(VarId) -> String,
    names: BTreeMap<VarId, Atom>,
    taken: BTreeSet<Atom>,
    /// How many numbered names each stem has given.
    copies: BTreeMap<String, usize>,
}

impl<'a> Notation<'a> {
    pub fn new(
        operators: &'a Operators,
        names: &[(Atom, VarId)],
        stem: &'a dyn Fn(VarId) -> String,
    ) -> Notation<'a> {
        let taken = names.iter().map(|(name, _)| name.clone()).collect();
        let names = names.iter().map(|(name, var)| (*var, name.clone())).collect();
        Notation { operators, stem, names, taken, copies: BTreeMap::new() }
    }

    fn name(&mut self, var: VarId) -> Atom {
        if let Some(name) = self.names.get(&var) {
            return name.clone();
        }
        let stem = (self.stem)(var);
        let mut name = Atom::new(&stem);
        while name.is_empty() || !self.taken.insert(name.clone()) {
            let copies = self.copies.entry(stem.clone()).or_default();
            *copies += 1;
            name = Atom::from(format!("{stem}_{copies}"));
        }
        self.names.insert(var, name.clone());
        name
    }

    pub fn term(&mut self, term: &Term) -> String {
        let term = shortened(term);
        let variable_names = term.vars().into_iter().map(|var| (self.name(var), var)).collect();
        write(&term, self.operators, variable_names)
    }

    pub fn goal(&mut self, goal: &Goal) -> String {
        if goal.literals.is_empty() {
            return "true".to_owned();
        }
        let shown = goal.literals.iter().take(ATOMS_SHOWN);
        let mut atoms: Vec<String> = shown.map(|literal| self.term(&scoped(literal))).collect();
        if goal.literals.len() > ATOMS_SHOWN {
            atoms.push(format!("and {} more", goal.literals.len() - ATOMS_SHOWN));
        }
        atoms.join(", ")
    }

    pub fn clause(&mut self, clause: &Clause) -> String {
        clause_text(clause, |term| self.term(term))
    }

    pub fn substitution(&mut self, substitution: &Substitution) -> String {
        let binding = |(var, value)| format!("{}/{}", self.name(var), self.term(value));
        format!("{{{}}}", substitution.iter().map(binding).collect::<Vec<_>>().join(", "))
    }
}

fn write(term: &Term, operators: &Operators, variable_names: Vec<(Atom, VarId)>) -> String {
    let options =
        WriteOptions { variable_names, priority: ARGUMENT_PRIORITY, ..WriteOptions::listing() };
    write_term(term, operators, &options)
}

fn shortened(term: &Term) -> Term {
    let mut symbols = 0;
    term.rewrite(|part| {
        symbols += 1;
        (symbols > SYMBOLS_SHOWN && part.depth() > 0).then(|| Term::atom("..."))
    })
}

/// The literal with each cut written `!^m`.
fn scoped(literal: &Literal) -> Term {
    map_goals(&literal.term, |goal| match (goal.as_callable(), literal.scope) {
        (Some(("!", [])), Some(scope)) => {
            Term::compound("^", [goal.clone(), Term::int(scope.0.into())])
        }
        _ => goal.clone(),
    })
}

fn clause_text(clause: &Clause, mut write: impl FnMut(&Term) -> String) -> String {
    let head = write(&clause.head);
    let body: Vec<String> = conjuncts(&clause.body).into_iter().map(write).collect();
    if body.is_empty() { format!("{head}.") } else { format!("{head} :- {}.", body.join(", ")) }
}

/// A clause as its source has it, with `_` for an unnamed variable that occurs once.
pub fn source_clause(clause: &Clause, names: &[(Atom, VarId)], operators: &Operators) -> String {
    let mut occurrences: BTreeMap<VarId, usize> = BTreeMap::new();
    for var in clause.head.var_occurrences().chain(clause.body.var_occurrences()) {
        *occurrences.entry(var).or_default() += 1;
    }
    let single = occurrences.into_iter().filter(|(_, count)| *count == 1);
    let names: Vec<_> =
        names.iter().cloned().chain(single.map(|(var, _)| (Atom::new("_"), var))).collect();
    clause_text(clause, |term| write(&shortened(term), operators, names.clone()))
}

pub fn label_set(labels: &[u32]) -> String {
    let runs = labels.chunk_by(|one, next| labels.len() > LABELS_SHOWN && next.abs_diff(*one) == 1);
    let run = |run: &[u32]| match run {
        [first, .., last] => format!("l{first}..l{last}"),
        _ => format!("l{}", run[0]),
    };
    format!("{{{}}}", runs.map(run).collect::<Vec<_>>().join(", "))
}

/// A trace, like `({l3}, {l6, l7})`.
pub fn render_trace(trace: &[Vec<u32>]) -> String {
    format!("({})", trace.iter().map(|labels| label_set(labels)).collect::<Vec<_>>().join(", "))
}

/// A substitution, like `{X/s(U), Y/U_1, Z/f(_1)}`. `names` are those of the atom's variables.
/// Those of the set U are named after it.
pub fn render_unifier(unifier: &Unifier, names: &[(Atom, VarId)], operators: &Operators) -> String {
    let stem = |var| if unifier.u_variables.contains(&var) { "U" } else { "" }.to_owned();
    Notation::new(operators, names, &stem).substitution(&unifier.substitution)
}
