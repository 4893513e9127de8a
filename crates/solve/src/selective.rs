//! Selective unification as the paper states it, on an atom and clause heads.

use concolog_constraint::{Guard, Input, Path, Pattern, local};
use concolog_term::{Atom, Term, Type, VarId};
use rustc_hash::FxHashMap;

use crate::{Bounds, Solution, Solver, Walk};

/// An instance of `atom` that unifies with each positive and with no negative, in which the `ground`
/// variables are ground, and whose arguments are no deeper than `depth`.
///
/// Each positive and negative is taken as renamed apart. `Sat` holds the one instance.
pub fn selective_unify(
    atom: &Term,
    positive: &[Term],
    negative: &[Term],
    ground: &[VarId],
    depth: u32,
) -> Solution {
    let input = |var: &VarId| Input {
        ground: ground.contains(var),
        declared: Type::ANY,
        preferred: Type::ANY,
    };
    let path = Path { inputs: atom.vars().iter().map(input).collect(), ..Path::default() };
    let atom = atom.normalize_vars();
    let guard = |head: &Term| {
        let head = head.normalize_vars().map_vars(|var| Term::Var(local(var.0 + 1)));
        Guard::Matches(Pattern { equations: vec![(local(0), atom.clone()), (local(0), head)] })
    };
    let positives = positive.iter().map(|head| (guard(head), true));
    let guards: Vec<_> =
        positives.chain(negative.iter().map(|head| (guard(head), false))).collect();

    let terms = positive.iter().chain(negative).chain([&atom]).flat_map(Term::subterms);
    let mut solver = Solver::new(terms.filter_map(|term| Some(Atom::new(term.as_callable()?.0))));
    let bounds = Bounds { depth, text_length: 0, max_alternatives: None };
    match Walk::new(&mut solver, &path, &bounds, rooms(&atom, depth)).solve(&guards) {
        Solution::Sat(_) if atom.args().iter().any(|arg| arg.depth() > depth) => {
            Solution::OutOfBounds
        }
        Solution::Sat(values) => {
            Solution::Sat(vec![atom.map_vars(|var| values[var.index()].clone())])
        }
        failure => failure,
    }
}

/// The depth that is left for each variable, at the deepest place where it occurs.
fn rooms(atom: &Term, depth: u32) -> Vec<u32> {
    let mut rooms: FxHashMap<VarId, u32> = FxHashMap::default();
    let mut pending: Vec<(&Term, u32)> = atom.args().iter().map(|arg| (arg, depth)).collect();
    while let Some((term, room)) = pending.pop() {
        if let Some(var) = term.as_var() {
            rooms.entry(var).and_modify(|least| *least = room.min(*least)).or_insert(room);
        }
        pending.extend(term.args().iter().map(|arg| (arg, room.saturating_sub(1))));
    }
    atom.vars().iter().map(|var| rooms.get(var).copied().unwrap_or(depth)).collect()
}
