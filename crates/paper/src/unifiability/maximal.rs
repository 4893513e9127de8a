//! The maximal unifying substitution (Definition 6).
//!
//! On an atom such as `p(X, X)` or `p(a, X)`, the algorithm can end with something that is not an
//! instance of the atom, even on every branch. So it runs on the tuple of the atom's variables, and
//! on what each head makes of that tuple. For `p(X1, ..., Xn)` that changes nothing.

use std::collections::{BTreeMap, BTreeSet};

use concolog_term::{Term, VarId, subsumes};

use super::{Unifier, tuple};
use crate::Substitution;
use crate::budget::{Budget, Exhausted};
use crate::substitution::mgu;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Maximal {
    /// The result of each branch of the algorithm, without those that only rename an earlier one.
    pub unifiers: Vec<Unifier>,
    /// False if the work ran out before all the branches were followed.
    pub complete: bool,
}

/// The maximal unifying substitutions for `atom` and `heads`, each of which is renamed apart. There
/// is none if a head does not unify with the atom. `work` limits the symbols that are looked at.
pub fn maximal_unifiers(atom: &Term, heads: &[Term], work: usize) -> Maximal {
    let mut unifiers = Vec::new();
    let ended = find_maximal(atom, heads, atom.var_limit(), &mut Budget(work), |unifier| {
        unifiers.push(unifier);
        None::<()>
    });
    Maximal { unifiers, complete: ended.is_ok() }
}

/// Offers each result to `accept` until that gives something. New variables start at `first_free`.
pub(super) fn find_maximal<T>(
    atom: &Term,
    heads: &[Term],
    first_free: u32,
    budget: &mut Budget,
    mut accept: impl FnMut(Unifier) -> Option<T>,
) -> Result<Option<T>, Exhausted> {
    let vars = atom.vars();
    let Some(atoms) = initial_set(atom, heads, budget)? else { return Ok(None) };
    let mut results = BTreeSet::new();
    find_simplified(atoms, budget, |atoms| {
        let unifier = unifier(&vars, atoms, first_free);
        let is_new =
            results.insert((unifier.substitution.apply(atom), unifier.u_variables.clone()));
        is_new.then(|| accept(unifier)).flatten()
    })
}

/// Step 1: the set B, for the tuple of the atom's variables.
fn initial_set(
    atom: &Term,
    heads: &[Term],
    budget: &mut Budget,
) -> Result<Option<Vec<Term>>, Exhausted> {
    let atom = atom.normalize_vars();
    let width = atom.var_limit();
    let vars = tuple((0..width).map(Term::var));
    let mut atoms = vec![vars.clone()];
    let mut first_free = width;
    for head in heads {
        let Some(unifier) = mgu(&atom, &head.shift_vars(width)) else { return Ok(None) };
        let image = unifier.apply(&vars);
        budget.spend_on(&image)?;
        let image = image.normalize_vars().shift_vars(first_free);
        first_free = first_free.max(image.var_limit());
        atoms.push(image);
    }
    Ok(Some(atoms))
}

/// Step 2: offers to `accept` each set in which binding simple disagreement pairs can end.
fn find_simplified<T>(
    atoms: Vec<Term>,
    budget: &mut Budget,
    mut accept: impl FnMut(&[Term]) -> Option<T>,
) -> Result<Option<T>, Exhausted> {
    let mut seen = BTreeSet::new();
    let mut pending = vec![(tuple(atoms), Substitution::default())];
    while let Some((set, binding)) = pending.pop() {
        let set = binding.apply(&set);
        budget.spend_on(&set)?;
        let set = without_repeats(&set).normalize_vars();
        if !seen.insert(set.clone()) {
            continue;
        }
        let choices = choices(set.args(), budget)?;
        if choices.is_empty()
            && let Some(accepted) = accept(set.args())
        {
            return Ok(Some(accepted));
        }
        pending.extend(choices.into_iter().rev().map(|binding| (set.clone(), binding)));
    }
    Ok(None)
}

fn without_repeats(set: &Term) -> Term {
    let mut seen = BTreeSet::new();
    tuple(set.args().iter().filter(|atom| seen.insert(*atom)).cloned())
}

