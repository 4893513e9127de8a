//! The order in which the methods are tried, and the cache.

use concolog_term::Kinds;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::circuit::Circuit;
use crate::slice::slice;
use crate::{Problem, Verdict, bounds, natural, search};

/// Decides problems. A verdict depends on the problem alone, never on earlier ones.
#[derive(Default)]
pub struct Solver {
    cache: FxHashMap<Problem, Verdict>,
}

impl Solver {
    pub fn new() -> Solver {
        Solver::default()
    }

    pub fn solve(&mut self, problem: &Problem) -> Verdict {
        if problem.variables.iter().any(|variable| !variable.kinds.intersects(Kinds::NUMBER)) {
            return Verdict::Unsat;
        }
        let mut model: Vec<_> =
            problem.variables.iter().map(|variable| variable.first_choice()).collect();
        let mut unknown = false;
        for part in slice(problem) {
            match self.cache.entry(part.problem).or_insert_with_key(decide) {
                Verdict::Sat(values) => {
                    part.origins
                        .iter()
                        .zip(values)
                        .for_each(|(&var, value)| model[var] = value.clone());
                }
                Verdict::Unsat => return Verdict::Unsat,
                Verdict::Unknown => unknown = true,
            }
        }
        if !unknown && problem.is_model(&model) { Verdict::Sat(model) } else { Verdict::Unknown }
    }
}

fn decide(problem: &Problem) -> Verdict {
    let circuit = Circuit::new(problem);
    let mut values = circuit.first_choices();
    match circuit.completes(&mut values, &mut Budget::new(1 << 24)) {
        Ok(true) => return Verdict::Sat(values),
        Ok(false) if circuit.inputs.is_empty() => return Verdict::Unsat,
        _ => {}
    }
    bounds::solve(problem).unwrap_or_else(|| {
        [Kinds::INTEGER, Kinds::NUMBER]
            .into_iter()
            .find_map(|kinds| search::search(&circuit, kinds, &mut Budget::new(100_000)).ok())
            .map_or(Verdict::Unknown, |model| {
                Verdict::Sat(natural::polish(&circuit, model, Budget::new(100_000)))
            })
    })
}
