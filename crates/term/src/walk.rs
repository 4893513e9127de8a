//! Traversals, each with its own stack.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Compound, Term, VarId};

impl Term {
    /// The term and all that it contains, depth first and left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.subterms_within(|_| true)
    }

    fn subterms_within(&self, enter: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let mut next = Some(self);
        let mut pending: Vec<&Term> = Vec::new();
        std::iter::from_fn(move || {
            let term = next.take().or_else(|| pending.pop())?;
            if enter(term)
                && let Some((first, rest)) = term.args().split_first()
            {
                pending.extend(rest.iter().rev());
                next = Some(first);
            }
            Some(term)
        })
    }

    /// Each occurrence of a variable, left to right.
    pub fn var_occurrences(&self) -> impl Iterator<Item = VarId> {
        self.subterms_within(|term| !term.is_ground()).filter_map(Term::as_var)
    }

    /// The distinct variables, in order of first occurrence.
    pub fn vars(&self) -> Vec<VarId> {
        let mut seen = FxHashSet::default();
        self.var_occurrences().filter(|var| seen.insert(*var)).collect()
    }

    /// The first id above those of all the variables in the term.
    pub fn var_limit(&self) -> u32 {
        self.var_occurrences().map(|var| var.0 + 1).max().unwrap_or(0)
    }

    /// Replaces each occurrence of a variable, left to right. Replacements are not visited.
    pub fn map_vars(&self, mut replace: impl FnMut(VarId) -> Term) -> Term {
        self.rewrite(|term| match term {
            Term::Var(var) => Some(replace(*var)),
            _ => term.is_ground().then(|| term.clone()),
        })
    }

    /// Rebuilds the term from the top. Where `replace` gives a term, that stands for the whole subterm.
    pub fn rewrite(&self, mut replace: impl FnMut(&Term) -> Option<Term>) -> Term {
        let mut open: Vec<(&Compound, Vec<Term>)> = Vec::new();
        let mut current = self;
        loop {
            let mut done = match (replace(current), current) {
                (Some(replacement), _) => replacement,
                (None, Term::Compound(compound)) if !compound.args().is_empty() => {
                    open.push((compound, Vec::with_capacity(compound.args().len())));
                    current = &compound.args()[0];
                    continue;
                }
                (None, _) => current.clone(),
            };
            loop {
                let Some((compound, mut args)) = open.pop() else { return done };
                args.push(done);
                if let Some(next) = compound.args().get(args.len()) {
                    current = next;
                    open.push((compound, args));
                    break;
                }
                done = Term::compound(compound.name(), args);
            }
        }
    }

    /// Adds `offset` to each variable's id, to rename the term apart.
    pub fn shift_vars(&self, offset: u32) -> Term {
        self.map_vars(|var| Term::var(var.0 + offset))
    }

    /// The variant whose variables count from 0 in order of first occurrence.
    pub fn normalize_vars(&self) -> Term {
        let mut numbers: FxHashMap<VarId, u32> = FxHashMap::default();
        self.map_vars(|var| {
            let next = numbers.len() as u32;
            Term::var(*numbers.entry(var).or_insert(next))
        })
    }

    /// Whether the two are equal up to a renaming of variables.
    pub fn is_variant(&self, other: &Term) -> bool {
        self.normalize_vars() == other.normalize_vars()
    }
}
