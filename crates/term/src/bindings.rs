//! Substitutions that can be undone, and unification.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Compound, Term, VarId};

/// Unification watches for cycles only after this many pairs of compounds, so small terms pay nothing.
const PAIRS_BEFORE_CYCLE_CHECK: usize = 64;

/// A substitution in triangular form. It is a table indexed by variable, so keep ids small.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    values: Vec<Option<Term>>,
    trail: Vec<VarId>,
}

/// A point to which [`Bindings::undo`] returns.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

impl Bindings {
    pub fn get(&self, var: VarId) -> Option<&Term> {
        self.values.get(var.index())?.as_ref()
    }

    /// Binds a variable that has no value yet.
    pub fn bind(&mut self, var: VarId, value: Term) {
        debug_assert!(self.get(var).is_none());
        if self.values.len() <= var.index() {
            self.values.resize(var.index() + 1, None);
        }
        self.values[var.index()] = Some(value);
        self.trail.push(var);
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn bound_since(&self, mark: Mark) -> &[VarId] {
        &self.trail[mark.0..]
    }

    pub fn undo(&mut self, mark: Mark) {
        for var in self.trail.drain(mark.0..) {
            self.values[var.index()] = None;
        }
    }

    /// Follows bindings until the root is not a bound variable.
    pub fn walk<'t>(&'t self, mut term: &'t Term) -> &'t Term {
        while let Some(value) = term.as_var().and_then(|var| self.get(var)) {
            term = value;
        }
        term
    }

    /// Unifies as rational trees, as SWI-Prolog does. Of two variables, the higher id is bound.
    /// A failure leaves no binding behind.
    pub fn unify(&mut self, left: &Term, right: &Term) -> bool {
        self.unify_pairs(left, right, false)
    }

    /// Like [`Bindings::unify`], but fails where a variable would come to contain itself.
    pub fn unify_with_occurs_check(&mut self, left: &Term, right: &Term) -> bool {
        self.unify_pairs(left, right, true)
    }

    fn unify_pairs(&mut self, left: &Term, right: &Term, occurs_check: bool) -> bool {
        let mark = self.mark();
        let mut pending: Vec<(Term, Term)> = Vec::new();
        let mut assumed: FxHashSet<(usize, usize)> = FxHashSet::default();
        let mut pairs = 0;
        let mut next = Some((left.clone(), right.clone()));
        while let Some((left, right)) = next {
            let unifies = match (self.walk(&left), self.walk(&right)) {
                (&Term::Var(left), &Term::Var(right)) => {
                    if left != right {
                        self.bind(left.max(right), Term::Var(left.min(right)));
                    }
                    true
                }
                (&Term::Var(var), value) | (value, &Term::Var(var)) => {
                    let finite = !occurs_check || !self.occurs(var, value);
                    self.bind(var, value.clone());
                    finite
                }
                (Term::Compound(left), Term::Compound(right)) if left.same_functor(right) => {
                    pairs += 1;
                    let pair = (left.address(), right.address());
                    if pair.0 != pair.1
                        && (pairs < PAIRS_BEFORE_CYCLE_CHECK || assumed.insert(pair))
                    {
                        pending.extend(
                            left.args().iter().cloned().zip(right.args().iter().cloned()).rev(),
                        );
                    }
                    true
                }
                (left, right) => left.compare_root(right).is_eq(),
            };
            if !unifies {
                self.undo(mark);
                return false;
            }
            next = pending.pop();
        }
        true
    }

    /// Whether the unbound variable `var` occurs in the value of `term`.
    pub fn occurs(&self, var: VarId, term: &Term) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<VarId> = term.var_occurrences().collect();
        while let Some(next) = pending.pop() {
            if next == var {
                return true;
            }
            if let Some(value) = self.get(next)
                && seen.insert(next)
            {
                pending.extend(value.var_occurrences());
            }
        }
        false
    }

    /// Applies the substitution throughout. A cyclic value has no finite form, and gives `None`.
    pub fn resolve(&self, term: &Term) -> Option<Term> {
        // `None` marks a compound that is still being built: meeting it again closes a cycle.
        let mut built: FxHashMap<usize, Option<Term>> = FxHashMap::default();
        let mut open: Vec<(&Compound, Vec<Term>)> = Vec::new();
        let mut current = term;
        loop {
            let root = self.walk(current);
            let mut done = match root {
                Term::Compound(compound) if !root.is_ground() => {
                    match built.get(&compound.address()) {
                        Some(known) => known.clone()?,
                        None => {
                            built.insert(compound.address(), None);
                            open.push((compound, Vec::with_capacity(compound.args().len())));
                            current = &compound.args()[0];
                            continue;
                        }
                    }
                }
                _ => root.clone(),
            };
            loop {
                let Some((compound, mut args)) = open.pop() else { return Some(done) };
                args.push(done);
                if let Some(next) = compound.args().get(args.len()) {
                    current = next;
                    open.push((compound, args));
                    break;
                }
                done = Term::compound(compound.name(), args);
                built.insert(compound.address(), Some(done.clone()));
            }
        }
    }
}

/// Whether the two unify as rational trees once they are renamed apart.
pub fn unifiable(left: &Term, right: &Term) -> bool {
    let left = left.normalize_vars();
    Bindings::default().unify(&left, &right.normalize_vars().shift_vars(left.var_limit()))
}

/// Whether some substitution turns `general` into `specific`. The two are taken as renamed apart.
pub fn subsumes(general: &Term, specific: &Term) -> bool {
    let mut values: FxHashMap<VarId, &Term> = FxHashMap::default();
    let mut pending = vec![(general, specific)];
    while let Some((general, specific)) = pending.pop() {
        let fits = match general {
            Term::Var(var) => *values.entry(*var).or_insert(specific) == specific,
            _ => {
                pending.extend(general.args().iter().zip(specific.args()));
                general.compare_root(specific).is_eq()
            }
        };
        if !fits {
            return false;
        }
    }
    true
}
