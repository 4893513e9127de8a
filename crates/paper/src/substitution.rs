//! Substitutions as the paper writes them, and its unification, which has the occurs check.

use std::collections::BTreeMap;

use concolog_term::{Bindings, Term, VarId};

/// Bindings that apply all at once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution(BTreeMap<VarId, Term>);

impl Substitution {
    /// The substitution that turns `general` into `instance`, which must be an instance of it.
    pub(crate) fn between(general: &Term, instance: &Term) -> Substitution {
        let mut bindings = Vec::new();
        let mut pending = vec![(general, instance)];
        while let Some((general, instance)) = pending.pop() {
            bindings.extend(general.as_var().map(|var| (var, instance.clone())));
            pending.extend(general.args().iter().zip(instance.args()));
        }
        bindings.into_iter().collect()
    }

    /// The bindings, in the order of their variables' ids.
    pub fn iter(&self) -> impl Iterator<Item = (VarId, &Term)> {
        self.0.iter().map(|(var, value)| (*var, value))
    }

    pub fn is_identity(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.map_vars(|var| self.0.get(&var).cloned().unwrap_or(Term::Var(var)))
    }
}

impl FromIterator<(VarId, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (VarId, Term)>>(bindings: I) -> Substitution {
        let changes = bindings.into_iter().filter(|(var, value)| value.as_var() != Some(*var));
        Substitution(changes.collect())
    }
}

/// The paper's `mgu`. Of two variables, the newer one is bound.
pub(crate) fn mgu(left: &Term, right: &Term) -> Option<Substitution> {
    // `Bindings` is a table indexed by variable, so it gets dense ids in the same order.
    let mut vars = [left.vars(), right.vars()].concat();
    vars.sort_unstable();
    vars.dedup();
    let dense =
        |term: &Term| term.map_vars(|var| Term::var(vars.partition_point(|v| *v < var) as u32));
    let mut bindings = Bindings::default();
    let start = bindings.mark();
    if !bindings.unify_with_occurs_check(&dense(left), &dense(right)) {
        return None;
    }
    let mut unifier = BTreeMap::new();
    // Each value is built from those before it and shares them, as it may be exponentially large.
    let mut pending = bindings.bound_since(start).to_vec();
    let mut solved: Vec<Option<Term>> = vec![None; vars.len()];
    while let Some(&var) = pending.last() {
        let value = bindings.get(var)?;
        let is_open =
            |inner: &VarId| bindings.get(*inner).is_some() && solved[inner.index()].is_none();
        let open: Vec<VarId> = value.vars().into_iter().filter(is_open).collect();
        if open.is_empty() {
            let value = value.map_vars(|inner| {
                solved[inner.index()].clone().unwrap_or(Term::Var(vars[inner.index()]))
            });
            solved[var.index()] = Some(value.clone());
            unifier.insert(vars[var.index()], value);
            pending.pop();
        }
        pending.extend(open);
    }
    Some(Substitution(unifier))
}

/// The paper's `A ≈ H`, with the head renamed apart.
pub(crate) fn matches(atom: &Term, head: &Term) -> bool {
    let atom = atom.normalize_vars();
    let head = head.normalize_vars().shift_vars(atom.var_limit());
    Bindings::default().unify_with_occurs_check(&atom, &head)
}