/// Step 2a: `{X/t}` for each simple pair `X, t` such that `X` has none with a strict instance of `t`.
fn choices(atoms: &[Term], budget: &mut Budget) -> Result<Vec<Substitution>, Exhausted> {
    let mut partners: BTreeMap<VarId, BTreeSet<&Term>> = BTreeMap::new();
    for left in atoms.iter().filter(|atom| !atom.is_ground()) {
        for right in atoms {
            budget.spend_on(right)?;
            for (one, other) in disagreement_pairs(left, right) {
                if let Some(var) = one.as_var().filter(|var| !other.vars().contains(var)) {
                    partners.entry(var).or_default().insert(other);
                }
            }
        }
    }
    let mut choices = Vec::new();
    for (var, terms) in &partners {
        for &term in terms {
            let is_stricter = |other: &&Term| subsumes(term, other) && !subsumes(other, term);
            budget.spend(if term.is_ground() { 1 } else { terms.len() })?;
            if term.is_ground() || !terms.iter().any(is_stricter) {
                choices.push(Substitution::from_iter([(*var, term.clone())]));
            }
        }
    }
    Ok(choices)
}

/// The outermost subterms at the same position whose roots differ, left to right.
fn disagreement_pairs<'t>(left: &'t Term, right: &'t Term) -> Vec<(&'t Term, &'t Term)> {
    let mut pairs = Vec::new();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if left.compare_root(right).is_eq() {
            pending.extend(left.args().iter().zip(right.args()).rev());
        } else {
            pairs.push((left, right));
        }
    }
    pairs
}

/// Step 3: replaces disagreement pairs by variables from `first_u` on, until one atom is left. The
/// order of the replacements does not matter: the result is the most specific generalization.
fn generalization(atoms: &[Term], first_u: u32) -> Term {
    let mut next_u = first_u;
    let merge = |left: Term, right: Term| {
        let mut replaced: BTreeMap<(Term, &Term), Term> = BTreeMap::new();
        // `rewrite` goes through `left` in prefix order, and this stack follows it through `right`.
        let mut opposite = vec![&right];
        left.rewrite(|term| {
            let other = opposite.pop()?;
            if term.compare_root(other).is_eq() {
                opposite.extend(other.args().iter().rev());
                return None;
            }
            let u = replaced.entry((term.clone(), other)).or_insert_with(|| {
                next_u += 1;
                Term::var(next_u - 1)
            });
            Some(u.clone())
        })
    };
    atoms.iter().cloned().reduce(merge).unwrap_or_else(|| tuple([]))
}

/// Steps 3 and 4. Variables are numbered in a fixed way, so that variants come out equal.
fn unifier(vars: &[VarId], atoms: &[Term], first_free: u32) -> Unifier {
    let first_u = atoms.iter().map(Term::var_limit).max().unwrap_or(0);
    let values = generalization(atoms, first_u);
    let mut renaming: BTreeMap<VarId, VarId> = BTreeMap::new();
    for (var, value) in vars.iter().zip(values.args()) {
        if let Some(free) = value.as_var().filter(|free| free.0 < first_u) {
            renaming.entry(free).or_insert(*var);
        }
    }
    let new: Vec<VarId> = values.vars().into_iter().filter(|v| !renaming.contains_key(v)).collect();
    renaming.extend(new.iter().copied().zip((first_free..).map(VarId)));
    let values = values.map_vars(|var| Term::Var(renaming[&var]));
    Unifier {
        substitution: vars.iter().copied().zip(values.args().iter().cloned()).collect(),
        u_variables: new.iter().filter(|var| var.0 >= first_u).map(|var| renaming[var]).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reason to work on tuples: discarding the bad branches would leave no result here.
    #[test]
    fn on_the_atom_itself_no_branch_gives_an_instance_of_it() {
        let p = |left, right| Term::compound("p", [left, right]);
        let (a, b, var) = (Term::atom("a"), Term::atom("b"), Term::var);
        let atoms = vec![p(var(0), var(0)), p(a.clone(), var(1)), p(var(2), b.clone())];
        let mut results = BTreeSet::new();
        let ended = find_simplified(atoms, &mut Budget(10_000), |atoms| {
            results.insert(generalization(atoms, 3).normalize_vars());
            None::<()>
        });
        assert!(ended.is_ok());
        assert_eq!(results, BTreeSet::from([p(a, var(0)), p(var(0), b)]));
    }
}
