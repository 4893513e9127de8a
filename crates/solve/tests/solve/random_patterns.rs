//! Random patterns, against every goal over a small signature.

use std::collections::BTreeSet;

use concolog_constraint::{Branch, Guard, Input, Path, Pattern, local};
use concolog_solve::{Solution, Solver, selective_unify};
use concolog_term::{Term, VarId, subsumes, unifiable};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::notation::{alternatives, bounds, config, inputs, items, step};

/// The sizes at which brute force is still quick.
#[derive(Clone, Copy, Debug)]
struct Signature {
    arity: usize,
    depth: u32,
    has_pairs: bool,
}

const SIGNATURES: &[Signature] = &[
    Signature { arity: 4, depth: 0, has_pairs: false },
    Signature { arity: 3, depth: 1, has_pairs: false },
    Signature { arity: 2, depth: 3, has_pairs: false },
    Signature { arity: 2, depth: 1, has_pairs: true },
    Signature { arity: 1, depth: 2, has_pairs: true },
];

const MODES: &[&str] = &["?", "?", "?", "?", "?", "?", "+any", "+any", "+atom", "+oneof(a,b)"];

impl Signature {
    fn head(self) -> impl Strategy<Value = Term> + use<> {
        let leaf = select(items("a, b, v0, v0, v1, v2, v3"));
        let argument = leaf.prop_recursive(self.depth.max(1), 6, 2, move |inner| {
            vec(inner, 1..=1 + usize::from(self.has_pairs))
                .prop_map(|args| Term::compound("s", args))
        });
        vec(argument, self.arity).prop_map(|args| Term::compound("p", args))
    }

    fn terms(self, ground: bool) -> Vec<Term> {
        let leaves = items(if ground { "a, b, c, d" } else { "a, b, c, v0, v1" });
        (0..self.depth).fold(leaves.clone(), |below, _| {
            let arities = 1..=1 + usize::from(self.has_pairs);
            let tuples = arities.flat_map(|arity| product(&vec![below.clone(); arity]));
            leaves.iter().cloned().chain(tuples.map(|args| Term::compound("s", args))).collect()
        })
    }

    fn goals(self, inputs: &[Input]) -> Vec<Term> {
        let column = |input: &Input| {
            self.terms(input.ground).into_iter().filter(|term| fits(input, term)).collect()
        };
        let columns: Vec<_> = inputs.iter().map(column).collect();
        product(&columns).into_iter().map(|args| Term::compound("p", args)).collect()
    }
}

fn product(columns: &[Vec<Term>]) -> Vec<Vec<Term>> {
    columns.iter().fold(vec![Vec::new()], |rows, column| {
        let extend = |row: &Vec<Term>, item: &Term| row.iter().chain([item]).cloned().collect();
        rows.iter().flat_map(|row| column.iter().map(move |item| extend(row, item))).collect()
    })
}

fn fits(input: &Input, term: &Term) -> bool {
    !input.ground || term.is_ground() && input.declared.admits(term)
}

fn outcome(goal: &Term, heads: &[Term]) -> Vec<usize> {
    (0..heads.len()).filter(|&index| unifiable(goal, &heads[index])).collect()
}

fn path(goal: &Term, inputs: &[Input], calls: &[Vec<Term>]) -> Path {
    let branch = |head: &Term| {
        let localised = head.normalize_vars().map_vars(|var| Term::Var(local(var.0)));
        let equations = (0..).map(VarId).zip(localised.args().iter().cloned()).collect();
        Branch {
            guard: Guard::Matches(Pattern { equations }),
            held: unifiable(goal, head),
            target: 0,
        }
    };
    Path {
        inputs: inputs.to_vec(),
        values: goal.args().to_vec(),
        steps: calls.iter().map(|heads| step(heads.iter().map(branch).collect(), vec![])).collect(),
    }
}

fn check_walk(signature: Signature, inputs: &[Input], calls: &[Vec<Term>], start: Index) {
    let mut goals = signature.goals(inputs);
    let goal = start.get(&goals).clone();
    let path = path(&goal, inputs, calls);
    let mut solver = Solver::new([]);
    let mut walk = solver.walk(&path, &bounds(signature.depth));
    for (position, heads) in calls.iter().enumerate() {
        walk.advance_to(position);
        let (found, gaps) = alternatives(&mut walk);
        assert!(!gaps.unknown);
        let recorded = outcome(&goal, heads);
        let mut seen = BTreeSet::from([recorded.clone()]);
        for alternative in found {
            assert!(inputs.iter().zip(&alternative.inputs).all(|(input, term)| fits(input, term)));
            let new = Term::compound("p", alternative.inputs);
            assert!(new.depth() <= signature.depth + 1, "{new:?} is too deep");
            assert!(calls[..position].iter().all(|old| outcome(&new, old) == outcome(&goal, old)));
            assert_eq!(outcome(&new, heads), alternative.held);
            assert!(seen.insert(alternative.held), "{new:?} repeats an outcome");
        }
        goals.retain(|other| {
            let held = outcome(other, heads);
            assert!(seen.contains(&held), "from {goal:?}, step {position} misses {other:?}");
            held == recorded
        });
    }
}

fn check_selective(signature: Signature, atom: &Term, heads: &[(Term, bool)], ground: &[VarId]) {
    let with_sign =
        |sign| heads.iter().filter(move |head| head.1 == sign).map(|head| head.0.clone());
    let (positive, negative): (Vec<_>, Vec<_>) =
        (with_sign(true).collect(), with_sign(false).collect());
    let is_solution = |instance: &Term| {
        let mut bindings = concolog_term::Bindings::default();
        subsumes(atom, instance)
            && heads.iter().all(|(head, sign)| unifiable(instance, head) == *sign)
            && bindings.unify(atom, &instance.shift_vars(atom.var_limit()))
            && atom.vars().iter().filter(|var| ground.contains(var)).all(|&var| {
                bindings.resolve(&Term::Var(var)).is_some_and(|value| value.is_ground())
            })
    };
    match selective_unify(atom, &positive, &negative, ground, signature.depth) {
        Solution::Sat(found) => {
            assert!(is_solution(&found[0]) && found[0].depth() <= signature.depth + 1, "{found:?}");
        }
        failure => {
            assert_ne!(failure, Solution::Unknown);
            assert_eq!(
                signature
                    .goals(&inputs(&vec!["?"; signature.arity].join(", ")))
                    .into_iter()
                    .find(is_solution),
                None
            );
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn no_outcome_is_missed_or_repeated(
        (signature, modes, calls) in select(SIGNATURES).prop_flat_map(|signature| (
            Just(signature),
            vec(select(MODES), signature.arity),
            vec(vec(signature.head(), 1..10), 1..4),
        )),
        start: Index,
    ) {
        check_walk(signature, &inputs(&modes.join(", ")), &calls, start);
    }

    #[test]
    fn selective_unification_agrees_with_brute_force(
        (signature, atom, heads) in select(SIGNATURES).prop_flat_map(|signature| (
            Just(signature),
            signature.head(),
            vec((signature.head(), any::<bool>()), 0..6),
        )),
        ground in vec((0..4u32).prop_map(VarId), 0..3),
    ) {
        check_selective(signature, &atom, &heads, &ground);
    }
}
